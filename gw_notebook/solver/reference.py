"""Conditional gradient in plain NumPy on POT's exact transport solver.

With the marginals fixed, lowering the distortion means raising the score <XC, CY>.
"""

from __future__ import annotations

import numpy as np

from .._types import Array

MAX_STEPS = 1000
TOLERANCE = 1e-10


def score_gradient(x: Array, y: Array, coupling: Array) -> Array:
    gradient: Array = x @ coupling @ y.T + x.T @ coupling @ y
    return gradient


def transport(gain: Array, p: Array, q: Array) -> Array:
    """The coupling of p and q with the largest total gain."""
    import ot

    cost = gain.max() - gain
    vertex: Array = ot.emd(p, q, cost / (cost.max() or 1.0), numItermax=100 * gain.size + 10**5)
    return vertex


def descend(x: Array, y: Array, p: Array, q: Array, start: Array) -> tuple[Array, float, bool]:
    """Return the coupling reached from ``start``, its score, and whether it is stationary."""
    coupling, gradient = start, score_gradient(x, y, start)
    tolerance = TOLERANCE * np.sqrt((p @ x**2 @ p) * (q @ y**2 @ q))
    converged = False
    for _ in range(MAX_STEPS):
        direction = transport(gradient, p, q) - coupling
        change = score_gradient(x, y, direction)
        slope, curve = np.vdot(gradient, direction), np.vdot(change, direction) / 2
        slope = max(slope, 0.0)  # negative only by rounding
        step = 1.0 if slope + 2 * curve >= 0 else -slope / (2 * curve)
        coupling, gradient = coupling + step * direction, gradient + step * change
        if step * slope + step**2 * curve <= tolerance:
            converged = True
            break
    return coupling, float(np.vdot(gradient, coupling)) / 2, converged
