"""The statistics of the whole networks, of each node and of each entry.

Each is a share of the variance, as R² is, which orders arrangements as F does.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from .._types import Array
from .arrangements import Batch, as_observed
from .design import Design
from .entries import narrowed
from .kernels.refit import NO_ERROR, Fits
from .method import Method
from .permutation import Family
from .table import ROUNDING, Listed, Table

# Among few networks a perfect fit comes by chance, so an entry that some lack is taken to leave at
# least this share of its variance.
LEAST_LEFT = 1e-3


class Statistics(NamedTuple):
    """(sets, arrangements); for each arrangement the largest among the entries; the listed fits."""

    sets: Array
    largest_entry: Array
    listed: Listed


class Sums:
    """Adds up a table's fits over sets of its columns. The arguments are `Table.wanted`'s."""

    def __init__(
        self, table: Table, sets: Any, direction: int = 0, least_ratio: float = np.inf
    ) -> None:
        self.table, self._count = table, sets.shape[0]
        self._wanted = table.wanted(sets, direction, least_ratio)
        self._rank, self._freedom = _complete_freedom(table)

    def observed(self) -> Statistics:
        return self.statistics(as_observed(self.table.design))

    def statistics(self, batch: Batch) -> Statistics:
        fits, listed = self.table.refitted(batch, self._wanted, self._count)
        sets = _share(_ratio(*fits.sums), self._rank, self._freedom)
        by_pattern = self._comparable(fits.largest, fits, slice(None))
        return Statistics(sets, by_pattern.max(axis=0, initial=0), listed)

    def observed_entries(self) -> Array:
        """The statistic of each column, on the scale of ``largest_entry``."""
        table, direction = self.table, self._wanted.direction
        fits, found = (
            table.refitted(as_observed(table.design), self._wanted, self._count)[0],
            table.observed,
        )
        explained = (
            np.maximum(direction * found.explained, 0) if direction else abs(found.explained)
        )
        ratios, statistics = _ratio(explained, found.error)[:, None], np.zeros(len(table.lengths))
        statistics[found.columns] = self._comparable(ratios, fits, found.patterns)[:, 0]
        return statistics

    def _comparable(self, ratios: Array, fits: Fits, patterns: Array | slice) -> Array:
        """The share that would be as rare among all the networks, by Bartlett's approximation."""
        rank, freedom = fits.rank[patterns], fits.freedom[patterns]
        shares = _share(ratios, rank, freedom)
        evidence = np.maximum(0, freedom + rank / 2 - 1) / (self._freedom + self._rank / 2 - 1)
        among_all = 1 - np.maximum(1 - shares, LEAST_LEFT) ** evidence
        return np.where(self.table.is_complete[patterns, None], shares, among_all)


def _complete_freedom(table: Table) -> tuple[float, float]:
    """The degrees of freedom of the two sums of squares of a column that all units have."""
    design = table.design
    one = Table(design.of_networks(design.complete.effect[:, :1]), design, table.robust)
    fits = one.refitted(as_observed(design), one.wanted(csr_array((0, 1))), 0)[0]
    return float(fits.rank[0, 0]), float(fits.freedom[0, 0])


class WholeTest(NamedTuple):
    """``unguarded`` is the p-value by permutation alone, and ``effect_size`` a partial R²."""

    p_value: float
    unguarded: float
    effect_size: float


def whole_test(values: Array, metric: Array, design: Design, method: Method) -> WholeTest:
    """Of all the columns together, in either direction."""
    entries = Table(values, design, False, np.full(len(metric), np.nanmax(np.abs(values)) or 1.0))
    values = values * np.sqrt(metric)
    is_complete = ~np.isnan(values).any(axis=0)
    size = np.nanmax(np.abs(values)) or 1.0
    residuals = design.complete.adjusted(design.of_units(values[:, is_complete]))
    residuals = narrowed(residuals[:, np.abs(residuals).max(axis=0) > ROUNDING * size] / size)
    columns = np.hstack([design.of_networks(residuals), values[:, ~is_complete] / size])
    if not columns.size:
        return WholeTest(1.0, 1.0, 0.0)
    ones = np.ones(columns.shape[1])
    sums = Sums(Table(columns, design, not method.equal_var, ones), csr_array(ones[None]))
    whole = [Family(sums.observed().sets[0])]

    def statistic(batch: Batch) -> list[Array]:
        return list(sums.statistics(batch).sets)

    unguarded = method.permuted(entries, whole, statistic)
    guarded = method.guarded(entries, whole, statistic, unguarded)
    return WholeTest(guarded[0].item(), unguarded[0].item(), sums.table.explained_share(ones))


def _ratio(explained: Array, error: Array) -> Array:
    return explained / (error + NO_ERROR)


def _share(ratios: Array, rank: Array | float, freedom: Array | float) -> Array:
    return rank * ratios / (rank * ratios + np.maximum(freedom, 1))
