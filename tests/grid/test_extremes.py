"""Whatever `Scenario` allows must give a result. Warnings are errors here, as in every test."""

import numpy as np
import pytest

from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import equilibrium, price_of_anarchy, system_optimum
from braess_core.grid._solver.response import CURVE_AXES, response
from braess_core.grid._studies.bounds import all_bounds
from braess_core.grid._studies.curves import ratio_curve
from tests.support.cases import extreme_scenarios


def check_curves(s):
    r = response(s.m, s.n, *s.chord)
    for name in CURVE_AXES:
        curve = ratio_curve(r, s, name)
        assert len(curve.values) > 1
        assert (np.diff(curve.values) > 0).all()
        assert np.isfinite(curve.values).all()
        assert ((curve.excess >= -1 - 1e-9) & (curve.excess < 1 / 3)).all(), (s, name)
        assert curve.peak is None or (curve.peak.excess > 0 and curve.windows), (s, name)


@pytest.mark.parametrize("b", [5e-324, 1e-300, 1e-60, 3e-51, 1e-50, 1e50])
def test_curves_at_the_ends_of_b(b):
    check_curves(Scenario(6, 3, (4, 0), (2, 3), b=b))
    check_curves(Scenario(4, 4, (1, 3), (3, 1), b=b, d=b))


def test_extreme_scenarios_give_finite_results():
    for s in extreme_scenarios(seed=11, count=250):
        r = equilibrium(s)
        assert 0 <= r.ratio < 4 / 3
        assert 0 <= r.cost_after < np.inf
        assert r.paradox == (r.excess > 0)
        assert 1 - 1e-9 < price_of_anarchy(r, system_optimum(s).cost) < 4 / 3 + 1e-9, s
        assert all(bound is None or bound >= r.ratio for bound in all_bounds(r))
        check_curves(s)
