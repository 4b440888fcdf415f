"""The network solver against pytraf and PIQP, in CPU time on one thread, with the answers compared.

`python -m benchmarks.networks NAME...` prints some of the tables, and leaves the docs alone.
"""

import subprocess
import sys
from statistics import geometric_mean, median
from time import process_time

import numpy as np

import braess_core as bc
from braess_core import network as nw
from tests.support import networks as peers, qp
from tests.support.cases import ROOT

from .report import block, header, leave_out, row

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
    header("Network", "Roads", "Ours, s", "pytraf, s", "Speed-up", "Totals differ by")
    for name in CITIES:
        network = peers.real(name)
        runs = 5 if len(network.roads) < 1000 else 1
        ours, found = cpu(nw.solve, network, runs=runs)
        theirs, flows = cpu(peers.Pytraf(network).flows, runs=runs)
        apart = abs(peers.total_time(network, flows) / found.total_time - 1)
        assert apart < 1e-9, (name, apart)
        times = f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.1f}×"
        row(name, f"{len(network.roads):,}", *times, f"{apart:.0e}")


def scan(every=1):
    """pytraf is spared the unused and essential roads, though it could not know them."""
    network = peers.real("Anaheim")
    ours, found = cpu(nw.scan, network, range(0, len(network.roads), every), workers=1)
    peer, total = peers.Pytraf(network), found.equilibrium.total_time
    theirs, short, apart = cpu(peer.flows)[0], 0, 0.0
    for closure in found:
        if closure.verdict not in ("unused", "essential"):
            seconds, flows = cpu(peer.flows, closure.road)
            theirs, short = theirs + seconds, short + (peer.gap > 1e-12)
            if peer.gap <= 1e-12:
                change = peers.total_time(network, flows) - total
                apart = max(apart, abs(change - closure.change) / total)
    assert apart < 1e-8 and not found.counts["unsure"], (apart, found.counts)
    header(
        "Roads", "Ours, s", "pytraf, s", "Speed-up", "Changes differ by", "pytraf short of 1e-12"
    )
    row(len(found), f"{ours:.1f}", f"{theirs:.0f}", f"{theirs / ours:.0f}×", f"{apart:.0e}", short)


def scan_sample():
    scan(every=10)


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
    """In a process of its own, whose peak memory includes Python, the libraries and the reading."""
    files = [str(peers.folder() / f"berlin-center_{part}.tntp") for part in ("net", "trips")]
    code = f"""
import resource, time, braess_core as bc
from braess_core import network as nw
network = bc.read_network(*{files})
start = time.process_time()
total = nw.solve(network).total_time
print(total, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"""
    # A child starts with its parent's peak, so a small process stands between this one and it.
    relay = "import subprocess, sys; sys.exit(subprocess.call([sys.executable, '-c', sys.argv[1]]))"
    output = subprocess.check_output([sys.executable, "-c", relay, code], cwd=ROOT, text=True)
    total, seconds, peak = map(float, output.split())
    expected = next(x for x in peers.table("networks") if x["network"] == "berlin-center")
    apart = abs(total / float(expected["total_time"]) - 1)
    assert apart < 1e-9, apart
    header("Network", "Ours, s", "Peak memory, MB", "Differs from tap-b by")
    megabytes = peak / (1 << (20 if sys.platform == "darwin" else 10))
    row("berlin-center", f"{seconds:.1f}", f"{megabytes:.0f}", f"{apart:.0e}")


TABLES = {table.__name__: table for table in (berlin, solves, grid, warm, scan, scan_sample)}


def main(names=("berlin", "solves", "grid", "warm", "scan")):
    for name in names:
        if name in ("grid", "warm") or peers.folder():
            block(name)
            TABLES[name]()
        else:
            leave_out(f"Skipped {name}: {peers.NO_FOLDER}.")


if __name__ == "__main__":
    if not sys.argv[1:] or set(sys.argv[1:]) - set(TABLES):
        sys.exit(f"Name any of: {', '.join(TABLES)}.")
    main(sys.argv[1:])
