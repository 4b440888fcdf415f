from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core._base.memo import ByteStore
from braess_core.grid._solver import electrical, path as _path
from braess_core.grid._solver.certificate import Certificate, certify
from braess_core.grid._solver.equilibrium import system_optimum, unconstrained_flows
from braess_core.grid._studies.routes import main_routes
from tests.support import exact, qp
from tests.support.cases import all_chords, chord_of, random_case, reference
from tests.support.stress import drag_at_random

CHORD = (6, 3, (4, 0), (2, 3))


@pytest.mark.parametrize("row", reference("equilibria"))
def test_reference_equilibrium(row):
    r = bc.solve(*chord_of(row), **{key: row[key] for key in "abcdq"})
    scale = row["cost_before"]
    assert r.cost_before == approx(row["cost_before"], abs=1e-8 * scale)
    assert r.cost_after == approx(row["cost_after"], abs=1e-8 * scale)
    assert r.chord_flow == approx(row["chord_flow"], abs=1e-6 * row["q"])
    assert system_optimum(r.scenario).cost == approx(row["cost_optimum"], abs=1e-6 * scale)


def assert_matches_qp(chord, coefficients):
    r, p = bc.solve(*chord, **coefficients), qp.program(*chord, **coefficients)
    ours, theirs = np.append(r.flows, r.chord_flow), qp.by_clarabel(p)

    def potential(x):
        return x @ (p.slopes * x / 2 + p.times)

    # Where roads are only just empty, an interior-point flow is good to the root of its gap.
    assert ours == approx(theirs, abs=2e-5 * r.scenario.q)
    assert p.balance @ ours == approx(p.demand, abs=1e-10 * r.scenario.q)
    assert potential(ours) <= potential(theirs) + 1e-10 * r.cost_before
    assert r.cost_after == approx(p.cost(ours), abs=1e-10 * r.cost_before)
    return r


@pytest.mark.slow
def test_random_networks_match_a_general_qp_solver():
    random = np.random.default_rng(1)
    results = [assert_matches_qp(*random_case(random, top)) for top in [5, 12] * 200 + [40] * 12]
    assert {r.regime for r in results} == {"unused", "first_region", "beyond", "saturated"}


@pytest.mark.parametrize("grid", [(1, 1), (1, 4), (3, 1), (2, 3)])
@pytest.mark.parametrize("b", [0, 0.4, 5])
def test_every_chord_of_a_small_grid(grid, b):
    for chord in all_chords(*grid):
        assert_matches_qp((*grid, *chord), {"b": b})


@pytest.mark.parametrize(("chords", "shape"), [(120, (9, 9)), (25, (40, 40)), (6, (3, 200))])
def test_drag_order_changes_nothing_and_every_solve_certifies(chords, shape):
    _, certificate, moved = drag_at_random(7, chords, shape)
    assert certificate <= 1e-10
    assert moved <= 1e-10


def test_threads_may_share_a_chord():
    values = np.random.default_rng(0).uniform(0, 3, 64)

    def flows(b):
        return bc.solve(30, 40, (2, 25), (22, 12), b=b).flows

    alone = [flows(b) for b in values]
    _path.PATHS.clear()
    with ThreadPoolExecutor(8) as pool:
        assert np.array_equal(list(pool.map(flows, values)), alone)


def test_kept_paths_stay_within_their_budget(monkeypatch):
    monkeypatch.setattr(_path, "PATHS", ByteStore(1 << 20, weigh=lambda path: path.nbytes))
    for j in range(20, 40):
        bc.solve(40, 40, (1, j), (30, 15), b=9)
        assert 0 < _path.PATHS.used <= 1 << 20
    assert _path.PATHS.get((40, 40, (1, 20), (30, 15))) is None


def test_an_unused_chord_has_a_ratio_of_exactly_one():
    r = bc.solve(*CHORD, b=0.1)
    assert (r.ratio, r.excess, r.chord_flow, r.verdict) == (1, 0, 0, "unused")
    assert r.cost_after == r.cost_before


def test_rounding_is_no_paradox():
    assert not bc.solve(*CHORD, b=-bc.solve(*CHORD).V_uv).paradox
    assert bc.solve(*CHORD, b=bc.harmful_window(*CHORD)[0][1]).verdict == "neutral"
    assert bc.solve(9, 9, (2, 5), (5, 2), b=1).verdict == "unused"  # V is 0 by symmetry


