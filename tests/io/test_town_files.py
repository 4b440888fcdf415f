"""Ids, shapes, banned turns and coordinate systems in files, and the format that each needs."""

import json
import re
from io import StringIO

import pytest

import braess_core as bc
from braess_core.io._network.csv import csv_files
from braess_core.io._network.json import network_json
from braess_core.network import MapFeature, examples
from tests.support.networks import TOWN

from .samples import NETWORK, ROADS, TRIPS, notes, read, refusal
from .test_networks import WRITERS, whole

OURS = "# Braess Grid network format 2\n"


def versions(files):
    return set(re.findall(r'(?:network format |"format_version": ?)(\d)', "".join(files.values())))


@pytest.mark.parametrize("form", WRITERS)
def test_a_town_needs_format_2_and_reads_back_with_nothing_guessed(form):
    files = WRITERS[form](TOWN)
    reading = read(*files.values())
    assert (versions(files), whole(reading.network)) == ({"2"}, whole(TOWN))
    assert (reading.notes, reading.network.guesses) == ((), {})


@pytest.mark.parametrize("form", WRITERS)
def test_a_network_with_nothing_new_stays_in_format_1_and_keeps_its_ids(form):
    files = WRITERS[form](NETWORK)
    assert versions(files) == {"1"}
    assert "reverse" not in "".join(files.values())
    edited = examples.river_town().without_roads(0)
    files = WRITERS[form](edited)
    assert (versions(files), whole(read(*files.values()).network)) == ({"1"}, whole(edited))


def test_other_tables_may_use_our_words_in_their_own_senses():
    table = "from,to,a,b,Shape,road_id\ns,t,1,0,Polyline,7\nt,u,1,0,Polyline,7\n"
    assert "not read: Shape, road_id" in notes(table)
    assert "not read: shape" in notes('{"roads": [{"from": 1, "to": 2, "a": 1, "shape": "S"}]}')


def test_two_way_rows_are_no_guess_and_the_guess_can_be_turned_off():
    table = "from,to,a,b,two_way\ns,t,1,0,no\ns,t,2,0,yes\nt,s,3,0,no\n"
    guessed, said = read(table).network, read(table, guess_two_way=False).network
    assert guessed.road_reverses.tolist() == [3, 2, 1, 0]
    assert "in 1 case" in guessed.guesses["reverse"]
    assert (said.road_reverses.tolist(), said.guesses) == ([-1, 2, 1, -1], {})


def test_degrees_are_stated_or_else_guessed_with_a_note():
    rows = "Zürich,8.54,47.37\n007,8.55,47.38\nNA,8.56,47.37\n"
    stated, bare = read(ROADS, TRIPS, "id,lon,lat\n" + rows), read(ROADS, TRIPS, "id,x,y\n" + rows)
    assert (stated.network.crs, stated.notes) == ("EPSG:4326", ())
    assert bare.network.crs == "EPSG:4326"
    assert "taken as longitude and latitude" in bare.notes[0]
    assert read(ROADS, "# crs:\nid,x,y\n" + rows).network.x_scale == 1
    assert bc.read_network(*map(StringIO, [ROADS, TRIPS, "id,x,y\n" + rows]), crs="").crs == ""
    flat = read("id,x,y\nZürich,0,0\n007,1,1\nNA,2,0\n", onto=stated.network).network
    assert flat.crs is None


def test_trips_from_a_file_are_no_longer_the_estimate():
    assert read("from,to,trips\ns,t,5\n", onto=TOWN).network.estimate is None
    moved = read("id,x,y\ns,7.41,43.73\n", onto=TOWN).network
    assert (moved.estimate, moved.crs, moved.places[0].homes) == (TOWN.estimate, TOWN.crs, 120)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("road_id\ns,t,1,0,7\nt,s,1,0,7", "A, line 4: the id 7 is given to two roads"),
        ("shape\ns,t,1,0,LINESTRING (0 0)", "A, line 3: shape must be a line"),
        ("road_id,no_turn_to\ns,t,1,0,7,8", "A, line 3: no_turn_to must be a list"),
        ("road_id,no_turn_to\ns,t,1,0,7,[8]", "but no road has the id 8"),
    ],
)
def test_a_fault_in_a_table_names_its_cause(columns, words):
    assert words in refusal(f"{OURS}from,to,a,b,{columns}\n")


@pytest.mark.parametrize("key", ["crs", "credit", "estimate", "banned_turns", "backdrop"])
@pytest.mark.parametrize("value", [7, [7], [[7]], {"x": 7}, [{"kind": "lava", "shape": []}]])
def test_a_bad_value_in_json_is_refused(key, value):
    assert refusal(json.dumps(json.loads(network_json(TOWN)) | {key: value})).startswith("A: ")


def test_a_reverse_that_is_none_gets_a_note():
    table = f"{OURS}from,to,a,b,road_id,reverse_id\ns,t,1,0,7,8\nt,u,1,0,8,\n"
    assert "not their other direction, so that was left out: 7" in notes(table)


def test_a_shape_that_csv_could_not_read_back_is_not_written():
    coast = MapFeature("water", [(i / 7, i / 3) for i in range(9000)])
    with pytest.raises(bc.InputError, match="Write JSON"):
        csv_files(TOWN.replace(backdrop=[coast]))
