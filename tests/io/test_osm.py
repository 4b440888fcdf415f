"""OpenStreetMap's rules for cars, one by one, and extracts as people come by them."""

import bz2
import gzip
import io
import json
import re

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network import osm as reader
from braess_core.io._network.load import load
from braess_core.io._network.part import Limits
from braess_core.io._network.read import contents
from tests.support.osm import (
    DEGREE,
    EXTRACTS,
    against_osmnx,
    converted,
    length_errors,
    osm,
    read,
    real_town,
)

pytestmark = pytest.mark.filterwarnings("ignore::braess_core.ReadWarning")

TOWN = nw.examples.WENDLEFORD_OSM
BOX = (-20.012, 49.99, -19.99, 50.009)  # the middle of that town
RING = ["11 12 22 21 |name=Ring"]  # so that a way from 11 to 21 may be one-way, or missing
CROSS = ["12 22", "22 32", "21 22", "22 23", "12 13 23 33 32 31 21 11 12"]


def street(tags, **more):
    """The roads of a way of 1 km with these tags, by their ends."""
    network = read(osm([f"11 21 {tags}|name=Test", *RING], **more)).network
    return {road.start + road.end: road for road in network.roads if road.name == "Test"}


def ends(network):
    return sorted(f"{road.start}-{road.end}" for road in network.roads)


def banned(*relations, ways=CROSS):
    reading = read(osm(ways, relations))
    roads = reading.network.roads
    turns = {(roads[a].start, roads[b].end) for a, b in reading.network.turn_roads.tolist()}
    return turns, " ".join(reading.notes)


def refusal(data, **town):
    with pytest.raises(bc.InputError, match=r"^town\.osm: ") as caught:
        read(data, **town)
    return str(caught.value)


BOTH, ALONG, AGAINST, NEITHER = {"1121", "2111"}, {"1121"}, {"2111"}, set()
DIRECTIONS = {
    "": BOTH,
    **dict.fromkeys(("|oneway=yes", "|oneway=true", "|oneway=1"), ALONG),
    "|oneway=-1": AGAINST,
    **dict.fromkeys(("|oneway=no", "|oneway=alternating", "|oneway:bicycle=yes"), BOTH),
    "|oneway=reversible": NEITHER,
    "|oneway=yes|oneway:motor_vehicle=no": BOTH,
    "|oneway=yes|oneway:bicycle=no": ALONG,
    **dict.fromkeys(("|junction=roundabout", "|junction=circular", "highway=motorway"), ALONG),
    "highway=motorway|oneway=no": BOTH,
    **dict.fromkeys(("|access=no", "|access=private", "|vehicle=agricultural"), NEITHER),
    "|access=no|motor_vehicle=yes": BOTH,
    "|motor_vehicle=yes|motorcar=no": NEITHER,
    "|vehicle=no|motorcar=permissive|access=private": BOTH,
    "|access=no|bus=yes": NEITHER,
    "|motor_vehicle=agricultural;destination": BOTH,
    "|motor_vehicle:backward=no": ALONG,
    "|area=yes": NEITHER,
    **{f"highway={x}": NEITHER for x in ("footway", "service", "track", "construction")},
}


@pytest.mark.parametrize("tags", DIRECTIONS)
def test_where_cars_may_drive(tags):
    assert street(tags).keys() == DIRECTIONS[tags]


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        *(("", 30), ("highway=primary", 60), ("|maxspeed=70", 70), ("|maxspeed=50;20", 20)),
        *(("|maxspeed=30 mph", 48.28032), ("|maxspeed=40 km/h", 40), ("|maxspeed=walk", 7)),
        *(("|maxspeed=DE:urban", 50), ("|maxspeed=RU:urban", 60), ("|maxspeed=DE:zone:20", 20)),
        *((f"|maxspeed={x}", 30) for x in ("none", "signals", "0", "-5", "fast")),
        ("|maxspeed=50|maxspeed:forward=80", 80),
        ("|maxspeed=50|maxspeed:backward=80", 50),
        ("|maxspeed=50|access=destination", 10),
    ],
)
def test_times_are_minutes_from_speed_and_length(tags, speed):
    road = street(tags)["1121"]
    assert (road.length, road.b) == approx((1, 60 / speed), rel=1e-4)
    assert (road.alpha, road.power) == (0.15, 4)


