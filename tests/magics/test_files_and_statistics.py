import numpy as np
import pytest
from IPython.core.error import UsageError

import gw_notebook as gw


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "new data").mkdir()
    for name in ("new data/n 10.csv", "new data/n 2.csv", "A.csv", "Anna's-2020.csv", "a (1).csv"):
        (tmp_path / name).write_text("0,1\n3,0")
    (tmp_path / "edges.txt").write_text("source,target,km,cost\na,b,2,5\nb,c,3,")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    "path",
    ["A.csv", "./A.csv", "~/A.csv", "'new data/n 2.csv'", "new data/n 2.csv", '"new data\\n 2.csv"',
     "new data\\n 2.csv", "Anna's-2020.csv", "a (1).csv", "str('A.csv')", "An*.csv"],
)  # fmt: skip
def test_a_path_stands_for_a_network(run, folder, path):
    assert run(f"%gw_distance {path} [[0, 1], [3, 0]] --seed 1") == 0


def test_globs_and_file_options(run, folder):
    mean = run(
        "%%gw_mean --checkpoint run.npz\n"
        "new data/*.csv --weight 2\n"
        "edges.txt --weight cost --missing 7 --directed\n"
        "new data"
    )
    assert [a.target.name for a in mean.alignments] == ["n 2", "n 10", "edges", "n 2", "n 10"]
    assert mean.alignments[2].target.matrix.sum() == 12
    assert mean.weights[0] == 2 / 7 and (folder / "run.npz").exists()


def test_messages_about_files_name_flags(run, folder):
    with pytest.warns(gw.GWWarning, match=r"--weight picks.*--directed True gives"):
        run("%gw_distance edges.txt A")
    with pytest.raises(UsageError, match=r"row 3, column 4.*--missing 0"):
        run("%gw_distance edges.txt A --weight cost")
    with pytest.raises(UsageError, match=r"no such file. Did you mean 'A\.csv'"):
        run("%gw_distance AA.csv A")


def test_each_statistic_is_its_python_call(run):
    run("nets = gw.datasets.letters(count=3)")
    for magic, call in {
        "%gw_compress A --size 2": "gw.compress(A, 2).network.matrix",
        "%%gw_pca --components 2 --jobs 1\nnets": "gw.tangent_pca(nets, 2).scores",
        "%%gw_cluster --k 2 --quiet\nnets": "gw.kmeans(nets, 2).labels",
    }.items():
        attributes = call.partition(").")[2]
        run(f"found = get_ipython().run_cell({magic!r}).result")
        assert np.array_equal(run(f"found.{attributes}"), run(call))
    run("%%gw_distances D\nnets")
    assert np.array_equal(run("D"), run("gw.pairwise_distances(nets)"))
    run("%%gw_distances D --size 2\nA\nB")
    assert np.array_equal(run("D"), run("gw.pairwise_distances([A, B], size=2)"))
    with pytest.raises(UsageError, match="--k is needed"):
        run("%gw_cluster nets")


def test_a_terminal_gets_text(shell, run):
    data, _ = shell.display_formatter.format(run("gw.geodesic(A, B)"))
    assert list(data) == ["text/plain"] and data["text/plain"].startswith("<Geodesic: 6 to 3")


def test_a_misspelt_folder_is_named(run, folder):
    with pytest.raises(UsageError, match=r"no folder 'newdata'\. Did you mean 'new data'"):
        run("%gw_mean newdata/*.csv")


@pytest.mark.parametrize(
    "line",
    [
        "%gw_distance A B --relation shortest_path, unit",
        "%gw_compare nets --groups group --covariates age, sex",
    ],
)
def test_a_space_in_a_list_is_named(run, line):
    with pytest.raises(UsageError, match="Write the list without spaces"):
        run(line)
