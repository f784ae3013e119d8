"""A network as the solver sees it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from .._types import Array

NO_KEY = -1


@dataclass(frozen=True, eq=False)
class Space:
    """A square float64 matrix, positive masses that sum to 1, and what is known of the nodes.

    dis² = alpha · Σ (X[i,k] − Y[j,l])² C[i,j] C[k,l] + beta · Σ ‖a_i − b_j‖² C[i,j]

    Attributes:
        features: (n, d) rows a_i, or None.
        alpha, beta: the same in both spaces of a pair. Both are kept, since 1 − alpha may round.
        keys: a number for each node, or None. Nodes of equal keys, NO_KEY aside, are held together.
    """

    matrix: Array
    measure: Array
    features: Array | None = None
    alpha: float = 1.0
    beta: float = 0.0
    keys: Array | None = None

    def __len__(self) -> int:
        return len(self.measure)

    def with_nodes(self, matrix: Array, measure: Array, features: Array | None) -> Space:
        """Other nodes, which have no keys, under the same alpha and beta."""
        return Space(np.ascontiguousarray(matrix), measure, features, self.alpha, self.beta)

    def with_matrix(self, matrix: Array) -> Space:
        return replace(self, matrix=np.ascontiguousarray(matrix))

    def in_order(self, order: Array) -> Space:
        """The same space, whose node i is this one's ``order[i]``."""
        features, keys = (None if v is None else v[order] for v in (self.features, self.keys))
        matrix = self.matrix.take(order, axis=0).take(order, axis=1)
        return Space(matrix, self.measure[order], features, self.alpha, self.beta, keys)

    def squared_gap(self, other: Space) -> float:
        """The dis² of matching each node with the same node of the other."""
        total = self.alpha * (self.measure @ (self.matrix - other.matrix) ** 2 @ self.measure)
        if self.features is not None:
            total += self.beta * (self.measure @ (self.features - other.features) ** 2).sum()
        return float(total)


class Rows(Protocol):
    """What the solver asks of weights; `geometry.weights` has the kinds."""

    def rows(self, nodes: Array) -> Array:
        """The weights from these nodes to all."""

    def incoming(self, nodes: Array) -> Array:
        """The weights from all to these nodes: a row for each of them."""

    def is_symmetric(self) -> bool:
        """Up to rounding."""

    def stored(self) -> Any:
        """The dense or sparse matrix. If there is none, searches take the weights as distances."""

    def euclidean(self) -> Array | None:
        """The points, if the weights are the straight distances between them."""


@dataclass(frozen=True, eq=False)
class LargeSpace:
    """As `Space`, with weights that are computed when they are needed."""

    weights: Rows
    measure: Array
    features: Array | None = None
    alpha: float = 1.0
    beta: float = 0.0
    keys: Array | None = None

    def __len__(self) -> int:
        return len(self.measure)


def feature_costs(x: Space, y: Space) -> Array | None:
    """beta · ‖a_i − b_j‖² for every pair of nodes."""
    if x.features is None or not x.beta:
        return None
    from scipy.spatial.distance import cdist

    return x.beta * cdist(x.features, y.features, "sqeuclidean")


def matched_costs(x: Space | LargeSpace, y: Space | LargeSpace, rows: Array, cols: Array) -> Array:
    """The same, for these pairs only."""
    if x.features is None or y.features is None:
        return np.zeros(len(rows))
    gaps = x.features[rows] - y.features[cols]
    return x.beta * np.einsum("ij,ij->i", gaps, gaps)


def feature_reach(*spaces: LargeSpace) -> float:
    """About the most that the features of two nodes can add to dis."""
    if not (known := [space.features for space in spaces if space.features is not None]):
        return 0.0
    low = np.min([features.min(axis=0) for features in known], axis=0)
    high = np.max([features.max(axis=0) for features in known], axis=0)
    return float(spaces[0].beta ** 0.5 * (high - low).max())


def held_pairs(x: Space | LargeSpace, y: Space | LargeSpace) -> tuple[Array, Array] | None:
    """The rows and the columns of the pairs that are held, if there are any."""
    if x.keys is None or y.keys is None:
        return None
    keys, rows, cols = np.intersect1d(x.keys, y.keys, return_indices=True)
    real = keys != NO_KEY
    return (rows[real], cols[real]) if real.any() else None
