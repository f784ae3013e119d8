"""Threads, BLAS and the flag that stops compiled code."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from .._types import Array
from ..progress import pulse

T = TypeVar("T")

# A search holds about seven matrices of n·m cells. Threads together get this many cells.
SHARED_CELLS = 30_000_000


class Stopped(BaseException):
    """Ends a worker thread's task after the thread that waits for it was interrupted."""


class _Local(threading.local):
    stop: Array = np.zeros(1, np.uint8)  # never set
    alone = False


_local = _Local()


def stop_flag() -> Array:
    """What kernels in this thread watch."""
    return _local.stop


def check_stop() -> None:
    if _local.stop[0]:
        raise Stopped


@contextmanager
def watching(stop: Array) -> Iterator[None]:
    """Make this thread a worker, whose kernels return when ``stop`` is set."""
    before, _local.stop = _local.stop, stop
    try:
        check_stop()
        yield
    finally:
        _local.stop = before


@contextmanager
def alone() -> Iterator[None]:
    """Keep the searches that this thread starts to one core."""
    before, _local.alone = _local.alone, True
    try:
        yield
    finally:
        _local.alone = before


def in_worker() -> bool:
    return _local.stop is not _Local.stop


@functools.cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  (loads the BLAS that Numba calls)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


class _SerialBlas:
    """Holds BLAS to one thread while anyone is inside: results then cannot depend on its count."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._limit: Any = None
        self.allowed = 1  # the threads that the user's settings gave BLAS

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                self.allowed = min((lib.num_threads for lib in _blas().lib_controllers), default=1)
                self._limit = _blas().limit(limits=1) if self.allowed > 1 else None
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0 and self._limit is not None:
                self._limit.restore_original_limits()


serial_blas = _SerialBlas()


def run_beside(tasks: Sequence[Callable[[], T]], most: int) -> list[T]:
    """Run long tasks in up to ``most`` threads, leaving this one free to take an interrupt."""
    if in_worker() or not tasks:
        return [task() for task in tasks]
    stop = np.zeros(1, np.uint8)

    def work(task: Callable[[], T]) -> T:
        with watching(stop):
            return task()

    with ThreadPoolExecutor(1 if _local.alone else min(most, serial_blas.allowed)) as pool:
        try:
            futures = [pool.submit(work, task) for task in tasks]
            waiting = set(futures)
            while waiting:
                done, waiting = wait(waiting, timeout=0.1)
                pulse(len(done))
            return [future.result() for future in futures]
        finally:
            stop[0] = 1
