"""The short cuts of a scan: quick verdicts, roads in series, and corridors."""

import numpy as np
import pytest
from pytest import approx

from braess_core import network as nw
from braess_core.network import Network, Road, examples
from braess_core.network._solver import rounds
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem
from braess_core.network._studies import closing, judge
from braess_core.network._studies.series import first_in_series
from tests.support import networks as peers


def check_quick(network):
    """Returns how many solves were cut short."""
    full, quick = (nw.scan(network, quick=x, workers=1) for x in (False, True))
    assert [row.verdict for row in quick] == [row.verdict for row in full]
    for rough, exact in zip(quick, full, strict=True):
        if rough.verdict == "helps":
            assert abs(rough.change - exact.change) <= rough.error + exact.error
        else:
            assert rough == exact
    return sum(rough != exact for rough, exact in zip(quick, full, strict=True))


@pytest.mark.parametrize("powers", [(1,), (1, 2, 4), (0, 0.5, 1, 8)])
def test_quick_verdicts_are_the_full_scans_on_awkward_networks(powers):
    assert sum(check_quick(peers.random_network(seed, powers)) for seed in range(12))


@pytest.mark.parametrize("seed", range(2))
def test_quick_verdicts_are_the_full_scans_on_cities(seed):
    assert check_quick(peers.random_city(seed)) > 50


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SiouxFalls", "EMA", "friedrichshain-center", "Anaheim"])
def test_quick_verdicts_are_the_full_scans_on_real_networks(name):
    assert check_quick(peers.real(name))


def test_a_two_way_chain_is_solved_once_each_way(monkeypatch):
    chain = [Road(*ends, 1, 1) for pair in ("sa", "ab", "bt") for ends in (pair, pair[::-1])]
    others = [Road("a", "dead end"), Road("dead end", "a"), Road("s", "t", 1, 5), Road("t", "s", 1)]
    network, solved = Network(chain + others, {("s", "t"): 9, ("t", "s"): 9}), []
    assert first_in_series(Problem.of(network))[:6].tolist() == [0, 1, 0, 1, 0, 1]

    def counting(base, changes, *others, **options):
        solved.extend(changes.close)
        return judge.judge(base, changes, *others, **options)

    monkeypatch.setattr(closing, "judge", counting)
    found = nw.scan(network, range(6))
    assert solved == [0, 1]
    for row in found:
        assert row.change == approx(nw.braess_ratio(network, row.road).change)


@pytest.mark.parametrize("seed", range(6))
def test_corridors_hide_no_shorter_path(seed):
    """With any costs at all, the trips' least cost is that of a search of every link."""
    random = np.random.default_rng(seed)
    network = peers.random_city(seed, 12, 20).scaled(0.2).with_closed(seed)
    base = judge.Baseline.of(nw.solve(network))
    plain, guided = base.solution.state, base.for_many(Clock()).solution.state
    assert 0 < guided.guide.counts[:, 30].mean() < len(network.roads) / 4
    for size in np.geomspace(1e-3, 3, 60):
        costs = guided.guide.costs.copy()
        changed = random.choice(len(costs), random.integers(1, 40))
        costs[changed] = np.minimum(costs[changed], 2) * np.exp(
            random.normal(0, size, len(changed))
        )
        expected = rounds._searched(plain, costs, Clock())[3]
        assert rounds._searched(guided, costs, Clock())[3][:2] == approx(expected[:2], abs=1e-9)


def test_origins_beyond_the_memory_for_trees_get_the_same_answers(monkeypatch):
    network = examples.load("river_town")
    roads = np.flatnonzero(nw.solve(network).flows)[:20].tolist()
    expected = nw.scan(network, roads)
    monkeypatch.setattr(rounds, "_MOST_TREES", 2 * len(network.places))
    for row, other in zip(nw.scan(network, roads), expected, strict=True):
        assert row.verdict == other.verdict
        assert row.change == approx(other.change, abs=row.error or 0)


def test_a_near_tie_with_a_toll_does_not_hide_a_harmful_road():
    """Without a→c, its trips delay m→c a little. That sends 5% of b's to the toll road."""
    roads = [Road("a", "c", b=0.5), Road("a", "m", b=1), Road("m", "c", a=1e-6)]
    roads += [Road("b", "m", b=10), Road("b", "c", toll=10 + 1.05e-6)]
    [row] = nw.scan(Network(roads, {("a", "c"): 0.1, ("b", "c"): 1}), [0], quick=True)
    assert (row.verdict, row.change) == ("harms", approx(0.1 * 0.5 - 0.05 * 10, rel=1e-5))
