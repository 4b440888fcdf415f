"""The finite part of the proof in docs/existence.md, and a check of each of its formulas."""

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._model.lattice import drops, levels, outflow

LARGE = 39  # from this short side on, the proof needs no computer


def edge_voltage(m, n, p):
    """f(p), by the document's sum."""
    k = np.arange(1, m + 1)
    half = np.pi * k / (2 * (m + 1))
    mu = 2 * np.arcsinh(np.sin(half))
    near, far = mu * p / 2, mu * (n + 1) / 2
    terms = np.where(k % 2, np.cosh(near) / np.sinh(far), np.sinh(near) / np.cosh(far))
    return p / (2 * (m + 1)) + (np.cos(half) ** 2 / np.sin(half)) @ terms / (m + 1)


def surely_capable(m, n):
    """Whether some chord climbs by more than the computed voltages can be off."""
    phi, level = bc.voltages(m, n), levels(m, n)
    residual = outflow(m, n, drops(phi))
    residual[0, 0] -= 1
    residual[m, n] += 1
    # No resistance exceeds m + n, and 1e-14 a vertex covers the residual's own rounding.
    doubt = (m + n) * (np.abs(residual).sum() + 1e-14 * phi.size)
    climb = max(phi[level == k + 1].max() - phi[level == k].min() for k in range(m + n))
    return climb > doubt


@pytest.mark.parametrize(("m", "n"), [(1, 4), (2, 7), (5, 6), (12, 31), (40, 40)])
def test_the_sum_gives_the_voltage_on_the_left_edge(m, n):
    for p in range(n % 2, 5, 2):
        assert edge_voltage(m, n, p) == approx(bc.voltages(m, n)[0, (n - p) // 2], abs=1e-12)


def test_the_inequality_holds_on_the_grids_with_no_paradox():
    for side in range(2, 7):
        phi = bc.voltages(side, side)
        for r in range(1, side):
            assert (phi[0, :-r] - phi[side, r:] >= r / (r + 1)).all()


def test_the_bound_for_large_grids():
    k = np.arange(1, 60)  # the later terms total under 1e-20
    x = np.where(k <= 3, 0.995 * np.pi / 2, np.arcsinh(1)) * k
    total = (2 / (np.pi * k)) @ (np.cosh(x / 10) / np.sinh(x))
    assert total < 0.332
    assert 3 / 80 + 0.332 < 3 / 8
    assert 4 / 80 + 0.332 < 4 / 10
    angle = 3 * np.pi / (2 * (LARGE + 1))
    assert np.arcsinh(np.sin(angle)) / angle > 0.995
    for m, n in [(LARGE, LARGE), (LARGE, LARGE + 1), (100, 100), (100, 101)]:
        p = 4 - n % 2
        assert edge_voltage(m, n, p) < p / (2 * (m + 1)) + total


@pytest.mark.parametrize("m", range(2, LARGE))
def test_the_finite_part(m):
    assert 2 * edge_voltage(m, 2 * m + 3, 1) < 0.45
    assert edge_voltage(m, 2 * m + 2, 0) + edge_voltage(m, 2 * m + 2, 2) < 0.45
    for n in range(m, 2 * m + 2):
        assert surely_capable(m, n) == (n > m or m > 6)


@pytest.mark.parametrize("side", range(2, 7))
def test_the_small_squares_have_no_capable_chord_in_exact_arithmetic(side):
    flows = bc.exact(side, side, None, None).flows
    phi = {(0, 0): 0}
    roads = bc.solve(side, side, None, None).roads.tolist()
    for (tail, head), flow in sorted(zip(roads, flows, strict=True)):
        phi[tuple(head)] = phi[tuple(tail)] - flow
    assert all(phi[u] >= phi[v] for u in phi for v in phi if sum(u) < sum(v))
