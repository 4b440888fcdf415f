"""Interval arithmetic on arrays: every result encloses the true value, whatever the rounding.

IEEE 754 has +, −, ×, ÷ and √ err by at most one part in 2⁵³, so each result is moved outward by
more than that. It promises nothing for exp, log, sin and cos. Libraries keep those within a few
parts in 2⁵², and we allow 256 such parts, which the tests check on the machine that runs them.

An end may be infinite or NaN. NaN means that nothing is known, and no comparison with it holds.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from braess_core._base.arrays import Floats

_ARITHMETIC_ERROR = 2.0**-51
LIBRARY_ERROR = 2.0**-44
_TINY = 1e-300  # covers underflow, where errors are not relative

_Operand: TypeAlias = "Interval | float"


@dataclass(frozen=True, slots=True)
class Interval:
    """A plain float in a formula stands for the decimal number that it was rounded from."""

    low: Floats
    high: Floats

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __add__(self, other: _Operand) -> "Interval":
        other = enclose(other)
        return _outward(self.low + other.low, self.high + other.high)

    def __sub__(self, other: _Operand) -> "Interval":
        other = enclose(other)
        return _outward(self.low - other.high, self.high - other.low)

    def __rsub__(self, other: float) -> "Interval":
        return enclose(other) - self

    def __mul__(self, factor: _Operand) -> "Interval":
        """The true value of the right-hand factor must not be negative."""
        factor = enclose(factor)
        low = self.low * np.where(self.low < 0, factor.high, factor.low)
        high = self.high * np.where(self.high < 0, factor.low, factor.high)
        return _outward(low, high)

    def __truediv__(self, divisor: _Operand) -> "Interval":
        """The true value of the divisor must be positive."""
        divisor = enclose(divisor)
        return self * _outward(1 / divisor.high, 1 / np.maximum(divisor.low, 0.0))

    def __abs__(self) -> "Interval":
        nearest = np.maximum(np.maximum(self.low, -self.high), 0.0)
        return Interval(nearest, np.maximum(-self.low, self.high))

    def __getitem__(self, index: slice) -> "Interval":
        return Interval(self.low[index], self.high[index])

    def squared(self) -> "Interval":
        size = abs(self)
        return _outward(size.low**2, size.high**2)

    def sum(self) -> "Interval":
        """In any order, adding n numbers errs by under n·2⁻⁵² of the sum of their sizes."""
        error = self.low.size * _ARITHMETIC_ERROR * abs(self).high.sum()
        return _outward(self.low.sum() - error, self.high.sum() + error)

    def within(self, least: "Interval", most: "Interval") -> "Interval":
        """Narrowed by what else is known. If that leaves nothing, `low` is above `high`."""
        return Interval(np.maximum(self.low, least.low), np.minimum(self.high, most.high))


def exactly(values: Floats | float) -> Interval:
    points = np.asarray(values, dtype=np.float64)
    return Interval(points, points)


def enclose(value: _Operand) -> Interval:
    if isinstance(value, Interval):
        return value
    return _outward(np.asarray(value, dtype=np.float64), np.asarray(value, dtype=np.float64))


def _outward(low: Floats, high: Floats, error: float = _ARITHMETIC_ERROR) -> Interval:
    return Interval(low - (np.abs(low) * error + _TINY), high + (np.abs(high) * error + _TINY))


PI = enclose(np.pi)


def least(x: _Operand, y: _Operand) -> Interval:
    x, y = enclose(x), enclose(y)
    return Interval(np.minimum(x.low, y.low), np.minimum(x.high, y.high))


def greatest(x: _Operand, y: _Operand) -> Interval:
    x, y = enclose(x), enclose(y)
    return Interval(np.maximum(x.low, y.low), np.maximum(x.high, y.high))


def exp(x: _Operand) -> Interval:
    x = enclose(x)
    return _outward(np.exp(x.low), np.exp(x.high), LIBRARY_ERROR)


def log(x: _Operand) -> Interval:
    """The true value must be positive."""
    x = enclose(x)
    return _outward(np.log(np.maximum(x.low, 0.0)), np.log(x.high), LIBRARY_ERROR)


def sqrt(x: _Operand) -> Interval:
    """The true value must not be negative."""
    x = enclose(x)
    return _outward(np.sqrt(np.maximum(x.low, 0.0)), np.sqrt(x.high))


def sin(x: Interval) -> Interval:
    return _wave(np.sin, x)


def cos(x: Interval) -> Interval:
    return _wave(np.cos, x)


def _wave(function: Callable[[Floats], Floats], x: Interval) -> Interval:
    """No slope exceeds 1, so the value at one end gives the rest. This suits narrow intervals."""
    value = function(x.low)
    width = (exactly(x.high) - exactly(x.low)).high
    return _outward(value, value, LIBRARY_ERROR) + Interval(-width, width)
