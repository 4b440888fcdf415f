"""Writing TNTP that other programs can use, and that reads back here exactly.

TNTP has numbered nodes and BPR roads only. What it cannot say goes in comments at the end.
"""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from braess_core.io._text import json_text
from braess_core.network import Network, Road
from braess_core.network._model.checks import LARGEST

from .part import VERSION, bpr_alpha, road_record

OURS = "~ braess-grid "
COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power"),
    *("speed", "toll", "link_type"),
)
_NEARLY_NO_TIME = 1e-12  # BPR multiplies by the free-flow time, so it cannot be 0 on a road a·x


def road_numbers(road: Road) -> dict[str, float]:
    """The values in a road's row."""
    time, alpha = road.b, bpr_alpha(road)
    if alpha is None:
        time = max(time or _NEARLY_NO_TIME, road.a / LARGEST)
        alpha = road.a / time
    return {
        "capacity": road.capacity or 1.0,
        "length": road.length,
        "free_flow_time": time,
        "alpha": alpha,
        "beta": road.power,
        "toll": road.toll,
    }


def tntp_files(network: Network) -> dict[str, str]:
    """The text of each file, by the end of its name. With no positions there are no nodes."""
    nodes = _numbers(network)
    ends = {end for pair in network.trips for end in pair}
    zones = [nodes[place.id] for place in network.places if place.zone]
    last_zone = max([*zones, *(nodes[end] for end in ends)], default=0)
    linked = {end for road in network.roads if not road.closed for end in (road.start, road.end)}
    renamed = [{"node": n, "id": place} for place, n in nodes.items() if place != str(n)]
    unlinked = [{"node": n, "id": x} for x, n in nodes.items() if x == str(n) and x not in linked]
    files = {
        "net.tntp": _roads(
            network, nodes, last_zone, max(zones, default=0) + 1, renamed + unlinked
        ),
        "trips.tntp": _trips(network, nodes, last_zone) + _comments(renamed),
    }
    if rows := [_row(nodes[p.id], p.x, p.y) for p in network.places if p.x is not None]:
        files["node.tntp"] = "".join(["Node\tX\tY\t;\n", *rows, _comments(renamed)])
    return files


def _numbers(network: Network) -> dict[str, int]:
    """The places' own numbers if TNTP allows them. Else zones first, then the other trip ends."""
    places = network.places
    if all(p.id.isascii() and p.id.isdigit() and p.id[0] != "0" and len(p.id) < 9 for p in places):
        zones = [p.zone for p in sorted(places, key=lambda p: int(p.id))]
        compact = all(int(p.id) <= 2 * len(places) + 100 for p in places)
        if compact and zones == sorted(zones, reverse=True):
            return {p.id: int(p.id) for p in places}
    ends = {end for pair in network.trips for end in pair}
    order = sorted(places, key=lambda p: (not p.zone, p.id not in ends))
    return {place.id: number for number, place in enumerate(order, start=1)}


def _roads(
    network: Network, nodes: dict[str, int], zones: int, through: int, ids: list[dict[str, Any]]
) -> str:
    rows, exact = [], []
    for number, road in enumerate(network.roads, start=1):
        if not road.closed:
            *first, toll = road_numbers(road).values()
            rows.append("\t" + _row(nodes[road.start], nodes[road.end], *first, 0, toll, 1))
        if road.closed or road.name or road.capacity is None or bpr_alpha(road) is None:
            exact.append({"road": number, "is": road_record(road)})
    titles = {key: text for key in ("name", "description") if (text := getattr(network, key))}
    tags = {
        "NUMBER OF ZONES": zones,
        "NUMBER OF NODES": max(nodes.values(), default=0),
        "FIRST THRU NODE": through,
        "NUMBER OF LINKS": len(rows),
        "TOLL FACTOR": network.toll_weight,
        "DISTANCE FACTOR": network.length_weight,
    }
    header = "\t".join(["~", *COLUMNS, ";\n"])
    return "".join([_tags(tags), header, *rows, _comments(ids + exact, titles)])


def _trips(network: Network, nodes: dict[str, int], zones: int) -> str:
    numbers = [nodes[place.id] for place in network.places]
    pairs = zip(network.pair_ends.tolist(), network.demand.tolist(), strict=True)
    trips = sorted((numbers[i], numbers[j], amount) for (i, j), amount in pairs if amount)
    lines = [_tags({"NUMBER OF ZONES": zones, "TOTAL OD FLOW": min(network.total_trips, 1e50)})]
    for origin, group in groupby(trips, key=lambda trip: trip[0]):
        cells = [f"{destination} : {amount!r};" for _, destination, amount in group]
        lines.append(f"Origin {origin}\n")
        lines += ["    " + "  ".join(cells[i : i + 5]) + "\n" for i in range(0, len(cells), 5)]
        lines.append("\n")
    return "".join(lines)


def _tags(tags: dict[str, float]) -> str:
    return "".join(f"<{tag}> {value!r}\n" for tag, value in tags.items()) + "<END OF METADATA>\n\n"


def _row(*values: float | None) -> str:
    return "".join(f"{value!r}".removesuffix(".0") + "\t" for value in values) + ";\n"


def _comments(records: Iterable[dict[str, Any]], titles: dict[str, str] | None = None) -> str:
    if not records and not titles:
        return ""
    records = [{"format_version": VERSION} | (titles or {}), *records]
    return "\n" + "".join(f"{OURS}{json_text.dumps(record).decode()}\n" for record in records)
