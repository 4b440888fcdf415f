"""A graph's nodes and edges as places and roads, whether it is in NetworkX or in a GraphML file.

An edge of a directed graph is one road, whatever its attributes say: OSMnx gives each direction of
a street an edge, and marks both oneway=False. Any value may be text, as it is after GraphML.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple

from braess_core._base.errors import InputError, refuse, some
from braess_core._base.numbers import counted
from braess_core.io._text.lines import Source
from braess_core.io._text.numbers import flag
from braess_core.network import Place, Road
from braess_core.network._model.checks import Shape, check_shape
from braess_core.network._model.place import WEIGHTS
from braess_core.network._town.streets import CREDIT

from .ends import Point, oriented
from .json import parse
from .osm_edges import Streets, each_value
from .part import LIMITS, Limits
from .records import (
    AFFINE,
    BPR,
    OWN_ROAD_FIELDS,
    OWN_SETTINGS,
    ROAD_FIELDS,
    SETTINGS,
    Record,
    make_road,
    read_setting,
)
from .wkt import from_wkt

# NetworkX overwrites an attribute called id when it reads GraphML.
RENAMED = {"id": "road_id", "reverse": "reverse_id", "street": "street_id"}
AS_JSON = ("estimate", "banned_turns", "backdrop")
_NUMBERS = {*AFFINE, *BPR, "capacity", "toll", "length"}
_DEFAULTS = {"a": 0, "b": 0, "power": 1, "alpha": 0.15, "beta": 4}


class Edge(NamedTuple):
    start: str
    end: str
    data: Mapping[Any, Any]
    directed: bool


@dataclass
class Graph:
    attributes: Record = field(default_factory=dict)
    nodes: list[tuple[str, Mapping[Any, Any]]] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)

    @property
    def is_ours(self) -> bool:
        return "format_version" in self.attributes


@dataclass(frozen=True)
class Contents:
    """Each road comes with whether it runs both ways."""

    roads: list[tuple[Road, bool]]
    places: list[Place]
    settings: Record
    notes: list[str]


def read_graph(
    graph: Graph, said: Mapping[str, Any], option: str, limits: Limits = LIMITS
) -> Contents:
    """`said` maps fields to the attributes that hold them, and came from the argument `option`."""
    settings = _settings(graph, limits)
    places = [_place(node, data, graph.is_ours) for node, data in graph.nodes]
    positions = {p.id: (p.x, p.y) for p in places if p.x is not None and p.y is not None}
    reader = _Roads(graph, said, option, positions)
    roads = list(reader.read())
    if reader.streets.left_out:  # the nodes of footpaths go with them
        kept = {end for road, _ in roads for end in (road.start, road.end)}
        linked = {end for edge in graph.edges for end in (edge.start, edge.end)}
        places = [place for place in places if place.id in kept or place.id not in linked]
    if not graph.is_ours and reader.is_from_osm:
        settings["credit"] = CREDIT
    if reader.streets.timed:
        settings |= {"time_unit": "minutes", "length_unit": "kilometres"}
    return Contents(roads, places, settings, list(reader.notes()))


def _settings(graph: Graph, limits: Limits) -> Record:
    settings = {}
    for name in graph.attributes.keys() & (SETTINGS + OWN_SETTINGS if graph.is_ours else SETTINGS):
        value = graph.attributes[name]
        if name in AS_JSON and isinstance(value, str):
            value = parse(Source(f"The graph's {name}", value), limits)
        settings[name] = read_setting(name, _number(value) if name.endswith("weight") else value)
    if crs := graph.attributes.get("crs"):  # OSMnx's is text, or an object of pyproj's
        settings["crs"] = read_setting("crs", str(crs).removeprefix("+init="))
    return settings


def _place(node: str, data: Mapping[Any, Any], is_ours: bool) -> Place:
    given = {name: value for name, value in data.items() if not _is_absent(value)}
    position = given.get("pos", (given.get("lon"), given.get("lat")))
    if "x" in given:  # a projected graph of OSMnx has lon and lat too, but x and y are in its crs
        position = given["x"], given.get("y")
    elif isinstance(position, str):
        position = position.strip("()[] ").split(",")
    try:
        x, y, *_ = map(_number, position)
    except (TypeError, ValueError):
        raise refuse(f"pos of the node {node}", "a pair (x, y)", position) from None
    weights = {name: _number(given[name]) for name in WEIGHTS if is_ours and name in given}
    return Place(node, x, y, _flag(f"zone of the node {node}", given.get("zone", False)), **weights)


class _Roads:
    """Reads the edges, and counts what had to be assumed."""

    def __init__(
        self, graph: Graph, said: Mapping[str, Any], option: str, positions: Mapping[str, Point]
    ) -> None:
        self.edges, self.said, self.option, self.positions = graph.edges, said, option, positions
        self.present = {key for edge in graph.edges for key in edge.data}
        self.names = _names(graph.is_ours, said, option, self.present)
        self.is_from_osm = self.present >= {"osmid", "highway"}
        self.used = set(self.names.values())
        self.streets = Streets(has_times=self.names.get("free_flow_time") in self.present)
        self.lacking: Counter[str] = Counter()
        self.passed_over: Counter[str] = Counter()
        if all(isinstance(edge.data.get("road"), Integral) for edge in self.edges):
            self.edges = sorted(self.edges, key=lambda edge: edge.data["road"])
            self.used.add("road")

    def read(self) -> Iterator[tuple[Road, bool]]:
        for edge in self.edges:
            try:
                start, end, two_way = _direction(edge)
                if (values := self.values(edge.data)) is None:
                    continue
                ends = self.positions.get(start), self.positions.get(end)
                if values.get("shape") and ends[0] and ends[1] and self.names["shape"] != "shape":
                    values["shape"] = oriented(values["shape"], ends[0], ends[1])
                yield make_road(start, end, values), two_way
            except InputError as error:
                problem = error.message.removeprefix(f"Road {edge.start}→{edge.end}: ")
                if problem.endswith(("free_flow_time.", "is missing.")):
                    problem += f" If another attribute holds it, say which with {self.option}."
                where = f"The edge from {edge.start} to {edge.end}"
                raise InputError("graph", f"{where}: {problem}") from None

    def values(self, data: Mapping[Any, Any]) -> Record | None:
        """The fields of an edge's road, or None if it is a way that cars cannot use."""
        values: Record = {}
        for name, key in self.names.items():
            # NaN is how pandas says "none", but a time that is none must not become 0.
            if key not in data or (_is_absent(data[key]) and name not in (*AFFINE, *BPR)):
                continue
            if name not in self.said and _is_incidental(name, data[key]):
                self.passed_over[key] += 1
            else:
                values[name] = _value(name, data[key])
        if self.is_from_osm and "osmid" in data and not self.streets.complete(values, data):
            return None
        curve = ("alpha", "beta") if "free_flow_time" in values else AFFINE
        self.lacking.update(x for x in curve if self.said.get(x) and x not in values)
        return values

    def notes(self) -> Iterator[str]:
        yield from self.streets.notes()
        for name, count in self.lacking.items():
            edges, default = counted(count, "edge"), _DEFAULTS[name]
            yield f"{self.names[name]} is missing on {edges}, where {name} was taken as {default}."
        for key, count in self.passed_over.items():
            what = "an amount" if key == "toll" else "one line"
            yield f"{key} was not read on {counted(count, 'edge')}, where it is not {what}."
        if lone := _lone_directions(self.edges):
            yield (
                "These edges are marked as two-way but have no edge back. The graph is directed, "
                f"so each is one road: {some(lone)}."
            )
        known = self.used | self.streets.used | {"oneway"}
        if not all(edge.directed for edge in self.edges):
            known |= {"from", "to"}
        if unread := sorted(map(str, self.present - known)):
            yield f"These edge attributes were not read: {some(unread, 20)}."


