"""What a test can see that makes its own answer doubtful."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._types import Array
from .design import Design
from .each_entry import entry_tests
from .table import Table
from .variables import Variables

# The p-values below which size goes with the design, and spread differs. Higher ones would warn of
# weaker cases, and more often by chance.
SIZE_GOES_WITH, SPREAD_DIFFERS = 0.02, 0.02
# A smaller ratio of spreads does no harm.
HARMLESS_RATIO = 1.1
# Entries are skewed if their root mean square skewness, beyond chance, is above this.
SKEWED = 0.5
# Results keep the sentences, and a summary tells them apart by how they begin.
OF_SIZE, OF_SPREAD = "The count of nodes", "The networks' spread"


def size_caution(sizes: Sequence[int], design: Design, subject: str) -> str | None:
    """Networks of other sizes align otherwise, and so differ even as samples of one network."""
    counts = np.array(sizes, float)[:, None]
    if entry_tests(Table(counts, design, False), 0).uncorrected[0] > SIZE_GOES_WITH:
        return None
    return (
        f"{OF_SIZE} ({min(sizes)} to {max(sizes)}) goes with {subject}, and that alone "
        "can make networks differ. Adjust for it with the covariate 'n_nodes', or cut all networks "
        "to one size with equal_size=True."
    )


def pairing_caution(variables: Variables, design: Design, subject: str) -> str | None:
    """Only the user can know whether such a column marks pairs, or merely numbers each group."""
    tested, covariates, strata = design.variables
    column = None if strata else variables.pairing_column(tested, covariates)
    if column is None:
        return None
    where = "in each group" if design.classes.any() else f"at each value of {subject}"
    return (
        f"The networks were tested as independent, but each value of the column {column!r} occurs "
        f"once {where}. If it names pairs or subjects, test again with strata={column!r}."
    )


def spread_caution(table: Table, subject: str) -> str | None:
    design, spreads = table.design, table.unit_spreads()
    logs, effect = np.log(spreads)[:, None], design.complete.effect
    p_value = entry_tests(Table(design.of_networks(logs), design, True), 0).uncorrected[0]
    if p_value > SPREAD_DIFFERS or np.ptp(effect @ effect.T @ logs) < np.log(HARMLESS_RATIO):
        return None
    if not table.robust:
        return (
            f"{OF_SPREAD} changes with {subject}, which equal_var=True rules out. Its "
            "p-values may be too small."
        )
    if _squared_skewness(table, spreads) < SKEWED**2:
        return None
    return (
        f"{OF_SPREAD} changes with {subject}, and their entries are skewed, so the "
        "p-values of single entries, nodes and subnetworks are not safe. Rely on the whole test, "
        "or lessen the skew with the relation 'log' or 'rank'."
    )


def _squared_skewness(table: Table, spreads: Array) -> float:
    """Its average over the entries, less what normal values would show."""
    total, count = 0.0, 0
    for model, columns in table.patterns:
        columns = columns[table.lengths[columns] > 0]
        units, residuals = model.scaled_residuals(table.values[np.ix_(model.units, columns)])
        if (n := len(units)) > 3:
            residuals = residuals / table.lengths[columns] / spreads[units, None]
            residuals = residuals[:, residuals.any(axis=0)]
            residuals /= np.abs(residuals).max(axis=0)
            residuals -= residuals.mean(axis=0)
            squared = (residuals**3).mean(axis=0) ** 2 / (residuals**2).mean(axis=0) ** 3
            total += (squared - 6 * (n - 2) / ((n + 1) * (n + 3))).sum()
            count += len(squared)
    return total / max(count, 1)
