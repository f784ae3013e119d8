"""Text that keeps clear of other text. What fits is decided at each drawing, at any size."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.ticker import Formatter, Locator, MaxNLocator
from matplotlib.transforms import IdentityTransform

from .._types import Array
from ..scenes.scene import pinched, short
from ..scenes.ticks import tick_text, with_exponent

# The usual width of a character, and the height of a line, as shares of the font's size.
CHARACTER, LINE = 0.6, 1.15
TICK_SIZE = 8
MOST_NAMES = 300
# Where a name may stand beside its point, best first.
SIDES = np.array([(1, 1), (1, 0), (-1, 1), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, -1)])
BACKING = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3}


def plain(text: object, width: int = 28) -> str:
    """Users' text, kept out of matplotlib's math mode."""
    return short(text, width).replace("$", r"\$")


def clipped(names: Sequence[str], width: int) -> list[str]:
    """Long names lose the end and the start that they all share, and then their middle."""
    for step in (-1, 1):
        if len(set(names)) > 1 and max(map(len, names)) > width:
            letters = zip(*(name[::step] for name in names), strict=False)
            shared = len(list(takewhile(lambda each: len(set(each)) == 1, letters)))
            if shared > 3:
                names = [("…" + name[::step][shared:])[::step] for name in names]
    return [plain(text, 2 * width) for text in _pinched_apart(names, width)]


def _pinched_apart(names: Sequence[str], width: int) -> list[str]:
    """Different names that would read alike get more letters, up to twice as many."""
    texts = {name: pinched(name, width) for name in names}
    for wider in range(width + 1, 2 * width + 1):
        uses = Counter(texts.values())
        texts |= {name: pinched(name, wider) for name, text in texts.items() if uses[text] > 1}
    return [texts[name] for name in names]


def rounded(value: float) -> str:
    if abs(value) >= 1e7 or 0 < abs(value) < 1e-4:
        return with_exponent(value, 4)
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"


def wrapped(text: str, inches: float, size: float) -> str:
    width = max(8, int(72 * inches / (CHARACTER * size)))
    # A word that is broken could part a dollar sign from its backslash.
    lines = [textwrap.fill(line, width) for line in text.replace(r"\$", "\0").splitlines()]
    return "\n".join(lines).replace("\0", r"\$")


def width_of(ax: Axes) -> float:
    """The inches that these axes may fill."""
    return float(ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi)


def set_title(ax: Axes, text: str, size: float = 10) -> None:
    # Without a fixed height, every drawing measures all the ticks to place the title.
    ax.set_title(wrapped(text, 1.15 * width_of(ax), size), fontsize=size, y=1)


class Names(Artist):
    """Names beside points. Each in turn takes a free side of its point, or is left out.

    Args:
        areas: those of the dots at the points, which names keep clear of.
        names: by the number of the point, the most wanted first.
        bold: the points whose names matter more than the dots under them.
    """

    zorder = 6

    def __init__(
        self, points: Array, areas: Array, names: dict[int, str], bold: Sequence[int] = ()
    ) -> None:
        super().__init__()
        self.points, self.radii, self.bold = points, np.sqrt(areas) / 2, set(bold)
        wanted = list(names)[:MOST_NAMES]
        self.texts = {
            point: Text(
                text=name,
                fontsize=7,
                fontweight="bold" if point in self.bold else "normal",
                transform=IdentityTransform(),
            )
            for point, name in zip(wanted, clipped([names[i] for i in wanted], 20), strict=True)
        }
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        ax: Any = self.axes
        unit: Any = renderer.points_to_pixels(1.0)
        centres, radii = ax.transData.transform(self.points), unit * self.radii[:, None]
        dots, taken = np.hstack([centres - 0.7 * radii, centres + 0.7 * radii]), np.empty((0, 4))
        for point, text in self.texts.items():
            if text.figure is None:
                text.set_figure(ax.figure)
            text.set_position((0, 0))
            extent = text.get_window_extent(renderer)
            half = (np.array(extent.size) + unit) / 2
            gaps = (radii[point] + unit) / np.linalg.norm(SIDES, axis=1, keepdims=True)
            middles = centres[point] + SIDES * (half + gaps)
            boxes = np.hstack([middles - half, middles + half])
            inside = ((boxes[:, :2] >= ax.bbox.min) & (boxes[:, 2:] <= ax.bbox.max)).all(axis=1)
            covered = np.where(inside & (_hits(boxes, taken) == 0), _hits(boxes, dots), np.inf)
            side = covered.argmin()
            if covered[side] == 0 or (point in self.bold and np.isfinite(covered[side])):
                taken = np.vstack([taken, boxes[side]])
                text.set_position(middles[side] - extent.get_points().mean(axis=0))
                text.set_bbox(BACKING)
                text.draw(renderer)


def _hits(boxes: Array, others: Array) -> Array:
    """How many of the others each box meets. A box is left, bottom, right, top."""
    meets = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    counts: Array = meets.all(axis=2).sum(axis=1)
    return counts


class _RoomyTicks(Locator):
    """The places, most wanted first, that leave a line's height between them."""

    def __init__(self, places: Array, size: float) -> None:
        self.places, self.size = places, size

    def __call__(self) -> Any:
        axis: Any = self.axis
        pixels = axis.axes.bbox.width if axis.axis_name == "x" else axis.axes.bbox.height
        length = 72 * pixels / axis.axes.figure.dpi
        gap = LINE * self.size * np.ptp(axis.get_view_interval()) / max(length, 1.0)
        kept: list[float] = []
        for place in self.places.tolist():
            if all(abs(place - other) >= gap for other in kept):
                kept.append(place)
        return np.sort(kept)


