"""The lines on the README's first screen, typed as they stand in the folders of real studies."""

import re
import shutil
from pathlib import Path

import clouds
import numpy as np
import pandas as pd
import pytest
import scipy.stats

import gw_notebook as gw

README = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
LINES = re.findall(r"(?m)^\|.*\| `(%gw_.*)` \|$", README)
READ, MEAN, ON_AN_ATLAS, NO_NAMES, REGRESS, MATCH, GEODESIC = LINES
# In hours. Any rising numbers would do, since the slope is compared with least squares.
AGES = [0, 5, 8, 16, 23, 27, 45, 45]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()


def write_groups(names, **columns):
    pd.DataFrame({"name": names, **columns}).to_csv("groups.csv", index=False)


def shuffled(table, rng):
    order = rng.permutation(len(table))
    return table.iloc[order, order]


@pytest.fixture
def worms(data):
    rng, tables = np.random.default_rng(0), data.worms()
    for number, table in enumerate(tables):
        shuffled(table, rng).to_csv(f"data/worm{number}.csv")
    write_groups([f"worm{number}" for number in range(8)], age=AGES)
    return tables


def test_named_nodes_are_averaged_and_regressed_by_name(run, worms):
    assert run(READ).info["age"].tolist() == AGES
    synapses = [table.loc["RMDDR", "BWM-DL02"] for table in worms]
    with pytest.warns(gw.GWWarning, match="scale"):  # adults have four times the synapses
        mean = run(MEAN).network
    row, column = map(mean.labels.index, ("RMDDR", "BWM-DL02"))
    assert mean.matrix[row, column] == pytest.approx(np.mean(synapses))
    entries = run(REGRESS).to_frame().set_index(["source", "target"])
    slope = scipy.stats.linregress(AGES, np.log1p(synapses)).slope
    assert entries.loc[("RMDDR", "BWM-DL02"), "slope"] == pytest.approx(slope)


def test_brains_on_one_atlas_get_welch_s_statistic(run, data):
    matrices, is_control = data.schizophrenia()
    names = [f"subject{number}" for number in range(len(matrices))]
    for name, matrix in zip(names, matrices, strict=True):
        np.savetxt(f"data/{name}.csv", matrix, delimiter=",")
    write_groups(names, group=np.where(is_control, "control", "patient"))
    best = run(ON_AN_ATLAS).to_frame().iloc[0]
    weights = matrices[:, int(best["row"]), int(best["column"])]
    welch = scipy.stats.ttest_ind(weights[~is_control], weights[is_control], equal_var=False)
    assert best["statistic"] == pytest.approx(welch.statistic)


def test_baboons_differ_in_the_scale_of_their_weights(run, data):
    study = data.ROOT / "studies" / "baboons"
    for path in study.glob("*.graphml"):
        shutil.copy(path, "data")
    table = pd.read_csv(study / "groups.csv")
    write_groups(table.iloc[:, 0], group=table["behaviour"])
    p_values = run(NO_NAMES).aspects["p_value"]
    assert p_values.index[p_values <= 0.05].tolist() == ["scale"]


def test_most_neurons_of_a_larva_are_found_in_an_adult(run, data):
    rng, worms = np.random.default_rng(0), data.worms()
    shuffled(worms[4], rng).to_csv("young.csv")
    shuffled(worms[7], rng).to_csv("adult.csv")
    pairs = run(MATCH).pairs
    # A worm's left and right are nearly alike, so the mirror image is as good an answer.
    right = [ours.replace("L", "R") == theirs.replace("L", "R") for ours, theirs in pairs.items()]
    assert np.mean(right) > 0.8


def test_a_mesh_is_at_no_distance_from_its_larger_copy(run):
    rng = np.random.default_rng(0)
    points, faces = clouds.sheet(400, rng)
    for name, scale in (("cat", 1), ("lion", 10)):
        clouds.read_mesh(Path(f"{name}.obj"), scale * points, faces, rng.permutation(len(points)))
    assert run(GEODESIC).length == pytest.approx(0, abs=1e-5)
