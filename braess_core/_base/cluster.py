"""Calls of one function on a Dask cluster, which fail at once and plainly if that is lost."""

import logging
import operator
import pickle
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from .errors import InputError, WorkerError, notices

Submit = Callable[[Any], Future[Any]]

_ROLL_CALL = 2.0  # seconds between counts of the cluster's workers


@contextmanager
def cluster(function: Callable[[Any], Any], scheduler: str) -> Iterator[Submit]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.core import CommClosedError
    except ImportError:
        advice = 'scheduler needs Dask: run pip install ".[dask]" in the project folder.'
        raise InputError("scheduler", advice) from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError("scheduler", f"scheduler {scheduler!r} did not answer.") from error
    tasks: dict[Future[Any], Any] = {}  # Dask drops a task that nothing refers to
    closed = Event()

    def is_connected() -> bool:
        return bool(client.status == "running")

    def submit(argument: object) -> Future[Any]:
        if not is_connected():
            raise CancelledError
        job: Future[Any] = Future()
        tasks[job] = client.submit(operator.call, sent, argument, pure=False)
        tasks[job].add_done_callback(lambda _: fetch(job))
        return job

    def fetch(job: Future[Any]) -> None:
        if is_connected() and not closed.is_set():
            with suppress(InvalidStateError):
                try:
                    job.set_result(tasks[job].result())
                except Exception as error:
                    job.set_exception(error)
            del tasks[job]

    def fail_when_lost() -> None:
        """Dask leaves a task waiting for ever if the scheduler goes at a bad moment."""
        while not closed.wait(0.2):
            for job in () if is_connected() else list(tasks):
                with suppress(InvalidStateError):
                    job.set_exception(CancelledError())

    def is_news(record: logging.LogRecord) -> bool:
        """Dask logs a traceback for each connection that it loses. One message is enough."""
        return is_connected() and "Comm Closed" not in str(record.msg)

    logs = [logging.getLogger(f"distributed.{name}") for name in ("batched", "client")]
    for log in logs:
        log.addFilter(is_news)
    Thread(target=fail_when_lost, daemon=True).start()
    Thread(target=_count_workers, args=(client, scheduler, closed), daemon=True).start()
    try:
        # The function is a task's result, which Dask copies once to each worker that needs it.
        # Unlike scattered data, it can wait for a first worker, and outlives the last.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            sent = client.submit(pickle.loads, pickle.dumps(function), pure=False)
        yield submit
    except KilledWorker as error:
        raise WorkerError("Dask's workers were killed, perhaps for lack of memory.") from error
    except Exception as error:
        if isinstance(error, CancelledError | CommClosedError) or not is_connected():
            raise WorkerError(f"The Dask scheduler {scheduler!r} went away.") from error
        raise
    finally:
        closed.set()
        with suppress(OSError):
            client.close()
        for log in logs:
            log.removeFilter(is_news)


def _count_workers(client: Any, scheduler: str, closed: Event) -> None:
    """Say why nothing happens, but wait: a cluster may start workers only once it has jobs."""
    had_workers = True
    while not closed.wait(_ROLL_CALL):
        try:
            has_workers = bool(client.nthreads())
        except Exception:  # the scheduler is gone, which the jobs report
            return
        if had_workers and not has_workers:
            advice = f"Waiting for one: start it with `dask worker {scheduler}`."
            notices.warning("The Dask scheduler has no workers. %s", advice)
        had_workers = has_workers
