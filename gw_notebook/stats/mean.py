"""The Fréchet mean."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._types import Array, NetworkLike
from ..errors import ConvergenceWarning, GWError, check_integer, check_number, warn
from ..geometry import checks
from ..geometry.alignment import Alignment, alignment_from, check_search
from ..geometry.convert import argument, as_networks
from ..geometry.frozen import Frozen
from ..geometry.network import Network, assemble, count
from ..geometry.projection import project
from ..solver.plan import Solution
from ..solver.search import distortion, refine, solve
from .frechet import input_weights
from .growth import blow_up_fully, split_best_nodes
from .seeds import central_inputs, resized


@dataclass(frozen=True, eq=False, repr=False)
class FrechetMean(Frozen):
    """A mean network, with its loss at each iteration and its alignment to each input."""

    network: Network
    history: Array
    alignments: tuple[Alignment, ...]
    weights: Array
    converged: bool

    @property
    def loss(self) -> float:
        return float(self.history[-1])

    @property
    def distances(self) -> Array:
        return np.array([a.distance for a in self.alignments])

    def __repr__(self) -> str:
        state = "" if self.converged else ", not converged"
        return (
            f"<FrechetMean of {count(len(self.alignments), 'network')}: "
            f"{count(len(self.network), 'node')}, loss {self.loss:.4g}{state}>"
        )


def frechet_mean(
    networks: Any,
    weights: Any = None,
    *,
    size: int | None = None,
    max_size: int | None = None,
    init: NetworkLike = None,
    relation: str = "adjacency",
    measure: Any = None,
    effort: str = "balanced",
    seed: int = 0,
    max_iter: int = 200,
    tol: float = 1e-4,
) -> FrechetMean:
    """The network of least weighted mean squared distance to ``networks``."""
    inputs = as_networks(networks, relation=relation, measure=measure)
    shares = input_weights(weights, inputs)
    check_search(effort, seed)
    check_number("tol", tol, low=0)
    z = central_inputs(inputs, shares)[0] if init is None else argument("init", init)
    limit = check_integer("max_size", max_size or 4 * max(map(len, inputs)))
    if size is not None:
        limit = check_integer("size", size)
        if init is not None and len(z) != size:
            raise GWError(f"init has {len(z)} nodes but size is {size}. Leave one of them out.")
    if init is None and (size is not None or len(z) > limit):
        z = resized(z, checks.uniform(limit), seed)
    found = [solve(z, y, effort, seed) for y in inputs]
    history = [float(shares @ np.square([f.distortion / 2 for f in found]))]
    converged = stalled = False
    for _ in range(check_integer("max_iter", max_iter)):
        plans, masses = [f.plan for f in found], z.measure
        grown = blow_up_fully(plans, len(z), limit)
        if stalled and grown is None and len(z) < limit:
            grown = split_best_nodes(inputs, shares, masses, plans, limit - len(z), seed)
        if history[-1] == 0 or (stalled and grown is None):
            converged = True
            break
        if grown is not None:
            _, masses, plans = grown
        pairs = list(zip(inputs, plans, strict=True))
        parts = [project(y.matrix, plan, len(masses)) for y, plan in pairs]
        z = assemble(np.tensordot(shares, parts, 1), masses)
        kept = [Solution(plan, distortion(z, y, plan), True) for y, plan in pairs]
        found = [
            min(k, refine(z, y, k.plan), key=lambda f: f.distortion)
            for k, y in zip(kept, inputs, strict=True)
        ]
        history.append(
            min(history[-1], float(shares @ np.square([f.distortion / 2 for f in found])))
        )
        stalled = history[-2] - history[-1] <= tol * history[-1]
    if not converged:
        warn(
            f"The mean did not converge in {max_iter} iterations. Raise max_iter.",
            ConvergenceWarning,
        )
    alignments = tuple(alignment_from(z, y, f) for y, f in zip(inputs, found, strict=True))
    return FrechetMean(z, np.array(history), alignments, shares, converged)
