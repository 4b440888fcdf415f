"""Which chords can harm: those with V < 0 and k > 0 (Theorem 2.15)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from . import _electrical as electrical
from ._electrical import VOLTAGE_TIE
from ._grid import Floats, Ints, Mask, Vertex, chord_count, level_gain, levels
from ._scenario import check_grid


@dataclass(frozen=True)
class Prevalence:
    """How many of a grid's chords can cause the paradox."""

    m: int
    n: int
    capable: int
    total: int

    @property
    def fraction(self) -> float:
        return self.capable / self.total


def prevalence(m: int, n: int) -> Prevalence:
    """Count the capable chords of the m×n grid exactly, in O(|V| log |V|).

    Raises:
        InputError: a side is not a whole number from 1 to 1,000.

    Examples:
        >>> prevalence(7, 7)
        Prevalence(m=7, n=7, capable=4, total=3808)
    """
    m, n = check_grid(m, n)
    return Prevalence(m, n, _capable_count(min(m, n), max(m, n)), chord_count(m, n))


def capable_counts(n: int) -> list[int]:
    """The counts of the grids 1×n to n×n."""
    return [_capable_count.__wrapped__(m, n) for m in range(1, n + 1)]


def capable_rows(first: int, count: int) -> list[list[int]]:
    return [capable_counts(n) for n in range(first, first + count)]


@lru_cache(maxsize=1024)
def _capable_count(m: int, n: int) -> int:
    """With vertices in falling order of voltage, a capable chord is an inversion of levels.

    A half-turn negates voltages and reverses levels, so only the positive half is sorted.
    """
    phi, top = electrical.compute_voltages(m, n), m + n
    level = levels(m, n)
    positive = phi > VOLTAGE_TIE
    at_zero = np.bincount(level[np.abs(phi) <= VOLTAGE_TIE], minlength=top + 1)
    depth, level = -phi[positive], level[positive]
    order = depth.argsort()
    depth, level = depth[order], level[order]
    # Put each run of tied voltages in rising order of level, so that it holds no inversion.
    tied = depth[1:] - depth[:-1] <= VOLTAGE_TIE
    if (tied & (level[1:] < level[:-1])).any():
        level = level[np.lexsort((level, np.cumsum(np.append(False, ~tied))))]
    above = np.bincount(level, minlength=top + 1)
    across = above[1:] @ np.cumsum(above[::-1] + 2 * at_zero)[:-1]
    return 2 * _inversions(level) + int(across)


def _inversions(values: Ints) -> int:
    """The pairs with the larger value first, counted in linear time for each byte of the values."""
    top = int(values.max(initial=0))
    if top > 255:
        high = values >> 8
        groups = np.split(values[high.argsort(kind="stable")] & 255, np.bincount(high).cumsum())
        return _inversions(high) + sum(map(_inversions, groups))
    # larger[x] is a bit set of the places that hold more than x, in 64-bit words.
    place, words = np.arange(len(values)), len(values) // 64 + 1
    bit = np.uint64(1) << (place & 63).view(np.uint64)
    cell = (top - values) * words + (place >> 6)
    larger = np.zeros((top + 2, words), dtype=np.uint64)
    np.add.at(larger.ravel()[words:], cell, bit)
    np.cumsum(larger, axis=0, out=larger)
    # Count the bits up to the end of each value's own word, less those after the value.
    so_far = np.bitwise_count(larger).cumsum(axis=1).take(cell)
    return int(so_far.sum() - np.bitwise_count(larger.take(cell) & -bit).sum())


def is_capable(m: int, n: int, u: Vertex, v: Vertex) -> bool:
    return electrical.voltage_drop(m, n, u, v) < 0 < level_gain(u, v)


def capable_ends(m: int, n: int, u: Vertex) -> tuple[Mask, Mask]:
    """The v that make u→v capable, and the other legal v that are merely uphill."""
    phi = electrical.voltages(m, n)
    uphill = phi - phi[u] > VOLTAGE_TIE
    capable = uphill & (levels(m, n) > sum(u))
    uphill[max(u[0] - 1, 0), u[1]] = uphill[u[0], max(u[1] - 1, 0)] = False  # roads join these
    return capable, uphill & ~capable


def capable_starts(m: int, n: int) -> Mask:
    """The u at which some capable chord starts."""
    return steepest_climb(m, n, 1) > VOLTAGE_TIE


def steepest_climb(m: int, n: int, k: int) -> Floats:
    """For every u, the largest −V_uv among chords that gain at least k levels."""
    highest, _ = _level_extremes(m, n)
    return highest[levels(m, n) + k] - electrical.voltages(m, n)


def largest_gain(m: int, n: int) -> int:
    """The largest k of a capable chord, or 0 if there is none."""
    highest, lowest = _level_extremes(m, n)
    k = 0
    while (highest[k + 1 : k + 1 + len(lowest)] - lowest > VOLTAGE_TIE).any():
        k += 1
    return k


def nearest_capable_grid(m: int, n: int) -> tuple[int, int]:
    """A closest grid that has a capable chord; of two as close, the one with more."""
    near = [(i, j) for i in range(max(m - 2, 1), m + 3) for j in range(max(n - 2, 1), n + 3)]
    return min(
        (grid for grid in near if largest_gain(*grid)),
        key=lambda g: (abs(g[0] - m) + abs(g[1] - n), -_capable_count(*sorted(g))),
    )


@lru_cache(maxsize=16)
def _level_extremes(m: int, n: int) -> tuple[Floats, Floats]:
    """The highest voltage of each level (−inf past the last), and the lowest.

    Voltage falls along every road, so the highest falls from each level to the next.
    """
    phi, level = electrical.voltages(m, n).ravel(), levels(m, n).ravel()
    highest, lowest = np.full(2 * (m + n + 1), -np.inf), np.full(m + n + 1, np.inf)
    np.maximum.at(highest, level, phi)
    np.minimum.at(lowest, level, phi)
    return highest, lowest
