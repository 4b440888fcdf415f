"""Roads by name, and the groups in which they can be closed."""

import itertools

import numpy as np
import pytest

from braess_core import InputError, network as nw
from braess_core.network._streets.candidates import candidates
from tests.support.streets import ladder, two_way

STRETCH = "Mill Lane, between Ash Row and Elm Walk"


def ends(network, roads):
    return {network.roads[i].start + network.roads[i].end for i in roads}


def test_a_stretch_is_named_by_its_cross_streets_and_found_again():
    town = ladder()
    both = nw.find_roads(town, STRETCH)
    assert ends(town, both) == {"12", "21", "23", "32"}
    assert nw.describe_roads(town, both) == STRETCH
    one = nw.find_roads(town, "mill  lane between ash row and elm walk towards ash row")
    assert ends(town, one) == {"21", "32"}
    assert nw.describe_roads(town, one) == (
        "Mill Lane, between Elm Walk and Ash Row, towards Ash Row"
    )
    assert len(nw.find_roads(town, "MILL LANE")) == 6


def test_a_name_may_hold_the_word_and():
    town = ladder()
    town = town.with_changed(*nw.find_roads(town, "Ash Row"), name="Fox and Hounds Way")
    found = nw.find_roads(town, "Mill Lane, between Fox and Hounds Way and Elm Walk")
    assert ends(town, found) == {"12", "21", "23", "32"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Mil Lane", "no street called Mil Lane. Did you mean Mill Lane"),
        ("Mill Lane, between Ash Row and High Street", "Mill Lane has no such stretch"),
        (f"{STRETCH}, towards Oak Hill", "Mill Lane has no such stretch"),
    ],
)
def test_a_wrong_name_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        nw.find_roads(ladder(), text)


def test_roads_with_no_name_go_by_their_ends():
    assert [x.label for x in candidates(nw.Network(two_way(1, 2)))] == ["1→2", "2→1"]
    assert [x.label for x in candidates(nw.Network(two_way(1, 2)), "two-way")] == ["1–2"]


@pytest.mark.parametrize("by", ["road", "two_way", "street"])
def test_connectors_are_never_offered(by):
    town = ladder().with_roads(*two_way("z", 2, name="Mill Lane", connector=True))
    offered = {road for x in candidates(town, by) for road in x.roads}
    assert max(offered) == len(town.roads) - 3


def test_a_street_keeps_the_shortest_way_in_for_those_who_live_on_it():
    town = ladder().with_changed(*ladder().find(2, 3), *ladder().find(3, 2), b=0.5)
    [closure] = candidates(town.with_trips({(2, 8): 1, (1, 2): 1}), "street", "Mill Lane")
    assert closure.label == "Mill Lane"
    assert ends(town, closure.roads) == {"12", "21", "34", "43"}


def test_a_street_that_is_all_needed_is_not_offered():
    town = ladder().with_roads(*two_way(4, 9, name="The Close")).with_trips({(9, 1): 1})
    assert candidates(town, "street", "The Close") == []


@pytest.mark.parametrize("seed", range(12))
def test_a_closed_street_strands_nobody_and_keeps_no_piece_that_could_close(seed):
    random = np.random.default_rng(seed)
    roads = [
        road
        for x, y, (dx, dy) in itertools.product(range(4), range(4), [(1, 0), (0, 1)])
        if random.random() < 0.8
        for road in two_way(
            5 * x + y, 5 * (x + dx) + y + dy, b=random.random(), name=f"{dx} {y * dx + x * dy}"
        )
    ]
    town = nw.Network(roads)
    town = town.with_trips(dict.fromkeys(itertools.permutations([x.id for x in town.places], 2), 1))
    town = town.with_trips(dict.fromkeys(town.stranded(), 0))
    for closure in candidates(town, "street"):
        closed = town.with_closed(*closure.roads)
        assert not closed.stranded()
        street = np.flatnonzero(town.road_streets == town.road_streets[closure.road])
        assert all(closed.with_closed(x).stranded() for x in set(street) - set(closure.roads))


@pytest.mark.parametrize("by", ["road", "two_way"])
def test_every_label_leads_back_to_its_roads(by):
    town = nw.examples.load("wendleford")
    for closure in candidates(town, by):
        assert set(closure.roads) <= set(nw.find_roads(town, closure.label)), closure.label
