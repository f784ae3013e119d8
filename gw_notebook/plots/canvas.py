"""Figures that need no pyplot, and the furniture that they share."""

from __future__ import annotations

import io
from collections.abc import Sequence
from functools import singledispatch
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from ..scenes.colours import GREY
from ..scenes.scene import Scene
from ..scenes.subject import Subject


class NotebookFigure(Figure):
    """A Figure that shows itself in a notebook without touching pyplot's global state."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), layout="constrained", facecolor="white")

    def _repr_png_(self) -> bytes:
        # savefig would draw twice, once for the layout.
        buffer, dpi, canvas = io.BytesIO(), self.dpi, self.canvas
        self.set_dpi(90)
        try:
            FigureCanvasAgg(self).print_png(buffer, metadata={"Software": None})
        finally:
            self.set_canvas(canvas)
            self.set_dpi(dpi)
        return buffer.getvalue()


def colour_bar(figure: Figure, image: AxesImage | None, axes: Sequence[Axes], label: str) -> None:
    if image is not None:
        norm: Any = image.norm
        ticks = norm.inverse(np.linspace(0, 1, 5))
        bar = figure.colorbar(
            image, ax=list(axes), shrink=0.8, ticks=ticks, format="%.3g", pad=0.02
        )
        bar.set_label(label, fontsize=9)
        bar.ax.tick_params(labelsize=8)


def footnote(figure: Figure, scene: Scene, view: str) -> None:
    """Say what the picture leaves out."""
    notes = [scene.note]
    if view == "graph" and len(scene.edges[0]) < scene.edges[1]:
        notes.append(f"The {len(scene.edges[0]):,} strongest of {scene.edges[1]:,} edges.")
    if any(notes):
        figure.supxlabel(" ".join(notes).strip(), fontsize=8, color=GREY)


def tidy(ax: Axes, title: str, x: str = "", y: str = "") -> None:
    ax.set_title(title, fontsize=10)
    ax.set_xlabel(x, fontsize=9)
    ax.set_ylabel(y, fontsize=9)
    ax.tick_params(labelsize=8)
    ax.spines[["top", "right"]].set_visible(False)


@singledispatch
def draw_result(result: object, subject: Subject) -> NotebookFigure:
    """Each kind of result registers its figure here."""
    raise NotImplementedError(f"{type(result).__name__} has no figure.")
