"""Text as people type it, to values. Boxes, links, the API and the command line all come here."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any
from urllib.parse import urlencode

from braess_core._base.errors import InputError, refuse
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import (
    COEFFICIENTS,
    MAX_SIDE,
    Scenario,
    check_coefficient,
    check_side,
)

from .numbers import AMBIGUOUS, ambiguous, decimals, flag, fold

KEYS = ("m", "n", "u", "v", *COEFFICIENTS, "toll")
OPENING = Scenario(6, 3, (4, 0), (2, 3), b=0.65)  # what a link's missing keys mean

_MAX_TEXT = 80
_INDEX = r"([+-]?(?:0|0?[1-9][0-9]*))"  # 000 is refused, or 1,000 would be read as a vertex.
_PAIR = re.compile(rf"{_INDEX}(?:\s*[,;]\s*|\s+){_INDEX}")


def number(field: str, text: str) -> float:
    """A decimal, or a fraction of two, as `numbers` defines them. 1.800 is 1.8."""
    parts = _decimals(field, text)
    top, bottom = map(float, parts)
    if bottom == 0:
        raise refuse(field, "a fraction whose denominator is not 0", text)
    if math.isinf(bottom) or math.isinf(value := top / bottom):
        raise refuse(field, "no larger than 1e50", text)
    if value == 0 and re.match(r"[^eE]*[1-9]", parts[0]):
        raise refuse(field, "a number that does not round to 0", text)
    return value


def fraction(field: str, text: str) -> Fraction:
    """As `number`, but with no rounding."""
    if number(field, text) == 0:  # Fraction would work out the power of ten in 0e999999999.
        return Fraction(0)
    top, bottom = map(Fraction, _decimals(field, text))
    return top / bottom


def coefficient(field: str, text: str) -> float:
    return check_coefficient(field, _plain(number(field, text)))


def side(field: str, text: str, limit: int = MAX_SIDE) -> int:
    if AMBIGUOUS.fullmatch(tidy := _tidy(field, text)):
        raise ambiguous(field, tidy)
    if len(decimals(tidy, str)) != 1:
        raise refuse(field, f"a whole number from 1 to {limit}", text)
    return check_side(field, _plain(number(field, text)), limit)


def vertex(field: str, text: str) -> Vertex | None:
    """Two whole numbers, with or without brackets. Blank is no vertex."""
    tidy = _tidy(field, text)
    if not tidy:
        return None
    if tidy[0] + tidy[-1] in ("()", "[]"):
        tidy = tidy[1:-1].strip()
    if match := _PAIR.fullmatch(tidy):
        return int(match[1]), int(match[2])
    raise refuse(field, "a vertex: two whole numbers, such as 4,0", text)


def switch(field: str, text: str) -> bool:
    if not text.strip():  # A blank means no in a table, but in a link it is a mistake.
        raise refuse(field, "yes or no", text)
    return flag(field, text)


def read_fields(
    texts: Mapping[str, str], base: Scenario, limit: int = MAX_SIDE
) -> tuple[Scenario, list[InputError]]:
    """`base` with every good field applied, and an error for each bad one.

    If the grid changes and base's chord no longer fits, the chord is dropped.
    """
    errors: list[InputError] = []
    values: dict[str, Any] = {key: getattr(base, key) for key in KEYS}
    for key in KEYS:
        try:
            if key in texts:
                values[key] = _field(key, texts[key], limit)
        except InputError as error:
            errors.append(error)
    bare = Scenario(u=None, v=None, **{k: x for k, x in values.items() if k not in ("u", "v")})
    if not any(error.field in ("u", "v") for error in errors):
        try:
            return _with_chord(bare, values["u"], values["v"]), errors
        except InputError as error:
            if "u" in texts or "v" in texts:
                errors.append(error)
    try:
        return replace(bare, u=base.u, v=base.v), errors
    except InputError:
        return bare, errors


def read_scenario(texts: Mapping[str, str], base: Scenario, limit: int = MAX_SIDE) -> Scenario:
    """As `read_fields`, but the first bad field raises."""
    scenario, errors = read_fields(texts, base, limit)
    if errors:
        raise errors[0]
    return scenario


def write_fields(s: Scenario) -> dict[str, str]:
    """The shortest texts that read back as exactly this scenario. A toll of 0 is left out."""
    ends = {key: f"{end[0]},{end[1]}" if end else "" for key, end in (("u", s.u), ("v", s.v))}
    numbers = {key: write_number(getattr(s, key)) for key in COEFFICIENTS}
    if s.toll:
        numbers["toll"] = write_number(s.toll)
    return {"m": str(s.m), "n": str(s.n), **ends, **numbers}


def write_number(value: float) -> str:
    return repr(value).removesuffix(".0").replace("+", "")


def write_query(s: Scenario) -> str:
    return urlencode(write_fields(s), safe=",")


def _field(key: str, text: str, limit: int) -> object:
    if key in ("m", "n"):
        return side(key, text, limit)
    return vertex(key, text) if key in ("u", "v") else coefficient(key, text)


def _with_chord(bare: Scenario, u: Vertex | None, v: Vertex | None) -> Scenario:
    if (u is None) != (v is None):
        missing = "u" if u is None else "v"
        raise InputError(missing, f"{missing} is missing: a chord needs both u and v.")
    return replace(bare, u=u, v=v)


def _tidy(field: str, text: str) -> str:
    if len(text) > _MAX_TEXT:
        raise refuse(field, f"at most {_MAX_TEXT} characters", text)
    return fold(text)


def _decimals(field: str, text: str) -> list[str]:
    """A number's numerator and denominator."""

    def resolve(part: str) -> str:
        if "," in part:
            raise ambiguous(field, part)
        return part

    if not (parts := decimals(_tidy(field, text), resolve)):
        raise refuse(field, "a number, such as 0.65, 6.5e-1 or 13/20", text)
    return [*parts, "1"][:2]


def _plain(value: float) -> float:
    """A whole number becomes an int, so that a refusal quotes 0 and not 0.0."""
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