def test_a_tiny_excess_keeps_its_digits():
    b = 0.0003319
    r = bc.solve(7, 7, (0, 5), (3, 3), b=b)
    roads = [tuple(map(tuple, road)) for road in r.roads.tolist()]
    after = exact.solve_on(roads, 7, 7, ((0, 5), (3, 3)), Fraction(b))[2]
    before = exact.solve_on(roads, 7, 7, (), Fraction(b))[2]
    assert 0 < r.excess < 1e-7
    assert r.excess == approx(float(after / before - 1), rel=1e-7, abs=0)


@pytest.mark.parametrize("b", [0, 0.3, 1e9])
def test_a_free_chord_from_s_to_t_takes_no_time(b):
    r = bc.solve(5, 4, (0, 0), (5, 4), b=b)
    assert (r.ratio, r.cost_after, r.chord_flow) == (0, 0, approx(1))


@pytest.mark.parametrize("a", [1e-40, 1e-6, 1, 1e6, 1e20])
@pytest.mark.parametrize("q", [1e-6, 1, 1e6])
def test_units_do_not_matter(a, q):
    unit = bc.solve(*CHORD, b=0.9, c=0.2, d=0.1)
    r = bc.solve(*CHORD, a=a, q=q, b=0.9 * a * q, c=0.2 * a, d=0.1 * a * q)
    assert r.excess == approx(unit.excess, rel=1e-11)
    for scale, names in [
        (q, ["chord_flow", "z_bar", "flows", "flows_before"]),
        (a, ["R_uv", "R_st"]),
        (a * q, ["V_uv", "voltages", "time_before", "time_after"]),
        (a * q**2, ["cost_before", "cost_after"]),
    ]:
        for name in names:
            assert getattr(r, name) / scale == approx(getattr(unit, name), rel=1e-12), name
    assert unconstrained_flows(r.scenario)[1] / q == approx(unconstrained_flows(unit.scenario)[1])


def test_extreme_coefficients_certify_and_stay_finite():
    random = np.random.default_rng(3)
    for _ in range(1500):
        values = 10.0 ** random.choice([-50, -12, -6, 0, 6, 12, 50], 5)
        r = bc.solve(*random_case(random, 6)[0], *values)
        assert 0 <= r.ratio < 4 / 3
        assert 0 <= r.cost_after < np.inf


def test_the_certificate_rejects_wrong_flows():
    r, other = bc.solve(*CHORD, b=0.65), bc.solve(*CHORD, b=0.6500001)

    def check(flows, z):
        return certify(6, 3, flows, r.R_st, CHORD[2:], z, -0.65)

    assert check(r.flows, r.chord_flow).holds
    assert check(other.flows, other.chord_flow).gap > 1e-10
    assert check(r.flows, r.chord_flow + 1e-9).conservation > 1e-10
    assert check(*unconstrained_flows(r.scenario)).least_flow < 0


def test_each_condition_alone_fails_a_certificate():
    r = bc.solve(*CHORD, b=0.4)

    def faults(flows, z, chord_time=-0.4):
        c = certify(6, 3, flows, r.R_st, CHORD[2:], z, chord_time)
        assert not c.holds
        return c.conservation > 1e-10, c.least_flow < 0, c.gap > 1e-10

    assert faults(r.flows_before, 0) == (False, False, True)  # the empty chord is faster
    assert faults(r.flows, r.chord_flow, -0.39) == (False, False, True)  # the used one is slower
    assert faults(*unconstrained_flows(bc.solve(*CHORD, b=0.65).scenario), -0.65)[:2] == (
        False,
        True,
    )
    # At the b where the chord ties, a little flow on it changes no time.
    assert faults(r.flows_before, 1e-6, r.V_uv) == (True, False, True)
    assert faults(r.flows_before, -1e-11, r.V_uv) == (False, True, False)
    assert not Certificate(conservation=1e-9, least_flow=0, gap=0).holds


def test_rounding_past_theorem_2_14_is_no_paradox(monkeypatch):
    monkeypatch.setattr(_path.Piece, "delay", lambda piece, z: 1e-15)
    r = bc.solve(2, 80, (0, 40), (2, 40), b=1e-9)  # V is 0 to within rounding
    assert (r.V_uv, r.verdict) == (0, "neutral")


