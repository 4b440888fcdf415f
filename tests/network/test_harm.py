"""Scans, ratios, greedy closures and marginal effects."""

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core._base import fan_out
from braess_core.network import Network, Place, Road, examples
from braess_core.network._solver import assign
from braess_core.network._solver.limits import Clock
from braess_core.network._studies import judge, marginal
from tests.support import networks as peers
from tests.support.cases import random_case


@pytest.mark.parametrize("seed", range(10))
def test_a_scan_matches_closing_each_road_in_a_qp(seed):
    network = peers.random_network(seed)
    found = nw.scan(network)
    total = peers.total_time(network, peers.by_qp(network))
    assert [row.road for row in found] == list(range(len(network.roads)))
    for row in found:
        closed = network.with_closed(row.road)
        assert (row.verdict == "essential") == bool(closed.stranded())
        assert (row.verdict == "unused") == (row.flow == 0)
        assert row.connector == network.connectors[row.road]
        if row.flow and row.verdict != "essential":
            change = peers.total_time(closed, peers.by_qp(closed)) - total
            assert row.change == approx(change, abs=1e-5 * total + 1e-9)
            if abs(change) > 1e-5 * total + 1e-9:
                assert row.verdict == ("harms" if change < 0 else "helps")


@pytest.mark.parametrize("seed", range(3))
def test_rounding_never_reads_as_harm(seed):
    """Every street is reached by two equal constant roads, so neither of them can matter."""
    city = peers.random_city(seed, side=3, pairs=12)
    streets, twins = [], []
    for i, road in enumerate(city.roads):
        streets.append(Road.bpr(f"gate {i}", road.end, road.b, road.capacity))
        twins += [Road(road.start, f"gate {i}", b=0.1)] * 2
    found = nw.scan(Network(twins + streets, city.trips), range(len(twins)))
    assert {row.verdict for row in found} == {"neutral", "unused"}


def test_a_change_within_the_error_is_unsure(monkeypatch):
    estimate = assign.total_and_error
    monkeypatch.setattr(assign, "total_and_error", lambda *x: (estimate(*x)[0], 30.0))
    found = nw.scan(examples.braess())
    assert [row.verdict for row in found] == ["helps", "helps", "helps", "helps", "unsure"]
    assert (found[4].change, found[4].error, found.harmful) == (approx(-54), 60, ())


def test_a_closure_that_fails_is_reported_and_the_scan_goes_on(monkeypatch):
    def failing(problem, *others, **options):
        if problem.closed[1]:
            raise bc.SolverError("It would not converge.")
        return assign.assign(problem, *others, **options)

    monkeypatch.setattr(judge, "assign", failing)
    found = nw.scan(examples.braess())
    assert [row.verdict for row in found] == ["helps", "unsure", "helps", "helps", "harms"]
    assert (found[1].change, found[1].note) == (None, "It would not converge.")


def test_closed_roads_opened_roads_and_other_demands_are_judged_alike():
    def judged(network, **changes):
        return judge.judge(judge.Baseline.of(nw.solve(network)), judge.Changes(**changes), Clock())

    network = examples.textbook()
    assert judged(network, close=[4])[:2] == ("harms", approx(-60000))
    assert judged(network.with_closed(4), open=[4]).reversed()[:2] == ("harms", approx(-60000))
    assert judged(network.with_changed(4, b=99, closed=True), open=[4])[:3] == ("unused", 0, 0)
    assert judged(network, demand=np.array([2000.0])).change == approx(2000 * 40 - 4000 * 80)


def test_rows_say_why_they_have_no_change():
    roads = [Road("z", "s"), Road("s", "t", 1), Road("s", "t", closed=True)]
    found = nw.scan(Network(roads, {("z", "t"): 5}, [Place("z", zone=True)]))
    assert [(row.verdict, row.connector, row.change) for row in found] == [
        ("essential", True, None),
        ("essential", False, None),
        ("unused", False, 0),
    ]
    assert found[0].note == "5 trips between 1 pair would have no route."
    assert found[2].note == "It is closed already."


