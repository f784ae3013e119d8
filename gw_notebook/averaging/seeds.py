"""Where the search for a mean begins."""

from __future__ import annotations

from itertools import takewhile

import numpy as np

from .._types import Array
from ..geometry import checks
from ..geometry.network import Network, assemble
from ..geometry.projection import averaging, project, superpose
from ..solver import refine
from ..solver.plan import Plan
from .blocks import best_blocks
from .fit import Fit, Inputs
from .iteration import GROW, Settings, begin, iterate

LEVELS = (np.arange(24) + 0.5) / 24

# Several seeds are tried while that costs no more than aligning this many cells in all.
TRIAL_CELLS, MOST_SEEDS = 20_000, 8


def pass_cells(networks: list[Network]) -> int:
    """The cost of aligning every network once: its matrix cells, and a little for each call."""
    return sum(len(network) ** 2 + 30 for network in networks)


def best_seed(group: Inputs, settings: Settings, exact_size: bool) -> Fit:
    """The fit of an input near the centre; of several, the one that ends lowest without growing."""
    networks = group.networks
    cells = pass_cells(networks)
    trials = 1 if len(networks) <= 2 or settings.effort == "fast" else TRIAL_CELLS // cells
    trials = int(np.clip(trials, 4 if settings.effort == "thorough" else 1, MOST_SEEDS))
    seeds, fits = central_inputs(networks, group.weights)[:trials], []
    # A mean of few nodes may resemble no input.
    if exact_size and trials >= 4 and settings.limit <= 10:
        size, entries = settings.limit, np.concatenate([z.matrix.ravel() for z in seeds])
        draws = np.random.default_rng(settings.seed).choice(entries, (trials, size, size))
        seeds += [assemble(draw + draw.T - entries.mean(), checks.uniform(size)) for draw in draws]
    for z in seeds:
        if exact_size or len(z) > settings.limit:
            z = resized(z, checks.uniform(settings.limit), settings.seed)
        fits.append(group.fit(z, None, settings.effort_for(group), settings.seed))
        if trials == 1 or fits[-1].loss == 0:
            return fits[-1]

    def outlook(fit: Fit) -> float:
        states = takewhile(lambda s: s.move != GROW, iterate(begin(fit, settings), group, settings))
        return min((state.fit.loss for state in states), default=fit.loss)

    return min(fits, key=outlook)


def mean_positions(
    z: Network, plans: list[Plan], inputs: list[Network], weights: Array
) -> Array | None:
    """The inputs' positions, carried to z's nodes, turned to face alike, and averaged."""
    widths = {None if y.positions is None else y.positions.shape[1] for y in inputs}
    if len(widths) > 1 or None in widths:
        return None
    clouds = [
        averaging(p, len(z), len(y)) @ y.positions for p, y in zip(plans, inputs, strict=True)
    ]
    if len(clouds) == 1:
        return clouds[0]
    facing = clouds[int(weights.argmax())]
    return np.tensordot(weights, [superpose(cloud, facing, z.measure) for cloud in clouds], 1)


def signature(network: Network) -> Array:
    """A vector that ignores node order; distances between such vectors bound GW from below.

    It holds the quantiles of the nodes' mean and spread of weights, out and in.
    """
    mass = network.measure
    centre = mass @ network.matrix @ mass
    matrix = network.matrix - centre
    parts = []
    for side in (matrix, matrix.T):
        mean = side @ mass
        for values in (mean + centre, np.sqrt(np.maximum(0, side**2 @ mass - mean**2))):
            order = values.argsort()
            parts.append(values[order[np.searchsorted(mass[order].cumsum(), LEVELS)]])
    return np.concatenate(parts)


def central_inputs(networks: list[Network], weights: Array) -> list[Network]:
    """The inputs from most to least typical, by signature. Constant ones have no shape to lend."""
    signatures = np.array([signature(network) for network in networks])
    offsets = signatures - weights @ signatures
    gaps = np.linalg.norm(offsets / (np.abs(offsets).max() or 1.0), axis=1).round(9)
    # Inputs at the very same gap are almost always copies of each other.
    weighed = np.flatnonzero(weights)
    ranked = [networks[i] for i in weighed[np.unique(gaps[weighed], return_index=True)[1]]]
    shaped = [network for network in ranked if np.ptp(network.matrix) > 0]
    return shaped or [networks[i] for i in weighed if np.ptp(networks[i].matrix) > 0] or ranked


def merged(network: Network, blocks: Array) -> tuple[Network, Plan]:
    """The network of block averages, and its coupling with the original."""
    plan = Plan.from_entries(blocks, np.arange(len(network)), network.measure)
    return seen_through(network, plan, np.bincount(blocks, network.measure)), plan


def resized(network: Network, measure: Array, seed: int) -> Network:
    """A network close to this one whose nodes have the given masses."""
    size = len(measure)
    if size == len(network) and np.allclose(measure, network.measure, 1e-12, 0):
        return network
    if size < len(network):
        blocks = best_blocks(network, size, restarts=4, seed=seed)
        # Heavy blocks go to heavy nodes.
        rank = np.bincount(blocks, network.measure).argsort(kind="stable").argsort()
        order = rank[blocks].argsort(kind="stable")
    else:
        order = np.arange(len(network))
    slots = measure.argsort(kind="stable")
    rows, cols, mass = Plan.in_order(measure[slots], network.measure[order])
    plan = Plan.from_entries(slots[rows], order[cols], mass)
    for _ in range(5):
        plan = refine(seen_through(network, plan, measure), network, plan).plan
    return seen_through(network, plan, measure)


def seen_through(network: Network, plan: Plan, measure: Array) -> Network:
    positions = network.positions
    if positions is not None:
        positions = averaging(plan, len(measure), len(network)) @ positions
    matrix = project(network.matrix, plan, len(measure))
    return assemble(matrix, measure, None, positions, made_from=[network])
