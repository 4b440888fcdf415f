"""GeoJSON (RFC 7946): roads as lines, with their fields or their results as properties.

{"type": "FeatureCollection", "credit": "© OpenStreetMap contributors", "features": [
  {"type": "Feature", "properties": {"from": "s", "to": "t", "a": 1.0, "b": 0.0},
   "geometry": {"type": "LineString", "coordinates": [[7.42, 43.73], [7.43, 43.74]]}}
]}

A whole network also has the member "network": its JSON, less the roads.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import pairwise
from numbers import Integral
from typing import Any

from braess_core._base.errors import refuse
from braess_core.io._text import json_text
from braess_core.network import Network, Road
from braess_core.network._model.checks import Shape
from braess_core.network._results.equilibrium import check_network

from .csv import road_columns
from .json import FORMAT, network_record
from .projection import in_degrees
from .records import Record

VERSION = 1
_ESTIMATED = "The trips are estimated, not observed."
# Without this, a GIS program takes any coordinates for longitude and latitude.
_PLANE = 'LOCAL_CS["Plain sheet",UNIT["unknown",1]]'
_ENDS = {"start": "from", "end": "to"}


def to_geojson(
    network: Network,
    records: Iterable[object] | Mapping[str, Iterable[object]] | None = None,
    notes: Sequence[str] = (),
) -> str:
    """A network, or any results by road, as GeoJSON for a GIS program or a web map.

    Args:
        network: it gives the lines, the credit and the mark of estimated trips. Projected
            positions become longitude and latitude.
        records: flat records, as dicts or dataclasses, such as a scan. Each becomes a feature.
            Its line is that of its `road`, an index or a `Road`; or those of its `roads`; or else
            straight between its `start` and `end`. In the file, roads are counted from 1.
            A dict of columns, with a value for each road, also serves. With None, the network
            itself is written, which `read_network` reads back.
        notes: sentences to keep with the file.

    Examples:
        >>> import json
        >>> from braess_core import network as nw
        >>> net = nw.examples.braess()
        >>> text = to_geojson(net, {"effect": nw.marginal_effects(net).round(2)})
        >>> json.loads(text)["features"][4]["properties"]
        {'road': 5, 'from': 'a', 'to': 'b', 'effect': -4.15}
    """
    check_network(network)
    mapped = in_degrees(network)
    drawn = mapped or network
    head: Record = {"type": "FeatureCollection", "format": f"{FORMAT}-geojson"}
    head |= {"format_version": VERSION, **_labels(network), "notes": notes}
    if mapped is None:
        name = network.crs if network.crs and network.crs.startswith("EPSG:") else _PLANE
        head["crs"] = {"type": "name", "properties": {"name": name}}
    tail: Record = {}
    if records is None:
        columns = road_columns(network, with_ids=True)
        records = {x: columns[x] for x in columns if x not in ("shape", "no_turn_to")}
        tail["network"] = network_record(drawn, explicit=True)
        del tail["network"]["roads"]
    rows = _by_road(network, records) if isinstance(records, Mapping) else map(_flat, records)
    features = _features(drawn, list(rows), cut=mapped is not None)
    lines = b",\n".join(map(json_text.dumps, features))
    ending = b"," + json_text.dumps(tail)[1:] if tail else b"}"
    return (
        json_text.dumps(head)[:-1] + b',"features":[\n' + lines + b"\n]" + ending
    ).decode() + "\n"


def _labels(network: Network) -> Record:
    """GDAL shows the name and the description as the layer's."""
    said = [network.credit, _ESTIMATED if network.estimate else ""]
    labels: Record = {"name": network.name, "description": " ".join(filter(None, said))}
    labels |= {x: getattr(network, x) for x in ("time_unit", "length_unit")} | _marks(network)
    labels["assumptions"] = network.estimate and network.estimate.assumptions
    return {name: value for name, value in labels.items() if value}


def _marks(network: Network) -> Record:
    """Each feature repeats these, since a layer saved in another format keeps only its fields."""
    marks = {"credit": network.credit, "estimated_trips": network.estimate is not None}
    return {name: value for name, value in marks.items() if value}


def _by_road(network: Network, given: Mapping[str, Any]) -> list[Record]:
    count, columns = len(network.roads), {}
    for name, values in given.items():
        columns[name] = list(values) if isinstance(values, Iterable) else []
        if len(columns[name]) != count:
            raise refuse(str(name), f"a value for each of the {count:,} roads", values)
    return [{"road": i} | {name: x[i] for name, x in columns.items()} for i in range(count)]


def _flat(record: object) -> Record:
    if is_dataclass(record):
        record = {x.name: getattr(record, x.name) for x in fields(record) if x.name[0] != "_"}
    if not isinstance(record, Mapping):
        raise refuse("each of records", "a dict or a dataclass", record)
    return {str(_ENDS.get(name, name)): value for name, value in record.items()}


def _features(network: Network, rows: list[Record], cut: bool) -> list[Record]:
    positions = {p.id: (p.x, p.y) for p in network.places if p.x is not None and p.y is not None}
    marks, drawings, properties = _marks(network), [], []
    for row in rows:
        roads, said = _subject(network, row)
        ends = [(x.start, x.end, x.shape) for x in roads] or [(row["from"], row["to"], ())]
        lines = [
            shape or (positions[start], positions[end])
            for start, end, shape in ends
            if shape or (start in positions and end in positions)
        ]
        drawings.append([piece for x in lines for piece in _cut(x)] if cut else lines)
        others = {x: row[x] for x in row if x not in ("road", "roads", "shape")}
        properties.append(said | others | marks)
    # A layer has one type of geometry, so one feature with several lines decides for all.
    several = any(len(lines) > 1 for lines in drawings)
    kind = "MultiLineString" if several else "LineString"
    geometries = (
        {"type": kind, "coordinates": lines if several else lines[0]} if lines else None
        for lines in drawings
    )
    return [
        {"type": "Feature", "properties": said, "geometry": geometry}
        for said, geometry in zip(properties, geometries, strict=True)
    ]


def _subject(network: Network, row: Record) -> tuple[list[Road], Record]:
    """The roads that a record is about, and the properties that say which they are."""
    count = len(network.roads)

    def road(value: object) -> Road:
        if isinstance(value, Road):
            return value
        if not isinstance(value, Integral) or not 0 <= int(value) < count:
            raise refuse("road", f"a Road, or an index from 0 to {count - 1}", value)
        return network.roads[int(value)]

    if row.get("roads"):
        roads = [road(x) for x in row["roads"]]
        numbers = [str(x + 1) for x in row["roads"] if not isinstance(x, Road)]
        return roads, {"roads": " ".join(numbers)} if numbers else {}
    if row.get("road") is not None:
        one = road(row["road"])
        number = {} if isinstance(row["road"], Road) else {"road": row["road"] + 1}
        return [one], number | {"from": one.start, "to": one.end}
    if not {"from", "to"} <= row.keys():
        raise refuse("each of records", "a record with road, roads, or start and end", row)
    return [], {}


def _cut(line: Shape) -> list[Shape]:
    """RFC 7946 cuts a line at longitude 180, or a map would draw it round the world."""
    pieces = [[line[0]]]
    for (x0, y0), (x1, y1) in pairwise(line):
        if 180 < abs(x1 - x0) < 360:
            edge = math.copysign(180, x0)
            y = y0 + (y1 - y0) * (edge - x0) / (x1 + 2 * edge - x0)
            pieces[-1].append((edge, y))
            pieces.append([(-edge, y)])
        pieces[-1].append((x1, y1))
    return [tuple(piece) for piece in pieces]
