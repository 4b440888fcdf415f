"""One finite cover of all large grids and their chords, by boxes of six numbers.

Lengths are in units of M = m + 1, where m is the short side, so h = 1/M near 0 stands for grids
as large as one likes.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats
from braess_core.grid._studies import bounds

from . import constants
from .intervals import PI, Interval, cos, enclose, exactly, exp, greatest, least, log

_BATCH = 4096  # boxes at a time, which keeps the arrays in the processor's cache
_NARROWEST = 1e-4  # a box this small that still fails is taken as a sign that the claim is false
_TWO_OVER_PI, _FOUR_OVER_PI = enclose(2) / PI, enclose(4) / PI


class Box(NamedTuple):
    h: Interval
    rho: Interval  # N/M
    across: Interval  # X: from u to v, along the short side
    along: Interval  # Y: the same, along the long side
    middle_across: Interval  # the chord's midpoint, as a share of the width
    middle_along: Interval  # and of the length


class Cover(NamedTuple):
    boxes: int  # how many were judged
    stuck: list[tuple[float, float]] | None  # the ranges of a box that would not pass


class _End(NamedTuple):
    """Lower bounds for u seen from s, or for v seen from t."""

    impossible: np.typing.NDArray[np.bool_]  # no such vertex lies on the grid
    voltage: Interval  # φ − (ρ/2 − y)
    resistance: Interval  # of its block, less (4/π)·ln M
    drop: Interval  # d of its block, less (2/π)·ln M


def cover(excess: float, long_side: int, advance: Callable[[float], object]) -> Cover:
    """Try to show BR − 1 ≤ `excess` on every grid with m ≥ 2 and n ≥ `long_side`.

    `advance` is told of each share of the whole that has passed. A box counts for half its parent.
    """
    longest = longest_shape(excess)
    low = np.array([[0, 1, -1, -1, 0, 0]], dtype=np.float64).T
    high = np.array([[np.nextafter(1 / 3, 1), longest, 1, longest, 1, 0.5]]).T
    waiting, judged = [(low, high, np.ones(1))], 0
    while waiting:
        low, high, shares = waiting.pop()
        judged += shares.size
        bound = box_bounds(Box(*map(Interval, low, high)), long_side)
        passed = bound * bounds.FORMULA_ERROR <= excess  # false for NaN
        advance(float(shares[passed].sum()))
        low, high, shares = low[:, ~passed], high[:, ~passed], shares[~passed]
        if not shares.size:
            continue
        widths = _widths(low, high, long_side)
        narrowest = widths.max(axis=0).argmin()
        if widths[:, narrowest].max() < _NARROWEST:
            ends = low[:, narrowest].tolist(), high[:, narrowest].tolist()
            return Cover(judged, list(zip(*ends, strict=True)))
        low, high = _halves(low, high, widths.argmax(axis=0))
        shares = np.tile(shares / 2, 2)
        for start in range(0, shares.size, _BATCH):
            batch = slice(start, start + _BATCH)
            waiting.append((low[:, batch], high[:, batch], shares[batch]))
    return Cover(judged, None)


def longest_shape(excess: float) -> int:
    """The N/M from which Theorem 2 alone keeps BR − 1 within `excess`, if M ≥ 3."""
    return math.ceil(((enclose(1) / bounds.THIN_FACTOR / excess) + 1 / 3).high)


def _widths(low: Floats, high: Floats, long_side: int) -> Floats:
    """Roughly how much each number's range loosens the bound. This only steers the splitting."""
    widths = high - low
    widths[0] = 2 * (np.minimum(high[0], high[1] / long_side) - low[0])
    widths[1] *= 0.5 / low[1]
    return widths


def _halves(low: Floats, high: Floats, axes: np.typing.NDArray[np.intp]) -> tuple[Floats, Floats]:
    """Each box cut in two. The halves share their cut, so rounding leaves no gap."""
    is_cut = np.arange(len(low))[:, None] == axes
    middle = (low + high) / 2
    return (
        np.hstack([low, np.where(is_cut, middle, low)]),
        np.hstack([np.where(is_cut, middle, high), high]),
    )


