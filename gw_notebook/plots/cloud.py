"""The figure of a cloud of points, lit as ``static/cloud-raster.js`` lights it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.patches import Patch

from .._types import Array
from ..geometry.geodesic import Geodesic
from ..scenes.cloud_colours import cloud_colours
from ..scenes.cloud_scene import NONE, Cloud, cloud_of, cloud_title, found_points
from ..scenes.colourings import Legend
from ..scenes.colours import LIGHT
from ..scenes.rivals import rival_note
from ..scenes.rules import HAZE, LAMP, MOST_RINGED_POINTS, SHADOW
from ..scenes.subject import Subject
from .canvas import NotebookFigure
from .draw import plain
from .sheet import Sheet

SMALLEST_RADIUS = 0.005
# Past this many points, a PDF or SVG holds them as an image.
MOST_VECTORS = 2000


def cloud_figure(subject: Subject) -> NotebookFigure:
    """One shape, or two side by side. Between them is a geodesic's middle, or what was asked."""
    cloud, colours = cloud_of(subject.result), cloud_colours(subject.result, subject.color)
    times = _times(cloud, subject)
    columns = min(len(times), 5)
    rows, side = -(-len(times) // columns), min(4.2, 11 / columns)
    figure = NotebookFigure(max(side * columns, 5.0), side * rows + 0.6)
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for ax in axes:
        ax.set_axis_off()
    for ax, t in zip(axes, times, strict=False):
        draw_cloud(ax, cloud, colours.ends, t, subject.find)
        if len(times) > 1:
            name = cloud.names[int(t)] if t in (0, 1) else f"t = {t:.3g}"
            ax.set_title(plain(name), fontsize=9)
    heading = f"{plain(cloud_title(subject.result), 200)}\n{rival_note(subject.result)}"
    figure.suptitle(heading.strip(), fontsize=11, wrap=True)
    between = "Between the ends, points move straight to their partners." if len(times) > 2 else ""
    notes = " ".join(filter(None, [colours.note, between, cloud.note]))
    figure.supxlabel(notes, fontsize=8, color=LIGHT.neutral, wrap=True)
    if colours.legend is not None:
        _draw_legend(figure, axes, colours.legend)
    return figure


def draw_cloud_panel(sheet: Sheet, ax: Axes) -> None:
    """One shape alone, or a pair's frame at ``t``."""
    cloud_frames(sheet)(ax, sheet.subject.t or 0.0)


def cloud_frames(sheet: Sheet) -> Callable[[Axes, float], None]:
    """A function that draws the frame at t. The colours are worked out once for all frames."""
    subject = sheet.subject
    cloud, colours = cloud_of(subject.result), cloud_colours(subject.result, subject.color)
    sheet.note(cloud.note)

    def draw(ax: Axes, t: float) -> None:
        draw_cloud(ax, cloud, colours.ends, t, subject.find)
        ax.set_axis_off()
        if colours.legend is not None:
            sheet.explain(colours.legend, ax)

    return draw


def draw_cloud(ax: Axes, cloud: Cloud, colours: list[Array], t: float, find: str = "") -> None:
    start, end = cloud.ends[0], cloud.ends[-1]
    points = (1 - t) * start.points + t * end.points
    radii = np.maximum((1 - t) * start.radii + t * end.radii, SMALLEST_RADIUS)
    light = (1 - t) * _light(start.normals) + t * _light(end.normals)
    lit = ((1 - t) * colours[0] + t * colours[-1]) * light[:, None]
    if not cloud.is_flat:
        lit += (1 - lit) * HAZE * np.clip(0.4 - points[:, 2:], 0, 1)
    # Far points first; of links at one node, the heaviest last.
    shown = np.flatnonzero((start if t < 0.5 else end).nodes != NONE)[::-1]
    shown = shown[points[shown, 2].argsort(kind="stable")]
    many = len(shown) > MOST_VECTORS
    widths = 2 * radii[shown]
    discs = EllipseCollection(
        widths, widths, 0, units="xy", offsets=points[shown, :2], offset_transform=ax.transData
    )
    discs.set(facecolor=lit[shown].clip(0, 1), linewidth=0, rasterized=many)
    ax.add_collection(discs)
    branches = (start if t < 0.5 else end).branches
    if len(branches):
        lines = LineCollection(list(points[branches, :2]), colors=lit[branches[:, 0]].clip(0, 1))
        lines.set(linewidth=1.0, capstyle="round", rasterized=many, zorder=0.5, gid="branches")
        ax.add_collection(lines)
    found = np.intersect1d(found_points(cloud, find), shown)[:MOST_RINGED_POINTS]
    ax.plot(points[found, 0], points[found, 1], "ko", markersize=10, fillstyle="none", mew=1.5)
    x, y, _ = np.abs([start.points, end.points]).max(axis=(0, 1)) + 0.02 + radii.max()
    ax.set(xlim=(-x, x), ylim=(-y, y), aspect="equal")


def _times(cloud: Cloud, subject: Subject) -> list[float]:
    if len(cloud.ends) == 1:
        return [0.0]
    if subject.steps is None and subject.t is not None:
        return [0.0, subject.t, 1.0]
    usual = 3 if isinstance(subject.result, Geodesic) else 2
    return np.linspace(0, 1, subject.steps or usual).tolist()


def _light(normals: Array) -> Array:
    """A surface is lit alike from both sides, since its normals may point either way."""
    return 1 - SHADOW * (np.linalg.norm(normals, axis=1) - np.abs(normals @ LAMP))


def _draw_legend(figure: NotebookFigure, axes: list[Axes], legend: Legend) -> None:
    if legend.categories:
        pairs = zip(legend.categories, legend.colours, strict=True)
        patches = [Patch(color=colour, label=plain(name)) for name, colour in pairs]
        title = plain(legend.title)
        figure.legend(handles=patches, title=title, loc="outside right center", fontsize=8)
        return
    ramp = LinearSegmentedColormap.from_list("ramp", legend.colours)
    scale = ScalarMappable(Normalize(legend.low, legend.high), ramp)
    figure.colorbar(scale, ax=axes, shrink=0.6, label=plain(legend.title))
