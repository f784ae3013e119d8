"""Draw one frame of a scene on matplotlib axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import FuncNorm, LinearSegmentedColormap, to_rgba
from matplotlib.image import AxesImage

from .._types import Array
from ..scenes.colours import BLUE, GREY, ORANGE, TONES, Scale
from ..scenes.scene import Scene, short

FADED = 0.15
MOST_NAMES = 40
_TONES = LinearSegmentedColormap.from_list("tones", TONES)


def plain(text: object, width: int = 28) -> str:
    """Users' text, kept out of matplotlib's math mode."""
    return short(text, width).replace("$", r"\$")


def node_area(nodes: int) -> float:
    """That of the heaviest node."""
    return float(np.clip(900 / nodes, 5, 110))


def draw_frame(
    ax: Axes,
    scene: Scene,
    view: str,
    blend: Sequence[float] | Array = (1.0,),
    shape_blend: Array | None = None,
    threshold: float = 0.0,
    sizes: Array | None = None,
) -> AxesImage | None:
    """Draw a blend of the layers. Returns the image of a matrix view, for a colour bar."""
    if view == "matrix":
        return draw_matrix(ax, scene.matrix(blend), scene.scale)
    relative = scene.mass / scene.mass.max() if sizes is None else sizes
    opacity = np.where(relative < threshold, FADED, 1.0)
    area = node_area(len(relative)) * relative
    if view == "shape" and scene.shapes is not None:
        points = np.tensordot(blend if shape_blend is None else shape_blend, scene.shapes, 1)
        reach = scene.shapes
        if shape_blend is None:
            reach = np.tensordot(scene.extremes, reach, 1)
        _dots(ax, points, s=area, c=scene.shapes[0, :, 1], cmap=_TONES, alpha=opacity, lw=0)
    else:
        points = scene.points(blend)
        reach = np.array([scene.points(extreme) for extreme in scene.extremes])
        span = np.ptp(reach.reshape(-1, 2), axis=0).max() or 1.0
        _draw_edges(ax, scene, scene.matrix(blend), points, opacity, span, area)
        _dots(ax, points, s=area, c=BLUE, alpha=opacity, edgecolors="white", lw=0.4, zorder=3)
    frame_points(ax, reach.reshape(-1, 2))
    return None


def draw_names(ax: Axes, scene: Scene) -> None:
    """Write the labels beside the nodes of a still graph, if they are few and more than numbers."""
    if len(scene.labels) <= MOST_NAMES and list(scene.labels) != list(map(str, scene.nodes)):
        for label, (x, y) in zip(scene.labels, scene.layers[0].points, strict=True):
            ax.annotate(plain(label, 14), (x, y), (4, 4), textcoords="offset points", fontsize=7)


def frame_points(ax: Axes, points: Array) -> None:
    """Bare, square axes that hold these points."""
    low, high = points.min(axis=0), points.max(axis=0)
    centre, half = (low + high) / 2, 0.6 * ((high - low).max() or 1.0)
    ax.set(xlim=(centre[0] - half, centre[0] + half), ylim=(centre[1] - half, centre[1] + half))
    ax.set(aspect="equal", xticks=[], yticks=[])
    ax.set_axis_off()


def draw_matrix(ax: Axes, matrix: Array, scale: Scale, **style: Any) -> AxesImage:
    norm = FuncNorm((scale.forward, scale.inverse), scale.low, scale.high)
    ax.set(xticks=[], yticks=[])
    smoothing = "nearest" if max(matrix.shape) <= 150 else "antialiased"
    return ax.imshow(
        matrix, norm=norm, interpolation=smoothing, **{"cmap": scale.colormap, **style}
    )


def _dots(ax: Axes, points: Array, **style: Any) -> None:
    ax.scatter(points[:, 0], points[:, 1], **style)


def _draw_edges(
    ax: Axes, scene: Scene, matrix: Array, points: Array, opacity: Array, span: float, area: Array
) -> None:
    start, end = scene.edges[0].T
    weight = matrix[start, end]
    strength = scene.scale.strength(weight)
    thickness = float(np.clip(18 / np.sqrt(len(start) + 1), 0.9, 2.6))
    colours = np.where(weight[:, None] < 0, to_rgba(ORANGE), to_rgba(GREY))
    colours[:, 3] = strength**0.4 * np.minimum(opacity[start], opacity[end])
    colours[:, 3] *= 0.9 if len(start) < 200 else 0.55
    loop = start == end
    _dots(
        ax,
        points[start[loop]],
        s=2.6 * area[start[loop]],
        facecolors="none",
        edgecolors=colours[loop],
        lw=thickness * strength[loop] / 2,
    )
    a, b = points[start[~loop]], points[end[~loop]]
    colours, strength = colours[~loop], strength[~loop]
    lines = list(np.stack([a, b], axis=1))
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=thickness * strength))
    if scene.directed:
        along = (b - a) / np.maximum(np.linalg.norm(b - a, axis=1, keepdims=True), 1e-9 * span)
        along *= 0.02 * span * thickness * np.sqrt(strength)[:, None]
        across, tip = along[:, ::-1] * [-0.4, 0.4], a + 0.72 * (b - a)
        heads = np.stack([tip, tip - along + across, tip - along - across], axis=1)
        ax.add_collection(PolyCollection(list(heads), facecolors=colours, linewidths=0))
