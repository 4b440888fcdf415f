"""The network solver beside version 1.1.0, pytraf and PIQP, with the answers compared.

`python -m benchmarks.networks NAME...` prints some of the tables, and leaves the docs alone.
"""

import sys
from statistics import geometric_mean, median
from time import process_time

import numpy as np

import braess_core as bc
from braess_core import network as nw
from tests.support import networks as peers, qp

from . import beside
from .network_work import least_seconds, load
from .report import block, header, note, row

CITIES = ("SiouxFalls", "friedrichshain-center", "Anaheim", "Winnipeg", "ChicagoSketch")
CHORDS = [((4, 18), (26, 11)), ((4, 8), (20, 21))]  # one that can harm, and a shortcut


def cpu(function, *args, runs=1, **keywords):
    """The median CPU time of some runs, and the value."""
    times = []
    for _ in range(runs):
        start = process_time()
        value = function(*args, **keywords)
        times.append(process_time() - start)
    return median(times), value


def solves():
    names = "Network", "Roads", "Ours, ms", "1.1.0, ms", "Speed-up", "pytraf, ms", "Speed-up"
    header(*names, "Totals differ by")
    gains = []
    for name in CITIES:
        network, new, old = load(name), beside.ours(name), beside.released(name)
        theirs, flows = least_seconds(peers.Pytraf(network).flows)
        gains.append(old["seconds"] / new["seconds"])
        row(
            *(name, f"{len(network.roads):,}", f"{1e3 * new['seconds']:.1f}"),
            *(f"{1e3 * old['seconds']:,.0f}", f"{gains[-1]:.1f}×"),
            *(f"{1e3 * theirs:,.0f}", f"{theirs / new['seconds']:.0f}×"),
            beside.apart(new["total"], old["total"], peers.total_time(network, flows)),
        )
    note(f"The geometric mean of the speed-ups over version 1.1.0 is {geometric_mean(gains):.1f}.")


def grid():
    """Building PIQP's matrices is not counted, nor is building our Network."""
    cases = []
    for chord in CHORDS:
        for b in 0.01, 0.1, 0.3, 1, 5:
            network = bc.solve(30, 30, *chord, b=b).to_network()
            program = qp.program(30, 30, *chord, b=b)
            ours, found = cpu(nw.solve, network, runs=5)
            theirs, flows = cpu(qp.by_piqp, program, 1e-12, runs=5)
            apart = abs(program.cost(flows) / found.total_time - 1)
            assert apart < 1e-8, (chord, b, apart)
            cases.append((ours, theirs, ours / theirs, apart))
    ours, theirs, ratios, apart = zip(*cases, strict=True)
    header("Cases", "Ours, ms", "PIQP, ms", "Times PIQP's", "At worst", "Totals differ by")
    row(
        len(cases),
        *(f"{1e3 * geometric_mean(times):.1f}" for times in (ours, theirs)),
        *(f"{geometric_mean(ratios):.1f}×", f"{max(ratios):.1f}×", f"{max(apart):.0e}"),
    )


def warm():
    networks = {name: nw.examples.load(name) for name in nw.examples.NAMES}
    if peers.folder():
        networks["friedrichshain-center"] = peers.real("friedrichshain-center")
    header("Network", "Roads", "First solve, ms", "2% more trips, ms", "Busiest road slower, ms")
    for name, network in networks.items():
        first, start = cpu(nw.solve, network, runs=9)
        road = int(np.argmax(start.flows * ~network.connectors))
        slower = network.with_changed(road, b=network.roads[road].b + start.mean_time / 100)
        again = [cpu(nw.solve, x, start=start, runs=9)[0] for x in (network.scaled(1.02), slower)]
        row(name, len(network.roads), *(f"{1e3 * seconds:.1f}" for seconds in (first, *again)))


def berlin():
    new, old = beside.ours("berlin-center"), beside.released("berlin-center")
    [tap_b] = (x["total_time"] for x in peers.table("networks") if x["network"] == "berlin-center")
    header("Ours, s", "1.1.0, s", "Speed-up", "Ours, MB", "1.1.0, MB", "Differs from tap-b by")
    row(
        *(f"{run['seconds']:.1f}" for run in (new, old)),
        f"{old['seconds'] / new['seconds']:.1f}×",
        *(f"{run['megabytes']:.0f}" for run in (new, old)),
        beside.apart(new["total"], float(tap_b)),
    )


TABLES = {table.__name__: table for table in (berlin, solves, grid, warm)}


def main(names=tuple(TABLES)):
    for name in names:
        if name in ("grid", "warm") or beside.has_inputs():
            block(name)
            TABLES[name]()


if __name__ == "__main__":
    if not sys.argv[1:] or set(sys.argv[1:]) - set(TABLES):
        sys.exit(f"Name any of: {', '.join(TABLES)}.")
    main(sys.argv[1:])
