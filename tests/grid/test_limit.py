"""The two estimates of the capable fraction's limit."""

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._studies.limit import (
    BEST_ASPECT,
    estimate_limit,
    extrapolated_fraction,
    plate_fraction,
    plate_voltage,
)


def test_the_plate_s_voltage_is_that_of_a_fine_grid():
    m, n = 209, 399
    i, j = np.array([20, 50, 100, 200, 5]), np.array([300, 40, 200, 100, 395])
    plate = plate_voltage((i + 0.5) / (n + 1), (j + 0.5) / (n + 1), BEST_ASPECT)
    assert plate == approx(bc.voltages(m, n)[i, j], abs=2e-4)


@pytest.mark.parametrize("aspect", [0.25, BEST_ASPECT, 1])
def test_the_two_estimates_agree_within_their_errors(aspect):
    plate, counted = plate_fraction(aspect), extrapolated_fraction(aspect)
    assert abs(plate.value - counted.value) < plate.error + counted.error < 1e-4


def test_the_drawn_limit_holds_the_extrapolated_one_within_its_error_bars():
    curve = estimate_limit().curve
    for aspect in (0.1, 0.5, 0.8):
        assert curve[aspect].value == approx(
            extrapolated_fraction(aspect, 400).value, abs=curve[aspect].error
        )
