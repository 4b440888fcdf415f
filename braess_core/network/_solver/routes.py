"""The route method: keep a few routes for each pair, and level their costs all at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Floats, Ints
from braess_core._base.memo import remember

from .graph import Graph, cancel_circles
from .limits import Clock
from .newton import best_shifts
from .problem import Problem, sums

_ROUNDING = 1e-15  # the part of a cost or a flow that means nothing
_CRUMB = 1e-13
_PASSES = 4
_LEFT = 0.02  # of the excess cost: levelling further is wasted while routes are still missing


class StrandedError(Exception):
    """Its argument holds the indices of the problem's pairs that have no route."""


@dataclass(frozen=True)
class Routes:
    """Routes in no order: a row of roads, a pair and a flow for each."""

    roads: sparse.csr_array
    pairs: Ints
    flows: Floats

    @classmethod
    def none(cls, problem: Problem) -> "Routes":
        return cls(sparse.csr_array((0, len(problem.tails))), np.zeros(0, np.int64), np.zeros(0))

    def only(self, rows: Ints) -> "Routes":
        if len(rows) == len(self.pairs):
            return self
        return Routes(self.roads[rows], self.pairs[rows], self.flows[rows])

    def plus(self, roads: sparse.csr_array, pairs: Ints, flows: Floats) -> "Routes":
        old = self.roads
        parts = (
            np.ones(old.nnz + roads.nnz),
            np.concatenate([old.indices, roads.indices]),
            np.concatenate([old.indptr, old.indptr[-1] + roads.indptr[1:]]),
        )
        both = sparse.csr_array(parts, (len(self.pairs) + len(pairs), old.shape[1]))
        return Routes(both, np.append(self.pairs, pairs), np.append(self.flows, flows))

    def swept(self, problem: Problem) -> "Routes":
        """Without the crumbs that rounding leaves on a route that ties but is not needed."""
        flows = self.flows * (self.flows > _CRUMB * problem.demand[self.pairs])
        return Routes(self.roads, self.pairs, flows).fitted(problem)

    def fitted(self, problem: Problem) -> "Routes":
        """Scaled so that each pair's routes carry its trips."""
        shares = self.flows / sums(self.pairs, self.flows)[self.pairs]
        return Routes(self.roads, self.pairs, shares * problem.demand[self.pairs])

    def by_origin(self, problem: Problem) -> sparse.csr_array:
        """The flows as a row for each origin and a column for each road."""
        count = len(self.pairs)
        owners = (self.flows, problem.sources[self.pairs], np.arange(count + 1))
        owned = sparse.csc_array(owners, (len(problem.origins), count)).tocsr()
        flows: sparse.csr_array = owned @ self.roads
        # No route has a circle, but two of one origin can make one on free roads.
        tails, heads, free = problem.tails, problem.heads, problem.costs.a + problem.costs.b == 0
        if free.any():
            free &= np.isin(tails, heads[free]) & np.isin(heads, tails[free])
        if len(entries := np.flatnonzero(free[flows.indices])):
            offsets = np.searchsorted(flows.indptr, entries, side="right") * problem.nodes
            roads, amounts = flows.indices[entries], flows.data[entries]
            ends = np.concatenate([offsets + tails[roads], offsets + heads[roads]])
            starts, stops = np.unique(ends, return_inverse=True)[1].reshape(2, -1)
            cancel_circles(starts, stops, amounts)
            flows.data[entries] = amounts
        return flows


def rounds(problem: Problem, start: Routes, clock: Clock) -> Iterator[tuple[float, float, Routes]]:
    """Ever better routes, each time with their gap and detour, much as the certificate has them.

    `start` may leave pairs out, carry other numbers of trips, or use closed roads.
    """
    graph, starts = Graph(problem), problem.origins[problem.sources]
    routes = _loaded(problem, graph, start, clock)
    while True:
        routes = _levelled(problem, routes, clock)
        flows = routes.flows @ routes.roads
        costs = _costs(problem, flows)
        paid = routes.roads @ costs
        known = np.full(len(starts), np.inf)
        np.minimum.at(known, routes.pairs, paid)
        least, pairs, roads = graph.search(
            costs, starts, problem.targets, known * (1 - _ROUNDING), clock
        )
        excess, ideal = (paid - least[routes.pairs]) * (routes.flows > 0), problem.demand @ least
        gap, detour = (
            float(weights @ excess / ideal if ideal else excess.any())
            for weights in (routes.flows, problem.demand[routes.pairs])
        )
        yield gap, detour, routes
        keep = (routes.flows > 0) | (paid <= known[routes.pairs] * (1 + gap))
        # A free route stays free however many take it, so it gets all of its pair's trips.
        keep &= (least[routes.pairs] > 0) | (known[routes.pairs] == 0)
        amounts = problem.demand[pairs] * (least[pairs] == 0)
        routes = routes.only(np.flatnonzero(keep)).plus(roads, pairs, amounts)


