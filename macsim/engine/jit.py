"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

from macsim.paths import kernels_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def _fingerprint() -> str:
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


# Changes whenever a result could. numba's own cache doesn't notice a change in a callee's file.
FINGERPRINT = _fingerprint()


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A damaged entry or a full disk costs a compilation, not the run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def _keep_compiled(dispatcher: Any) -> None:
    folder = kernels_folder() / FINGERPRINT
    # numba reads this setting once, here; other users of numba keep their own.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        cache = _ForgivingCache(dispatcher.py_func)
    except RuntimeError:  # No folder is writable.
        return
    finally:
        numba.config.CACHE_DIR = previous
    # numba falls back on folders that outlive an upgrade, and could hold stale code.
    if Path(cache.cache_path).is_relative_to(folder):
        dispatcher._cache = cache


def _compile(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if not numba.config.DISABLE_JIT:
        _keep_compiled(dispatcher)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL, so threads can share cores.

    Kernels are serial: numba's `parallel=True` aborts when two threads enter it at once.
    """
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that creates and returns no array, and so needn't count references to any.

    Passing arrays and taking views then cost nothing, in the functions that it calls as well.
    """
    return _compile(function, _nrt=False)


def _callee(function: Function, **options: bool) -> Function:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    register = numba.extending.register_jitable(error_model="numpy", **wrappers, **options)
    return cast(Function, register(function))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. With no Python wrapper it compiles sooner."""
    return _callee(function)


def inlined(function: Function) -> Function:
    """As `inner`, for the hottest loops: the body is copied into each caller."""
    return _callee(function, forceinline=True)
