import pickle

import networkx as nx
import numpy as np
import ot
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from oracles import fourfold, networks, pot_distance, random_network
from pytest import approx

import gw_notebook as gw


@given(networks, networks)
def test_an_alignment_is_a_coupling_with_the_distortion_it_reports(x, y):
    a = gw.align(x, y)
    assert a.mass.min() > 0
    assert_allclose(a.coupling.sum(axis=1), x.measure, atol=1e-11)
    assert_allclose(a.coupling.sum(axis=0), y.measure, atol=1e-11)
    squared = fourfold(x.matrix, y.matrix, a.coupling)
    assert (2 * a.distance) ** 2 == approx(squared, abs=1e-12)
    assert a.node_distortion.sum() == approx(squared, abs=1e-12)
    assert a.distance == gw.distance(y, x)


@given(networks, networks)
def test_a_blow_up_is_weakly_isomorphic_to_its_origin(x, y):
    a = gw.align(x, y)
    for origin, blown, index in (
        (x, a.source_blowup, a.source_index),
        (y, a.target_blowup, a.target_index),
    ):
        collapse = np.eye(len(origin))[index] * blown.measure[:, None]
        assert_allclose(collapse.sum(axis=0), origin.measure)
        assert fourfold(blown.matrix, origin.matrix, collapse) == 0


@pytest.mark.parametrize("kind", ["signed", "symmetric"])
def test_never_worse_than_pot(kind):
    rng = np.random.default_rng(1)
    for trial in range(25):
        x, y = (random_network(rng, n, kind, trial % 2) for n in rng.integers(2, 30, 2))
        assert gw.distance(x, y) <= pot_distance(x, y) * (1 + 1e-7)


@pytest.mark.parametrize("dtype", [int, bool, np.uint8, np.float32])
def test_every_dtype_gives_the_float64_answer(dtype):
    x, y = (nx.to_numpy_array(g) for g in (nx.path_graph(5), nx.star_graph(6)))
    a, b = x.astype(dtype), y.astype(dtype)
    assert gw.distance(a, b) == gw.distance(x, y) > 0
    assert_array_equal(a, x)
    assert a.flags.writeable


def test_the_turan_graph_is_at_zero_from_itself():
    assert gw.distance(nx.turan_graph(8, 2), nx.turan_graph(8, 2)) == 0


@pytest.mark.parametrize("kind", ["signed", "binary", "ties"])
def test_scale_and_offset(kind):
    rng = np.random.default_rng(2)
    x, y = (random_network(rng, n, kind).matrix for n in (14, 17))
    plain = gw.distance(x, y)
    for factor in (1e-9, 1e9):
        assert gw.distance(x * factor, y * factor) / factor == approx(plain, rel=1e-9)
    assert gw.distance(x + 1e8, y + 1e8) == approx(plain, rel=1e-6)


def test_init_may_be_an_alignment_or_a_slightly_wrong_coupling():
    rng = np.random.default_rng(3)
    x, y = random_network(rng, 9), random_network(rng, 12)
    best = gw.align(x, y, effort="thorough")
    assert gw.distance(x, y, effort="fast", init=best) <= best.distance + 1e-12
    rough = ot.sinkhorn(x.measure, y.measure, rng.random((9, 12)), 0.1, stopThr=1e-4)
    coupling = gw.align(x, y, effort="fast", init=rough).coupling
    assert_allclose(coupling.sum(axis=0), y.measure, atol=1e-12)
    for wrong, message in ((best.coupling.T, "shape"), (2 * best.coupling, "not a coupling")):
        with pytest.raises(gw.GWError, match=f"init.*{message}"):
            gw.align(x, y, init=wrong)


def test_the_table_names_who_matches_whom():
    x = gw.Network([[0, 1], [5, 0]], labels=["a", "b"])
    a = pickle.loads(pickle.dumps(gw.align(x, gw.Network([[0, 5], [1, 0]], labels=["B", "A"]))))
    assert a.to_frame().to_numpy().tolist() == [["a", "A", 0.5, 0], ["b", "B", 0.5, 0]]
    assert not a.mass.flags.writeable


def test_errors_name_the_argument():
    with pytest.raises(gw.GWError, match=r"^y: entry \[0, 0\]"):
        gw.distance([[1]], [[np.nan]])
    with pytest.raises(gw.GWError, match=r"^effort.*Did you mean 'thorough'"):
        gw.distance([[1]], [[1]], effort="thorogh")
    with pytest.raises(gw.GWError, match=r"^seed"):
        gw.distance([[1]], [[1]], seed=0.5)
