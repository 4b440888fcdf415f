from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.grid._solver.response import CURVE_AXES, excess_at, peak, response, windows
from braess_core.grid._studies.curves import beckmann_potential, energies, ratio_curve
from tests.support import qp
from tests.support.cases import chord_of, random_case, random_chord, reference

WORST = reference("worst_cases")


@pytest.mark.parametrize("row", WORST)
@pytest.mark.parametrize("coefficients", [{}, {"a": 2, "c": 0.7, "d": 0.1, "q": 0.6}])
def test_window_ends_against_a_general_qp_solver(row, coefficients):
    chord = chord_of(row)
    [(low, high)] = bc.harmful_window(*chord, **coefficients)
    step = 1e-3 * (high - low)
    below, start, end, above = (
        qp.excess(*chord, b=b, **coefficients)
        for b in (low - step, low + step, high - step, high + step)
    )
    assert below == approx(0, abs=1e-9)
    assert min(start, end) > 1e-9
    assert above < -1e-9
    assert qp.excess(*chord, b=high, **coefficients) == approx(0, abs=1e-9)


@pytest.mark.parametrize("row", WORST)
def test_peak_matches_the_reference(row):
    top = peak(response(*chord_of(row)), Scenario(*chord_of(row)))
    assert top.value == approx(row["b"], abs=1e-4)
    assert 1 + top.excess == approx(row["ratio"], abs=1e-7)


def test_a_chord_that_cannot_harm_has_no_window():
    assert bc.harmful_window(6, 3, (1, 1), (4, 2)) == bc.harmful_window(6, 3, (4, 0), (1, 3)) == []


@pytest.mark.parametrize("name", CURVE_AXES)
def test_curves_agree_with_fresh_solves(name):
    random = np.random.default_rng(4)
    for _ in range(40):
        chord, coefficients = random_case(random, 9)
        s, values = Scenario(*chord, **coefficients), 10 ** random.uniform(-2, 1, 6)
        solved = [equilibrium(replace(s, **{name: x})).excess for x in values]
        assert excess_at(response(*chord), s, name, values) == approx(solved, abs=1e-11)


@pytest.mark.parametrize("name", CURVE_AXES)
@pytest.mark.parametrize("b", [0.2, 0.65, 2.5])
def test_windows_and_peaks_of_every_coefficient(name, b):
    s = Scenario(6, 3, (4, 0), (2, 3), b=b, c=0.1, d=0.05)
    r = response(6, 3, s.u, s.v)
    spans, top = windows(r, s, name), peak(r, s, name)
    for x in np.geomspace(1e-3, 30, 120):
        result = equilibrium(replace(s, **{name: x}))
        assert result.paradox == any(low < x < high for low, high in spans)
        assert result.excess <= (top.excess + 1e-14 if top else 0)


def test_breakpoints_are_exactly_where_the_empty_roads_change():
    random = np.random.default_rng(6)
    checked = 0
    while checked < 12:
        m, n = random.integers(4, 21, 2).tolist()
        r = response(m, n, *(chord := random_chord(random, m, n)))
        if r.k <= 0:
            continue
        checked += 1
        previous = None
        for low, high in pairwise(r.voltage_rise):
            savings = low + (high - low) * np.array([0.02, 0.98])
            cases = [{"b": max(x, 0) / r.k, "d": max(-x, 0)} for x in savings]
            first, last = (bc.solve(m, n, *chord, **case).flows == 0 for case in cases)
            assert np.array_equal(first, last)
            assert not np.array_equal(first, previous)
            previous = last


def test_directed_energy_is_the_flows_and_lies_above_the_electrical():
    r = response(4, 10, (0, 6), (4, 4))
    result = bc.solve(4, 10, (0, 6), (4, 4), b=0.8442)
    assert r.energy(result.chord_flow) == approx(result.flows @ result.flows)
    z = np.linspace(0, 1, 50)
    gap = r.energy(z) - r.electrical_energy(z)
    assert gap[z <= result.z_bar] == approx(0, abs=1e-12)
    assert (gap[z > result.z_bar] > 0).all()


# Every coefficient counts here, and the chord gains two levels.
GENERAL = Scenario(10, 20, (1, 12), (9, 6), a=2, b=0.9, c=0.7, d=0.3, q=1.5)


def test_the_energy_and_the_potential_are_those_of_the_flows():
    s, result = GENERAL, equilibrium(GENERAL)
    r, flows, z = response(s.m, s.n, *s.chord), result.flows, result.chord_flow
    shares = z / s.q + np.array([0, -1e-4, 1e-4])
    assert energies(r, s, shares)[0][0] == approx(s.a * flows @ flows)
    assert energies(r, s, np.zeros(1))[1] == approx(s.a * result.flows_before @ result.flows_before)
    here, *beside = beckmann_potential(r, s, shares)
    assert here == approx(flows @ (s.a * flows / 2 + s.b) + z * (s.c * z / 2 + s.d), rel=1e-12)
    assert here < min(beside)


@pytest.mark.parametrize("name", CURVE_AXES)
def test_a_curve_passes_through_its_peak_and_harms_just_inside_its_windows(name):
    s = GENERAL
    curve = ratio_curve(response(s.m, s.n, *s.chord), s, name)
    assert curve.excess.max() == approx(curve.peak.excess, rel=1e-12)
    [(low, high)] = curve.windows
    for end, inward in ((low, 1e-6), (high, -1e-6)):
        if 0 < end < np.inf:
            assert equilibrium(replace(s, **{name: end + inward})).paradox
            assert not equilibrium(replace(s, **{name: end - inward})).paradox
