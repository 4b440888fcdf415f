"""Families of networks for experiments. The same arguments always give the same network."""

import math
import random
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints

from ._model.checks import check_number
from ._model.network import Network
from ._model.place import Place
from ._model.road import MAX_POWER, Road
from ._results.equilibrium import check_count

__all__ = ["braess_graph", "lattice", "random_network"]

_MOST_PLACES = 100_000
_MOST_ZONES = 1_000
_CAPACITIES = (800.0, 1000.0, 1200.0)


def braess_graph(k: int = 2, power: float = MAX_POWER) -> Network:
    """Roughgarden's k-th Braess graph, in which k roads do their harm together.

    k trips go from s to t, and each takes k + 1. With the first k roads closed, which take no
    time, each takes 1 + k·(k/(k + 1))^power. With k = 1 it has the shape of Braess' own network.
    The family is from "On the severity of Braess's Paradox" (2006).

    Args:
        k: how many free roads there are, among 4k + 1 in all.
        power: of the roads that traffic slows. The steeper, the nearer the ratio is to k + 1.

    Examples:
        >>> from braess_core.network import braess_ratio
        >>> round(braess_ratio(braess_graph(3), range(3)).ratio, 4)
        4.0
    """
    k = _count("k", k, 1, _MOST_PLACES // 2)
    power = check_number("power", power, least=1, most=MAX_POWER)
    rungs = range(1, k + 1)
    roads = [Road(f"v{i}", f"w{i}") for i in rungs]
    roads += [Road("s", f"v{i}", a=k + 1 - i, power=power) for i in rungs]
    roads += [Road(f"w{i}", "t", a=i, power=power) for i in rungs]
    roads += [Road(f"v{i}", f"w{i - 1}" if i > 1 else "t", b=1) for i in rungs]
    roads.append(Road("s", f"w{k}", b=1))
    places = [Place("s", -k, 2 * k + 2), Place("t", 2 * k, 0)]
    places += [Place(f"v{i}", 0, 2 * i - 0.5) for i in rungs]
    places += [Place(f"w{i}", k, 2 * i + 0.5) for i in rungs]
    return Network(
        roads,
        {("s", "t"): k},
        places,
        name=f"Braess graph {k}",
        description=f"Every trip takes {k + 1}, and less once all the free roads are closed.",
        crs="",
    )


def lattice(
    side: int = 10, zones: int | None = None, load: float = 0.6, *, power: float = 4, seed: int = 0
) -> Network:
    """A square town of equal blocks, whose streets are all two-way.

    A block is 1 long. Each street has a free-flow time from 1 to 2 and a capacity of 800, 1,000
    or 1,200, drawn at random, on the curve of `Road.bpr`.

    Args:
        side: the number of junctions along each side.
        zones: how many junctions, drawn at random, send trips to each other. Traffic may pass
            through them. By default it is twice `side`.
        load: scales the trips, so that on the routes that are quickest when empty, the flows of
            all roads sum to this share of their capacities.
        power: the power of the delay curves. With 1 they are affine.
        seed: another gives other times, capacities and trips.

    Examples:
        >>> town = lattice(4, zones=3)
        >>> len(town.places), len(town.roads), len(town.trips)
        (16, 48, 6)
    """
    side = _count("side", side, 2, math.isqrt(_MOST_PLACES))
    draw = random.Random(check_count("seed", seed, least=0))
    places = [Place(f"{i}_{j}", i, j) for i, j in product(range(side), repeat=2)]
    cells = np.arange(side * side).reshape(side, side)
    pairs = np.column_stack(
        [np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])]
    )
    name = f"Lattice {side}×{side}, seed {seed}"
    return _town(name, places, pairs, zones, load, power, draw)


