"""Typical networks, k-means beside other starts, and distances lowered through third networks."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import realdata
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform
from sklearn.metrics import adjusted_rand_score

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, main, timed

QUIET: dict[str, Any] = {"n_jobs": 1, "progress": False}


def shuffled(matrices: list[Array], rng: np.random.Generator) -> list[Array]:
    orders = [rng.permutation(len(matrix)) for matrix in matrices]
    return [matrix[np.ix_(order, order)] for matrix, order in zip(matrices, orders, strict=True)]


def _to_average(seed: int) -> Iterator[tuple[str, list[Array]]]:
    rng = np.random.default_rng(seed)
    for name in ("MUTAG", "BZR", "Letter-med", "IMDB-BINARY"):
        matrices, classes, _ = realdata.tu(name)
        among = np.flatnonzero(classes == rng.choice(classes)) if "Letter" in name else len(classes)
        chosen = rng.choice(among, 20, replace=False)
        yield f"20 of {name}", shuffled([matrices[i] for i in chosen], rng)
    yield "8 worms", shuffled([table.to_numpy(float) for table in realdata.worms()], rng)


def typical(seed: int) -> Rows:
    """The typical network beside the median input, and the input that is nearest to the mean."""
    yield "Networks", "Nodes", "Inputs' nodes", "Density", "Inputs' density", "Distance over theirs"
    for name, networks in _to_average(seed):
        mean = gw.frechet_mean(networks, seed=seed, **QUIET)
        found = mean.typical()
        own, *others = gw.pairwise_distances([found, *networks], [mean], **QUIET)[:, 0]
        density, *densities = (nx.density(nx.DiGraph(x)) for x in (found.matrix, *networks))
        yield (
            name,
            *(len(found), f"{np.median(list(map(len, networks))):g}"),
            *(f"{density:.3f}", f"{np.median(densities):.3f}"),
            f"{own / min(others):.2f}",
        )


def pam(costs: Array, k: int) -> list[int]:
    """Kaufman and Rousseeuw's medoids: a greedy choice, then the best swap while one helps."""

    def total(medoids: list[int]) -> float:
        return float(costs[medoids].min(axis=0).sum())

    medoids: list[int] = []
    for _ in range(k):
        medoids = min(([*medoids, i] for i in range(len(costs))), key=total)
    while True:
        swaps = ([*medoids[:p], i, *medoids[p + 1 :]] for p in range(k) for i in range(len(costs)))
        if total(best := min(swaps, key=total)) >= total(medoids):
            return medoids
        medoids = best


def _to_cluster(seed: int) -> Iterator[tuple[str, list[Array], Array, int]]:
    rng = np.random.default_rng(seed)
    classes = rng.choice(65, 8, replace=False).repeat(8)
    members = np.concatenate([rng.choice(20, 8, replace=False) for _ in range(8)])
    yield "64 shapes", realdata.shapes(20 * classes + members, seed), classes, 8
    for name, count, k in [("Letter-med", 64, 8), ("MUTAG", 64, 4), ("Letter-med", 300, 5)]:
        matrices, classes, _ = realdata.tu(name)
        chosen = rng.choice(len(matrices), count, replace=False)
        yield f"{count} of {name}", shuffled([matrices[i] for i in chosen], rng), classes[chosen], k


def kmeans(seed: int) -> Rows:
    """k-means beside the same from the medoids (PAM) of all squared distances."""
    yield "Networks", "k", "Loss over theirs", "ARI", "Their ARI", "Time", "Their time"
    for name, networks, classes, k in _to_cluster(seed):
        ours, seconds = timed(gw.kmeans, networks, k, seed=seed, **QUIET)
        distances, for_pairs = timed(gw.pairwise_distances, networks, seed=seed, **QUIET)
        medoids = [networks[i] for i in pam(distances**2, k)]
        theirs, for_means = timed(gw.kmeans, networks, k, init=medoids, seed=seed, **QUIET)
        yield (
            *(name, k, f"{ours.loss / theirs.loss:.3f}"),
            *(f"{adjusted_rand_score(classes, run.labels):.2f}" for run in (ours, theirs)),
            *(duration(seconds), duration(for_pairs + for_means)),
        )


def ward(seed: int) -> Rows:
    """k-means of 48 shapes in 8 classes beside the same from the medoids of Ward's groups."""
    yield "Draw", "Loss over theirs"
    for draw in range(seed, seed + 4):
        rng = np.random.default_rng(draw)
        classes = rng.choice(65, 8, replace=False).repeat(6)
        members = np.concatenate([rng.choice(20, 6, replace=False) for _ in range(8)])
        shapes = realdata.shapes(20 * classes + members, draw)
        distances = gw.pairwise_distances(shapes, **QUIET)
        labels = hierarchy.cut_tree(hierarchy.ward(squareform(distances)), 8).ravel()
        groups = (np.flatnonzero(labels == label) for label in range(8))
        medoids = [shapes[g[(distances[np.ix_(g, g)] ** 2).sum(axis=0).argmin()]] for g in groups]
        ours, theirs = (gw.kmeans(shapes, 8, init=init, **QUIET) for init in (None, medoids))
        yield draw, f"{ours.loss / theirs.loss:.3f}"


def _to_measure(seed: int) -> Iterator[tuple[str, list[Array]]]:
    rng = np.random.default_rng(seed)
    for name in ("MUTAG", "BZR"):
        matrices = realdata.tu(name)[0]
        chosen = rng.choice(len(matrices), 30, replace=False)
        yield f"30 of {name}", shuffled([matrices[i] for i in chosen], rng)
    whole = nx.to_numpy_array(nx.connected_watts_strogatz_graph(50, 4, 0.2, seed=seed))
    halves = [np.triu(whole) * (rng.random(whole.shape) > 0.15) for _ in range(20)]
    yield "20 copies of a small world, less 15% of edges", shuffled([h + h.T for h in halves], rng)


def thirds(seed: int) -> Rows:
    """All pairs of a collection beside each pair alone."""
    yield "Networks", "Lower on average", "At most", "Added time"
    for name, networks in _to_measure(seed):
        ends: dict[str, float] = {}

        def note(report: gw.Progress, ends: dict[str, float] = ends) -> None:
            ends[report.task] = time.process_time()

        start = time.process_time()
        together = squareform(gw.pairwise_distances(networks, seed=seed, n_jobs=1, progress=note))
        pairs = itertools.combinations(networks, 2)
        alone = np.array([gw.distance(x, y, seed=seed) for x, y in pairs])
        gains = 1 - together[alone > 0] / alone[alone > 0]
        added = (max(ends.values()) - ends["Distances"]) / (ends["Distances"] - start)
        yield name, f"{gains.mean():.1%}", f"{gains.max():.0%}", f"{added:.0%}"


if __name__ == "__main__":
    main(typical, kmeans, ward, thirds)
