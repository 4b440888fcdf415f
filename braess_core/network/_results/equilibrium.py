"""The user equilibrium: no driver can reach their destination more cheaply by another route."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import numpy as np

from braess_core._base.arrays import Floats, Ints, frozen
from braess_core._base.errors import refuse
from braess_core.network._model.checks import check_number
from braess_core.network._model.network import Network, summary
from braess_core.network._model.trips import Trips
from braess_core.network._solver.assign import GAP, Solution, assign
from braess_core.network._solver.limits import Clock, NoRouteError
from braess_core.network._solver.problem import Problem
from braess_core.network._solver.rounds import State, StrandedError
from braess_core.network._solver.warm import carried

from . import pairs as trips
from .certificate import Certificate
from .turns import certify_turns


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium:
    """A network's flows when every driver takes a cheapest route.

    Arrays are read-only, and follow the order of `network.roads` or of `network.trips`. Times are
    unique. Flows on roads of constant time need not be.
    """

    network: Network
    _problem: Problem
    _solution: Solution

    @property
    def certificate(self) -> Certificate:
        return self._solution.certificate

    @property
    def total_time(self) -> float:
        """The time of all trips together. Tolls and lengths are no part of it."""
        return self._solution.total_time

    @property
    def error(self) -> float:
        """A generous estimate of how far `total_time` may be from the true value."""
        return self._solution.error

    @property
    def mean_time(self) -> float:
        """The time of the average trip, or 0 if there are no trips."""
        return self.total_time / (self.network.total_trips or 1)

    @property
    def flows(self) -> Floats:
        """The trips on each road."""
        return frozen(self._solution.flows[: self._problem.roads])

    @cached_property
    def times(self) -> Floats:
        """The time that each road takes. A closed road shows its time when empty."""
        return frozen(self._problem.times.at(self._solution.flows)[: self._problem.roads])

    @cached_property
    def costs(self) -> Floats:
        """Each road's time plus its weighted toll and length."""
        return frozen(self._problem.costs.at(self._solution.flows)[: self._problem.roads])

    @property
    def revenue(self) -> float:
        """The sum of all tolls paid, in the tolls' own unit."""
        return float(self.flows @ self.network.roads.column("toll"))

    @property
    def beckmann(self) -> float:
        """The Beckmann potential: each road's cost integrated up to its flow, summed."""
        costs, flows = self._problem.costs, self._solution.flows
        return float(flows @ (costs.b + costs.rise(flows) / (1 + costs.power)))

    @cached_property
    def pair_times(self) -> Floats:
        """The mean time of a trip, for each pair of `network.trips`.

        A pair with no trips has the time of its cheapest route, or infinity if it has no route.
        """
        p, solution = self._problem, self._solution
        times = np.zeros(len(self.network.trips))
        steered = not np.array_equal(p.costs.b, p.times.b)
        link_times, link_costs = p.times.at(solution.flows), p.costs.at(solution.flows)
        times[p.pairs] = (
            trips.mean_times(p, solution.by_origin, link_times) if steered else solution.least
        )
        start, end = self.network.pair_ends.T
        idle = np.flatnonzero((self.network.demand == 0) & (start != end))
        if len(idle):
            ends = start[idle], p.entry[end[idle]]
            times[idle] = trips.cheapest_times(p, link_costs, link_times, *ends)
        return frozen(times)

    def time(self, origin: str, destination: str) -> float:
        """The mean time from the place `origin` to the place `destination`, as in `pair_times`."""
        if len(rows := self._rows(origin, destination)):
            return float(self.pair_times[rows[0]])
        return next((route.time for route in self.routes(origin, destination)), math.inf)

    def routes(self, origin: str, destination: str, most: int = 5) -> tuple[trips.Route, ...]:
        """The main routes between two places, busiest first.

        Args:
            origin, destination: the ids of any two places.
            most: how many routes to return at most.

        Returns:
            The routes. A pair with no trips gets its cheapest route alone, or none if it has none.
        """
        most = check_count("most", most)
        network, p = self.network, self._problem
        start, end = network.place_index(origin), network.place_index(destination)
        demand = float(network.demand[self._rows(origin, destination)].sum())
        found: list[tuple[float, tuple[int, ...]]]
        if start == end:
            found = [(1.0, ())]
        elif demand:
            source = int(np.searchsorted(p.origins, start))
            found = trips.busiest(p, self._solution.by_origin, source, int(p.entry[end]), most)
        else:
            costs = p.costs.at(self._solution.flows)
            path = trips.cheapest_path(p, costs, start, int(p.entry[end]))
            found = [(1.0, path)] if path else []
        found = [(share, tuple(i for i in links if i < p.roads)) for share, links in found]
        return tuple(
            trips.Route(
                places=(network.places[start].id, *network.roads.column("end")[list(roads)]),
                roads=roads,
                trips=share * demand,
                share=share,
                time=float(self.times[list(roads)].sum()),
                cost=float(self.costs[list(roads)].sum()),
            )
            for share, roads in found
        )

    def _rows(self, origin: str, destination: str) -> Ints:
        ends = self.network.place_index(origin), self.network.place_index(destination)
        return np.flatnonzero((self.network.pair_ends == ends).all(axis=1))

    def __repr__(self) -> str:
        lines = [
            heading("Equilibrium", self.network),
            f"  total time     {self.total_time:,.10g}",
            f"  time per trip  {self.mean_time:,.10g}",
            f"  roads in use   {np.count_nonzero(self.flows):,} of {len(self.flows):,}",
        ]
        if self.revenue:
            lines.append(f"  toll revenue   {self.revenue:,.10g}")
        return "\n".join([*lines, f"  certificate    {self.certificate}"])


