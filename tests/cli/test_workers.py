"""Long commands in processes of their own, which are interrupted or lose their workers."""

import csv
import io
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil
import pytest
from distributed import LocalCluster

import braess_core as bc
from braess_core import network as nw
from braess_core._base import cluster as _cluster, fan_out
from braess_core._base.errors import WorkerError
from braess_core.grid.worst import _atlas as atlas
from braess_core.io._grid.atlas_text import read_sheet
from tests.support.cases import ROOT
from tests.support.servers import LOOPBACK, free_port, posix_only, wait_until

pytestmark = pytest.mark.slow


@contextmanager
def running(*words):
    """`python words`, in a group of processes of its own, as a terminal would start it."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, *map(str, words)]
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def long_atlas(out, *more):
    return running("-m", "braess_core", "atlas", "--max", 30, "--out", out, *more)


def wait_for_rows(out):
    wait_until(lambda: out.exists() and out.read_text().count("\n") > 12)


def workers(process):
    found = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.Error):
            found += [child] * ("LokyProcess" in " ".join(child.cmdline()))
    return found


def last_words(process):
    out, err = process.communicate(timeout=60)
    assert "Traceback" not in err, err
    return process.returncode, out, err.splitlines()[-1]


def cases(path):
    return read_sheet(path.name, path.read_bytes()).cases


def assert_is_the_shipped_atlas(path, top):
    found = {grid: case.excess for grid, case in cases(path).items()}
    shipped = {grid: case.excess for grid, case in atlas.shipped().items() if grid[1] <= top}
    assert found == pytest.approx(shipped, abs=1e-13)


def test_the_atlas_is_locked_until_a_kill_and_then_resumes(braess, tmp_path):
    with long_atlas(out := tmp_path / "atlas.csv", "--workers", 1):
        wait_for_rows(out)
        assert "Another run" in braess("atlas --max 2 --out", out)[2]
    saved = cases(out)
    top = max(n for _, n in saved) + 1
    code, _, progress = braess(f"atlas --max {top} --workers 1 --out", out)
    assert code == 0
    assert f" {len(saved)}/" in progress.split("\r")[1]
    assert_is_the_shipped_atlas(out, top)


@posix_only  # elsewhere a worker is not known by its command line
def test_a_killed_worker_gets_a_plain_message(tmp_path):
    with long_atlas(out := tmp_path / "atlas.csv", "--workers", 1) as process:
        wait_for_rows(out)
        workers(process)[0].kill()
        code, _, message = last_words(process)
    assert (code, "was killed" in message, "run this again" in message) == (1, True, True)
    assert len(cases(out)) > 9


def test_a_scheduler_that_goes_away_gets_a_plain_message(tmp_path):
    port = free_port()
    code = f"""