@pytest.mark.parametrize("how", ["stop", "interrupt"])
def test_a_scan_stops_with_its_rows_and_resumes(how):
    network, seen, shown = examples.braess(), [], []

    def on_row(row):
        seen.append(row)
        if how == "interrupt" and len(seen) == 2:
            raise KeyboardInterrupt

    part = nw.scan(network, [4, 3, 2, 1, 0], on_row=on_row, stop=lambda: len(seen) == 2)
    assert ([row.road for row in part], part.pending, part.complete) == ([3, 4], (2, 1, 0), False)
    assert "3 still to close" in repr(part) and "closing a→b saves 54" in repr(part)
    whole = nw.scan(network, resume=part, on_row=seen.append, progress=lambda *x: shown.append(x))
    assert whole.complete and whole.rows == nw.scan(network).rows
    assert (len(seen), shown) == (5, [(2, 5), (3, 5), (4, 5), (5, 5)])
    with pytest.raises(bc.InputError, match="another network"):
        nw.scan(network.scaled(2), resume=part)


def test_a_callers_own_error_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        nw.scan(examples.braess(), on_row=lambda row: 1 / 0)


@pytest.mark.parametrize(
    "options", [{"roads": [5]}, {"roads": 4}, {"workers": 0}, {"resume": [1]}, {"resume": 1}]
)
def test_bad_scan_options_are_refused(options):
    with pytest.raises(bc.InputError, match=r"^(roads?|workers|resume) must be"):
        nw.scan(examples.braess(), **options)


def test_a_small_scan_starts_no_process(monkeypatch):
    monkeypatch.delattr(fan_out, "on_workers")
    assert nw.scan(examples.braess(), progress=True).complete


