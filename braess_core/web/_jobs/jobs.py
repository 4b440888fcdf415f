"""Long work, done in short slices in low-priority processes so that it never holds up a drag.

The browser asks for each slice in turn. When it stops asking, the work stops.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from math import inf
from threading import Lock
from time import monotonic
from typing import Any, TypeVar

from braess_core._base.errors import BusyError
from braess_core._base.processes import process_pool

_Value = TypeVar("_Value")
_LEASE = 2.0  # seconds for which a search keeps its place between slices


class Jobs:
    def __init__(self, max_searches: int) -> None:
        self._max_searches = max_searches
        self._lock = Lock()
        self._pools: dict[str, Any] = {}
        self._shared: dict[str, Future[Any]] = {}
        self._leases: dict[str, float] = {}

    def shared(self, key: str, function: Callable[..., _Value], *args: object) -> Future[_Value]:
        """One job for everybody who asks for this key. Its result is kept, so keys must be few."""
        with self._lock:
            job = self._shared.get(key)
            if job is None or (job.done() and job.exception()):
                job = self._shared[key] = self._submit("shared", 1, function, *args)
            return job

    def search(self, token: str, function: Callable[..., _Value], *args: object) -> _Value:
        """Run one slice of the search that `token` names, if there is a place for it."""
        with self._place(token):
            with self._lock:
                job = self._submit("search", self._max_searches, function, *args)
            return job.result()

    @contextmanager
    def _place(self, token: str) -> Iterator[None]:
        with self._lock:
            self._leases = {t: until for t, until in self._leases.items() if until > monotonic()}
            others = sum(t != token or until == inf for t, until in self._leases.items())
            if others >= self._max_searches or self._leases.get(token) == inf:
                raise BusyError(
                    f"This server's limit on searches at once is {self._max_searches}, and it is "
                    "reached. `braess worst` runs a search on your own machine."
                )
            self._leases[token] = inf
        try:
            yield
        finally:
            with self._lock:
                self._leases[token] = monotonic() + _LEASE

    def _submit(
        self, pool: str, size: int, function: Callable[..., _Value], *args: object
    ) -> Future[_Value]:
        try:
            job: Future[_Value] = self._pools[pool].submit(function, *args)
        except (KeyError, BrokenExecutor):  # not started yet, or one of its processes was killed
            self._pools[pool] = process_pool(size) or ThreadPoolExecutor(1)
            job = self._pools[pool].submit(function, *args)
        return job