def _names(is_ours: bool, said: Mapping[str, Any], option: str, present: set[Any]) -> Record:
    """The attribute to read for each field."""
    every_field = ROAD_FIELDS + OWN_ROAD_FIELDS
    names = {x: RENAMED.get(x, x) for x in (every_field if is_ours else ROAD_FIELDS)}
    names.setdefault("shape", "geometry")
    names = {name: key for name, key in names.items() if key not in said.values()}
    for name, key in said.items():
        if name not in every_field:
            raise refuse(f"each key of {option}", f"one of {', '.join(every_field)}", name)
        if key in ("", None):  # the field is to be read from nothing
            names.pop(name, None)
            continue
        if key not in present:
            has = some(sorted(map(str, present)), 20) or "none"
            problem = f"{option} names {key!r} for {name}, but no edge has it. They have {has}."
            raise InputError(option, problem)
        names[name] = key
    return names


def _direction(edge: Edge) -> tuple[str, str, bool]:
    """The start, the end, and whether there is a road back."""
    start, end, data, directed = edge
    if directed or start == end:
        return start, end, False
    if _is_absent(data.get("oneway")) or not _flag("oneway", data["oneway"]):
        return start, end, True
    # OSMnx keeps a street's direction in these when it makes a graph undirected.
    ends = str(data.get("from")), str(data.get("to"))
    if set(ends) != {start, end}:
        problem = "it is one-way, but an undirected graph does not say which way. Give a DiGraph."
        raise InputError("oneway", problem)
    return *ends, False


def _lone_directions(edges: Sequence[Edge]) -> list[str]:
    pairs = {(edge.start, edge.end) for edge in edges}
    return [
        f"{start}→{end}"
        for start, end, data, directed in edges
        if directed and (end, start) not in pairs
        if str(data.get("oneway")).lower() in ("false", "no", "0")
    ]


def _is_absent(value: object) -> bool:
    if isinstance(value, str):
        return False
    # pandas has an NA of its own, and is not imported for this.
    is_nan = isinstance(value, float) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ == "NAType"


def _is_incidental(name: str, value: Any) -> bool:
    """Whether an attribute only shares its name with a field, as OpenStreetMap's toll=yes does."""
    if name == "toll":
        return all(str(x).lower() in ("yes", "no", "true", "false") for x in each_value(value))
    if name != "shape":
        return False
    is_text = isinstance(value, str) and value[:10].upper() == "LINESTRING" and "(" in value[:12]
    return not (is_text or getattr(value, "geom_type", "") == "LineString")


def _value(name: str, value: Any) -> Any:
    if name in _NUMBERS:
        return _number(value)
    if name in ("closed", "connector"):
        return _flag(name, value)
    if name == "shape":
        return _shape(value)
    if name == "name":  # OSMnx lists the names of the ways that it merged
        return " / ".join(map(str, each_value(value)))
    return value


def _number(value: Any) -> Any:
    """What is not a number stays as it is, for its field to refuse."""
    if isinstance(value, str) and "_" not in value:
        with suppress(ValueError):
            return float(value)
    return value


def _flag(name: str, value: Any) -> Any:
    return flag(name, str(value)) if isinstance(value, str | Integral | float) else value


def _shape(value: Any) -> Shape:
    if isinstance(value, str):
        return from_wkt(value)
    if hasattr(value, "coords"):  # a line of Shapely's
        value = [point[:2] for point in value.coords]
    return check_shape("shape", value)
