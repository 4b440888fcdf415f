"""The bush method. A round loads the bushes, searches for shorter paths, and takes Newton steps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from braess_core._base.arrays import Floats, Ids, Ints, SignedIds
from braess_core._base.memo import remember

from .bushes import Bushes, Demand, Graph, Guide, load, search
from .limits import Clock
from .newton import find_cycles, link_costs, newton_step
from .problem import Problem

_BATCH = 1 << 21  # The clock is checked after this many origins × links.
_MOST_TREES = 1 << 26  # origins × nodes; origins beyond that are searched afresh in every round
_STEPS = 4  # A round takes this many Newton steps, or twice as many if progress is slow.
_SWEEPS = 20  # A step takes at most this many sweeps, times the effort.
_MOST_EFFORT = 32
_DAMPING = 0.3  # It falls tenfold after each whole step.

_Scalar = TypeVar("_Scalar", bound=np.generic)


class StrandedError(Exception):
    """Its argument holds the indices of the problem's OD pairs that have no path."""


@dataclass(frozen=True, eq=False)
class State:
    """Where a solve stands, or can start."""

    problem: Problem
    graph: Graph
    demand: Demand
    bushes: Bushes
    flows: Floats  # on each link
    guide: Guide
    is_sorted: bool = False  # whether the bushes are known to be sorted

    @classmethod
    def of(cls, problem: Problem, by_origin: sparse.csr_array | None = None) -> "State":
        """From any flows, as a row for each origin and a column for each link, or from none."""
        origins, links = len(problem.origins), len(problem.tails)
        graph = graph_of(problem.tails, problem.heads, problem.nodes)
        bushes = Bushes(np.zeros(origins + 1, np.int64), _ids(np.zeros(0, int)), np.zeros(0))
        if by_origin is not None:
            first_entry = by_origin.indptr.astype(np.int64)
            bushes = Bushes(first_entry, _ids(by_origin.indices), by_origin.data.copy())
        flows = np.bincount(bushes.links, bushes.flows, links).astype(float)
        # A tree starts as link 0 over and over, so there must be such a link.
        kept = min(origins, _MOST_TREES // problem.nodes) if links else 0
        trees = np.zeros((kept, problem.nodes), np.uint32)
        guide = Guide(trees, trees[:0], trees[:0], flows[:0], flows[:0], flows[:0])
        return cls(problem, graph, _demand(problem), bushes, flows, guide)

    @property
    def nbytes(self) -> int:
        return sum(x.nbytes for x in (*self.graph, *self.demand, *self.bushes, *self.guide))

    def by_origin(self) -> sparse.csr_array:
        first_entry, links, flows = self.bushes
        shape = len(first_entry) - 1, len(self.flows)
        return sparse.csr_array((flows.copy(), links.astype(np.int32), first_entry.copy()), shape)


class Round(NamedTuple):
    """The gap and the detour are much as the certificate has them."""

    gap: float
    detour: float
    state: State


def rounds(problem: Problem, start: State, clock: Clock) -> Iterator[Round]:
    """Ever better flows. `start` has the same links and OD pairs, but any costs and trips."""
    curves = problem.curves
    demand = start.demand if problem.demand is start.problem.demand else _demand(problem)
    guide = start.guide._replace(trees=start.guide.trees.copy())
    state = State(problem, start.graph, demand, start.bushes, start.flows, guide, start.is_sorted)
    bushes, costs = state.bushes, link_costs(curves, state.flows)
    effort, last = 1, np.inf
    while True:
        state = _loaded(state, bushes, costs, clock)
        costs = link_costs(curves, state.flows)
        bushes, parents, rivals, sums = _searched(state, costs, clock)
        ideal, excess, detours = sums.tolist()
        if not ideal and excess:
            # Every trip has a free path. Newton's steps would near that for ever, so take it now.
            state = State.of(problem)
            bushes = state.bushes
            continue
        gap = excess / (ideal or 1)
        yield Round(gap, detours / (ideal or 1), state)
        # Rough steps are the quickest way, until they stop halving the gap.
        effort = min(2 * effort, _MOST_EFFORT) if excess > last / 2 else max(effort // 2, 1)
        # The smaller the gap, the fewer links the bushes lack, and the further it pays to go.
        enough, last = max(excess * min(gap, 0.03), min(1e-15 * ideal, excess / 100)), excess
        _equilibrate(bushes, parents, rivals, curves, state.flows.copy(), enough, effort, clock)


def without_residue(state: State, clock: Clock) -> State | None:
    """With the links emptied that carry only rounding, as at an exact tie. None if none does."""
    is_residue = (state.flows > 0) & (state.flows < 1e-12 * state.demand.trips.max())
    if not is_residue.any():
        return None
    bushes = state.bushes._replace(flows=state.bushes.flows * ~is_residue[state.bushes.links])
    return next(rounds(state.problem, replace(state, bushes=bushes), clock)).state


def _loaded(state: State, old: Bushes, costs: Floats, clock: Clock) -> State:
    origins, flows = len(state.demand.origins), np.zeros(len(costs))
    stranded = np.zeros(len(state.demand.trips), dtype=bool)
    sizes = state.bushes.first_entry if state.is_sorted else np.zeros(origins + 1, np.int64)
    new, done = _empty(origins), 0
    while done < origins:
        clock.check()
        new, last = _with_room(new, done, len(old.links), len(costs))
        inputs = state.graph, state.demand, costs, old, sizes, state.guide.trees
        done = load(*inputs, new, flows, stranded, done, last)
    if stranded.any():
        raise StrandedError(np.flatnonzero(stranded))
    return State(state.problem, state.graph, state.demand, _trimmed(new), flows, state.guide, True)


def _searched(
    state: State, costs: Floats, clock: Clock
) -> tuple[Bushes, SignedIds, SignedIds, Floats]:
    origins, sums = len(state.demand.origins), np.zeros(3)
    new, done = _empty(origins), 0
    parents = rivals = np.empty(0, np.int32)
    while done < origins:
        clock.check()
        new, last = _with_room(new, done, len(state.bushes.links), len(costs))
        parents, rivals = _grown(parents, len(new.links)), _grown(rivals, len(new.links))
        inputs = state.graph, state.demand, costs, state.bushes, state.guide
        done = search(*inputs, new, parents, rivals, sums, done, last)
    return _trimmed(new), parents, rivals, sums


def _equilibrate(
    bushes: Bushes,
    parents: SignedIds,
    rivals: SignedIds,
    curves: Floats,
    totals: Floats,
    enough: float,
    effort: int,
    clock: Clock,
) -> None:
    """Shift flow within the bushes, until no more than `enough` of the cost could be saved."""
    cycles = find_cycles(bushes.links, parents, rivals, link_hashes(len(totals)))
    inputs, damping = (cycles, parents, curves, bushes.flows, totals), _DAMPING
    for step in range(_STEPS * min(effort, 2)):
        clock.check()
        part = newton_step(*inputs, enough * (step > 0), damping, 0.2 / effort, _SWEEPS * effort)
        if not part:
            return
        damping = damping / 10 if part == 1 else _DAMPING


def graph_of(tails: Ints, heads: Ints, nodes: int) -> Graph:
    out = np.argsort(tails, kind="stable")
    first_out = np.searchsorted(tails[out], np.arange(nodes + 1))
    return Graph(*map(_ids, (tails, heads, first_out, out)))


def _ids(values: NDArray[np.integer]) -> Ids:
    return values.astype(np.uint32)


def _demand(problem: Problem) -> Demand:
    first_pair = np.searchsorted(problem.sources, np.arange(len(problem.origins) + 1))
    trips = problem.demand.astype(float)
    return Demand(_ids(problem.origins), _ids(first_pair), _ids(problem.targets), trips)


def _empty(origins: int) -> Bushes:
    return Bushes(np.zeros(origins + 1, np.int64), np.empty(0, np.uint32), np.empty(0))


def _with_room(new: Bushes, done: int, expected: int, links: int) -> tuple[Bushes, int]:
    """With room for one more bush at least, and the origin at which the next batch ends."""
    first_entry = new.first_entry
    if first_entry[done] + links > len(new.links):
        size = max(2 * int(first_entry[done]), expected + expected // 2) + 2 * links
        new = Bushes(first_entry, _grown(new.links, size), _grown(new.flows, size))
    return new, min(done + _BATCH // (links + 1) + 1, len(first_entry) - 1)


def _grown(values: NDArray[_Scalar], size: int) -> NDArray[_Scalar]:
    if size == len(values):
        return values
    grown = np.empty(size, values.dtype)
    grown[: len(values)] = values
    return grown


def _trimmed(new: Bushes) -> Bushes:
    size = new.first_entry[-1]
    return Bushes(new.first_entry, new.links[:size], new.flows[:size])


@remember(megabytes=4)
def link_hashes(count: int) -> Ints:
    """A random number for each link. Their sum identifies a set of links."""
    return np.random.default_rng(0).integers(-(2**52), 2**52, count, dtype=np.int64)
