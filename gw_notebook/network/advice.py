"""Warn when a result will show only the networks' sizes or their overall scale."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._types import Array
from ..errors import warn
from .holding import mean_square
from .identity.node_names import are_row_numbers
from .network import Network, is_dense, node_names, parts_of, weights_of

# In smaller networks the diagonal is a fair share of all entries, and may well be meant.
SMALLEST = 10
# The share of the variance above which scale is the first thing that the result shows, and the
# ratio of the largest scale to the smallest below which it is no surprise.
SCALE_SHARE, SCALE_RATIO = 0.4, 3.0
# The same for two networks, where some difference of scale is often just what is being measured.
PAIR_SCALE_SHARE, PAIR_SCALE_RATIO = 0.8, 30.0
# Scale has chosen which nodes stay out if the heavier network's matched part has less than this
# share of its scale, is still so many times heavier than its partner, and that explains this share
# of dis². A part that is found in its whole has the scale of its partner.
LIGHTENED, STILL_HEAVIER, CHOOSING_SHARE = 0.8, 1.5, 0.15


class ScaleEffect(NamedTuple):
    """What the networks' overall scales do to a result.

    Attributes:
        share: of the differences between the networks, the share that scale explains.
        ratio: the largest scale over the smallest.
        excuse: why that is no cause for concern, as a sentence; empty if it is one.
    """

    share: float
    ratio: float
    excuse: str


def warn_of_diagonal(networks: Sequence[Network]) -> None:
    """Unequal sizes split nodes, and a split node's diagonal entry lands off the diagonal."""
    sizes = [len(network) for network in networks]
    if min(sizes) < SMALLEST or len(set(sizes)) == 1 or not all(map(is_dense, networks)):
        return
    if any(not x.matrix.diagonal().any() or _has_had(x, "laplacian", "heat") for x in networks):
        return
    excess, means, variances = np.transpose([_diagonal_and_rest(x.matrix) for x in networks])
    order = np.argsort(sizes, kind="stable")
    small, large = order[: len(order) // 2], order[::-1][: len(order) // 2]
    n, m = np.array(sizes)[small], np.array(sizes)[large]
    # The dis² that the diagonals alone force, beside that of matching all the rest at random.
    forced = np.mean(excess[small] * excess[large] * (1 / n + 1 / m - 2 * n / m**2))
    if forced > variances.mean() + means.var():
        warn(
            f"The sizes differ ({min(sizes)} to {max(sizes)} nodes) and the diagonal stands out, "
            "so the result mostly shows size. Use the relation 'no_diagonal' to compare the rest."
        )


def scales_of(networks: Sequence[Network]) -> Array:
    """Each one's root mean square weight. Differences between them are lower bounds on dis."""
    return np.sqrt([mean_square(weights_of(x), x.measure) for x in networks])


def scale_effect(
    networks: Sequence[Network], weights: Array, variance: float, alpha: float
) -> ScaleEffect:
    """``variance`` is the networks' mean dis² from their centre."""
    scales = scales_of(networks)
    explained = alpha * weights @ (scales - weights @ scales) ** 2
    share = min(1.0, explained / variance) if variance else 0.0
    ratio = scales.max() / scales.min() if scales.min() else np.inf
    is_pair = len(networks) == 2
    most_share = PAIR_SCALE_SHARE if is_pair else SCALE_SHARE
    most_ratio = PAIR_SCALE_RATIO if is_pair else SCALE_RATIO
    if share <= most_share:
        excuse = f"Up to {most_share:.0%} is usual."
    elif not scales.min():
        excuse = "But one of them has no weights, and no relation would change that."
    elif ratio <= most_ratio:
        excuse = f"But it varies only {ratio:.1f}-fold, and up to {most_ratio:g}-fold is usual."
    elif _are_too_few(networks):
        excuse = "But they are too few to judge by."
    elif _any_is_small(networks):
        excuse = f"That is not judged, since a network has under {SMALLEST} nodes."
    elif not is_pair and any(is_distances(x.matrix) for x in networks):
        excuse = "But these are distances, whose scale is the size of the shape."
    else:
        excuse = ""
    return ScaleEffect(share, ratio, excuse)


def warn_of_scale(
    networks: Sequence[Network], weights: Array, variance: float, alpha: float
) -> None:
    if _are_too_few(networks) or _any_is_small(networks):
        return
    share, ratio, excuse = scale_effect(networks, weights, variance, alpha)
    if excuse:
        return
    if len(networks) == 2:
        fold = f"{ratio:,.0f}" if ratio < 1e6 else f"{ratio:.2g}"
        warn(
            f"The scales of the two networks' weights differ {fold}-fold, and that "
            "decides the distance. Use the relation 'unit' to compare structure instead; for "
            "tables of many features, use metric='cosine'."
        )
    else:
        warn(
            f"Overall scale, which varies {ratio:.2g}-fold, explains {share:.0%} of the "
            "differences. Use the relation 'unit' to compare structure instead."
        )


def warn_of_pair_scale(pair: Sequence[Network], distance: float, alpha: float) -> None:
    """Each of two networks is half their distortion from their centre, and that is the distance."""
    warn_of_scale(pair, np.full(2, 0.5), distance**2, alpha)


def warn_of_strongest_left_out(
    pair: Sequence[Network],
    matched_scales: Callable[[], Array],
    distortion: float,
    alpha: float,
    other_remedy: str = "",
) -> None:
    """Where nodes may stay out, the heavier network fits best without its strongest ones.

    Args:
        matched_scales: gives the scales of the two matched parts, which may take a while.
        distortion: between those parts, each at a mass of 1.
    """
    if _any_is_small(pair):
        return
    whole = scales_of(pair)
    light, heavy = whole.argsort()
    # A greater ratio gets the warning that scale decides the distance.
    if not STILL_HEAVIER * whole[light] < whole[heavy] <= PAIR_SCALE_RATIO * whole[light]:
        return
    low, high = matched_scales()[[light, heavy]]
    is_lightened = 0 < STILL_HEAVIER * low < high < LIGHTENED * whole[heavy]
    if is_lightened and alpha * (high - low) ** 2 > CHOOSING_SHARE * distortion**2:
        by_name = " If nodes of the same name are the same node, add known='labels'."
        warn(
            f"The weights of the {('first', 'second')[heavy]} network are "
            f"{whole[heavy] / whole[light]:.2g} times as heavy as the other's, so its strongest "
            "nodes were left unmatched. Use the relation 'unit', or the relation 'log,unit' for "
            f"counts.{other_remedy}{by_name if _share_names(pair) else ''}"
        )


def _share_names(pair: Sequence[Network]) -> bool:
    first, second = map(node_names, pair)
    are_names = not (are_row_numbers(first) or are_row_numbers(second))
    return are_names and len(set(first) & set(second)) >= SMALLEST


def _are_too_few(networks: Sequence[Network]) -> bool:
    """Two networks have limits of their own; a collection takes four."""
    return len(networks) in (1, 3)


def _any_is_small(networks: Sequence[Network]) -> bool:
    return min(map(len, networks)) < SMALLEST


def _has_had(network: Network, *steps: str) -> bool:
    return not set(steps).isdisjoint(parts_of(network).preparation.steps)


def _diagonal_and_rest(matrix: Array) -> tuple[float, float, float]:
    """How far the diagonal's mean lies above that of the rest, and the rest's mean and variance."""
    n = len(matrix)
    rest = matrix.ravel()[1:].reshape(n - 1, n + 1)[:, :-1]
    return matrix.diagonal().mean() - rest.mean(), rest.mean(), rest.var()


def is_distances(matrix: Array) -> bool:
    dense = np.count_nonzero(matrix) > 0.9 * (matrix.size - len(matrix))
    if matrix.diagonal().any() or not dense or matrix.min() < 0:
        return False
    through_first = matrix[:, :1] + matrix[:1]
    return bool((matrix <= through_first + 1e-9 * matrix.max()).all())
