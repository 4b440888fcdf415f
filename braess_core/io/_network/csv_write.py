"""Writing a network as three tables: roads, trips and places."""

from collections import Counter
from typing import Any

from braess_core._base.errors import InputError
from braess_core.io._text.lines import tidy
from braess_core.io._text.table import table_csv
from braess_core.network import Network

from .part import SETTINGS, VERSION, bpr_alpha

_FIRST_LINE = f"# Braess Grid network format {VERSION}\n"


def roads_csv(network: Network) -> str:
    """With BPR columns if they give every road exactly, and only the columns in use."""
    _check_ids(network)
    roads = network.roads
    columns: dict[str, list[Any]] = {"from": [r.start for r in roads], "to": [r.end for r in roads]}
    alphas = [road.capacity and bpr_alpha(road) for road in roads]
    if roads and None not in alphas:
        columns["free_flow_time"] = [road.b for road in roads]
        columns["capacity"] = [road.capacity for road in roads]
        columns |= {"alpha": alphas, "beta": [road.power for road in roads]}
    else:
        columns |= {"a": [road.a for road in roads], "b": [road.b for road in roads]}
        if any(road.power != 1 for road in roads):
            columns["power"] = [road.power for road in roads]
    for name in ("capacity", "name", "toll", "length", "closed"):
        if any(values := [getattr(road, name) for road in roads]):
            columns[name] = values
    plain = Network()
    changed = (name for name in SETTINGS if getattr(network, name) != getattr(plain, name))
    above = "".join(_comment(f"# {name}: {getattr(network, name)}") for name in changed)
    return _FIRST_LINE + above + table_csv(columns, zip(*columns.values(), strict=True))


def trips_csv(network: Network) -> str:
    rows = zip(network.trips, network.demand.tolist(), strict=True)
    return _FIRST_LINE + table_csv(["from", "to", "trips"], ((*pair, n) for pair, n in rows))


def places_csv(network: Network) -> str:
    rows = ((place.id, place.x, place.y, place.zone) for place in network.places)
    return _FIRST_LINE + table_csv(["id", "x", "y", "zone"], rows)


def _comment(text: str) -> str:
    """As one cell, so that nothing in it can start a formula."""
    if any(mark in text for mark in ',;"\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text + "\n"


def _check_ids(network: Network) -> None:
    for seen, count in Counter(tidy(place.id) for place in network.places).items():
        if count > 1 or not seen:
            problem = f"In CSV, the ids that look like {seen!r} could not be told apart."
            raise InputError("places", f"{problem} Rename them, or write JSON.")
