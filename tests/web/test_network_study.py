"""The Network page's study, its searches and its sentences, as its scripts ask for them."""

import csv
import io
import math
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

import braess_core as bc
from braess_core import network as nw
from braess_core.cli._main import main
from braess_core.web import create_app
from braess_core.web._jobs import workers
from braess_core.web._pages.network import files, scan
from tests.support.network_page import form, sent, with_slice
from tests.support.networks import random_city
from tests.support.streets import shortcut_town

TEXTBOOK = nw.examples.textbook()
CITY = random_city(1, side=4, pairs=8)


@pytest.fixture(autouse=True)
def threads_for_workers(monkeypatch):
    monkeypatch.setattr(workers, "process_pool", ThreadPoolExecutor)


@pytest.fixture(scope="module")
def app():
    return create_app().server.test_client()


def post(client, task, question, uploads):
    kind, body = form(question, uploads)
    return client.post(f"/_live/network/{task}", data=body, content_type=kind)


def ask(client, task, network, source=None, **question):
    reply = post(client, task, *sent(network, source, **question))
    return reply.data if task == "export" else reply.json["data"]


def table(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def command(capsys, *words):
    assert main(["network", *map(str, words)]) == 0
    return capsys.readouterr().out


def test_slices_on_any_server_give_the_commands_files(app, client, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(scan, "SLICE_SECONDS", 0)
    bc.write_network(shortcut_town(), path := tmp_path / "town.json")
    command(capsys, "study", path, "--out", tmp_path / "out")
    town, saved, slices = bc.read_network(path), None, []
    while not slices or slices[-1]["steps"][0] < slices[-1]["steps"][1]:
        server = (app, client)[len(slices) % 2]
        slices.append(ask(server, "scan", town, by="two_way", rates=True, resume=saved))
        saved = with_slice(saved, slices[-1])
    assert len(slices) > 16
    assert sum(len(x["rows"]) for x in slices) == len(town.roads)
    [found] = slices[-1]["findings"]
    assert (found["rating"], found["change"]) == ("robust", pytest.approx(-60_000))
    assert found["label"].startswith("Mill Lane")
    assert found["sure"].endswith("Closing one other stretch instead does the same.")
    for name in files.STUDY_FILES[:3]:
        whole = (tmp_path / "out" / name).read_bytes()
        assert ask(app, "export", town, name=name, by="two_way", resume=saved) == whole
        assert ask(app, "export", town, name=name, by="two_way") == whole


def test_a_table_is_ranked_and_says_what_is_missing(app, monkeypatch):
    whole = table(ask(app, "export", TEXTBOOK, name="streets.csv"))
    first = [float(whole[0][x]) for x in ("rank", "percent_saved", "total_time", "untried")]
    assert (whole[0]["from"], first) == ("A", pytest.approx([1, 18.75, 320_000, 0]))
    monkeypatch.setattr(scan, "SLICE_SECONDS", 0)
    begun = ask(app, "scan", CITY, rates=True)
    part = table(ask(app, "export", CITY, name="streets.csv", resume=begun["saved"]))
    assert 0 < len(part) < len(CITY.roads)
    assert {int(row["untried"]) for row in part} == {len(CITY.roads) - len(part)}


def test_a_scan_that_version_1_1_stored_still_downloads(app):
    fields = ("road", "start", "end", "name", "verdict", "change", "ratio", "error", "flow")
    fields += ("connector", "note")
    rows = [{x: getattr(row, x) for x in fields} for row in nw.scan(TEXTBOOK)]
    found = table(ask(app, "export", TEXTBOOK, name="scan.csv", rows=rows))
    assert (len(found), found[4]["verdict"]) == (5, "harms")


def test_an_edit_is_followed_by_a_scan_and_no_tests(app):
    found = ask(app, "scan", TEXTBOOK)
    assert (found["untried"], found["saved"]["trials"]) == (0, [])
    assert [(x["roads"], x["rating"]) for x in found["findings"]] == [([4], "untested")]


def test_work_that_does_not_fit_is_begun_again(app):
    foreign = ask(app, "scan", TEXTBOOK.scaled(0.9))["saved"]
    found = ask(app, "scan", TEXTBOOK, rates=True, resume=foreign)
    assert (found["isFresh"], found["total"]) == (True, pytest.approx(320_000))


@pytest.mark.parametrize("by", ["road", "two_way", "street"])
def test_a_connector_is_never_a_finding(app, by):
    town = TEXTBOOK.with_changed(4, connector=True)
    assert nw.braess_ratio(town, 4).verdict == "harms"
    found = ask(app, "scan", town, by=by)
    assert (found["findings"], found["connectors"], len(found["rows"])) == ([], 1, 4)


@pytest.mark.parametrize("is_closed", [False, True])
def test_under_the_best_tolls_the_verdict_says_what_the_button_gives(app, is_closed):
    # With straight lines for times, closing an outer road would leave the best tolls as they are.
    bent = TEXTBOOK.with_changed(0, a=5e-6, power=2)
    road = 4 if is_closed else 1
    networks = [TEXTBOOK.with_closed(4), TEXTBOOK] if is_closed else [bent, bent.with_closed(1)]
    said = ask(app, "frame", networks[0], {"tolls": True}, roads=[road])["texts"]["verdict"]
    pressed = ask(app, "frame", networks[1], {"tolls": True})["meanTime"]
    assert f"at today's tolls. {'Reopen' if is_closed else 'Close'} sets the best" in said
    assert float(said.split()[-1].rstrip(".")) == pytest.approx(pressed, abs=0.005)


def test_a_drawn_road_is_judged_as_one_to_build(app):
    asked = {"roads": [4], "is_new": True, "unit": "minutes", "view": "closure"}
    found = ask(app, "frame", TEXTBOOK, **asked)
    assert found["texts"]["verdict"] == (
        "Paradox: building Shortcut (A → B) makes every trip take 80 minutes in place of 65."
    )
    assert found["texts"]["gains-heading"] == "Who gains if it is built"
    assert found["texts"]["gains-note"] == "Every trip gets slower."
    assert (found["gains"][0]["change"], found["view"]["values"][4]) == ("loses 15 min", 4000)
    [row] = table(ask(app, "export", TEXTBOOK, name="who-pays.csv", **asked))
    assert float(row["change"]) == pytest.approx(15)


def test_every_pair_downloads_as_the_command_gives_it(app, tmp_path, capsys):
    bc.write_network(CITY, path := tmp_path / "city.json")
    road = int(nw.solve(CITY).flows.argmax())
    for name, flag in (("who-pays.csv", "--csv"), ("traffic.csv", "--streets")):
        rows = table(ask(app, "export", CITY, name=name, roads=[road]))
        assert len(rows) > 6
        assert rows == table(command(capsys, "who-pays", path, "--roads", road + 1, flag).encode())


def test_a_town_counts_the_trips_that_the_report_counts(app):
    town = nw.examples.wendleford()
    roads = nw.examples.subject("wendleford")
    changes = nw.who_pays(town, town.with_closed(*roads)).trips
    faster, slower = (
        sum(x.trips for x in changes if sign * x.change >= 1 / 60) / town.total_trips
        for sign in (-1, 1)
    )
    assert ask(app, "frame", town, roads=roads, unit="minutes")["texts"]["gains-note"] == (
        f"{faster:.0%} of the trips get faster by a second or more, "
        f"and {slower:.1%} slower by as much."
    )


def test_a_plan_is_compared_with_the_start(app):
    question, uploads = sent(TEXTBOOK.with_closed(4), unit="hours", view="edits")
    question["before"], uploads = {"part": 1}, [*uploads, *sent(TEXTBOOK)[1]]
    plan, frame = (post(app, x, question, uploads).json["data"] for x in ("plan", "frame"))
    assert plan["note"] == "Your plan saves 60,000 hours in all, or 18.8%."
    assert frame["texts"]["gains-heading"] == "Who gains by your edits"
    assert frame["gains"][0]["change"] == "gains 15 h"


def test_the_best_set_and_new_roads_are_the_commands(app, tmp_path, capsys):
    bc.write_network(graph := nw.generators.braess_graph(3), path := tmp_path / "graph.json")
    best = ask(app, "best-set", graph)
    assert sorted(row["roads"] for row in best["rows"]) == [[0], [1], [2]]
    assert ("saves 9 in all, or 75%" in best["note"], best["complete"]) == (True, True)
    printed = command(capsys, "best-closures", path, "--csv")
    assert table(best["files"]["best-closures.csv"].encode()) == table(printed.encode())

    bc.write_network(town := shortcut_town(), path := tmp_path / "town.json")
    found = ask(app, "new-roads", town, longest=3)
    printed = command(capsys, "proposals", path, "--longest", 3, "--csv")
    assert table(found["files"]["proposals.csv"].encode()) == table(printed.encode())
    first = found["rows"][0]
    road = {
        key: x for key, x in first["road"].items() if key not in ("from", "to", "id", "reverse")
    }
    ends = first["road"]["from"], first["road"]["to"]
    built = town.with_roads(nw.Road(*ends, **road), nw.Road(*ends[::-1], **road))
    assert 320_000 - nw.solve(built).total_time == pytest.approx(first["saving"])


def test_weights_are_named_with_the_result(app):
    def facts(**weights):
        network = TEXTBOOK.with_changed(1, length=2).with_changed(0, toll=1).replace(**weights)
        return ask(app, "frame", network)["texts"]["network-facts"]

    assert "weight" not in facts()
    assert "length weight 0.04" in facts(length_weight=0.04)
    assert "toll weight 0" in facts(toll_weight=0)


@pytest.mark.parametrize(
    ("network", "road", "is_offered"),
    [
        (TEXTBOOK, 4, True),
        (TEXTBOOK.with_changed(4, toll=1), 4, True),
        (TEXTBOOK.with_changed(0, toll=1), 4, False),
        (TEXTBOOK.with_closed(2), 0, False),
        (TEXTBOOK.with_roads(nw.Road("X", "Y", b=1)), 5, False),
        (TEXTBOOK.with_roads(*[nw.Road("A", "B", b=9)] * 400), 4, False),
    ],
)
def test_watch_it_is_offered_just_where_it_works(app, network, road, is_offered):
    assert ask(app, "frame", network, roads=[road])["canWatch"] == is_offered
    assert ("data" in post(app, "watch", *sent(network, roads=[road])).json) == is_offered


def test_with_several_pairs_the_story_tells_of_the_chart_too(app):
    # Those who move gain, and hold up others on the road that they join.
    roads = [nw.Road("s", "t", b=10), nw.Road("s", "m", b=1), nw.Road("m", "t", a=0.5)]
    network = nw.Network(roads, {("s", "t"): 2, ("m", "t"): 10})
    story = ask(app, "watch", network, roads=[1])["texts"]["play-story"]
    assert "In the chart, they then take 7, against 10 before." in story
    assert story.endswith("the average trip then takes 6.1667, against 5.8333 before.")


def test_trips_that_a_closure_cuts_off_are_named_by_their_streets(app):
    town = nw.examples.wendleford()
    closed = town.with_closed(*nw.find_roads(town, "Westbury Road"))
    said = ask(app, "frame", closed)["texts"]["verdict"]
    assert "there is no route from" in said and "Westbury Road" in said


def test_new_roads_on_one_site_share_a_row(app):
    # The ends s and t each have a twin close by, so one shortcut can be built in four ways.
    at = {"s": (0, 0), "s2": (0, 0.1), "via": (0.5, 9), "t2": (1, 0.1), "t": (1, 0)}
    roads = [nw.Road(*ends, b=math.dist(*map(at.get, ends))) for ends in pairwise(at)]
    town = nw.Network(roads, {("s", "t"): 1}, [nw.Place(name, *at[name]) for name in at])
    found = ask(app, "new-roads", town, longest=1.1)
    assert "4 were found to help" in found["note"]
    assert [(x["label"], x["detail"]) for x in found["rows"]] == [
        ("s ↔ t", "1 long, and 3 like it")
    ]
