"""The computer's parts of docs/proof.md: that they pass, and that they can fail."""

import operator
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import braess_core as bc
from braess_core.grid._solver import electrical
from braess_core.grid._studies import bounds
from braess_core.grid.worst._peaks import mirrors
from braess_core.grid.worst._proof import chord, constants, cover, intervals, run, screen
from braess_core.grid.worst._proof.intervals import Interval, exactly
from tests.support.cases import seeded_peaks

WORST = (0, 4), (3, 2)


def ignore(share):
    pass


def encloses(interval, truths):
    ends = zip(interval.low.tolist(), truths, interval.high.tolist(), strict=True)
    return all(low <= truth <= high for low, truth, high in ends)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_encloses_the_exact_result_at_every_corner(operation):
    rng = np.random.default_rng(1)
    x = np.sort(rng.normal(size=(2, 500)) * 10.0 ** rng.integers(-170, 100, 500), axis=0)
    y = np.sort(rng.random((2, 500)) * 10.0 ** rng.integers(-170, 100, 500), axis=0)
    found = operation(Interval(*x), Interval(*y))
    for xs in x:
        for ys in y:
            assert encloses(found, map(operation, map(Fraction, xs), map(Fraction, ys)))


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [("exp", -80, 3), ("log", 0, 30), ("log", 0.999, 1.001), ("sqrt", 0, 9)]
    + [(name, 0, np.pi) for name in ("sin", "cos")],
)
def test_this_machine_s_functions_err_by_far_less_than_is_allowed(name, low, high):
    x = np.append(np.random.default_rng(2).uniform(low, high, 2000), [high, high / 2])
    with mpmath.workdps(40):
        truths = [getattr(mpmath, name)(value) for value in x.tolist()]
        errors = [abs(y / truth - 1) for y, truth in zip(getattr(np, name)(x), truths, strict=True)]
    assert max(errors) < intervals.LIBRARY_ERROR / 32
    assert encloses(getattr(intervals, name)(exactly(x)), truths)


def test_a_sum_encloses_the_exact_one_and_nan_is_never_lost():
    x = np.random.default_rng(3).normal(size=5000) * 1e6
    total = exactly(x).sum()
    assert float(total.low) <= sum(map(Fraction, x)) <= float(total.high)
    unknown = exactly(np.nan)
    for found in unknown * 2, intervals.least(unknown, 1), abs(unknown), intervals.log(unknown):
        assert np.isnan(found.low) and np.isnan(found.high)


def test_the_constants_are_safe():
    assert run.check_constants(ignore).holds


@pytest.mark.parametrize(
    ("module", "name", "bold"),
    [
        (bounds, "LATTICE_RESISTANCE", 0.48),
        (bounds, "CORNER_SHORTFALL", 0.07),
        (bounds, "THIN_FACTOR", 5.9),
        (constants, "STRIP_SHORTFALL", 1.03),
        (constants, "END_EFFECT", 2.5),
        (constants, "END_DECAY", 2.9),
        (constants, "DROP_SHORTFALL", 0.08),
        (constants, "PLATE_ERROR", 0.66),
        (constants, "PLATE_ERROR_CAP", 0.42),
        (constants, "PLATE_ERROR_FAR", 2.2),
        (constants, "PLATE_TAIL", 1.33),
    ],
)
def test_a_bold_constant_stops_the_proof(module, name, bold, monkeypatch):
    monkeypatch.setattr(module, name, bold)
    finding = run.check_constants(ignore)
    assert not finding.holds and "too bold" in finding.text


@pytest.mark.slow
def test_the_cover_holds_for_all_large_grids():
    shares = []
    assert run.check_large_grids(run.EXCESS, run.LONGEST_LISTED + 1, shares.append).holds
    assert sum(shares) == pytest.approx(1)
    assert cover.longest_shape(0.0071) == 25


@pytest.mark.parametrize(("excess", "long_side"), [("0.0071", 6), ("0.002", 101)])
def test_the_cover_gives_up_on_a_false_claim(excess, long_side):
    """3×6 is above the first, and 52×101 above the second."""
    assert bc.peak(52, 101, (6, 64), (46, 38)).excess > 0.002
    finding = run.check_large_grids(Fraction(excess), long_side, ignore)
    assert not finding.holds and "gave up" in finding.text


