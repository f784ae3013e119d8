"""What a test says of its own design: pairs that were not used, and too few networks."""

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
