"""Strict JSON, by pydantic's reader and writer, which have a wheel for every Python."""

from typing import Any

from pydantic_core import from_json, to_json


def dumps(value: object) -> bytes:
    """Compact UTF-8. numpy's arrays are lists, and a number that is not finite is null."""
    return to_json(value, inf_nan_mode="null", fallback=lambda array: array.tolist())


def loads(text: str | bytes) -> Any:
    """Raises ValueError, also for NaN, a lone surrogate, or brackets nested very deep."""
    return from_json(text, allow_inf_nan=False)
