"""The Braess Ratio of any roads: at one demand, and as demand changes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

import numpy as np

from braess_core._base.arrays import Floats, frozen
from braess_core._base.errors import InputError, SolverError, refuse, some
from braess_core.network._model.checks import check_number
from braess_core.network._model.network import Network, road_indices
from braess_core.network._model.road import Road
from braess_core.network._results.equilibrium import (
    Equilibrium,
    check_network,
    equilibrium,
    heading,
    warm_start,
)
from braess_core.network._results.optimum import quotient
from braess_core.network._solver.assign import GAP
from braess_core.network._solver.limits import Clock, NoRouteError

from .judge import Baseline, Changes, Outcome, Verdict, difference, judge

Roads: TypeAlias = int | Road | Iterable[int | Road]

_SCALES = tuple(step / 20 for step in range(1, 61))


@dataclass(frozen=True, eq=False, repr=False)
class BraessRatio:
    """A network with some roads, beside the same network with them closed.

    Attributes:
        roads: their indices. Proposed roads come after the network's own.
        with_roads, without_roads: the two equilibria, whose roads have the same indices. The
            second is None if the roads are essential, as are the figures that need it.
    """

    roads: tuple[int, ...]
    with_roads: Equilibrium
    without_roads: Equilibrium | None

    @property
    def ratio(self) -> float | None:
        """The total time with the roads over that without them. Above 1 is the paradox."""
        if self.without_roads is None:
            return None
        return quotient(self.with_roads.total_time, self.without_roads.total_time)

    @property
    def change(self) -> float | None:
        """The total time without the roads, less that with them."""
        return self._outcome.change

    @property
    def error(self) -> float | None:
        """A generous estimate of the error in `change`."""
        return self._outcome.error

    @property
    def pair_changes(self) -> Floats | None:
        """For each pair of the network's trips, its time without the roads less that with them."""
        if self.without_roads is None:
            return None
        before, after = self.with_roads.pair_times, self.without_roads.pair_times
        return np.subtract(after, before, out=np.zeros(len(before)), where=np.isfinite(before))

    @property
    def verdict(self) -> Verdict:
        """As in a scan."""
        return self._outcome.verdict

    @property
    def _outcome(self) -> Outcome:
        if self.without_roads is None:
            return Outcome("essential", None, None)
        changes = Changes(close=self.roads)
        return difference(self.with_roads._solution, self.without_roads._solution, changes)

    def __repr__(self) -> str:
        network = self.with_roads.network
        lines = [
            heading("Braess Ratio", network),
            f"  roads          {_names(network, self.roads)}",
            f"  verdict        {self.verdict}",
            f"  time with      {self.with_roads.total_time:,.10g}",
        ]
        if self.without_roads is not None:
            lines.append(f"  time without   {self.without_roads.total_time:,.10g}")
            lines.append(f"  ratio          {self.ratio:.9f}")
        return "\n".join(lines)


@dataclass(frozen=True, eq=False, repr=False)
class RatioCurve:
    """The Braess Ratio of some roads, as all trips are multiplied by a scale.

    Attributes:
        network, roads: the network with the roads open, and their indices.
        scales: the rising scales that were asked for, with the ends of `harmful` among them.
        ratios, verdicts, times_with, times_without: one for each scale. The times are totals.
        harmful: the ranges of scale, as (low, high), in which the roads harm. A range that runs
            past the first or last scale is cut there, and one between two scales can be missed.
    """

    network: Network
    roads: tuple[int, ...]
    scales: Floats
    ratios: Floats
    verdicts: tuple[Verdict, ...]
    times_with: Floats
    times_without: Floats
    harmful: tuple[tuple[float, float], ...]

    @property
    def trips(self) -> Floats:
        """The number of all trips at each scale."""
        return self.scales * self.network.total_trips

    def __repr__(self) -> str:
        ranges = " and ".join(f"from {low:.5g}× to {high:.5g}×" for low, high in self.harmful)
        worst = int(self.ratios.argmax())
        return "\n".join(
            [
                heading("Ratio against demand", self.network),
                f"  roads          {_names(self.network, self.roads)}",
                f"  demand         from {self.scales[0]:.5g}× to {self.scales[-1]:.5g}×",
                f"  harmful        {ranges or 'nowhere'}",
                f"  largest ratio  {self.ratios[worst]:.9f}, at {self.scales[worst]:.5g}×",
            ]
        )


