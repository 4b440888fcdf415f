"""Sets of closures, new roads, the price of anarchy and generators, as commands and over HTTP."""

import csv
import io
import json

import pytest
from pytest import approx

import braess_core as bc
from braess_core.network import generators
from braess_core.network._studies.progress import Progress
from braess_core.web import create_app

PROPOSED = "from,to,a,b,name\nA,B,0,0,=Cut\nStart,N,0,10,Bypass\nN,End,0.02,0,Bypass\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "new.csv").write_text(PROPOSED)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_best_closures(braess):
    ask = "network best-closures --example braess-graph:k=2"
    record = json.loads(braess(f"{ask} --json")[1])
    assert (record["roads"], record["proved"], record["total_time"]) == ([1, 2], True, approx(6))
    assert record["total_time_after"] == approx(2) and 0 < record["gap_closed"] < 1
    assert len(rows(braess(f"{ask} --most 1 --csv")[1])) == 1
    features = json.loads(braess(f"{ask} --geojson")[1])["features"]
    assert {x["properties"]["roads"] for x in features} == {"1", "2"}
    out = braess(ask)[1]
    assert "66.7%" in out and "v1→w1" in out and "It is proved" in out
    assert "No set of closures saves time." in braess("network best-closures --example pigou")[1]


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("best-closures --example braess_graph:k=2", "A better set may exist."),
        ("proposals --example lattice:side=3 --longest 2", "New roads of"),
        ("anarchy --example pigou", "stopped early"),
    ],
)
def test_ctrl_c_prints_what_there_is(braess, monkeypatch, line, printed):
    def interrupt(self, done, total=None):
        if done:
            raise KeyboardInterrupt

    monkeypatch.setattr(Progress, "update", interrupt)
    code, out, err = braess(f"network {line}")
    assert code == 130 and printed in out and "Stopped early" in err


def test_proposals_from_a_file(braess):
    ask = "network proposals --example textbook --close 5 --proposed new.csv"
    table = rows(braess(f"{ask} --csv")[1])
    assert [(x["label"], x["verdict"]) for x in table] == [("'=Cut", "harms"), ("Bypass", "helps")]
    assert [float(x["change"]) for x in table] == approx([-60000, 44000])
    assert "by Braess' paradox:\n   costs  share" in braess(ask)[1]


def test_proposals_between_places_and_by_search(braess):
    ask = "network proposals --example textbook --close 5"
    record = json.loads(braess(f"{ask} --build A<->B --build End->Start --speed 2.2 --json")[1])
    assert [(x["verdict"], x["two_way"]) for x in record["proposals"]] == [
        ("harms", True),
        ("unused", False),
    ]
    assert "speed is 2.2" in record["assumptions"][0]
    assert "Nobody would use: End → Start." in braess(f"{ask} --build End->Start")[1]
    found = json.loads(braess(f"{ask} --longest 2.25 --speed 2.2 --one-way --geojson")[1])
    [feature] = found["features"]
    assert feature["geometry"] == {"type": "LineString", "coordinates": [[2, 1.1], [2, -1.1]]}
    assert (feature["properties"]["verdict"], feature["properties"]["two_way"]) == ("harms", False)


def test_anarchy(braess):
    table = rows(braess("network anarchy --example pigou --scales 0.1:1:0.3 --csv")[1])
    assert [x["scale"] for x in table] == ["0.1", "0.4", "0.7", "1"]
    assert float(table[-1]["price_of_anarchy"]) == approx(4 / 3)
    assert "1.333333333, at 1×" in braess("network anarchy --example pigou --scales 1,2")[1]


def test_a_generated_network_can_be_saved(braess):
    braess("network convert --example random-network:places=9,load=5e-1,seed=4 --out a.json")
    assert bc.read_network("a.json") == generators.random_network(9, load=0.5, seed=4)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve --example lattice:size=3", "any of side=, zones="),
        ("solve --example lattice:side=2.5", "side must be a whole number"),
        ("solve --example lattice:side=9999", "at most 500,000 roads"),
        ("solve --example latice", "lattice, random_network"),
        ("ratio --example lattice", "roads must say which"),
        ("proposals --example pigou", "Give one of longest, build and proposed"),
        ("proposals --example pigou --build Start", "build must be"),
        ("proposals --example pigou --build Start->Moon", "no place Moon"),
        ("anarchy --example pigou --scales 2:1:1", "FIRST:LAST:STEP"),
        ("anarchy --example pigou --scales 0:1:1e-9", "10,000 at most"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(braess, line, cause):
    code, out, err = braess(f"network {line}")
    assert (code, out) == (2, "") and cause in err


@pytest.mark.slow
def test_over_http():
    api = create_app().server.test_client()
    best = api.post("/api/network/best-closures?example=braess_graph:k=2").json
    assert (best["roads"], best["proved"]) == ([1, 2], True)
    form = {"file": (io.BytesIO(PROPOSED.encode()), "new.csv"), "proposed": "new.csv"}
    reply = api.post("/api/network/export/proposals.csv?example=textbook&close=5", data=form)
    assert [x["verdict"] for x in rows(reply.text)] == ["harms", "helps"]
    curve = api.post("/api/network/anarchy?example=pigou&scales=1").json
    assert curve["points"][0]["price_of_anarchy"] == approx(4 / 3)
    large = api.post("/api/network/solve?example=lattice:side=300")
    assert (large.status_code, large.json["field"]) == (400, "example")
