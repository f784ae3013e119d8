import networkx as nx
import numpy as np
import planted
import pytest

import gw_notebook as gw


def with_twins(size):
    """A graph with no symmetry, but for four leaves on node 0."""
    graph = nx.gnm_random_graph(size, 4 * size, seed=1)
    graph.add_edges_from((0, size + k) for k in range(4))
    return nx.to_numpy_array(graph)


@pytest.mark.parametrize("search", [gw.match, gw.align])
@pytest.mark.parametrize(("size", "lost"), [(16, 0.0), (80, 0.0), (80, 0.04)])
def test_sure_of_all_but_interchangeable_nodes(search, size, lost):
    x = with_twins(size)
    y = x.copy()
    y[:size, :size] = planted.thinned(x[:size, :size], lost, np.random.default_rng(0))
    order = np.random.default_rng(1).permutation(len(y))
    found = search(x, y[np.ix_(order, order)])
    leaves = found.source_index >= size
    assert found.confidence[leaves].max() < 0.7 and found.confidence[~leaves].mean() > 0.93
    assert (order[found.target_index] == found.source_index)[found.confidence >= 0.9].all()


def test_unsure_of_left_and_right():
    half = nx.to_numpy_array(nx.gnm_random_graph(40, 140, seed=2))
    body, rng = (
        np.kron(np.eye(2), half) + np.kron(1 - np.eye(2), np.eye(40)),
        np.random.default_rng(0),
    )
    pair = planted.shuffled(planted.thinned(body, 0.05, rng), body, rng)
    assert gw.match(pair.x, pair.y).confidence.max() < 0.9


def test_unsure_between_unrelated_graphs_and_the_same_every_time():
    x, y = nx.gnm_random_graph(60, 200, seed=0), nx.gnm_random_graph(70, 240, seed=1)
    first, second = gw.match(x, y).confidence, gw.match(x, y).confidence
    assert first.mean() < 0.35 and (first == second).all()


def test_sure_of_a_shape_among_clutter_in_either_order():
    rng = np.random.default_rng(0)
    pair, _ = planted.cluttered(rng.normal(size=(24, 2)), rng, clutter=6, noise=0.001, both=True)
    assert gw.align(pair.x, pair.y, partial=0.8).confidence.mean() > 0.9
    pair, _ = planted.cluttered(rng.normal(size=(24, 2)), rng, clutter=6, noise=0.001)
    assert gw.match(pair.y, pair.x).confidence.mean() > 0.9


def test_where_every_coupling_ties():
    assert gw.align(np.ones((5, 5)), np.eye(5)).confidence.max() < 0.7
    assert gw.match([[1]], [[2]]).confidence.tolist() == [1]
