"""Tables of other programs, each read as that program means it."""

import io

import pytest
from hypothesis import given, settings, strategies as st

import braess_core as bc
from braess_core.network import Network, Place, Road

from .samples import notes, read, refusal

bpr = Road.bpr


def roads(*files, **options):
    return list(read(*files, **options).network.roads)


def timing(*files, **options):
    return [(x.start, x.end, x.b, x.capacity) for x in roads(*files, **options)]


AB_BA = """link_id,a_node,b_node,direction,modes,distance,\
travel_time_ab,travel_time_ba,capacity_ab,capacity_ba,lanes_ab,geometry
4,p,q,0,cw,800,3,5,700,400,2,"LINESTRING (8.1 47.1, 8.2 47.3, 8.3 47.2)"
5,q,r,1,c,100,2,,900,,2,
6,p,r,-1,ct,100,,7,,300,,
7,p,s,0,wb,100,,,,,,
"""


def test_aequilibrae_has_a_direction_and_a_value_for_each_way():
    reading = read(AB_BA)
    network = reading.network
    assert timing(AB_BA) == [
        ("p", "q", 3, 700),
        ("q", "p", 5, 400),
        ("q", "r", 2, 900),
        ("r", "p", 7, 300),
    ]
    assert network.roads[1].shape == ((8.3, 47.2), (8.2, 47.3), (8.1, 47.1))
    assert (network.roads[0].id, network.road_reverses.tolist()) == ("4", [1, 0, -1, -1])
    assert (network.crs, network.length_unit) == ("EPSG:4326", "metres")
    assert "A: Left out as closed to cars: 1 link, on line 5." in reading.notes
    assert "capacity_ba" in refusal(AB_BA.replace("700,400", "700,"))
    assert "line 2: free_flow_time_ba is missing" in refusal(AB_BA.replace("3,5,", "3,,"))
    assert timing(AB_BA.replace("-1", "\u22121") + "Total,9,9,0,c,9,9,9,9,9") == timing(AB_BA)
    assert "direction must be 1, 0 or -1" in refusal(AB_BA.replace("q,0", "q,2"))


def test_aequilibrae_nodes_and_speeds():
    links = "a_node,b_node,direction,distance,speed_ab,travel_time_ab,capacity_ab\n1,2,1,1500,30,,9"
    assert "Give speed_unit" in refusal(links)
    nodes = "node_id,is_centroid,geometry\n1,1,POINT (3 4)\n2,0,Point Z (5 6 0)"
    network = read(links, nodes, speed_unit="km/h").network
    assert network.roads[0].b == pytest.approx(3)
    assert network.places == (Place("1", 3, 4, zone=True), Place("2", 5, 6))


def test_a_direction_of_unknown_meaning_is_asked_about():
    table = "from,to,direction,a,b\n1,2,0,1,1\n2,3,1,1,1"
    assert "give column direction=direction" in refusal(table)
    assert len(roads(table, columns={"direction": "direction"})) == 3
    assert len(roads(table, columns={"direction": None})) == 2
    assert len(roads("from,to,direction,a,b\n1,2,north,1,1")) == 1
    assert len(roads("a_node,b_node,direction,a,b\n1,2,north,1,1")) == 1


BOTH_LISTED = "u,v,key,oneway,a,b\n1,2,0,False,1,2\n2,1,0,False,1,2\n2,3,0,True,1,2\n"


def test_osmnx_lists_each_direction_once():
    assert roads(BOTH_LISTED) == [Road(1, 2, 1, 2), Road(2, 1, 1, 2), Road(2, 3, 1, 2)]
    undirected = BOTH_LISTED.replace("2,1,0,False,1,2\n", "")
    assert roads(undirected) == roads(BOTH_LISTED)


def test_both_directions_in_a_plain_table_are_asked_about():
    plain = BOTH_LISTED.replace("u,v,key", "from,to,note")
    assert "give column one_way=." in refusal(plain)
    assert len(roads(plain, columns={"one_way": ""})) == 3
    assert len(roads(plain, columns={"one_way": "oneway"})) == 5
    assert "two roads each way" in notes("from,to,a,b,two_way\n1,2,1,1,yes\n2,1,1,1,yes")


def test_the_tables_of_osmnx_give_the_network_of_its_graph():
    osmnx, nx = pytest.importorskip("osmnx"), pytest.importorskip("networkx")
    from shapely import LineString

    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, (x, y) in enumerate([(9.5, 47.1), (9.51, 47.1), (9.51, 47.11), (9.52, 47.1)], 1):
        graph.add_node(node, x=x, y=y, street_count=2)
    bend = [(9.5, 47.1), (9.505, 47.101), (9.51, 47.1)]
    street = {"osmid": [7, 8], "highway": "primary", "lanes": ["4", "6"], "name": ["A", "B"]}
    street |= {"length": 800.0, "oneway": False, "maxspeed": "30 mph"}
    graph.add_edge(1, 2, **street, reversed=False, geometry=LineString(bend))
    graph.add_edge(2, 1, **street, reversed=True, geometry=LineString(bend[::-1]))
    graph.add_edge(2, 3, osmid=9, highway="residential", length=1100.0, oneway=True)
    graph.add_edge(2, 4, osmid=10, highway="footway", length=750.0, oneway=False)
    nodes, edges = osmnx.graph_to_gdfs(graph)
    network = read(edges.to_csv(), nodes.to_csv()).network
    assert [(x.name, x.length, x.capacity) for x in network.roads] == [
        *[("A / B", 0.8, 3000)] * 2,
        ("", 1.1, 600),
    ]
    assert network.roads.column("b") == pytest.approx([48 / 48.28032] * 2 + [2.2])
    assert (network.roads[1].shape, len(network.places)) == (tuple(bend[::-1]), 3)
    assert (network.crs, network.time_unit) == ("EPSG:4326", "minutes")
    assert "OpenStreetMap" in network.credit
    edges["travel_time"], edges["capacity"] = 90.0, 500
    assert {x[2:] for x in timing(edges.to_csv())} == {(1.5, 500)}


