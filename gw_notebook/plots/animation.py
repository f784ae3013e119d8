"""A geodesic as a GIF."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from .._archive import PathLike, as_path, replacing
from ..errors import GWError, check_integer, check_number
from ..geometry.alignment import Alignment
from ..geometry.geodesic import Geodesic
from ..geometry.matching import Matching
from ..progress import Reporter
from ..scenes.pair_scene import alignment_of, pair_scene
from .canvas import NotebookFigure, footnote
from .pairs import draw_path

FRAME_MS, PAUSE_MS = 60, 600


def export_gif(
    result: Geodesic | Alignment | Matching,
    path: PathLike,
    *,
    view: str | None = None,
    steps: int = 25,
    threshold: float = 0.0,
) -> Path:
    """Write a GIF that runs along a geodesic in ``steps`` frames, and back. Returns the path."""
    if not isinstance(result, Geodesic | Alignment | Matching):
        raise GWError(
            f"result must be a Geodesic, not {type(result).__name__}. Use plot for a still."
        )
    target, pair = as_path(path), pair_scene(alignment_of(result))
    scene = pair.path
    view, threshold = scene.pick_view(view), check_number("threshold", threshold, 0, 1)
    figure, frames = NotebookFigure(4.4, 4.6), []
    canvas, ax = FigureCanvasAgg(figure), figure.subplots()
    footnote(figure, scene, view)
    with Reporter(True, "GIF", "frames", check_integer("steps", steps, minimum=2)) as reporter:
        for t in np.linspace(0, 1, steps):
            ax.clear()
            draw_path(ax, pair, view, t, threshold)
            ax.set_title(f"t = {t:.2f}", fontsize=10)
            canvas.draw()
            frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
            reporter.advance()
    one_way = [PAUSE_MS] + [FRAME_MS] * (steps - 2)
    with replacing(target) as draft:
        loop = frames[1:] + frames[-2:0:-1]
        frames[0].save(
            draft, "GIF", save_all=True, append_images=loop, duration=2 * one_way, loop=0
        )
    return target
