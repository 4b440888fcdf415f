import signal
import subprocess
import traceback

import pytest
import redis
from flask import Flask

import braess_core as bc
from braess_core.cli import main
from braess_core.web import _cache, _services, create_app
from braess_core.web._settings import read_settings
from tests.support.servers import free_port, posix_only, wait_until


@pytest.fixture
def solves(monkeypatch):
    calls, real = [], _services.equilibrium
    monkeypatch.setattr(_services, "equilibrium", lambda s: calls.append(s) or real(s))
    return calls


@pytest.fixture
def redis_server(program, tmp_path):
    port = free_port()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert any("Ready to accept" in line for line in process.stdout)
            process.url = f"redis://127.0.0.1:{port}/0"
            yield process
        finally:
            process.kill()


def assert_right(client, b):
    ratio = client.get(f"/api/solve?b={b}").json["ratio"]
    assert ratio == bc.solve(6, 3, (4, 0), (2, 3), b=b).ratio


def test_equal_scenarios_share_an_entry_and_near_ones_do_not(client, solves):
    for text in ("1", "1.0", "2/2", "1.0000000000000002"):
        client.get(f"/api/solve?b={text}")
    assert [s.b for s in solves] == [1, 1.0000000000000002]


def test_the_default_cache_is_bounded_versioned_and_survives_damage(monkeypatch):
    cache = _cache.ResultCache(Flask(__name__), read_settings({"BRAESS_CACHE_MB": "1"}))
    for index in range(50):
        cache.put(str(index), bytes(100_000))
    cache.put("huge", bytes(2 << 20))
    assert cache.backend.store.used <= 1 << 20
    assert (cache.get("0"), cache.get("huge"), cache.get("49")) == (None, None, bytes(100_000))

    key = f"braess:{bc.__version__}:49"
    entry = bytearray(cache.backend.get(key))
    entry[5000] ^= 1
    cache.backend.set(key, bytes(entry))
    assert cache.fetch("49", lambda: "again") == "again"
    monkeypatch.setattr(_cache, "__version__", "next")
    assert cache.get("49") is None


def test_replicas_share_redis_and_recompute_damaged_entries(make_client, redis_server, solves):
    one, two = (make_client(BRAESS_REDIS_URL=redis_server.url) for _ in range(2))
    assert_right(one, 0.5)
    assert_right(two, 0.5)
    assert len(solves) == 1
    store = redis.Redis.from_url(redis_server.url)
    [key] = store.keys()
    for damage in (store.get(key)[:-40], b"!junk", b"17"):
        store.set(key, damage)
        assert_right(two, 0.5)
    assert len(solves) == 4


@posix_only
@pytest.mark.parametrize("blow", ["SIGKILL", "SIGSTOP"])
def test_answers_go_on_when_redis_is_killed_or_frozen(make_client, redis_server, blow, caplog):
    client = make_client(BRAESS_REDIS_URL=redis_server.url)
    assert_right(client, 0.5)
    redis_server.send_signal(getattr(signal, blow))
    for b in (0.5, 0.6, 0.7, 0.8, 0.9):
        assert_right(client, b)
    assert caplog.text.count("without Redis") == 1  # only one request waited for it


@posix_only
def test_redis_is_used_again_once_it_thaws(make_client, redis_server, monkeypatch):
    monkeypatch.setattr(_cache, "_REST", 0.1)
    client = make_client(BRAESS_REDIS_URL=redis_server.url)
    redis_server.send_signal(signal.SIGSTOP)
    assert_right(client, 0.5)
    redis_server.send_signal(signal.SIGCONT)
    store = redis.Redis.from_url(redis_server.url)
    assert wait_until(lambda: assert_right(client, 0.6) or store.keys("*b=0.6*"))


@pytest.mark.parametrize(
    "form",
    [
        *(f":{password}@{{}}" for password in ("s3cret#1", "s3cret/1", "s3cret?1", "[s3cret]")),
        *("{}?password=x&s3cret=1", "{}?decode_responses=true", "{}?socket_timeout=s3cret"),
    ],
)
def test_a_bad_url_stops_the_server_and_its_password_is_never_shown(monkeypatch, capsys, form):
    monkeypatch.setenv("BRAESS_REDIS_URL", "redis://" + form.format(f"127.0.0.1:{free_port()}/0"))
    assert main(["serve", "--port", "0"]) == 2
    message = capsys.readouterr().err
    assert ("write # as %23" in message, "s3cret" in message) == (True, False)
    with pytest.raises(bc.InputError) as refusal:
        create_app()
    assert "s3cret" not in "".join(traceback.format_exception(refusal.value))


@pytest.mark.parametrize("form", [":s3cret%231@{}", "{}?password=s3cret"])
def test_a_wrong_password_is_never_logged(make_client, redis_server, caplog, form):
    redis.Redis.from_url(redis_server.url).config_set("requirepass", "another")
    url = "redis://" + form.format(redis_server.url.removeprefix("redis://"))
    assert_right(make_client(BRAESS_REDIS_URL=url), 0.5)
    assert ("Redis" in caplog.text, "s3cret" in caplog.text) == (True, False)
    assert "s3cret" not in repr(read_settings())
