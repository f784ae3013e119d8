"""Typical networks, and k-means beside a start from the medoids of all pairwise distances."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import realdata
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
    """The typical network; in brackets the inputs' median, share or own coupling to the mean."""
    yield (
        *("Networks", "Nodes of the mean", "Nodes", "Density", "Connected"),
        *("Distance", "Best input's", "Best of that size", "Time"),
    )
    for name, networks in _to_average(seed):
        mean = gw.frechet_mean(networks, seed=seed, **QUIET)
        found, seconds = timed(mean.typical)
        distances = gw.pairwise_distances([found, *networks], [mean], **QUIET)[:, 0]
        graphs = [nx.DiGraph(matrix) for matrix in (found.matrix, *networks)]
        sizes, densities, connected = (
            np.array([measure(graph) for graph in graphs])
            for measure in (len, nx.density, nx.is_weakly_connected)
        )
        yield (
            name,
            len(mean.network),
            f"{sizes[0]} ({np.median(sizes[1:]):g})",
            f"{densities[0]:.3f} ({np.median(densities[1:]):.3f})",
            f"{'yes' if connected[0] else 'no'} ({connected[1:].mean():.0%})",
            f"{distances[0]:.4f}",
            f"{distances[1:].min():.4f} ({mean.distances.min():.4f})",
            f"{distances[1:][sizes[1:] == sizes[0]].min():.4f}",
            duration(seconds),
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
    for _ in range(3):
        classes = rng.choice(65, 8, replace=False).repeat(8)
        members = np.concatenate([rng.choice(20, 8, replace=False) for _ in range(8)])
        yield "64 shapes", realdata.shapes(20 * classes + members, seed), classes, 8
    for name, count, k in [("Letter-med", 64, 8), ("MUTAG", 64, 4), ("Letter-med", 300, 5)]:
        matrices, classes, _ = realdata.tu(name)
        chosen = rng.choice(len(matrices), count, replace=False)
        yield f"{count} of {name}", shuffled([matrices[i] for i in chosen], rng), classes[chosen], k


def kmeans(seed: int) -> Rows:
    """k-means beside the same from the medoids (PAM) of all distances, or of their squares."""
    yield "Networks", "k", "Loss over theirs", "ARI, ours and theirs", "Time, ours and theirs"
    for name, networks, classes, k in _to_cluster(seed):
        ours, seconds = timed(gw.kmeans, networks, k, seed=seed, **QUIET)
        distances, for_pairs = timed(gw.pairwise_distances, networks, seed=seed, **QUIET)
        starts = ([networks[i] for i in pam(distances**power, k)] for power in (1, 2))
        theirs = [timed(gw.kmeans, networks, k, init=s, seed=seed, **QUIET) for s in starts]
        runs = [ours, *(run for run, _ in theirs)]
        yield (
            name,
            k,
            ", ".join(f"{ours.loss / run.loss:.3f}" for run in runs[1:]),
            ", ".join(f"{adjusted_rand_score(classes, run.labels):.2f}" for run in runs),
            f"{duration(seconds)}, {duration(for_pairs + theirs[0][1])}",
        )


if __name__ == "__main__":
    main(typical, kmeans)
