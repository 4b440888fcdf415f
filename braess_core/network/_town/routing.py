"""Quick routes for estimating trips. They obey zones and bans, and take every road as open."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints
from braess_core.network._model.junctions import Junctions
from braess_core.network._model.network import Network

_BATCH = 64  # origins at a time, which bounds the memory


class Router:
    def __init__(self, network: Network) -> None:
        self._nodes = Junctions.of(network)
        self._a, self._b, self._power = map(network.roads.column, ("a", "b", "power"))
        self._capacity = np.nan_to_num(network.roads.column("capacity"), nan=1)
        self.free = self.times(np.zeros(len(self._a)))

    def times(self, flows: Floats) -> Floats:
        return np.asarray(self._b + self._a * (flows / self._capacity) ** self._power)

    def skim(self, places: Ints) -> Floats:
        """The time on empty roads from each of `places` to each, or infinity with no route."""
        graph = self._graph(self.free)[0]
        rows = [
            csgraph.dijkstra(graph, indices=batch)[:, self._nodes.entry[places]]
            for batch in _batches(places)
        ]
        return np.where(places[:, None] == places, 0, np.concatenate(rows))

    def flows(self, times: Floats, pairs: Ints, amounts: Floats) -> Floats:
        """Each road's flow, if all trips take the quickest route."""
        flows = np.zeros(len(times))
        for rows, roads in self.steps(times, pairs):
            np.add.at(flows, roads, amounts[rows])
        return flows

    def steps(self, times: Floats, pairs: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Rows of `pairs`, each with one road of its quickest route, until all have been given."""
        graph, keys, arcs = self._graph(times)
        for batch in _batches(np.unique(pairs[:, 0])):
            before = csgraph.dijkstra(graph, indices=batch, return_predecessors=True)[1]
            row = np.flatnonzero(np.isin(pairs[:, 0], batch) & (pairs[:, 0] != pairs[:, 1]))
            tree, node = np.searchsorted(batch, pairs[row, 0]), self._nodes.entry[pairs[row, 1]]
            while len(row):  # all pairs walk back to their origins together
                tail = before[tree, node].astype(np.int64)
                row, tree, node, tail = (x[tail >= 0] for x in (row, tree, node, tail))
                arc = arcs[np.searchsorted(keys, tail * self._nodes.count + node)]
                yield row[arc < len(times)], arc[arc < len(times)]
                node = tail

    def _graph(self, times: Floats) -> tuple[sparse.csr_array, Ints, Ints]:
        """Of parallel arcs the quickest. Also the sorted keys of their ends, and their indices."""
        nodes = self._nodes
        costs = np.append(times, np.zeros(len(nodes.turns)))
        order = np.argsort(costs, kind="stable")
        keys, first = np.unique((nodes.tails * nodes.count + nodes.heads)[order], return_index=True)
        arcs = order[first]
        entries = costs[arcs], (nodes.tails[arcs], nodes.heads[arcs])
        return sparse.csr_array(entries, (nodes.count, nodes.count)), keys, arcs


def _batches(places: Ints) -> Iterator[Ints]:
    return (places[at : at + _BATCH] for at in range(0, len(places), _BATCH))
