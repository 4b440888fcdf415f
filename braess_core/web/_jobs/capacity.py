"""How much one server process takes on: heavy requests, threads and connections."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import BoundedSemaphore, Lock

from flask import Response
from werkzeug.exceptions import ServiceUnavailable

from braess_core.web._settings import Settings

_LIGHT_SIDES = 200  # the largest m + n of a grid that is not heavy
_LARGE_BODY = 4 << 20
_CONNECTIONS = 500
_OTHER_FILES = 96  # pipes to workers, Redis, logs and libraries


def is_heavy(m: int, n: int) -> bool:
    return m + n > _LIGHT_SIDES


def server_threads(settings: Settings) -> int:
    """A request that waits holds a thread, so each heavy request comes with one."""
    return settings.threads + _heavy_requests(settings)


def _heavy_requests(settings: Settings) -> int:
    """The most heavy requests in hand at once, whether they work or wait."""
    return 16 + 2 * (settings.max_network_jobs + settings.max_searches)


def connection_limit() -> int:
    """Raise the limit on open files, which is 256 on macOS, or else keep within it."""
    if sys.platform == "win32":
        return _CONNECTIONS
    import resource

    wanted = 2 * _CONNECTIONS + _OTHER_FILES  # each has a socket, and may be sending a file
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return _CONNECTIONS
    raised = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    return max((soft - _OTHER_FILES) // 2, 8)


class HeavyWork:
    """Counts the requests that take long, so that they never have every thread."""

    def __init__(self, settings: Settings) -> None:
        self._count = _heavy_requests(settings)
        self._room = BoundedSemaphore(self._count)
        # Each solve takes memory of its own, so only a few run at once.
        self.solving = BoundedSemaphore(max(settings.threads // 2, 1))
        self._uploads = BoundedSemaphore(max(2 * settings.max_network_jobs, 1))
        self._writing = Lock()  # writing holds the interpreter, so two at once gain nothing

    @contextmanager
    def admit(self) -> Iterator[None]:
        if not self._room.acquire(blocking=False):
            problem = f"This server has {self._count} large requests in hand. Ask again."
            raise ServiceUnavailable(problem, retry_after=2)
        try:
            yield
        finally:
            self._room.release()

    @contextmanager
    def upload(self, size: int | None) -> Iterator[None]:
        """A body is held in memory until it is answered, so few large ones are taken at once."""
        if size is not None and size <= _LARGE_BODY:
            yield
            return
        if not self._uploads.acquire(blocking=False):
            raise ServiceUnavailable(
                "This server is full of large files. Ask again.", retry_after=5
            )
        try:
            yield
        finally:
            self._uploads.release()

    def stream(self, pieces: Iterator[str], media_type: str) -> Response:
        """A response that is written as it is read. It counts as heavy until it ends."""
        held = ExitStack()
        held.enter_context(self.admit())

        def write() -> str | None:
            # The lock is not held while a piece is sent, or a slow reader would stop the rest.
            with self._writing:
                return next(pieces, None)

        def in_turn() -> Iterator[str]:
            with held:
                while (piece := write()) is not None:
                    yield piece

        response = Response(in_turn(), mimetype=media_type)
        response.call_on_close(held.close)  # the client may never read it
        return response
