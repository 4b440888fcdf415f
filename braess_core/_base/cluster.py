"""A Dask cluster as an executor, whose jobs fail at once and plainly if the cluster is lost."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from .errors import InputError, WorkerError, notices

_ROLL_CALL = 2.0  # seconds between counts of the cluster's workers


@contextmanager
def cluster(scheduler: str) -> Iterator[Executor]:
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
    lost = WorkerError(f"The Dask scheduler {scheduler!r} went away.")
    pool = _Watched(client, scheduler)

    def connected(record: logging.LogRecord) -> bool:
        """Dask logs a traceback for each connection that it loses. One message is enough."""
        return client.status == "running" and "Comm Closed" not in str(record.msg)

    logs = [logging.getLogger(f"distributed.{name}") for name in ("batched", "client")]
    for log in logs:
        log.addFilter(connected)
    try:
        yield pool
    except KilledWorker as error:
        raise WorkerError("Dask's workers were killed, perhaps for lack of memory.") from error
    except Exception as error:
        if isinstance(error, CancelledError | CommClosedError) or client.status != "running":
            raise lost from error
        raise
    finally:
        pool.shutdown()
        with suppress(OSError):
            client.close()
        for log in logs:
            log.removeFilter(connected)


class _Watched(Executor):
    """Dask's own executor leaves a job waiting for ever if the scheduler goes at a bad moment."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._waiting: dict[Future[Any], Any] = {}  # Dask drops a task that nothing refers to
        self._closed = Event()
        for watcher in (self._watch, self._count_workers):
            Thread(target=watcher, daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        if self._client.status != "running":
            raise CancelledError
        job: Future[Any] = Future()
        task = self._waiting[job] = self._client.submit(function, *args, pure=False, **options)
        task.add_done_callback(lambda _: self._fetch(job))
        return job

    def shutdown(self, *_: object, **__: object) -> None:
        self._closed.set()

    def _watch(self) -> None:
        while not self._closed.wait(0.2):
            for job in list(self._waiting) if self._client.status != "running" else ():
                with suppress(InvalidStateError):
                    job.set_exception(CancelledError())

    def _count_workers(self) -> None:
        """Say why nothing happens, but wait: a cluster may start workers only once it has jobs."""
        had_workers = True
        while not self._closed.wait(_ROLL_CALL):
            try:
                has_workers = bool(self._client.nthreads())
            except Exception:  # the scheduler is gone, which the jobs report
                return
            if had_workers and not has_workers:
                advice = f"Waiting for one: start it with `dask worker {self._address}`."
                notices.warning("The Dask scheduler has no workers. %s", advice)
            had_workers = has_workers

    def _fetch(self, job: Future[Any]) -> None:
        if self._closed.is_set() or self._client.status != "running":
            return
        with suppress(InvalidStateError):
            try:
                job.set_result(self._waiting[job].result())
            except Exception as error:
                job.set_exception(error)
        del self._waiting[job]
