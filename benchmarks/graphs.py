"""Planted matchings between shuffled graphs, beside POT and scipy's FAQ.

"Ratio" is dis² over that of the true matching, "right" the share of nodes sent to their partner.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable

import networkx as nx
import numpy as np
import ot
import planted
import realdata
from planted import Pair
from scipy.optimize import quadratic_assignment

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, main, timed

Families = dict[str, list[Pair]]


def by_faq(x: Array, y: Array) -> Array:
    """scipy's FAQ, with the smaller graph padded; unmatched mass is spread evenly."""
    size = max(len(x), len(y))
    padded = (np.pad(matrix, (0, size - len(matrix))) for matrix in (x, y))
    partner = quadratic_assignment(*padded, options={"maximize": True}).col_ind[: len(x)]
    return Pair(x, y, np.where(partner < len(y), partner, -1)).true_coupling()


def true_square(pair: Pair) -> float:
    """Between unequal sizes the true matching is no coupling, so a descent from it stands in."""
    if len(pair.x) == len(pair.y):
        return pair.square(pair.true_coupling())
    return 4 * gw.distance(pair.x, pair.y, effort="fast", init=pair.true_coupling()) ** 2


def compared(families: Families) -> Rows:
    solvers: dict[str, Callable[[Array, Array], Array]] = {
        "Ours": lambda x, y: gw.align(x, y, progress=False).coupling,
        "POT": lambda x, y: ot.gromov.gromov_wasserstein(x, y, max_iter=200),
        "FAQ": by_faq,
    }
    yield "Pairs", "Ratio", "Right", "Solved", "Time", "POT, ratio", "POT, right", "FAQ, right"
    for name, pairs in families.items():
        truth = np.array([true_square(pair) for pair in pairs])
        figures = np.empty((len(pairs), len(solvers), 3))
        for (k, pair), (s, solve) in itertools.product(
            enumerate(pairs), enumerate(solvers.values())
        ):
            coupling, seconds = timed(solve, pair.x, pair.y)
            figures[k, s] = pair.square(coupling) / truth[k], pair.right(coupling), seconds
        ratio, right, seconds = figures.mean(axis=0).T
        solved = (figures[..., 0] <= (1.01 if "worms" in name else 1.02)).sum(axis=0)
        ours = f"{ratio[0]:.2f}", f"{right[0]:.0%}", f"{solved[0]} of {len(pairs)}"
        peers = f"{ratio[1]:.2f}", f"{right[1]:.0%}", f"{right[2]:.0%}"
        yield name, *ours, duration(seconds[0]), *peers


def noisy(make: Callable[[int], nx.Graph], share: float, seed: int, count: int = 10) -> list[Pair]:
    rng = np.random.default_rng(seed)
    return [planted.noisy_pair(make(100 * seed + k), share, rng) for k in range(count)]


def small_world(seed: int) -> nx.Graph:
    return nx.watts_strogatz_graph(100, 6, 0.1, seed)


def grid(seed: int) -> nx.Graph:
    return nx.grid_2d_graph(10, 10)


def caves(seed: int) -> nx.Graph:
    return nx.relaxed_caveman_graph(15, 8, 0.15, seed)


def real(seed: int) -> Rows:
    """Mean ratio, nodes right, and pairs within 2% (worms: 1%)."""
    rng, edges = np.random.default_rng(seed), realdata.edge_list
    worms = [planted.worm_pair(*pair, rng) for pair in itertools.combinations(range(8), 2)]
    families = {"The worms": worms}
    for more in (5, 15, 25):
        pair = planted.shuffled(edges("yeast_0"), edges(f"yeast_{more}"), rng)
        families[f"Yeast, {more}% more edges"] = [pair]
    school = planted.shuffled(edges("highschool_100"), edges("highschool_80", 327), rng)
    families["High school, 80% of contacts"] = [school]
    for name, share in (("netscience", 0.1), ("euroroad", 0.05)):
        pair = planted.shuffled(edges(name), planted.thinned(edges(name), share, rng), rng)
        families[f"{name} less {share:.0%}"] = [pair]
    return compared(families)


