"""What differs: the networks' size, the level, scale or pattern of their weights, or their spread.

dis² = (difference of levels)² + (difference of scales)² + 2 · σ · σ′ · (1 − correlation), so the
middle three are all that a distance sees.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import eye_array

from .._types import Array
from ..network.network import Network
from .arrangements import Batch
from .design import Design, LeastSquares
from .details import ASPECTS
from .entries import AlignedEntries
from .families import Sums, whole_test
from .method import Method, holm
from .permutation import Family
from .reach import FamilyOutcome, least_p_value
from .table import ROUNDING, Table

# That of a group of three. In a group of two, both networks are equally far from their mean.
MOST_STRETCH = 2.0
PATTERN = ASPECTS.index("pattern")


class Aspects(NamedTuple):
    """A number for each of `ASPECTS`."""

    changes: Array
    outcome: FamilyOutcome


def aspects_of(
    inputs: Sequence[Network],
    node_counts: Sequence[int],
    entries: AlignedEntries,
    table: Table,
    method: Method,
) -> Aspects:
    """``inputs`` may be coarsened; their true sizes are ``node_counts``."""
    design, weights, masses = table.design, entries.values[:, : len(entries.masses)], entries.masses
    has_loops = _diagonals_count(inputs)
    if method.options.names_all_nodes and np.isnan(weights).any():
        counts = has_loops | (entries.nodes[0] != entries.nodes[1])
        levels, scales = _moments_of_the_same_entries(weights[:, counts], masses[counts])
    else:
        levels, scales = np.transpose([_moments(network, has_loops) for network in inputs])
    squares, of_spread = _squared_spreads(entries, table)
    numbers = np.column_stack([node_counts, levels, scales, np.sqrt(squares)])
    patterns = _patterns(weights, masses, levels, scales)
    of_pattern = np.sqrt(masses @ np.nan_to_num(_changes(patterns, design)) ** 2)
    changes = np.insert(_changes(numbers, design), PATTERN, of_pattern)

    largest = np.nanmax(np.abs(weights))
    # Scales differ by factors, unless a network has none.
    are_positive = scales.min() > ROUNDING * largest
    tested = np.column_stack(
        [*numbers.T[:2], np.log(scales) if are_positive else scales, of_spread]
    )
    widest = max(np.nanmax(squares), ROUNDING * largest**2)
    sizes = np.array([1, largest, 1e3 if are_positive else largest, widest])
    sums = Sums(Table(tested, design, table.robust, sizes), eye_array(len(sizes), format="csr"))
    families = [Family(statistic) for statistic in sums.observed().sets]

    def each_alone(batch: Batch) -> list[Array]:
        return list(sums.statistics(batch).sets)

    permuted = method.permuted(sums.table, families, each_alone)
    flipped = method.flipped(sums.table, families, each_alone, permuted)
    pattern = whole_test(patterns, masses, design, method)
    varies = np.insert(sums.table.lengths > 0, PATTERN, np.nan_to_num(patterns).any())

    def corrected(of_numbers: list[Array], of_pattern: float) -> Array:
        p_values = np.ones(len(ASPECTS))
        p_values[varies] = holm(np.insert(np.ravel(of_numbers), PATTERN, of_pattern)[varies])
        return p_values

    # Holm's method multiplies the smallest p-value by the count of tests.
    least = least_p_value(design, 0) * varies.sum()
    outcome = FamilyOutcome(
        corrected(flipped, pattern.p_value), corrected(permuted, pattern.unguarded), least
    )
    rounding = ROUNDING * np.array([1, largest, largest, 1, largest])
    return Aspects(np.where(varies & (np.abs(changes) > rounding), changes, 0), outcome)


def _changes(values: Array, design: Design) -> Array:
    """The slope, the second group less the first, or the highest group less the lowest."""
    terms = design.tested.shape[1]

    def weights_of(model: LeastSquares) -> Array:
        return model.change_weights(np.eye(terms))

    changes = Table(values, design, False).summed(weights_of, terms)
    return changes[0] if terms == 1 else changes.max(0, initial=0) - changes.min(0, initial=0)


def _diagonals_count(inputs: Sequence[Network]) -> bool:
    """A diagonal that is the same everywhere is a convention, whose share would only show size."""
    loops = np.concatenate([x.matrix.diagonal() for x in inputs])
    return bool(np.ptp(loops)) or min(map(len, inputs)) == 1


def _moments(network: Network, with_loops: bool) -> tuple[float, float]:
    masses = np.outer(network.measure, network.measure)
    if not with_loops:
        np.fill_diagonal(masses, 0)
    level = np.average(network.matrix, weights=masses)
    return level, np.sqrt(np.average((network.matrix - level) ** 2, weights=masses))


def _moments_of_the_same_entries(weights: Array, masses: Array) -> tuple[Array, Array]:
    """A network that lacks a heavy node has no lower level: each is set against its own entries."""

    def averages(values: Array) -> Array:
        has = ~np.isnan(values)
        known = np.where(has, values, 0)
        usual = known.sum(axis=0) / np.maximum(1, has.sum(axis=0))
        overall = masses @ usual / (masses @ has.any(axis=0))
        return overall + (known - has * usual) @ masses / (has @ masses)

    levels = averages(weights)
    return levels, np.sqrt(np.maximum(0, averages((weights - levels[:, None]) ** 2)))


def _patterns(weights: Array, masses: Array, levels: Array, scales: Array) -> Array:
    """What is left of each network when the common pattern is fitted to it, in its own scale.

    Standardising alone would not do: more noise leaves less of the common pattern, which would
    count as another one. Entries that never vary, such as an empty diagonal, are left out.
    """
    highest, lowest = np.fmax.reduce(weights), np.fmin.reduce(weights)
    varies = highest - lowest > ROUNDING * np.nanmax(np.abs(weights))
    has = ~np.isnan(weights) & varies
    standard = np.where(has, weights - levels[:, None], 0) / np.where(scales, scales, 1)[:, None]
    common = standard.sum(axis=0) / np.maximum(1, has.sum(axis=0))
    left = np.where(np.isnan(weights), np.nan, 0)
    for row, own, there in zip(left, standard, has, strict=True):
        if there.any():
            shares = masses[there] / masses[there].sum()
            own, shape = (values[there] - shares @ values[there] for values in (own, common))
            # An opposite pattern is another one.
            row[there] = own - shape * abs(shares @ (own * shape)) / (shares @ shape**2 or 1.0)
    return np.where(np.abs(left) < 1e3 * ROUNDING, 0, left)


def _squared_spreads(entries: AlignedEntries, table: Table) -> tuple[Array, Array]:
    """Each network's squared distance from its fit, and the form in which that is tested."""
    tested, covariates, _ = table.design.variables
    if not table.design.may_flip:  # the two of a pair are equally far from their own fit
        unpaired = Design("", tested, bool(table.design.classes.any()), covariates, None)
        table = Table(entries.values, unpaired, False)
    squares = _squared_residuals(table, entries.metric)
    return squares, _jackknifed(squares, table.design)


