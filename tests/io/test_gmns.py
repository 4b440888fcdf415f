"""GMNS, read by its specification and by Path4GMNS' additions, and written."""

import csv
import os
import re
import warnings
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.gmns_out import gmns_files
from braess_core.network import Place, Road, examples

from .samples import notes, read, refusal
from .test_networks import JUNK

LINKS = """link_id,from_node_id,to_node_id,directed,length,free_speed,\
lanes,capacity,allowed_uses,geometry_id,dir_flag
a,10,20,true,2,40,3,500,"auto, bike",g1,1
b,20,30,false,1,30,1,800,,g2,-1
c,30,40,false,1,5,0,0,"WALK, BIKE",,
"""
NODES = "node_id,x_coord,y_coord,zone_id\n10,0,0,20\n20,3000,0,\n30,3000,1500,10.0\n40,9,9,\n"
DEMAND = "o_zone_id,d_zone_id,volume\n20,10,600\n10,10,\n"
CONFIG = "dataset_name,long_length,speed,crs\nHill,mile,mph,32619\n"
GEOMETRY = """geometry_id,geometry
g1,"LINESTRING(0 0,900 50,3000 0)"
g2,"LINESTRING(3000 1500,3100 700,3000 0)"
"""
FILES = LINKS, NODES, DEMAND, CONFIG, GEOMETRY


def test_all_tables_together():
    reading = read(*FILES)
    network = reading.network
    found = [(x.start, x.end, x.b, x.capacity) for x in network.roads]
    assert found == [("10", "20", 3, 1500), ("20", "30", 2, 800), ("30", "20", 2, 800)]
    assert (dict(network.trips), network.roads[1].id) == ({("10", "30"): 600}, "b")
    assert [road.shape[0] for road in network.roads] == [(0, 0), (3000, 0), (3000, 1500)]
    assert (network.name, network.crs, network.length_unit) == ("Hill", "EPSG:32619", "miles")
    assert [place.id for place in network.places] == ["10", "20", "30"]
    assert "A: Left out as closed to cars: 1 link, on line 4." in reading.notes
    total = 600 * (3 * (1 + 0.15 * 0.4**4) + 2 * (1 + 0.15 * 0.75**4))
    assert nw.solve(network).total_time == pytest.approx(total, rel=1e-12)
    assert read(*FILES[::-1]).network == network


def test_vdf_columns_come_first_and_their_capacity_is_for_all_lanes():
    head = "from_node_id,to_node_id,length,free_speed,lanes,capacity"
    links = f"{head},VDF_fftt1,VDF_cap1,VDF_alpha1,VDF_beta1,VDF_cap2\n"
    links += "1,2,1,30,2,100,7,900,0.5,2,50\n2,3,1,30,2,100,,,1,3,50"
    assert read(links).network.roads == (
        Road.bpr(1, 2, 7, 900, 0.5, 2, length=1),
        Road.bpr(2, 3, 2, 200, 1, 3, length=1),
    )
    assert "taken as miles and speeds as mph" in notes(links)
    assert read(links, columns={"capacity": "VDF_cap2"}).network.roads[0].capacity == 50


def test_lengths_are_held_against_the_map():
    in_feet = LINKS.replace("true,2,", "true,10560,").replace("false,1,", "false,5280,")
    assert "by the positions they are feet. Give length_unit=feet" in refusal(in_feet, *FILES[1:])
    network = read(in_feet, *FILES[1:], length_unit="ft").network
    assert network.roads.column("b") == pytest.approx([3, 2, 2])


def test_a_zone_of_several_nodes_loads_at_its_centroid_or_gets_one():
    nodes = "node_id,x_coord,y_coord,zone_id,node_type\n10,0,0,20,{}\n20,4,0,20,\n30,4,2,10,\n"
    marked = read(LINKS, nodes.format("centroid"), DEMAND).network
    assert (dict(marked.trips), marked.places[0].zone) == ({("10", "30"): 600}, True)
    reading = read(LINKS, nodes.format(""), DEMAND)
    network = reading.network
    assert (network.places[-1], network.connectors.sum()) == (Place("zone 20", 2, 0, True), 4)
    assert nw.solve(network).flows[:2].tolist() == pytest.approx([0, 600])
    assert "several nodes and no one centroid: 20" in " ".join(reading.notes)


def test_trips_that_may_name_nodes_or_zones():
    stray = DEMAND.replace("20,10", "10,30")
    assert "has as its zone_id: 30. In B, the node 30 is in the zone 10" in refusal(
        LINKS, NODES, stray
    )
    assert read(LINKS, NODES, stray, columns={"zone_id": None}).network.trips == {("10", "30"): 600}
    plain = "from,to,trips\n20,10,5"
    assert "give column zone_id=zone_id" in notes(LINKS, NODES, plain)
    told = read(LINKS, NODES, plain, columns={"zone_id": "zone_id"})
    assert told.network.trips == {("10", "30"): 5}
    assert read(LINKS, NODES, "zone,10,20\n20,5,0").network.trips == {("10", "30"): 5}


