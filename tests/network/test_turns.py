"""Banned turns, against the same network with every junction expanded by hand."""

import dataclasses
import itertools

import numpy as np
import pytest

import braess_core as bc
from braess_core import network as nw
from braess_core.network._model.junctions import Junctions
from braess_core.network._results.certificate import certify
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem
from braess_core.network._solver.warm import carried
from braess_core.network._studies.switching import switching

# The only way round the ban passes through X twice.
BLOCK = nw.Network(
    [
        nw.Road("S", "X", 1, 1, id="in"),
        nw.Road("X", "T", 1, 1, id="out"),
        nw.Road("X", "Y", 0, 2),
        nw.Road("Y", "X", 0, 3),
    ],
    {("S", "T"): 2, ("S", "X"): 1, ("X", "T"): 1, ("S", "Y"): 0},
    banned_turns=[("in", "out")],
)


def town(seed):
    """A two-way lattice with a zone and some tolls, and a fifth of its turns banned."""
    rng = np.random.default_rng(seed)
    cells = list(itertools.product(range(3), range(4)))
    roads = [
        nw.Road(str(u), str(v), *rng.uniform(0.2, 2, 2), rng.choice([1, 2]), toll=rng.integers(2))
        for u, v in itertools.permutations(cells, 2)
        if abs(u[0] - v[0]) + abs(u[1] - v[1]) == 1
    ]
    ends = itertools.permutations(["(0, 0)", "(2, 3)", "(1, 1)", "(0, 3)"], 2)
    trips = {pair: rng.uniform(0.5, 2) for pair in ends}
    free = nw.Network(roads, trips, [nw.Place("(0, 3)", zone=True)])
    turns = [(x.id, y.id) for x in free.roads for y in free.roads if x.end == y.start]
    return free.replace(banned_turns=[turn for turn in turns if rng.random() < 0.2])


def by_hand(network):
    """Each road gets two ends of its own, and each allowed turn a free road between them."""
    own, zones = network.roads, {place.id for place in network.places if place.zone}
    roads = [dataclasses.replace(x, start=f"{x.id} tail", end=f"{x.id} head") for x in own]
    for x in own:
        roads += [
            nw.Road(f"from {x.start}", f"{x.id} tail"),
            nw.Road(f"{x.id} head", f"to {x.end}"),
        ]
    for x, y in itertools.product(own, own):
        if x.end == y.start and x.end not in zones and (x.id, y.id) not in network.banned_turns:
            roads.append(nw.Road(f"{x.id} head", f"{y.id} tail"))
    return nw.Network(roads, {(f"from {o}", f"to {d}"): n for (o, d), n in network.trips.items()})


def test_a_trip_goes_round_the_block_and_others_start_and_end_at_the_junction():
    result = nw.solve(BLOCK)
    assert result.flows.tolist() == [3, 3, 2, 2]
    assert result.pair_times.tolist() == [13, 4, 4, 6]
    assert result.routes("S", "T")[0].places == ("S", "X", "Y", "X", "T")
    assert result.routes("Y", "T")[0].roads == (3, 1)
    assert BLOCK.with_closed(2).stranded() == [("S", "T")]
    with pytest.raises(nw.NoRouteError, match="from S to T"):
        nw.solve(BLOCK.with_closed(2))


