"""`plot`: the matplotlib figure of any result."""

from __future__ import annotations

from typing import Any

from matplotlib.figure import Figure

from ..scenes.subject import Subject, subject_of
from . import findings, pairs, summaries  # noqa: F401  (they register their kinds with draw_result)
from .canvas import NotebookFigure, draw_result
from .cloud import cloud_figure


def plot(
    result: Any,
    *,
    view: str | None = None,
    t: float | None = None,
    steps: int | None = None,
    threshold: float = 0.0,
    networks: Any = None,
    color: str | None = None,
    edge_threshold: float = 0.0,
    find: str = "",
) -> Figure:
    """A matplotlib Figure of a network or a result; ``savefig`` writes it as PDF, SVG or PNG.

    Args:
        steps: the number of frames of a geodesic. With ``t`` alone: both ends and that frame.
        view, t, threshold, networks, color, edge_threshold, find: as in `show`.
    """
    return figure_of(
        subject_of(
            result,
            view,
            t,
            steps,
            threshold,
            networks,
            color=color,
            edge_threshold=edge_threshold,
            find=find,
        )
    )


def figure_of(subject: Subject) -> NotebookFigure:
    if subject.view == "cloud":
        return cloud_figure(subject)
    return draw_result(subject.result, subject)
