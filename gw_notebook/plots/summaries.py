"""Figures of statistics on many networks."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.ticker import MaxNLocator

from ..geometry.network import Network, count
from ..stats.mean import FrechetMean
from .canvas import NotebookFigure, colour_bar, footnote, tidy
from .colours import BLUE
from .draw import draw_frame, plain
from .scene import Scene, short


def input_names(networks: Sequence[Network]) -> list[str]:
    return [short(network.name or i) for i, network in enumerate(networks)]


def mean_figure(mean: FrechetMean, scene: Scene, view: str, threshold: float) -> NotebookFigure:
    figure = NotebookFigure(10, 3.4)
    picture, curve, bars = figure.subplots(1, 3)
    colour_bar(figure, draw_frame(picture, scene, view, threshold=threshold), [picture], "weight")
    inputs, nodes = count(len(mean.alignments), "network"), count(len(mean.network), "node")
    picture.set_title(f"Mean of {inputs}: {nodes}", fontsize=10)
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
    footnote(figure, scene, view)
    return figure
