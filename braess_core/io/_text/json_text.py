"""Strict JSON, by orjson where it is installed. pydantic writes the same bytes, more slowly."""

import re
from json import JSONDecodeError
from typing import Any

try:
    import orjson
except ImportError:  # it has no wheel for the newest Python
    _HAS_ORJSON = False
else:
    _HAS_ORJSON = True

__all__ = ["JSONDecodeError", "dumps", "loads"]


def dumps(value: object) -> bytes:
    """Compact UTF-8. numpy's arrays are lists, and a number that is not finite is null."""
    if _HAS_ORJSON:
        return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)
    from pydantic_core import to_json

    return to_json(value, inf_nan_mode="null", fallback=lambda array: array.tolist())


def loads(text: str) -> Any:
    """Raises JSONDecodeError, also for NaN, half a character, or brackets nested very deep."""
    if _HAS_ORJSON:
        return orjson.loads(text)
    from pydantic_core import from_json

    try:
        return from_json(text, allow_inf_nan=False)
    except ValueError as error:
        problem, _, place = str(error).partition(" at line ")
        line, column = map(int, re.findall(r"\d+", place) or (1, 1))
        data = text.encode()  # its columns count bytes
        start = sum(len(x) + 1 for x in data.split(b"\n")[: line - 1])
        before = data[: max(start + column - 1, 0)].decode(errors="ignore")
        raise JSONDecodeError(problem, text, len(before)) from None
