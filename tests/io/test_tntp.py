import csv
import os
from pathlib import Path

import pytest

import braess_core as bc
from braess_core.network import Place

from .samples import TNTP_NETWORK, TNTP_ROADS as ROADS, TNTP_TRIPS as TRIPS, notes, read, refusal

SAVED = {
    "clean": lambda x: x,
    "semicolon joined": lambda x: x.replace("\t;", ";"),
    "no semicolon": lambda x: x.replace(";", ""),
    "CRLF": lambda x: x.replace("\n", "\r\n"),
    "spaces": lambda x: x.replace("\t", "   "),
    "tabs after tags": lambda x: x.replace("\n", "\t\t\n"),
    "text after the end": lambda x: x.replace("METADATA>", "METADATA> ~ links follow"),
    "no header": lambda x: "\n".join(line for line in x.split("\n") if "~" not in line),
    "header in words": lambda x: x.replace("free_flow_time", "Free Flow Time (min)"),
    "comments": lambda x: x.replace("\n", "\n~ Origin 9\n"),
    "lower case": str.lower,
    "rounded total": lambda x: x.replace("6.5\n", "6.50001e+000\n"),
    "tight trips": lambda x: x.replace(" : ", ":").replace("Origin 1\n", "Origin 1"),
    "UTF-16": lambda x: x.encode("utf-16"),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_files_as_they_are_published(save):
    reading = read(save(TRIPS), save(ROADS))
    assert (reading.network, reading.notes) == (TNTP_NETWORK, ())


@pytest.mark.parametrize(
    "nodes",
    [
        "Node\tX\tY\t;\n1\t-9.5\t4\t;\n2\t0\t0\t;\n",
        "1 -9.5 4\n2 0 0\n",
        "1 -9.5 4;\n2 0 0;\n",
        "N Rechts Hoch\n1 -9.5 4\n2 0 0\n",
        "node lat lon ;\n1 4 -9.5 ;\n2 0 0 ;\n",
        '{"type": "FeatureCollection", "features": [{"properties": {"ID": 1.0},'
        ' "geometry": {"type": "Point", "coordinates": [-9.5, 4, 100]}}]}',
    ],
)
def test_nodes_have_any_header_or_none_and_keep_their_zones(nodes):
    assert read(nodes, ROADS, TRIPS).network.places[0] == Place("1", -9.5, 4, zone=True)


def test_trips_need_no_tags():
    assert read(ROADS, TRIPS.partition("METADATA>")[2]).network == TNTP_NETWORK


def test_tolls_count_only_by_a_stated_weight():
    tolled = ROADS.replace("\t0\t0\t1\t;", "\t0\t5\t1\t;")
    assert "steer nobody" in notes(tolled, TRIPS)
    assert read(tolled).network.toll_weight == 0
    assert read(tolled, TRIPS, toll_weight=0.02).notes == ()
    tagged = "<TOLL FACTOR> 0.5\n<DISTANCE FACTOR> 0.25\n" + tolled
    network = read(tagged, length_weight=2).network
    assert (network.toll_weight, network.length_weight, network.roads[0].toll) == (0.5, 2, 5)


def test_another_column_in_place_of_toll_is_not_a_toll():
    roads = ROADS.replace("toll\tlink_type", "top_speed\tlanes").replace("\t0\t1\t;", "\t80\t1\t;")
    reading = read(roads, TRIPS)
    assert reading.network == TNTP_NETWORK
    assert reading.notes == ("A: These columns were not read: top_speed, lanes.",)


def test_counts_and_ids_in_the_billions_cost_nothing():
    roads = ROADS.replace("NODES> 3", "NODES> 2000000000").replace("\t3\t", "\t2000000000\t")
    assert read(roads, TRIPS).network.roads[0].end == "2000000000"


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([ROADS.replace("LINKS> 3", "LINKS> 4")], "says 4, but the file has 3"),
        ([ROADS.replace("<FIRST THRU NODE> 3\n", "")], "trips may pass through every node"),
        ([ROADS, TRIPS.replace("6.5", "9")], "says 9, but the trips add up to 6.5"),
        ([ROADS, TRIPS.replace("ZONES> 2", "ZONES> 9")], "is 2 in A but 9 in B"),
        (["<SPEED FACTOR> 2\n" + ROADS], "not read: <SPEED FACTOR>"),
        ([ROADS, TRIPS.partition("Origin")[0]], "no trips yet"),
    ],
)
def test_disagreements_are_named(files, words):
    assert words in notes(*files)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([ROADS.replace("\t3.5", "\tinf")], "A, line 10: free_flow_time must be a finite number"),
        ([ROADS.replace("\t3.5", "\t")], "A, line 10: free_flow_time is missing."),
        ([ROADS.replace("\t3.5", "\t3,5")], "with a decimal point"),
        ([ROADS.replace("\t100", "\t0")], "A, line 8: Road 1→3: capacity must be"),
        ([ROADS + "\t1\t2\t3"], "A, line 11: it has 3 values, but a road needs 7"),
        ([ROADS.replace(";\n\t3", ";\t3")], "A, line 8: the semicolon must be the end"),
        ([ROADS.replace("NODE> 3", "NODE> x")], "A, line 3: <FIRST THRU NODE> must be"),
        ([ROADS, TRIPS.replace("6.0", "-6")], "B, line 6: the trips from 1 to 2 must be"),
        ([ROADS, TRIPS.replace("6.0", "nan")], "B, line 6: the trips from 1 to 2 must be"),
        ([ROADS, TRIPS.replace("6.0", "")], "B, line 6: this line must be like"),
        ([ROADS, TRIPS.replace("Origin 1", "")], "B, line 6: these trips come before any"),
        ([ROADS, TRIPS + " 9 : 1;"], "B, line 9: trips start or end at places that the roads"),
    ],
)
def test_a_fault_names_its_file_line_and_cause(files, words):
    assert words in refusal(*files)


