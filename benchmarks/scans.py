"""Full and quick scans beside version 1.1.0 and pytraf, and on two cores."""

import numpy as np
from distributed import LocalCluster

from braess_core import network as nw
from tests.support import networks as peers

from .beside import has_inputs, ours, released
from .network_work import load
from .networks import cpu
from .report import block, header, note, row, timed

CITY, LIGHT = "campo-grande-model", 0.4


def solved_roads(rows):
    return [road for road, verdict, *_ in rows if verdict not in ("unused", "essential")]


def sample(roads, count):
    return np.random.default_rng(0).choice(roads, count, replace=False).tolist()


def compare(rows, exact):
    """Each row is (road, verdict, change, error). Returns the most of its error that one uses."""
    found, most = {road: rest for road, *rest in rows}, 0.0
    for road, verdict, change, error in exact:
        assert found[road][0] == verdict, (road, verdict, found[road])
        if error:
            most = max(most, abs(found[road][1] - change) / (found[road][2] + error))
    assert most < 1, most
    return most


def by_pytraf(name, scan):
    """The seconds for the whole scan, from a sample. pytraf is spared what it could not know."""
    network, roads = load(name), solved_roads(scan["rows"])
    peer, times = peers.Pytraf(network), []
    for road in sample(roads, 20):
        seconds, flows = cpu(peer.flows, road)
        times.append(seconds)
        change = peers.total_time(network, flows) - scan["total"]
        assert peer.gap > 1e-12 or abs(change - scan["rows"][road][2]) < 1e-8 * scan["total"]
    return np.mean(times) * len(roads)


def whole():
    names = "Network", "Full, s", "Quick, s", "1.1.0, s", "Speed-up, full", "Quick", "pytraf, s"
    header(*names, "Most of an error used")
    for name in ("Anaheim", "krems-model"):
        full, quick = ours(name, scan={}), ours(name, scan={"quick": True})
        old = released(name, scan={})
        used = max(compare(scan["rows"], old["rows"]) for scan in (full, quick))
        row(
            name,
            *(f"{scan['seconds']:.2f}" for scan in (full, quick, old)),
            *(f"{old['seconds'] / scan['seconds']:.0f}×" for scan in (full, quick)),
            *(f"{by_pytraf(name, full):.0f}", f"{used:.0%}"),
        )

    quick = ours(CITY, scale=LIGHT, scan={"quick": True})
    used = [road for road, verdict, *_ in quick["rows"] if verdict != "unused"]
    old = released(CITY, scale=LIGHT, scan={"roads": sample(used, 60)})
    compare(quick["rows"], old["rows"])
    first = released(CITY, scale=LIGHT, scan={"roads": []})["seconds"]
    theirs = first + (old["seconds"] - first) * len(used) / 60
    note(
        f"A quick scan of Campo Grande at {LIGHT} of its trips, with {len(used):,} roads in use, "
        f"takes {quick['seconds']:.0f} s. From 60 of its closures, version 1.1.0 would take "
        f"{theirs:,.0f} s, which is {theirs / quick['seconds']:.0f} times as long."
    )


def cores():
    """By the clock on the wall, so the machine must be idle."""
    network = load(CITY).scaled(LIGHT)
    base = nw.solve(network)
    roads = sample(np.flatnonzero(base.flows), 1500)

    def scan(**where):
        return timed(nw.scan, network, roads, quick=True, start=base, **where)

    runs = {"One process": scan(workers=1), "Two processes": scan(workers=2)}
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **settings) as cluster:
        runs["Two Dask workers"] = scan(scheduler=cluster.scheduler_address)
    header("1,500 of those closures on", "Seconds", "Speed-up")
    alone, expected = runs["One process"]
    for title, (seconds, found) in runs.items():
        assert found.rows == expected.rows, title
        row(title, f"{seconds:.1f}", f"{alone / seconds:.1f}×")


def main():
    if has_inputs():
        for table in (whole, cores):
            block(table.__name__)
            table()
