"""Carry the routes of one network over to a similar one, as a start for its solve."""

from collections import Counter

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Ints
from braess_core.network._model.network import Network

from .problem import Problem
from .routes import Routes


def carried(routes: Routes, old: Network, was: Problem, new: Network, now: Problem) -> Routes:
    """Those of `routes` that are still routes of some pair, renumbered."""
    if not len(routes.pairs) or not len(now.demand):
        return Routes.none(now)
    fields = ("entry", "tails", "heads", "origins", "sources", "targets")
    if all(np.array_equal(getattr(was, field), getattr(now, field)) for field in fields):
        return routes
    index = {place.id: i for i, place in enumerate(new.places)}
    places = np.array([index.get(place.id, -1) for place in old.places])
    pairs = _rows(places[old.pair_ends[was.pairs]], new.pair_ends[now.pairs])[routes.pairs]
    roads = _rows(_numbered(places[old.road_ends]), _numbered(new.road_ends))
    # Only a route's first road may leave a zone.
    zones = now.entry != np.arange(len(now.entry))
    leaves_zone = zones[places[old.road_ends[:, 0]]]
    through = routes.roads @ leaves_zone.astype(float) > zones[now.origins[now.sources[pairs]]]
    broken = routes.roads @ (roads < 0).astype(float) > 0
    rows = np.flatnonzero((pairs >= 0) & ~broken & ~through)
    kept = routes.roads[rows]
    parts = kept.data, roads[kept.indices].astype(np.int32), kept.indptr
    matrix = sparse.csr_array(parts, (len(rows), len(now.tails)))
    return Routes(matrix, pairs[rows], routes.flows[rows])


def _numbered(ends: Ints) -> Ints:
    """Each road's ends, and its rank among the roads that share them."""
    seen: Counter[tuple[int, int]] = Counter()
    ranks = []
    for start, end in ends.tolist():
        ranks.append(seen[start, end])
        seen[start, end] += 1
    return np.column_stack([ends, np.array(ranks, dtype=np.int64)])


def _rows(wanted: Ints, table: Ints) -> Ints:
    """Where each row of `wanted` stands in `table`, or −1."""
    index = {tuple(row): i for i, row in enumerate(table.tolist())}
    return np.array([index.get(tuple(row), -1) for row in wanted.tolist()], dtype=np.int64)
