"""Thin grids have a solver of their own. It must agree with the path and a general solver."""

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver import path as _path, strip
from braess_core.grid._solver.equilibrium import equilibrium, system_optimum
from braess_core.grid._solver.response import response
from braess_core.grid._solver.shares import EMPTY, demand_shares, empty_count
from braess_core.grid.worst import _hunt
from tests.support import qp
from tests.support.cases import random_chord

CHORDS = [
    (2, 90, (0, 10), (2, 80)),  # long
    (90, 2, (10, 2), (80, 0)),  # long, and back across
    (3, 90, (0, 3), (3, 1)),  # can harm
    (90, 3, (46, 0), (44, 3)),  # can harm, where the roads across carry less than rounding
    (2, 90, (0, 45), (2, 45)),  # V is 0 to within rounding
    (4, 90, (0, 20), (0, 70)),  # along an edge
    (90, 4, (0, 0), (60, 4)),  # from s
    (4, 90, (4, 30), (4, 90)),  # to t, along an edge
    (1, 70, (0, 20), (1, 50)),
    (70, 1, (20, 1), (50, 0)),
    (5, 100, (0, 30), (5, 26)),  # back along the strip
    (5, 100, (2, 70), (3, 20)),  # backward, so never used
]


@pytest.fixture(autouse=True)
def no_kept_paths():
    _path.PATHS.clear()
    yield
    _path.PATHS.clear()


def by_the_path(monkeypatch, scenarios):
    with monkeypatch.context() as patch:
        patch.setattr(strip.Strip, "equilibrium", lambda *args: None)
        return [equilibrium(s) for s in scenarios]


def with_saving(chord, saving, c=0.0, toll=0.0):
    k = max(response(*chord).k, 1)
    a, q = 0.5, 4.0
    empty_saving = a * q * saving + toll
    return Scenario(
        *chord, a=a, b=max(empty_saving, 0) / k, c=a * c, d=max(-empty_saving, 0), q=q, toll=toll
    )


def across_the_response(random, chord):
    """Inside pieces, on breakpoints, and on both sides of saturation."""
    r = response(*chord)
    c, toll = random.choice([0, random.random()], 2).tolist()
    shares = np.array([1e-9, 1e-4, *random.random(3), *random.choice(r.z[:-1], 3), 1 - 1e-8])
    savings = np.interp(shares, r.z, r.voltage_rise) + c * shares
    return [with_saving(chord, x, c, toll) for x in (*savings, savings[-1] + 0.3, 1e4)]


def assert_same(ours, theirs):
    s = ours.scenario
    assert (ours.regime, ours.verdict) == (theirs.regime, theirs.verdict), s
    assert ours.flows == approx(theirs.flows, abs=2e-12 * s.q), s
    assert ours.excess == approx(theirs.excess, abs=1e-12), s
    empty = [demand_shares(s, x.flows) <= EMPTY for x in (ours, theirs)]
    # A flow of about 1e-13 may be rounded to nothing by one and not by the other.
    disputed = (ours.flows + theirs.flows)[empty[0] != empty[1]] / s.q
    assert ((disputed > 0) & (disputed < 3e-13)).all(), s


def seeded_chords(count):
    random = np.random.default_rng(4)
    shapes = [(1, 70), (2, 80), (80, 3), (5, 100), (160, 8)]
    return [(*shape, *random_chord(random, *shape)) for shape in shapes * count]


@pytest.mark.parametrize("chord", CHORDS + seeded_chords(4), ids=str)
def test_the_strip_gives_the_answers_of_the_path_in_any_order(monkeypatch, chord):
    assert strip.is_thin(*chord[:2])
    random = np.random.default_rng(0)
    scenarios = across_the_response(random, chord)
    cold = []
    for s, expected in zip(scenarios, by_the_path(monkeypatch, scenarios), strict=True):
        _path.PATHS.clear()
        cold.append(equilibrium(s))
        assert_same(cold[-1], expected)
    for index in random.permutation(len(cold)):
        assert_same(equilibrium(scenarios[index]), cold[index])


