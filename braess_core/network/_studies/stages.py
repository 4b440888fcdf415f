"""A search whose stages each fan out, under one clock and with one way to show progress."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import TypeVar

from braess_core._base.errors import InputError, notices
from braess_core._base.fan_out import fan_out
from braess_core.network._results.equilibrium import check_count
from braess_core.network._solver.assign import compile_solver
from braess_core.network._solver.limits import Clock

from .progress import Progress

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_PLAIN_SOLVES = 50


class Stages:
    def __init__(
        self,
        clock: Clock,
        progress: bool | Callable[[int, int], object],
        workers: int | None,
        scheduler: str | None,
    ) -> None:
        self.clock, self.progress, self.scheduler = clock, progress, scheduler
        self.workers = None if workers is None else check_count("workers", workers)
        self._has_reached_scheduler = False

    def expect(self, solves: int) -> None:
        """A tiny network is solved in plain Python, which is too slow for a great many solves."""
        if solves > _PLAIN_SOLVES:
            with self.clock.paused():
                compile_solver()

    def run(
        self, function: Callable[[_Item, Clock], _Result], items: Sequence[_Item], unit: str
    ) -> Generator[tuple[_Item, _Result], None, None]:
        """The results come in the order of `items`, so that no answer depends on the workers."""
        if not items:
            return
        numbered = list(enumerate(items))
        there, here = partial(_call, function, Clock()), partial(_call, function, self.clock)
        waiting: dict[int, _Result] = {}
        done = 0
        with closing(Progress(self.progress, 0, len(items), unit)) as shown:
            while done < len(items):
                how = self.workers, self.scheduler, self.clock.check, here
                try:
                    with closing(fan_out(there, numbered[done:], *how)) as found:
                        for (number, _), result in found:
                            waiting[number] = result
                            while done in waiting:
                                yield items[done], waiting.pop(done)
                                done += 1
                            shown.update(done + len(waiting))
                except InputError as error:
                    give_up_scheduler(error, self._has_reached_scheduler)
                    self.scheduler = None
        self._has_reached_scheduler |= len(items) > 1


def give_up_scheduler(error: InputError, was_reached: bool) -> None:
    """A wrong address is refused, but a scheduler that goes away ends no search."""
    if error.field != "scheduler" or not was_reached:
        raise error
    notices.warning("The %s The search goes on without it.", error)


def _call(
    function: Callable[[_Item, Clock], _Result], clock: Clock, pair: tuple[int, _Item]
) -> _Result:
    return function(pair[1], clock)
