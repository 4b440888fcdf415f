"""GraphML, as OSMnx and NetworkX save it. Each edge is a road, and its data are a table's columns.

    <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
      <key id="d0" for="node" attr.name="x"/> <key id="d1" for="node" attr.name="y"/>
      <key id="d2" for="edge" attr.name="a"/> <key id="d3" for="edge" attr.name="b"/>
      <graph edgedefault="directed">
        <node id="s"><data key="d0">7.42</data><data key="d1">43.73</data></node>
        <node id="t"><data key="d0">7.43</data><data key="d1">43.74</data></node>
        <edge source="s" target="t"><data key="d2">1</data><data key="d3">0</data></edge>
      </graph>
    </graphml>

The graph's own data may hold crs, and trips as the JSON text [["s", "t", 1]].
"""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from braess_core._base.errors import InputError, refuse, some
from braess_core.io._text import json_text, xml
from braess_core.io._text.lines import fault, read_each
from braess_core.io._text.numbers import flag
from braess_core.io._text.sheet import CELL_BYTES, Room, as_cell
from braess_core.io._text.table import heading
from braess_core.network import Network, Place
from braess_core.network._model.place import WEIGHTS

from .columns import OWN_ROADS, PLACE_NAMES, ROAD_NAMES
from .csv import wkt
from .edges import read_edges
from .json import read_record
from .part import Part
from .records import (
    OWN_SETTINGS,
    SETTINGS,
    Record,
    needs_ids,
    own_settings,
    place_record,
    road_record,
    version_of,
)

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
_AS_JSON = ("trips", "estimate", "banned_turns", "backdrop")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass
class Graph:
    """The attributes of a graph, of each node, and of each edge with its "from" and "to"."""

    attributes: Record = field(default_factory=dict)
    nodes: list[tuple[str, Record]] = field(default_factory=list)
    edges: list[Record] = field(default_factory=list)


def graph_of(network: Network) -> Graph:
    """Every value is a number, text or a flag, except the trips, which are a dict."""
    attributes: Record = {name: getattr(network, name) for name in SETTINGS}
    own, with_ids = own_settings(network), needs_ids(network)
    if own or with_ids:
        attributes |= {x: as_text(own[x]) for x in own} | {"format_version": version_of(network)}
    nodes = [(p.id, {"zone": False} | place_record(p)) for p in network.places]
    for _, record in nodes:
        del record["id"]
    columns = {own_field: name for name, own_field in OWN_ROADS.items()}
    edges = []
    for index, road in enumerate(network.roads):
        record = road_record(road, with_ids) | {"power": road.power, "road": index}
        record |= {"shape": wkt(road.shape)} if road.shape else {}
        edges.append({columns.get(name, name): value for name, value in record.items()})
    return Graph({"trips": dict(network.trips)} | attributes, nodes, edges)


def as_text(value: Any) -> Any:
    """A list or a dict as JSON, since a graph's file holds only numbers, text and flags."""
    if isinstance(value, dict) and all(isinstance(key, tuple) for key in value):
        value = [[*pair, amount] for pair, amount in value.items()]
    return json_text.dumps(value).decode() if isinstance(value, dict | list | tuple) else value


def from_text(name: str, value: Any) -> Any:
    """One of a graph's attributes, as our JSON holds it."""
    if not isinstance(value, str) or not (name in _AS_JSON or name.endswith(("weight", "version"))):
        return value
    try:
        return json_text.loads(value)
    except ValueError:
        raise refuse(name, "valid JSON", value) from None


def network_graphml(network: Network) -> str:
    graph = graph_of(network)
    keys: dict[tuple[str, str, str], str] = {}

    def fill(element: ElementTree.Element, values: Record) -> None:
        for name, value in values.items():
            value = as_text(value)
            key = keys.setdefault((element.tag, name, _TYPES[type(value)]), f"d{len(keys)}")
            text = str(value).lower() if isinstance(value, bool) else str(value)
            ElementTree.SubElement(element, "data", key=key).text = text

    body = ElementTree.Element("graph", edgedefault="directed")
    fill(body, graph.attributes)
    for place, values in graph.nodes:
        fill(ElementTree.SubElement(body, "node", id=place), values)
    for values in graph.edges:
        ends = {"source": values.pop("from"), "target": values.pop("to")}
        fill(ElementTree.SubElement(body, "edge", ends), values)
    root = ElementTree.Element("graphml", xmlns=_NAMESPACE)
    for (owner, name, kind), key in keys.items():
        given = {"id": key, "for": owner, "attr.name": name, "attr.type": kind}
        ElementTree.SubElement(root, "key", given)
    root.append(body)
    ElementTree.indent(root)
    text = ElementTree.tostring(root, "unicode")
    if code := _NOT_IN_XML.search(text):
        problem = f"GraphML cannot hold the character {code[0]!a}, in a name or an id. Write JSON."
        raise InputError("network", problem)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'


