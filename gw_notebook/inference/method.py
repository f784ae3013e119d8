"""How a test is made: its options, and the rearrangements that they call for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._types import Array
from ..errors import GWError, brief, check_choice, check_flag, check_integer, check_number
from ..options import Options
from .arrangements import Flips, Permutations, RescaledPermutations
from .design import Design
from .details import LEVEL
from .permutation import Family, Maxima, p_values
from .table import Table

FEWEST_PERMUTATIONS = 19
# Draws from each further null. More would settle a p-value near 0.05 better than to ± 0.004.
MOST_GUARDS = 2500
DIRECTIONS = {"two-sided": 0, "greater": 1, "less": -1}


@dataclass(frozen=True)
class Method:
    """The checked options of `compare_groups` and `regress`."""

    permutations: int
    equal_var: bool
    alternative: str
    cluster_threshold: float | None
    options: Options

    def __post_init__(self) -> None:
        if check_integer("permutations", self.permutations) < FEWEST_PERMUTATIONS:
            raise GWError(
                f"permutations is {self.permutations}, so no p-value could reach {LEVEL}. Use at "
                f"least {FEWEST_PERMUTATIONS}; the default is 9,999."
            )
        check_flag("equal_var", self.equal_var)
        check_choice("alternative", self.alternative, DIRECTIONS)
        threshold = self.cluster_threshold
        if threshold is not None and not 0 < check_number("cluster_threshold", threshold) <= 0.5:
            raise GWError(
                "cluster_threshold is a p-value, not a t: give a number above 0 and at most 0.5, "
                f"such as 0.01, or None; got {brief(threshold)}."
            )

    @property
    def direction(self) -> int:
        """The sign of the effect that is sought, or 0 for either."""
        return DIRECTIONS[self.alternative]

    def arrangements(self, design: Design) -> Permutations:
        return Permutations(design, int(self.permutations), self.options.seed)

    def permuted(self, table: Table, families: Sequence[Family], maxima: Maxima) -> list[Array]:
        """The p-values of each family by permutation, which is exact if all units vary alike."""
        return p_values(families, maxima, self.arrangements(table.design), self.options)

    def guarded(
        self, table: Table, families: Sequence[Family], maxima: Maxima, found: list[Array]
    ) -> list[Array]:
        """These p-values, but where spread may differ no lower than two further nulls say.

        Permutations mix the units' spreads. Rescaled ones keep those and the skew of the values,
        but take every entry to spread alike. Sign flips keep each entry's own spread, and lose the
        skew. The first family is the whole test, in which the entries' own spreads average out; it
        is spared the flips, which cost it most power. ``table`` gives the units' spreads.
        """
        design = table.design
        if not self.has_guards(design):
            return found
        rescaled = RescaledPermutations(design, *self._guard_draws, table.unit_spreads())
        found = list(map(np.maximum, found, p_values(families, maxima, rescaled, self.options)))
        if len(families) > 1:
            found[1:] = self.flipped(table, families, maxima, found)[1:]
        return found

    def flipped(
        self, table: Table, families: Sequence[Family], maxima: Maxima, found: list[Array]
    ) -> list[Array]:
        """These p-values, but where spread may differ no lower than sign flips say."""
        if not self.has_guards(table.design):
            return found
        flips = Flips(table.design, *self._guard_draws)
        return list(map(np.maximum, found, p_values(families, maxima, flips, self.options)))

    def has_guards(self, design: Design) -> bool:
        return design.may_flip and not self.equal_var

    @property
    def _guard_draws(self) -> tuple[int, int]:
        """How many, and their seed."""
        return min(int(self.permutations), MOST_GUARDS), self.options.seed


def holm(uncorrected: Array) -> Array:
    """P-values corrected for one another, however they depend.

    Holm (1979), "A simple sequentially rejective multiple test procedure", Scandinavian Journal of
    Statistics 6(2).
    """
    order = uncorrected.argsort(kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(uncorrected[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)
