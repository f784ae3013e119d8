"""Aspects, pairs of groups, directions and the remedies for size: in Python, magics and files."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from entrywise import findings, in_order, named
from numpy.testing import assert_allclose, assert_array_equal
from oracles import assert_same
from pytest import approx
from statsmodels.stats.multitest import multipletests

import gw_notebook as gw

BOTH = pytest.mark.parametrize("function", [gw.compare_groups, gw.regress])
GROUPS = np.repeat([0, 1], 8)
QUICK = {"permutations": 199, "effort": "fast"}


def noise(count, size=5, seed=0):
    return np.random.default_rng(seed).normal(size=(count, size, size))


def of_two_sizes(sizes=(4,) * 5 + (5,) * 3 + (6,) * 5 + (7,) * 3):
    """Node i is named ni, and its row holds i before the point."""
    rng = np.random.default_rng(0)
    return [
        gw.Network(
            np.arange(size)[:, None] + rng.random((size, size)),
            labels=[f"n{i}" for i in range(size)],
        )
        for size in sizes
    ]


def inputs_of(found):
    return [alignment.target for alignment in found.mean.alignments]


@pytest.mark.parametrize("equal_var", [False, True])
def test_post_hoc_tests_each_two_groups_alone_with_holms_correction(equal_var):
    groups, stack = np.repeat(list("abc"), 5), noise(15)
    stack[groups == "c"] += 1.5
    options = {"permutations": 1024, "equal_var": equal_var}
    table = findings(gw.compare_groups, stack, groups, **options).post_hoc
    assert (table["first"] + table["second"]).tolist() == ["ab", "ac", "bc"]
    for row in table.itertuples():
        own = np.isin(groups, [row.first, row.second])
        alone = findings(gw.compare_groups, stack[own], groups[own], **options)
        assert (row.uncorrected, row.effect_size) == approx((alone.p_value, alone.effect_size))
        assert alone.post_hoc is None
    assert_allclose(table["p_value"], multipletests(table["uncorrected"], method="holm")[1])
    assert (table["p_value"] <= 0.05).tolist() == [False, True, True]


def test_post_hoc_keeps_covariates_strata_and_the_order_of_categories():
    groups = pd.Series(pd.Categorical(["low", "mid", "high"] * 8, ["low", "mid", "high"]))
    stack, age, site = noise(24), np.random.default_rng(1).normal(size=24), np.arange(24) // 12
    table = findings(gw.compare_groups, stack, groups, covariates=age, strata=site).post_hoc
    assert table["first"].tolist() == ["low", "low", "mid"]
    for row in table.itertuples():
        own = groups.isin([row.first, row.second]).to_numpy()
        options = {"covariates": age[own], "strata": site[own]}
        alone = findings(gw.compare_groups, stack[own], groups[own], **options)
        assert (row.uncorrected, row.effect_size) == approx((alone.p_value, alone.effect_size))


def with_one_aspect(aspect):
    """30 matrices with a common pattern, whose second half differs in nothing else."""
    rng = np.random.default_rng(0)

    def standardised(stack):
        return (stack - stack.mean((1, 2), keepdims=True)) / stack.std((1, 2), keepdims=True)

    common, other = standardised(rng.normal(size=(2, 12, 12)))
    second = np.repeat([0, 1], 15)[:, None, None]
    deviation = 0.3 * (1 + second * (aspect == "spread"))
    shapes = common + 0.4 * other * (second - 0.5) * (aspect == "pattern")
    stack = standardised(shapes + deviation * rng.normal(size=(30, 12, 12)))
    # A wider scale is also a wider spread, unless the networks differ far more in their level.
    scales = np.exp(rng.normal(0, 0.02, (30, 1, 1)) + 0.1 * second * (aspect == "scale"))
    levels = rng.normal(0, 0.1, (30, 1, 1)) + 0.3 * second * (aspect == "level")
    return stack * scales + 3 + levels


@BOTH
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("aspect", ["level", "scale", "pattern", "spread"])
def test_an_aspect_that_is_planted_alone_is_found_with_its_sign(function, aspect, sign):
    stack, groups = with_one_aspect(aspect), np.repeat([0, 1][::sign], 15)
    table = findings(function, stack, groups, permutations=999).aspects
    assert table.index.tolist() == ["size", "level", "scale", "pattern", "spread"]
    assert table.query("p_value <= 0.05").index.tolist() == [aspect]
    assert np.sign(table["change"][aspect]) == (1 if aspect == "pattern" else sign)
    for name, values in {"level": stack.mean((1, 2)), "scale": stack.std((1, 2))}.items():
        assert table["change"][name] == approx(np.polyfit(groups, values, 1)[0])


def test_the_baboons_differ_in_scale(data):
    folder = data.ROOT / "studies" / "baboons"
    baboons = gw.read_many(folder / "*.graphml", info=folder / "groups.csv")
    found = gw.compare_groups(baboons, "behaviour", permutations=1999, effort="fast")
    assert found.aspects["p_value"]["scale"] < 0.02 and found.aspects["p_value"]["size"] > 0.05


def test_a_direction_finds_slopes_of_its_own_sign_only():
    age, stack = np.linspace(20, 60, 20), noise(20)
    stack[:, 0, 1] += 0.2 * age
    stack[:, 2, 3] -= 0.2 * age
    greater, less = (findings(gw.regress, stack, age, alternative=a) for a in ("greater", "less"))
    assert np.argwhere(greater.entry_p_values <= 0.05).tolist() == [[0, 1]]
    assert np.argwhere(less.entry_p_values <= 0.05).tolist() == [[2, 3]]
    assert_allclose(in_order(greater)["uncorrected"] + in_order(less)["uncorrected"], 1)
    mirrored = findings(gw.regress, stack, -age, alternative="less")
    assert_allclose(mirrored.entry_p_values, greater.entry_p_values)
    assert greater.aspects.equals(less.aspects)


@BOTH
def test_a_size_that_goes_with_the_design_warns_and_is_an_aspect(function):
    with pytest.warns(gw.GWWarning, match=r"count of nodes \(4 to 7\).*'n_nodes'.*equal_size=True"):
        found = function(of_two_sizes(), GROUPS, **QUICK)
    assert found.aspects["change"]["size"] == approx(2)
    assert found.aspects["p_value"]["size"] <= 0.05 and "1 caution" in repr(found)


@BOTH
@pytest.mark.parametrize(
    "options", [{"known": "labels"}, {"covariates": "n_nodes"}, {"equal_size": True}]
)
def test_known_nodes_or_a_remedy_need_no_warning(function, options):
    found = function(of_two_sizes(), GROUPS, **QUICK, **options)
    assert "count of nodes" not in " ".join(found._details.cautions)


def test_sizes_that_do_not_go_with_the_groups_need_no_warning():
    assert "caution" not in repr(gw.compare_groups(of_two_sizes(), [0, 1] * 8, **QUICK))


@BOTH
def test_the_covariate_n_nodes_is_the_count_of_nodes(function):
    networks, age = of_two_sizes(), np.random.default_rng(0).normal(size=16)
    by_name, by_hand = (
        function(networks, GROUPS, covariates=[sizes, age], known="labels", permutations=199)
        for sizes in ("n_nodes", list(map(len, networks)))
    )
    assert by_name.to_frame().equals(by_hand.to_frame())


def test_n_nodes_is_refused_where_the_groups_settle_it():
    with pytest.raises(gw.GWError, match="use equal_size=True instead"):
        gw.compare_groups(of_two_sizes([4] * 8 + [6] * 8), GROUPS, covariates="n_nodes")


def test_equal_size_takes_seeded_parts_from_a_list_or_a_generator():
    networks, options = of_two_sizes(), QUICK | {"equal_size": True}
    found = gw.compare_groups(networks, GROUPS, **options)
    for part, whole in zip(inputs_of(found), networks, strict=True):
        kept = [whole.labels.index(label) for label in part.labels]
        assert len(set(kept)) == 4
        assert_array_equal(part.matrix, whole.matrix[np.ix_(kept, kept)])
    assert found.aspects.loc["size"].tolist() == [0, 1]
    assert_same(found, gw.compare_groups(iter(networks), GROUPS, **options))
    other = gw.compare_groups(networks, GROUPS, seed=1, **options)
    assert [x.labels for x in inputs_of(other)] != [x.labels for x in inputs_of(found)]


def test_equal_size_applies_a_relation_once_to_each_part():
    networks, options = of_two_sizes(), QUICK | {"equal_size": True}
    plain = gw.compare_groups(networks, GROUPS, **options)
    related = gw.compare_groups(networks, GROUPS, relation=lambda m: m / m.sum() + 1, **options)
    for part, own in zip(inputs_of(plain), inputs_of(related), strict=True):
        assert_allclose(own.matrix, part.matrix / part.matrix.sum() + 1)


def test_equal_size_finds_paths_in_the_whole():
    paths = [nx.path_graph(size) for size in [4] * 8 + [9] * 8]
    found = gw.regress(paths, range(16), relation="shortest_path", equal_size=True, **QUICK)
    for part in inputs_of(found):
        places = np.array(part.labels, int)
        assert_array_equal(part.matrix, np.abs(places[:, None] - places))


def test_equal_size_keeps_known_pairs():
    known = {"n0": "n0", "n3": "n3"}
    found = gw.compare_groups(of_two_sizes(), GROUPS, known=known, equal_size=True, **QUICK)
    assert all(len(part) == 4 and {"n0", "n3"} <= set(part.labels) for part in inputs_of(found))


def test_equal_size_cuts_large_sparse_networks_without_filling_them():
    rng, sizes = np.random.default_rng(0), [30] * 4 + [60_000] * 4
    networks = [scipy.sparse.random_array((n, n), density=3 / n, rng=rng) for n in sizes]
    found = gw.compare_groups(networks, [0] * 4 + [1] * 4, equal_size=True, equal_var=True, **QUICK)
    assert list(map(len, inputs_of(found))) == [30] * 8


@BOTH
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("equal_var", ["no", None, 2, [True]]),
        ("equal_size", ["no", None, 12, [True]]),
        ("alternative", ["larger", "two_sided", None, 1, ["less"]]),
        ("cluster_threshold", [0, -0.01, 3.1, 1, np.nan, np.inf, "0.01", True, False, [0.01]]),
    ],
)
def test_bad_options_are_refused_by_name(function, name, values):
    for value in values:
        with pytest.raises(gw.GWError, match=name):
            findings(function, noise(16), GROUPS, **{name: value})


def test_three_groups_have_no_direction():
    with pytest.raises(gw.GWError, match="more than two groups"):
        findings(gw.compare_groups, noise(15), [0, 1, 2] * 5, alternative="less")


@pytest.mark.parametrize(
    ("magic", "function"),
    [("gw_compare study --groups", gw.compare_groups), ("gw_regress study --on", gw.regress)],
)
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--equal-size --equal-var", {"equal_size": True, "equal_var": True}),
        ("--covariates n_nodes,age", {"covariates": ["n_nodes", "age"]}),
        ("--covariates n_nodes", {"covariates": "n_nodes"}),
        ("--known labels --alternative less", {"known": "labels", "alternative": "less"}),
        ("--known labels --cluster-threshold 0.2", {"known": "labels", "cluster_threshold": 0.2}),
        ("--known labels --cluster-threshold None", {"known": "labels", "cluster_threshold": None}),
    ],
)
def test_the_magics_take_the_options(shell, run, magic, function, flags, options):
    info = {"group": GROUPS, "age": np.random.default_rng(0).normal(size=16)}
    study = shell.user_ns["study"] = gw.Dataset(of_two_sizes(), info=info)
    run(f"found = %{magic} group --permutations 199 --effort fast {flags}")
    found, expected = shell.user_ns["found"], function(study, "group", **QUICK, **options)
    assert found.to_frame().equals(expected.to_frame()) and found.aspects.equals(expected.aspects)


@BOTH
@pytest.mark.parametrize("threshold", [0.2, 1e-12, None])
def test_files_and_pickles_keep_every_table(function, threshold, tmp_path):
    options = {"known": "labels", "permutations": 99, "cluster_threshold": threshold}
    found = function(named(noise(15)), [0, 1, 2] * 5, **options)
    gw.save(found, tmp_path / "found.npz")
    for copy in gw.load(tmp_path / "found.npz"), pickle.loads(pickle.dumps(found)):
        assert_same(copy, found)
        assert copy.to_frame().equals(found.to_frame())
    gw.save(found, tmp_path / "found.csv")
    written = pd.read_csv(tmp_path / "found.csv", dtype={"subnetwork": "Int64"})
    pd.testing.assert_frame_equal(written, found.to_frame(), check_dtype=False)
