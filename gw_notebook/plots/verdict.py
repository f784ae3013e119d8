"""What a comparison or a regression found: its words, and its aspects."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ..errors import GWError
from ..scenes.colours import LIGHT
from ..scenes.verdict import Verdict, aspects_of, none_significant
from ..stats.findings import LEVEL
from .canvas import tidy
from .lettering import name_ticks, plain, wrapped
from .sheet import Sheet

# The size of the words in points, and the height of their lines in inches.
SIZE, LINE = 9, 0.175
MOST_CHARACTERS = 400


def verdict_lines(verdict: Verdict, inches: float) -> list[tuple[str, str]]:
    """Each line that fits this width, and its colour."""
    sentences = [(finding, "black") for finding in verdict.findings]
    sentences += [(f"Caution: {caution}", LIGHT.caution) for caution in verdict.cautions]
    return [
        (line, colour)
        for sentence, colour in sentences
        for line in wrapped(plain(sentence, MOST_CHARACTERS), inches, SIZE).splitlines()
    ]


def write_lines(place: SubFigure, lines: list[tuple[str, str]]) -> None:
    for number, (line, colour) in enumerate(lines):
        height = 1 - (number + 0.5) / len(lines)
        place.text(0.5, height, line, color=colour, fontsize=SIZE, ha="center", va="center")


def draw_aspects(sheet: Sheet, ax: Axes) -> None:
    """Their changes have different units, so the bars are the p-values."""
    aspects = aspects_of(sheet.subject.result)
    if not aspects:
        raise GWError(
            "view: this result was stored without its aspects. Run the test again to have them."
        )
    p_values = np.array([aspect.p_value for aspect in aspects])
    colours = [LIGHT.plain if p_value <= LEVEL else LIGHT.neutral for p_value in p_values]
    ax.barh(range(len(aspects)), -np.log10(p_values), color=colours, height=0.6)
    ax.axvline(-np.log10(LEVEL), color="black", linewidth=0.7, linestyle="--")
    ax.set(xlim=(0, 0.2 - np.log10(min(p_values.min(), 0.01))), ylim=(len(aspects) - 0.5, -0.5))
    significant = (p_values <= LEVEL).sum()
    none = none_significant(sheet.subject.result, "aspect")
    tidy(ax, f"Significant aspects: {significant}" if significant else none, "p")
    ax.set_xticks([0, -np.log10(LEVEL)], ["1", f"{LEVEL}"])
    names = [f"{name}: {change:.3g}, p = {p_value:.2g}" for name, change, p_value in aspects]
    name_ticks(ax.yaxis, dict(enumerate(names)), 40)
