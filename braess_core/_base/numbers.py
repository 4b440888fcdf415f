"""Numbers as callers give them, and as pages, figures and messages print them."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from numbers import Real


def as_float(value: object) -> float:
    """Return NaN for whatever is not a real number, so that every range check refuses it."""
    if isinstance(value, bool) or not isinstance(value, int | float | Real | Decimal):
        return math.nan
    try:
        return float(value)
    except (OverflowError, ValueError):
        return math.nan


def number_text(value: float, digits: int = 5) -> str:
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("-", "−")


def ratio_text(excess: float) -> str:
    """Seven decimals, and up to twelve if that is what it takes to show two digits of BR − 1."""
    decimals = 1 - math.floor(math.log10(abs(excess))) if excess else 7
    return f"{1 + excess:.{min(max(decimals, 7), 12)}f}"


def distinct_texts(*values: float, digits: int = 5) -> list[str]:
    """Print the values with as many digits as it takes to tell different ones apart."""
    while digits < 17 and len({number_text(x, digits) for x in values}) < len(set(values)):
        digits += 1
    return [number_text(x, digits) for x in values]


def percent_text(share: float, digits: int = 3) -> str:
    """For example "12.5%". Only all of something, to within rounding, reads as 100%."""
    if abs(share - 1) <= 1e-12:
        return "100%"
    return distinct_texts(100 * share, 100, digits=digits)[0] + "%"


def counted(count: float, noun: str) -> str:
    """For example "1 road" and "1,200 roads"."""
    return f"1 {noun}" if count == 1 else f"{amount_text(count, 10)} {noun}s"


def amount_text(value: float, digits: int = 4) -> str:
    """As `number_text`, but a whole part is written out: "4,000" and not "4e+03".

    A half rounds away from zero, as it does in the browser's `amount`.
    """
    exact = Decimal(float(value) + 0.0)
    whole_digits = exact.adjusted() + 1 if abs(value) < 1e12 else 0
    rounded = float(Context(max(digits, whole_digits), ROUND_HALF_UP).create_decimal(exact))
    if 1 <= abs(rounded) < 1e12:
        return f"{rounded:,.15g}".replace("-", "−")
    return number_text(rounded, digits)
