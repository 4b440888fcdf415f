"""`braess network study`, and the commands for streets, robustness and who pays."""

import csv
import io
import json
import re
import subprocess
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.io._formats import NETWORK_FORMATS
from braess_core.io._report.files import FILES
from braess_core.network._studies import robustness
from braess_core.network._studies.study import study_base, study_slice
from braess_core.web import create_app
from tests.support.networks import random_network
from tests.support.streets import ladder, shortcut_town


@pytest.fixture(autouse=True)
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bc.write_network(shortcut_town(), "town.json")


class Report(HTMLParser):
    def __init__(self, path="out/report.html"):
        super().__init__()
        self.tags, self.attributes, self.pieces = set(), set(), []
        self.feed(Path(path).read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, value in attributes if not value.startswith("#")}

    def handle_data(self, data):
        self.pieces.append(data)


def rows(text):
    return list(csv.DictReader(io.StringIO(text.lstrip("\ufeff"))))


def written(folder):
    return {name: (Path(folder) / name).read_bytes() for name in FILES}


def test_a_study_writes_four_files_that_agree(braess, program):
    code, out, _ = braess("network study town.json --out out")
    assert (code, {x.name for x in Path("out").iterdir()}) == (0, set(FILES))
    assert out.startswith("One closure is robust: Mill Lane")
    # 4,000 drivers each save 15 minutes.
    assert "1,000 vehicle-hours. That is 900 seconds a trip" in Report().text
    assert "4,000 trips are quicker, by 15 minutes" in Report().text
    table = rows(Path("out/streets.csv").read_text(encoding="utf-8"))
    assert [x["verdict"] for x in table] == ["harms", *["unused"] * 3, "helps", "helps"]
    best = [table[0][x] for x in ("rating", "vehicle_hours_saved", "roads", "tested_roads")]
    assert best == ["robust", "1000", "5 6", "6"]
    features = json.loads(Path("out/streets.geojson").read_bytes())["features"]
    assert [x["properties"]["street"] for x in features] == [x["street"] for x in table]
    layer = subprocess.check_output([program("ogrinfo"), "-so", "-al", "out/streets.geojson"])
    assert b"Feature Count: 6" in layer
    assert bc.read_network("out/network.json") == shortcut_town()
    [command] = re.findall(r"braess (network who-pays) (\S+ --roads \S+)", Report().text)
    assert json.loads(braess(" out/".join(command), "--json")[1])["change"] == approx(-60_000)


@pytest.mark.parametrize(
    ("scale", "headline"), [(0.85, "none can be relied on"), (0.5, "none was found")]
)
def test_that_nothing_is_robust_is_the_headline(braess, scale, headline):
    assert braess(f"network study town.json --out out --scale {scale}")[0] == 0
    assert f"<h1>No closure is robust: {headline}" in Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize(("unit", "hours"), [("hours", "60,000"), ("s", "17"), ("", "1,000")])
def test_the_unit_of_time_is_followed_or_its_guess_is_told(unit, hours):
    bc.write_study(nw.study(shortcut_town().replace(time_unit=unit)), "out")
    assert f"would save {hours} vehicle-hours" in Report().text
    assert ("taken as minutes" in Report().text) == (unit == "")


def test_names_stay_text_and_the_report_asks_for_nothing():
    name = '=1+1 <img src=x onerror="alert(1)"></text></style>{{ 7 * 7 }}'
    network = shortcut_town().with_changed(0, 4, 5, name=name)
    network = network.replace(name=name, description=name, credit=name, time_unit=name)
    bc.write_study(nw.study(network), "out", notes=[name])
    report = Report()
    assert not report.tags & {"img", "script", "link"}
    assert not report.attributes & {"src", "href", "onerror"}
    assert report.text.count(name) > 8
    assert rows(Path("out/streets.csv").read_text("utf-8"))[0]["street"].startswith("'=1+1")


