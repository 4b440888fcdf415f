"""Small OpenStreetMap files written on the spot, the real extracts, and OSMnx's graphs of them."""

import math
import os
from functools import cache
from pathlib import Path
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np
import osmium
import pytest

from braess_core import network as nw
from braess_core.io._network.load import load
from braess_core.io._network.options import Options
from braess_core.io._network.part import LIMITS
from braess_core.io._network.town_options import TownOptions

NO_TOWNS = "BRAESS_TOWNS does not name a folder of real extracts"
EXTRACTS = (
    *("West-Oakland.osm.bz2", "bautzen.osm", "moscow.osm.gz"),
    *("krems.osm.gz", "andorra.osm.pbf", "campo-grande.osm.gz"),
)
DEGREE = math.radians(6371.009)  # in kilometres


def towns():
    path = Path(os.environ.get("BRAESS_TOWNS") or "/nowhere")
    return path if path.is_dir() else None


def extract(name):
    return (towns() or pytest.skip(NO_TOWNS)) / name


@cache
def real_town(name):
    return read(extract(name).read_bytes()).network


def _tags(text):
    pairs = (pair.split("=", 1) for pair in text.split("|") if pair)
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)


def osm(ways, relations=(), nodes=None, missing=(), head=""):
    """A map on the equator, where the node 23 is 2 km east and 3 km north of (0, 0).

    A way is its nodes and its tags, as "11 21 31 highway=primary|name=High Street", and is
    residential if it has no tags or they start with "|". Ways are numbered from 1. A relation is
    like "w1:from n21:via w2:to type=restriction". `nodes` gives tags, or (x, y, tags), by node.
    """
    lines, used, nodes = [], set(), nodes or {}
    for number, way in enumerate(ways, start=1):
        words = way.split(" ")
        count = next((i for i, x in enumerate(words) if not x.isdigit()), len(words))
        tags = " ".join(words[count:])
        tags = f"highway=residential{tags}" if tags[:1] in ("", "|") else tags
        used.update(map(int, words[:count]))
        refs = "".join(f'<nd ref="{x}"/>' for x in words[:count])
        lines.append(f'<way id="{number}">{refs}{_tags(tags)}</way>')
    for number, relation in enumerate(relations, start=1):
        *members, tags = relation.split(" ")
        kinds, listed = {"w": "way", "n": "node"}, ""
        for member in members:
            ref, role = member[1:].split(":")
            listed += f'<member type="{kinds[member[0]]}" ref="{ref}" role="{role}"/>'
        lines.append(f'<relation id="{number}">{listed}{_tags(tags)}</relation>')
    points = []
    for node in sorted((used | nodes.keys()) - set(missing)):
        given = nodes.get(node, "")
        x, y, tags = given if isinstance(given, tuple) else (*divmod(node, 10), given)
        at = f'lon="{x / DEGREE:.7f}" lat="{y / DEGREE:.7f}"'
        points.append(f'<node id="{node}" {at}>{_tags(tags)}</node>')
    body = "\n".join([head, *points, *lines])
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">{body}\n</osm>\n'.encode()


def read(data, limits=LIMITS, **town):
    return load([("town.osm", data)], None, limits, Options(town=TownOptions(**town)))


def converted(source, target):
    with osmium.SimpleWriter(str(target)) as writer:
        for item in osmium.FileProcessor(str(source)):
            writer.add(item)
    return target


@cache
def _osmnx(name):
    return nx.read_graphml(extract(f"{name.partition('.')[0]}.graphml"), force_multigraph=True)


def length_errors(name):
    """In metres, for each road that OSMnx has with the same ends and as many points."""
    theirs = {
        (u, v, edge.get("geometry", ",").count(",") + 1): float(edge["length"])
        for u, v, edge in _osmnx(name).edges(data=True)
        if _osmnx(name).number_of_edges(u, v) == 1
    }
    ours = {(x.start, x.end, len(x.shape)): 1000 * x.length for x in real_town(name).roads}
    return np.array([abs(ours[key] - theirs[key]) for key in ours.keys() & theirs.keys()])


def against_osmnx(name):
    """How many shortest distances differ from those of OSMnx's graph, as each cause is removed.

    Returns the number of pairs, and (cause, pairs that still differ by over a millimetre).
    """
    ours = real_town(name)
    graph = _osmnx(name)
    access, barriers = {}, set()
    for item in osmium.FileProcessor(str(extract(name))):
        if item.is_way():
            keys = ("motorcar", "motor_vehicle", "vehicle", "access")
            access[str(item.id)] = next((item.tags[x] for x in keys if x in item.tags), "yes")
        elif item.is_node() and item.tags.get("barrier") in ("bollard", "block", "cycle_barrier"):
            barriers.add((item.lon, item.lat))
    edges = []
    for u, v, edge in graph.edges(data=True):
        ends = ",".join(f"{graph.nodes[x]['x']} {graph.nodes[x]['y']}" for x in (u, v))
        points = edge.get("geometry", ends).removeprefix("LINESTRING ").strip("()").split(",")
        ways, classes = (
            edge.get(x, "").strip("[]").replace("'", "").split(", ") for x in ("osmid", "highway")
        )
        causes = {
            "paths and service roads": not set(classes) <= set(nw.STREET_DEFAULTS),
            "ways closed to cars": any(access[x] not in ("yes", "destination") for x in ways),
            "bollards": any(tuple(map(float, x.split())) in barriers for x in points),
        }
        edges.append((u, v, float(edge["length"]), causes))

    places = [x.id for x in ours.places if x.id in graph]
    mine = _distances(ours, places)

    def theirs(*left_out):
        kept = nx.MultiDiGraph()
        kept.add_nodes_from(graph)
        kept.add_weighted_edges_from(x[:3] for x in edges if not any(map(x[3].get, left_out)))
        rows = (nx.single_source_dijkstra_path_length(kept, start) for start in places)
        return np.array([[row.get(end, np.inf) for end in places] for row in rows])

    causes = list(edges[0][3])
    steps = [("as they are", theirs())]
    steps += [(cause, theirs(*causes[: i + 1])) for i, cause in enumerate(causes)]
    found = [(cause, _differ(mine, other)) for cause, other in steps]
    free = _distances(ours.replace(banned_turns=()), places)
    found.append(("banned turns", _differ(free, steps[-1][1])))
    return len(places) * (len(places) - 1), found


def _differ(one, other):
    return int((~np.isclose(one, other, rtol=0, atol=1e-3)).sum())


def _distances(network, places):
    """In metres, by a search over roads and turns that shares nothing with the product's."""
    roads = [road for road in network.roads if not road.connector]
    graph, banned = nx.DiGraph(), set(network.banned_turns)
    leaving = {place.id: [] for place in network.places}
    for road in roads:
        leaving[road.start].append(road)
        graph.add_edge(("from", road.start), road.id, weight=1000 * road.length)
        graph.add_edge(road.id, ("to", road.end), weight=0)
    for road in roads:
        for other in leaving[road.end]:
            if (road.id, other.id) not in banned:
                graph.add_edge(road.id, other.id, weight=1000 * other.length)
    graph.add_weighted_edges_from((("from", x), ("to", x), 0) for x in places)
    rows = (nx.single_source_dijkstra_path_length(graph, ("from", x)) for x in places)
    return np.array([[row.get(("to", end), np.inf) for end in places] for row in rows])
