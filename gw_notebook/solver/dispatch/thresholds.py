"""Every size and sparsity at which the solver changes its method."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._types import Array
from ...errors import GWError
from ...network.weights import DenseWeights, SparseWeights, Weights
from ...runtime.limits import limits
from ..normalising.normalised import Normalised, normalised
from ..plan import LIGHT
from ..problem import Problem
from ..relaxation.injection import Injection
from ..relaxation.whole import Relaxation
from ..starts.graphs.skeleton import above_background

# In cells of the coupling, n · m. Each step up gets fewer starts, since each costs more:
# up to TINY a few dozen steps find all there is; up to SMALL, all starts fit in one compiled call;
# from LARGE a start takes milliseconds; from LARGER a tenth of a second, and from HUGE the product
# start alone takes longer than all the others.
TINY, SMALL, LARGE, LARGER, HUGE = 64, 2_000, 30_000, 250_000, 500_000
# On this few nodes of equal degree, gradients tie and hide a gain that is two swaps away.
TABU_NODES = range(5, 13)
# Up to these counts of nodes, a search may make the weights dense.
DENSE_DISTANCES, DENSE_GRAPH = 2500, 4000

# From this many cells, shapes are coupled sooner from coarse to fine, and as well.
MULTISCALE_CELLS = 450_000
# Solid clouds have many nearly equal poses to race, so for them it pays only from this many cells.
# They have more than this share of their variance beyond three axes.
SOLID_CELLS, BEYOND_A_SURFACE = 1_500_000, 0.07
# From this many nodes, graphs with a lower share of nonzero entries are percolated first.
PERCOLATED_GRAPH, PERCOLATED_FILL = 300, 0.05
# A matching that loses this share of the edges may have missed a likeness. Up to this many nodes
# the dense search then follows.
DOUBTFUL_LOSS, DENSE_IN_DOUBT = 0.15, 500
# Heavy edges that differ by more than this factor are taken to be in different units.
OTHER_UNIT = 1.5
# With fewer edges, percolation spends more on starting threads than they save.
EDGES_FOR_THREADS = 100_000
# Beam search numbers nodes in 16 bits, and first follows every path of two edges.
BEAM_NODES, BEAM_PATHS = 2**15 - 1, 3e7
# Its nanoseconds at the default effort: for each node, and their range. Others get multiples.
SPARE_BUDGET, SPARE_RANGE = 9e5, (6e8, 5e9)
SPARE_EFFORTS = {"fast": 0.0, LIGHT: 0.5, "balanced": 1.0, "thorough": 8.0}

# Small networks whose mean weights, from 0 to 1, have a lower product than this are sparse.
SPARSE_PRODUCT = 0.06
# Below this, the entries that stand out are few. It is the density of a 0/1 graph, and 0.64 for
# Gaussian noise; distances between points come near that too.
CONCENTRATED = 0.4
# Beside a large graph, a matrix with a lower share of nonzero entries is a graph too.
MOSTLY_EMPTY = 0.25
# A network with more than this share of its variance beyond three axes is no shape. Outlines have
# up to 0.05, solid clouds 0.1, and correlation matrices from 0.17. So many nodes tell.
BEYOND_A_SHAPE, NODES_THAT_TELL = 0.13, 32
# With fewer nodes on a side, random starts try enough of the couplings.
WORTH_WHITENING = 16
# Distances within this share of their deviation from those in a tree are a tree's, as rounded.
OFF_A_TREE = 0.01
# A matching makes a poor coupling once the larger graph has this many times the nodes.
TOO_UNEQUAL = 2
# Below this share of the other's nodes, padding misleads, and a slower start is worth its time.
MUCH_SMALLER = 0.8
# A part of up to so many nodes is sought in a large whole. Unless that is points in a few
# dimensions, the search needs its matrix, which is made for up to so many nodes.
SMALL_PART, FEW_DIMENSIONS, WHOLE_AS_MATRIX = 1000, 8, 5000


def is_too_large(weights: Weights) -> bool:
    """Whether these are better not made dense."""
    if isinstance(weights, SparseWeights):
        return len(weights) > min(DENSE_GRAPH, limits.max_nodes)
    large = len(weights) > min(DENSE_DISTANCES, limits.max_nodes)
    return large and not isinstance(weights, DenseWeights) and weights.is_symmetric()


def needs_large_solver(problem: Problem, **dense_only: bool) -> bool:
    """``dense_only`` says which options that only the dense solver has were given."""
    held = [space.values for space in (problem.x, problem.y) if isinstance(space.values, Weights)]
    if not any(map(is_too_large, held)):
        return False
    given = [name for name, is_given in dense_only.items() if is_given]
    size = max(len(problem.x), len(problem.y))
    if given and size > limits.max_nodes:
        raise GWError(
            f"{given[0]} needs dense matrices, and a network has {size:,} nodes, over the limit of "
            f"{limits.max_nodes:,}. Use sample(x, size) first, or raise limits.max_nodes."
        )
    return not given


def may_be_a_part(problem: Problem, relaxation: Relaxation) -> bool:
    """Whether to grow a matching from a root. Larger graphs have a beam search of their own."""
    if problem.overlap or len(problem.x) == len(problem.y):
        return False
    return relaxation.cells < LARGE or not between_graphs(relaxation)


def is_hard_to_place(relaxation: Injection) -> bool:
    """Whether the other starts are likely to miss the part, so that more roots pay."""
    part, whole = (real.sum() for real in relaxation.real)
    is_small = part < MUCH_SMALLER * whole
    return is_small and relaxation.cells > SMALL and not between_graphs(relaxation)


def is_small_part(problem: Problem) -> bool:
    """Whether to grow a matching in a large whole. In a sparse graph, percolation does that."""
    part, whole = sorted((problem.x, problem.y), key=len)
    if not problem.one_to_one or problem.overlap or isinstance(whole.weights, SparseWeights):
        return False
    if len(part) > min(SMALL_PART, MUCH_SMALLER * len(whole), limits.max_nodes):
        return False
    return suits_a_tree(whole.weights) or len(whole) <= min(WHOLE_AS_MATRIX, limits.max_nodes)


def suits_a_tree(weights: Weights) -> bool:
    """Whether a k-d tree finds a node's neighbours quickly."""
    points = weights.euclidean()
    return points is not None and points.shape[1] <= FEW_DIMENSIONS


