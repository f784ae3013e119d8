"""Seeds for a mean in which known nodes are held together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._types import Array
from ..errors import GWError
from ..geometry import checks
from ..solver import solve
from ..solver.space import NO_KEY, Space


def all_keyed(spaces: Sequence[Space]) -> bool:
    return all(y.keys is not None and y.keys.min() > NO_KEY for y in spaces)


def union_seed(spaces: Sequence[Space], weights: Array, limit: int, exact_size: bool) -> Space:
    """A node for each key, or for the heaviest, with the mean of its weights where it occurs."""
    all_keys = [y.keys for y in spaces if y.keys is not None]
    masses = [weight * y.measure for weight, y in zip(weights, spaces, strict=True)]
    mass = np.bincount(np.concatenate(all_keys), np.concatenate(masses))
    keys = np.sort(np.argsort(-mass, kind="stable")[: min(limit, np.count_nonzero(mass))])
    if exact_size and len(keys) < limit:
        raise GWError(f"size is {limit}, but there are only {len(keys)} labels. Leave size out.")
    first = spaces[0]
    sums, present = np.zeros((2, len(keys), len(keys)))
    features = None if first.features is None else np.zeros((len(keys), first.features.shape[1]))
    for weight, y, own_keys in zip(weights, spaces, all_keys, strict=True):
        _, places, own = np.intersect1d(keys, own_keys, return_indices=True)
        sums[np.ix_(places, places)] += weight * y.matrix[np.ix_(own, own)]
        present[np.ix_(places, places)] += weight
        if features is not None and y.features is not None:
            features[places] += weight * y.features[own]
    if features is not None:
        features /= present.diagonal()[:, None]
    measure = checks.uniform(len(keys)) if exact_size else mass[keys] / mass[keys].sum()
    if np.ptp(measure) < 1e-15:
        measure = checks.uniform(len(keys))
    matrix = sums / np.where(present > 0, present, 1)
    return replace(first.with_nodes(matrix, measure, features), keys=keys)


def with_keys_of(original: Space, z: Space) -> Space:
    """Give each of the original's keys to the node of z that stands for its node best."""
    if original.keys is None:
        return z
    from scipy.optimize import linear_sum_assignment

    keyed, keys = np.flatnonzero(original.keys != NO_KEY), np.full(len(z), NO_KEY)
    coupling = solve(z, original, "balanced", 0).plan.dense(len(z), len(original))
    rows, cols = linear_sum_assignment(coupling[:, keyed], maximize=True)
    keys[rows] = original.keys[keyed[cols]]
    return replace(z, keys=keys)
