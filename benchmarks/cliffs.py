"""Time and quality against size, with sizes on both sides of each change of method.

It draws docs/pictures/sizes.png. "Ratio" is dis² over that of the true matching.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import planted
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, main

Rng = np.random.Generator
PICTURE = Path(__file__).parents[1] / "docs" / "pictures" / "sizes.png"
# Small pairs are drawn again until they have taken this long, since their times vary most.
SECONDS_FOR_A_SIZE, MOST_DRAWS = 1.0, 8
SMALLER = (30, 44, 46, 100, 170, 180, 300, 490, 510, 660, 720, 1000)


def small_worlds(size: int, rng: Rng) -> tuple[Any, Any, float]:
    """Two shuffled networks, and the dis² of their true matching. Each lacks 5% of the edges."""
    whole = nx.watts_strogatz_graph(size, 8, 0.1, int(rng.integers(2**30)))
    copies = [whole.copy(), whole.copy()]
    for copy in copies:
        copy.remove_edges_from([edge for edge in whole.edges if rng.random() < 0.05])
    x, y = (nx.to_scipy_sparse_array(copy, dtype=float) for copy in copies)
    order = rng.permutation(size)
    return x, y[order][:, order], abs(x - y).sum() / size**2


def points(size: int, rng: Rng) -> tuple[Any, Any, float]:
    """A bent sheet, and a copy whose points have moved by a third of their spacing."""
    u, v = rng.random((2, size))
    sheet = np.c_[3 * u, v * (1 + u), np.sin(4 * u) * v]
    moved = sheet + rng.normal(size=sheet.shape) * 0.7 / size**0.5
    square = np.mean([_squared_gaps(sheet, moved, i) for i in range(size)])
    return gw.Network.from_points(sheet), gw.Network.from_points(rng.permutation(moved)), square


def _squared_gaps(a: Array, b: Array, row: int) -> float:
    return float(np.mean((cdist(a[[row]], a) - cdist(b[[row]], b)) ** 2))


def correlations(size: int, rng: Rng) -> tuple[Any, Any, float]:
    x, y, partner = planted.factor_pair(rng, size)
    return x, y, np.mean((x - y[np.ix_(partner, partner)]) ** 2)


KINDS: dict[str, tuple[Callable[[int, Rng], tuple[Any, Any, float]], tuple[int, ...]]] = {
    "Sparse graphs": (small_worlds, (*SMALLER, 2000, 4000, 4001, 10_000)),
    "Points": (points, (*SMALLER, 2500, 2501, 5000, 10_000)),
    "Correlation matrices": (correlations, (*SMALLER, 2000)),
}


def _measured(make: Callable[[int, Rng], Any], size: int, seed: int) -> tuple[float, float]:
    rng = np.random.default_rng([seed, size])  # its own, since the clock limits the draws
    seconds: list[float] = []
    ratios = []
    while sum(seconds) < SECONDS_FOR_A_SIZE and len(seconds) < MOST_DRAWS:
        x, y, true_square = make(size, rng)
        start = time.process_time()
        distance = gw.distance(x, y, progress=False)
        seconds.append(time.process_time() - start)
        ratios.append(4 * distance**2 / true_square)
    return float(np.mean(seconds)), float(np.mean(ratios))


def sizes(seed: int) -> Rows:
    """Processor time, and that over the least time of any larger size."""
    figure = Figure((9, 3.4), layout="constrained")
    of_time, of_ratio = figure.subplots(1, 2, sharex=True)
    yield "Kind", "Nodes", "Time", "Ratio", "Over a larger one's"
    for kind, (make, counts) in KINDS.items():
        _measured(make, 1100, seed)  # imports what it needs
        seconds, ratios = np.transpose([_measured(make, size, seed) for size in counts])
        of_time.loglog(counts, seconds, ".-", label=kind)
        of_ratio.semilogx(counts, ratios, ".-")
        for k, size in enumerate(counts):
            cliff = f"{seconds[k] / seconds[k + 1 :].min():.2f}×" if size < counts[-1] else ""
            yield kind, f"{size:,}", duration(seconds[k]), f"{ratios[k]:.2f}", cliff
    of_time.set(xlabel="Nodes", ylabel="Processor time (s)")
    of_ratio.set(xlabel="Nodes", ylabel="dis² over the true matching's", ylim=(0, None))
    of_time.legend(frameon=False)
    figure.savefig(PICTURE, dpi=110)


if __name__ == "__main__":
    main(sizes)
