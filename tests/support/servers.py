"""Real servers on loopback, at ports that the system picks."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest

from .cases import ROOT

# Marks a test that needs signals, pipes, links, limits or gunicorn.
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows lacks what this needs")

WAITRESS = [sys.executable, "-m", "braess_core", "serve"]
LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
GUNICORN = [
    sys.executable,
    "-m",
    "gunicorn",
    "-c",
    "python:braess_core.web._gunicorn",
    "app:server",
]
each_server = pytest.mark.parametrize(
    "command",
    [
        pytest.param(WAITRESS, id="waitress"),
        pytest.param(GUNICORN, id="gunicorn", marks=posix_only),
    ],
)


class Server(NamedTuple):
    url: str
    process: subprocess.Popen
    log: Path


def wait_until(check, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, "the wait timed out"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def get(url, seconds=30):
    direct = urllib.request.build_opener(
        urllib.request.ProxyHandler({})
    )  # whatever http_proxy says
    with direct.open(url, timeout=seconds) as response:
        return response.read()


@contextmanager
def serving(command=WAITRESS, cwd=ROOT, **settings):
    env = os.environ | {"PORT": "0", "BRAESS_HOST": "127.0.0.1"} | settings
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "stdout")
        with log.open("w") as out:
            process = subprocess.Popen(command, cwd=cwd, env=env, stdout=out)
        try:

            def address():
                assert process.poll() is None, log.read_text()
                return re.search(r"http://(127\.0\.0\.1|\[::1\]):\d+(?=[/ ])", log.read_text())

            url = wait_until(address)[0]
            get(f"{url}/healthz")
            yield Server(url, process, log)
        finally:
            process.terminate()
            process.wait(30)
