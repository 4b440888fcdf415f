"""Show that no chord of a grid beats a given ratio, which is much less work than its worst case."""

from itertools import islice

import numpy as np

from braess_core._base.arrays import Ints
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._solver import electrical
from braess_core.grid._studies.bounds import block_bounds, block_table, chord_excess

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
    table = block_table(max(m, n))
    blocks = table[:, u[0], u[1], None] + table[:, m - ends[:, 0], n - ends[:, 1]]
    return np.asarray(ends[block_bounds(m, n, u, ends, blocks) > to_beat])
