"""What to close together: a search that adds, drops and swaps, and on small networks a proof."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.errors import SolverError
from braess_core._base.numbers import percent_text
from braess_core.network._model.network import Network
from braess_core.network._results.equilibrium import (
    Equilibrium,
    check_count,
    check_network,
    equilibrium,
    heading,
)
from braess_core.network._solver.assign import GAP, assign
from braess_core.network._solver.limits import Clock, StoppedError
from braess_core.network._streets.candidates import By, Candidate, candidates, check_by

from .closing import likeliest_first
from .closure_proof import CERTAIN, SOLVES, Proof, cannot_beat
from .closure_sets import NEGLIGIBLE, Moves, Numbers, Solved, singly
from .judge import Baseline, Outcome
from .progress import Progress
from .series import first_in_series
from .stages import Stages

_SUSPECTS = 10  # candidates that are tried before anything else, for an early answer
_FORCED = 100  # of the toggles that lose least, each of which starts a forced move
_PROVABLE = 100  # candidates up to which a proof is tried
_OPTIMUM_GAP = 1e-8


@dataclass(frozen=True)
class SetClosure:
    """One closure of a set.

    Attributes:
        road, roads: the index of its first road, and of all that it closes.
        start, end: the first road's own.
        label: its street and cross streets, or else its ends.
        change: the total time with the whole set closed, less that with this one opened again.
        alone: the change that it would make by itself. If that is positive, it pays only together
            with others. Each is None if the search was stopped before it was known.
        flow: the trips on its busiest road while all are open.
    """

    road: int
    roads: tuple[int, ...]
    start: str
    end: str
    label: str
    change: float | None
    alone: float | None
    flow: float


@dataclass(frozen=True, eq=False, repr=False)
class ClosureSet:
    """The best set of closures that was found.

    Attributes:
        closures: a row for each, with the one that the set would miss most first.
        by: what one closure is, as in a scan.
        before, after: the equilibria with none of the roads closed, and with all of them.
        optimum_time: the least total time of any flows, which no set can beat. It is None if the
            search was stopped before that was known.
        proved: whether no other set of the candidates saves more, beyond the solver's error.
        complete: False if the search was stopped early.
    """

    closures: tuple[SetClosure, ...]
    by: By
    before: Equilibrium
    after: Equilibrium
    optimum_time: float | None
    proved: bool
    complete: bool

    @property
    def network(self) -> Network:
        return self.before.network

    @property
    def roads(self) -> tuple[int, ...]:
        """The indices of all the roads to close, rising."""
        return tuple(sorted(road for closure in self.closures for road in closure.roads))

    @property
    def total_time(self) -> float:
        return self.before.total_time

    @property
    def total_time_after(self) -> float:
        return self.after.total_time

    @property
    def saving(self) -> float:
        """The total time before, less that after."""
        return self.total_time - self.total_time_after

    @property
    def gap_closed(self) -> float | None:
        """The saving, as a share of what the optimum would save. None if that is nothing."""
        if self.optimum_time is None:
            return None
        gap = self.total_time - self.optimum_time
        return self.saving / gap if gap > NEGLIGIBLE * self.total_time else None

    def __repr__(self) -> str:
        lines = [heading("Closures", self.network)]
        lines += [f"  close {x.label}" for x in self.closures] or ["  none was found to save time"]
        lines.append(f"  total time {self.total_time:,.10g} → {self.total_time_after:,.10g}")
        if self.closures and self.gap_closed is not None:
            lines.append(f"  that is {percent_text(self.gap_closed)} of the way to the optimum")
        unproved = "a better set may exist" if self.complete else "stopped early"
        return "\n".join([*lines, f"  {'proved: no set does better' if self.proved else unproved}"])


def best_closures(
    network: Network,
    by: str = "road",
    *,
    most: int | None = None,
    roads: Iterable[int | str] | None = None,
    gap: float = GAP,
    start: Equilibrium | None = None,
    progress: bool | Callable[[int, int], object] = False,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> ClosureSet:
    """Look for the set of closures that saves most time, and on a small network prove it best.

    Unlike `greedy_closures`, it undoes closures, swaps them, and finds roads that harm only
    together. A proof is tried with up to 100 candidates, and always ends with up to 12. If it is
    stopped, it returns the best set so far.

    Args:
        network, gap, start, progress, seconds, stop, workers, scheduler: as for `scan`. Progress
            starts again with each stage.
        by: one closure is of a "road", of both directions ("two_way"), or of a "street" to
            through traffic.
        most: how many closures the set may have; by default any number.
        roads: those that may be closed, as indices or names; by default all. Connectors never are.

    Examples:
        >>> from braess_core.network import generators
        >>> best = best_closures(generators.braess_graph(3))
        >>> best.roads, round(best.total_time / best.total_time_after, 4), best.proved
        ((0, 1, 2), 4.0, True)
    """
    stages, kind = Stages(Clock(seconds, stop), progress, workers, scheduler), check_by(by)
    most = None if most is None else check_count("most", most)
    offered = candidates(check_network(network), kind, roads)
    before = equilibrium(network, gap, start, stages.clock, polish=True)
    search = _Search(before, _distinct(before, offered), kind, most, stages)
    proved = complete = False
    with suppress(StoppedError, KeyboardInterrupt):
        proved = search.run()
        search.weigh()
        complete = True
    best, optimum, after = search.best, search.optimum, before
    if best.closed:
        closed = network.with_closed(*search.moves.roads(best.closed))
        after = Equilibrium(closed, best.base.problem, best.base.solution)
    least = optimum and optimum.total
    return ClosureSet(search.rows(), kind, before, after, least, proved, complete)


def _distinct(before: Equilibrium, offered: Iterable[Candidate]) -> list[Candidate]:
    """Less the roads that are closed already, and with one for all that lie in series."""
    problem = before._problem
    firsts, found = first_in_series(problem), dict[frozenset[int], Candidate]()
    for candidate in offered:
        if roads := tuple(road for road in candidate.roads if not problem.closed[road]):
            effect = frozenset(firsts[list(roads)].tolist())
            found.setdefault(effect, candidate._replace(road=roads[0], roads=roads))
    return list(found.values())


class _Search:
    """`best` is always a set that has been solved, so the search may be stopped at any point."""

    def __init__(
        self,
        before: Equilibrium,
        offered: list[Candidate],
        by: By,
        most: int | None,
        stages: Stages,
    ) -> None:
        self._before, self._offered = before, offered
        self._stages, self._clock = stages, stages.clock
        # Each street keeps access by itself, but two together could still cut off a home.
        built = [
            by == "street" and bool(x.homes or x.jobs or x.gate) for x in before.network.places
        ]
        groups = [candidate.roads for candidate in offered]
        self.moves = Moves(before._problem, groups, most or len(groups), np.flatnonzero(built))
        self.best = self._root = Solved(frozenset(), Baseline.of(before))
        self.optimum: Solved | None = None
        self._weights: dict[tuple[Numbers, int], float | None] = {}

    def run(self) -> bool:
        """Returns whether `best` is proved."""
        moves, root = self.moves, self._root
        order: list[int] = []
        self._stages.expect(len(moves.groups) ** 2)
        if moves.summed(root.flows).any():
            numbers = {group: number for number, group in enumerate(moves.groups)}
            order = [numbers[x] for x in likeliest_first(self._before, moves.groups, self._clock)]
        for toggles in singly(order[:_SUSPECTS]):
            self.best = moves.improved(self.best, [toggles], self._clock)
        self._find_optimum(len(order) <= _PROVABLE)
        if not order or self._is_optimal():
            self.best = moves.trimmed(self.best, self._clock)
            return True

        alone = self._stage(root, moves.single, order, "closure")
        order = [number for number in order if alone[number].verdict != "essential"]
        if moves.most == 1:
            return all(alone[number].change is not None for number in order)
        if self.optimum:
            self._offer(moves.towards(root, self.optimum, self._clock))
        if not self.optimum or len(order) > CERTAIN:
            self._descend(order, alone)
        if self._is_optimal():
            return True
        if not self.optimum or len(order) > _PROVABLE:
            return False
        with closing(Progress(self._stages.progress, 0, SOLVES, "solve")) as shown:
            proof = Proof(moves, self._offer, self._clock, shown.update)
            proved = proof.holds(root, self.optimum, order)
        self.best = moves.trimmed(self.best, self._clock)
        return proved

    def _find_optimum(self, is_exact: bool) -> None:
        problem, solution = self._before._problem.marginal(), self._before._solution
        gap = max(solution.certificate.tolerance, 0 if is_exact else _OPTIMUM_GAP)
        with suppress(SolverError):  # the search can do without it
            found = assign(problem, solution.state, gap, self._clock)
            self.optimum = Solved(frozenset(), Baseline(problem, found))

    def _is_optimal(self) -> bool:
        return self.optimum is not None and cannot_beat(self.optimum, self.best)

    def _offer(self, found: Solved) -> Solved:
        self.best = found if found.beats(self.best) else self.best
        return self.best

    def _descend(self, order: list[int], alone: dict[int, Outcome]) -> None:
        """Go on until no toggle pays, and no forced move."""
        at_first = self._changes(alone)
        while not self._is_optimal():
            now = self.best
            self.weigh()
            singles = self._stage(now, self.moves.single, order, "closure") if now.closed else alone
            if self.best is not now:
                continue
            # A road that harms alone may lose now only because of a rival, which a swap can undo.
            losses = np.minimum(self._changes(singles), at_first)
            flows = self.moves.summed(now.flows)
            in_use = [number for number in order if flows[number] and losses[number] < np.inf]
            starts = [*sorted(now.closed), *sorted(in_use, key=losses.__getitem__)[:_FORCED]]
            self._stage(now, partial(self.moves.forced, losses), starts, "swap")
            if self.best is now:
                return

    def _changes(self, outcomes: dict[int, Outcome]) -> Floats:
        changes = np.full(len(self._offered), np.inf)
        for number, outcome in outcomes.items():
            changes[number] = np.inf if outcome.change is None else outcome.change
        return changes

    def _stage(
        self,
        now: Solved,
        move: Callable[[Solved, int, Clock], tuple[Outcome, Numbers]],
        numbers: Sequence[int],
        unit: str,
    ) -> dict[int, Outcome]:
        """Try a move from `now` with each of `numbers`, and combine those that pay.

        They are combined as they come, for an early answer, and again with the best first.
        """
        outcomes, paying = {}, []
        with closing(self._stages.run(partial(move, now), numbers, unit)) as found:
            for number, (outcome, toggles) in found:
                outcomes[number] = outcome
                if outcome.verdict == "harms":
                    paying.append((outcome.change or 0, number, toggles))
                    if toggles == {number}:
                        self._weights[now.closed, number] = outcome.change
                    self.best = self.moves.improved(self.best, [toggles], self._clock)
        combined = self.moves.improved(now, [x[2] for x in sorted(paying)], self._clock)
        self.best = self.moves.trimmed(self.best, self._clock)
        self._offer(self.moves.trimmed(combined, self._clock))
        return outcomes

    def weigh(self) -> None:
        """Find what each of the best set's closures does there, and alone."""
        for now in (self.best, self._root):
            for number in self.best.closed:
                if (now.closed, number) not in self._weights:
                    outcome = self.moves.outcome(now, frozenset([number]), self._clock)
                    self._weights[now.closed, number] = outcome.change

    def rows(self) -> tuple[SetClosure, ...]:
        rows = []
        for number in sorted(self.best.closed):
            road, roads, label = self._offered[number]
            first = self._before.network.roads[road]
            reopened = self._weights.get((self.best.closed, number))
            alone = self._weights.get((self._root.closed, number))
            flow = float(self._before.flows[list(roads)].max())
            change = reopened and -reopened
            rows.append(SetClosure(road, roads, first.start, first.end, label, change, alone, flow))
        return tuple(sorted(rows, key=lambda row: row.change or 0))
