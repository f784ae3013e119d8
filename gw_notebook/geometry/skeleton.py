"""The edges of a mesh or an arbor, which shortest paths follow in place of the matrix's entries.

They are rows of (node, node, length). Dropped nodes are numbered after the network's own, so
that paths still pass through them. Only their edges need the length: the matrix has the others'.
"""

from __future__ import annotations

import numpy as np

from .._types import Array
from ..errors import GWError
from . import relations
from .parts import Parts

# The attribute that is 1 on the largest connected piece, of a shape that has several.
LARGEST_PIECE = "largest_piece"


def pieces(edges: Array, size: int) -> Array:
    """The number of each node's connected piece."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends, total = _ends(edges, size)
    graph = coo_array((np.ones(len(edges)), tuple(ends)), shape=(total, total))
    return connected_components(graph.tocsr(), directed=False)[1][:size]


def renumbered(edges: Array, kept: Array, size: int) -> Array:
    """The edges once only ``kept`` are left of ``size`` nodes."""
    ends, total = _ends(edges, size)
    order = np.concatenate([kept, np.setdiff1d(np.arange(total), kept)])
    return np.column_stack([*order.argsort()[ends], edges[:, 2]])


def after(step: str, edges: Array, old: Array, new: Array) -> Array:
    """The edges once a step has changed the matrix. Lengths that cannot be known become NaN."""
    ends, _ = _ends(edges, len(new))
    lengths = edges[:, 2].copy()
    if step == "unit":
        lengths *= np.abs(new).max() / np.abs(old).max() if old.any() else 1.0
    elif step not in ("symmetric", "no_diagonal"):
        lengths[:] = np.nan
    inside = ends.max(axis=0) < len(new)
    lengths[inside] = new[tuple(ends[:, inside])]
    return np.column_stack([*ends, lengths])


def paths_along(edges: Array, matrix: Array, kept: Array, parts: Parts) -> Array:
    """Path lengths between the nodes of ``parts``, of which only ``kept`` must connect."""
    size, nodes = len(matrix), parts.nodes
    if np.isnan(edges[:, 2]).any():
        raise GWError(
            "paths pass through dropped nodes, whose edges have no length after the earlier "
            "steps. Give the relation and the measure in one call."
        )
    piece, members = pieces(edges, size), np.flatnonzero(kept)
    if len(apart := members[piece[members] != piece[members[0]]]):
        raise GWError(
            f"the shape is not connected: no edges lead from {nodes[members[0]]!r} to "
            f"{nodes[apart[0]]!r}. Give measure={LARGEST_PIECE!r} to leave out the other pieces "
            "and loose vertices, or keep the straight distances."
        )
    ends, total = _ends(edges, size)
    lengths = np.full((total, total), np.inf)
    inside = ends.max(axis=0) < size
    for way in (ends, ends[::-1]):
        lengths[tuple(way)] = edges[:, 2]
        lengths[tuple(way[:, inside])] = matrix[tuple(way[:, inside])]
    names = nodes + ("a dropped node",) * (total - size)
    return relations.shortest_paths(lengths, np.pad(kept, (0, total - size)), names)[:size, :size]


def _ends(edges: Array, size: int) -> tuple[Array, int]:
    """The two rows of node numbers, and how many nodes there are with the dropped ones."""
    ends = edges[:, :2].T.astype(np.intp)
    return ends, max(size, int(ends.max(initial=0)) + 1)
