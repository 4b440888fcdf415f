"""Writing GMNS, with Path4GMNS' VDF columns, so that other programs get the same times."""

import json
from dataclasses import asdict
from typing import Any

from braess_core.io._text.table import table_csv
from braess_core.network import Network
from braess_core.network._model.place import WEIGHTS

from . import units
from .csv import road_columns, wkt_cell
from .gmns import OWN_CONFIG
from .records import VERSION
from .tntp import road_numbers


def gmns_files(network: Network) -> dict[str, str]:
    """The text of each file, by its name."""
    ends = {end for pair in network.trips for end in pair}
    places = network.places
    nodes: dict[str, list[Any]] = {
        "node_id": [p.id for p in places],
        "x_coord": [p.x for p in places],
        "y_coord": [p.y for p in places],
        "zone_id": [p.id if p.id in ends else "" for p in places],
        "node_type": ["centroid" if p.zone else "" for p in places],
    }
    weights = {name: [getattr(p, name) for p in places] for name in WEIGHTS}
    nodes |= weights if any(map(any, weights.values())) else {}
    trips = ((*pair, n) for pair, n in zip(network.trips, network.demand.tolist(), strict=True))
    links, config = _links(network), _config(network)
    return {
        "link.csv": table_csv(links, zip(*links.values(), strict=True)),
        "node.csv": table_csv(nodes, zip(*nodes.values(), strict=True)),
        "demand.csv": table_csv(["o_zone_id", "d_zone_id", "volume"], trips),
        "config.csv": table_csv(config, [config.values()]),
    }


def _units(network: Network) -> tuple[str | None, str]:
    """The network's unit of length, if we know it, and a unit of speed to go with it."""
    length = units.unit("length_unit", network.length_unit)
    return length, "mph" if length in ("miles", "feet", None) else "km/h"


def _links(network: Network) -> dict[str, list[Any]]:
    roads, own = network.roads, road_columns(network, with_ids=True)
    numbers = list(map(road_numbers, roads))
    length, speed = _units(network)
    time = units.unit("time_unit", network.time_unit) or "minutes"
    factor = units.time_factor(length or "miles", speed, time)
    return {
        "link_id": roads.column("id").tolist(),
        "name": [road.name for road in roads],
        "from_node_id": own["from"],
        "to_node_id": own["to"],
        "directed": ["true"] * len(roads),
        "geometry": [wkt_cell(road.shape) for road in roads],
        "dir_flag": [1] * len(roads),
        "length": [road.length for road in roads],
        "facility_type": [road.road_class for road in roads],
        "lanes": [1] * len(roads),
        "capacity": [x["capacity"] for x in numbers],
        "free_speed": [x.length * factor / x.b if x.length and x.b > 1e-9 else None for x in roads],
        "allowed_uses": ["none" if road.closed else "all" for road in roads],
        "toll": [road.toll for road in roads],
        "VDF_fftt1": [x["free_flow_time"] for x in numbers],
        "VDF_cap1": [x["capacity"] for x in numbers],
        "VDF_alpha1": [x["alpha"] for x in numbers],
        "VDF_beta1": [x["beta"] for x in numbers],
        "connector": roads.column("connector").tolist(),
        **{x: own[x] for x in ("closed", "reverse_id", "street_id", "no_turn_to") if x in own},
    }


def _config(network: Network) -> dict[str, Any]:
    length, speed = _units(network)
    own = {name: getattr(network, name) for name in OWN_CONFIG}
    own["estimate"] = network.estimate and json.dumps(asdict(network.estimate))
    names = {"metres": "meter", "kilometres": "kilometer", "feet": "foot", "miles": "mile"}
    return {
        "dataset_name": network.name,
        "long_length": length and names[length],
        "speed": length and speed.replace("km/h", "kph"),
        "crs": network.crs,
        "geometry_field_format": "wkt",
        "version_number": "0.96",
        "id_type": "string",
        "braess_format_version": VERSION,
        **own,
    }
