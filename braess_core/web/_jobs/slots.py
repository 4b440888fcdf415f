"""Work of unknown length, bounded in number and in time, outside the server's own process."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import Empty, LifoQueue
from threading import BoundedSemaphore
from typing import Any, TypeVar

from braess_core._base.errors import BusyError, WorkerError
from braess_core._base.processes import process_pool
from braess_core.network import StoppedError

_Value = TypeVar("_Value")
GRACE = 10  # seconds for a worker to start, and to write its answer
_PATIENCE = 5  # seconds for which a request waits for a slot


class Slots:
    """Each slot has a process of its own, so that ending one job spares the others."""

    def __init__(self, count: int) -> None:
        self._count = count
        # As many may wait as may run. More would tie up the threads that the pages need.
        self._room = BoundedSemaphore(2 * count)
        self._free: LifoQueue[Any] = LifoQueue()
        for _ in range(count):
            self._free.put(None)  # its process starts when it is first needed

    def run(self, seconds: float, function: Callable[..., _Value], *args: object) -> _Value:
        """`function(*args)`, whose process is killed after `seconds`."""
        busy = BusyError(f"This server works on {self._count} networks at once, and is full.")
        if not self._room.acquire(blocking=False):
            raise busy
        try:
            try:
                pool = self._free.get(timeout=_PATIENCE)
            except Empty:
                raise busy from None
            return self._run_in(pool, seconds, function, *args)
        finally:
            self._room.release()

    def _run_in(
        self, pool: Any, seconds: float, function: Callable[..., _Value], *args: object
    ) -> _Value:
        job: Future[_Value] | None = None
        try:
            if pool is not None:
                with suppress(BrokenExecutor):  # its process was killed since the last job
                    job = pool.submit(function, *args)
            if job is None:
                pool = process_pool(1) or ThreadPoolExecutor(1)
                job = pool.submit(function, *args)
            assert job is not None
            if not wait([job], seconds).done:
                pool.shutdown(kill_workers=True)
                pool = None
                raise StoppedError(f"There was no answer within {seconds:g} s.")
            return job.result()
        except (BrokenExecutor, MemoryError):
            raise WorkerError("The worker was killed, perhaps for lack of memory.") from None
        finally:
            if job is None:
                self._free.put(None)
            else:  # a thread that stands in for a process cannot be killed, and keeps its slot
                job.add_done_callback(lambda _: self._free.put(pool))
