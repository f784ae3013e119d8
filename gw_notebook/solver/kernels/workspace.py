"""The memory that the kernels work in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._types import Array

# The n×m matrices. VERTEX_GRADIENT belongs to the last vertex.
GRADIENT, COUPLING, VERTEX_GRADIENT, BEST, SCRATCH, SPARE_MATRIX, KEPT = range(7)

# Rows that one BLAS call makes; it bounds scratch memory and the time to stop.
CHUNK = 128


class Workspace(NamedTuple):
    """Arrays for one thread. Pages that a search never touches cost no memory.

    Attributes:
        tree: the basis of the transport step; its last row holds the last vertex's parents.
        values: its flows, the last vertex's flows, the supplies, and two rows of scratch.
        buffer: scratch for BLAS.
    """

    matrices: Array
    tree: Array
    values: Array
    buffer: Array


def workspace(n: int, m: int, kept: int = 0) -> Workspace:
    return Workspace(
        np.zeros((KEPT + kept, n, m)),
        np.zeros((6, 2 * max(n, m)), np.uint32),
        np.zeros((5, n + m)),
        np.empty((2, min(n, CHUNK) * max(n, m))),
    )
