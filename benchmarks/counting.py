"""Prevalence against comparing all pairs, and the worst-case search against a plain scan."""

import numpy as np

import braess_core as bc
from braess_core.grid._model.lattice import levels
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.electrical import voltages
from braess_core.grid._solver.response import peak, response
from braess_core.grid._studies.capable import capable_counts, capable_rows, is_capable
from braess_core.grid.worst._search import search_grid
from tests.support.cases import all_chords

from .growth import in_fresh_process, peak_megabytes
from .report import header, row, timed

_BLOCK = 256  # rows of the pair matrix at a time, which keeps it in the processor's cache


def by_all_pairs(m, n):
    phi, level = voltages(m, n).ravel(), levels(m, n).ravel().astype(np.int16)
    blocks = (slice(start, start + _BLOCK) for start in range(0, len(phi), _BLOCK))
    return sum(
        np.count_nonzero((phi[u, None] - phi < -1e-12) & (level[u, None] < level)) for u in blocks
    )


def row_by_all_pairs(n):
    return [by_all_pairs(m, n) for m in range(1, n + 1)]


def count_all():
    """The two ways take turns, so that a busy spell on the machine slows both."""
    ours = plain = 0
    for n in range(1, 101):
        (fast, counts), (slow, expected) = timed(capable_counts, n), timed(row_by_all_pairs, n)
        assert counts == expected
        ours, plain = ours + fast, plain + slow
    return ours, plain


def memory_to_count_all():
    capable_rows(1, 100)
    return peak_megabytes()


def plain_scan(m, n):
    chords = [chord for chord in all_chords(m, n) if is_capable(m, n, *chord)]
    return max(peak(response(m, n, *x), Scenario(m, n, *x)).excess for x in chords)


def main():
    header("Task", "Ours, s", "Plain way, s", "Speed-up")
    (ours, plain), megabytes = map(in_fresh_process, (count_all, memory_to_count_all))
    name = f"Count all 5,050 grids (peak {megabytes:.0f} MB)"
    row(name, f"{ours:.2f}", f"{plain:.1f}", f"{plain / ours:.0f}×")
    row("Count 1000×1000", f"{timed(bc.prevalence, 1000, 1000)[0]:.2f}", "", "")
    for m, n in [(10, 20), (20, 20), (15, 30)]:
        ours, worst = timed(search_grid, m, n, None)
        plain, excess = timed(plain_scan, m, n)
        assert worst.proved
        assert abs(worst.excess - excess) < 1e-12
        row(
            f"Prove the worst case of {m}×{n}",
            f"{ours:.2f}",
            f"{plain:.1f}",
            f"{plain / ours:.0f}×",
        )
