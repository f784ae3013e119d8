"""A notebook is run in JupyterLab, saved, and opened again without its kernel."""

import subprocess
import sys

import nbformat
import pytest
from browser import jupyter_lab
from nbconvert import HTMLExporter
from playwright.sync_api import expect

CELLS = [
    "%load_ext gw_notebook\nimport ipywidgets, networkx as nx, gw_notebook as gw",
    "%gw_geodesic nx.cycle_graph(5) nx.star_graph(4)",
    "g = _; w = gw.show(g); display(w)",
    "display(gw.plot(g)); ipywidgets.VBox([gw.show(g)])",
    "closed = gw.show(gw.Network.from_points([[0, 0, 0], [1, 0, 0], [0, 2, 1]])); closed",
    "bundle = get_ipython().display_formatter.format(w)",
]
PICTURES = ".jp-OutputArea img:visible"
SESSION = "window.jupyterapp?.shell.currentWidget?.sessionContext"


def opened(browser, address):
    page = browser.new_page(viewport={"width": 1300, "height": 4500})
    page.set_default_timeout(90_000)
    page.goto(address)
    page.wait_for_function(f"{SESSION}?.session?.kernel?.status === 'idle'")
    return page


@pytest.fixture(scope="module")
def saved(browser, tmp_path_factory):
    """The notebook's address and file, and how many pictures showed while its widgets lived."""
    folder = tmp_path_factory.mktemp("reopened")
    with jupyter_lab(folder) as notebook:
        address = notebook(*CELLS)
        page = opened(browser, address)
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
        expect(page.locator(".gw")).to_have_count(4, timeout=90_000)
        expect(page.get_by_label("cloud", exact=True)).to_be_visible()
        page.evaluate(f"void {SESSION}.session.kernel.requestExecute({{code: 'closed.close()'}})")
        expect(page.locator(".gw")).to_have_count(3, timeout=30_000)
        live_pictures = page.locator(PICTURES).count()
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        page.evaluate(f"{SESSION}.shutdown()")
        page.close()
        yield address, next(folder.glob("*.ipynb")), live_pictures


def test_a_live_or_closed_widget_hides_its_own_picture_and_no_other(saved):
    assert saved[2] == 1


@pytest.mark.parametrize("trusted", [True, False])
def test_each_picture_shows_once_after_reopening(browser, saved, trusted):
    address, path, _ = saved
    if not trusted:
        notebook = nbformat.read(path, as_version=4)
        notebook.cells[0].source += "  # edited elsewhere"
        nbformat.write(notebook, path.with_stem("foreign"))
        address = address.replace(path.stem, "foreign")
    page = opened(browser, address)
    cell = "jupyterapp.shell.currentWidget.model.cells.get(1)"
    assert page.evaluate(f"{cell}.trusted") == trusted
    expect(page.get_by_text("Loading widget")).to_have_count(0, timeout=60_000)
    expect(page.locator(PICTURES)).to_have_count(4)
    errors = page.get_by_text("model not found").locator("visible=true")
    expect(errors).to_have_count(int(trusted))  # that of the box, which has no picture
    if trusted:
        page.evaluate(
            "jupyterapp.commands.execute('notebook:run-cell-and-select-next').then(() => {})"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-cell').then(() => {})")
        expect(page.locator(PICTURES)).to_have_count(3, timeout=90_000)
        expect(errors).to_have_count(1)
    page.close()


def test_the_saved_notebook_converts_and_passes_nbval(saved):
    path = saved[1]
    page, _ = HTMLExporter().from_filename(path)
    assert page.count('src="data:image/png') == 4
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
