"""Worker processes for long computations."""

import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from queue import SimpleQueue
from threading import Thread
from time import sleep
from typing import Any

from .errors import WorkerError

# Several BLAS threads in each of several processes fight over the cores.
ONE_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
_IDLE_SECONDS = 120


def process_pool(workers: int | None) -> Any:
    """Low-priority workers, one a core by default, that leave when idle or orphaned.

    On a host without semaphores, such as one with no /dev/shm, one thread stands in for them.
    """
    try:
        from loky import ProcessPoolExecutor

        return ProcessPoolExecutor(
            workers,
            timeout=_IDLE_SECONDS,
            initializer=_settle,
            initargs=(os.getpid(),),
            env=ONE_THREAD,
        )
    except (ImportError, NotImplementedError, OSError):
        return _OneThread()


@contextmanager
def executor(workers: int | None, scheduler: str | None) -> Iterator[Executor]:
    """Workers on this machine, or those of the Dask cluster whose scheduler is named.

    The loss of a worker or of the cluster leaves the block as a WorkerError.
    """
    if scheduler is not None:
        from .cluster import cluster

        with cluster(scheduler) as remote:
            yield remote
        return
    pool = process_pool(workers)
    try:
        yield pool
    except BrokenExecutor as error:
        problem = "A worker process was killed. If memory ran out, use fewer workers."
        raise WorkerError(problem) from error
    finally:
        pool.shutdown(kill_workers=True)


class _OneThread(Executor):
    """Unlike a thread pool's, its thread does not hold up the program's exit."""

    def __init__(self) -> None:
        self._jobs: SimpleQueue[tuple[Future[Any], Callable[[], object]] | None] = SimpleQueue()
        self._open = True
        Thread(target=self._work, daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        job: Future[Any] = Future()
        self._jobs.put((job, lambda: function(*args, **options)))
        return job

    def shutdown(self, *_: object, **__: object) -> None:
        self._open = False
        self._jobs.put(None)

    def _work(self) -> None:
        for job, call in iter(self._jobs.get, None):
            if not self._open:
                job.cancel()
            if job.set_running_or_notify_cancel():
                try:
                    job.set_result(call())
                except Exception as error:
                    job.set_exception(error)


def _settle(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches them all, and the parent decides
    if hasattr(os, "nice"):  # Windows has neither this nor a changing parent id
        os.nice(15)
        Thread(target=_leave_with, args=(parent,), daemon=True).start()


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        sleep(0.5)
    os._exit(1)
