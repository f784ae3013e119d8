"""Small networks that stand in for large ones, in statistics at a stated size."""

from __future__ import annotations

from collections.abc import Sequence

from .._limits import limits
from ..errors import GWError, check_integer, warn
from ..options import Options
from ..progress import Reporter
from ..solver.threads import serial_blas
from .fusion import called
from .large import is_too_large
from .network import Network, assemble, weights_of
from .sampling import is_sparse, sampled
from .spaces import averaged_attributes, large_space_of

# A stand-in has this many nodes for each of the result's, within these bounds.
FINER, FEWEST, MOST = 4, 200, 1000


def stand_ins(
    networks: Sequence[Network], size: int | None, options: Options, name: str = "networks"
) -> list[Network]:
    """The networks, with those that are too large replaced; a warning says so."""
    large = [k for k, network in enumerate(networks) if is_too_large(network)]
    if not large:
        return list(networks)
    if size is None or options.known is not None:  # a stand-in may lack the nodes that are known
        for k in large:
            if len(networks[k]) > limits.max_nodes:
                remedy = (
                    "Give size, as in size=100"
                    if size is None
                    else "Leave known out, or use sample(x, size)"
                )
                raise GWError(
                    f"{called(f'{name}[{k}]', networks[k])} has {len(networks[k]):,} nodes, too "
                    f"many for a dense matrix (limits.max_nodes). {remedy}."
                )
        return list(networks)
    size = check_integer("size", size)
    nodes, replaced = (
        max(size, min(max(FINER * size, FEWEST), MOST, limits.max_nodes)),
        list(networks),
    )
    large = [
        k for k, network in enumerate(networks) if len(network) > nodes
    ]  # so that all are alike
    with Reporter(options.progress, "Sampling", "networks", len(large)) as reporter:
        for k in large:
            replaced[k] = reduced(networks[k], nodes)
            reporter.advance()
    warn(
        f"Each large network ({len(large)} of {len(networks)}) stands in as {nodes:,} nodes. "
        "Alignments and distances are those of the stand-ins."
    )
    return replaced


def reduced(network: Network, size: int) -> Network:
    """A sample of distances. A sparse graph's sample would have no edges, so it is merged."""
    if size >= len(network):
        return network
    if not is_sparse(weights_of(network).stored()):
        return sampled(network, size)
    from ..solver.large.blocks import best_blocks, merged

    space = large_space_of(network)
    with serial_blas:
        small, plan = merged(space, best_blocks(space, size, 1, 0))
    known = averaged_attributes(small, None, [network], [plan], [1.0])
    return assemble(
        small.matrix, small.measure, name=network.name, made_from=[network], attributes=known
    )
