"""Pictures that can be read, in both themes. What a page draws is read from its SVG."""

import io

import numpy as np
import pytest
from browser import Drawing
from matplotlib.colors import to_rgb
from PIL import Image

import gw_notebook as gw


def test_zero_has_the_shade_of_the_page_in_a_matrix_and_on_its_bar(opened):
    page = opened(gw.Network([[0, 1], [-1, 0]]), view="matrix")
    for theme, is_light in [("light", True), ("dark", False), ("light", True)]:
        page.emulate_media(color_scheme=theme)
        zero = Drawing(page).root.find(".//{*}g/{*}rect").get("fill")
        bar = Image.open(io.BytesIO(page.locator(".gw-bar-ramp").screenshot()))
        middle = bar.getpixel((bar.width // 2, bar.height // 2))
        assert (np.mean(to_rgb(zero)) > 0.5) == (middle[1] > 128) == is_light


def test_a_colour_bar_does_not_begin_with_its_last_colour(opened):
    page = opened(gw.Network([[0, 1], [2, 3]]), view="matrix")
    bar = Image.open(io.BytesIO(page.locator(".gw-bar-ramp").screenshot()))
    assert all(bar.getpixel((x, bar.height // 2))[1] < 100 for x in range(4))


@pytest.mark.parametrize(
    ("pattern", "short"),
    [
        ("reconstructions/31386{}", "…31386{}"),
        ("worm_{}_chemical_synapses", "worm_{}…"),
        ("Reconstruction31386{}", "Reconst…on31386{}"),
    ],
)
def test_long_names_keep_what_tells_them_apart(opened, pattern, short):
    networks = {pattern.format(k): [[k]] for k in range(3)}
    wanted = [short.format(k) for k in range(3)]
    texts = Drawing(opened(gw.pairwise_distances(networks), networks=networks)).texts
    assert [texts.count(name) for name in wanted] == [3] * 3  # row, column and map
    assert set(wanted) <= set(Drawing(opened(gw.frechet_mean(networks))).texts)
