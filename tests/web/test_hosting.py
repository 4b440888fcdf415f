"""Proxies, containers and notebooks."""

import html
import json
import os
import re
import runpy
import socket
import subprocess
import sys
from select import select
from types import SimpleNamespace
from urllib.error import HTTPError

import pytest
from dash import Dash

import braess_core as bc
from braess_core.web import _app, create_app
from braess_core.web._settings import read_settings
from tests.support.cases import ROOT
from tests.support.servers import GUNICORN, each_server, get, posix_only, serving


@pytest.mark.parametrize(
    ("setting", "in_links"),
    [
        ("/user/ann@uni.example/proxy/8050", "/user/ann@uni.example/proxy/8050/"),
        ("/user/ann%40uni.example/", "/user/ann%40uni.example/"),
        ("~zoë/o'neil & co/100%", "/~zo%C3%AB/o'neil%20&%20co/100%25/"),
    ],
)
def test_any_legal_prefix_is_served_kept_or_stripped(make_client, setting, in_links):
    client = make_client(BRAESS_PREFIX=setting)
    for start in (in_links, "/"):
        assert client.get(f"{start}api/solve").json["paradox"]
        assert client.get(f"{start}network").status_code == 200
    assert client.get(f"{in_links[:-1]}?m=4").location == f"{in_links}?m=4"
    sources = re.findall(r'(?:src|href)="(/[^"]*)"', client.get(in_links).text)
    assert sources
    for source in map(html.unescape, sources):
        assert source.startswith(in_links)
        assert client.get(source).status_code == 200


@pytest.mark.parametrize("setting", ["/a?b", "/a#b", "/a/../b", '/"', "/a\nb"])
def test_what_is_not_a_path_is_refused(setting):
    with pytest.raises(bc.InputError, match=r"^BRAESS_PREFIX must"):
        read_settings({"BRAESS_PREFIX": setting})


@pytest.mark.parametrize(
    ("in_notebook", "setting", "allowed"),
    [
        (True, "", _app._NOTEBOOKS),
        (True, "https://hub.example", "https://hub.example"),
        (False, "", "'self'"),
    ],
)
def test_only_a_run_in_a_notebook_may_be_framed_by_it(monkeypatch, in_notebook, setting, allowed):
    monkeypatch.setenv("BRAESS_FRAME_ANCESTORS", setting)
    monkeypatch.setattr(_app, "jupyter_dash", SimpleNamespace(active=in_notebook))
    monkeypatch.setattr(Dash, "run", lambda _: None)

    def ancestors(app):
        headers = app.server.test_client().get("/").headers
        found = headers["Content-Security-Policy"].partition("frame-ancestors ")[2]
        assert ("X-Frame-Options" in headers) == (found == "'self'")
        return found

    (shown := create_app()).run()
    assert ancestors(shown) == allowed
    assert ancestors(create_app()) == (setting or "'self'")


def assert_healthy(server, host):
    """Runs the image's own health check, with a proxy set that it must not ask."""
    command = json.loads(re.search(r'CMD (\["python".*)', (ROOT / "Dockerfile").read_text())[1])
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        address = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        env = {"http_proxy": address, "HTTP_PROXY": address, "no_proxy": "", "NO_PROXY": ""}
        env |= {"PORT": server.url.rpartition(":")[2], "BRAESS_HOST": host}
        subprocess.run([sys.executable, *command[1:]], env=os.environ | env, check=True, timeout=30)
        assert select([proxy], [], [], 0)[0] == []


@pytest.mark.slow
@each_server
def test_real_servers_take_16_kb_links_and_pass_the_health_check(command):
    with serving(command, BRAESS_WORKERS="1", BRAESS_PREFIX="/braess") as server:
        link = f"{server.url}/api/solve?note="
        for size in (9_000, 16_000):
            assert json.loads(get(link + "x" * size))["ignored"] == ["note"]
        for size in (17_000, 30_000):
            with pytest.raises(HTTPError, match="414") as refusal:
                get(link + "x" * size)
            assert "at most 16 kB" in json.load(refusal.value)["error"]
        for host in ("", "0.0.0.0", "::", "127.0.0.1"):
            assert_healthy(server, host)


@pytest.mark.slow
@posix_only
def test_the_image_s_command_passes_the_image_s_smoke_test(program):
    program("curl")
    command = json.loads(re.search(r"^CMD (.*)", (ROOT / "Dockerfile").read_text(), re.M)[1])
    with serving([sys.executable, "-m", *command], BRAESS_WORKERS="1") as server:
        subprocess.run(["sh", ROOT / ".ci/smoke", server.url], check=True, timeout=120)


@pytest.mark.slow
@posix_only
def test_gunicorn_takes_an_ipv6_address():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6")
    with serving(GUNICORN, BRAESS_HOST="::1", BRAESS_WORKERS="1") as server:
        assert server.url.startswith("http://[::1]:")
        assert_healthy(server, "::1")


@posix_only
@pytest.mark.parametrize("host", ["::", "[::]"])
def test_gunicorn_reads_every_address_as_such(monkeypatch, host):
    from gunicorn.util import parse_address

    monkeypatch.setenv("BRAESS_HOST", host)
    monkeypatch.setenv("PORT", "9000")
    monkeypatch.delitem(sys.modules, "braess_core.web._gunicorn", raising=False)
    bind = runpy.run_module("braess_core.web._gunicorn")["bind"]
    assert parse_address(bind) == ("::", 9000)


@posix_only
def test_the_server_stops_without_waiting_for_a_workers_job():
    script = (
        "import time; from braess_core._base.processes import process_pool; "
        "from braess_core.web._hosting.serve import serve; "
        "pool = process_pool(1); pool.submit(time.sleep, 100); serve()"
    )
    with serving([sys.executable, "-c", script]) as server:
        pass
    assert server.process.returncode == 0


def test_every_setting_is_in_the_manual():
    def names(paths):
        texts = (path.read_text(encoding="utf-8") for path in paths)
        return {name for text in texts for name in re.findall(r"BRAESS_[A-Z_]+", text)}

    assert names((ROOT / "braess_core").rglob("*.py")) == names([ROOT / "docs/deployment.md"])
