"""One-dimensional transport between rows, for the lower bound under unequal masses."""

from __future__ import annotations

from ..._types import Array
from .jit import MATRIX, OUT_VECTOR, VECTOR, kernel


@kernel(VECTOR, VECTOR, MATRIX, MATRIX, OUT_VECTOR)
def squared_distances(
    values: Array, levels: Array, others: Array, other_levels: Array, out: Array
) -> None:
    """From one distribution to many, each as sorted values and their cumulative masses."""
    for row in range(len(others)):
        a = b = 0
        total = reached = 0.0
        while a < len(values) and b < others.shape[1]:
            level = min(levels[a], other_levels[row, b])
            total += (level - reached) * (values[a] - others[row, b]) ** 2
            a, b, reached = a + (levels[a] <= level), b + (other_levels[row, b] <= level), level
        out[row] = total