def is_graphml(data: bytes) -> bool:
    start = data[:5000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and re.search(rb"<(\w+:)?graphml[\s>]", start) is not None


def read(data: bytes, part: Part) -> None:
    part.check("roads", data.count(b"<edge "))
    part.check("places", data.count(b"<node "))
    parser = _Parser(part)
    xml.parse(part.file, data, parser.start, parser.end, parser.text)
    part.format = "GraphML"
    read_graph(parser.graph, part)


def read_graph(graph: Graph, part: Part) -> None:
    given, name = graph.attributes, part.format
    is_ours = "format_version" in given
    known = {"trips", "format_version", "crs", *SETTINGS, *(OWN_SETTINGS if is_ours else ())}
    try:
        record = {x: from_text(x, given[x]) for x in given if x in known}
    except InputError as error:
        raise fault(part.file, error.message) from None
    if "crs" in record:
        part.settings["crs"] = str(record.pop("crs")).removeprefix("+init=")  # as old OSMnx has it
    read_record({"places": []} | record, part)
    part.format = name
    unread: set[str] = set()

    def node(_: int, item: tuple[str, Record]) -> None:
        part.add_place(_place(*item, is_ours, unread), says_zone=True)

    read_each(part.file, enumerate(graph.nodes, start=1), node, "node")
    edges = list(enumerate(graph.edges, start=1))
    if all(type(edge.get("road")) is int for edge in graph.edges):
        edges.sort(key=lambda each: each[1].pop("road"))
    read_edges(edges, part, "edge")
    if len(part.roads or ()) < len(edges):  # such as footpaths, whose nodes go with them
        kept = {place for road in part.roads or () for place in (road.start, road.end)}
        for place in {edge[end] for edge in graph.edges for end in ("from", "to")} - kept:
            part.positions.pop(place, None)
    if unread:
        part.notes.append(f"These data of nodes were not read: {some(sorted(unread), 20)}.")


def _place(name: str, given: Mapping[str, Any], is_ours: bool, unread: set[str]) -> Place:
    # A projected graph of OSMnx has lon and lat beside x and y, which are in its crs.
    keys = {PLACE_NAMES.get(heading(key)): key for key in given}
    keys |= {key: key for key in given if key in ("x", "y", "zone", *(WEIGHTS if is_ours else ()))}
    values: Record = {}
    for role in keys.keys() & {"x", "y", *WEIGHTS}:
        try:
            values[str(role)] = float(given[keys[role]])
        except (TypeError, ValueError):
            raise refuse(keys[role], "a number", given[keys[role]]) from None
    if "zone" in keys:
        values["zone"] = flag("zone", as_cell(given[keys["zone"]]))
    unread.update(given.keys() - {keys[role] for role in values} - {"pos"})
    return Place(as_cell(name), **values)


class _Parser:
    """The GraphML Primer's keys, defaults and directions. Drawings inside data are passed over."""

    def __init__(self, part: Part) -> None:
        self.part, self.graph = part, Graph()
        self.room = Room(part.file, part.limits.megabytes)
        self.keys: dict[str, dict[str, str]] = {}
        self.defaults: dict[str, Record] = {"graph": {}, "node": {}, "edge": {}}
        self.path: list[tuple[str, dict[str, str], Record]] = []
        self.words: list[str] = []
        self.directed: bool | None = None
        self.inside = 0  # how deep in a data element or a default

    def start(self, tag: str, given: dict[str, str]) -> None:
        values: Record = {}
        if self.inside or tag in ("data", "default"):
            self.words = self.words if self.inside else []
            self.inside += 1
        elif tag == "key":
            self.keys[given.get("id", "")] = given
        elif tag in ("hyperedge", "locator", "include") or (
            tag == "graph" and self.directed is not None
        ):
            what = "more than one graph" if tag == "graph" else f"a <{tag}>"
            raise fault(self.part.file, f"it has {what}, which a road network cannot have.")
        elif tag in self.defaults:
            self.room.take(CELL_BYTES * len(self.defaults[tag]))
            values = dict(self.defaults[tag])
            if tag == "graph":
                self.directed = given.get("edgedefault") != "undirected"
        self.path.append((tag, given, values))

    def text(self, text: str) -> None:
        if self.inside == 1:
            self.words.append(text)

    def end(self, tag: str) -> None:
        _, given, values = self.path.pop()
        if self.inside:
            self.inside -= 1
            if not self.inside and self.path:
                self.datum(tag, given)
        elif tag == "graph":
            self.graph.attributes = values
        elif tag == "node":
            self.graph.nodes.append((given.get("id", ""), values))
            self.part.check("places", len(self.graph.nodes))
        elif tag == "edge":
            self.graph.edges.append(self.edge(given, values))
            self.part.check("roads", len(self.graph.edges))

    def datum(self, tag: str, given: dict[str, str]) -> None:
        _, parent, values = self.path[-1]
        key = parent if tag == "default" else self.keys.get(given.get("key", ""))
        if key is None:
            raise fault(self.part.file, f"it has no <key> for the data {given.get('key')}.")
        if "yfiles.type" in key:
            return
        value: object = "".join(self.words)
        kind = {"int": int, "long": int, "float": float, "double": float}.get(
            key.get("attr.type", "")
        )
        with suppress(ValueError):  # the table reader names what is not a number
            value = kind(str(value)) if kind else value
        if isinstance(value, float) and math.isnan(value):
            return
        targets = [
            x for owner, x in self.defaults.items() if key.get("for", "all") in (owner, "all")
        ]
        for target in targets if tag == "default" else [values]:
            target[key.get("attr.name", key.get("id", ""))] = value

    def edge(self, given: dict[str, str], values: Record) -> Record:
        ends = {"from": given.get("source", ""), "to": given.get("target", "")}
        is_directed = given["directed"] in ("true", "1") if "directed" in given else self.directed
        said = any(ROAD_NAMES.get(heading(name)) in ("one_way", "two_way") for name in values)
        if is_directed:
            return ends | values | ends
        if said:
            raise fault(self.part.file, UNDIRECTED)
        return ends | values | ends | {"two_way": ends["from"] != ends["to"]}


UNDIRECTED = "the graph is undirected, so it does not say which way its one-way roads run."
