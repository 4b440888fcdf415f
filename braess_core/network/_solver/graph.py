"""Cheapest routes from many origins at once."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints

from .limits import Clock
from .problem import Problem

_BATCH = 1 << 20  # origins × nodes in one search, which bounds its memory and its time


class Graph:
    """A problem's open roads, with one arc for each set of parallel ones."""

    def __init__(self, problem: Problem) -> None:
        self._nodes, self._count = problem.nodes, len(problem.tails)
        roads = np.flatnonzero(~problem.closed)
        keys = problem.tails[roads] * self._nodes + problem.heads[roads]
        order = np.argsort(keys, kind="stable")
        self._roads, self._road_keys = roads[order], keys[order]
        self._first = np.flatnonzero(np.diff(self._road_keys, prepend=-1))
        self._keys = self._road_keys[self._first]
        tails, heads = np.divmod(self._keys, max(self._nodes, 1))
        rows = np.searchsorted(tails, np.arange(self._nodes + 1))
        self._matrix = sparse.csr_array(
            (np.ones(len(heads)), heads.astype(np.int32), rows.astype(np.int32)),
            shape=(self._nodes, self._nodes),
        )

    def search(
        self, costs: Floats, starts: Ints, ends: Ints, beat: Floats, clock: Clock
    ) -> tuple[Floats, Ints, sparse.csr_array]:
        """The least cost from each of `starts`, which rise, to the matching one of `ends`.

        Also returns which of them cost less than `beat`, and a row of roads for each of those.
        """
        roads = self._roads
        if len(self._first) < len(roads):
            roads = roads[np.lexsort((costs[roads], self._road_keys))[self._first]]
        self._matrix.data = costs[roads]
        least = np.empty(len(starts))
        found, lengths, steps = [], [], []
        for part, origins, rows in self._batches(starts):
            clock.check()
            reach, before = csgraph.dijkstra(
                self._matrix, indices=origins, return_predecessors=True
            )
            least[part] = reach[rows, ends[part]]
            better = np.flatnonzero(least[part] < beat[part])
            length, keys = self._trace(before, origins, rows[better], ends[part][better])
            found.append(better + part.start)
            lengths.append(length)
            steps.append(roads[np.searchsorted(self._keys, keys)].astype(np.int32))
        bounds = np.cumsum(np.concatenate([[0], *lengths]), dtype=np.int32)
        used = np.concatenate(steps)
        routes = sparse.csr_array(
            (np.ones(len(used)), used, bounds), shape=(len(bounds) - 1, self._count)
        )
        return least, np.concatenate(found), routes

    def _batches(self, starts: Ints) -> Iterator[tuple[slice, Ints, Ints]]:
        fresh = np.append(True, starts[1:] != starts[:-1])
        origins, rows = starts[fresh], np.cumsum(fresh) - 1
        size = max(_BATCH // self._nodes, 1)
        for first in range(0, len(origins), size):
            part = slice(*np.searchsorted(rows, [first, first + size]).tolist())
            yield part, origins[first : first + size], rows[part] - first

    def _trace(
        self, before: NDArray[np.int32], origins: Ints, rows: Ints, ends: Ints
    ) -> tuple[Ints, Ints]:
        """Walk back from all ends in step: each route's length, and its arcs from last to first."""
        before[np.arange(len(origins)), origins] = origins  # a finished walk stays where it is
        flat, offsets, goal = before.ravel(), rows * self._nodes, origins[rows]
        walk = [ends]
        while (walk[-1] != goal).any():
            for _ in range(6):
                walk.append(flat[offsets + walk[-1]])
        nodes = np.array(walk).T
        tails, heads = nodes[:, 1:], nodes[:, :-1]
        moved = tails != heads
        return moved.sum(axis=1), tails[moved] * self._nodes + heads[moved]


def cancel_circles(tails: Ints, heads: Ints, flows: Floats) -> None:
    """Take out of `flows` what goes round in circles, which on free roads nothing else forbids."""
    size = int(max(tails.max(), heads.max())) + 1
    while True:
        arcs = np.flatnonzero(flows)
        graph = sparse.csr_array((flows[arcs], (tails[arcs], heads[arcs])), (size, size))
        parts = csgraph.connected_components(graph, connection="strong")[1]
        arcs = arcs[parts[tails[arcs]] == parts[heads[arcs]]]
        if not len(arcs):
            return
        # With one arc onward from each node, every walk ends in a circle.
        onward = dict(zip(tails[arcs].tolist(), arcs.tolist(), strict=True))
        while onward:
            node, walk = next(iter(onward)), {}
            while node in onward:
                walk[node] = onward.pop(node)
                node = int(heads[walk[node]])
            if node in walk:
                circle = list(walk.values())[list(walk).index(node) :]
                flows[circle] -= flows[circle].min()
