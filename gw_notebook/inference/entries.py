"""The aligned networks as one table: a row for each, and a column for each entry of the mean."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._types import Array
from ..geometry.alignment import Alignment, plan_of
from ..geometry.network import weights_of
from ..geometry.projection import project_space
from ..geometry.spaces import space_of
from .design import Design
from .permutation import Family, narrowed

# An entry that varies by less than this share of the largest is constant, but for rounding.
ROUNDING = 1e-11


def are_symmetric(alignments: Sequence[Alignment]) -> bool:
    return all(weights_of(a.target).is_symmetric() for a in alignments)


def entry_indices(size: int, symmetric: bool) -> tuple[Array, Array]:
    """The rows and columns of the entries to test: one triangle, if that says it all."""
    rows, columns = np.triu_indices(size, 0 if symmetric else -size)
    return rows, columns


class Entries:
    """The weights come first, and then each node's features.

    Attributes:
        values: (networks, entries), the compressed log maps plus the mean.
    """

    def __init__(self, alignments: Sequence[Alignment]) -> None:
        fusion, symmetric = alignments[0]._fusion, are_symmetric(alignments)
        base = space_of(alignments[0].source, fusion)
        size, width = len(base), fusion.width if fusion else 0
        rows, columns = entry_indices(size, symmetric)

        self._of_weight = np.empty((size, size), int)
        self._of_weight[columns, rows] = np.arange(len(rows))  # stays only if symmetric
        self._of_weight[rows, columns] = np.arange(len(rows))
        self._of_feature = len(rows) + np.arange(size * width).reshape(size, width)
        self.symmetric, self._weight_count = symmetric, len(rows)
        masses = np.bincount(self._of_weight.ravel(), np.outer(base.measure, base.measure).ravel())
        self._metric = np.sqrt(np.r_[base.alpha * masses, base.beta * base.measure.repeat(width)])

        self.values = np.empty((len(alignments), len(self._metric)))
        for row, a in zip(self.values, alignments, strict=True):
            seen = project_space(space_of(a.target, fusion), plan_of(a), base.measure)
            row[: len(rows)] = seen.matrix[rows, columns]
            if seen.features is not None:
                row[len(rows) :] = seen.features.ravel()

    def unflattened(self, vector: Array) -> tuple[Array, Array | None]:
        """A matrix on the mean's nodes, and their features if any count."""
        return vector[self._of_weight], vector[self._of_feature] if self._of_feature.size else None

    def families(self, design: Design) -> list[Family]:
        """The test of the whole networks, the tests of the entries, and those of the nodes."""
        residuals = design.adjusted(design.of_units(self.values))
        for part in (slice(self._weight_count), slice(self._weight_count, None)):
            noise = ROUNDING * np.abs(self.values[:, part]).max(initial=0)
            residuals[:, part] *= np.abs(residuals[:, part]).max(axis=0) > noise
        entries = Family(residuals[:, None, :], design)
        residuals *= self._metric
        whole = Family(narrowed(residuals)[:, :, None], design, np.float64)
        nodes = [narrowed(residuals[:, self._touching(i)]) for i in range(len(self._of_weight))]
        return [whole, entries, Family(np.stack(nodes, axis=2), design)]

    def _touching(self, node: int) -> Array:
        """The entries of a node's row, column and features."""
        weights = np.union1d(self._of_weight[node], self._of_weight[:, node])
        return np.r_[weights, self._of_feature[node]]

    def scores(self) -> Array:
        """(networks, 2), on the leading principal components, which know nothing of any design."""
        centred = self.values - self.values.mean(axis=0)
        centred *= self._metric
        directions, lengths, _ = np.linalg.svd(narrowed(centred), full_matrices=False)
        scores = np.pad(directions * lengths, ((0, 0), (0, 1)))[:, :2]
        return scores * np.sign(scores[np.abs(scores).argmax(axis=0), [0, 1]])
