"""Carry the routes of one network over to a similar one, as a start for its solve."""

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Ints
from braess_core.network._model.junctions import ANY
from braess_core.network._model.network import Network

from .problem import Problem
from .routes import Routes


def carried(routes: Routes, old: Network, was: Problem, new: Network, now: Problem) -> Routes:
    """Those of `routes` that are still routes of some pair, renumbered."""
    if not len(routes.pairs) or not len(now.demand) or not now.roads:
        return Routes.none(now)
    fields = ("entry", "tails", "heads", "origins", "sources", "targets")
    if all(np.array_equal(getattr(was, field), getattr(now, field)) for field in fields):
        return routes
    index = {place.id: i for i, place in enumerate(new.places)}
    places = np.array([index.get(place.id, -1) for place in old.places])
    pairs = _rows(places[old.pair_ends[was.pairs]], new.pair_ends[now.pairs])[routes.pairs]
    arcs = _arcs(old, was, new, now, places)
    rows = np.flatnonzero((pairs >= 0) & (routes.roads @ (arcs < 0).astype(float) == 0))
    kept, pairs = routes.roads[rows], pairs[rows]
    parts = kept.data, arcs[kept.indices].astype(np.int32), kept.indptr
    moved = Routes(sparse.csr_array(parts, (len(rows), len(now.tails))), pairs, routes.flows[rows])
    # A new zone or ban can break a route. The arcs of a whole one add up to its two ends.
    gaps = moved.roads @ _incidence(now.tails, now.heads, now.nodes)
    gaps -= _incidence(now.origins[now.sources[pairs]], now.targets[pairs], now.nodes)
    return moved.only(np.flatnonzero(abs(gaps).sum(axis=1) == 0))


def _arcs(old: Network, was: Problem, new: Network, now: Problem, places: Ints) -> Ints:
    """For each arc of `was`, the same arc of `now`, or −1."""
    roads = new.roads.indices(old.roads.column("id"))
    # In networks that were built apart, one id may stand for two different roads.
    roads[(new.road_ends[roads] != places[old.road_ends]).any(axis=1)] = -1
    sides = was.turns[:, 1:]
    sides = np.where(sides == ANY, ANY, np.where(roads[sides] < 0, ANY - 1, roads[sides]))
    turns = _rows(np.column_stack([places[was.turns[:, 0]], sides]), now.turns)
    return np.append(roads, np.where(turns < 0, -1, now.roads + turns))


def _incidence(tails: Ints, heads: Ints, nodes: int) -> sparse.csr_array:
    """A row for each arc, with −1 at its tail and 1 at its head."""
    where = np.tile(np.arange(len(tails)), 2), np.append(tails, heads)
    return sparse.csr_array((np.repeat([-1.0, 1.0], len(tails)), where), (len(tails), nodes))


def _rows(wanted: Ints, table: Ints) -> Ints:
    """Where each row of `wanted` stands in `table`, or −1."""
    index = {tuple(row): i for i, row in enumerate(table.tolist())}
    return np.array([index.get(tuple(row), -1) for row in wanted.tolist()], dtype=np.int64)
