"""A coupling, and the aligned blow-ups that it defines (§2.2, Definitions 1 and 2)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Array
from ..docstrings.parameters import PAIR_TABLE, TRANSFER
from ..docstrings.references import PARTIAL
from ..network.frozen import read_only
from ..network.fusion import Fusion, alpha_note
from ..network.network import Network, blow_up, count, node_names
from ..options import documented
from ..runtime.limits import check_blowup, limits
from ..solver.distortion import large
from ..solver.plan import Plan, Solution
from ..solver.problem import NO_SEEDS, Problem
from ..solver.space import Space
from ..trust.summary import Summary
from .pairing import Pairing, measured_solution, pairing_fields
from .posing import holding, space_of
from .transfer import transfer

if TYPE_CHECKING:
    import pandas as pd

ROUNDING_REMEDY = "If the coupling is dense, geodesic(..., sparse=True) rounds it to a sparse one."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Alignment(Pairing):
    """A coupling between two networks, kept as its nonzero entries.

    Entry k sends ``mass[k]`` from node ``source_index[k]`` to node ``target_index[k]``, and is
    node k of both blow-ups.

    `align` makes it. ``coupling`` is the whole matrix, ``to_frame()`` the table of pairs, and
    ``transfer()`` carries values across. ``summary()``, ``confidence`` and ``alternatives`` say how
    far to trust it.

    Attributes:
        distance: half the distortion of this coupling: an upper bound on the GW distance.
        converged: whether the descent came to rest. It does not mean that the coupling is optimal.
        partial: the share of the mass that is matched.
        distance_error: the standard error of a distance that was estimated from a sample; else 0.
        source: the first network, as prepared.
        target: the second.
        source_index: each entry's node of the source.
        target_index: each entry's node of the target.
        mass: each entry's mass.

    Examples:
        >>> import networkx as nx
        >>> alignment = gw.align(nx.path_graph(2), nx.path_graph(4))
        >>> alignment.coupling.sum(axis=1).round(2).tolist()
        [0.5, 0.5]

    See Also:
        `align`, `Matching`, `Geodesic`
    """

    mass: Array
    converged: bool
    partial: float = 1.0
    # From a mean whose nodes stay whole: each pair has its source node's mass, and is all of both.
    _whole: bool = False

    @cached_property
    def coupling(self) -> Array:
        """The (n, m) matrix whose marginals are the networks' masses, less any unmatched.

        It is a scipy sparse array if a network has more than ``limits.max_nodes`` nodes.
        """
        shape = len(self.source), len(self.target)
        if self._large and max(shape) > limits.max_nodes:
            from scipy.sparse import csr_array

            return csr_array((self.mass, (self.source_index, self.target_index)), shape=shape)
        return read_only(plan_of(self).dense(len(self.source), len(self.target)))

    @cached_property
    def source_unmatched(self) -> Array:
        """The share of each source node's mass that stays out; 0 unless this is partial."""
        return self._unmatched(self.source, self.source_index)

    @cached_property
    def target_unmatched(self) -> Array:
        """The same for the target's nodes."""
        return self._unmatched(self.target, self.target_index)

    def _unmatched(self, network: Network, index: Array) -> Array:
        if self._whole:
            return read_only(1.0 - np.bincount(index, minlength=len(network)))
        out = 1 - np.bincount(index, self.mass, len(network)) / network.measure
        return read_only(np.where(out < 1e-6, 0.0, out))

    @cached_property
    def _posed(self) -> tuple[Problem, Plan]:
        (x, y), plan = holding(spaces_of(self), self._held), plan_of(self)
        if not self._whole:
            return Problem(x, y, self.partial), plan
        equal = np.full(len(self.mass), 1 / len(self.mass))
        return Problem(x, y, one_to_one=True), plan._replace(mass=equal)

    def _with_plan(self, plan: Plan) -> Any:
        problem = self._posed[0]
        if self._whole:
            plan = plan._replace(mass=self.source.measure[plan.rows])
        solution = measured_solution(problem, plan, self._large)
        other = alignment_from(
            self.source,
            self.target,
            solution,
            self._fusion,
            self._whole,
            problem.seeds,
            problem.share,
        )
        return replace(other, _call=self._call, _met_rival=True)

    def _summarised(self, title: str = "Alignment", more: str = "") -> Summary:
        outcome = (
            f"{count(len(self.mass), 'pair')}{partial_note(self)}, at a distance of "
            f"{distance_note(self)} and a correlation of {self.correlation:.3g}."
        )
        if not self.converged:
            outcome += " The descent did not come to rest."
        share = f"{100 * self.partial:.4g}% of the mass" if self.partial < 1 else "the nodes"
        done = (
            f"We coupled {share} so as to lower the Gromov-Wasserstein distortion, and report half "
            f"of that as the distance.{more}"
        )
        return self._summary_as(title, outcome, done, *[PARTIAL] * (self.partial < 1))

    @cached_property
    def lower_bound(self) -> float:
        """No coupling gives a smaller distance. Computed when asked for; 0 if partial or large."""
        from ..solver.lower_bound import lower_bound  # imports Numba

        sent = np.bincount(self.target_index, self.mass, len(self.target))
        if self.partial < 1 or self._large or not np.allclose(sent, self.target.measure):
            return 0.0
        return min(lower_bound(*spaces_of(self)) / 2, self.distance)

    @cached_property
    def source_blowup(self) -> Network:
        """The source with one node for each entry of the coupling."""
        return self._blown_up(self.source, self.source_index)

    @cached_property
    def target_blowup(self) -> Network:
        """The target, blown up and aligned with ``source_blowup``."""
        return self._blown_up(self.target, self.target_index)

    def _blown_up(self, network: Network, index: Array) -> Network:
        # Networks that may be dense may have a dense blow-up too, which has a limit of its own.
        sizes = len(self.source), len(self.target)
        whole = not self._large or max(sizes) <= limits.max_nodes < len(index) <= limits.max_blowup
        if whole:
            check_blowup(len(index), ROUNDING_REMEDY)
        return blow_up(network, index, self.mass / self.partial, whole)

    @cached_property
    def node_distortion(self) -> Array:
        """Each matched pair's part of the squared distortion; the parts sum to (2 · distance)².

        ``np.bincount(a.source_index, a.node_distortion)`` gives it by source node. Where the
        distance is estimated, so are these.
        """
        if self._large:
            return read_only(large.distortion(*spaces_of(self), plan_of(self)).by_entry)
        from ..solver.distortion.dense import by_entry  # imports Numba

        return read_only(by_entry(*spaces_of(self), plan_of(self)))

    @documented(TRANSFER)
    def transfer(self, values: Any, *, smooth: bool = False) -> Any:
        """Carry values of the target's nodes to the source's.

        Each source node gets the mean of its partners' numbers or vectors, by mass, or the category
        that most of its mass goes to. A node with no partner gets a missing value: NaN or None.

        Returns:
            A value for each node of the source. A Series gives a Series, and the rest an array.

        Examples:
            >>> import networkx as nx
            >>> alignment = gw.align(nx.path_graph(3), nx.path_graph(3))
            >>> alignment.transfer(["end", "middle", "end"]).tolist()
            ['end', 'middle', 'end']

        See Also:
            `Alignment.to_frame`
        """
        return transfer(values, self.source, self.target, plan_of(self), smooth)

    @documented(PAIR_TABLE)
    def to_frame(self, *, confidence: bool = False, unmatched: bool = False) -> pd.DataFrame:
        """Who matches whom, as a table.

        Args:
            unmatched: add a row, with no partner, for each node that leaves mass out.

        Returns:
            A DataFrame with a row for each pair, and the columns ``source``, ``target``, ``mass``
            and ``distortion``. ``to_frame(confidence=True)`` adds how sure each pair is.

        Examples:
            >>> import networkx as nx
            >>> table = gw.align(nx.path_graph("abc"), nx.path_graph("xyz")).to_frame()
            >>> table.set_index("source").target["b"]
            'y'

        See Also:
            `Alignment.transfer`, `save`
        """
        import pandas as pd

        source, target = node_names(self.source), node_names(self.target)
        frame = pd.DataFrame(
            {
                "source": [source[i] for i in self.source_index],
                "target": [target[j] for j in self.target_index],
                "mass": self.mass.copy(),
                "distortion": self.node_distortion.copy(),
            }
        )
        if confidence:
            frame = frame.assign(**self._doubts())
        return with_unmatched(frame, self) if unmatched else frame

    def __repr__(self) -> str:
        return (
            f"<Alignment: {len(self.source):,} to {count(len(self.target), 'node')}, "
            f"{count(len(self.mass), 'pair')}, distance {distance_note(self)}"
            f"{alpha_note(self._fusion)}{partial_note(self)}>"
        )


