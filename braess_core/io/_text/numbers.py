"""The one grammar for numbers, and for yes and no. The page's numbers.js has the same rules.

tests/data/typed.json holds the cases that both must pass.
"""

import re
from collections.abc import Callable

from braess_core._base.errors import InputError, refuse

AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,800 could be 1800 or 1.8

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_PLAIN = re.compile(rf"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+){_EXPONENT}")
_GROUPED = {  # by its decimal mark
    mark: re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}(?:(?:[{other}][0-9]{{3}})+|(?:[ '][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?{_EXPONENT}"
    )
    for mark, other in (".,", ",.")
}
# Only these are folded, since all of Unicode's NFKC would read 10² as 102.
_TO_ASCII = {code: code - 0xFEE0 for code in range(ord("！"), ord("～") + 1)}
_TO_ASCII |= str.maketrans("−’\xa0\u2007\u2009\u202f\u3000", "-'     ")
_YES = "1 1.0 true t yes y x on wahr ja vrai oui verdadero sí"
_NO = "0 0.0 false f no n off falsch nein faux non falso"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(["", *_NO.split()], False)


def fold(text: str) -> str:
    """Spell full-width forms, a true minus sign and all kinds of space in ASCII."""
    return text.translate(_TO_ASCII).strip()


def decimals(text: str, resolve: Callable[[str], str]) -> list[str]:
    """A number as one decimal that Python reads, or as a fraction's two. Other text gives none.

    `resolve` gets each decimal that is AMBIGUOUS, and returns what it means or raises.
    """
    parts = [part.strip() for part in fold(text).split("/")]
    found = [resolve(x) if AMBIGUOUS.fullmatch(x) else _decimal(x) for x in parts]
    return found if all(found) and len(found) <= 2 else []


def decimal_mark(text: str) -> str:
    """The decimal mark that a number clearly goes with, or nothing."""
    if AMBIGUOUS.fullmatch(text):
        return ""
    if _PLAIN.fullmatch(text):
        return "," if "," in text else "." if "." in text else ""
    marks = [mark for mark, form in _GROUPED.items() if form.fullmatch(text)]
    return marks[0] if len(marks) == 1 else ""


def ambiguous(name: str, text: str) -> InputError:
    whole = re.sub("[.,]", "", text)
    problem = f"{text} could be {whole} or have three decimals. Write {whole} or {text}0."
    return InputError(name, f"{name} is ambiguous: {problem}")


def flag(name: str, text: str) -> bool:
    if (word := fold(text).casefold()) not in _FLAGS:
        raise refuse(name, "yes or no", text)
    return _FLAGS[word]


def _decimal(text: str) -> str:
    if _PLAIN.fullmatch(text):
        return text.replace(",", ".")
    for mark, form in _GROUPED.items():
        if form.fullmatch(text):
            return re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", ".")
    return ""
