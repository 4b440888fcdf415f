"""Close many roads, one at a time: here while that is quick, and otherwise on other processes."""

import os
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from time import thread_time
from typing import TypeAlias

from braess_core._base.errors import WorkerError, notices
from braess_core.network._solver.limits import Clock

from .judge import Baseline, Changes, Outcome, judge

_Found: TypeAlias = tuple[int, Outcome]

_TRIAL_SECONDS = 0.2  # of work here, before the rest is estimated
_WORTH_PROCESSES = 3.0  # seconds of work left; starting workers takes about one
_TASK_SECONDS = 0.25
_QUICKEST = 1e-3  # seconds for a closure
_CLUSTER_TASKS = 64  # in flight at once, unless `workers` asks for more


def outcomes(
    base: Baseline, roads: Sequence[int], workers: int | None, scheduler: str | None, clock: Clock
) -> Generator[_Found, None, None]:
    """Each road with the outcome of closing it, in the order in which they are found."""
    spent = 0.0
    for done, road in enumerate(roads, 1):
        began = thread_time()
        outcome = close(base, [road], clock)
        spent += thread_time() - began
        yield road, outcome
        each, rest = spent / done, len(roads) - done
        long = workers != 1 and spent > _TRIAL_SECONDS and each * rest > _WORTH_PROCESSES
        if scheduler is not None or (long and (workers or _cores()) > 1):
            # Some systems count a thread's time in ticks, so a quick closure may take none.
            size = max(1, round(_TASK_SECONDS / max(each, _QUICKEST)))
            yield from _spread(base, roads[done:], size, workers, scheduler, clock)
            return


def _spread(
    base: Baseline,
    roads: Sequence[int],
    size: int,
    workers: int | None,
    scheduler: str | None,
    clock: Clock,
) -> Generator[_Found, None, None]:
    """If a worker or the cluster is lost, this process closes the roads that are left."""
    left = dict.fromkeys(roads)
    tasks = [roads[i : i + size] for i in range(0, len(roads), size)]
    try:
        with closing(_elsewhere(base, tasks, workers, scheduler, clock)) as found:
            for road, outcome in found:
                del left[road]
                yield road, outcome
    except WorkerError as error:
        notices.warning("%s The scan goes on in this process alone.", error)
    for road in left:
        yield road, close(base, [road], clock)


def _elsewhere(
    base: Baseline,
    tasks: list[Sequence[int]],
    workers: int | None,
    scheduler: str | None,
    clock: Clock,
) -> Generator[_Found, None, None]:
    from braess_core._base.processes import executor

    # Every task carries the baseline, so only a few wait at a time.
    window = 2 * (workers or _cores()) if scheduler is None else max(_CLUSTER_TASKS, workers or 0)
    running: set[Future[list[_Found]]] = set()
    with executor(workers, scheduler) as pool:
        while tasks or running:
            while tasks and len(running) < window:
                running.add(pool.submit(_close_each, base, tasks.pop(0)))
            finished, running = wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
            for task in finished:
                yield from task.result()
            clock.check()


def close(base: Baseline, roads: Sequence[int], clock: Clock) -> Outcome:
    return judge(base, Changes(close=roads), clock).brief()


def _close_each(base: Baseline, roads: Sequence[int]) -> list[_Found]:
    return [(road, close(base, [road], Clock())) for road in roads]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