def alignment_from(
    source: Network,
    target: Network,
    solution: Solution,
    fusion: Fusion,
    whole: bool = False,
    seeds: Array = NO_SEEDS,
    share: float = 1.0,
) -> Alignment:
    """``whole`` says that the plan places whole nodes, and may leave some of the source's out."""
    plan, converged, measured = solution.plan, solution.converged, solution.measured
    alignment = Alignment(
        **pairing_fields(source, target, solution, fusion, seeds),
        mass=plan.mass,
        converged=converged,
        partial=float(plan.mass.sum()) if whole and len(plan.mass) < len(source) else share,
        _whole=whole,
    )
    if measured:  # the search has measured this already, so the property's cache begins with it
        alignment.__dict__["node_distortion"] = read_only(measured.by_entry)
    return alignment


def spaces_of(alignment: Alignment) -> tuple[Space, Space]:
    fusion = alignment._fusion
    return space_of(alignment.source, fusion), space_of(alignment.target, fusion)


def plan_of(alignment: Alignment) -> Plan:
    return Plan(alignment.source_index, alignment.target_index, alignment.mass)


def distance_note(result: Any) -> str:
    """For a repr."""
    estimate = f" ± {result.distance_error:.2g} (estimated)" if result.distance_error else ""
    return f"{result.distance:.4g}{estimate}"


def partial_note(alignment: Alignment) -> str:
    """For a repr."""
    return f", {100 * alignment.partial:.4g}% of the mass" if alignment.partial < 1 else ""


def with_unmatched(frame: pd.DataFrame, alignment: Alignment) -> pd.DataFrame:
    """The table of pairs, and under it the nodes that leave mass out."""
    import pandas as pd

    a, parts = alignment, [frame.astype({"source": object, "target": object})]
    for end, x, out in (
        ("source", a.source, a.source_unmatched),
        ("target", a.target, a.target_unmatched),
    ):
        names, nodes = node_names(x), np.flatnonzero(out)
        if len(nodes):
            labels = pd.Series([names[i] for i in nodes], dtype=object)
            part = pd.DataFrame({end: labels, "mass": (out * x.measure)[nodes]})
            parts.append(part.filter(frame.columns))
    return pd.concat(parts, ignore_index=True) if len(parts) > 1 else frame
