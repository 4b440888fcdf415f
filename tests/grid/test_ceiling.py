"""The quick proof that a grid stays under a ratio."""

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._studies.bounds import block
from braess_core.grid.worst._ceiling import under_ceiling

RECORD = 1.0071092


@pytest.mark.parametrize("grid", [(3, 6), (2, 12), (7, 7), (6, 11), (14, 5), (12, 12), (9, 16)])
def test_the_block_bound_lies_between_each_peak_and_the_paper_s_bound(grid):
    for x in bc.chords(*grid):
        found = bc.bounds(*grid, x.u, x.v)
        assert x.ratio < found.blocks < found.chord


def test_the_two_blocks_describe_the_flow_when_everyone_takes_the_chord():
    for x in bc.chords(7, 12)[::7]:
        energy, least_time = np.add(block(*x.u), block(7 - x.v[0], 12 - x.v[1]))
        last = bc.response(7, 12, x.u, x.v)[-1]
        assert energy == approx(last.energy)
        assert least_time <= last.energy - last.slope / 2 + 1e-12


def test_the_bound_is_the_largest_value_of_its_formula():
    m, n, z = 10, 20, np.linspace(1e-5, 1, 100_000)
    r_st = bc.resistance(m, n, (0, 0), (m, n))
    for x in bc.chords(m, n)[::60]:
        energy, least_time = np.add(block(*x.u), block(m - x.v[0], n - x.v[1]))
        h, d = energy - (r_st - 2 * x.V_uv + x.R_uv), r_st - x.V_uv - least_time
        w = -x.V_uv + x.R_uv * z + np.maximum((h + d) * z - d, 0) ** 2 / (h * z)
        most = (-x.V_uv * z / (r_st + (m + n) / x.k * w)).max()
        assert bc.bounds(m, n, x.u, x.v).blocks - 1 == approx(most, rel=1e-6)


@pytest.mark.parametrize("grid", [(3, 6), (2, 5), (4, 9), (5, 5), (12, 12), (7, 22), (13, 20)])
def test_a_ceiling_is_passed_just_when_the_atlas_says_so(grid):
    truth = bc.worst_case(*grid)
    below, above = (under_ceiling(*grid, 1 + truth.excess * x) for x in (0.999, 1.001))
    assert (below.proved, below.excess) == (True, approx(truth.excess, abs=1e-13))
    assert above.ratio <= truth.ratio + 1e-13 <= above.upper_bound + 1e-13
    assert above.upper_bound == approx(1 + truth.excess * 1.001, abs=2e-12)
    assert above.proved == (truth.u is None)


@pytest.mark.parametrize("grid", [(30, 60), (52, 100), (3, 100)])
def test_large_grids_stay_under_the_record(grid):
    case = under_ceiling(*grid, RECORD)
    assert 1 < case.ratio < RECORD == approx(case.upper_bound, abs=2e-12)
