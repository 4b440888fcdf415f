"""Least-recently-used stores, bounded in bytes, each alone and all together, and thread-safe."""

import os
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from functools import wraps
from math import inf
from threading import Lock
from typing import Any, Generic, TypeVar
from weakref import WeakSet

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray

from .arrays import frozen

_Value = TypeVar("_Value")
_ENTRY_OVERHEAD = 512  # so that a flood of tiny entries is bounded too

_lock = Lock()  # one for all stores, since filling one may empty another
_stores: "WeakSet[ByteStore[Any]]" = WeakSet()


class ByteStore(Generic[_Value]):
    """A cache with the lock that cachetools leaves to its users. `put` weighs a value afresh.

    Its own budget spares the `spare` newest entries, however large: the work in hand needs them.
    The budget of all stores together spares one entry, and only if the store is `essential`.
    """

    def __init__(
        self, budget: int, weigh: Callable[[_Value], int], essential: bool = False, spare: int = 1
    ) -> None:
        self.budget, self._essential, self._spare = budget, essential, spare
        self._entries: LRUCache[Hashable, _Value] = LRUCache(
            inf, getsizeof=lambda value: weigh(value) + _ENTRY_OVERHEAD
        )
        with _lock:
            _stores.add(self)

    @property
    def used(self) -> float:
        return self._entries.currsize

    def get(self, key: Hashable) -> _Value | None:
        with _lock:
            return self._entries.get(key)

    def put(self, key: Hashable, value: _Value) -> None:
        with _lock:
            self._entries[key] = value
            while self.used > self.budget and len(self._entries) > self._spare:
                self._entries.popitem()
            if (total := _total_budget()) < inf:
                _shrink(list(_stores), total)

    def clear(self) -> None:
        with _lock:
            self._entries.clear()


def _total_budget() -> float:
    """From the environment, so that worker processes and the library obey it as a server does."""
    text = os.environ.get("BRAESS_TOTAL_CACHE_MB", "").strip()
    return int(text) << 20 if text.isdecimal() else inf


def _shrink(stores: list[ByteStore[Any]], budget: float) -> None:
    """Drop the oldest entry of the fullest store, until they fit."""
    while sum(store.used for store in stores) > budget:
        able = [x for x in stores if len(x._entries) > (1 if x._essential else 0)]
        if not able:
            return
        max(able, key=lambda store: store.used)._entries.popitem()


def remember(megabytes: int) -> Callable[[Callable[..., _Value]], Callable[..., _Value]]:
    """Keep the arrays that a function of grid sizes returns. They become read-only."""

    def decorate(function: Callable[..., _Value]) -> Callable[..., _Value]:
        # Essential, since an inner loop would otherwise build its table again at every turn.
        store: ByteStore[_Value] = ByteStore(
            megabytes << 20, lambda value: sum(x.nbytes for x in _arrays(value)), essential=True
        )

        @wraps(function)
        def remembered(*sizes: int) -> _Value:
            if (value := store.get(sizes)) is None:
                value = function(*sizes)
                for array in _arrays(value):
                    frozen(array)
                store.put(sizes, value)
            return value

        return remembered

    return decorate


def _arrays(value: object) -> list[NDArray[Any]]:
    if isinstance(value, tuple | list):
        return [array for part in value for array in _arrays(part)]
    return [value] if isinstance(value, np.ndarray) else []


class SharedWork:
    """Threads that ask for one key at the same time get the first one's answer, or its error."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._running: dict[Hashable, Future[Any]] = {}

    def run(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        mine: Future[_Value] = Future()
        with self._lock:
            job: Future[_Value] = self._running.setdefault(key, mine)
        if job is not mine:
            return job.result()
        try:
            mine.set_result(value := compute())
        except BaseException as error:
            mine.set_exception(error)
            raise
        finally:
            with self._lock:
                del self._running[key]
        return value
