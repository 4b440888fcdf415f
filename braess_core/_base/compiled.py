"""Loops that numba compiles. They are plain Python too, which gives the same results slowly.

They run as plain Python until `load_kernels` is called, and for good where numba is missing.
numba keeps its machine code on disk, and renews it only when a kernel's own file changes. So a
kernel may call only the helpers of its own module.
"""

from collections.abc import Callable
from importlib.util import find_spec
from threading import Lock
from typing import Any, Generic, ParamSpec, TypeVar

from .errors import notices

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_Function = TypeVar("_Function", bound=Callable[..., Any])

_helpers: list[Callable[..., Any]] = []
_kernels: list["Kernel[Any, Any]"] = []
_lock = Lock()


class Kernel(Generic[_Arguments, _Value]):
    """Decorates a function that Python calls. Each new set of argument types costs a compile."""

    def __init__(self, function: Callable[_Arguments, _Value]) -> None:
        self.plain = self.run = function
        _kernels.append(self)

    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        return self.run(*args, **kwargs)


def helper(function: _Function) -> _Function:
    """Decorates a function that only kernels call."""
    _helpers.append(function)
    return function


def load_kernels(exercise: Callable[[], object]) -> None:
    """Switch to machine code, and compile it if need be. `exercise` must call every kernel."""
    with _lock:
        if not _kernels:
            return
        if find_spec("numba") is None:
            notices.warning("numba is not installed, so all but small networks will be slow.")
        else:
            from .machine_code import compile_kernels

            compile_kernels(_kernels, _helpers, exercise)
        _kernels.clear()
