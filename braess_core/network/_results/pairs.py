"""What single pairs experience: their times and their main routes.

Flows are known by origin. At each place, the trips of all destinations are taken to have arrived
by its roads in the same proportions, which is the usual way to make route flows unique.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from braess_core._base.arrays import Floats, Ints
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


def cheapest_times(
    problem: Problem, costs: Floats, times: Floats, starts: Ints, ends: Ints
) -> Floats:
    """The time of the cheapest path between each two nodes, or infinity if there is none."""
    found, order = np.zeros(len(starts)), np.argsort(starts, kind="stable")
    origins, firsts = np.unique(starts[order], return_index=True)
    trees = _trees(problem, costs, origins)
    for rows, via in zip(np.split(order, firsts[1:]), trees, strict=True):
        links = via[ends[rows]]
        found[rows[links < 0]] = np.inf
        while (going := links >= 0).any():
            rows, links = rows[going], links[going]
            found[rows] += times[links]
            links = via[problem.tails[links]]
    return found


def cheapest_path(problem: Problem, costs: Floats, start: int, end: int) -> tuple[int, ...]:
    """The links of the cheapest path between two nodes, or none if there is no path."""
    [via], path = _trees(problem, costs, np.array([start])), []
    while via[end] >= 0:
        path.append(int(via[end]))
        end = problem.tails[via[end]]
    return tuple(path[::-1])


def _trees(problem: Problem, costs: Floats, origins: Ints) -> Iterator[Ints]:
    """For each origin, the last link of the cheapest path to each node, or −1."""
    links, size = np.flatnonzero(~problem.closed), problem.nodes
    links = links[np.argsort(costs[links], kind="stable")]
    # Of parallel links, only the cheapest is kept.
    keys = problem.tails[links] * size + problem.heads[links]
    links = links[np.unique(keys, return_index=True)[1]]
    tails, heads = problem.tails[links].astype(np.int32), problem.heads[links].astype(np.int32)
    graph = sparse.csr_array((costs[links], (tails, heads)), (size, size))
    for origin in origins:
        before = csgraph.dijkstra(graph, indices=origin, return_predecessors=True)[1]
        via, is_last = np.full(size, -1), before[heads] == tails
        via[heads[is_last]] = links[is_last]
        yield via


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
                # The best share that this branch can reach is rounded, so that ties go deep first.
                best_share = float(f"{part * share * best[tail]:.9e}")
                entry = -best_share, -len(nodes), part * share, (tail, *nodes), (road, *route)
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
