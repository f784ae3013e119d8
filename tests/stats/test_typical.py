"""Typical networks."""

import itertools
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gw_notebook as gw
from gw_notebook.averaging.likeness import likeness_of

STORED = Path(__file__).parents[1] / "io" / "stored" / "v1"


def rewired(graph, count, directed=False):
    """Shuffled, named copies, in each of which one edge has moved."""
    rng, copies = np.random.default_rng(0), []
    for _ in range(count):
        copy = graph.to_directed() if directed else graph.copy()
        absent, present = list(nx.non_edges(copy)), list(copy.edges)
        copy.remove_edge(*present[rng.integers(len(present))])
        copy.add_edge(*absent[rng.integers(len(absent))])
        order = rng.permutation(len(graph))
        matrix = nx.to_numpy_array(copy, order.tolist(), weight=None)
        copies.append(gw.Network(matrix, labels=[chr(97 + i) for i in order]))
    return copies


@pytest.mark.parametrize("directed", [False, True])
def test_the_graph_behind_noisy_copies_is_found_with_its_names(directed):
    graph = nx.convert_node_labels_to_integers(nx.florentine_families_graph())
    typical = gw.frechet_mean(rewired(graph, 9, directed)).typical()
    names = [chr(97 + i) for i in range(len(graph))]
    assert_array_equal(typical.to_frame().loc[names, names], nx.to_numpy_array(graph))


def test_no_tree_is_nearer_to_a_mean_of_trees():
    mean = gw.frechet_mean([nx.random_labeled_tree(n, seed=n) for n in (5, 6, 7, 8, 9)])
    typical = mean.typical()
    assert len(typical) == 7 and nx.is_tree(typical.to_graph())
    most = max(degree for a in mean.alignments for degree in a.target.matrix.sum(axis=0))
    rivals = [tree for tree in nx.nonisomorphic_trees(7) if max(dict(tree.degree).values()) < most]
    assert gw.distance(typical, mean) <= 1.02 * min(gw.distance(tree, mean) for tree in rivals)


def test_the_mean_of_molecules_is_a_molecule(data):
    molecules = list(gw.datasets.fetch_tu("MUTAG"))[:20]
    typical = gw.frechet_mean(molecules, attributes="node_labels").typical()
    graph = typical.to_graph()
    assert len(graph) == sorted(map(len, molecules))[9]
    assert set(typical.matrix.ravel()) == {0, 1} and nx.is_connected(graph)
    assert 5 <= nx.girth(graph) <= 6 and max(dict(graph.degree).values()) <= 4
    carbon, nitrogen, oxygen = np.bincount(typical.attributes["node_labels"].astype(int))[:3]
    assert carbon > oxygen >= nitrogen > 0


def test_categories_are_the_commonest_and_numbers_are_averaged():
    matrix = np.triu(np.ones((3, 3)), 1)
    inputs = [
        gw.Network(matrix, attributes={"kind": list(kinds), "size": [size, 0, 0]})
        for kinds, size in [("abc", 1), ("abb", 2), ("cbc", 6)]
    ]
    typical = gw.frechet_mean(inputs).typical()
    order = np.argsort(-typical.matrix.sum(axis=1))
    assert list(typical.attributes["kind"][order]) == list("abc")
    assert_allclose(typical.attributes["size"][order], [3, 0, 0])


def test_distance_matrices_stay_full_with_an_empty_diagonal():
    mean = gw.frechet_mean(gw.datasets.outlines("C", points=12))
    typical = mean.typical()
    assert_array_equal(typical.matrix > 0, ~np.eye(len(typical), dtype=bool))
    assert gw.distance(typical, mean) < mean.distances.min()


def test_an_input_of_no_weight_has_no_say():
    graphs = [nx.cycle_graph(6), nx.complete_graph(9), nx.complete_graph(9)]
    typical = gw.frechet_mean(graphs, [1, 0, 0]).typical()
    assert nx.is_isomorphic(typical.to_graph(), graphs[0])


@pytest.mark.parametrize("matrix", [[[0]], [[2]], np.zeros((4, 4)), np.eye(3), -np.ones((2, 2))])
def test_copies_of_a_plain_matrix_give_it_back(matrix):
    mean = gw.frechet_mean([matrix, matrix])
    assert_allclose(mean.typical().matrix, matrix)
    assert gw.plot(mean, view="typical")._repr_png_()


def test_the_shortest_cycle_is_that_of_networkx():
    for size, seed in itertools.product((8, 14), range(20)):
        graph = nx.gnm_random_graph(size, size, seed=seed)
        like = likeness_of([nx.to_numpy_array(graph)], np.ones(1))
        assert like.rules.girth == min(6, nx.girth(graph))


def test_each_cluster_has_a_typical_network():
    graphs = [nx.cycle_graph(8), nx.star_graph(7)]
    found = gw.kmeans([*[graphs[0]] * 3, *[graphs[1]] * 3], 2)
    for typical, graph in zip(found.typical(), graphs, strict=True):
        assert nx.is_isomorphic(typical.to_graph(), graph)
    assert gw.show(found).view == "typical" and gw.show(found).network is found.centers[0]


def test_sparse_graphs_open_on_the_typical_network_and_say_so():
    mean = gw.frechet_mean([nx.cycle_graph(n) for n in (7, 8, 9)])
    widget = gw.show(mean)
    assert widget.view == "typical" and widget.network is mean.network
    assert gw.plot(mean).axes[0].get_title() == "Typical of 3 networks: 8 nodes"
    widget.view = "graph"
    assert widget.network is mean.network
    assert gw.show(gw.frechet_mean(gw.datasets.outlines("C", points=12))).view == "shape"


def test_the_magics_take_the_views(run):
    assert run("%gw_mean nets --view typical").typical()
    assert run("%gw_cluster nets --k 2 --view typical").typical()
    assert len(run("%gw_pca nets --view loadings").loadings())


def test_the_graph_of_a_mean_has_its_strong_edges_and_the_agreement():
    mean = gw.frechet_mean(rewired(nx.path_graph(6), 4), known="labels")
    graph = mean.to_graph(0.3)
    assert dict(graph.nodes(data="label_agreement")) == dict.fromkeys("abcdef", 1.0)
    assert graph.number_of_edges() == (mean.network.matrix > 0.3).sum() / 2


def test_results_from_files_of_version_1_can_be_read_in_these_ways():
    kinds = ("FrechetMean", "Clustering", "TangentPCA")
    mean, clustering, pca = (gw.load(STORED / f"{kind}.npz") for kind in kinds)
    assert len(mean.typical()) in [len(a.target) for a in mean.alignments]
    assert len(mean.to_graph()) == len(mean.network)
    assert len(clustering.typical()) == len(clustering.centers)
    assert pca.loadings()["share"].sum() == pytest.approx(1)
