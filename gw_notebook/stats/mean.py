"""The Fréchet mean."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .._archive import PathLike
from .._limits import check_size, limits
from .._types import Array, NetworkLike
from ..averaging.fit import Fit, Inputs
from ..averaging.iteration import (
    DONE,
    STEP_RULES,
    Settings,
    State,
    begin,
    iterate,
    warn_unconverged,
)
from ..averaging.labels import Labels, Votes, are_numbers, warn_of_start_labels
from ..averaging.result import held_labels, mean_network
from ..averaging.seeds import best_seed, central_inputs, has_shape, resized
from ..averaging.typical import typical_network
from ..errors import GWError, check_choice, check_integer, check_number
from ..geometry.advice import warn_of_diagonal, warn_of_scale
from ..geometry.alignment import Alignment, alignment_from, plan_of
from ..geometry.convert import argument, as_networks
from ..geometry.facts import Facts, facts_of
from ..geometry.frozen import Frozen, read_only
from ..geometry.fusion import alpha_note, alpha_of
from ..geometry.network import Network, count, from_parts, parts_of
from ..geometry.projection import PROJECTIONS, project
from ..geometry.spaces import Posed, pose, titled
from ..geometry.stand_ins import stand_ins
from ..options import Options, WorkOptions, takes
from ..progress import Reporter, keeping
from ..solver.plan import Plan
from ..solver.space import Space
from ..work.checkpoint import Checkpoint, fingerprint
from ..work.workers import Workers
from .frechet import input_weights

if TYPE_CHECKING:
    import networkx as nx

# By default a mean may grow to this many times its largest input.
GROWTH_FACTOR = 4


@dataclass(frozen=True, eq=False, repr=False)
class FrechetMean(Frozen):
    """A mean network. It can stand wherever a network can.

    Attributes:
        history: the loss at the start and after each iteration; it never rises.
        alignments: from the mean to each input.
        weights: the inputs' weights, summing to 1.
    """

    network: Network
    history: Array
    alignments: tuple[Alignment, ...]
    weights: Array
    converged: bool
    _facts: Facts = ()

    @property
    def loss(self) -> float:
        """The weighted mean of the squared ``distances``."""
        return float(self.history[-1])

    @property
    def alpha(self) -> float:
        """The weight of the structure beside the attributes; 1 if none count."""
        return self.alignments[0].alpha

    @property
    def distances(self) -> Array:
        """From the mean to each input."""
        return np.array([a.distance for a in self.alignments])

    @cached_property
    def spread(self) -> Array:
        """For each entry of the mean, the root mean square of the aligned inputs' deviations."""
        z, mass = self.network.matrix, self.network.measure
        centre = mass @ z @ mass
        squares = np.zeros_like(z)
        for weight, a in zip(self.weights, self.alignments, strict=True):
            y = a.target.matrix - centre
            first, second = (project(power, plan_of(a), len(z)) for power in (y, y**2))
            squares += weight * ((first - (z - centre)) ** 2 + np.maximum(0, second - first**2))
        return read_only(np.sqrt(squares))

    @cached_property
    def label_agreement(self) -> Array | None:
        """For each node, the share of its mass that carries its label; None without labels."""
        return None if self._labels is None else read_only(self._votes.agreement(self._labels))

    def typical(self) -> Network:
        """A network like the inputs, as near the mean as can be found.

        It has their usual size and density, is 0/1 if they are and connected if most are, and has
        the commonest category on each node. It is searched for when first asked for.
        """
        return self._typical

    def to_graph(self, threshold: float = 0.0) -> nx.Graph:
        """The mean as `Network.to_graph` gives it. Nodes also carry their ``label_agreement``."""
        labelled = from_parts(parts_of(self.network)._replace(labels=self._labels))
        graph = labelled.to_graph(threshold)
        if self.label_agreement is not None:
            for data, share in zip(graph.nodes.values(), self.label_agreement, strict=True):
                data["label_agreement"] = float(share)
        return graph

    @cached_property
    def _typical(self) -> Network:
        return typical_network(self.network, self._labels, self.alignments, self.weights, "typical")

    @cached_property
    def _votes(self) -> Votes:
        inputs, plans = [a.target for a in self.alignments], list(map(plan_of, self.alignments))
        return Votes(self.network.measure, inputs, plans, self.weights)

    @cached_property
    def _labels(self) -> Labels | None:
        """A mean from a file of version 1 has no labels of its own."""
        return self.network.labels or self._votes.commonest()

    def __repr__(self) -> str:
        state = "" if self.converged else ", not converged"
        return (
            f"<FrechetMean of {count(len(self.alignments), 'network')}: "
            f"{count(len(self.network), 'node')}, loss {self.loss:.4g}"
            f"{alpha_note(self.alignments[0]._fusion)}{state}>"
        )


