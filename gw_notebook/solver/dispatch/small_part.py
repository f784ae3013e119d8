"""A one-to-one matching of a small network into one that is too large for the dense solver."""

from __future__ import annotations

import math

import numpy as np

from ..._types import Array
from ...runtime.threads import serial_blas
from ..distortion.large import distortion
from ..plan import Plan, Solution
from ..problem import LEAST_STRUCTURE, Problem
from ..relaxation.injection import Injection
from ..space import Space, matched_costs
from ..starts.part_in_whole import PartSearch, WholeMatrix, WholePoints
from .large import couple_large
from .schedules import BREADTH
from .thresholds import suits_a_tree

# After the beam search, nodes may move among the nearest few of each partner, up to so many in all.
NEARBY, NEARBY_IN_ALL = 4, 1500
# A distortion below this share of the part's range of weights is rounding error.
EXACT = 1e-6


def match_small_part(problem: Problem, effort: str, seed: int) -> Solution:
    """By beam search. If that is not exact, the small one may be a sample of all the large one."""
    x, y = problem.x, problem.y
    if len(x) > len(y):
        return match_small_part(problem.swapped(), effort, seed).transposed()
    with serial_blas:
        even = problem.with_equal_masses()
        plan = polished(even, *grown_partners(even, BREADTH[effort]))
        measured = distortion(x, y, plan)
    grown = Solution(plan, math.sqrt(measured.square), True, measured)
    if grown.distortion <= EXACT * math.sqrt(x.alpha) * np.ptp(x.matrix):
        return grown
    return min(grown, couple_large(problem, effort, seed), key=lambda found: found.distortion)


def grown_partners(problem: Problem, breadth: float) -> tuple[Array, Array]:
    """Each node's partner by beam search, and the nodes of the whole that lie near them."""
    x, y = problem.x, problem.y
    whole: WholeMatrix | WholePoints
    if (points := y.weights.euclidean()) is not None and suits_a_tree(y.weights):
        whole = WholePoints(points)
    else:
        whole = WholeMatrix(y.matrix, directed=not x.weights.is_symmetric())

    def node_costs(node: int) -> Array:
        costs = matched_costs(x, y, np.full(len(y), node), np.arange(len(y)))
        return len(x) * costs / max(x.alpha, LEAST_STRUCTURE)

    partners = PartSearch(x.matrix, whole, node_costs, problem.seeds, breadth).partners()
    count = min(NEARBY, 1 + NEARBY_IN_ALL // len(x))
    return partners, np.union1d(partners, whole.candidates(partners, 0.0, count))


def polished(problem: Problem, partners: Array, nearby: Array) -> Plan:
    """By moves and swaps among these nodes of the whole."""
    x, y = problem.x, problem.y
    matrix = y.weights.block(nearby, nearby)
    region = Space(matrix, y.measure[nearby], y.features[nearby], y.alpha, y.beta, y.keys[nearby])
    relaxation = Injection(problem.between(x.with_matrix(x.matrix), region), reorder=False)
    gains = np.zeros((len(relaxation.p), len(nearby)))
    gains[np.arange(len(x)), nearby.searchsorted(partners)] = 1.0
    plan = relaxation.outward(relaxation.towards(gains).plan)
    return plan._replace(cols=nearby[plan.cols])
