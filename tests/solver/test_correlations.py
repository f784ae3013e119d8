import itertools

import networkx as nx
import numpy as np
import planted
import pytest
from planted import factor_pair
from scipy.spatial.distance import cdist

import gw_notebook as gw
from gw_notebook.solver.starts.whitened import Whitened


def right(pair, **options):
    return pair.right(gw.align(pair.x, pair.y, **options).coupling)


def test_two_halves_of_a_sample_are_matched():
    rng = np.random.default_rng(0)
    pairs = [factor_pair(rng) for _ in range(4)]
    couplings = [gw.align(pair.x, pair.y).coupling for pair in pairs]
    assert max(map(planted.Pair.ratio, pairs, couplings)) <= 1.001
    assert np.mean(list(map(planted.Pair.right, pairs, couplings))) > 0.9


def test_people_are_matched_with_their_group(data):
    rng = np.random.default_rng(0)
    assert np.mean([right(planted.shuffled(*pair, rng)) for pair in data.correlations(100)]) > 0.6


@pytest.mark.parametrize("seed", range(3))
def test_two_areas_of_cortex_are_matched(data, seed):
    pair = planted.shuffled(*data.cortex(), np.random.default_rng(seed))
    assert right(pair, seed=seed) >= 0.9


def test_masses_unequal_sizes_and_asymmetry_are_served():
    rng = np.random.default_rng(1)
    x, y, partner = factor_pair(rng)
    mass = rng.uniform(0.5, 2, 100)
    weighed = gw.align(gw.Network(x, mass[partner]), gw.Network(y, mass))
    assert weighed.coupling[np.arange(100), partner].sum() > 0.85
    assert right(planted.Pair(x[:90, :90], y, partner[:90])) > 0.6
    scale = rng.uniform(0.8, 1.2, (100, 1))
    assert right(planted.Pair(x * scale[partner], y * scale, partner)) > 0.85


def test_attributes_and_known_pairs_guide_the_annealing():
    x, y, partner = factor_pair(np.random.default_rng(2))
    kinds, known = np.arange(100) % 3, {i: int(partner[i]) for i in range(3)}
    ours, theirs = (
        gw.Network(m, attributes={"kind": k}) for m, k in ((x, kinds[partner]), (y, kinds))
    )
    a = gw.align(ours, theirs, attributes="kind", known=known)
    assert (a.target_index[:3] == partner[:3]).all() and np.mean(a.target_index == partner) > 0.9


def test_very_light_nodes_do_no_harm():
    x, y, partner = factor_pair(np.random.default_rng(3))
    mass = np.where(np.arange(100) < 3, 1e-200, 1.0)
    a = gw.align(gw.Network(x, mass[partner]), gw.Network(y, mass))
    assert a.coupling[np.arange(100), partner].sum() > 0.85


def square_matrices(kind, size, rng):
    if kind == "correlations":
        return [np.corrcoef(rng.normal(size=(size, 2 * size))) for _ in "xy"]
    if kind == "points":
        return [cdist(points, points) for points in rng.normal(size=(2, size, 3))]
    if kind == "graphs":
        return [(np.triu(m, 1) + np.triu(m, 1).T) * 1.0 for m in rng.random((2, size, size)) < 0.15]
    return rng.normal(size=(2, size, size))


@pytest.mark.parametrize("size", [9, 20, 55])
@pytest.mark.parametrize("kind", ["correlations", "points", "graphs", "directed"])
def test_no_swap_of_two_nodes_improves_a_result(kind, size):
    x, y = square_matrices(kind, size, np.random.default_rng(size))
    matched = np.eye(size)[gw.match(x, y).target_index] / size
    for coupling in (gw.align(x, y).coupling, matched):
        best = np.vdot(x @ coupling, coupling @ y)
        for i, k in itertools.combinations(range(size), 2):
            order = np.arange(size)
            order[[i, k]] = k, i
            for other in (coupling[order], coupling[:, order]):
                assert np.vdot(x @ other, other @ y) <= best + 1e-9


def test_shapes_of_a_thousand_points_keep_what_dense_results_have():
    rng = np.random.default_rng(0)
    points = rng.random((1100, 3)) ** [1, 2, 3] * [3, 2, 1]
    order = rng.permutation(1100)
    x = gw.Network.from_points(points)
    noisy = gw.align(x, gw.Network.from_points((points + 1e-3 * rng.normal(size=(1100, 3)))[order]))
    assert np.mean(order[noisy.target_index] == noisy.source_index) > 0.95
    assert 0 < noisy.lower_bound <= noisy.distance
    assert gw.distance(x, gw.Network.from_points(points[order])) == 0


@pytest.fixture
def starts(monkeypatch):
    """The whitened starts that have run."""
    made, run = [], Whitened.__call__
    monkeypatch.setattr(Whitened, "__call__", lambda *given: made.append(given[0]) or run(*given))
    return made


def along_a_bushy_tree(seed):
    rng, tree = np.random.default_rng(seed), nx.balanced_tree(8, 2)
    nx.set_edge_attributes(tree, {edge: rng.uniform(1, 3) for edge in tree.edges}, "weight")
    return nx.floyd_warshall_numpy(tree).round(3)


def test_between_trees_only_thorough_effort_whitens(starts):
    trees = along_a_bushy_tree(0), along_a_bushy_tree(1)
    usual = gw.distance(*trees)
    assert not starts
    assert gw.distance(*trees, effort="thorough") <= usual and starts


def test_nearly_equal_distances_are_no_star(starts):
    x, y, _ = factor_pair(np.random.default_rng(0))
    gw.distance(*((1001 - each) * (1 - np.eye(100)) for each in (x, y)))
    assert starts
