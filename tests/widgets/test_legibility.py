"""Pictures that can be read, in both themes. What a page draws is read from its SVG."""

import io
import re
from itertools import product

import networkx as nx
import numpy as np
import pytest
from browser import Drawing
from PIL import Image
from playwright.sync_api import expect
from rings import rewired_rings

import gw_notebook as gw
from gw_notebook.scenes.colours import LIGHT


def test_a_colour_bar_does_not_begin_with_its_last_colour(opened):
    page = opened(gw.Network([[0, 1], [2, 3]]), view="matrix")
    bar = Image.open(io.BytesIO(page.locator(".gw-bar-ramp").screenshot()))
    assert all(bar.getpixel((x, bar.height // 2))[1] > 180 for x in range(4))


@pytest.mark.parametrize(
    ("pattern", "short"),
    [
        ("reconstructions/31386{}", "…31386{}"),
        ("worm_{}_chemical_synapses", "worm_{}…"),
        ("Reconstruction31386{}", "Reconstr…ion31386{}"),
    ],
)
def test_long_names_keep_what_tells_them_apart(opened, pattern, short):
    networks = {pattern.format(k): [[k]] for k in range(3)}
    wanted = [short.format(k) for k in range(3)]
    texts = Drawing(opened(gw.pairwise_distances(networks), networks=networks)).texts
    assert all(texts.count(name) >= 2 for name in wanted)  # as a row and as a column
    assert set(wanted) <= set(Drawing(opened(gw.frechet_mean(networks))).texts)


def test_names_that_differ_only_in_the_middle_stay_different(opened):
    names = ["S DejaVuSans-BoldOblique", "S DejaVuSansMono-BoldOblique", "S STIXGeneral"]
    mean = gw.frechet_mean({name: [[k]] for k, name in enumerate(names)})
    shown = opened(mean).locator(".gw-list button > span:first-child").all_inner_texts()
    assert len(set(shown)) == 3 and sum(text.endswith("BoldOblique") for text in shown) == 2


def test_thumbnails_that_would_overlap_give_way_to_dots(opened):
    networks = [
        np.tri(12),
        1.01 * np.tri(12),
        1.02 * np.tri(12),
        np.eye(12)[::-1].repeat(2, 0)[:12],
    ]
    page = opened(gw.pairwise_distances(networks), networks=networks, view="matrix")
    drawing = Drawing(page)
    frames = [x for x in drawing.paths(stroke=LIGHT.plain) if "h30v30" in x.get("d")]
    dots = [x for x in drawing.paths(stroke=LIGHT.neutral) if "a4 4" in x.get("d")]
    assert len(frames) == len(dots) == 2


@pytest.mark.parametrize("reach", [1, 1.5, 2.2, 3.3, 4.7, 6.8])
def test_a_small_map_has_a_scale(opened, reach):
    networks = [[[reach * level]] for level in (0, 0.1, 0.2, 0.3, 0.9, 1)]
    page = opened(gw.regress(networks, range(6)))
    page.set_viewport_size({"width": 900, "height": 900})
    drawing = Drawing(page)
    (panel,) = (g for g in drawing.root if "component 0" in g.itertext())
    ticks = [x for x in panel.findall("{*}text") if x.get("text-anchor") == "middle"]
    assert len(ticks) - 2 >= 2  # less the axes' titles


def test_slivers_are_thin_in_the_matrix_of_a_geodesic(opened):
    x, y = (gw.Network([[0, 1], [3, 9]], mass) for mass in ([0.5, 0.5], [0.49, 0.51]))
    page = opened(gw.geodesic(x, y), view="matrix")
    canvas = page.get_by_label("geodesic")
    for y in range(120, 280, 20):  # with equal cells, the middle third is the sliver
        canvas.hover(position={"x": 200, "y": y})
        assert "from 0 → 1" not in page.locator(".gw-tip").inner_text()
    assert "to 0 → 0" in page.locator(".gw-tip").inner_text()


def test_the_centres_of_clusters_share_a_colour_scale(opened):
    found = gw.kmeans([np.eye(2), np.eye(2), 2 - 2 * np.eye(2), 2 - 2 * np.eye(2)], 2)
    bars = opened(found, view="matrix").locator(".gw-bar-ticks:visible")
    expect(bars).to_have_text(["00.511.52"] * 2)


def test_the_numbers_in_a_list_of_partners_are_in_the_graphs(opened):
    page = opened(gw.match(nx.path_graph(17), nx.cycle_graph(24)))
    pictures = Drawing(page).root.findall("./{*}g")[-2:]
    assert all(len(picture.findall("{*}text")) >= 12 for picture in pictures)


def test_the_last_tick_of_a_trend_is_round_and_fits(opened):
    page = opened(gw.regress([[[k]] for k in range(6)], np.linspace(0, 0.008416, 6)))
    page.set_viewport_size({"width": 900, "height": 900})
    tick = next(x for x in Drawing(page).root.iterfind("{*}g/{*}text") if x.text == "0.008")
    assert float(tick.get("x")) + 14 <= page.get_by_label("entry").bounding_box()["width"]


def test_a_large_graph_colours_and_names_its_significant_edges_alone(opened):
    drawing = Drawing(opened(rewired_rings()))  # at the group "after"
    graph = drawing.root.find("{*}g")
    assert {x.text for x in graph.iterfind("{*}text")} == {"n0", "n25", "n10", "n35"}
    (absent,), (present,) = (drawing.paths(stroke=colour) for colour in (LIGHT.rise, LIGHT.fall))
    assert float(present.get("stroke-width")) > 3 * float(absent.get("stroke-width"))
    assert {"more in after", "more in before"} <= set(drawing.texts)


@pytest.mark.parametrize(("kinds", "written"), [("77777799", 0), ("CCCCCCNN", 8)])
def test_a_typical_network_shows_its_atoms_but_not_their_codes(opened, kinds, written):
    ring = gw.Network(nx.to_numpy_array(nx.cycle_graph(8)), attributes={"atom": list(kinds)})
    graph = Drawing(opened(gw.frechet_mean([ring] * 3, attributes="atom"))).root.find("{*}g")
    assert len(graph.findall("{*}text")) == written


def test_a_widget_that_is_out_of_the_page_for_a_while_draws_when_it_returns(opened):
    page = opened(gw.Network([[0, 1], [2, 3]]), view="graph")
    page.evaluate(
        """async () => {
            const root = document.querySelector(".gw");
            const place = root.parentElement;
            root.remove();
            root.stage.model.set("view", "matrix");
            await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
            place.append(root);
        }"""
    )
    expect(page.locator(".gw-bar")).to_be_visible()  # and `opened` finds no error


def test_no_name_on_a_map_covers_a_thumbnail(opened):
    networks = gw.datasets.letters("AEK", 4)
    drawing = Drawing(opened(gw.pairwise_distances(networks), networks=networks))

    def numbers(path):
        return [float(x) for x in re.findall(r"-?[\d.]+", path.get("d"))]

    discs = [numbers(x) for x in drawing.paths(**{"fill-opacity": "0.14"})]
    patches = [numbers(x) for x in drawing.paths(**{"fill-opacity": "0.7"})]
    assert len(discs) > 3 and len(patches) > 3
    for (left, y, radius, *_), (start, top, width, height, _) in product(discs, patches):
        x = left + radius
        nearest = np.clip([x, y], [start, top], [start + width, top + height])
        assert np.hypot(*(nearest - [x, y])) > 13
