"""The price of anarchy as demand changes."""

import dataclasses
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from braess_core._base.arrays import Floats, frozen
from braess_core._base.errors import SolverError, notices
from braess_core.network._model.checks import check_number
from braess_core.network._model.network import Network
from braess_core.network._results.equilibrium import check_network, heading
from braess_core.network._results.optimum import quotient
from braess_core.network._solver.assign import GAP, assign
from braess_core.network._solver.limits import Clock, NoRouteError, StoppedError
from braess_core.network._solver.problem import Problem

from .ratio import checked_scales
from .stages import Stages


@dataclass(frozen=True, eq=False, repr=False)
class AnarchyCurve:
    """The equilibrium beside the optimum, as all trips are multiplied by a scale.

    Attributes:
        network: the network at a scale of 1.
        scales: those that were solved, rising.
        equilibrium_times, optimum_times: the two total times at each scale.
        failed: the scales at which a solve could not reach its gap.
        pending: the scales that were not tried, because the work was stopped.
    """

    network: Network
    scales: Floats
    equilibrium_times: Floats
    optimum_times: Floats
    failed: tuple[float, ...]
    pending: tuple[float, ...]

    @property
    def prices(self) -> Floats:
        """The price of anarchy at each scale: the equilibrium's total time over the optimum's."""
        return np.array(list(map(quotient, self.equilibrium_times, self.optimum_times)), float)

    @property
    def trips(self) -> Floats:
        """The number of all trips at each scale."""
        return self.scales * self.network.total_trips

    @property
    def complete(self) -> bool:
        return not self.pending

    def __repr__(self) -> str:
        lines = [heading("Price of anarchy against demand", self.network)]
        if len(prices := self.prices):
            worst = int(prices.argmax())
            lines.append(f"  demand         from {self.scales[0]:.5g}× to {self.scales[-1]:.5g}×")
            lines.append(f"  largest price  {prices[worst]:.9f}, at {self.scales[worst]:.5g}×")
        if self.failed:
            lines.append(f"  not solved     at {', '.join(f'{x:.5g}×' for x in self.failed)}")
        return "\n".join(lines if self.complete else [*lines, "  stopped early"])


def anarchy_curve(
    network: Network,
    scales: Iterable[float] | None = None,
    *,
    gap: float = GAP,
    progress: bool | Callable[[int, int], object] = False,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> AnarchyCurve:
    """Follow the price of anarchy as demand changes. If it is stopped, it returns what it has.

    Args:
        network, gap, progress, seconds, stop, workers, scheduler: as for `scan`.
        scales: what to multiply all trips by; by default 0.05, 0.1, … 3.

    Examples:
        >>> from braess_core.network import examples
        >>> anarchy_curve(examples.pigou(), [0.5, 1, 2]).prices.round(4).tolist()
        [1.0, 1.3333, 1.1429]
    """
    stages, asked = (
        Stages(Clock(seconds, stop), progress, workers, scheduler),
        checked_scales(scales),
    )
    gap = check_number("gap", gap, least=1e-14, most=0.1)
    if stranded := check_network(network).scaled(asked[-1]).stranded():
        raise NoRouteError(stranded)
    # Every eighth scale comes first, and so on, so that an early stop still shows the whole range.
    order = [*dict.fromkeys(scale for step in (8, 4, 2, 1) for scale in asked[::step])]
    totals: dict[float, tuple[float, float]] = {}
    failed = []
    stages.expect(2 * len(order))
    solved = stages.run(partial(_totals, Problem.of(network), gap), order, "demand")
    with closing(solved), suppress(StoppedError, KeyboardInterrupt):
        for scale, found in solved:
            if isinstance(found, str):
                notices.warning("The curve has no point at %g times the trips. %s", scale, found)
                failed.append(scale)
            else:
                totals[scale] = found
    table = np.array([(scale, *totals[scale]) for scale in sorted(totals)]).reshape(-1, 3)
    done, selfish, best = map(frozen, table.T.copy())
    pending = tuple(scale for scale in asked if scale not in totals and scale not in failed)
    return AnarchyCurve(network, done, selfish, best, tuple(sorted(failed)), pending)


def _totals(problem: Problem, gap: float, scale: float, clock: Clock) -> tuple[float, float] | str:
    """The total times of the equilibrium and of the optimum, or why there are none."""
    if not scale:
        return 0.0, 0.0
    scaled = dataclasses.replace(problem, demand=scale * problem.demand)
    try:
        selfish = assign(scaled, None, gap, clock)
        return selfish.total_time, assign(scaled.marginal(), selfish.state, gap, clock).total_time
    except SolverError as failure:
        return str(failure)
