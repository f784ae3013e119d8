"""Scans, meshes, neurons and large graphs, on all cores and with shuffled nodes.

Set CAJAL_PYTHON to the Python of an environment with cajal to include that peer.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import Any

import clouds
import networkx as nx
import numpy as np
import ot
import planted_large
import realdata
from scipy.spatial.distance import cdist, squareform

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, in_new_process, main, timed

points_of = gw.Network.from_points

CAJAL = """
import sys, time, numpy as np
from cajal.run_gw import gw_pairwise_parallel, uniform
cells = [(matrix, uniform(len(matrix))) for matrix in np.load(sys.argv[1])]
start = time.perf_counter()
distances, _ = gw_pairwise_parallel(cells, int(sys.argv[3]))
np.savez(sys.argv[2], distances=distances, seconds=time.perf_counter() - start)
"""


def halves(size: int, seed: int) -> tuple[Array, Array, Array]:
    """Two disjoint samples of the bunny, and the second turned and mirrored."""
    rng = np.random.default_rng(seed)
    points = rng.permutation(clouds.bunny()[0])
    return points[:size], points[-size:], clouds.turned(points[-size:], rng)


def by_us(x: Array, y: Array) -> Array:
    return gw.align(*map(gw.Network.from_points, (x, y)), progress=False).coupling


def by_pot(x: Array, y: Array, method: str) -> Array:
    x, y = (points / np.ptp(x) for points in (x, y))  # in metres, the low-rank solver gives NaN
    if method == "low-rank":
        left, right, weights = ot.lowrank_gromov_wasserstein_samples(x, y, rank=50, seed_init=0)
        return left / weights @ right.T
    coupling = ot.gromov.quantized_fused_gromov_wasserstein_samples(
        x, y, 400, 400, method="kmeans"
    )[2]
    # Its rows and columns come cluster by cluster, not in the points' order.
    parts = (ot.gromov.get_partition_and_representants_samples(z, 400, "kmeans")[0] for z in (x, y))
    rows, cols = (
        np.concatenate(part) if isinstance(part, list) else part.argsort(kind="stable")
        for part in parts
    )
    return coupling[np.ix_(rows.argsort(), cols.argsort())]


def square_of(x: Array, y: Array, coupling: Array) -> float:
    a, b, p, q = cdist(x, x), cdist(y, y), coupling.sum(axis=1), coupling.sum(axis=0)
    return p @ a**2 @ p + q @ b**2 @ q - 2 * np.vdot(a @ coupling, coupling @ b)


def scans(seed: int) -> Rows:
    """Disjoint samples of the bunny: dis² over ours, and the mean error over its width."""
    width = np.ptp(clouds.bunny()[0], axis=0).max()
    yield "Points", "Solver", "dis²", "Error", "Time"
    for size in (2000, 5000):
        x, place, y = halves(size, seed)
        runs = {"ours": timed(by_us, x, y)}
        with warnings.catch_warnings(action="ignore"):
            runs |= {f"POT, {way}": timed(by_pot, x, y, way) for way in ("quantised", "low-rank")}
        for name, (coupling, seconds) in runs.items():
            ratio = square_of(x, y, coupling) / square_of(x, y, runs["ours"][0])
            error = np.vdot(cdist(x, place), coupling) / width
            yield f"{size:,}", name, f"{ratio:.2f}", f"{error:.1%}", duration(seconds)
    error, seconds, _ = in_new_process(
        "import clouds; from benchmarks.large import *; gw.precompile()\n"
        f"x, place, y = halves(17_973, {seed})\n"
        "found, seconds = timed(gw.align, points_of(x), points_of(y), progress=False)\n"
        "print(clouds.mean_error(found, x, place), seconds)"
    )
    yield "17,973", "ours", "–", f"{error / width:.1%}", duration(seconds)


def surfaces(seed: int) -> Rows:
    """A mesh and a bent copy, along the surface: mean error over the diameter, and time."""
    rng = np.random.default_rng(seed)
    yield "Mesh", "Error", "Time"
    meshes = {
        "The bunny, bent by 1 radian": (*clouds.bunny(), 1.0),
        "A sheet of 30,000 vertices, rolled by 4 (not tuned on)": (*clouds.sheet(30_000, rng), 4.0),
    }
    for name, (points, faces, angle) in meshes.items():
        first, second = rng.permutation(len(points)), rng.permutation(len(points))
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            x = clouds.read_mesh(Path(folder, "x.obj"), points, faces, first)
            y = clouds.read_mesh(Path(folder, "y.obj"), clouds.bent(points, angle), faces, second)
            found, seconds = timed(gw.align, x, y, relation="shortest_path", progress=False)
        # The error is measured along the surface too, on a sample of the mass.
        some = rng.choice(len(found.mass), 300, p=found.mass)
        paths = found.source._weights.rows(found.source_index[some])
        errors = paths[np.arange(len(some)), first.argsort()[second[found.target_index[some]]]]
        yield name, f"{errors.mean() / paths.max():.2%}", duration(seconds)


def graphs(seed: int) -> Rows:
    """Large sparse graphs less 5% of their edges: nodes right, dis² over the truth's, and time."""
    rng = np.random.default_rng(seed)
    ends = np.loadtxt(realdata.ROOT / "alignment" / "astroph.txt", dtype=int).T
    yield "Graph", "Right", "Ratio", "Time"
    families = {
        "astroph": planted_large.from_edges(ends.max() + 1, *ends),
        "Geometric, 20,000 nodes": planted_large.geometric(20_000, rng),
        "Small world, 20,000": planted_large.small_world(20_000, rng),
        "Planted partition, 20,000 (not tuned on)": nx.to_scipy_sparse_array(
            nx.planted_partition_graph(200, 100, 0.08, 1e-4, seed), dtype=float
        ),
        "Duplication and divergence, 20,000 (not tuned on)": nx.to_scipy_sparse_array(
            nx.duplication_divergence_graph(20_000, 0.5, seed), dtype=float
        ),
    }
    for name, graph in families.items():
        pair = planted_large.planted_pair(graph, rng)
        found, seconds = timed(gw.align, pair.x, pair.y, progress=False)
        ratio = (2 * found.distance * len(pair.truth)) ** 2 / pair.misfit(pair.truth)
        yield name, f"{pair.accuracy(found.target_index):.1%}", f"{ratio:.2f}", duration(seconds)


