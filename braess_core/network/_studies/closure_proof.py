"""Branch and bound over all sets of closures.

Two facts cut the search short. No set does better than the system optimum of a part of it. And
closing roads that nobody uses changes nothing, so a better set must close one that is in use.
"""

from collections.abc import Callable

from braess_core._base.errors import SolverError
from braess_core.network._solver.limits import Clock

from .closure_sets import NEGLIGIBLE, Moves, Solved

CERTAIN = 12  # candidates up to which a proof always ends
SOLVES = 2 ** (CERTAIN + 1)  # enough for every set of them, with its optimum
_MOST_LEFT = 30  # candidates that the optimum cannot rule out; with more there is no hope


def least_total(optimum: Solved) -> float:
    """A lower bound on the least total time, which holds because that is convex in the flows."""
    steepest = float(optimum.base.problem.times.power.max(initial=1))
    return optimum.total * (1 - (1 + steepest) * optimum.base.solution.certificate.gap)


def cannot_beat(optimum: Solved, best: Solved) -> bool:
    return least_total(optimum) >= best.total * (1 - NEGLIGIBLE)


class Proof:
    """`offer` is shown every set that is solved, and returns the best one so far."""

    def __init__(
        self,
        moves: Moves,
        offer: Callable[[Solved], Solved],
        clock: Clock,
        show: Callable[[int], object],
    ) -> None:
        self._moves, self._offer, self._clock, self._show = moves, offer, clock, show
        self._solves = 0

    def holds(self, root: Solved, optimum: Solved, free: list[int]) -> bool:
        """Whether every set was solved or ruled out, within the limit on solves."""
        try:
            self._branch(root, optimum, free)
        except SolverError:
            return False
        return True

    def _branch(self, now: Solved, optimum: Solved, free: list[int]) -> None:
        """Search the sets that add some of `free` to `now`."""
        best, room = self._offer(now), self._moves.most - len(now.closed)
        flows = self._moves.summed(now.flows)
        if not room or not flows[free].any() or cannot_beat(optimum, best):
            return
        bounds = {x: optimum if room == 1 else self._closed(optimum, x) for x in free}
        left = {x: bound for x, bound in bounds.items() if bound and not cannot_beat(bound, best)}
        if len(left) > _MOST_LEFT and room > 2:
            raise SolverError("There are too many sets.")
        # The first branch has the most sets in it, so it gets the bound that will cut it soonest.
        for number in sorted((x for x in left if flows[x]), key=lambda x: -left[x].total):
            bound = left.pop(number)
            if not cannot_beat(bound, self._offer(now)) and (child := self._closed(now, number)):
                self._branch(child, bound, [*left])

    def _closed(self, now: Solved, number: int) -> Solved | None:
        """None if some trips would have no route."""
        if self._solves >= SOLVES:
            raise SolverError("There are too many sets.")
        outcome = self._moves.outcome(now, frozenset([number]), self._clock)
        self._solves += outcome.verdict != "unused"
        self._show(self._solves)
        if outcome.after is None and outcome.verdict != "essential":
            raise SolverError(outcome.note)
        return Solved(now.closed | {number}, outcome.after) if outcome.after else None
