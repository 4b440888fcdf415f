import csv
import io
import json
import re

import pytest
from pytest import approx

import braess_core as bc
from braess_core import InputError
from braess_core.cli import main
from braess_core.io._formats import FORMATS
from braess_core.web._settings import read_settings

LINK = "m=4&n=10&u=(0, 6)&v=4;4&a=2&b=13/20&c=0,1&d=1e-2&q=.9"
RESULT = bc.solve(4, 10, (0, 6), (4, 4), a=2, b=0.65, c=0.1, d=0.01, q=0.9)


def test_api_command_line_export_and_page_agree(client, capsys):
    main(["solve", "4", "10", *(f"--{pair}" for pair in LINK.split("&")[2:]), "--json"])
    text = capsys.readouterr().out
    assert text == client.get(f"/api/solve?{LINK}").text
    assert text == client.get(f"/api/export/result.json?{LINK}").text
    record = json.loads(text, parse_constant=pytest.fail)
    for name in ("ratio", "chord_flow", "cost_before", "cost_after", "paradox"):
        assert record[name] == getattr(RESULT, name)
    assert (record["format_version"], record["inputs"]["u"]) == (1, [0, 6])
    assert record["certificate"]["gap"] <= 1e-10
    shown = client.lane("frame", load=LINK)["texts"]["braess-ratio"]
    assert float(shown) == approx(RESULT.ratio, abs=5e-8)


def test_keys_are_optional_and_unknown_ones_are_reported(client):
    record = client.get("/api/solve?utm_source=x&flows=0").json
    assert (record["paradox"], record["ignored"]) == (True, ["utm_source"])
    assert "flows" not in record
    assert client.get("/api/prevalence?m=7&n=7").json["capable"] == 4


def test_csv_exports_hold_the_result(client):
    def rows(name):
        response = client.get(f"/api/export/{name}?{LINK}")
        assert re.search(f"braess_4x10_.*{name}", response.headers["Content-Disposition"])
        return list(csv.DictReader(io.StringIO(response.text)))

    flows = [float(row["flow_after"]) for row in rows("flows.csv")]
    assert flows == [*RESULT.flows, RESULT.chord_flow]
    assert [
        float(row["voltage"]) for row in rows("voltages.csv")
    ] == RESULT.voltages.ravel().tolist()
    point = rows("ratio-curve.csv")[100]
    again = bc.solve(4, 10, (0, 6), (4, 4), a=2, b=float(point["b"]), c=0.1, d=0.01, q=0.9)
    assert float(point["ratio"]) == approx(again.ratio, abs=1e-13)
    assert float(rows("energy-curve.csv")[1]["chord_flow"]) == approx(RESULT.z_bar)
    assert float(rows("bound-curve.csv")[3]["bound"]) == bc.ratio_bound(4, 10)


def test_the_optimum_is_the_equilibrium_under_marginal_costs(client):
    table = list(csv.DictReader(io.StringIO(client.get(f"/api/export/optimum.csv?{LINK}").text)))
    flows, times = ([float(row[f"{x}_optimum"]) for row in table] for x in ("flow", "time"))
    doubled = bc.solve(4, 10, (0, 6), (4, 4), a=4, b=0.65, c=0.2, d=0.01, q=0.9)
    assert flows == approx([*doubled.flows, doubled.chord_flow], abs=1e-13)
    assert sum(x * time for x, time in zip(flows, times, strict=True)) < RESULT.cost_after
    assert float(table[-1]["flow_after"]) == RESULT.chord_flow


@pytest.mark.parametrize(
    ("path", "status", "field"),
    [
        ("solve?b=1,000", 400, "b"),
        ("solve?a=0", 400, "a"),
        ("solve?q=NaN", 400, "q"),
        ("solve?b=%ff%00", 400, "b"),
        ("solve?m=301", 400, "m"),
        ("solve?u=2,3", 400, "v"),
        ("solve?m=2&u=4,0", 400, "u"),
        ("prevalence?n=1e9", 400, "n"),
        ("export/grid.tex?m=50", 400, "m"),
        ("export/page.html?on=0", 400, "u"),
        ("export/ratio-curve.csv?on=0", 400, "u"),
        ("export/nothing", 404, None),
        ("nothing", 404, None),
        ("solve?b=" + "1" * 20000, 414, None),
    ],
    ids=lambda x: str(x)[:24],
)
def test_errors_are_json_and_name_the_field(client, path, status, field):
    response = client.get(f"/api/{path}")
    assert (response.status_code, response.json["field"]) == (status, field)
    assert response.json["error"]