def _costs(problem: Problem, flows: Floats) -> Floats:
    """Zero on a free road alone, and never so large that a route seems not to exist."""
    return np.clip(problem.costs.at(flows), 1e-300 * (problem.costs.a > 0), 1e290)


def _loaded(problem: Problem, graph: Graph, start: Routes, clock: Clock) -> Routes:
    """Fit the open routes to the demand, and give each pair that has none its cheapest."""
    usable = (start.flows > 0) & (start.roads @ problem.closed.astype(float) == 0)
    routes = start.only(np.flatnonzero(usable)).fitted(problem)
    pairs = np.flatnonzero(np.bincount(routes.pairs, minlength=len(problem.demand)) == 0)
    if not len(pairs):
        return routes
    costs = _costs(problem, routes.flows @ routes.roads)
    starts, ends = problem.origins[problem.sources[pairs]], problem.targets[pairs]
    least, _, roads = graph.search(costs, starts, ends, np.full(len(pairs), np.inf), clock)
    if np.isinf(least).any():
        raise StrandedError(pairs[np.isinf(least)])
    return routes.plus(roads, pairs, problem.demand[pairs])


def _levelled(problem: Problem, routes: Routes, clock: Clock) -> Routes:
    """Move flow between the routes of each pair until their costs are nearly level."""
    rows = np.flatnonzero(np.bincount(routes.pairs)[routes.pairs] > 1)
    if not len(rows):
        return routes
    rows = rows[np.argsort(routes.pairs[rows], kind="stable")]
    roads, amounts = routes.roads[rows], routes.flows[rows]
    fresh = np.diff(routes.pairs[rows], prepend=-1) > 0
    firsts, pairs = np.flatnonzero(fresh), np.cumsum(fresh) - 1
    marks = np.add.reduceat(road_marks(roads.shape[1])[roads.indices], roads.indptr[:-1])
    flows, enough = routes.flows @ routes.roads, 0.0
    for _ in range(_PASSES):
        costs = problem.costs.at(flows)
        paid = roads @ costs
        noise = _ROUNDING / 2 * paid
        excess = amounts @ np.maximum(paid - np.minimum.reduceat(paid, firsts)[pairs] - noise, 0)
        enough = enough or _LEFT * excess
        if excess <= enough:
            break
        # Each route trades flow with the busiest of its pair. That one's flow is shared out among
        # them as offers, mostly to the cheaper ones, so that no flow can fall below zero.
        busiest = np.lexsort((-amounts, pairs))[firsts][pairs]
        others = np.flatnonzero(busiest != np.arange(len(rows)))
        mains = busiest[others]
        claim = np.where(paid[others] < paid[mains], 1, 0.2)
        offer = amounts[mains] * (claim / sums(mains, claim)[mains])

        # Many pairs choose between the same two stretches of road. Their trades are one cycle.
        difference = marks[others] - marks[mains]
        _, sample, cycle = np.unique(np.abs(difference), return_index=True, return_inverse=True)
        forward = difference > 0
        gain, lose = np.where(forward, others, mains), np.where(forward, mains, others)
        cycles = roads[gain[sample]] - roads[lose[sample]]
        ahead = np.where(forward, offer, amounts[others])
        back = np.where(forward, amounts[others], offer)
        low, high = -sums(cycle, back), sums(cycle, ahead)
        shifts = best_shifts(cycles, problem.costs, flows, low, high, noise[gain[sample]], clock)

        # The trades of one cycle all use the same part of their room.
        part = shifts / np.where(shifts > 0, high, np.where(shifts < 0, -low, 1))
        moved = part[cycle] * np.where(shifts[cycle] > 0, ahead, back)
        change = sums(gain, moved, len(rows)) - sums(lose, moved, len(rows))
        amounts = np.where(amounts + change > _ROUNDING * amounts, amounts + change, 0)
        flows = np.maximum(flows + shifts @ cycles, 0)
    levelled = routes.flows.copy()
    levelled[rows] = amounts
    return Routes(routes.roads, routes.pairs, levelled)


@remember(megabytes=4)
def road_marks(count: int) -> Ints:
    """A random number for each road. Their sum, which wraps round, identifies a set of roads."""
    return np.random.default_rng(0).integers(-(2**63), 2**63, count, dtype=np.int64)
