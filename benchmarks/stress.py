"""Thousands of random and degenerate cases, cold and in random drag order. A failure raises."""

from tests.support.stress import drag_at_random

from .report import header, row

SQUARE = {(8, 8): 500, (30, 30): 300, (100, 100): 60, (300, 300): 10}
THIN = {(1, 1000): 30, (4, 300): 200, (10, 1000): 40, (30, 1000): 10}


def main():
    header("Grids up to", "Solves", "Worst certificate", "Largest effect of order")
    for (m, n), chords in (SQUARE | THIN).items():
        solves, certificate, moved = drag_at_random(0, chords, (m, n))
        assert moved <= 1e-10
        row(f"{m}×{n}", f"{solves:,}", f"{certificate:.0e}", f"{moved:.0e}")
