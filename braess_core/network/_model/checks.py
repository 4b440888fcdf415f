"""Checks on the values that a network is made of. Each returns the value in its usual type."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, TypeAlias, TypeVar

import numpy as np

from braess_core._base.errors import InputError, refuse
from braess_core._base.numbers import as_float

Pair: TypeAlias = tuple[str, str]
Shape: TypeAlias = tuple[tuple[float, float], ...]
_Item = TypeVar("_Item")

LARGEST = 1e50


def check_id(field: str, value: object, of: str = "place") -> str:
    if isinstance(value, str) and value.strip():
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) < LARGEST:
        return str(value)
    raise refuse(field, f"the id of a {of}: text that is not blank, or a whole number", value)


def check_pair(field: str, value: object) -> Pair:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise refuse(field, "a pair (origin, destination)", value)
    return check_id("origin", value[0]), check_id("destination", value[1])


def check_number(field: str, value: object, least: float = 0, most: float = LARGEST) -> float:
    number = value if type(value) is float else as_float(value)
    if not least <= number <= most:
        raise refuse(field, f"a number from {least:g} to {most:g}".replace("e+", "e"), value)
    return number + 0.0  # never -0.0


def check_text(field: str, value: object) -> str:
    if not isinstance(value, str):
        raise refuse(field, "text", value)
    return value


def check_flag(field: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refuse(field, "True or False", value)
    return bool(value)


def check_shape(field: str, value: Any) -> Shape:
    """No points, or at least two."""
    try:
        shape = tuple(
            (check_number(field, x, -LARGEST), check_number(field, y, -LARGEST)) for x, y in value
        )
        if len(shape) != 1 and not isinstance(value, str | Mapping):
            return shape
    except (TypeError, ValueError):
        pass
    raise refuse(field, "a list of two or more points (x, y)", value)


def check_all(kind: type[_Item], field: str, values: object) -> tuple[_Item, ...]:
    allowed = f"a list of {kind.__name__} objects"
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise refuse(field, allowed, values)
    items = tuple(values)
    for item in items:
        if not isinstance(item, kind):
            raise refuse(field, allowed, item)
    return items


def about(subject: str, error: InputError) -> InputError:
    """The same refusal, which now says whose field it was."""
    return InputError(error.field, f"{subject}: {error.message}")
