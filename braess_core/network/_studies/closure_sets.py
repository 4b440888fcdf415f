"""Sets of closures with their equilibria, and the moves from one set to a better."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem

from .judge import Baseline, Changes, Outcome, Verdict, judge

Numbers: TypeAlias = frozenset[int]  # of candidates

NEGLIGIBLE = 1e-9  # of the total time: a smaller saving is not worth a closure
_NEIGHBOURS = 8  # open candidates that are tried again after a forced move
_LONGEST_WALK = 100


class Solved(NamedTuple):
    """A set of closures and its equilibrium."""

    closed: Numbers
    base: Baseline

    @property
    def total(self) -> float:
        return self.base.solution.total_time

    @property
    def flows(self) -> Floats:
        return self.base.solution.flows

    def beats(self, other: "Solved") -> bool:
        """Each closure must earn its place, so of two sets that tie the smaller wins."""
        error = max(self.base.solution.error + other.base.solution.error, NEGLIGIBLE * other.total)
        more = len(self.closed) - len(other.closed)
        return other.total - self.total > error * (1 + 2 * more)


class Moves:
    """To *toggle* a candidate is to close it, or to open it if the set has closed it.

    `groups` holds each candidate's roads. No set has more than `most`, or parts the `anchors`:
    nodes that must all reach each other, as far as they do now.
    """

    def __init__(
        self, problem: Problem, groups: Sequence[tuple[int, ...]], most: int, anchors: Ints
    ) -> None:
        self.groups, self.most, self._problem = groups, most, problem
        rows = [number for number, group in enumerate(groups) for _ in group]
        entries = np.ones(len(rows)), (rows, self.roads(range(len(groups))))
        self._members = sparse.csr_array(entries, (len(groups), len(problem.tails)))
        parts = self._strong_parts(frozenset())
        self._anchors = anchors[parts[anchors] == np.bincount(parts, minlength=1).argmax()]

    def roads(self, numbers: Iterable[int]) -> list[int]:
        return [road for number in sorted(numbers) for road in self.groups[number]]

    def summed(self, by_link: Floats) -> Floats:
        return np.asarray(self._members @ by_link)

    def _strong_parts(self, closed: Numbers) -> Ints:
        p = self._problem.without(self.roads(closed))
        links = np.ones((~p.closed).sum()), (p.tails[~p.closed], p.heads[~p.closed])
        graph = sparse.csr_array(links, (p.nodes, p.nodes))
        return np.asarray(csgraph.connected_components(graph, connection="strong")[1], np.int64)

    def outcome(self, now: Solved, toggles: Numbers, clock: Clock, quick: bool = False) -> Outcome:
        if len(self._anchors) and np.ptp(self._strong_parts(now.closed ^ toggles)[self._anchors]):
            return Outcome("essential", None, None)
        changes = Changes(self.roads(toggles - now.closed), self.roads(toggles & now.closed))
        return judge(now.base, changes, clock, quick=quick, polish=True)

    def toggled(self, now: Solved, toggles: Numbers, clock: Clock) -> Solved | None:
        """None if some trips would have no route."""
        after = self.outcome(now, toggles, clock).after
        return Solved(now.closed ^ toggles, after) if after else None

    def improved(self, now: Solved, moves: Iterable[Numbers], clock: Clock) -> Solved:
        """Make each of the moves in turn, and keep those that pay."""
        for toggles in moves:
            if len(now.closed ^ toggles) <= self.most:
                after = self.outcome(now, toggles, clock, quick=True).after
                if after and (tried := Solved(now.closed ^ toggles, after)).beats(now):
                    now = tried
        return now

    def trimmed(self, now: Solved, clock: Clock) -> Solved:
        """Without the closures that do not pay."""
        return self.improved(now, singly(sorted(now.closed)), clock)

    def single(self, now: Solved, number: int, clock: Clock) -> tuple[Outcome, Numbers]:
        toggles = frozenset([number])
        return self.outcome(now, toggles, clock, quick=True).brief(), toggles

    def forced(
        self, losses: Floats, now: Solved, number: int, clock: Clock
    ) -> tuple[Outcome, Numbers]:
        """Toggle one candidate even at a loss, and then the others that this makes pay.

        This finds swaps, and roads that harm only together. `losses` tells how much each candidate
        is likely to add to the total if it is closed.
        """
        moved = self.toggled(now, frozenset([number]), clock)
        if moved and len(moved.closed) > self.most:
            rivals = [self.toggled(moved, x, clock) for x in singly(sorted(now.closed))]
            moved = min(filter(None, rivals), key=lambda x: x.total, default=None)
        while moved:
            others = [*sorted(moved.closed), *self._affected(now, moved, losses)]
            better = self.improved(moved, singly(x for x in others if x != number), clock)
            if better is moved:
                verdict: Verdict = "harms" if moved.beats(now) else "helps"
                return Outcome(verdict, moved.total - now.total, None), moved.closed ^ now.closed
            moved = better
        return Outcome("essential", None, None), frozenset()

    def _affected(self, now: Solved, moved: Solved, losses: Floats) -> list[int]:
        """The open candidates whose traffic moved most, beside what they are worth."""
        times = now.base.problem.times.at(moved.flows)
        shift = self.summed(np.abs(moved.flows - now.flows) * times)
        free = np.flatnonzero(np.isfinite(losses) & (self.summed(moved.flows) > 0) & (shift > 0))
        order = np.argsort(losses[free] / shift[free], kind="stable")
        return list(free[order[:_NEIGHBOURS]].tolist())

    def towards(self, now: Solved, optimum: Solved, clock: Clock) -> Solved:
        """Close one by one the candidates that the optimum uses least, and keep the best stage.

        This crosses the many steps at a loss that a large set may need before it pays.
        """
        flows = self.summed(now.flows)
        shares = np.divide(self.summed(optimum.flows), flows, out=flows + np.inf, where=flows > 0)
        order = np.argsort(shares, kind="stable")[:_LONGEST_WALK]
        best = stage = now
        for toggles in singly(order[shares[order] < 1].tolist()):
            if len(stage.closed) < self.most:
                stage = self.toggled(stage, toggles, clock) or stage
                best = stage if stage.beats(best) else best
        return self.trimmed(best, clock)


def singly(numbers: Iterable[int]) -> list[Numbers]:
    return [frozenset([number]) for number in numbers]