def as_sparse_graph(weights: Weights) -> Any:
    """As a sparse matrix, if they are one or could be; else None."""
    from scipy.sparse import csr_array

    matrix = weights.stored()
    if isinstance(matrix, np.ndarray):
        return csr_array(matrix) if np.count_nonzero(matrix) < MOSTLY_EMPTY * matrix.size else None
    return matrix


def are_sparse_graphs(problem: Problem) -> bool:
    """Whether a one-to-one matching of their edges is a good start, and percolation a cheap one."""
    x, y = problem.x, problem.y
    fewer, more = sorted([len(x), len(y)])
    if fewer < PERCOLATED_GRAPH or problem.share < 1 or fewer < MUCH_SMALLER * more:
        return False
    return _is_sparse_graph(x.weights) and _is_sparse_graph(y.weights)


def _is_sparse_graph(weights: Weights) -> bool:
    if (matrix := weights.stored()) is None:
        return False
    entries = np.count_nonzero(matrix if isinstance(matrix, np.ndarray) else matrix.data)
    edges = entries - np.count_nonzero(matrix.diagonal())
    return bool(edges > 0 and entries < PERCOLATED_FILL * len(weights) ** 2)


def dense_effort(problem: Problem, effort: str, lost_share: float) -> str | None:
    """That of the dense search, if any, after a matching that loses this share of the edges."""
    if effort == "fast":
        return None
    masses = (np.sort(space.measure)[-len(problem.x) :] for space in (problem.x, problem.y))
    if effort == "thorough" or np.minimum(*masses).sum() < MUCH_SMALLER:
        return effort
    return LIGHT if lost_share > DOUBTFUL_LOSS and len(problem.y) <= DENSE_IN_DOUBT else None


def spare_budget(x: Any, y: Any, effort: str) -> float:
    """The nanoseconds for each stage after a percolation in doubt; y is the larger matrix."""
    for graph in (x, y):
        links = graph != 0
        degree = (links + links.T).sum(axis=1) - links.diagonal()
        if not 0 < degree @ degree <= BEAM_PATHS or len(degree) > BEAM_NODES:
            return 0.0
    return SPARE_EFFORTS[effort] * float(np.clip(SPARE_BUDGET * y.shape[0], *SPARE_RANGE))


def is_sparse(relaxation: Relaxation) -> bool:
    a, b = relaxation.networks
    return a.mean * b.mean < SPARSE_PRODUCT


