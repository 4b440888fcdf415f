"""A toll on the chord steers drivers, and is no part of any time."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.cli import main
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import best_toll, equilibrium, system_optimum
from braess_core.grid._solver.response import CURVE_AXES, excess_at, peak, response, windows
from braess_core.grid.worst import _atlas as atlas
from braess_core.io._grid.export import file_stem, python_snippet
from braess_core.io._grid.link import State, read_link
from braess_core.io._text.parse import OPENING
from tests.support import qp
from tests.support.cases import random_case


def cases(count):
    random = np.random.default_rng(5)
    for _ in range(count):
        chord, coefficients = random_case(random, 7)
        yield Scenario(*chord, **coefficients, toll=random.uniform(0, 0.5))
        if (w := atlas.look_up(*chord[:2])).u:  # few random chords can harm
            b, c, toll = w.b * random.uniform(0.7, 3), random.uniform(0, 0.3), w.b * random.random()
            yield Scenario(w.m, w.n, w.u, w.v, b=b, c=c, d=0.01, toll=toll**3)


def program(s, **changes):
    return qp.program(s.m, s.n, s.u, s.v, **{key: getattr(s, key) for key in "abcdq"} | changes)


def test_a_tolled_equilibrium_matches_a_quadratic_program():
    verdicts = set()
    for s in cases(60):
        r, flows = equilibrium(s), qp.by_clarabel(program(s, d=s.d + s.toll))
        assert r.chord_flow == approx(flows[-1], abs=1e-6 * s.q)
        assert r.cost_after == approx(program(s).cost(flows), abs=1e-7 * r.cost_before)
        verdicts.add(r.verdict)
    assert verdicts == {"harms", "helps", "unused"}


def test_the_network_solver_agrees_on_time_and_revenue():
    for s in cases(8):
        r = equilibrium(s)
        other = nw.solve(r.to_network())
        assert (other.total_time, other.revenue) == approx((r.cost_after, r.revenue), abs=1e-8)


def test_the_best_toll_gives_the_least_total_time():
    signs = set()
    for s in cases(60):
        least = program(s).cost(qp.by_clarabel(program(s, a=2 * s.a, c=2 * s.c)))
        toll = best_toll(s)
        steered = qp.by_clarabel(program(s, d=s.d + toll))
        assert program(s).cost(steered) == approx(least, rel=1e-7, abs=1e-9)
        assert system_optimum(s).cost == approx(least, rel=1e-7, abs=1e-9)
        signs.add(np.sign(toll))
    assert signs == {-1, 0, 1}


def test_the_opening_paradox_is_cured():
    assert best_toll(OPENING) == 0.325
    assert bc.solve(6, 3, (4, 0), (2, 3), b=0.65, toll=0.325).ratio == approx(0.99994, abs=5e-6)


@pytest.mark.parametrize("name", CURVE_AXES)
def test_curves_windows_and_peaks_hold_under_a_toll(name):
    harmful = 0
    for s in cases(30):
        whole, values = response(s.m, s.n, *s.chord), np.geomspace(1e-3, 30, 1500)
        excess = excess_at(whole, s, name, values)
        solved = [equilibrium(replace(s, **{name: x})).excess for x in values[::150]]
        assert excess[::150] == approx(solved, abs=1e-12)
        inside = np.zeros(len(values), dtype=bool)
        for low, high in windows(whole, s, name):
            inside |= (low < values) & (values < high)
        assert (inside == (excess > 0)).all()
        if inside.any():
            harmful += 1
            assert peak(whole, s, name).excess >= excess.max() * (1 - 1e-12)
    assert harmful >= 5


def test_a_toll_travels_in_links_pins_names_and_python():
    s = replace(OPENING, toll=0.2)
    state = State(s, pin=replace(s, toll=0.1))
    assert state.link.endswith("q=1&toll=0.2&pin=6_3_4,0_2,3_1_0.65_0_0_1_0.1")
    assert read_link(state.link.replace("&", "%26"), 300) == state
    assert State(pin=OPENING).link.endswith("q=1&pin=6_3_4,0_2,3_1_0.65_0_0_1")
    assert file_stem(s) == "braess_6x3_u4-0_v2-3_b0.65_toll0.2"
    exec(python_snippet(s), names := {})
    assert names["r"].scenario == s


def test_json_names_a_toll_only_when_there_is_one(capsys):
    line = ["solve", "6", "3", "--u", "4,0", "--v", "2,3", "--b", "0.65", "--json", "--toll"]
    assert main([*line, "0"]) == 0
    plain = capsys.readouterr().out
    assert "toll" not in plain
    assert "revenue" not in plain
    assert main([*line, "1/5"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["revenue"] == 0.2 * record["chord_flow"]
    assert bc.solve(**record["inputs"]).ratio == record["ratio"]
    assert main([*line, "-1"]) == 2
    assert "toll must be a number from 0" in capsys.readouterr().err
