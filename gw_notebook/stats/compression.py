"""The best network of a given size."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from .._types import Array, NetworkLike
from ..averaging.blocks import best_blocks
from ..averaging.result import mean_network
from ..averaging.seeds import merged
from ..errors import GWError, check_integer
from ..geometry.alignment import Alignment, alignment_from
from ..geometry.convert import argument
from ..geometry.frozen import Frozen
from ..geometry.fusion import alpha_note
from ..geometry.network import Network, count
from ..geometry.spaces import pose
from ..options import Options, SearchOptions, takes
from ..progress import Reporter
from ..solver import solution_of
from ..solver.threads import serial_blas

RESTARTS = {"fast": 2, "balanced": 12, "thorough": 100}


@dataclass(frozen=True, eq=False, repr=False)
class Compression(Frozen):
    """A network of block averages. It can stand wherever a network can.

    Attributes:
        alignment: from the original to ``network``; each node goes whole to one block.
    """

    alignment: Alignment

    @property
    def network(self) -> Network:
        return self.alignment.target

    @property
    def blocks(self) -> Array:
        """For each original node, the node of ``network`` that stands for it."""
        return self.alignment.target_index

    @property
    def alpha(self) -> float:
        """The weight of the structure beside the attributes; 1 if none count."""
        return self.alignment.alpha

    def __repr__(self) -> str:
        a = self.alignment
        return (
            f"<Compression: {len(a.source)} to {count(len(a.target), 'node')}, distance "
            f"{a.distance:.4g}{alpha_note(a._fusion)}>"
        )


@takes(SearchOptions)
def compress(
    x: NetworkLike,
    size: int,
    **shared: Unpack[SearchOptions],
) -> Compression:
    """Search for the network of ``size`` nodes, of any masses, that is closest to x.

    For equal masses use ``frechet_mean([x], size=size)``.
    """
    options = Options(**shared)
    original = argument("x", x, options)
    if check_integer("size", size) > len(original):
        raise GWError(
            f"size is {size}, but x has only {count(len(original), 'node')}. Choose fewer."
        )
    if options.known is not None:
        raise GWError("known pairs the nodes of two networks, and compress has one. Leave it out.")
    (space,), fusion = pose([("x", original)], options)
    with Reporter(options.progress, "Compression", "starts", counts_pulses=True), serial_blas:
        whole = size == len(original)
        blocks = (
            np.arange(size)
            if whole
            else best_blocks(space, int(size), RESTARTS[options.effort], options.seed)
        )
        small, plan = merged(space, blocks)
    network = mean_network(small, fusion, [original], [plan], np.ones(1), count(size, "block"))
    solution = solution_of(space, small, plan.transposed())
    return Compression(alignment_from(original, network, solution, fusion))
