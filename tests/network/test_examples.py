"""The textbook cases, against values worked out in fractions."""

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.network import examples


def exactly(value):
    return approx(value, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(
    ("name", "before", "after", "best"), [("braess", 83, 92, 83), ("textbook", 65, 80, 64.6875)]
)
def test_the_two_classic_paradoxes(name, before, after, best):
    network = examples.load(name)
    found = nw.braess_ratio(network, examples.subject(name))
    assert found.without_roads.mean_time == exactly(before)
    assert found.with_roads.mean_time == exactly(after)
    assert (found.verdict, found.ratio) == ("harms", exactly(after / before))
    assert found.pair_changes == exactly([before - after])
    assert nw.optimum(network).mean_time == exactly(best)


@pytest.mark.parametrize(
    ("name", "low", "high"), [("braess", 80 / 31, 80 / 9), ("textbook", 3000, 9000)]
)
def test_the_harmful_range_of_demand(name, low, high):
    network = examples.load(name)
    curve = nw.ratio_curve(network, 4, precision=1e-9)
    assert np.array(curve.harmful) * network.total_trips == approx(np.array([[low, high]]), 1e-8)
    inside = (curve.trips > low) & (curve.trips < high * (1 - 1e-12))
    assert [verdict == "harms" for verdict in curve.verdicts] == inside.tolist()
    assert (curve.ratios[inside] > 1).all()


@pytest.mark.parametrize("trips", [3000, 4500, 9000])
@pytest.mark.parametrize("earlier", [0.5, 1.5, 3])
def test_exact_ties_leave_no_trace_of_flow_and_never_read_as_harm(trips, earlier):
    network = examples.textbook()
    found = nw.scan(network.scaled(trips / 4000), start=nw.solve(network.scaled(earlier)))
    assert [row.verdict for row in found] == {
        3000: ["helps", "unused", "unused", "helps", "neutral"],
        4500: ["neutral", "unused", "unused", "neutral", "harms"],
        9000: ["helps", "helps", "helps", "helps", "unused"],
    }[trips]


@pytest.mark.parametrize("power", [0.5, 1, 4, 50])
def test_pigou_at_any_power(power):
    best = nw.optimum(examples.pigou_nonlinear(power))
    narrow = (power + 1) ** (-1 / power)
    assert best.equilibrium.total_time == 1
    assert best.flows == exactly([narrow, 1 - narrow])
    assert best.price_of_anarchy == exactly(1 / (1 - power * narrow / (power + 1)))
    assert best.tolls == exactly([power / (power + 1), 0])


def test_pigou_costs_four_thirds():
    assert nw.optimum(examples.pigou()).price_of_anarchy == exactly(4 / 3)


def test_more_trips_take_less_time():
    assert nw.solve(examples.fisk()).total_time == exactly(12444)
    assert nw.solve(examples.fisk().with_trips({("A", "B"): 4})).total_time == exactly(12384)


def test_three_chords_beat_the_worst_single_one():
    network = examples.three_chords()
    found = nw.braess_ratio(network, examples.subject("three_chords"))
    assert found.ratio == approx(1.009391, abs=1e-6)
    assert found.without_roads.total_time == exactly(
        bc.solve(3, 6, None, None, b=0.5414).cost_after
    )


def test_the_river_town_is_as_it_says():
    town = examples.river_town()
    assert 200 < len(town.roads) < 500 and "made-up" in town.name
    roads = examples.subject("river_town")
    assert {town.roads[i].name for i in roads} == {"College Link"}
    assert nw.braess_ratio(town, roads).ratio == approx(1.003, abs=5e-4)
    assert [row.verdict for row in nw.scan(town, roads)] == ["harms", "harms"]


def test_wendleford_is_as_it_says():
    town, roads = examples.wendleford(), examples.subject("wendleford")
    assert roads == tuple(i for i, road in enumerate(town.roads) if road.name == "Castle Road")
    assert 1 - 1 / nw.braess_ratio(town, roads).ratio == approx(0.04, abs=0.005)
    assert len(town.banned_turns) == 1 and town.estimate
    assert {x.kind for x in town.backdrop} == {"water", "railway"}
    with pytest.warns(bc.ReadWarning):
        assert nw.estimate_trips(bc.read_network(examples.WENDLEFORD_OSM)) == town


def test_the_paradox_of_wendleford_survives_other_totals_and_zones():
    town = examples.wendleford()
    others = [town.scaled(0.8), town.scaled(1.2), nw.estimate_again(town, seed=1, zones=20)]
    assert all(nw.braess_ratio(x, examples.subject("wendleford")).ratio > 1.015 for x in others)


@pytest.mark.parametrize("name", examples.NAMES)
def test_every_example_can_be_drawn_and_described(name):
    network = examples.load(name)
    assert network == getattr(examples, name)()
    assert network.name and network.description.endswith(".")
    positions = {(place.x, place.y) for place in network.places}
    assert len(positions) == len(network.places) and (None, None) not in positions
    assert set(examples.subject(name)) <= set(range(len(network.roads)))


def test_an_unknown_example_is_refused_with_the_known_ones():
    with pytest.raises(bc.InputError, match="textbook, braess"):
        examples.load("paris")
