"""k-means with Fréchet means as centres."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .._limits import check_size
from .._types import Array
from ..averaging.iteration import warn_unconverged
from ..averaging.labels import Votes
from ..averaging.lloyd import Lloyd, Partition, Run
from ..averaging.result import held_labels, mean_network
from ..averaging.seeds import pass_cells
from ..averaging.typical import typical_network
from ..errors import GWError, check_integer
from ..geometry import checks
from ..geometry.advice import scales_of, warn_of_diagonal, warn_of_scale
from ..geometry.alignment import Alignment, alignment_from, plan_of
from ..geometry.convert import as_networks
from ..geometry.facts import Facts, facts_of
from ..geometry.frozen import Frozen
from ..geometry.fusion import alpha_note, alpha_of
from ..geometry.network import Network, count, network_names
from ..geometry.spaces import Posed, pose, titled
from ..geometry.stand_ins import stand_ins
from ..options import Options, WorkOptions, takes
from ..progress import Reporter, keeping
from ..work.workers import Workers

if TYPE_CHECKING:
    import pandas as pd

# The least and the most restarts. In between, as many as fit in this many matrix cells.
RESTARTS = {"fast": (1, 1), "balanced": (1, 4), "thorough": (4, 12)}
RESTART_CELLS = 150_000


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Frozen):
    """Networks in groups.

    Attributes:
        labels: each network's cluster, counted from 0.
        centers: each cluster's mean.
        alignments: from each network's centre to that network.
        history: the loss after each iteration; it never rises.
    """

    labels: Array
    centers: tuple[Network, ...]
    alignments: tuple[Alignment, ...]
    history: Array
    converged: bool
    _facts: Facts = ()

    @property
    def loss(self) -> float:
        """The mean of the squared ``distances``."""
        return float(self.history[-1])

    @property
    def alpha(self) -> float:
        """The weight of the structure beside the attributes; 1 if none count."""
        return self.alignments[0].alpha

    @property
    def distances(self) -> Array:
        """From each network to its centre."""
        return np.array([a.distance for a in self.alignments])

    def typical(self) -> tuple[Network, ...]:
        """For each cluster, a network like its members and near its centre, as a mean's is."""
        return tuple(typical_member(self, cluster) for cluster in range(len(self.centers)))

    @cached_property
    def _typical(self) -> dict[int, Network]:
        """Those that have been found so far."""
        return {}

    def to_frame(self) -> pd.DataFrame:
        """A row for each network, by name: its ``cluster`` and its ``distance`` to the centre."""
        import pandas as pd

        names = network_names([a.target for a in self.alignments])
        return pd.DataFrame({"network": names, "cluster": self.labels, "distance": self.distances})

    def _table(self) -> pd.DataFrame:
        return self.to_frame()

    def __repr__(self) -> str:
        sizes = ", ".join(map(str, np.bincount(self.labels)[:8])) + ", …" * (len(self.centers) > 8)
        state = "" if self.converged else ", not converged"
        return (
            f"<Clustering of {count(len(self.labels), 'network')}: sizes {sizes}; loss "
            f"{self.loss:.4g}{alpha_note(self.alignments[0]._fusion)}{state}>"
        )


def typical_member(found: Clustering, cluster: int) -> Network:
    if cluster not in found._typical:
        centre = found.centers[cluster]
        own = [found.alignments[i] for i in np.flatnonzero(found.labels == cluster)]
        shares, members = checks.uniform(len(own)), [a.target for a in own]
        votes = Votes(centre.measure, members, list(map(plan_of, own)), shares)
        labels = centre.labels or votes.commonest()
        found._typical[cluster] = typical_network(centre, labels, own, shares, f"typical {cluster}")
    return found._typical[cluster]


@takes(WorkOptions)
def kmeans(
    networks: Any,
    k: int,
    *,
    size: int | None = None,
    init: Any = None,
    max_iter: int = 30,
    **shared: Unpack[WorkOptions],
) -> Clustering:
    """Group networks into k clusters, by Lloyd's iteration from medoids.

    The medoids are chosen among 8·k well-spread inputs, so many networks do not need all pairs.
    Small problems, and all at thorough effort, get several starts.

    Args:
        size: the number of nodes of every centre. By default each has that of a typical member.
        init: k networks to start from as centres, or an earlier Clustering to continue.
    """
    options = Options(**shared)
    inputs = stand_ins(as_networks(networks, options=options), size, options)
    check_integer("max_iter", max_iter)
    if check_integer("k", k) > len(inputs):
        raise GWError(
            f"k is {k}, but there are only {count(len(inputs), 'network')}. Choose fewer."
        )
    if size is not None:
        check_size(check_integer("size", size), "a centre")
    centres = None if init is None else as_networks(getattr(init, "centers", init), "init")
    if centres is not None and len(centres) != k:
        raise GWError(f"init has {count(len(centres), 'centre')} but k is {k}. Give one a cluster.")

    posed = pose(titled("networks", inputs), options, titled("init", centres or []))
    spaces, starts = posed.spaces[: len(inputs)], posed.spaces[len(inputs) :]
    warn_of_diagonal(inputs)
    cells = pass_cells(spaces)
    restarts = int(np.clip(RESTART_CELLS // cells, *RESTARTS[options.effort]))
    best: Run | None = None
    reporter = Reporter(options.progress, "k-means", "iterations")
    so_far = keeping(lambda: best and _result(inputs, posed, *best))
    with so_far, reporter, Workers(spaces, options.n_jobs) as workers:
        lloyd = Lloyd(workers, size, options.effort, options.seed)
        for start in [starts] if starts else lloyd.medoid_starts(k)[:restarts]:
            first = lloyd.assign(list(map(lloyd.sized, start)))
            for run in lloyd.iterate(first, max_iter):
                if best is None or run.history[-1] <= best.history[-1]:
                    best = run
                reporter.advance(len(run.history) > 1, best.history[-1])
    assert best is not None
    if not best.converged:
        warn_unconverged("k-means", max_iter)
    # Between the clusters only the differences in scale are known, and within them the loss.
    labels, scales = best.state.labels, scales_of(inputs)
    between = (np.bincount(labels, scales) / np.maximum(1, np.bincount(labels)))[labels].var()
    alpha = alpha_of(posed.fusion)
    warn_of_scale(
        inputs, checks.uniform(len(inputs)), alpha * between + 4 * best.history[-1], alpha
    )
    return replace(_result(inputs, posed, *best), _facts=facts_of(networks))


def _result(
    inputs: list[Network],
    posed: Posed,
    state: Partition,
    history: tuple[float, ...],
    converged: bool,
) -> Clustering:
    """Number the clusters in order of their first members."""
    order = list(dict.fromkeys(state.labels.tolist()))
    centres = []
    for number, cluster in enumerate(order):
        members, z = np.flatnonzero(state.labels == cluster), state.centres[cluster]
        plans, shares = [state.solutions[i].plan for i in members], checks.uniform(len(members))
        own, names = [inputs[i] for i in members], held_labels(z, inputs, posed.spaces)
        names = names or Votes(z.measure, own, plans, shares).commonest()
        centres.append(mean_network(z, posed.fusion, own, plans, shares, f"centre {number}", names))
    labels = np.argsort(order)[state.labels]
    alignments = (
        alignment_from(centres[label], y, solution, posed.fusion)
        for label, y, solution in zip(labels, inputs, state.solutions, strict=True)
    )
    return Clustering(labels, tuple(centres), tuple(alignments), np.array(history), converged)
