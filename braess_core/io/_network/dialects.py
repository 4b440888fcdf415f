"""The programs whose tables of links we know, and the role of each column in each of them.

The sources are GMNS 0.96's link.schema.json, Path4GMNS' `read_links`, AequilibraE's links.sql,
and OSMnx's `graph_to_gdfs`. A column means what its own program takes it to mean.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from braess_core._base.errors import InputError
from braess_core.io._text.lines import printable
from braess_core.io._text.table import heading
from braess_core.network._model.place import WEIGHTS

from .columns import OWN_ROADS, PLACE_NAMES, ROAD_NAMES, TRIP_NAMES, TURNS, by_heading

GMNS, AEQUILIBRAE, OSMNX = "GMNS", "AequilibraE", "OSMnx"
TERMS = tuple(f"a{power}" for power in range(11))  # of a0 + a1·x + a2·x² and so on
# These may have a column for each direction, such as capacity_ab and capacity_ba.
SIDED = ("free_flow_time", "capacity", "speed", "alpha", "beta", "toll")
SIDES = ("_ab", "_ba")


@dataclass(frozen=True)
class Names:
    """The role of each heading. One in `spare` counts only if no other column has that role."""

    usual: Mapping[str, str]
    spare: Mapping[str, str] = field(default_factory=dict)


def _others(**roles: str) -> dict[str, str]:
    return {heading(x): role for role, names in roles.items() for x in names.split()}


def _sided(names: Mapping[str, str]) -> dict[str, str]:
    return {
        spelling: role + side
        for name, role in names.items()
        for side in SIDES
        for spelling in (name + side[1:], side[1:] + name)
        if role in SIDED
    }


_ANY = ROAD_NAMES | by_heading(dict.fromkeys((*TERMS, "lane_capacity", "lanes", "direction"), ""))
_SPARE = _others(
    speed="speed free_speed free_flow_speed speed_kph speed_kmh speed_mph",
    length="length_m length_km length_mi length_ft",
    shape="geometry wkt",
    direction="dir",
    lane_capacity="capacity_per_lane",
)
_TRAVEL_TIME = _others(free_flow_time="travel_time")
_CURVE = _others(alpha="b", beta="power")
LINKS = {
    "": Names(_ANY, _SPARE),
    GMNS: Names(
        _ANY
        | _others(
            lane_capacity="capacity",
            capacity="vdf_cap1 vdf_cap",
            free_flow_time="vdf_fftt1",
            alpha="vdf_alpha1",
            beta="vdf_beta1",
            road_id="link_id",
        )
        | by_heading(dict.fromkeys(("allowed_uses", "dir_flag", "geometry_id"), ""))
        | by_heading(dict.fromkeys(("reverse_id", "street_id", "connector", TURNS), "")),
        _SPARE | _others(road_class="facility_type link_type_name"),
    ),
    AEQUILIBRAE: Names(
        _ANY | _sided(_ANY) | _others(road_id="link_id", modes="modes", road_class="link_type"),
        _SPARE | _TRAVEL_TIME | _sided(_SPARE | _TRAVEL_TIME | _CURVE),
    ),
    OSMNX: Names(
        _ANY | _others(road_class="highway"),
        _SPARE | _TRAVEL_TIME,
    ),
}
TRIPS = Names(
    TRIP_NAMES,
    _others(**{"from": "orig_taz o_taz origin_taz", "to": "dest_taz d_taz destination_taz"}),
)
PLACES = Names(
    PLACE_NAMES | _others(zone_id="zone_id", node_type="node_type"),
    _others(id="osmid name label", point="geometry wkt"),
)
_GRAPH_FIELDS = {"reverse", "street"}  # a graph's edges have these under a road's own names
OWN_LINKS = {heading(name): name for name in (*OWN_ROADS, TURNS)}
OWN_PLACES = {name: name for name in WEIGHTS}
ROLES = {
    "roads": {*OWN_LINKS.values(), *_GRAPH_FIELDS}.union(
        *({*x.usual.values(), *x.spare.values()} for x in LINKS.values())
    ),
    "trips": {"from", "to", "trips"},
    "places": {*PLACES.usual.values(), "point", *WEIGHTS},
}


def dialect_of(headings: Collection[str]) -> str:
    """The program that wrote a table of links, or "" for one of ours or of nobody's."""
    has = set(headings)
    if {"fromnodeid", "tonodeid"} <= has:
        return GMNS
    if "osmid" in has or {"u", "v", "key"} <= has or {"oneway", "reversed"} <= has:
        return OSMNX
    by_side = any(x.endswith(SIDES) for x in map(LINKS[AEQUILIBRAE].usual.get, has, has))
    if by_side or ({"anode", "bnode"} <= has and has & {"direction", "modes"}):
        return AEQUILIBRAE
    return ""


def check_role(key: object) -> None:
    """A key of `columns` is a role, or a file's name, a colon and a role."""
    role = str(key).rpartition(":")[2]
    if not isinstance(key, str) or not any(role in roles for roles in ROLES.values()):
        problem = (
            f"No column can hold {role!r}. The usual roles are from, to, trips, free_flow_time, "
            "capacity, alpha, beta, a, b, length, speed, name, id, x, y and zone."
        )
        raise InputError("column", printable(problem))
