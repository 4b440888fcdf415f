"""Close a street to through traffic as bollards would: shut every piece that nobody needs."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core.network._model.junctions import Junctions
from braess_core.network._model.network import Network


class Access:
    """Every trip keeps a route, and each side street, home and workplace its way in and out."""

    def __init__(self, network: Network) -> None:
        self._nodes = nodes = Junctions.of(network)
        self._reverses = network.road_reverses
        self._is_open = np.append(~network.roads.column("closed"), np.ones(len(nodes.turns), bool))
        self._parts = self._strong_parts(self._is_open)
        self._built = [i for i, x in enumerate(network.places) if x.homes or x.jobs or x.gate]
        origins, destinations = network.pair_ends.T
        travels = (network.demand > 0) & (origins != destinations)
        self._trips = np.array([origins[travels], nodes.entry[destinations[travels]]])
        times = network.roads.column("b")
        self._sizes = 1 + times / (times.mean() or 1) if len(times) else times

    def needed(self, street: Sequence[int]) -> set[int]:
        """The street's roads that stay open: the shortest that restore access, both ways."""
        nodes, count = self._nodes, len(self._reverses)
        others = self._is_open.copy()
        others[list(street)] = False
        parts = self._strong_parts(others)
        centre = int(np.argmax(np.bincount(parts)[parts]))
        roads = np.flatnonzero(others[:count])
        is_served = np.zeros(nodes.count, bool)
        is_served[nodes.tails[roads]] = is_served[nodes.heads[roads]] = True
        is_served[self._built] = True
        served = np.flatnonzero(is_served & (self._parts == self._parts[centre]))
        outward = np.array([np.full(len(served), centre), served])

        # Each part that hangs together without the street shrinks to one node.
        tails, heads, size = parts[nodes.tails], parts[nodes.heads], int(parts.max()) + 1
        links = np.flatnonzero(self._is_open & (tails != heads))
        costs = np.zeros(len(others))
        costs[list(street)] = self._sizes[list(street)]
        # With access to the centre first, trips along the street do not keep it open throughout.
        for starts, ends in (parts[outward], parts[outward[::-1]], parts[self._trips]):
            pairs = np.array(np.divmod(np.unique((starts * size + ends)[starts != ends]), size))
            while path := _shortest_gap(tails[links], heads[links], costs[links], pairs, size):
                reverses = self._reverses[links[path]]
                costs[links[path]] = costs[reverses[reverses >= 0]] = 0
        return {road for road in street if not costs[road]}

    def _strong_parts(self, is_open: Mask) -> Ints:
        nodes = self._nodes
        links = np.ones(is_open.sum()), (nodes.tails[is_open], nodes.heads[is_open])
        graph = sparse.csr_array(links, (nodes.count, nodes.count))
        return np.asarray(csgraph.connected_components(graph, connection="strong")[1], np.int64)


def _shortest_gap(tails: Ints, heads: Ints, costs: Floats, pairs: Ints, size: int) -> list[int]:
    """The links with a cost on the cheapest path of any pair that has no free one."""
    if not pairs.size or not costs.any():
        return []
    order = np.argsort(costs, kind="stable")
    keys, first = np.unique((tails * size + heads)[order], return_index=True)
    cheapest = order[first]  # of each set of parallel links
    graph = sparse.csr_array((costs[cheapest], (tails[cheapest], heads[cheapest])), (size, size))
    starts, rows = np.unique(pairs[0], return_inverse=True)
    reach, before = csgraph.dijkstra(graph, indices=starts, return_predecessors=True)
    gaps = np.where(reach[rows, pairs[1]] > 0, reach[rows, pairs[1]], np.inf)
    pair = int(gaps.argmin())
    node, path = int(pairs[1, pair]), []
    while np.isfinite(gaps[pair]) and (tail := int(before[rows[pair], node])) >= 0:
        path.append(int(cheapest[np.searchsorted(keys, tail * size + node)]))
        node = tail
    return [link for link in path if costs[link]]
