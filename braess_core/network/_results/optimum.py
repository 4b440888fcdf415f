"""The system optimum: the least total time, and the tolls that make drivers choose it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from braess_core._base.arrays import Floats, frozen
from braess_core.network._model.network import Network
from braess_core.network._solver.assign import GAP
from braess_core.network._solver.limits import Clock

from .certificate import Certificate
from .equilibrium import Equilibrium, equilibrium, heading, solution_of


@dataclass(frozen=True, eq=False, repr=False)
class Optimum:
    """The flows of least total time, beside the equilibrium.

    Attributes:
        equilibrium: what drivers do when left to themselves.
        total_time, flows, times: as for an equilibrium.
        tolls: for each road, the delay that one more driver causes the others, in units of time.
        certificate: that of the flows as an equilibrium under those tolls.
    """

    equilibrium: Equilibrium
    total_time: float
    flows: Floats
    times: Floats
    tolls: Floats
    certificate: Certificate

    @property
    def network(self) -> Network:
        return self.equilibrium.network

    @property
    def mean_time(self) -> float:
        return self.total_time / (self.network.total_trips or 1)

    @property
    def revenue(self) -> float:
        """What `tolls` raise. It is no part of `total_time`."""
        return float(self.flows @ self.tolls)

    @property
    def price_of_anarchy(self) -> float:
        """The equilibrium's total time over the optimum's."""
        return quotient(self.equilibrium.total_time, self.total_time)

    @cached_property
    def tolled(self) -> Network:
        """The network with `tolls` in place of its own, and with no weight on length."""
        roads = self.network.roads.with_column("toll", self.tolls)
        return self.network.replace(roads=roads, toll_weight=1, length_weight=0)

    def __repr__(self) -> str:
        return "\n".join(
            [
                heading("Optimum", self.network),
                f"  total time        {self.total_time:,.10g}",
                f"  at equilibrium    {self.equilibrium.total_time:,.10g}",
                f"  price of anarchy  {self.price_of_anarchy:.9f}",
                f"  toll revenue      {self.revenue:,.10g}",
                f"  certificate       {self.certificate}",
            ]
        )


def optimum(
    network: Network,
    *,
    gap: float = GAP,
    start: Equilibrium | None = None,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> Optimum:
    """Find the flows of least total time. The network's own tolls and lengths play no part.

    Args:
        network, gap, start, seconds, stop: as for `solve`, whose errors it also raises.

    Examples:
        >>> from braess_core.network import Road
        >>> pigou = Network([Road("s", "t", a=1), Road("s", "t", b=1)], trips={("s", "t"): 1})
        >>> round(optimum(pigou).total_time, 9)
        0.75
    """
    clock = Clock(seconds, stop)
    selfish = equilibrium(network, gap, start, clock)
    times, roads = selfish._problem.times, slice(selfish._problem.roads)
    best = solution_of(network, selfish._problem.marginal(), gap, selfish, clock, polish=True)
    return Optimum(
        equilibrium=selfish,
        total_time=best.total_time,
        flows=best.flows[roads],
        times=frozen(times.at(best.flows)[roads]),
        tolls=frozen((times.power * times.rise(best.flows))[roads]),
        certificate=best.certificate,
    )


def quotient(top: float, bottom: float) -> float:
    """A ratio of total times, of which either may be 0."""
    if bottom:
        return top / bottom
    return float("inf") if top else 1.0