def _squared_residuals(table: Table, metric: Array) -> Array:
    """For each network those of its unit, as a squared distance."""
    found, usual, total = np.zeros(len(table.values)), np.zeros(len(table.values)), 0.0
    for model, columns in table.patterns:
        units, residuals = model.scaled_residuals(table.values[np.ix_(model.units, columns)])
        if len(units):
            squares = residuals**2 @ metric[columns]
            found[units] += squares
            usual[units] += squares.mean()
            total += squares.mean()
    # Each is set against its own entries. One with no residual has no spread.
    with np.errstate(invalid="ignore"):
        squares = found / usual * total / 4 if total else found
    return table.design.of_networks(squares)


def _jackknifed(squares: Array, design: Design) -> Array:
    """Distances from one mean vary less than they would from the truth, most in a small group.

    Stretching them about their fit makes up for that, as O'Brien's (1979) transformation does.
    """
    units = design.of_units(squares[:, None])
    model = design.on(~np.isnan(units[:, 0]))
    own, spare = units[model.units], model.spare[:, None]
    stretch = spare / np.maximum(2 * spare - 1, spare / MOST_STRETCH + ROUNDING)
    units = units.copy()
    units[model.units] = own + (stretch - 1) * model.residuals(own)
    return design.of_networks(units[:, 0])
