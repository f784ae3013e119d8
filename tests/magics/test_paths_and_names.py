import pytest

import gw_notebook as gw
from gw_notebook.magics.paths import path_in
from gw_notebook.magics.words import split


@pytest.mark.parametrize(
    ("typed", "path"),
    [
        (r"\\server\share", r"\\server\share"),
        (r"\\server\share\new\a.csv", r"\\server\share\new\a.csv"),
        (r"\\server/share", r"\\server/share"),
        (r"\\?\C:\a.csv", r"\\?\C:\a.csv"),
        (r"\\\\server\\share", r"\\server\share"),
        (r"\\data\\a.csv", r"\data\a.csv"),
        (r"C:\\new\a.csv", r"C:\new\a.csv"),
    ],
)
def test_backslashes_in_quotes(typed, path):
    (word,) = split(f'"{typed}"').words
    assert path_in(word, {}) == path


@pytest.mark.parametrize("path", [".", "./", ".\\"])
def test_the_working_folder_is_an_input(run, tmp_path, monkeypatch, path):
    for value in (0, 4):
        gw.save(gw.Network([[value, value], [value, value]]), tmp_path / f"{value}.npz")
    monkeypatch.chdir(tmp_path)
    assert [network.name for network in gw.read_many(path)] == ["0", "4"]
    assert run(f"%gw_mean {path}").network.matrix.mean() == pytest.approx(2)


@pytest.mark.parametrize(
    ("working", "path"),
    [("S[1]", "."), ("S[1]/S[1]", "."), ("S[1]/S[1]", ".."), (".", "S[1]"), (".", "S[1]\\S[1]")],
)
def test_a_tu_folder_is_found_however_it_is_named(tmp_path, monkeypatch, working, path):
    (inner := tmp_path / "S[1]" / "S[1]").mkdir(parents=True)
    (inner / "S_A.txt").write_text("1, 2\n2, 1")
    (inner / "S_graph_indicator.txt").write_text("1\n1\n2")
    monkeypatch.chdir(tmp_path / working)
    assert [each.matrix.tolist() for each in gw.read_many(path)] == [[[0, 1], [1, 0]], [[0]]]


@pytest.mark.parametrize(
    "body", ["nets", "nets[0]\nB  # the other", "[nets for nets in nets]", "B --weight=len(nets)"]
)
def test_an_input_that_the_result_replaces_is_kept(shell, run, body):
    inputs = shell.user_ns["nets"]
    with pytest.warns(gw.GWWarning, match="replaces nets.*now in nets_before"):
        mean = run(f"%%gw_mean nets\n{body}")
    assert shell.user_ns["nets"] is mean and shell.user_ns["nets_before"] is inputs


def test_running_it_again_keeps_the_first_inputs(shell, run):
    inputs = shell.user_ns["nets"]
    with pytest.warns(gw.GWWarning):
        first = run("%%gw_mean nets\nnets")
    with pytest.warns(gw.GWWarning, match="nets_before2"):
        run("%%gw_mean nets\nnets")
    assert shell.user_ns["nets_before"] is inputs and shell.user_ns["nets_before2"] is first


@pytest.mark.parametrize(
    "cell", ["c\nd['c']  # c", "c\n[c for c in nets]", "c\nmap(lambda c: c, nets)", "c --init c\nB"]
)
def test_replacing_what_is_no_input_is_silent(shell, run, cell):
    mean = run(f"c = B\nget_ipython().run_cell_magic('gw_mean', *{cell!r}.split('\\n'))")
    assert shell.user_ns["c"] is mean and "c_before" not in shell.user_ns
