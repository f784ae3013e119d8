"""The subnetworks of a comparison or a regression, ready to be listed and lit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._types import Array
from ..stats.findings import LEVEL, Findings
from .scene import Scene

# More edges than this would light up as one blot.
MOST_LIT = 60


class Subnetwork(NamedTuple):
    """A row of ``subnetworks``. ``ends`` has its entries as (from, to) rows, by falling change."""

    number: int
    ends: Array
    p_value: float

    @property
    def nodes(self) -> Array:
        return np.unique(self.ends)

    def places(self, scene: Scene) -> Array:
        """The ``ends`` as the scene numbers them, less the entries that it leaves out."""
        place_of = np.full(max(self.ends.max(), scene.nodes.max()) + 1, -1)
        place_of[scene.nodes] = np.arange(len(scene.nodes))
        places = place_of[self.ends]
        return places[(places >= 0).all(axis=1)]

    def edges(self, scene: Scene) -> Array:
        """The `places` that light up in a graph."""
        return self.places(scene)[:MOST_LIT]

    def lit_note(self, scene: Scene) -> str:
        thinner = "Lit edges are thinner where they weigh less."
        if len(self.places(scene)) <= MOST_LIT:
            return thinner
        return (
            f"Of the {len(self.ends):,} edges of subnetwork {self.number}, only the {MOST_LIT} "
            f"that change most are lit. {thinner}"
        )


def subnetworks_of(result: Findings, most: int | None = None) -> list[Subnetwork]:
    """The largest first, which is also the most significant."""
    if (details := result._details) is None:
        return []
    ends, found = np.transpose(result._indices), []
    sizes = np.abs(result._estimates()[-1].matrix[result._indices])
    for number, p_value in enumerate(details.subnetwork_p_values[:most].tolist()):
        own = np.flatnonzero(details.subnetwork_of[: len(ends)] == number)
        by_change = own[np.argsort(-sizes[own], kind="stable")]
        found.append(Subnetwork(number, ends[by_change], p_value))
    return found


def significant_subnetwork(result: Findings) -> Subnetwork | None:
    """The one that pictures open on."""
    return next((each for each in subnetworks_of(result, 1) if each.p_value <= LEVEL), None)


def member_cells(result: Findings, scene: Scene, subnetworks: list[Subnetwork]) -> Array:
    """Which cells of the scene's matrix are in any of these."""
    cells = np.zeros((len(scene.nodes),) * 2, bool)
    for each in subnetworks:
        cells[tuple(each.places(scene).T)] = True
    has_each_pair_once = len(result._indices[0]) < len(result.mean.network) ** 2
    return cells | cells.T if has_each_pair_once else cells
