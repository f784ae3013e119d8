"""Figures of one network, and of two aligned ones."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from ..geometry.alignment import Alignment
from ..geometry.geodesic import Geodesic
from ..geometry.matching import Matching
from ..geometry.network import Network
from ..scenes.colours import Scale
from ..scenes.pair_scene import (
    PAIR_VIEWS,
    PairScene,
    alignment_of,
    confidence_of,
    pair_scene,
    shape_blend,
)
from ..scenes.scene import network_scene
from ..scenes.subject import Subject
from .canvas import NotebookFigure, colour_bar, draw_result, footnote, tidy
from .draw import draw_frame, draw_matrix, plain
from .partners import draw_unmatched, partners_figure


@draw_result.register
def network_figure(network: Network, subject: Subject) -> NotebookFigure:
    scene, view, threshold = network_scene(network), subject.view, subject.threshold
    figure = NotebookFigure(4.2, 3.8)
    ax = figure.subplots()
    colour_bar(figure, draw_frame(ax, scene, view, threshold=threshold), [ax], "weight")
    ax.set_title(plain(network.name or "", 44), fontsize=10)
    footnote(figure, scene, view)
    return figure


@draw_result.register
def pair_figure(result: Alignment | Geodesic | Matching, subject: Subject) -> NotebookFigure:
    pair = pair_scene(alignment_of(result))
    confidence = confidence_of(result) if subject.color == "confidence" else None
    if subject.view == "coupling" and (
        pair.is_partial or isinstance(result, Matching) or confidence is not None
    ):
        return partners_figure(pair, type(result).__name__, confidence)
    if subject.view in PAIR_VIEWS:
        return alignment_figure(pair)
    return geodesic_figure(pair, subject.view, subject.threshold, subject.t, subject.steps)


def draw_path(ax: Axes, pair: PairScene, view: str, t: float, threshold: float) -> AxesImage | None:
    path = pair.path
    frames = None if path.shapes is None else shape_blend(t, len(path.shapes))
    image = draw_frame(ax, path, view, (1 - t, t), frames, threshold, pair.sizes(t))
    if view != "matrix" and pair.is_partial:
        draw_unmatched(ax, pair, view, t)
    return image


def geodesic_figure(
    pair: PairScene, view: str, threshold: float, t: float | None, steps: int | None
) -> NotebookFigure:
    """A strip of frames; with t alone, the two ends and the frame at t."""
    if t is not None and steps is None:
        times = np.array([0, t, 1])
    else:
        times = np.linspace(0, 1, steps or 5)
    columns = min(len(times), 7)
    rows = -(-len(times) // columns)
    figure = NotebookFigure(max(2.0 * columns, 7.5), max(2.0, 7.5 / columns) * rows + 0.8)
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for ax in axes[len(times) :]:
        ax.set_axis_off()
    for ax, time in zip(axes, times, strict=False):
        image = draw_path(ax, pair, view, time, threshold)
        ax.set_title(f"t = {time:.3g}", fontsize=9)
    colour_bar(figure, image, axes, "weight")
    figure.suptitle(f"Geodesic from {_between(pair)}: length {pair.distance:.4g}", fontsize=11)
    footnote(figure, pair.path, view)
    return figure


def alignment_figure(pair: PairScene) -> NotebookFigure:
    """The coupling, the two blown-up matrices and their difference."""
    figure = NotebookFigure(12, 3.2)
    left, first, second, right = figure.subplots(1, 4)
    source, target = (plain(name, 20) for name in pair.names)
    coupling = np.zeros((len(pair.source.mass), len(pair.target.mass)))
    coupling[pair.rows, pair.cols] = pair.path.mass
    scale = Scale(0, coupling.max(), 1, False)
    image = draw_matrix(left, coupling, scale, cmap="Blues", aspect="auto")
    left.set_box_aspect(1)
    tidy(left, "Coupling", target, source)
    left.spines[:].set_visible(True)
    if max(coupling.shape) <= 20:
        for axis, side in ((left.xaxis, pair.target), (left.yaxis, pair.source)):
            axis.set_ticks(range(len(side.mass)), [plain(text, 12) for text in side.labels])
        left.tick_params(labelsize=7, length=0)
        left.tick_params(axis="x", rotation=90)
    colour_bar(figure, image, [left], "mass")

    start, end = (layer.blown_up() for layer in pair.path.layers)
    draw_matrix(first, start, pair.path.scale)
    colour_bar(figure, draw_matrix(second, end, pair.path.scale), [first, second], "weight")
    change = draw_matrix(right, end - start, Scale.of(end - start, diverging=True))
    colour_bar(figure, change, [right], "change in weight")
    titles = (f"{source}, blown up", f"{target}, aligned", "Difference")
    for ax, title in zip((first, second, right), titles, strict=True):
        ax.set_title(title, fontsize=10)
    figure.suptitle(f"Alignment of {_between(pair)}: distance {pair.distance:.4g}", fontsize=11)
    footnote(figure, pair.path, "matrix")
    return figure


def _between(pair: PairScene) -> str:
    return f"{plain(pair.names[0])} to {plain(pair.names[1])}"
