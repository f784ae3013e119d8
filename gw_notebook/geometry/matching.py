"""One-to-one matching. It goes beyond the paper: the distortion of §2.1, with no node split."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np

from .._types import NetworkLike
from ..docstrings.parameters import PAIR_TABLE, TRANSFER
from ..errors import check_choice
from ..network import checks
from ..network.advice import warn_of_pair_scale
from ..network.convert import argument
from ..network.fusion import alpha_note
from ..network.network import count, node_names, weights_of, with_masses
from ..network.weights import SparseWeights
from ..options import Options, SearchOptions, documented, takes
from ..solver.plan import Plan
from ..solver.problem import Problem
from ..trust.summary import Summary
from .aligning import solve_with_progress
from .alignment import Alignment, distance_note, plan_of, spaces_of, with_unmatched
from .pairing import Pairing, measured_solution, pairing_fields
from .posing import holding, pose_as_held

if TYPE_CHECKING:
    import pandas as pd

OBJECTIVES = ("distortion", "overlap")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Matching(Pairing):
    """Node ``source_index[k]`` of the source is the partner of ``target_index[k]``.

    `match` makes it. ``pairs`` has the partners by label, ``unmatched`` the nodes left over, and
    ``to_frame()`` the table. ``summary()``, ``to_frame(confidence=True)`` and ``alternatives`` say
    how far to trust it.

    Attributes:
        distance: half the distortion between the matched nodes, which all weigh the same.
        objective: what the search aimed at.
        distance_error: the standard error of a distance that was estimated from a sample; else 0.
        source: the first network, as prepared.
        target: the second.
        source_index: each pair's node of the source.
        target_index: each pair's node of the target.

    Examples:
        >>> import networkx as nx
        >>> matching = gw.match(nx.path_graph(3), nx.path_graph(5))
        >>> len(matching.pairs), len(matching.unmatched)
        (3, 2)

    See Also:
        `match`, `Alignment`
    """

    objective: str

    @property
    def pairs(self) -> dict[Hashable, Hashable]:
        """From the source's labels to their partners'. A repeated label becomes (label, k)."""
        source, target = (checks.distinct(node_names(x)) for x in (self.source, self.target))
        ends = zip(self.source_index, self.target_index, strict=True)
        return {source[i]: target[j] for i, j in ends}

    @property
    def unmatched(self) -> list[Hashable]:
        """The labels of the larger network's nodes that have no partner."""
        larger, index = self.target, self.target_index
        if len(self.source) > len(larger):
            larger, index = self.source, self.source_index
        names = checks.distinct(node_names(larger))
        return [names[i] for i in np.setdiff1d(np.arange(len(larger)), index)]

    @cached_property
    def overlap(self) -> float:
        """Σ X[i,k] · Y[j,l] over the pairs (i, j) and (k, l). On 0/1 graphs, the entries shared."""
        rows, cols = self.source_index, self.target_index
        x, y = weights_of(self.source), weights_of(self.target)
        if isinstance(x, SparseWeights) and isinstance(y, SparseWeights):
            return float(x.taken(rows).stored().multiply(y.taken(cols).stored()).sum())
        parts = np.array_split(np.arange(len(rows)), 1 + len(rows) ** 2 // 4_000_000)
        return float(sum(np.vdot(x.block(rows[k], rows), y.block(cols[k], cols)) for k in parts))

    @cached_property
    def _posed(self) -> tuple[Problem, Plan]:
        x, y = holding(spaces_of(self._alignment), self._held)
        problem = Problem(x, y, one_to_one=True, overlap=self.objective == "overlap")
        return problem, plan_of(self._alignment)

    def _with_plan(self, plan: Plan) -> Self:
        problem = self._posed[0]
        solution = measured_solution(problem, plan, self._large)._replace(met_rival=True)
        fields = pairing_fields(self.source, self.target, solution, self._fusion, problem.seeds)
        return replace(self, **fields)

    def _summarised(self) -> Summary:
        outcome = (
            f"{count(len(self.source_index), 'pair')}, at a distance of {distance_note(self)} "
            f"and a correlation of {self.correlation:.3g}."
        )
        aim = "raise the overlap of the weights"
        if self.objective == "distortion":
            aim = "lower the Gromov-Wasserstein distortion"
        done = f"We gave each node of the smaller network a partner of its own, so as to {aim}."
        return self._summary_as("Matching", outcome, done)

    @cached_property
    def _alignment(self) -> Alignment:
        """Every node weighs the same, so that the larger network's masses sum to more than 1."""
        mass = 1 / len(self.source_index)
        x, y = (with_masses(z, np.full(len(z), mass)) for z in (self.source, self.target))
        return Alignment(
            source=x,
            target=y,
            source_index=self.source_index,
            target_index=self.target_index,
            mass=np.full(len(self.source_index), mass),
            distance=self.distance,
            converged=True,
            _fusion=self._fusion,
            _large=self._large,
            _met_rival=self._met_rival,
        )

    @documented(TRANSFER)
    def transfer(self, values: Any, *, smooth: bool = False) -> Any:
        """Carry values of the target's nodes to their partners in the source.

        Returns:
            A value for each node of the source, which is NaN or None if it has no partner. A Series
            gives a Series, and the rest an array.

        Examples:
            >>> import networkx as nx
            >>> matching = gw.match(nx.path_graph(3), nx.path_graph(3))
            >>> matching.transfer(["end", "middle", "end"]).tolist()
            ['end', 'middle', 'end']

        See Also:
            `Alignment.transfer`, `Matching.to_frame`
        """
        return self._alignment.transfer(values, smooth=smooth)

    @documented(PAIR_TABLE)
    def to_frame(self, *, confidence: bool = False, unmatched: bool = False) -> pd.DataFrame:
        """Who matches whom, as a table.

        Args:
            unmatched: add a row for each node that has no partner.

        Returns:
            A DataFrame with a row for each pair, which has its ``source``, its ``target`` and their
            part of the squared ``distortion``. ``to_frame(confidence=True)`` adds how sure each is.

        Examples:
            >>> import networkx as nx
            >>> matching = gw.match(nx.path_graph(3), nx.path_graph(5))
            >>> len(matching.to_frame()), len(matching.to_frame(unmatched=True))
            (3, 5)

        See Also:
            `Matching.transfer`, `save`
        """
        frame = self._alignment.to_frame().drop(columns="mass")
        if confidence:
            frame = frame.assign(**self._doubts())
        return with_unmatched(frame, self._alignment) if unmatched else frame

    def __repr__(self) -> str:
        left = abs(len(self.source) - len(self.target))
        overlap = f", overlap {self.overlap:.6g}" if self.objective == "overlap" else ""
        return (
            f"<Matching: {count(len(self.source_index), 'pair')}, {left:,} unmatched, "
            f"distance {distance_note(self)}{overlap}{alpha_note(self._fusion)}>"
        )


@takes(SearchOptions)
def match(
    x: NetworkLike,
    y: NetworkLike,
    *,
    objective: str = "distortion",
    **shared: Unpack[SearchOptions],
) -> Matching:
    """Give every node of the smaller network a partner of its own. Masses play no part.

    Args:
        objective: ``distortion`` lowers Σ (X[i,k] − Y[j,l])² over the pairs (i, j) and (k, l).
            ``overlap`` raises Σ X[i,k] · Y[j,l], so an edge that one network lacks costs nothing:
            use it for a sample of a network's edges. For equal sizes the two agree.

    Returns:
        A `Matching`. Its ``pairs`` lead from the nodes of x to their partners in y, ``unmatched``
        lists the nodes left over, and ``distance`` says how much the matched parts differ.

    Examples:
        >>> import networkx as nx
        >>> matching = gw.match(nx.path_graph("abc"), nx.path_graph("xyz"))
        >>> matching.pairs["b"]
        'y'

    See Also:
        `align`, `Matching.transfer`
    """
    options, objective = Options(**shared), check_choice("objective", objective, OBJECTIVES)
    source, target = argument("x", x, options), argument("y", y, options)
    even = [with_masses(z, checks.uniform(len(z))) for z in (source, target)]
    (a, b), fusion = pose_as_held([("x", even[0]), ("y", even[1])], options)
    problem = Problem(a, b, one_to_one=True, overlap=objective == "overlap")
    solution = solve_with_progress(problem, options)
    fields = pairing_fields(source, target, solution, fusion, problem.seeds)
    found = Matching(**fields, objective=objective)
    if objective == "distortion":  # the overlap's best pairs do not depend on scale
        warn_of_pair_scale(even, found.distance, found.alpha)
        if len(source) != len(target):
            found._warn_if_scale_chose(even, 1.0, " Or use objective='overlap'.")
    return found