def generated(seed: int) -> Rows:
    """The same, on families that guided the search's design. Each copy is rewired on its own."""
    rng = np.random.default_rng(seed)
    families = {"Poisson draws, 200 nodes": [planted.poisson_pair(rng) for _ in range(10)]}
    for (name, make), share in itertools.product(
        {"Small world, 100 nodes": small_world, "Grid, 10×10": grid}.items(), (0.05, 0.075, 0.1)
    ):
        families[f"{name}, {100 * share:g}%"] = noisy(make, share, seed, 20)
    families |= {
        "Honeycomb, 110 nodes, 5%": noisy(lambda k: nx.hexagonal_lattice_graph(6, 7), 0.05, seed),
        "Caves, 15 of 8 nodes, 7%": noisy(caves, 0.07, seed),
        "4-regular, 100 nodes, 7%": noisy(lambda k: nx.random_regular_graph(4, 100, k), 0.07, seed),
    }
    return compared(families)


def unseen(seed: int) -> Rows:
    """The same, on families that played no part in it, with 7% of each copy rewired."""
    makers: dict[str, Callable[[int], nx.Graph]] = {
        "Triangular lattice, 121 nodes": lambda k: nx.triangular_lattice_graph(10, 20),
        "Cubic lattice, 5×5×5": lambda k: nx.grid_graph([5, 5, 5]),
        "Hypercube, 128": lambda k: nx.hypercube_graph(7),
        "Ring of 20 cliques of 6": lambda k: nx.ring_of_cliques(20, 6),
        "Duplication and divergence, 200": lambda k: nx.duplication_divergence_graph(200, 0.5, k),
        "Directed, 3 out, 150": lambda k: nx.DiGraph(nx.random_k_out_graph(150, 3, 2, False, k)),
    }
    return compared({name: noisy(make, 0.07, seed) for name, make in makers.items()})


def sizes(seed: int) -> Rows:
    """By size, with 5% of each copy rewired."""
    counts, rng = (256, 400, 1024, 2025), np.random.default_rng(seed)
    makers: dict[str, Callable[[int], nx.Graph]] = {
        "Small world": lambda n: nx.watts_strogatz_graph(n, 8, 0.1, seed),
        "Preferential attachment": lambda n: nx.barabasi_albert_graph(n, 3, seed),
        "Grid": lambda n: nx.grid_2d_graph(round(n**0.5), round(n**0.5)),
    }

    yield "Graph", "Nodes", "Ratio", "Time"
    for (name, make), count in itertools.product(makers.items(), counts):
        pair = planted.noisy_pair(make(count), 0.05, rng)
        found, seconds = timed(gw.align, pair.x, pair.y, progress=False)
        yield name, f"{count:,}", f"{pair.ratio(found.coupling):.2f}", duration(seconds)


def means(seed: int) -> Rows:
    """The mean of 20 shuffled copies: loss over that of their plain average before shuffling."""
    yield "Copies", "Loss", "Time"
    rng = np.random.default_rng(seed)
    graphs = {
        "Small world": small_world(seed),
        "Grid": grid(seed),
        "Triangular lattice": nx.triangular_lattice_graph(10, 20),
        "Caves": caves(seed),
    }
    for (name, graph), share in itertools.product(graphs.items(), (0.05, 0.1)):
        copies, plain = planted.noisy_copies(graph, 20, share, rng)
        mean, seconds = timed(gw.frechet_mean, copies, n_jobs=1, progress=False)
        yield f"{name}, {share:.0%}", f"{mean.loss / plain:.2f}", duration(seconds)


def thorough(seed: int) -> Rows:
    """Thorough effort beside the default."""
    yield "Pairs", "Within 2%, default", "Thorough", "Time over the default's"
    for name, make in {"Small world, 10%": small_world, "Grid, 10%": grid}.items():
        pairs, solved, seconds = noisy(make, 0.1, seed), [], []
        for effort in ("balanced", "thorough"):
            runs = [timed(gw.align, *pair[:2], effort=effort, progress=False) for pair in pairs]
            ratios = [p.ratio(run[0].coupling) for p, run in zip(pairs, runs, strict=True)]
            solved.append(f"{sum(ratio <= 1.02 for ratio in ratios)} of {len(pairs)}")
            seconds.append(sum(run[1] for run in runs))
        yield name, *solved, f"{seconds[1] / seconds[0]:.1f}×"


if __name__ == "__main__":
    main(real, generated, unseen, sizes, means, thorough)
