"""Thin grids: `solve` against PIQP, the whole response, and the quick hunt."""

from statistics import geometric_mean
from time import process_time

import numpy as np

import braess_core as bc
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.path import PATHS
from braess_core.grid._solver.response import peak, response
from braess_core.grid.worst._hunt import strong_chords
from tests.support import qp

from .report import header, note, row
from .solver import workload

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


def timed(function, *args, **keywords):
    """CPU time, because a solve is shorter than a pause that another process may cause."""
    start = process_time()
    value = function(*args, **keywords)
    return process_time() - start, value


def race(chord, b, d):
    """PIQP, a first solve, and one with b moved 2%: the best of three each. None if unused."""
    program, times = qp.program(*chord, b=b, d=d), []
    for _ in range(3):
        PATHS.clear()
        cold, result = timed(bc.solve, *chord, b=b, d=d)
        if result.regime == "unused":
            return None
        warm, _ = timed(bc.solve, *chord, b=1.02 * b, d=d)
        peer, flows = timed(qp.by_piqp, program, 1e-10)
        assert abs(program.cost(flows) - result.cost_after) <= 1e-7 * result.cost_before, result
        times.append((peer, cold, warm))
    return tuple(np.min(times, axis=0))


def main():
    random, every = np.random.default_rng(0), []
    header(
        *("Grid", "Cases", "PIQP, ms", "First solve", "Again, b moved 2%"),
        *("Whole response, ms", "Find a paradox, s"),
    )
    for m, n in GRIDS:
        hunt, strong = timed(strong_chords, m, n, 5)
        races = [race(*case) for case in cases(random, m, n, strong)]
        peers, cold, warm = np.transpose([times for times in races if times])
        first, again = peers / cold, peers / warm
        PATHS.clear()
        whole = max(timed(response, *chord)[0] for chord in long_chords(m, n))
        every.extend(first)
        row(
            *(f"{m}×{n}", len(first), f"{1e3 * geometric_mean(peers):.1f}"),
            *(f"{geometric_mean(x):.1f}× ({min(x):.1f}×)" for x in (first, again)),
            *(f"{1e3 * whole:.0f}", f"{hunt:.2f}"),
        )
    note(
        f"Over all {len(every)} cases, a first solve has {geometric_mean(every):.1f} times "
        f"PIQP's speed, and {min(every):.1f} times at worst."
    )
