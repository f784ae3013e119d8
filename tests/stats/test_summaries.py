"""Summaries of means, PCA, clusterings and tests."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import gw_notebook as gw

STORED = Path(__file__).parents[1] / "io" / "stored"
KINDS = ("FrechetMean", "TangentPCA", "Clustering", "GroupComparison", "Regression")
OLD_FILES = sorted(path for kind in KINDS for path in STORED.glob(f"*/{kind}*.npz"))


def symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def shuffled(matrices, seed=0):
    rng = np.random.default_rng(seed)
    orders = [rng.permutation(len(matrix)) for matrix in matrices]
    return [matrix[np.ix_(order, order)] for matrix, order in zip(matrices, orders, strict=True)]


def copies(count, seed=0, noise=0.05, size=12):
    rng = np.random.default_rng(seed)
    base = rng.random((size, size))
    return [symmetric(base + rng.normal(0, noise, base.shape)) for _ in range(count)]


def failed(result):
    checks = result.summary().checks
    return set(checks.index[~checks["passed"]])


def advice(result, name):
    return result.summary().checks.loc[name, "advice"]


def test_a_mean_of_noise_fails_and_says_why():
    rng = np.random.default_rng(0)
    mean = gw.frechet_mean([symmetric(1.0 * (rng.random((20, 20)) < 0.3)) for _ in range(40)])
    assert failed(mean) == {"chance", "stability"}
    assert "largely one of its inputs, and more networks do not help" in advice(mean, "chance")


@pytest.mark.parametrize("function", [gw.frechet_mean, gw.tangent_pca])
@pytest.mark.parametrize(
    "options", [{}, {"one_to_one": True}, {"weights": [0, 1, 2, 1, 1, 3, 1, 1]}]
)
def test_noisy_copies_pass(function, options):
    assert failed(function(shuffled(copies(8)), **options)) == set()


def test_attributes_and_known_nodes_hold_what_weights_cannot():
    rng = np.random.default_rng(0)
    labels, ranks = list("abcdefghijkl"), {"rank": 10.0 * np.arange(12)}
    noise = [gw.Network(rng.random((12, 12)), labels=labels, attributes=ranks) for _ in range(8)]
    assert "stability" in failed(gw.frechet_mean(noise))
    assert "stability" not in failed(gw.frechet_mean(noise, attributes="rank", alpha=0.5))
    held = gw.frechet_mean(noise, known={label: label for label in labels[:10]})
    assert "stability" not in failed(held)
    assert "10 known nodes" in held.summary().methods
    assert failed(gw.frechet_mean(noise, known="labels")) == {"chance"}


def test_the_schizophrenia_study_needs_its_names(data):
    matrices = data.schizophrenia()[0]
    assert failed(gw.frechet_mean(matrices, known="order")) == set()
    assert failed(gw.frechet_mean(shuffled(matrices), max_size=74)) == {"stability"}
    with pytest.warns(gw.GWWarning, match="namesake"):
        mean = gw.frechet_mean(matrices[:10], max_size=74)
    assert "known='order'" in advice(mean, "names")


@pytest.mark.parametrize("options", [{}, {"one_to_one": True}, {"known": "order"}])
def test_only_real_clusters_survive_resampling(options):
    mixed = list if "known" in options else shuffled
    assert failed(gw.kmeans(mixed(copies(8) + copies(8, seed=1)), 2, **options)) == set()
    assert failed(gw.kmeans(mixed(copies(16)), 2, **options)) == {"resampling"}


def test_an_outlier_is_named_even_as_a_cluster_of_its_own():
    networks = dict(zip("abcdefghij", shuffled(copies(10)), strict=True))
    networks["odd"] = copies(1, seed=5)[0]
    for result in gw.frechet_mean(networks), gw.kmeans(networks, 2):
        assert "the rest: 'odd'." in advice(result, "outliers")


def test_scale_fails_where_it_warns():
    networks = [2.0**k * x for k, x in enumerate(copies(6))]
    with pytest.warns(gw.GWWarning, match="Overall scale") as caught:
        mean = gw.frechet_mean(networks, known="order")
    assert "scale" in failed(mean)
    assert f"{mean.summary().checks.loc['scale', 'value']:.0%}" in str(caught[0].message)
    assert failed(gw.frechet_mean(networks, known="order", relation="unit")) == set()


def test_a_scale_that_passes_with_a_large_share_says_why():
    networks = [factor * x for factor, x in zip([1, 2] * 3, copies(6), strict=True)]
    scale = gw.frechet_mean(networks, known="order").summary().checks.loc["scale"]
    assert scale.passed and scale.value > 0.9
    assert "varies only 2." in scale.advice and "up to 3-fold" in scale.advice


def test_a_scale_that_is_not_judged_says_why():
    networks = [scale * np.random.default_rng(0).random((6, 6)) for scale in (1, 3, 10, 30)]
    scale = gw.frechet_mean(networks, known="order").summary().checks.loc["scale"]
    assert scale.passed and scale.value > 0.9 and "under 10 nodes" in scale.advice


def test_size_and_spread_fail_also_without_stored_cautions():
    groups = [0] * 8 + [1] * 8
    sizes = shuffled([x[: 8 + 4 * g, : 8 + 4 * g] for x, g in zip(copies(16), groups, strict=True)])
    with pytest.warns(gw.GWWarning, match="count of nodes"):
        by_size = gw.compare_groups(sizes, groups, permutations=99, equal_var=True)
    spreads = copies(8) + copies(8, noise=0.2)
    by_spread = gw.regress(spreads, groups, known="order", permutations=99, equal_var=True)
    for name, found in ("size", by_size), ("spread", by_spread):
        assert name in failed(found)
        assert name in failed(replace(found, _details=None))
    assert by_size.summary().checks.loc["size", "value"] == 12 / 8


def test_the_methods_of_a_test_say_how_it_was_made():
    found = gw.compare_groups(
        copies(16),
        ["before", "after"] * 8,
        covariates={"motion": np.sin(np.arange(16))},
        strata=np.arange(16) // 2,
        known="order",
        permutations=199,
        cluster_threshold=0.02,
        seed=7,
    )
    assert failed(found) == set()
    for words in (
        "before (n = 8)",
        "199 random permutations",
        "adjusted for motion",
        "only within strata",
        "below 0.02",
        "Zalesky",
        "compare_groups",
        "seed=7",
    ):
        assert words in found.summary().methods
    assert "seed=7" in found.mean.summary().methods


@pytest.mark.parametrize("function", [gw.frechet_mean, gw.tangent_pca])
def test_a_stored_result_has_the_same_summary(function, tmp_path):
    result = function(shuffled(copies(6, noise=0.3)), weights=range(1, 7), seed=3)
    for copy in gw.load(gw.save(result, tmp_path / "a.npz")), pickle.loads(pickle.dumps(result)):
        assert copy.summary().checks.equals(result.summary().checks)
        assert copy.summary().methods == result.summary().methods


@pytest.mark.parametrize("path", OLD_FILES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_older_files_have_summaries(path):
    summary = gw.load(path).summary()
    assert np.isfinite(summary.checks["value"]).all()
    assert {"chance", "names", "scale", "outliers"} < set(summary.checks.index)


def test_checks_report_progress_and_can_be_interrupted():
    mean, seen = gw.frechet_mean(shuffled(copies(6))), []

    def stop(progress):
        seen.append(progress.task)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mean.summary(progress=stop)
    assert seen == ["Checks"]
    assert failed(mean) == set()
