"""New roads, against the grid's own solver and against brute force."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.network import MapFeature, Network, Place, Road, examples, generators
from braess_core.network._studies import proposals as search
from tests.support import networks as peers


def by_brute_force(network, roads):
    return nw.solve(network).total_time - nw.solve(network.with_roads(*roads)).total_time


def test_every_chord_of_the_papers_grid_agrees_with_the_grid_solver():
    m, n, b = 6, 3, 0.65
    grid = bc.solve(m, n, None, None, b=b).to_network()
    cells = {(int(x.x), int(x.y)): x.id for x in grid.places}
    chords = [(u, v) for u, v in permutations(cells, 2) if abs(u[0] - v[0]) + abs(u[1] - v[1]) > 1]
    found = nw.proposals(grid, [Road(cells[u], cells[v]) for u, v in chords])
    assert found.counts["ruled out"] and len(found.harmful) > 1 and found.complete
    for (u, v), row in zip(chords, found, strict=True):
        exact = bc.solve(m, n, u, v, b=b)
        assert (row.start, row.end, row.verdict) == (cells[u], cells[v], exact.verdict)
        assert row.change == approx(exact.cost_before - exact.cost_after, abs=1e-9)
        assert (row.ratio, row.flow) == approx((exact.ratio, exact.chord_flow), abs=1e-7)


def test_the_estimate_of_a_lightly_used_chord_has_the_sign_of_the_papers_voltage():
    grid = bc.solve(6, 3, None, None, b=0.65).to_network()
    chords = [((4, 0), (2, 3)), ((0, 0), (2, 2))]
    cells = {(int(x.x), int(x.y)): x.id for x in grid.places}
    seen = []
    found = nw.proposals(
        grid,
        [Road(cells[u], cells[v], a=100) for u, v in chords],
        progress=lambda *x: seen.append(x),
        stop=lambda: len(seen) > 2,
    )
    assert found.counts == {"solved": 0, "ruled out": 0, "estimated": 2, "pending": 0}
    assert not found.complete and not found.helpful and not found.harmful
    for (u, v), row in zip(chords, found, strict=True):
        exact = bc.solve(6, 3, u, v, b=0.65, c=100)
        assert (row.verdict, row.estimated, row.error) == ("unsure", True, None)
        assert row.change == approx(exact.cost_before - exact.cost_after, rel=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_awkward_networks_agree_with_brute_force(seed):
    """They have zones, tolls, ties, loops, and closed and free roads."""
    network = peers.random_network(seed, powers=(1, 2), steered=seed % 2)
    draw = np.random.default_rng(seed)
    ends = draw.integers(len(network.places), size=(8, 2)).tolist()
    roads = [Road(*x, *draw.uniform(0.1, 1, 2), toll=seed % 2 / 4) for x in ends]
    found = nw.proposals(network, roads, two_way=seed % 3 == 0)
    for row, built in zip(found, found.roads, strict=True):
        assert row.change == approx(by_brute_force(network, built), abs=1e-6)


def test_a_road_to_a_junction_that_nobody_passes_is_not_ruled_out():
    roads = [Road("s", "t", b=10), Road("s", "x", b=20), Road("x", "t", b=1)]
    network = Network(roads, {("s", "t"): 1})
    found = nw.proposals(network, [Road("s", "x", b=8), Road("s", "x", b=9)])
    assert [(row.verdict, row.change) for row in found] == [("helps", 1), ("unused", 0)]
    assert found.counts["ruled out"] == 1


def test_banned_turns_hold_while_a_new_road_may_turn_any_way():
    roads = [Road("s", "x", b=1, id="in"), Road("x", "t", b=1, id="out"), Road("s", "t", b=9)]
    network = Network(roads, {("s", "t"): 1}, banned_turns=[("in", "out")])
    found = nw.proposals(network, [Road("s", "x", b=2), Road("x", "t", b=3), Road("t", "x")])
    assert [row.change for row in found] == approx([6, 5, 0])


def test_a_bypass_through_a_new_place_is_one_proposal():
    town = examples.textbook().without_roads(4)
    bypass = [Road("Start", "New", b=10, name="Bypass"), Road("New", "End", a=0.02)]
    row, other = nw.proposals(town, [bypass, Road("A", "B", closed=True)])
    assert (row.start, row.end, row.label, row.verdict) == ("Start", "End", "Bypass", "helps")
    assert row.change == approx(by_brute_force(town, bypass)) and row.flow == approx(2200)
    assert (other.label, other.change, other.flow) == ("A → B", approx(-60000), approx(4000))
    assert len(nw.proposals(town, [])) == 0
    assert nw.proposals(town.scaled(0), Road("A", "B"))[0].verdict == "unused"


@pytest.mark.parametrize("two_way", [True, False])
def test_a_search_of_a_small_town_is_brute_force(two_way):
    town = generators.random_network(12, zones=5, load=0.9, seed=2)
    found = nw.proposals(town, longest=1.6, speed=1, capacity=700, two_way=two_way)
    expected = {}
    for p, q in permutations(town.places, 2):
        length = np.hypot(p.x - q.x, p.y - q.y)
        if length <= 1.6 and not (two_way and (q.id, p.id) in expected):
            ways = [(p.id, q.id), (q.id, p.id)][: 1 + two_way]
            expected[p.id, q.id] = by_brute_force(town, [Road.bpr(*x, length, 700) for x in ways])
    changes = {(row.start, row.end): row.change for row in found}
    assert sum(found.counts.values()) == len(expected) and found.harmful
    assert dict.fromkeys(expected, 0) | changes == approx(expected, abs=1e-4)
    assert list(changes.values()) == sorted(changes.values(), reverse=True)


@pytest.mark.slow
def test_the_ranking_finds_the_best_and_the_worst_with_few_solves(monkeypatch):
    """The worst roads here show no harm to first order. They overload a steep curve."""
    monkeypatch.setattr(search, "_QUICK", 0)
    town, design = examples.load("wendleford").scaled(1.6), {"speed": 60, "capacity": 1500}
    ranked, every = (nw.proposals(town, longest=1, **design, top=x, workers=1) for x in (5, 10**6))
    assert ranked.counts["solved"] < every.counts["solved"] / 2 and not every.counts["estimated"]
    assert (ranked.helpful[:5], ranked.harmful[:5]) == (every.helpful[:5], every.harmful[:5])
    assert {row.verdict for row in ranked if row.estimated} == {"unsure"}


def riverside(**changes):
    places = [Place("w", 15.6, 48.4), Place("e", 15.61, 48.4), Place("n", 15.605, 48.42)]
    roads = [Road.bpr(*x, 3, 900, length=2.3) for x in ("wn", "ne")]
    return Network(roads, {("w", "e"): 500}, places, crs="EPSG:4326").replace(**changes)


@pytest.mark.parametrize(("unit", "per_hour"), [("", 60), ("seconds", 3600), ("hours", 1)])
def test_on_a_map_lengths_are_kilometres_and_each_guess_is_told(unit, per_hour):
    found = nw.proposals(riverside(time_unit=unit).scaled(20), longest=1, speed=2000)
    [row], [(road, back)] = found, found.roads
    assert row.distance == approx(0.7383, abs=1e-4) and row.two_way  # 0.01° × 111.195 × cos 48.4°
    assert (road.b, road.capacity) == (approx(row.distance / 2000 * per_hour), 900)
    assert (road.start, road.end) == (back.end, back.start) == ("w", "e")
    said = " ".join(found.assumptions)
    assert ("taken as minutes" in said) == (not unit) and "900 each way, the median" in said


def test_projected_positions_are_measured_on_the_ground():
    radius, places = 6378137, []  # Web Mercator stretches this latitude by half
    for x in riverside().places:
        north = np.arcsinh(np.tan(np.radians(x.y)))
        places.append(replace(x, x=radius * np.radians(x.x), y=radius * north))
    [row] = nw.proposals(riverside(places=places, crs="EPSG:3857"), longest=1)
    assert row.distance == approx(0.7383, abs=1e-4)


def box(kind, west, east):
    return MapFeature(kind, [(west, 48.39), (east, 48.39), (east, 48.41), (west, 48.41)])


RAIL = MapFeature("railway", [(15.604, 48.39), (15.604, 48.4), (15.604, 48.41)])


@pytest.mark.parametrize(
    ("backdrop", "crosses"),
    [
        ([RAIL], "railway"),
        ([replace(RAIL, kind="waterway")], "water"),
        ([box("water", 15.601, 15.602), RAIL], "water and railway"),
        ([box("water", 15.5, 15.7)], "water"),
        ([box("water", 15.5, 15.7), box("island", 15.55, 15.65)], ""),
        ([box("water", 15.62, 15.7), MapFeature("railway", [(15.6, 48.3), (15.6, 48.5)])], ""),
    ],
)
def test_water_and_railways_in_the_way_are_flagged(backdrop, crosses):
    town = riverside(backdrop=backdrop)
    assert nw.proposals(town, longest=1)[0].crosses == crosses


def test_a_given_road_is_followed_round_its_bends():
    round_it = Road("w", "e", shape=[(15.6, 48.4), (15.604, 48.38), (15.61, 48.4)])
    found = nw.proposals(riverside(backdrop=[RAIL]), [round_it, Road("w", "e")])
    assert [row.crosses for row in found] == ["", "railway"]


def test_a_pair_of_places_is_a_straight_road():
    town = riverside()
    [searched] = nw.proposals(town, longest=1, speed=30)
    one_way, both = nw.proposals(town, [("w", "e"), [("w", "e"), ("e", "w")]], speed=30)
    assert both == searched and not one_way.two_way and one_way.change == approx(both.change)
    with pytest.raises(bc.InputError, match="need positions"):
        nw.proposals(town.with_roads(Road("e", "x")), [("w", "x")])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give the roads to judge, or the longest"),
        ({"longest": 0.1}, "No two junctions lie within 0.1 km"),
        ({"longest": 1, "shortest": 2}, "shortest must be a number from 0 to 1"),
        ({"longest": 1, "speed": 0}, "speed must be"),
        ({"longest": 1, "top": 0}, "top must be"),
        ({"roads": [Road("w", "e")], "speed": 50}, "have their own times"),
        ({"roads": [Road("w", "e")], "longest": 1}, "are for a search"),
        ({"roads": [Road("w", "x")]}, "no place x"),
        ({"roads": [3]}, "a list of Road objects"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(options, message):
    with pytest.raises(bc.InputError, match=message):
        nw.proposals(riverside(), **options)


def test_a_search_builds_nothing_at_the_maps_edge():
    town = nw.examples.wendleford()
    gates = {place.id for place in town.places if place.gate}
    found = nw.proposals(town, longest=0.4, workers=1)
    assert gates and found.helpful
    assert gates.isdisjoint(end for row in found for end in (row.start, row.end))
