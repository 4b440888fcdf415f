"""The chart's times and Play's routes on any network."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from braess_core import InputError, network as nw
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.grid._solver.response import response
from braess_core.grid._studies import switching as on_grid
from braess_core.io._text.parse import OPENING
from braess_core.network._studies.switching import driver_routes, switching
from tests.support.networks import random_network

TEXTBOOK = nw.examples.textbook()


def test_the_textbook_s_times():
    times, states = switching(nw.braess_ratio(TEXTBOOK, 4))
    assert (times.equilibrium_share, times.before, times.after) == approx((1, 65, 80))
    assert times.old == approx(65 + 20 * times.shares)
    assert times.new == approx(40 + 40 * times.shares)
    half = driver_routes(states[len(states) // 2], 120)
    assert half.count([0, 4, 3]) == 60
    assert [half.count(route) for route in ([0, 1], [2, 3])] == approx([30, 30], abs=1)


def test_other_pairs_change_the_average_trip_but_not_the_times_of_those_who_move():
    roads = [*TEXTBOOK.roads, nw.Road("X", "Y", b=1)]
    times, _ = switching(
        nw.braess_ratio(nw.Network(roads, {**TEXTBOOK.trips, ("X", "Y"): 36000}), 4)
    )
    moved = 10 * times.shares
    assert times.old == approx(65 + 20 * moved)
    assert times.new == approx(40 + 40 * moved)
    assert times.means == approx(0.9 + 0.1 * ((1 - moved) * times.old + moved * times.new))
    assert (times.equilibrium_share, times.before, times.after) == approx((0.1, 7.4, 8.9))


@pytest.mark.parametrize("changes", [{}, {"b": 0.1}, {"b": 30}, {"c": 0.3, "toll": 0.2}])
def test_a_grid_has_the_times_that_its_own_solver_gives(changes):
    s = replace(OPENING, **changes)
    network, r = s.to_network(), equilibrium(s)
    ours, _ = switching(nw.braess_ratio(network, len(network.roads) - 1))
    exact = on_grid.switching(response(s.m, s.n, *s.chord), r)
    assert (ours.equilibrium_share, ours.after, ours.toll) == approx(
        (exact.equilibrium_share, exact.after, s.toll)
    )
    for share in ours.shares[ours.shares <= exact.shares[-1]]:
        assert ours.times(share) == approx(exact.times(share), abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_awkward_networks_go_from_one_equilibrium_to_the_other(seed):
    network = random_network(seed, powers=(1, 4) if seed % 2 else (1,))
    flows = nw.solve(network).flows
    for road in np.argsort(-flows)[[0, 1, len(flows) // 2, -1]].tolist():
        ratio = nw.braess_ratio(network, road)
        try:
            times, states = switching(ratio, steps=4)
        except InputError:
            assert ratio.without_roads is None or not ratio.with_roads.flows[road]
            continue
        assert np.isfinite([times.old, times.new]).all()
        assert min(times.old.min(), times.new.min()) >= 0
        assert times.shares[-1] > 0
        assert times.before == approx(ratio.without_roads.mean_time)
        old, new, mean = times.times(times.equilibrium_share)
        assert mean == approx(ratio.with_roads.mean_time, rel=1e-6)
        assert new <= old * (1 + 1e-6) if times.equilibrium_share else new >= old * (1 - 1e-6)
        for route in driver_routes(states[-1], 30):
            tails, heads = network.road_ends[route].T
            assert (tails[1:] == heads[:-1]).all()
            assert network.trips[network.places[tails[0]].id, network.places[heads[-1]].id]


def test_the_dots_add_up_to_the_town_s_flows():
    ratio = nw.braess_ratio(nw.examples.river_town(), 0)
    result, count = ratio.with_roads, 3000
    routes = driver_routes(switching(ratio, steps=2)[1][-1], count)
    shares = np.bincount(np.concatenate(routes), minlength=len(result.flows)) / count
    assert shares == approx(result.flows / result.network.total_trips, abs=0.004)


@pytest.mark.parametrize(
    ("network", "roads", "cause"),
    [
        (TEXTBOOK, [0, 4], "one road"),
        (TEXTBOOK.with_changed(0, toll=1), 4, "other roads"),
        (TEXTBOOK.with_changed(2, closed=True), 0, "no other route"),
    ],
)
def test_what_has_no_chart_says_why(network, roads, cause):
    with pytest.raises(InputError, match=cause):
        switching(nw.braess_ratio(network, roads))
