"""The keys of a link, even after mail programs and course pages have escaped or broken it."""

import html
import re
import unicodedata
from collections.abc import Iterator
from urllib.parse import unquote

# An entity's own # and ; may have been percent-encoded since.
_HASH, _END = "(?:#|%(?:25)*23)", "(?:;|%(?:25)*3b)"
_ENTITY = re.compile(
    rf"&(?:amp{_END})*(?:(amp|equals|comma)|{_HASH}([0-9]{{1,4}}|x[0-9a-f]{{1,4}})){_END}",
    re.IGNORECASE,
)
_ENCODED_AGAIN = re.compile(r"%(?:25)+(?=[0-9a-f]{2})", re.IGNORECASE)
_NEXT_KEY = re.compile(r"&(?=[^&]*[=%])")
_ROUNDS = 12  # of one kind of escape inside the other; repeats of one kind take a single round

# Keys whose values are never links themselves, so that a & or = inside one must be an accident.
_OURS = re.compile(
    r"[mnuvabcdq]|toll|on|view|sweep|lens|pick|zoom|pin|flows|top|size|step-[a-z]+|road-open"
)


def read_query(query: str) -> dict[str, str]:
    """The keys of a link, with their texts. Of a repeated key the last counts.

    A key may have capitals, spaces, line breaks or invisible characters. If the link also has
    that key undamaged, the damaged one stays as it came, for the caller to report.

    Examples:
        >>> read_query("?m=10&amp;n=20%26u%3D0%252C12")
        {'m': '10', 'n': '20', 'u': '0,12'}
        >>> read_query("?M=9& b=0.3&to%0All=1")
        {'m': '9', 'b': '0.3', 'toll': '1'}
    """
    parts = _without_entities(query.removeprefix("?").replace("+", " ")).split("&")
    given = dict(pair for part in parts if part for pair in _pairs(part, _ROUNDS))
    keys = {}
    for key, text in given.items():
        name = key if _mended(key) in given else _mended(key)
        if name or text:
            keys[name] = _visible(text).strip() if _OURS.fullmatch(name) else text
    return keys


def whole_query(search: str, fragment: str) -> str:
    """An address's query. A browser cuts it short at the # of an escape such as &#38;."""
    if re.match(r"#([0-9]+|x[0-9a-f]+);", fragment, re.IGNORECASE):
        return search + re.sub(r"#[a-z-]+$", "", fragment)
    # A key that was added to the end of a link comes after its anchor.
    late = re.match(r"#[a-z-]*[?&](.+)", fragment)
    return f"{search}&{late[1]}" if late else search


def _mended(key: str) -> str:
    plain = unicodedata.normalize("NFKC", _visible(key)).lower()
    return "".join(plain.split()).lstrip("?")


def _visible(text: str) -> str:
    """Without zero-width spaces, soft hyphens and marks of direction."""
    return "".join(x for x in text if unicodedata.category(x) != "Cf")


def _pairs(part: str, rounds: int) -> Iterator[tuple[str, str]]:
    key, _, text = part.partition("=")
    if "%" not in key and not _OURS.fullmatch(_mended(key)):
        yield key, unquote(text)
        return
    plain = _without_entities(unquote(_ENCODED_AGAIN.sub("%", part))).removeprefix("?")
    if plain == part or rounds == 0:
        yield key, text
        return
    for piece in _NEXT_KEY.split(plain):
        yield from _pairs(piece, rounds - 1)


def _without_entities(text: str) -> str:
    for _ in range(_ROUNDS):
        text, found = _ENTITY.subn(_character, text)
        if not found:
            break
    return text


def _character(entity: re.Match[str]) -> str:
    name, number = entity.groups()
    return html.unescape(f"&{name.lower()};" if name else f"&#{number};")
