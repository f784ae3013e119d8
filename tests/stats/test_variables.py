"""The ways to give groups, numbers, covariates and strata, in Python and in the magics."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import gw_notebook as gw

NAMES = [f"m{i}" for i in range(8)]
INFO = pd.DataFrame(
    {"group": list("aaaabbbb"), "age": [3, 1, 4, 1, 5, 9, 2, 6], "sex": list("fmfmfmfm")}, NAMES
)
GROUPS = INFO["group"].tolist()


@pytest.fixture
def mice():
    matrices = np.random.default_rng(0).uniform(size=(8, 2, 2)).round(3)
    networks = [gw.Network(m, name=name) for m, name in zip(matrices, NAMES, strict=True)]
    return gw.Dataset(networks, GROUPS, info=INFO)


def test_every_form_of_groups_gives_the_same(mice):
    backwards = INFO["group"][::-1]
    forms = ["group", "classes", backwards, backwards.to_dict(), pd.Series(GROUPS), iter(GROUPS)]
    for groups in forms:
        assert gw.compare_groups(mice, groups).groups == tuple(GROUPS)
    ordered = pd.Categorical(GROUPS, ["b", "unused", "a"])
    assert list(gw.compare_groups(mice, ordered).means) == ["b", "a"]


def test_every_form_of_covariates_gives_the_same(mice):
    table = INFO[["age", "sex"]]
    forms = [
        table[::-1],
        table.to_dict("list"),
        table.to_dict(),
        table.to_numpy(),
        table.to_numpy().tolist(),
        [table["age"], "sex"],
    ]
    expected = gw.compare_groups(mice, "group", covariates=["age", "sex"], permutations=99)
    assert expected.effect_size != gw.compare_groups(mice, "group").effect_size
    for covariates in forms:
        found = gw.compare_groups(mice, "group", covariates=covariates, permutations=99)
        assert (found.effect_size, found.p_value) == (expected.effect_size, expected.p_value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": GROUPS[1:]}, "groups: there are 7 values for 8 networks"),
        ({"groups": [None, *GROUPS[1:]]}, "groups: the value for 'm0' is missing"),
        ({"groups": INFO["group"][1:]}, "no value for the network 'm0'"),
        ({"groups": ["c", *GROUPS[1:]]}, "'c' has only one network"),
        ({"groups": ["a"] * 8}, "every network is in 'a'"),
        ({"groups": "age"}, "use regress"),
        ({"groups": "gruop"}, "Did you mean 'group'"),
        ({"groups": 2}, "groups: it must be a list"),
        ({"groups": [[0]] * 8}, "one number or category"),
        ({"covariates": [1] * 8}, "covariates: it is 1 for every network"),
        ({"covariates": {"dose": [np.nan, *range(7)]}}, r"covariates\['dose'\]: .* missing"),
        ({"covariates": "group"}, "cannot be told apart"),
        ({"covariates": NAMES}, "fit 8 networks exactly"),
        ({"strata": "group"}, "fit 2 whole strata exactly"),
        ({"strata": [1, 2]}, "strata: there are 2 values"),
        ({"permutations": 18}, "no p-value could reach 0.05"),
        ({"permutations": 99.5}, "permutations must be a whole number"),
    ],
)
def test_mistakes_are_named(mice, options, message):
    with pytest.raises(gw.GWError, match=message):
        gw.compare_groups(mice, **{"groups": "group"} | options)


@pytest.mark.parametrize(
    ("on", "message"),
    [
        ("sex", "'f' is not a number"),
        ([*"3141592", "unknown"], "'unknown' is not a number. Correct it"),
        (list("31415926"), "'3' is not a number but text"),
        ([2] * 8, "on is 2 for every"),
        ([np.inf] * 8, "missing"),
    ],
)
def test_a_trend_needs_numbers_that_differ(mice, on, message):
    with pytest.raises(gw.GWError, match=message):
        gw.regress(mice, on)


def test_a_study_too_small_to_reach_the_level_warns(mice):
    with pytest.warns(gw.GWWarning, match=r"only 20 ways, so no p-value can be below 0\.1,"):
        gw.compare_groups(mice[1:7], "group")


def test_the_csv_is_the_table_of_entries(mice, tmp_path):
    found = gw.compare_groups(mice, "group")
    table = pd.read_csv(gw.save(found, tmp_path / "found.csv"))
    pd.testing.assert_frame_equal(table, found.to_frame(), check_dtype=False)


def test_magics_take_columns_variables_and_tables(mice, shell, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    for network in mice:
        gw.save(network, f"data/{network.name}.csv")
    INFO[::-1].to_csv("data/groups.csv", index_label="mouse")
    gw.save(mice, "mice.npz")
    shell.user_ns.update(mice=mice, plain=list(mice), kinds=GROUPS, table=INFO, age=3)
    expected = gw.compare_groups(mice, "group", covariates=["age", "sex"], permutations=99)
    rest = "--covariates age,sex --permutations 99"
    for code in [
        f"%gw_compare mice --groups group {rest}",
        f"%gw_compare mice[:3] mice[3:] --groups kinds {rest}",
        f"%gw_compare mice.npz --groups group {rest}",
        f"%gw_compare plain --info table --groups table.group {rest}",
        f"%gw_compare data/*.csv --info data/groups.csv --groups group {rest}",
        f"%gw_compare data --info groups.csv --groups group {rest}",
        f"%%gw_compare --info data/groups.csv --groups group {rest}\ndata/m0.csv\nplain[1:]",
    ]:
        found = run(code)
        assert found.groups == expected.groups, code
        assert found.effect_size == pytest.approx(expected.effect_size), code
    assert_array_equal(run("%gw_regress mice --on age --strata sex").values, INFO["age"])


def test_two_spellings_of_a_group_warn(mice):
    with pytest.warns(gw.GWWarning, match="'Sham' and 'sham' count as different groups"):
        found = gw.compare_groups(mice, ["Sham"] * 2 + ["sham"] * 2 + ["treated"] * 4)
    assert len(found.means) == 3
