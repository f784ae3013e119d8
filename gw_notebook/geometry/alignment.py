"""Couplings between two networks, and the blow-ups that they define."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .._limits import check_blowup
from .._types import Array, NetworkLike
from ..errors import GWError
from ..options import Options, SearchOptions, takes
from ..progress import Reporter
from ..solver import load_kernels, solve
from ..solver.plan import Plan, Solution
from ..solver.space import Space, matched_costs
from . import checks
from .advice import warn_of_diagonal
from .convert import argument
from .frozen import Frozen, read_only
from .fusion import Fusion, alpha_note, alpha_of
from .network import Network, blow_up, count, node_names, weights_of
from .spaces import pose, space_of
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
    """

    source: Network
    target: Network
    source_index: Array
    target_index: Array
    mass: Array
    distance: float
    converged: bool
    _fusion: Fusion | None = None

    @property
    def alpha(self) -> float:
        """The weight of the structure beside the attributes; 1 if none count."""
        return alpha_of(self._fusion)

    @cached_property
    def coupling(self) -> Array:
        """The (n, m) matrix whose marginals are the masses of the source and the target."""
        return read_only(plan_of(self).dense(len(self.source), len(self.target)))

    @cached_property
    def lower_bound(self) -> float:
        """No coupling gives a smaller distance. Computed when first asked for."""
        from ..solver.bound import lower_bound

        return min(lower_bound(*spaces_of(self)) / 2, self.distance)

    @cached_property
    def source_blowup(self) -> Network:
        """The source with one node for each entry of the coupling."""
        check_blowup(len(self.mass), ROUNDING_REMEDY)
        return blow_up(self.source, self.source_index, self.mass)

    @cached_property
    def target_blowup(self) -> Network:
        """The target, blown up and aligned with ``source_blowup``."""
        check_blowup(len(self.mass), ROUNDING_REMEDY)
        return blow_up(self.target, self.target_index, self.mass)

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
        p, q = self.source.measure, self.target.measure
        centre = p @ self.source.matrix @ p
        x, y = self.source.matrix - centre, self.target.matrix - centre
        costs = sum(
            (a**2 @ p)[:, None] + b**2 @ q - 2 * a @ self.coupling @ b.T
            for a, b in ((x, y), (x.T, y.T))
        )
        return np.maximum(0, costs / 2)

    def transfer(self, values: Any) -> Any:
        """Carry values of the target's nodes to the source's.

        Each source node gets the mean of its partners' numbers or vectors, by mass, or the category
        that most of its mass goes to.

        Args:
            values: the name of one of the target's attributes, such as ``"label"``; or a list, an
                array, or a mapping or Series by label. A Series gives a Series, the rest an array.
        """
        return transfer(values, self.source, self.target, plan_of(self))

    def to_frame(self) -> pd.DataFrame:
        """Who matches whom: ``source``, ``target``, ``mass`` and ``distortion``, a row a pair."""
        import pandas as pd

        source, target = node_names(self.source), node_names(self.target)
        return pd.DataFrame(
            {
                "source": [source[i] for i in self.source_index],
                "target": [target[j] for j in self.target_index],
                "mass": self.mass.copy(),
                "distortion": self.node_distortion.copy(),
            }
        )

    def _table(self) -> pd.DataFrame:
        return self.to_frame()

    def __repr__(self) -> str:
        return (
            f"<Alignment: {len(self.source)} to {count(len(self.target), 'node')}, "
            f"{count(len(self.mass), 'pair')}, distance {self.distance:.4g}"
            f"{alpha_note(self._fusion)}>"
        )


@takes(SearchOptions)
def align(
    x: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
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
    """
    return aligned(x, y, init, Options(**shared))


def aligned(
    x: NetworkLike, y: NetworkLike, init: Any, options: Options, first: str = "x"
) -> Alignment:
    source, target = argument(first, x, options), argument("y", y, options)
    (a, b), fusion = pose([(first, source), ("y", target)], options, pair=True)
    warn_of_diagonal([source, target])
    start = None if init is None else _starting_plan(init, source, target)
    effort, seed, progress = options.effort, options.seed, options.progress
    if progress is True and len(source) * len(target) < 2000 and effort != "thorough":
        return alignment_from(source, target, solve(a, b, effort, seed, start), fusion)
    load_kernels()
    with Reporter(progress, "Coupling", "starts", counts_pulses=True) as reporter:
        found = alignment_from(source, target, solve(a, b, effort, seed, start), fusion)
        reporter.advance(loss=found.distance**2)
    return found


@takes(SearchOptions)
def distance(
    x: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
    **shared: Unpack[SearchOptions],
) -> float:
    """The distance of `align`'s coupling: ½ · dis, where POT's ``gw_dist`` is dis²."""
    return aligned(x, y, init, Options(**shared)).distance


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


def _starting_plan(init: Any, x: Network, y: Network) -> Plan:
    if isinstance(init, Alignment):
        init = init.coupling
    coupling = checks.real_array(init.toarray() if hasattr(init, "tocsr") else init, "init")
    p, q = x.measure, y.measure
    if coupling.shape != (len(p), len(q)):
        raise GWError(
            f"init must have shape {(len(p), len(q))}, a row for each node of x and a column "
            f"for each node of y; got {coupling.shape}."
        )
    if not (np.isfinite(coupling).all() and coupling.min() >= -1e-12):
        raise GWError("init has a negative or non-finite entry. A coupling holds masses.")
    coupling = np.maximum(coupling, 0)
    rows, cols = coupling.sum(axis=1), coupling.sum(axis=0)
    error = np.abs(rows - p).sum() + np.abs(cols - q).sum()
    if error > 1e-3 or not (rows.all() and cols.all()):
        raise GWError(
            "init is not a coupling: its rows must sum to the masses of x and its columns to "
            "those of y. Divide a permutation matrix by its size."
        )
    if error > 1e-13:
        # Entropic solvers miss the marginals a little: trim the excess, then spread what lacks.
        coupling *= np.minimum(1, p / rows)[:, None]
        coupling *= np.minimum(1, q / coupling.sum(axis=0))
        lack_p = np.maximum(0, p - coupling.sum(axis=1))
        lack_q = np.maximum(0, q - coupling.sum(axis=0))
        coupling += np.outer(lack_p, lack_q) / (lack_p.sum() or 1.0)
    return Plan.from_dense(coupling, p, q)
