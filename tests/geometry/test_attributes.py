"""Attributes are kept, carried and checked."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import assert_same

import gw_notebook as gw


def molecule(**extra):
    attributes = {"atom": ["C", "O", "C"], "charge": [0, -1, 0.5], "at": np.arange(6).reshape(3, 2)}
    return gw.Network(np.tri(3), labels=["a", "b", "c"], name="mol", attributes=attributes | extra)


def test_they_come_from_lists_mappings_frames_and_graphs():
    expected = molecule().attributes
    assert_array_equal(expected["atom"], ["C", "O", "C"])
    assert_array_equal(expected["at"], [[0, 1], [2, 3], [4, 5]])
    frame = pd.DataFrame({name: values.tolist() for name, values in expected.items()}, list("abc"))
    for given in (frame.iloc[::-1], frame.to_dict(), expected, dict(expected)):
        assert gw.Network(np.tri(3), labels=list("abc"), attributes=given).attributes == expected
    graph = nx.path_graph("abc")
    nx.set_node_attributes(
        graph, frame.to_dict("index") | {"a": {**frame.loc["a"], "odd": object()}}
    )
    assert gw.as_network(graph, relation="shortest_path").attributes == expected
    with pytest.raises(TypeError):
        expected["atom"] = 1
    assert not expected["charge"].flags.writeable


def test_whole_numbers_are_categories_if_pandas_says_so():
    x, y = (gw.Network([[0]], attributes={"k": pd.Categorical([k])}) for k in (1, 100))
    assert gw.distance(x, y, attributes="k", alpha=0) == pytest.approx(np.sqrt(2) / 2)


def test_they_follow_dropped_nodes_and_blow_ups():
    x = molecule()
    with pytest.warns(gw.GWWarning, match="Dropped"):
        assert list(gw.as_network(x, measure=[1, 0, 1]).attributes["charge"]) == [0, 0.5]
    a = gw.align(x, np.tri(5))
    assert_array_equal(a.source_blowup.attributes["atom"], x.attributes["atom"][a.source_index])


@pytest.mark.parametrize("route", ["graph", "pickle", "npz", "graphml"])
def test_they_survive_round_trips(route, tmp_path):
    odd = molecule(
        x=[1, None, 3], name=["<a>", "\0", "é"], flag=[True, False, True], none=[None] * 3
    )
    for x in (odd, gw.frechet_mean([molecule(), molecule(atom=list("NNC"))]).network):
        if route == "graph":
            back = gw.as_network(x.to_graph())
        elif route == "pickle":
            back = pickle.loads(pickle.dumps(x))
        else:
            back = gw.read(gw.save(x, tmp_path / f"x.{route}"))
        for name in x.attributes.keys() - {"none"}:
            assert pd.DataFrame(back.attributes[name]).equals(pd.DataFrame(x.attributes[name]))
        if route == "npz":
            assert_same(back.attributes["at"], x.attributes["at"])


def test_graphml_remembers_the_preparation(tmp_path):
    x = gw.as_network(nx.path_graph(5), relation="laplacian")
    back = gw.read(gw.save(x, tmp_path / "x.graphml"))
    assert gw.distance(back, nx.path_graph(5), relation="laplacian") == 0


def test_tu_data_sets_bring_theirs(data):
    molecules = gw.read_many(data.ROOT / "tu" / "BZR")
    assert list(molecules[0].attributes["node_labels"][:2]) == ["6", "6"]
    assert_allclose(molecules[0].attributes["node_attributes"][0], [-2.626347, 2.492403, 0.061623])


@pytest.mark.parametrize(
    ("change", "name", "message"),
    [
        ({}, "atoms", r"x \(mol\) has no 'atoms'. Did you mean 'atom'"),
        ({}, "position", r"x \(mol\) has no 'position'. It has 'atom'"),
        ({"atom": ["C", None, "C"]}, "atom", r"y \(mol\), node 'b' has no value"),
        ({"charge": [0, 1, np.inf]}, "charge", r"y \(mol\), node 'c' has no value"),
        ({"at": [[1, 2], [1, 2, 3], [1, 2]]}, "at", r"y \(mol\), node 'b' has 3 numbers"),
        ({"at": np.ones((3, 3))}, "at", r"y \(mol\), 'at' of node 'a' is a vector of 3"),
        ({"atom": [6, 8, 6]}, "atom", "is a number, but elsewhere it is a category"),
    ],
)
def test_errors_name_the_network_and_the_node(change, name, message):
    with pytest.raises(gw.GWError, match=message):
        gw.distance(molecule(), molecule(**change), attributes=name)


@pytest.mark.parametrize("values", [[1, 2], "abc", 3, {"z": 1}, [object()] * 3, []])
def test_values_that_fit_no_nodes_are_refused(values):
    with pytest.raises(gw.GWError, match=r"attributes\['k'\]"):
        molecule(k=values)


def test_transfer():
    x = gw.Network([[0, 1], [1, 0]], labels=["p", "q"])
    y = gw.Network(np.kron([[0, 1], [1, 0]], np.ones((2, 2))), [1, 3, 3, 1], labels=list("abcd"))
    a = gw.align(x, y, known={"p": "a"})
    assert list(a.transfer("label")) == ["b", "c"]
    assert_allclose(a.transfer([0, 4, 8, 12]), [3, 9])
    assert_allclose(a.transfer(np.eye(4)), [[0.25, 0.75, 0, 0], [0, 0, 0.75, 0.25]])
    carried = a.transfer(pd.Series({"d": "V", "c": "U", "b": "T", "a": "S"}))
    assert carried.to_dict() == {"p": "T", "q": "U"}
    with pytest.raises(gw.GWError, match="node 'b' has no"):
        a.transfer({"a": 1})
