"""The equilibrium and the optimum, against other solvers, and at the edges."""

import dataclasses
import math
import pickle
import re
from itertools import count

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import braess_core as bc
from braess_core import network as nw
from braess_core.network import Network, Place, Road, examples
from braess_core.network._results.certificate import certify
from braess_core.network._solver import assign, potentials, rounds
from braess_core.network._solver.band import Band
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem
from braess_core.network._solver.rounds import State
from tests.support import networks as peers
from tests.support.cases import random_case


@pytest.mark.parametrize("seed", range(120))
def test_awkward_affine_networks_match_a_qp(seed):
    network = peers.random_network(seed, steered=seed % 3 == 0)
    best = nw.optimum(network)
    ours, theirs = best.equilibrium, peers.by_qp(network)
    assert ours.beckmann == approx(peers.beckmann(network, theirs), rel=1e-9, abs=1e-9)
    # Flows whose potential is within ε of the least have Σ a·(their error)² ≤ 2ε.
    slopes = np.array([road.a for road in network.roads])
    assert slopes @ (ours.flows - theirs) ** 2 <= 2e-9 * max(ours.beckmann, 1)
    least = peers.total_time(network, peers.by_qp(network, optimum=True))
    assert best.total_time == approx(least, rel=1e-9, abs=1e-9)
    moving = network.demand > 0
    assert network.demand[moving] @ ours.pair_times[moving] == approx(ours.total_time, rel=1e-10)


@pytest.mark.parametrize("powers", [(0, 1, 2, 4), (0.1, 0.5, 1, 4), (1, 8, 16.83), (1, 50)])
def test_awkward_curved_networks_meet_wardrops_conditions(powers):
    """Checked by Floyd and Warshall's method, from the roads' own `time`."""
    for seed in range(30):
        network = peers.random_network(seed, powers)
        flows, size = nw.solve(network).flows, len(network.places)
        least = np.full((size, size), np.inf)
        for road, ends, x in zip(network.roads, network.road_ends, flows, strict=True):
            least[*ends] = min(least[*ends], math.inf if road.closed else road.time(x))
        np.fill_diagonal(least, 0)
        for k in (k for k, place in enumerate(network.places) if not place.zone):
            least = np.minimum(least, least[:, [k]] + least[k])
        moving = network.demand > 0
        ideal = network.demand[moving] @ least[*network.pair_ends[moving].T]
        assert peers.total_time(network, flows) == approx(ideal, rel=2e-12, abs=0), seed


@pytest.mark.parametrize("seed", range(6))
def test_bpr_cities_match_pytraf(seed):
    city = peers.random_city(seed)
    assert nw.solve(city).flows == approx(peers.Pytraf(city).flows(gap=1e-13), abs=1e-4)


@pytest.mark.parametrize("seed", range(60))
def test_the_grids_solver_agrees(seed):
    chord, coefficients = random_case(np.random.default_rng(seed), 12)
    grid = bc.solve(*chord, **coefficients)
    found = nw.solve(grid.to_network())
    assert found.total_time == approx(grid.cost_after, rel=1e-10)
    assert found.flows == approx([*grid.flows, grid.chord_flow], abs=1e-7 * coefficients["q"])


def test_a_large_grid_with_two_way_roads_a_free_two_way_chord_and_more_pairs():
    network = bc.solve(8, 8, (1, 6), (7, 3), b=0.3).to_network()
    network = network.with_roads(*(Road(r.end, r.start, r.a, r.b) for r in network.roads))
    network = network.with_trips({("(8,0)", "(0,8)"): 1})
    found = nw.solve(network)
    assert found.total_time == approx(peers.total_time(network, peers.by_qp(network)), rel=1e-7)
    assert (found._solution.by_origin.toarray()[:, [144, 289]].min(axis=1) == 0).all()


@pytest.mark.slow
def test_many_origins_on_a_grid_full_of_ties():
    network = bc.solve(16, 16, None, None, b=0.3).to_network()
    network = network.with_roads(*(Road(r.end, r.start, r.a, r.b) for r in network.roads))
    ends = np.random.default_rng(0).choice([place.id for place in network.places], (60, 2))
    network = network.with_trips(dict.fromkeys(map(tuple, ends.tolist()), 1))
    theirs = peers.Pytraf(network).flows(gap=1e-7)
    assert nw.solve(network).beckmann == approx(peers.beckmann(network, theirs), rel=1e-7)


