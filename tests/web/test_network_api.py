import gzip
import http.client
import io
import json
import re
import shlex
import sys

import pytest

import braess_core as bc
from braess_core._base.errors import BusyError, WorkerError
from braess_core.cli import main
from braess_core.io._formats import NETWORK_FORMATS
from braess_core.network import examples
from braess_core.web import create_app
from braess_core.web._jobs.workers import Workers
from tests.support.cases import ROOT
from tests.support.network_page import form, sent
from tests.support.servers import each_server, serving

ROADS = "from,to,a,b\ns,é,10,0\né,t,1,50\ns,b,1,50\nb,t,10,0\né,b,1,10\n"  # Braess, 1968
TRIPS = "from,to,trips,purpose\ns,t,6,work\n"
MANUAL = (ROOT / "docs/network-files.md").read_text(encoding="utf-8")
STUDIES = (ROOT / "docs/studies.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def api():
    """One app for the module, so that its worker starts once."""
    return create_app().server.test_client()


def post(client, route, *texts, **fields):
    files = [(io.BytesIO(text.encode()), f"{i}.csv") for i, text in enumerate(texts, start=1)]
    return client.post(f"/api/network/{route}", data={"file": files, **fields})


def test_files_in_a_form(api):
    record = post(api, "solve", TRIPS, ROADS + "\n" * 100_000).json
    assert record["total_time"] == pytest.approx(6 * 92)
    assert record["notes"] == ["1.csv: These columns were not read: purpose."]
    assert post(api, "ratio", TRIPS, ROADS, roads="5").json["ratio"] == pytest.approx(92 / 83)
    scan = post(api, "scan", TRIPS, ROADS).json
    assert (scan["complete"], scan["roads"][4]["verdict"]) == (True, "harms")


def test_a_list_of_roads_given_twice_adds_up(api):
    for route, fields in [("ratio?roads=1&roads=5", {}), ("ratio", {"roads": ["1", "5"]})]:
        assert post(api, route, TRIPS, ROADS, **fields).json["roads"] == [1, 5]


@pytest.mark.parametrize("name", ["network.json", "network.csv.zip", "network.tntp.zip"])
def test_one_file_as_the_body(api, name):
    body = post(api, f"export/{name}?example=textbook").data
    assert bc.read_network(io.BytesIO(body)) == examples.textbook()
    for kind in ("application/json", "application/x-www-form-urlencoded"):
        reply = api.post("/api/network/solve?close=5", data=body, content_type=kind)
        assert reply.json["mean_time"] == pytest.approx(65)


@pytest.mark.parametrize("name", NETWORK_FORMATS)
def test_every_export(api, name):
    needs_roads = NETWORK_FORMATS[name].question in ("ratio", "curve", "robustness", "who-pays")
    options = {"roads": "5"} if needs_roads else {}
    files = [ROADS, TRIPS]
    if NETWORK_FORMATS[name].question == "proposals":
        files, options = [*files, "from,to,a,b\ns,t,0,80\n"], {"proposed": "3.csv"}
    reply = post(api, f"export/{name}", *files, **options)
    assert (reply.status_code, reply.mimetype) == (200, NETWORK_FORMATS[name].media_type)
    assert (reply.headers["Braess-Complete"], reply.headers["Braess-Notes"]) == ("true", "1")
    assert name in reply.headers["Content-Disposition"]
    if name.endswith(".csv") and not reply.data.isascii():
        assert reply.text.startswith("\ufeff")  # or Excel shows é as Ã©
    if name.endswith(".csv"):
        header = next(x for x in reply.text.lstrip("\ufeff").splitlines() if x[0] != "#")
        explained = "".join(re.findall(r"^\| `[^|]*", MANUAL + STUDIES, re.M))
        assert [column for column in header.split(",") if f"`{column}`" not in explained] == []


def test_the_requests_in_the_docs(api, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in re.findall(r"^(?:\$ )?braess (network convert [^#\n]*town[^#\n]*)", MANUAL, re.M):
        assert main(shlex.split(line)) == 0
    requests = re.findall(r"^\$ curl (.*)", MANUAL, re.M)
    assert len(requests) == 3
    for line in requests:
        files = [(io.BytesIO((tmp_path / x).read_bytes()), x) for x in re.findall(r"@(\S+)", line)]
        body = files[0][0].read() if "--data-binary" in line else {"file": files}
        assert api.post(shlex.split(line)[-1], data=body).status_code == 200


@pytest.mark.parametrize(
    ("route", "texts", "status", "words"),
    [
        ("solve", [], 400, "There is no file"),
        ("solve", [ROADS], 400, "no trips"),
        ("solve", [ROADS + "s,t,x,1", TRIPS], 400, "1.csv, line 7: a must be a number"),
        ("solve?close=1,3", [ROADS, TRIPS], 400, "no route from s to t"),
        ("solve?sclae=2", [ROADS, TRIPS], 400, "no option sclae"),
        ("scan?scheduler=x", [ROADS, TRIPS], 400, "no option scheduler"),
        ("solve?seconds=-1", [ROADS, TRIPS], 400, "seconds must"),
        ("solve?seconds=0", [ROADS, TRIPS], 422, "no answer in the time"),
        ("check", ["from,to,a,b\n" + "s,t,1,1\n" * 62_000], 400, "more than 60,000 roads"),
        ("check", [TRIPS] * 50, 413, "at most 40 parts"),
        ("fly", [], 404, "has the routes"),
        ("export/flows.pdf", [], 404, "flows.csv"),
    ],
)
def test_errors_are_json(api, route, texts, status, words):
    reply = post(api, route, *texts)
    assert (reply.status_code, words in reply.json["error"]) == (status, True)


def test_damaged_requests(api):
    assert "POST" in api.get("/api/network/solve").json["error"]
    for kind in ("multipart/form-data", "multipart/form-data; boundary=x"):
        assert api.post("/api/network/solve", data=b"--x\r\n", content_type=kind).status_code == 400
    cut_short = gzip.compress(ROADS.encode())[:-9]
    assert "damaged" in api.post("/api/network/solve", data=cut_short).json["error"]


def test_only_these_routes_take_a_large_body(make_client):
    client = make_client(BRAESS_MAX_NETWORK_MB="1")
    reply = client.post("/api/network/solve", data=b"x" * ((1 << 20) + 1))
    assert (reply.status_code, "1 MB" in reply.json["error"]) == (413, True)
    for path in ("/_dash-update-component", "/api/solve", "/api/network/a/b"):
        assert client.post(path, data=b"x" * 20_000).status_code == 413


def test_the_routes_can_be_turned_off(make_client):
    assert post(make_client(BRAESS_MAX_NETWORK_JOBS="0"), "solve", ROADS).status_code == 403


@pytest.mark.slow
@each_server
def test_real_servers_take_megabytes_and_refuse_more_even_in_chunks(command):
    body = NETWORK_FORMATS["network.json"].download(examples.textbook())
    with serving(command, BRAESS_MAX_NETWORK_MB="2", BRAESS_WORKERS="1") as server:
        for padding, status in ((3 << 19, 200), (2 << 20, 413)):
            connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)
            connection.request("POST", "/api/network/solve", iter([body, b"\n" * padding]))
            reply = connection.getresponse()
            assert (reply.status, json.load(reply)["format_version"]) == (status, 1)
            connection.close()


@pytest.mark.parametrize("error", [BusyError, WorkerError])
def test_a_full_server_or_a_killed_worker_is_worth_another_try(api, monkeypatch, error):
    def fail(*_):
        raise error("Not now.")

    monkeypatch.setattr(Workers, "_queue", fail)
    reply = post(api, "solve", ROADS, TRIPS)
    assert (reply.status_code, reply.headers["Retry-After"]) == (503, "5")
    assert reply.json == {"format_version": 1, "error": "Not now.", "field": None}


def test_large_uploads_and_answers_never_touch_the_disk():
    code = """
import os, runpy, sys
def forbid(event, args):
    writes = event == "open" and isinstance(args[0], str) and args[2] & (os.O_WRONLY | os.O_RDWR)
    if writes and not args[0].startswith("/dev/"):
        print("Wrote to", args[0], flush=True)
sys.addaudithook(forbid)
runpy.run_module("braess_core", run_name="__main__")"""
    large = examples.textbook().replace(description="x" * (3 << 20))
    kind, body = form(*sent(large, name="network.json"))
    with serving([sys.executable, "-B", "-c", code, "serve"]) as server:
        before = server.log.read_text()
        connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)
        connection.request("POST", "/_live/network/export", body, {"Content-Type": kind})
        assert len(connection.getresponse().read()) > 3 << 20
        connection.close()
        assert server.log.read_text() == before


def test_an_unknown_table_is_sent_back_to_be_matched(api):
    unknown = TRIPS.replace("trips", "Pkw")
    table = post(api, "solve", ROADS, unknown).json["table"]
    assert (table["file"], table["rows"]) == ("2.csv", [["s", "t", "6", "work"]])
    record = post(api, "solve", ROADS, unknown, column="2.csv:trips=3").json
    assert "2.csv: Its columns are from, to, Pkw as trips." in record["account"]["lines"]
