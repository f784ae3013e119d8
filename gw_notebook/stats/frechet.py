"""The Fréchet functional and its gradient."""

from __future__ import annotations

from typing import Any, Unpack

import numpy as np

from .._types import Array, NetworkLike
from ..averaging.fit import Inputs
from ..geometry import checks
from ..geometry.alignment import Alignment, alignment_from
from ..geometry.convert import argument, as_networks
from ..geometry.network import Network
from ..geometry.spaces import pose, titled
from ..geometry.tangent import TangentVector, combine, log_along
from ..options import Options, WorkOptions, takes
from ..progress import Reporter
from ..work.workers import Workers


@takes(WorkOptions)
def frechet_loss(
    z: NetworkLike,
    networks: Any,
    weights: Any = None,
    **shared: Unpack[WorkOptions],
) -> float:
    """The weighted mean of ``distance(z, network)²``. Weights are scaled to sum to 1."""
    alignments, shares = _align_all(z, networks, weights, Options(**shared))
    return float(shares @ np.square([a.distance for a in alignments]))


@takes(WorkOptions)
def frechet_gradient(
    z: NetworkLike,
    networks: Any,
    weights: Any = None,
    **shared: Unpack[WorkOptions],
) -> TangentVector:
    """The gradient of `frechet_loss` at z: ½ · (z − the mean of the aligned networks).

    It lives on the common refinement of z's blow-ups. The paper's 2 · (…) is the gradient of the
    mean squared distortion, which is four times this loss.
    """
    alignments, shares = _align_all(z, networks, weights, Options(**shared))
    return combine([log_along(a) for a in alignments], -shares / 2)


def input_weights(weights: Any, networks: list[Network]) -> Array:
    """One weight a network, summing to 1. A mapping goes by the networks' names."""
    if weights is None:
        return checks.uniform(len(networks))
    if isinstance(weights, dict):
        weights = {str(key): value for key, value in weights.items()}
    names = [network.name or str(i) for i, network in enumerate(networks)]
    if hasattr(weights, "iloc") and not set(names) <= set(weights.index):
        weights = weights.to_numpy()
    values = checks.by_node(weights, names, len(networks), "weights", "network")
    return checks.probabilities(values, len(networks), "weights", "network")


def _align_all(
    z: NetworkLike,
    networks: Any,
    weights: Any,
    options: Options,
) -> tuple[list[Alignment], Array]:
    base, inputs = argument("z", z, options), as_networks(networks, options=options)
    shares = input_weights(weights, inputs)
    (*spaces, centre), fusion = pose(titled("networks", inputs), options, [("z", base)])
    reporter = Reporter(options.progress, "Loss", "passes", 1)
    with reporter, Workers(spaces, options.n_jobs) as workers:
        group = Inputs(workers, range(len(inputs)), shares, "weighted")
        fit = group.fit(centre, None, options.effort, options.seed)
        reporter.advance(1, fit.loss)
    pairs = zip(inputs, fit.solutions, strict=True)
    return [alignment_from(base, y, solution, fusion) for y, solution in pairs], shares
