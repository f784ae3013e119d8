"""Passes over one matrix or one coupling, before and after the search."""

from __future__ import annotations

import numpy as np
from numpy import uint64 as u

from ..._types import Array
from .jit import FLOAT, INDEX, INT, MATRIX, OUT_MATRIX, VECTOR, kernel

# Rounding to this grid makes scaled and shifted copies of a matrix pose the very same problem.
GRID = 2.0**36


@kernel(MATRIX, VECTOR, OUT_MATRIX)
def normalise(matrix: Array, p: Array, out: Array) -> tuple[float, float, float, float, int, int]:
    """Shift and scale to [0, 1].

    Returns the range, the mean, the mean square, the mean square of the rows' means, and whether
    the matrix is symmetric and the masses are equal.
    """
    n = len(p)
    low = high = matrix[0, 0]
    for i in range(n):
        for k in range(n):
            low = matrix[i, k] if matrix[i, k] < low else low
            high = matrix[i, k] if matrix[i, k] > high else high
    span = high - low if high > low else 1.0
    mean = square = row_square = 0.0
    symmetric = uniform = True
    for i in range(n):
        row = row_squares = 0.0
        for k in range(n):
            value = out[i, k] = np.rint((matrix[i, k] - low) / span * GRID) / GRID
            row, row_squares = row + value * p[k], row_squares + value * value * p[k]
        for k in range(i if symmetric else 0):
            symmetric &= -2 / GRID < out[i, k] - out[k, i] < 2 / GRID
        mean, square = mean + p[i] * row, square + p[i] * row_squares
        row_square, uniform = row_square + p[i] * row * row, uniform & (p[i] == p[0])
    return high - low, mean, square, row_square, symmetric, uniform


@kernel(MATRIX, MATRIX, INDEX, INDEX, VECTOR, FLOAT, INT, INT)
def residual_square(
    x: Array, y: Array, rows: Array, cols: Array, mass: Array, factor: float, first: int, last: int
) -> float:
    """Σ (factor · (X[i,k] − Y[j,l]))² C[i,j] C[k,l], with (i, j) over some of the entries."""
    total = 0.0
    for a in range(first, last):
        i, j, part = u(rows[a]), u(cols[a]), 0.0
        for b in range(len(mass)):
            gap = (x[i, u(rows[b])] - y[j, u(cols[b])]) * factor
            part += mass[b] * gap * gap
        total += mass[a] * part
    return total