def growth(seed: int) -> Rows:
    """Ten times the size, each in a process of its own. Memory is the process's peak."""
    setups = {
        "Points": (
            100_000,
            "a, b = clouds.potato(n, rng), clouds.potato(n, rng)\n"
            "x, y = map(gw.Network.from_points, (a, clouds.turned(b, rng)))",
            "clouds.mean_error(found, a, b) / 3",
        ),
        "Power-law clusters": (
            20_000,
            "import planted_large as p; pair = p.planted_pair(p.power_law_clusters(n, rng), rng)\n"
            "x, y = pair[:2]",
            "1 - pair.accuracy(found.target_index)",
        ),
    }
    yield "Input", "Nodes", "Error, or nodes wrong", "Time", "Memory"
    for name, (size, setup, error) in setups.items():
        for nodes in (size, 10 * size):
            wrong, seconds, peak = in_new_process(
                f"import clouds; gw.precompile(); n, rng = {nodes}, np.random.default_rng({seed})\n"
                f"{setup}\nstart = time.perf_counter(); found = gw.align(x, y, progress=False)\n"
                f"print({error}, time.perf_counter() - start)"
            )
            yield name, f"{nodes:,}", f"{wrong:.2%}", duration(seconds), f"{peak:.0f} MB"


def told_apart(distances: Array, kinds: Array) -> float:
    """The share that the vote of their five nearest others gets right."""
    nearest = (distances + np.diag(np.full(len(kinds), np.inf))).argsort(axis=1)[:, :5]
    return np.mean((kinds[nearest] == kinds[:, None]).mean(axis=1) > 0.5)


def neurons(seed: int) -> Rows:
    """All pairs of the neurons at 100 points along the arbor, of equal masses as in CAJAL."""
    with warnings.catch_warnings(action="ignore"):
        cells = gw.read_many(realdata.ROOT / "neurons", info="labels.csv")
        samples, seconds = timed(
            lambda: [gw.sample(c, 100, relation="shortest_path") for c in cells]
        )
    rng, kinds = np.random.default_rng(seed), cells.info["tag__dendrite_type"].to_numpy(str)
    orders = [rng.permutation(100) for _ in samples]
    stack = np.array([x.matrix[np.ix_(k, k)] for x, k in zip(samples, orders, strict=True)])
    runs: dict[str, Any] = {
        f"Ours, {effort}": timed(gw.pairwise_distances, stack, effort=effort, progress=False)
        for effort in ("balanced", "fast")
    }
    runs["Ours, with the cells' masses"] = timed(gw.pairwise_distances, samples, progress=False)
    if "CAJAL_PYTHON" in os.environ:
        runs["CAJAL"] = by_cajal(stack)
    yield "Solver", "Time", "Mean distance", "Spiny told from aspiny"
    clear = np.isin(kinds, ["spiny", "aspiny"])
    for name, (distances, taken) in runs.items():
        right = told_apart(distances[np.ix_(clear, clear)], kinds[clear])
        yield name, duration(taken), f"{squareform(distances).mean():.2f}", f"{right:.0%}"
    yield "Sampling, before any of them", duration(seconds), "", ""


def by_cajal(stack: Array) -> tuple[Array, float]:
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder, "cells.npy"), Path(folder, "found.npz")
        np.save(given, stack)
        command = [os.environ["CAJAL_PYTHON"], "-c", CAJAL, given, found, str(os.cpu_count())]
        environment = os.environ | {"OMP_NUM_THREADS": "1"}
        subprocess.run(command, check=True, capture_output=True, env=environment)  # type: ignore[arg-type]
        with np.load(found) as result:
            return result["distances"], float(result["seconds"])


if __name__ == "__main__":
    main(scans, surfaces, graphs, growth, neurons, threads=None)