def random_network(
    places: int = 30,
    zones: int | None = None,
    load: float = 0.6,
    *,
    degree: float = 3,
    power: float = 4,
    seed: int = 0,
) -> Network:
    """Junctions scattered over a square, joined by two-way streets that never cross.

    The streets are the shortest tree that joins the junctions, and more edges of their Delaunay
    triangulation, drawn at random. There is one junction to a unit of area, and a street takes
    from 1 to 2 for each unit of its length.

    Args:
        places: the number of junctions.
        zones, load, power, seed: as for `lattice`. By default `zones` is 2·√places.
        degree: the mean number of streets at a junction, from 2 to 6, if so many fit.

    Examples:
        >>> len(random_network(20, seed=7).roads)
        60
    """
    from scipy.spatial import Delaunay

    count = _count("places", places, 3, _MOST_PLACES)
    streets = round(count * check_number("degree", degree, least=2, most=6) / 2)
    draw = random.Random(check_count("seed", seed, least=0))
    points = np.array([(draw.random(), draw.random()) for _ in range(count)]) * math.sqrt(count)
    corners = np.sort(Delaunay(points).simplices).astype(np.int64)
    edges = np.unique(corners[:, [0, 1, 0, 2, 1, 2]].reshape(-1, 2), axis=0)
    lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
    tree = csgraph.minimum_spanning_tree(_graph(edges, lengths, count))
    is_spare = (tree + tree.T)[edges[:, 0], edges[:, 1]] == 0
    order = np.argsort(np.array([draw.random() for _ in edges]) + is_spare)
    junctions = [Place(str(i + 1), x, y) for i, (x, y) in enumerate(points.tolist())]
    name = f"Random network of {count}, seed {seed}"
    return _town(name, junctions, edges[np.sort(order[:streets])], zones, load, power, draw)


def _town(
    name: str,
    places: list[Place],
    pairs: Ints,
    zones: int | None,
    load: float,
    power: float,
    draw: random.Random,
) -> Network:
    """Only `draw.random` is called, since Python promises its sequence for all versions."""
    count = len(places)
    most = min(count, _MOST_ZONES)
    zones = min(2 * math.isqrt(count), most) if zones is None else _count("zones", zones, 2, most)
    load = check_number("load", load, most=100)
    power = check_number("power", power, least=1, most=MAX_POWER)
    points = np.array([(place.x, place.y) for place in places], dtype=float)
    lengths = np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T)
    times = lengths * [1 + draw.random() for _ in pairs]
    capacities = [_CAPACITIES[int(len(_CAPACITIES) * draw.random())] for _ in pairs]
    roads: list[Road] = []
    for (i, j), time, capacity, length in zip(pairs, times, capacities, lengths, strict=True):
        for start, end, turn in ((places[i].id, places[j].id, 1), (places[j].id, places[i].id, -1)):
            number = len(roads) + 1
            links: dict[str, Any] = {"id": str(number), "reverse": str(number + turn)}
            roads.append(Road.bpr(start, end, time, capacity, beta=power, length=length, **links))

    chosen = sorted(np.argsort([draw.random() for _ in places])[:zones].tolist())
    graph, passages = _graph(pairs, times, count), 0.0
    shares: dict[tuple[int, int], float] = {}
    for origin in chosen:
        before = csgraph.dijkstra(graph, False, origin, return_predecessors=True)[1]
        ends = np.array([end for end in chosen if end != origin])
        weights = np.array([0.5 + draw.random() for _ in ends])
        shares |= {(origin, end): x for end, x in zip(ends.tolist(), weights.tolist(), strict=True)}
        while len(ends):
            passages += math.fsum(weights)
            is_going = before[ends] != origin
            ends, weights = before[ends[is_going]], weights[is_going]
    scale = load * 2 * sum(capacities) / passages
    trips = {(places[i].id, places[j].id): scale * x for (i, j), x in shares.items()}
    return Network(roads, trips, places, name=name, crs="")


def _graph(pairs: Ints, weights: Floats, count: int) -> sparse.csr_array:
    return sparse.csr_array((weights, tuple(pairs.T.astype(np.int32))), (count, count))


def _count(field: str, value: object, least: int, most: int) -> int:
    return int(check_number(field, check_count(field, value, least), least, most))
