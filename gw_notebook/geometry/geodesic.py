"""Geodesics (§3.1): straight paths between aligned networks."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Unpack

import numpy as np

from .._types import Array, NetworkLike
from ..docstrings.parameters import PAIR
from ..errors import check_integer, check_number, warn
from ..network.attributes import Attributes
from ..network.fusion import Fusion, alpha_note
from ..network.network import Network, assemble, count, node_names, weights_of
from ..network.weights import DenseWeights, MixedWeights, SparseWeights, Weights
from ..options import CallRecord, Options, SearchOptions, takes
from ..runtime.limits import check_blowup
from ..solver.dispatch.door import sparsify
from ..solver.plan import Plan
from ..solver.problem import Problem
from ..solver.space import matched_costs
from ..trust.searched import Searched, Stage
from ..trust.summary import Summary
from .aligning import aligned
from .alignment import ROUNDING_REMEDY, Alignment, distance_note, partial_note, plan_of, spaces_of
from .posing import averaged_attributes, pose_as_held, space_of


@dataclass(frozen=True, eq=False, repr=False)
class Geodesic(Searched):
    """The path (1 − t) · X + t · Y between the two blow-ups of an alignment.

    ``g(0)`` and ``g(1)`` are the blow-ups, with their own labels. In between, a node's label is
    the pair (source label, target label), and its position moves in a straight line. So do the
    attributes that both ends have: numbers are averaged, and categories become shares.

    `geodesic` makes it. ``length`` is the distance between its ends, and ``sample()`` gives evenly
    spaced networks along it.

    Attributes:
        rounding_cost: how much longer ``sparse=True`` made the path.
        alignment: the `Alignment` that it follows.

    Examples:
        >>> g = gw.geodesic([[0, 1], [1, 0]], [[0, 3], [3, 0]])
        >>> round(g.length, 2)
        0.71

    See Also:
        `geodesic`, `show`, `export_gif`
    """

    alignment: Alignment
    rounding_cost: float = 0.0

    @property
    def length(self) -> float:
        """The distance between the two ends, each of mass 1 even if the coupling is partial."""
        a = self.alignment
        if a.partial == 1:
            return a.distance
        # The attributes' part of dis² grows with the mass, and the structure's with its square.
        of_attributes = matched_costs(*spaces_of(a), a.source_index, a.target_index) @ a.mass
        of_structure = max(0.0, 4 * a.distance**2 - of_attributes)
        return math.sqrt(of_structure / a.partial**2 + of_attributes / a.partial) / 2

    @property
    def _fusion(self) -> Fusion:
        return self.alignment._fusion

    @cached_property
    def alternatives(self) -> tuple[Geodesic, ...]:
        """The geodesics along the alignment's `Alignment.alternatives`."""
        return tuple(Geodesic(other, _call=self._call) for other in self.alignment.alternatives)

    def _record(self, call: CallRecord) -> None:
        super()._record(call)
        self.alignment._record(call)

    def _summarised(self) -> Summary:
        path = " The geodesic is the straight path between the two networks under that coupling."
        return self.alignment._summarised("Geodesic", path)

    def _stages(self) -> list[Stage]:
        return self.alignment._stages()

    def __call__(self, t: float) -> Network:
        """The network at one place on the path.

        Args:
            t: from 0, the source, to 1, the target.

        Returns:
            A `Network` with a node for each entry of the coupling.

        Examples:
            >>> g = gw.geodesic([[0, 1], [1, 0]], [[0, 3], [3, 0]])
            >>> print(g(0.25).matrix[0, 1])
            1.5

        See Also:
            `Geodesic.sample`
        """
        t = check_number("t", t, 0, 1)
        start, end = self.alignment.source_blowup, self.alignment.target_blowup
        if t in (0, 1):
            return end if t else start
        matrix = _blend(weights_of(start), weights_of(end), t)
        attributes = self._attributes(t)
        positions = _between(start, end, t)
        return assemble(
            matrix,
            start.measure,
            self._labels(),
            positions,
            made_from=[start, end],
            attributes=attributes,
        )

    def _attributes(self, t: float) -> Attributes:
        a, fusion = self.alignment, self.alignment._fusion
        start, end = fusion.features(a.source), fusion.features(a.target)
        features = (1 - t) * start[a.source_index] + t * end[a.target_index]
        frame = space_of(a.source_blowup, fusion, features)
        nodes = np.arange(len(a.mass))
        plans = [Plan(nodes, index, a.mass) for index in (a.source_index, a.target_index)]
        return averaged_attributes(frame, fusion, [a.source, a.target], plans, [1 - t, t])

    def sample(self, k: int) -> list[Network]:
        """Evenly spaced networks along the path, both ends included.

        Args:
            k: how many.

        Returns:
            A list of k networks, from the source to the target.

        Examples:
            >>> g = gw.geodesic([[0, 1], [1, 0]], [[0, 3], [3, 0]])
            >>> [float(x.matrix[0, 1]) for x in g.sample(3)]
            [1.0, 2.0, 3.0]

        See Also:
            `geodesic`, `export_gif`
        """
        return [self(t) for t in np.linspace(0, 1, check_integer("k", k, minimum=2))]

    def _labels(self) -> tuple[Hashable, ...] | None:
        a = self.alignment
        if a.source.labels is None and a.target.labels is None:
            return None
        source, target = node_names(a.source), node_names(a.target)
        pairs = zip(a.source_index, a.target_index, strict=True)
        return tuple((source[i], target[j]) for i, j in pairs)

    def _table(self) -> Any:
        return self.alignment._table()

    def __repr__(self) -> str:
        a = self.alignment
        length = distance_note(a) if a.partial == 1 else f"{self.length:.4g}"
        return (
            f"<Geodesic: {len(a.source):,} to {count(len(a.target), 'node')} "
            f"through {len(a.mass):,}, length {length}{alpha_note(a._fusion)}"
            f"{partial_note(a)}>"
        )


