"""An order of a pair's entries in which the structure of its aligned matrices shows."""

from __future__ import annotations

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import pdist

from .._types import Array
from .colours import Scale
from .pair_scene import PairScene

# Rows of a matrix with fewer weights than this share too few columns to be compared.
SPARSE = 0.4
WALK_STEPS = 4


def structure_order(pair: PairScene) -> Array:
    """Entries with like weights lie together, and so do the copies of a node of the source."""
    nodes, rows = np.unique(pair.rows, return_inverse=True)
    if len(nodes) < 3:
        return np.lexsort((pair.cols, rows))
    copies = np.eye(len(nodes))[rows] / np.bincount(rows)
    profiles = [_profiles(copies.T @ _shades(x.blown_up()) @ copies) for x in pair.path.layers]
    tree = linkage(pdist(np.hstack(profiles)), "average", optimal_ordering=True)
    place = leaves_list(tree).argsort()[rows]
    # Among a node's copies, each leans towards the other copies of its partner.
    leaning = np.bincount(pair.cols, place)[pair.cols] / np.bincount(pair.cols)[pair.cols]
    return np.lexsort((leaning, place))


def _shades(matrix: Array) -> Array:
    """The weights as the eye gets them, so that a few heavy ones do not decide."""
    shades: Array = np.sign(matrix) * Scale.of(matrix).strength(matrix)
    return shades


def _profiles(matrix: Array) -> Array:
    """A row for each node: its weights or, in a sparse graph, where a short walk from it ends."""
    if np.count_nonzero(matrix) > SPARSE * matrix.size:
        return np.hstack([matrix, matrix.T])
    links = np.abs(matrix) + np.abs(matrix.T)
    links += np.diag(np.maximum(links.max(axis=1), 1e-9))
    walk = np.linalg.matrix_power(links / links.sum(axis=1, keepdims=True), WALK_STEPS)
    ends: Array = np.sqrt(walk)
    return ends
