"""GraphML, as OSMnx and NetworkX save it. graph.py turns its nodes and edges into a network.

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

import re
from contextlib import suppress

from braess_core._base.errors import InputError
from braess_core.io._text import xml
from braess_core.io._text.lines import Source, fault, read_each
from braess_core.io._text.sheet import CELL_BYTES, Room

from . import json
from .graph import Edge, Graph, read_graph
from .header import for_file, role_of
from .part import Part
from .records import ROAD_FIELDS, Record

_NUMBERS = {"int": int, "long": int, "float": float, "double": float}


def is_graphml(data: bytes) -> bool:
    start = data[:5000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and re.search(rb"<(\w+:)?graphml[\s>]", start) is not None


def read(data: bytes, part: Part) -> None:
    part.check("roads", data.count(b"<edge "))
    part.check("places", data.count(b"<node "))
    parser = _Parser(part)
    xml.parse(part.file, data, parser.start, parser.end, parser.text)
    graph = parser.graph
    if graph.is_ours:
        version = graph.attributes["format_version"]
        part.check_version(int(version) if re.fullmatch("[0-9]{1,9}", str(version)) else version)
    # The option may also name the columns of another file, such as that of the trips.
    columns = for_file(part.file, part.options.columns)
    keys = [key for key in columns if role_of(key) in (*ROAD_FIELDS, "road_class", "shape")]
    said = {role_of(key): columns[key] for key in keys}
    try:
        found = read_graph(graph, said, "column", part.limits)
    except InputError as error:
        raise fault(part.file, error.message) from None
    part.said.update(keys)
    part.roads = []
    places, roads = enumerate(found.places, start=1), enumerate(found.roads, start=1)
    read_each(part.file, places, lambda _, place: part.add_place(place, says_zone=True), "node")
    read_each(part.file, roads, lambda _, road: part.add_road(*road), "edge")
    if "trips" in graph.attributes:
        read_trips(str(graph.attributes["trips"]), part)
    part.format = "GraphML"
    part.settings |= found.settings
    part.notes += found.notes


def read_trips(text: str, part: Part) -> None:
    json.read_record({"trips": json.parse(Source(part.file, text), part.limits)}, part)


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
        if kind := _NUMBERS.get(key.get("attr.type", "")):
            with suppress(ValueError):  # its field will name what is not a number
                value = kind(str(value))
        targets = [
            x for owner, x in self.defaults.items() if key.get("for", "all") in (owner, "all")
        ]
        for target in targets if tag == "default" else [values]:
            target[key.get("attr.name", key.get("id", ""))] = value

    def edge(self, given: dict[str, str], values: Record) -> Edge:
        directed = given["directed"] in ("true", "1") if "directed" in given else self.directed
        return Edge(given.get("source", ""), given.get("target", ""), values, bool(directed))
