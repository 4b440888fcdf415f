"""Times the network model, by its public names alone, so that version 1.1.0 can run it too.

Its arguments are a number of roads and a folder for files. It prints CPU seconds as JSON.
"""

import gc
import json
import pickle
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from time import process_time

import braess_core as bc
from braess_core import network as nw


def lattice(count):
    """Two-way named streets, with positions."""
    side = round((count / 4) ** 0.5) + 1
    cells = range(side * side)
    steps = [(i, i + 1) for i in cells if (i + 1) % side] + [(i, i + side) for i in cells[:-side]]
    roads = [
        nw.Road.bpr(*ends, 1 + i % 7 / 4, 900, name=f"Street {i // side}", length=0.25)
        for i, j in steps
        for ends in ((i, j), (j, i))
    ]
    places = [nw.Place(i, *divmod(i, side)) for i in cells]
    return nw.Network(roads[:count], {(0, side + 1): 100}, places)


def least_seconds(work, runs):
    times = []
    for _ in range(runs):
        gc.collect()
        began = process_time()
        work()
        times.append(process_time() - began)
    return min(times)


def main(count, folder):
    warnings.simplefilter("ignore")
    network, seconds = lattice(int(count)), {}
    for ending in ("json", "csv", "tntp"):
        stem = f"{count}{ending}"
        if not (paths := list(Path(folder).glob(f"{stem}*"))):
            paths = bc.write_network(network, Path(folder, f"{stem}.{ending}"))
        seconds[f"Read {ending.upper()}"] = least_seconds(lambda x=paths: bc.read_network(*x), 2)
    edits = {
        "Change a road": lambda: network.with_changed(7, b=3),
        "Add a road": lambda: network.with_roads(nw.Road(0, 9, b=1)),
        "Remove a road": lambda: network.without_roads(7),
        "Pickle and unpickle": lambda: pickle.loads(pickle.dumps(network)),
    }
    seconds |= {name: least_seconds(edit, 3) for name, edit in edits.items()}
    seconds["Replace every `Road`"] = least_seconds(
        lambda: network.replace(roads=[replace(road, b=2) for road in network.roads]), 2
    )
    print(json.dumps(seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