@np.errstate(all="ignore")  # infinite ends are meant, and NaN never passes
def box_bounds(box: Box, long_side: int) -> Floats:
    """Lemma 2′'s bound on BR − 1 for all capable chords in each box, or 0 if it has none."""
    h, rho, across, along, middle_across, middle_along = box
    h = h.within(h, rho / (long_side + 1))
    inverse_n = least(h / rho, 1 / (long_side + 1))
    start = _end(middle_across, middle_along, box, h, inverse_n)
    end = _end(1 - middle_across, 1 - middle_along, box, h, inverse_n)

    back = greatest(-across, -along)
    forward = greatest(greatest(across, along), back)
    climb = least(least(back / (forward + h), 1), -along - start.voltage - end.voltage).high
    gain = across + along
    span = greatest((rho + 1 - h * 2) / gain, 1)
    growth = -log(h) * _FOUR_OVER_PI
    r_st = rho + growth - constants.STRIP_SHORTFALL
    most_r_st = rho - 1 + exp(-rho * constants.END_DECAY) * constants.END_EFFECT  # less `growth`
    r_uv = greatest(
        log(greatest(forward / h, 2)) / PI + bounds.LATTICE_RESISTANCE,
        abs(across) / rho + abs(along),
    )
    energy = start.resistance + end.resistance + growth - most_r_st - exactly(2 * climb)
    detour = most_r_st + exactly(climb) - start.drop - end.drop
    bound = bounds.block_excess(
        climb, np.maximum(span.low, 1), r_st.low, r_uv.low, energy.low, detour.high
    )

    no_chord = (h.low > h.high) | start.impossible | end.impossible
    harmless = (gain.high <= 0) | (back.high <= 0) | (climb <= 0)
    return np.where(no_chord | harmless, 0.0, bound)


def _end(
    middle_across: Interval, middle_along: Interval, box: Box, h: Interval, inverse_n: Interval
) -> _End:
    edge = h / 2  # no vertex is nearer to a side of the plate than this
    x = (middle_across - box.across / 2).within(edge, 1 - edge)
    y = (middle_along * box.rho - box.along / 2).within(edge, box.rho)
    w = ((1 - middle_along) * box.rho + box.along / 2).within(edge, box.rho)
    impossible = (x.low > x.high) | (y.low > y.high) | (w.low > w.high)
    voltage = plate_voltage(x, y, w, box.rho) - plate_error(x, y, w, h, inverse_n)
    width, length = x + edge, y + edge
    resistance = greatest(_least_strip(width, length), _least_strip(length, width))
    drop = log(least(width, length)) * _TWO_OVER_PI - constants.DROP_SHORTFALL
    return _End(impossible, voltage, resistance, drop)


def plate_voltage(x: Interval, y: Interval, w: Interval, rho: Interval) -> Interval:
    """Its lower end bounds Φ − (ρ/2 − y) of Lemma 5 from below. Its upper end means nothing."""
    cosine = cos(exactly(np.minimum(x.high, 1.0)) * PI)  # every term falls as x rises
    sine_squared = 1 - cosine.squared()
    near, far, whole = exp(-y * PI), exp(-w * PI), exp(-rho * PI)

    def distance_squared(radius: Interval, cosine: Interval) -> Interval:
        """Q is −1/π times the logarithm of this. `radius` appears once, so no width is wasted."""
        return (radius - cosine).squared() + sine_squared

    sources = distance_squared(near, cosine) * distance_squared(far * whole, cosine)
    sinks = distance_squared(far, -cosine) * distance_squared(near * whole, -cosine)
    return log(sinks / sources) / PI - whole.squared() * constants.PLATE_TAIL


def plate_error(
    x: Interval, y: Interval, w: Interval, h: Interval, inverse_n: Interval
) -> Interval:
    """Lemma 5's bound on how far the grid's voltage is from the plate's."""

    def from_side(distance: Interval) -> Interval:
        return least((h / distance).squared() * constants.PLATE_ERROR, constants.PLATE_ERROR_CAP)

    by_rows = from_side(y) + from_side(w) + inverse_n.squared() * constants.PLATE_ERROR_FAR
    by_columns = from_side(x) + from_side(1 - x) + h.squared() * constants.PLATE_ERROR_FAR
    return least(by_rows, by_columns)


def _least_strip(width: Interval, length: Interval) -> Interval:
    """Its lower end bounds Lemma 4a, which is least where the width is π/4 of the length."""
    shortest = exactly(np.maximum(length.low, 0.0))
    best = least(greatest(shortest / _FOUR_OVER_PI, exactly(width.low)), exactly(width.high))
    return shortest / best + log(best) * _FOUR_OVER_PI - constants.STRIP_SHORTFALL
