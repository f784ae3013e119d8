"""Preparing the weights, and the advice to do so."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gw_notebook as gw
from gw_notebook.options import RELATIONS

W = np.array([[4.0, 1, 0], [-9, 0, 1], [0, 3, 0]])


def equal_correlations(size, value):
    return value + (1 - value) * np.eye(size)


@pytest.mark.parametrize(
    ("relation", "expected"),
    [
        ("binary", [[1, 1, 0], [1, 0, 1], [0, 1, 0]]),
        ("log", np.log([[5, 2, 1], [0.1, 1, 2], [1, 4, 1]])),
        ("sqrt", [[2, 1, 0], [-3, 0, 1], [0, 3**0.5, 0]]),
        ("rank", [[1, 0.5, 0], [0.2, 0, 0.5], [0, 0.8, 0]]),
        ("symmetric", [[4, -4, 0], [-4, 0, 2], [0, 2, 0]]),
        ("inverse", [[0.25, 1, 0], [-1 / 9, 0, 1], [0, 1 / 3, 0]]),
        ("unit", W / 12**0.5),
        ("no_diagonal", [[-2, 1, 0], [-9, -1, 1], [0, 3, 1]]),
        (["symmetric", np.abs, "sqrt"], [[2, 2, 0], [2, 0, 2**0.5], [0, 2**0.5, 0]]),
        ("binary, inverse,shortest_path", [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
    ],
)
def test_steps(relation, expected):
    once = gw.as_network(W, relation=relation)
    assert_allclose(once.matrix, expected)
    assert gw.as_network(once, relation=relation) is once
    assert_allclose(gw.as_network(nx.DiGraph(W), relation=relation).matrix, expected)


@pytest.mark.parametrize("relation", RELATIONS[2:])
def test_steps_keep_an_empty_network_finite(relation):
    for size in (1, 3):
        assert np.isfinite(gw.as_network(np.zeros((size, size)), relation=relation).matrix).all()


def test_functions_are_told_apart_by_their_code_and_values():
    def times(factor):
        return lambda matrix: factor * matrix

    x = gw.as_network(W, relation=times(2))
    assert_allclose(
        gw.as_network(x, relation=[times(2), times(3), lambda m: m + 1]).matrix, 6 * W + 1
    )


@pytest.mark.parametrize(
    ("relation", "message"),
    [
        (["log", "unti"], "Did you mean 'unit'"),
        (3, "a name, a function"),
        (lambda matrix: matrix[:2], "must keep"),
        (lambda matrix: None, "Return the new matrix"),
        (lambda matrix: matrix * np.nan, r"relation <lambda>: entry \[0, 0\] is NaN"),
    ],
)
def test_bad_relations_are_explained(relation, message):
    with pytest.raises(gw.GWError, match=message):
        gw.as_network(W, relation=relation)


def test_a_unit_diagonal_is_warned_of_and_the_advice_works():
    four = [equal_correlations(size, value) for size in (20, 21) for value in (0.2, 0.25)]
    three = [equal_correlations(size, 0.2) for size in (20, 22, 24)]
    for call in (
        lambda: gw.kmeans(four, 2),
        lambda: gw.frechet_mean(three),
        lambda: gw.align(*three[:2]),
    ):
        with pytest.warns(gw.GWWarning, match="'no_diagonal'"):
            call()
    assert list(gw.kmeans(four, 2, relation="no_diagonal").labels) == [0, 1, 0, 1]
    assert_allclose(gw.frechet_mean(three, relation="no_diagonal").network.matrix, 0.2)


@pytest.mark.parametrize("name", ["frechet_mean", "tangent_pca", "pairwise_distances", "kmeans"])
def test_overall_scale_is_warned_of_and_the_advice_works(name):
    rng = np.random.default_rng(0)
    rates = rng.exponential(size=(12, 12)) * (1 - np.eye(12))
    counts = [rng.poisson(depth * rates) for depth in (5, 10, 20, 40, 80)]
    arguments = (counts, 2) if name == "kmeans" else (counts,)
    with pytest.warns(gw.GWWarning, match="'unit'"):
        getattr(gw, name)(*arguments)
    getattr(gw, name)(*arguments, relation="unit")
