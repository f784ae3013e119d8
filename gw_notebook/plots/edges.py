"""The edges of one frame of a graph."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D

from .._types import Array
from ..scenes.colours import LIGHT
from ..scenes.rules import ASIDE, CROWDED_EDGES, MAJOR, MINOR, THINNEST_LIT
from ..scenes.scene import Scene
from .circle import bowed
from .lettering import width_of
from .look import Look
from .sheet import Sheet

FATES = {"go": LIGHT.fall, "come": LIGHT.rise, "stay": LIGHT.neutral}
GO, COME, STAY = range(3)
# Dashes tell the edges that go from those that come, without colour.
DASHES = (0, (2.2, 1.1))
# In a panel narrower than this many inches, a crowd's edges are thinner.
FULL_WIDTH = 5


class Course(NamedTuple):
    """Where the nodes lie, and whether edges bow between them, as in a circle."""

    points: Array
    is_bowed: bool

    def lines(self, edges: Array) -> Array:
        """The points along each of these (from, to) rows."""
        return bowed(self.points[edges]) if self.is_bowed else self.points[edges]


def strong_enough(scene: Scene, weights: Array, edge_threshold: float) -> Array:
    reach = max(-scene.scale.low, scene.scale.high)
    return np.abs(weights) >= reach * max(edge_threshold, 1e-9) * (1 - 1e-9)


def draw_edges(
    sheet: Sheet,
    ax: Axes,
    scene: Scene,
    look: Look,
    matrix: Array,
    course: Course,
    opacity: Array,
    area: Array,
) -> None:
    points, edges = course.points, _with_found(scene, matrix, look.found)
    fates = _fates(sheet, scene, edges, look.fates)
    shown = strong_enough(scene, matrix[tuple(edges.T)], sheet.subject.edge_threshold)
    order = np.flatnonzero(shown)[fates[shown].argsort(kind="stable")]
    (start, end), fates = edges[order].T, fates[order]
    weight = matrix[start, end]
    strength = np.minimum(1, scene.scale.strength(weight) / _strongest_link(scene))
    widths = np.clip(18 / np.sqrt(scene.crowd + 1), 0.9, 2.0) * strength
    widths[fates != STAY] *= 0.7  # so that a copy which stays hides them

    colours = to_rgba_array(list(FATES.values()))[fates]
    if scene.scale.diverging:
        colours[weight < 0] = to_rgba(LIGHT.negative)
        sheet.key("edges", {"positive": _line(LIGHT.neutral), "negative": _line(LIGHT.negative)})
    lit = look.found[start] | look.found[end]
    usual = (0.9 if scene.crowd < CROWDED_EDGES else 0.45) * (ASIDE if look.found.any() else 1)
    colours[:, 3] = strength**0.4 * np.minimum(opacity[start], opacity[end])
    colours[:, 3] *= np.where(lit, 1, usual)
    if scene.backbone is not None:
        major = 1 if len(scene.focus) else MAJOR  # findings have no rival
        rank = np.where(lit, 1, np.where(scene.backbone[start, end], major, MINOR))
        colours[:, 3] = np.minimum(1, colours[:, 3] * rank)
        widths *= np.maximum(1, rank) * min(1, width_of(ax) / FULL_WIDTH) ** 0.5
        sheet.note("Each node's strongest edges stand out.")

    loop = start == end
    if loop.any():
        x, y = points[start[loop]].T
        rings = 2.6 * area[start[loop]]
        ax.scatter(x, y, rings, facecolors="none", edgecolors=colours[loop], lw=widths[loop] / 2)
    ends = course.lines(edges[order])
    for own, dashes in ((~loop & (fates == GO), DASHES), (~loop & (fates != GO), "solid")):
        if own.any():
            lines = LineCollection(list(ends[own]), colors=colours[own], linewidths=widths[own])
            lines.set_linestyle(dashes)  # type: ignore[arg-type]
            ax.add_collection(lines)
    if scene.directed:
        lengths = 0.02 * (np.ptp(points, axis=0).max() or 1.0) * widths / np.sqrt(strength)
        lengths *= 1 if scene.backbone is None else 0.45
        heads = _arrowheads(ends[~loop], lengths[~loop])
        ax.add_collection(PolyCollection(list(heads), facecolors=colours[~loop], linewidths=0))


def draw_lit(sheet: Sheet, ax: Axes, scene: Scene, matrix: Array, course: Course) -> None:
    """A few lit edges are wider than a stressed one; many must not run together.

    Each is thinner where it weighs less, so that the frames differ as the networks do.
    """
    if scene.lit_edges is None or not len(scene.lit_edges):
        return
    points = course.points
    edges = scene.lit_edges[~np.isnan(matrix[tuple(scene.lit_edges.T)])]
    ends, strength = course.lines(edges), scene.scale.strength(matrix[tuple(edges.T)])
    widest = np.clip(16 / np.sqrt(len(scene.lit_edges)), 0.6, 2.5 if course.is_bowed else 6.5)
    width = widest * (THINNEST_LIT + (1 - THINNEST_LIT) * strength)
    style: dict[str, Any] = {"zorder": 2.4, "gid": "subnetwork"}
    ax.add_collection(
        LineCollection(list(ends), colors=LIGHT.subnetwork, linewidths=width, **style)
    )
    if scene.directed:
        heads = _arrowheads(ends, np.full(len(ends), 0.05 * np.ptp(points, axis=0).max()))
        ax.add_collection(
            PolyCollection(list(heads), facecolors=LIGHT.subnetwork, linewidths=0, **style)
        )
    sheet.key("lit up", {"subnetwork 0": _line(LIGHT.subnetwork)})


def draw_stressed(sheet: Sheet, ax: Axes, scene: Scene, matrix: Array, course: Course) -> None:
    """One that weighs 0 in this frame stays as a thin line, to show where it will be."""
    for name, change, edges in scene.stressed:
        edges = edges[~np.isnan(matrix[tuple(edges.T)])]
        colour, strength = getattr(LIGHT, change), scene.scale.strength(matrix[tuple(edges.T)])
        ends, widths, loop = course.lines(edges), 0.3 + 2.7 * strength, edges[:, 0] == edges[:, 1]
        style: dict[str, Any] = {"zorder": 2.5, "gid": "stressed"}
        ax.add_collection(LineCollection(list(ends), colors=colour, linewidths=widths, **style))
        x, y = ends[loop, 0].T
        ax.scatter(x, y, 120, facecolors="none", edgecolors=colour, lw=widths[loop], **style)
        if scene.directed:
            lengths = (0.02 + 0.03 * strength) * np.ptp(course.points, axis=0).max()
            heads = list(_arrowheads(ends[~loop], lengths[~loop]))
            ax.add_collection(PolyCollection(heads, facecolors=colour, linewidths=0, **style))
        sheet.key("significant", {name: _line(colour)})


def _strongest_link(scene: Scene) -> float:
    """Heavy loops, as of those who stay in a migration table, must not make all links faint."""
    start, end = scene.edges[0].T
    link = start != end
    if link.all() or not link.any():
        return 1.0
    weights = np.array([matrix[start[link], end[link]] for matrix in scene.extreme_matrices()])
    return float(np.nanmax(scene.scale.strength(weights))) or 1.0


def _with_found(scene: Scene, matrix: Array, found: Array) -> Array:
    """The scene's edges, and those of the found nodes that it left out as too weak."""
    edges, total = scene.edges
    if len(edges) == total or not found.any():
        return edges
    missing = (np.abs(matrix) > 0) & (found[:, None] | found)
    missing[tuple(edges.T)] = False
    more = np.argwhere(missing if scene.directed else np.triu(missing))
    return np.vstack([more[np.abs(matrix[tuple(more.T)]).argsort()[-len(edges) :]], edges])


