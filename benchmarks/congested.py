"""First solves of congested street grids, and how their time and memory grow."""

from time import process_time

from tests.support import networks as peers

from .beside import apart, has_inputs, ours, released
from .network_work import load
from .report import block, header, note, row

GRIDS = {
    "lattice 18 50": "18×18 town, 50 zones",
    "lattice 32 100": "32×32 town, 100 zones",
    "grid 30 25": "30×30 equal roads, 25 pairs",
    "campo-grande-model": "Campo Grande",
}
LIMIT = 60  # CPU seconds for version 1.1.0
PYTRAF_SECONDS = 10
GROWTH = {"1×": (18, 50), "10× the roads": (56, 50), "10× the pairs": (18, 157)}


def pytraf_gap(network):
    """pytraf has no time limit, so it gets as many sweeps as its first ten suggest will fit."""
    peer, sweeps = peers.Pytraf(network), 10
    for _ in range(2):
        began = process_time()
        peer.flows(sweeps=sweeps)
        seconds = process_time() - began
        sweeps = max(10, round(sweeps * PYTRAF_SECONDS / seconds))
    return f"{peer.gap:.0e} in {seconds:.0f} s"


def solves():
    names = "Network", "Roads", "Ours, s", "1.1.0, s", "Speed-up", "Totals differ by"
    header(*names, "pytraf's gap")
    for name, title in GRIDS.items():
        new, old = ours(name), released(name, limit=LIMIT)
        over = "" if old["total"] else "over "
        row(
            *(title, f"{len(load(name).roads):,}", f"{new['seconds']:.2f}"),
            f"{over}{old['seconds']:.1f}",
            f"{over}{old['seconds'] / new['seconds']:.0f}×",
            apart(new["total"], old["total"]) if old["total"] else "",
            pytraf_gap(load(name)),
        )
    times = new["seconds"] / released("Winnipeg")["seconds"]
    note(f"Campo Grande takes {times:.1f} times as long as version 1.1.0 takes for Winnipeg.")


def growth():
    header("Town", "Roads", "Pairs", "Seconds", "Growth", "Peak memory, MB")
    first = None
    for title, (side, zones) in GROWTH.items():
        name = f"lattice {side} {zones}"
        found, network = ours(name), load(name)
        first = first or found["seconds"]
        sizes = f"{len(network.roads):,}", f"{len(network.trips):,}"
        times = f"{found['seconds']:.2f}", f"{found['seconds'] / first:.0f}×"
        row(title, *sizes, *times, f"{found['megabytes']:.0f}")


def main():
    if has_inputs():
        for table in (solves, growth):
            block(table.__name__)
            table()
