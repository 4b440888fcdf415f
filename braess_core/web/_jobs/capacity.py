"""How much one server process takes on: heavy requests, threads and connections."""

import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import BoundedSemaphore, Lock
from typing import TypeVar

from flask import Response
from werkzeug.exceptions import ServiceUnavailable

from braess_core._base.memo import SharedWork
from braess_core.web._settings import Settings

_Value = TypeVar("_Value")
_LIGHT_SIDES = 200  # the largest m + n of a grid that is not heavy
_CONNECTIONS = 500
_OTHER_FILES = 96  # pipes to workers, Redis, logs and libraries


def is_heavy(m: int, n: int) -> bool:
    return m + n > _LIGHT_SIDES


def server_threads(settings: Settings) -> int:
    """A request that waits holds a thread, so each place to wait in comes with one."""
    return settings.threads + _places(settings)


def _places(settings: Settings) -> int:
    """For heavy requests, whether they work or wait."""
    return 16 + 2 * settings.max_network_jobs


def connection_limit() -> int:
    """Raise the limit on open files, which is 256 on macOS, or else keep within it."""
    if sys.platform == "win32":
        return _CONNECTIONS
    import resource

    wanted = 2 * _CONNECTIONS + _OTHER_FILES  # a socket each, and a file being sent or received
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return _CONNECTIONS
    raised = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    return max((soft - _OTHER_FILES) // 2, 8)


class HeavyWork:
    """A line for the requests that take long, so that they never have every thread."""

    def __init__(self, settings: Settings) -> None:
        self._count = _places(settings)
        self._places = BoundedSemaphore(self._count)
        # Each solve has its own memory.
        self.solving = BoundedSemaphore(max(settings.threads // 2, 1))
        self._shared = SharedWork()
        self._writing = Lock()  # writing holds the interpreter, so two at once gain nothing

    @contextmanager
    def place(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            problem = f"This server has {self._count} large requests in hand. Ask again."
            raise ServiceUnavailable(problem, retry_after=2)
        try:
            yield
        finally:
            self._places.release()

    def share(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """Those who ask for one key at once share one computation, and each holds a place."""
        with self.place():
            return self._shared.run(key, compute)

    def stream(self, pieces: Iterator[str], media_type: str) -> Response:
        """A response that is written as it is read. It holds a place until it ends."""
        held = ExitStack()
        held.enter_context(self.place())

        def write() -> str | None:
            with self._writing:  # not while it is sent, or a slow reader would stop the rest
                return next(pieces, None)

        def in_turn() -> Iterator[str]:
            with held:
                while (piece := write()) is not None:
                    yield piece

        response = Response(in_turn(), mimetype=media_type)
        response.call_on_close(held.close)  # it may never be read
        return response
