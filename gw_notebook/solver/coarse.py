"""Small copies of large networks, on which starts are cheap to try."""

from __future__ import annotations

import itertools
import threading
from typing import NamedTuple

import numpy as np

from .._types import Array
from .problem import Problem

LANDMARKS = 48
# A copy that keeps less of a network's variance than this says nothing about its couplings.
FAITHFUL = 0.6
SMALL_NETWORK, REMEMBERED = 300, 16

_recent = threading.local()


class Copy(NamedTuple):
    """Block averages and masses, each node's share of its block, and the leading axes."""

    matrix: Array
    measure: Array
    share: Array
    axes: Array


class Coarse:
    """A problem between block averages, and the way back from its couplings."""

    def __init__(self, fine: Problem, x: Copy, y: Copy) -> None:
        self.problem = Problem(x.matrix, y.matrix, x.measure, y.measure)
        self._axes = x.axes, y.axes
        self._left, self._right = fine.x @ x.share, y.share.T @ fine.y

    def gains(self, coupling: Array) -> Array:
        """The fine gradient where a coarse coupling is spread evenly over its blocks."""
        return np.hstack(list(self._left @ coupling)) @ np.vstack(list(self._right))

    def axis_gains(self, count: int) -> Array:
        """Gains that lay the copies' leading axes on each other, in every choice of signs."""
        count = min(count, *(axes.shape[1] for axes in self._axes))
        a, b = (axes[:, :count] for axes in self._axes)
        signs = np.array(list(itertools.product((1, -1), repeat=count)))
        return (a * signs[:, None]) @ b.T


def _axes(matrix: Array, mass: Array) -> Array:
    centred = matrix + matrix.T
    centred -= centred @ mass
    centred -= (centred @ mass)[:, None]
    values, vectors = np.linalg.eigh(centred * np.sqrt(np.outer(mass, mass)))
    leading = np.argsort(-np.abs(values))[:3]
    return centred @ (vectors[:, leading] * np.sqrt(mass)[:, None])


def coarsen(problem: Problem, size: int) -> Coarse | None:
    (x, p), (y, q) = problem.originals
    first = _remembered(x, p, (0, len(problem.x), size), problem.x[0])
    second = first and _remembered(y, q, (1, len(problem.x), size), problem.y[-1])
    return Coarse(problem, first, second) if first and second else None


def _remembered(
    original: Array, mass: Array, how: tuple[int, int, int], matrix: Array
) -> Copy | None:
    """A mean, or a row of a distance matrix, meets the same network again and again."""
    key, copies = (id(original), id(mass), how), _recent.__dict__.setdefault("copies", {})
    # Holding the arrays keeps their ids from being reused.
    entry = copies.pop(key, None) or (_copy(matrix, mass, how[-1]), original, mass)
    if len(mass) <= SMALL_NETWORK:
        copies[key] = entry
    if len(copies) > REMEMBERED:
        del copies[next(iter(copies))]
    return entry[0]


def _copy(matrix: Array, mass: Array, size: int) -> Copy | None:
    """Blocks around nodes whose rows and columns lie farthest apart."""
    stride = 1 + len(mass) // LANDMARKS
    profiles = np.hstack([matrix[:, ::stride], matrix[::stride].T])
    norms = np.einsum("ij,ij->i", profiles, profiles)
    # For a small network, one product costs less than a call for each block.
    products = profiles @ profiles.T if len(mass) <= SMALL_NETWORK else None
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
    if len(gaps) < 2 or kept < FAITHFUL * variance:
        return None
    return Copy(small, measure, share, _axes(small, measure))
