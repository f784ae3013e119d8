"""Who matches whom, who stays out, and how sure that is."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from .._types import Array
from ..scenes.colours import BLUE, GREY
from ..scenes.pair_scene import PairScene
from ..scenes.scene import Scene
from .canvas import NotebookFigure, footnote, tidy
from .draw import frame_points, node_area, plain

# A node that leaves out more of its mass than this stays behind on a geodesic.
MOSTLY_OUT = 0.5


def partners_figure(pair: PairScene, kind: str, confidence: Array | None) -> NotebookFigure:
    """Both networks, with hollow nodes for what is unmatched, and the coupling between them."""
    figure = NotebookFigure(11, 3.9)
    axes, colours = figure.subplots(1, 3), ScalarMappable(Normalize(0, 1), "viridis_r")
    view = "shape" if pair.path.pick_view(None) == "shape" else "graph"
    ends = zip(axes[:2], (pair.source, pair.target), (pair.rows, pair.cols), strict=True)
    for (ax, end, index), out, name in zip(ends, pair.unmatched, pair.names, strict=True):
        points, area = _points(end, view), 2 * node_area(len(out)) * end.mass / end.mass.max()
        if view == "graph":
            _lines(ax, points[end.edges[0]], 0.4)
        fill: Array | str = BLUE
        if confidence is not None:
            sent, sure = (np.bincount(index, pair.path.mass * w, len(out)) for w in (1, confidence))
            fill = colours.to_rgba(sure / np.where(sent > 0, sent, 1))
        _rings(ax, points[out > 0], area[out > 0], 1.0)
        ax.scatter(*points.T, s=area * (1 - out), c=fill, lw=0, zorder=4)
        frame_points(ax, points)
        left = np.count_nonzero(out == 1)
        ax.set_title(plain(name) + (f": {left:,} unmatched (hollow)" if left else ""), fontsize=10)
    _draw_coupling(axes[2], pair, BLUE if confidence is None else colours.to_rgba(confidence))
    if confidence is not None:
        figure.colorbar(colours, ax=list(axes), shrink=0.8, pad=0.02, label="confidence")
    between = f"{plain(pair.names[0])} to {plain(pair.names[1])}"
    figure.suptitle(f"{kind} of {between}: distance {pair.distance:.4g}", fontsize=11)
    footnote(figure, pair.path, "matrix")
    return figure


def _draw_coupling(ax: Axes, pair: PairScene, fill: Array | str) -> None:
    rows, cols = pair.matched_orders()
    cell = max(2.0, 190 / max(len(rows), len(cols))) ** 2 * pair.path.mass / pair.path.mass.max()
    ax.scatter(cols.argsort()[pair.cols], rows.argsort()[pair.rows], cell, fill, marker="s", lw=0)
    ax.set(xlim=(-0.5, len(cols) - 0.5), ylim=(len(rows) - 0.5, -0.5), xticks=[], yticks=[])
    ax.set_box_aspect(1)
    tidy(ax, "Pairs, in matched order", plain(pair.names[1]), plain(pair.names[0]))
    ax.spines[:].set_visible(True)
    for axis, end, order in ((ax.xaxis, pair.target, cols), (ax.yaxis, pair.source, rows)):
        if len(order) <= 24:
            axis.set_ticks(range(len(order)), [plain(end.labels[i], 12) for i in order])
    ax.tick_params(labelsize=7, length=0)
    ax.tick_params(axis="x", rotation=90)


def draw_unmatched(ax: Axes, pair: PairScene, view: str, t: float) -> None:
    """Over a frame of the geodesic: each end's unmatched nodes, which fade away from that end."""
    ends, area = (pair.source, pair.target), node_area(len(pair.rows))
    heaviest = max(end.mass.max() for end in ends)
    for end, out, opacity in zip(ends, pair.unmatched, (1 - t, t), strict=True):
        points, behind = _points(end, view), out > MOSTLY_OUT
        if view == "graph":
            _lines(ax, points[end.edges[0][behind[end.edges[0]].any(axis=1)]], 0.35 * opacity**2)
        _rings(ax, points[behind], area * end.mass[behind] / heaviest, opacity)
    frame_points(ax, np.vstack([_points(end, view) for end in ends]))


def _points(end: Scene, view: str) -> Array:
    return end.shapes[0] if view == "shape" and end.shapes is not None else end.layers[0].points


def _rings(ax: Axes, points: Array, area: Array, opacity: float) -> None:
    ax.scatter(
        points[:, 0],
        points[:, 1],
        s=area,
        facecolors="white",
        edgecolors=GREY,
        lw=0.7,
        alpha=opacity,
        zorder=2,
    )


def _lines(ax: Axes, ends: Array, opacity: float) -> None:
    ax.add_collection(
        LineCollection(list(ends), colors=GREY, linewidths=0.6, alpha=opacity, zorder=1)
    )
