"""Statistics when attributes count."""

import joblib
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracles import ALL, assert_same, attributed, random_network, with_attributes
from pytest import approx

import gw_notebook as gw
from gw_notebook.scenes.summary_scenes import DistanceTable

FUSED = {"attributes": ALL, "alpha": 0.6}


def collection(count=6, seed=0):
    rng = np.random.default_rng(seed)
    return [with_attributes(random_network(rng, size), rng) for size in rng.integers(4, 9, count)]


def test_numbers_are_averaged_and_categories_become_shares():
    inputs = [gw.Network([[0]], attributes={"n": [n], "c": [c]}) for n, c in ((0, "a"), (4, "b"))]
    for options in ({}, {"attributes": ["n", "c"]}):
        attributes = gw.frechet_mean(inputs, [3, 1], **options).network.attributes
        assert attributes["n"] == approx([1])
        assert attributes["c"].to_dict("records") == [approx({"a": 0.75, "b": 0.25})]


@settings(max_examples=25)
@given(
    st.lists(attributed, min_size=2, max_size=4),
    st.sampled_from([{}, {"size": 3}, {"step": "momentum"}]),
)
def test_the_loss_never_rises_and_is_that_of_the_alignments(inputs, options):
    mean = gw.frechet_mean(inputs, attributes=ALL, **options)
    assert (np.diff(mean.history) <= 0).all()
    assert mean.loss == approx(
        np.mean([a.node_distortion.sum() / 4 for a in mean.alignments]), abs=1e-12
    )


@given(attributed, attributed)
def test_the_mean_of_two_is_no_worse_than_their_midpoint(x, y):
    assert gw.frechet_mean([x, y], **FUSED).loss <= gw.distance(x, y, **FUSED) ** 2 / 4 + 1e-9


def test_the_gradient_matches_finite_differences():
    z, *inputs = collection(4)
    gradient = gw.frechet_gradient(z, inputs, **FUSED)
    nudged = gw.Network(
        z.matrix + 1, z.measure, attributes={**z.attributes, "age": 2 * z.attributes["age"]}
    )
    direction = gw.log_map(z, nudged, known={i: i for i in range(len(z))}, **FUSED)
    assert direction.attributes["age"] == approx(z.attributes["age"])
    ahead, behind = (
        gw.frechet_loss(gw.exp_map(h * direction), inputs, **FUSED) for h in (1e-4, -1e-4)
    )
    assert gw.inner(gradient, direction) == approx((ahead - behind) / 2e-4, rel=1e-3)


def test_attributes_alone_can_decide_blocks_clusters_and_components():
    x = gw.Network(np.ones((6, 6)), attributes={"c": list("abaabb")})
    small = gw.compress(x, 2, attributes="c")
    assert list(small.blocks) == [0, 1, 0, 0, 1, 1] and small.alignment.distance == approx(0)
    inputs = [gw.Network(np.tri(3), attributes={"n": [0, 1, n]}) for n in (2, 9, 2.5, 9.5)]
    assert list(gw.kmeans(inputs, 2, attributes="n").labels) == [0, 1, 0, 1]
    pca = gw.tangent_pca(inputs, 1, attributes="n", alpha=0.999)
    assert pca.explained_variance_ratio == approx([1])
    sigmas = pca.scores[1, 0] / np.sqrt(pca.explained_variance[0])
    assert sorted(pca.at(0, sigmas).attributes["n"]) == approx([0, 1, 9])


def test_all_pairs_share_one_alpha_also_in_the_widget(run, shell):
    shell.user_ns["inputs"] = inputs = collection(4)
    distances, alpha = (
        run("%gw_distances inputs --attributes age"),
        gw.frechet_mean(inputs, attributes="age").alpha,
    )
    assert_allclose(
        distances,
        [[gw.distance(x, y, attributes="age", alpha=alpha) for y in inputs] for x in inputs],
        atol=1e-12,
    )
    table = DistanceTable(distances, inputs, {"attributes": "age"})
    assert gw.distance(*inputs[:2], **table.pair_options) == distances[0, 1]


def test_a_tangent_space_keeps_its_alpha_and_copes_with_a_new_category():
    inputs = collection()
    space = gw.TangentSpace(attributes=ALL).fit(inputs)
    vectors = space.transform(inputs)
    assert_array_equal(space.transform(inputs[2:3]), vectors[2:3])
    assert space.alpha_ == gw.frechet_mean(inputs, attributes=ALL).alpha
    assert len(space.get_feature_names_out()) == vectors.shape[1]
    assert_allclose(
        space.transform(space.inverse_transform(0.01 * vectors)), 0.01 * vectors, atol=1e-9
    )
    x = inputs[0]
    novel = gw.Network(x.matrix, attributes={**x.attributes, "kind": ["new"] * len(x)})
    assert space.inverse_transform(space.transform([novel]))[0].attributes[
        "kind"
    ].to_numpy() == approx(0)
    at_base = gw.TangentSpace(x, size=3, attributes=ALL).fit_transform(inputs)
    assert at_base.shape == (6, 9 + 3 * 6)


def test_results_are_stored_resumed_and_the_same_in_other_processes(tmp_path):
    inputs = collection(24)
    mean = gw.frechet_mean(inputs, attributes=ALL, checkpoint=tmp_path / "state", size=5)
    assert_same(
        gw.frechet_mean(inputs, attributes=ALL, checkpoint=tmp_path / "state", size=5), mean
    )
    with pytest.raises(gw.GWError, match="attributes"):
        gw.frechet_mean(inputs, attributes="age", checkpoint=tmp_path / "state", size=5)
    with joblib.parallel_config(backend="loky", n_jobs=2):
        assert_same(gw.frechet_mean(inputs, attributes=ALL, size=5), mean)


def test_the_magics(run, shell):
    shell.user_ns.update(inputs=collection(3), kind=["a", "a"], names=["age", "kind"])
    expected = gw.distance(
        *collection(3)[:2],
        attributes=["age", "kind"],
        alpha=0.5,
        relation=["log", "unit"],
        known={0: 1},
    )
    for names in ("age,kind", "names", '["age", "kind"]'):
        options = f"--attributes {names} --alpha 0.5 --relation log,unit --known {{0: 1}}"
        assert run(f"%gw_distance inputs[0] inputs[1] {options}") == expected
    assert "kind" in run("%gw_mean inputs --attributes kind --alpha auto").network.attributes
    run('%config GWMagics.relation = "sqrt,unit"')
    assert run("%gw_distance A (4 * A)") == approx(0, abs=1e-12)
