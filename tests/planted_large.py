"""Pairs of large sparse graphs whose true matching is known. No dense matrix is made."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, triu
from scipy.spatial import cKDTree


def from_edges(size, rows, cols):
    """An undirected 0/1 graph without loops."""
    rows, cols = np.asarray(rows), np.asarray(cols)
    rows, cols = rows[rows != cols], cols[rows != cols]
    ends = np.r_[rows, cols], np.r_[cols, rows]
    graph = csr_array((np.ones(2 * len(rows)), ends), shape=(size, size))
    graph.data[:] = 1
    return graph


def erdos_renyi(size, rng, degree=10):
    return from_edges(size, *rng.integers(size, size=(2, size * degree // 2)))


def preferential(size, rng, links=4, closing=0.0):
    """Each new node links to ends of random edges or, by ``closing``, closes a triangle."""
    ends, neighbours = [0, 1], [[1], [0]]
    for node in range(2, size):
        targets, known = [], len(ends)
        for choice, place in rng.random((links, 2)):
            pool = neighbours[targets[-1]] if targets and choice < closing else ends
            targets.append(pool[int(place * (known if pool is ends else len(pool)))])
            ends += [node, targets[-1]]
        neighbours.append(targets)
        for target in targets:
            neighbours[target].append(node)
    return from_edges(size, ends[::2], ends[1::2])


def power_law_clusters(size, rng):
    return preferential(size, rng, closing=0.6)


def geometric(size, rng, degree=12):
    radius = np.sqrt(degree / (np.pi * size))
    pairs = cKDTree(rng.random((size, 2))).query_pairs(radius, output_type="ndarray")
    return from_edges(size, *pairs.T)


def small_world(size, rng, reach=5, rewired=0.1):
    rows = np.repeat(np.arange(size), reach)
    cols = (rows + np.tile(np.arange(1, reach + 1), size)) % size
    far = rng.random(len(cols)) < rewired
    cols[far] = rng.integers(size, size=far.sum())
    return from_edges(size, rows, cols)


def directed_weighted(size, rng, degree=4):
    """Signed weights, and a few loops."""
    rows, cols = rng.integers(size, size=(2, size * degree))
    cols[: size // 20] = rows[: size // 20]
    weights = rng.lognormal(size=len(rows)) * rng.choice([1, 1, 1, -1], len(rows))
    return csr_array((weights, (rows, cols)), shape=(size, size))


FAMILIES = {
    family.__name__: family
    for family in (
        preferential,
        power_law_clusters,
        erdos_renyi,
        geometric,
        small_world,
        directed_weighted,
    )
}


def thinned(graph, share, rng):
    """The graph less about this share of its edges."""
    undirected = (graph != graph.T).nnz == 0
    edges = csr_array(triu(graph) if undirected else graph.copy())
    edges.data[rng.random(edges.nnz) < share] = 0
    edges.eliminate_zeros()
    return csr_array(edges + triu(edges, 1).T) if undirected else edges


class Pair(NamedTuple):
    """Node i of x is node ``truth[i]`` of y."""

    x: csr_array
    y: csr_array
    truth: np.ndarray

    def accuracy(self, match):
        return float(np.mean(match == self.truth))

    def misfit(self, match):
        """Σ (X[i,k] − Y[match[i], match[k]])²."""
        return float(((self.x - self.y[match][:, match]).data ** 2).sum())


def planted_pair(graph, rng, x_loss=0.05, y_loss=0.0, x_nodes=1.0):
    """Two shuffled copies that have lost edges. x has only the share ``x_nodes`` of the nodes."""
    size = graph.shape[0]
    rows, cols = rng.permutation(size)[: round(x_nodes * size)], rng.permutation(size)
    x, y = thinned(graph, x_loss, rng), thinned(graph, y_loss, rng)
    return Pair(x[rows][:, rows], y[cols][:, cols], np.argsort(cols)[rows])