@pytest.mark.parametrize("chord", CHORDS, ids=str)
@pytest.mark.parametrize("values", [{"b": 0.5, "c": 0.3, "d": 0.1, "toll": 0.05}, {"b": 9}])
def test_the_strip_matches_a_general_qp_solver(chord, values):
    r = bc.solve(*chord, **values)
    s = r.scenario
    p = qp.program(*chord, b=s.b, c=s.c, d=s.d + s.toll)
    assert np.append(r.flows, r.chord_flow) == approx(qp.by_clarabel(p), abs=2e-5)
    planned = qp.by_clarabel(qp.program(*chord, a=2, b=s.b, c=2 * s.c, d=s.d))
    cost = qp.program(*chord, b=s.b, c=s.c, d=s.d).cost(planned)
    assert system_optimum(s).cost == approx(cost, rel=1e-9)


@pytest.mark.parametrize("chord", [(2, 1000, (0, 10), (2, 990)), *CHORDS[:-1]], ids=str)
def test_a_first_solve_takes_a_few_circuits_and_follows_no_path(monkeypatch, chord):
    circuits, solve = [], strip.Strip._circuit
    monkeypatch.setattr(strip.Strip, "_circuit", lambda *args: circuits.append(1) or solve(*args))
    for b in (0.002, 0.9, 50):
        _path.PATHS.clear()
        circuits.clear()
        bc.solve(*chord, b=b)
        assert len(_path.PATHS.get(chord)._pieces) == 1
        assert len(circuits) <= 8
    circuits.clear()
    bc.solve(*chord, b=51)
    assert not circuits


@pytest.mark.parametrize("chord", [(2, 300, (0, 130), (2, 129)), (300, 5, (35, 0), (34, 5))])
@pytest.mark.parametrize("toll", [0, 0.01])
def test_close_calls_are_judged_as_the_response_judges_them(monkeypatch, chord, toll):
    [(_, last_harmful)] = bc.harmful_window(*chord, toll=toll)
    s = Scenario(*chord, b=last_harmful, toll=toll)
    [expected], found = by_the_path(monkeypatch, [s]), equilibrium(s)
    assert (found.chord_flow, found.excess) == (expected.chord_flow, expected.excess)


@pytest.mark.parametrize("chord", CHORDS[:4] + CHORDS[5:-1], ids=str)
def test_the_last_breakpoint_takes_everybody(chord):
    s = with_saving(chord, response(*chord).voltage_rise[-1])
    assert equilibrium(s).regime == "saturated"


def test_a_block_that_nobody_uses_is_empty_along_the_longest_strip():
    r = bc.solve(1000, 2, (471, 0), (470, 2), b=1e4)
    # One row of roads leads from s to u, and one from v to t.
    assert empty_count(r.scenario, r.flows) == len(r.flows) - 471 - 530


def test_reading_pivots_in_batches_changes_no_response(monkeypatch):
    chord = 3, 150, (1, 40), (2, 110)
    plain = response(*chord)
    _path.PATHS.clear()
    monkeypatch.setattr(_path, "_LONG_HISTORY", 0)
    batched = response(*chord)
    assert _path.PATHS.get(chord)._pivots.batches
    z = np.linspace(0, 1, 101)
    assert batched.energy(z) == approx(plain.energy(z), abs=1e-11)


@pytest.mark.parametrize("grid", [(2, 90), (110, 3), (5, 140)])
def test_hunting_on_a_shorter_strip_finds_as_much_harm(grid):
    found = _hunt.strong_chords(*grid, 5)
    assert len(found) == 5
    assert found[0].excess >= max(_hunt.hunt(*grid)).excess * (1 - 1e-9)
    for harm in found:
        assert bc.solve(*grid, harm.u, harm.v, b=harm.b).excess == approx(harm.excess, rel=1e-8)
