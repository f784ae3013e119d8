import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import gw_notebook as gw

MATRIX = np.array([[0.0, 2, 0], [0, 1, 3], [4, 0, 0]])


@pytest.mark.parametrize(
    "make",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
        pd.DataFrame,
        nx.DiGraph,
        nx.MultiDiGraph,
        gw.Network,
        lambda m: (m, [1, 1, 1]),
        lambda m: tuple(map(tuple, m)),
        lambda m: pd.DataFrame(m, list("abc"), list("abc"))[list("cab")],
    ],
)
def test_every_input_gives_the_same_network(make):
    network = gw.as_network(make(MATRIX))
    assert_array_equal(network.matrix, MATRIX)
    assert_allclose(network.measure, [1 / 3] * 3)


def test_a_network_is_a_read_only_copy_also_after_pickling():
    given = MATRIX.copy()
    network = gw.Network(given, [1, 2, 1], labels=list("abc"), positions=np.eye(3), name="n")
    given[0, 0] = 9
    for each in (network, pickle.loads(pickle.dumps(network))):
        assert each.matrix[0, 0] == 0
        assert repr(each) == "<Network 'n': 3 nodes, asymmetric>"
        assert not any(a.flags.writeable for a in (each.matrix, each.measure, each.positions))
        with pytest.raises(AttributeError):
            each.name = "other"


def test_relations_agree_with_networkx():
    graph = nx.karate_club_graph()
    laplacian = nx.laplacian_matrix(graph).toarray()
    values, vectors = np.linalg.eigh(laplacian)
    expected = {
        "shortest_path": nx.floyd_warshall_numpy(graph),
        "laplacian": laplacian,
        "heat": vectors * np.exp(-values) @ vectors.T,
    }
    for relation, matrix in expected.items():
        for given in (graph, nx.to_numpy_array(graph)):
            assert_allclose(gw.as_network(given, relation=relation).matrix, matrix, atol=1e-12)


def test_parallel_edges_add_as_weights_and_compete_as_lengths():
    graph = nx.MultiGraph([(0, 1, {"w": 2}), (0, 1, {"w": 5}), (1, 2, {"w": 0})])
    assert gw.as_network(graph, weight="w").matrix[0, 1] == 7
    assert gw.as_network(graph, weight=None).matrix[0, 1] == 2
    assert gw.as_network(graph, weight="w", relation="shortest_path").matrix[0, 2] == 2


@pytest.mark.parametrize(
    "measure",
    ["degree", "size", [2, 4, 2], {"c": 1, "a": 1, "b": 2}, pd.Series({"b": 2, "a": 1, "c": 1})],
)
def test_measures(measure):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 5, "b": 10, "c": 5}, "size")
    assert_allclose(gw.Network.from_graph(graph, measure=measure).measure, [0.25, 0.5, 0.25])


def test_nodes_without_mass_are_dropped_with_a_warning():
    with pytest.warns(gw.GWWarning, match="1 of 3 .*'b'"):
        network = gw.Network(MATRIX, [1, 0, 3], labels=list("abc"), positions=np.eye(3))
    assert network.labels == ("a", "c")
    assert_array_equal(network.matrix, [[0, 0], [4, 0]])
    assert_array_equal(network.positions, np.eye(3)[[0, 2]])


def test_round_trips_through_graphs_and_frames():
    network = gw.Network(MATRIX, [1, 2, 5], labels=list("abc"), positions=np.eye(3))
    again = gw.Network.from_graph(network.to_graph(), measure="mass")
    for field in ("matrix", "measure", "labels", "positions"):
        assert_array_equal(getattr(again, field), getattr(network, field))
    assert network.to_frame().loc["b", "c"] == 3
    assert not gw.Network.from_points([[0, 0], [3, 4]]).to_graph().is_directed()
    assert gw.Network.from_points([[0, 0], [3, 4]]).matrix[0, 1] == 5
    assert len(gw.Network(MATRIX, labels=["a", "a", ("a", 0)]).to_graph()) == 3


@pytest.mark.parametrize(
    ("obj", "options", "message"),
    [
        ([[0, np.nan], [1, 0]], {}, r"entry \[0, 1\] is NaN"),
        ([[0, 1], [np.inf, 0]], {}, r"entry \[1, 0\] is infinite"),
        (np.ma.masked_equal(MATRIX, 3), {}, r"entry \[1, 2\] is NaN"),
        ([[1e200]], {}, "too large"),
        ([[0, 1], [1]], {}, "ragged"),
        (np.ones((2, 3)), {}, "square"),
        ([], {}, "empty"),
        (nx.Graph(), {}, "empty"),
        ([[1j]], {}, "complex"),
        ([[0, "1"], [1, 0]], {}, r"'1' at \[0, 1\]"),
        ([[0, None], [1, 0]], {}, "None"),
        (None, {}, "NoneType"),
        ("a.csv", {}, "read"),
        ([MATRIX, MATRIX], {}, "collection"),
        (MATRIX, {"measure": [1, -1, 1]}, "-1 at node 1"),
        (MATRIX, {"measure": [1, 1]}, "2 values for 3 nodes"),
        (MATRIX, {"measure": [0, 0, 0]}, "0 everywhere"),
        (MATRIX, {"measure": "degre"}, "Did you mean 'degree'"),
        (MATRIX, {"measure": {0: 1}}, "no value for node 1"),
        (MATRIX, {"relation": "shortest"}, "Did you mean 'shortest_path'"),
        (-MATRIX, {"relation": "shortest_path"}, "0 or more"),
        (nx.empty_graph(2), {"relation": "shortest_path"}, "no path from 0 to 1.*'heat'"),
        (nx.karate_club_graph(), {"weight": "wieght"}, "Did you mean 'weight'"),
        (pd.DataFrame(MATRIX, list("abc"), list("bax")), {}, "row 'c' has no column"),
    ],
)
def test_bad_input_is_explained(obj, options, message):
    with pytest.raises(gw.GWError, match=message):
        gw.as_network(obj, **options)
