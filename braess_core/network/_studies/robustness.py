"""Judge a closure again under other assumptions, and say whether its saving survives them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from statistics import fmean, median
from typing import Literal, NamedTuple, TypeAlias, overload

from braess_core._base.errors import InputError, SolverError
from braess_core._base.fan_out import fan_out
from braess_core._base.numbers import amount_text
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
from braess_core.network._streets.candidates import closure_of

from .judge import Baseline, Changes, Verdict, judge
from .progress import Progress
from .variations import Assumption, Kind, assumptions

Rating: TypeAlias = Literal["robust", "fragile", "no saving", "untested"]

RULE = (
    "A closure is robust if it saves time as modelled, at all four other levels of traffic, in at "
    "least three of the four variations of every other kind, and on average over them all. One "
    "that saves time as modelled and fails any of the rest is fragile."
)
_NEEDED = 0.75  # of the variations of each kind but demand


class Trial(NamedTuple):
    """One closure under one assumption, as plain data."""

    verdict: Verdict
    change: float | None
    total_time: float | None
    note: str


@dataclass(frozen=True)
class Variation:
    """What the closure does under one other assumption.

    Attributes:
        kind: "demand" for more or fewer trips, "curve" for another delay curve, "trips" and
            "capacity" for noise in those, and "zoning" for trips estimated with other zones.
        label: which variation it is, in a few words.
        verdict, change, note: as in a scan. "harms" says that closing the roads saves time.
        total_time: under this assumption, with the roads open. It is None if that solve failed.
        share: `change` over `total_time`.
    """

    kind: Kind
    label: str
    verdict: Verdict
    change: float | None
    total_time: float | None
    share: float | None
    note: str

    @classmethod
    def of(cls, assumption: Assumption, trial: Trial) -> "Variation":
        verdict, change, total, note = trial
        share = None if change is None else change / (total or 1)
        return cls(assumption.kind, assumption.label, verdict, change, total, share, note)


def _saves(row: Variation) -> bool:
    return row.verdict == "harms"


def _may_save(row: Variation) -> bool:
    """A variation that could not be solved is no evidence against a closure."""
    return _saves(row) or (row.verdict == "unsure" and row.change is None)


@dataclass(frozen=True, eq=False, repr=False)
class Robustness(Sequence[Variation]):
    """A sequence of `Variation` rows. As in a scan, a change below 0 is a saving.

    Attributes:
        equilibrium: the network's as modelled, with the roads open.
        roads, label: the indices of the roads that are closed, and their description.
        verdict, change: of closing them as modelled.
        rows: the same rows, as a tuple.
        complete: False if it was stopped before the last variation.
    """

    equilibrium: Equilibrium
    roads: tuple[int, ...]
    label: str
    verdict: Verdict
    change: float | None
    rows: tuple[Variation, ...]
    complete: bool

    @property
    def network(self) -> Network:
        return self.equilibrium.network

    @property
    def saves(self) -> int:
        """In how many variations the closure saves time."""
        return sum(map(_saves, self.rows))

    @property
    def kinds(self) -> dict[Kind, tuple[int, int]]:
        """For each kind of variation: in how many it saves time, and how many there are."""
        found: dict[Kind, tuple[int, int]] = {}
        for row in self.rows:
            saves, count = found.get(row.kind, (0, 0))
            found[row.kind] = saves + _saves(row), count + 1
        return found

    @property
    def median(self) -> float | None:
        """The median of the variations' changes, or None if none has one."""
        return median(self._changes) if self._changes else None

    @property
    def range(self) -> tuple[float, float] | None:
        """The least and the greatest of the variations' changes."""
        return (min(self._changes), max(self._changes)) if self._changes else None

    @property
    def rating(self) -> Rating:
        """By the rule in `robustness`. It is "untested" while a missing solve could decide."""
        if self.verdict != "harms":
            return "no saving"
        if not self.complete:
            return "untested"
        if self.failed or (self._changes and fmean(self._changes) >= 0):
            return "fragile"
        return "untested" if self._short_of(_saves) else "robust"

    @property
    def failed(self) -> tuple[Kind, ...]:
        """The kinds of variation in which it saves time too seldom to be robust."""
        return self._short_of(_may_save)

    def _short_of(self, passes: Callable[[Variation], bool]) -> tuple[Kind, ...]:
        passed = Counter(row.kind for row in self.rows if passes(row))
        return tuple(
            kind
            for kind, (_, count) in self.kinds.items()
            if passed[kind] < (1 if kind == "demand" else _NEEDED) * count
        )

    @property
    def _changes(self) -> list[float]:
        return [row.change for row in self.rows if row.change is not None]

    @overload
    def __getitem__(self, index: int) -> Variation: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Variation, ...]: ...
    def __getitem__(self, index: int | slice) -> Variation | tuple[Variation, ...]:
        return self.rows[index]

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        change = "" if self.change is None else f", change {amount_text(self.change)}"
        lines = [
            heading("Robustness", self.equilibrium.network),
            f"  closing      {self.label}",
            f"  as modelled  {self.verdict}{change}",
            f"  saves time   in {self.saves} of {len(self)} variations",
        ]
        if self.range and self.median is not None:
            middle, low, high = map(amount_text, (self.median, *self.range))
            lines.append(f"  change       median {middle}, from {low} to {high}")
        return "\n".join([*lines, f"  rating       {self.rating}"])


