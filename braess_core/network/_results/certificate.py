"""Proof that flows are an equilibrium, from the flows alone. It shares no code with the solver."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem

CONSERVATION = 1e-11
_BATCH = 1 << 20


@dataclass(frozen=True)
class Certificate:
    """How far flows are from Wardrop's conditions. Every figure is free of units.

    Attributes:
        gap: the total cost, less its value if every trip took its cheapest route, over the latter.
        detour: the most that a road in use adds to the cheapest route from an origin, averaged
            over all trips, over the mean cost of a trip. Unlike the gap, it sees a small flow too.
        conservation: the largest imbalance of one origin's flow at a place, over its trips.
        least_flow: the smallest flow from one origin on one road, or 0, over all trips.
        tolerance: the gap that was asked for.
    """

    gap: float
    detour: float
    conservation: float
    least_flow: float
    tolerance: float

    @property
    def holds(self) -> bool:
        balanced = self.conservation <= CONSERVATION and self.least_flow >= 0
        return balanced and self.gap <= self.tolerance

    def __str__(self) -> str:
        return f"gap {self.gap:.1e}, conservation {self.conservation:.1e}"


def certify(
    problem: Problem, by_origin: sparse.csr_array, tolerance: float, clock: Clock
) -> tuple[Certificate, Floats, Floats]:
    """Check flows given as a row for each origin and a column for each road.

    Returns the certificate, the flow on each road, and each pair's least cost.
    """
    p, size = problem, problem.nodes
    roads, amounts, bounds = by_origin.indices, by_origin.data, by_origin.indptr
    flows = np.bincount(roads, amounts, len(p.tails)).astype(float)
    if not len(p.demand):
        return Certificate(0.0, 0.0, float(flows.any()), 0.0, tolerance), flows, np.zeros(0)
    costs = p.costs.b + p.costs.a * (np.abs(flows) / p.costs.capacity) ** p.costs.power
    graph = _cheapest_arcs(p, costs)
    least, worst = np.empty(len(p.demand)), [np.inf if flows[p.closed].any() else 0.0]
    step, detours = max(_BATCH // size, 1), 0.0
    for first in range(0, len(p.origins), step):
        clock.check()
        origins = p.origins[first : first + step]
        count = len(origins)
        pairs = slice(*np.searchsorted(p.sources, [first, first + count]))
        rows, ends, demand = p.sources[pairs] - first, p.targets[pairs], p.demand[pairs]
        reach = csgraph.dijkstra(graph, indices=origins)
        least[pairs] = reach[rows, ends]

        part = slice(bounds[first], bounds[first + count])
        owners = np.repeat(np.arange(count), np.diff(bounds[first : first + count + 1]))
        tails, heads = owners * size + p.tails[roads[part]], owners * size + p.heads[roads[part]]
        balance = np.zeros((count, size))
        np.add.at(balance.ravel(), tails, amounts[part])
        np.subtract.at(balance.ravel(), heads, amounts[part])
        sent = np.bincount(rows, demand)
        balance[rows, ends] += demand
        balance[np.arange(count), origins] -= sent
        worst.append((np.abs(balance).max(axis=1) / sent).max())

        added = reach.ravel()[tails] + costs[roads[part]] - reach.ravel()[heads]
        longest = np.zeros(count)
        np.maximum.at(longest, owners, added * (amounts[part] > 0))
        detours += float(longest @ sent)
    total, ideal = float((flows * costs).sum()), float((p.demand * least).sum())
    # Where every trip has a free route, any cost at all is the whole of the gap.
    gap, detour = (x / ideal if ideal else float(x != 0) for x in (abs(total - ideal), detours))
    lowest = float(amounts.min(initial=0) / p.demand.sum())
    return Certificate(gap, detour, float(np.max(worst)), lowest, tolerance), flows, least


def _cheapest_arcs(p: Problem, costs: Floats) -> sparse.csr_array:
    roads = np.flatnonzero(~p.closed)
    keys, arcs = np.unique(p.tails[roads] * p.nodes + p.heads[roads], return_inverse=True)
    cheapest = np.full(len(keys), np.inf)
    np.minimum.at(cheapest, arcs, costs[roads])
    rows = np.searchsorted(keys, np.arange(p.nodes + 1) * p.nodes).astype(np.int32)
    return sparse.csr_array((cheapest, (keys % p.nodes).astype(np.int32), rows), (p.nodes, p.nodes))