@pytest.mark.parametrize("seed", range(3))
def test_every_result_is_that_of_the_network_expanded_by_hand(seed):
    network = town(seed)
    plain, count = by_hand(network), len(network.roads)
    ours, theirs = nw.solve(network), nw.solve(plain)
    assert ours.total_time != pytest.approx(nw.solve(network.replace(banned_turns=[])).total_time)
    for name in ("flows", "times", "costs"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name)[:count], abs=1e-7)
    for name in ("total_time", "beckmann", "revenue"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-8)
    assert ours.pair_times @ network.demand == pytest.approx(theirs.total_time, rel=1e-8)
    assert nw.marginal_effects(ours) == pytest.approx(nw.marginal_effects(theirs)[:count], abs=1e-6)

    best = nw.optimum(network)
    assert best.tolls == pytest.approx(nw.optimum(plain).tolls[:count], abs=1e-6)
    assert nw.solve(best.tolled).flows == pytest.approx(best.flows, abs=1e-6)

    rows, expected = nw.scan(network, workers=1), nw.scan(plain, range(count), workers=1)
    assert [row.verdict for row in rows] == [row.verdict for row in expected]
    assert [row.change for row in rows] == pytest.approx([x.change for x in expected], abs=1e-6)

    for origin, destination in network.trips:
        cost = theirs.routes(f"from {origin}", f"to {destination}")[0].cost
        for route in ours.routes(origin, destination):
            ids = [network.roads[i].id for i in route.roads]
            assert not set(itertools.pairwise(ids)) & set(network.banned_turns)
            assert route.cost == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_a_warm_start_brings_no_banned_route_along(seed):
    network = town(seed)
    turns = network.banned_turns
    variants = [network.replace(banned_turns=x) for x in ([], turns[::2], turns[1::2], turns)]
    results = [nw.solve(variant) for variant in variants]
    for start, cold in itertools.permutations(results, 2):
        assert nw.solve(cold.network, start=start).flows == pytest.approx(cold.flows, abs=1e-7)


def test_routes_through_a_junction_with_a_ban_outlast_an_edit_elsewhere():
    before = BLOCK.replace(roads=[nw.Road("T", "S"), *BLOCK.roads])
    old = nw.solve(before)
    state = carried(old._solution.state, before, BLOCK, Problem.of(BLOCK))
    assert state.flows[:4].tolist() == [3, 3, 2, 2]


def test_the_certificate_refuses_flows_that_take_a_banned_turn():
    problem = Problem.of(BLOCK)
    state = nw.solve(BLOCK)._solution.state
    state.bushes.flows[np.isin(state.bushes.links, [2, 3])] = 0  # straight on, not round the block
    assert certify(problem, state.bushes, state.guide.trees, 1e-12, Clock())[0].conservation > 0.1


@pytest.mark.parametrize("fault", ["allows the banned turn", "loses an allowed one"])
def test_a_junction_that_is_laid_out_wrongly_gives_no_answer(monkeypatch, fault):
    right = Junctions.of(BLOCK)
    tails, heads = right.tails.copy(), right.heads.copy()
    if fault == "allows the banned turn":
        heads[0] = heads[3]
    else:
        tails[-1] = heads[-1]
    wrong = dataclasses.replace(right, tails=tails, heads=heads)
    monkeypatch.setattr(Junctions, "of", lambda _: wrong)
    with pytest.raises(bc.SolverError, match="do not match the network's banned turns"):
        nw.solve(BLOCK)


def test_only_junctions_with_a_ban_are_split():
    assert Problem.of(BLOCK).nodes == len(BLOCK.places) + 3


def test_circuits_and_play_decline():
    one_pair = BLOCK.replace(trips={("S", "T"): 1}).with_roads(nw.Road("S", "T", 1))
    with pytest.raises(bc.InputError, match="cannot ban a turn"):
        bc.export(nw.solve(one_pair), "equilibrium.cir")
    with pytest.raises(bc.InputError, match="no banned turns"):
        switching(nw.braess_ratio(one_pair, 4))


def test_a_ban_follows_its_roads_through_edits():
    assert BLOCK.without_roads(2).banned_turns == (("in", "out"),)
    assert BLOCK.with_changed(0, id="first").banned_turns == (("first", "out"),)
    assert BLOCK.without_roads(0).banned_turns == BLOCK.with_changed(0, end="Y").banned_turns == ()
    assert BLOCK.replace(banned_turns=[]) != BLOCK


@pytest.mark.parametrize(
    ("turn", "cause"),
    [(("in", "up"), "no road has the id up"), (("out", "in"), "does not start"), ("in", "pairs")],
)
def test_a_turn_that_cannot_be_made_is_refused(turn, cause):
    with pytest.raises(bc.InputError, match=cause):
        BLOCK.replace(banned_turns=[turn])
