"""Known pairs are held exactly, and guide the rest."""

import itertools

import networkx as nx
import numpy as np
import planted
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from oracles import fourfold, networks, random_network
from pytest import approx

import gw_notebook as gw


def assert_held(a, known):
    p, q = a.source.measure, a.target.measure
    for i, j in known.items():
        assert a.coupling[i, j] == approx(min(p[i], q[j]), abs=1e-12)
    assert_allclose(np.r_[a.coupling.sum(axis=1), a.coupling.sum(axis=0)], np.r_[p, q], atol=1e-10)


@given(networks, networks, st.integers(1, 7), st.sampled_from(["fast", "balanced"]), st.booleans())
def test_each_pair_carries_the_smaller_mass(x, y, count, effort, from_init):
    known = dict(zip(range(min(count, len(x))), reversed(range(len(y))), strict=False))
    init = gw.align(x, y) if from_init else None
    a = gw.align(x, y, known=known, effort=effort, init=init)
    assert_held(a, known)
    assert 4 * a.distance**2 == approx(fourfold(x.matrix, y.matrix, a.coupling), abs=1e-12)


@pytest.mark.parametrize("effort", ["fast", "balanced", "thorough"])
@pytest.mark.parametrize("kind", ["cloud", "graph", "copy"])
def test_even_a_wrong_pair_is_held(kind, effort):
    rng = np.random.default_rng(0)
    x, y = {
        "cloud": [gw.Network.from_points(rng.normal(size=(n, 2))) for n in (50, 55)],
        "graph": [nx.barabasi_albert_graph(n, 2, 0) for n in (50, 55)],
        "copy": [nx.path_graph(50)] * 2,
    }[kind]
    known = {0: 7, 30: 2}
    assert_held(gw.align(x, y, known=known, effort=effort), known)


@pytest.mark.parametrize("seed", range(5))
def test_no_permutation_that_holds_them_is_better(seed):
    rng = np.random.default_rng(seed)
    x, y = (random_network(rng, 7, uniform=True).matrix for _ in range(2))
    orders = ([3, *rest] for rest in itertools.permutations([0, 1, 2, 4, 5, 6]))
    least = min(np.mean((x - y[np.ix_(order, order)]) ** 2) for order in orders)
    assert 4 * gw.distance(x, y, known=[(0, 3)]) ** 2 <= least + 1e-12


def test_two_pairs_choose_among_a_cycles_symmetries():
    a = gw.align(nx.cycle_graph(80), nx.cycle_graph(80), known={0: 10, 1: 9})
    assert a.distance == 0 and list(a.target_index) == [(10 - i) % 80 for i in range(80)]


def test_known_neurons_tell_left_from_right(data):
    rng = np.random.default_rng(0)
    pair = planted.worm_pair(5, 7, rng)
    known = {
        i: pair.partner[i] for i in rng.choice(np.flatnonzero(pair.partner >= 0), 10, replace=False)
    }
    assert pair.right(gw.align(pair.x, pair.y, relation="log", known=known).coupling) >= 0.8


def test_labels_are_held_across_a_collection(data):
    tables = data.tables("korea_migration")[::10]
    options = {"known": "labels", "relation": "no_diagonal,unit"}
    mean = gw.frechet_mean(tables, **options)
    assert set(mean.network.labels) == {name for table in tables for name in table.index}
    for a in mean.alignments:
        assert_held(a, {a.source.labels.index(name): j for j, name in enumerate(a.target.labels)})
    distances = gw.pairwise_distances(tables, **options)
    assert distances[0, -1] == approx(gw.distance(tables[0], tables[-1], **options), rel=1e-3)
    assert gw.TangentSpace(**options).fit_transform(tables).shape == (6, len(mean.network) ** 2)
    assert gw.tangent_pca(tables, **options).mean.labels == mean.network.labels
    assert "Seoul" in gw.kmeans(tables, 2, size=12, **options).centers[0].labels
    assert len(gw.frechet_mean(tables, size=8, **options).network) == 8


def test_with_all_labels_shared_the_mean_is_the_plain_average():
    rng = np.random.default_rng(0)
    matrices, orders = rng.normal(size=(4, 6, 6)), [rng.permutation(6) for _ in range(4)]
    inputs = [gw.Network(m[np.ix_(o, o)], labels=o) for m, o in zip(matrices, orders, strict=True)]
    assert_allclose(gw.frechet_mean(inputs, known="labels").network.matrix, matrices.mean(axis=0))
    partly = gw.frechet_mean(inputs, known={2: 2}, size=4)
    for a in partly.alignments:
        assert_held(a, {a.source.labels.index(2): a.target.labels.index(2)})


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({"AVAX": "AVAL"}, "x has no node 'AVAX'. Did you mean 'AVA"),
        ([("AVAL", "AVAL"), ("AVAL", "AVAR")], "'AVAL' of x has 2 partners"),
        ({"AVAL": "AVAL", "AVAR": "AVAL"}, "'AVAL' of y has 2 partners"),
        ({"twin": "AVAL"}, "2 nodes named 'twin'"),
        ("labels", "2 nodes named 'twin'"),
        (["AVAL", "AVAR"], "is no pair"),
        (3, "is no pair"),
    ],
)
def test_unknown_or_contradictory_labels_are_refused(known, message):
    x = gw.Network(np.tri(4), labels=["AVAL", "AVAR", "twin", "twin"])
    with pytest.raises(gw.GWError, match=message):
        gw.align(x, x, known=known)
