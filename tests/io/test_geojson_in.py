"""GeoJSON lines as roads."""

import json
import subprocess
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies as st

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.part import Limits
from braess_core.network import Place, Road

from .samples import notes, read, refusal
from .test_networks import networks, towns, whole

S, M, T = (7.42, 43.73), (7.43, 43.74), (7.44, 43.73)


def line(*points, kind="LineString", **properties):
    geometry = {"type": kind, "coordinates": points}
    return {"type": "Feature", "properties": properties or {"a": 1, "b": 2}, "geometry": geometry}


def point(at, **properties):
    return line(*at, kind="Point", **properties)


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def ends(*contents, **options):
    return [(road.start, road.end) for road in read(*contents, **options).network.roads]


def test_lines_are_joined_at_their_ends():
    text = collection(line(S, M), line((M[0] + 1e-10, M[1], 35.0), T), line(S, (7.43, 43.72), T))
    network = read(text).network
    assert ends(text) == [("j1", "j2"), ("j2", "j3"), ("j1", "j3")]
    assert network.places[1] == Place("j2", *M) and network.crs == "EPSG:4326"
    assert network.roads[2].shape == (S, (7.43, 43.72), T) and not network.roads[0].shape
    assert "runs the way that it was drawn" in notes(text)


def test_points_name_the_ends_from_any_file():
    lines, points = [line(S, M), line(M, T)], [point(S, name="West"), point(T, id=9, zone=True)]
    expected = [("West", "j1"), ("j1", "9")]
    assert ends(collection(*lines, *points)) == expected
    assert ends(collection(*points), collection(*lines)) == expected
    assert ends(collection(*lines), "id,x,y\nWest,7.42,43.73\n9,7.44,43.73") == expected
    reading = read(collection(*lines, *points), "from,to,trips\nWest,9,3")
    assert nw.solve(reading.network).total_time == pytest.approx(3 * 2 * (3 + 2))


def test_a_two_way_line_gives_a_road_each_way():
    text = collection(line(S, M, T, a=1, b=1.125, two_way=True), line(T, S, a=1, b=0, two_way=0))
    there, back, _ = read(text).network.roads
    assert there == Road("j1", "j2", 1, 1.125, shape=(S, M, T)) and back.shape == (T, M, S)
    assert "drawn" not in notes(text)


def test_named_ends_overrule_the_drawing():
    lines = [line(S, M, A=1, B=2, fft=1, cap=9), line(T, (7.435, 43.7), M, A=2, B=3, fft=1, cap=9)]
    network = read(collection(*lines), columns={"from": "A", "to": "B"}).network
    assert [(x.start, x.end) for x in network.roads] == [("1", "2"), ("2", "3")]
    assert network.roads[1].shape[0] == M and network.places[2] == Place("3", *T)


def test_a_line_that_ends_on_the_middle_of_another_is_pointed_out():
    assert "without joining it, at (7.43, 43.74)" in notes(
        collection(line(S, M, T), line((7.43, 43.8), M))
    )


def test_pieces_must_follow_each_other():
    def pieces(*each):
        return collection(line(*each, kind="MultiLineString"))

    assert read(pieces([S, M], [M, T])).network.roads[0].shape == (S, M, T)
    assert "feature 1: its pieces are apart" in refusal(pieces([S, M], [T, S]))


def test_lines_with_only_a_speed_are_measured():
    text = collection(line((0, 0), (0.5, 0), speed_kph=60, capacity=900))
    road = read(text).network.roads[0]
    assert road.b == road.length == pytest.approx(40_075.017 / 720)  # of the equator, in km


def test_a_named_crs_is_kept_and_a_link_is_not_followed():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    assert read(collection(line((5e5, 5e6), (6e5, 5e6)), crs=crs)).network.crs == "EPSG:25832"
    link = {"type": "link", "properties": {"href": "town.prj"}}
    assert "not followed" in notes(collection(line(S, M), crs=link))


def test_faults_name_their_feature():
    assert "feature 2: b must be a number" in refusal(
        collection(line(S, M), line(M, T, a=1, b="x"))
    )
    assert "feature 1: coordinates must be" in refusal(collection(line(S)))
    assert "more than 1 roads" in refusal(
        collection(line(S, M), line(M, T)), limits=Limits(roads=1)
    )
    assert "no column for" in refusal(collection(line(S, M, colour="red")))


def test_lines_beside_points_are_a_picture_when_another_file_has_the_roads():
    text = collection(point(S, id="s"), point(T, id="t"), line(S, M, colour="red"))
    assert ends("from,to,a,b\ns,t,1,0", text) == [("s", "t")]


@pytest.mark.slow
@settings(max_examples=60)
@given(networks() | towns())
def test_any_network_reads_back_the_same(network):
    network = network.replace(crs="")
    assert whole(read(bc.to_geojson(network)).network) == whole(network)


@settings(max_examples=60)
@given(st.lists(st.tuples(*[st.tuples(st.integers(0, 3), st.integers(0, 3))] * 2), min_size=1))
def test_ends_are_one_place_just_when_they_are_one_point(pairs):
    network = read(collection(*(line(*pair) for pair in pairs))).network
    at = {place.id: (place.x, place.y) for place in network.places}
    assert [(at[road.start], at[road.end]) for road in network.roads] == pairs
    assert len(set(at.values())) == len(at)


_ANY = st.recursive(
    st.none() | st.integers(-1, 200) | st.sampled_from(["", "x", "Point", 1e60, 0.5, True]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("type"), inner),
    max_leaves=6,
)


@settings(max_examples=200)
@given(st.data())
def test_a_damaged_file_is_read_or_refused(data):
    named = {"from": "s", "to": "t"} if data.draw(st.booleans()) else {}
    lines = [
        line(S, M, T, a=1, b=2, **named),
        line([T, M], kind="MultiLineString", a=1, b=2, **named),
    ]
    holder = record = json.loads(collection(*lines, point(S, id="s"), crs=None))
    while True:
        key = data.draw(
            st.sampled_from(list(holder) if type(holder) is dict else range(len(holder)))
        )
        if not isinstance(holder[key], list | dict) or data.draw(st.integers(0, 4)) == 4:
            break
        holder = holder[key]
    holder[key] = data.draw(_ANY)
    with suppress(bc.InputError):
        assert read(json.dumps(record)).network.places


@pytest.mark.slow
def test_a_town_comes_back_after_gdal_has_projected_it(program, tmp_path):
    roads = [Road("007", "t", 1, 1.125, name="A", shape=(S, M, T)), Road("t", "007", 2, 0)]
    network = nw.Network(roads, crs="EPSG:4326")
    bc.write_network(network, source := tmp_path / "town.geojson")
    command = [program("ogr2ogr"), "-t_srs", "EPSG:32632", "-noNativeData"]
    subprocess.run([*command, target := tmp_path / "out.geojson", source], check=True)
    back = read(target.read_bytes()).network
    assert [(x.start, x.end, x.a, x.b, len(x.shape)) for x in back.roads] == [
        ("007", "t", 1, 1.125, 3),
        ("t", "007", 2, 0, 0),
    ]
    assert back.crs == "EPSG:32632" and back.places[0].y > 4e6
