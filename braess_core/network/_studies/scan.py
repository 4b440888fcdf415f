"""Close each road in turn, and see which do harm."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import get_args, overload

import numpy as np

from braess_core._base.errors import InputError, refuse
from braess_core._base.numbers import percent_text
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
from braess_core.network._streets.candidates import By, check_by, groups
from braess_core.network._streets.names import Names, chosen, is_code

from .closing import close_each, likeliest_first
from .findings import Closure, Finding, as_row, findings
from .judge import Verdict
from .progress import Progress

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True, eq=False, repr=False)
class Scan(Sequence[Closure]):
    """A sequence of `Closure` rows, in the network's order.

    Attributes:
        equilibrium: the network's, with no road taken away.
        rows: the same rows, as a tuple.
        pending: the roads that were asked for and have no row, because the scan was stopped.
            The first of a group stands for it.
        by: "road", "two_way" or "street".
    """

    equilibrium: Equilibrium
    rows: tuple[Closure, ...]
    pending: tuple[int, ...]
    by: By = "road"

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

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """The closures that save time, best first. Pieces with one effect are one finding."""
        return findings(self.equilibrium, self.rows)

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
        for found in self.findings[:5]:
            saving, ends = -found.change, f"{found.pieces[0].start}→{found.pieces[0].end}"
            # Places that are words, such as A and B, name one road more briefly than streets do.
            label = ends if self.by == "road" and not is_code(ends) else found.label
            lines.append(f"  closing {label} saves {saving:,.7g} ({percent_text(saving / total)})")
        return "\n".join(lines)


def scan(
    network: Network,
    roads: Iterable[int | str] | None = None,
    *,
    by: str = "road",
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
        roads: the roads to close, in the order to try them: indices, or names as for
            `find_roads`. By default it is all, with the likeliest to harm first.
        by: "road" closes one direction. "two_way" closes all the roads between two places, as a
            bollard does. "street" closes a street to through traffic, and keeps the pieces that
            access needs. Those two leave out connectors.
        quick: stop each solve once the road is certain to help. The verdicts are the same, but
            the `change` of a road that helps is then only as good as its `error` says. Where
            tolls or lengths steer drivers, nothing is certain early, and it saves no time.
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
    kind = check_by(by)
    wanted = groups(check_network(network), kind, chosen(network, roads))
    workers = None if workers is None else check_count("workers", workers)
    if on_row is not None and not callable(on_row):
        raise refuse("on_row", "a function that takes a row", on_row)
    quick = check_quick(quick)
    rows = _resumed(network, kind, resume)
    base = equilibrium(network, gap, start, clock, polish=True)
    todo, names = [group for group in wanted if group[0] not in rows], Names(network)
    shown = Progress(progress, len(rows), len(rows) + len(todo), "closure")
    with closing(shown), suppress(StoppedError, KeyboardInterrupt):
        order = likeliest_first(base, todo, clock) if roads is None else todo
        with closing(close_each(base, kind, order, quick, clock, workers, scheduler)) as found:
            for judged in found:
                rows[judged.road] = as_row(base, kind, names, judged)
                if on_row is not None:
                    on_row(rows[judged.road])
                shown.update(len(rows))
    pending = tuple(group[0] for group in todo if group[0] not in rows)
    return Scan(base, tuple(rows[road] for road in sorted(rows)), pending, kind)


def check_quick(value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refuse("quick", "True or False", value)
    return bool(value)


def _resumed(network: Network, by: By, earlier: Iterable[Closure]) -> dict[int, Closure]:
    rows = list(earlier) if isinstance(earlier, Iterable) else [earlier]
    if not all(isinstance(row, Closure) for row in rows):
        raise refuse("resume", "an earlier scan, or its rows", earlier)
    ends = (network.roads.column(end) if rows else () for end in ("start", "end"))
    roads = {(i, *pair) for i, pair in enumerate(zip(*ends, strict=True))}
    foreign = isinstance(earlier, Scan) and earlier.network != network
    if foreign or any((row.road, row.start, row.end) not in roads for row in rows):
        raise InputError("resume", "The scan to resume is of another network.")
    if other := next((row.by for row in rows if row.by != by), None):
        raise InputError("resume", f"The scan to resume went by {other}, and not by {by}.")
    return {row.road: row for row in rows}
