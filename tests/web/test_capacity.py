"""Many requests at once, large requests, and the memory that they leave behind."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import braess_core as bc
from braess_core import network as nw
from braess_core._base import memo
from braess_core.io._formats import FORMATS, Subject
from braess_core.web import _services
from braess_core.web._api import network
from braess_core.web._jobs import capacity, workers
from braess_core.web._pages.network import routes
from braess_core.web._settings import read_settings
from tests.support.network_page import form, record, sent
from tests.support.servers import posix_only, wait_until

HEAVY = "m=101&n=100&u=60,0&v=40,100"


@pytest.fixture
def hold(monkeypatch):
    """Wraps a function so that its first call lasts until eight requests have asked for it."""
    askers, run = set(), memo.SharedWork.run

    def noted(self, *arguments):
        askers.add(threading.get_ident())
        return run(self, *arguments)

    def wrap(function):
        def held(*arguments):
            wrap.calls += 1
            wait_until(lambda: len(askers) == 8, seconds=20)
            return function(*arguments)

        return held

    wrap.calls = 0
    monkeypatch.setattr(memo.SharedWork, "run", noted)
    monkeypatch.setattr(workers, "process_pool", ThreadPoolExecutor)
    return wrap


def eight_at_once(ask):
    with ThreadPoolExecutor(8) as users:
        replies = list(users.map(lambda _: ((x := ask()).status_code, x.data), range(8)))
    [(status, data)] = set(replies)
    assert status == 200
    return data


@pytest.mark.parametrize("link", ["b=0.3", HEAVY])
def test_eight_identical_grids_are_solved_once(make_client, monkeypatch, hold, link):
    monkeypatch.setattr(_services, "equilibrium", hold(_services.equilibrium))
    client = make_client(BRAESS_CACHE_MB="1")  # too small to hold the heavy one
    assert b"ratio" in eight_at_once(lambda: client.get(f"/api/solve?{link}&flows=0"))
    assert hold.calls == 1


def test_eight_identical_networks_are_solved_once(client, monkeypatch, hold):
    monkeypatch.setattr(network, "run_question", hold(network.run_question))
    body = record(nw.examples.textbook())
    assert b"total_time" in eight_at_once(lambda: client.post("/api/network/solve", data=body))
    assert hold.calls == 1


@pytest.mark.parametrize("quick_kb", [250, 0], ids=["in the thread", "in a worker"])
def test_so_are_those_of_the_network_page(client, monkeypatch, hold, quick_kb):
    task = routes._Task(hold(routes._TASKS["frame"].run), quick_kb, 60)
    monkeypatch.setitem(routes._TASKS, "frame", task)
    kind, body = form(*sent(nw.examples.textbook()))
    data = eight_at_once(lambda: client.post("/_live/network/frame", data=body, content_type=kind))
    assert (b"320000.0" in data, hold.calls) == (True, 1)


def test_heavy_requests_leave_threads_for_light_ones(client):
    settings = read_settings()
    room = capacity.server_threads(settings) - settings.threads
    path = f"/api/export/flows.csv?{HEAVY}"
    unread = [client.get(path) for _ in range(room)]
    assert {reply.status_code for reply in unread} == {200}
    refused = client.get(path)
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
    assert client.get("/api/export/flows.csv").status_code == 200
    for end in (unread.pop().close, unread.pop().get_data):  # a user leaves, or reads it all
        end()
        unread.append(client.get(path))
        assert unread[-1].status_code == 200


@pytest.mark.slow
@pytest.mark.parametrize("name", ["flows.csv", "voltages.csv", "result.json"])
def test_an_export_is_written_in_pieces(name):
    result = bc.solve(200, 200, (100, 0), (60, 200), b=0.001)
    sizes = [len(piece) for piece in FORMATS[name].write(Subject(result))]
    assert max(sizes) < sum(sizes) / 20


def test_an_export_too_large_is_refused_before_the_solve(client, monkeypatch):
    monkeypatch.setattr(_services, "equilibrium", pytest.fail)
    assert client.get("/api/export/grid.tex?m=300&n=300").status_code == 400


def test_one_setting_bounds_all_the_caches(make_client):
    def use(client):
        for side in range(120, 126):
            client.get(f"/api/solve?m={side}&n={side}&u=60,0&v=40,100&flows=0")
        city = nw.examples.textbook().replace(description="x" * 200_000)
        kind, body = form(*sent(city))
        assert "data" in client.post("/_live/network/frame", data=body, content_type=kind).json
        return sum(store.used for store in memo._stores)

    assert use(make_client()) > 4 << 20
    assert use(make_client(BRAESS_TOTAL_CACHE_MB="4")) <= 4 << 20


@posix_only
@pytest.mark.parametrize(("ceiling", "expected"), [(256, 80), (10_240, 500)])
def test_connections_fit_in_the_256_open_files_of_a_mac(monkeypatch, ceiling, expected):
    import resource

    limits = [(256, ceiling)]
    monkeypatch.setattr(resource, "getrlimit", lambda _: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", lambda _, new: limits.append(new))
    assert capacity.connection_limit() == expected < limits[-1][0] <= ceiling
