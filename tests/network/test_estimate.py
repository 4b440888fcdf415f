"""Trips estimated from a map: totals, zones, gates and counts."""

import dataclasses
import io
import math

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.json import network_json
from braess_core.network._town import gravity
from tests.support.osm import EXTRACTS, real_town

WEST, MIDDLE, EAST = (-20.021, 50.0), (-20.0, 50.0), (-19.978, 50.0)


@pytest.fixture(scope="module")
def town():
    return nw.examples.wendleford()


def starting(network):
    return np.bincount(network.pair_ends[:, 0], network.demand, len(network.places))


def test_a_seed_repeats_exactly_and_another_differs(town):
    one, again, other = (nw.estimate_trips(town, total=2000, seed=x) for x in (3, 3, 4))
    assert one == again and one.estimate == again.estimate and one.trips != other.trips
    assert one.total_trips == approx(2000) and one.roads == town.roads
    assert "2,000 trips was given" in one.estimate.assumptions[-1] and "estimated" in repr(one)


def test_a_population_gives_its_trips_and_the_gates_theirs(town):
    gates = sum(place.gate for place in town.places)
    for people in (5000, 10_000):
        assert nw.estimate_trips(town, population=people).total_trips == approx(
            0.2 * people + 0.4 * gates
        )


@pytest.mark.parametrize("name", [None, "moscow.osm.gz", "krems.osm.gz"])
def test_with_no_total_the_peak_is_as_busy_as_it_says(name, town):
    network = nw.estimate_trips(real_town(name)) if name else town
    assert "No total was given" in network.estimate.assumptions[-1]
    result = nw.solve(network, gap=1e-6)
    assert result.total_time / (result.flows @ network.roads.column("b")) == approx(1.1, abs=0.025)


def test_gravity_balances_both_ways_and_falls_off_with_time():
    people = np.array([[1000, 0], [500, 500], [0, 1000.0]])
    times = np.random.default_rng(0).uniform(0, 2, (3, 3))
    table = gravity.gravity(people, np.zeros(0), np.zeros((0, 2)), times)
    assert table.sum(axis=1) == approx([160, 100, 40]) and table.sum(axis=0) == approx(
        [40, 100, 160]
    )
    rest = np.log(table) + times  # a row's term plus a column's, and nothing else
    assert rest - rest[:1] - rest[:, :1] + rest[0, 0] == approx(0, abs=1e-9)


def test_zones_load_at_several_places_and_gates_carry_through_traffic(town):
    is_gate = np.array([place.gate > 0 for place in town.places])
    inner = starting(town)[~is_gate]
    assert np.count_nonzero(inner) > 3 * town.estimate.settings["zones"]
    assert inner.max() < 0.06 * inner.sum()
    through = town.demand[is_gate[town.pair_ends].all(axis=1)].sum() / town.total_trips
    assert through > 0.1 and f"{through:.0%} pass through" in town.estimate.assumptions[1]
    assert not town.stranded()


def square(x, y, half=0.009):
    return [
        [(x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half)]
    ]


@pytest.mark.parametrize(
    "zones",
    [
        [nw.Zone("W", *WEST), nw.Zone("M", *MIDDLE), nw.Zone("E", *EAST)],
        [nw.Zone("W", rings=square(*WEST)), nw.Zone("E", rings=square(*EAST))],
    ],
)
def test_a_table_between_your_zones_is_joined_to_their_streets(zones, town):
    network = nw.estimate_trips(town, zones=zones, zone_trips={("W", "E"): 700, ("E", "W"): 100})
    x = np.array([place.x for place in network.places])[network.pair_ends]
    assert (abs(abs(x + 20) - 0.0215) < 0.011).all() and len(network.trips) == 8
    assert (network.demand[x[:, 0] < -20].sum(), network.total_trips) == approx((700, 800))


