"""Graphs that are hard to match, for the tests and the benchmarks."""

import itertools

import networkx as nx
import numpy as np


def latin_square_graph(order, seed):
    """A strongly regular graph with next to no symmetry."""
    rng = np.random.default_rng(seed)
    square = np.add.outer(range(order), range(order)) % order
    for _ in range(300):  # exchange two rows along one cycle, then turn the square
        a, b, column = *rng.choice(order, 2, replace=False), rng.integers(order)
        cycle = [column]
        while (column := list(square[a]).index(square[b, column])) != cycle[0]:
            cycle.append(column)
        square[a, cycle], square[b, cycle] = square[b, cycle], square[a, cycle]
        square = square.argsort(axis=1).T if rng.random() < 0.5 else square.T
    cells = [(i, k, square[i, k]) for i, k in np.ndindex(square.shape)]
    return nx.Graph((u, v) for u, v in itertools.combinations(cells, 2) if any(np.equal(u, v)))


def shrikhande():
    steps = [(0, 1), (1, 0), (1, 1)]
    return nx.Graph(
        ((i, k), ((i + a) % 4, (k + b) % 4)) for i, k in np.ndindex(4, 4) for a, b in steps
    )


def symmetric_graphs(size, seed=0):
    """Graphs of up to ``size`` nodes, in which many nodes look alike."""
    side = int(size**0.5)
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    prime = max(p for p in (13, 29, 61, 101, 293) if p <= size)
    return {
        "cycle": nx.cycle_graph(size),
        "directed cycle": nx.cycle_graph(size, nx.DiGraph),
        "binary tree": nx.full_rary_tree(2, size),
        "random tree": nx.random_labeled_tree(size, seed=seed),
        "grid": nx.grid_2d_graph(side, side),
        "torus": nx.grid_2d_graph(side, side, periodic=True),
        "3-regular": nx.random_regular_graph(3, size, seed),
        "9-regular": nx.random_regular_graph(9, size, seed),
        "Paley": nx.paley_graph(prime),
        "Latin square": latin_square_graph(side - side % 2, seed),
        "Shrikhande and rook": nx.disjoint_union_all([shrikhande(), rook] * (size // 32)),
        "cycles": nx.disjoint_union_all(nx.cycle_graph(3 + k % 5) for k in range(size // 5)),
        "Turán": nx.turan_graph(size, 3),
        "directed": nx.gnp_random_graph(size, 1.5 / size, seed, directed=True),
    }


def planted(graph, seed):
    """The graph, a relabelled copy less 10% of its edges, and the planted matching's distance."""
    rng = np.random.default_rng(seed)
    whole = nx.to_numpy_array(graph)
    thinned, edges = whole.copy(), np.argwhere(np.triu(whole))
    start, end = rng.permutation(edges)[: len(edges) // 10].T
    thinned[start, end] = thinned[end, start] = 0
    order = rng.permutation(len(whole))
    return whole, thinned[np.ix_(order, order)], np.sqrt(np.mean((whole - thinned) ** 2)) / 2
