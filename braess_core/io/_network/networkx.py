"""Networks from and to NetworkX, which is an optional extra."""

import warnings
from collections.abc import Mapping
from typing import Any, Self

from braess_core._base.errors import refuse
from braess_core.io._text import json_text
from braess_core.network import Network
from braess_core.network._model.road import turned
from braess_core.network._results.equilibrium import check_network

from .graph import AS_JSON, RENAMED, Edge, Graph, read_graph
from .graphml import read_trips
from .part import LIMITS, Part
from .read import ReadWarning
from .records import SETTINGS, needs_ids, own_settings, place_record, road_record, version_of
from .wkt import wkt


class _Savable(dict[str, Any]):
    """Attributes whose `items` give the trips and `pos` as JSON text.

    Programs look those two up as a dict and a pair. NetworkX's writers go through `items`, and take
    only numbers, flags and text.
    """

    def items(self) -> Any:
        return {name: _as_text(name, value) for name, value in super().items()}.items()

    def copy(self) -> Self:
        return type(self)(super().items())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (list(super().items()),)


def _as_text(name: str, value: Any) -> Any:
    if name == "trips" and isinstance(value, Mapping):
        return json_text.dumps([[*pair, amount] for pair, amount in value.items()]).decode()
    return json_text.dumps(value).decode() if name == "pos" and type(value) is tuple else value


def to_networkx(network: Network) -> Any:
    """A network as a `networkx.MultiDiGraph`, which `from_networkx` turns back.

    Args:
        network: what to convert.

    Returns:
        A node for each place, with `zone` and, if it has a position, `x`, `y` and `pos`. An edge
        for each road, with `a`, `b`, `power`, any other fields that it uses, and its index as
        `road`. `graph.graph` holds `trips` and the network's other fields. NetworkX can save it
        as GraphML, GML or JSON, where the trips and `pos` become text.
    """
    check_network(network)
    try:
        import networkx
    except ImportError:
        advice = 'to_networkx needs NetworkX: run pip install ".[networkx]" in the project folder.'
        raise ImportError(advice) from None
    graph = networkx.MultiDiGraph()
    graph.node_attr_dict_factory = _Savable
    graph.graph = _Savable({"trips": dict(network.trips)})
    graph.graph |= {name: getattr(network, name) for name in SETTINGS}
    own, with_ids = own_settings(network), needs_ids(network)
    if own or with_ids:
        own |= {name: json_text.dumps(own[name]).decode() for name in AS_JSON if name in own}
        graph.graph |= own | {"format_version": version_of(network)}
    for p in network.places:
        record = {"zone": False} | place_record(p) | ({} if p.x is None else {"pos": (p.x, p.y)})
        graph.add_node(record.pop("id"), **record)
    for index, road in enumerate(network.roads):
        record = road_record(road, with_ids) | {"power": road.power, "road": index}
        record |= {"shape": wkt(road.shape)} if road.shape else {}
        record = {RENAMED.get(name, name): value for name, value in record.items()}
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
            is `str(node)`. A graph of OSMnx needs none of these: its streets get their times and
            capacities from their tags, and their shapes from `geometry`.
        trips: {(origin, destination): n}, by node. The default is `graph.graph["trips"]`.
        attributes: the edge attribute to read for a field, such as {"b": "travel_time"}.

    Returns:
        The network. Whatever was left out or assumed is named in a `ReadWarning`.
    """
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed", "graph")):
        raise refuse("graph", "a NetworkX graph", graph)
    # NetworkX keeps GraphML's defaults apart, and does not apply them.
    for_nodes, for_edges = (graph.graph.get(f"{x}_default") or {} for x in ("node", "edge"))
    nodes = [(str(node), {**for_nodes, **data}) for node, data in graph.nodes(data=True)]
    edges = [
        Edge(str(start), str(end), {**for_edges, **data}, graph.is_directed())
        for start, end, data in graph.edges(data=True)
    ]
    found = read_graph(Graph(graph.graph, [*nodes], edges), attributes or {}, "attributes")
    roads = [x for road, both in found.roads for x in ((road, turned(road)) if both else (road,))]
    given = _trips(graph.graph.get("trips", {}) if trips is None else trips)
    network = Network(roads, given, found.places, **found.settings)
    for note in found.notes:
        warnings.warn(note, ReadWarning, stacklevel=2)
    return network


def _trips(trips: Any) -> Any:
    """With nodes as ids. `Network` refuses whatever else this is given."""
    if isinstance(trips, str):
        read_trips(trips, part := Part("The graph's trips", LIMITS))
        return part.trips
    if not isinstance(trips, Mapping):
        return trips
    return {tuple(map(str, k)) if isinstance(k, tuple) else k: n for k, n in trips.items()}
