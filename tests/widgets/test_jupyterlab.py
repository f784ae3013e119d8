import re

import pytest
from browser import eventually, pixels
from playwright.sync_api import expect

CELLS = [
    "%load_ext gw_notebook\nimport ipywidgets, time, networkx as nx, gw_notebook as gw",
    "%gw_geodesic nx.karate_club_graph() nx.florentine_families_graph()",
    "g = _; w = gw.show(g); twin = ipywidgets.FloatSlider(max=1, step=0.01)\n"
    "link = ipywidgets.jslink((w, 't'), (twin, 'value')); ipywidgets.VBox([w, twin])",
    "%%gw_mean avg\ngw.datasets.letters('A', 4)",
]
CELL_TYPES = "[...jupyterapp.shell.currentWidget.model.cells].map((cell) => cell.type).join()"


@pytest.fixture(scope="module")
def running(run_in_lab):
    return run_in_lab(CELLS, widgets=3)


@pytest.fixture
def lab(running):
    running.python(
        "[setattr(w, *pair) for pair in [('t', 0), ('view', 'graph'), ('selection', []), "
        "('find', ''), ('edge_threshold', 0)]]"
    )
    expect(running.widget(1).get_by_label("t", exact=True)).to_have_value("0")
    yield running
    assert running.errors == []


def test_dragging_changes_the_pixels_the_trait_and_a_linked_widget(lab):
    widget, page = lab.widget(1), lab.page
    canvas, slider = widget.get_by_label("geodesic"), widget.get_by_label("t", exact=True)
    before, box = pixels(canvas), slider.bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] + 20, box["y"], steps=5)
    page.mouse.up()
    assert pixels(canvas) != before
    slider.press("ArrowLeft")
    assert eventually(lambda: lab.python("w.t") == "0.99", page)
    expect(page.locator(".widget-readout")).to_have_text("0.99")
    assert lab.python("bool((w.network.matrix == g(0.99).matrix).all())") == "True"


@pytest.mark.parametrize(
    "change",
    [
        "'find', '3'",
        "'edge_threshold', 0.5",
        "'t', 0.5",
        "'threshold', 0.9",
        "'selection', [3]",
        "'view', 'matrix'",
    ],
)
def test_setting_a_trait_changes_the_pixels(lab, change):
    canvas = lab.widget(1).get_by_label("geodesic")
    before = pixels(canvas)
    lab.python(f"setattr(w, {change})")
    assert eventually(lambda: pixels(canvas) != before, lab.page)


def test_typing_a_name_reaches_the_kernel_and_sets_off_no_shortcut(lab):
    lab.widget(1).get_by_label("find").click()
    lab.page.keyboard.type("Barbadori")
    assert eventually(lambda: lab.python("w.find") == "'Barbadori'", lab.page)
    expect(lab.page.locator(".jp-Notebook .jp-CodeCell")).to_have_count(len(CELLS))


def test_a_late_echo_does_not_undo_what_was_typed_since(lab):
    box, model_id = lab.widget(1).get_by_label("find"), lab.python("w.model_id").strip("'")
    shown = box.evaluate(
        """async (box, id) => {
            const { rendermime } = jupyterapp.shell.currentWidget.content;
            const factory = rendermime.getFactory("application/vnd.jupyter.widget-view+json");
            const model = await (await factory.createRenderer({})._manager.promise).get_model(id);
            box.value = "Barb";
            box.dispatchEvent(new Event("input"));
            model.set_state({ find: "Bar" });
            await new Promise(requestAnimationFrame);
            return box.value;
        }""",
        model_id,
    )
    assert shown == "Barb"
    assert eventually(lambda: lab.python("w.find") == "'Barb'", lab.page)


@pytest.fixture(params=["bubbling", "capturing"])
def listening(lab, request):
    """JupyterLab hears a key after the widget does, and Notebook 7 before."""
    if request.param == "capturing":
        lab.page.evaluate("document.addEventListener('keydown', jupyterapp, true)")
    yield
    lab.page.evaluate("document.removeEventListener('keydown', jupyterapp, true)")


