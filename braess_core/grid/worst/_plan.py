"""The order in which a search takes the chords, and how much of its work lies where."""

from itertools import pairwise

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core._base.memo import remember
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._solver import electrical
from braess_core.grid._studies.bounds import chord_excess
from braess_core.grid._studies.capable import capable_starts, largest_gain, steepest_climb

from ._peaks import distinct_ends

LEAST_RESISTANCE = 0.5  # between vertices that are not neighbours: four roads out, four in
_BLOCKS, _SAMPLES_PER_BLOCK = 24, 8


def chord_bounds(m: int, n: int, u: Vertex, ends: Ints) -> Floats:
    """The paper's bound on BR − 1 for the chord from u to each of these ends."""
    phi = electrical.voltages(m, n)
    return chord_excess(
        phi[ends[:, 0], ends[:, 1]] - phi[u],
        electrical.resistances(m, n, np.array(u), ends),
        electrical.corner_resistance(m, n),
        (m + n) / (ends.sum(axis=1) - sum(u)),
    )


@remember(megabytes=8)
def ranked_starts(m: int, n: int) -> tuple[Ints, Floats]:
    """The starts of capable chords, with a bound on BR − 1 for each, in falling order of it."""
    r_st = electrical.corner_resistance(m, n)
    starts = capable_starts(m, n)
    limits = np.zeros(int(starts.sum()))
    for k in range(1, largest_gain(m, n) + 1):
        climb = np.maximum(steepest_climb(m, n, k)[starts], 0.0)
        limits = np.maximum(limits, chord_excess(climb, LEAST_RESISTANCE, r_st, (m + n) / k))
    order = np.argsort(-limits.round(13), kind="stable")  # the same order on every machine
    return np.argwhere(starts)[order], limits[order]


def ends_at(m: int, n: int, rank: int) -> tuple[Vertex, Ints]:
    """The start of this rank, and the ends to try from it."""
    i, j = ranked_starts(m, n)[0][rank].tolist()
    return (i, j), distinct_ends(m, n, (i, j))


def work_before(m: int, n: int, ranks: list[float], to_beat: float) -> Floats:
    """Roughly how many chords must be followed, from the starts before each of these ranks.

    A few early starts hold most of them, so a count of starts would say little.
    """
    edges, samples = _sampled_bounds(m, n)
    # A start with no chord to follow still takes a moment, so the total never stands still.
    per_start = [0.2 + np.mean([(x > to_beat).sum() for x in block]) for block in samples]
    totals = np.append(0.0, np.cumsum(np.diff(edges) * per_start))
    return np.asarray(np.interp(ranks, edges, totals))


@remember(megabytes=16)
def _sampled_bounds(m: int, n: int) -> tuple[list[int], list[list[Floats]]]:
    """Blocks of ranks, short ones first, and the chord bounds of a few starts in each."""
    count = len(ranked_starts(m, n)[0])
    edges = sorted({round(count * (block / _BLOCKS) ** 2) for block in range(_BLOCKS + 1)})
    samples = []
    for low, high in pairwise(edges):
        ranks = np.unique(np.linspace(low, high - 1, _SAMPLES_PER_BLOCK).astype(int))
        samples.append([chord_bounds(m, n, *ends_at(m, n, rank)) for rank in ranks])
    return edges, samples
