"""The one-to-one mean beside the default one, on shuffled networks that lack nodes.

Names play no part in either search, and serve only to score the results.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import realdata
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, main

NODES, COPIES, MOST_ABSENT = 40, 16, 8
NOISE, FLIPPED = 0.3, 0.02
DRAWS = 3


def both_means(matrices: list[Array], seed: int, **options: Any) -> tuple[Any, Any, float]:
    """The default mean, the one-to-one mean, and the second's processor time over the first's."""
    means, seconds = [], []
    for own in ({}, {"one_to_one": True, **options}):
        start = time.process_time()
        means.append(gw.frechet_mean(matrices, seed=seed, n_jobs=1, progress=False, **own))
        seconds.append(time.process_time() - start)
    return means[0], means[1], seconds[1] / seconds[0]


def votes(mean: Any, names: list[Array]) -> Array:
    """(nodes, names): the mass that each node of the mean sends to each name."""
    known = np.unique(np.concatenate(names))
    mass = np.zeros((len(mean.network), len(known)))
    for a, own in zip(mean.alignments, names, strict=True):
        np.add.at(mass, (a.source_index, known.searchsorted(own[a.target_index])), a.mass)
    return mass


def purity(mean: Any, names: list[Array]) -> float:
    mass = votes(mean, names)
    return mean.network.measure @ (mass.max(axis=1) / mass.sum(axis=1))


def averaged(measure: Callable[[int], Sequence[float]], seed: int) -> tuple[str, str, str]:
    """The two means' scores and the ratio of their times, over several draws."""
    default, whole, ratio = np.mean([measure(DRAWS * seed + k) for k in range(DRAWS)], axis=0)
    return f"{default:.2f}", f"{whole:.2f}", f"{ratio:.1f}×"


def purities(folder: str, relation: str, seed: int) -> list[float]:
    rng, matrices, names = np.random.default_rng(seed), [], []
    for table in realdata.tables(folder):
        network, order = gw.as_network(table, relation=relation), rng.permutation(len(table))
        matrices.append(network.matrix[np.ix_(order, order)])
        names.append(np.array(network.labels)[order])
    default, whole, ratio = both_means(matrices, seed)
    return [purity(default, names), purity(whole, names), ratio]


def real(seed: int) -> Rows:
    """The share of a mean's node that carries one name."""
    yield "Networks", "Default", "One to one", "Time over the default's"
    for title, folder, relation in [
        ("Migration tables", "korea_migration", "no_diagonal,log,unit"),
        ("8 worms", "celegans_witvliet", "log,unit"),
    ]:
        yield f"{title}, `{relation}`", *averaged(partial(purities, folder, relation), seed)


def family(name: str, rng: np.random.Generator) -> tuple[Array, list[Array]]:
    """A network, and noisy copies of it."""
    normal = rng.normal(size=(1 + COPIES, NODES, NODES))
    symmetric = (normal + normal.transpose(0, 2, 1)) / np.sqrt(2)
    if name == "Directed blocks":
        block = rng.integers(4, size=NODES)
        truth = 3 * rng.random((4, 4))[np.ix_(block, block)] + normal[0] / 2
        return truth, list(truth + NOISE * truth.std() * normal[1:])
    if name == "0/1 graph":
        chances = np.r_[0.15, [FLIPPED] * COPIES][:, None, None]
        upper = np.triu(rng.random(normal.shape) < chances, 1)
        edges, *flips = 1.0 * (upper | upper.transpose(0, 2, 1))
        return edges, [np.abs(edges - each) for each in flips]
    points = rng.random((NODES, 3))
    truth = cdist(points, points) if name == "Distances" else symmetric[0]
    return truth, list(truth + NOISE * truth.std() * symmetric[1:])


def error(mean: Any, truth: Array, names: list[Array]) -> float:
    """The distance to the truth, by a search or where the names lead, whichever is less."""
    mass, z = votes(mean, names), mean.network
    found = gw.distance(z, truth, progress=False)
    if len(z) != len(truth):
        return found
    nodes = linear_sum_assignment(mass, maximize=True)[1]
    return min(found, float(np.sqrt(np.mean((z.matrix - truth[np.ix_(nodes, nodes)]) ** 2))) / 2)


def errors(name: str, seed: int) -> list[float]:
    rng = np.random.default_rng(seed)
    truth, noisy = family(name, rng)
    names = [rng.permutation(NODES)[rng.integers(MOST_ABSENT + 1) :] for _ in noisy]
    matrices = [each[np.ix_(own, own)] for each, own in zip(noisy, names, strict=True)]
    stack = np.full((COPIES, NODES, NODES), np.nan)
    for layer, matrix, own in zip(stack, matrices, names, strict=True):
        layer[np.ix_(own, own)] = matrix
    least = np.sqrt(np.mean((np.nanmean(stack, axis=0) - truth) ** 2)) / 2
    *means, ratio = both_means(matrices, seed, size=NODES)
    return [*(error(mean, truth, names) / least for mean in means), ratio]


def copies(seed: int) -> Rows:
    """16 noisy copies of 40 nodes that lack up to 20%: the error over that with the true nodes."""
    yield "Family", "Default", "One to one", "Time over the default's"
    for name in ["Random weights", "Distances", "Directed blocks", "0/1 graph"]:
        yield name, *averaged(partial(errors, name), seed)


if __name__ == "__main__":
    main(copies, real)