@takes(WorkOptions)
def frechet_mean(
    networks: Any,
    weights: Any = None,
    *,
    size: int | None = None,
    max_size: int | None = None,
    init: NetworkLike = None,
    step: str = "full",
    projection: str = "weighted",
    max_iter: int = 300,
    tol: float = 1e-4,
    checkpoint: PathLike | None = None,
    **shared: Unpack[WorkOptions],
) -> FrechetMean:
    """Search for the network Z of least loss Σ weight · distance(Z, network)².

    The loss is not convex, so this is a local minimum (Chowdhury and Needham 2020, §3.5). With
    ``known="labels"`` it has a node for each label, and no node is split. Otherwise a node has its
    label in ``init``, or the one that most of its mass carries, if the inputs' labels agree at all.

    Args:
        networks: a list, dict, generator or 3-D array of anything that `as_network` takes.
        weights: one for each network, or a mapping by name; equal by default.
        size: exactly this many nodes, of equal mass or with the masses of ``init``. With
            heavy diagonals, a size other than the inputs' can fit much worse.
        max_size: otherwise nodes are split while that pays, up to this many. By default four
            times the largest input.
        init: the network to start from, taken as it is, or an earlier mean to continue. By default
            an input near the centre of the others.
        step: ``full`` steps to the mean of the aligned inputs, ``armijo`` backtracks where a full
            step fails, ``momentum`` adds 0.9 of the last step where that helps.
        projection: ``weighted`` averages a node's partners by mass; ``uniform``, as the paper.
        max_iter, tol: stop after this many iterations, or when one gains less than this share.
        checkpoint: a file to keep the state in. The same call resumes from it.
    """
    options = Options(**shared)
    inputs = stand_ins(as_networks(networks, options=options), size or max_size, options)
    shares = input_weights(weights, inputs)
    check_choice("projection", projection, PROJECTIONS)
    check_integer("max_iter", max_iter)
    start = None if init is None else argument("init", init)
    continued = isinstance(init, FrechetMean)
    spaces, fusion = pose(titled("networks", inputs), options, [("init", start)] if start else [])
    first = spaces.pop() if start else None
    warn_of_diagonal(inputs)
    settings = Settings(
        _size_limit(inputs, size, max_size, start),
        check_choice("step", step, STEP_RULES),
        options.effort,
        options.seed,
        check_number("tol", tol, low=0),
    )
    recorded = settings._asdict() | {
        "size": size and int(size),
        "projection": projection,
        "weights": fingerprint(shares),
        "init": start and fingerprint(start.matrix, start.measure),
    }
    file = Checkpoint(checkpoint, "frechet_mean", spaces, recorded)
    saved = file.load()
    state = None if saved is None else State.from_arrays(saved, spaces[0])

    def so_far() -> FrechetMean | None:
        if state is None:
            return None
        file.save(state.arrays, now=True)
        return _result(state, inputs, Posed(spaces, fusion), shares, start, continued)

    reporter = Reporter(options.progress, "Mean", "iterations")
    with keeping(so_far), reporter, Workers(spaces, options.n_jobs) as workers:
        group = Inputs(workers, range(len(inputs)), shares, projection)
        if state is None:
            plans = _earlier_plans(init, inputs)
            state = begin(_first_fit(group, settings, first, size is not None, plans), settings)
        reporter.advance(len(state.history) - 1, state.fit.loss)
        for following in iterate(state, group, settings):
            if len(following.history) > max_iter + 1:
                break
            steps, state = len(following.history) - len(state.history), following
            file.save(state.arrays)
            if steps:
                reporter.advance(steps, state.fit.loss)
    file.save(state.arrays, now=True)
    if state.move != DONE:
        warn_unconverged("The mean", max_iter)
    warn_of_scale(inputs, shares, 4 * state.fit.loss, alpha_of(fusion))
    result = _result(state, inputs, Posed(spaces, fusion), shares, start, continued)
    result = replace(result, _facts=facts_of(networks))
    if start is not None and not continued and options.known is None:
        warn_of_start_labels(start, result.network, inputs, state.fit.plans, shares)
    return result


