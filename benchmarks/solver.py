"""The solver's speed and quality beside ``ot.gromov.gromov_wasserstein``."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import graphs
import networkx as nx
import numpy as np
import ot
import realdata
from oracles import relabelled
from scipy.spatial.distance import cdist

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, main, timed

Pairs = list[tuple[Array, ...]]


def cloud(rng: np.random.Generator, size: int) -> Array:
    points = rng.normal(size=(size, 3))
    return cdist(points, points)


def graph_pairs(name: str, rng: np.random.Generator, relation: str = "adjacency") -> Pairs:
    matrices = realdata.tu(name)[0]
    drawn = [rng.choice(len(matrices), 2, replace=False) for _ in range(500)]
    return [
        tuple(gw.as_network(matrices[k], relation=relation).matrix.copy() for k in pair)
        for pair in drawn
    ]


def shape_pairs(rng: np.random.Generator, same_class: bool) -> Pairs:
    def draw() -> Array:
        if same_class:
            return 20 * rng.integers(65) + rng.choice(20, 2, replace=False)
        return rng.choice(1300, 2, replace=False)

    return [tuple(realdata.shapes(draw(), seed)) for seed in range(100)]


def cajal() -> Callable[[Array, Array], object] | None:
    try:
        from cajal.run_gw import gw as cajal_gw
    except ImportError:
        return None
    return lambda x, y: cajal_gw(x, ot.unif(len(x)), y, ot.unif(len(y)))


def speed(seed: int) -> Rows:
    """Speed over POT on the same pairs, one thread each: in total, and for the median pair."""
    rng = np.random.default_rng(seed)
    sets = {
        "MPEG-7 shapes, 100×100": shape_pairs(rng, same_class=False),
        "3-D clouds, 300×250": [(cloud(rng, 300), cloud(rng, 250)) for _ in range(12)],
        "3-D clouds, 1000×1000": [(cloud(rng, 1000), cloud(rng, 1000)) for _ in range(3)],
        "MUTAG": graph_pairs("MUTAG", rng),
        "Letter": graph_pairs("Letter-med", rng),
    }
    rivals = {effort: partial(gw.align, effort=effort) for effort in ("fast", "balanced")}
    if peer := cajal():
        rivals["CAJAL"] = peer
    yield (
        "Pairs",
        "POT, a pair",
        *(f"{name}, {how}" for name in rivals for how in ("total", "median")),
    )
    for name, pairs in sets.items():
        solvers = [ot.gromov.gromov_wasserstein, *rivals.values()]
        pot, *others = np.array([[timed(f, *pair)[1] for pair in pairs] for f in solvers])
        ratios = [each for t in others for each in (pot.sum() / t.sum(), np.median(pot / t))]
        yield name, duration(pot.mean()), *(f"{ratio:.1f}×" for ratio in ratios)


def quality(seed: int) -> Rows:
    """Quality at balanced effort."""
    rng = np.random.default_rng(seed)
    sets = {
        "MUTAG": graph_pairs("MUTAG", rng),
        "Letter": graph_pairs("Letter-med", rng),
        "IMDB, shortest paths": graph_pairs("IMDB-BINARY", rng, "shortest_path"),
        "MPEG-7, same class": shape_pairs(rng, same_class=True),
    }
    yield "Pairs", "Summed dis² over POT's", "POT does better", "Support over n+m"
    for name, pairs in sets.items():
        pot = np.array([ot.gromov.gromov_wasserstein2(*pair) for pair in pairs])
        found = [gw.align(*pair) for pair in pairs]
        ours = np.array([4 * a.distance**2 for a in found])
        support = np.mean([len(a.mass) / (len(a.source) + len(a.target)) for a in found])
        beaten = np.mean(ours > pot * (1 + 1e-6) + 1e-9)
        yield name, f"{ours.sum() / pot.sum():.3f}", f"{beaten:.1%}", f"{support:.2f}"


def shapes(seed: int) -> Rows:
    """Same-class MPEG-7 pairs: dis² above the best of 100 starts (POT's and 99 anchors)."""
    rng = np.random.default_rng(seed)
    pairs, mass = shape_pairs(rng, same_class=True), ot.unif(100)

    def anchored(x: Array, y: Array) -> float:
        i, j = rng.integers(100, size=2)
        return gw.distance(x, y, effort="fast", init=ot.emd_1d(x[i], y[j], mass, mass))

    squares = {"POT": np.array([ot.gromov.gromov_wasserstein2(*pair) for pair in pairs])}
    for effort in ("balanced", "thorough"):
        squares[effort] = np.array([4 * gw.distance(*pair, effort=effort) ** 2 for pair in pairs])
    starts = [4 * min(anchored(*pair) for _ in range(99)) ** 2 for pair in pairs]
    best = np.minimum(starts, squares["POT"]) + 1e-6  # some outlines are in the set twice
    yield "Solver", "Excess of the mean", "Mean of the excesses"
    for name, found in squares.items():
        found = found + 1e-6
        yield name, f"{found.mean() / best.mean() - 1:.2%}", f"{np.mean(found / best) - 1:.2%}"


def copies(seed: int) -> Rows:
    """Relabelled copies of up to 300 nodes that come out at distance 0, by a permutation."""
    rng = np.random.default_rng(seed)
    sets = {
        "14 families of symmetric graphs": [
            graph
            for size in (36, 100, 300)
            for graph in graphs.symmetric_graphs(size, seed).values()
        ],
        "Worm connectomes": realdata.worms(),
        "MPEG-7 shapes": realdata.shapes(rng.choice(1300, 20)),
    }
    yield "Networks", "Ours", "POT, 200 steps", "Our slowest"
    for name, networks in sets.items():
        ours, pot, slowest = 0, 0, 0.0
        for x in map(gw.as_network, networks):
            y, zero = relabelled(x, rng), 1e-9 * np.ptp(x.matrix)
            found, seconds = timed(gw.align, x, y)
            ours += found.distance <= zero and len(found.mass) == len(x)
            square = ot.gromov.gromov_wasserstein2(x.matrix.copy(), y.matrix.copy(), max_iter=200)
            pot, slowest = pot + (square <= 1e-12 * np.ptp(x.matrix) ** 2), max(slowest, seconds)
        yield name, f"{ours} of {len(networks)}", f"{pot} of {len(networks)}", duration(slowest)


def hard(seed: int) -> Rows:
    """Hard problems at thorough effort."""
    yield "Problems", "Solved", "Time for each"
    costs = []
    for _, a, b, optimum in realdata.qaplib():
        found, seconds = timed(gw.align, a, -b, effort="thorough", seed=seed)
        cost = len(a) ** 2 * np.vdot(a @ found.coupling, found.coupling @ b)
        costs.append((cost <= 1.001 * optimum, seconds))
    solved, seconds = np.sum(costs, axis=0)
    yield "QAPLIB: within 0.1% of the optimum", f"{solved:.0f} of 12", duration(seconds / 12)
    for name, make in {
        "G(100, 0.08)": partial(nx.gnp_random_graph, 100, 0.08),
        "Watts-Strogatz(100, 6, 0.2)": partial(nx.watts_strogatz_graph, 100, 6, 0.2),
    }.items():
        costs = []
        for trial in range(10 * seed, 10 * seed + 10):
            x, y, planted = graphs.planted(make(seed=trial), trial)
            found, seconds = timed(gw.distance, x, y, effort="thorough")
            costs.append((found <= planted + 1e-12, seconds))
        solved, seconds = np.sum(costs, axis=0)
        yield f"{name} less 10% of its edges", f"{solved:.0f} of 10", duration(seconds / 10)


if __name__ == "__main__":
    main(speed, quality, shapes, copies, hard)
