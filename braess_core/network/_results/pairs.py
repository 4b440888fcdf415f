"""What single pairs experience: their times and their main routes.

Flows are known by origin. At each place, the trips of all destinations are taken to have arrived
by its roads in the same proportions, which is the usual way to make route flows unique.
"""

import heapq
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from braess_core._base.arrays import Floats, Ints
from braess_core.network._solver.graph import Graph
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem

_MOST_BRANCHES = 200_000  # the search for routes ends here: a large grid has too many to rank


@dataclass(frozen=True)
class Route:
    """One way from an origin to a destination.

    Attributes:
        places: the ids of its places, in order.
        roads: the indices of its roads, in order.
        trips, share: how many of the pair's trips take it, and what part of them that is.
        time, cost: what it takes, without and with weighted tolls and lengths.
    """

    places: tuple[str, ...]
    roads: tuple[int, ...]
    trips: float
    share: float
    time: float
    cost: float


def mean_times(problem: Problem, by_origin: sparse.csr_array, times: Floats) -> Floats:
    """The mean time of each of the problem's pairs, which differs by route where tolls steer."""
    means = np.empty(len(problem.demand))
    for source in range(len(problem.origins)):
        roads, shares = _arrivals(problem, by_origin, source)
        tails, heads, size = problem.tails[roads], problem.heads[roads], problem.nodes
        mixing = sparse.eye_array(size) - sparse.coo_array((shares, (heads, tails)), (size, size))
        mean = linalg.spsolve(mixing.tocsc(), np.bincount(heads, shares * times[roads], size))
        pairs = slice(*np.searchsorted(problem.sources, [source, source + 1]))
        means[pairs] = mean[problem.targets[pairs]]
    return means


def cheapest(
    problem: Problem, costs: Floats, starts: Ints, ends: Ints
) -> tuple[Ints, sparse.csr_array]:
    """Which pairs of nodes have a route, and the roads of the cheapest, from last to first."""
    order = np.argsort(starts, kind="stable")
    limit = np.full(len(order), np.inf)
    _, found, roads = Graph(problem).search(costs, starts[order], ends[order], limit, Clock())
    return order[found], roads


def busiest(
    problem: Problem, by_origin: sparse.csr_array, source: int, target: int, most: int
) -> list[tuple[float, tuple[int, ...]]]:
    """The share and the roads of the `most` busiest routes to the node `target`, busiest first."""
    roads, shares = _arrivals(problem, by_origin, source)
    tails, heads, origin = problem.tails[roads], problem.heads[roads], int(problem.origins[source])
    # The best share that any way back to the origin has leads the search straight there.
    best = np.zeros(problem.nodes)
    best[origin] = 1
    while (better := best[tails] * shares > best[heads]).any():
        np.maximum.at(best, heads[better], (best[tails] * shares)[better])
    into: dict[int, list[tuple[int, int, float]]] = {}
    for road, tail, head, share in zip(
        roads.tolist(), tails.tolist(), heads.tolist(), shares.tolist(), strict=True
    ):
        into.setdefault(head, []).append((road, tail, share))
    found: list[tuple[float, tuple[int, ...]]] = []
    queue: list[tuple[float, int, float, tuple[int, ...], tuple[int, ...]]]
    queue = [(0, 0, 1.0, (target,), ())]
    while queue and len(found) < most and len(queue) < _MOST_BRANCHES:
        _, _, part, nodes, route = heapq.heappop(queue)
        if nodes[0] == origin:
            found.append((part, route))
            continue
        for road, tail, share in into.get(nodes[0], []):
            if tail not in nodes:
                hope = float(f"{part * share * best[tail]:.9e}")  # rounded, so that ties go deep
                entry = -hope, -len(nodes), part * share, (tail, *nodes), (road, *route)
                heapq.heappush(queue, entry)
    return found


def ranked_route(
    problem: Problem, by_origin: sparse.csr_array, source: int, end: int, rank: float
) -> list[int]:
    """The roads of one trip to the node `end`. Even ranks from 0 to 1 give each route its share."""
    roads, shares = _arrivals(problem, by_origin, source)
    heads, route = problem.heads[roads], list[int]()
    while end != problem.origins[source] and len(route) < len(roads):
        [choices] = np.nonzero(heads == end)
        edges = np.append(0, shares[choices].cumsum())
        pick = min(int(np.searchsorted(edges, rank, side="right")), len(choices)) - 1
        rank = (rank - edges[pick]) / shares[choices[pick]]
        route.append(int(roads[choices[pick]]))
        end = problem.tails[route[-1]]
    return route[::-1]


def _arrivals(problem: Problem, by_origin: sparse.csr_array, source: int) -> tuple[Ints, Floats]:
    """One origin's roads, and each one's share of that origin's flow into its end."""
    part = slice(by_origin.indptr[source], by_origin.indptr[source + 1])
    roads, flows = by_origin.indices[part].astype(np.int64), by_origin.data[part]
    roads, flows = roads[flows > 0], flows[flows > 0]
    heads = problem.heads[roads]
    return roads, flows / np.bincount(heads, flows)[heads]
