"""How time and memory grow with the grid. Each row is a fresh process."""

from pathlib import Path

from loky import ProcessPoolExecutor

import braess_core as bc

from .report import header, row, timed

GRIDS = [(30, 30), (100, 100), (300, 300), (1000, 1000), (2, 1000)]


def peak_megabytes(pid="self"):
    """From Linux's /proc, because getrusage carries a parent's peak over into its child."""
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def in_fresh_process(function, *args):
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *args).result()


def measure(m, n):
    """A shortcut across the middle. With b large enough, it takes all the demand."""
    chord = m, n, (m // 4, n // 3), (m - m // 4, n - n // 3)
    setup, idle = timed(bc.solve, *chord, d=1e6)
    light, _ = timed(bc.solve, *chord, d=idle.V_uv - 0.05 * idle.R_uv)
    heavy, full = timed(bc.solve, *chord, b=100)
    again, _ = timed(bc.solve, *chord, b=102)
    assert full.regime == "saturated"
    return setup, light, light + heavy, again, peak_megabytes()


def main():
    header("Grid", "Set-up, ms", "Light use, ms", "All demand, ms", "Again, ms", "Peak MB")
    for m, n in GRIDS:
        *seconds, megabytes = in_fresh_process(measure, m, n)
        row(f"{m}×{n}", *(f"{1e3 * x:,.1f}" for x in seconds), f"{megabytes:.0f}")
