"""What people call each column. docs/network-files.md lists these."""

from braess_core.io._text.table import heading

_ENDS = {
    "from": "source origin tail start o from_node from_node_id from_id from_zone init_node "
    "tail_node start_node source_node a_node origin_id origin_zone o_zone_id orig src u",
    "to": "target destination head end d to_node to_node_id to_id to_zone term_node "
    "head_node end_node target_node b_node destination_id destination_zone d_zone_id dest dst v",
}
ROADS = _ENDS | {
    "a": "slope",
    "b": "intercept",
    "power": "exponent",
    "free_flow_time": "fft fftt t0 free_time free_flow_travel_time vdf_fftt",
    "capacity": "cap",
    "alpha": "α bpr_alpha vdf_alpha",
    "beta": "β bpr_beta vdf_beta",
    "name": "label street road_name street_name",
    "toll": "",
    "length": "distance",
    "two_way": "both_ways bidirectional",
    "one_way": "directed",
    "closed": "",
}
TRIPS = _ENDS | {"trips": "demand volume flow count vehicles od_flow"}
PLACES = {
    "id": "node node_id place place_id",
    "x": "lon lng long longitude x_coord easting",
    "y": "lat latitude y_coord northing",
    "zone": "is_zone centroid is_centroid",
}
# The columns of a road that only a table in our own format has, and the field that each holds.
OWN_ROADS = {
    "road_id": "id",
    "reverse_id": "reverse",
    "road_class": "road_class",
    "street_id": "street",
    "connector": "connector",
    "shape": "shape",
}
TURNS = "no_turn_to"
BACKDROP = ["kind", "name", "shape"]
BLANKS = {"", "na", "n/a", "nan", "null", "(null)", "none", "-", "–", "—"}
LONGITUDES = {"lon", "lng", "long", "longitude"}
TOTALS = {"total", "totals", "sum", "grandtotal", "all", "summe", "gesamt"}


def by_heading(fields: dict[str, str]) -> dict[str, str]:
    return {heading(x): field for field, others in fields.items() for x in [field, *others.split()]}


ROAD_NAMES, TRIP_NAMES, PLACE_NAMES = map(by_heading, (ROADS, TRIPS, PLACES))
