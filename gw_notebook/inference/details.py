"""What a test keeps beside its corrected p-values, as plain values that can be stored."""

from __future__ import annotations

from dataclasses import dataclass

from .._types import Array
from ..network.frozen import Frozen

LEVEL = 0.05
ASPECTS = ("size", "level", "scale", "pattern", "spread")
WHOLE = "whole test"


@dataclass(frozen=True, eq=False, repr=False)
class Details(Frozen):
    """The options of the test, and then its findings.

    Attributes:
        statistic, uncorrected, q_value, margin: for each entry, as in `EntryTests`.
        subnetwork_of: for each entry, the number of its subnetwork, or -1.
        aspect_changes, aspect_p_values: in the order of ASPECTS.
        cautions: sentences on what makes the answer doubtful.
        exchanged: "within strata", "as whole strata", or empty; None if it was not recorded.
        guarded: whether further nulls allowed for unequal spread.
        out_of_reach: the families, such as "aspect", that so few networks cannot make significant.
    """

    equal_var: bool
    alternative: str
    cluster_threshold: float | None
    equal_size: bool
    statistic: Array
    uncorrected: Array
    q_value: Array
    margin: Array
    subnetwork_of: Array
    subnetwork_p_values: Array
    aspect_changes: Array
    aspect_p_values: Array
    cautions: tuple[str, ...]
    exchanged: str | None = None
    guarded: bool = False
    out_of_reach: tuple[str, ...] = ()
