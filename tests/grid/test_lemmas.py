"""Each step of docs/proof.md that is proved by hand, against the solver."""

import pickle
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import braess_core as bc
from braess_core.grid._solver import electrical
from braess_core.grid._studies import bounds
from braess_core.grid._studies.capable import capable_ends, capable_starts
from braess_core.grid.worst._proof import constants, cover
from braess_core.grid.worst._proof.intervals import exactly
from tests.support import qp
from tests.support.cases import seeded_peaks

ROUNDING = 1e-11
SHAPES = [(m, n) for m in range(1, 13) for n in range(1, 13)]
SHAPES += [(2, 300), (300, 3), (7, 150), (40, 101), (101, 40), (150, 150), (299, 500)]


def steps(x):
    """F and B."""
    moves = np.subtract(x.v, x.u)
    return moves.max(), -moves.min()


def test_lemma_1_a_chord_climbs_less_than_its_steps_back_over_its_steps_forward():
    for _, _, x in seeded_peaks():
        forward, back = steps(x)
        assert forward > back >= 1
        assert 0 < -x.V_uv <= back / (forward + 1)


def test_lemma_1_holds_for_every_capable_chord_of_some_grids():
    for m, n in (3, 6), (2, 40), (21, 11), (16, 16):
        phi = bc.voltages(m, n)
        for u in np.argwhere(capable_starts(m, n)):
            ends = np.argwhere(capable_ends(m, n, tuple(u))[0])
            climbs = phi[tuple(ends.T)] - phi[tuple(u)]
            assert (climbs * ((ends - u).max(axis=1) + 1) <= (u - ends).max(axis=1)).all()


def test_lemma_2_s_two_inequalities_hold_at_equilibria_with_any_coefficients():
    rng, harmed = np.random.default_rng(2), 0
    for m, n, x in seeded_peaks():
        c, d, toll = rng.choice([0, 0, 0.02], 3) * rng.random(3)
        r = bc.solve(m, n, x.u, x.v, b=x.b * rng.uniform(0.5, 3), c=c, d=d, toll=toll)
        z, climb, span = r.chord_flow, -x.V_uv, (m + n) / x.k
        if z == 0:
            continue
        current = r.flows_before + electrical.current_change(m, n, x.u, x.v, z)
        h_y_squared = np.sum((r.flows - current) ** 2) / z**2
        energy, least_drop = np.add(bounds.block(*x.u), bounds.block(m - x.v[0], n - x.v[1]))
        big_h, big_d = energy - r.R_st - 2 * climb - x.R_uv, r.R_st + climb - least_drop
        assert big_h > 0 and big_d > 0
        for t in 0.1, 0.5, 1:
            assert h_y_squared >= t * (2 - t) * big_h - 2 * t * big_d * (1 / z - 1) - ROUNDING
        harmed += r.excess > 0
        least = (r.R_st + span * climb) / z + span * (x.R_uv + h_y_squared)
        assert r.excess <= climb / least + ROUNDING
    assert harmed > 50


def test_lemma_2_with_estimates_is_never_below_the_peak():
    rng = np.random.default_rng(3)
    for m, n, x in seeded_peaks():
        looser = rng.choice([0, 0.01, 1], (6, 50)) * rng.random((6, 50))
        r_st = electrical.corner_resistance(m, n)
        energy, least_drop = np.add(bounds.block(*x.u), bounds.block(m - x.v[0], n - x.v[1]))
        climb = -x.V_uv + looser[0]
        found = bounds.block_excess(
            climb,
            np.maximum((m + n) / x.k * (1 - looser[1]), 1),
            r_st * (1 - looser[2]),
            x.R_uv * (1 - looser[3]),
            energy - r_st - 2 * climb - looser[4],
            r_st + climb - least_drop + looser[5],
        )
        assert found.min() >= x.excess