@pytest.mark.parametrize(
    ("tags", "lanes"),
    [
        *(("", [1, 1]), ("|lanes=4", [2, 2]), ("|lanes=1", [0.5, 0.5]), ("|lanes=many", [1, 1])),
        ("|lanes=3|oneway=yes", [3]),
        ("|lanes=3|lanes:forward=2", [2, 1]),
        ("|lanes:forward=1|lanes:backward=3", [1, 3]),
        ("|lanes=3|lanes:both_ways=1", [1, 1]),
        ("|lanes=3|oneway=yes|lanes:bus=1", [2]),
        ("|lanes=3|oneway=yes|bus:lanes=yes&#124;yes&#124;designated", [2]),
    ],
)
def test_capacity_comes_from_lanes(tags, lanes):
    assert [road.capacity / 600 for road in street(tags).values()] == lanes


@pytest.mark.parametrize(
    ("tags", "passes"),
    [
        *(("barrier=bollard", False), ("barrier=block", False), ("barrier=toll_booth", True)),
        *(("barrier=sliding_gate", True), ("barrier=checkpoint", True)),
        *(("barrier=gate", True), ("barrier=gate|access=private", False)),
        *(("barrier=gate|locked=yes", False), ("barrier=bollard|motorcar=yes", True)),
    ],
)
def test_barriers(tags, passes):
    network = read(osm(["11 99 21 |name=Test", *RING], nodes={99: (1.5, 1, tags)})).network
    assert any(road.name == "Test" for road in network.roads) == passes
    assert f"{int(not passes)} barrier" in network.description


@pytest.mark.parametrize(
    ("nodes", "waits"),
    [
        ({21: "highway=traffic_signals"}, [7.5, 0]),
        ({99: (1.5, 1, "highway=traffic_signals")}, [7.5, 7.5]),
        ({99: (1.99, 1, "highway=traffic_signals")}, [7.5, 0]),
        ({99: (1.5, 1, "highway=traffic_signals|traffic_signals:direction=backward")}, [0, 7.5]),
        ({99: (1.5, 1, "highway=traffic_signals"), 21: "highway=traffic_signals"}, [15, 7.5]),
    ],
)
def test_a_signal_delays_those_who_come_to_it(nodes, waits):
    network = read(osm(["11 99 21 |name=Test", *RING], nodes={99: (1.5, 1, ""), **nodes})).network
    seconds = [60 * road.b - 120 for road in network.roads if road.name == "Test"]
    assert seconds == approx(waits, abs=0.01)


def test_ways_split_at_junctions_and_merge_between_them():
    ways = ["11 21 31 |name=A", "41 31 |name=A|lanes=1|maxspeed=60", "41 51 |name=B", "21 22"]
    network = read(osm(ways)).network
    assert [place.id for place in network.places] == ["11", "21", "22", "41", "51"]
    road = network.roads[network.find("21", "41")[0]]
    assert (road.name, road.road_class, road.capacity) == ("A", "residential", 300)
    assert (road.length, road.b) == approx((2, 2 + 1), rel=1e-4)
    assert np.multiply(road.shape, DEGREE) == approx(np.array([(2, 1), (3, 1), (4, 1)]), abs=1e-4)
    assert sorted(re.findall(r"[w+](\d+)", road.id)) == ["1", "2"]
    assert network.roads[network.road_index(road.reverse)].shape == road.shape[::-1]
    assert (network.crs, network.time_unit) == ("EPSG:4326", "minutes")
    assert network.credit == "© OpenStreetMap contributors" and not network.trips


def test_a_bridge_joins_nothing_and_a_loop_is_kept():
    network = read(osm(["11 22 |bridge=yes", "12 21", "11 12 |name=A", "22 23 33 32 22"])).network
    assert "21-22" not in ends(network) and ends(network).count("22-33") == 2
    assert sum(road.length for road in network.roads) == approx(2 * (5 + 2 * 2**0.5), rel=1e-4)


def test_only_what_can_be_reached_and_left_is_kept():
    reading = read(osm(["11 21 31 41", "41 42 |oneway=yes", "14 24"]))
    assert ends(reading.network) == ["11-41", "41-11"]
    assert "2.00 km of streets, or 40.0%, were dropped" in reading.notes[0]


def test_the_account_gives_the_share_that_took_a_default():
    said = read(osm(["11 21 |maxspeed=50", "21 31 41 |lanes=2", "41 51"])).network.description
    assert "4.0 km" in said and "speed of 75%" in said and "lanes of 50%" in said


LEFT = "w1:from n22:via w4:to type=restriction"