def test_the_two_methods_agree_on_awkward_networks():
    for seed in range(40):
        network = peers.random_network(seed)
        problem = Problem.of(network)
        if (total := nw.solve(network).total_time) > 0:
            with np.errstate(all="ignore"):
                start = potentials.near_equilibrium(problem, Band(problem), Clock())
            assert peers.total_time(network, start.sum(axis=0)) == approx(total, rel=1e-5), seed
            finished = assign.assign(problem, State.of(problem, start), 1e-12, Clock())
            assert finished.total_time == approx(total, rel=1e-8), seed


@pytest.mark.parametrize("scale", [1e-40, 1e40])
def test_units_do_not_matter(scale):
    network = examples.braess()
    slower = [dataclasses.replace(r, a=r.a * scale, b=r.b * scale) for r in network.roads]
    assert nw.solve(network.replace(roads=slower)).mean_time / scale == approx(92, rel=1e-11)
    wider = [dataclasses.replace(r, capacity=scale) for r in network.roads]
    assert nw.solve(network.replace(roads=wider).scaled(scale)).mean_time == approx(92, rel=1e-11)


def test_a_power_near_zero_takes_almost_nobody():
    network = Network([Road("s", "t", a=1, power=0.01), Road("s", "t", b=0.1)], {("s", "t"): 1})
    assert nw.solve(network).flows == approx([1e-100, 1], rel=1e-9, abs=0)


def test_a_free_road_takes_everybody_even_from_a_warm_start():
    network = Network([Road("s", "t", a=1, power=4), Road("s", "t", b=0.5)], {("s", "t"): 1})
    found = nw.solve(network.with_changed(1, b=0), start=nw.solve(network))
    assert (found.total_time, found.flows.tolist(), found.certificate.gap) == (0, [0, 1], 0)


def test_times_that_overflow_are_refused():
    network = Network([Road("s", "t", a=1, power=50)], {("s", "t"): 1e20})
    with pytest.raises(bc.SolverError, match="too large"):
        nw.solve(network)


def test_zones_are_not_passed_through():
    roads = [Road("s", "z", b=1), Road("z", "t", b=1), Road("s", "t", b=5)]
    trips = {("s", "t"): 1, ("s", "z"): 2, ("z", "t"): 4, ("z", "z"): 8}
    found = nw.solve(Network(roads, trips, [Place("z", zone=True)]))
    assert (found.flows.tolist(), found.pair_times.tolist()) == ([2, 4, 1], [5, 1, 1, 0])


def test_tolls_and_lengths_steer_but_are_not_time():
    roads = [Road("s", "t", a=1, toll=1, length=2), Road("s", "t", b=10)]
    found = nw.solve(Network(roads, {("s", "t"): 10}, toll_weight=3, length_weight=0.5))
    assert (*found.flows, found.total_time, found.revenue) == approx((6, 4, 76, 6))
    assert (*found.costs, found.time("s", "t")) == approx((10, 10, 7.6))
    assert [route.time for route in found.routes("s", "t")] == approx([6, 10])


@pytest.mark.parametrize("seed", range(15))
def test_the_optimums_tolls_make_it_an_equilibrium(seed):
    best = nw.optimum(peers.random_city(seed, side=4).replace(length_weight=1))
    tolled = nw.solve(best.tolled)
    assert tolled.total_time == approx(best.total_time, rel=1e-10)
    assert tolled.revenue == approx(best.revenue, rel=1e-7)
    assert best.price_of_anarchy >= 1


@pytest.mark.parametrize("seed", range(25))
def test_a_pairs_routes_carry_its_trips_at_equal_cost(seed):
    network = peers.random_network(seed, (1, 2), steered=True)
    found, loads = nw.solve(network), np.zeros(len(network.roads))
    for (pair, trips), time in zip(network.trips.items(), found.pair_times, strict=True):
        routes = found.routes(*pair, most=1000)
        assert found.time(*pair) == time
        if time == math.inf:
            assert (routes, trips) == ((), 0)
            continue
        shares = [route.share for route in routes]
        assert sum(shares) == approx(1) and shares == approx(sorted(shares, reverse=True))
        assert sum(route.share * route.time for route in routes) == approx(time)
        for route in routes:
            assert (route.places[0], route.places[-1]) == pair
            assert route.places[:-1] == tuple(network.roads[i].start for i in route.roads)
            assert route.cost == approx(routes[0].cost, rel=1e-8)
            loads[list(route.roads)] += route.trips
    assert loads == approx(found.flows, abs=1e-9)


