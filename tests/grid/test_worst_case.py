import time
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.path import Path
from braess_core.grid._solver.response import peak, response
from braess_core.grid._studies.capable import is_capable
from braess_core.grid.worst import _atlas as atlas, _search
from braess_core.grid.worst._hunt import strong_chords
from braess_core.grid.worst._peaks import _tail_bound, chord_peak, mirrors
from braess_core.grid.worst._plan import chord_bounds, ends_at, ranked_starts
from braess_core.grid.worst._search import Search, advance, begin, take_slice
from tests.support import exact
from tests.support.cases import ROOT, all_chords, chord_of, reference


def searched(m, n, time_budget=60):
    return bc.worst_case(m, n, time_budget, search=True)


def capable_chords(m, n):
    return [chord for chord in all_chords(m, n) if is_capable(m, n, *chord)]


@pytest.mark.parametrize("row", reference("worst_cases"))
def test_reference_worst_case(row):
    m, n, u, v = chord_of(row)
    w = searched(m, n)
    assert (w.proved, w.u, w.v) == (True, u, v)
    assert (w.ratio, w.b) == (approx(row["ratio"], abs=1e-7), approx(row["b"], abs=1e-4))


@pytest.mark.parametrize("grid", [(2, 9), (8, 3), (5, 11), (9, 9), (12, 12), (13, 7)])
def test_search_agrees_with_a_scan_that_prunes_nothing(grid):
    peaks = [peak(response(*grid, *x), Scenario(*grid, *x)).excess for x in capable_chords(*grid)]
    assert searched(*grid).excess == approx(max(peaks), abs=1e-14)


@pytest.mark.parametrize("grid", [(3, 6), (6, 3), (9, 9), (13, 7), (9, 2), (12, 10), (4, 1)])
def test_the_atlas_answers_as_a_search_would(grid):
    known, found = bc.worst_case(*grid, time_budget=0), searched(*grid)
    assert (known.m, known.n, known.u, known.v, known.proved) == (*grid, found.u, found.v, True)
    assert known.excess == approx(found.excess, abs=1e-13)


def test_a_grid_of_the_atlas_is_searched_only_on_request(monkeypatch):
    monkeypatch.setattr(_search, "begin", lambda *_: pytest.fail("searched"))
    assert bc.worst_case(40, 19).proved
    for call in (lambda: bc.worst_case(2, 41), lambda: searched(3, 6)):
        with pytest.raises(pytest.fail.Exception):
            call()


def test_the_tail_bound_holds_along_whole_paths():
    for chord in capable_chords(6, 11):
        pieces = list(Path(6, 11, *chord))
        for index, piece in enumerate(pieces[:-1]):
            here = np.array([piece.delay(piece.end), piece.voltage_rise(piece.end)])
            line = (np.array(_tail_bound(pieces[0], piece)) - here) / (1 - piece.end)
            for later in pieces[index + 1 :]:
                delay, w = here + line * (later.end - piece.end)
                assert later.delay(later.end) <= delay + 1e-12
                assert later.voltage_rise(later.end) >= w - 1e-12


@pytest.mark.parametrize("grid", [(6, 11), (9, 4), (10, 10)])
def test_the_plan_holds_every_capable_chord_under_a_valid_bound(grid):
    planned = set()
    for rank, limit in enumerate(ranked_starts(*grid)[1]):
        u, ends = ends_at(*grid, rank)
        for v, bound in zip(map(tuple, ends.tolist()), chord_bounds(*grid, u, ends), strict=True):
            assert chord_peak(*grid, u, v).excess <= bound <= limit
            planned.update(mirrors(*grid, u, v))
    assert planned == set(capable_chords(*grid))


def test_a_start_s_limit_covers_chords_that_gain_many_levels():
    for rank, limit in enumerate(ranked_starts(20, 40)[1][:100]):
        assert chord_bounds(20, 40, *ends_at(20, 40, rank)).max(initial=0) <= limit


