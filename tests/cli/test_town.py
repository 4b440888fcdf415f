"""A map and nothing else, through the command, the API and the page."""

import io
import json
import zipfile

import pytest

from braess_core import figures, network as nw
from braess_core.io._formats import NETWORK_FORMATS
from braess_core.io._network import ask
from braess_core.io._network.load import Reading
from braess_core.web import create_app
from tests.support.osm import EXTRACTS, extract

TOWN = nw.examples.WENDLEFORD_OSM
CREDIT = "© OpenStreetMap contributors"
COUNTS = "street;direction;count\nBridge Street;east;650\nStation Road;both;1200\n"


@pytest.fixture
def solve(braess, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, town=TOWN, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        code, out, err = braess(f"network solve --json {line}", town)
        assert code == 0, err
        return json.loads(out)

    return run


@pytest.mark.parametrize(
    "name", [None, *EXTRACTS[:4], *(pytest.param(x, marks=pytest.mark.slow) for x in EXTRACTS[4:])]
)
def test_an_extract_alone_gives_minutes_names_and_assumptions(name, braess):
    code, out, _ = braess("network solve", extract(name) if name else TOWN)
    said = " ".join(out.split())
    assert code == 0 and len(out.split("street\n")[1].split("--csv")[0].splitlines()) > 2
    for words in ("estimated trips", " minutes.", "Defaults by class", "No total", "no forecast"):
        assert words in said
    assert said.endswith(CREDIT)


def test_totals_seeds_and_cuts(solve):
    assert solve("--total 1500 --zones 5 --seed 2")["network"]["trips"] == pytest.approx(1500)
    assert "6,000 residents" in solve("--population 6000")["network"]["assumptions"][-1]
    cuts = (
        "",
        "--box=-20.012,49.99,-19.99,50.009",
        "--box -20.012,49.99,-19.99,50.009 --main-roads",
    )
    sizes = [solve(cut)["network"]["roads"] for cut in cuts]
    assert sizes[0] > sizes[1] > sizes[2]


def test_the_defaults_print_and_read_back(braess, solve):
    table = braess("network defaults")[1]
    plain = solve("--total 100")["total_time"]
    assert solve("--total 100 --defaults d", d=table)["total_time"] == plain
    assert solve("--total 100 --defaults d", d="class,speed\nresidential,9\n")["total_time"] > plain


def test_counts_are_fitted_and_reported(braess, solve):
    counts = solve("--counts c", c=COUNTS + "Total;;1850\n")["counts"]
    assert [(x["count"], len(x["roads"]), x["geh"] < 2) for x in counts] == [
        (650, 1, True),
        (1200, 2, True),
    ]
    assert "for 2 of 2 counts" in braess("network solve --counts c", TOWN)[1]


def test_zones_of_your_own_and_a_saved_town(braess, solve):
    points = {"W": [-20.02, 50], "E": [-19.98, 50]}
    features = [
        {
            "type": "Feature",
            "properties": {"id": x},
            "geometry": {"type": "Point", "coordinates": at},
        }
        for x, at in points.items()
    ]
    line, table = "--zones z --zone-trips t", "from,to,trips\nW,E,600\n"
    first = solve(line, z="zone,lon,lat\nW,-20.02,50\nE,-19.98,50\n", t=table)
    second = solve(line, z=json.dumps({"type": "FeatureCollection", "features": features}))
    assert first["roads"] == second["roads"] and first["network"]["trips"] == 600
    assert braess("network convert --out town.json", TOWN)[0] == 0
    assert solve("--seed 3", "town.json")["roads"] == solve("--seed 3")["roads"]
    assert solve("--total 900", "town.json")["network"]["trips"] == pytest.approx(900)


@pytest.mark.slow
def test_every_file_and_figure_has_the_credit_and_the_mark():
    town = ask.prepare([("town.osm", TOWN.read_bytes())], {}).network
    answers, unmarked = {}, []
    for name, form in NETWORK_FORMATS.items():
        if name.endswith(".cir"):  # a circuit holds one pair on affine roads, and so no town
            continue
        if form.question not in answers:
            how = {"workers": 1} if form.question in ask.SPREAD else {}
            texts = {"roads": "67", "longest": "0.1", "quick": "yes"}
            texts = {x: texts[x] for x in texts.keys() & set(ask.OPTIONS[form.question])}
            answers[form.question] = ask.answer(form.question, Reading(town), texts, **how)
        data = form.download(answers[form.question])
        if name.endswith(".zip"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            data = b"".join(map(archive.read, archive.namelist()))
        is_marked = b"estimate" in data or name in ("roads.csv", "places.csv")
        if not (is_marked and b"OpenStreetMap contributors" in data):
            unmarked.append(name)
    assert not unmarked
    for answer in (town, answers["solve"], answers["scan"], answers["ratio"]):
        notes = " ".join(note.text for note in figures.network_figure(answer).layout.annotations)
        assert CREDIT in notes and "estimated" in notes and "estimated" in repr(answer)


def test_the_api_takes_an_extract_with_its_counts():
    files = [(io.BytesIO(TOWN.read_bytes()), "map"), (io.BytesIO(COUNTS.encode()), "counts.csv")]
    client = create_app().server.test_client()
    record = client.post("/api/network/solve?seed=1", data={"file": files}).json
    assert record["network"]["credit"] == CREDIT and record["network"]["estimated_trips"]
    assert len(record["counts"]) == 2 and "seed 1" in record["network"]["assumptions"][0]
    refused = client.post("/api/network/solve?counts=mine.csv", data=TOWN.read_bytes())
    assert refused.status_code == 400 and "not among those given" in refused.text


def test_a_towns_curves_carry_its_credit_and_the_mark_of_estimated_trips():
    town = nw.examples.wendleford()
    drawn = [
        figures.demand_figure(nw.ratio_curve(town, [66, 67], scales=[0.9, 1])),
        figures.anarchy_figure(nw.anarchy_curve(town, [0.9, 1])),
    ]
    for figure in drawn:
        notes = " ".join(note.text for note in figure.layout.annotations)
        assert "no forecast" in notes
        assert town.credit in notes


def test_the_assumptions_say_when_estimated_trips_were_scaled(braess):
    _, out, _ = braess("network solve --example wendleford --scale 1.2")
    assert "All trips were then multiplied by 1.2." in out


def test_a_seed_varies_the_tests_and_keeps_trips_that_were_given(braess):
    _, out, err = braess("network robustness --example textbook --seed 1 --json")
    record = json.loads(out)
    assert (record["network"]["trips"], record["rating"]) == (4000, "robust")
    assert "leaves the trips as they are" in err
    wanted = nw.robustness(nw.examples.textbook(), [4], seed=1, workers=1)
    assert [row["change"] for row in record["variations"]] == [row.change for row in wanted]


@pytest.mark.parametrize("options", ["--defaults slow.csv", "--box=-20.012,49.99,-19.99,50.009"])
def test_a_changed_map_is_read_as_the_first_was(options, braess, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "same.osm").write_bytes(TOWN.read_bytes())
    slow = braess("network defaults")[1].replace("residential,30", "residential,20")
    assert "residential,20" in slow
    (tmp_path / "slow.csv").write_text(slow)
    code, out, err = braess(f"network who-pays --changed same.osm --json {options}", TOWN)
    assert code == 0, err
    assert json.loads(out)["change"] == pytest.approx(0, abs=1e-6)


def test_a_name_that_fits_several_pieces_says_so(braess):
    def notes(stretch):
        return braess("network who-pays --example wendleford --roads", stretch)[2]

    assert "pieces" not in notes("Castle Road, between Bridge Street and Meadow Way")
    said = notes("Station Road, between Meadow Way and Goods Yard")
    assert "pieces of street: the roads " in said and "give its numbers" in said


@pytest.mark.parametrize("ending", ["json", "geojson", "csv.zip", "tntp.zip", "gmns.zip"])
def test_every_written_format_keeps_the_mark_of_estimated_trips(ending, solve, braess):
    assert braess(f"network convert --total 1234 --out town.{ending}", TOWN)[0] == 0
    read_back = solve("", f"town.{ending}")["network"]
    assert read_back["assumptions"] == solve("--total 1234")["network"]["assumptions"]
