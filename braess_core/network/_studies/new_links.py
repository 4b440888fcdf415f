"""Proposed roads as arrays: solved in full, or ruled out and ranked with no solve at all.

A new link is used only if it gives some trips a cheaper route at the present costs. That rules
out exactly. For the others, the *voltage* along a route is the delay that one more trip on it
would cause everyone else, once they had all rerouted. It is the paper's V_uv, on any network.
"""

import dataclasses
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core._base.errors import InputError, SolverError
from braess_core.network._results.equilibrium import Equilibrium
from braess_core.network._results.pairs import _trees as cheapest_trees
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Curves, Problem, sums
from braess_core.network._solver.rounds import State

from .judge import Baseline, Changes, Outcome, judge
from .marginal import marginal_effects

_TIE = 1e-11  # of a trip's cost: a route that is cheaper by less is no cheaper
_BATCH = 1 << 22  # links × origins × destinations
_MOST_ENTRIES = 30_000_000  # zones × junctions, at 40 bytes each
SIGNS = 3  # of harm


class NewLinks(NamedTuple):
    """Links between the nodes of a baseline's problem."""

    tails: Ints
    heads: Ints
    times: Curves
    steering: Floats  # each one's weighted toll and length

    @classmethod
    def between(cls, base: Equilibrium, ends: Ints, times: Curves, steering: Floats) -> "NewLinks":
        """`ends` are places. No ban names a new road, so every turn to it or from it is allowed."""
        starts, stops = ends.T
        entry, is_zone = base._problem.entry, np.array([x.zone for x in base.network.places], bool)
        tails = np.where(is_zone[starts], starts, entry[starts])
        return cls(tails, np.where(is_zone[stops], entry[stops], stops), times, steering)

    def of(self, rows: Ints) -> "NewLinks":
        return NewLinks(
            self.tails[rows], self.heads[rows], self.times.of(rows), self.steering[rows]
        )


def build(base: Baseline, links: NewLinks, clock: Clock) -> tuple[Outcome, Floats | None]:
    """The verdict on the links together, and the flow on each."""
    old, count = base.problem, len(links.tails)
    costs = dataclasses.replace(links.times, b=links.times.b + links.steering)
    problem = dataclasses.replace(
        old,
        tails=np.append(old.tails, links.tails),
        heads=np.append(old.heads, links.heads),
        closed=np.append(old.closed, np.ones(count, bool)),
        times=_joined(old.times, links.times),
        costs=_joined(old.costs, costs),
    )
    # The new links come last, so the bushes and trees need no renumbering.
    start = dataclasses.replace(
        base.solution.state,
        graph=State.of(problem).graph,
        flows=np.append(base.solution.flows, np.zeros(count)),
    )
    new = range(len(old.tails), len(problem.tails))
    outcome = judge(Baseline(problem, base.solution), Changes(open=new), clock, start=start)
    if outcome.after is None:
        return outcome, None
    return outcome.reversed().brief(), outcome.after.solution.flows[new.start :].copy()


def _joined(one: Curves, other: Curves) -> Curves:
    fields = (field.name for field in dataclasses.fields(Curves))
    return Curves(*(np.append(getattr(one, x), getattr(other, x)) for x in fields))


class Estimates(NamedTuple):
    """For each link. A saving is the total time without the link, less that with it.

    Harm comes about in more than one way, so it has three signs. Each is the delay to others that
    is saved by the trips that could switch: by voltage, for the number of them that does worst; by
    voltage, less what steep curves add when they all do; and if nobody else rerouted.
    """

    is_used: Mask
    saving: Floats
    risks: Floats  # a column for each of the signs of harm, below 0 where it shows


