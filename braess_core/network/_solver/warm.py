"""Carry the flows of one network over to a similar one, as a start for its solve."""

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Ints
from braess_core.network._model.junctions import ANY
from braess_core.network._model.network import Network

from .problem import Problem
from .rounds import State


def carried(state: State, old: Network, new: Network, now: Problem) -> State:
    """Each origin's flow on the links that are still there, renumbered. It need not add up."""
    was = state.problem
    fields = ("entry", "tails", "heads", "origins", "sources", "targets")
    if all(np.array_equal(getattr(was, field), getattr(now, field)) for field in fields):
        return state
    if not len(was.demand) or not len(now.demand) or not now.roads:
        return State.of(now)
    index = {place.id: i for i, place in enumerate(new.places)}
    places = np.array([index.get(place.id, -1) for place in old.places])
    flows = state.by_origin().tocoo()
    rows = _rows(places[was.origins, None], now.origins[:, None])[flows.row]
    links = _links(old, was, new, now, places)[flows.col]
    kept = (rows >= 0) & (links >= 0)
    shape = len(now.origins), len(now.tails)
    return State.of(now, sparse.csr_array((flows.data[kept], (rows[kept], links[kept])), shape))


def _links(old: Network, was: Problem, new: Network, now: Problem, places: Ints) -> Ints:
    """For each link of `was`, the same link of `now`, or −1."""
    roads = new.roads.indices(old.roads.column("id"))
    # In networks that were built apart, one id may stand for two different roads.
    roads[(new.road_ends[roads] != places[old.road_ends]).any(axis=1)] = -1
    sides = was.turns[:, 1:]
    sides = np.where(sides == ANY, ANY, np.where(roads[sides] < 0, ANY - 1, roads[sides]))
    turns = _rows(np.column_stack([places[was.turns[:, 0]], sides]), now.turns)
    return np.append(roads, np.where(turns < 0, -1, now.roads + turns))


def _rows(wanted: Ints, table: Ints) -> Ints:
    """Where each row of `wanted` stands in `table`, or −1."""
    index = {tuple(row): i for i, row in enumerate(table.tolist())}
    return np.array([index.get(tuple(row), -1) for row in wanted.tolist()], dtype=np.int64)
