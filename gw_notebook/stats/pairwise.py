"""Distances between all pairs."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from .._archive import PathLike
from .._limits import check_memory
from .._types import Array
from ..errors import GWError
from ..geometry import checks
from ..geometry.alignment import check_search
from ..geometry.convert import as_networks
from ..geometry.network import Network
from ..progress import ProgressOption, Reporter, keeping
from ..solver import solve
from ..work.checkpoint import Checkpoint
from ..work.workers import Job, Workers

# Every pair of blocks is a job, so there must be far fewer than for a mean.
MOST_BLOCKS = 128


def pairwise_distances(
    networks: Any,
    others: Any = None,
    *,
    init: Any = None,
    relation: str = "adjacency",
    measure: Any = None,
    effort: str = "balanced",
    seed: int = 0,
    checkpoint: PathLike | None = None,
    n_jobs: int | None = None,
    progress: ProgressOption = True,
) -> Array:
    """The matrix of ``distance(networks[i], others[j])``; without ``others``, of all pairs.

    Args:
        init: an earlier matrix, such as `partial_result`; only masked or NaN entries are computed.
        relation, measure, effort, seed, checkpoint, n_jobs, progress: as in `frechet_mean`.
    """
    inputs = as_networks(networks, relation=relation, measure=measure)
    targets = [] if others is None else as_networks(others, "others", relation, measure)
    check_search(effort, seed)
    shape = (len(inputs), len(targets or inputs))
    check_memory(
        20 * shape[0] * shape[1], "the distance matrix", "Compute it in parts, with others=."
    )
    distances = np.full(shape, np.nan) if init is None else checks.real_array(init, "init")
    if distances.shape != shape:
        raise GWError(f"init must have shape {shape}, as the result does; got {distances.shape}.")
    options = {"effort": effort, "seed": int(seed), "others": len(targets)}
    file = Checkpoint(checkpoint, "pairwise_distances", inputs + targets, options)
    if (saved := file.load()) is not None:
        distances = np.where(np.isnan(distances), saved["distances"], distances)
    if not targets:
        distances = np.fmin(distances, distances.T)
        np.fill_diagonal(distances, 0)
    missing = np.isnan(distances) if targets else np.triu(np.isnan(distances))

    def so_far() -> Array:
        file.save(lambda: {"distances": distances}, now=True)
        return np.ma.masked_invalid(distances)

    reporter = Reporter(progress, "Distances", "pairs", int(missing.sum()))
    workers = Workers(inputs + targets, n_jobs, cut=len(inputs), most_blocks=MOST_BLOCKS)
    with keeping(so_far), reporter, workers:
        tiles, jobs = [], []
        offset = len(inputs) if targets else 0
        for (a, rows), (b, cols) in itertools.product(enumerate(workers.ranges), repeat=2):
            if rows.start < len(inputs) and cols.start >= offset:
                tile = slice(rows.start, rows.stop), slice(cols.start - offset, cols.stop - offset)
                if missing[tile].any():
                    tiles.append(tile)
                    jobs.append(Job(_tile, (a, b), (missing[tile], effort, seed)))
        for tile, found in zip(tiles, workers.run(jobs), strict=True):
            distances[tile][missing[tile]] = found
            if not targets:
                distances.T[tile][missing[tile]] = found
            file.save(lambda: {"distances": distances})
            reporter.advance(len(found))
    file.save(lambda: {"distances": distances}, now=True)
    return distances


def _tile(
    rows: list[Network], cols: list[Network], wanted: Array, effort: str, seed: int
) -> list[float]:
    return [solve(rows[i], cols[j], effort, seed).distortion / 2 for i, j in np.argwhere(wanted)]
