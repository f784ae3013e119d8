"""The checks of the inputs themselves: `names`, `scale` and `outliers`."""

from __future__ import annotations

import numpy as np

from ..._types import Array
from ...averaging.initialisation import signature
from ...averaging.named import listed
from ...averaging.namesakes import namesakes_missed
from ...averaging.refit import mean_again
from ...network import advice, checks
from ...network.network import network_names
from ...solver.plan import LIGHT
from ...trust.summary import Check
from .pool import Pool

# An outlier is this many times as far from the centre as any other input, and so far beyond them
# that normal distances would show it in this share of all collections.
GAP, OUTLIER_LEVEL = 1.4, 0.01
# Among fewer networks, none stands out.
FEWEST = 5


def names(pool: Pool) -> Check:
    """Its value is the share of nodes that met their namesake; 1 if nothing is amiss."""
    if pool.kind.named:
        return Check("names", 1.0, True, "Nodes were held together by their names or order.")
    if "known" in dict(pool.call) or any(a._held is not None for a in pool.alignments):
        return Check("names", 1.0, True, "The option known said what the names mean.")
    if missed := namesakes_missed(pool.inputs, pool.plans, pool.weights, pool.clusters):
        return Check("names", missed.followed, False, missed.advice)
    return Check("names", 1.0, True, "There is no sign that the matching ignored telling names.")


def scale(pool: Pool) -> Check:
    """Its value is the share of the differences between the networks that scale explains."""
    inputs, weights, alpha = pool.inputs, pool.weights, pool.alignments[0].alpha
    scales = advice.scales_of(inputs)
    of_centres = np.array([pool.shares(own) @ scales[own] for own in pool.members])[pool.clusters]
    within = 4 * weights @ np.square([a.distance for a in pool.alignments])
    variance = within + alpha * weights @ (of_centres - weights @ scales) ** 2
    share, ratio, excuse = advice.scale_effect(inputs, weights, variance, alpha)
    finding = f"Overall scale explains {share:.0%} of the differences between the networks."
    if excuse:
        return Check("scale", share, True, f"{finding} {excuse}")
    remedy = f"It varies {ratio:,.1f}-fold. Use the relation 'unit' to compare structure instead."
    return Check("scale", share, False, f"{finding} {remedy}")


def outliers(pool: Pool) -> Check:
    """Its value is their count."""
    if max(map(len, pool.members)) < FEWEST:
        return Check("outliers", 0, True, "There are too few networks for any to stand out.")
    # A network that lacks nodes has fewer entries to differ in.
    distances = np.array([a.distance / a.partial for a in pool.alignments])
    rounding = 1e-7 * advice.scales_of(pool.inputs).max()
    far: list[int] = []
    for own in pool.members:
        if len(own) >= FEWEST:
            far += own[_far_ones(np.maximum(distances[own], rounding))].tolist()
        elif len(own) == 1 and _is_far_from_clusters(pool, own[0]):
            far += own.tolist()
    if not far:
        return Check("outliers", 0, True, "No network was found far from all the rest.")
    every = network_names(pool.inputs)
    return Check(
        "outliers",
        len(far),
        False,
        f"Far from all the rest: {listed([every[i] for i in far])}. Look for a mistake in reading "
        "or in units, and see whether the result holds with the rest alone.",
    )


def _is_far_from_clusters(pool: Pool, alone: int) -> bool:
    """A network that is its own centre is averaged with some of the cluster most like it."""
    samples = [pool.sample(own, 2 * FEWEST) for own in pool.members if len(own) >= FEWEST]

    def gap(sample: Array) -> float:
        usual = np.mean([signature(pool.spaces[i]) for i in sample], axis=0)
        return float(np.linalg.norm(usual - signature(pool.spaces[alone])))

    sample = min(samples, key=gap)
    spaces, size = [pool.spaces[i] for i in (alone, *sample)], pool.centre_size(sample)
    if pool.kind.whole:
        size = max(size, len(spaces[0]))
    fit = mean_again(spaces, checks.uniform(len(spaces)), pool.kind, size, LIGHT, pool.seed)
    distances = np.array([each.distortion / each.plan.mass.sum() for each in fit.solutions])
    return 0 in _far_ones(distances)


def _far_ones(distances: Array) -> Array:
    """The farthest first. More than two, if over a tenth of the networks, are a group instead."""
    from scipy.stats import t

    order = np.argsort(-distances, kind="stable")
    for count in range(max(min(2, len(order) // FEWEST), len(order) // 10), 0, -1):
        nearest, rest = distances[order[count - 1]], distances[order[count:]]
        reach = t.isf(OUTLIER_LEVEL / len(order), len(rest) - 1) * np.sqrt(1 + 1 / len(rest))
        if nearest > max(GAP * rest[0], rest.mean() + reach * rest.std(ddof=1)):
            return order[:count]
    return order[:0]
