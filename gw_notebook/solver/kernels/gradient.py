"""The gradient of the score <XC, CY>.

``x`` and ``y`` are stacks of one or two parts, with (X C Yᵀ + Xᵀ C Y) / 2 = Σ x[s] C y[s].
"""

from __future__ import annotations

import numpy as np
from numpy import uint64 as u

from ..._types import Array
from .jit import counted, helper, vectorised
from .simplex import LAST_PARENT, PARENT, SPARE
from .workspace import CHUNK


@vectorised
def blend(out: Array, keep: float, other: Array, take: float) -> float:
    """Set out to keep · out + take · other. Returns the inner product of the two as they were."""
    total = 0.0
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            total += out[i, j] * other[i, j]
            out[i, j] = keep * out[i, j] + take * other[i, j]
    return total


@counted
def multiply(left: Array, right: Array, out: Array, stop: Array) -> None:
    for first in range(0, len(left), CHUNK):
        if not stop[0]:
            np.dot(left[first : first + CHUNK], right, out[first : first + CHUNK])


@helper
def follow_basis(
    x: Array,
    y: Array,
    tree: Array,
    values: Array,
    unit: float,
    gradient: Array,
    scratch: Array,
    buffer: Array,
    stop: Array,
) -> None:
    """Turn the last vertex's gradient into that of the basis, using only the rows that changed."""
    n, m = gradient.shape
    for part in range(len(x)):
        # SPARE holds the changed rows, and from n on the place of each in that list.
        used = 0
        for i in range(n):
            tree[SPARE, n + i] = n
        for arc in range(2 * (n + m)):
            old, node = arc & 1, u(arc >> 1)
            own, other = LAST_PARENT * old, LAST_PARENT * (1 - old)
            up, flow = tree[own, node], values[old, node]
            twin = values[1 - old, node] if tree[other, node] == up else 0.0
            twin += values[1 - old, up] if tree[other, up] == node else 0.0
            if flow <= twin:
                continue
            row, col = (node, u(up - n)) if node < n else (u(up), u((arc >> 1) - n))
            if tree[SPARE, n + np.int64(row)] == n:
                tree[SPARE, n + np.int64(row)], tree[SPARE, used] = used, row
                for j in range(m):
                    scratch[u(used), j] = 0.0
                used += 1
            at, change = tree[SPARE, n + np.int64(row)], (flow - twin) * (-unit if old else unit)
            for j in range(m):
                scratch[at, j] += change * y[part, col, j]
        for first in range(0, n if used else 0, CHUNK):
            height = CHUNK if first + CHUNK < n else n - first
            left = buffer[0, : height * used].reshape((height, used))
            product = buffer[1, : height * m].reshape((height, m))
            for i in range(height):
                for k in range(used):
                    left[i, k] = x[part, u(first + i), tree[SPARE, k]]
            multiply(left, scratch[:used], product, stop)
            blend(gradient[first : first + height], 1.0, product, 1.0)
    for k in range(n + m):
        tree[LAST_PARENT, k], values[1, k] = tree[PARENT, k], values[0, k]
