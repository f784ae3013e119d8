"""One network made ready for the solver."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from .._types import Array
from .kernels.prepare import prepare
from .plan import Space

T = TypeVar("T")

# Each thread remembers its last sides, up to this many matrix cells and this many networks.
REMEMBERED_CELLS, REMEMBERED_SIDES = 500_000, 32
WORTH_REMEMBERING = 150


class Side:
    """A matrix scaled to [0, 1], with its nodes in an order that their structure decides.

    Relabelled, shifted or scaled copies of a network all give the same side, so the search cannot
    tell them apart.

    Attributes:
        order: for each node here, its number in the caller's matrix.
        span: the range of the caller's weights.
        mean, square, row_square: the mean weight, its mean square, and that of the rows' means.
        filled: the share of the entries that are above the lowest.
        uniform: whether the masses are equal.
    """

    def __init__(self, matrix: Array, measure: Array, reorder: bool = True) -> None:
        self.matrix = np.empty(matrix.shape)
        self.order, self.measure, self.span, moments, self.symmetric, self.uniform = prepare(
            matrix, measure, reorder, self.matrix
        )
        self.mean, self.square, self.row_square, self.filled = moments
        self._views: dict[Hashable, Any] = {}

    def view(self, make: Callable[..., T], *arguments: Hashable) -> T:
        """``make(self, *arguments)``, computed once."""
        key = (make, *arguments)
        if key not in self._views:
            self._views[key] = make(self, *arguments)
        return self._views[key]

    def __len__(self) -> int:
        return len(self.measure)


class _Recent(threading.local):
    def __init__(self) -> None:
        self.sides: dict[tuple[int, int], tuple[Side, Array, Array]] = {}
        self.cells = 0


_recent = _Recent()


def side_of(space: Space) -> Side:
    """A mean, or a row of a distance matrix, meets the same network again and again."""
    matrix, measure, sides = space.matrix, space.measure, _recent.sides
    if matrix.size < WORTH_REMEMBERING:
        return Side(matrix, measure)
    key = id(matrix), id(measure)
    entry = sides.pop(key, None)
    if entry is None:
        entry = Side(matrix, measure), matrix, measure  # holding the arrays reserves their ids
        _recent.cells += matrix.size
    sides[key] = entry
    while sides and (_recent.cells > REMEMBERED_CELLS or len(sides) > REMEMBERED_SIDES):
        _recent.cells -= sides.pop(next(iter(sides)))[1].size
    return entry[0]
