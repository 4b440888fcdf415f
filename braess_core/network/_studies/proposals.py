"""Where to build: which new roads would help most, and which would cause the paradox."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, zip_longest
from typing import overload

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core._base.errors import InputError
from braess_core._base.numbers import counted
from braess_core.network._model.checks import Pair, Shape, check_flag
from braess_core.network._model.network import Network
from braess_core.network._model.road import Road
from braess_core.network._results.equilibrium import (
    Equilibrium,
    check_count,
    check_network,
    equilibrium,
    heading,
)
from braess_core.network._results.optimum import quotient
from braess_core.network._solver.assign import GAP
from braess_core.network._solver.limits import Clock, StoppedError
from braess_core.network._streets.names import Names

from .judge import Baseline, Outcome, Verdict
from .new_links import SIGNS, Estimates, NewLinks, Voltages, build
from .offers import Offer, given, searched
from .sites import Ground, crossings
from .stages import Stages

_TOP = 10
_QUICK = 25_000_000  # proposals × origins × links, or a few seconds, up to which all are solved
_LEAST_WORK = 10_000  # origins × links that even the smallest solve is worth
_PATIENCE = 100  # solves down a ranking that change nothing, at least, before it is left
_LISTED = 125  # estimates from each ranking that a search gives as rows


@dataclass(frozen=True)
class Proposal:
    """What building one road does.

    Attributes:
        start, end: the ids of its places.
        label: its name, or else the streets at its two ends.
        verdict: "helps" if it lowers the total time, and "harms" if it raises it; "neutral" or
            "unused" as in a scan; "unsure" if it was not solved, or the change is within the error.
        change: the total time without the road, less that with it, as in a scan. So it is the
            time saved, and is negative for the paradox.
        ratio: the Braess Ratio, which is the total time with the road over that without it.
        error: a generous estimate of the error in `change`. It is None unless `change` is exact.
        estimated: whether `change` and `ratio` are only rough estimates, which may have the wrong
            sign. They are None if there is not even that.
        flow: the trips that would use it, in both directions. For several roads, it is that of the
            busiest stretch.
        distance: between its ends, in kilometres on a map and otherwise in units of position.
        two_way: whether it runs both ways.
        crosses: "water", "railway", "water and railway" or "", from the network's backdrop.
        note: a sentence on why there is no exact `change`.
    """

    start: str
    end: str
    label: str
    verdict: Verdict
    change: float | None
    ratio: float | None
    error: float | None
    estimated: bool
    flow: float | None
    distance: float | None
    two_way: bool
    crosses: str
    note: str


@dataclass(frozen=True, eq=False, repr=False)
class Proposals(Sequence[Proposal]):
    """A sequence of `Proposal` rows.

    Given roads keep their order. A search has those that it solved, from the most helpful to the
    most harmful, and then up to 500 of the likeliest that it only estimated.

    Attributes:
        equilibrium: the network's, with nothing built.
        rows: the same rows, as a tuple.
        roads: for each row, its roads. `network.with_roads(*roads[0])` builds the first.
        counts: how many proposals were "solved", "ruled out" as unused, only "estimated", or
            still "pending" when the work was stopped. It counts those with no row too.
        assumptions: sentences on the speed and capacity that straight roads were given.
        top: how many of the best and of the worst were looked for, or None for all.
        complete: False if the work was stopped early.
    """

    equilibrium: Equilibrium
    rows: tuple[Proposal, ...]
    roads: tuple[tuple[Road, ...], ...]
    counts: dict[str, int]
    assumptions: tuple[str, ...]
    top: int | None
    complete: bool

    @property
    def network(self) -> Network:
        return self.equilibrium.network

    @property
    def helpful(self) -> tuple[Proposal, ...]:
        """The rows that were solved and help, best first."""
        rows = [row for row in self.rows if row.verdict == "helps"]
        return tuple(sorted(rows, key=lambda row: -(row.change or 0)))

    @property
    def harmful(self) -> tuple[Proposal, ...]:
        """The rows that were solved and harm, worst first."""
        rows = [row for row in self.rows if row.verdict == "harms"]
        return tuple(sorted(rows, key=lambda row: row.change or 0))

    @overload
    def __getitem__(self, index: int) -> Proposal: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Proposal, ...]: ...
    def __getitem__(self, index: int | slice) -> Proposal | tuple[Proposal, ...]:
        return self.rows[index]

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        counts = ", ".join(f"{state} {n:,}" for state, n in self.counts.items() if n)
        total = counted(sum(self.counts.values()), "new road")
        lines = [heading("Proposals", self.network), f"  {total}: {counts}"]
        lines += [f"  {x.label} saves {x.change:,.7g}" for x in self.helpful[:3]]
        lines += [f"  {x.label} costs {-(x.change or 0):,.7g}" for x in self.harmful[:3]]
        return "\n".join(lines if self.complete else [*lines, "  stopped early"])


def proposals(
    network: Network,
    roads: Road | Iterable[Road | Pair | Iterable[Road | Pair]] | None = None,
    *,
    longest: float | None = None,
    shortest: float = 0,
    speed: float | None = None,
    capacity: float | None = None,
    two_way: bool | None = None,
    top: int | None = None,
    gap: float = GAP,
    start: Equilibrium | None = None,
    progress: bool | Callable[[int, int], object] = False,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Proposals:
    """Judge new roads, each alone: those that are given, or one between each two near junctions.

    Those that nobody would use are ruled out exactly. The rest are ranked by voltage, and the
    likeliest to help or harm are solved. If it is stopped, it returns what it has.

    Args:
        network, gap, start, progress, seconds, stop, workers, scheduler: as for `scan`. Progress
            starts again with each stage.
        roads: each is a `Road`, or a list of roads that are built together, such as a bypass.
            A pair of places (start, end) stands for a straight road like those of a search.
        longest, shortest: search all pairs of junctions that lie so far apart. They are in
            kilometres if the network's `crs` puts it on a map, and otherwise in units of position.
        speed: of a straight road: in km/h on a map, and otherwise in units of position for
            each unit of time. By default it is the median of the network's streets.
        capacity: of a straight road, each way. By default it is the median too.
        two_way: build both directions. By default a search does, and given roads are as given.
        top: how many of the most helpful and of the most harmful to look for. A ranking is left
            once about 10·top solves in a row add none to them, so a larger `top` misses less. By
            default it is 10 for a search. Given roads are all solved, as are a small town's.

    Examples:
        >>> from braess_core.network import examples
        >>> town = examples.textbook().without_roads(4)
        >>> [(x.verdict, round(x.change)) for x in proposals(town, [Road("A", "B")])]
        [('harms', -60000)]
    """
    stages = Stages(Clock(seconds, stop), progress, workers, scheduler)
    check_network(network)
    top = None if top is None else check_count("top", top)
    two_way = roads is None if two_way is None else check_flag("two_way", two_way)
    if roads is None:
        offer, top = searched(network, longest, shortest, speed, capacity, two_way), top or _TOP
    elif shortest or longest is not None:
        raise InputError("roads", "longest and shortest are for a search, not for given roads.")
    else:
        offer = given(network, roads, speed, capacity, two_way)
    base = equilibrium(offer.network, gap, start, stages.clock, polish=True)
    work = _Work(base, offer, stages)
    complete = False
    with suppress(StoppedError, KeyboardInterrupt):
        work.estimate()
        work.solve(top)
        complete = True
    listed = work.best_first() if roads is None else list(range(len(offer.is_simple)))
    built = tuple(map(offer.roads, listed))
    return Proposals(
        base, work.rows(listed, built), built, work.counts, offer.assumptions, top, complete
    )


class _Work:
    """What is known so far of each proposal."""

    def __init__(self, base: Equilibrium, offer: Offer, stages: Stages) -> None:
        self._base, self._offer, self._stages = base, offer, stages
        self._links, count = offer.links(base), len(offer.is_simple)
        self._is_unused = np.zeros(count, dtype=bool)
        self._saving, self._risks = np.full(count, np.nan), np.zeros((count, SIGNS))
        self._solved: dict[int, tuple[Outcome, Floats | None]] = {}

    def estimate(self) -> None:
        simple, firsts = np.flatnonzero(self._offer.is_simple), self._offer.firsts
        if not len(simple):
            return
        voltages = Voltages.of(self._base, self._links, self._stages.clock)
        # Each batch is drawn from the whole map, so that an early stop still covers it.
        count = -(-2 * len(simple) // voltages.batch)
        batches = [simple[i::count] for i in range(min(count, len(simple)))]
        estimate = partial(_estimate, voltages, self._links, firsts)
        with closing(self._stages.run(estimate, batches, "batch")) as found:
            for numbers, (is_used, saving, risks) in found:
                self._is_unused[numbers] = ~is_used
                self._saving[numbers], self._risks[numbers] = saving, risks

    def solve(self, top: int | None) -> None:
        rankings, problem = self._rankings(), self._base._problem
        self._solve(np.flatnonzero(~self._offer.is_simple).tolist())
        while top and (wanted := self._unsolved(self._promising(rankings, top))):
            self._solve(wanted)
        work = max(len(problem.origins) * len(problem.tails), _LEAST_WORK)
        if top is None or len(rankings[0]) * work <= _QUICK:
            self._solve(self._unsolved(rankings))

    def _rankings(self) -> list[list[int]]:
        """All that may be used, with the most helpful first; and then those with each risk."""
        ranked = np.flatnonzero(~self._is_unused & ~np.isnan(self._saving))
        rankings = [ranked[np.argsort(-self._saving[ranked], kind="stable")].tolist()]
        for risks in self._risks[ranked].T:
            order = np.argsort(risks, kind="stable")
            rankings.append(ranked[order[risks[order] < 0]].tolist())
        return rankings

    def _promising(self, rankings: list[list[int]], top: int) -> list[list[int]]:
        """Each ranking, as far as its first long run with none of the `top` found so far."""
        solved = sorted(self._solved, key=self._change)
        best = {x for x in solved[-top:] if self._change(x) > 0}
        worst = {x for x in solved[:top] if self._change(x) < 0}
        parts = []
        for kind, ranking in enumerate(rankings):
            patience = max(10 * top, _PATIENCE) // (1 if kind < 2 else 2)  # the rarer risks
            end = patience
            for place, number in enumerate(ranking):
                if place < end and number in (worst if kind else best):
                    end = place + 1 + patience
            parts.append(ranking[:end])
        return parts

    def _unsolved(self, rankings: list[list[int]]) -> list[int]:
        """From each ranking in turn."""
        numbers = dict.fromkeys(chain(*zip_longest(*rankings)))
        return [x for x in numbers if x is not None and x not in self._solved]

    def _solve(self, numbers: list[int]) -> None:
        firsts = self._offer.firsts
        links = [self._links.of(np.arange(firsts[x], firsts[x + 1])) for x in numbers]
        self._stages.expect(len(numbers))
        solve = partial(build, Baseline.of(self._base))
        with closing(self._stages.run(solve, links, "road")) as found:
            for number, (_, solved) in zip(numbers, found, strict=True):
                self._solved[number] = solved

    def _change(self, number: int) -> float:
        return self._solved[number][0].change or 0

    @property
    def counts(self) -> dict[str, int]:
        is_open = ~self._is_unused
        is_open[list(self._solved)] = False
        pending = int((is_open & np.isnan(self._saving)).sum())
        counts = {"solved": len(self._solved), "ruled out": int(self._is_unused.sum())}
        return counts | {"estimated": int(is_open.sum()) - pending, "pending": pending}

    def best_first(self) -> list[int]:
        left = {
            number
            for ranking in self._rankings()
            for number in [x for x in ranking if x not in self._solved][:_LISTED]
        }
        solved = sorted(self._solved, key=lambda number: (-self._change(number), number))
        return solved + sorted(left, key=lambda number: (-self._saving[number], number))

    def rows(self, numbers: list[int], built: Sequence[tuple[Road, ...]]) -> tuple[Proposal, ...]:
        network, total = self._base.network, self._base.total_time
        names, ground, rows = Names(network), Ground(network), []
        crossed = crossings(network, [[_line(network, road) for road in x] for x in built])
        for number, roads, crosses in zip(numbers, built, crossed, strict=True):
            ends = self._offer.ends[self._offer.firsts[number] : self._offer.firsts[number + 1]]
            outcome, flows = self._outcome(number)
            pairs = {(start, end) for start, end in ends.tolist()}
            two_way = all(pair[::-1] in pairs for pair in pairs)
            first, last = _tips(ends)
            label = " / ".join(dict.fromkeys(road.name for road in roads if road.name))
            joined = f"{names.place(first)} {'↔' if two_way else '→'} {names.place(last)}"
            [distance] = ground.distances(np.array([[first, last]])).tolist()
            change = outcome.change
            rows.append(
                Proposal(
                    start=network.places[first].id,
                    end=network.places[last].id,
                    label=label or joined,
                    verdict=outcome.verdict,
                    change=change,
                    ratio=None if change is None else quotient(total - change, total),
                    error=outcome.error,
                    estimated=change is not None and outcome.error is None,
                    flow=None if flows is None else _busiest(ends, flows),
                    distance=distance if np.isfinite(distance) else None,
                    two_way=two_way,
                    crosses=crosses,
                    note=outcome.note,
                )
            )
        return tuple(rows)

    def _outcome(self, number: int) -> tuple[Outcome, Floats | None]:
        if number in self._solved:
            return self._solved[number]
        if self._is_unused[number]:
            return Outcome("unused", 0.0, 0.0), np.zeros(0)
        if np.isnan(saving := float(self._saving[number])):
            return Outcome("unsure", None, None, "The work was stopped before its turn."), None
        return Outcome("unsure", saving, None, "It was only estimated."), None


def _estimate(
    voltages: Voltages, links: NewLinks, firsts: Ints, numbers: Ints, _: Clock
) -> Estimates:
    """Of proposals that have one link, or one each way."""
    has_two = firsts[numbers + 1] - firsts[numbers] > 1
    found = voltages.estimate(links.of(np.append(firsts[numbers], firsts[numbers[has_two]] + 1)))
    for values in found:
        values[np.flatnonzero(has_two)] += values[len(numbers) :]
    return Estimates(found.is_used[: len(numbers)], *(x[: len(numbers)] for x in found[1:]))


def _tips(ends: Ints) -> tuple[int, int]:
    """Where a proposal starts, and the last of the other places that its roads come to."""
    places = list(dict.fromkeys(ends.ravel().tolist()))
    return places[0], places[-1]


def _busiest(ends: Ints, flows: Floats) -> float:
    totals: dict[frozenset[int], float] = {}
    for pair, flow in zip(map(frozenset, ends.tolist()), flows.tolist(), strict=False):
        totals[pair] = totals.get(pair, 0) + flow
    return max(totals.values(), default=0.0)


def _line(network: Network, road: Road) -> Shape:
    places = (network.places[network.place_index(x)] for x in (road.start, road.end))
    return road.shape or tuple((p.x, p.y) for p in places if p.x is not None and p.y is not None)
