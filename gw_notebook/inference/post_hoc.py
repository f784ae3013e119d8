"""Which two of several groups differ."""

from __future__ import annotations

import itertools

import numpy as np

from .._types import Array
from ..errors import GWError
from ..runtime.progress import Reporter
from .design import Design
from .entries import AlignedEntries
from .families import whole_test
from .method import Method, holm
from .reach import FamilyOutcome, least_p_value
from .variables import Variable


def pairs_of_groups(
    entries: AlignedEntries, design: Design, method: Method
) -> tuple[Array, FamilyOutcome]:
    """(pairs, 3): the effect size, and the whole test's own and corrected p-value; their outcome.

    Each two groups are tested by themselves, so that a third cannot sway them. A pair that has too
    few networks for the covariates has no effect size, and p-values of 1.
    """
    groups, covariates, strata = design.variables
    codes = groups.codes()
    pairs = list(itertools.combinations(range(codes.max() + 1), 2))
    found = np.tile([np.nan, 1.0, 1.0], (len(pairs), 1))
    unguarded, least = np.ones(len(pairs)), 1.0
    with Reporter(method.options.progress, "Pairs of groups", "pairs", len(pairs)) as reporter:
        for k, pair in enumerate(pairs):
            members = np.flatnonzero(np.isin(codes, pair))
            others = [_among(each, members) for each in covariates]
            others = [each for each in others if len(each.levels()) > 1]
            try:
                own = Design(
                    "", _among(groups, members), True, others, strata and _among(strata, members)
                )
            except GWError:
                continue
            test = whole_test(entries.values[members], entries.metric, own, method)
            found[k, :2], unguarded[k] = (test.effect_size, test.p_value), test.unguarded
            least = min(least, least_p_value(own, 0))
            reporter.advance()
    found[:, 2] = holm(found[:, 1])
    return found, FamilyOutcome(found[:, 2], holm(unguarded), least * len(pairs))


def _among(variable: Variable, members: Array) -> Variable:
    return variable._replace(values=[variable.values[i] for i in members])