def braess_ratio(
    network: Network,
    roads: Roads,
    *,
    gap: float = GAP,
    start: Equilibrium | None = None,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> BraessRatio:
    """Compare a network with some roads and without them.

    Args:
        network, gap, start, seconds, stop: as for `solve`, whose errors it also raises.
        roads: one or several. Each is the index of a road of the network, open or closed, or a
            `Road` that is proposed.

    Examples:
        >>> from braess_core.network import examples
        >>> round(braess_ratio(examples.textbook(), 4).ratio * 65, 9)
        80.0
    """
    clock = Clock(seconds, stop)
    opened, indices = with_roads_open(network, roads)
    return compare(equilibrium(opened, gap, start, clock, polish=True), indices, None, clock)


def compare(
    present: Equilibrium, roads: tuple[int, ...], start: Equilibrium | None, clock: Clock
) -> BraessRatio:
    """`start` is an earlier equilibrium without the roads."""
    closed = present.network.with_closed(*roads)
    warm = warm_start(start, closed, present._problem)
    outcome = judge(Baseline.of(present), Changes(close=roads), clock, polish=True, start=warm)
    if outcome.verdict == "essential":
        return BraessRatio(roads, present, None)
    if (after := outcome.after) is None:
        raise SolverError(outcome.note)
    return BraessRatio(roads, present, Equilibrium(closed, after.problem, after.solution))


def ratio_curve(
    network: Network,
    roads: Roads,
    scales: Iterable[float] | None = None,
    *,
    precision: float = 1e-6,
    gap: float = GAP,
    start: Equilibrium | None = None,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> RatioCurve:
    """Follow the Braess Ratio of some roads as demand changes, and find where they harm.

    Args:
        network, roads, gap, start, seconds, stop: as for `braess_ratio`.
        scales: what to multiply all trips by; by default 0.05, 0.1, … 3.
        precision: how closely to find each end of a harmful range, as a part of the largest scale.

    Raises:
        NoRouteError: the roads are essential, so they have no ratio at any demand.

    Examples:
        >>> from braess_core.network import examples
        >>> [(round(x, 4), round(y, 4)) for x, y in ratio_curve(examples.textbook(), 4).harmful]
        [(0.75, 2.25)]
    """
    clock = Clock(seconds, stop)
    opened, indices = with_roads_open(network, roads)
    asked = checked_scales(scales)
    width = check_number("precision", precision, least=1e-12, most=1) * asked[-1]
    points: dict[float, tuple[Verdict, float, float]] = {}
    present, absent = start, None

    def harms(scale: float) -> bool:
        nonlocal present, absent
        if scale not in points:
            present = equilibrium(opened.scaled(scale), gap, present, clock, polish=True)
            ratio = compare(present, indices, absent, clock)
            if (absent := ratio.without_roads) is None:
                stranded = present.network.with_closed(*indices).stranded()
                raise NoRouteError(stranded, _names(opened, indices))
            points[scale] = ratio.verdict, present.total_time, absent.total_time
        return points[scale][0] == "harms"

    def edge(inside: int, outside: int) -> float:
        if not 0 <= outside < len(asked):
            return asked[inside]
        harmful, harmless = asked[inside], asked[outside]
        while abs(harmful - harmless) > width:
            middle = (harmful + harmless) / 2
            harmful, harmless = (middle, harmless) if harms(middle) else (harmful, middle)
        return harmful

    flags = [harms(scale) for scale in asked]
    runs = [list(run) for flag, run in groupby(range(len(asked)), flags.__getitem__) if flag]
    ranges = tuple((edge(run[0], run[0] - 1), edge(run[-1], run[-1] + 1)) for run in runs)
    kept = sorted(set(asked).union(*ranges))
    verdicts, with_roads, without = zip(*(points[scale] for scale in kept), strict=True)
    return RatioCurve(
        network=opened,
        roads=indices,
        scales=frozen(np.array(kept)),
        ratios=frozen(np.array(list(map(quotient, with_roads, without)))),
        verdicts=verdicts,
        times_with=frozen(np.array(with_roads)),
        times_without=frozen(np.array(without)),
        harmful=ranges,
    )


def with_roads_open(network: Network, roads: Roads) -> tuple[Network, tuple[int, ...]]:
    """The network with all of `roads` present and open, and their indices in it."""
    given = list(roads) if isinstance(roads, Iterable) and not isinstance(roads, str) else [roads]
    if not given:
        raise InputError("roads", "roads must name at least one road.")
    count = len(check_network(network).roads)
    proposed = [road for road in given if isinstance(road, Road)]
    check_proposed(network, proposed)
    own = road_indices(network, [road for road in given if not isinstance(road, Road)])
    indices = (*dict.fromkeys(own), *range(count, count + len(proposed)))
    if proposed or any(network.roads[i].closed for i in own):
        network = network.with_roads(*proposed).with_open(*indices)
    return network, indices


def check_proposed(network: Network, proposed: list[Road]) -> None:
    """Refuse two slips that would otherwise get a verdict on a road that was not meant."""
    starts, ends = {road.start for road in proposed}, {road.end for road in proposed}
    if dead_ends := sorted((starts ^ ends) - {place.id for place in network.places}):
        problem = f"The network has no place {some(dead_ends)}."
        raise InputError("roads", f"{problem} A new place needs proposed roads both in and out.")
    for road in proposed:
        if (index := network.roads.own_index(road)) is not None:
            problem = f"{road.start}→{road.end} is in the network already."
            raise InputError("roads", f"{problem} Give its index, {index}.")


def checked_scales(scales: Iterable[float] | None) -> list[float]:
    if scales is None:
        return list(_SCALES)
    values = list(scales) if isinstance(scales, Iterable) else []
    if not values:
        raise refuse("scales", "a list of one or more numbers", scales)
    return sorted({check_number("each scale", value) for value in values})


def _names(network: Network, roads: Iterable[int]) -> str:
    return some([f"{network.roads[i].start}→{network.roads[i].end}" for i in roads])
