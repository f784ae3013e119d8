"""Where descents begin."""

from __future__ import annotations

import numpy as np

from ..._types import Array
from .jit import helper, vectorised

GAINS = 0  # the best vertex for the workspace's GRADIENT
IN_ORDER = 1  # first node with first node, and so on
ANCHOR = 2  # suppose that two random nodes match, and match the rest by their weights to them
JOLT = 3  # the best coupling so far, its entries randomly re-weighted
GIVEN = 4  # the workspace's COUPLING
PRODUCT = 5  # every node with every node, as POT begins
ANNEAL = 6  # a noisy product coupling, cooled slowly under entropy
REHEAT = 7  # the same, but shorter and from near the best coupling so far


@helper
def draw(seed: int) -> float:
    """A number in [0, 1) that looks random, but depends on its argument alone."""
    bits = (seed + 1) * 0x1E3779B97F4A7C15
    bits = (bits ^ (bits >> 30)) * 0x3F58476D1CE4E5B9
    bits = (bits ^ (bits >> 27)) * 0x14D049BB133111EB
    return ((bits >> 20) & (2**40 - 1)) * 2.0**-40


@vectorised
def soften(gradient: Array, coldness: float, p: Array, q: Array, out: Array, values: Array) -> None:
    """One Sinkhorn round towards the entropic coupling for these gains.

    ``values[3]`` keeps the columns' prices from one call to the next.
    """
    n, m = gradient.shape
    for j in range(m):
        values[4, j] = 1e-300
    for i in range(n):
        top, row = -1e300, 0.0
        for j in range(m):
            out[i, j] = (gradient[i, j] - values[3, j]) * (coldness / 32)
            top = out[i, j] if out[i, j] > top else top
        for j in range(m):
            power = 1 + out[i, j] - top  # (1 + z/32)^32 stands in for exp(z), and compiles to SIMD
            out[i, j] = (power if power > 0.1 else 0.1) ** 32 * q[j]
            row += out[i, j]
        for j in range(m):
            out[i, j] *= p[i] / row
            values[4, j] += out[i, j]
    for j in range(m):
        values[4, j] = q[j] / values[4, j]
        values[3, j] -= np.log(values[4, j]) / coldness
    for i in range(n):
        for j in range(m):
            out[i, j] *= values[4, j]
