"""What a town of 50,000 roads costs a server: bytes sent for each kind of edit, and memory."""

import gzip
import http.client
import json
from dataclasses import replace

import numpy as np
import psutil

from braess_core import network as nw
from braess_core.io._network.json import network_record
from tests.support.network_page import form
from tests.support.servers import GUNICORN, serving

from .growth import peak_megabytes
from .report import header, note, row, timed

SIDE, ZONES, LOAD = 113, 100, 0.05
BENDS = 6  # points in a road's shape, about as in OpenStreetMap


def town():
    """A lattice with names and shapes, so that its JSON is as large as a real town's."""
    plain = nw.generators.lattice(SIDE, ZONES, LOAD)
    at = {place.id: (place.x, place.y) for place in plain.places}

    def drawn(index, road):
        shape = (np.linspace(at[road.start], at[road.end], BENDS) + 1 / 7).round(7).tolist()
        return replace(road, shape=shape, name=f"Street {index // 40}", road_class="residential")

    roads = [drawn(*each) for each in enumerate(plain.roads)]
    return network_record(plain.replace(roads=roads), explicit=True)


def edits(record):
    roads, trip = record["roads"], record["trips"][0]
    middle = len(roads) // 2
    new = {
        "id": "new",
        "from": roads[middle]["from"],
        "to": roads[middle + 9]["to"],
        "a": 0,
        "b": 2,
    }
    return {
        "Close a road": {"roads": [[middle, 1, [roads[middle] | {"closed": True}]]]},
        "Add a road": {"roads": [[len(roads), 0, [new]]]},
        "Delete a road": {"roads": [[middle, 1, []]]},
        "Change a pair's trips": {"trips": [[0, 1, [[*trip[:2], 2 * trip[2]]]]]},
    }


def main():
    record = town()
    text = json.dumps(record, separators=(",", ":")).encode()
    with serving(GUNICORN, BRAESS_WORKERS="1") as server:
        [process] = psutil.Process(server.process.pid).children()

        def ask(name, task, source, files=()):
            kind, body = form({"network": source}, files)
            connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=300)
            connection.request("POST", f"/_live/network/{task}", body, {"Content-Type": kind})
            seconds, data = timed(lambda: connection.getresponse().read())
            reply = json.loads(data)
            assert "data" in reply, reply
            worker = max(peak_megabytes(child.pid) for child in process.children())
            peaks = f"{peak_megabytes(process.pid):.0f}", f"{worker:.0f}"
            row(name, f"{len(body) / 1000:,.1f}", f"{seconds:.1f}", *peaks)
            return reply["ids"][0]

        header("Request", "Sent, kB", "Seconds", "Process's peak, MB", "Helper's peak, MB")
        name = ask("The first", "frame", {"part": 0}, [("network", gzip.compress(text, 6))])
        for title, splice in edits(record).items():
            ask(title, "frame", {"id": name, "edit": {"splice": splice}})
    counts = f"{len(record['roads']):,} roads and {len(record['trips']):,} pairs"
    note(f"The town has {counts}, and its JSON is {len(text) / 1e6:.0f} MB.")
