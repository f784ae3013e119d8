"""How kernels are compiled and cached."""

from __future__ import annotations

import gc
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba import types
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Read-only types accept writable arrays too, so each kernel is compiled once.
MATRIX = types.Array(types.float64, 2, "C", readonly=True)
VECTOR = types.Array(types.float64, 1, "C", readonly=True)
INDEX = types.Array(types.int64, 1, "C", readonly=True)
OUT_STACK, OUT_MATRIX, OUT_VECTOR = (types.Array(types.float64, d, "C") for d in (3, 2, 1))
OUT_INDEX = types.Array(types.int64, 1, "C")
TREE = types.Array(types.uint32, 2, "C")
FLAG = types.Array(types.uint8, 1, "C")
INT, FLOAT = types.int64, types.float64

# Kernels never allocate. Without reference counts they compile and run much faster.
OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
    "_nrt": False,
}

# Numba checks only the file of a cached function, not the files of those that it calls.
_SOURCES = zlib.crc32(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py"))))


class _Notice(event.Listener):  # type: ignore[misc]
    """Explains the pause when a kernel is not in the cache."""

    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            self.said = True
            print("gw_notebook: compiling the solver, which takes a few seconds.", file=sys.stderr)

    def on_end(self, _: object) -> None:
        pass


_notice = _Notice()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling makes millions of objects, which the garbage collector would scan repeatedly."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def kernel(*signature: Any, fastmath: bool = False) -> Callable[[F], F]:
    """Compile a function that Python calls, or load it from the cache."""

    def build(function: F) -> F:
        function.__qualname__ += f"_{_SOURCES:x}"
        compiled: Any = numba.njit(fastmath=fastmath, **OPTIONS)(function)
        if numba.config.DISABLE_JIT:
            return function
        with event.install_listener("numba:compile", _notice), _collector_paused():
            try:
                compiled.enable_caching()
                compiled.compile(signature)
            except (RuntimeError, OSError, EOFError):  # no folder to write to, or a broken cache
                compiled = numba.njit(fastmath=fastmath, **OPTIONS)(function)
                compiled.compile(signature)
        compiled.disable_compile()
        return compiled

    return build


def helper(function: F) -> F:
    """Compile a function that only kernels call."""
    return numba.njit(no_cpython_wrapper=True, **OPTIONS)(function)


def counted(function: F) -> F:
    """A helper with reference counts on, which Numba needs to reach BLAS."""
    return numba.njit(no_cpython_wrapper=True, **{**OPTIONS, "_nrt": True})(function)


def inlined(function: F) -> F:
    """A large helper with one caller. Inlining saves compiling all that it calls once more."""
    return numba.njit(inline="always", **OPTIONS)(function)


def vectorised(function: F) -> F:
    """A helper whose sums and maxima may be reordered, so that they use SIMD."""
    return numba.njit(no_cpython_wrapper=True, fastmath=True, **OPTIONS)(function)