def _size_limit(
    inputs: list[Network], size: int | None, max_size: int | None, start: Network | None
) -> int:
    if max_size is not None:
        max_size = check_integer("max_size", max_size)
    if size is not None:
        size = check_integer("size", size)
        check_size(size, "the mean")
        if max_size is not None and size > max_size:
            raise GWError(f"size is {size} but max_size is {max_size}. Leave one of them out.")
        if start is not None and len(start) != size:
            raise GWError(f"init has {len(start)} nodes but size is {size}. Leave one of them out.")
        return size
    if max_size is None:
        max_size = GROWTH_FACTOR * max(map(len, inputs))
        if len(inputs) == 2:  # room for their geodesic, even along a dense coupling
            max_size = max(max_size, min(1000, len(inputs[0]) * len(inputs[1])))
    elif start is not None and len(start) > max_size:
        raise GWError(f"init has {len(start)} nodes but max_size is {max_size}. Raise max_size.")
    return min(max_size, limits.max_nodes)


def _earlier_plans(init: Any, inputs: list[Network]) -> list[Plan] | None:
    """The couplings of an earlier mean, if they fit these inputs."""
    if not isinstance(init, FrechetMean) or len(init.alignments) != len(inputs):
        return None
    pairs = zip(init.alignments, inputs, strict=True)
    fits = all(np.array_equal(a.target.measure, y.measure) for a, y in pairs)
    return [plan_of(a) for a in init.alignments] if fits else None


def _first_fit(
    group: Inputs,
    settings: Settings,
    start: Space | None,
    exact_size: bool,
    plans: list[Plan] | None,
) -> Fit:
    if start is None:
        return best_seed(group, settings, exact_size)
    if plans is None and not has_shape(start) and start.keys is None and len(start) > 1:
        # From a constant matrix every coupling ties, so structure in the data must choose.
        guide = resized(
            central_inputs(group.networks, group.weights)[0], start.measure, settings.seed
        )
        return group.fit(start, group.fit(guide, None, settings.effort, settings.seed).plans)
    return group.fit(start, plans, settings.effort, settings.seed)


def _result(
    state: State,
    inputs: list[Network],
    posed: Posed,
    shares: Array,
    start: Network | None,
    continued: bool,
) -> FrechetMean:
    fit, fusion = state.fit, posed.fusion
    labels = held_labels(fit.network, inputs, posed.spaces)
    labels = labels or Votes(fit.network.measure, inputs, fit.plans, shares).commonest()
    if start is not None and start.labels is not None and not (continued and labels):
        labels = tuple(start.labels[i] for i in state.origin)
    elif labels is None and fit.loss == 0:  # all are one network, so the first's names will do
        names, partners = inputs[0].labels, fit.plans[0].cols
        if names and not are_numbers(names) and len(partners) == len(fit.network):
            labels = tuple(names[j] for j in partners)
    positions = None if start is None or start.positions is None else start.positions[state.origin]
    z = mean_network(fit.network, fusion, inputs, fit.plans, shares, "mean", labels, positions)
    pairs = zip(inputs, fit.solutions, strict=True)
    alignments = tuple(alignment_from(z, y, solution, fusion) for y, solution in pairs)
    return FrechetMean(z, np.array(state.history), alignments, shares, state.move == DONE)
