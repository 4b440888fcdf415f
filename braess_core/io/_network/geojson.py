"""GeoJSON (RFC 7946): roads as lines, with their fields or their results as properties.

{"type": "FeatureCollection", "credit": "© OpenStreetMap contributors", "features": [
  {"type": "Feature", "properties": {"from": "s", "to": "t", "a": 1.0, "b": 0.0},
   "geometry": {"type": "LineString", "coordinates": [[7.42, 43.73], [7.43, 43.74]]}}
]}

Points are places, with an id and perhaps a zone among their properties.
A whole network of ours also has the member "network": its JSON, less the roads.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np

from braess_core._base.errors import InputError, refuse, some
from braess_core.io._text import json_text
from braess_core.io._text.lines import fault, read_each
from braess_core.io._text.numbers import flag
from braess_core.io._text.sheet import as_cell
from braess_core.io._text.table import heading
from braess_core.network import Network, Place, Road
from braess_core.network._model.checks import Shape, check_shape
from braess_core.network._model.geography import WGS84, could_be_degrees
from braess_core.network._results.equilibrium import check_network

from .columns import PLACE_NAMES, ROAD_NAMES
from .csv import road_columns
from .dialects import LINKS
from .edges import read_edges
from .ends import Point, join_ends, place_ends
from .header import for_file, role_of
from .join import NoRoadsError
from .json import FORMAT, network_record, read_id, read_record
from .part import Part
from .projection import in_degrees
from .records import Record, read_setting
from .units import METRES
from .wkt import wkt

_FORMAT = f"{FORMAT}-geojson"
VERSION = 1
_ESTIMATED = "The trips are estimated, not observed."
# Without this, a GIS program takes any coordinates for longitude and latitude.
_PLANE = 'LOCAL_CS["Plain sheet",UNIT["unknown",1]]'
_ENDS = {"start": "from", "end": "to"}


def is_collection(record: object) -> bool:
    return (
        isinstance(record, dict)
        and record.get("type") == "FeatureCollection"
        and isinstance(record.get("features"), list)
    )


def read(record: Any, part: Part) -> None:
    """Read the points. The lines wait for `read_lines`, since any file's points may name ends."""
    part.format = "GeoJSON"
    if record.get("format") == _FORMAT:
        if not isinstance(record.get("network"), dict):
            part.notes.append("It was not read: it holds results, not a network.")
            return
        read_record(record["network"], part)
        part.format = "GeoJSON"
    else:
        _read_crs(record, part)
    points, others = [], 0
    for number, feature in enumerate(record["features"], start=1):
        match feature:
            case {"geometry": {"type": "Point", "coordinates": [_, _, *_]}}:
                points.append((number, feature))
            case {"geometry": {"type": "LineString" | "MultiLineString"}}:
                part.lines.append((number, feature))
            case {"geometry": None} if _end_names(_properties(feature), part):
                part.lines.append((number, feature))
            case _:
                others += 1
    part.check("places", len(points))
    _read_points(points, part)
    if part.is_ours and not part.lines:
        part.roads = []
    elif not points and not part.lines:
        raise fault(part.file, "it has no lines, which are roads, and no points, which are places.")
    if others:
        part.notes.append(f"Features that are not points or lines were skipped: {others:,} in all.")


def _read_crs(record: Record, part: Part) -> None:
    """RFC 7946 has only longitude and latitude. Before it, and in GDAL, a file may name another."""
    part.in_degrees = record.get("crs") is None
    match record.get("crs"):
        case {"type": "name", "properties": {"name": str(name)}}:
            if code := re.search(r"(?i)\b(EPSG|ESRI)[:/]+(?:[0-9.]+[:/])?([0-9]+)$", name):
                name = f"{code[1]}:{code[2]}"
            name = WGS84 if name.endswith("CRS84") else "" if name == _PLANE else name
            part.settings["crs"] = read_setting("crs", name)
        case {"type": "link"}:
            part.notes.append("Its crs is a link, which was not followed. Give crs= to name it.")


