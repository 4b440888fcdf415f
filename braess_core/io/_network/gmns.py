"""The General Modeling Network Specification (GMNS): the tables round its links, and its zones.

    link.csv      link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity
    node.csv      node_id,x_coord,y_coord,zone_id,node_type
    demand.csv    o_zone_id,d_zone_id,volume
    geometry.csv  geometry_id,geometry
    config.csv    dataset_name,long_length,speed,crs

Trips run between zones, and each node says which zone it lies in.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from braess_core._base.errors import InputError, some
from braess_core._base.numbers import counted
from braess_core.io._text.lines import fault, read_each
from braess_core.io._text.table import Numbers, Table, heading, unguarded
from braess_core.network import Network, Road
from braess_core.network._model.trips import Trips

from . import units
from .header import role_of
from .join import loosely
from .part import Part
from .records import read_setting
from .rows import from_json
from .wkt import from_wkt

# The columns that we add to config.csv.
OWN_CONFIG = ("toll_weight", "length_weight", "time_unit", "description", "credit", "estimate")
_AS_NODES = "If the trips name nodes, give column zone_id=."


def read_config(table: Table, part: Part) -> None:
    part.open.is_config = True

    def read_row(line: int, cells: list[str]) -> None:
        if part.remark:
            raise InputError("row", "GMNS's config has only one row.")
        given = dict(zip(table.headings, map(unguarded, cells), strict=False))
        part.remark = "units and settings"
        for column, kind in (("longlength", "length_unit"), ("speed", "speed_unit")):
            if given.get(column) and getattr(part.options, kind) is None:
                part.open.units[kind] = units.check_unit(kind, given[column])
        if name := given.get("datasetname"):
            part.settings["name"] = name
        if crs := given.get("crs"):
            part.settings["crs"] = read_setting("crs", f"EPSG:{crs}" if crs.isdigit() else crs)
        if "braessformatversion" in given:
            _read_own(given, Numbers(table, ()), part)

    read_each(part.file, table.rows(), read_row)


def _read_own(given: Mapping[str, str], number: Numbers, part: Part) -> None:
    part.check_version(number("braess_format_version", given["braessformatversion"]))
    for name in OWN_CONFIG:
        text = given.get(heading(name), "")
        if name == "time_unit" or text:
            value = number(name, text) if name.endswith("weight") else text
            value = from_json(name, text) if name == "estimate" else value  # type: ignore[assignment]
            part.settings[name] = read_setting(name, value)


def read_geometry(table: Table, part: Part) -> None:
    part.check_rows("roads", table)
    key, text = map(table.headings.index, ("geometryid", "geometry"))
    for _, cells in table.rows():
        with suppress(InputError):  # a road that needs this one is noted
            part.open.geometries[cells[key]] = from_wkt(cells[text])
    part.remark = counted(len(part.open.geometries), "shape")


def place_zones(parts: Sequence[Part], main: Part | None, onto: Network | None) -> None:
    """Move trips from the zones that they name to nodes."""
    zone_of = {node: zone for part in parts for node, zone in part.open.zone_of.items()}
    nodes = next((part for part in parts if part.open.zone_of), None)
    demand = next((x for x in parts if x.trips is not None and x is not main), None)
    differs = any(node != zone for node, zone in zone_of.items())
    if demand is None or demand.trips is None:
        if nodes and differs:
            nodes.notes.append("Its zones are not kept. Give it again together with their trips.")
        return
    is_told = any(role_of(key) == "zone_id" for part in parts for key in part.said)
    if nodes is None:
        if demand.open.by_zone and not is_told and (main is None or main.open.is_gmns):
            demand.notes.append(
                "Each zone was taken to be the node with its id. If the nodes have a zone_id, "
                "give their table together with this one."
            )
        return
    roads = (main.roads if main else onto.roads if onto else None) or ()
    linked = {end for road in roads for end in (road.start, road.end)}
    members: dict[str, list[str]] = {}
    for node, zone in zone_of.items():
        members.setdefault(zone, []).extend([node] if node in linked else [])
    ids = demand.trips.ids
    must_be_zones = not linked.issuperset(ids) and all(x in members for x in ids)
    if not (demand.open.by_zone or demand.format == "OMX" or is_told or must_be_zones):
        if any(members.get(x, [x]) != [x] for x in ids):
            advice = "If they are zones, give column zone_id=zone_id."
            demand.notes.append(f"Its origins and destinations were taken to be nodes. {advice}")
        return
    if roads:
        _check_zones(demand, nodes, members, linked)
        places = _load_points(ids, members, nodes, main)
        demand.trips = Trips(places, demand.trips.ends, demand.trips.amounts)
        demand.remark = "; ".join(filter(None, (demand.remark, "zones by the nodes' zone_id")))


def _check_zones(
    demand: Part, nodes: Part, members: Mapping[str, list[str]], linked: set[str]
) -> None:
    assert demand.trips is not None
    if not (absent := [zone for zone in demand.trips.ids if not members.get(zone)]):
        return
    problem = f"trips name zones that no node on a road has as its zone_id: {some(absent)}."
    if zone := nodes.open.zone_of.get(absent[0]):
        problem += f" In {nodes.file}, the node {absent[0]} is in the zone {zone}."
    # The zone's own id may be spelt otherwise, or its nodes' ids may be in the table of links.
    spelt = [
        (absent[0], members),
        *((x, linked) for x, y in nodes.open.zone_of.items() if y == absent[0]),
    ]
    for name, others in spelt[:2]:
        if alike := [x for x in others if x != name and loosely(x) == loosely(name)]:
            problem += f" Is {name!r} meant to be {min(alike)!r}? Ids must match exactly."
    if linked.issuperset(demand.trips.ids):
        problem += f" {_AS_NODES}"
    raise fault(demand.file, problem, demand.trip_rows.first_line(absent[0]))


def _load_points(
    zones: Sequence[str], members: Mapping[str, list[str]], nodes: Part, main: Part | None
) -> tuple[str, ...]:
    """A zone's only node, or its centroid. One with neither gets a centroid, as in Path4GMNS."""
    places, added = [], []
    for zone in zones:
        centroids = [node for node in members[zone] if nodes.zones.get(node)]
        within = [zone] if zone in centroids else centroids or members[zone]
        if len(within) == 1:
            places += within
            continue
        place = f"zone {zone}"
        if main is None or place in nodes.positions:
            raise fault(nodes.file, f"the zone {zone} has several nodes. Give the links with it.")
        points = [point for node in within if (point := nodes.positions[node])]
        x, y = np.mean(points, axis=0).tolist() if points else (0, 0)
        nodes.positions[place], nodes.zones[place] = (x, y) if points else None, True
        for node in within:
            nodes.zones.pop(node, None)  # trips now pass through it
            main.add_road(Road(place, node, connector=True), two_way=True)
        places.append(place)
        added.append(zone)
    if added:
        nodes.notes.append(
            f"These zones have several nodes and no one centroid: {some(added)}. Each got a place "
            f"of its own, joined to its nodes by connectors that take no time. {_AS_NODES}"
        )
    return tuple(places)