def _fates(sheet: Sheet, scene: Scene, edges: Array, is_path: bool) -> Array:
    """Where weights have both signs, colour is kept for those."""
    start, end = edges.T
    fates = np.full(len(start), STAY)
    if is_path and not scene.scale.diverging:
        for layer, fate in zip(scene.layers, (COME, GO), strict=True):
            fates[~strong_enough(scene, layer.matrix[layer.rows[start], layer.rows[end]], 0)] = fate
    if (fates != STAY).any():
        marks = {name: _line(colour) for name, colour in FATES.items()}
        marks["go"].set_linestyle(DASHES)
        sheet.key("edges that", marks)
    return fates


def _line(colour: str) -> Line2D:
    return Line2D([], [], color=colour, linewidth=1.6)


def _arrowheads(ends: Array, lengths: Array) -> Array:
    """Most of the way along straight lines or curves."""
    step = int(0.85 * (ends.shape[1] - 1))
    ends = ends[:, step : step + 2]
    way = ends[:, 1] - ends[:, 0]
    distances = np.linalg.norm(way, axis=1, keepdims=True)
    along = lengths[:, None] * way / np.where(distances > 0, distances, 1)
    across, tip = along[:, ::-1] * [-0.4, 0.4], ends[:, 0] + 0.72 * way
    return np.stack([tip, tip - along + across, tip - along - across], axis=1)
