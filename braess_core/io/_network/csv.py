"""CSV: a table of roads, of trips, of places or of the backdrop in each file.

    # Braess Grid network format 2
    # time_unit: minutes
    from,to,a,b,road_id,reverse_id,shape,no_turn_to
    s,t,1,0,w7,w8,"LINESTRING (0 0, 1 2, 4 0)","[""w8""]"
    t,s,1,0,w8,w7,"LINESTRING (4 0, 1 2, 0 0)",

The other headers are from,to,trips and id,x,y,zone and kind,name,shape.
"""

import csv
import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, replace
from operator import attrgetter
from typing import Any

from braess_core._base.errors import InputError, some
from braess_core.io._text.lines import Source, read_each, tidy
from braess_core.io._text.table import Numbers, Table, table_csv, unguarded
from braess_core.network import MapFeature, Network
from braess_core.network._model.checks import Shape
from braess_core.network._model.place import WEIGHTS

from . import gmns
from .columns import BACKDROP, OWN_ROADS, TURNS
from .header import LAYOUTS, explain, find
from .link_dialects import read_links
from .part import Part
from .records import (
    LABELS,
    SETTINGS,
    Record,
    bpr_alpha,
    needs_ids,
    own_settings,
    read_setting,
    version_of,
)
from .rows import from_json, read_places, read_trips
from .square import as_square, read_square
from .wkt import from_wkt, wkt

__all__ = ["LAYOUTS", "explain", "wkt"]

_VERSION = re.compile(r"# Braess Grid network format ([0-9]{1,9})")
_SETTING = re.compile(rf"#\s*({'|'.join(SETTINGS + LABELS)})\s*[:=]\s*(.*)", re.DOTALL)
_ESTIMATE = "# estimate: "


def read(source: Source, part: Part, separators: str) -> bool:
    """Read the file if it has a table that we know, under one of these separators."""
    if (layout := find(source, part.options.columns, separators, as_square)) is None:
        return False
    part.format = f"{layout.dialect} CSV".strip()
    _read_above(layout.table, part)
    table = replace(layout.table, decimal=part.options.decimal)
    layout = replace(layout, table=table)
    part.said |= layout.said.keys()
    match layout.holds:
        case "roads":
            read_links(layout, part)
        case "trips":
            read_trips(layout, part)
        case "places":
            read_places(layout, part)
        case "square":
            read_square(layout, part)
        case "backdrop":
            _read_backdrop(table, part)
        case "config":
            gmns.read_config(table, part)
        case "geometry":
            gmns.read_geometry(table, part)
        case _:
            part.notes.append(f"It was not read: {layout.unread}")
    part.notes += table.notes
    return True


def _read_above(table: Table, part: Part) -> None:
    skipped = []

    def read_line(number: int, cells: list[str]) -> None:
        line = table.separator.join(cells)
        if setting := _SETTING.fullmatch(line):
            name, text = setting.groups()
            value = Numbers(table, ())(name, text) if name.endswith("weight") else text
            part.settings[name] = read_setting(name, value)
        elif part.is_ours and line.startswith(_ESTIMATE):
            record = from_json("estimate", line.removeprefix(_ESTIMATE))
            part.settings["estimate"] = read_setting("estimate", record)
        elif not line.lower().startswith(("#", "sep=")):
            skipped.append(str(number))

    for _, cells in table.above():
        if version := _VERSION.fullmatch(table.separator.join(cells)):
            part.check_version(int(version[1]))
    read_each(part.file, table.above(), read_line)
    if skipped:
        lines = f"Line {skipped[0]} was" if len(skipped) == 1 else f"Lines {some(skipped)} were"
        part.notes.append(f"{lines} skipped, above the header.")


def _read_backdrop(table: Table, part: Part) -> None:
    features = part.settings["backdrop"] = []

    def read_row(_: int, cells: list[Any]) -> None:
        table.check_width(cells)
        kind, name, shape = cells
        features.append(MapFeature(kind, from_wkt(shape), unguarded(name)))

    read_each(part.file, table.rows(), read_row)


