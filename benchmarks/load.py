"""A class of sixty against the production server, on loopback."""

import gzip
import http.client
import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from select import select
from time import perf_counter, sleep

import numpy as np
import psutil

import braess_core as bc
from braess_core import network as nw
from braess_core._base.numbers import ratio_text
from braess_core.grid._model.scenario import Scenario
from braess_core.io._text.parse import write_query
from tests.support.cases import random_chord
from tests.support.network_page import form, sent, with_slice
from tests.support.osm import real_town, towns
from tests.support.requests import LIVE, callback_answer, callback_body
from tests.support.servers import GUNICORN, get, serving

from .report import header, leave_out, row

STUDENTS = 60
SECONDS = 60
MOVES_A_SECOND = 3  # each: about ten while dragging, for a third of the time


class User:
    """One browser: a kept connection, and one request in flight."""

    def __init__(self, url, seconds):
        self.connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=30)
        self.url = url
        self.deadline = perf_counter() + seconds
        self.delays, self.answers, self.closures, self.failures = [], [], [], 0
        self.studies = 0

    def call(self, name, **request):
        path = f"/_live/{name}"
        if name not in LIVE:
            path, request = "/_dash-update-component", callback_body(self.callbacks, name, request)
        reply = self.post(path, "application/json", json.dumps(request))
        return reply if reply is None or name in LIVE else callback_answer(name, reply)

    def post(self, path, kind, body):
        start, headers = perf_counter(), {"Content-Type": kind, "Accept-Encoding": "gzip"}
        if self.connection.sock and select([self.connection.sock], [], [], 0)[0]:
            self.connection.close()  # a browser also notices that an idle connection has ended
        try:
            self.connection.request("POST", path, body, headers)
            response = self.connection.getresponse()
            data = response.read()
        except (OSError, http.client.HTTPException):
            self.connection.close()
            self.failures += 1
            return None
        self.delays.append(perf_counter() - start)
        assert response.status == 200, data
        return json.loads(gzip.decompress(data) if response.getheader("Content-Encoding") else data)

    @cached_property
    def callbacks(self):
        return json.loads(get(f"{self.url}/_dash-dependencies"))

    def drag(self, seed, sides, rate):
        random = np.random.default_rng(seed)
        m, n = random.integers(*sides, size=2, endpoint=True).tolist()
        while perf_counter() < self.deadline:
            chord, shown = (m, n, *random_chord(random, m, n)), {}
            link = write_query(Scenario(*chord))
            for move, b in enumerate(np.linspace(0, random.uniform(0.2, 2), 40).tolist()):
                sleep(random.exponential(1 / rate))
                if perf_counter() > self.deadline:
                    break
                if reply := self.call("frame", link=link, edits={"b": repr(b)}, shown=shown):
                    link, shown = reply["data"]["link"], reply["data"]["shown"]
                    self.answers.append((chord, b, reply["texts"]["braess-ratio"]))
                if move == 0:
                    self.call("curve", link=link)
        return self

    def search(self):
        bookmark = None
        while perf_counter() < self.deadline:
            if reply := self.call("search", m="150", n="300", bookmark=bookmark):
                bookmark = reply["data"]["bookmark"]
        return self

    def study(self, town):
        """Slice by slice as the page does, and again from the start when it ends."""
        saved = name = None
        self.connection.timeout = 150  # as the page waits for a worker
        while perf_counter() < self.deadline:
            asked = {"by": "two_way", "rates": True, "resume": saved}
            request = (
                form({"network": {"id": name}, **asked}) if name else form(*sent(town, **asked))
            )
            if not (reply := self.post("/_live/network/scan", *request)) or "missing" in reply:
                name = None
                continue
            [name], found = reply["ids"], reply["data"]
            self.closures += [row for row in found["rows"] if row["verdict"] != "unused"]
            done, needed = found["steps"]
            self.studies += done == needed
            saved = None if done == needed else with_slice(saved, found)
        return self


def town_to_study():
    if towns():
        return "Krems", nw.estimate_trips(real_town("krems.osm.gz"))
    return "Wendleford", nw.examples.load("wendleford")


def check_closures(town, rows):
    """Some of a study's rows, against direct solves."""
    assert rows
    for found in rows[:: len(rows) // 5 + 1]:
        direct = nw.braess_ratio(town, found["roads"])
        assert (found["change"] is None) == (direct.change is None)
        assert not direct.change or abs(found["change"] - direct.change) <= 2 * direct.error


def run(server, heavy, seconds=SECONDS, midway=None, town=None):
    """The users, and the memory of all the server's processes after each quarter."""
    master, memory = psutil.Process(server.process.pid), []
    with ThreadPoolExecutor(STUDENTS + 3) as pool:
        seeds = [[index, heavy, seconds] for index in range(STUDENTS)]
        jobs = [
            pool.submit(User(server.url, seconds).drag, x, (4, 30), MOVES_A_SECOND) for x in seeds
        ]
        if heavy:
            jobs.append(pool.submit(User(server.url, seconds).drag, 0, (300, 300), 20))
            jobs.append(pool.submit(User(server.url, seconds).search))
        if town:
            jobs.append(pool.submit(User(server.url, seconds).study, town))
        for quarter in range(4):
            sleep(seconds / 4)
            memory.append(sum(x.memory_info().rss for x in [master, *master.children(True)]) >> 20)
            if midway and quarter == 1:
                midway(master)
    users = [job.result() for job in jobs]
    for chord, b, ratio in (answer for user in users for answer in user.answers):
        assert ratio == ratio_text(bc.solve(*chord, b=b).excess)
    if town:
        check_closures(town, users[-1].closures)
    return users, memory


def kill_a_worker(master):
    os.kill(master.children()[0].pid, signal.SIGKILL)


def main():
    title, town = town_to_study()
    if title != "Krems":
        leave_out(f"The study is of {title}, since BRAESS_TOWNS is not set.")
    header("Run", "Requests", "Failed", "Small: median, ms", "p95, ms", "Server MB, by quarter")
    with serving(GUNICORN) as server:
        for name, options in {
            "60 users": {"heavy": False},
            "With 300×300 and a search": {"heavy": True},
            "The same, second minute": {"heavy": True, "seconds": SECONDS + 1},
            "The same, third minute": {"heavy": True, "seconds": SECONDS + 2},
            f"60 users and a study of {title}": {"heavy": False, "seconds": 63, "town": town},
            "60 users, a worker killed": {"heavy": False, "seconds": 20, "midway": kill_a_worker},
        }.items():
            users, memory = run(server, **options)
            small = [1e3 * delay for user in users[:STUDENTS] for delay in user.delays]
            # A user with a request in flight at the killed worker loses that one, and no more.
            assert max(user.failures for user in users) <= ("midway" in options)
            if closures := users[-1].closures:
                name += f" ({len(closures):,} closures, {users[-1].studies} whole studies)"
            row(
                *(name, f"{sum(len(user.delays) for user in users):,}"),
                sum(user.failures for user in users),
                *(f"{x:.1f}" for x in np.percentile(small, [50, 95])),
                ", ".join(map(str, memory)),
            )
