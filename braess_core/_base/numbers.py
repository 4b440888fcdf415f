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
    return f"{_past_half(value, digits):.{digits}g}".replace("e-0", "e-").replace("-", "−")


def _past_half(value: float, digits: int) -> float:
    """A solver's last bit differs between processors, and must not make 18.75 print as 18.7."""
    return float(value) * (1 + 10.0 ** -(digits + 6))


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
    if abs(share) > 1.05:  # "1,200%", and not "1.2e+03%"
        return amount_text(100 * share, digits) + "%"
    return distinct_texts(100 * share, 100, digits=digits)[0] + "%"


def counted(count: float, noun: str) -> str:
    """For example "1 road" and "1,200 roads"."""
    return f"1 {noun}" if count == 1 else f"{amount_text(count, 10)} {noun}s"


def amount_text(value: float, digits: int = 4) -> str:
    """As `number_text`, but a whole part is written out: "4,000" and not "4e+03".

    A half rounds away from zero, as it does in the browser's `amount`.
    """
    whole_digits = Decimal(float(value)).adjusted() + 1 if abs(value) < 1e12 else 0
    shown = max(digits, whole_digits)
    rounded = float(Context(shown, ROUND_HALF_UP).create_decimal(_past_half(value, shown) + 0.0))
    if 1 <= abs(rounded) < 1e12:
        return f"{rounded:,.15g}".replace("-", "−")
    return number_text(rounded, digits)
