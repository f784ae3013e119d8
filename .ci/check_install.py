"""Use an installed copy from outside the checkout: both magics, a widget and the export."""

import sys
import tempfile
from importlib.resources import files
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell

import gw_notebook as gw

assert Path(gw.__file__).is_relative_to(sys.prefix), gw.__file__
assert (files(gw) / "py.typed").is_file()
assert Path(sys.prefix, "share/jupyter/labextensions/gw_notebook/package.json").is_file()
shell = InteractiveShell.instance()
shell.run_cell("%load_ext gw_notebook\ng = %gw_geodesic [[1]] [[0, 1], [1, 0]]").raise_error()
shell.run_cell("%%gw_mean mean\n[[0]]\n[[4]]").raise_error()
assert shell.user_ns["g"](0.5).matrix.tolist() == [[0.5, 1], [1, 0.5]]
assert shell.user_ns["mean"].network.matrix.tolist() == [[2]]
with tempfile.TemporaryDirectory() as folder:
    page = gw.export_html(shell.user_ns["g"], Path(folder, "page.html")).read_text(encoding="utf-8")
assert "function render" in page and ".gw-slider" in page
print("The installed copy works.")
