"""Figures of a comparison of groups, and of a regression."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from .._types import Array
from ..scenes.colours import BLUE, GREY, ORANGE, SEQUENTIAL, Scale
from ..scenes.findings_scene import (
    Result,
    change_name,
    findings_scene,
    group_colour,
    group_numbers,
    headline,
    listed_entries,
    method_note,
    stops_of,
)
from ..scenes.subject import Subject
from ..stats.comparison import GroupComparison
from ..stats.findings import LEVEL
from ..stats.regression import Regression
from .canvas import NotebookFigure, colour_bar, draw_result, tidy
from .draw import draw_frame, draw_matrix, plain

MOST_MEANS, MOST_ENTRIES, MOST_NAMES, MOST_DOTS = 6, 12, 20, 150


@draw_result.register(GroupComparison)
@draw_result.register(Regression)
def findings_figure(result: Result, subject: Subject) -> NotebookFigure:
    """Above, the groups' means or the trend. Below, the change, its entries and the inputs."""
    figure = NotebookFigure(11, 6.4)
    halves = figure.add_gridspec(2, 1)
    above, below = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    _draw_networks(above, result, subject)
    change, entries, inputs = below.subplots(1, 3)
    _draw_change(change, result)
    _draw_entries(entries, result)
    _draw_inputs(inputs, result)
    figure.suptitle(plain(headline(result), 120), fontsize=11)
    notes = [method_note(result), findings_scene(result).note]
    if len(stops_of(result)) > MOST_MEANS:
        notes.append(f"The means of the first {MOST_MEANS} groups.")
    figure.supxlabel(plain(" ".join(notes), 260), fontsize=8, color=GREY)
    return figure


def _frames(result: Result, t: float | None) -> list[tuple[str, Array]]:
    """Titles and blends. With ``t``, there is a frame that far from the first to the second."""
    stops = stops_of(result)
    blends = np.eye(len(stops))
    frames = [(stop.name or "", blend) for stop, blend in zip(stops, blends, strict=True)]
    if isinstance(result, Regression):
        t = 0.5 if t is None else t
        title = f"{result._name} = {result.values.min() + t * np.ptp(result.values):.4g}"
    else:
        title = f"t = {t or 0:g}"
    if t is not None:
        frames.insert(1, (title, (1 - t) * blends[0] + t * blends[1]))
    return frames[:MOST_MEANS]


def _draw_networks(figure: SubFigure, result: Result, subject: Subject) -> None:
    scene, frames = findings_scene(result), _frames(result, subject.t)
    axes = figure.subplots(1, len(frames))
    for ax, (title, blend) in zip(axes, frames, strict=True):
        image = draw_frame(ax, scene, subject.view, blend, threshold=subject.threshold)
        ax.set_title(plain(title), fontsize=10)
    colour_bar(figure, image, axes, "weight")  # type: ignore[arg-type]


def _draw_change(ax: Axes, result: Result) -> None:
    scene = findings_scene(result)
    part = np.ix_(scene.nodes, scene.nodes)
    change = result._estimates()[-1].matrix[part]
    significant, note = result.entry_p_values[part] <= LEVEL, ""
    scale = Scale.of(change, diverging=True)
    if significant.sum() > MOST_DOTS:
        change, note = change * significant, "\nsignificant entries only"
    elif significant.any():
        rows, columns = np.nonzero(significant)
        ax.scatter(columns, rows, s=16, c="black", edgecolors="white", lw=0.6)
        note = "\ndots are significant"
    colour_bar(ax.figure, draw_matrix(ax, change, scale), [ax], "")  # type: ignore[arg-type]
    if len(change) <= MOST_NAMES:
        names = [plain(label, 12) for label in scene.labels]
        ax.set_yticks(range(len(names)), names, fontsize=7)
        ax.set_xticks(range(len(names)), names, fontsize=7, rotation=90)
    ax.set_title(plain(change_name(result), 50) + note, fontsize=10)


def _draw_entries(ax: Axes, result: Result) -> None:
    entries, significant = listed_entries(result, MOST_ENTRIES, MOST_ENTRIES)
    changes = [entry.change for entry in entries]
    colours = [ORANGE if change > 0 else BLUE for change in changes] if significant else GREY
    ax.barh(range(len(entries)), changes, color=colours, height=0.7)
    names = [f"{plain(entry.name, 34)}  p = {entry.p_value:.2g}" for entry in entries]
    ax.set_yticks(range(len(entries)), names)
    ax.set_ylim(max(len(entries), 5) - 0.5, -0.5)
    title = f"Significant entries: {significant:,}"
    if significant > len(entries):
        title += f"\nthe first {len(entries)}"
    title = title if significant else "No significant entry\nthe closest"
    tidy(ax, title, plain(change_name(result), 50))
    ax.locator_params(axis="x", nbins=3)


def _draw_inputs(ax: Axes, result: Result) -> None:
    x, y = result._scores.T
    if isinstance(result, Regression):
        dots = ax.scatter(x, y, s=24, c=result.values, cmap=SEQUENTIAL)
        bar = ax.figure.colorbar(dots, ax=ax, shrink=0.8)
        bar.set_label(plain(result._name), fontsize=9)
        bar.ax.tick_params(labelsize=8)
    else:
        numbers = group_numbers(result)
        for number in range(len(result.means)):
            own = numbers == number
            ax.scatter(x[own], y[own], s=24, color=group_colour(number))
        names = [plain(mean.name, 16) for mean in result.means.values()][:MOST_ENTRIES]
        ax.legend(ax.collections[: len(names)], names, fontsize=8, handletextpad=0)
    tidy(ax, "The inputs", "principal component 0", "principal component 1")
    ax.set(xticks=[], yticks=[])
