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
from gw_notebook.network.identity.known import labels_by_order, labels_in_files_order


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
        rows, cols = np.nonzero(a.coupling)
        assert sorted(cols) == list(range(len(a.target)))
        assert [a.source.labels[i] for i in rows] == [a.target.labels[j] for j in cols]
    distances = gw.pairwise_distances(tables, **options)
    assert distances[0, -1] == approx(gw.distance(tables[0], tables[-1], **options), rel=1e-3)
    assert gw.TangentSpace(**options).fit_transform(tables).shape == (6, len(mean.network) ** 2)
    assert gw.tangent_pca(tables, **options).mean.labels == mean.network.labels
    with pytest.warns(gw.GWWarning, match="leaves out"):
        assert "Seoul" in gw.kmeans(tables, 2, size=12, **options).centers[0].labels
    with pytest.warns(gw.GWWarning, match="leaves out"):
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


def named(*label_lists):
    rng = np.random.default_rng(0)
    return [gw.Network(rng.random((len(own),) * 2), labels=list(own)) for own in label_lists]


@pytest.mark.parametrize("labels", [None, list("aabbcd")])
def test_order_holds_each_row_with_the_same_row(labels):
    matrices = np.random.default_rng(0).normal(size=(4, 6, 6))
    inputs = [gw.Network(matrix, labels=labels) for matrix in matrices]
    assert_allclose(gw.align(*inputs[:2], known="order").coupling, np.eye(6) / 6)
    expected = np.sqrt(np.mean((matrices[:, None] - matrices) ** 2, axis=(2, 3))) / 2
    assert_allclose(gw.pairwise_distances(inputs, known="order"), expected)
    mean = gw.frechet_mean(inputs, known="order").network
    assert_allclose(mean.matrix, matrices.mean(axis=0))
    assert list(mean.labels) == (labels or list(range(6)))


def test_order_needs_one_size():
    with pytest.raises(gw.GWError, match="x has 4 nodes and y has 5"):
        gw.align(np.tri(4), np.tri(5), known="order")


def test_order_warns_of_labels_in_other_orders():
    with pytest.warns(gw.GWWarning, match="node 1 is 'b' in x and 'c' in y"):
        gw.distance(*named("abc", "acb"), known="order")
    for harmless in [("abc", "xyz"), ([0, 1, 2], [1, 2, 3])]:
        assert_allclose(gw.align(*named(*harmless), known="order").coupling, np.eye(3) / 3)


def test_labels_that_are_missing_get_both_remedies():
    with pytest.raises(gw.GWError, match=r"known='order'.*labels="):
        gw.frechet_mean([np.tri(4)] * 2, known="labels")


def test_none_is_no_known_pairs():
    x, y = named("abcdefgh", "abcdef")
    assert_allclose(gw.align(x, y, known="none").coupling, gw.align(x, y).coupling)
    assert gw.frechet_mean([x, y], known="none").loss == gw.frechet_mean([x, y]).loss
    cut = gw.pairwise_distances([x, y], size=4, known="none")
    assert_allclose(cut, gw.pairwise_distances([x, y], size=4))
    assert np.array_equal(*(gw.compress(x, 3, known=k).network.matrix for k in ("none", None)))


@pytest.mark.parametrize(
    ("first", "second"), [("Seoul", "seoul"), ("New York", "NewYork "), (1, "1"), (1.0, "1")]
)
def test_a_name_that_is_spelt_two_ways_gets_a_warning(first, second):
    with pytest.warns(gw.GWWarning, match=f"x has {first!r} where y has {second!r}"):
        gw.distance(*named(["a", "b", first], ["a", "b", second]), known="labels")


def test_two_spellings_in_one_network_are_two_nodes():
    a = gw.align(*named("aAb", "Aab"), known="labels")
    assert list(a.target_index) == [1, 0, 2]


def test_spelling_is_named_as_the_reason_that_no_label_is_shared():
    with pytest.raises(gw.GWError, match=r"share no label.*x has 1 where y has '1'"):
        gw.distance(*named([1, 2], "12"), known="labels")


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["z b a", "z b a"], "z b a"),
        (["z a", "z m a q", "y z"], "y z m a q"),
        (["r1 r10", "r1 r2", "r3 r10"], "r1 r2 r3 r10"),
        (["r1 r10 r2", "r1 r10 r2"], "r1 r10 r2"),
        (["r10 r2 r1", "r1 r10 r2"], "r1 r2 r10"),
        (["z b a", "a z c b"], "z b a c"),
        (["z x a", "z b a"], "z x b a"),
    ],
)
def test_labels_keep_the_files_order(files, expected):
    assert labels_in_files_order(named(*map(str.split, files))) == tuple(expected.split())


def test_labels_by_order_are_those_that_all_agree_on():
    assert labels_by_order([gw.Network(np.tri(3)), *named("aab", "aab")]) == tuple("aab")
    assert labels_by_order(named("abc", "abd")) == (0, 1, 2)


def test_repeated_labels_lead_to_the_order_only_if_it_is_shared():
    x = gw.Network(np.tri(3), labels=["A", "twin", "twin"])
    y = gw.Network(np.tri(3), labels=["twin", "A", "twin"])
    with pytest.raises(gw.GWError, match=r"2 nodes named 'twin'.*use known='order'"):
        gw.frechet_mean([x, x, x], known="labels")
    with pytest.raises(gw.GWError, match=r"which is which\. Give each of them a name"):
        gw.frechet_mean([x, x, y], known="labels")
