"""Close each road in turn, and see which do harm."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from typing import get_args, overload

import numpy as np

from braess_core._base.errors import InputError, SolverError, refuse
from braess_core._base.fan_out import fan_out
from braess_core.network._model.network import Network, road_indices
from braess_core.network._results.equilibrium import (
    Equilibrium,
    check_count,
    check_network,
    equilibrium,
    heading,
)
from braess_core.network._results.optimum import quotient
from braess_core.network._solver.assign import GAP, assign
from braess_core.network._solver.limits import Clock, StoppedError

from .judge import Baseline, Changes, Outcome, Verdict, judge
from .marginal import marginal_effects
from .series import first_in_series

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class Closure:
    """What closing one road does.

    Attributes:
        road: its index in the network, from 0.
        start, end, name: the road's own.
        verdict: "harms" if closing it lowers the total time, and "helps" if that raises it;
            "neutral" if it changes nothing; "unused" if nobody takes it; "essential" if some trips
            would have no route; "unsure" if the change is within the error, or the solve failed.
        change: the total time without the road, less that with it. It is None, as are `ratio`
            and `error`, for an essential road and for a solve that failed.
        ratio: the Braess Ratio, which is the total time with the road over that without it.
        error: a generous estimate of the error in `change`.
        flow: the trips on the road while it is open.
        connector: whether it stands for no real street, as in `Network.connectors`.
        note: a sentence on why there is no `change`, or that the road was closed already.
    """

    road: int
    start: str
    end: str
    name: str
    verdict: Verdict
    change: float | None
    ratio: float | None
    error: float | None
    flow: float
    connector: bool
    note: str


@dataclass(frozen=True, eq=False, repr=False)
class Scan(Sequence[Closure]):
    """A sequence of `Closure` rows, in the network's order.

    Attributes:
        equilibrium: the network's, with no road taken away.
        rows: the same rows, as a tuple.
        pending: the roads that were asked for and have no row, because the scan was stopped.
    """

    equilibrium: Equilibrium
    rows: tuple[Closure, ...]
    pending: tuple[int, ...]

    @property
    def network(self) -> Network:
        return self.equilibrium.network

    @property
    def complete(self) -> bool:
        return not self.pending

    @property
    def harmful(self) -> tuple[Closure, ...]:
        """The rows of the roads that harm, worst first."""
        rows = [row for row in self.rows if row.verdict == "harms"]
        return tuple(sorted(rows, key=lambda row: row.change or 0))

    @property
    def counts(self) -> dict[Verdict, int]:
        """The number of rows with each of the six verdicts."""
        found = Counter(row.verdict for row in self.rows)
        return {verdict: found[verdict] for verdict in VERDICTS}

    @overload
    def __getitem__(self, index: int) -> Closure: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Closure, ...]: ...
    def __getitem__(self, index: int | slice) -> Closure | tuple[Closure, ...]:
        return self.rows[index]

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        counts = ", ".join(f"{verdict} {n:,}" for verdict, n in self.counts.items() if n)
        lines = [heading("Scan", self.network), f"  verdicts  {counts or 'none'}"]
        if self.pending:
            lines.append(f"  stopped   with {len(self.pending):,} still to close")
        total = self.equilibrium.total_time
        for row in self.harmful[:5]:
            saving = -(row.change or 0)
            lines.append(
                f"  closing {row.start}→{row.end} saves {saving:,.7g} ({100 * saving / total:.3g}%)"
            )
        return "\n".join(lines)


def scan(
    network: Network,
    roads: Iterable[int] | None = None,
    *,
    quick: bool = False,
    gap: float = GAP,
    start: Equilibrium | None = None,
    resume: Iterable[Closure] = (),
    on_row: Callable[[Closure], object] | None = None,
    progress: bool | Callable[[int, int], object] = False,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Scan:
    """Close each road in turn, solve again, and compare the total times.

    A scan that runs out of time, is told to stop or is interrupted with Ctrl-C returns the rows
    that it has, and is not `complete`. Before the network itself is solved, it raises as `solve`.
    If a worker or the cluster is lost, it logs a warning and does the rest in this process.

    Args:
        network, gap, start, seconds, stop: as for `solve`.
        roads: the indices of the roads to close, in the order to try them. By default it is all,
            with the likeliest to harm first.
        quick: stop each solve once the road is certain to help. The verdicts are the same, but
            the `change` of a road that helps is then only as good as its `error` says.
        resume: an earlier scan of this network, or its rows. They are kept, not worked out again.
        on_row: called with each new row as it is found.
        progress: True for a bar on standard error, or a function of (rows so far, rows in all).
        workers: the most processes to use; by default one a core. With 1, or for a scan of a few
            seconds, none is started.
        scheduler: the address of a Dask scheduler to run on.

    Examples:
        >>> from braess_core.network import examples
        >>> [(row.start, row.end, round(row.change)) for row in scan(examples.textbook()).harmful]
        [('A', 'B', -60000)]
    """
    clock = Clock(seconds, stop)
    wanted = chosen(check_network(network), roads)
    workers = None if workers is None else check_count("workers", workers)
    if on_row is not None and not callable(on_row):
        raise refuse("on_row", "a function that takes a row", on_row)
    if not isinstance(quick, bool | np.bool_):
        raise refuse("quick", "True or False", quick)
    rows = _resumed(network, resume)
    base = equilibrium(network, gap, start, clock, polish=True)
    todo = [road for road in wanted if road not in rows]
    total = len(rows) + len(todo)

    with closing(_Progress(progress, len(rows), total)) as shown:

        def record(road: int, outcome: Outcome) -> None:
            rows[road] = _row(base, road, outcome)
            if on_row is not None:
                on_row(rows[road])
            shown.update(len(rows))

        baseline = Baseline.of(base)
        with suppress(StoppedError, KeyboardInterrupt):
            used = [road for road in todo if base.flows[road]]
            for road in todo:
                if not base.flows[road]:
                    record(road, judge(baseline, Changes(close=[road]), clock))
            if roads is None:
                used.sort(key=suspicion_ranks(base, clock).__getitem__)
            # Roads in series share one solve. It closes the same road whichever were asked for.
            firsts, series = first_in_series(baseline.problem).tolist(), dict[int, list[int]]()
            for road in used:
                series.setdefault(firsts[road], []).append(road)
            close = partial(_close, baseline, quick)
            here = partial(close, clock=clock)
            with closing(fan_out(close, [*series], workers, scheduler, clock.check, here)) as found:
                for first, outcome in found:
                    for road in series[first]:
                        record(road, outcome)
    pending = tuple(road for road in todo if road not in rows)
    return Scan(base, tuple(rows[road] for road in sorted(rows)), pending)


def suspicion_ranks(base: Equilibrium, clock: Clock) -> list[int]:
    """For each road, a number that is low if it is likely to harm.

    There are two signs, which find different roads: a little delay on the road would save time,
    and the system optimum would use it much less. A road gets the better of its two ranks.
    """
    problem, solution = base._problem, base._solution
    signs = [np.zeros(problem.roads)]
    with suppress(SolverError):  # the order is only a convenience
        signs = [marginal_effects(base)]
        signs.append(assign(problem.marginal(), solution.state, 1e-4, clock).flows[: problem.roads])
    shares = [np.divide(x, base.flows, out=x + np.inf, where=base.flows > 0) for x in signs]
    ranks = np.argsort(np.argsort(shares, kind="stable"))
    return list(ranks.min(axis=0).tolist())


def _close(base: Baseline, quick: bool, road: int, clock: Clock | None = None) -> Outcome:
    return judge(base, Changes(close=[road]), clock or Clock(), quick=quick).brief()


def chosen(network: Network, roads: Iterable[int] | None) -> list[int]:
    """Checked indices without repeats; all of the network's for None."""
    if roads is None:
        return list(range(len(network.roads)))
    if not isinstance(roads, Iterable) or isinstance(roads, str):
        raise refuse("roads", "a list of the indices of roads", roads)
    return list(dict.fromkeys(road_indices(network, roads)))


