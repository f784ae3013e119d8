"""Figures of a comparison of groups, and of a regression."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.patches import Rectangle

from .._types import Array
from ..errors import GWError
from ..scenes.colourings import Legend, choices_of
from ..scenes.colours import LIGHT, NUMBER_RAMP, along
from ..scenes.findings_scene import (
    Result,
    change_name,
    change_of,
    findings_scene,
    group_colour,
    group_numbers,
    listed_entries,
    overshoot_note,
    stops_of,
    stressed_note,
    subnetwork_view,
)
from ..scenes.rules import MOST_MARKED_ENTRIES, VEIL
from ..scenes.scene import EDGE_VIEWS, short
from ..scenes.subject import Subject
from ..scenes.subnetworks import member_cells, significant_subnetwork, subnetworks_of
from ..scenes.summary_scenes import input_names
from ..scenes.verdict import (
    OF_THE_SET,
    about_subnetwork,
    aspects_of,
    headline,
    matching_caution,
    method_note,
    none_significant,
    verdict_of,
)
from ..stats.comparison import GroupComparison
from ..stats.findings import LEVEL
from ..stats.regression import Regression
from .canvas import NotebookFigure, draw_result, tidy
from .draw import draw_frame, draw_on_nodes, look_of, side_of, unnamed
from .inputs import draw_inputs
from .lettering import RoomyNumbers, name_ticks, plain, set_title, width_of, wrapped
from .sheet import INPUT, Sheet, dot
from .verdict import LINE, draw_aspects, verdict_lines, write_lines

MOST_MEANS, MOST_ENTRIES = 6, 12
NAME_WIDTH = 18
# In inches: the figure's width, and the height of each row of panels.
WIDTH, ROW = 11.5, 3.3


@draw_result.register(GroupComparison)
@draw_result.register(Regression)
def findings_figure(result: Result, subject: Subject) -> NotebookFigure:
    """The verdict; the aspects, the change and its entries; the means or the trend, the inputs."""
    verdict, frames = verdict_of(result), _frames(result, subject.t)
    lines = verdict_lines(verdict, WIDTH)
    heights = [LINE * len(lines) + 0.05, ROW, 1.3 * ROW if subject.view == "circle" else ROW]
    figure, sheet = NotebookFigure(WIDTH, sum(heights) + 0.4), Sheet(subject, is_crowded=True)
    rows = figure.add_gridspec(3, 1, height_ratios=heights)
    write_lines(figure.add_subfigure(rows[0]), lines)
    found, below = figure.add_subfigure(rows[1]), figure.add_subfigure(rows[2])
    sheet.note(plain(method_note(result), 500))
    *networks, scores = below.subplots(1, len(frames) + 1)
    _draw_networks(sheet, networks, frames)
    panels = {draw_aspects: 0.6} if aspects_of(result) else {}
    panels |= {draw_change: 1.2, draw_entries: 0.8}
    axes = found.subplots(1, len(panels), width_ratios=list(panels.values()))
    for draw, ax in zip(panels, axes, strict=True):
        draw(sheet, ax)
    draw_scores(sheet, scores)
    if len(stops_of(result)) > MOST_MEANS:
        sheet.note(f"The means of the first {MOST_MEANS} groups.")
    return sheet.finish(figure, f"{plain(verdict.answer, 200)}\n{plain(headline(result), 120)}")


def _frames(result: Result, t: float | None) -> list[tuple[str, Array]]:
    """Titles and blends. With ``t``, there is a frame that far from the first to the second."""
    stops = stops_of(result)
    blends = np.eye(len(stops))
    frames = [(stop.name or "", blend) for stop, blend in zip(stops, blends, strict=True)]
    if isinstance(result, Regression):
        t = 0.5 if t is None else t
        title = f"{short(result._name)} = {result.values.min() + t * np.ptp(result.values):.4g}"
    else:
        title = f"t = {t or 0:g}"
    if t is not None:
        frames.insert(1, (title, (1 - t) * blends[0] + t * blends[1]))
    return frames[:MOST_MEANS]


def _note_matching(sheet: Sheet) -> None:
    """For a panel that stands alone, without the verdict."""
    if not sheet.is_crowded:
        sheet.note(matching_caution(sheet.subject.result))


def draw_moment(sheet: Sheet, ax: Axes) -> None:
    _draw_networks(sheet, [ax], _frames(sheet.subject.result, sheet.subject.t)[1:2])


def _draw_networks(sheet: Sheet, axes: list[Axes], frames: list[tuple[str, Array]]) -> None:
    result, view = sheet.subject.result, sheet.subject.view
    scene, stops = findings_scene(result), stops_of(result)
    if subnetwork := significant_subnetwork(result):
        scene = replace(scene, lit_edges=subnetwork.edges(scene))
        if view in EDGE_VIEWS:
            sheet.note(subnetwork.lit_note(scene))
    yet_to_name = np.ones(len(scene.mass), dtype=bool)
    _note_matching(sheet)
    sheet.note(overshoot_note(result))
    for ax, (title, blend) in zip(axes, frames, strict=True):
        look = look_of(sheet, ax, scene, result.mean.network, view)
        if view in EDGE_VIEWS and (scene.stressed or subnetwork):
            look = look._replace(names=scene.labels)  # entries are listed by these, if only numbers
            sheet.note(stressed_note(result))
        if look.colours is not None:
            colours = sheet.node_colours(ax, *((stop, scene.nodes) for stop in stops))
            look = look._replace(colours=np.tensordot(blend, np.array(colours), 1).clip(0, 1))
        image = draw_frame(sheet, ax, scene, view, unnamed(look, but=yet_to_name), blend)
        # A node is named in the first frame that draws it, but a circle has room in each.
        if view != "circle":
            yet_to_name &= view != "matrix" and np.isnan(scene.matrix(blend).diagonal())
        set_title(ax, plain(title))
    sheet.bar(image, axes, scene.quantity)


def draw_subnetwork(sheet: Sheet, ax: Axes) -> None:
    """The most significant subnetwork alone, on the graph or the circle of the first mean."""
    result = sheet.subject.result
    if result.subnetworks is None:
        raise GWError(
            "view: this result has no test of subnetworks. Run it again with a cluster_threshold."
        )
    largest = subnetworks_of(result, 1)
    scene, title = replace(findings_scene(result), stressed=()), "No subnetwork was found"
    if largest:
        scene = replace(scene, lit_edges=largest[0].edges(scene))
        title = about_subnetwork(result, largest[0])
        title += "" if largest[0].p_value <= LEVEL else " Not significant."
        sheet.note(OF_THE_SET, largest[0].lit_note(scene))
    _note_matching(sheet)
    view = subnetwork_view(result)
    look = look_of(sheet, ax, scene, result.mean.network, view)
    if largest:
        look = look._replace(names=scene.labels)
    draw_frame(sheet, ax, scene, view, look, scene.extremes[0])
    set_title(ax, plain(title, 200), 9)


def _light_cells(ax: Axes, members: Array, edges: Array) -> None:
    """Veil the other cells, and outline these if they are few."""
    others = np.ma.masked_where(members, np.ones(members.shape))
    ax.pcolormesh(edges, edges, others, cmap=ListedColormap(["white"]), alpha=VEIL, rasterized=True)
    if members.sum() <= MOST_MARKED_ENTRIES:
        for row, column in np.argwhere(members):
            corner, (width, height) = (edges[column], edges[row]), np.diff(edges)[[column, row]]
            ax.add_patch(
                Rectangle(corner, width, height, fill=False, edgecolor=LIGHT.subnetwork, lw=0.6)
            )


def draw_change(sheet: Sheet, ax: Axes) -> None:
    result = sheet.subject.result
    scene = findings_scene(result)
    part, side = np.ix_(scene.nodes, scene.nodes), side_of(sheet, scene)
    change = change_of(result, scene)
    significant, note = result.entry_p_values[part] <= LEVEL, ""
    scale = scene.scale_of_change(change)
    if significant.sum() > MOST_MARKED_ENTRIES:
        change, note = change * significant, "\nsignificant entries only"
    elif significant.any():
        middles = (side.edges()[1:] + side.edges()[:-1]) / 2
        rows, columns = (middles[index] for index in np.nonzero(significant))
        ax.scatter(columns, rows, s=12, c="black", edgecolors="white", lw=0.6, zorder=3)
        note = "\ndots are significant"
    sheet.bar(draw_on_nodes(sheet, ax, change, scale, side), [ax], f"change in {scene.quantity}")
    if subnetwork := significant_subnetwork(result):
        _light_cells(ax, member_cells(result, scene, [subnetwork]), side.edges())
        note += f"\nsubnetwork {subnetwork.number} is lit up"
    _note_matching(sheet)
    sheet.note(scene.note)
    set_title(ax, plain(change_name(result), 50) + note)


def draw_entries(sheet: Sheet, ax: Axes) -> None:
    result = sheet.subject.result
    entries, significant = listed_entries(result, MOST_ENTRIES, MOST_ENTRIES, NAME_WIDTH)
    entries = [entry for entry in entries if not np.isnan(entry.change)]
    changes = [entry.change for entry in entries]
    colours = [LIGHT.rise if change > 0 else LIGHT.fall for change in changes]
    ax.barh(
        range(len(entries)), changes, color=colours if significant else LIGHT.neutral, height=0.7
    )
    intervals = np.reshape([(entry.low, entry.high) for entry in entries], (-1, 2))
    if (bounded := np.flatnonzero(np.isfinite(intervals).all(axis=1))).size:
        ax.hlines(bounded, *intervals[bounded].T, color="black", linewidth=0.8)
        sheet.note("A line is the 95% interval of that entry alone.")
    _note_matching(sheet)
    sheet.note("The n of an entry is how many networks have it.")
    ax.set_ylim(max(len(entries), 5) - 0.5, -0.5)
    title = f"Significant entries: {significant:,}"
    if significant > len(entries):
        title += f"\nthe first {len(entries)}"
    title = title if significant else f"{none_significant(result, 'entry')}\nthese come closest"
    tidy(ax, title, wrapped(plain(change_name(result), 50), width_of(ax), 9))
    names = [f"{entry.name}, p = {entry.p_value:.2g}, n = {entry.networks}" for entry in entries]
    name_ticks(ax.yaxis, dict(enumerate(names)), 2 * NAME_WIDTH + 26)
    ax.xaxis.set_major_locator(RoomyNumbers())


def draw_scores(sheet: Sheet, ax: Axes) -> None:
    """The inputs, in the colours of what was tested unless another column was asked for."""
    result, color = sheet.subject.result, sheet.subject.color
    if color in choices_of(result).inputs:
        colours = sheet.input_colours(ax)
    elif isinstance(result, Regression):
        low, high = result.values.min(), result.values.max()
        sheet.explain(Legend(result._name, (), NUMBER_RAMP, low, high), ax)
        colours = along(NUMBER_RAMP, (result.values - low) / (high - low))
    else:
        colours = to_rgba_array([group_colour(number) for number in group_numbers(result)])
        names = list(map(str, result.means))[:MOST_ENTRIES]
        sheet.key("group", {name: dot(group_colour(k), INPUT) for k, name in enumerate(names)})
    names = input_names([a.target for a in result.mean.alignments])
    draw_inputs(sheet, ax, result._scores, names, colours)
    tidy(ax, "The inputs", "principal component 0", "principal component 1")
