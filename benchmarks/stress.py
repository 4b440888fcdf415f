"""Thousands of random and degenerate cases, cold and in random drag order. A failure raises."""

from tests.support.stress import drag_at_random

from .report import header, row

CHORDS = {(8, 8): 500, (30, 30): 300, (100, 100): 60, (300, 300): 10, (4, 300): 60, (10, 1000): 6}


def main():
    header("Grids up to", "Solves", "Worst certificate", "Largest effect of order")
    for (m, n), chords in CHORDS.items():
        solves, certificate, moved = drag_at_random(0, chords, (m, n))
        assert moved <= 1e-10
        row(f"{m}×{n}", f"{solves:,}", f"{certificate:.0e}", f"{moved:.0e}")