def lemma_3_holds():
    rng = np.random.default_rng(4)
    for m, n in SHAPES:
        u, v = rng.integers(0, (m + 1, n + 1), (2, 60, 2))
        u[:2], v[:2] = (m // 2, n // 2), [(m // 2, n // 2 + 1), (m // 2, min(n // 2 + 9, n))]
        u, v = u[(u != v).any(axis=1)], v[(u != v).any(axis=1)]
        apart, found = abs(u - v), electrical.resistances(m, n, u, v) + ROUNDING
        by_cuts = apart @ (1 / (n + 1), 1 / (m + 1))
        by_lattice = np.log(apart.max(axis=1)) / np.pi + bounds.LATTICE_RESISTANCE
        if (found < np.maximum(by_cuts, by_lattice).clip(0.5)).any():
            return False
    return True


def lemma_4_holds():
    for m, n in [*SHAPES, (0, 0), (0, 5), (5, 0)]:
        (resistance, drop), big_m, big_n = bounds.block(m, n), m + 1, n + 1
        strip = big_n / big_m + 4 / np.pi * np.log(big_m)
        end_effect = constants.END_EFFECT * np.exp(-constants.END_DECAY * big_n / big_m)
        claims = [
            resistance >= strip - constants.STRIP_SHORTFALL,
            resistance >= 4 / np.pi * np.log(max(big_m, big_n)) - bounds.CORNER_SHORTFALL,
            resistance <= strip - 1 + end_effect or not big_n >= big_m >= 3,
            drop >= 2 / np.pi * np.log(min(big_m, big_n)) - constants.DROP_SHORTFALL,
        ]
        if not all(claims):
            return False
    return True


@pytest.mark.parametrize("lemma", [lemma_3_holds, lemma_4_holds])
def test_the_bounds_on_resistances_hold(lemma):
    assert lemma()


@pytest.mark.parametrize(
    ("module", "name", "bold", "lemma"),
    [
        (bounds, "LATTICE_RESISTANCE", 0.51, lemma_3_holds),
        (bounds, "CORNER_SHORTFALL", 0.0, lemma_4_holds),
        (constants, "STRIP_SHORTFALL", 1.03, lemma_4_holds),
        (constants, "END_EFFECT", 1.5, lemma_4_holds),
        (constants, "END_DECAY", 3.5, lemma_4_holds),
        (constants, "DROP_SHORTFALL", 0.08, lemma_4_holds),
    ],
)
def test_the_solver_contradicts_a_bold_constant(module, name, bold, lemma, monkeypatch):
    monkeypatch.setattr(module, name, bold)
    assert not lemma()


def test_lemma_3_s_integral_is_the_resistance_in_the_middle_of_a_large_grid():
    def integrand(theta, p, q):
        mu = 2 * np.arcsinh(np.sin(theta / 2))
        return (1 - np.exp(-p * mu) * np.cos(q * theta)) / np.sinh(mu) / np.pi

    for p, q in (1, 0), (2, 1), (5, 3):
        found = bc.resistance(400, 400, (200, 200), (200 + p, 200 + q))
        assert 0 < found - quad(integrand, 0, np.pi, (p, q))[0] < 2e-4


@pytest.mark.parametrize("grid", [(1, 1), (3, 6), (9, 4), (12, 13)])
def test_the_sum_of_modes_is_the_voltage(grid):
    big_m, big_n = np.add(grid, 1)
    i, j, k = np.ogrid[:big_m, :big_n, 1:big_m]
    alpha = np.pi * k / (2 * big_m)
    mu, row = 2 * np.arcsinh(np.sin(alpha)), j + 0.5
    along = (np.cosh(mu * (big_n - row)) - (-1) ** k * np.cosh(mu * row)) / np.sinh(mu * big_n)
    modes = np.cos((2 * i + 1) * alpha) * along / np.tan(alpha)
    phi = (big_n / 2 - row[..., 0] + modes.sum(axis=2)) / big_m
    assert phi == approx(qp.dense_voltages(*grid), abs=1e-11)


@pytest.mark.parametrize("m", [1, 2, 7, 30])
def test_lemma_4_s_sums_are_what_a_very_long_grid_has(m):
    whole, odd = constants.mode_sums(m + 1)
    phi, growth = bc.voltages(m, 600), 2 / np.pi * np.log(m + 1)
    assert phi[0, 0] - phi[m, -1] - 601 / (m + 1) + 1 - 2 * growth == approx(whole.low, abs=1e-9)
    assert phi[0, 0] - phi[m, 0] - growth == approx(odd.high, abs=1e-9)


def test_lemma_4_s_sums_near_their_limits_as_fast_as_is_claimed():
    limits = [x.low for x in constants.mode_sums(200_000)]
    for side in *range(2, 40), 1000, 4001:
        whole, odd = (x.low for x in constants.mode_sums(side))
        assert abs(whole - limits[0]) < 6.7 / side and abs(odd - limits[1]) < 12 / side


@cache
def plate(m, n):
    """x, y, w and Φ at every vertex, from its first forty terms."""
    i, j = np.indices((m + 1, n + 1))
    rho, x, y = (n + 1) / (m + 1), (i + 0.5) / (m + 1), (j + 0.5) / (m + 1)
    w, phi = rho - y, rho / 2 - y

    def q(x, y):
        return -np.log(np.abs(1 - np.exp(np.pi * (1j * x - y)))) * 2 / np.pi

    for far in 2 * rho * np.arange(10):
        phi += q(x, y + far) + q(x, w + far + rho) - q(1 - x, w + far) - q(1 - x, y + far + rho)
    return x, y, w, phi


@pytest.mark.parametrize("grid", [x for x in SHAPES[::5] if x[0] <= x[1]] + [(40, 101), (150, 150)])
def test_lemma_5_the_grid_is_close_to_a_plate(grid):
    x, y, w, phi = plate(*grid)
    h, inverse_n = (exactly(1 / (side + 1)) for side in grid)
    rho, where = (grid[1] + 1) / (grid[0] + 1), [exactly(x), exactly(y), exactly(w)]
    assert (abs(bc.voltages(*grid) - phi) <= cover.plate_error(*where, h, inverse_n).high).all()
    below = phi - (rho / 2 - y) - cover.plate_voltage(*where, exactly(rho)).low
    assert -ROUNDING <= below.min() <= below.max() <= 2.7 * np.exp(-2 * np.pi * rho) + 1e-7


def test_theorems_1_and_2_hold_on_the_atlas_and_on_larger_grids():
    cases = [(x.m, x.n, x.excess) for x in bc.atlas()]
    for m, n, excess in cases + [(m, n, x.excess) for m, n, x in seeded_peaks()]:
        short, long = sorted((m, n))
        both = bounds.large_grid_excess(short, long), bounds.thin_grid_excess(short, long)
        assert excess < min(both) == approx(bc.size_bound(m, n) - 1)


def test_theorems_1_and_2_lie_above_the_paper_s_bound_for_each_chord():
    for m, n, x in seeded_peaks():
        assert bc.bounds(m, n, x.u, x.v).chord < bc.size_bound(m, n)


def test_the_size_bound_falls_like_one_over_a_logarithm():
    excesses = [bc.size_bound(10**power, 10**power) - 1 for power in range(1, 25)]
    assert excesses == sorted(excesses, reverse=True)
    assert excesses[-1] * np.log(2e24) == approx(0.3, abs=0.015)
    assert bc.size_bound(2, 1000) == bc.size_bound(1000, 2) == approx(1 + 3 / 5800)
    for side in 0, 2.5, 1e30, "x":
        with pytest.raises(bc.InputError, match="whole number"):
            bc.size_bound(3, side)


def test_the_supremum_is_the_atlas_s_worst_and_another_solver_agrees():
    worst, case = bc.supremum(), max(bc.atlas(), key=lambda case: case.ratio)
    assert worst.ratio == Fraction(3056968856, 3035389607)
    assert (worst.m, worst.n, worst.u, worst.v) == (case.m, case.n, case.u, case.v)
    found = qp.excess(worst.m, worst.n, worst.u, worst.v, b=float(worst.b))
    assert found == approx(float(worst.ratio - 1), abs=1e-6)


def test_our_bounds_are_named_beside_the_five_of_the_tuple():
    found = bc.bounds(5, 9, (1, 6), (5, 4))
    assert len(found) == 5
    assert (found.size, found.supremum) == (bc.size_bound(5, 9), float(bc.supremum().ratio))
    assert pickle.loads(pickle.dumps(found)).blocks == found.blocks > 1
    assert f"size={found.size}" in repr(found)
    assert bc.bounds(5, 9).blocks is None
    with pytest.raises(AttributeError):
        found.size = 1
