"""The mean beside ``ot.gromov.gromov_barycenters`` (default options, 100 iterations).

Both results are scored by `frechet_loss`, which searches for couplings afresh.
"""

from __future__ import annotations

import statistics
from typing import Any

import numpy as np
import ot
import realdata

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, main, timed


def pot_mean(networks: list[Array], size: int, seed: int, **options: Any) -> tuple[float, float]:
    """The loss and the time of POT's barycentre."""
    found, seconds = timed(
        ot.gromov.gromov_barycenters, size, networks, max_iter=100, random_state=seed, **options
    )
    return gw.frechet_loss(found, networks), seconds


def our_mean(networks: list[Array], seed: int, **options: Any) -> tuple[int, float, float]:
    found, seconds = timed(
        gw.frechet_mean, networks, seed=seed, n_jobs=1, progress=False, **options
    )
    return len(found.network), gw.frechet_loss(found, networks), seconds


def shapes(seed: int) -> Rows:
    """The 20 shapes of a class, at 100 nodes: ours over POT's, and over its ``warmstartT``."""
    yield "Class", "Time", "Speed", "Loss", "Speed, warm", "Loss, warm"
    for number in [5, *np.random.default_rng(seed).choice(65, 3, replace=False)]:
        networks = realdata.shapes(range(20 * number, 20 * number + 20), seed)
        _, loss, seconds = our_mean(networks, seed, size=100)
        cold_loss, cold = pot_mean(networks, 100, seed)
        warm_loss, warm = pot_mean(networks, 100, seed, warmstartT=True)
        yield (
            *(number, duration(seconds)),
            *(f"{cold / seconds:.1f}×", f"{loss / cold_loss:.3f}"),
            *(f"{warm / seconds:.1f}×", f"{loss / warm_loss:.3f}"),
        )


def graphs(seed: int) -> Rows:
    """Loss over POT's, at the size of the largest input. Letter is the mean of 15 classes."""
    rng = np.random.default_rng(seed)

    def twenty(matrices: list[Array], among: Array) -> list[Array]:
        return [matrices[i] for i in rng.choice(among, 20, replace=False)]

    letters, classes, _ = realdata.tu("Letter-med")
    sets = {
        "Letter, 20 of a class": [twenty(letters, np.flatnonzero(classes == c)) for c in range(15)],
        "20 MUTAG graphs": [twenty(realdata.tu("MUTAG")[0], np.arange(188))],
        "8 worms": [[table.to_numpy(float) for table in realdata.worms()]],
        "Migration tables": [[t.to_numpy(float) for t in realdata.tables("korea_migration")]],
    }
    yield (
        "Networks",
        "Equal size",
        "Free size",
        "POT's nodes",
        "Free nodes",
        "POT's time",
        "Our time",
    )
    sets["The same Letter graphs, POT at the median size"] = sets["Letter, 20 of a class"]
    for name, groups in sets.items():
        rule = statistics.median_low if "median" in name else max
        rows = []
        for networks in groups:
            size = rule([len(network) for network in networks])
            pot, pot_seconds = pot_mean(networks, size, seed)
            equal = our_mean(networks, seed, size=size)[1]
            grown, free, seconds = our_mean(networks, seed)
            rows.append((equal / pot, free / pot, size, grown, pot_seconds, seconds))
        equal, free, size, grown, pot_seconds, seconds = np.mean(rows, axis=0)
        yield (
            name,
            *(f"{equal:.3f}", f"{free:.3f}"),
            *(f"{size:.0f}", f"{grown:.0f}"),
            *(duration(pot_seconds), duration(seconds)),
        )


if __name__ == "__main__":
    main(shapes, graphs)
