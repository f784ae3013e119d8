"""All that a `Side` needs, in one call, so that a thread takes the GIL back only once."""

from __future__ import annotations

import numpy as np

from .arrays import FixedIndices, FixedMatrix, FixedVector, Indices, Matrix, Vector
from .jit import kernel
from .measure import GRID, moments, normalise
from .noise import scramble
from .order import Classes, sort_by_structure


@kernel
def prepare(
    matrix: FixedMatrix, measure: FixedVector, marks: FixedIndices, reorder: bool, out: Matrix
) -> tuple[Indices, Vector, float, tuple[float, float, float, float], bool, bool]:
    """Put the matrix in ``out``, scaled and in order. ``marks``, unless empty, tell nodes apart.

    Returns the order, the masses in it, the range, the `moments`, and whether the matrix is
    symmetric and the masses are equal.
    """
    n = len(measure)
    scaled, p, by_node = np.empty((n, n)), np.empty((1, n))[0], np.empty((4, n), np.int64)
    order, colours = by_node[0], by_node[3]
    span = normalise(matrix, scaled)
    for i in range(n):
        # Rounded, since masses that were scaled in another order differ in their last bits.
        order[i], colours[i] = i, np.int64(measure[i] * 2.0**40 + 0.5)
        colours[i] += scramble(marks[i]) if len(marks) else 0
    if reorder:
        sort_by_structure(scaled, colours, Classes(order, by_node[1], by_node[2]))
    symmetric = uniform = True
    for i in range(n):
        row, p[i] = scaled[order[i]], measure[order[i]]
        for k in range(n):
            out[i, k] = row[np.uint32(order[k])]
        for k in range(i if symmetric else 0):
            symmetric &= -2 / GRID < out[i, k] - out[k, i] < 2 / GRID
        uniform &= p[i] == p[0]
    return order, p, span, moments(out, p), symmetric, uniform