@pytest.mark.parametrize(
    ("relation", "onward"),
    [
        (f"{LEFT}|restriction=no_left_turn", {"23"}),
        (f"{LEFT}|restriction=only_left_turn", {"12", "21", "32"}),
        (f"{LEFT}|restriction:motorcar=no_left_turn", {"23"}),
        (f"{LEFT}|restriction=no_left_turn|except=psv;bicycle", {"23"}),
        (f"{LEFT}|restriction=no_left_turn|except=psv;motorcar", set()),
        (f"{LEFT}|restriction:hgv=no_left_turn", set()),
        (f"{LEFT}:hgv|restriction=no_left_turn", set()),
        ("w1:from n22:via w1:to type=restriction|restriction=no_u_turn", {"12"}),
        ("w1:from n22:via w3:to w4:to type=restriction|restriction=no_exit", {"21", "23"}),
        ("w1:from n22:via w77:to type=restriction|restriction=no_left_turn", set()),
    ],
)
def test_turn_restrictions(relation, onward):
    turns, notes = banned(relation)
    assert turns == {("12", end) for end in onward} and "restriction" not in notes


def test_restrictions_that_cannot_be_used_are_counted():
    turns, notes = banned(
        f"{LEFT}|restriction=no_left_turn",
        f"{LEFT}|restriction:conditional=no_left_turn @ (07:00-09:00)".replace(" @ ", "@"),
        f"{LEFT}|restriction=only_left_turn|hour_on=7",
        "w1:from w2:via w5:to type=restriction|restriction=no_u_turn",
        "w1:from n32:via w4:to type=restriction|restriction=no_left_turn",
    )
    assert len(turns) == 1 and "Of 5 turn restrictions, 4 could not be used" in notes
    assert re.findall(r"(\w+) \((\d)\)", notes) == [
        ("times", "2"),
        ("junction", "1"),
        ("kept", "1"),
    ]


def test_drivers_obey_a_ban_on_merged_roads():
    ways = ["12 22", "22 32", "21 22", "22 23", "2 12", "23 24"]
    trips = {("2", "24"): 1e-3, ("24", "2"): 1e-3}
    network = read(osm(ways, [f"{LEFT}|restriction=no_left_turn"])).network.replace(trips=trips)
    assert nw.solve(network).pair_times == approx([12, 8], rel=1e-4)


def gates(ways, **more):
    network = read(osm(ways, **more)).network
    return {place.id: place.gate for place in network.places if place.gate}, network


def test_gates_are_where_main_roads_leave_the_map():
    ways = ["2 12 22 32 42 highway=primary", "20 21 22 23 24", "22 33 highway=tertiary"]
    assert gates(ways, missing=[42], nodes={33: (2.2, 2.2, "")})[0] == {"2": 1500, "32": 1500}
    assert gates(ways, nodes={2: "noexit=yes", 33: "highway=turning_circle"})[0] == {"42": 1500}
    assert gates([*ways[:2], "42 43 highway=track"])[0] == {"2": 1500}
    bounds = f'<bounds minlon="0.001" minlat="0" maxlon="{3.5 / DEGREE}" maxlat="1"/>'
    assert gates([*ways[:2], "42 43"], head=bounds)[0] == {"2": 1500, "42": 1500}


def test_the_carriageways_of_a_motorway_share_a_gate():
    ways = ["12 11 13 12", "12 42 highway=motorway", "99 12 highway=motorway"]
    found, network = gates(ways, nodes={99: (4, 2.03, ""), 11: (0, 1, ""), 13: (0, 3, "")})
    assert found == {"99": 4000} and network.connectors.sum() == 1
    assert sum(road.road_class == "motorway" for road in network.roads) == 2


def test_what_is_built_gives_homes_and_jobs():
    square = {91: (1, 1.1, ""), 92: (1.1, 1.1, ""), 93: (1.1, 1.2, ""), 94: (1, 1.2, "")}

    def people(tags):
        place = read(osm(["11 31", f"91 92 93 94 91 {tags}"], nodes=square)).network.places[0]
        return place.homes, place.jobs

    assert people("building=garages") == (80, 15)  # from the kilometre of street alone
    assert people("building=apartments|building:levels=5") == approx((1000, 15), rel=1e-3)
    assert people("building=office") == approx((80, 200), rel=1e-3)
    assert people("landuse=retail") == approx((80, 60), rel=1e-3)


