"""Settings, read from the environment. docs/deployment.md has the table."""

import os
import re
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import quote

from redis import Redis

from braess_core._base.errors import InputError, refuse
from braess_core.grid._model.scenario import MAX_SIDE

_REDIS_SECONDS = 0.25  # to wait for Redis, unless its URL says otherwise
# gunicorn reads its settings before it forks, so all its workers have the same one.
_OWN_KEY = secrets.token_hex()
# A path has no query, fragment, markup or control character, and no segment that is . or ..
_PATH = r"(?!(.*/)?\.\.?(/|$))[^?#<>\"\\\x00-\x1f\ud800-\udfff]+"


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    workers: int
    threads: int
    cache_mb: int
    redis_url: str = field(repr=False)
    max_side: int
    max_request_kb: int
    max_network_mb: int
    max_network_roads: int
    max_network_jobs: int
    network_seconds: int
    network_store_mb: int
    search_seconds: int
    max_searches: int
    prefix: str  # percent-encoded, with a slash at each end
    frame_ancestors: str
    secret_key: str = field(repr=False)

    def url(self, link: str) -> str:
        """A link such as ./?m=6 as a path that is right from any page."""
        return self.prefix + link.removeprefix("./")


def read_settings(env: Mapping[str, str] = os.environ) -> Settings:
    def whole(name: str, default: int, low: int, high: int) -> int:
        return whole_number(name, env.get(name) or str(default), low, high)

    def text(name: str, default: str, pattern: str, allowed: str) -> str:
        value = env.get(name, "").strip() or default
        if not re.fullmatch(pattern, value):
            raise refuse(name, allowed, value)
        return value

    if redis_url := env.get("BRAESS_REDIS_URL", "").strip():
        redis_client(redis_url)
    whole("BRAESS_TOTAL_CACHE_MB", 1, 1, 1 << 20)  # only checked here: each process reads its own
    path = text("BRAESS_PREFIX", "/", _PATH, "a path such as /braess").strip("/")
    # The prefix is encoded as a browser would. What is already encoded stays so.
    prefix = quote(re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", path), safe="/%@:!$&'()*+,;=[]")
    return Settings(
        host=env.get("BRAESS_HOST", "").strip() or "0.0.0.0",
        port=whole("PORT", 8050, 0, 65535),
        workers=whole("BRAESS_WORKERS", 2, 1, 256),
        threads=whole("BRAESS_THREADS", 8, 1, 256),
        cache_mb=whole("BRAESS_CACHE_MB", 32, 1, 1 << 20),
        redis_url=redis_url,
        max_side=whole("BRAESS_MAX_SIDE", 300, 10, MAX_SIDE),
        max_request_kb=whole("BRAESS_MAX_REQUEST_KB", 16, 4, 1 << 20),
        max_network_mb=whole("BRAESS_MAX_NETWORK_MB", 64, 1, 100),
        max_network_roads=whole("BRAESS_MAX_NETWORK_ROADS", 60_000, 100, 100_000),
        max_network_jobs=whole("BRAESS_MAX_NETWORK_JOBS", 2, 0, 64),
        network_seconds=whole("BRAESS_NETWORK_SECONDS", 120, 1, 86400),
        network_store_mb=whole("BRAESS_NETWORK_STORE_MB", 64, 1, 1 << 20),
        search_seconds=whole("BRAESS_SEARCH_SECONDS", 120, 1, 86400),
        max_searches=whole("BRAESS_MAX_SEARCHES", 1, 0, 64),
        secret_key=env.get("BRAESS_SECRET_KEY") or _OWN_KEY,
        prefix=f"/{prefix}/" if prefix else "/",
        frame_ancestors=text(
            "BRAESS_FRAME_ANCESTORS",
            "'self'",
            r"[A-Za-z0-9 '*:/._-]+",
            "origins with spaces between, such as https://courses.example.edu",
        ),
    )


def redis_client(url: str) -> Redis:
    """This connects to nothing yet. The library's errors may quote a password, so none is shown."""
    with suppress(Exception):  # each kind of bad option raises an error of its own
        waits = {"socket_timeout": _REDIS_SECONDS, "socket_connect_timeout": _REDIS_SECONDS}
        client: Redis = Redis.from_url(url, **waits)
        client.connection_pool.make_connection()  # this checks the options, and opens nothing
        if not client.get_encoder().decode_responses:
            return client
    raise InputError(
        "BRAESS_REDIS_URL",
        "BRAESS_REDIS_URL must be like redis://host:6379/0 or redis://:password@host:6379/0. "
        "In a password, write # as %23, / as %2F, ? as %3F, [ as %5B and ] as %5D. "
        "Any option after a ? must be one of redis-py's, other than decode_responses.",
    )


def whole_number(name: str, text: str, low: int, high: int) -> int:
    if not (re.fullmatch(r"\s*[0-9]{1,9}\s*", text) and low <= int(text) <= high):
        raise refuse(name, f"a whole number from {low} to {high}", text)
    return int(text)
