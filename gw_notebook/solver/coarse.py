"""Small copies of large networks, on which starts are cheap to try."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from .._types import Array
from .problem import Problem

LANDMARKS = 48
# A copy that keeps less of a network's variance than this says nothing about its couplings.
FAITHFUL = 0.6


class Copy(NamedTuple):
    """Block averages and masses, and each node's share of its block."""

    matrix: Array
    measure: Array
    share: Array


class Coarse:
    """A problem between block averages, and the way back from its couplings."""

    def __init__(self, fine: Problem, x: Copy, y: Copy) -> None:
        self.problem = Problem(x.matrix, y.matrix, x.measure, y.measure)
        self._left, self._right = fine.x @ x.share, y.share.T @ fine.y

    def gains(self, coupling: Array) -> Array:
        """The fine gradient where a coarse coupling is spread evenly over its blocks."""
        return np.hstack(list(self._left @ coupling)) @ np.vstack(list(self._right))

    def axis_gains(self, count: int) -> Array:
        """Gains that lay the copies' leading axes on each other, in every choice of signs."""
        small = self.problem
        count = min(count, len(small.p), len(small.q))
        a, b = _axes(small.x[0], small.p, count), _axes(small.y[0], small.q, count)
        signs = np.array(list(itertools.product((1, -1), repeat=count)))
        return (a * signs[:, None]) @ b.T


def _axes(matrix: Array, mass: Array, count: int) -> Array:
    centred = matrix + matrix.T
    centred -= centred @ mass
    centred -= (centred @ mass)[:, None]
    values, vectors = np.linalg.eigh(centred * np.sqrt(np.outer(mass, mass)))
    leading = np.argsort(-np.abs(values))[:count]
    return centred @ (vectors[:, leading] * np.sqrt(mass)[:, None])


def coarsen(problem: Problem, size: int) -> Coarse | None:
    x = _copy(problem.x[0], problem.p, size)
    y = x and _copy(problem.y[-1], problem.q, size)
    return Coarse(problem, x, y) if x and y else None


def _copy(matrix: Array, mass: Array, size: int) -> Copy | None:
    """Blocks around nodes whose rows and columns lie farthest apart."""
    stride = 1 + len(mass) // LANDMARKS
    profiles = np.hstack([matrix[:, ::stride], matrix[::stride].T])
    norms = np.einsum("ij,ij->i", profiles, profiles)
    # For a small network, one product costs less than a call for each block.
    products = profiles @ profiles.T if len(mass) <= 300 else None
    gaps: list[Array] = []
    nearest, far = np.full(len(mass), np.inf), norms.argmax()
    while len(gaps) < size and nearest[far] > 1e-9:
        overlap = profiles @ profiles[far] if products is None else products[far]
        gaps.append(norms + norms[far] - 2 * overlap)
        far = np.minimum(nearest, gaps[-1], out=nearest).argmax()
    share = np.zeros((len(mass), len(gaps)))
    share[np.arange(len(mass)), np.argmin(gaps, axis=0)] = mass
    measure = share.sum(axis=0)
    share /= measure
    small = share.T @ matrix @ share
    mean = measure @ small @ measure
    variance = mass @ np.einsum("ik,ik,k->i", matrix, matrix, mass) - mean**2
    kept = measure @ (small - mean) ** 2 @ measure
    return Copy(small, measure, share) if len(gaps) > 1 and kept >= FAITHFUL * variance else None
