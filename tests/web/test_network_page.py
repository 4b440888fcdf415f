"""The Network page's requests, as its scripts make them."""

import gzip
import io
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.load import load
from braess_core.io._network.records import version_of
from braess_core.io._network.samples import samples
from braess_core.web import create_app
from braess_core.web._jobs import workers
from braess_core.web._pages.network import files, routes
from braess_core.web._pages.network.job import digest
from tests.support.cases import ROOT
from tests.support.network_page import form, record, sent
from tests.support.networks import by_qp, random_city, random_network, total_time
from tests.support.servers import wait_until

TEXTBOOK = nw.examples.textbook()
ROAD = {"from": "s", "to": "t", "a": 1, "b": 1}
DIFFERENCES = json.loads((ROOT / "tests/data/differences.json").read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def threads_for_workers(monkeypatch):
    monkeypatch.setattr(workers, "process_pool", ThreadPoolExecutor)


@pytest.fixture(scope="module")
def app():
    return create_app().server.test_client()


def post(client, task, question, uploads=()):
    kind, body = form(question, uploads)
    return client.post(f"/_live/network/{task}", data=body, content_type=kind)


def ask(client, task, network, source=None, **question):
    return post(client, task, *sent(network, source, **question))


def frame(client, network, source=None, **question):
    return ask(client, "frame", network, source, **question).json["data"]


def edit(name, at, count, *items):
    return {"edit": {"splice": {name: [[at, count, items]]}}}


@pytest.mark.parametrize("case", DIFFERENCES["cases"], ids=lambda case: case["name"])
def test_an_edit_gives_the_network_that_the_browser_has(app, case):
    old = DIFFERENCES["network"]
    new = {key: value for key, value in (old | case["changed"]).items() if value is not None}

    def download(network, **source):
        question = {"network": {"part": 0, **source}, "name": "network.json"}
        files = [("network", gzip.compress(json.dumps(network).encode()))]
        return json.loads(post(app, "export", question, files).data)

    assert download(old, edit=case["difference"]) == download(new) != download(old)
    assert version_of(load([("new", json.dumps(new).encode())]).network) == case["version"]


def test_positions_are_degrees_just_where_the_browser_says_so():
    for case in json.loads((ROOT / "tests/data/degrees.json").read_text(encoding="utf-8")):
        network = nw.Network(places=[nw.Place("A", *case["at"])], crs=case["crs"])
        assert network.x_scale == pytest.approx(case["x_scale"]), case


def test_a_packed_network_is_held_to_the_limit_and_to_its_stated_size(make_client):
    client = make_client(BRAESS_MAX_NETWORK_MB="1")
    packed = gzip.compress(record(TEXTBOOK.replace(description="x" * (1 << 20))))
    for data, words in ((packed, "1 MB"), (packed[:-4] + b"\1\1\0\0", "damaged")):
        reply = post(client, "frame", {"network": {"part": 0}}, [("network", data)])
        assert words in reply.json["refused"]["message"]


def test_only_a_few_large_bodies_are_held_at_once(make_client, monkeypatch):
    client, inner = make_client(BRAESS_MAX_NETWORK_JOBS="1"), []
    large = [("large.csv", b"x" * (5 << 20))]

    def send_another(*_):
        inner.append(post(client, "open", {}, large))
        return b"", "text/plain"

    monkeypatch.setattr(routes, "_run", send_another)
    assert post(client, "open", {}, large).status_code == 200
    assert [reply.status_code for reply in inner] == [503, 200]


def test_a_network_is_sent_once_and_again_to_a_server_that_lacks_it(app, client):
    [name] = ask(app, "frame", TEXTBOOK).json["ids"]
    moved = {"id": name, **edit("roads", 4, 1, {"from": "A", "to": "B", "a": 0, "b": 15})}
    texts = post(app, "frame", {"network": moved, "roads": [4]}).json["data"]["texts"]
    assert (texts["network-total"], texts["network-ratio"]) == (
        "300000.0",
        "Braess Ratio 1.1538462",
    )
    assert post(client, "frame", {"network": moved}).json == {"missing": True}


def test_only_a_networks_whole_digest_names_it(app):
    private = TEXTBOOK.replace(name="Private")
    [name] = ask(app, "frame", private).json["ids"]
    assert name == digest(record(private))
    for source in ({}, {"id": "0" * 64}, {"part": 0}):
        question = {"network": source, "name": "network.json", "similar": name}
        assert post(app, "export", question).json == {"missing": True}
    for part in ("", name[:63], ".*"):
        assert post(app, "export", {"network": {"id": part}}).status_code == 400
    for path in ("/_live/network/", "/_live/network/frame", f"/_live/network/{name}", "/network"):
        assert not any(text in app.get(path).text for text in (name, "Private"))


def test_stored_networks_are_bounded_in_bytes(make_client):
    client = make_client(BRAESS_NETWORK_STORE_MB="1")
    networks = [TEXTBOOK.replace(description=letter * 200_000) for letter in "abcdefg"]
    names = [ask(client, "frame", network).json["ids"][0] for network in networks]
    kept = ["data" in post(client, "frame", {"network": {"id": name}}).json for name in names]
    assert kept == [False] * 2 + [True] * 5


def test_the_limits_are_stated_and_kept(make_client):
    client = make_client(BRAESS_MAX_NETWORK_MB="1", BRAESS_MAX_NETWORK_ROADS="100")
    reply = post(client, "open", {}, [("big.csv", b"x" * (1 << 20))])
    assert (reply.status_code, "1 MB" in reply.text) == (413, True)
    many = nw.Network([nw.Road("s", "t", 1, 1)] * 101)
    for reply in (
        post(client, "open", {}, [("many.json", record(many))]),
        post(client, "open", {"name": "grid", "link": "m=7&n=7"}),
        ask(client, "frame", many),
        ask(client, "frame", many.without_roads(0), edit("roads", 0, 0, ROAD)),
    ):
        assert "100" in reply.json["refused"]["message"]
    assert client.post("/_live/frame", data=b"x" * 20_000).status_code == 413


@pytest.mark.parametrize(
    ("task", "question", "words"),
    [
        ("frame", {"roads": [5]}, "5"),
        ("frame", {"pair": ["Start", "Nowhere"]}, "Nowhere"),
        ("frame", {"source": {"scale": -1}}, "-1"),
        ("frame", {"source": edit("roads", 9, 1, {})}, "9"),
        ("frame", {"source": edit("roads", 0, 1, {"from": "A", "to": "B", "a": "x"})}, "x"),
        ("frame", {"source": edit("places", 0, 0, {"colour": 1})}, "places"),
        ("frame", {"source": edit("trips", 0, 0, ["Start", "End", 1])}, "twice"),
        ("frame", {"source": edit("trips", 0, 0, ["Start", "Mill", 1])}, "Mill"),
        ("frame", {"source": edit("trips", 0, 0, 7)}, "[from, to, trips]"),
        ("frame", {"source": edit("banned_turns", 0, 0, 7)}, "banned_turns"),
        ("frame", {"source": {"edit": {"set": {"toll_weight": -1}}}}, "toll_weight"),
        ("new-roads", {"longest": -1}, "longest"),
        ("curve", {}, "road"),
        ("export", {"name": "flows.pdf"}, "flows.pdf"),
        ("export", {"name": "scan.csv", "rows": [1]}, "not the rows of a scan"),
    ],
)
def test_a_bad_question_is_refused_in_words(app, task, question, words):
    assert words in ask(app, task, TEXTBOOK, **question).json["refused"]["message"]


def test_what_the_page_never_asks(app):
    assert post(app, "fly", {}).status_code == 404
    assert post(app, "frame", {"view": "sideways"}).status_code == 400
    assert app.post("/_live/network/frame", json={}).status_code == 400
    assert "names no network" in post(app, "frame", {}).json["refused"]["message"]


def test_long_work_leaves_the_request_thread_and_is_bounded(make_client, monkeypatch):
    threads, finish = [], threading.Event()

    def endless(job):
        threads.append(threading.current_thread().name)
        while len(threads) == 1 and not job.is_late():
            pass
        finish.wait(60 * (len(threads) > 1))
        wait_until(job.is_late)
        raise nw.StoppedError

    monkeypatch.setitem(routes._TASKS, "anarchy", routes._Task(endless, 10, 0.01))
    monkeypatch.setattr(workers, "_QUEUE_SECONDS", 0.01)
    client = make_client(BRAESS_MAX_NETWORK_JOBS="1", BRAESS_NETWORK_SECONDS="1")
    with ThreadPoolExecutor(thread_name_prefix="request") as users:
        first = users.submit(ask, client, "anarchy", TEXTBOOK)
        wait_until(lambda: len(threads) == 2)
        assert ask(client, "scan", random_city(0)).json["refused"]["busy"]
        assert frame(client, TEXTBOOK)["texts"]["network-total"] == "320000.0"
        assert "texts" in client.lane("frame", link="m=6&n=3")
        finish.set()
    assert [name.startswith("request") for name in threads] == [True, False]
    assert "limit of 1 s" in first.result().json["refused"]["message"]


def test_a_server_without_workers_still_takes_small_networks(make_client):
    client = make_client(BRAESS_MAX_NETWORK_JOBS="0")
    assert ask(client, "scan", TEXTBOOK).json["data"]["total"] == pytest.approx(320_000)
    assert "only on small" in ask(client, "scan", random_city(0)).json["refused"]["message"]


def test_the_textbook_through_a_drag_its_curve_and_its_tolls(app):
    for scale in (0.3, 0.9, 1.5, 3, 1):
        # By hand: all on the shortcut, then all three routes at 90 minutes, then none on it.
        trips = 4000 * scale
        time, without = min(trips / 50, max(90, 45 + trips / 200)), 45 + trips / 200
        found = frame(app, TEXTBOOK, {"scale": scale}, roads=[4])
        assert (found["meanTime"], found["ratio"]) == pytest.approx((time, time / without))
    [harmful] = ask(app, "curve", TEXTBOOK, roads=[4]).json["data"]["harmful"]
    assert harmful == pytest.approx([0.75, 2.25], abs=3e-4)
    tolled = frame(app, TEXTBOOK, {"tolls": True})["texts"]
    assert (tolled["network-total"], "101,250" in tolled["network-facts"]) == ("258750.0", True)


def test_with_tolls_only_a_pairs_average_is_said_to_get_slower(app):
    # The outer routes take 67.5 minutes, and would take 65 without the shortcut.
    notes = [frame(app, TEXTBOOK, {"tolls": x}, roads=[4])["texts"]["gains-note"] for x in (0, 1)]
    assert notes == ["Every trip gets faster.", "By each pair's average, every trip gets slower."]
    price = ask(app, "anarchy", TEXTBOOK, {"tolls": True}).json["data"]["price"]
    assert price == f"{80 / 64.6875:.7f} before the tolls"


@pytest.mark.parametrize("seed", range(20))
def test_the_headline_agrees_with_a_quadratic_program(app, seed):
    network = random_network(seed, steered=seed % 2)
    flows = by_qp(network)
    for road in np.argsort(-flows)[:4].tolist():
        found = frame(app, network, roads=[road], view=("closure", "marginal")[road % 2])
        verdict, closed = found["texts"]["verdict"], network.with_closed(road)
        if not network.total_trips:
            assert "no trips yet" in verdict
        elif closed.stranded():
            assert "some trips would have no route" in verdict
        elif not seed % 2:  # with tolls, equilibria of one cost can differ in time
            present, absent = total_time(network, flows), total_time(closed, by_qp(closed))
            assert float(found["texts"]["network-total"]) == pytest.approx(present, 1e-5, 1e-6)
            if abs(present - absent) > 1e-4 * (present + 1):
                assert verdict.startswith("Paradox" if present > absent else "No paradox")
        else:
            assert verdict.startswith("Paradox") == (found["tone"] == "harms")


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (nw.Network([]), "There are no roads yet."),
        (TEXTBOOK.replace(trips={}), "There are no trips yet. Choose Trips"),
        (TEXTBOOK.without_roads(*range(5)), "There is no route from Start to End yet."),
        (TEXTBOOK.scaled(0), "demand is 0"),
        (TEXTBOOK.with_trips({("End", "A"): 1}), "There is no route from End to A yet."),
        (TEXTBOOK.with_closed(0, 1, 2), "With the closed roads shut, there is no route"),
    ],
)
def test_a_half_built_network_says_what_it_lacks(app, network, words):
    found = frame(app, network)
    assert (found["flows"], words in found["texts"]["verdict"]) == (None, True)


