"""Results kept through Flask-Caching. Whatever goes wrong here costs only a recomputation."""

import logging
import pickle
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from time import monotonic
from typing import Any, TypeVar
from zlib import crc32

from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache
from redis import RedisError

from braess_core import __version__
from braess_core._base.memo import ByteStore, SharedWork

from ._settings import Settings, redis_client

_Value = TypeVar("_Value")
_log = logging.getLogger(__name__)

_LIFETIME = 24 * 3600
_REST = 5.0  # seconds to leave Redis alone after it fails
_DIGEST = 4


class MemoryBackend(BaseCache):
    """The default: private to this process, and bounded in bytes rather than entries."""

    def __init__(self, budget: int) -> None:
        super().__init__()
        self.store: ByteStore[bytes] = ByteStore(budget, weigh=len)

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: Any, kwargs: Any) -> BaseCache:
        return cls(config["CACHE_BYTES"])

    def get(self, key: str) -> bytes | None:
        return self.store.get(key)

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        if fits := len(value) < self.store.budget / 2:
            self.store.put(key, value)
        return fits


class ResultCache:
    """Keys are canonical text. Each entry carries a digest of its key and its contents."""

    def __init__(self, server: Flask, settings: Settings) -> None:
        config: dict[str, Any] = {
            "CACHE_TYPE": f"{__name__}.MemoryBackend",
            "CACHE_BYTES": settings.cache_mb << 20,
        }
        if settings.redis_url:
            client = redis_client(settings.redis_url)
            config = {
                "CACHE_TYPE": "RedisCache",
                "CACHE_REDIS_HOST": client,
                "CACHE_KEY_PREFIX": "",
            }
        self.backend = Cache(server, with_jinja2_ext=False, config=config).cache
        self._retry_at = 0.0
        self._work = SharedWork()

    def fetch(
        self,
        key: str,
        compute: Callable[[], _Value],
        admit: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> _Value:
        """Those who ask at once share one computation, and each waits inside `admit()`."""

        def fill() -> _Value:
            # Another thread may have finished since this one looked.
            found: _Value | None = self.get(key)
            if found is None:
                self.put(key, found := compute())
            return found

        value: _Value | None = self.get(key)
        if value is not None:
            return value
        with admit():
            return self._work.run(key, fill)

    def get(self, key: str) -> Any:
        key = _versioned(key)
        entry = self._attempt(lambda: self.backend.get(key))
        if not isinstance(entry, bytes) or entry[:_DIGEST] != _digest(key, entry[_DIGEST:]):
            return None
        try:
            return pickle.loads(entry[_DIGEST:])
        except Exception:  # a replica with another numpy may have written it
            return None

    def put(self, key: str, value: object) -> None:
        key, data = _versioned(key), pickle.dumps(value, protocol=5)
        self._attempt(lambda: self.backend.set(key, _digest(key, data) + data, _LIFETIME))

    def _attempt(self, call: Callable[[], object]) -> object:
        if monotonic() < self._retry_at:
            return None
        try:
            return call()
        except RedisError as error:
            self._retry_at = monotonic() + _REST
            # The error's text is not logged, since it may quote the password.
            _log.warning("Computing without Redis for %g s: %s.", _REST, type(error).__name__)
        except Exception as error:
            _log.warning("Ignoring a cache entry that gave %s.", type(error).__name__)
        return None


def _versioned(key: str) -> str:
    return f"braess:{__version__}:{key}"


def _digest(key: str, data: bytes) -> bytes:
    return crc32(data, crc32(key.encode())).to_bytes(_DIGEST)
