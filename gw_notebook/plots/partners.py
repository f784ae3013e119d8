"""Who matches whom, who stays out, and how sure that is."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._types import Array
from ..scenes.colourings import CONFIDENCE, Legend
from ..scenes.colours import CONFIDENCE_RAMP, LIGHT, along
from ..scenes.pair_scene import PairScene, alignment_of, confidence_of
from ..scenes.rules import CROWDED_EDGES, MOST_NUMBERED, MOSTLY_OUT
from ..scenes.scene import Scene
from .canvas import NotebookFigure, omissions, tidy
from .draw import frame_points, mark_nodes, neighbours, node_area
from .edges import strong_enough
from .lettering import clipped, name_ticks, plain, set_title
from .look import Look, found_among, shown_names
from .matrices import MatrixSide, name_sides
from .sheet import Sheet, dot

# Beyond so many pairs, only the found ones are named; each end gets so many letters.
MOST_NAMED_PAIRS, LETTERS = 40, 14


def found_pairs(pair: PairScene, find: str) -> Array:
    """The pairs that hold a node of this name, at either end."""
    source, target = _found_ends(pair, find)
    pairs: Array = source[pair.rows] | target[pair.cols]
    return pairs


def found_with_partners(pair: PairScene, find: str) -> list[Array]:
    ends, pairs = _found_ends(pair, find), found_pairs(pair, find)
    for found, index in zip(ends, (pair.rows, pair.cols), strict=True):
        found[index[pairs]] = True
    return ends


def _found_ends(pair: PairScene, find: str) -> list[Array]:
    found = found_among([*pair.source.labels, *pair.target.labels], find)
    return np.split(found, [len(pair.source.labels)])


def end_colours(sheet: Sheet, ax: Axes, pair: PairScene) -> list[Array] | None:
    both = alignment_of(sheet.subject.result)
    return sheet.node_colours(
        ax, (both.source, pair.source.nodes), (both.target, pair.target.nodes)
    )


def confidence_colours(sheet: Sheet, ax: Axes) -> Array | None:
    """Those of the pairs, if they were asked for."""
    if sheet.subject.color != CONFIDENCE:
        return None
    sheet.explain(Legend(CONFIDENCE, (), CONFIDENCE_RAMP), ax)
    return along(CONFIDENCE_RAMP, confidence_of(sheet.subject.result))


def partners_figure(sheet: Sheet, pair: PairScene) -> NotebookFigure:
    """Both networks, with hollow nodes for what is unmatched, and how well each pair fits."""
    figure = NotebookFigure(11, 4.1)
    axes = figure.subplots(1, 3)
    for side in (0, 1):
        _draw_end(sheet, axes[side], pair, side)
    draw_fit_of_pairs(sheet, axes[2], pair)
    return figure


def _draw_end(sheet: Sheet, ax: Axes, pair: PairScene, side: int) -> None:
    end, out = (pair.source, pair.target)[side], pair.unmatched[side]
    view = "shape" if pair.path.pick_view(None) == "shape" else "graph"
    points, area = _points(end, view), 2 * node_area(len(out)) * end.mass / end.mass.max()
    found, matrix = found_with_partners(pair, sheet.subject.find)[side], end.layers[0].matrix
    near = np.zeros(len(out), dtype=bool)
    if view == "graph":
        _lines(ax, points[_edges(sheet, end)], 0.7 if len(end.edges[0]) < CROWDED_EDGES else 0.3)
        near = neighbours(sheet, end, matrix, found)
    colours = end_colours(sheet, ax, pair)
    fill: Array | str = LIGHT.plain if colours is None else colours[side]
    if sheet.subject.color == CONFIDENCE:
        index, confidence = (pair.rows, pair.cols)[side], confidence_of(sheet.subject.result)
        sent, sure = (np.bincount(index, pair.path.mass * w, len(out)) for w in (1, confidence))
        fill = along(CONFIDENCE_RAMP, sure / np.where(sent > 0, sent, 1))
    _rings(sheet, ax, points[out > 0], area[out > 0], 1.0)
    ax.scatter(points[:, 0], points[:, 1], area * (1 - out), fill, lw=0, zorder=4)
    frame_points(ax, points)
    names = shown_names(end, found)
    if len(names) <= MOST_NUMBERED and not all(names):
        names = list(end.labels)
    mark_nodes(sheet, ax, points, area, Look(names, found), near)
    left = np.count_nonzero(out == 1)
    set_title(ax, plain(pair.names[side]) + (f": {left:,} unmatched" if left else ""))
    sheet.note(*omissions(end, view))


def draw_fit_of_pairs(sheet: Sheet, ax: Axes, pair: PairScene) -> None:
    """A dot for each pair, the best at the top. Those of a perfect matching all stand at 1."""
    fit, mass = _correlations_of_pairs(pair), pair.path.mass
    places = (-fit.round(9)).argsort(kind="stable").argsort()
    sure, area = confidence_colours(sheet, ax), np.clip(600 / len(fit), 8, 30) * mass / mass.max()
    ax.scatter(fit, places, area, LIGHT.plain if sure is None else sure, lw=0, zorder=3)
    found = found_pairs(pair, sheet.subject.find)
    if found.any():
        ax.scatter(fit[found], places[found], 60, "none", edgecolors=LIGHT.found, zorder=4)
    margin = 0.5 + 0.02 * len(fit)
    ax.set(xlim=(min(0, fit.min()) - 0.05, 1.05), ylim=(len(fit) - 1 + margin, -margin))
    ax.axvline(1, color=LIGHT.neutral, linewidth=0.5)
    ax.set_box_aspect(1)
    tidy(ax, "How well each pair fits", "correlation of the partners' weights", "pairs, best first")
    named = np.flatnonzero(found)
    if len(fit) <= MOST_NAMED_PAIRS:
        named = np.argsort(~found, kind="stable")
    sources, targets = (clipped(end.labels, LETTERS) for end in (pair.source, pair.target))
    names = {places[k]: f"{sources[pair.rows[k]]} → {targets[pair.cols[k]]}" for k in named}
    name_ticks(ax.yaxis, {float(k): name.replace(r"\$", "$") for k, name in names.items()}, 60)
    sheet.note(pair.path.note)


def _correlations_of_pairs(pair: PairScene) -> Array:
    """Between both nodes' weights to and from all pairs; 0 if either node's are all equal."""
    mass = np.tile(pair.path.mass, 2) / (2 * pair.path.mass.sum())
    standardised = []
    for layer in pair.path.layers:
        matrix = layer.blown_up() / (np.abs(layer.matrix).max() or 1.0)
        weights = np.hstack([matrix, matrix.T])
        weights -= (weights @ mass)[:, None]
        deviations = np.sqrt(weights**2 @ mass)
        standardised.append(weights / np.where(deviations > 1e-12, deviations, np.inf)[:, None])
    correlations: Array = (standardised[0] * standardised[1]) @ mass
    return correlations


def draw_pairs(sheet: Sheet, ax: Axes, pair: PairScene) -> None:
    rows, cols = pair.matched_orders()
    cell = max(2.0, 170 / max(len(rows), len(cols))) ** 2 * pair.path.mass / pair.path.mass.max()
    sure = confidence_colours(sheet, ax)
    fill = LIGHT.plain if sure is None else sure
    ax.scatter(cols.argsort()[pair.cols], rows.argsort()[pair.rows], cell, fill, marker="s", lw=0)
    ax.set(xlim=(-0.5, len(cols) - 0.5), ylim=(len(rows) - 0.5, -0.5))
    frame_coupling(sheet, ax, pair, "Coupling, in matched order", (rows, cols))


def frame_coupling(
    sheet: Sheet, ax: Axes, pair: PairScene, title: str, orders: tuple[Array, Array]
) -> None:
    """The source's nodes down the side, and the target's along the bottom."""
    ax.set_box_aspect(1)
    tidy(ax, title, plain(pair.names[1]), plain(pair.names[0]))
    ax.spines[:].set(visible=True, linewidth=0.5)
    found = found_with_partners(pair, sheet.subject.find)
    ends = zip((pair.source, pair.target), found, orders, strict=True)
    name_sides(ax, *(MatrixSide(end.labels, lit).take(order) for end, lit, order in ends))
    sheet.note(pair.path.note)


def draw_unmatched(sheet: Sheet, ax: Axes, pair: PairScene, view: str, t: float) -> None:
    """Over a frame of the geodesic: each end's unmatched nodes, which fade away from that end."""
    ends, area = (pair.source, pair.target), node_area(len(pair.rows))
    heaviest = max(end.mass.max() for end in ends)
    for end, out, opacity in zip(ends, pair.unmatched, (1 - t, t), strict=True):
        points, behind = _points(end, view), out > MOSTLY_OUT
        if view == "graph":
            edges = _edges(sheet, end)
            _lines(ax, points[edges[behind[edges].any(axis=1)]], 0.35 * opacity**2)
        _rings(sheet, ax, points[behind], area * end.mass[behind] / heaviest, opacity)
    frame_points(ax, np.vstack([_points(end, view) for end in ends]))


def _points(end: Scene, view: str) -> Array:
    return end.shapes[0] if view == "shape" and end.shapes is not None else end.layers[0].points


def _edges(sheet: Sheet, end: Scene) -> Array:
    weights = end.layers[0].matrix[tuple(end.edges[0].T)]
    edges: Array = end.edges[0][strong_enough(end, weights, sheet.subject.edge_threshold)]
    return edges


def _rings(sheet: Sheet, ax: Axes, points: Array, area: Array, opacity: float) -> None:
    if len(points):
        x, y = points.T
        ax.scatter(x, y, area, "white", edgecolors=LIGHT.neutral, lw=0.7, alpha=opacity, zorder=2)
        sheet.key("nodes", {"unmatched": dot("white", markeredgecolor=LIGHT.neutral)})


def _lines(ax: Axes, ends: Array, opacity: float) -> None:
    ax.add_collection(
        LineCollection(list(ends), colors=LIGHT.neutral, linewidths=0.7, alpha=opacity, zorder=1)
    )
