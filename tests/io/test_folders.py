"""A folder or an archive as it is, files of other kinds, and limits that hold before the work."""

import bz2
import gzip
import io
import json
import sqlite3
import tarfile
import warnings

import pytest

import braess_core as bc
from braess_core.io._network.part import Limits, Part
from tests.support.servers import posix_only

from .samples import (
    NETWORK,
    ROADS,
    TNTP_NETWORK,
    TNTP_ROADS,
    TNTP_TRIPS,
    TRIPS,
    notes,
    read,
    refusal,
)
from .test_networks import zipped

CITY = {
    "City_net.tntp": TNTP_ROADS,
    "City_trips.tntp": TNTP_TRIPS,
    "City_flow.tntp": "<NUMBER OF LINKS> 1\n~ Tail Head : Volume Cost ;\n1 3 : 6 2 ;",
    "City_toll.tntp": "1\t3\t25\n3\t2\t0\n",
    "prices.txt": "~ Init node\tTerm node\tToll\t;\n1\t3\t25\t;\n",
    "README.md": "An example:\n```\nfrom,to,a,b\n1,2,3,4\n```\n",
    "about.txt": "Made in spring, by the council.\n",
    "map.png": "",
    "zones.shp": "",
}


def opened(*paths):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return bc.read_network(*paths), [str(x.message) for x in caught]


@pytest.fixture
def city(tmp_path):
    for name, text in (CITY | {".DS_Store": "x", "old/roads.csv": ROADS}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def test_a_folder_or_all_its_files_open_with_a_note_for_each_other_file(city):
    for paths in ([city], sorted(city.glob("[!.]*"))):
        network, said = opened(*paths)
        assert network == TNTP_NETWORK
        for name in [*list(CITY)[2:], "old"]:
            assert sum(f"{city / name}" in x and "not read" in x for x in said) == 1, name
        assert len(said) == 8
    assert read(zipped(CITY)).network == TNTP_NETWORK


def test_a_city_may_come_with_a_map_of_its_roads_and_its_nodes_twice():
    def collection(kind, coordinates, **properties):
        feature = {"geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
        return json.dumps({"type": "FeatureCollection", "features": [feature]})

    lines = collection("LineString", [[8, 47], [9, 48]], init_node=1, term_node=3)
    points = collection("Point", [8.123456789123, 47], id=1)
    reading = read(TNTP_ROADS, TNTP_TRIPS, lines, points, "Node X Y ;\n1 8.12345679 47 ;")
    assert reading.network.roads == TNTP_NETWORK.roads
    assert "C: Its lines were skipped" in reading.notes[0]


def test_a_folder_may_come_with_a_file(city, tmp_path_factory):
    (trips := tmp_path_factory.mktemp("other") / "od.csv").write_text(TRIPS, encoding="utf-8")
    assert opened(city / "old", trips)[0] == NETWORK


@posix_only
def test_a_link_does_not_lead_out_of_a_folder(city):
    (city / "old" / "trips.tntp").symlink_to(city / "City_trips.tntp")
    network, said = opened(city / "old")
    assert (len(network.trips), "a link to a file elsewhere" in said[0]) == (0, True)


def test_an_unknown_table_is_skipped_only_beside_roads_and_trips():
    places = "id,east,north\nNA,1,2"
    assert "Not read: C, line 1" in notes(ROADS, TRIPS, places)
    assert "B, line 1" in refusal(ROADS, places)
    whole = bc.export(NETWORK, "network.json")
    assert "trips=Pkw" in refusal(whole, "from,to,Pkw\nNA,007,5")


def database():
    with sqlite3.connect(":memory:") as connection:
        connection.execute("create table links (a, b)")
        data = connection.serialize()
    connection.close()
    return data


def tar():
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("roads.csv"))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (database(), "an SQLite database or a GeoPackage, which we do not read. Export"),
        (tar(), "a tar archive"),
        (b"\0\0\x27\x0a" + bytes(96), "part of a shapefile"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\xff\xd8\xff\xe0", "a picture"),
        (b"$VISION\n* Table: Links", "PTV Visum"),
        (b'<?xml version="1.0"?>\n<net version="1.9">', "a network of SUMO"),
        (b'<?xml version="1.0"?><!DOCTYPE network SYSTEM "x.dtd"><network>', "MATSim"),
        (zipped({"a.shp": "", "a.dbf": "", "README": ""}), "a.shp: it is part of a shapefile"),
    ],
    ids=range(9),
)
def test_a_file_of_another_kind_is_named_for_what_it_is(data, words):
    assert words in refusal(data)
    assert words.removeprefix("a.shp: it is ") in notes(ROADS, TRIPS, data)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_a_compressed_file_is_read_within_the_limit(pack):
    assert read(pack(ROADS.encode()), TRIPS).network == NETWORK
    assert "more than 1 MB" in refusal(pack(bytes(3 << 20)), limits=Limits(megabytes=1))
    assert "damaged" in refusal(pack(ROADS.encode())[:-9])


@pytest.mark.parametrize("extra", [5, 2000])
@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("id,x,y\n", "{},1,2\n"),
        ("node_id,x_coord,y_coord\n", "{},1,2\n"),
        ("Node X Y ;\n", "{} 1 2 ;\n"),
    ],
)
def test_too_many_places_are_refused_before_one_is_built(monkeypatch, head, row, extra):
    monkeypatch.delattr(Part, "add_place")
    table = head + "".join(map(row.format, range(20 + extra)))
    assert "more than 20 places" in refusal(table, limits=Limits(roads=10))
