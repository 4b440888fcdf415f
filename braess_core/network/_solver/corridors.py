"""The few links that an origin's trips could turn to after a small change.

A link's *detour*, for one origin, is the least that a trip to any of its destinations would lose by
taking it. Suppose that since the detours were found, none of those trips has become dearer by more
than `rise`, and that all links together have become cheaper by `saving`. Then a link whose detour
is over rise + saving lies on no shortest path to a destination. The other links are the *corridor*.
"""

from dataclasses import replace

import numpy as np

from .bushes import Guide, least_costs
from .limits import Clock
from .newton import link_costs
from .rounds import State, graph_of

_LEVELS = 1e-4 * 2 ** (np.arange(56) / 4)  # detours, over the cost of the average trip
_MARGIN = 1e-9  # of the dearest trip: far more than rounding
_MOST_LINKS = 1 << 24  # in all corridors


def with_corridors(state: State, clock: Clock) -> State:
    problem, demand, links = state.problem, state.demand, len(state.flows)
    if not len(demand.trips):
        return state
    costs, width = link_costs(problem.curves, state.flows), (links + 1) // 2
    origins = min(len(state.guide.trees), _MOST_LINKS // width)
    # One search against the flow, from a node that leads to all destinations, finds the way on.
    ends, end_of = np.unique(problem.targets, return_inverse=True)
    starts = np.append(problem.heads, np.full(len(ends), problem.nodes))
    backward = graph_of(starts, np.append(problem.tails, ends), problem.nodes + 1)
    tree = np.zeros(problem.nodes + 1, np.uint32)

    typical = float(state.flows @ np.where(problem.closed, 0, costs)) / problem.demand.sum()
    detours, least = typical * _LEVELS, np.zeros(len(demand.trips))
    corridors = np.zeros((origins, width), np.uint32)
    counts = np.zeros((origins, len(detours)), np.uint32)
    for o in range(origins):
        clock.check()
        pairs = slice(demand.first_pair[o], demand.first_pair[o + 1])
        ahead = least_costs(state.graph, costs, int(demand.origins[o]), state.guide.trees[o].copy())
        least[pairs] = ahead[demand.destinations[pairs]]
        dearest, lead = least[pairs].max(), np.full(len(ends), np.inf)
        lead[end_of[pairs]] = dearest - least[pairs]
        behind = least_costs(backward, np.append(costs, lead), problem.nodes, tree)
        before = ahead[problem.tails]
        detour = before + costs + behind[problem.heads] - dearest * (1 + _MARGIN)
        levels = np.searchsorted(detours, detour).astype(np.uint8)
        # Within a level, nearer links come first, so that one pass labels nearly every node.
        near = np.flatnonzero(levels < len(detours))
        near = near[np.argsort(before[near], kind="stable")]
        near = near[np.argsort(levels[near], kind="stable")][:width]
        corridors[o, : len(near)] = near
        within = np.bincount(levels, minlength=len(detours))[: len(detours)].cumsum()
        counts[o] = np.where(within <= width, within, 0)  # a wider corridor would save nothing
    return replace(state, guide=Guide(state.guide.trees, corridors, counts, detours, least, costs))