@pytest.mark.slow
def test_processes_give_the_same_rows_and_can_be_stopped(monkeypatch):
    city = peers.random_city(0, side=4)
    here, seen = nw.scan(city, workers=1), []
    monkeypatch.setattr(fan_out, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(fan_out, "_WORTH_PROCESSES", 0)
    monkeypatch.setattr(fan_out, "_BATCH_SECONDS", 0)
    part = nw.scan(city, workers=2, on_row=seen.append, stop=lambda: len(seen) > 15)
    assert 15 < len(part) < len(here)
    assert nw.scan(city, workers=2, resume=part).rows == here.rows


def test_a_road_is_compared_whether_open_closed_or_proposed():
    network = examples.textbook()
    for found in (
        nw.braess_ratio(network.with_closed(4), [4, 4]),
        nw.braess_ratio(network.without_roads(4), Road("A", "B")),
    ):
        assert (found.roads, found.ratio, found.change) == ((4,), approx(80 / 65), approx(-60000))
    assert nw.braess_ratio(network, Road("A", "B", b=1)).verdict == "unused"
    assert nw.braess_ratio(network, Road("Start", "End", b=1)).ratio == approx(1 / 80)


def test_essential_roads_have_no_ratio():
    found = nw.braess_ratio(examples.textbook(), [0, 2])
    assert (found.verdict, found.ratio, found.pair_changes) == ("essential", None, None)
    assert "Start→A, Start→B" in repr(found)
    with pytest.raises(nw.NoRouteError, match="Without Start→A, Start→B, there is no route from"):
        nw.ratio_curve(examples.textbook(), [0, 2])


def test_a_proposed_road_that_is_a_slip_gets_no_verdict():
    network = examples.textbook()
    with pytest.raises(bc.InputError, match="no place end"):
        nw.braess_ratio(network, Road("Start", "end"))
    with pytest.raises(bc.InputError, match="Give its index, 4"):
        nw.ratio_curve(network, network.roads[4])
    bypass = [Road("Start", "New", b=1), Road("New", "End", b=1)]
    assert nw.braess_ratio(network, bypass).ratio == approx(2 / 80)


@pytest.mark.parametrize("roads", [[], 5, "4", None, [True]])
def test_bad_roads_are_refused(roads):
    with pytest.raises(bc.InputError, match="road"):
        nw.braess_ratio(examples.textbook(), roads)


def test_a_closure_shows_who_gains_and_who_loses():
    network = examples.textbook().with_trips({("A", "B"): 1, ("End", "A"): 0})
    network = network.with_roads(Road("A", "B", b=30))
    assert nw.braess_ratio(network, 4).pair_changes == approx([-15, 30, 0])


def test_the_harmful_range_matches_the_grids():
    """The grid's window is in b. Doubling the trips does what halving b does."""
    chord = 6, 3, (4, 0), (2, 3)
    [(low, high)] = bc.harmful_window(*chord)
    network = bc.solve(*chord, b=0.65).to_network()
    curve = nw.ratio_curve(network, 45, np.linspace(0, 4, 9), precision=1e-5)
    assert curve.harmful[0] == approx((0.65 / high, 0.65 / low), abs=5e-5)
    assert len(curve.harmful) == 1 and curve.ratios[0] == 1 and "harmful" in repr(curve)


def test_a_curve_finds_separate_ranges_and_cuts_them_at_its_ends():
    first = examples.textbook()
    second = [Road(f"{r.start}'", f"{r.end}'", r.a, r.b) for r in first.roads]
    both = first.with_roads(*second).with_trips({("Start'", "End'"): 400})
    curve = nw.ratio_curve(both, [4, 9], [2, 2.2, 4, 10, 20])
    assert len(curve.harmful) == 2
    assert (curve.harmful[0][0], *curve.harmful[1]) == approx((2, 7.5, 20), abs=1e-4)


def test_greedy_closures_take_the_best_road_at_each_turn():
    first = examples.textbook()
    second = [Road(f"{r.start}'", f"{r.end}'", r.a, r.b) for r in first.roads]
    both = first.with_roads(*second).with_trips({("Start'", "End'"): 4500})
    plan = nw.greedy_closures(both)
    assert (plan.roads, plan.complete) == ((9, 4), True)
    assert [step.change for step in plan.steps] == approx([-101250, -60000])
    assert plan.saving == approx(161250) and "A'→B' saves 101,250" in repr(plan)
    assert nw.greedy_closures(both, most=1).roads == (9,)
    assert nw.greedy_closures(both, roads=range(5)).roads == (4,)
    begun = []
    part = nw.greedy_closures(
        both, progress=lambda done, _: done or begun.append(1), stop=lambda: len(begun) > 1
    )
    assert (part.roads, part.complete) == ((9,), False)


@pytest.mark.parametrize("seed", range(4))
def test_marginal_effects_match_finite_differences(seed):
    city = peers.random_city(seed, side=4).scaled(1.5)
    city = city.with_changed(*range(0, 48, 3), toll=seed / 4)
    base, step = nw.solve(city), 1e-5
    effects = nw.marginal_effects(base)
    for road in range(0, 48, 3):
        sides = [city.with_changed(road, b=city.roads[road].b + h) for h in (-step, step)]
        low, high = (nw.solve(side, start=base, gap=1e-14).total_time for side in sides)
        assert effects[road] == approx((high - low) / (2 * step), rel=1e-4, abs=1e-3)


def test_the_chords_marginal_effect_is_the_papers_voltage_criterion():
    random, checked = np.random.default_rng(0), 0
    while checked < 15:
        chord, coefficients = random_case(random, 9)
        grid = bc.solve(*chord, **coefficients)
        if grid.regime == "first_region":
            effect = nw.marginal_effects(grid.to_network())[-1]
            assert effect == approx(grid.V_uv / (grid.R_uv + coefficients["c"]), abs=1e-9)
            checked += 1


def test_marginal_effects_are_the_same_when_iterated(monkeypatch):
    found = nw.solve(examples.three_chords())
    factorised = nw.marginal_effects(found)
    monkeypatch.setattr(marginal, "_FACTOR", 0)
    assert nw.marginal_effects(found) == approx(factorised, abs=1e-8)
