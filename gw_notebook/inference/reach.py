"""Which tests a small study cannot pass, however large the effect, and which only a guard fails."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from .._types import Array
from ..options import Options
from ..trust.methods import listed
from .arrangements import Permutations
from .design import Design
from .details import ASPECTS, LEVEL, WHOLE
from .families import Sums
from .permutation import Family, p_values
from .table import Table

# Among more arrangements than this, some always reach the level.
ENOUGH_ARRANGEMENTS = 1000
# Below this many units the guards cost much power. With more, what they remove is best left out.
FEW_UNITS = 20


class FamilyOutcome(NamedTuple):
    """The p-values of one family of tests.

    Attributes:
        unguarded: those by permutation alone, without the guards against unequal spread.
        least: what no effect could take them below.
    """

    p_values: Array
    unguarded: Array
    least: float = 0.0


def least_p_value(design: Design, direction: int) -> float:
    """That of a perfect fit, which ties with its mirror images, such as two groups swapped.

    It is given as 0 where the arrangements are too many for it to matter.
    """
    every = Permutations(design, ENOUGH_ARRANGEMENTS, 0)
    if not every.are_all:
        return 0.0
    perfect = design.of_networks(design.complete.adjusted(design.tested))
    together = csr_array(np.ones((1, perfect.shape[1])))
    sums = Sums(Table(perfect, design, False), together, abs(direction))
    whole, quiet = [Family(sums.observed().sets[0])], Options(progress=False, n_jobs=1)
    (found,) = p_values(whole, lambda batch: list(sums.statistics(batch).sets), every, quiet)
    return float(found[0])


def out_of_reach(outcomes: Mapping[str, FamilyOutcome]) -> dict[str, float]:
    """The families that cannot be significant, each with its least p-value."""
    # A sample of the arrangements can fall below what all of them allow.
    least = {name: own.p_values.min(initial=own.least) for name, own in outcomes.items()}
    return {name: float(p_value) for name, p_value in least.items() if p_value > LEVEL}


def reach_caution(outcomes: Mapping[str, FamilyOutcome], design: Design) -> str | None:
    if not (least := out_of_reach(outcomes)):
        return None
    if WHOLE in least:
        bounds = [f"no p-value can be below {least[WHOLE]:.2g}"]
    else:
        (first, bound), *others = least.items()
        bounds = [f"no {first} can have p below {bound:.2g}"]
        bounds += [f"no {name} below {bound:.2g}" for name, bound in others]
    return (
        f"With only {_units(design)}, {listed(bounds)}, however large the effect. That is no sign "
        f"that the effect is absent; reaching {LEVEL} takes more networks."
    )


def guard_caution(outcomes: Mapping[str, FamilyOutcome], design: Design) -> str | None:
    if len(design.strata) >= FEW_UNITS:
        return None
    lost = []
    for name, (found, unguarded, _) in outcomes.items():
        if name == "aspect":
            lost += [ASPECTS[k] for k in np.flatnonzero((unguarded <= LEVEL) & (found > LEVEL))]
        elif (unguarded <= LEVEL).any() and (found > LEVEL).all():
            lost.append(f"the {name}" if name == WHOLE else f"the best {name}")
    if not lost:
        return None
    if outcomes["aspect"].unguarded[ASPECTS.index("spread")] <= LEVEL:
        remedy = "But the spread does seem to differ, so keep it; to be sure takes more networks."
    else:
        remedy = (
            "Use equal_var=True only if you knew beforehand that all networks vary alike; "
            "otherwise it takes more networks."
        )
    return (
        f"Only the guard against unequal spread keeps {listed(lost)} above {LEVEL}, and with "
        f"{_units(design)} it is strict. {remedy}"
    )


def _units(design: Design) -> str:
    units, networks = len(design.strata), len(design.variables[0].values)
    return f"{units} {'networks' if units == networks else 'strata'}"
