import subprocess
import sys

import pytest
from IPython.core.completer import provisionalcompleter
from IPython.core.error import UsageError
from pytest import approx

from gw_notebook.magics.commands import COMMANDS


@pytest.mark.parametrize(
    "expression",
    [
        "nets[0]",
        'd["a b"]',
        "A[:5, :5]",
        "A + A.T",
        "-A",
        "nx.path_graph(5, create_using=nx.DiGraph)",
        "{' ': A, '# --t': B}['# --t']",
        "[[len('$A {A}')]]",
    ],
)
def test_arguments_are_expressions(run, expression):
    assert run(f"%gw_distance {expression} B  # why") == run(f"gw.distance({expression}, B)")


def test_assignment_options_and_locals(run):
    run("def f(k):\n    g = %gw_geodesic [[k for _ in 'a']] B --t 1e-3 --seed=k\n    return g")
    assert run("f(2).length") == run("gw.distance([[2]], B)")
    found = run("%gw_align nx.path_graph(3) A --relation shortest_path --measure degree")
    assert found.source.matrix[0, 2] == 2
    assert found.source.measure[1] == 0.5


def test_a_semicolon_hides_the_result_but_never_loses_it(run):
    assert run("%gw_distance A B;") is None
    assert run("x = %gw_distance A B;\nx") > 0


def test_the_cell_takes_networks_collections_and_weights(run):
    shown = run(
        "%%gw_mean avg --size 1\n"
        "[[8]] --weight 2  # one network\n\n"
        "# a comment\n"
        "([[v]] for v in (1, 2))\n"
        "{'a': [[3]],\n 'b': [[4]]} --weight 0.5\n"
        "np.zeros((2, 3, 3))"
    )
    assert shown is run("avg")
    assert shown.network.matrix[0, 0] == approx((16 + 3 + 3.5) / 7)
    assert run("%gw_mean nets").loss == run("gw.frechet_mean(nets).loss")


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("%gw_geodesic netz[0] B", r"X \(netz\[0\]\).*Did you mean 'nets'"),
        ("%gw_geodesic A nets[7]", r"Y \(nets\[7\]\): IndexError"),
        ("%gw_geodesic A nx.path_grap(3)", "Did you mean 'path_graph'"),
        ("%gw_geodesic A", "needs two networks"),
        ("%gw_geodesic A, B", "ends in a comma"),
        ("%gw_geodesic A B effort='fast'", "write options as --effort"),
        ("%gw_geodesic A B --directed False", "no input is a file"),
        ("%gw_mean {d}/*.csv", "not expanded"),
        ("%gw_geodesic A nx.to_pandas_edgelist(nx.path_graph(3))", "from_pandas_edgelist"),
        ("%gw_geodesic A B[0", "lacks a closing ]"),
        ("%gw_compare nets --paired pair", "unknown option --paired. Use --strata"),
        ("%gw_regress nets --subject id", "unknown option --subject. Use --strata"),
        ("%gw_geodesic A B --paired", "unknown option --paired. (?!Use --strata)"),
        ("%gw_geodesic A B --efort fast", "Did you mean '--effort'"),
        ("%gw_geodesic A B --effort fats", "--effort.*Did you mean 'fast'"),
        ("%gw_geodesic A B --seed", "--seed needs a value"),
        ("%gw_geodesic A B --t -1e-3", "--t must be a number from 0 to 1"),
        ("%gw_geodesic A B --steps 1", "--steps must be"),
        ("%gw_geodesic A B --view shape", "--view: 'shape' needs distance"),
        ("%%gw_mean A\nB\n\nA[:2]", r"line 4: A\[:2\]: .*square"),
        ("%%gw_mean A\nB --weight -1", "line 2: --weight"),
        ("%%gw_mean A\nB --size 3", "line 2: --size belongs on the first line"),
        ("%%gw_mean A --size 0\nB", "--size must be"),
        ("%%gw_mean A\n# nothing", "no networks"),
        ("%%gw_mean nets[0]\nB", "NAME must be"),
    ],
)
def test_a_mistake_gives_one_line_and_changes_nothing(shell, run, capsys, code, message):
    before = shell.user_ns["A"]
    with pytest.raises(UsageError, match=message):
        run(code)
    printed = capsys.readouterr()
    assert len((printed.out + printed.err).splitlines()) == 1
    assert shell.user_ns["A"] is before


@pytest.mark.parametrize("name", COMMANDS)
def test_help(shell, run, capsys, name):
    run(f"%{name} --help")
    for text in (capsys.readouterr().out, shell.object_inspect(f"%{name}")["docstring"]):
        assert ("--seed" in text) == (name != "gw_read") and "Example" in text
        assert "--labels" in text and "--metric" in text and "timeseries, two_mode" in text


def test_config_sets_defaults_that_survive_a_reload(shell, run):
    run("%config GWMagics.relation = 'laplacian'\n%reload_ext gw_notebook")
    assert run("%gw_distance A B") == run("gw.distance(A, B, relation='laplacian')")
    assert run("%gw_distance A B --relation adjacency") == run("gw.distance(A, B)")
    assert len(shell.Completer.custom_matchers) == 1


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        ("g = %gw_geodesic A B --rel", "--relation"),
        ("%gw_geodesic A B --relation sh", " shortest_path"),
        ("%gw_geodesic A B --effort=th", "--effort=thorough"),
        ("%gw_geodesic ne", " nets"),
        ("%%gw_mean avg --max-s", " --max-size"),
        ("%%gw_mean avg\nA --we", "A --weight"),
        ("%%gw_mean avg\nne", "\nnets"),
    ],
)
def test_completion(shell, typed, completed):
    with provisionalcompleter():
        found = list(shell.Completer.completions(typed, len(typed)))
    assert any((typed[: c.start] + c.text).endswith(completed) for c in found)


def test_loading_imports_nothing_heavy():
    code = (
        "import sys, IPython;"
        "IPython.InteractiveShell.instance().run_line_magic('load_ext', 'gw_notebook');"
        "print(list({'numpy', 'ot', 'numba', 'matplotlib', 'anywidget'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