def test_a_search_in_slices_follows_every_chord_that_its_bound_allows(monkeypatch):
    search, followed = Search(6, 11, begin(6, 11, np.inf).best), []
    monkeypatch.setattr(
        _search, "chord_peak", lambda m, n, *chord, to_beat: followed.append(chord) or search.best
    )
    open_chords = {}
    for rank in range(len(ranked_starts(6, 11)[0])):
        u, ends = ends_at(6, 11, rank)
        for v, bound in zip(ends.tolist(), chord_bounds(6, 11, u, ends), strict=True):
            if bound > search.best.excess:
                open_chords[u, tuple(v)] = bound
    while not search.finished:
        left = [bound for chord, bound in open_chords.items() if chord not in followed]
        assert search.result.upper_bound >= 1 + max(left, default=0)
        search = advance(search, 0)
    assert followed == list(open_chords)


def test_a_grid_without_a_paradox():
    w = searched(6, 6)
    assert (w.ratio, w.u, w.b, w.proved, w.upper_bound) == (1, None, None, True, 1)


def test_a_spent_budget_gives_a_real_chord_and_a_valid_bound():
    w = searched(20, 40, time_budget=0)
    assert not w.proved
    assert 1 < w.ratio <= atlas.look_up(20, 40).ratio <= w.upper_bound < bc.ratio_bound(20, 40)
    assert bc.solve(20, 40, w.u, w.v, b=w.b).ratio == approx(w.ratio, abs=1e-13)


def test_a_search_resumed_after_every_chord_ends_in_the_same_place():
    truth = searched(6, 10)
    w, progress, bookmark = take_slice(6, 10, None, 0)
    assert 0 < progress < 1
    while not w.proved:
        assert w.upper_bound >= truth.ratio
        w, _, bookmark = take_slice(6, 10, bookmark, 0)
    assert w.excess == approx(truth.excess, abs=1e-15)


@pytest.mark.parametrize("place", [(10**6, 0), (10**30, 0), (-1, 0), (0, 10**6), (0, -1)])
def test_a_place_out_of_range_is_refused(place):
    with pytest.raises(bc.InputError, match=r"^resume must be at an? (start|end) from 0 to"):
        take_slice(6, 3, ((3, 0), (2, 3), *place), 0)
    with pytest.raises(bc.InputError):
        _ = Search(6, 3, chord_peak(6, 3, (3, 0), (2, 3)), *place).result


@pytest.mark.parametrize("grid", [(6, 10), (12, 5), (10, 10)])
def test_the_search_alone_finds_the_worst_from_the_weakest_start(grid):
    """The hunt nearly always finds the worst chord, which would hide a search that skips some."""
    search = Search(*grid, min(chord_peak(*grid, *chord) for chord in capable_chords(*grid)))
    truth = atlas.look_up(*grid)
    while not search.finished:
        assert search.result.upper_bound >= truth.ratio
        search = advance(search, 0)
    assert search.result.excess == approx(truth.excess, abs=1e-15)


def test_progress_moves_with_every_chord_and_follows_the_work(monkeypatch):
    search, followed, shown = begin(10, 20, np.inf), [], []
    monkeypatch.setattr(
        _search, "chord_peak", lambda *args, to_beat: followed.append(args) or search.best
    )
    while not search.finished:
        search = advance(search, 0)
        shown.append((len(followed), search.progress))
    counts, progress = np.transpose(shown)
    assert (np.diff(progress, prepend=0) > 0).all()
    assert progress == approx(counts / len(followed), abs=0.2)
    assert progress[-1] == 1


def test_a_peak_that_the_flows_do_not_give_raises():
    true = chord_peak(6, 3, (4, 0), (2, 3))
    with pytest.raises(bc.SolverError, match="a solve gives"):
        _ = Search(6, 3, true._replace(excess=true.excess + 1e-10)).result


