"""What a network's weights are. Points or a sparse graph can answer as well as a matrix."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._types import Array
from .frozen import Frozen


class Weights(Protocol):
    def whole(self) -> Array:
        """The read-only (n, n) matrix."""

    def block(self, rows: Array, cols: Array) -> Array:
        """A new array of the weights from some nodes to some others. Nodes may repeat."""

    def is_symmetric(self) -> bool:
        """Up to rounding."""


@dataclass(frozen=True, eq=False, repr=False)
class DenseWeights(Frozen):
    matrix: Array

    def whole(self) -> Array:
        return self.matrix

    def block(self, rows: Array, cols: Array) -> Array:
        return self.matrix[np.ix_(rows, cols)]

    def is_symmetric(self) -> bool:
        return is_symmetric(self.matrix)


def is_symmetric(matrix: Array) -> bool:
    """Symmetric up to rounding."""
    return bool(np.abs(matrix - matrix.T).max() <= 1e-12 * np.abs(matrix).max())
