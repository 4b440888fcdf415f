from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._solver.rational import Link, equilibrium_flows
from tests.support import exact
from tests.support.cases import random_case, random_chord


def test_the_record():
    r = bc.exact(3, 6, (0, 4), (3, 2), b=Fraction(5515, 8474))
    assert (r.ratio, r.paradox) == (Fraction(3056968856, 3035389607), True)


def test_flows_meet_wardrop_s_conditions_by_another_checker():
    random = np.random.default_rng(3)
    for _ in range(40):
        m, n = random.integers(2, 7, size=2).tolist()
        chord, b = random_chord(random, m, n), Fraction(int(random.integers(40)), 17)
        r = bc.exact(m, n, *chord, b=b)
        roads = [tuple(map(tuple, x)) for x in bc.solve(m, n, *chord).roads.tolist()]
        flows = dict(zip(roads, r.flows, strict=True))
        assert exact.is_equilibrium(roads, flows, m, n, chord, r.chord_flow, b)


def test_it_agrees_with_the_floating_point_solver():
    random = np.random.default_rng(4)
    for chord, given in (random_case(random, 6) for _ in range(60)):
        given["toll"] = random.choice([0, 0.25])
        r, rounded = bc.exact(*chord, **given), bc.solve(*chord, **given)
        assert list(map(float, r.flows)) == approx(rounded.flows, abs=1e-11)
        assert (float(r.cost_after), float(r.ratio)) == approx((rounded.cost_after, rounded.ratio))


def test_ties_at_breakpoints_are_settled():
    """There a road is just emptying, so the guess from floating point is often wrong."""
    for point in bc.response(6, 3, (4, 0), (2, 3)):
        for nudge in (-1, 0, 1):
            r = bc.exact(6, 3, (4, 0), (2, 3), b=Fraction(point.b) + Fraction(nudge, 10**15))
            assert (float(r.chord_flow), float(r.ratio)) == approx(
                (point.z, point.ratio), abs=1e-12
            )


@pytest.mark.slow
@pytest.mark.parametrize(
    "chord", [(20, 20, (1, 10), (6, 6)), (2, 200, (0, 100), (2, 99)), (100, 4, (50, 0), (47, 4))]
)
def test_the_largest_grids(chord):
    assert float(bc.exact(*chord, b=0.6).ratio) == approx(bc.solve(*chord, b=0.6).ratio, abs=1e-13)


def test_a_float_is_the_decimal_that_it_prints_as():
    found = {bc.exact(6, 3, (4, 0), (2, 3), b=b) for b in (0.65, Decimal("0.65"), Fraction(13, 20))}
    assert len(found) == 1


def test_a_bad_guess_is_mended():
    links = [Link(0, 1, Fraction(1), Fraction(b)) for b in (0, Fraction(1, 2), 9)]
    assert equilibrium_flows(links, {2}, 1, Fraction(1)) == [Fraction(3, 4), Fraction(1, 4), 0]


def test_a_large_grid_is_refused_with_its_size():
    with pytest.raises(bc.InputError, match="400 cells; 21×20 has 420"):
        bc.exact(21, 20, None, None)
