"""Data sets with their info, node tables, and named distance matrices."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import gw_notebook as gw

FAULTS = Path(__file__).parent / "faults"


@pytest.fixture
def study(tmp_path):
    for number in (1, 2, 10):
        gw.save(gw.Network([[0, number], [1, 0]]), tmp_path / f"sub-{number:02}_atlas-2_fc.csv")
    rows = "participant_id\tage\tgroup\nsub-10\t1\tb\nsub-01\t2\ta\nsub-02\tn/a\ta\n"
    (tmp_path / "participants.tsv").write_text(rows)
    return tmp_path


def test_a_table_among_the_files_is_joined_by_name(study):
    data = gw.read_many(study, info=study / "participants.tsv")
    assert list(data.info.index) == [x.name for x in data]
    assert list(data.info["group"]) == ["a", "a", "b"]
    assert_array_equal(data.info["age"], [2, np.nan, 1])


def test_unmatched_names_are_reported(study):
    table = pd.DataFrame({"dose": [5, 6]}, index=["sub-02_atlas-2_fc.csv", "sub-03"])
    with pytest.warns(gw.GWWarning, match="No row for .*sub-01.*No network for .*sub-03"):
        assert_array_equal(
            gw.read_many(study / "*.csv", info=table).info["dose"], [np.nan, 5, np.nan]
        )
    with pytest.raises(gw.GWError, match="info: no column names the networks"):
        gw.read_many(study / "*.csv", info=pd.DataFrame({"id": ["x", "y"]}))


def test_a_repeated_row_is_not_called_missing(study):
    table = pd.DataFrame({"id": ["sub-01", "sub-02", "sub-10", "sub-02.csv"], "dose": range(4, 8)})
    with pytest.warns(gw.GWWarning, match=r"info: Several rows for 'sub-02[^']*': keep one each.$"):
        data = gw.read_many(study / "*.csv", info=table)
    assert_array_equal(data.info["dose"], [4, np.nan, 6])


def test_info_follows_the_networks_and_is_saved(study, tmp_path):
    data = gw.read_many(study, info=study / "participants.tsv")
    data.info["site"] = pd.Categorical([3, 1, 3], categories=[3, 2, 1], ordered=True)
    data.info["seen"] = pd.to_datetime(["2020-01-02", None, "2021-03-04"])
    assert_frame_equal(data[1:].info, data.info.iloc[1:])
    assert [x.matrix[0, 1] for x in data[data.info["group"] == "a"]] == [1, 2]
    assert_frame_equal(gw.load(gw.save(data, tmp_path / "data.npz")).info, data.info)
    assert_frame_equal(pickle.loads(pickle.dumps(data)).info, data.info)
    data.reverse()
    data.pop()
    assert list(data.info["participant_id"]) == ["sub-10", "sub-02"]
    assert gw.datasets.letters(count=1).info.shape == (3, 0)


@pytest.mark.filterwarnings("ignore:.*No direction")
def test_a_node_table_goes_with_its_edges(tmp_path):
    (x,) = gw.read_many(FAULTS / "nodes_and_edges")
    assert x.labels == gw.read(FAULTS / "nodes_and_edges").labels == ("Ann", "Bob", "Cy")
    assert_array_equal(x.matrix, [[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    (tmp_path / "edges.csv").write_text("# source, target, weight\n2,0,5\n0,1,3\n")
    nodes = "".join(f'{k},n{k},{k % 2}0,"array([{k}.5, -1e-1])"\n' for k in range(4))
    (tmp_path / "nodes.csv").write_text(f"# index, name, age, _pos\n{nodes}")
    (x,) = gw.read_many(tmp_path, directed=True)
    assert x.labels == ("n0", "n1", "n2", "n3") and list(x.attributes["age"]) == [0, 10, 0, 10]
    assert (x.matrix[2, 0], x.matrix.sum(), x.positions[3, 0]) == (5, 8, 3.5)


def test_a_distance_matrix_keeps_the_names_it_is_given(tmp_path):
    networks = {"small": np.eye(2), "large": np.tri(3)}
    distances = gw.pairwise_distances(networks)
    stored = gw.load(gw.save(distances, tmp_path / "d.npz", networks=networks))
    assert stored.loc["small", "large"] == distances[0, 1]
    assert gw.read(gw.save(distances, tmp_path / "d.csv", networks=networks)).labels == (*networks,)
    with pytest.raises(gw.GWError, match="a dict cannot be saved"):
        gw.save(networks, tmp_path / "d.npz")


def test_info_is_not_joined_on_a_number_that_every_name_holds(tmp_path):
    for k in (1, 2, 3):
        (tmp_path / f"sub-0{k}_atlas-2_fc.csv").write_text("0,1\n1,0")
    table = pd.DataFrame({"id": ["sub-01", "sub-02"], "score": [2, 7]})
    with pytest.warns(gw.GWWarning, match="No row for 'sub-03"):
        assert gw.read_many(tmp_path, info=table).info["score"].tolist()[:2] == [2, 7]


def test_a_node_table_may_repeat_a_row_but_not_contradict_it(tmp_path):
    (tmp_path / "edges.csv").write_text("Source,Target\n1,2")
    (tmp_path / "nodes.csv").write_text("Id,Label\n2,Bo\n1,Al\n2,Bo")
    assert gw.read(tmp_path, directed=True).labels == ("Bo", "Al")
    (tmp_path / "nodes.csv").write_text("Id,Label\n2,Bo\n1,Al\n2,Cy")
    with pytest.raises(gw.GWError, match="each node once"):
        gw.read(tmp_path)
