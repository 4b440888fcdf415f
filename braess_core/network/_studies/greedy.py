"""Several closures, chosen one after another."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from braess_core._base.errors import InputError
from braess_core.network._model.network import Network
from braess_core.network._results.equilibrium import (
    Equilibrium,
    check_count,
    check_network,
    equilibrium,
    heading,
)
from braess_core.network._solver.assign import GAP
from braess_core.network._solver.limits import Clock, StoppedError
from braess_core.network._streets.names import chosen

from .findings import Closure
from .scan import scan
from .stages import give_up_scheduler


@dataclass(frozen=True, eq=False, repr=False)
class ClosurePlan:
    """Roads to close together. Each was only the best at its turn: `best_closures` may do better.

    Attributes:
        steps: a row for each road, in the order chosen. Its `change` counts from the network with
            the earlier ones closed.
        before, after: the equilibria with none of the roads closed, and with all of them.
        complete: False if the search was stopped early.
    """

    steps: tuple[Closure, ...]
    before: Equilibrium
    after: Equilibrium
    complete: bool

    @property
    def roads(self) -> tuple[int, ...]:
        return tuple(step.road for step in self.steps)

    @property
    def saving(self) -> float:
        """The total time before, less that after."""
        return self.before.total_time - self.after.total_time

    def __repr__(self) -> str:
        lines = [heading("Greedy closures", self.before.network)]
        lines += [f"  closing {s.start}→{s.end} saves {-(s.change or 0):,.7g}" for s in self.steps]
        lines.append(f"  total time {self.before.total_time:,.10g} → {self.after.total_time:,.10g}")
        return "\n".join(lines if self.complete else [*lines, "  stopped early"])


def greedy_closures(
    network: Network,
    most: int = 5,
    roads: Iterable[int] | None = None,
    *,
    gap: float = GAP,
    start: Equilibrium | None = None,
    progress: bool | Callable[[int, int], object] = False,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> ClosurePlan:
    """Close the most harmful road, scan again, and so on until none harms.

    If it is stopped, it returns the closures that it has settled on.

    Args:
        network, gap, start, progress, seconds, stop, workers, scheduler: as for `scan`. Progress
            starts again with each scan, and the time limit is for all of them.
        most: how many roads to close at most.
        roads: the indices of the roads that may be closed; by default all but zone connectors.

    Examples:
        >>> from braess_core.network import examples
        >>> greedy_closures(examples.textbook()).roads
        (4,)
    """
    clock, most = Clock(seconds, stop), check_count("most", most)
    candidates = chosen(check_network(network), roads)
    if roads is None:
        candidates = [road for road in candidates if not network.connectors[road]]
    before = after = equilibrium(network, gap, start, clock, polish=True)
    steps: list[Closure] = []
    complete = True
    try:
        while len(steps) < most:
            try:
                found = scan(
                    after.network,
                    candidates,
                    quick=True,
                    gap=gap,
                    start=after,
                    progress=progress,
                    stop=clock.over,
                    workers=workers,
                    scheduler=scheduler,
                )
            except InputError as error:
                give_up_scheduler(error, bool(steps))
                scheduler = None
                continue
            complete = found.complete
            if not complete or not found.harmful:
                break
            worst = _worst(found.harmful)
            after = equilibrium(after.network.with_closed(worst.road), gap, after, clock, True)
            steps.append(worst)
    except StoppedError:
        complete = False
    return ClosurePlan(tuple(steps), before, after, complete)


def _worst(harmful: tuple[Closure, ...]) -> Closure:
    """Of roads that tie within their error it is the last, so that rounding does not choose."""
    limit = (harmful[0].change or 0) + (harmful[0].error or 0)
    return max((row for row in harmful if (row.change or 0) <= limit), key=lambda row: row.road)