def test_an_absurd_equilibrium_is_told(app):
    network = nw.Network([nw.Road.bpr("s", "t", 1, 2)], {("s", "t"): 600})
    assert "300 times its capacity" in frame(app, network)["texts"]["verdict"]


def test_files_are_reported_and_a_bad_one_names_its_line(app):
    roads, trips = ((x, samples()[x].encode()) for x in ("village_roads.csv", "village_trips.csv"))
    opened = post(app, "open", {}, [trips, roads]).json["data"]
    assert (opened["network"]["name"], len(opened["read"])) == ("village", 2)
    assert post(app, "open", {}, [trips]).json["refused"]["field"] == "no-roads"
    bad = ("bad.csv", b"from,to,a,b\ns,t,1,0\ns,t,-1,0\n")
    assert "line 3" in post(app, "open", {}, [bad]).json["refused"]["message"]


def test_an_unknown_table_comes_back_to_be_matched(app):
    uploads = [("town.csv", b"from,to,a,b\n1,2,1,0\n"), ("od.csv", b"Von,Nach,Ton\n1,2,5\n")]
    assert post(app, "open", {}, uploads).json["data"]["unknown"]["rows"] == [["1", "2", "5"]]
    columns = {"od.csv:from": "1", "od.csv:to": "2", "od.csv:trips": "3"}
    network = post(app, "open", {"columns": columns}, uploads).json["data"]["network"]
    assert (network["name"], network["trips"]) == ("town", [["1", "2", 5]])


@pytest.mark.parametrize("name", [x for x in files.DOWNLOADS if x.startswith("network.")])
def test_a_downloaded_network_opens_again(app, name):
    download = ask(app, "export", TEXTBOOK, name=name).data
    if "gmns" in name:  # which holds every road as a BPR curve
        assert nw.solve(bc.read_network(io.BytesIO(download))).mean_time == pytest.approx(80)
    else:
        assert bc.read_network(io.BytesIO(download)) == TEXTBOOK
    assert len(post(app, "open", {}, [(name, download)]).json["data"]["network"]["roads"]) == 5


def test_the_circuit_follows_the_selection_or_says_why_there_is_none(app):
    def circuit(network, *roads):
        return ask(app, "export", network, name="circuit.cir", roads=roads)

    assert f"Braess Ratio is {80 / 65:.12g}" in circuit(TEXTBOOK, 4).text
    for roads in ((), (0, 2)):  # without the two roads from Start there is no ratio
        assert "total time is 320000" in circuit(TEXTBOOK, *roads).text
    bent = TEXTBOOK.with_changed(0, power=4)
    assert "Road 1 has the power 4" in circuit(bent).json["refused"]["message"]
    assert "one origin" in circuit(nw.examples.river_town()).json["refused"]["message"]
