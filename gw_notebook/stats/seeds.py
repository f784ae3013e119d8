"""Where the search for a mean begins."""

from __future__ import annotations

import numpy as np

from .._types import Array
from ..geometry.network import Network, assemble
from ..geometry.projection import averaging, project
from ..solver.plan import Plan
from ..solver.search import refine
from .blocks import best_blocks

LEVELS = (np.arange(24) + 0.5) / 24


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
    ranked = [networks[i] for i in gaps.argsort(kind="stable") if weights[i] > 0]
    return [network for network in ranked if np.ptp(network.matrix) > 0] or ranked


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
    return assemble(project(network.matrix, plan, len(measure)), measure, None, positions)