def test_limits_hold_for_the_page_too(make_client):
    client = make_client(BRAESS_MAX_SIDE="20", BRAESS_MAX_REQUEST_KB="4")
    for lane in ("curve", "expert", "chords"):
        assert "1 to 20" in client.lane(lane, link="m=21")["refused"]["message"]
    for step in ({"edits": {"m": "21"}}, {"load": "m=21"}, {"link": "m=21"}):
        assert "1 to 20" in client.lane("frame", **step)["data"]["errors"]["m"]
    assert "1 to 20" in client.lane("search", m="60", n="9")["refused"]["message"]
    assert "100 or 200" in client.lane("map", top="201")["refused"]["message"]
    for lane in ("frame", "expert"):
        assert client.send(lane, link="x" * 5000).status_code == 413
        assert client.send(lane, link=["wide"]).status_code == 400
    for body in ({"output": "nothing.data", "outputs": {}, "inputs": [{}]}, []):
        assert client.post("/_dash-update-component", json=body).status_code == 400


def test_security_headers_and_embedding(make_client):
    headers = make_client().get("/").headers
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert (headers["X-Frame-Options"], headers["X-Content-Type-Options"]) == (
        "SAMEORIGIN",
        "nosniff",
    )
    headers = make_client(BRAESS_FRAME_ANCESTORS="https://course.example").get("/").headers
    assert "frame-ancestors https://course.example" in headers["Content-Security-Policy"]
    assert "X-Frame-Options" not in headers


@pytest.mark.parametrize(
    "name",
    ["PORT", "BRAESS_MAX_SIDE", "BRAESS_PREFIX", "BRAESS_REDIS_URL", "BRAESS_FRAME_ANCESTORS"],
)
def test_a_bad_setting_is_named(name):
    with pytest.raises(InputError, match=f"^{name} must"):
        read_settings({name: "<a>;"})


def test_only_real_pages_answer_200(client):
    assert [client.get(x).status_code for x in ("/", "/learn", "/nope")] == [200, 200, 404]


def test_every_route_reads_a_damaged_key_and_names_an_unknown_one(client):
    link = "M=9&n=5&u=6,0&v=3,5&%20b=0.280514&tol=1&%0D%0A%C3%A9=1"
    record = client.get(f"/api/solve?{link}").json
    assert (record["paradox"], record["ignored"]) == (True, ["tol", "é"])
    count = client.get(f"/api/prevalence?{link}").json
    assert (count["m"], count["ignored"]) == (9, ["tol", "é"])
    headers = client.get(f"/api/export/flows.csv?{link}").headers
    assert "9x5_u6-0_v3-5_b0.280514" in headers["Content-Disposition"]
    assert headers["Braess-Ignored"] == "tol,%C3%A9"


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "page.html"])
def test_a_files_name_changes_only_when_the_file_does(client, name):
    def fetch(change=""):
        answer = client.get(f"/api/export/{name}?sweep=q&b=0.7&toll=0.01&{change}")
        return answer.headers["Content-Disposition"], answer.text

    first = fetch()
    # Not q, which is the ratio curve's axis here.
    for change in ("u=5,0&v=3,3", "a=1.1", "b=0.75", "c=0.01", "d=0.01", "toll=0.02"):
        if (other := fetch(change))[1] == first[1]:
            assert other[0] == first[0], change
        else:
            assert other[0] != first[0], change


@pytest.mark.parametrize("name", ["circuit.cir", "grid.tex"])
def test_a_files_first_line_names_its_scenario(client, name):
    line = client.get(f"/api/export/{name}?b=0.6512345&toll=0.1").text.partition("\n")[0]
    chord = "6 by 3 grid with a chord from (4, 0) to (2, 3)"
    assert line.endswith(f"{chord}, at a=1, b=0.6512345, c=0, d=0, q=1, toll=0.1")
