"""`solve` against the faster of PIQP and Clarabel, case by case."""

from statistics import geometric_mean

import numpy as np

import braess_core as bc
from braess_core.grid._solver.path import PATHS
from braess_core.grid._solver.response import response
from braess_core.grid._studies.capable import is_capable
from tests.support import qp
from tests.support.cases import random_chord

from .report import header, row, timed

CHORDS = {(12, 14): 6, (30, 30): 6, (52, 100): 4, (100, 100): 4, (300, 300): 2}
SHARES = (0.01, 0.15, 0.5, 0.95, 1)  # of the demand on the chord


def chord_of_kind(random, m, n, capable):
    while True:
        u, v = random_chord(random, m, n)
        shortcut = v[0] > u[0] and v[1] > u[1]
        if is_capable(m, n, u, v) if capable else shortcut:
            return m, n, u, v


def workload(random, m, n, chords):
    """Capable chords and shortcuts in turn, each from unused to carrying everything."""
    for index in range(chords):
        chord = chord_of_kind(random, m, n, capable=index % 2 == 0)
        r = response(*chord)
        d = 1.5 * max(r.V_uv, 0)  # without a toll, a shortcut is busy even at b = 0
        yield chord, (r.voltage_rise[0] + d) / r.k / 2, d
        for share in SHARES:
            w = np.interp(share, r.z, r.voltage_rise) + 0.2 * (share == 1)
            yield chord, (w + d) / r.k, d


def peer_time(chord, result):
    """Building the matrices is not counted against the peers."""
    s = result.scenario
    program = qp.program(*chord, b=s.b, d=s.d)
    runs = [timed(solver, program, 1e-10) for solver in (qp.by_piqp, qp.by_clarabel)]
    disagreement = min(abs(program.cost(x) - result.cost_after) for _, x in runs)
    assert disagreement <= 1e-7 * result.cost_before, (s, disagreement)
    return min(seconds for seconds, _ in runs)


def main():
    random = np.random.default_rng(0)
    header(
        *("Grid", "Cases", "Most empty roads", "Peer, ms"),
        *("First solve", "Again, b moved 2%", "Unused chord"),
    )
    for (m, n), chords in CHORDS.items():
        peers, first, again, unused, empty = [], [], [], [], 0
        for chord, b, d in workload(random, m, n, chords):
            PATHS.clear()
            cold, result = timed(bc.solve, *chord, b=b, d=d)
            warm, moved = timed(bc.solve, *chord, b=1.02 * b, d=d)
            peer = peer_time(chord, result)
            if result.regime == "unused":
                unused.append(peer / cold)
                continue
            peers.append(peer)
            first.append(peer / cold)
            again.append(peer_time(chord, moved) / warm)
            empty = max(empty, int((result.flows == 0).sum()))
        row(
            *(f"{m}×{n}", len(first), f"{empty:,}", f"{1e3 * geometric_mean(peers):.1f}"),
            *(f"{geometric_mean(x):.1f}× ({min(x):.1f}×)" for x in (first, again)),
            f"{geometric_mean(unused):.1f}×",
        )
