import itertools

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from oracles import fourfold, networks, random_network
from pytest import approx

import gw_notebook as gw


def test_the_papers_example():
    g = gw.geodesic([[1]], [[0, 1], [1, 0]])
    assert_array_equal(g(0.5).matrix, [[0.5, 1], [1, 0.5]])
    assert g.length == approx(np.sqrt(0.5) / 2)
    assert g.alignment.lower_bound == approx(g.length)


@given(networks, networks)
def test_speed_is_constant(x, y):
    g = gw.geodesic(x, y)
    for (i, a), (j, b) in itertools.combinations(enumerate(g.sample(3)), 2):
        travelled = np.sqrt(fourfold(a.matrix, b.matrix, np.diag(a.measure))) / 2
        assert travelled == approx((j - i) / 2 * g.length, abs=1e-9)
        assert gw.distance(a, b) <= travelled + 1e-7


def test_labels_and_positions_survive():
    x = gw.Network([[1]], labels=["x"], positions=[[0, 0]])
    y = gw.Network([[0, 1], [1, 0]], labels=["a", "b"], positions=[[2, 0], [0, 4]])
    g = gw.geodesic(x, y)
    assert (g(0).labels, g(1).labels) == (("x", "x"), ("a", "b"))
    assert g(0.5).labels == (("x", "a"), ("x", "b"))
    assert_array_equal(g(0.5).positions, [[1, 0], [0, 2]])
    assert list(g(0).to_graph()) == [("x", 0), ("x", 1)]
    with pytest.raises(gw.GWError, match="t must be a number from 0 to 1"):
        g(1.5)


@given(networks, networks)
def test_exp_undoes_log(x, y):
    v, a = gw.log_map(x, y), gw.align(x, y)
    assert v.norm == approx(2 * a.distance, abs=1e-12)
    assert_allclose(gw.exp_map(v).matrix, a.target_blowup.matrix, atol=1e-12)


@given(networks, networks, networks, networks)
def test_vectors_on_different_blow_ups_form_an_inner_product_space(base, x, y, z):
    u, v, w = (gw.log_map(base, each) for each in (x, y, z))
    assert gw.inner(u, u) == approx(u.norm**2)
    combined = np.float64(2) * u - v / 2
    assert gw.inner(combined, w) == approx(2 * gw.inner(u, w) - gw.inner(w, v) / 2, abs=1e-9)
    assert len((u + v).base) <= len(u.base) + len(v.base) - len(base)
    assert len((u + v - v).base) <= max(len(u.base), len(v.base))
    assert (u + v + -v - u).norm < 1e-9


def test_vectors_at_different_networks_do_not_mix():
    with pytest.raises(gw.GWError, match="different networks"):
        gw.log_map([[1]], [[2]]) + gw.log_map([[3]], [[2]])
    with pytest.raises(gw.GWError, match="v must be a TangentVector"):
        gw.exp_map(np.eye(2))


def test_short_vectors_point_along_geodesics():
    assert gw.injectivity_radius([[0, 1], [4, 0]]) == 0.5
    assert gw.injectivity_radius(np.ones((3, 3))) == np.inf
    rng = np.random.default_rng(0)
    x = random_network(rng, 4, "ties")
    v = gw.TangentVector(x, rng.uniform(-1, 1, (4, 4)) * gw.injectivity_radius(x))
    assert gw.distance(x, gw.exp_map(v), effort="thorough") == approx(v.norm / 2)
