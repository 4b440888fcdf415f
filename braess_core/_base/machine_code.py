"""All that touches numba. Importing this loads it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import caching, event
from numba.extending import register_jitable

from .errors import notices

# With this error model x/0 is infinite, as it is in the uncompiled code.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def compile_kernels(
    kernels: list[Any], helpers: list[Callable[..., Any]], exercise: Callable[[], object]
) -> None:
    while helpers:
        register_jitable(**_OPTIONS)(helpers.pop())
    for kernel in kernels:
        kernel.run = numba.njit(kernel.plain, nogil=True, **_OPTIONS)
        try:
            kernel.run.enable_caching()
        except RuntimeError:  # no folder can be written, so every process must compile
            continue
    with event.install_listener("numba:compile", _Announcer()):
        exercise()


class _Announcer(event.Listener):
    """numba sends it events only for code that is not on disk."""

    has_spoken = False

    def on_start(self, event: object) -> None:
        if not self.has_spoken:
            self.has_spoken = True
            notices.warning(
                "Compiling the network solver. It can take half a minute, but only once."
            )

    def on_end(self, event: object) -> None:
        pass


class ReadOnlyCache(caching.InTreeCacheLocator):
    """For NUMBA_CACHE_LOCATOR_CLASSES. numba's own locators pass over a read-only folder."""

    def ensure_cache_path(self) -> None:
        with suppress(OSError):
            super().ensure_cache_path()  # type: ignore[no-untyped-call]
