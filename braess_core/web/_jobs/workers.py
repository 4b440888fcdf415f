"""The one way to wait for a worker: a low-priority process, so that it never holds up a drag.

A job with no bound on its length, such as a search or a scan, runs in slices. The browser asks for
each in turn and keeps the progress, so any process can take the next, and the job ends when the
browser stops asking. Between slices a job holds nothing here, so jobs take turns.
"""

from collections.abc import Callable, Hashable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import Empty, LifoQueue
from threading import BoundedSemaphore, Lock
from typing import Any, TypeVar

from braess_core._base.errors import BusyError, WorkerError
from braess_core._base.memo import SharedWork
from braess_core._base.processes import process_pool
from braess_core.network import StoppedError

from .capacity import HeavyWork

_Value = TypeVar("_Value")

SLICE_SECONDS = 0.5  # a slice starts no new step after this long, but finishes the one in hand
_GRACE = 10  # seconds for a worker to start, and to write its answer
_QUEUE_SECONDS = 5  # for which a request waits for a free worker
_POLL_SECONDS = 0.3


class Workers:
    """Each worker is a pool of one process, so that ending one job spares the others."""

    def __init__(self, count: int, heavy: HeavyWork, when_full: str) -> None:
        self._heavy, self._when_full = heavy, when_full
        # As many may wait as may run. More would tie up the threads that the pages need.
        self._room = BoundedSemaphore(2 * count)
        self._free: LifoQueue[Any] = LifoQueue()
        for _ in range(count):
            self._free.put(None)  # its process starts when it is first needed
        self._shared = SharedWork()
        self._polled: dict[Hashable, Future[Any]] = {}
        self._poller, self._lock = ThreadPoolExecutor(1), Lock()

    def run(
        self,
        key: Hashable,
        seconds: float,
        work: Callable[[], _Value],
        quick: Callable[[], _Value] | None = None,
    ) -> _Value:
        """`work()`, whose process is killed soon after `seconds`.

        `quick` is tried first, in the request's thread, and gives up by raising StoppedError.
        Requests with one `key` that come at once, as a class's do, share one computation.
        """
        if quick is not None:
            with suppress(StoppedError):
                return self._shared.run(("quick", key), quick)
        with self._heavy.admit():
            return self._shared.run(key, lambda: self._queue(seconds, work))

    def poll(self, key: Hashable, seconds: float, work: Callable[[], _Value]) -> _Value | None:
        """As `run`, but None while the work goes on. Results are kept, so keys must be few."""
        with self._lock:
            job = self._polled.get(key)
            if job is None or (job.done() and job.exception()):
                job = self._polled[key] = self._poller.submit(self._queue, seconds, work)
        return job.result() if wait([job], _POLL_SECONDS).done else None

    def _queue(self, seconds: float, work: Callable[[], _Value]) -> _Value:
        if not self._room.acquire(blocking=False):
            raise BusyError(self._when_full)
        try:
            try:
                pool = self._free.get(timeout=_QUEUE_SECONDS)
            except Empty:
                raise BusyError(self._when_full) from None
            return self._run_in(pool, seconds + _GRACE, work)
        finally:
            self._room.release()

    def _run_in(self, pool: Any, seconds: float, work: Callable[[], _Value]) -> _Value:
        job: Future[_Value] | None = None
        try:
            if pool is not None:
                with suppress(BrokenExecutor):  # its process was killed since the last job
                    job = pool.submit(work)
            if job is None:
                pool = process_pool(1) or ThreadPoolExecutor(1)
                job = pool.submit(work)
            if not wait([job], seconds).done:
                if not isinstance(pool, ThreadPoolExecutor):
                    pool.shutdown(kill_workers=True)
                    pool = None
                raise StoppedError(f"There was no answer within {seconds:g} s.")
            return job.result()
        except (BrokenExecutor, MemoryError):
            raise WorkerError("The worker was killed, perhaps for lack of memory.") from None
        finally:
            if job is None:
                self._free.put(None)
            else:  # a thread that stands in for a process cannot be killed, and stays taken
                job.add_done_callback(lambda _: self._free.put(pool))
