"""Sets of closures, against brute force, greedy choice and outside results."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.network import Network, Place, Road, examples, generators
from braess_core.network._studies import best_closures as search, closure_proof
from tests.support import networks as peers


def by_brute_force(network, groups, most):
    """The least total of any set, by a solver that shares no code with ours."""
    totals = []
    for size in range(most + 1):
        for chosen in combinations(groups, size):
            closed = network.with_closed(*(road for group in chosen for road in group))
            if not closed.stranded():
                totals.append(peers.total_time(closed, peers.by_qp(closed)))
    return min(totals)


def uneven_braess_graph(seed):
    """Affine, with every coefficient shaken, so that the best set is of any size."""
    draw = np.random.default_rng(seed).uniform
    graph = generators.braess_graph(2, power=1)
    roads = [
        Road(x.start, x.end, x.a * draw(0.5, 1.5) + draw(0, 0.1), x.b * draw(0.7, 1.3))
        for x in graph.roads
    ]
    return Network(roads, {("s", "t"): draw(0.5, 2), ("s", "w1"): draw(0, 0.3)})


@pytest.mark.parametrize("k", [1, 2, 3, 5, pytest.param(8, marks=pytest.mark.slow)])
def test_the_full_saving_on_a_braess_graph_is_found_and_proved(k):
    best = nw.best_closures(generators.braess_graph(k))
    assert (best.roads, best.proved, best.complete) == (tuple(range(k)), True, True)
    assert best.total_time == approx(k * (k + 1))
    assert best.total_time_after == approx(k * (1 + k * (k / (k + 1)) ** 50))
    least = nw.optimum(best.network).total_time
    assert best.gap_closed == approx(best.saving / (best.total_time - least))


def test_the_search_alone_beats_greedy_choice(monkeypatch):
    monkeypatch.setattr(search, "_PROVABLE", 0)
    network = generators.braess_graph(5)
    best = nw.best_closures(network)
    assert (best.roads, best.proved, best.complete) == ((0, 1, 2, 3, 4), False, True)
    assert best.total_time_after < nw.greedy_closures(network).after.total_time / 1.5


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("searches", [True, False])
def test_a_proved_set_is_the_best_by_brute_force(seed, searches, monkeypatch):
    if not searches:  # the proof must find the set by itself
        monkeypatch.setattr(search.Moves, "improved", lambda self, now, *_: now)
        monkeypatch.setattr(search.Moves, "towards", lambda self, now, *_: now)
    network, most = uneven_braess_graph(seed), 2 + 2 * (seed == 0)
    best = nw.best_closures(network, most=most)
    assert best.proved and len(best.closures) <= most
    expected = by_brute_force(network, [(road,) for road in range(9)], most)
    assert best.total_time_after == approx(expected, rel=1e-7)


def test_a_proof_that_runs_out_of_solves_claims_nothing(monkeypatch):
    monkeypatch.setattr(closure_proof, "SOLVES", 5)
    best = nw.best_closures(generators.braess_graph(3))
    assert (best.roads, best.proved, best.complete) == ((0, 1, 2), False, True)
    assert "a better set may exist" in repr(best)


def test_each_row_says_what_it_does_in_the_set_and_alone():
    network = generators.braess_graph(3, power=4)
    best = nw.best_closures(network)
    assert nw.solve(best.after.network).total_time == approx(best.total_time_after)
    for row in best.closures:
        reopened = nw.solve(best.after.network.with_open(*row.roads)).total_time
        assert row.change == approx(best.total_time_after - reopened) and row.change < 0
        assert row.alone == approx(nw.braess_ratio(network, row.roads).change, abs=1e-9)


def test_limits_connectors_and_closed_roads_are_respected():
    first = examples.textbook()
    second = [Road(f"{r.start}'", f"{r.end}'", r.a, r.b) for r in first.roads]
    both = first.with_roads(*second).with_trips({("Start'", "End'"): 4500})
    assert nw.best_closures(both).roads == (4, 9)
    one = nw.best_closures(both, most=1)
    assert (one.roads, one.proved, one.saving) == ((9,), True, approx(101250))
    assert nw.best_closures(both, roads=range(5)).roads == (4,)
    assert nw.best_closures(both.with_changed(9, connector=True)).roads == (4,)
    assert nw.best_closures(both.with_closed(4)).roads == (9,)
    assert nw.best_closures(both.with_roads(Road("B", "A")), "two-way").roads == (4, 9, 10)
    for empty in (Network(), both.scaled(0)):
        best = nw.best_closures(empty)
        assert (best.roads, best.proved, best.gap_closed) == ((), True, None)


def test_two_streets_together_do_not_cut_off_a_home():
    """Both shortcuts harm, and each passes the one home, which no trip in the table uses."""
    first = examples.textbook().without_roads(4)
    roads = [*first.roads, Road("End", "Start", b=1)]
    for name in ("North", "South"):
        roads += [Road("A", "Home", name=name, street=name), Road("Home", "B", street=name)]
    network = Network(roads, first.trips)
    assert nw.best_closures(network, "street").saving == approx(60000)
    lived_in = network.replace(places=[Place("Home", homes=5), Place("Start", homes=5)])
    assert nw.best_closures(lived_in, "street").roads == ()


def test_a_search_that_is_stopped_gives_the_best_set_so_far():
    town, seen = examples.river_town(), []
    best = nw.best_closures(town, progress=lambda *x: seen.append(x), stop=lambda: len(seen) > 3)
    assert (best.complete, best.proved, seen[0][0]) == (False, False, 0)
    assert best.saving > 0 and 0 < best.gap_closed < 1 and "stopped early" in repr(best)
    assert nw.solve(town.with_closed(*best.roads)).total_time == approx(best.total_time_after)


@pytest.mark.parametrize("bad", [{"by": "lane"}, {"most": 0}, {"workers": 0}, {"seconds": -1}])
def test_a_bad_argument_is_named(bad):
    with pytest.raises(bc.InputError) as error:
        nw.best_closures(examples.textbook(), **bad)
    assert [error.value.field] == list(bad)


@pytest.mark.slow
def test_anaheim_saves_more_than_the_published_greedy_set():
    """Braess City's greedy set saves 0.601%."""
    network = peers.real("Anaheim")
    best = nw.best_closures(network, "two_way", workers=1)
    assert best.saving / best.total_time >= 0.0067
    rest = network.without_roads(*best.roads)
    assert peers.total_time(rest, peers.Pytraf(rest).flows()) == approx(best.total_time_after, 1e-8)
