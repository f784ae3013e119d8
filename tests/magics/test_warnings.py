"""A warning under a magic names its remedy as the magic's user would type it."""

import numpy as np
import pytest
from IPython.core.error import UsageError

import gw_notebook as gw


def warnings_of(run, line):
    with pytest.warns(gw.GWWarning) as caught:
        run(line)
    return " ".join(str(each.message) for each in caught)


def test_a_remedy_for_scale_can_be_typed(shell, run):
    shell.user_ns["light"] = light = np.random.default_rng(0).random((12, 12))
    shell.user_ns["heavy"] = 1000 * light
    text = warnings_of(run, "%gw_match light heavy;")
    assert "Use --relation unit to" in text and "use --metric cosine." in text
    assert run("m = %gw_match light heavy --relation unit\nm.distance") < 1e-6


def test_a_switch_takes_no_value(shell, run):
    rng = np.random.default_rng(0)
    shell.user_ns["sized"] = [rng.random((size, size)) for size in [5] * 8 + [9] * 8]
    text = warnings_of(run, "%gw_compare sized --groups [0]*8+[1]*8 --permutations 99;")
    assert "with --covariates n_nodes," in text and "with --equal-size." in text
    assert "=" not in text


def test_known_is_spelt_once(shell, run):
    rng = np.random.default_rng(0)
    shell.user_ns["noisy"] = list(rng.normal(size=(30, 30)) + 2 * rng.normal(size=(8, 30, 30)))
    text = warnings_of(run, "%gw_mean noisy --effort fast;")
    assert "add --known order. --known none silences this." in text


def test_each_of_two_relations_gets_its_flag(shell, run):
    skewed = np.random.default_rng(0).lognormal(size=(40, 12, 12))
    skewed[:10] *= 3
    shell.user_ns["skewed"] = list(skewed)
    line = "%gw_compare skewed --groups [0]*10+[1]*30 --known order --permutations 99;"
    assert "with --relation log or --relation rank." in warnings_of(run, line)


def test_a_file_s_name_is_not_taken_for_an_argument(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run.seed=1.csv").write_text("1,2,3\n4,5\n")
    with pytest.raises(UsageError, match=r"run\.seed=1\.csv"):
        run("%gw_distance A 'run.seed=1.csv'")
