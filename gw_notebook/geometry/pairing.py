"""What `Alignment` and `Matching` share: the support of a coupling (§2.2), as pairs of nodes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .._types import Array
from ..network.advice import warn_of_strongest_left_out
from ..network.frozen import read_only
from ..network.fusion import NO_FUSION, Fusion
from ..network.network import Network, count, node_names, weights_of
from ..runtime.progress import Reporter
from ..runtime.threads import serial_blas
from ..solver.plan import Plan, Solution
from ..solver.problem import Problem
from ..trust.fitness import Moments, moments
from ..trust.methods import listed, methods_paragraph
from ..trust.searched import Searched, Stage, after_stages
from ..trust.summary import Check, Summary, summary_of

if TYPE_CHECKING:
    import pandas as pd

    from ..trust.confidence import PartnerVotes
    from ..trust.searching import SecondOpinions


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Pairing(Searched):
    """Pair k is node ``source_index[k]`` of the source and ``target_index[k]`` of the target."""

    source: Network
    target: Network
    source_index: Array
    target_index: Array
    distance: float
    distance_error: float = 0.0
    _fusion: Fusion = NO_FUSION
    _held: Array | None = None  # the known pairs, as two rows of nodes
    _large: bool = False
    _met_rival: bool = False

    @cached_property
    def correlation(self) -> float:
        """That of the two networks' weights under the coupling; 0 if either has only one weight.

        Unlike the distance it has a scale, but the search raises it even between unrelated
        networks: `summary` compares it with chance. Large shapes give an estimate.
        """
        return self._moments.correlation

    @cached_property
    def _moments(self) -> Moments:
        return moments(weights_of(self.source), weights_of(self.target), self._posed[1])

    @cached_property
    def alternatives(self) -> tuple[Self, ...]:
        """Plainly different solutions that are nearly as good, such as a mirror image; best first.

        They are searched for when first asked for. Exchanging twins makes no alternative.
        """
        if self._is_all_known:
            return ()
        with after_stages(True, "Alternatives", self._stages_of_rivals()):
            return tuple(self._with_plan(rival.plan) for rival in self._opinions.rivals)

    @cached_property
    def confidence(self) -> Array:
        """For each pair, the share of further searches that keep it, given the whole solution.

        Searches that end in one of the `alternatives`, such as a mirror image, do not count.
        Computed when first asked for. It is no probability of being right.
        ``to_frame(confidence=True)`` has it beside each pair's partner in such a ``rival``.
        """
        if self._is_all_known:
            return read_only(np.ones(len(self.source_index)))
        return read_only(self._votes.confidence)

    @cached_property
    def _runners_up(self) -> Array:
        """For each pair, the other target node that further searches chose most often, or -1."""
        if self._is_all_known:
            return read_only(np.full(len(self.source_index), -1))
        return read_only(self._votes.runners_up)

    @cached_property
    def _votes(self) -> PartnerVotes:
        from ..trust.confidence import votes  # imports Numba, which a stored result does not need

        with Reporter(True, "Confidence", "searches", counts_pulses=True), serial_blas:
            return votes(*self._posed, self._opinions, self._seed)

    def _doubts(self) -> dict[str, Any]:
        """The columns that ``to_frame(confidence=True)`` adds."""
        import pandas as pd

        from ..trust.confidence import other_partners

        confidence, rivals = self.confidence, np.full(len(self.source_index), -1)
        if self.alternatives:
            best = self.alternatives[0]._posed[1]
            rivals = other_partners(self._posed[1], best, len(self.source))
        names = [*node_names(self.target), None]  # so that -1 is missing
        return {
            "confidence": confidence,
            "runner_up": pd.Series([names[j] for j in self._runners_up], dtype=object),
            "rival": pd.Series([names[j] for j in rivals], dtype=object),
        }

    @cached_property
    def _posed(self) -> tuple[Problem, Plan]:
        """The problem that this answers, and the answer, as the solver has them."""
        raise NotImplementedError

    def _with_plan(self, plan: Plan) -> Self:
        raise NotImplementedError

    @property
    def _is_all_known(self) -> bool:
        return self._held is not None and self._held.shape[1] == len(self.source_index)

    def _warn_if_scale_chose(self, pair: list[Network], share: float, remedy: str = "") -> None:
        """For a search that could leave nodes out. ``share`` is the mass that it matched."""
        if self._held is not None and 2 * self._held.shape[1] > len(self.source_index):
            return  # the known pairs chose who stays out

        def matched_scales() -> Array:
            return np.hypot(self._moments.means, self._moments.deviations)

        distortion = 2 * self.distance / share
        warn_of_strongest_left_out(pair, matched_scales, distortion, self.alpha, remedy)

    @property
    def _has_known_rival(self) -> bool:
        """Whether the search met one, or the further searches for confidence or alternatives."""
        if self._met_rival or vars(self).get("alternatives"):
            return True
        return "_votes" in vars(self) and bool(self._opinions.rivals)

    @cached_property
    def _opinions(self) -> SecondOpinions:
        from ..trust.searching import SecondOpinions  # imports Numba

        return SecondOpinions(*self._posed, self._effort, self._seed)

    @cached_property
    def _settling_entries(self) -> list[int]:
        """A few pairs that, if known, would decide between this and its alternatives."""
        from ..trust.searching import settling_entries

        others = [other._posed[1] for other in self.alternatives]
        return settling_entries(*self._posed, others) if others else []

    @cached_property
    def _chance(self) -> Check:
        from ..trust.chance import chance

        return chance(*self._posed, self._effort, self._seed)

    def _stages(self) -> list[Stage]:
        chance = Stage("chance", lambda: self._chance)
        return [chance] if self._is_all_known else [chance, *self._stages_of_rivals()]

    def _stages_of_rivals(self) -> list[Stage]:
        from ..trust.searching import RERUNS

        def rerun(run: int) -> object:
            return self._opinions.rerun(run)

        reruns = [Stage("stability", partial(rerun, run)) for run in range(RERUNS)]
        return [*reruns, Stage("rivals", lambda: self._opinions.rivals)]

    def _checks(self) -> list[Check]:
        from ..trust import pair_checks

        checks = [self._chance]
        if self._is_all_known:
            return [*checks, *pair_checks.WHEN_ALL_ARE_KNOWN]
        source, target = node_names(self.source), node_names(self.target)
        settling = [
            f"{source[self.source_index[k]]} (here {target[self.target_index[k]]})"
            for k in self._settling_entries
        ]
        stability = pair_checks.stability(self._opinions)
        return [*checks, stability, pair_checks.rivals(self._opinions, listed(settling))]

    def _summary_as(self, title: str, outcome: str, done: str, *references: str) -> Summary:
        if self._held is not None:
            done += f" {count(self._held.shape[1], 'known pair')} stayed matched."
        inputs = [self.source, self.target]
        names = " with ".join(x.name or count(len(x), "node") for x in inputs)
        methods = methods_paragraph(self._call, inputs, self._fusion, done, references)
        return summary_of(f"{title}: {names}", outcome, methods, self._checks())

    def to_frame(self, *, confidence: bool = False, unmatched: bool = False) -> pd.DataFrame:
        raise NotImplementedError

    def _table(self) -> pd.DataFrame:
        return self.to_frame(unmatched=True)


def measured_solution(problem: Problem, plan: Plan, is_large: bool) -> Solution:
    from ..solver.distortion import dense, large  # these import Numba

    if not is_large:
        return dense.solution_of(problem, plan)
    measured = large.distortion(problem.x, problem.y, plan)
    return Solution(plan, measured.square**0.5, True, measured)


def pairing_fields(
    source: Network, target: Network, solution: Solution, fusion: Fusion, seeds: Array
) -> dict[str, Any]:
    """The fields of a `Pairing`, from the solver's answer."""
    plan, distortion, measured = solution.plan, solution.distortion, solution.measured
    return {
        "source": source,
        "target": target,
        "source_index": plan.rows,
        "target_index": plan.cols,
        "distance": distortion / 2,
        "distance_error": measured.error / (4 * distortion) if measured and distortion else 0.0,
        "_fusion": fusion,
        "_held": seeds if seeds.size else None,
        "_large": measured is not None,
        "_met_rival": bool(solution.met_rival),
    }
