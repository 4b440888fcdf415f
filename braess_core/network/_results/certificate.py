"""Proof that flows are an equilibrium, from the flows alone. It shares no code with the solver."""

from dataclasses import dataclass

import numpy as np

from braess_core._base.arrays import Floats, Ids, Ints
from braess_core._base.compiled import Kernel
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem

CONSERVATION = 1e-11
_BATCH = 1 << 21  # origins × links between two looks at the clock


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
    problem: Problem,
    by_origin: tuple[Ints, Ids, Floats],
    hints: Ids,
    tolerance: float,
    clock: Clock,
) -> tuple[Certificate, Floats, Floats]:
    """Check flows given as a sparse matrix: each origin's bounds, then links, then flows.

    `hints` has a row of links for some of the origins. Those of a tree of shortest paths, in order,
    make the search quick. Wrong ones only slow it down.
    Returns the certificate, the flow on each link, and each OD pair's least cost.
    """
    p, (bounds, links, amounts) = problem, by_origin
    flows = np.bincount(links, amounts, len(p.tails)).astype(float)
    if not len(p.demand):
        return Certificate(0.0, 0.0, float(flows.any()), 0.0, tolerance), flows, np.zeros(0)
    costs = p.costs.b + p.costs.a * (np.abs(flows) / p.costs.capacity) ** p.costs.power
    open_costs = np.where(p.closed, np.inf, costs)
    network = p.tails.astype(np.uint32), p.heads.astype(np.uint32), open_costs
    first_pair = np.searchsorted(p.sources, np.arange(len(p.origins) + 1))
    trips = p.origins.copy(), first_pair, p.targets.copy(), p.demand.astype(float)
    entries = bounds, links, amounts
    least, imbalance = np.empty(len(p.demand)), np.empty(len(p.origins))
    detours, step = 0.0, _BATCH // len(flows) + 1
    for first in range(0, len(p.origins), step):
        clock.check()
        span = first, min(first + step, len(p.origins))
        detours += float(_audit(p.nodes, network, trips, entries, hints, span, least, imbalance))
    total, ideal = float((flows * costs).sum()), float((p.demand * least).sum())
    # Where every trip has a free route, any cost at all is the whole of the gap.
    gap, detour = (x / ideal if ideal else float(x != 0) for x in (abs(total - ideal), detours))
    worst = np.inf if flows[p.closed].any() else float(imbalance.max())
    lowest = float(amounts.min(initial=0) / p.demand.sum())
    return Certificate(gap, detour, worst, lowest, tolerance), flows, least


@Kernel
def _audit(
    nodes: int,
    network: tuple[Ids, Ids, Floats],
    trips: tuple[Ints, Ints, Ints, Floats],
    by_origin: tuple[Ints, Ids, Floats],
    hints: Ids,
    span: tuple[int, int],
    least: Floats,
    imbalance: Floats,
) -> float:
    """Fill in `least` and `imbalance` for a span of origins, and return their weighted detours.

    The search is Bellman and Ford's. Each label is the cost of a real path, and it ends when no
    link can lower one.
    """
    tails, heads, costs = network
    origins, first_pair, targets, demand = trips
    bounds, links, amounts = by_origin
    first_out, next_out = np.zeros(nodes, np.int64), np.zeros(len(tails) + 1, np.int64)
    for link in range(len(tails)):  # linked lists, which count from 1
        next_out[link + 1], first_out[tails[link]] = first_out[tails[link]], link + 1
    labels, balance, detours = np.zeros(nodes), np.zeros(nodes), 0.0
    queue, is_queued = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    for o in range(*span):
        for node in range(nodes):
            labels[node] = np.inf
        labels[origins[o]] = 0.0
        used = links[bounds[o] : bounds[o + 1]]
        for known in (used, hints[o] if o < len(hints) else used):
            for link in known:
                labels[heads[link]] = min(labels[heads[link]], labels[tails[link]] + costs[link])
        front = waiting = 0
        for link in range(len(tails)):
            tail = tails[link]
            if labels[tail] + costs[link] < labels[heads[link]] and not is_queued[tail]:
                queue[waiting], is_queued[tail] = tail, 1
                waiting += 1
        while waiting:
            node, front, waiting = queue[front], (front + 1) % nodes, waiting - 1
            is_queued[node], out = 0, first_out[node]
            while out:
                head, label = heads[out - 1], labels[node] + costs[out - 1]
                if label < labels[head]:
                    labels[head] = label
                    if not is_queued[head]:
                        queue[(front + waiting) % nodes], is_queued[head] = head, 1
                        waiting += 1
                out = next_out[out]

        sent = longest = worst = 0.0
        for pair in range(first_pair[o], first_pair[o + 1]):
            least[pair] = labels[targets[pair]]
            balance[targets[pair]] += demand[pair]
            sent += demand[pair]
        balance[origins[o]] -= sent
        for entry in range(bounds[o], bounds[o + 1]):
            tail, head = tails[links[entry]], heads[links[entry]]
            balance[tail] += amounts[entry]
            balance[head] -= amounts[entry]
            if amounts[entry] > 0:
                longest = max(longest, labels[tail] + costs[links[entry]] - labels[head])
        for node in range(nodes):
            worst, balance[node] = max(worst, abs(balance[node])), 0.0
        imbalance[o], detours = worst / sent, detours + longest * sent
    return detours