def test_a_network_with_no_trips_gets_some_or_a_reason(braess):
    bc.write_network(nw.examples.river_town().replace(trips={}), "map.json")
    assert braess("network study map.json --out out --by street")[0] == 0
    assert "The trips are estimated" in Report().text
    assert bc.read_network("out/network.json").estimate
    bc.write_network(shortcut_town().replace(name=""), "Elmham.csv")
    assert braess("network study Elmham_trips.csv Elmham_roads.csv --out out --force")[0] == 0
    assert "Elmham: would closing a street" in Report().text
    bc.write_network(ladder(), "bare.json")
    code, _, err = braess("network study bare.json --out bare")
    assert (code, "none could be estimated" in err) == (2, True)


def test_a_stopped_study_says_so_and_resumes_to_the_same_files(braess, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(robustness, "judge", interrupt)
        code, _, err = braess("network study town.json --out out")
    assert (code, "add --resume" in err) == (130, True)
    assert "stopped early" in Report().text and "untested" in Report().text
    assert "--resume to go on" in braess("network study town.json --out out")[2]
    assert "another network" in braess("network study town.json --out out --resume --scale 2")[2]
    assert braess("network study town.json --out out --resume")[0] == 0
    assert braess("network study town.json --out whole")[0] == 0
    assert written("out") == written("whole") and not Path("out/unfinished.json").exists()


def test_files_are_replaced_only_by_force(braess):
    Path("report.html").write_text("mine")
    code, _, err = braess("network study town.json --out .")
    assert (code, "--force" in err, Path("report.html").read_text()) == (2, True, "mine")
    assert "Not a directory" in braess("network study town.json --out town.json")[2]
    assert braess("network study town.json --out . --force")[0] == 0


def test_the_command_the_api_and_slices_give_the_same_files(braess):
    braess("network study town.json --out out")
    base = study_base(bc.read_network("town.json"))
    part = study_slice(base, 0)
    form = {"file": (io.BytesIO(Path("town.json").read_bytes()), "town.json")}
    api = create_app().server.test_client()
    reply = api.post(
        "/api/network/export/study.zip", data=form | {"resume": json.dumps(part.saved)}
    )
    while not part.complete:
        part = study_slice(base, 0, resume=part.saved)
    for data in reply.data, NETWORK_FORMATS["study.zip"].download(part):
        with zipfile.ZipFile(io.BytesIO(data)) as files:
            assert {name: files.read(name) for name in files.namelist()} == written("out")


def test_a_scan_by_two_way_or_street_and_by_name(braess):
    table = rows(braess("network scan town.json --by two-way --csv")[1])
    assert (list(table[0])[:4], len(table)) == (["from", "to", "verdict", "change"], 7)
    stretch = "mill lane, between Back Way and Ash Row, High Street"
    table = rows(braess("network scan town.json --csv --roads", stretch)[1])
    assert [x["road"] for x in table] == ["1", "6"]
    assert "Mill Lane" in braess("network scan town.json --by street")[1]
    features = json.loads(braess("network scan town.json --by street --geojson")[1])["features"]
    assert features[4]["properties"]["roads"] == "5 6"
    assert "Did you mean Mill Lane?" in braess("network scan town.json --roads", "Mil Lane")[2]


def test_robustness_and_who_pays(braess):
    assert len(rows(braess("network robustness town.json --roads 6 --csv")[1])) == 16
    assert "rating       robust" in braess("network robustness --example textbook")[1]
    [trip] = rows(braess("network who-pays town.json --roads 6 --csv")[1])
    assert [float(trip[x]) for x in ("before", "after")] == approx([80, 65])
    streets = rows(braess("network who-pays town.json --close 6 --roads 6 --streets")[1])
    assert (streets[0]["label"][:9], float(streets[0]["change"])) == ("Mill Lane", approx(4000))
    bc.write_network(shortcut_town().with_roads(nw.Road(1, 9, b=50, name="Bypass")), "new.json")
    out = braess("network who-pays town.json --changed new.json")[1]
    assert "320,000 → 200,000" in out and "Bypass" in out


@pytest.mark.parametrize("seed", range(10))
def test_awkward_networks_get_a_report(seed):
    network = random_network(seed, powers=(0, 1, 4), steered=True)
    bc.write_study(nw.study(network, by=["road", "two_way", "street"][seed % 3]), "out")
    assert not re.search(r"\b(nan|inf)\b", Path("out/report.html").read_text("utf-8"))
