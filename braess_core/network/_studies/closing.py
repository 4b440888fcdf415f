"""Close groups of roads one at a time, on any number of cores. Scans and studies share this."""

from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from braess_core._base.errors import SolverError
from braess_core._base.fan_out import fan_out
from braess_core.network._results.equilibrium import Equilibrium
from braess_core.network._solver.assign import assign
from braess_core.network._solver.limits import Clock
from braess_core.network._streets.access import Access
from braess_core.network._streets.candidates import By

from .judge import Baseline, Changes, Verdict, judge
from .marginal import marginal_effects
from .series import first_in_series

Group: TypeAlias = tuple[int, ...]

_NO_TRAFFIC = 1e-9  # of a road's earlier flow


class Judged(NamedTuple):
    """What it takes a solve to know of a `Closure`, as plain data."""

    road: int
    roads: Group
    verdict: Verdict
    change: float | None
    error: float | None
    note: str
    emptied: Group


def close_each(
    base: Equilibrium,
    by: By,
    groups: Sequence[Group],
    quick: bool,
    clock: Clock,
    workers: int | None,
    scheduler: str | None,
) -> Generator[Judged, None, None]:
    """The groups with no traffic come first, and then the rest as they are solved."""
    baseline = Baseline.of(base).for_many(clock)
    close = partial(_close, baseline, Access(base.network) if by == "street" else None, quick)
    # Roads in series share one solve. It closes the same road whichever were asked for.
    firsts, alike = first_in_series(baseline.problem).tolist(), dict[Group, list[Group]]()
    for group in groups:
        if by == "street":
            alike[group] = [group]
        elif base.flows[list(group)].any():
            alike.setdefault(tuple(sorted({firsts[road] for road in group})), []).append(group)
        else:
            yield close(group, clock)
    here = partial(close, clock=clock)
    with closing(fan_out(close, [*alike], workers, scheduler, clock.check, here)) as found:
        for key, judged in found:
            for group in alike[key]:
                yield judged if by == "street" else judged._replace(road=group[0], roads=group)


def likeliest_first(base: Equilibrium, groups: Sequence[Group], clock: Clock) -> list[Group]:
    if not any(base.flows[list(group)].any() for group in groups):
        return list(groups)
    ranks = suspicion_ranks(base, clock)
    return sorted(groups, key=lambda group: min(ranks[road] for road in group))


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


def _close(
    base: Baseline, access: Access | None, quick: bool, group: Group, clock: Clock | None = None
) -> Judged:
    needed = set() if access is None else access.needed(group)
    if not (roads := tuple(road for road in group if road not in needed)):
        note = "All of it is needed for access."
        return Judged(group[0], group, "essential", None, None, note, ())
    found = judge(base, Changes(close=roads), clock or Clock(), quick=quick)
    emptied: Group = ()
    if found.verdict == "harms" and found.after:
        before, after = (x.solution.flows[: base.problem.roads] for x in (base, found.after))
        emptied = tuple(np.flatnonzero((before > 0) & (after <= _NO_TRAFFIC * before)).tolist())
    return Judged(group[0], roads, found.verdict, found.change, found.error, found.note, emptied)
