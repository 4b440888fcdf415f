"""Waiting for a worker."""

import os
import signal
import threading
import time
from functools import partial

import pytest

from braess_core._base.errors import BusyError, WorkerError
from braess_core.network import StoppedError
from braess_core.web._jobs import workers
from braess_core.web._jobs.capacity import HeavyWork
from braess_core.web._settings import read_settings
from tests.support.servers import posix_only, wait_until


@pytest.fixture
def one(monkeypatch):
    monkeypatch.setattr(workers, "_GRACE", 0)
    monkeypatch.setattr(workers, "_QUEUE_SECONDS", 0.01)
    return workers.Workers(1, HeavyWork(read_settings()), "It is full.")


@pytest.fixture
def no_processes(monkeypatch):
    monkeypatch.setattr(workers, "process_pool", lambda _: None)


@pytest.mark.slow
@posix_only
def test_a_worker_has_low_priority_and_is_replaced_when_it_overruns_or_dies(one):
    assert one.run("nice", 60, partial(os.nice, 0)) == min(os.nice(0) + 7, 19)
    first = one.run("pid", 60, os.getpid)
    with pytest.raises(StoppedError):
        one.run("sleep", 0.1, partial(time.sleep, 600))
    with pytest.raises(ProcessLookupError):
        os.kill(first, 0)
    with pytest.raises(WorkerError, match="killed"):
        one.run("die", 60, partial(signal.raise_signal, signal.SIGKILL))
    assert one.run("abs", 60, partial(abs, -3)) == 3


def test_a_thread_that_overruns_stays_taken_until_it_ends(one, no_processes):
    finish = threading.Event()
    try:
        with pytest.raises(StoppedError):
            one.run("wait", 0.01, finish.wait)
        with pytest.raises(BusyError, match="is full"):
            one.run("abs", 60, partial(abs, -1))
        assert one.run("abs", 60, pytest.fail, quick=partial(abs, -2)) == 2
    finally:
        finish.set()
    wait_until(one._free.qsize)
    assert one.run("abs", 60, partial(abs, -1)) == 1


def test_polling_starts_a_job_once_and_again_after_a_failure(one, no_processes, monkeypatch):
    monkeypatch.setattr(workers, "_POLL_SECONDS", 0.01)
    finish, calls = threading.Event(), []

    def work():
        calls.append(finish.wait(60))
        return 1 / (len(calls) - 1)

    assert [one.poll("key", 60, work) for _ in range(3)] == [None] * 3
    finish.set()
    wait_until(one._polled["key"].done)
    assert wait_until(lambda: one.poll("key", 60, work)) == one.poll("key", 60, work) == 1
    assert len(calls) == 2
