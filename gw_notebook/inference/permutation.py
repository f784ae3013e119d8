"""Permutation tests with the family-wise error controlled.

The residuals of the covariates are permuted (Freedman and Lane 1983), and each test is judged
against the largest statistic of its family (Westfall and Young 1993). The statistic is the partial
R², which orders arrangements as F does.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from .._types import Array
from ..options import Options
from ..progress import Reporter
from ..solver.threads import check_stop, run_beside
from .arrangements import Arrangements
from .design import Design

# A product with this many columns stays in the processor's cache.
CHUNK_COLUMNS = 1024
BATCHES_AT_ONCE = 16


def narrowed(columns: Array) -> Array:
    """No more columns than rows, with the same Gram matrix, which is all that a test sees."""
    if columns.shape[1] <= len(columns):
        return columns
    variances, directions = np.linalg.eigh(columns @ columns.T)
    return directions * np.sqrt(np.maximum(variances, 0))


class Family:
    """Tests that share one error rate.

    Args:
        residuals: (units, width, tests): each test's columns, adjusted by the design. A test
            whose columns are all 0 has a p-value of 1.

    Attributes:
        explained: each test's partial R².
    """

    def __init__(self, residuals: Array, design: Design, dtype: type = np.float32) -> None:
        lengths = np.sqrt(np.einsum("uwt,uwt->t", residuals, residuals))
        self._varying = np.flatnonzero(lengths)
        self._effect: Array = design.effect.astype(dtype)
        self._covariates: Array = design.covariates.astype(dtype)
        step = max(1, CHUNK_COLUMNS // residuals.shape[1])
        parts = (self._varying[k : k + step] for k in range(0, len(self._varying), step))
        self._chunks = [(residuals[:, :, t] / lengths[t]).astype(dtype, order="C") for t in parts]
        self._rounding = max(1e-9, 200 * float(np.finfo(dtype).eps))

        unmoved = np.arange(len(residuals))[None]
        self.explained = np.zeros(len(lengths))
        if self._chunks:
            self.explained[self._varying] = np.hstack(list(self._statistics(unmoved)))[0].clip(0, 1)
        # Ties count as being as extreme, also where rounding has split them.
        bars = self.explained * (1 - self._rounding) - self._rounding**1.5
        self._bars, self._bar_of = np.unique(bars, return_inverse=True)
        self._cleared = np.zeros(len(self._bars) + 1, int)

    def _statistics(self, batch: Array) -> Iterator[Array]:
        """For each chunk, (arrangements, tests)."""
        effect, covariates = (
            np.ascontiguousarray(basis[batch].transpose(0, 2, 1))
            for basis in (self._effect, self._covariates)
        )
        for chunk in self._chunks:
            check_stop()
            explained = _squared_projections(effect, chunk)
            if covariates.size:
                explained /= np.maximum(1 - _squared_projections(covariates, chunk), self._rounding)
            yield explained

    def maxima(self, batch: Array) -> Array:
        """The family's largest statistic under each arrangement."""
        largest = np.zeros(len(batch))
        for statistics in self._statistics(batch):
            np.maximum(largest, statistics.max(axis=1), out=largest)
        return largest

    def record(self, maxima: Array) -> None:
        """Keep only how many bars each one clears, so that memory does not grow."""
        np.add.at(self._cleared, np.searchsorted(self._bars, maxima, side="right"), 1)

    def as_extreme(self) -> Array:
        """For each test, how many of the recorded maxima reach its statistic."""
        at_least = self._cleared[::-1].cumsum()[::-1]
        return at_least[1:][self._bar_of]


def _squared_projections(bases: Array, chunk: Array) -> Array:
    """From (arrangements, r, units) and (units, width, tests) to (arrangements, tests)."""
    units, _, tests = chunk.shape
    products = bases.reshape(-1, units) @ chunk.reshape(units, -1)
    products = products.reshape(len(bases), -1, tests)
    return np.einsum("act,act->at", products, products)


def p_values(
    families: Sequence[Family], arrangements: Arrangements, options: Options
) -> list[Array]:
    """Those of each family's tests, all from the same arrangements."""

    def maxima(batch: Array) -> list[Array]:
        return [family.maxima(batch) for family in families]

    threads = options.n_jobs if options.n_jobs and options.n_jobs > 0 else BATCHES_AT_ONCE
    batches = arrangements.batches()
    with Reporter(options.progress, "Test", "permutations", arrangements.count) as reporter:
        while some := list(itertools.islice(batches, BATCHES_AT_ONCE)):
            for found in run_beside([partial(maxima, batch) for batch in some], threads):
                for family, own in zip(families, found, strict=True):
                    family.record(own)
                reporter.advance(len(found[0]))
    return [arrangements.p_values(family.as_extreme()) for family in families]