def robustness(
    network: Network,
    roads: Iterable[int | str],
    *,
    by: str = "road",
    seed: int = 0,
    gap: float = GAP,
    start: Equilibrium | None = None,
    progress: bool | Callable[[int, int], object] = False,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Robustness:
    """Close some roads together, under 16 other assumptions, or 20 if the trips were estimated.

    The closure is robust if it saves time as modelled, at all four other levels of traffic, in at
    least three of the four variations of every other kind, and on average over them all.
    docs/studies.md lists the variations. If it is stopped, it returns those that it has.

    Args:
        network, gap, start, progress, seconds, stop, workers, scheduler: as for `scan`.
        roads: the indices of the roads to close, or their names as for `find_roads`.
        by: "two_way" closes their other directions too, and "street" closes their streets to
            through traffic.
        seed: another seed draws other noise and zones.

    Examples:
        >>> from braess_core.network import examples
        >>> result = robustness(examples.textbook(), [4])
        >>> result.rating, result.saves, len(result)
        ('robust', 16, 16)
    """
    clock = Clock(seconds, stop)
    closure = closure_of(check_network(network), by, roads)
    workers = None if workers is None else check_count("workers", workers)
    others = assumptions(network, check_count("seed", seed, least=0))
    base = equilibrium(network, gap, start, clock, polish=True)
    own = judge(Baseline.of(base), Changes(close=closure.roads), clock)
    found: dict[Assumption, Variation] = {}
    items, judged = [(x, [closure.roads]) for x in others], partial(trials, base)
    results = fan_out(judged, items, workers, scheduler, clock.check, partial(judged, clock=clock))
    shown = Progress(progress, 0, len(others), "variation")
    with suppress(StoppedError, KeyboardInterrupt), closing(results), closing(shown):
        for (assumption, _), [trial] in results:
            found[assumption] = Variation.of(assumption, trial)
            shown.update(len(found))
    rows = tuple(found[x] for x in others if x in found)
    complete = len(rows) == len(others)
    return Robustness(base, closure.roads, closure.label, own.verdict, own.change, rows, complete)


def trials(
    base: Equilibrium,
    item: tuple[Assumption, Sequence[Sequence[int]]],
    clock: Clock | None = None,
) -> list[Trial]:
    """Several closures under one assumption, whose own equilibrium is found once for them all."""
    (assumption, closures), clock = item, clock or Clock()
    try:
        network = assumption.apply(base)
        varied = equilibrium(network, base.certificate.tolerance, base, clock, polish=True)
    except (InputError, SolverError) as failure:
        return [Trial("unsure", None, None, str(failure))] * len(closures)
    outcomes = (judge(Baseline.of(varied), Changes(close=x), clock) for x in closures)
    return [Trial(x.verdict, x.change, varied.total_time, x.note) for x in outcomes]
