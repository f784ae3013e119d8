"""Couplings between two networks, and the blow-ups that they define."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .._limits import check_blowup
from .._types import Array, NetworkLike
from ..errors import GWError, brief
from ..options import Options, SearchOptions, takes
from ..progress import Reporter
from ..solver import load_kernels, solve, solve_partially
from ..solver.plan import Plan, Solution
from ..solver.space import Space, held_pairs, matched_costs
from .advice import warn_of_diagonal
from .convert import argument
from .frozen import Frozen, read_only
from .fusion import Fusion, alpha_note, alpha_of
from .network import Network, blow_up, count, node_names, weights_of
from .spaces import holding, pose, space_of
from .starts import starting_plan
from .transfer import transfer

if TYPE_CHECKING:
    import pandas as pd

ROUNDING_REMEDY = "If the coupling is dense, geodesic(..., sparse=True) rounds it to a sparse one."


@dataclass(frozen=True, eq=False, repr=False)
class Alignment(Frozen):
    """A coupling between two networks, kept as its nonzero entries.

    Entry k sends ``mass[k]`` from node ``source_index[k]`` to node ``target_index[k]``, and is
    node k of both blow-ups.

    Attributes:
        distance: half the distortion of this coupling: an upper bound on the GW distance.
        converged: whether the descent came to rest. It does not mean that the coupling is optimal.
        partial: the share of the mass that is matched.
    """

    source: Network
    target: Network
    source_index: Array
    target_index: Array
    mass: Array
    distance: float
    converged: bool
    _fusion: Fusion | None = None
    partial: float = 1.0
    _held: Array | None = None

    @property
    def alpha(self) -> float:
        """The weight of the structure beside the attributes; 1 if none count."""
        return alpha_of(self._fusion)

    @cached_property
    def coupling(self) -> Array:
        """The (n, m) matrix whose marginals are the networks' masses, less any unmatched."""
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
        out = 1 - np.bincount(index, self.mass, len(network)) / network.measure
        return read_only(np.where(out < 1e-6, 0.0, out))

    @cached_property
    def confidence(self) -> Array:
        """For each entry, the share of nearly as good couplings that agree with it.

        Computed when first asked for, by further searches. It is no probability of being right.
        """
        from ..solver.confidence import Kind, confidence

        x, y = holding(spaces_of(self), self._held)
        with Reporter(True, "Confidence", "searches", counts_pulses=True):
            return read_only(confidence(x, y, plan_of(self), Kind(self.partial)))

    @cached_property
    def lower_bound(self) -> float:
        """No coupling gives a smaller distance. Computed when first asked for; 0 if partial."""
        from ..solver.bound import lower_bound

        if self.partial < 1:
            return 0.0
        return min(lower_bound(*spaces_of(self)) / 2, self.distance)

    @cached_property
    def source_blowup(self) -> Network:
        """The source with one node for each entry of the coupling."""
        check_blowup(len(self.mass), ROUNDING_REMEDY)
        return blow_up(self.source, self.source_index, self.mass / self.partial)

    @cached_property
    def target_blowup(self) -> Network:
        """The target, blown up and aligned with ``source_blowup``."""
        check_blowup(len(self.mass), ROUNDING_REMEDY)
        return blow_up(self.target, self.target_index, self.mass / self.partial)

    @cached_property
    def node_distortion(self) -> Array:
        """Each matched pair's part of the squared distortion; the parts sum to (2 · distance)².

        ``np.bincount(a.source_index, a.node_distortion)`` gives it by source node.
        """
        rows, cols, mass = plan_of(self)
        costs = self.alpha * self._weight_costs() + matched_costs(*spaces_of(self), rows, cols)
        return read_only(costs * mass)

    def _weight_costs(self) -> Array:
        rows, cols, mass = plan_of(self)
        if plan_of(self).is_dense(len(self.source), len(self.target)):
            return self._expanded_costs()[rows, cols]
        parts = np.zeros(len(mass))
        step = max(1, 2**21 // len(mass))
        for start in range(0, len(mass), step):
            some = slice(start, start + step)
            residual = weights_of(self.source).block(rows[some], rows)
            residual -= weights_of(self.target).block(cols[some], cols)
            residual *= residual
            parts[some] += residual @ mass
            parts += mass[some] @ residual
        return parts / 2

    def _expanded_costs(self) -> Array:
        """What each pair adds for a unit of mass; for dense couplings, where residuals are slow."""
        p, q = self.coupling.sum(axis=1), self.coupling.sum(axis=0)
        centre = p @ self.source.matrix @ p / self.partial**2
        x, y = self.source.matrix - centre, self.target.matrix - centre
        costs = sum(
            (a**2 @ p)[:, None] + b**2 @ q - 2 * a @ self.coupling @ b.T
            for a, b in ((x, y), (x.T, y.T))
        )
        return np.maximum(0, costs / 2)

    def transfer(self, values: Any) -> Any:
        """Carry values of the target's nodes to the source's.

        Each source node gets the mean of its partners' numbers or vectors, by mass, or the category
        that most of its mass goes to. A node with no partner gets a missing value: NaN or None.

        Args:
            values: the name of one of the target's attributes, such as ``"label"``; or a list, an
                array, or a mapping or Series by label. A Series gives a Series, the rest an array.
        """
        return transfer(values, self.source, self.target, plan_of(self))

    def to_frame(self, *, confidence: bool = False, unmatched: bool = False) -> pd.DataFrame:
        """Who matches whom: ``source``, ``target``, ``mass`` and ``distortion``, a row a pair.

        Args:
            confidence: add that column.
            unmatched: add a row, with no partner, for each node that leaves mass out.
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
            frame["confidence"] = self.confidence
        return with_unmatched(frame, self) if unmatched else frame

    def _table(self) -> pd.DataFrame:
        return self.to_frame(unmatched=True)

    def __repr__(self) -> str:
        return (
            f"<Alignment: {len(self.source)} to {count(len(self.target), 'node')}, "
            f"{count(len(self.mass), 'pair')}, distance {self.distance:.4g}"
            f"{alpha_note(self._fusion)}{partial_note(self)}>"
        )


@takes(SearchOptions)
def align(
    x: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
    partial: float = 1.0,
    **shared: Unpack[SearchOptions],
) -> Alignment:
    """Search for the coupling C of least distortion.

        dis(C)² = Σ (X[i,k] − Y[j,l])² · C[i,j] · C[k,l],    distance = ½ · dis(C)

    With ``attributes``, dis² is alpha times that, plus (1 − alpha) · Σ ‖a_i − b_j‖² · C[i,j].
    The problem is not convex, so the distance is an upper bound (Chowdhury and Needham 2020, §2).

    Args:
        x, y: networks of n and m nodes; anything that `as_network` takes.
        init: an (n, m) coupling or an Alignment to start from; the result is no worse than it.
            With ``fast`` it is the only start.
        partial: match only this share of the mass, as POT's ``partial_gromov_wasserstein`` does.
            The coupling sums to it, and the distance is then no metric.
    """
    return aligned(x, y, init, Options(**shared), partial=partial)


def aligned(
    x: NetworkLike,
    y: NetworkLike,
    init: Any,
    options: Options,
    first: str = "x",
    partial: Any = 1.0,
) -> Alignment:
    share = _checked_share(partial)
    source, target = argument(first, x, options), argument("y", y, options)
    (a, b), fusion = pose([(first, source), ("y", target)], options, pair=True)
    warn_of_diagonal([source, target])
    if (held := held_pairs(a, b)) is not None:
        _check_room(a, b, held, share)
    if isinstance(init, Alignment):
        init = init.coupling
    start = None if init is None else starting_plan(init, source.measure, target.measure, share)
    effort, seed, progress = options.effort, options.seed, options.progress

    def search() -> Alignment:
        if share == 1:
            plan, distortion, rested = solve(a, b, effort, seed, start)
        else:
            plan, distortion, rested = solve_partially(a, b, share, effort, seed, start)
        pairs = None if held is None else np.array(held)
        return Alignment(source, target, *plan, distortion / 2, rested, fusion, share, pairs)

    if progress is True and len(source) * len(target) < 2000 and effort != "thorough":
        return search()
    load_kernels()
    with Reporter(progress, "Coupling", "starts", counts_pulses=True) as reporter:
        found = search()
        reporter.advance(loss=found.distance**2)
    return found


@takes(SearchOptions)
def distance(
    x: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
    partial: float = 1.0,
    **shared: Unpack[SearchOptions],
) -> float:
    """The distance of `align`'s coupling: ½ · dis, where POT's ``gw_dist`` is dis²."""
    return aligned(x, y, init, Options(**shared), partial=partial).distance


def alignment_from(
    source: Network, target: Network, solution: Solution, fusion: Fusion | None
) -> Alignment:
    plan, distortion, converged = solution
    return Alignment(source, target, *plan, distortion / 2, converged, fusion)


def spaces_of(alignment: Alignment) -> tuple[Space, Space]:
    fusion = alignment._fusion
    return space_of(alignment.source, fusion), space_of(alignment.target, fusion)


def plan_of(alignment: Alignment) -> Plan:
    return Plan(alignment.source_index, alignment.target_index, alignment.mass)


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


def _checked_share(partial: Any) -> float:
    if partial is None:
        return 1.0
    if isinstance(partial, bool) or not (
        isinstance(partial, numbers.Real) and 0 < float(partial) <= 1
    ):
        raise GWError(
            "partial must be the share of the mass to match, above 0 and at most 1, such as 0.8; "
            f"got {brief(partial)}."
        )
    return 1.0 if float(partial) > 1 - 1e-11 else float(partial)


def _check_room(a: Space, b: Space, held: tuple[Array, Array], share: float) -> None:
    needed = np.minimum(a.measure[held[0]], b.measure[held[1]]).sum()
    if needed > share + 1e-12:
        raise GWError(
            f"known: these pairs carry {needed:.6g} of the mass, which does not fit in "
            f"partial={share:g}. Raise partial, or hold fewer pairs."
        )