def test_water_and_railways_are_simplified_for_the_backdrop():
    ways = ["11 21", "3 13 23 railway=rail", "23 33 railway=rail", "4 14 railway=rail|tunnel=yes"]
    ways += ["5 15 26 waterway=river|name=Ouse", "50 90 94 a=b", "94 54 50 a=b", "61 71 72 61 a=b"]
    lake = "w6:outer w7:outer w8:inner type=multipolygon|natural=water"
    found = [(x.kind, x.name, len(x.shape)) for x in read(osm(ways, [lake])).network.backdrop]
    assert found == [
        ("water", "", 5),
        ("island", "", 4),
        ("waterway", "Ouse", 3),
        ("railway", "", 2),
    ]


def test_defaults_can_be_replaced_and_main_roads_kept():
    data = osm(["11 21 highway=tertiary", "21 31", "31 41 highway=service"])
    rows = {"residential": nw.RoadClass(20, 2, 100), "service": nw.RoadClass(10, 1, 50)}
    roads = bc.read_network(io.BytesIO(data), defaults=rows).roads
    assert {(round(road.b, 2), road.capacity) for road in roads} == {(1.5, 600), (3, 200), (6, 50)}
    assert ends(bc.read_network(io.BytesIO(data), main_roads=True)) == ["11-21", "21-11"]


@pytest.fixture(scope="module")
def whole():
    return bc.read_network(TOWN)


@pytest.mark.parametrize("on_disk", [False, True])
@pytest.mark.parametrize("ending", ["osm", "osm.gz", "osm.bz2", "osm.pbf"])
def test_every_form_reads_alike_from_memory_or_disk(ending, on_disk, whole, tmp_path, monkeypatch):
    path = converted(TOWN, tmp_path / f"town.{ending}").rename(tmp_path / "map")
    if on_disk:
        monkeypatch.setattr(reader, "_HELD", 4096)
    assert (reader.OnDisk.of(str(path)) is not None) == on_disk
    for network in (bc.read_network(path), read(path.read_bytes()).network):
        assert (network.roads, network.banned_turns) == (whole.roads, whole.banned_turns)
        assert network.backdrop == whole.backdrop
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(bc.InputError, match="cut short or damaged"):
        bc.read_network(path)


def test_other_ways_to_save_the_same_map():
    data = osm(CROSS, [f"{LEFT}|restriction=no_left_turn"])
    first, root, *body, last = data.splitlines()
    others = [
        b"\n".join([first, root, *reversed(body), last]),
        b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n"),
        data.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        data.replace(
            b"</osm>",
            osm(["11 33"]).splitlines()[-2].replace(b'"1"', b'"9" visible="false"') + b"</osm>",
        ),
    ]
    assert all(read(other).network == read(data).network for other in others)
    drawn = re.sub(rb'(id|ref)="', rb'\1="-', data)  # an editor gives new objects negative ids
    assert len(read(drawn).network.banned_turns) == 1


def test_a_clipped_way_stops_at_its_last_node():
    reading = read(osm(["11 21 31 41 51", "21 22 42 41"], missing=[31]))
    assert sum(road.length for road in reading.network.roads) == approx(12, rel=1e-4)
    assert "It is clipped: nodes are missing from 1 way" in reading.notes[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (osm([]), "nothing in it"),
        (osm([], nodes={11: ""}), "nodes but no ways"),
        (osm(["11 21 highway=footway", "21 22 |access=private"]), "no public roads for cars"),
        (osm(["11 21"], missing=[11, 21]), "ways but not their nodes"),
        (osm(["11 21 31"], missing=[21]), "clipped so closely"),
        (osm(["11 21 |oneway=yes"]), "none leads back"),
        (osm(CROSS)[:-40], "cut short or damaged"),
        (gzip.compress(osm(CROSS))[:-40], "cut short or damaged"),
        (bz2.compress(osm(CROSS))[:-40], "cut short or damaged"),
        (osm(CROSS).replace(b'lat="0', b'lat="north', 1), "cut short or damaged"),
        (osm(CROSS).replace(b"<osm ", b"<osmChange ").replace(b"osm>", b"osmChange>"), "changes"),
        (osm(CROSS, head="<remark> runtime error: Query timed out</remark>"), "server gave up"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_useless_extract_is_refused_with_the_cause(data, cause):
    assert cause in refusal(data)


def test_too_many_roads_are_refused_with_advice():
    data = osm(CROSS)
    for most in (4, 10):
        said = refusal(data, limits=Limits(roads=most))
        assert f"more than {most} roads" in said and "--box" in said and "--main-roads" in said
    unread = data.replace(b'lat="0', b'lat="north')  # the roads are counted before any node is read
    assert "more than 4 roads" in refusal(unread, limits=Limits(roads=4))
    bomb = gzip.compress(data.replace(b"</osm>", b" " * (2 << 20) + b"</osm>"))
    assert "unpacks to more than 1 MB" in refusal(bomb, limits=Limits(megabytes=1))


def test_a_box_and_its_outline_cut_the_same_town(whole, tmp_path):
    west, south, east, north = BOX
    corners = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    path = tmp_path / "area.geojson"
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [corners]}))
    cut = bc.read_network(TOWN, box=BOX)
    assert cut == bc.read_network(TOWN, outline=path) and len(cut.banned_turns) == 1
    assert 20 < len(cut.roads) < len(whole.roads) / 2
    assert all(west <= x <= east and south <= y <= north for r in cut.roads for x, y in r.shape)
    leaving = {road.name for road in cut.roads if cut.places[cut.place_index(road.end)].gate}
    assert leaving >= {"Bridge Street", "Northern Way", "Meadow Way", "Station Road"}
    assert not leaving & {"Castle Road", "High Street"}
    triangle = {"type": "Polygon", "coordinates": [corners[:3]]}
    assert 0 < len(bc.read_network(TOWN, outline=triangle).roads) < len(cut.roads)


