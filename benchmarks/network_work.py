"""Times a solve or a scan by public names alone, so that version 1.1.0 can run it too.

Its argument is JSON: the keywords of `work`. It prints JSON. Times are CPU seconds on one thread.
"""

import json
import os
import runpy
import sys
import warnings
import zipfile
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
from threadpoolctl import threadpool_limits

import braess_core as bc
from braess_core import network as nw


def equal_grid(side, pairs):
    """Two-way roads that are all alike, so that cheapest routes tie everywhere."""
    network = bc.solve(side, side, None, None, b=0.3).to_network()
    network = network.with_roads(*(nw.Road(r.end, r.start, r.a, r.b) for r in network.roads))
    ends = np.random.default_rng(0).choice([place.id for place in network.places], (pairs, 2))
    return network.with_trips(dict.fromkeys(map(tuple, ends.tolist()), 1))


@cache
def load(name):
    """Such as "Anaheim", "krems-model", "lattice 18 50" or "grid 30 25"."""
    kind, *sizes = name.split()
    if kind == "grid":
        return equal_grid(*map(int, sizes))
    if kind == "lattice":
        lattice = runpy.run_path(str(Path(os.environ["BRAESS_TOWNS"], "lattice.py")))
        return lattice["town"](*map(int, sizes))
    with TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        if kind.endswith("-model"):
            with zipfile.ZipFile(Path(os.environ["BRAESS_TOWNS"], f"{kind}.csv.zip")) as files:
                files.extractall(scratch)
            return bc.read_network(*sorted(Path(scratch).iterdir()))
        folder = Path(os.environ["BRAESS_NETWORKS"])
        network = bc.read_network(*(folder / f"{kind}_{part}.tntp" for part in ("net", "trips")))
        return network.replace(toll_weight=0, length_weight=0)


def least_seconds(function):
    """The quickest of up to nine runs that start within five seconds, and the value."""
    times = []
    while sum(times) < 5 and len(times) < 9:
        began = process_time()
        value = function()
        times.append(process_time() - began)
    return min(times), value


def peak_megabytes():
    """Of this process alone, where Linux tells it."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(x.split()[1]) / 1024 for x in lines if x.startswith("VmHWM")), float("nan"))


def work(name, scale=1, scan=None, limit=None):
    """A solve, which gives up after `limit` CPU seconds, or a scan with the keywords `scan`."""
    threadpool_limits(1)
    nw.solve(nw.examples.load("river_town"))  # loading the solver is not counted
    network = load(name).scaled(scale)
    if scan is not None:
        seconds, found = least_seconds(lambda: nw.scan(network, workers=1, **scan))
        rows = [(row.road, row.verdict, row.change, row.error) for row in found]
        return {"seconds": seconds, "total": found.equilibrium.total_time, "rows": rows}
    end = process_time() + (limit or np.inf)
    try:
        seconds, found = least_seconds(lambda: nw.solve(network, stop=lambda: process_time() > end))
    except nw.StoppedError:
        return {"seconds": limit, "total": None}
    return {"seconds": seconds, "total": found.total_time, "megabytes": peak_megabytes()}


if __name__ == "__main__":
    print(json.dumps(work(**json.loads(sys.argv[1]))))
