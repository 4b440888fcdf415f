"""What closing roads does to the total time, and whether that can be told from rounding."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from braess_core._base.errors import SolverError
from braess_core._base.numbers import counted
from braess_core.network._solver.limits import Clock
from braess_core.network._solver.problem import Problem
from braess_core.network._solver.routes import Routes, StrandedError
from braess_core.network._solver.settle import Solution, settle

Verdict: TypeAlias = Literal["harms", "helps", "neutral", "unused", "essential", "unsure"]

_NEGLIGIBLE = 1e-9  # of the total time


class Baseline(NamedTuple):
    """As much of an equilibrium as a closure needs, since it may travel to another machine."""

    problem: Problem
    routes: Routes
    total_time: float
    error: float
    gap: float


class Outcome(NamedTuple):
    verdict: Verdict
    change: float | None
    error: float | None
    note: str = ""


UNUSED = Outcome("unused", 0.0, 0.0)


def baseline(problem: Problem, solution: Solution) -> Baseline:
    gap = solution.certificate.tolerance
    return Baseline(problem, solution.routes, solution.total_time, solution.error, gap)


def close(base: Baseline, roads: Sequence[int], clock: Clock) -> Outcome:
    problem = base.problem.without(roads)
    try:
        after = settle(problem, base.routes, base.gap, clock)
        if abs(after.total_time - base.total_time) <= 100 * (base.error + after.error):
            after = settle(problem, after.routes, base.gap, clock, polish=True)
    except StrandedError as stranded:
        pairs = stranded.args[0]
        lost = counted(float(problem.demand[pairs].sum()), "trip")
        note = f"{lost} between {counted(len(pairs), 'pair')} would have no route."
        return Outcome("essential", None, None, note)
    except SolverError as failure:
        return Outcome("unsure", None, None, str(failure))
    change, error = after.total_time - base.total_time, base.error + after.error
    return Outcome(judge(change, error, base.total_time), change, error)


def judge(change: float, error: float, total: float) -> Verdict:
    if abs(change) > error:
        return "harms" if change < 0 else "helps"
    return "neutral" if error <= _NEGLIGIBLE * total else "unsure"
