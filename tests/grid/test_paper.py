"""The statements of Lu and Miller, each checked on the solver's flows and not on its ratio."""

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._solver.response import demand_threshold
from braess_core.grid._studies.bounds import all_bounds, grid_bound, limit_bound, limit_series
from tests.support import qp
from tests.support.cases import all_chords, random_case

CHORD = (6, 3, (4, 0), (2, 3))


def summed_costs(r):
    """C_old and C_new from the flows, not from the formula that the solver uses."""
    s, z = r.scenario, r.chord_flow
    before, after = (f @ (s.a * f + s.b) for f in (r.flows_before, r.flows))
    return before, after + z * (s.c * z + s.d)


def summed_change(r):
    before, after = summed_costs(r)
    return after - before


def summed_ratio(r):
    before, after = summed_costs(r)
    return after / before


@pytest.fixture(scope="module")
def results():
    random = np.random.default_rng(2)
    cases = [random_case(random, 10) for _ in range(500)]
    cases += [(CHORD, {"b": b, "c": c}) for b in np.linspace(0.3, 3, 30) for c in (0, 0.5)]
    return [bc.solve(*chord, **coefficients) for chord, coefficients in cases]


@pytest.mark.parametrize("grid", [(1, 1), (1, 8), (7, 7), (12, 5)])
def test_monotone_potential(grid):
    phi = bc.solve(*grid, None, None).voltages
    assert phi == approx(qp.dense_voltages(*grid), abs=1e-12)
    assert (np.diff(phi, axis=0) < 0).all()
    assert (np.diff(phi, axis=1) < 0).all()


def test_the_reported_costs_and_verdict_are_those_of_the_flows(results):
    for r in results:
        ratio = summed_ratio(r)
        assert (r.cost_before, r.cost_after) == approx(summed_costs(r), abs=1e-12 * r.cost_before)
        assert (r.ratio, r.excess) == approx((ratio, ratio - 1), abs=1e-12)
        assert (r.verdict == "harms") == (ratio > 1 + 1e-13)
        assert (r.verdict == "helps") == (ratio < 1 - 1e-13)


def test_flow_sum_identity(results):
    for r in results:
        s = r.scenario
        assert r.flows.sum() == approx(s.q * (s.m + s.n) - r.k * r.chord_flow, abs=1e-10)


def test_direct_edge_never_harms(results):
    for s in (r.scenario for r in results):
        r = bc.solve(s.m, s.n, (0, 0), (s.m, s.n), s.a, s.b, s.c, s.d, s.q)
        assert summed_ratio(r) <= 1 + 1e-13
        assert not r.paradox


def test_linear_latencies_never_harm(results):
    for s in (r.scenario for r in results):
        r = bc.solve(s.m, s.n, s.u, s.v, s.a, 0, s.c, 0, s.q)
        assert summed_ratio(r) <= 1 + 1e-13
        assert not r.paradox


def test_edge_usage(results):
    for r in results:
        assert (r.chord_flow > 0) == (r.V_uv + r.scenario.b * r.k > r.scenario.d)


def test_first_region_change(results):
    inside = [r for r in results if r.regime == "first_region"]
    assert len(inside) > 20
    for r in inside:
        s = r.scenario
        assert r.chord_flow == approx((r.V_uv + s.b * r.k - s.d) / (r.R_uv + s.c))
        assert summed_change(r) == approx(-r.V_uv * r.chord_flow, abs=1e-12 * r.cost_before)


def test_global_bound(results):
    for r in results:
        assert summed_change(r) <= -r.V_uv * r.chord_flow + 1e-12 * r.cost_before


@pytest.mark.parametrize("grid", [(2, 4), (5, 3)])
def test_capability(grid):
    phi = qp.dense_voltages(*grid)
    for u, v in all_chords(*grid):
        drop, k = phi[u] - phi[v], sum(v) - sum(u)
        values = [0, 0.3, 1, 3, (abs(drop) + 1e-4) / max(k, 1)]
        harms = any(summed_change(bc.solve(*grid, u, v, b=b)) > 1e-11 for b in values)
        assert harms == (drop < -1e-12 and k > 0)


