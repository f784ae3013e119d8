"""Figures of statistics on many networks."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from .._types import Array
from ..geometry.network import count, weights_of
from ..scenes.colours import BLUE, GREY, Scale
from ..scenes.scene import Scene, network_scene
from ..scenes.subject import Subject
from ..scenes.summary_scenes import DistanceTable, block_order, input_names, map_points, pca_scene
from ..scenes.typical_scenes import typical_scene
from ..stats.clustering import Clustering, typical_member
from ..stats.compression import Compression
from ..stats.mean import FrechetMean
from ..stats.pca import TangentPCA
from .canvas import NotebookFigure, colour_bar, draw_result, footnote, tidy
from .draw import draw_frame, draw_matrix, draw_names, plain
from .loadings import LOADINGS_NOTE, draw_loadings

# A figure has room for this many components, or clusters.
MOST_ROWS, MOST_CENTRES = 3, 12
TO_THE_MEAN = "For the mean itself, use the view graph or matrix."


@draw_result.register
def mean_figure(mean: FrechetMean, subject: Subject) -> NotebookFigure:
    view, threshold = subject.view, subject.threshold
    figure, scene = NotebookFigure(10, 3.4), network_scene(mean.network)
    picture, curve, bars = figure.subplots(1, 3)
    inputs, nodes = count(len(mean.alignments), "network"), count(len(mean.network), "node")
    title, remark = f"Mean of {inputs}: {nodes}", ""
    if view == "spread":
        spread = mean.spread[np.ix_(scene.nodes, scene.nodes)]
        colour_bar(figure, draw_matrix(picture, spread, Scale.of(spread)), [picture], "spread")
    else:
        if view == "typical":
            scene, view = typical_scene(mean.typical(), mean.alignments)
            title = f"Typical of {inputs}: {count(len(mean.typical()), 'node')}"
            remark = f"A network like the inputs, near their mean of {nodes}. {TO_THE_MEAN}"
        colour_bar(figure, _draw_named(picture, scene, view, threshold), [picture], "weight")
    picture.set_title(title, fontsize=10)
    curve.plot(mean.history, marker=".", color=BLUE)
    curve.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    tidy(curve, f"Loss {mean.loss:.4g}", "iteration", "mean squared distance")
    names = input_names([a.target for a in mean.alignments])
    if len(names) <= 24:
        bars.barh(range(len(names)), mean.distances, color=BLUE)
        bars.set_yticks(range(len(names)), [plain(name, 22) for name in names])
        bars.invert_yaxis()
        tidy(bars, "Distance to the mean")
    else:
        bars.hist(mean.distances, bins=20, range=(0, mean.distances.max() or 1), color=BLUE)
        tidy(bars, "Distance to the mean", y="networks")
    footnote(figure, dataclasses.replace(scene, note=f"{remark} {scene.note}".strip()), view)
    return figure


@draw_result.register
def compression_figure(found: Compression, subject: Subject) -> NotebookFigure:
    view, threshold = subject.view, subject.threshold
    figure, small = NotebookFigure(8, 3.8), network_scene(found.network)
    left, right = figure.subplots(1, 2)
    original, (order, note) = found.alignment.source, block_order(found)
    matrix = weights_of(original).block(order, order)
    scale = Scale.of(matrix)
    image = draw_matrix(left, matrix, scale)
    for edge in np.flatnonzero(np.diff(found.blocks[order]))[:30] + 0.5:
        left.axhline(edge, color="white", lw=0.6)
        left.axvline(edge, color="white", lw=0.6)
    if view == "matrix":
        draw_matrix(right, small.layers[0].matrix, scale)
    else:
        draw_frame(right, small, view, threshold=threshold)
    colour_bar(figure, image, [left, right] if view == "matrix" else [left], "weight")
    left.set_title(f"{plain(original.name or 'Original')}, ordered by block", fontsize=10)
    right.set_title(
        f"{found.network.name}, at distance {found.alignment.distance:.4g}", fontsize=10
    )
    footnote(figure, dataclasses.replace(small, note=note), view)
    return figure


@draw_result.register
def pca_figure(pca: TangentPCA, subject: Subject) -> NotebookFigure:
    """A row of frames for each leading component, and the scores."""
    view, threshold = subject.view, subject.threshold
    scene, rows = pca_scene(pca), min(MOST_ROWS, len(pca.components))
    if view == "loadings":
        figure = NotebookFigure(12, 2.5 * rows + 0.4)
        _draw_scores(draw_loadings(figure, pca, scene, rows), pca)
        footnote(figure, dataclasses.replace(scene, note=f"{LOADINGS_NOTE} {scene.note}"), view)
        return figure
    figure = NotebookFigure(11, 1.5 * max(rows, 2) + 0.5)
    halves = figure.add_gridspec(1, 2, width_ratios=[2, 1])
    frames, scores = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    grid = frames.subplots(rows, 5, squeeze=False)
    for (row, column), ax in np.ndenumerate(grid):
        blend = np.eye(len(scene.layers))[0]
        blend[row + 1] = column - 2
        draw_frame(ax, scene, view, blend, threshold=threshold)
        if row == 0:
            ax.set_title(f"{column - 2:+d} σ" if column != 2 else "mean", fontsize=9)
        if column == 0:
            text = f"component {row}\n{pca.explained_variance_ratio[row]:.0%}"
            ax.text(
                -0.15,
                0.5,
                text,
                transform=ax.transAxes,
                rotation=90,
                ha="center",
                va="center",
                fontsize=9,
            )
    _draw_scores(scores.subplots(), pca)
    footnote(figure, scene, view)
    return figure


@draw_result.register
def distances_figure(table: DistanceTable, subject: Subject) -> NotebookFigure:
    figure, names = NotebookFigure(9.5, 4), input_names(table.networks)
    left, right = figure.subplots(1, 2)
    image = draw_matrix(left, table.distances, Scale(0, table.distances.max() or 1, 1, False))
    colour_bar(figure, image, [left], "distance")
    if len(names) <= 24:
        left.set_yticks(range(len(names)), [plain(name, 16) for name in names], fontsize=8)
    left.set_title("Distances", fontsize=10)
    shown = table.shown()
    _scatter(right, map_points(table), [names[i] for i in shown])
    tidy(right, "Map (multidimensional scaling)")
    return figure


@draw_result.register
def clustering_figure(found: Clustering, subject: Subject) -> NotebookFigure:
    view, threshold = subject.view, subject.threshold
    centres = found.centers[:MOST_CENTRES]
    columns = min(4, len(centres))
    figure = NotebookFigure(max(4, 2.6 * columns), 2.6 * -(-len(centres) // columns) + 0.4)
    for number, centre in enumerate(centres):
        ax = figure.add_subplot(-(-len(centres) // columns), columns, number + 1)
        if view == "typical":
            scene, drawn = typical_scene(typical_member(found, number), found.alignments)
        else:
            scene = network_scene(centre)
            drawn = view if view in scene.views else "matrix"
        _draw_named(ax, scene, drawn, threshold)
        members = count(int((found.labels == number).sum()), "network")
        ax.set_title(f"Cluster {number}: {members}", fontsize=10)
    which = "" if len(centres) == len(found.centers) else f"the first {len(centres)} of "
    what = "Typical networks" if view == "typical" else "Centres"
    if view == "typical":
        remark = f"Each is like its cluster's members, and near their mean.\n{TO_THE_MEAN}"
        figure.supxlabel(remark, fontsize=8, color=GREY)
    figure.suptitle(
        f"{what} of {which}{count(len(found.centers), 'cluster')}: loss {found.loss:.4g}",
        fontsize=11,
    )
    return figure


def _draw_named(ax: Axes, scene: Scene, view: str, threshold: float) -> AxesImage | None:
    image = draw_frame(ax, scene, view, threshold=threshold)
    if view == "graph":
        draw_names(ax, scene)
    return image


def _draw_scores(ax: Axes, pca: TangentPCA) -> None:
    _scatter(ax, np.pad(pca.scores, ((0, 0), (0, 1))), input_names(pca.networks))
    tidy(ax, "Scores", "component 0", "component 1" if len(pca.components) > 1 else "")


def _scatter(ax: Axes, points: Array, names: Sequence[str]) -> None:
    ax.scatter(points[:, 0], points[:, 1], s=18, color=BLUE)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.15)
    for name, point in zip(names if len(names) <= 12 else [], points, strict=False):
        ax.annotate(
            plain(name, 16), (point[0], point[1]), (3, 3), textcoords="offset points", fontsize=7
        )
