"""The potential method: a start for a few origins whose trips spread over a whole grid.

There the bush method needs many rounds. This is a primal-dual interior-point method (Mehrotra's)
on each origin's flow on each link.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Mask

from .band import Band
from .limits import Clock
from .problem import Problem

_STEPS = 120
_STIFFNESS = 1e-8
_NEAR = 1e-11  # Below this relative duality gap, the links in use can be told from the rest.


def near_equilibrium(problem: Problem, band: Band, clock: Clock) -> sparse.csr_array | None:
    """Each origin's flow on each link, often right to rounding. It is None if the method fails."""
    curves, usable = problem.costs.of(band.links), _usable(problem, band)
    need = np.zeros((band.nodes, band.count))
    need[band.rank[problem.targets], problem.sources] = problem.demand
    sent = need.sum(axis=0)
    need[band.rank[problem.origins], np.arange(band.count)] = -sent
    # The start is far from every bound. It need not carry the trips.
    flows = usable * sent * np.minimum(5 / np.sqrt(usable.sum(axis=0)), 1)
    # Slack is a link's reduced cost, and the duality gap is the sum of flow × slack.
    slack = np.full(flows.shape, 10 * curves.at(flows.sum(axis=1)).mean())
    potentials, live = np.zeros(need.shape), usable.any(axis=1)
    for _ in range(_STEPS):
        clock.check()
        totals = flows.sum(axis=1)
        costs, slopes = curves.at(totals), np.where(live, curves.slope(totals), 0)
        cost, gap = float(costs @ totals), float(np.vdot(flows, slack))
        if not np.isfinite(gap):
            break
        # A little resistance to every change keeps the system solvable on constant links.
        typical = _median(slopes[live]) + 1e-4 * _median(costs[live]) / sent.sum()
        stiffness = _STIFFNESS * (slopes[:, None] + (typical or cost / sent.sum() ** 2))
        rises = band.rises(potentials)
        if gap < _NEAR * cost:
            used = flows / sent > slack * sent.sum() / cost
            exact = flows * used
            push = rises - curves.at(exact.sum(axis=1))[:, None]
            exact += band.solver(used / stiffness, slopes)(push, need - band.inflow(exact))[0]
            table = np.zeros((band.count, len(problem.tails)))
            table[:, band.links] = (exact * (exact > 1e-16 * sent)).T
            return sparse.csr_array(table)

        divisor = np.where(usable, flows, 1)
        solve = band.solver(usable / (slack / divisor + stiffness), slopes)
        push, short = rises - costs[:, None], need - band.inflow(flows)
        # Predict the step to a gap of zero, then aim at as much of that as proved possible.
        move, _ = solve(push, short)
        slack_move = -slack * (usable + move / divisor)
        length = min(_reach(flows, move), _reach(slack, slack_move), 1)
        left = np.vdot(flows + length * move, slack + length * slack_move) / gap
        aim = usable * (left**3 * gap / usable.sum() - move * slack_move) / divisor
        move, potential_move = solve(push + aim, short)
        slack_move = aim - slack * (usable + move / divisor)
        length = min(0.995 * min(_reach(flows, move), _reach(slack, slack_move)), 1)
        for _ in range(30):  # a steep curve must not outrun its tangent
            change = length * move.sum(axis=1)
            after = np.maximum(totals + change, 0)
            if after @ np.abs(curves.at(after) - costs - slopes * change) <= 5 * gap + _NEAR * cost:
                break
            length *= 0.7
        flows, slack = flows + length * move, slack + length * slack_move
        potentials += length * potential_move
    return None


def _median(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])


def _reach(values: Floats, change: Floats) -> float:
    """How many times `change` can be added before a value reaches zero."""
    fastest = np.fmin.reduce(change / values, axis=None)
    return float(-1 / fastest) if fastest < 0 else np.inf


def _usable(problem: Problem, band: Band) -> Mask:
    """For each origin, the links on some way from it to one of its destinations."""
    tails, heads = problem.tails[band.links], problem.heads[band.links]
    backward, columns = band.graph.T.tocsr(), []
    for source, origin in enumerate(problem.origins):
        ends = problem.targets[problem.sources == source]
        ahead = csgraph.dijkstra(band.graph, indices=origin)
        behind = csgraph.dijkstra(backward, indices=ends, min_only=True)
        columns.append(np.isfinite(ahead[tails] + behind[heads]) & (heads != origin))
    return np.column_stack(columns)
