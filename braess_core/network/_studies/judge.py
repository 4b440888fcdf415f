"""What some changes do to a baseline's total time, and whether that can be told from rounding."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, cast
from weakref import WeakKeyDictionary

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.errors import SolverError
from braess_core._base.numbers import counted
from braess_core.network._results.equilibrium import Equilibrium
from braess_core.network._solver.assign import Solution, assign, total_and_error
from braess_core.network._solver.bushes import Guide
from braess_core.network._solver.corridors import with_corridors
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem
from braess_core.network._solver.rounds import Round, State, StrandedError

Verdict: TypeAlias = Literal["harms", "helps", "neutral", "unused", "essential", "unsure"]

_NEGLIGIBLE = 1e-9  # of the total time

# A scan in slices comes back to one baseline many times.
_prepared: WeakKeyDictionary[State, Guide] = WeakKeyDictionary()


@dataclass(frozen=True)
class Baseline:
    """An equilibrium without its network's names and shapes, so that it can travel to a worker."""

    problem: Problem
    solution: Solution

    @classmethod
    def of(cls, equilibrium: Equilibrium) -> "Baseline":
        return cls(equilibrium._problem, equilibrium._solution)

    def for_many(self, clock: Clock) -> "Baseline":
        """The same, made quicker to judge by work that takes about as long as a first solve."""
        state = self.solution.state
        if state not in _prepared:
            _prepared[state] = with_corridors(state, clock).guide
        state = dataclasses.replace(state, guide=_prepared[state])
        return Baseline(self.problem, dataclasses.replace(self.solution, state=state))


class Changes(NamedTuple):
    """To judge a proposed road, add it closed to the baseline's network, and open it here."""

    close: Sequence[int] = ()
    open: Sequence[int] = ()
    demand: Floats | None = None  # positive, for each OD pair of the baseline's problem


class Outcome(NamedTuple):
    """`change` is the total time after, less that before. The verdict is on what was taken away."""

    verdict: Verdict
    change: float | None
    error: float | None
    note: str = ""
    after: Baseline | None = None  # the changed equilibrium, if there is one

    def reversed(self) -> "Outcome":
        """The verdict on what was added, with the change that taking it away again would make."""
        opposite: dict[Verdict, Verdict] = {"harms": "helps", "helps": "harms"}
        verdict = opposite.get(self.verdict, self.verdict)
        return self._replace(verdict=verdict, change=self.change and -self.change)

    def brief(self) -> "Outcome":
        """Without the flows, for keeping many or sending them between processes."""
        return self._replace(after=None)


class _CertainError(Exception):
    """Ends a solve early. Its argument is the outcome."""


def judge(
    base: Baseline,
    changes: Changes,
    clock: Clock,
    *,
    quick: bool = False,
    polish: bool = False,
    start: State | None = None,
) -> Outcome:
    """Solve the baseline with `changes`, and compare the total times.

    Args:
        quick: stop as soon as the total is certain to rise. The outcome then has no `after`.
        polish: solve as far as rounding allows, even if the verdict does not need that.
        start: a better start than the baseline's.
    """
    before, problem = base.solution, _changed(base.problem, changes)
    if not len(changes.open) and (same := difference(before, before, changes)).verdict == "unused":
        return same._replace(after=Baseline(problem, before))
    gap = before.certificate.tolerance

    # The gap bounds the total time only where time is all that drivers count. Tolls can hide any
    # change behind a near tie.
    may_stop = quick and np.array_equal(problem.costs.b, problem.times.b)

    def watch(now: Round) -> None:
        if may_stop:  # on the proved bound alone, which does not use the detour
            total, error = total_and_error(problem, now.state.flows, now.gap, math.inf)
            change, error = total - before.total_time, error + before.error
            if change > error:
                raise _CertainError(Outcome("helps", change, error))

    try:
        after = assign(problem, start or before.state, gap, clock, polish, watch)
        is_near = abs(after.total_time - before.total_time) <= 100 * (before.error + after.error)
        if is_near and not polish:
            after = assign(problem, after.state, gap, clock, polish=True)
    except _CertainError as certain:
        return cast(Outcome, certain.args[0])
    except StrandedError as stranded:
        pairs = stranded.args[0]
        lost = counted(float(problem.demand[pairs].sum()), "trip")
        note = f"{lost} between {counted(len(pairs), 'pair')} would have no route."
        return Outcome("essential", None, None, note)
    except SolverError as failure:
        return Outcome("unsure", None, None, str(failure))
    return difference(before, after, changes)._replace(after=Baseline(problem, after))


def difference(before: Solution, after: Solution, changes: Changes) -> Outcome:
    """The last step of `judge`, for two equilibria that are at hand."""
    used = before.flows[list(changes.close)].any() or after.flows[list(changes.open)].any()
    if not used and changes.demand is None:
        return Outcome("unused", 0.0, 0.0)
    change, error = after.total_time - before.total_time, before.error + after.error
    if abs(change) > error:
        return Outcome("harms" if change < 0 else "helps", change, error)
    negligible = error <= _NEGLIGIBLE * before.total_time
    return Outcome("neutral" if negligible else "unsure", change, error)


def _changed(problem: Problem, changes: Changes) -> Problem:
    closed = problem.closed.copy()
    closed[list(changes.open)] = False
    closed[list(changes.close)] = True
    demand = problem.demand if changes.demand is None else changes.demand
    return dataclasses.replace(problem, closed=closed, demand=demand)
