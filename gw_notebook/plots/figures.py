"""`plot`: the matplotlib figure of any result."""

from __future__ import annotations

from typing import Any

from matplotlib.figure import Figure

from ..geometry.alignment import Alignment
from ..geometry.geodesic import Geodesic
from ..scenes.pair_scene import PAIR_VIEWS, pair_scene
from ..scenes.scene import network_scene
from ..scenes.subject import Subject, subject_of
from ..scenes.summary_scenes import DistanceTable
from ..stats.clustering import Clustering
from ..stats.compression import Compression
from ..stats.mean import FrechetMean
from ..stats.pca import TangentPCA
from . import pairs, summaries
from .canvas import NotebookFigure


def plot(
    result: Any,
    *,
    view: str | None = None,
    t: float | None = None,
    steps: int | None = None,
    threshold: float = 0.0,
    networks: Any = None,
) -> Figure:
    """A matplotlib Figure of a network or a result; ``savefig`` writes it as PDF, SVG or PNG.

    Args:
        steps: the number of frames of a geodesic. With ``t`` alone: both ends and that frame.
        view, t, threshold, networks: as in `show`.
    """
    return figure_of(subject_of(result, view, t, steps, threshold, networks))


def figure_of(subject: Subject) -> NotebookFigure:
    result, view, t, steps, threshold, _ = subject
    if isinstance(result, Geodesic | Alignment):
        pair = pair_scene(getattr(result, "alignment", result))
        if view in PAIR_VIEWS:
            return pairs.alignment_figure(pair)
        return pairs.geodesic_figure(pair, view, threshold, t, steps)
    if isinstance(result, FrechetMean):
        return summaries.mean_figure(result, view, threshold)
    if isinstance(result, Compression):
        return summaries.compression_figure(result, view, threshold)
    if isinstance(result, TangentPCA):
        return summaries.pca_figure(result, view, threshold)
    if isinstance(result, Clustering):
        return summaries.clustering_figure(result, view, threshold)
    if isinstance(result, DistanceTable):
        return summaries.distances_figure(result)
    return pairs.network_figure(network_scene(result), result.name or "", view, threshold)
