"""A true lower bound on the distortion.

A coupling that matches i with j must also carry the weights out of i onto the weights out of j,
which costs at least the one-dimensional transport between the two distributions. The same holds
for the weights coming in.
"""

from __future__ import annotations

import math

import numpy as np

from .._types import Array
from .plan import Plan, Space
from .reference import transport

# Taken off the squared bound, at unit scale, so that rounding cannot lift it too high.
ROUNDING = 1e-14


def lower_bound(x: Space, y: Space) -> float:
    low = min(x.matrix.min(), y.matrix.min())
    scale = max(x.matrix.max(), y.matrix.max()) - low
    if scale == 0:
        return 0.0
    a, b = (x.matrix - low) / scale, (y.matrix - low) / scale
    p, q = x.measure, y.measure
    costs = [row_distances(a, b, p, q)]
    if not (np.array_equal(a, a.T) and np.array_equal(b, b.T)):
        costs.append(row_distances(a.T, b.T, p, q))
        costs.append((costs[0] + costs[1]) / 2)
    best = max(float(np.vdot(cost, transport(-cost, p, q))) for cost in costs)
    return float(scale) * math.sqrt(max(0.0, best - ROUNDING))


def row_distances(x: Array, y: Array, p: Array, q: Array) -> Array:
    """Squared Wasserstein distances between the rows of x and of y, as distributions."""
    if np.ptp(p) == 0 and np.ptp(q) == 0:
        rows, cols, mass = Plan.in_order(p, q)
        cross = (np.sort(x, axis=1)[:, rows] * mass) @ np.sort(y, axis=1)[:, cols].T
        distances: Array = (x**2 @ p)[:, None] + y**2 @ q - 2 * cross
        return distances
    distances = np.empty((len(p), len(q)))
    for i, u in enumerate(x.argsort(axis=1)):
        for j, v in enumerate(y.argsort(axis=1)):
            rows, cols, mass = Plan.in_order(p[u], q[v])
            distances[i, j] = mass @ (x[i, u[rows]] - y[j, v[cols]]) ** 2
    return distances
