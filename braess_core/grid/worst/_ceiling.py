"""Show that no chord of a grid beats a given ratio, which is much less work than its worst case."""

from functools import lru_cache
from itertools import islice

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._solver import electrical
from braess_core.grid._studies.bounds import chord_excess

from ._hunt import hunt
from ._peaks import chord_peak, distinct_ends
from ._plan import LEAST_RESISTANCE, ranked_starts
from ._search import TOLERANCE, WorstCase, confirm

_GUESSES = 9


def under_ceiling(m: int, n: int, ceiling: float) -> WorstCase:
    """The proved worst case if it exceeds `ceiling`. If not, `upper_bound` is the ceiling."""
    best = max(islice(hunt(m, n), _GUESSES), default=None)
    if best is None:
        return WorstCase(m, n, 1.0, 0.0, None, None, None, True, 1.0)
    to_beat = max(best.excess, ceiling - 1)
    starts, limits = ranked_starts(m, n)
    for i, j in starts[limits > to_beat].tolist():
        for x, y in _open_ends(m, n, (i, j), to_beat).tolist():
            best = max(best, chord_peak(m, n, (i, j), (x, y), to_beat))
            to_beat = max(to_beat, best.excess)
    proved = best.excess >= to_beat
    if not proved:  # a peak below `to_beat` may have been cut short
        best = chord_peak(m, n, best.u, best.v)
    confirm(m, n, best)
    excess, u, v, b = best
    return WorstCase(m, n, 1 + excess, excess, u, v, b, proved, 1 + to_beat + TOLERANCE)


def is_under(case: WorstCase, ceiling: float) -> bool:
    return case.upper_bound <= ceiling + 2 * TOLERANCE


def _open_ends(m: int, n: int, u: Vertex, to_beat: float) -> Ints:
    """The ends that no bound rules out. The cheap one goes first."""
    ends, phi = distinct_ends(m, n, u), electrical.voltages(m, n)
    climb, span = phi[ends[:, 0], ends[:, 1]] - phi[u], (m + n) / (ends.sum(axis=1) - sum(u))
    r_st = electrical.corner_resistance(m, n)
    ends = ends[chord_excess(climb, LEAST_RESISTANCE, r_st, span) > to_beat]
    return np.asarray(ends[block_bounds(m, n, u, ends) > to_beat])


def block_bounds(m: int, n: int, u: Vertex, ends: Ints) -> Floats:
    """A bound on BR − 1 for capable chords from u, from the flow when everyone takes the chord.

    That flow fills just two blocks of the grid, from s to u and from v to t. docs/search.md
    derives the bound, with these letters.
    """
    phi, r_st = electrical.voltages(m, n), electrical.corner_resistance(m, n)
    climb = phi[ends[:, 0], ends[:, 1]] - phi[u]
    r_uv = electrical.resistances(m, n, np.array(u), ends)
    span = (m + n) / (ends.sum(axis=1) - sum(u))
    blocks = _blocks(max(m, n))
    energy, least_time = blocks[:, u[0], u[1], None] + blocks[:, m - ends[:, 0], n - ends[:, 1]]
    # A smaller H or a larger D only loosens the bound, so this allows for rounding.
    h = np.maximum(energy - (r_st + 2 * climb + r_uv), 0.0) + 1e-300
    d = np.maximum(r_st + climb - least_time, 0.0) + 1e-9
    base = r_st + span * climb
    y = np.maximum(1 + h / d * (1 - base / (2 * span * d)), 1.0)
    return np.asarray(climb / (base * y + span * (r_uv + (h - d * (y - 1)) ** 2 / h)))


@lru_cache(maxsize=1)
def _blocks(side: int) -> Floats:
    """[0, i, j] is R_st of the i×j grid, and [1, i, j] the least drop from s to its far sides."""
    return np.array([[_block(i, j) for j in range(side + 1)] for i in range(side + 1)]).T


@lru_cache(maxsize=2**16)
def _block(i: int, j: int) -> tuple[float, float]:
    if i > j:
        return _block(j, i)
    if i == 0:
        return float(j), 0.0
    phi = electrical.voltages(i, j)
    return float(phi[0, 0] - phi[i, j]), float(phi[0, 0] - max(phi[i].max(), phi[:, j].max()))