def test_a_shape_may_name_its_system_or_be_unreadable():
    head = "from,to,a,b,geometry\n1,2,1,1,"
    network = read(head + '"SRID=25832;MULTILINESTRING Z ((0 0 9, 400 300 9))"').network
    assert (network.crs, network.places[1]) == ("EPSG:25832", Place("2", 400, 300))
    assert "drawn straight, on line 2" in notes(head + "0102000020E6")


@pytest.mark.parametrize(
    ("table", "road"),
    [
        ("A,B,a0,a1,a2,a3\n5,6,7,0,0,0.5", Road(5, 6, 0.5, 7, 3)),
        ("from,to,a0,a1\n5,6,7,0", Road(5, 6, 0, 7)),
        ("A,B,t0,cap\n5,6,7,8", bpr(5, 6, 7, 8)),
        ("from,to,t0,lanes,lane_capacity\n5,6,7,3,100", bpr(5, 6, 7, 300)),
        ("from,to,length (m),speed (km/h),cap\n5,6,500,15,8", bpr(5, 6, 2, 8, length=500)),
        ("from,to,length_mi,speed_mph,cap\n5,6,2,40,8", bpr(5, 6, 3, 8, length=2)),
    ],
)
def test_other_ways_to_time_a_road(table, road):
    assert roads(table) == [road]


def test_what_a_plain_table_leaves_open():
    assert "terms a1, a2, and a road can have only one" in refusal("A,B,a0,a1,a2\n5,6,7,1,1")
    assert "Give length_unit and speed_unit" in refusal("from,to,length,speed,cap\n5,6,2,40,8")
    lanes = "from,to,t0,capacity,lanes\n5,6,7,100,3"
    assert (roads(lanes), "lane_capacity=capacity" in notes(lanes)) == ([bpr(5, 6, 7, 100)], True)
    assert roads(lanes, columns={"lane_capacity": "capacity"}) == [bpr(5, 6, 7, 300)]
    swapped = "from,to,t0,cap,Beta,Alpha\n5,6,7,100,0.15,4"
    assert "give column alpha=Beta,beta=Alpha" in notes(swapped)
    assert roads(swapped, columns={"alpha": "Beta", "beta": "Alpha"}) == [bpr(5, 6, 7, 100)]


links = st.lists(
    st.tuples(
        st.sampled_from([("1", "2"), ("2", "3"), ("3", "1")]),
        st.booleans(),
        *[st.integers(1, 9)] * 3,
    ),
    min_size=1,
    max_size=4,
)


@settings(max_examples=40)
@given(links, st.sampled_from(",;\t"), st.randoms(use_true_random=False))
def test_every_dialect_and_order_of_columns_gives_the_same_roads(rows, separator, random):
    expected, tables = [], {
        "from,to,two_way,t0,capacity": [],
        "from_node_id,to_node_id,directed,VDF_fftt1,lanes,capacity": [],
        "a_node,b_node,direction,travel_time_ab,travel_time_ba,capacity_ab,capacity_ba": [],
        "u,v,key,oneway,free_flow_time,capacity": [],
    }  # fmt: skip
    plain, gmns, aequilibrae, osmnx = tables.values()
    for (start, end), both, time, lanes, each in rows:
        ways = [(start, end), (end, start)][: 1 + both]
        expected += [bpr(*way, time, lanes * each) for way in ways]
        plain.append((start, end, both, time, lanes * each))
        gmns.append((start, end, not both, time, lanes, each))
        one_way = end, start, -1, "", time, "", lanes * each
        aequilibrae.append((start, end, 0, time, time, *[lanes * each] * 2) if both else one_way)
        osmnx += [(*way, 0, not both, time, lanes * each) for way in ways]
    for header, body in tables.items():
        order = random.sample(range(len(body[0])), len(body[0]))
        lines = (separator.join(str(row[i]) for i in order) for row in [header.split(","), *body])
        assert read("\n".join(lines)).network == Network(expected), header


def test_python_takes_the_same_options():
    files = "x,y,km,kmh,cap\n1,2,3,90,100", "1;2;1.500"
    columns = {"file 1:from": "x", "file 1:to": "y", "length": "km", "speed": "kmh"}
    columns |= {"from": 1, "to": 2, "trips": 3}
    options = {"length_unit": "km", "speed_unit": "kph", "time_unit": "s", "decimal": ","}
    network = bc.read_network(*map(io.StringIO, files), columns=columns, **options)
    assert network == Network([bpr(1, 2, 120, 100, length=3)], {(1, 2): 1500})
    assert (network.time_unit, network.length_unit) == ("seconds", "kilometres")


def test_python_is_advised_in_its_own_terms():
    roads = "from,to,a,b\n1,2,1,1"
    with pytest.raises(bc.InputError, match=r"as in columns=\{'trips': 'Pkw am'\}\. Roads"):
        bc.read_network(io.StringIO(roads), io.StringIO("O,D,Pkw am\n1,2,3"))
    with pytest.raises(bc.InputError, match=r"give columns=\{'direction': None\}\.$"):
        bc.read_network(io.StringIO("from,to,direction,a,b\n1,2,0,1,1"))
