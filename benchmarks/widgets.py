"""Frames in headless Chromium, beside a matplotlib redraw; and what an output costs."""

from __future__ import annotations

import base64
import json
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import realdata
from browser import chromium
from matplotlib.backends.backend_agg import FigureCanvasAgg

import gw_notebook as gw
from gw_notebook.plots.canvas import NotebookFigure
from gw_notebook.plots.paths import draw_path
from gw_notebook.plots.sheet import Sheet
from gw_notebook.scenes.subject import subject_of

from .harness import Rows, duration, main, timed

# Reading a pixel back makes the browser finish drawing.
TIME_FRAMES = """() => {
    const stage = document.querySelector(".gw").stage;
    const pen = [...document.querySelectorAll("canvas")].find(c => c.clientWidth).getContext("2d");
    return Array.from({length: 60}, (_, k) => {
        const start = performance.now();
        stage.model.set("t", k / 59);
        stage.frame();
        pen.getImageData(0, 0, 1, 1);
        return (performance.now() - start) / 1000;
    });
}"""


def examples(seed: int) -> dict[str, tuple[gw.Geodesic, str]]:
    rng, worms = np.random.default_rng(seed), realdata.worms()
    pairs = {
        "200-node graphs": ([nx.gnp_random_graph(200, 0.04, seed + k) for k in (0, 1)], "graph"),
        "Worms, 187 and 219 nodes, directed": ([worms[0], worms[7]], "graph"),
        "Clouds of 200 and 199 points": (
            [gw.Network.from_points(rng.random((n, 2))) for n in (200, 199)],
            "shape",
        ),
        "500×500 matrices": (rng.normal(size=(2, 500, 500)), "matrix"),
        "Clouds of 2,000 and 1,900 points": (
            [gw.Network.from_points(rng.random((n, 2))) for n in (2000, 1900)],
            "shape",
        ),
    }
    return {
        name: (gw.geodesic(*pair, effort="fast", progress=False), view)
        for name, (pair, view) in pairs.items()
    }


def redraw(geodesic: gw.Geodesic, view: str) -> float:
    figure = NotebookFigure(8, 4.2)
    canvas, ax = FigureCanvasAgg(figure), figure.subplots()

    def frame(t: float) -> None:
        ax.clear()
        draw_path(Sheet(subject_of(geodesic, view)), ax, t)
        canvas.draw()

    return float(np.median([timed(frame, t)[1] for t in np.linspace(0, 1, 7)]))


def display(seed: int) -> Rows:
    """Median frame, with no graphics card. The size counts the PNG and the saved widget state."""
    gw.show(np.eye(2))._repr_mimebundle_()  # the imports
    yield "Geodesic", "Frame", "Speed over matplotlib", "Time to display", "Added to a notebook"
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        page = browser.new_page(viewport={"width": 1000, "height": 800})
        for name, (geodesic, view) in examples(seed).items():
            widget, building = timed(gw.show, geodesic, view=view)
            (bundle, _), picturing = timed(widget._repr_mimebundle_)
            stored = json.dumps(
                [widget.get_state(), bundle], default=lambda b: base64.b64encode(b).decode()
            )
            page.goto(gw.export_html(widget, Path(folder, "page.html")).as_uri())
            frame = float(np.median(page.evaluate(TIME_FRAMES)))
            gain = f"{redraw(geodesic, view) / frame:.0f}×"
            yield (
                name,
                duration(frame),
                gain,
                duration(building + picturing),
                f"{len(stored) / 1e6:.2f} MB",
            )


if __name__ == "__main__":
    main(display, threads=None)