@pytest.mark.parametrize("grid", [(7, 7), (10, 22), (30, 30), (40, 17), (2, 40)])
def test_the_quick_hunt_finds_strong_chords(grid):
    found = strong_chords(*grid, count=5)
    assert found == sorted(found, reverse=True)
    assert found[0].excess > 0.95 * atlas.look_up(*grid).excess
    for harm in found:
        assert bc.solve(*grid, harm.u, harm.v, b=harm.b).excess == approx(harm.excess, abs=1e-13)


@pytest.mark.slow
def test_the_quick_hunt_is_near_the_worst_on_a_sample_of_the_atlas():
    """The benchmark `hunt` takes the whole atlas."""
    cases = [case for case in atlas.shipped().values() if case.excess][::17]
    shares = np.array([strong_chords(w.m, w.n, 1)[0].excess / w.excess for w in cases])
    assert shares.min() > 0.89
    assert (shares > 1 - 1e-9).mean() > 0.9


def test_the_quick_hunt_looks_at_the_ends_of_a_thin_grid():
    assert strong_chords(300, 3, 1) == [chord_peak(300, 3, (3, 0), (1, 3))]


@pytest.mark.slow
@pytest.mark.parametrize("grid", [(2, 150), (70, 3), (5, 50)])
def test_the_quick_hunt_finds_the_worst_of_thin_grids(grid):
    assert strong_chords(*grid, 1)[0].excess > 0.99 * searched(*grid, None).excess


def test_the_quick_hunt_is_the_same_on_a_slow_machine(monkeypatch):
    usual = strong_chords(50, 45, 5)
    ticks = iter(range(0, 10**9, 1000))
    for module in (time, _search):
        monkeypatch.setattr(module, "monotonic", lambda: next(ticks))
    assert strong_chords(50, 45, 5) == usual


def test_every_atlas_row_solves_to_its_ratio():
    cases = atlas.shipped()
    top = max(n for _, n in cases)
    assert set(cases) == {(m, n) for n in range(1, top + 1) for m in range(1, n + 1)}
    for m, n in cases:
        w = atlas.look_up(n, m)  # transposed, to check that too
        assert w.proved
        assert bc.solve(n, m, w.u, w.v, b=w.b or 0).excess == approx(w.excess, abs=1e-13)
        assert (w.u is None) == (bc.prevalence(m, n).capable == 0)


@pytest.mark.slow
def test_a_sample_of_the_atlas_recomputes():
    grids = [grid for grid in atlas.shipped() if grid[0] * grid[1] <= 300]
    for m, n in np.random.default_rng(8).choice(grids, 14, replace=False).tolist():
        assert searched(m, n, None).excess == approx(atlas.look_up(m, n).excess, abs=1e-13)


def test_the_record_in_rational_arithmetic():
    w = max(atlas.shipped().values(), key=lambda case: case.excess)
    chord = w.u, w.v
    near = bc.solve(w.m, w.n, *chord, b=w.b - 1e-3)
    roads = [tuple(map(tuple, road)) for road in near.roads.tolist()]
    used = [road for road, flow in zip(roads, near.flows, strict=True) if flow]
    # Flows are linear in b here, and the peak is where the next road empties.
    zero, one = (exact.solve_on(used, w.m, w.n, chord, Fraction(b))[0] for b in (0, 1))
    b = min(zero[x] / (zero[x] - one[x]) for x in used if one[x] < zero[x])
    flows, z, after = exact.solve_on(used, w.m, w.n, chord, b)
    assert exact.is_equilibrium(roads, flows, w.m, w.n, chord, z, b)
    ratio = after / exact.solve_on(roads, w.m, w.n, (), b)[2]
    assert (float(ratio), float(b)) == approx((w.ratio, w.b), abs=1e-14)
    findings = (ROOT / "docs/findings.md").read_text(encoding="utf-8")
    assert str(ratio) in findings
    assert str(b) in findings