def test_your_weights_replace_the_maps(town):
    inland = town.replace(places=[nw.Place(p.id, p.x, p.y, homes=p.homes) for p in town.places])
    zones = [nw.Zone("W", *WEST, homes=1000, jobs=0), nw.Zone("E", *EAST, homes=0, jobs=1000)]
    network = nw.estimate_trips(inland, zones=zones, total=1000)
    in_west = np.array([place.x < -19.9995 for place in network.places])
    assert starting(network)[in_west].sum() == approx(800)


def test_a_saved_network_can_be_estimated_again(town):
    zones = [nw.Zone("W", rings=square(*WEST), homes=3000), nw.Zone("E", *EAST)]
    counts = [nw.Count(500, street="Bridge Street", direction="east")]
    for given in ({}, {"population": 7000}, {"zones": zones, "counts": counts}):
        made = nw.estimate_trips(town, **given)
        saved = bc.read_network(io.StringIO(network_json(made)))
        assert nw.estimate_trips(saved, **given) == made
        again = nw.estimate_again(saved, seed=5)
        assert again == nw.estimate_again(made, seed=5) and again.trips != made.trips
        assert again.total_trips == approx(made.total_trips)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"total": 10, "population": 10}, "not both"),
        *(({name: -1}, name) for name in ("total", "population", "seed", "zones")),
        ({"total": math.nan}, "total"),
        ({"seed": 1.5}, "whole number"),
        ({"zones": 5000}, "1,000"),
        ({"zones": [nw.Zone("A", 50, -20), nw.Zone("B", *WEST)]}, "far from every street: A"),
        ({"zones": [nw.Zone("A", *EAST), nw.Zone("A", *WEST)]}, "given twice"),
        ({"zone_trips": {("A", "B"): 1}}, "need those zones"),
        ({"zones": [nw.Zone("A", *EAST)], "zone_trips": {("A", "B"): 1}}, "not given: B"),
        ({"counts": [nw.Count(1, street="Brige Street")]}, "nearest names are Bridge Street"),
        ({"counts": [nw.Count(1, street="Bridge Street")]}, "heads east and west"),
        ({"counts": [nw.Count(1, x=50, y=-20)]}, "x is the longitude"),
        ({"counts": [nw.Count(1, road="9999")]}, "no such road"),
    ],
)
def test_bad_arguments_are_refused_with_the_cause(given, cause, town):
    with pytest.raises(bc.InputError, match=cause):
        nw.estimate_trips(town, **given)


def test_a_network_needs_positions_but_not_a_map():
    with pytest.raises(bc.InputError, match="positions"):
        nw.estimate_trips(nw.Network([nw.Road("a", "b", b=1)]))
    for plain in (nw.examples.river_town(), nw.examples.textbook()):
        network = nw.estimate_trips(plain, total=500)
        assert network.total_trips == approx(500) and not network.stranded()


