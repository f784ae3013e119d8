"""The checks `stability` and `rivals` of a pair, in words."""

from __future__ import annotations

import numpy as np

from ..solver.agreement import DIFFERENT
from .searching import RERUNS, SecondOpinions
from .summary import Check

# The least share of the mass that keeps its partner in a stable result.
STABLE = 0.6
WHEN_ALL_ARE_KNOWN = (
    Check("stability", 1.0, True, "Every pair was given as known, so none can change."),
    Check("rivals", 0.0, True, "Every pair was given as known, so there is no other solution."),
)


def stability(opinions: SecondOpinions) -> Check:
    """Its value is the share of the mass that keeps its partner."""
    if not opinions.agreements:
        return Check(
            "stability",
            1.0,
            True,
            f"None of {RERUNS} further searches came near this fit, so they say nothing against "
            "it. The search is hard here; effort='thorough' may find a better one.",
        )
    kept = float(np.mean(opinions.agreements))
    finding = (
        f"Under other seeds and a little noise, {kept:.0%} of the nodes keep their partner, or get "
        "one that is much like it."
    )
    if kept >= STABLE:
        return Check("stability", kept, True, f"{finding} Searches can still be wrong alike.")
    if (either_way := _kept_apart_from_a_flip(opinions)) >= STABLE:
        remedy = (
            "That is because searches flip as a whole to a rival, such as a mirror image; apart "
            f"from that, {either_way:.0%} do. So even a pair of high confidence is right only if "
            "the solution is the right way round: see the check rivals, and the column rival of "
            "to_frame(confidence=True)."
        )
    else:
        remedy = (
            "Rely only on pairs that have high confidence and no rival in "
            "to_frame(confidence=True), or give attributes or known pairs."
        )
    return Check("stability", kept, False, f"{finding} {remedy}")


def _kept_apart_from_a_flip(opinions: SecondOpinions) -> float:
    """The share that is kept, if every rerun ended in the result or in one same rival; else 0."""
    if len(opinions.agreements) < 2:  # a lone rerun is a rival itself, and agrees with that
        return 0.0
    by_rival = map(opinions.agreements_allowing, opinions.rivals)
    return max((float(np.mean(kept)) for kept in by_rival if min(kept) >= DIFFERENT), default=0.0)


def rivals(opinions: SecondOpinions, settling: str) -> Check:
    """Its value is their count. ``settling`` names pairs that would decide."""
    if not opinions.rivals:
        finding = "Further searches found no plainly different solution that is nearly as good."
        return Check("rivals", 0.0, True, f"{finding} They may have missed one.")
    best, count = opinions.rivals[0], len(opinions.rivals)
    change = f"{abs(best.misfit_ratio - 1):.0%} {'less' if best.misfit_ratio < 1 else 'more'}"
    return Check(
        "rivals",
        float(count),
        False,
        f"A different solution, such as a mirror image, is about as good: it has {change} misfit, "
        f"and agrees on {best.agreement:.0%} of the nodes. Look at .alternatives, which has "
        f"{count}. To settle it, give as known the true partners of {settling}.",
    )