def _said(part: Part) -> dict[str, str]:
    """The property that the user names for each role."""
    columns = for_file(part.file, part.options.columns)
    return {role_of(key): str(name) for key, name in columns.items()}


def _properties(feature: Record) -> Record:
    return given if isinstance(given := feature.get("properties"), dict) else {}


def _read_points(points: list[tuple[int, Record]], part: Part) -> None:
    unread: set[str] = set()
    said = _said(part)

    def point(_: int, feature: Record) -> None:
        given, (x, y, *_) = _properties(feature), feature["geometry"]["coordinates"]
        keys = {PLACE_NAMES.get(heading(key), heading(key)): key for key in given}
        keys |= {role: key for role, key in said.items() if key in given}
        key = keys.get("id") or (None if "id" in feature else keys.get("osmid") or keys.get("name"))
        if key is None and "id" not in feature:
            raise InputError("id", "the point has no id, node or name. Say which with column id=.")
        zone = given[keys["zone"]] if "zone" in keys else False
        zone = flag("zone", as_cell(zone)) if not isinstance(zone, bool) else zone
        place = read_id("id", given[key] if key else feature["id"])
        part.add_place(Place(place, x, y, zone), "zone" in keys)
        unread.update(given.keys() - {key, keys.get("zone")})

    read_each(part.file, points, point, "feature")
    if unread:
        part.notes.append(f"These properties were not read: {some(sorted(unread), 20)}.")


def read_lines(parts: Sequence[Part], adding: bool) -> None:
    """Read lines as roads. Beside points, lines that cannot be the roads are only a picture."""
    named = {place: at for part in parts for place, at in part.positions.items() if at}
    for part in (x for x in parts if x.lines):
        has_roads = any(x.roads is not None or (x.lines and not x.positions) for x in parts)
        if part.positions and has_roads and not part.is_ours:
            part.notes.append("Its lines were skipped, since another file holds the roads.")
            continue
        try:
            _read_lines(part, named)
        except InputError as error:
            if not part.positions or part.roads or part.is_ours:
                raise
            if not adding:
                raise NoRoadsError(error.field, error.message) from None
            part.roads = None
            part.notes.append(f"Its lines were skipped. {error.message}")


def _read_lines(part: Part, named: Mapping[str, Point]) -> None:
    part.check("roads", len(part.lines))
    lines: list[Shape] = []
    read_each(part.file, part.lines, lambda _, x: lines.append(_line(x["geometry"])), "feature")
    records = [_properties(feature) for _, feature in part.lines]
    if keys := _end_names({name: None for record in records for name in record}, part):
        ends = [(as_cell(x.get(keys[0])), as_cell(x.get(keys[1]))) for x in records]
        if part.is_ours:
            positions = {place: at for place, at in part.positions.items() if at}
        else:
            lines, positions = place_ends(lines, ends, named, part.notes)
    else:
        if not all(lines):
            raise fault(
                part.file, "the line has no points.", f"feature {part.lines[lines.index(())][0]}"
            )
        try:
            ends, positions = join_ends(lines, named, part.notes)
        except InputError as error:
            raise fault(part.file, error.message) from None
        added = [{"from": start, "to": end} for start, end in ends]
        records = [new | record | new for new, record in zip(added, records, strict=True)]
    _measure(records, lines, part)
    for record, line, (start, end) in zip(records, lines, ends, strict=True):
        is_straight = line == (positions.get(start), positions.get(end))
        if part.is_ours and record.pop("has_shape", None):
            is_straight = False
        record["shape" if part.is_ours else "geometry"] = "" if is_straight else wkt(line)
        for name in ("road", "credit", "estimated_trips") if part.is_ours else ():
            record.pop(name, None)
    read_edges([(n, x) for (n, _), x in zip(part.lines, records, strict=True)], part, "feature")
    used = {place for road in part.roads or () for place in (road.start, road.end)}
    part.positions |= {
        x: at for x, at in positions.items() if x in used and not part.positions.get(x)
    }
    if not keys:
        part.remark = "; ".join(filter(None, ("lines were joined at their ends", part.remark)))
        if not {role for _, role in part.columns} & {"two_way", "one_way", "direction"}:
            part.notes.append(
                "Each line is one road, which runs the way that it was drawn. "
                "For a road each way, give lines the property two_way."
            )


