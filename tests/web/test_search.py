import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from itsdangerous import URLSafeSerializer

import braess_core as bc
from braess_core.web._jobs import workers
from braess_core.web._pages.bounds import search

GRID = {"m": "60", "n": "120"}


def best(reply):
    return reply["props"]["search-best"]["children"]


def opened(bookmark):
    return URLSafeSerializer("").loads_unsafe(bookmark)[1]


def test_searches_take_turns_and_are_limited_in_number(client, monkeypatch):
    started, finish, take_slice = threading.Event(), threading.Event(), search.take_slice

    def held(*arguments):
        started.set()
        finish.wait(60)
        return take_slice(*arguments)

    monkeypatch.setattr(search, "take_slice", held)
    monkeypatch.setattr(workers, "process_pool", lambda _: None)
    monkeypatch.setattr(workers, "_QUEUE_SECONDS", 0.01)
    with ThreadPoolExecutor() as users:
        first = users.submit(client.lane, "search", **GRID)
        assert started.wait(60)
        refusal = client.lane("search", m="61", n="120")["refused"]
        finish.set()
    assert ("limit on searches" in refusal["message"], refusal["busy"]) == (True, True)
    assert "Best so far on 60×120" in best(first.result())
    assert "Best so far on 61×120" in best(client.lane("search", m="61", n="120"))


def test_searches_are_limited_in_time_and_can_be_turned_off(make_client):
    late = make_client(BRAESS_SEARCH_SECONDS="5").lane("search", **GRID, seconds=5)["data"]
    assert "limit of 5 seconds" in late["status"]
    assert late["seconds"] is None
    assert not make_client(BRAESS_MAX_SEARCHES="0").lane("search", **GRID)["refused"]["busy"]


def test_another_worker_carries_on_from_the_bookmark(make_client):
    one, other = make_client(), make_client()
    for _ in range(3):
        mine = one.lane("search", **GRID)["data"]
    assert mine["progress"] > 0
    assert "0.0%" not in mine["status"]
    assert other.lane("search", **GRID, run=False)["data"]["progress"] == 0
    looked = other.lane("search", **GRID, run=False, bookmark=mine["bookmark"])["data"]
    assert looked["progress"] == mine["progress"]
    further = other.lane("search", **GRID, bookmark=mine["bookmark"])["data"]
    assert opened(further["bookmark"])[2][2:] > opened(mine["bookmark"])[2][2:]


@pytest.mark.parametrize("change", ["place", "proved", "grid", "key"])
def test_proved_never_rests_on_what_a_client_sent(make_client, change):
    bookmark = make_client().lane("search", **GRID)["data"]["bookmark"]
    worst, done, place = opened(bookmark)
    grid, settings = GRID, {}
    if change == "grid":
        grid = {"m": "61", "n": "120"}
    elif change == "key":
        settings = {"BRAESS_SECRET_KEY": "another"}
    else:
        place[2] = 10**6 if change == "place" else place[2]
        altered = URLSafeSerializer("").dumps([worst | {"proved": True}, done, place])
        bookmark = f"{altered.rpartition('.')[0]}.{bookmark.rpartition('.')[2]}"
    reply = make_client(**settings).lane("search", **grid, run=False, bookmark=bookmark)
    assert (best(reply), reply["data"]["progress"]) == (None, 0)


def test_a_search_in_slices_proves_what_the_library_does(client):
    data = {"seconds": 0, "bookmark": None}
    while data["seconds"] is not None:
        reply = client.lane(
            "search", m="3", n="45", **{k: data[k] for k in ("seconds", "bookmark")}
        )
        data = reply["data"]
    assert f"is {bc.worst_case(3, 45).ratio:.7f}," in best(reply)
    assert "Proved" in best(reply)
