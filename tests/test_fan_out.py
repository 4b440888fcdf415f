"""One function over many items. tests/cli/test_workers.py loses workers and clusters."""

import os
import time
from functools import partial
from uuid import uuid4

import pytest
from distributed import LocalCluster

from braess_core._base import fan_out as module
from braess_core._base.fan_out import fan_out, on_workers
from tests.support.servers import LOOPBACK


class Baseline:
    """Each copy that is unpickled has a name of its own."""

    def __init__(self):
        self.name = uuid4()

    def __reduce__(self):
        return Baseline, ()


def look(baseline, item):
    time.sleep(0.01)
    return 2 * item, os.getpid(), baseline.name


@pytest.fixture(params=["local", pytest.param("dask", marks=pytest.mark.slow)])
def scheduler(request):
    if request.param == "local":
        yield None
        return
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        yield cluster.scheduler_address


def test_each_worker_gets_one_copy_of_the_function(scheduler):
    found = dict(on_workers(partial(look, Baseline()), range(60), 2, scheduler, batch_size=2))
    assert {item: result[0] for item, result in found.items()} == {i: 2 * i for i in range(60)}
    copies = {result[1:] for result in found.values()}
    assert len(copies) == len(dict(copies)) <= 2
    assert os.getpid() not in dict(copies)


def test_results_come_at_once_and_a_check_stops_the_rest():
    found = []

    def check():
        if found:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        found.extend(on_workers(time.sleep, [3600, 0, 3600], 2, check=check))
    assert found == [(0, None)]


def test_quick_work_starts_no_process(monkeypatch):
    monkeypatch.setattr(module, "process_pool", pytest.fail)
    assert list(fan_out(abs, [-1, -1, 2], workers=4, here=str)) == [(-1, "-1")] * 2 + [(2, "2")]
