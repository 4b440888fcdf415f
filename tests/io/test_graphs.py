"""Graphs of NetworkX and OSMnx, in memory and as GraphML."""

import io
import json
import os
import pickle
import warnings
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pandas as pd
import pytest
from hypothesis import assume, given, settings, strategies as st

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.part import Limits
from braess_core.network import Place, Road

from .samples import NETWORK, notes, read, refusal
from .test_networks import networks, towns, whole

pytestmark = pytest.mark.filterwarnings("ignore::braess_core.ReadWarning")


def graphml(graph):
    nx.write_graphml(graph, data := io.BytesIO())
    return data.getvalue()


def as_osmnx_saves(graph):
    """Every value becomes text."""
    graph = graph.copy()
    for *_, data in [*graph.nodes(data=True), *graph.edges(data=True)]:
        data.update({name: str(value) for name, value in data.items()})
    return graphml(graph)


def both_ways(graph, trips=None, **attributes):
    """The network and its notes, which must be the same from the graph and from its file."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        network = bc.from_networkx(graph, attributes=attributes)
    reading = read(as_osmnx_saves(graph), columns=attributes)
    said = [str(warning.message) for warning in caught]
    assert reading.network == network and {f"A: {x}" for x in said} <= set(reading.notes)
    return network.replace(trips=trips or {}), " ".join(said)


def streets():
    graph = nx.MultiDiGraph(crs="epsg:32633")
    for node in range(1, 6):
        graph.add_node(node, x=500_000.0 + 100 * node, y=5e6, lon=15.0, lat=45.1)
    street = {"osmid": 7, "highway": "primary", "oneway": False, "length": 500.0, "lanes": "4"}
    street["geometry"] = "LINESTRING (500100 5000000, 500150 5000090, 500200 5000000)"
    graph.add_edges_from([(1, 2), (2, 1)], **street, maxspeed="50", toll="yes", name="High St")
    merged = {"osmid": [8, 9], "highway": ["tertiary", "residential"], "name": ["A", "B's"]}
    graph.add_edge(2, 3, **merged, oneway=True, length=250.0)
    graph.add_edge(3, 4, osmid=10, highway="footway", oneway=True, length=9.0)
    graph.add_edge(3, 5, osmid=11, highway="primary", access="private", oneway=True, length=9.0)
    return graph


def test_an_attribute_that_no_edge_has_is_refused():
    graph = nx.DiGraph([("P", "Q", {"b": 8, "delay": 0.02})])
    with pytest.raises(bc.InputError, match="'dealy' for a, but no edge has it"):
        bc.from_networkx(graph, {("P", "Q"): 400}, attributes={"a": "dealy"})
    assert "column names 'dealy'" in refusal(graphml(graph), columns={"a": "dealy"})
    graph.add_edge("Q", "R", b=1)
    assert "delay is missing on 1 edge, where a was taken as 0" in both_ways(graph, a="delay")[1]


def test_numbers_may_be_text():
    graph = nx.MultiDiGraph([(1, 2, {"travel_time": "60.0", "capacity": "400.0"})])
    network, _ = both_ways(graph, {(1, 2): 500}, free_flow_time="travel_time")
    assert nw.solve(network).total_time == pytest.approx(40986.328125)
    graph.edges[1, 2, 0]["capacity"] = "1,800"
    assert "capacity must be a number" in refusal(
        graphml(graph), columns={"free_flow_time": "travel_time"}
    )


@pytest.mark.parametrize("none", [float("nan"), None, pd.NA])
def test_what_pandas_and_openstreetmap_leave_on_edges_does_no_harm(none):
    graph = nx.DiGraph()
    graph.add_edge(1, 2, free_flow_time=4, capacity=300, name="Ash Row", toll="yes")
    graph.add_edge(2, 3, free_flow_time=6, capacity=200, name=none, toll=none, geometry=none)
    with pytest.warns(bc.ReadWarning, match="toll was not read on 1 edge"):
        network = bc.from_networkx(graph, {(1, 3): 250})
    assert nw.solve(network).total_time == pytest.approx(3121.654369)
    with pytest.raises(bc.InputError, match="a must be a number"):
        bc.from_networkx(nx.DiGraph([(1, 2, {"a": none, "b": 1})]))


def test_two_way_streets_are_not_doubled():
    graph = nx.MultiDiGraph()
    graph.add_edges_from([(11, 12), (12, 11)], oneway=False, free_flow_time=6, capacity=400)
    graph.add_edge(12, 13, oneway=True, free_flow_time=3, capacity=500)
    network, said = both_ways(graph, {(11, 13): 700, (12, 11): 300})
    assert nw.solve(network).total_time == pytest.approx(15304.24462) and not said
    graph.remove_edge(12, 11)
    assert "no edge back. The graph is directed, so each is one road: 11→12" in both_ways(graph)[1]


def test_a_one_way_street_of_an_undirected_graph_runs_one_way():
    graph = nx.Graph([(1, 2, {"b": 1, "oneway": False}), (2, 3, {"b": 2, "oneway": True})])
    assert "does not say which way" in refusal(graphml(graph))
    graph.edges[2, 3].update({"from": 3, "to": 2})
    assert both_ways(graph)[0].roads == (Road(1, 2, b=1), Road(2, 1, b=1), Road(3, 2, b=2))


def test_streets_of_osmnx_get_times_capacities_shapes_and_the_crs():
    network, said = both_ways(streets())
    there, back, merged = network.roads
    assert (there.b, there.capacity, there.reverse) == (pytest.approx(0.6), 2 * 1500, back.id)
    assert there.shape == back.shape[::-1] == ((500100, 5e6), (500150, 5000090), (500200, 5e6))
    assert (merged.b, merged.capacity, merged.name) == (0.5, 600, "A / B's")
    assert network.places == tuple(Place(x, 500_000 + 100 * x, 5e6) for x in (1, 2, 3))
    assert (network.crs, network.time_unit) == ("EPSG:32633", "minutes")
    assert (there.length, network.length_unit) == (0.5, "kilometres")
    assert network.credit == "© OpenStreetMap contributors"
    assert "left out: footway (1), closed to the public (1)" in said
    assert "speed of 1 edge" in said and "capacity of 3 edges" in said


def test_a_streets_own_numbers_overrule_the_defaults():
    graph = streets()
    line = SimpleNamespace(geom_type="LineString", coords=[(500200, 5e6, 9), (500300, 5e6, 9)])
    graph.edges[2, 3, 0].update(travel_time=90, capacity=10, geometry=line)
    road = bc.from_networkx(graph).roads[2]
    assert (road.b, road.capacity, road.shape) == (1.5, 10, ((500200, 5e6), (500300, 5e6)))
    with pytest.raises(bc.InputError, match="from 1 to 2: the road has no time"):
        bc.from_networkx(graph, attributes={"free_flow_time": "travel_time"})


@pytest.mark.slow
def test_a_town_that_osmnx_saved():
    if not (path := Path(os.environ.get("BRAESS_TOWNS") or "/nowhere", "krems.graphml")).exists():
        pytest.skip("BRAESS_TOWNS does not name a folder with krems.graphml")
    network, graph = bc.read_network(path), nx.read_graphml(path)
    assert set(bc.from_networkx(graph).roads) == set(network.roads)
    assert network.crs == "EPSG:4326" and 500 < len(network.roads) < len(graph.edges)
    at = {place.id: (place.x, place.y) for place in network.places}
    assert all(x.shape[0] == at[x.start] for x in network.roads if x.shape)


def test_networkx_saves_our_graph_and_programs_still_find_its_values(tmp_path):
    network = nw.examples.textbook()
    graph = pickle.loads(pickle.dumps(bc.to_networkx(network)))
    assert type(graph) is nx.MultiDiGraph and graph.graph["trips"] == dict(network.trips)
    assert nx.get_node_attributes(graph, "pos") == {p.id: (p.x, p.y) for p in network.places}
    nx.write_gml(graph, tmp_path / "gml")
    nx.write_gexf(graph, tmp_path / "gexf")
    linked = json.loads(json.dumps(nx.node_link_data(graph, edges="edges")))
    assert bc.from_networkx(nx.read_gml(tmp_path / "gml")) == network
    assert bc.from_networkx(nx.node_link_graph(linked, edges="edges")) == network
    assert bc.from_networkx(nx.read_gexf(tmp_path / "gexf"), network.trips) == network


@pytest.mark.slow
@settings(max_examples=60)
@given(networks() | towns())
def test_any_network_comes_back_through_graphml(network):
    data = graphml(bc.to_networkx(network))
    assume(data.decode().replace("\n", "").isprintable())  # XML cannot hold control codes
    assert whole(read(data).network) == whole(network)
    assert whole(bc.from_networkx(nx.read_graphml(io.BytesIO(data)))) == whole(network)


PRIMER = """<?xml version="1.0" encoding="{}"?>{}
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="k" for="edge" attr.name="a" attr.type="double"><default>2</default></key>
<key id="l" for="edge" attr.name="b" attr.type="int"/>
<graph edgedefault="undirected"><desc>Two roads</desc>
<edge source="é" target="t"><data key="l"> 5 </data></edge><node id="é"/><node id="t"/>{}
</graph></graphml>"""


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_defaults_and_directions_are_those_of_the_specification(encoding):
    one_way = '<edge source="t" target="t" directed="true"><data key="k">3</data></edge>'
    found = read(PRIMER.format(encoding, "", one_way).encode(encoding)).network
    assert found.roads == (Road("é", "t", 2, 5), Road("t", "é", 2, 5), Road("t", "t", 3))
    graph = nx.read_graphml(io.BytesIO(PRIMER.format(encoding, "", "").encode(encoding)))
    assert bc.from_networkx(graph).roads == found.roads[:2]


def test_what_a_road_network_cannot_be_is_refused(tmp_path):
    def cause(prolog="", more="", **options):
        return refusal(PRIMER.format("UTF-8", prolog, more), **options)

    (other := tmp_path / "other").write_text('<node id="z"/>')
    assert "entities" in cause(f'<!DOCTYPE graphml [<!ENTITY e SYSTEM "{other.as_uri()}">]>', "&e;")
    assert "entities" in cause(f'<!DOCTYPE graphml SYSTEM "{other.as_uri()}">', "&e;")
    assert "<locator>" in cause(more=f'<locator href="{other.as_uri()}"/>')
    assert "<hyperedge>" in cause(more="<hyperedge/>")
    assert "more than one graph" in cause(more='<node id="n"><graph/></node>')
    assert "given twice" in cause(more='<node id="t"/>')
    assert "line 7: this is not valid XML" in cause(more="<edge>")
    assert "more than 9 roads" in cause(more="<edge " * 10, limits=Limits(roads=9))
    assert "rare encoding" in refusal(PRIMER.format("nonsense", "", ""))


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_file_is_read_or_refused(data):
    text = data.draw(st.sampled_from(SAMPLES))
    at = data.draw(st.integers(0, len(text)))
    new = data.draw(st.sampled_from([b"", b"-", b"nan", b"[", b"x", b"<a/>"]))
    with suppress(bc.InputError):
        assert isinstance(notes(text[:at] + new + text[at + data.draw(st.integers(0, 9)) :]), str)


SAMPLES = as_osmnx_saves(streets()), graphml(bc.to_networkx(NETWORK))