def test_any_two_places_have_a_time():
    found = nw.solve(examples.textbook())
    assert (found.time("A", "End"), found.time("End", "A"), found.time("A", "A")) == (
        40,
        math.inf,
        0,
    )
    with pytest.raises(bc.InputError, match="no place Z"):
        found.time("A", "Z")


EDITS = {
    "demand": lambda n: n.scaled(1.7),
    "no demand": lambda n: n.scaled(0),
    "slower": lambda n: n.with_changed(3, b=9),
    "closed": lambda n: n.with_closed(3, 8),
    "removed": lambda n: n.without_roads(3, 8),
    "added": lambda n: n.with_roads(Road(0, 15, b=1), Road(5, "new")),
    "reversed": lambda n: n.replace(roads=n.roads[::-1], places=n.places[::-1]),
    "zone": lambda n: n.replace(places=[Place(5, zone=True), Place(10, zone=True)]),
    "pairs": lambda n: n.with_trips({(0, 15): 99, next(iter(n.trips)): 0}),
    "another": lambda n: examples.braess(),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_a_warm_start_changes_nothing_but_the_work(edit):
    city = peers.random_city(0, side=4)
    for old, new in (city, edit(city)), (edit(city), city):
        assert nw.solve(new, start=nw.solve(old)).flows == approx(nw.solve(new).flows, abs=1e-5)


def test_a_warm_start_saves_work():
    city, cold, warm = peers.random_city(0), count(), count()
    start = nw.solve(city, stop=lambda: next(cold) < 0)
    nw.solve(city.with_roads(Road(0, 1, b=99)), start=start, stop=lambda: next(warm) < 0)
    assert 3 * next(warm) < next(cold)


@pytest.mark.parametrize(
    "network",
    [
        Network(),
        Network([Road("s", "t", 1, 1)]),
        Network([Road("s", "t", 1, 1)], {("t", "s"): 0, ("s", "s"): 3}),
        Network([], {("s", "t"): 0}, [Place("s"), Place("t")]),
    ],
)
def test_a_network_with_nobody_on_it_has_an_answer(network):
    best, found = nw.optimum(network), nw.scan(network)
    assert (best.total_time, best.price_of_anarchy, best.equilibrium.mean_time) == (0, 1, 0)
    assert [row.verdict for row in found] == ["unused"] * len(network.roads)
    assert not nw.marginal_effects(network).any() and not nw.greedy_closures(network).steps
    assert len(best.equilibrium.pair_times) == len(network.trips)
    assert all("0 pairs" in repr(x) or "trip" in repr(x) for x in (best, found, best.equilibrium))


@pytest.mark.parametrize("function", [nw.solve, nw.optimum, nw.scan, nw.marginal_effects])
def test_trips_with_no_route_are_named(function):
    network = examples.textbook().with_trips({("End", "A"): 1, ("B", "A"): 2, ("A", "Start"): 0})
    with pytest.raises(nw.NoRouteError, match="no route from End to A, from B to A") as error:
        function(network)
    assert list(pickle.loads(pickle.dumps(error.value)).pairs) == network.stranded()


@pytest.mark.parametrize("network", [examples.river_town(), examples.three_chords()])
def test_a_solve_can_be_stopped_at_any_point(network):
    with pytest.raises(nw.StoppedError, match="limit of 0 s"):
        nw.solve(network, seconds=0)
    looks = count()
    nw.solve(network, stop=lambda: next(looks) < 0)
    for last in np.linspace(0, next(looks) - 1, 4):
        left = count(int(last), -1)
        with pytest.raises(nw.StoppedError, match="stopped"):
            nw.solve(network, stop=lambda left=left: next(left) <= 0)


@pytest.mark.parametrize(
    "options", [{"gap": 0}, {"gap": "x"}, {"seconds": -1}, {"stop": True}, {"start": 3}]
)
def test_bad_options_are_refused_by_name(options):
    with pytest.raises(bc.InputError) as error:
        nw.solve(examples.pigou(), **options)
    assert error.value.field in options


def test_results_are_frozen_and_travel():
    found = nw.solve(examples.textbook())
    assert "time per trip  80" in repr(found)
    for result in found, pickle.loads(pickle.dumps(found)):
        for array in result.flows, result.times, result.costs, result.pair_times:
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.network = None


def certified(problem, table):
    origins, links = np.shape(table)
    bounds, columns = np.arange(origins + 1) * links, np.tile(np.arange(links), origins)
    by_origin = bounds, columns.astype(np.uint32), np.array(table, float).ravel()
    hints = np.zeros((0, 0), np.uint32)
    return certify(problem, by_origin, hints, 1e-12, Clock())[0]


@pytest.mark.parametrize(
    ("flows", "closed", "fault"),
    [
        ([[2000, 2000, 2000, 2000, 0]], (), "gap"),  # the optimum is no equilibrium
        ([[2000, 0, 0, 2000, 2000]], (), "conservation"),  # level costs, but half are missing
        ([[4000, 0, 0, 4000, 4000]], (4,), "conservation"),  # over a closed road
        ([[4001, 0, -1, 4000, 4001]], (), "least_flow"),
    ],
)
def test_the_certificate_catches_wrong_flows(flows, closed, fault):
    problem = Problem.of(examples.textbook().with_closed(*closed))
    found = certified(problem, flows)
    assert not found.holds and abs(getattr(found, fault)) > 1e-4


def test_the_certificate_catches_trips_that_swap_destinations():
    roads = [Road(start, end, b=1) for start in "ab" for end in "xy"]
    problem = Problem.of(Network(roads, {("a", "x"): 1, ("b", "y"): 1}))
    found = certified(problem, [[0, 1, 0, 0], [0, 0, 1, 0]])
    assert (found.gap, found.conservation, found.holds) == (0, 1, False)


def test_very_steep_roads_beside_a_very_flat_one():
    roads = [Road(1, 2, 1, 1, 4), Road(2, 3, 1, 1, 8), Road(1, 3, 1, 1, 0.5)]
    few = brentq(lambda x: 1 + x**4 + x**8 - (1e9 - x) ** 0.5, 0, 10, xtol=1e-14)
    assert nw.solve(Network(roads, {(1, 3): 1e9})).flows[0] == approx(few, rel=1e-10)


@pytest.mark.parametrize("error", [nw.StoppedError, bc.SolverError])
def test_a_solve_that_falls_short_names_a_gap_that_it_can_reach(monkeypatch, error):
    """Its steps stop working after three rounds, and then either time or patience runs out."""
    city, calls, equilibrate = peers.random_city(0), [], rounds._equilibrate

    def tiring(*arguments):
        calls.append(None)
        return equilibrate(*arguments) if len(calls) <= 3 else None

    monkeypatch.setattr(rounds, "_equilibrate", tiring)
    monkeypatch.setattr(assign, "near_equilibrium", lambda *_: None)
    with pytest.raises(error, match=r"To accept that, ask for gap=(\S+) \(in a command") as raised:
        nw.solve(city, stop=lambda: error is nw.StoppedError and len(calls) > 5)
    gap = float(re.search(r"gap=(\S+)", str(raised.value))[1])
    calls.clear()
    assert gap / 1000 < nw.solve(city, gap=gap).certificate.gap <= gap


def test_a_solver_that_is_wrong_raises(monkeypatch):
    monkeypatch.setattr("braess_core.network._solver.rounds._equilibrate", lambda *_: None)
    monkeypatch.setattr(assign, "near_equilibrium", lambda *_: None)
    with pytest.raises(bc.SolverError, match="could not reach a gap of 1e-12"):
        nw.solve(examples.braess())


@pytest.mark.parametrize("seed", range(4))
def test_the_error_estimate_covers_the_error(seed):
    city = peers.random_city(seed).scaled(2)
    true = nw.solve(city, gap=1e-14)
    for gap in 1e-2, 1e-4, 1e-6, 1e-8, 1e-10:
        rough = nw.solve(city, gap=gap)
        assert abs(rough.total_time - true.total_time) <= rough.error


def test_trips_with_no_roads_at_all_have_no_route():
    with pytest.raises(nw.NoRouteError):
        nw.solve(nw.Network([], {("A", "C"): 100}, [nw.Place("A"), nw.Place("C")]))