@pytest.mark.parametrize("chord", [CHORD, (10, 20, (1, 12), (9, 6))])
def test_demand_threshold(chord):
    coefficients = {"a": 1.7, "b": 0.9, "c": 0.3, "d": 0.2}
    threshold = demand_threshold(bc.solve(*chord, **coefficients).scenario)
    assert summed_change(bc.solve(*chord, **coefficients, q=threshold * (1 - 1e-8))) > 1e-10
    assert bc.solve(*chord, **coefficients, q=threshold * (1 + 1e-8)).chord_flow == 0


def test_first_region_window():
    c, d = 0.4, 0.1
    r = bc.solve(*CHORD, c=c, d=d)
    low, high = (d - r.V_uv) / r.k, (d - r.V_uv + (r.R_uv + c) * r.z_bar) / r.k
    ends = [low - 1e-9, low + 1e-9, high - 1e-9, high + 1e-9]
    solved = [bc.solve(*CHORD, b=b, c=c, d=d) for b in ends]
    assert [x.regime for x in solved] == ["unused", "first_region", "first_region", "beyond"]
    assert [x.flows.min() > 0 for x in solved] == [True, True, True, False]
    assert [summed_change(x) > 1e-12 for x in solved] == [False, True, True, True]


def test_ratio_bound(results):
    assert bc.ratio_bound(6, 3) == approx(1 + 1 / (9 / 5 + 2 * (9 / 5) ** 0.5))
    for r in results:
        chain = [bound for bound in all_bounds(r) if bound is not None]
        assert chain == sorted(chain, reverse=True)
        assert summed_ratio(r) <= chain[-1] + 1e-13
    with pytest.raises(ValueError, match="1×1"):
        bc.ratio_bound(1, 1)


def test_the_chord_bound_is_met_if_no_road_empties_first():
    """It is BR − 1 when all of the demand crosses by the closed form, so it is no looser."""
    r = bc.solve(*CHORD, a=2, q=3)
    b = (3 * r.R_uv - r.V_uv) / r.k
    before = summed_costs(bc.solve(*CHORD, a=2, b=b, q=3))[0]
    assert all_bounds(r).chord == approx(1 - 3 * r.V_uv / before, abs=1e-14)


def test_a_worst_chord_is_free():
    worst = bc.worst_case(6, 3)
    for c, d in [(0.01, 0), (0, 0.01), (0.5, 0.5)]:
        for b in np.linspace(0.3, 2, 35):
            assert summed_ratio(bc.solve(6, 3, worst.u, worst.v, b=b, c=c, d=d)) < worst.ratio


def test_ratio_bound_limit_and_expansion():
    assert limit_bound(1.0) == approx(1.207, abs=2e-4)
    assert bc.ratio_bound(1000, 400) == approx(limit_bound(0.4), abs=3e-4)
    aspect = np.array([0.01, 0.03, 0.1])
    assert (np.abs(limit_bound(aspect) - limit_series(aspect)) < 0.2 * aspect**3).all()
    assert [grid_bound(2, 100), grid_bound(100, 100)] == approx([1.008, 1.059], abs=5e-4)


@pytest.mark.parametrize(("m", "n", "u", "v"), [CHORD, (9, 14, (1, 1), (7, 3))])
def test_wu_resistance_sum(m, n, u, v):
    def mode(r1, r2, at):
        return np.cos(np.pi * r1 * (at[0] + 0.5) / (m + 1)) * np.cos(
            np.pi * r2 * (at[1] + 0.5) / (n + 1)
        )

    def wu(x, y):
        return sum(
            (2 - (r1 == 0))
            * (2 - (r2 == 0))
            * (mode(r1, r2, x) - mode(r1, r2, y)) ** 2
            / (4 - 2 * np.cos(np.pi * r1 / (m + 1)) - 2 * np.cos(np.pi * r2 / (n + 1)))
            for r1, r2 in list(np.ndindex(m + 1, n + 1))[1:]
        ) / ((m + 1) * (n + 1))

    r = bc.solve(m, n, u, v, a=3)
    assert [r.R_uv, r.R_st] == approx([3 * wu(u, v), 3 * wu((0, 0), (m, n))], rel=1e-12)


@pytest.mark.parametrize("side", [20, 60, 301])
def test_essam_wu_expansion(side):
    series = 4 / np.pi * np.log(side) + 0.077318 + 0.266070 / side**2 - 0.534779 / side**4
    resistance = bc.solve(side - 1, side - 1, None, None).R_st
    assert resistance == approx(series, abs=1e-6)  # the constants are given to six decimals
