"""`plot`: the matplotlib figure of any result."""

from __future__ import annotations

from typing import Any

from matplotlib.figure import Figure

from ..errors import check_integer, check_number
from ..geometry.alignment import Alignment
from ..geometry.convert import argument
from ..geometry.geodesic import Geodesic
from ..stats.mean import FrechetMean
from .pairs import alignment_figure, geodesic_figure, network_figure
from .scene import network_scene, pair_scene
from .summaries import mean_figure


def check_options(
    result: Any,
    view: str | None = None,
    t: float | None = None,
    steps: int | None = None,
    threshold: float = 0.0,
) -> None:
    check_number("threshold", threshold, 0, 1)
    if t is not None:
        check_number("t", t, 0, 1)
    if steps is not None:
        check_integer("steps", steps, minimum=2)
    if view is not None:
        result = getattr(result, "alignment", result)
        pair = isinstance(result, Alignment)
        (pair_scene(result).path if pair else network_scene(argument("result", result))).pick_view(
            view
        )


def plot(
    result: Any,
    *,
    view: str | None = None,
    t: float | None = None,
    steps: int | None = None,
    threshold: float = 0.0,
) -> Figure:
    """A matplotlib Figure of a network or a result."""
    check_options(result, t=t, steps=steps, threshold=threshold)
    if isinstance(result, Geodesic):
        pair = pair_scene(result.alignment)
        return geodesic_figure(pair, pair.path.pick_view(view), threshold, t, steps)
    if isinstance(result, Alignment):
        return alignment_figure(pair_scene(result))
    network = argument("result", result)
    scene = network_scene(network)
    if isinstance(result, FrechetMean):
        return mean_figure(result, scene, scene.pick_view(view), threshold)
    return network_figure(scene, network.name or "", scene.pick_view(view), threshold)