class RoomyNumbers(MaxNLocator):
    """Round numbers for a horizontal axis, as few as their length demands."""

    def __init__(self) -> None:
        super().__init__(4, steps=[1, 2, 5, 10], min_n_ticks=3)

    def __call__(self) -> Any:
        axis: Any = self.axis
        ticks = np.array(super().__call__())
        length = 72 * axis.axes.bbox.width / axis.axes.figure.dpi
        apart = length * (ticks[1] - ticks[0]) / np.ptp(axis.get_view_interval())
        needed = TICK_SIZE * CHARACTER * (1.5 + max(map(len, map(tick_text, ticks))))
        step = int(np.ceil(needed / max(apart, 1.0)))
        return ticks[np.abs(ticks).argmin() % step :: step]


class _FadingNames(Formatter):
    """Ticks are chosen anew at each drawing, so only a formatter knows which has which name."""

    def __init__(self, names: dict[float, str], opacity: dict[float, float]) -> None:
        self.names, self.opacity = names, opacity

    def __call__(self, x: float, pos: int | None = None) -> str:
        axis: Any = self.axis
        if self.opacity and pos is not None:
            axis.get_major_ticks(pos + 1)[pos].label1.set_alpha(self.opacity.get(x, 1.0))
        return self.names.get(x, "")


def name_ticks(
    axis: Axis, names: dict[float, str], width: int = 20, opacity: Array | None = None
) -> None:
    """Names by their place along an axis, the most wanted first."""
    size = 7 if len(names) <= 20 else 6
    texts = dict(zip(names, clipped(list(names.values()), width), strict=True))
    axis.set_major_locator(_RoomyTicks(np.array(list(names), dtype=float), size))
    fading = {} if opacity is None else dict(zip(names, opacity.tolist(), strict=True))
    axis.set_major_formatter(_FadingNames(texts, fading))
    upright = axis is axis.axes.yaxis or all(len(text) == 1 for text in texts.values())
    axis.set_tick_params(labelsize=size, length=1.5, pad=1.5, labelrotation=0 if upright else 90)