@dataclass(frozen=True)
class Voltages:
    """Along cheapest routes, the sums of cost, voltage, slope, delay to others, and its curvature.

    Those five are the first axis of `outward`, `inward` and `whole`.
    """

    nodes: Ints  # those that a new link may touch, rising
    outward: Floats  # by node and origin
    inward: Floats  # by node and destination
    whole: Floats  # by origin and destination
    trips: Floats  # by origin and destination
    latest: Floats  # by node and origin: to be used, a link must arrive for less than this

    @classmethod
    def of(cls, base: Equilibrium, links: NewLinks, clock: Clock) -> "Voltages":
        problem, flows = base._problem, base._solution.flows
        nodes = np.union1d(links.tails, links.heads)
        targets, columns = np.unique(problem.targets, return_inverse=True)
        zones = len(problem.origins) + len(targets)
        if zones * len(nodes) + len(problem.origins) * len(targets) > _MOST_ENTRIES:
            size = f"{zones:,} origins and destinations, and new roads at {len(nodes):,} junctions"
            raise InputError("roads", f"With {size}, the search is too large to hold in memory.")
        effects = flows.copy()
        with suppress(SolverError):  # the ranking then takes no account of rerouting
            effects[: problem.roads] = marginal_effects(base)
        step = flows.sum() / (np.count_nonzero(flows) or 1) / 2  # a typical rise in flow
        with np.errstate(all="ignore"):
            slopes = np.nan_to_num(problem.costs.slope(flows), posinf=0)
            rise = problem.costs.rise(flows + step) - problem.costs.rise(flows)
            curvature = np.nan_to_num(
                ((flows + step) * rise / step - flows * slopes) / step, posinf=0
            )
        steering = problem.costs.b - problem.times.b  # it is in the cost, but is no time
        voltages, delays = slopes * effects - steering, slopes * flows - steering
        weights = np.array([problem.costs.at(flows), voltages, slopes, delays, curvature])

        ahead = _sums(problem, weights, problem.origins, np.append(nodes, targets), clock)
        backward = dataclasses.replace(problem, tails=problem.heads, heads=problem.tails)
        inward = _sums(backward, weights, targets, nodes, clock)
        outward, whole = ahead[:, : len(nodes)], ahead[:, len(nodes) :].transpose(0, 2, 1).copy()
        trips = np.zeros(whole.shape[1:])
        trips[problem.sources, columns] = problem.demand
        whole[0] = np.where(trips > 0, whole[0] * (1 - _TIE), -np.inf)
        latest = np.empty(outward.shape[1:])
        for origin, costs in enumerate(whole[0]):
            clock.check()
            served = np.flatnonzero(trips[origin])
            latest[:, origin] = (costs[served] - inward[0][:, served]).max(axis=1)
        return cls(nodes, outward, inward, whole, trips, latest)

    @property
    def batch(self) -> int:
        """How many links to estimate at once."""
        return _BATCH // (self.trips.size + 1) + 1

    def estimate(self, links: NewLinks) -> Estimates:
        """Trips switch to a link, those that gain most first, until crowding undoes the gain."""
        count = len(links.tails)
        tails, heads = (np.searchsorted(self.nodes, x) for x in (links.tails, links.heads))
        arrivals = self.outward[0][tails] + (links.times.b + links.steering)[:, None]
        link, origin = np.nonzero(arrivals < self.latest[heads])
        table = self.whole[0][origin] - self.inward[0][heads[link]] - arrivals[link, origin, None]
        row, destination = np.nonzero(table > 0)
        # From here on there is an entry for each link and each OD pair that would gain by it.
        gains = table[row, destination]
        order = np.lexsort((-gains, link[row]))
        gains, destination = gains[order], destination[order]
        link, origin = link[row[order]], origin[row[order]]
        trips = self.trips[origin, destination]
        voltage, slope, delay, curvature = (
            self.whole[x][origin, destination]
            - self.outward[x][tails[link], origin]
            - self.inward[x][heads[link], destination]
            for x in range(1, 5)
        )
        voltage, delay = voltage + links.steering[link], delay + links.steering[link]
        firsts = np.searchsorted(link, np.arange(count))

        def running(values: Floats) -> Floats:
            total = np.append(0, values.cumsum())
            return np.asarray(total[1:] - total[firsts[link]])

        # The difference of the two routes' slopes stands in for the resistance between them.
        wanting = sums(link, trips, count)
        resistance = sums(link, trips * np.abs(slope), count) / np.where(wanting, wanting, 1)
        curves, through = links.times.of(link), running(trips)
        with np.errstate(all="ignore"):  # a steep curve may overflow, and then nobody switches
            low, high = (
                resistance[link] * x + curves.rise(x)
                for x in (np.maximum(through - trips, 0), through)
            )
            moved = trips * np.nan_to_num((gains - low) / np.maximum(high - low, 0)).clip(0, 1)
            flows = sums(link, moved, count)
            crowding = np.minimum(
                resistance * flows + links.times.rise(flows), np.append(gains, 0)[firsts]
            )
        saving = sums(link, moved * (gains + voltage), count) - flows * crowding
        worst = np.zeros(count)
        np.minimum.at(worst, link, running(trips * voltage))
        steep = sums(link, trips * (voltage + wanting[link] * np.minimum(curvature, 0)), count)
        risks = np.column_stack([worst, steep, sums(link, trips * delay, count)])
        return Estimates(wanting > 0, saving, np.minimum(risks, 0))


def _sums(problem: Problem, weights: Floats, roots: Ints, nodes: Ints, clock: Clock) -> Floats:
    """Each row of `weights`, summed along the cheapest path from each root to each of `nodes`."""
    found = np.empty((len(weights), len(nodes), len(roots)))
    every = np.arange(problem.nodes)
    for column, via in enumerate(cheapest_trees(problem, weights[0], roots)):
        clock.check()
        parents, totals = np.where(via < 0, every, problem.tails[via]), weights[:, via] * (via >= 0)
        while (via[parents] >= 0).any():  # each pass doubles the length of path that is summed
            parents, totals = parents[parents], totals + totals[:, parents]
        totals[0, parents != roots[column]] = np.inf
        found[:, :, column] = totals[:, nodes]
    return found
