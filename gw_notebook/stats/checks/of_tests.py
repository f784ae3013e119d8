"""The checks `size` and `spread` of a permutation test, and its sentences for a paper."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._types import Array
from ...docstrings.references import DISCOVERIES, MAXIMA, RESIDUALS, SUBNETWORKS
from ...inference.cautions import OF_SIZE, OF_SPREAD, size_caution, spread_caution
from ...inference.design import Design
from ...inference.details import Details
from ...inference.entries import AlignedEntries
from ...inference.method import MOST_GUARDS
from ...inference.table import Table
from ...inference.variables import N_NODES, Variable
from ...trust.methods import listed
from ...trust.summary import Check
from .pool import Pool

SIDES = {
    "two-sided": "two-sided",
    "greater": "one-sided, for an increase",
    "less": "one-sided, for a decrease",
}


def cautions_again(
    pool: Pool, tested: Variable, as_groups: bool, adjusted_for: Sequence[str]
) -> list[str]:
    """For a file that has none. Its test pooled the variances, and it kept no covariates."""
    design, subject = Design("tested", tested, as_groups, [], None), subject_of(tested, as_groups)
    entries = AlignedEntries(pool.alignments)
    found = [spread_caution(Table(entries.values, design, False, entries.sizes()), subject)]
    if not pool.kind.named and N_NODES not in (tested.name, *adjusted_for):
        found.append(size_caution(list(map(len, pool.inputs)), design, subject))
    return list(filter(None, found))


def subject_of(tested: Variable, as_groups: bool) -> str:
    return "the groups" if as_groups else tested.name or "the number"


def size_and_spread(pool: Pool, cautions: Sequence[str], parts: Array) -> list[Check]:
    """Their values are the largest over the least average among the ``parts`` of the networks."""
    checks = []
    for name, opening, values, fine in (
        ("size", OF_SIZE, list(map(len, pool.inputs)), "the count of nodes"),
        ("spread", OF_SPREAD, [a.distance for a in pool.alignments], "unequal spread"),
    ):
        averages = np.bincount(parts, values) / np.bincount(parts)
        ratio = averages.max() / averages.min() if averages.min() > 0 else 1.0
        found = [caution for caution in cautions if caution.startswith(opening)]
        advice = found[0] if found else f"There is no sign that {fine} misleads this test."
        checks.append(Check(name, ratio, not found, advice))
    return checks


def unchecked(cautions: Sequence[str]) -> list[str]:
    """Those that are not the advice of a check."""
    return [f"Caution: {each}" for each in cautions if not each.startswith((OF_SIZE, OF_SPREAD))]


def told(
    details: Details | None, permutations: int, enumerated: bool, adjusted_for: Sequence[str]
) -> tuple[str, list[str]]:
    """How the p-values were found, and the references."""
    drawn = f"all {permutations:,}" if enumerated else f"{permutations:,} random"
    sides = SIDES[details.alternative if details else "two-sided"]
    robust = details is not None and not details.equal_var
    sentences = [
        "The statistic was the share of the variance that this explains, for the whole networks, "
        f"for each node and for each entry, with variances {'not ' * robust}taken to be equal.",
        f"P-values came from {drawn} permutations, and those of entries were {sides}.",
        "Those of entries and of nodes were corrected for the family-wise error by the largest "
        "statistic of each permutation (Westfall and Young 1993).",
    ]
    references = [MAXIMA]
    if adjusted_for:
        sentences.append(
            f"We adjusted for {listed(adjusted_for)} by permuting residuals (Freedman and Lane "
            "1983)."
        )
        references.append(RESIDUALS)
    if details is None or details.exchanged is None:
        sentences.append("Whether there were strata was not recorded.")
    elif details.exchanged:
        sentences.append(f"Networks were exchanged only {details.exchanged}.")
    if details is None:
        return " ".join(sentences), references
    if details.guarded:
        sentences.append(
            "To allow for unequal spread, each p-value was raised to that from up to "
            f"{min(MOST_GUARDS, permutations):,} permutations of rescaled residuals and, except "
            "for the whole test, from sign flips, where those were larger."
        )
    if details.cluster_threshold is not None:
        sentences.append(
            f"Entries with an uncorrected p below {details.cluster_threshold:g} formed connected "
            "subnetworks, whose counts of entries were judged against the largest of each "
            "permutation (Zalesky, Fornito and Bullmore 2010)."
        )
        references.append(SUBNETWORKS)
    sentences.append("Q-values are false discovery rates (Benjamini and Hochberg 1995).")
    if details.equal_size:
        sentences.append("Each network had been cut to a random part of the smallest's size.")
    return " ".join(sentences), [*references, DISCOVERIES]
