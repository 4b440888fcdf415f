"""Roughgarden's graphs, lattices and random networks."""

from itertools import combinations

import networkx as nx
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.network.generators import braess_graph, lattice, random_network


@pytest.mark.parametrize("k", [1, 2, 5, 8])
@pytest.mark.parametrize("power", [1, 4, 50])
def test_a_braess_graph_has_the_times_worked_out_on_paper(k, power):
    network = braess_graph(k, power)
    assert (len(network.places), len(network.roads)) == (2 * k + 2, 4 * k + 1)
    assert nw.solve(network).mean_time == approx(k + 1)
    closed = network.with_closed(*range(k))
    assert nw.solve(closed).mean_time == approx(1 + k * (k / (k + 1)) ** power)


@pytest.mark.parametrize("make", [lattice, random_network])
def test_a_town_is_two_way_seeded_and_loaded_as_asked(make):
    town = make(9, zones=5, load=0.7, seed=3)
    assert town == make(9, zones=5, load=0.7, seed=3) != make(9, zones=5, load=0.7, seed=4)
    assert (town.road_reverses >= 0).all() and not town.guesses
    assert len(town.trips) == 20 and not town.stranded()
    graph = nx.DiGraph((x.start, x.end, {"time": x.b}) for x in town.roads)
    passages = sum(
        trips * (len(nx.shortest_path(graph, *pair, "time")) - 1)
        for pair, trips in town.trips.items()
    )
    assert passages == approx(0.7 * sum(x.capacity for x in town.roads))
    assert nw.solve(town).certificate.holds


@pytest.mark.parametrize("degree", [2, 3, 4.5])
def test_a_random_network_is_connected_and_its_streets_never_cross(degree):
    town = random_network(60, degree=degree, seed=1)
    assert len(town.roads) == 60 * degree
    assert nx.is_strongly_connected(nx.DiGraph((x.start, x.end) for x in town.roads))
    points = [complex(x.x, x.y) for x in town.places]
    streets = [(points[i], points[j]) for i, j in town.road_ends[::2]]

    def straddles(line, other):
        left, right = (((end - line[0]) / (line[1] - line[0])).imag for end in other)
        return left * right < -1e-12

    assert not any(straddles(x, y) and straddles(y, x) for x, y in combinations(streets, 2))


@pytest.mark.parametrize(
    ("make", "field", "value"),
    [
        (braess_graph, "k", 0),
        (braess_graph, "power", 51),
        (lattice, "side", 2.5),
        (lattice, "side", 10**6),
        (lattice, "zones", 101),
        (random_network, "seed", -1),
        (random_network, "load", float("nan")),
        (random_network, "degree", 1),
    ],
)
def test_a_bad_argument_is_named(make, field, value):
    with pytest.raises(bc.InputError) as error:
        make(**{field: value})
    assert error.value.field == field
