"""Networks from and to NetworkX, which is an optional extra."""

import warnings
from collections.abc import Hashable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

from braess_core._base.errors import InputError, refuse, some
from braess_core.network import Network, Place, Road
from braess_core.network._results.equilibrium import check_network

from .part import ROAD_FIELDS, SETTINGS, make_road, road_record
from .read import ReadWarning


def to_networkx(network: Network) -> Any:
    """A network as a `networkx.MultiDiGraph`, which `from_networkx` turns back.

    Args:
        network: what to convert.

    Returns:
        A node for each place, with `zone` and, if it has a position, `x`, `y` and `pos`. An edge
        for each road, with `a`, `b`, `power`, any other fields that it uses, and its index as
        `road`. `graph.graph` holds `trips`, the weights, the name and the description.
    """
    check_network(network)
    try:
        import networkx
    except ImportError:
        advice = 'to_networkx needs NetworkX: run pip install ".[networkx]" in the project folder.'
        raise ImportError(advice) from None
    graph = networkx.MultiDiGraph(trips=dict(network.trips))
    graph.graph |= {name: getattr(network, name) for name in SETTINGS}
    for p in network.places:
        position = {} if p.x is None else {"x": p.x, "y": p.y, "pos": (p.x, p.y)}
        graph.add_node(p.id, zone=p.zone, **position)
    for index, road in enumerate(network.roads):
        record = road_record(road) | {"power": road.power, "road": index}
        graph.add_edge(record.pop("from"), record.pop("to"), **record)
    return graph


def from_networkx(
    graph: Any,
    trips: Mapping[tuple[Any, Any], float] | None = None,
    *,
    attributes: Mapping[str, str] | None = None,
) -> Network:
    """A network from any NetworkX graph. An undirected edge becomes a road each way.

    Args:
        graph: its edges have `a` and `b`, or `free_flow_time` and `capacity`, and any other
            field of a road. Its nodes may have `x` and `y` or `pos`, and `zone`. A node's id
            is `str(node)`.
        trips: {(origin, destination): n}, by node. The default is `graph.graph["trips"]`.
        attributes: the edge attribute to read for a field, such as {"b": "travel_time"}.

    Returns:
        The network. Edge attributes that were not read are named in a `ReadWarning`.
    """
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed", "graph")):
        raise refuse("graph", "a NetworkX graph", graph)
    names = {field: field for field in ROAD_FIELDS if field not in (attributes or {}).values()}
    for field, name in (attributes or {}).items():
        if field not in ROAD_FIELDS:
            raise refuse("each key of attributes", f"one of {', '.join(ROAD_FIELDS)}", field)
        names[field] = name
    edges = list(graph.edges(data=True))
    unread = {str(key) for *_, data in edges for key in data.keys() - names.values()}
    if all(isinstance(data.get("road"), Integral) for *_, data in edges):
        edges.sort(key=lambda edge: edge[2]["road"])
        unread.discard("road")
    roads = []
    for start, end, data in edges:
        roads.append(road := _road(start, end, data, names))
        if not graph.is_directed() and start != end:
            roads.append(replace(road, start=road.end, end=road.start))
    network = Network(
        roads,
        _trips(graph.graph.get("trips", {}) if trips is None else trips),
        [_place(node, data) for node, data in graph.nodes(data=True)],
        **{name: graph.graph[name] for name in SETTINGS if name in graph.graph},
    )
    if unread:
        note = f"These edge attributes were not read: {some(sorted(unread), 20)}."
        warnings.warn(note, ReadWarning, stacklevel=2)
    return network


def _road(start: Hashable, end: Hashable, data: dict[str, Any], names: dict[str, str]) -> Road:
    values = {field: data[name] for field, name in names.items() if name in data}
    if isinstance(values.get("name"), list):  # as OSMnx leaves the names of merged streets
        values["name"] = " / ".join(map(str, values["name"]))
    try:
        return make_road(str(start), str(end), values)
    except InputError as error:
        problem = error.message.removeprefix(f"Road {start}→{end}: ")
        raise InputError("graph", f"The edge from {start} to {end}: {problem}") from None


def _place(node: Hashable, data: dict[str, Any]) -> Place:
    position = (data.get("x"), data.get("y")) if "x" in data else data.get("pos", (None, None))
    try:
        x, y, *_ = position
    except (TypeError, ValueError):
        raise refuse(f"pos of the node {node}", "a pair (x, y)", position) from None
    return Place(str(node), x, y, data.get("zone", False))


def _trips(trips: Any) -> Any:
    """With nodes as ids. `Network` refuses whatever else this is given."""
    if not isinstance(trips, Mapping):
        return trips
    return {tuple(map(str, k)) if isinstance(k, tuple) else k: n for k, n in trips.items()}