def test_a_count_is_found_by_name_id_or_position(town):
    result, (south, north) = nw.solve(town), nw.examples.subject("wendleford")
    road = town.roads[south]
    x, y = road.shape[len(road.shape) // 2]
    way = road.id[1:].partition(".")[0]
    counts = {
        nw.Count(300, street="castle  ROAD", direction="Southbound"): (south,),
        nw.Count(300, street="Castle Road", direction="NB"): (north,),
        nw.Count(300, road=road.reverse): (north,),
        nw.Count(300, road=way, direction="S"): (south,),
        nw.Count(300, x=x + 1e-4, y=y, direction="both"): (south, north),
    }
    for fit in nw.count_fit(result, counts):
        flow = result.flows[list(fit.roads)].sum()
        assert sorted(fit.roads) == list(counts[fit.count]) and fit.flow == flow
        assert fit.geh == approx(math.sqrt(2 * (flow - 300) ** 2 / (flow + 300)))


def test_a_count_on_a_road_that_was_taken_away_is_left_out(town):
    counts = [nw.Count(900, street=x, direction="both") for x in ("Castle Road", "Station Road")]
    edited = nw.estimate_trips(town, counts=counts).without_roads(
        *nw.examples.subject("wendleford")
    )
    assert [fit.count for fit in nw.count_fit(nw.solve(edited))] == counts[1:]


def hidden_table_scores(streets, seed):
    """GEH on withheld streets before and after fitting, and on the counted streets after.

    The truth has other zones, a fifth fewer trips, and noise at both ends of each trip.
    """
    random, guess = np.random.default_rng(seed), nw.estimate_trips(streets)
    truth = nw.estimate_again(guess, seed=100 + seed, zones=2 * guess.estimate.settings["zones"])
    noise = random.lognormal(0, 0.4, (2, len(streets.places)))
    amounts = truth.demand * noise[0, truth.pair_ends[:, 0]] * noise[1, truth.pair_ends[:, 1]]
    amounts *= 0.8 * guess.total_trips / amounts.sum()
    truth = truth.replace(trips=dict(zip(truth.trips, amounts, strict=True)))
    flows = nw.solve(truth, gap=1e-6).flows
    busy = np.flatnonzero((flows > 100) & ~streets.connectors)
    street = streets.road_streets[busy]
    is_counted = np.isin(street, random.permutation(np.unique(street))[::2])
    counted, withheld = (
        [nw.Count(flows[i], road=streets.roads[i].id) for i in busy[part]]
        for part in (is_counted, ~is_counted)
    )
    before, after = (
        nw.solve(x, gap=1e-6) for x in (guess, nw.estimate_trips(streets, counts=counted))
    )
    scored = ((before, withheld), (after, withheld), (after, None))
    return [np.array([fit.geh for fit in nw.count_fit(*each)]) for each in scored]


@pytest.mark.parametrize("name", [None, pytest.param(EXTRACTS[3], marks=pytest.mark.slow)])
def test_counts_bring_withheld_streets_nearer_to_a_hidden_table(name, town):
    runs = [hidden_table_scores(real_town(name) if name else town, seed) for seed in range(3)]
    before, after, fitted = map(np.concatenate, zip(*runs, strict=True))
    assert after.mean() < 0.7 * before.mean() and (fitted < 5).mean() > 0.85


def test_one_side_streets_count_does_not_multiply_the_towns_trips():
    counts = [nw.Count(120, street="Cedar Avenue", direction="both")]  # where the model has 35
    town = nw.estimate_trips(nw.examples.wendleford(), total=3900, counts=counts)
    assert town.total_trips < 1.3 * 3900
    assert nw.count_fit(nw.solve(town))[0].geh < 5


def test_a_closed_or_renamed_side_street_leaves_a_closure_robust():
    town = nw.examples.wendleford()
    closed = town.with_closed(*nw.find_roads(town, "Church Street"))
    counts = [nw.Count(35, street="Cedar Avenue", direction="both")]
    counted = nw.estimate_trips(town, counts=counts)
    renamed = counted.with_changed(*nw.find_roads(town, "Cedar Avenue"), name="Cedar Road")
    for network in (closed, renamed):
        sure = nw.robustness(network, "Castle Road", workers=1)
        assert (sure.rating, sure.kinds["zoning"]) == ("robust", (4, 4))


def test_variations_that_were_not_solved_make_no_closure_fragile():
    sure = nw.robustness(nw.examples.textbook(), [4], workers=1)
    for verdict, rating in (("unsure", "untested"), ("essential", "fragile")):
        first = dataclasses.replace(sure[0], verdict=verdict, change=None)
        assert dataclasses.replace(sure, rows=(first, *sure[1:])).rating == rating


def test_the_same_seed_repeats_a_fit_to_counts():
    counts = [nw.Count(900, street="Castle Road", direction="both")]
    town = nw.estimate_trips(nw.examples.wendleford(), counts=counts)
    assert nw.estimate_again(town, seed=0).demand == pytest.approx(town.demand, rel=1e-12)