@pytest.mark.usefixtures("listening")
@pytest.mark.parametrize("control", ["button", "select", "input[type=range]", "canvas"])
def test_no_key_reaches_the_notebook_until_escape(lab, control):
    page, before = lab.page, lab.page.evaluate(CELL_TYPES)
    focused = lab.widget(1).locator(f"{control}:visible").first
    focused.focus()
    for key in "d", "d", "m", "a", "x", "ArrowDown", "ArrowUp", "Home":
        page.keyboard.press(key)
    expect(focused).to_be_focused()
    assert page.evaluate(CELL_TYPES) == before
    page.keyboard.press("Escape")
    expect(page.locator(".jp-Cell").nth(2)).to_be_focused()
    page.keyboard.press("ArrowDown")
    expect(page.locator(".jp-Cell").nth(3)).to_be_focused()


def test_a_clicked_picture_takes_keys_and_tab_leaves_the_widget(lab):
    widget, page = lab.widget(1), lab.page
    widget.get_by_label("geodesic").click(position={"x": 2, "y": 2})
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    assert eventually(lambda: lab.python("len(w.selection)") == "1", page)
    widget.locator("button:visible, input:visible, canvas:visible").last.press("Tab")
    expect(page.locator(".noUi-handle")).to_be_focused()


@pytest.mark.usefixtures("listening")
def test_the_notebook_is_saved_from_within_a_widget(lab):
    is_dirty = "jupyterapp.shell.currentWidget.model.dirty"
    lab.page.evaluate(f"{is_dirty} = true")
    lab.widget(1).get_by_label("geodesic").press("ControlOrMeta+s")
    lab.page.wait_for_function(f"!{is_dirty}", timeout=10_000)


def test_the_view_is_saved_from_a_notebook(lab):
    with lab.page.expect_download() as download:
        lab.widget(1).get_by_role("button", name="PNG").click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_it_plays_while_the_kernel_is_busy(lab):
    widget = lab.widget(0)
    lab.python("time.sleep(3)", wait=False)
    widget.get_by_role("button", name="Play").click()
    frames = {pixels(widget.get_by_label("geodesic")) for _ in range(5)}
    widget.get_by_role("button", name="Pause").click()
    assert len(frames) == 5


def test_hover_names_the_match_and_lights_both_networks(lab):
    widget = lab.widget(1)
    widget.get_by_role("button", name="Coupling").click()
    sides = widget.locator("canvas:visible").all()[1:]
    before = list(map(pixels, sides))
    widget.get_by_label("coupling").hover()
    expect(widget.locator(".gw-tip")).to_contain_text("mass")
    assert len(sides) == 2 and all(
        pixels(side) != old for side, old in zip(sides, before, strict=True)
    )
    assert eventually(lambda: lab.python("w.view") == "'coupling'", lab.page)
    widget.get_by_role("button", name="Blow-up").click()
    widget.get_by_label("Difference").click()
    expect(widget.locator(".gw-tip")).to_contain_text("difference")
    assert eventually(lambda: lab.python("len(w.selection)") == "1", lab.page)


def test_the_mean_opens_a_geodesic(lab):
    widget = lab.widget(2)
    widget.get_by_role("button", name="A2").click()
    expect(widget.locator(".gw-detail")).to_contain_text("mean → A2", timeout=30_000)


def test_it_follows_the_theme(lab):
    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(lab.page.locator(".gw.gw-dark")).to_have_count(3, timeout=30_000)


@pytest.mark.parametrize("place", ["contextlib.nullcontext()", "out"], ids=["cell", "Output"])
def test_a_bar_moves_and_leaves_nothing(lab, place):
    lab.command("notebook:insert-cell-below")
    lab.command(
        "notebook:replace-selection",
        text="import contextlib, os; from gw_notebook.runtime.progress import Reporter\n"
        "os.environ['TQDM_DISABLE'] = '0'; out = ipywidgets.Output(); display(out)\n"
        f"with {place}, Reporter(True, 'Waiting', 'naps', 40) as reporter:\n"
        "    for nap in range(40): time.sleep(0.1); reporter.advance()",
    )
    lab.command("notebook:run-cell")
    outputs = lab.page.locator(".jp-Cell-outputArea")
    expect(outputs.get_by_text(re.compile(r"Waiting.* 3\d/40"))).to_be_visible(timeout=30_000)
    expect(outputs.get_by_text("Waiting")).to_have_count(0, timeout=30_000)


def test_closing_removes_it(running):
    running.python("w.close()")
    expect(running.page.locator(".gw")).to_have_count(2)
    assert running.errors == []
