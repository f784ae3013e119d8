"""The tutorials themselves run under nbval. These check how they are stored, and that check."""

import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

TUTORIALS = sorted((Path(__file__).parents[1] / "tutorials").glob("*.ipynb"))


@pytest.mark.parametrize("path", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_is_stored_executed_small_and_with_pictures(path):
    text, notebook = path.read_text(encoding="utf-8"), nbformat.read(path, as_version=4)
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
    assert len(text) < 1e6 and "image/png" in text
    assert "vnd.jupyter.widget" not in text and "NBVAL" not in text


def test_a_changed_number_and_a_misspelt_magic_each_fail(tmp_path):
    text = TUTORIALS[1].read_text(encoding="utf-8")
    for name, change in {
        "number": ("norm 0.707 =", "norm 0.708 ="),
        "magic": ("%gw_geodesic", "%gw_geodesci"),
    }.items():
        assert change[0] in text
        (tmp_path / f"{name}.ipynb").write_text(text.replace(*change), encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-rf"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert (
        "FAILED number.ipynb" in report and "FAILED magic.ipynb" in report and "2 failed" in report
    )
