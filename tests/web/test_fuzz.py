"""Every route, with good requests that are damaged at random. None may give a 500.

The seed is fixed. BRAESS_FUZZ_SEED picks another, for a longer hunt.
"""

import copy
import io
import json
import os
from random import Random
from typing import get_args
from urllib.parse import urlencode

import pytest
from flask import request

from braess_core.figures._grid.views import VIEWS
from braess_core.io._formats import FORMATS, NETWORK_FORMATS
from braess_core.io._grid.link import OPTIONS
from braess_core.io._network import ask
from braess_core.io._text.parse import KEYS
from braess_core.network import examples
from braess_core.web import create_app
from braess_core.web._pages.explore.actions import Action
from braess_core.web._pages.learn.steps import STEPS
from braess_core.web._pages.network.files import DOWNLOADS
from braess_core.web._pages.network.routes import _TASKS
from tests.support.requests import callback_body

TEXTS = [
    *("", " ", "0", "1", "2", "-1", "0.5", "1/0", "1,5", "2,3", "0,0", "99,99", "0,0,1,1", "1,2,3"),
    *("5e-324", "1e-50", "1e50", "1e308", "1e999", "nan", "inf", "9" * 30, "9" * 5000, "²", "٣"),
    *("\0", "\n", "%", "%ff", "<b>", "é", "../x", "m=2&n=1", "q", "d", "toll", "s", "t", *VIEWS),
]
NUMBERS = [0, 1, 2, -1, 99, 0.5, 5e-324, 1e-300, 1e308, -1e308, 2**63, 10**30, 10**400]
SHAPES = [None, True, [], {}, [{}], [[]], [None], {"": None}, [1, 2], ["s", "t"], "\ud800"]
RAW = [b"", b"{", b"null", b"\xff", b'{"x":NaN}', b"[" * 5000 + b"]" * 5000, b"PK\3\4" + bytes(40)]
NETWORK = NETWORK_FORMATS["network.json"].download(examples.textbook())
TABLES = [b"from,to,a,b\ns,a,10,0\na,t,1,50\ns,t,1,70\ns,a,1,1\n", b"from,to,trips\ns,t,6\n"]


class Fuzzer(Random):
    def link(self):
        keys = self.sample([*KEYS, *OPTIONS, "flows", "top", "example"], self.randint(0, 3))
        return urlencode({key: self.choice(TEXTS) for key in keys})

    def damage(self, value):
        """A copy with one part, at any depth, dropped or replaced: most often by its own kind."""
        if isinstance(value, dict | list) and value and self.random() < 0.93:
            value = copy.copy(value)
            key = self.choice(list(value) if isinstance(value, dict) else range(len(value)))
            if self.random() < 0.1:
                del value[key]
            else:
                value[key] = self.damage(value[key])
            return value
        alike = TEXTS if isinstance(value, str) else NUMBERS
        return self.choice(alike if self.random() < 0.7 else [*TEXTS, *NUMBERS, *SHAPES])

    def json(self, value):
        if self.random() < 0.05:
            return self.choice(RAW)
        return json.dumps(self.damage(value) if self.random() < 0.8 else value).encode()

    def files(self):
        if self.random() < 0.5:
            return [self.json(json.loads(NETWORK)) if self.random() < 0.5 else NETWORK]
        tables = list(TABLES)
        cells = tables[which := self.randrange(2)].split(b",")
        cells[self.randrange(len(cells))] = self.choice(TEXTS).encode()
        tables[which] = b",".join(cells)
        return tables

    def lanes(self):
        """What the page sends to its live lanes, and then to its callbacks."""
        link = {"link": self.link(), "theme": "dark"}
        action = self.choice([None, *get_args(Action)])
        edits = {self.choice(KEYS): "2", self.choice(list(OPTIONS)): "1"}
        frame = {"edits": edits, "action": action, "at": [1, 2], "curve_box": [0, 1, -1, 1]}
        live = {
            "frame": link | (frame if self.random() < 0.6 else {"load": self.link()}),
            "hover": link | {"figure": self.choice(["grid", "voltage"]), "x": 0.5, "y": 1},
            "curve": link,
            "step": {"step": self.choice(list(STEPS)), "value": self.choice(NUMBERS)},
        }
        size = {"m": "3", "n": "6"}
        search = size | {"seconds": 0, "bookmark": "x"}
        others = {"expert": link, "chords": link, "atlas": link, "map": {"top": "7"}}
        return live, others | {"census": size, "search": search}

    def question(self, task):
        road = json.loads(NETWORK)["roads"][0]
        edit = {"set": {"name": "x"}, "splice": {"roads": [[0, 1, [road]]], "trips": [[0, 0, []]]}}
        source = {"part": 0, "edit": edit, "scale": 1, "tolls": self.random() < 0.3}
        names = DOWNLOADS if task == "export" else ["textbook", "grid"]
        view = self.choice(["flow", "congestion", "closure", "edits", "optimum", "marginal"])
        return {
            "network": None if task == "open" else source,
            "before": None if task == "open" else {"part": 0},
            "view": view,
            "roads": self.choice([[], [4], [0, 1]]),
            "pair": self.choice([None, [road["from"], road["to"]]]),
            "name": self.choice(names),
            "link": self.link(),
            "rows": [],
        }


