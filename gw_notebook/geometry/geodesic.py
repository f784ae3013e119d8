"""Straight paths between aligned networks."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._types import Array, NetworkLike
from ..errors import check_integer, check_number
from .alignment import Alignment, align
from .frozen import Frozen
from .network import Network, assemble, count, node_names


@dataclass(frozen=True, eq=False, repr=False)
class Geodesic(Frozen):
    """The path (1 − t) · X + t · Y between the two blow-ups of an alignment.

    ``g(0)`` and ``g(1)`` are the blow-ups, with their own labels. In between, a node's label is
    the pair (source label, target label), and its position moves in a straight line.
    """

    alignment: Alignment

    @property
    def length(self) -> float:
        """The distance between the two ends."""
        return self.alignment.distance

    def __call__(self, t: float) -> Network:
        t = check_number("t", t, 0, 1)
        start, end = self.alignment.source_blowup, self.alignment.target_blowup
        if t in (0, 1):
            return end if t else start
        matrix = (1 - t) * start.matrix + t * end.matrix
        return assemble(matrix, start.measure, self._labels(), _between(start, end, t))

    def sample(self, k: int) -> list[Network]:
        """k evenly spaced networks, both ends included."""
        return [self(t) for t in np.linspace(0, 1, check_integer("k", k, minimum=2))]

    def _labels(self) -> tuple[Hashable, ...] | None:
        a = self.alignment
        if a.source.labels is None and a.target.labels is None:
            return None
        source, target = node_names(a.source), node_names(a.target)
        pairs = zip(a.source_index, a.target_index, strict=True)
        return tuple((source[i], target[j]) for i, j in pairs)

    def __repr__(self) -> str:
        a = self.alignment
        return (
            f"<Geodesic: {len(a.source)} to {count(len(a.target), 'node')} "
            f"through {len(a.mass)}, length {self.length:.4g}>"
        )


def geodesic(
    x: NetworkLike,
    y: NetworkLike,
    *,
    relation: str = "adjacency",
    measure: Any = None,
    effort: str = "balanced",
    init: Any = None,
    seed: int = 0,
) -> Geodesic:
    """The geodesic from x to y along `align`'s coupling (Chowdhury and Needham 2020, §3.1)."""
    return Geodesic(
        align(x, y, relation=relation, measure=measure, effort=effort, init=init, seed=seed)
    )


def _between(start: Network, end: Network, t: float) -> Array | None:
    a, b = start.positions, end.positions
    if a is None or b is None:
        return b if a is None else a
    positions = np.zeros((len(a), max(a.shape[1], b.shape[1])))
    positions[:, : a.shape[1]] += (1 - t) * a
    positions[:, : b.shape[1]] += t * b
    return positions
