"""The text that a figure really draws."""

import itertools
from unittest import mock

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text


def drawn_text(figure):
    """Each text and its box, in pixels."""
    drawn, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            drawn[text] = (text.get_text(), Text.get_window_extent(text, renderer).frozen())

    with mock.patch.object(Text, "draw", record):
        FigureCanvasAgg(figure).draw()
    return list(drawn.values())


def words(figure):
    return [text for text, _ in drawn_text(figure)]


def faults(figure):
    """Texts that overprint each other, or leave the figure, by more than a pixel."""
    boxes = [(text, box.padded(-0.5)) for text, box in drawn_text(figure)]
    page = figure.bbox.padded(1)
    cut = [text for text, box in boxes if not all(page.contains(*x) for x in box.corners())]
    pairs = itertools.combinations(boxes, 2)
    return cut + [(a, b) for (a, one), (b, other) in pairs if one.overlaps(other)]
