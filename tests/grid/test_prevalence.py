from fractions import Fraction

import numpy as np
import pytest

import braess_core as bc
from braess_core.grid._solver import electrical
from braess_core.grid._studies import capable
from braess_core.grid._studies.pairs import rising_pairs
from braess_core.io._grid.export import appendix_csv
from tests.support import exact, qp
from tests.support.cases import ROOT, all_chords

GRIDS = [(m, n) for m in range(1, 9) for n in range(1, 9)] + [(1, 40), (2, 60), (45, 3), (12, 12)]


def test_the_appendix_to_the_last_digit():
    expected = (ROOT / "tests/data/prevalence.csv").read_text()
    assert appendix_csv(capable.capable_rows(1, 100)) == expected


@pytest.mark.parametrize("grid", GRIDS)
def test_count_and_lens_by_brute_force(grid):
    """Squares have exact ties by symmetry, and thin grids have ties to within rounding."""
    phi, chords = qp.dense_voltages(*grid), all_chords(*grid)
    uphill = {(u, v) for u, v in chords if phi[u] - phi[v] < -1e-10}
    harmful = {(u, v) for u, v in uphill if sum(v) > sum(u)}
    p = bc.prevalence(*grid)
    assert (p.capable, p.total) == (len(harmful), len(chords))
    assert capable.largest_gain(*grid) == max((sum(v) - sum(u) for u, v in harmful), default=0)

    def marked(mask):
        return set(map(tuple, np.argwhere(mask).tolist()))

    assert marked(capable.capable_starts(*grid)) == {u for u, _ in harmful}
    lens = {u: capable.capable_ends(*grid, u) for u in np.ndindex(phi.shape)}
    assert {(u, v) for u in lens for v in marked(lens[u][0])} == harmful
    merely = {(u, v) for u in lens for v in marked(lens[u][1])}
    assert merely <= {(u, v) for u, v in chords if phi[u] < phi[v] + 1e-10} - harmful
    assert merely >= uphill - harmful


@pytest.mark.parametrize(
    "grid", [(3, 3), (5, 4), (2, 18), pytest.param((1, 45), marks=pytest.mark.slow)]
)
def test_precise_voltages_and_counts_against_fractions(grid):
    roads = [tuple(map(tuple, road)) for road in bc.solve(*grid, None, None).roads.tolist()]
    true = {(0, 0): Fraction(0)}
    for (tail, head), flow in sorted(exact.solve_on(roads, *grid, (), Fraction(0))[0].items()):
        true[head] = true[tail] - flow
    coarse, fine = electrical.precise_voltages(*grid)
    errors = [Fraction(coarse[x]) + Fraction(fine[x]) - true[x] for x in true]
    assert max(errors) - min(errors) < electrical.PRECISE_TIE / 100
    harmful = [true[u] < true[v] and sum(u) < sum(v) for u, v in all_chords(*grid)]
    assert bc.prevalence(*grid).capable == sum(harmful)


def test_the_quick_count_agrees_with_the_precise_one():
    for m, n in np.sort(np.random.default_rng(0).integers(1, 90, (60, 2))).tolist():
        for grid in ((m, n), (m, m)):
            precise = rising_pairs(capable._levels_by_precise_voltage(*grid))
            assert bc.prevalence(*grid).capable == precise


@pytest.mark.parametrize("tie", [0.003, 0.02, 0.1])
def test_voltages_that_are_wrong_by_less_than_the_tie_change_no_count(monkeypatch, tie):
    grids = [(m, n) for n in range(1, 11) for m in range(1, n + 1)]
    truth = [bc.prevalence(*grid).capable for grid in grids]
    true_voltages = electrical.half_voltages
    monkeypatch.setattr(capable, "VOLTAGE_TIE", tie)
    monkeypatch.setattr(
        electrical,
        "half_voltages",
        lambda *grid: np.round(true_voltages(*grid) / tie * 2) * tie / 2,
    )
    assert [capable._capable_count.__wrapped__(*grid) for grid in grids] == truth


def count_by_levels(m, n, tie):
    """The chords that gain a level and climb by more than `tie`, in double precision."""
    phi = bc.solve(m, n, None, None).voltages
    levels = [np.sort(np.flipud(phi).diagonal(level - m)) for level in range(m + n + 1)]
    count = 0
    for start, low in enumerate(levels):
        for high in levels[start + 1 :]:
            if high[-1] <= low[0]:
                break
            count += int(np.searchsorted(low, high - tie).sum())
    return count


def test_a_chord_that_climbs_less_than_the_paper_s_tie_is_capable_everywhere():
    u, v = (54, 219), (46, 235)
    r = bc.solve(149, 247, u, v, b=1e-6)
    assert r.V_uv == pytest.approx(-5.5e-13, rel=0.01)
    assert r.paradox
    assert capable.capable_ends(149, 247, u)[0][v]
    assert bc.prevalence(149, 247).capable == count_by_levels(149, 247, 1e-12) + 2


@pytest.mark.slow
def test_the_largest_grid_agrees_with_a_count_by_levels():
    assert bc.prevalence(1000, 1000).capable == count_by_levels(1000, 1000, 3e-14)


@pytest.mark.parametrize("grid", [(1, 1), (1, 2), (1, 300), (2, 2), (6, 6)])
def test_a_grid_with_no_capable_chord_has_a_neighbour_with_one(grid):
    assert bc.prevalence(*grid).capable == 0
    assert bc.prevalence(*capable.nearest_capable_grid(*grid)).capable > 0
