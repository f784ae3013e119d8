"""How kernels are compiled."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, get_type_hints

import numba
from numba import types
from numba.core import event

from .cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "no_rewrites": True}


class _Notice(event.Listener):  # type: ignore[misc]
    """Explains the pause when a kernel is not in the cache."""

    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            self.said = True
            print(
                "gw_notebook: compiling the solver, once. It may take half a minute.",
                file=sys.stderr,
            )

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


def _numba_type(annotation: Any) -> Any:
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if hasattr(annotation, "_fields"):
        return types.BaseTuple.from_types(_signature(annotation), annotation)
    return annotation.__metadata__[0]


def _signature(annotated: Any) -> tuple[Any, ...]:
    hints = get_type_hints(annotated, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def kernel(function: F) -> F:
    """Compile a function that Python calls, or load it from the cache.

    Its arguments are annotated as numbers, the types in `arrays`, or NamedTuples of those. It
    returns numbers only: to hand back an array Numba runs Python code, and crashes if an interrupt
    is raised there.
    """
    if numba.config.DISABLE_JIT:
        return function
    cache = KernelCache(function)
    compiled: Any = numba.njit(**_OPTIONS)(function)
    compiled._cache = cache
    with event.install_listener("numba:compile", _notice), _collector_paused():
        compiled.compile(_signature(function))
    compiled.disable_compile()
    return compiled


def _internal(**options: Any) -> Any:
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS, **options)


def helper(function: F) -> F:
    """A function that only kernels call. It cannot allocate, so it need not count references."""
    return _internal(_nrt=False)(function)


def step(function: F) -> F:
    """A short helper in a hot loop. It is inlined, since a call copies every field of a tuple."""
    return _internal(_nrt=False, forceinline=True)(function)


def inlined(function: F) -> F:
    """A helper with few callers. Inlining saves optimising all that it calls once more."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def vectorised(function: F) -> F:
    """A helper whose sums and maxima may be reordered, so that they use SIMD."""
    return _internal(_nrt=False, fastmath=True)(function)


def allocating(function: F) -> F:
    """A helper with reference counts on, which Numba needs to make arrays and to reach BLAS."""
    return _internal(_nrt=True)(function)