def test_no_box_round_a_chord_has_a_bound_below_lemma_2_s():
    rng, closest = np.random.default_rng(5), []
    for m, n, x in seeded_peaks():
        truth = bc.bounds(m, n, x.u, x.v).blocks - 1
        (m, n), u, v = (sorted((m, n)), x.u[::-1], x.v[::-1]) if m > n else ((m, n), x.u, x.v)
        middle = (np.add(u, v) + 1) / 2 / (m + 1, n + 1)
        point = np.array([1 / (m + 1), (n + 1) / (m + 1), *np.subtract(v, u) / (m + 1), *middle])
        reach = rng.random((2, 6, 200)) * 10.0 ** rng.uniform(-5, 0, 200) + 1e-15
        low = np.maximum(point[:, None] - reach[0], np.c_[[0, 1, -1, -1, 0, 0]])
        high = np.minimum(point[:, None] + reach[1], np.c_[[0.34, 99, 1, 99, 1, 1]])
        found = cover.box_bounds(cover.Box(*map(Interval, low, high)), n)
        assert found.min() >= truth >= x.excess
        closest.append(found.min() / truth)
    assert min(closest) < 1.1


@pytest.mark.parametrize("grid", [(2, 5), (3, 6), (7, 7), (5, 33), (17, 18), (18, 35)])
@pytest.mark.parametrize("excess", [0.0071, 0.001])
def test_the_screen_leaves_just_the_chords_that_lemma_2_leaves(grid, excess):
    m, n = grid
    table, expected = bounds.block_table(n), set()
    for u in np.ndindex(m + 1, n + 1):
        phi = bc.voltages(m, n)
        ends = np.argwhere((phi > phi[u]) & (np.indices(phi.shape).sum(axis=0) > sum(u)))
        blocks = table[:, u[0], u[1], None] + table[:, m - ends[:, 0], n - ends[:, 1]]
        above = ends[bounds.block_bounds(m, n, u, ends, blocks) > excess]
        expected |= {min(mirrors(m, n, u, tuple(v))) for v in above.tolist()}
    found = screen.open_chords(m, n, excess, table)
    assert expected <= set(found)
    for u, v in set(found) - expected:  # these are within the allowance for rounding
        assert bc.bounds(m, n, u, v).blocks - 1 > excess - 1e-6


def test_wrong_voltages_are_noticed(monkeypatch):
    wrong = bc.voltages(9, 12).copy()
    wrong[4, 4] += 2e-6
    monkeypatch.setattr(electrical, "voltages", lambda m, n: wrong)
    with pytest.raises(bc.SolverError, match="9×12 may be wrong"):
        screen.check_voltages(9, 12)


def test_lemma_6_passes_a_chord_just_above_its_peak_and_not_just_below():
    cases = [case for case in seeded_peaks() if case[0] * case[1] < 250 and case[2].excess > 1e-3]
    assert len(cases) > 10
    for m, n, x in cases:
        assert chord.stays_under(m, n, (x.u, x.v), Fraction(x.excess * 1.05))
        assert not chord.stays_under(m, n, (x.u, x.v), Fraction(x.excess * 0.999))


def test_lemma_6_is_not_fooled_by_a_wrong_solver(monkeypatch):
    """With too much d, the suggested flows make the worst chord look mild."""
    monkeypatch.setattr(chord, "solve", lambda *chord, b: bc.solve(*chord, b=b, d=0.2))
    assert not chord.stays_under(3, 6, WORST, run.EXCESS)


def test_the_worst_chord_peaks_at_its_b_and_not_a_hair_away():
    assert run.check_worst_chord().holds
    assert not chord.peaks_at(3, 6, WORST, bc.supremum().b + Fraction(1, 10**12))


def test_a_sample_of_the_small_grids_holds():
    grids = [(m, n) for n in range(1, 9) for m in range(1, n + 1)]
    grids += [(10, 20), (19, 40), (3, 47), (30, 60), (52, 100), (2, 100), (100, 100)]
    finding = run.check_small_grids(run.EXCESS, grids, ignore)
    assert finding.holds and "43 grids up to 100×100" in finding.text


def test_the_small_grids_fail_below_the_second_worst():
    finding = run.check_small_grids(Fraction("0.0067"), [(2, 5), (3, 6)], ignore)
    assert finding == (False, "(0, 3)→(2, 2) on 2×5 may exceed 1.0067.")