def _measure(records: list[Record], lines: list[Shape], part: Part) -> None:
    """Lines that have only a speed to time them by get their length from the map."""
    names = {**LINKS[""].usual, **LINKS[""].spare}
    roles = {names.get(heading(x)) for x in {x for record in records for x in record}}
    roles |= _said(part).keys()
    if "speed" not in roles or roles & {"length", "free_flow_time", "a"} or not all(lines):
        return
    crs = part.options.crs or part.settings.get("crs", WGS84 if part.in_degrees else "")
    if crs.upper() != WGS84 or not could_be_degrees(np.concatenate(lines)):
        return
    from pyproj import Geod

    globe = Geod(ellps="WGS84")
    metres = METRES[unit := part.options.length_unit or "kilometres"]
    for record, line in zip(records, lines, strict=True):
        longitudes, latitudes = zip(*line, strict=True)
        record[f"length ({unit})"] = globe.line_length(longitudes, latitudes) / metres
    part.notes.append(f"It has no lengths, so its lines were measured, in {unit}.")


def _end_names(properties: Mapping[str, object], part: Part) -> tuple[str, str] | None:
    """The properties that name a line's two places, if it has both."""
    found = {ROAD_NAMES.get(heading(name)): name for name in reversed(list(properties))}
    found |= {heading(name): name for name in properties}
    found |= {role: x for role, x in _said(part).items() if x in properties}
    return (found["from"], found["to"]) if {"from", "to"} <= found.keys() else None


def _line(geometry: Record | None) -> Shape:
    """One line, from pieces that follow each other. Heights are dropped."""
    pieces = geometry and geometry.get("coordinates")
    if not geometry or not pieces:
        return ()
    line: list[Point] = []
    try:
        for piece in [pieces] if geometry["type"] == "LineString" else pieces:
            first, *rest = check_shape("coordinates", [point[:2] for point in piece])
            if not line:
                line.append(first)
            elif abs(first[0]) == 180 and line[-1] == (-first[0], first[1]):
                line.pop()  # where `_cut` cuts
            elif line[-1] != first:
                raise InputError("geometry", "its pieces are apart. Make each a line of its own.")
            line += rest
    except InputError:
        raise
    except (TypeError, LookupError, ValueError):
        raise refuse("coordinates", "a list of two or more points [x, y]", pieces) from None
    return tuple(line)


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
    head: Record = {"type": "FeatureCollection", "format": _FORMAT}
    head |= {"format_version": VERSION, **_labels(network), "notes": notes}
    if mapped is None:
        name = network.crs if network.crs and network.crs.startswith("EPSG:") else _PLANE
        head["crs"] = {"type": "name", "properties": {"name": name}}
    tail: Record = {}
    if records is None:
        columns = road_columns(network, with_ids=True)
        records = {x: columns[x] for x in columns if x not in ("shape", "no_turn_to")}
        if any(shaped := [bool(road.shape) for road in network.roads]):
            records["has_shape"] = shaped  # a straight shape would look like none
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
    labels |= {x: getattr(network, x) for x in ("time_unit", "length_unit")} | marks(network)
    labels["assumptions"] = network.estimate and network.estimate.assumptions
    return {name: value for name, value in labels.items() if value}


def marks(network: Network) -> Record:
    """Each feature repeats these, since a layer saved in another format keeps only its fields."""
    said = {"credit": network.credit, "estimated_trips": network.estimate is not None}
    return {name: value for name, value in said.items() if value}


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
    marked, drawings, properties = marks(network), [], []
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
        properties.append(said | others | marked)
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