import time
from distributed import LocalCluster
with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, host="127.0.0.1",
                  protocol="tcp", scheduler_port={port}, dashboard_address="127.0.0.1:0"):
    print(flush=True)
    time.sleep(100)"""
    with running("-c", code) as scheduler:
        scheduler.stdout.readline()
        address = f"tcp://127.0.0.1:{port}"
        with long_atlas(out := tmp_path / "atlas.csv", "--scheduler", address) as process:
            wait_for_rows(out)
            scheduler.kill()
            code, _, message = last_words(process)
    assert (code, "went away" in message, len(cases(out)) > 9) == (1, True, True)


@posix_only
def test_a_scan_outlives_a_killed_worker(monkeypatch, caplog):
    monkeypatch.setattr(fan_out, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(fan_out, "_WORTH_PROCESSES", 0)
    monkeypatch.setattr(fan_out, "_BATCH_SECONDS", 0)
    network, here = bc.solve(5, 5, (2, 0), (1, 3), b=0.1).to_network(), psutil.Process()
    others = workers(here)

    def kill_ours(row):
        for worker in set(workers(here)) - set(others):
            with suppress(psutil.NoSuchProcess):
                worker.kill()

    found = nw.scan(network, workers=2, on_row=kill_ours)
    assert "was killed" in caplog.text
    assert (found.complete, found.rows) == (True, nw.scan(network, workers=1).rows)


def test_closures_outlive_their_scheduler(monkeypatch, caplog):
    schedulers = []

    @contextmanager
    def cluster(function, address):
        schedulers.append(address)
        if len(schedulers) > 1:
            raise bc.InputError("scheduler", f"scheduler {address!r} did not answer.")
        raise WorkerError("It went away.")
        yield

    monkeypatch.setattr(fan_out, "cluster", cluster)
    plan = nw.greedy_closures(nw.examples.textbook(), scheduler="gone")
    assert (plan.roads, plan.complete, len(schedulers)) == ((4,), True, 2)
    assert ("went away" in caplog.text, "did not answer" in caplog.text) == (True, True)


def test_a_scheduler_without_workers_is_reported_and_waited_for(braess, monkeypatch, caplog):
    monkeypatch.setattr(_cluster, "_ROLL_CALL", 0.05)
    scan = "network scan --example braess --csv"
    with (
        LocalCluster(n_workers=0, processes=False, protocol="tcp", **LOOPBACK) as cluster,
        ThreadPoolExecutor() as thread,
    ):
        run = thread.submit(braess, f"{scan} --seconds 90 --scheduler {cluster.scheduler_address}")
        wait_until(lambda: "has no workers" in caplog.text)
        cluster.scale(1)
        code, out, notes = run.result()
    assert (code, out) == braess(scan)[:2]
    assert notes.count("braess: note: The Dask scheduler has no workers.") == 1


def test_the_atlas_and_a_scan_run_on_a_dask_cluster(braess, tmp_path):
    out = tmp_path / "atlas.csv"
    with LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster:
        remote = f"--scheduler {cluster.scheduler_address}"
        assert braess(f"atlas --max 7 {remote} --out", out)[0] == 0
        tasks = cluster.scheduler.n_tasks
        scan = "network scan --example braess --csv"
        assert braess(f"{scan} {remote}")[:2] == braess(scan)[:2]
        assert 28 <= tasks < cluster.scheduler.n_tasks
    assert_is_the_shipped_atlas(out, 7)


@pytest.mark.parametrize(
    "host",
    [
        "del _multiprocessing.SemLock",
        "class S(_multiprocessing.SemLock):\n def __new__(*_): raise OSError(38, 'No')\n"
        "_multiprocessing.SemLock = S",
    ],
    ids=["not built", "not working"],
)
def test_a_host_without_semaphores_uses_one_thread(tmp_path, host):
    out = tmp_path / "atlas.csv"
    code = (
        f"import _multiprocessing, runpy\n{host}\nrunpy.run_module('braess_core', {{}}, '__main__')"
    )
    with running("-c", code, "atlas", "--max", 5, "--out", out) as process:
        assert last_words(process)[0] == 0
    assert_is_the_shipped_atlas(out, 5)


@posix_only
def test_ctrl_c_prints_the_rows_so_far(tmp_path):
    network = bc.solve(24, 24, (8, 0), (4, 9), b=0.1).to_network()
    (path,) = bc.write_network(network, tmp_path / "grid.json")
    with running("-m", "braess_core", "network", "scan", path, "--csv", "--workers", 2) as process:
        started = wait_until(lambda: len(found := workers(process)) == 2 and found)
        wait_until(lambda: all(worker.nice() > os.nice(0) for worker in started))
        os.killpg(process.pid, signal.SIGINT)
        code, out, message = last_words(process)
    rows = list(csv.DictReader(io.StringIO(out)))
    assert (code, 0 < len(rows) < len(network.roads)) == (130, True)
    assert f"Stopped with {len(rows):,} of" in message
    assert not any(worker.is_running() for worker in started)
