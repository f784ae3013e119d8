import gc
import weakref

import examples
import ipywidgets
import numpy as np
import pytest
import traitlets
from ipywidgets.embed import dependency_state
from numpy.testing import assert_allclose

import gw_notebook as gw
from gw_notebook.widgets import assets
from gw_notebook.widgets.encoding import pack


@pytest.mark.parametrize("name", examples.NAMES)
def test_an_output_has_a_widget_a_picture_and_stable_text(name):
    widget = gw.show(examples.results()[name])
    data, _ = widget._repr_mimebundle_()
    assert data.keys() == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert data["text/plain"] == repr(examples.results()[name])
    assert isinstance(widget.network, gw.Network)


def test_traits_link_and_are_checked():
    g, slider = examples.results()["Geodesic"], ipywidgets.FloatSlider(max=1)
    widget = gw.show(g)
    ipywidgets.link((widget, "t"), (slider, "value"))
    slider.value = 0.25
    assert_allclose(widget.network.matrix, g(0.25).matrix)
    for name, value in (("t", 2), ("view", "shape"), ("view", "grpah"), ("selection", [99])):
        with pytest.raises(traitlets.TraitError):
            setattr(widget, name, value)


def test_the_pca_widgets_network_follows_its_sliders():
    pca = examples.results()["TangentPCA"]
    widget = gw.show(pca)
    widget.sigmas = [0, -1.5]
    assert_allclose(widget.network.matrix, pca.at(1, -1.5).matrix)


def test_a_closed_widget_is_freed():
    widget = gw.show(gw.geodesic(np.eye(3), np.tri(4)))
    references = [weakref.ref(each) for each in (widget, widget.layout, widget.result)]
    widget.close()
    del widget
    gc.collect()
    assert [reference() for reference in references] == [None] * 3


def test_closing_leaves_the_users_layout_open():
    widget, layout = gw.show(gw.Network([[1]])), ipywidgets.Layout()
    first, widget.layout = widget.layout, layout
    widget.close()
    assert layout.comm is not None and first.comm is None


def test_a_widgets_layout_stays_open_while_another_uses_it():
    first, second, third = (gw.show(gw.Network([[1]])) for _ in range(3))
    second.layout, button = first.layout, ipywidgets.Button(layout=third.layout)
    first.close()
    third.close()
    assert second.layout.comm is not None and button.layout.comm is not None
    second.close()
    assert second.layout.comm is None


def test_embedded_state_has_all_that_the_browser_reads():
    widget = gw.show(gw.Network([[1]]))
    state = dependency_state(widget)[widget.model_id]["state"]
    assert (state["_esm"], state["_css"]) == (assets.script(), assets.read("style.css"))
    assert (state["t"], state["threshold"]) == (0, 0) and state["_anywidget_id"]


@pytest.mark.parametrize(
    "values", [[0, 300], [1e8, 1e8 + 0.5], [-1e140, 1e139], [1e-200, 3e-200], [0.5, 0.5]]
)
def test_packing_keeps_values_of_any_size(values):
    packed = pack(values)
    back = packed["offset"] + packed["scale"] * np.frombuffer(
        packed["bytes"], packed["kind"]
    ).astype(float)
    assert_allclose(back, values, rtol=0, atol=1e-6 * np.ptp(values))


def test_a_large_network_is_reduced_and_says_so(tmp_path):
    x = np.random.default_rng(0).normal(size=(900, 900))
    page = gw.export_html(gw.geodesic(x, x), tmp_path / "a.html")
    assert page.stat().st_size < 5e6
    assert "Reduced: showing 512 of 900" in page.read_text(encoding="utf-8")


def test_hundreds_of_attributes_add_little_to_a_page(tmp_path):
    rng = np.random.default_rng(0)
    genes = {f"gene {k}": rng.random(500) for k in range(300)}
    x = gw.Network(rng.normal(size=(500, 500)), attributes=genes)
    page = gw.export_html(x, tmp_path / "a.html", view="matrix", color="gene 299")
    assert page.stat().st_size < 1.8e6
    assert "gene 299" in page.read_text(encoding="utf-8")
