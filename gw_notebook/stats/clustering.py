"""k-means with Fréchet means as centres."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

import numpy as np

from .._limits import check_nodes
from .._types import Array
from ..averaging.fit import Fit, Inputs
from ..averaging.iteration import Settings, begin, iterate, warn_unconverged
from ..averaging.seeds import central_inputs, mean_positions, pass_cells, resized
from ..errors import GWError, check_integer
from ..geometry import checks
from ..geometry.alignment import Alignment, alignment_from
from ..geometry.convert import as_networks
from ..geometry.frozen import Frozen
from ..geometry.network import Network, assemble, count, network_names
from ..options import Options, WorkOptions, takes
from ..progress import Reporter, keeping
from ..solver import solve
from ..solver.plan import Solution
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

    @property
    def loss(self) -> float:
        """The mean of the squared ``distances``."""
        return float(self.history[-1])

    @property
    def distances(self) -> Array:
        """From each network to its centre."""
        return np.array([a.distance for a in self.alignments])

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
            f"{self.loss:.4g}{state}>"
        )


class _Partition(NamedTuple):
    centres: list[Network]
    labels: Array
    solutions: list[Solution]

    @property
    def squares(self) -> Array:
        return np.square([solution.distortion / 2 for solution in self.solutions])


class _Run(NamedTuple):
    state: _Partition
    history: tuple[float, ...]
    converged: bool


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
    """Group networks into k clusters, by Lloyd's iteration from a greedy k-means++ start.

    Small problems, and all at thorough effort, get several starts. Otherwise try other seeds.

    Args:
        size: the number of nodes of every centre. By default each has that of a typical member.
        init: k networks to start from as centres, or an earlier Clustering to continue.
    """
    options = Options(**shared)
    inputs = as_networks(networks, options=options)
    check_integer("max_iter", max_iter)
    if check_integer("k", k) > len(inputs):
        raise GWError(
            f"k is {k}, but there are only {count(len(inputs), 'network')}. Choose fewer."
        )
    if size is not None:
        check_nodes(check_integer("size", size), "size: a centre")
    centres = None if init is None else as_networks(getattr(init, "centers", init), "init")
    if centres is not None and len(centres) != k:
        raise GWError(f"init has {count(len(centres), 'centre')} but k is {k}. Give one a cluster.")

    cells = pass_cells(inputs)
    restarts = (
        int(np.clip(RESTART_CELLS // cells, *RESTARTS[options.effort])) if centres is None else 1
    )
    best: _Run | None = None
    reporter = Reporter(options.progress, "k-means", "iterations")
    so_far = keeping(lambda: best and _result(inputs, *best))
    with so_far, reporter, Workers(inputs, options.n_jobs) as workers:
        lloyd = _Lloyd(workers, size, options.effort, options.seed)
        rng = np.random.default_rng(options.seed)
        for _ in range(restarts):
            first = (
                lloyd.spread_out(k, rng)
                if centres is None
                else lloyd.assign(list(map(lloyd.sized, centres)))
            )
            for run in lloyd.iterate(first, max_iter):
                if best is None or run.history[-1] <= best.history[-1]:
                    best = run
                reporter.advance(len(run.history) > 1, best.history[-1])
    assert best is not None
    if not best.converged:
        warn_unconverged("k-means", max_iter)
    return _result(inputs, *best)


class _Lloyd(NamedTuple):
    workers: Workers
    size: int | None
    effort: str
    seed: int

    def sized(self, network: Network) -> Network:
        if self.size in (None, len(network)):
            return assemble(network.matrix, network.measure)
        return resized(network, checks.uniform(self.size), self.seed)

    def reach(self, centre: Network, members: Iterable[int]) -> list[Solution]:
        found = self.workers.each(_solve, dict.fromkeys(members), centre, self.effort, self.seed)
        return [solution for block in found for solution in block]

    def offer(self, state: _Partition, cluster: int) -> _Partition:
        """Move to one cluster every network that is closer to its centre."""
        labels, solutions = state.labels.copy(), state.solutions.copy()
        others = np.flatnonzero(labels != cluster).tolist()
        for i, found in zip(others, self.reach(state.centres[cluster], others), strict=True):
            if found.distortion < (1 - 1e-9) * solutions[i].distortion:
                labels[i], solutions[i] = cluster, found
        return _Partition(state.centres, labels, solutions)

    def assign(self, centres: list[Network], state: _Partition | None = None) -> _Partition:
        everyone = range(len(self.workers.networks))
        if state is None:
            state = _Partition(
                centres, np.zeros(len(everyone), int), self.reach(centres[0], everyone)
            )
        for cluster in range(len(centres)):
            state = self.offer(state, cluster)
        for cluster in set(range(len(centres))) - set(state.labels.tolist()):
            # An empty cluster takes the worst-fitting network that another can spare.
            spare = np.bincount(state.labels)[state.labels] > 1
            worst = int(np.where(spare, state.squares, -1).argmax())
            state.centres[cluster] = state.centres[state.labels[worst]]
            state.labels[worst] = cluster
        return state

    def iterate(self, state: _Partition, most: int) -> Iterator[_Run]:
        run = _Run(state, (float(state.squares.mean()),), False)
        yield run
        while not run.converged and len(run.history) <= most:
            moved = self.update(run.state)
            state = self.assign(moved.centres, moved)
            loss = min(run.history[-1], float(state.squares.mean()))
            run = _Run(state, (*run.history, loss), np.array_equal(state.labels, moved.labels))
            yield run

    def spread_out(self, k: int, rng: np.random.Generator) -> _Partition:
        networks = self.workers.networks
        state = self.assign([self.sized(networks[int(rng.integers(len(networks)))])])
        for cluster in range(1, k):
            odds = state.squares + 1e-300
            tried = np.unique(rng.choice(len(odds), 3 + int(np.log(k)), p=odds / odds.sum()))
            grown = (
                state._replace(centres=[*state.centres, self.sized(networks[i])]) for i in tried
            )
            state = min(
                (self.offer(each, cluster) for each in grown), key=lambda s: s.squares.sum()
            )
        return state if len(set(state.labels.tolist())) == k else self.assign(state.centres, state)

    def settle(self, fit: Fit, group: Inputs) -> Fit:
        settings = Settings(len(fit.network), "full", self.effort, self.seed, 1e-4)
        return deque(iterate(begin(fit, settings), group, settings), maxlen=1)[0].fit

    def update(self, state: _Partition) -> _Partition:
        """Move every centre to the mean of its cluster."""
        centres, solutions = state.centres.copy(), state.solutions.copy()
        for cluster, centre in enumerate(state.centres):
            members = np.flatnonzero(state.labels == cluster).tolist()
            group = Inputs(self.workers, members, checks.uniform(len(members)), "weighted")
            fits = [group.fit(centre, [solutions[i].plan for i in members])]
            typical = self.sized(central_inputs(group.networks, group.weights)[0])
            if len(typical) != len(centre):  # the members have changed, and so may the best size
                fits.append(group.fit(typical, None, self.effort, self.seed))
            fit = min((self.settle(each, group) for each in fits), key=lambda each: each.loss)
            centres[cluster] = fit.network
            for i, solution in zip(members, fit.solutions, strict=True):
                solutions[i] = solution
        return _Partition(centres, state.labels, solutions)


def _solve(
    items: list[tuple[Network, None]], centre: Network, effort: str, seed: int
) -> list[Solution]:
    return [solve(centre, y, effort, seed) for y, _ in items]


def _result(
    inputs: list[Network], state: _Partition, history: tuple[float, ...], converged: bool
) -> Clustering:
    """Number the clusters in order of their first members."""
    order = list(dict.fromkeys(state.labels.tolist()))
    centres = []
    for number, cluster in enumerate(order):
        members, z = np.flatnonzero(state.labels == cluster), state.centres[cluster]
        plans, shares = [state.solutions[i].plan for i in members], checks.uniform(len(members))
        positions = mean_positions(z, plans, [inputs[i] for i in members], shares)
        centres.append(
            assemble(z.matrix, z.measure, None, positions, f"centre {number}", made_from=inputs)
        )
    labels = np.argsort(order)[state.labels]
    alignments = map(alignment_from, [centres[label] for label in labels], inputs, state.solutions)
    return Clustering(labels, tuple(centres), tuple(alignments), np.array(history), converged)