def solve(
    network: Network,
    *,
    gap: float = GAP,
    start: Equilibrium | None = None,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> Equilibrium:
    """Find the flows at which no driver has a cheaper route.

    Args:
        network: the roads and trips. With no trips, every flow is 0.
        gap: the largest gap that the certificate may show, from 1e-14 to 0.1.
        start: the equilibrium of a similar network, to begin from. It saves time, and any will do.
        seconds: a time limit.
        stop: called often; when it returns True the solve ends.

    Raises:
        NoRouteError: some trips have no route. It is an InputError, and lists the pairs.
        StoppedError: the time ran out, or `stop` returned True.
        SolverError: the flows failed their certificate. Like StoppedError, it says what gap was
            reached, which you may then ask for.

    Examples:
        >>> from braess_core.network import Road
        >>> pigou = Network([Road("s", "t", a=1), Road("s", "t", b=1)], trips={("s", "t"): 1})
        >>> solve(pigou).total_time
        1.0
    """
    return equilibrium(network, gap, start, Clock(seconds, stop))


def equilibrium(
    network: Network, gap: float, start: Equilibrium | None, clock: Clock, polish: bool = False
) -> Equilibrium:
    if isinstance(start, Equilibrium) and start.network is network:
        known = start._solution
        if known.certificate.tolerance == gap and (known.is_polished or not polish):
            return start
    problem = Problem.of(check_network(network))
    if network.banned_turns:
        certify_turns(network, problem)
    return Equilibrium(network, problem, solution_of(network, problem, gap, start, clock, polish))


def solution_of(
    network: Network,
    problem: Problem,
    gap: float,
    start: Equilibrium | None,
    clock: Clock,
    polish: bool = False,
) -> Solution:
    gap = check_number("gap", gap, least=1e-14, most=0.1)
    try:
        return assign(problem, warm_start(start, network, problem), gap, clock, polish)
    except StrandedError as error:
        rows = np.sort(problem.pairs[error.args[0]]).tolist()
        raise NoRouteError([Trips.of(network.trips).pair(row) for row in rows]) from None


def warm_start(start: Equilibrium | None, network: Network, problem: Problem) -> State | None:
    if start is None:
        return None
    if not isinstance(start, Equilibrium):
        raise refuse("start", "an earlier result of solve", start)
    return carried(start._solution.state, start.network, network, problem)


def check_network(value: object) -> Network:
    if not isinstance(value, Network):
        raise refuse("network", "a Network", value)
    return value


def check_count(field: str, value: object, least: int = 1) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise refuse(field, f"a whole number, {least} or more", value)
    return int(value)


def heading(kind: str, network: Network) -> str:
    name = f"“{network.name}”" if network.name else "a network"
    return f"{kind} of {name}: {summary(network)}"
