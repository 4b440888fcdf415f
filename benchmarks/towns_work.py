"""One job of `towns`, in a process of its own: its least CPU time, and the memory that it adds."""

import json
import re
import sys
import warnings
from pathlib import Path
from time import process_time

import osmium

import braess_core as bc
from braess_core import network as nw


def megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def job(kind, path, box=None):
    if kind == "osmium":
        return lambda: sum(1 for _ in osmium.FileProcessor(path))
    if kind == "osmnx":
        import osmnx

        return lambda: osmnx.graph_from_xml(path, retain_all=True)
    if kind == "read":
        return lambda: bc.read_network(path, box=box and list(map(float, box.split(","))))
    streets = bc.read_network(path)
    return lambda: nw.estimate_trips(streets)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    nw.examples.wendleford()  # so that no library is first loaded inside a measurement
    work, times = job(*sys.argv[1:]), []
    Path("/proc/self/clear_refs").write_text("5")  # the peak starts again from here
    before = megabytes("VmRSS")
    while len(times) < 2 or sum(times) < 5:
        start = process_time()
        roads = len(getattr(work(), "roads", ()))
        times.append(process_time() - start)
        if len(times) == 1:
            added = megabytes("VmHWM") - before
    print(json.dumps({"seconds": min(times), "megabytes": added, "roads": roads}))
