"""Scans by bollard and by street, how sure a finding is, who pays, and the whole study."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest
from distributed import LocalCluster
from pytest import approx

from braess_core import InputError, network as nw
from braess_core._base import fan_out
from braess_core.network._studies.study import study_base, study_slice
from braess_core.network._studies.variations import assumptions
from tests.support.networks import random_network
from tests.support.servers import LOOPBACK
from tests.support.streets import ladder, shortcut_town, two_way


def change(network, roads):
    """By two cold solves, apart from any scan."""
    return nw.solve(network.with_closed(*roads)).total_time - nw.solve(network).total_time


@pytest.mark.parametrize("by", ["two_way", "street"])
@pytest.mark.parametrize("seed", range(8))
def test_each_row_agrees_with_closing_its_roads(seed, by):
    network = random_network(seed, powers=(1, 4))
    network = network.replace(
        roads=[replace(road, name=f"Street {i % 4}") for i, road in enumerate(network.roads)]
    )
    found = nw.scan(network, by=by)
    for row in found:
        assert not network.connectors[list(row.roads)].any()
        if row.verdict != "essential":
            near = 1e-8 * found.equilibrium.total_time
            assert row.change == approx(change(network, row.roads), abs=near)
        elif by == "two_way":
            assert network.with_closed(*row.roads).stranded()
    if by == "two_way":
        streets = network.road_ends[~network.connectors].tolist()
        assert len(found) == len({frozenset(x) for x in streets if x[0] != x[1]})


def test_a_road_that_harms_one_way_may_help_as_a_whole():
    town = nw.examples.textbook().with_roads(nw.Road("B", "A"), nw.Road("B", "A2", b=200))
    town = town.with_roads(nw.Road("A2", "A")).with_trips({("B", "A"): 1000})
    assert nw.scan(town, [4])[0].verdict == "harms"
    [both] = nw.scan(town, [4], by="two-way")
    assert (both.verdict, both.roads, both.change) == ("helps", (4, 5), approx(140_000))


def test_a_street_closes_to_through_traffic_though_trips_start_on_it():
    town = shortcut_town().without_roads(6).with_trips({(3, 9): 10})
    assert town.with_closed(*nw.find_roads(town, "Mill Lane")).stranded()
    [row] = nw.scan(town, "mill lane", by="street")
    assert (row.label, row.verdict) == ("Mill Lane", "harms")
    assert row.change == approx(change(town, row.roads))


def test_pieces_with_one_effect_are_one_finding_led_by_the_longest():
    found = nw.scan(shortcut_town(), by="two_way")
    [finding] = found.findings
    assert len(found.harmful) == len(finding.pieces) == 2
    assert finding.label == "Mill Lane, between Back Way and South Road"
    assert (finding.roads, finding.change) == ((5,), approx(-60_000))


def test_equal_savings_in_two_places_are_two_findings():
    one = nw.examples.textbook()
    twin = [nw.Road(f"{x.start}'", f"{x.end}'", x.a, x.b) for x in one.roads]
    both = one.with_roads(*twin).with_trips({("Start'", "End'"): 4000})
    assert sorted(x.roads for x in nw.scan(both).findings) == [(4,), (9,)]


def test_a_connector_is_no_finding():
    town = nw.examples.textbook().with_changed(4, connector=True)
    assert nw.scan(town).harmful and not nw.scan(town).findings
    assert not nw.study(town, by="road").findings


def test_a_scan_resumes_only_by_what_it_began_with():
    town = shortcut_town()
    part = nw.scan(town, [4], by="two_way")
    assert nw.scan(town, by="two_way", resume=part).rows == nw.scan(town, by="two_way").rows
    with pytest.raises(InputError, match="went by two_way"):
        nw.scan(town, resume=part)
    with pytest.raises(InputError, match="road, two-way or street"):
        nw.scan(town, by="lane")


def test_variations_of_demand_match_the_textbook_by_hand():
    """With q drivers the shortcut makes a trip min(q/50, 90), and without it q/200 + 45."""
    found = nw.robustness(nw.examples.textbook(), "Shortcut")
    drivers = 4000 * np.array([0.8, 0.9, 1.1, 1.2])
    expected = drivers * (drivers / 200 + 45 - np.minimum(drivers / 50, 90))
    assert [x.change for x in found if x.kind == "demand"] == approx(expected)
    changes = [x.change for x in found]
    assert (found.median, found.range) == (np.median(changes), (min(changes), max(changes)))
    assert (found.rating, found.saves) == ("robust", 16)


def test_a_saving_that_goes_with_a_little_less_traffic_is_fragile():
    found = nw.robustness(nw.examples.textbook().scaled(0.85), [4])  # it harms from 0.75 up
    assert (found.rating, found.kinds["demand"]) == ("fragile", (3, 4))
    assert nw.robustness(nw.examples.textbook(), [0]).rating == "no saving"


def test_each_variation_agrees_with_cold_solves_and_estimated_trips_get_other_zones():
    town = nw.estimate_trips(nw.examples.river_town(), total=9000, zones=5)
    base = nw.solve(town)
    roads = [int(base.flows.argmax())]
    found = nw.robustness(town, roads, workers=1)
    assert [x.kind for x in found].count("zoning") == 4
    assert len({x.total_time for x in found}) == 20
    for row, assumption in zip(found, assumptions(town, 0), strict=True):
        varied = assumption.apply(base)
        assert row.change == approx(change(varied, roads), abs=1e-8 * base.total_time)
        assert row.kind != "zoning" or varied.total_trips == approx(9000)


def test_a_stopped_test_of_robustness_keeps_its_rows_and_gives_no_rating():
    seen = []
    found = nw.robustness(
        nw.examples.textbook(), [4], progress=lambda n, _: seen.append(n), stop=lambda: 3 in seen
    )
    assert (len(found), found.complete, found.rating) == (3, False, "untested")


def test_who_pays_adds_up_and_names_the_streets():
    town = shortcut_town().with_trips({(3, 9): 10})
    found = nw.who_pays(town, town.with_closed(5))
    gain, loss = (next(x for x in found.trips if x.origin == y) for y in "13")
    assert (gain.change < 0, found.gainers) == (True, 4000)
    assert (loss.change > 0, found.losers) == (True, 10)
    assert sum(x.total_change for x in found.trips) == approx(found.change)
    assert found.streets[-1].label.startswith("Mill Lane")
    assert found.streets[0].label.startswith(("North Road", "South Road"))


def test_who_pays_follows_roads_that_are_added_or_taken_away():
    town = nw.examples.textbook()
    removed, added = (
        nw.who_pays(town, town.without_roads(4)),
        nw.who_pays(town.without_roads(4), town),
    )
    assert removed.change == approx(-60_000) == -added.change
    assert (removed.roads[-1].roads, removed.roads[-1].change) == ((4,), approx(-4000))
    assert (added.roads[0].roads, added.roads[0].change) == ((4,), approx(4000))
    with pytest.raises(InputError, match="same trips"):
        nw.who_pays(town, town.scaled(2))


@pytest.mark.parametrize("by", ["two_way", "street"])
def test_a_study_in_slices_of_one_step_equals_the_whole(by):
    town = shortcut_town()
    whole, base = nw.study(town, by=by), study_base(town)
    part = study_slice(base, 0, by=by)
    for _ in range(whole.steps[1]):
        before = part.steps[0]
        part = study_slice(base, 0, by=by, resume=json.loads(json.dumps(part.saved)))
        assert part.steps[0] > before
        if part.complete:
            break
    assert part.saved == whole.saved and part.complete
    [sure] = part.robustness
    assert sure.rows == nw.robustness(town, sure.roads).rows


@pytest.mark.slow
def test_a_long_scan_in_slices_tests_early_and_ends_the_same(monkeypatch):
    monkeypatch.setattr(sys.modules[study_slice.__module__], "_LONG_SCAN", 0)
    base = study_base(shortcut_town())
    part, is_early = study_slice(base, 0), False
    while not part.complete:
        part = study_slice(base, 0, resume=part)
        is_early |= not part.scan.complete and any(map(len, part.robustness))
    whole = nw.study(base.network, workers=1)
    assert is_early and part.scan.rows == whole.scan.rows
    assert [x.rows for x in part.robustness] == [x.rows for x in whole.robustness]


def test_processes_and_a_cluster_give_the_same_study(monkeypatch):
    town = nw.estimate_trips(shortcut_town().with_roads(nw.Road(9, 1, b=5)), total=4000, zones=2)
    town = town.replace(trips=shortcut_town().trips)
    here = nw.study(town, by="street", workers=1)
    monkeypatch.setattr(fan_out, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(fan_out, "_WORTH_PROCESSES", 0)
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as cluster:
        for how in {"workers": 2}, {"scheduler": cluster.scheduler_address}:
            there = nw.study(town, by="street", **how)
            assert there.scan.rows == here.scan.rows
            assert [x.rows for x in there.robustness] == [x.rows for x in here.robustness] != []


def test_a_cluster_that_is_lost_after_the_scan_costs_nothing(monkeypatch, caplog):
    def lost_after_one(function, items, *_):
        if calls.append(1) or len(calls) > 1:
            raise InputError("scheduler", "scheduler is gone.")
        yield from ((item, function(item)) for item in items)

    calls = []
    monkeypatch.setattr(fan_out, "on_workers", lost_after_one)
    found = nw.study(shortcut_town(), scheduler="a mock")
    assert found.saved == nw.study(shortcut_town()).saved
    assert "goes on without it" in caplog.text


def test_a_study_refuses_work_that_is_not_its_own():
    town = shortcut_town()
    saved = nw.study(town).saved
    with pytest.raises(InputError, match="another network, or other options"):
        nw.study(town.scaled(2), resume=saved)
    for damage in {"rows": [[0, [99], "helps", 1, 0, "", []]]}, {"version": 2}, {"plan": [1]}:
        with pytest.raises(InputError, match="an earlier study"):
            nw.study(town, resume=saved | damage)
    with pytest.raises(InputError, match="no trips"):
        nw.study(ladder())


def test_a_dead_end_with_homes_is_essential_by_street():
    town = ladder().with_roads(*two_way(4, 9, name="The Close")).with_trips({(9, 1): 1})
    [row] = nw.scan(town, "The Close", by="street")
    assert (row.verdict, row.note) == ("essential", "All of it is needed for access.")