def test_a_wrong_cut_is_explained():
    swapped = refusal(TOWN.read_bytes(), box=(49.9, -20.1, 50.1, -19.9))
    assert "Longitude comes first" in swapped and "covers -20.03" in swapped
    for wrong in ({"box": (1, 2, 0, 3)}, {"box": "a"}, {"outline": {"type": "Point"}}):
        with pytest.raises(bc.InputError, match=next(iter(wrong))):
            read(TOWN.read_bytes(), **wrong)


@pytest.mark.parametrize("name", [*EXTRACTS[:4], pytest.param(EXTRACTS[4], marks=pytest.mark.slow)])
def test_in_a_real_town_every_place_reaches_every_other(name):
    town = real_town(name)
    ids = [place.id for place in town.places]
    ring = dict.fromkeys(zip(ids, [*ids[1:], ids[0]], strict=True), 1)
    assert not town.replace(trips=ring).stranded()


@pytest.mark.parametrize("name", [EXTRACTS[0], pytest.param(EXTRACTS[3], marks=pytest.mark.slow)])
def test_every_difference_from_osmnx_has_a_cause(name):
    pairs, steps = against_osmnx(name)
    assert pairs >= 600 and steps[0][1] > 0 and steps[-1][1] == 0
    assert len(errors := length_errors(name)) > 20 and errors.max() < 1e-3


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_a_packed_region_on_disk_is_checked_like_any_other(pack, whole, tmp_path, monkeypatch):
    def from_disk(*streams):
        (path := tmp_path / "region").write_bytes(b"".join(map(pack, streams)))
        assert reader.OnDisk.of(str(path)) is not None
        return load(contents([path]), limits=Limits(megabytes=1)).network

    monkeypatch.setattr(reader, "_HELD", 4096)
    text = TOWN.read_bytes()
    # A parallel packer writes many streams, and the last may be short.
    assert from_disk(text[:-50], text[-50:]).roads == whole.roads
    with pytest.raises(bc.InputError, match="server gave up"):
        from_disk(text.replace(b"</osm>", b"<remark> runtime error: timed out</remark></osm>"))
    with pytest.raises(bc.InputError, match="unpacks to more than 1 MB"):
        from_disk(text, b" " * (2 << 20))


@pytest.mark.parametrize("held", [1 << 20, 200])
def test_what_was_deleted_in_josm_is_gone(held, tmp_path, monkeypatch):
    ban = "w3:from n22:via w4:to type=restriction|restriction=no_straight_on"
    text = osm([*CROSS, "11 22 |name=Gone"], [ban]).replace(b"<osm ", b"<osm generator='JOSM' ")
    (path := tmp_path / "edited.osm").write_bytes(text)
    monkeypatch.setattr(reader, "_HELD", held)
    assert bc.read_network(path).banned_turns
    for start in (b'<way id="6"', b'<relation id="1"'):
        text = text.replace(start, start + b" action='delete' visible='true'")
    path.write_bytes(text)
    assert bc.read_network(path) == read(osm(CROSS)).network
