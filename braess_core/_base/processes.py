"""Low-priority worker processes on this machine."""

import os
import pickle
import signal
from collections.abc import Callable
from dataclasses import dataclass
from threading import Thread
from time import sleep
from typing import Any

# Several BLAS threads in each of several processes fight over the cores.
ONE_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
NICENESS = 7  # beside a busy process a worker gets a sixth of a core, and so never starves
_IDLE_SECONDS = 120


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def process_pool(workers: int, prepare: Callable[[], object] | None = None) -> Any:
    """An executor whose workers each call `prepare` once, and leave when idle or orphaned.

    It is None on a host without semaphores, such as one with no /dev/shm.
    """
    try:
        from loky import ProcessPoolExecutor

        # A new worker holds up the next one until it has read its arguments. As bytes they are
        # read before it imports this package, so the workers start side by side.
        start = pickle.dumps(_Start(os.getpid(), prepare))
        return ProcessPoolExecutor(
            workers,
            timeout=_IDLE_SECONDS,
            initializer=pickle.loads,
            initargs=(start,),
            env=ONE_THREAD,
        )
    except (ImportError, NotImplementedError, OSError):
        return None


@dataclass(frozen=True)
class _Start:
    """Unpickling this sets a worker up."""

    parent: int
    prepare: Callable[[], object] | None

    def __reduce__(self) -> tuple[Any, ...]:
        return _start_worker, (self.parent, self.prepare)


def _start_worker(parent: int, prepare: Callable[[], object] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches them all, and the parent decides
    if hasattr(os, "nice"):  # Windows has neither this nor a changing parent id
        os.nice(NICENESS)
        Thread(target=_leave_with, args=(parent,), daemon=True).start()
    if prepare is not None:
        prepare()


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        sleep(0.5)
    os._exit(1)
