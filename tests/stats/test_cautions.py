"""What a test says of its own design: pairs that were not used, and too few networks."""

import itertools
import math

import numpy as np
import pytest

import gw_notebook as gw
from gw_notebook.scenes.verdict import verdict_of

QUICK = {"known": "order", "permutations": 199}


def noise(count, nodes=5):
    return np.random.default_rng(0).normal(0, 1, (count, nodes, nodes))


def cautions(result):
    return " ".join(verdict_of(result).cautions)


def with_column(values):
    info = {"group": list("ab") * 12, "day": [0, 7] * 12, "animal": values}
    return gw.Dataset(list(map(gw.Network, noise(24))), info=info)


@pytest.mark.parametrize(("test", "tested"), [(gw.compare_groups, "group"), (gw.regress, "day")])
def test_a_column_that_pairs_the_networks_is_named_but_not_used(test, tested):
    study = with_column([f"p{k // 2}" for k in range(24)])
    found = test(study, tested, **QUICK)
    assert "strata='animal'" in cautions(found) and "1 caution" in repr(found)
    assert "strata='animal'" in found.summary().outcome
    assert found.p_value == test(list(study), list(study.info[tested]), **QUICK).p_value
    for used in ({"strata": "animal"}, {"covariates": "animal"}):
        assert "independent" not in cautions(test(study, tested, **used, **QUICK))


@pytest.mark.parametrize(
    "values",
    [
        list(range(24)),
        [k // 4 for k in range(24)],
        [k % 12 for k in range(24)],
        [k // 2 or None for k in range(24)],
        [[k // 2] for k in range(24)],
    ],
    ids=["distinct", "twice in a group", "within a group", "missing", "lists"],
)
def test_other_columns_are_no_pairs(values):
    assert not cautions(gw.compare_groups(with_column(values), "group", **QUICK))


def far_apart(*sizes):
    """Groups that differ hugely in level, scale and pattern."""
    groups = np.arange(len(sizes)).repeat(sizes)
    patterns = np.random.default_rng(1).uniform(5, 50, (len(sizes), 5, 5))
    return list(noise(len(groups)) + (patterns[groups] * (1 + groups)[:, None, None])), groups


def test_the_floor_of_the_aspects_is_not_read_as_a_null_result(tmp_path):
    found = gw.compare_groups(*far_apart(4, 4), known="order")
    floor = 4 * 2 / math.comb(8, 4)  # four aspects vary, and the two groups can swap
    assert found.aspects["p_value"].min() == pytest.approx(floor)
    assert f"only 8 networks, no aspect can have p below {floor:.2g}," in cautions(found)
    assert "more networks" in found.summary().outcome
    gw.save(found, tmp_path / "found.npz")
    axes = gw.plot(gw.load(tmp_path / "found.npz"), view="aspects").axes[0]
    assert axes.get_title().startswith("Too few networks")
    assert "can have p" not in cautions(gw.compare_groups(*far_apart(6, 6), known="order"))


def test_the_floor_of_the_entries_counts_the_perfect_fits_by_chance():
    counts = np.random.default_rng(0).integers(2, size=(8, 7, 7)).astype(float)
    counts[:, 0, 1] = [0, 0, 0, 0, 8000, 8100, 7900, 8050]
    columns, perfect = counts.reshape(8, -1).T, 0
    for group in itertools.combinations(range(8), 4):
        ours, theirs = columns[:, group], np.delete(columns, group, axis=1)
        perfect += any((np.ptp(ours, 1) + np.ptp(theirs, 1) == 0) & (np.ptp(columns, 1) > 0))
    found = gw.compare_groups(list(counts), [0] * 4 + [1] * 4, known="order", relation="log")
    assert f"no entry below {perfect / 70:.2g}" in cautions(found)


def test_the_floor_of_the_pairs_of_groups_is_stated():
    found = gw.compare_groups(*far_apart(4, 4, 4), **QUICK)
    assert f"no pair of groups can have p below {3 * 2 / 70:.2g}" in cautions(found)
    assert not any("No pair" in finding for finding in verdict_of(found).findings)


def test_three_against_three_cannot_tell():
    with pytest.warns(gw.GWWarning, match="only 20 ways"):
        found = gw.compare_groups(*far_apart(3, 3), known="order")
    assert verdict_of(found).answer == "Too few networks to tell."
    assert "no p-value can be below 0.1," in cautions(found)
    assert gw.plot(found).get_suptitle().startswith("Too few networks")


def test_what_only_the_guard_removes_is_named():
    ages = np.array([0, 5, 8, 16, 23, 50])
    networks = list(noise(6) + ages[:, None, None])
    found = gw.regress(networks, ages, known="order")
    assert found.aspects["p_value"]["level"] > 0.05
    assert "unequal spread keeps level" in cautions(found) and "equal_var=True" in cautions(found)
    pooled = gw.regress(networks, ages, known="order", equal_var=True)
    assert pooled.aspects["p_value"]["level"] <= 0.05 and "guard" not in cautions(pooled)


def test_equal_variances_are_not_offered_where_the_spread_seems_to_differ():
    ages = np.array([0, 5, 8, 16, 23, 27, 50, 50])[:, None, None]
    for spreads, is_offered in ((1, True), (1 + ages / 5, False)):
        found = gw.regress(list(spreads * noise(8, 9) + ages**0.5), ages.ravel(), known="order")
        assert "guard" in cautions(found) and ("equal_var" in cautions(found)) == is_offered
