"""Building and editing networks."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, strategies as st

from braess_core import InputError
from braess_core.network import Network, Place, Road
from tests.support.networks import TOWN

LINE = Network([Road("a", "b", 1, 2), Road("b", "c", b=3)], {("a", "c"): 4, ("b", "c"): 0})


@pytest.mark.parametrize("field", ["a", "b", "power", "capacity", "toll", "length"])
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "3", True, 10**400])
def test_a_bad_number_names_its_road_and_field(field, value):
    with pytest.raises(InputError, match=f"Road s→t: {field} must be a number") as caught:
        Road("s", "t", **{field: value})
    assert caught.value.field == field


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Road(" ", "t"), "start must be the id"),
        (lambda: Road("s", 1.5), "end must be the id"),
        (lambda: Road("s", "t", closed="no"), "True or False"),
        (lambda: Road.bpr("s", "t", 1, 0), "s→t: capacity"),
        (lambda: Road.bpr("s", "t", math.inf, 1), "s→t: free_flow_time"),
        (lambda: Place("s", x=1), "Place s: y must"),
        (lambda: Network([("s", "t")]), "list of Road"),
        (lambda: Network(places=[Place("s"), Place("s", 0, 0)]), "s is given twice"),
        (lambda: LINE.replace(trips=[1]), "a mapping"),
        (lambda: LINE.replace(trips={"ac": 1}), "a pair"),
        (lambda: LINE.replace(trips={("a", "c"): -1}), "From a to c: trips must"),
        (lambda: LINE.replace(trips={("a", "C"): 1}), "lacks: C"),
        (lambda: Network([Road(1, 2)], {(1, 2): 1, ("1", "2"): 2}), "1 to 2 are given twice"),
        (lambda: LINE.with_closed(2), "from 0 to 1"),
        (lambda: LINE.with_closed(-1), "from 0 to 1"),
        (lambda: LINE.scaled(-1), "factor"),
        (lambda: LINE.find("a", "z"), "no place z"),
    ],
)
def test_a_refusal_names_its_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_ids_are_text():
    network = Network([Road("007", 7), Road(np.int64(7), "NA")], {("007", "NA"): 1})
    assert [place.id for place in network.places] == ["007", "7", "NA"]


@given(st.floats(1e-6, 1e6), st.floats(1e-80, 1e9))
def test_a_bpr_road_gives_back_an_alpha_that_rebuilds_it(time, alpha):
    road = Road.bpr("s", "t", time, 900, alpha)
    assert Road.bpr("s", "t", road.b, road.capacity, road.alpha, road.power) == road
    assert road.time(1800) == pytest.approx(time * (1 + 16 * alpha))


def test_edits_leave_the_original_alone():
    before = pickle.dumps(LINE)
    assert LINE.with_closed(1).roads[1].closed
    assert LINE.with_closed(1).with_open(1) == LINE
    assert LINE.with_roads(Road("a", "c")).find("a", "c") == (2,)
    assert LINE.with_roads(Road("a", "c")).without_roads(2) == LINE
    assert LINE.with_changed(0, b=7).roads[0] == Road("a", "b", 1, 7)
    assert LINE.scaled(2).trips == {("a", "c"): 8, ("b", "c"): 0}
    assert LINE.with_trips({("b", "c"): 1}).trips == {("a", "c"): 4, ("b", "c"): 1}
    assert pickle.loads(before) == LINE != LINE.scaled(2)
    assert hash(pickle.loads(before)) == hash(LINE)


def test_a_network_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        LINE.roads = ()
    with pytest.raises(TypeError):
        LINE.trips["a", "c"] = 1
    with pytest.raises(ValueError, match="read-only"):
        pickle.loads(pickle.dumps(LINE)).demand[0] = 1


def test_a_half_built_network_says_which_trips_have_no_route():
    assert Network().stranded() == LINE.stranded() == []
    assert LINE.with_closed(1).stranded() == [("a", "c")]
    assert LINE.without_roads(0, 1).stranded() == [("a", "c")]
    assert LINE.with_trips({("c", "a"): 1, ("c", "c"): 1}).stranded() == [("c", "a")]


def test_no_route_passes_through_a_zone():
    zoned = LINE.replace(places=[Place("b", zone=True)])
    assert zoned.with_trips({("a", "b"): 1, ("b", "c"): 1}).stranded() == [("a", "c")]
    assert zoned.with_roads(Road("a", "c")).connectors.tolist() == [True, True, False]


def ids(network):
    return [road.id for road in network.roads]


def test_roads_act_as_the_tuple_that_they_were():
    given = (Road("a", "b", 1, 2), Road("b", "c", b=3, capacity=9))
    roads = Network(given).roads
    assert (roads[-1], roads[np.int64(0)], roads[::-1]) == (given[1], given[0], given[::-1])
    assert roads == given == roads != given[:1]
    assert roads + given == given + roads == roads + roads == 2 * roads == given * 2
    assert (given[1] in roads, roads.index(given[1]), roads.count(given[0])) == (True, 1, 1)
    assert (hash(roads), list(roads), len(roads)) == (hash(given), list(given), 2)
    assert dataclasses.replace(roads[0], b=7) == Road("a", "b", 1, 7)
    assert dataclasses.replace(LINE, toll_weight=2) == LINE.replace(toll_weight=2) != LINE
    with pytest.raises(IndexError):
        Network(given).roads[2]
    with pytest.raises(ValueError, match="read-only"):
        pickle.loads(pickle.dumps(LINE)).roads.column("b")[0] = 1


def test_an_id_stays_with_its_road_and_is_not_given_again():
    assert ids(LINE.without_roads(0)) == ["2"]
    assert ids(LINE.without_roads(1).with_roads(Road("a", "c"))) == ["1", "3"]
    assert ids(LINE.with_roads(LINE.roads[0])) == ids(Network(LINE.roads + LINE.roads[:1]))
    assert ids(TOWN.with_roads(TOWN.roads[0]))[-2:] == ["w9", "1"]
    assert TOWN.without_roads(0).road_index("w8") == 1
    with pytest.raises(InputError, match="Two roads have the id w7"):
        Network(TOWN.roads * 2)


def test_other_directions_are_paired_once_and_follow_edits():
    there, back = Road("a", "b"), Road("b", "a")
    network = Network([there, there, back, Road("b", "a", name="Other"), Road("a", "a")])
    assert network.road_reverses.tolist() == [-1, 2, 1, -1, -1]
    assert network.with_changed(1, name="New").road_reverses.tolist() == [-1, 2, 1, -1, -1]
    assert network.with_roads(back).road_reverses.tolist() == [5, 2, 1, -1, -1, 0]
    assert network.without_roads(0, 2).roads[0].reverse is None
    assert network.with_changed(2, end="c").road_reverses.max() == -1
    assert Network([there, Road("b", "a", reverse="")]).road_reverses.tolist() == [-1, -1]
    assert TOWN.with_roads(TOWN.roads[0]).road_reverses.tolist() == [1, 0, -1, -1, -1]


def test_a_street_is_given_or_is_the_joined_roads_of_one_name():
    high = [Road(start, end, name="High Street") for start, end in ("ab", "bc", "xy")]
    given = [Road("c", "d", street="7"), Road("p", "q", street=7), Road("d", "e"), Road("e", "d")]
    streets = Network([*high, *given, Road("e", "f")]).road_streets
    assert streets.tolist() == [0, 0, 1, 2, 2, 3, 3, 4]


def test_a_connector_may_be_passed_through():
    marked = LINE.with_changed(0, connector=True)
    assert (marked.connectors.tolist(), marked.stranded()) == ([True, False], [])


@pytest.mark.parametrize(
    ("one", "other", "length", "scale"),
    [
        ((5.3, 58.5), (31.1, 70.5), 0, 0.43),  # Norway
        ((5.3, 58.5), (31.1, 70.5), 2400, 0.43),
        ((10.5, 71.2), (13.5, 75.2), 5.5, 1),  # a town in kilometres
        ((10.5, 71.2), (13.5, 75.2), 5500, 1),
        ((0, 0.5), (4, 60), 0, 1),
        ((690309.5, 1976022), (690400, 1976100), 0, 1),
    ],
)
def test_degrees_are_told_from_a_plane(one, other, length, scale):
    network = Network([Road("a", "b", length=length, shape=[one, other])])
    assert network.x_scale == pytest.approx(scale, abs=0.005)
    assert ("crs" in network.guesses) == (scale != 1)
    assert network.replace(crs="").x_scale == 1
    assert network.replace(places=[Place("a", 0, 0), Place("b", 1, 1)]).crs is None


def test_names_and_shapes_are_no_part_of_what_keys_a_solve():
    relabelled = TOWN.with_changed(0, name="New", shape=(), id="x").replace(crs="", backdrop=[])
    assert relabelled.traffic_key == TOWN.traffic_key
    others = [TOWN, TOWN.scaled(2), TOWN.with_closed(0), TOWN.replace(banned_turns=[])]
    others += [TOWN.replace(toll_weight=2), TOWN.with_changed(3, start="x")]
    assert len({network.traffic_key for network in others}) == len(others)


def test_a_pickle_and_an_edit_keep_every_field():
    back = pickle.loads(pickle.dumps(TOWN)).with_closed(0).with_open(0).scaled(1)
    for field in dataclasses.fields(TOWN):
        assert getattr(back, field.name) == getattr(TOWN, field.name)
    assert ids(back) == ids(TOWN)


def test_replacing_every_road_gives_what_a_new_network_would():
    old = Network([Road("s", "t", b=1, name="A"), Road("t", "s", b=1, name="B"), Road("t", "u")])
    assert {type(road) for road in old.roads} == {Road}
    for change in ({"b": 2}, {"name": "A"}, {"end": "v"}, {"id": ""}):
        roads = [dataclasses.replace(road, **change) for road in old.roads]
        edited, new = old.replace(roads=roads), Network(roads, places=old.places)
        assert edited == new and edited.road_ends.tolist() == new.road_ends.tolist()
        assert [(x.id, x.reverse) for x in edited.roads] == [(x.id, x.reverse) for x in new.roads]
