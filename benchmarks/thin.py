"""Thin grids: `solve` against PIQP, the whole response, and the quick hunt."""

from statistics import geometric_mean

import numpy as np

import braess_core as bc
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.path import PATHS
from braess_core.grid._solver.response import peak, response
from braess_core.grid.worst._hunt import strong_chords
from tests.support import qp

from .report import header, note, row, timed
from .solver import peer_time, workload

GRIDS = [(2, 300), (300, 3), (5, 300), (300, 10), (2, 1000), (1000, 5), (10, 1000)]
B_VALUES = (0, 0.002, 0.1, 10)


def long_chords(m, n):
    """From near s to near t: between the far edges, back across, and along one edge."""
    short, long = sorted((m, n))
    for start, end in (0, short), (short, 0), (0, 0):
        u, v = (start, 10), (end, long - 10)
        yield (m, n, u, v) if m <= n else (m, n, u[::-1], v[::-1])


def cases(random, m, n, strong):
    """The square grids' seeded kinds, long chords, and strong ones on their worst breakpoint."""
    yield from workload(random, m, n, 4 if max(m, n) <= 300 else 2)
    for chord in long_chords(m, n):
        yield from ((chord, b, 0) for b in B_VALUES)
    for harm in strong[:2]:
        chord = m, n, harm.u, harm.v
        yield chord, peak(response(*chord), Scenario(*chord)).value, 0


def cold_and_again(chord, b, d):
    """Each takes about a millisecond, so the best of three is kept, as it is for PIQP."""
    cold, warm = [], []
    for _ in range(3):
        PATHS.clear()
        cold.append(timed(bc.solve, *chord, b=b, d=d))
        warm.append(timed(bc.solve, *chord, b=1.02 * b, d=d))
    return min(x for x, _ in cold), min(x for x, _ in warm), cold[0][1]


def main():
    random, every = np.random.default_rng(0), []
    header(
        *("Grid", "Cases", "PIQP, ms", "First solve", "Again, b moved 2%"),
        *("Whole response, ms", "Find a paradox, s"),
    )
    for m, n in GRIDS:
        hunt, strong = timed(strong_chords, m, n, 5)
        peers, first, again = [], [], []
        for chord, b, d in cases(random, m, n, strong):
            cold, warm, result = cold_and_again(chord, b, d)
            if result.regime != "unused":
                peers.append(min(peer_time(chord, result, [qp.by_piqp]) for _ in range(3)))
                first.append(peers[-1] / cold)
                again.append(peers[-1] / warm)
        PATHS.clear()
        whole = max(timed(response, *chord)[0] for chord in long_chords(m, n))
        every += first
        row(
            *(f"{m}×{n}", len(first), f"{1e3 * geometric_mean(peers):.1f}"),
            *(f"{geometric_mean(x):.1f}× ({min(x):.1f}×)" for x in (first, again)),
            *(f"{1e3 * whole:.0f}", f"{hunt:.2f}"),
        )
    note(
        f"Over all {len(every)} cases, a first solve has {geometric_mean(every):.1f} times "
        f"PIQP's speed, and {min(every):.1f} times at worst."
    )
