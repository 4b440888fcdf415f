"""What is written as GeoJSON, and what GDAL makes of it."""

import json
import re
import subprocess

import pytest

import braess_core as bc
from braess_core import network as nw
from braess_core.cli import main

TOWN = nw.Network(
    [
        nw.Road("007", "2", 1, 0, name="=1+1", shape=((7.42, 43.73), (7.425, 43.7), (7.43, 43.74))),
        nw.Road("007", "2", 0, 1, name="Zürich"),
    ],
    {("007", "2"): 1},
    [nw.Place("007", 7.42, 43.73), nw.Place("2", 7.43, 43.74)],
    crs="EPSG:4326",
    credit="© The town",
    estimate=nw.Estimate(("All were guessed.",)),
)


def features(*arguments):
    return json.loads(bc.to_geojson(*arguments))["features"]


def pair(start, end, crs):
    places = [nw.Place("s", *start), nw.Place("t", *end)]
    return nw.Network([nw.Road("s", "t", b=1)], places=places, crs=crs)


@pytest.fixture
def ogrinfo(program, tmp_path):
    def run(text):
        (path := tmp_path / "layer.geojson").write_text(text, encoding="utf-8")
        command = [program("ogrinfo"), "-so", "-al", path]
        done = subprocess.run(command, capture_output=True, check=True, encoding="utf-8")
        assert not done.stderr
        return done.stdout, dict(re.findall(r"(?m)^(\w+): (\S+) \(\d+\.\d+\)$", done.stdout))

    return run


def test_gdal_finds_lines_and_the_types_of_the_fields(ogrinfo):
    said, types = ogrinfo(bc.export(nw.scan(TOWN, workers=1), "scan.geojson"))
    assert "Geometry: Line String" in said and 'ID["EPSG",4326]' in said
    assert "DESCRIPTION=© The town The trips are estimated" in said
    assert {x: types[x] for x in ("road", "from", "to", "verdict", "change", "flow")} == {
        "road": "Integer",
        "from": "String",
        "to": "String",
        "verdict": "String",
        "change": "Real",
        "flow": "Real",
    }
    assert types["connector"] == types["estimated_trips"] == "Integer(Boolean)"


def test_gdal_does_not_take_a_plain_sheet_for_degrees(ogrinfo):
    said, types = ogrinfo(bc.to_geojson(nw.examples.textbook()))
    assert 'ENGCRS["Plain sheet"' in said and "Geometry: Line String" in said
    assert types["a"] == types["b"] == "Real"


def test_each_feature_has_its_shape_the_credit_and_the_mark():
    whole = json.loads(bc.export(nw.solve(TOWN), "flows.geojson"))
    assert "crs" not in whole and whole["assumptions"] == ["All were guessed."]
    bent, straight = whole["features"]
    assert bent["geometry"]["coordinates"] == [[7.42, 43.73], [7.425, 43.7], [7.43, 43.74]]
    assert straight["geometry"]["coordinates"] == [[7.42, 43.73], [7.43, 43.74]]
    assert bent["properties"] == {
        "road": 1,
        "from": "007",
        "to": "2",
        "flow": 1,
        "time": 1,
        "cost": 1,
        "name": "=1+1",
        "credit": "© The town",
        "estimated_trips": True,
    }


@pytest.mark.parametrize("crs", ["EPSG:32633", "+proj=utm +zone=33 +datum=WGS84 +units=m +no_defs"])
def test_projected_positions_become_longitude_and_latitude(crs):
    # Zone 33 has longitude 15 at x = 500 km. Latitude 45 is 4,984,944.378 m along the meridian.
    [line] = features(pair((500_000, 0), (500_000, 0.9996 * 4_984_944.378), crs))
    start, end = line["geometry"]["coordinates"]
    assert (start, end) == ([15, 0], pytest.approx([15, 45], abs=1e-7))


@pytest.mark.parametrize(
    "crs", ["", "my own", "+init=other:1 +no_defs", "+proj=utm +zone=33 +nadgrids=other.tif"]
)
def test_a_system_that_is_unknown_or_names_a_file_is_left_as_it_is(crs):
    whole = json.loads(bc.to_geojson(pair((1, 2), (300, 4), crs)))
    assert whole["features"][0]["geometry"]["coordinates"] == [[1, 2], [300, 4]]
    assert whole["crs"]["properties"]["name"].startswith("LOCAL_CS")


def test_metres_that_are_called_degrees_are_refused():
    with pytest.raises(bc.InputError, match="outside the network's coordinate system"):
        bc.to_geojson(pair((1, 2), (500_000, 4), "EPSG:4326"))


def test_a_road_with_no_position_has_no_geometry():
    assert features(nw.Network([nw.Road("s", "t", b=1)]))[0]["geometry"] is None


def test_a_line_is_cut_at_longitude_180():
    [line] = features(pair((179, 10), (-177, 14), "EPSG:4326"))
    assert line["geometry"]["coordinates"] == [[[179, 10], [180, 11]], [[-180, 11], [-177, 14]]]


def test_records_of_several_roads_and_of_new_roads():
    new = {"road": nw.Road("2", "007", b=1), "change": float("inf")}
    found = features(TOWN, [{"roads": (0, 1)}, new, {"start": "2", "end": "007"}])
    assert {x["geometry"]["type"] for x in found} == {"MultiLineString"}
    assert [len(x["geometry"]["coordinates"]) for x in found] == [2, 1, 1]
    assert (found[0]["properties"]["roads"], found[1]["properties"]["change"]) == ("1 2", None)
    assert found[2]["geometry"]["coordinates"] == [[[7.43, 43.74], [7.42, 43.73]]]


@pytest.mark.parametrize("records", [[{"road": 2}], [{"road": -1}], [{}], [1], {"flow": [1]}])
def test_records_that_fit_no_road_are_refused(records):
    with pytest.raises(bc.InputError):
        bc.to_geojson(TOWN, records)


@pytest.mark.parametrize("question", ["scan", "closures", "ratio"])
def test_the_commands_print_it(question, capsys):
    assert main(["network", question, "--example", "textbook", "--geojson"]) == 0
    found = [x["properties"] for x in json.loads(capsys.readouterr().out)["features"]]
    assert [str(x.get("road", x.get("roads"))) for x in found if x["verdict"] == "harms"] == ["5"]


@pytest.mark.slow
@pytest.mark.parametrize("question", ["solve", "optimum", "closures", "ratio"])
def test_gdal_opens_each_result(question, ogrinfo, capsys):
    assert main(["network", question, "--example", "textbook", "--geojson"]) == 0
    said, types = ogrinfo(text := capsys.readouterr().out)
    assert "Geometry: Line String" in said
    kinds = {str: "String", float: "Real", int: "Integer", bool: "Integer(Boolean)"}
    for name, value in json.loads(text)["features"][0]["properties"].items():
        assert value is None or types[name] == kinds[type(value)]
    assert "Real" in types.values()
