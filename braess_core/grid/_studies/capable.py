"""Which chords can harm: those with V < 0 and k > 0 (Theorem 2.15)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core._base.memo import remember
from braess_core.grid._model.lattice import Vertex, chord_count, level_gain, levels
from braess_core.grid._model.scenario import MAX_SIDE, check_grid
from braess_core.grid._solver import electrical
from braess_core.grid._solver.electrical import PRECISE_TIE, VOLTAGE_TIE

from .pairs import rising_pairs

_LEVEL_BITS = 12  # twice the highest level of a 1000×1000 grid fits
_LEVEL_MASK = (1 << _LEVEL_BITS) - 1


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

    A voltage drop too small for double precision is settled in about twice as many digits, so
    only one within 1e-22 of zero, at a = q = 1, is taken as zero.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.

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
    """With vertices in rising order of voltage, a capable chord is a rising pair of levels.

    A half-turn negates voltages and reverses levels, so only the positive half is sorted.
    Needs m ≤ n.
    """
    top = m + n
    voltage, level = _sorted_half(m, n)
    zeros = int(voltage.searchsorted(VOLTAGE_TIE, "right"))
    # Symmetry ties vertices of one level, and their order changes no count. Any other tie might.
    in_doubt = (voltage[1:] - voltage[:-1] <= VOLTAGE_TIE) & (level[1:] != level[:-1])
    if np.count_nonzero(in_doubt) or (zeros and (2 * level[:zeros] != top).any()):
        return rising_pairs(_levels_by_precise_voltage(m, n))

    positive = np.bincount(level[zeros:], minlength=top + 1)  # how many on each level
    starts = positive[::-1].copy()  # the negative ones
    has_centre = m % 2 == n % 2 == 0
    at_zero = 2 * zeros + (1 if has_centre else 0)
    starts[top // 2] += 2 * at_zero  # twice, for the images of these chords, which end at zero
    crossing = int(positive[1:].dot(starts.cumsum()[:-1]))
    return 2 * rising_pairs(level[zeros:]) + crossing


def _sorted_half(m: int, n: int) -> tuple[Floats, Ints]:
    """Voltages and levels in rising order of voltage, for one of each vertex and its image.

    Of the two it takes the one at or above zero. The centre, its own image, is left out.
    """
    half, top = (m + 1) * (n + 1) // 2, m + n
    phi = electrical.half_voltages(m, n).ravel()[:half]
    # Integers that hold both numbers sort twice as fast as argsort runs. The high bits are the
    # voltage, scaled so that that of s just fits, and the low bits are top − 2·level.
    scale = 2.0 ** (63 - _LEVEL_BITS - math.frexp(phi[0])[1])
    keys = (phi * scale).astype(np.int64) << _LEVEL_BITS
    keys += top - _doubled_levels(n)[:half]
    # A half-turn negates both parts, so the absolute value turns a vertex into its image.
    np.abs(keys, out=keys).sort()
    level = ((top - keys) & _LEVEL_MASK) >> 1
    return keys * (1 / (scale * 2**_LEVEL_BITS)), level


def _levels_by_precise_voltage(m: int, n: int) -> Ints:
    """The level of every vertex, in rising order of voltage. Ties hold no rising pair."""
    coarse, fine = (part.ravel() for part in electrical.precise_voltages(m, n))
    rounded = coarse + fine
    order = np.lexsort((fine - (rounded - coarse), rounded))  # then by what rounding lost
    gaps = np.diff(coarse[order]) + np.diff(fine[order])
    rank = np.append(0, np.cumsum(gaps > PRECISE_TIE))
    level = levels(m, n).ravel()[order]
    return level[np.lexsort((-level, rank))]


@remember(megabytes=1)
def _doubled_levels(n: int) -> Ints:
    """The first half of every m×n grid with m ≤ n starts with these."""
    return 2 * levels(n // 2, n).ravel()


def is_capable(m: int, n: int, u: Vertex, v: Vertex) -> bool:
    return electrical.voltage_drop(m, n, u, v) < 0 < level_gain(u, v)


def capable_ends(m: int, n: int, u: Vertex) -> tuple[Mask, Mask]:
    """The v that make u→v capable, and the other legal v that are merely uphill."""
    phi = electrical.voltages(m, n)
    climb, gains = phi - phi[u], levels(m, n) > sum(u)
    uphill = climb > VOLTAGE_TIE
    for place in np.flatnonzero(gains & (np.abs(climb) <= VOLTAGE_TIE)).tolist():
        v = divmod(place, n + 1)
        uphill[v] = is_capable(m, n, u, v)
    capable = uphill & gains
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


def nearest_capable_grid(m: int, n: int, limit: int = MAX_SIDE) -> tuple[int, int] | None:
    """A closest grid within `limit` that has a capable chord; of two, the one with more."""
    near = product(*(range(max(side - 2, 1), min(side + 2, limit) + 1) for side in (m, n)))
    return min(
        ((i, j) for i, j in near if largest_gain(i, j)),
        key=lambda g: (abs(g[0] - m) + abs(g[1] - n), -_capable_count(*sorted(g))),
        default=None,
    )


@remember(megabytes=1)
def _level_extremes(m: int, n: int) -> tuple[Floats, Floats]:
    """The highest voltage of each level (−inf past the last), and the lowest.

    Voltage falls along every road, so the highest falls from each level to the next.
    """
    phi, level = electrical.voltages(m, n).ravel(), levels(m, n).ravel()
    highest, lowest = np.full(2 * (m + n + 1), -np.inf), np.full(m + n + 1, np.inf)
    np.maximum.at(highest, level, phi)
    np.minimum.at(lowest, level, phi)
    return highest, lowest


def fraction_table(counts: Sequence[Sequence[int]]) -> Floats:
    """table[m−1, n−1] is the capable fraction of m×n, from the rows of `capable_counts`."""
    table = np.zeros((len(counts), len(counts)))
    for n, row in enumerate(counts, start=1):
        table[n - 1, :n] = table[:n, n - 1] = [x / chord_count(m, n) for m, x in enumerate(row, 1)]
    return table
