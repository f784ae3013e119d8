"""What a circle has that a graph has not: bowed edges, and names that point outwards."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from .._types import Array
from ..scenes.colours import LIGHT
from ..scenes.rules import BOW
from .lettering import CHARACTER, clipped, width_of

STEPS, LETTERS = 25, 20
# In points.
SMALLEST_TEXT, LARGEST_TEXT, CLEARANCE = 4.5, 8.0, 6.0
READABLE_TEXT = 6.0


def bowed(ends: Array) -> Array:
    """Chords of the unit circle as curves of STEPS points. Longer ones pass nearer the centre."""
    start, end = ends[:, :1], ends[:, 1:]
    half_chord = np.linalg.norm(end - start, axis=2, keepdims=True) / 2
    control = (start + end) / 2 * np.maximum(0, 1 - half_chord) ** BOW
    t = np.linspace(0, 1, STEPS)[:, None]
    curves: Array = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
    return curves


def frame_ring(ax: Axes, names: list[str]) -> float:
    """Leave room round the circle for these names. Returns about its radius, in points."""
    half = 36 * min(width_of(ax), ax.figure.bbox.height / ax.figure.dpi)
    letters = min(LETTERS, max(map(len, names)))
    size = _text_size(0.65 * half, len(names))
    radius = max(0.5 * half, half - CLEARANCE - 2 - CHARACTER * size * letters)
    ax.set(xlim=(-half / radius, half / radius), ylim=(-half / radius, half / radius))
    ax.set(aspect="equal", xticks=[], yticks=[])
    ax.set_axis_off()
    return radius


def _text_size(radius: float, nodes: int) -> float:
    return float(np.clip(2 * np.pi * radius / nodes, SMALLEST_TEXT, LARGEST_TEXT))


class RingNames(Artist):
    """Names along the radii, as many as fit.

    Args:
        names: by the number of the point, the most wanted first.
        faint, bold: for each point, whether its name steps back or stands out.
    """

    zorder = 6

    def __init__(self, points: Array, names: dict[int, str], faint: Array, bold: Array) -> None:
        super().__init__()
        self.points, self.faint, self.bold = points, faint, bold
        self.names = dict(zip(names, clipped(list(names.values()), LETTERS), strict=True))
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        ax: Any = self.axes
        unit: Any = renderer.points_to_pixels(1.0)
        radius = ax.bbox.width / np.ptp(ax.get_xlim()) / unit
        room = ax.bbox.width / unit / 2 - radius - CLEARANCE
        letters = max(map(len, self.names.values()), default=1)
        names, size, spacing = self.names, _text_size(radius, len(self.points)), 0.9
        if self.faint.any() and 2 * np.pi * radius / len(self.points) < spacing * SMALLEST_TEXT:
            # Not all names fit, so those in front get the room.
            names = {i: name for i, name in names.items() if self.bold[i] or not self.faint[i]}
            size, spacing = READABLE_TEXT, 1.1
        size = max(min(size, room / (CHARACTER * letters)), SMALLEST_TEXT)
        places, taken = self.points * (1 + CLEARANCE / radius), np.empty((0, 2))
        for point, name in names.items():
            if (np.linalg.norm(taken - places[point], axis=1) * radius < spacing * size).any():
                continue
            taken, (x, y) = np.vstack([taken, places[point]]), places[point]
            text = Text(x, y, name, fontsize=size, transform=ax.transData, figure=ax.figure)
            text.set(rotation=np.degrees(np.arctan2(y, x)) + 180 * (x < 0), rotation_mode="anchor")
            text.set(ha="right" if x < 0 else "left", va="center")
            if self.bold[point]:
                text.set(fontweight="bold")
            elif self.faint[point]:
                text.set(color=LIGHT.neutral, alpha=0.6)
            text.draw(renderer)