def test_an_uncertified_flow_raises(monkeypatch):
    true_flows = _path.Path.flows
    monkeypatch.setattr(_path.Path, "flows", lambda *args: true_flows(*args) * (1 + 1e-8))
    with pytest.raises(bc.SolverError):
        bc.solve(*CHORD, b=0.65)


@pytest.mark.parametrize("offset", [0, 1e5])  # added to b·k and d alike, so the flow is the same
@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (lambda delay: -delay, "the flows give"),
        (lambda delay: delay - 1e-8, "the flows give"),
        (lambda delay: -1e6, "the flows give"),
        (lambda delay: np.nan, "the flows give"),
        (lambda delay: 1e6, "Theorem 2.14"),
    ],
)
def test_a_ratio_that_the_flows_do_not_give_raises(monkeypatch, wrong, words, offset):
    true_delay = _path.Piece.delay
    monkeypatch.setattr(_path.Piece, "delay", lambda *args: wrong(true_delay(*args)))
    with pytest.raises(bc.SolverError, match=words):
        bc.solve(*CHORD, b=0.65 + offset, d=offset)


def test_theorem_2_14_is_no_clamp_even_where_it_would_give_the_right_answer(monkeypatch):
    monkeypatch.setattr(_path.Piece, "delay", lambda piece, z: 1e-10 - piece.voltage * z)
    with pytest.raises(bc.SolverError, match=r"Theorem 2\.14"):
        bc.solve(*CHORD, b=0.4)


@pytest.mark.parametrize("b", [0, 0.65])
def test_a_wrong_time_without_the_chord_raises(monkeypatch, b):
    wrong = electrical.corner_resistance(6, 3) + 1e-8
    monkeypatch.setattr(electrical, "corner_resistance", lambda m, n: wrong)
    with pytest.raises(bc.SolverError):
        bc.solve(*CHORD, b=b)


def test_main_routes_fit_in_the_flow_and_tie_for_time():
    random = np.random.default_rng(5)
    for _ in range(60):
        chord, coefficients = random_case(random, 5)
        r = bc.solve(*chord, **coefficients)
        routes = main_routes(r.scenario, r.flows, r.chord_flow, count=200)
        assert sum(route.flow for route in routes) == approx(r.scenario.q)
        assert sum(x.flow for x in routes if x.uses_chord) == approx(r.chord_flow, abs=1e-9)
        assert [x.time for x in routes] == approx([r.time_after] * len(routes), abs=1e-9)


def test_the_first_main_route_is_the_widest_and_one_takes_the_chord():
    r = bc.solve(*CHORD, b=0.31)
    flow = {(tuple(x), tuple(y)): f for (x, y), f in zip(r.roads.tolist(), r.flows, strict=True)}
    widths = []
    for rightward in combinations(range(9), 6):
        across = np.cumsum([0] + [step in rightward for step in range(9)]).tolist()
        walk = [(i, level - i) for level, i in enumerate(across)]
        widths.append(min(flow[road] for road in pairwise(walk)))
    first, second = main_routes(r.scenario, r.flows, r.chord_flow, count=2)
    assert first.flow == max(widths)
    assert (second.uses_chord, second.flow) == (True, r.chord_flow)


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("v", {"v": (4, 0)}),
        ("v", {"v": (5, 0)}),
        ("v", {"v": (3, 0)}),
        ("v", {"v": None}),
        ("u", {"u": (7, 0)}),
        ("u", {"u": (-1, 0)}),
        ("u", {"u": (1.5, 0)}),
        ("u", {"u": "40"}),
        ("m", {"m": 2.5}),
        ("m", {"m": True}),
        ("m", {"m": 0}),
        ("n", {"n": 1001}),
        ("a", {"a": 0}),
        ("b", {"b": -1}),
        ("b", {"b": "1"}),
        ("c", {"c": float("nan")}),
        ("d", {"d": float("inf")}),
        ("q", {"q": 1e200}),
        ("q", {"q": 10**5000}),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_bad_input_names_its_field(field, changes):
    with pytest.raises(ValueError, match=f"^{field} must ") as caught:
        bc.solve(**{"m": 6, "n": 3, "u": (4, 0), "v": (2, 3)} | changes)
    assert caught.value.field == field
