"""The memory that an export takes, as a multiple of the solve that it comes from."""

import os
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import redirect_stdout

import psutil

from braess_core import cli
from tests.support.servers import GUNICORN, get, serving

from .growth import in_fresh_process, peak_megabytes
from .report import header, row, timed

SOLVE = "solve 1000 1000 --u 400,400 --v 600,600 --b 0.0001"
LINK = "m=300&n=300&u=100,100&v=200,200&b=0.0001"
DOWNLOADS = 8
TARGET = 1.5  # the most that exporting may multiply the peak by


def peak_of_command(words):
    """In MB, for a fresh process."""
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        assert cli.main(words.split()) == 0
    return peak_megabytes()


def peak_of_worker(paths):
    """A new worker's peak in MB as it serves `paths` at once, and a small request's worst wait."""
    with serving(GUNICORN, BRAESS_WORKERS="1") as server, ThreadPoolExecutor(len(paths)) as users:
        [worker] = psutil.Process(server.process.pid).children()
        small = f"{server.url}/api/solve"
        get(small)
        jobs = [users.submit(get, server.url + path, 300) for path in paths]
        delays = [timed(get, small)[0]]
        while wait(jobs, 0.1).not_done:
            delays.append(timed(get, small)[0])
        assert all(job.result() for job in jobs)
        return peak_megabytes(worker.pid), max(delays)


def verdict(peak, base):
    miss = "" if peak <= TARGET * base else f", over the target of {TARGET}"
    return f"{peak / base:.2f}{miss}"


def command():
    header(f"braess {SOLVE}", "Peak, MB", "Times the solve's")
    base = in_fresh_process(peak_of_command, SOLVE)
    row("the solve", f"{base:.0f}", "")
    for flag in ("--json", "--csv"):
        peak = in_fresh_process(peak_of_command, f"{SOLVE} {flag}")
        row(flag, f"{peak:.0f}", verdict(peak, base))


def server():
    header("One worker, 300×300", "Peak, MB", "Times the solve's", "Slowest small request, s")
    for what, demands in ("the same", [1] * DOWNLOADS), ("different", range(1, DOWNLOADS + 1)):
        base, delay = peak_of_worker([f"/api/solve?flows=0&{LINK}&q={q}" for q in demands])
        row(f"{DOWNLOADS} solves, {what}", f"{base:.0f}", "", f"{delay:.2f}")
        peak, delay = peak_of_worker([f"/api/export/flows.csv?{LINK}&q={q}" for q in demands])
        row(f"{DOWNLOADS} of flows.csv, {what}", f"{peak:.0f}", verdict(peak, base), f"{delay:.2f}")


def main():
    command()
    server()