@pytest.fixture
def real():
    if not (folder := os.environ.get("BRAESS_NETWORKS")):
        pytest.skip("BRAESS_NETWORKS does not name the folder of real networks")
    return lambda name: [
        x for x in Path(folder).iterdir() if x.name.lower().startswith(name.lower())
    ]


@pytest.mark.slow
@pytest.mark.filterwarnings(
    "error::braess_core.ReadWarning",
    "ignore:The positions were taken as longitude",
    "ignore:The network has no zones",
    "ignore:774 roads take no time",
)
@pytest.mark.parametrize(
    "name", ["SiouxFalls", "EMA", "friedrichshain", "Anaheim", "Winnipeg", "Chicago", "berlin"]
)
def test_real_networks_agree_with_their_own_tags_and_read_back(real, name, tmp_path):
    files = [path for path in real(name) if "_flow" not in path.name]
    network = bc.read_network(*files)
    text = "".join(path.read_text()[:1000] for path in files)
    tags = dict(row[:2] for row in csv.reader(text.split("\n"), delimiter=">") if len(row) > 1)
    assert len(network.roads) == int(tags["<NUMBER OF LINKS"])
    assert network.total_trips == pytest.approx(float(tags["<TOTAL OD FLOW"]), rel=1e-9)
    for ending in ("json", "csv", "tntp") if len(network.trips) < 10_000 else ():
        assert bc.read_network(*bc.write_network(network, tmp_path / f"x.{ending}")) == network


@pytest.mark.slow
def test_chicago_sketch_has_unmarked_connectors(real):
    with pytest.warns(bc.ReadWarning) as caught:
        plain = bc.read_network(*real("Chicago"))
        marked = bc.read_network(*real("Chicago"), mark_connectors=True)
    assert sum("774 roads take no time" in str(note.message) for note in caught) == 1
    assert (marked.connectors.sum(), marked.traffic_key) == (774, plain.traffic_key)


def test_munich_is_refused_with_its_cause(real):
    with pytest.raises(bc.InputError, match=r"line 1345: free_flow_time .* 'inf'. 97 more"):
        bc.read_network(*real("munich"))