def road_columns(network: Network, with_ids: bool) -> dict[str, list[Any]]:
    """With BPR columns if they give every road exactly, and only the columns in use."""
    roads = network.roads
    _check_ids("places", [place.id for place in network.places])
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
    if with_ids:
        _check_ids("roads", roads.column("id"))
        columns |= own_columns(network)
    return columns


def roads_csv(network: Network) -> str:
    columns = road_columns(network, needs_ids(network))
    if "shape" in columns:
        columns["shape"] = list(map(wkt_cell, columns["shape"]))
    plain, own = Network(), own_settings(network)
    above = {x: getattr(network, x) for x in SETTINGS if getattr(network, x) != getattr(plain, x)}
    above |= {name: own[name] for name in LABELS if name in own}
    return _table(network, above, columns, zip(*columns.values(), strict=True))


def own_columns(network: Network) -> Record:
    onward: dict[str, list[str]] = {}
    for road, other in network.banned_turns:
        onward.setdefault(road, []).append(tidy(other))  # as that road's own cell will be read
    columns = {name: network.roads.column(field).tolist() for name, field in OWN_ROADS.items()}
    columns[TURNS] = [json.dumps(onward[x]) if x in onward else "" for x in columns["road_id"]]
    # An empty reverse_id says that a road has no other direction, so that column always stays.
    return {name: cells for name, cells in columns.items() if any(cells) or name == "reverse_id"}


def trips_csv(network: Network) -> str:
    above = {"estimate": json.dumps(asdict(network.estimate))} if network.estimate else {}
    rows = zip(network.trips, network.demand.tolist(), strict=True)
    return _table(network, above, ["from", "to", "trips"], ((*pair, n) for pair, n in rows))


def places_csv(network: Network) -> str:
    weights = [name for name in WEIGHTS if any(map(attrgetter(name), network.places))]
    header = ["id", "x", "y", "zone", *weights]
    above = {name: value for name, value in own_settings(network).items() if name == "crs"}
    return _table(network, above, header, map(attrgetter(*header), network.places))


def backdrop_csv(network: Network) -> str:
    return _table(
        network, {}, BACKDROP, ((x.kind, x.name, wkt_cell(x.shape)) for x in network.backdrop)
    )


def csv_files(network: Network) -> dict[str, str]:
    """The text of each file, by the end of its name."""
    writers = {"roads.csv": roads_csv, "trips.csv": trips_csv, "places.csv": places_csv}
    writers |= {"backdrop.csv": backdrop_csv} if network.backdrop else {}
    return {name: write(network) for name, write in writers.items()}


def _table(
    network: Network, above: Record, header: Iterable[str], rows: Iterable[Iterable[object]]
) -> str:
    above = above | ({"credit": network.credit} if network.credit else {})
    comments = "".join(_comment(_fitting(f"# {name}: {value}")) for name, value in above.items())
    return (
        f"# Braess Grid network format {version_of(network)}\n{comments}{table_csv(header, rows)}"
    )


def wkt_cell(shape: Shape) -> str:
    return _fitting(wkt(shape))


def _fitting(cell: str) -> str:
    if len(cell) > csv.field_size_limit():
        raise InputError("network", f"“{cell[:40]}…” is too long for a cell of CSV. Write JSON.")
    return cell


def _comment(text: str) -> str:
    """As one cell, so that nothing in it can start a formula."""
    if any(mark in text for mark in ',;"\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text + "\n"


def _check_ids(field: str, ids: Iterable[str]) -> None:
    for seen, count in Counter(map(tidy, ids)).items():
        if count > 1 or not seen:
            problem = f"In CSV, the ids that look like {seen!r} could not be told apart."
            raise InputError(field, f"{problem} Rename them, or write JSON.")
