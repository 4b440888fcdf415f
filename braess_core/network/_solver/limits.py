"""Why a solve may end without an answer: time runs out, or some trips have no route."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic

from braess_core._base.errors import InputError, refuse, some
from braess_core.network._model.checks import Pair, check_number


class StoppedError(TimeoutError):
    """The time limit passed, or the caller's `stop` asked for an end, before an answer."""


class NoRouteError(InputError):
    """Some trips cannot reach their destination. `pairs` lists every such pair."""

    def __init__(self, pairs: Sequence[Pair], without: str = "") -> None:
        names = some([f"from {origin} to {destination}" for origin, destination in pairs])
        opening = f"Without {without}, there" if without else "There"
        super().__init__("trips", f"{opening} is no route {names}.")
        self.pairs, self._without = tuple(pairs), without

    def __reduce__(self) -> tuple[object, ...]:
        return NoRouteError, (self.pairs, self._without)


class Clock:
    """A time limit and a stop signal, which long loops look at between their steps."""

    def __init__(
        self, seconds: float | None = None, stop: Callable[[], bool] | None = None
    ) -> None:
        if stop is not None and not callable(stop):
            raise refuse("stop", "a function that returns True to stop", stop)
        unlimited = seconds is None or seconds == math.inf
        self._seconds = math.inf if unlimited else check_number("seconds", seconds)
        self._end = monotonic() + self._seconds
        self._stop = stop

    def over(self) -> bool:
        return monotonic() >= self._end or (self._stop is not None and self._stop())

    @contextmanager
    def paused(self) -> Iterator[None]:
        began = monotonic()
        yield
        self._end += monotonic() - began

    def check(self) -> None:
        if self.over():
            if monotonic() >= self._end:
                raise StoppedError(f"There was no answer within the limit of {self._seconds:g} s.")
            raise StoppedError("The work was stopped before it had an answer.")
