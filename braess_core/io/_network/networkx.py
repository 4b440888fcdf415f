"""Networks from and to NetworkX, which is an optional extra."""

import warnings
from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

from braess_core._base.errors import InputError, refuse, some
from braess_core.network import Network, Place, Road
from braess_core.network._model.place import WEIGHTS
from braess_core.network._model.road import turned
from braess_core.network._results.equilibrium import check_network

from .read import ReadWarning
from .records import (
    OWN_ROAD_FIELDS,
    OWN_SETTINGS,
    ROAD_FIELDS,
    SETTINGS,
    make_road,
    needs_ids,
    own_settings,
    place_record,
    read_setting,
    road_record,
    version_of,
)


def to_networkx(network: Network) -> Any:
    """A network as a `networkx.MultiDiGraph`, which `from_networkx` turns back.

    Args:
        network: what to convert.

    Returns:
        A node for each place, with `zone` and, if it has a position, `x`, `y` and `pos`. An edge
        for each road, with `a`, `b`, `power`, any other fields that it uses, and its index as
        `road`. `graph.graph` holds `trips` and the network's other fields, as its JSON does.
    """
    check_network(network)
    try:
        import networkx
    except ImportError:
        advice = 'to_networkx needs NetworkX: run pip install ".[networkx]" in the project folder.'
        raise ImportError(advice) from None
    graph = networkx.MultiDiGraph(trips=dict(network.trips))
    graph.graph |= {name: getattr(network, name) for name in SETTINGS}
    own, with_ids = own_settings(network), needs_ids(network)
    if own or with_ids:
        graph.graph |= own | {"format_version": version_of(network)}
    for p in network.places:
        record = {"zone": False} | place_record(p) | ({} if p.x is None else {"pos": (p.x, p.y)})
        graph.add_node(record.pop("id"), **record)
    for index, road in enumerate(network.roads):
        record = road_record(road, with_ids) | {"power": road.power, "road": index}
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
    is_ours, every_field = "format_version" in graph.graph, ROAD_FIELDS + OWN_ROAD_FIELDS
    fields = every_field if is_ours else ROAD_FIELDS
    names = {field: field for field in fields if field not in (attributes or {}).values()}
    for field, name in (attributes or {}).items():
        if field not in every_field:
            raise refuse("each key of attributes", f"one of {', '.join(every_field)}", field)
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
            roads.append(turned(road))
    keys = graph.graph.keys() & (SETTINGS + OWN_SETTINGS if is_ours else SETTINGS)
    settings = {name: read_setting(name, graph.graph[name]) for name in keys}
    if graph.graph.get("crs"):  # OSMnx's is text, or an object of pyproj's
        settings["crs"] = str(graph.graph["crs"])
    network = Network(
        roads,
        _trips(graph.graph.get("trips", {}) if trips is None else trips),
        [_place(node, data, is_ours) for node, data in graph.nodes(data=True)],
        **settings,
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


def _place(node: Hashable, data: dict[str, Any], is_ours: bool) -> Place:
    position = (data.get("x"), data.get("y")) if "x" in data else data.get("pos", (None, None))
    try:
        x, y, *_ = position
    except (TypeError, ValueError):
        raise refuse(f"pos of the node {node}", "a pair (x, y)", position) from None
    weights = {name: data[name] for name in WEIGHTS if is_ours and name in data}
    return Place(str(node), x, y, data.get("zone", False), **weights)


def _trips(trips: Any) -> Any:
    """With nodes as ids. `Network` refuses whatever else this is given."""
    if not isinstance(trips, Mapping):
        return trips
    return {tuple(map(str, k)) if isinstance(k, tuple) else k: n for k, n in trips.items()}