@takes(SearchOptions, PAIR)
def geodesic(
    x: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
    sparse: bool = False,
    partial: float = 1.0,
    **shared: Unpack[SearchOptions],
) -> Geodesic:
    """The shortest path from x to y, along the coupling that `align` finds.

    Args:
        sparse: round a dense coupling to one of fewer than n + m entries. The path is then longer
            than the distance; a warning and ``rounding_cost`` say by how much.
        partial: match only this share of the mass. The path joins the matched parts, each scaled to
            a mass of 1.

    Returns:
        A `Geodesic`. Call it with a number from 0 to 1 for the network at that place. It also has a
        ``length`` and the ``alignment`` that it follows.

    Examples:
        >>> path = gw.geodesic([[0, 1], [1, 0]], [[0, 3], [3, 0]])
        >>> path(0.5).matrix.tolist()
        [[0.0, 2.0], [2.0, 0.0]]

    See Also:
        `align`, `show`, `export_gif`

    References:
        Chowdhury and Needham (2020), §3.1.
    """
    options = Options(**shared)
    found = aligned(x, y, init, options, partial=partial)
    source, target, entries = found.source, found.target, len(found.mass)
    if found._large:
        return Geodesic(found)
    if not sparse or entries < len(source) + len(target):
        check_blowup(entries, ROUNDING_REMEDY)
        return Geodesic(found)
    a, b = pose_as_held([("x", source), ("y", target)], options).spaces
    plan, distortion, rested, *_ = sparsify(Problem(a, b, found.partial), plan_of(found))
    rounded = replace(
        found,
        source_index=plan.rows,
        target_index=plan.cols,
        mass=plan.mass,
        distance=distortion / 2,
        converged=rested,
    )
    check_blowup(len(rounded.mass))
    before, after = Geodesic(found).length, Geodesic(rounded).length
    warn(
        f"Rounded the coupling from {entries:,} to {len(rounded.mass):,} entries: "
        f"the path has length {after:.4g} instead of {before:.4g}."
    )
    return Geodesic(rounded, max(0.0, after - before))


def _blend(start: Weights, end: Weights, t: float) -> Array | Weights:
    if isinstance(start, DenseWeights):
        return (1 - t) * start.whole() + t * end.whole()
    if isinstance(start, SparseWeights) and isinstance(end, SparseWeights):
        return SparseWeights.of((1 - t) * start.stored() + t * end.stored())
    return MixedWeights((start, end), (1 - t, t))


def _between(start: Network, end: Network, t: float) -> Array | None:
    a, b = start.positions, end.positions
    if a is None or b is None:
        return b if a is None else a
    positions = np.zeros((len(a), max(a.shape[1], b.shape[1])))
    positions[:, : a.shape[1]] += (1 - t) * a
    positions[:, : b.shape[1]] += t * b
    return positions