def between_graphs(relaxation: Relaxation) -> bool:
    """Whether both networks are sparse or heavy-tailed, and too large for many random starts."""
    return _are_graphs(*relaxation.networks)


def is_between_graphs(problem: Problem) -> bool:
    """The same before a search. That between graphs either succeeds, or plainly fails."""
    return _are_graphs(normalised(problem.x), normalised(problem.y))


def _are_graphs(a: Normalised, b: Normalised) -> bool:
    return len(a) * len(b) > SMALL and a.view(_is_graph_like) and b.view(_is_graph_like)


def _is_graph_like(network: Normalised) -> bool:
    strength = np.abs(above_background(network)).ravel()
    return bool(0 < strength.sum() ** 2 < CONCENTRATED * len(strength) * (strength @ strength))


def has_many_axes(relaxation: Relaxation) -> bool:
    """Whether the weights are like correlations: dense, and no picture of a shape."""
    networks = relaxation.networks
    if min(map(len, networks)) < WORTH_WHITENING:
        return False
    return any(network.view(_has_many_axes) for network in networks)


def _has_many_axes(network: Normalised) -> bool:
    is_small = len(network) ** 2 <= SMALL
    if is_small and (
        network.filled < 0.5 or len(set(network.matrix[0].tolist())) < len(network) / 2
    ):
        return False  # a small graph, or its shortest paths
    return not _is_shape(_sample(network.weights))


def are_trees(relaxation: Relaxation) -> bool:
    """Whether both hold the distances along a tree, such as a neuron's arbor."""
    return all(network.view(_is_tree) for network in relaxation.networks)


def _is_tree(network: Normalised) -> bool:
    """Of the lengths that three paths from one root share in pairs, the two least are equal."""
    sample = _sample(network.weights)
    shared = (sample[0] + sample[0, :, None] - sample) / 2
    via_a_third = np.minimum(shared[:, :, None], shared).max(axis=1)
    deviation = sample[np.triu_indices(len(sample), 1)].std()
    return bool((via_a_third - shared).max() < OFF_A_TREE * deviation)


def are_large_shapes(problem: Problem) -> bool:
    """Whether coarse clusters stand for them well, although their dense matrices would fit."""
    sizes = len(problem.x), len(problem.y)
    if sizes[0] * sizes[1] < MULTISCALE_CELLS or min(sizes) ** 2 < LARGE:
        return False
    samples = [_sample(space.weights) for space in (problem.x, problem.y)]
    if not all(np.mean(each != 0) > 0.9 and _is_shape(each) for each in samples):
        return False
    if sizes[0] * sizes[1] < SOLID_CELLS and not all(map(_is_surface, samples)):
        return False
    return problem.x.weights.is_symmetric() and problem.y.weights.is_symmetric()


def goes_from_coarse_to_fine(problem: Problem) -> bool:
    """At the default effort. In a one-to-one matching, a much smaller shape is sought as a part."""
    fewer, more = sorted([len(problem.x), len(problem.y)])
    if problem.one_to_one and (problem.overlap or fewer < MUCH_SMALLER * more):
        return False
    return problem.share == 1 and are_large_shapes(problem)


def _is_surface(sample: Array) -> bool:
    """Whether these are distances, which no detour shortens, within a thin shape."""
    shortest = (sample[:, :, None] + sample).min(axis=1)
    return bool((sample <= shortest + 1e-6).all()) and _is_shape(sample, BEYOND_A_SURFACE)


def _sample(weights: Weights) -> Array:
    nodes = np.linspace(0, len(weights) - 1, min(len(weights), NODES_THAT_TELL)).astype(int)
    sample = weights.block(nodes, nodes)
    return sample / (np.abs(sample).max() or 1.0)


def _is_shape(sample: Array, most: float = BEYOND_A_SHAPE) -> bool:
    centred = sample - sample.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    variances = np.linalg.eigvalsh(centred @ centred.T)
    return bool(variances[:-3].sum() <= most * variances.sum())


def graph_budget(relaxation: Relaxation) -> float:
    """What a search between graphs may cost, in nanoseconds of one core, as `Trials` reckons them.

    Cells get most between 90 and 300 nodes. Fewer nodes need less, and more take too long.
    """
    for_a_cell, fewest, most, cells = 13e3, 8_000, 90_000, relaxation.cells
    return for_a_cell * min(cells, (cells * most) ** 0.5, cells * (cells / fewest) ** 0.6)
