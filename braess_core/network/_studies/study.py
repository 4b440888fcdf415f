"""A whole study: scan a network, and test each finding under other assumptions.

It goes in steps that are kept as plain data, so any process can take it up where another stopped.
"""

import math
from collections import Counter
from collections.abc import Callable, Generator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from hashlib import sha256
from time import monotonic
from typing import TYPE_CHECKING, Any, Literal

from braess_core._base.errors import InputError, notices
from braess_core._base.fan_out import fan_out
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
from braess_core.network._streets.names import Names

from .closing import Group, Judged, close_each, likeliest_first
from .findings import Closure, Finding, as_row, findings
from .progress import Progress
from .robustness import Robustness, Trial, Variation, trials
from .scan import Scan, check_quick
from .variations import assumptions

if TYPE_CHECKING:
    from pydantic import TypeAdapter

MOST_TESTED = 40  # findings; the smaller ones stay untested
_AT_ONCE = 5  # findings that share the solve of a variation, in one step
_FOR_THE_SCAN = 0.7  # of a time limit
_LONG_SCAN = 500  # closures still to try, above which tests do not wait for them


@dataclass(frozen=True)
class _Steps:
    """The work so far. The lists only grow."""

    key: str  # of the network and the options
    version: Literal[1] = 1
    plan: list[int] | None = None  # the first road of each group, in the order to close them
    rows: list[Judged] = field(default_factory=list)
    trials: list[tuple[int, int, Trial]] = field(default_factory=list)  # by road and variation


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A scan, and how sure each of its findings is.

    Attributes:
        equilibrium: the network's, as it stands.
        by, quick, seed: as for `study`.
    """

    equilibrium: Equilibrium
    by: By
    quick: bool
    seed: int
    _groups: Mapping[int, Group]  # by their first roads
    _steps: _Steps

    @property
    def network(self) -> Network:
        return self.equilibrium.network

    @cached_property
    def scan(self) -> Scan:
        rows = tuple(map(self._row, sorted(self._steps.rows, key=lambda row: row.road)))
        return Scan(self.equilibrium, rows, tuple(self._unscanned), self.by)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Those of the scan, with the greatest saving first."""
        harmful = (row for row in self._steps.rows if row.verdict == "harms")
        return findings(self.equilibrium, map(self._row, harmful))

    @cached_property
    def robustness(self) -> tuple[Robustness, ...]:
        """One for each of `findings`. Beyond the first 40, they are "untested"."""
        others, results = assumptions(self.network, self.seed), []
        for rank, found in enumerate(self.findings):
            # Tests from before it was overtaken would make the result depend on the stops.
            known = self._trials if rank < MOST_TESTED else {}
            tried = (known.get((found.pieces[0].road, i)) for i in range(len(others)))
            rows = tuple(Variation.of(x, y) for x, y in zip(others, tried, strict=True) if y)
            closure = self.equilibrium, found.roads, found.label
            results.append(
                Robustness(*closure, "harms", found.change, rows, len(rows) == len(others))
            )
        return tuple(results)

    @property
    def steps(self) -> tuple[int, int]:
        """How many closures have been judged, and how many are known to be needed."""
        done = len(self._steps.rows) + len(self._steps.trials)
        return done, done + len(self._unscanned) + sum(map(len, self._untested.values()))

    @property
    def complete(self) -> bool:
        return not self._unscanned and not self._untested

    @property
    def saved(self) -> dict[str, Any]:
        """The work so far, as plain data that JSON can hold. `study` takes it as `resume`."""
        return dict(_adapter().dump_python(self._steps, mode="json"))

    @cached_property
    def _row(self) -> Callable[[Judged], Closure]:
        return partial(as_row, self.equilibrium, self.by, Names(self.network))

    @cached_property
    def _trials(self) -> dict[tuple[int, int], Trial]:
        return {(road, variation): trial for road, variation, trial in self._steps.trials}

    @cached_property
    def _unscanned(self) -> list[int]:
        done = {row.road for row in self._steps.rows}
        return [road for road in self._steps.plan or self._groups if road not in done]

    @cached_property
    def _untested(self) -> dict[tuple[int, int], list[Finding]]:
        """The steps that are left, by batch and variation. The largest findings come first."""
        left: dict[tuple[int, int], list[Finding]] = {}
        count = len(assumptions(self.network, self.seed))
        for rank, found in enumerate(self.findings[:MOST_TESTED]):
            for variation in range(count):
                if (found.pieces[0].road, variation) not in self._trials:
                    left.setdefault((rank // _AT_ONCE, variation), []).append(found)
        return dict(sorted(left.items()))

    def __repr__(self) -> str:
        ratings = Counter(x.rating for x in self.robustness)
        counts = ", ".join(f"{rating} {n:,}" for rating, n in ratings.items())
        lines = [heading("Study", self.network), f"  findings  {counts or 'none'}"]
        if not self.complete:
            lines.append("  stopped   after {:,} of {:,} steps".format(*self.steps))
        for x in self.robustness[:5]:
            lines.append(f"  closing {x.label} saves {-(x.change or 0):,.7g}: {x.rating}")
        return "\n".join(lines)


def study(
    network: Network,
    *,
    by: str = "two_way",
    quick: bool = False,
    seed: int = 0,
    gap: float = GAP,
    start: Equilibrium | None = None,
    resume: Study | Mapping[str, Any] | None = None,
    progress: bool | Callable[[int, int], object] = False,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Study:
    """Find the closures that save time, and rate each as robust or fragile.

    If it is stopped, it returns what it has. However often it is stopped and resumed, it ends with
    the same result. With a time limit, the scan leaves some of it for testing what it has found.

    Args:
        network, by, quick, gap, start, seconds, stop, workers, scheduler: as for `scan`. The last
            digits depend on `start`, unless that is the `equilibrium` of an earlier study.
        seed: as for `robustness`.
        resume: an earlier study with the same arguments, or its `saved`.
        progress: as for `scan`. The total grows when the findings are known.

    Examples:
        >>> from braess_core.network import examples
        >>> [(x.label, x.rating) for x in study(examples.textbook()).robustness]
        [('Shortcut, between A and B', 'robust')]
    """
    clock = Clock(seconds, stop)
    first = Clock(_FOR_THE_SCAN * seconds, stop) if seconds else clock
    options = check_by(by), check_quick(quick), check_count("seed", seed, least=0)
    workers = None if workers is None else check_count("workers", workers)
    if not check_network(network).total_trips:
        raise InputError("network", "The network has no trips. estimate_trips can make some.")
    if not len(network.roads):
        raise InputError("network", "The network has no roads.")
    found = groups(network, options[0], range(len(network.roads)))
    offered = {group[0]: group for group in found if not network.connectors[group[0]]}
    key = sha256(repr((network.traffic_key, network.estimate, offered, options, gap)).encode())
    steps = _resumed(resume, key.hexdigest(), offered)
    base = equilibrium(network, gap, start, clock, polish=True)

    def so_far() -> Study:
        return Study(base, *options, offered, steps)

    with closing(Progress(progress, *so_far().steps, "step")) as shown, suppress(KeyboardInterrupt):
        with suppress(StoppedError):
            if steps.plan is None:
                order = likeliest_first(base, list(offered.values()), clock)
                steps = replace(steps, plan=[group[0] for group in order])
        stages = [(_scan, first), (_test, clock), (_scan, clock), (_test, clock)]
        # A city's scan takes hours, so a resumed study catches up on its tests first.
        solved = sum(row.verdict not in ("unused", "essential") for row in steps.rows)
        is_behind = len(steps.trials) < (1 - _FOR_THE_SCAN) * solved
        if is_behind and len(so_far()._unscanned) > _LONG_SCAN:
            del stages[0]
        count_at_first = len(stages)
        while stages:
            (stage, limit), now = stages[0], so_far()
            (done, total), work = now.steps, stage(now, limit, workers, scheduler)
            try:
                with suppress(StoppedError), closing(work):
                    for count in work:
                        done += count
                        shown.update(done, total)
                del stages[0]
            except InputError as error:
                # A cluster that is lost between two stages must not cost the work so far.
                if error.field != "scheduler" or len(stages) == count_at_first:
                    raise
                notices.warning("The %s The study goes on without it.", error)
                scheduler = None
    return so_far()


def study_slice(
    base: Equilibrium, seconds: float, stop: Callable[[], bool] | None = None, **options: Any
) -> Study:
    """For a server: on one core, go on for `seconds`, but at least one step unless `stop` says.

    `base` is the `equilibrium` of an earlier slice, or `study_base`. `options` are `study`'s.
    """
    counts, end = set[int](), monotonic() + seconds

    def is_over() -> bool:
        return (len(counts) > 1 and monotonic() > end) or (stop is not None and stop())

    how: dict[str, Any] = {"progress": lambda done, _: counts.add(done), "stop": is_over}
    return study(base.network, start=base, workers=1, **how, **options)


def study_base(network: Network, stop: Callable[[], bool] | None = None) -> Equilibrium:
    """The equilibrium that `study` itself would start from, to the last digit."""
    return equilibrium(network, GAP, None, Clock(stop=stop), polish=True)


def _scan(
    now: Study, clock: Clock, workers: int | None, scheduler: str | None
) -> Generator[int, None, None]:
    if todo := [now._groups[road] for road in now._unscanned]:
        clock.check()
        found = close_each(now.equilibrium, now.by, todo, now.quick, clock, workers, scheduler)
        with closing(found):
            for judged in found:
                now._steps.rows.append(judged)
                yield 1


def _test(
    now: Study, clock: Clock, workers: int | None, scheduler: str | None
) -> Generator[int, None, None]:
    others = assumptions(now.network, now.seed)
    items = [(others[i], [x.roads for x in batch]) for (_, i), batch in now._untested.items()]
    firsts = {x.roads: x.pieces[0].road for x in now.findings}
    judged = partial(trials, now.equilibrium)
    found = fan_out(judged, items, workers, scheduler, clock.check, partial(judged, clock=clock))
    with closing(found):
        for (assumption, closures), results in found:
            pairs, variation = zip(closures, results, strict=True), others.index(assumption)
            now._steps.trials.extend([(firsts[roads], variation, x) for roads, x in pairs])
            yield len(results)


@cache
def _adapter() -> "TypeAdapter[_Steps]":
    from pydantic import TypeAdapter  # not above: it is slow to load

    return TypeAdapter(_Steps)


def _resumed(earlier: object, key: str, offered: Mapping[int, Group]) -> _Steps:
    if earlier is None:
        return _Steps(key)
    damaged = InputError("resume", "resume must be an earlier study, or what it saved.")
    try:
        steps = _adapter().validate_python(earlier.saved if isinstance(earlier, Study) else earlier)
    except ValueError:
        raise damaged from None
    if steps.key != key:
        raise InputError("resume", "The study to resume is of another network, or other options.")
    outcomes: list[Judged | Trial] = [*steps.rows, *(trial for _, _, trial in steps.trials)]
    if (
        len({row.road for row in steps.rows}) < len(steps.rows)
        or (steps.plan is not None and sorted(steps.plan) != sorted(offered))
        or not all(x.roads and set(x.roads) <= set(offered.get(x.road, ())) for x in steps.rows)
        or not all(math.isfinite(x.change or 0) for x in outcomes)
        or any(x.verdict == "harms" and (x.change or 0) >= 0 for x in outcomes)
    ):
        raise damaged
    return steps