def form(files, **fields):
    parts = [(io.BytesIO(data), str(index)) for index, data in enumerate(files)]
    return {"data": {"file": parts, **fields}, "content_type": "multipart/form-data"}


def requests(fuzz, dependencies):
    """One round, as (method, path, the client's other arguments)."""

    def post(path, body):
        return "POST", path, {"data": fuzz.json(body), "content_type": "application/json"}

    for path in ("solve", "prevalence", *(f"export/{name}" for name in FORMATS)):
        yield "GET", f"/api/{path}?{fuzz.link()}", {}
    live, callbacks = fuzz.lanes()
    for name, body in live.items():
        yield post(f"/_live/{name}", body)
    for name, body in callbacks.items():
        good = callback_body(dependencies, name, fuzz.damage(body))
        yield "POST", "/_dash-update-component", {"json": good}
        yield post("/_dash-update-component", callback_body(dependencies, name, body))
    page = fuzz.choice(["/", "/network", "/prevalence", "/bounds", "/learn"])
    address = {"id": "address", "property": "data", "value": [page, f"?{fuzz.link()}", ""]}
    route = {"output": "page.children", "outputs": {"id": "page", "property": "children"}}
    yield post("/_dash-update-component", route | {"inputs": [address]})

    for task in _TASKS:
        question = fuzz.json(fuzz.question(task)).decode(errors="replace")
        files = fuzz.files() if fuzz.random() < 0.4 else [NETWORK]
        files = [] if task == "open" and fuzz.random() < 0.5 else files
        yield "POST", f"/_live/network/{task}", form(files, question=question)
    name = fuzz.choice(list(NETWORK_FORMATS))
    question = fuzz.choice([x for x in ask.OPTIONS if x != "convert"])
    for path, asked in ((question, question), (f"export/{name}", NETWORK_FORMATS[name].question)):
        options = {"roads": "1"} if "roads" in ask.OPTIONS[asked] else {}
        if fuzz.random() < 0.6:
            options[fuzz.choice(list(ask.OPTIONS[asked]))] = fuzz.choice(TEXTS)
        yield "POST", f"/api/network/{path}", form(fuzz.files(), **options)


def strays(fuzz, rules):
    """Each route of the app, Dash's own too, by each method and with rubbish in its path."""
    for rule in rules:
        for method in sorted(rule.methods):
            parts = rule.rule.split("/")
            words = ["x", "dash", "%00", "%ff", "a.js", "a.v1m1.js.map", "x" * 300]
            path = "/".join(fuzz.choice(words) if "<" in x else x for x in parts)
            options = {"data": fuzz.choice(RAW), "content_type": "application/json"}
            yield method, f"{path}?{fuzz.link()}", options


@pytest.mark.slow
def test_no_request_gives_a_500_or_a_traceback(monkeypatch, caplog):
    monkeypatch.setenv("BRAESS_MAX_SIDE", "30")
    monkeypatch.setenv("BRAESS_NETWORK_SECONDS", "2")
    server, answered, faults = create_app().server, {}, []

    @server.after_request
    def note(response):
        answered.setdefault(request.endpoint, set()).add(response.status_code)
        return response

    client, fuzz = server.test_client(), Fuzzer(int(os.environ.get("BRAESS_FUZZ_SEED", "1")))
    dependencies = client.get("/_dash-dependencies").json
    rules = list(server.url_map.iter_rules())
    rounds = [requests(fuzz, dependencies) for _ in range(40)]
    for batch in (*rounds, strays(fuzz, rules), strays(fuzz, rules)):
        for method, path, options in batch:
            shown = f"{method} {path[:200]} {str(options)[:900]}"
            with client.open(path, method=method, **options) as response:
                if response.status_code >= 500:
                    faults.append(shown)
    assert not faults, "\n".join(faults)
    assert "Traceback" not in caplog.text
    assert answered.keys() >= {rule.endpoint for rule in rules}
    # Requests that were all refused at the door would prove little.
    deep = [x.endpoint for x in rules if x.rule.startswith(("/_live/", "/_dash-update", "/api/n"))]
    assert [name for name in deep if 200 not in answered[name]] == []


@pytest.mark.parametrize(
    "change",
    [
        {"outputs": {}},
        {"inputs": [{}]},
        {"changedPropIds": None},
        {"state": [[]]},
        {"output": ["x"]},
    ],
    ids=str,
)
def test_a_malformed_callback_is_refused(client, change):
    body = callback_body(client.get("/_dash-dependencies").json, "expert", {})
    assert client.post("/_dash-update-component", json=body).status_code == 200
    assert client.post("/_dash-update-component", json=body | change).status_code == 400


def test_deep_brackets_a_huge_bookmark_and_the_least_float(client):
    for path in ("/_dash-update-component", "/_live/frame", "/api/network/solve"):
        reply = client.post(path, data="[" * 5000 + "]" * 5000, content_type="application/json")
        assert (reply.status_code, bool(reply.json["error"])) == (400, True)
    assert client.send("search", m="60", n="120", bookmark=10**30).status_code == 400
    for lane in ("curve", "frame"):
        assert client.send(lane, link="b=5e-324&sweep=q").status_code == 200
    assert client.get("/api/export/ratio-curve.csv?b=5e-324&sweep=q").status_code in (200, 400)