def _resumed(network: Network, earlier: Iterable[Closure]) -> dict[int, Closure]:
    rows = list(earlier) if isinstance(earlier, Iterable) else [earlier]
    if not all(isinstance(row, Closure) for row in rows):
        raise refuse("resume", "an earlier scan, or its rows", earlier)
    roads = {(i, road.start, road.end) for i, road in enumerate(network.roads)}
    foreign = isinstance(earlier, Scan) and earlier.network != network
    if foreign or any((row.road, row.start, row.end) not in roads for row in rows):
        raise InputError("resume", "The scan to resume is of another network.")
    return {row.road: row for row in rows}


def _row(base: Equilibrium, index: int, outcome: Outcome) -> Closure:
    road, total, change = base.network.roads[index], base.total_time, outcome.change
    return Closure(
        road=index,
        start=road.start,
        end=road.end,
        name=road.name,
        verdict=outcome.verdict,
        change=change,
        ratio=None if change is None else quotient(total, total + change),
        error=outcome.error,
        flow=float(base.flows[index]),
        connector=bool(base.network.connectors[index]),
        note="It is closed already." if road.closed else outcome.note,
    )


class _Progress:
    def __init__(self, how: bool | Callable[[int, int], object], done: int, total: int) -> None:
        self._how, self._total, self._bar = how, total, None
        if how is True:
            from tqdm import tqdm

            self._bar = tqdm(total=total, initial=done, unit="road", delay=0.5, leave=False)
        self.update(done)

    def update(self, done: int) -> None:
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif callable(self._how):
            self._how(done, self._total)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