def test_files_that_come_one_after_another_say_what_they_need():
    first = read(LINKS, NODES)
    assert "B: Its zones are not kept" in " ".join(first.notes)
    assert "give their table together" in notes(DEMAND, onto=first.network)
    assert read(DEMAND, NODES, onto=first.network).network.trips == {("10", "30"): 600}
    assert "units were not used" in notes(CONFIG, onto=first.network)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([LINKS.replace('"auto, bike"', "group7")], "line 2: allowed_uses is 'group7'"),
        ([LINKS.replace("3,500", "3,")], "line 2: capacity is missing"),
        ([LINKS, NODES, DEMAND.replace("20,10", "20.0,10")], "Is '20.0' meant to be '20'?"),
        ([LINKS.replace("a,10,", "a,10.0,"), NODES, DEMAND], "Is '10' meant to be '10.0'?"),
        ([LINKS, NODES.replace("node_id", "nr"), DEMAND], "B, line 1: the header"),
        ([LINKS.replace("2,40", "2,0")], "line 2: speed must be above 0"),
        ([LINKS, CONFIG.replace("mile", "league")], "B, line 2: length_unit must be one of"),
        (["from_node_id,to_node_id,length,free_speed\n1,2,3,4"], "no column for capacity."),
    ],
)
def test_a_fault_names_its_cause(files, words):
    assert words in refusal(*files)


def test_other_tables_and_tolls_are_noted():
    turns = "mvmt_id,node_id,ib_link_id,ob_link_id,geometry\n1,20,a,b,"
    assert "Every turn is allowed here" in notes(LINKS, turns)
    flows = "link_id,from_node_id,to_node_id,volume\na,10,20,5"
    assert "it holds results" in notes(LINKS, flows)
    tolled = "from_node_id,to_node_id,VDF_fftt1,capacity,toll\n1,2,3,4,250"
    assert (read(tolled).network.toll_weight, "steer nobody" in notes(tolled)) == (0, True)


@pytest.mark.parametrize("name", examples.NAMES)
def test_what_is_written_has_the_same_equilibrium(name):
    network = examples.load(name)
    back = read(*gmns_files(network).values()).network
    assert (back.trips, set(back.places)) == (network.trips, set(network.places))
    assert nw.solve(back).total_time == pytest.approx(nw.solve(network).total_time, rel=1e-9)


@pytest.mark.parametrize("ending", ["gmns", "gmns.zip"])
def test_a_town_is_written_as_a_folder_or_an_archive(tmp_path, ending):
    network = read(*FILES).network.with_changed(0, toll=2).with_closed(2)
    network = network.replace(banned_turns=[("a", "b")], toll_weight=0.5, credit="=Us", trips={})
    bc.write_network(network, path := tmp_path / f"town.{ending}")
    with pytest.warns(bc.ReadWarning, match="no trips yet"):
        back = bc.read_network(path)
    assert (back, back.credit, back.crs) == (network, "=Us", network.crs)
    first = next(csv.DictReader(gmns_files(network)["link.csv"].splitlines()))
    assert (first["free_speed"], first["capacity"], first["lanes"]) == ("40", "1500", "1")


@settings(max_examples=200)
@given(st.randoms(use_true_random=False))
def test_a_damaged_table_raises_nothing_but_an_input_error(random):
    files = [re.findall(r"[\w.]+|\W", text) for text in FILES]
    words = random.choice(files)
    for _ in range(random.randint(1, 3)):
        words[random.randrange(len(words))] = random.choice([*JUNK, "1e-320", "1e50", "0"])
    with suppress(bc.InputError):
        assert isinstance(read(*map("".join, files)).network, nw.Network)


def real(name, **options):
    if not (folder := os.environ.get("BRAESS_TOWNS")):
        pytest.skip("BRAESS_TOWNS is not set")
    with warnings.catch_warnings(action="ignore", category=bc.ReadWarning):
        return bc.read_network(Path(folder, "gmns", name), **options)


def test_path4gmns_braess_paradox():
    assert nw.solve(real("Braess_Paradox")).mean_time == pytest.approx(45 + 1 + 2000 / 100)


def test_arlington_keeps_its_streets_and_not_its_footpaths():
    assert len(real("spec_Arlington").roads) == 10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("ASU", {}, "capacity is missing"),
        ("Lima_Network", {}, "has as its zone_id: 149."),
        ("spec_Lima", {}, "no node on a road has as its zone_id"),
        ("spec_Lima", {"columns": {"zone_id": None}}, "by the positions they are feet"),
    ],
)
def test_a_real_network_is_refused_with_its_true_cause(name, options, words):
    with pytest.raises(bc.InputError, match=words):
        real(name, **options)


@pytest.mark.slow
def test_two_copies_of_lima_agree_on_free_flow_times():
    in_miles = real("Lima_Network", columns={"zone_id": None})
    in_feet = real("spec_Lima", columns={"zone_id": None}, length_unit="ft")
    assert in_feet.roads.column("b") == pytest.approx(in_miles.roads.column("b"), rel=1e-6)
    assert (in_feet.trips, in_feet.stranded()) == (in_miles.trips, [])
