"""How well a coupling fits, on scales that do not depend on the networks' units.

dis² = (difference of means)² + (difference of deviations)² + 2 · σ · σ′ · (1 − correlation), and
between whole networks only the last term depends on the coupling.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from ..network.weights import Weights
from ..solver.plan import Plan
from ..solver.problem import Problem
from ..solver.space import matched_costs

# Beyond this many nodes, weights that are not sparse are compared at so many random pairs.
MOST_NODES, SAMPLED_PAIRS = 2500, 1000
# If each row takes a search along paths, so many rows are compared, at so many columns.
SEARCHED_ROWS, THEIR_COLUMNS = 128, 8000
# Up to this size a dense coupling multiplies sooner than a sparse one.
FEW_CELLS = 20_000


class Moments(NamedTuple):
    """Of the two networks' weights under a coupling."""

    correlation: float
    means: tuple[float, float]
    deviations: tuple[float, float]


class Fitness(NamedTuple):
    """The parts of dis² that the search can change, for a unit of mass.

    Attributes:
        structure: the weights' part of the misfit, whatever alpha is.
        misfit: with the attributes' part.
        lead: how much more a random coupling of the same nodes would cost.
    """

    correlation: float
    structure: float
    misfit: float
    lead: float


def fitness(problem: Problem, plan: Plan) -> Fitness:
    x, y = problem.x, problem.y
    correlation, means, deviations = moments(x.weights, y.weights, plan)
    at_random = 2 * deviations[0] * deviations[1]
    structure = at_random * (1 - correlation)
    if problem.leaves_nodes_out and not problem.overlap:
        structure += (means[0] - means[1]) ** 2 + (deviations[0] - deviations[1]) ** 2
    mass = plan.mass / plan.mass.sum()
    costs, random_costs = (
        float(mass @ matched_costs(x, y, plan.rows, cols))
        for cols in (plan.cols, np.random.default_rng(0).permutation(plan.cols))
    )
    lead = x.alpha * at_random * correlation + random_costs - costs
    return Fitness(correlation, structure, x.alpha * structure + costs, lead)


def moments(x: Weights, y: Weights, plan: Plan) -> Moments:
    """The correlation is 0 if either network's matched weights are all equal."""
    from scipy.sparse import csr_array

    (rows, cols, mass), matrices = plan, [_at_hand(x), _at_hand(y)]
    mass = mass / mass.sum()
    if len(mass) > SAMPLED_PAIRS and (_has_slow_rows(x) or _has_slow_rows(y)):
        return _moments_of_a_few_rows(x, y, Plan(rows, cols, mass))
    if matrices[0] is None or matrices[1] is None:
        if len(mass) > SAMPLED_PAIRS:
            drawn = np.random.default_rng(0).choice(len(mass), SAMPLED_PAIRS, p=mass)
            rows, cols, mass = rows[drawn], cols[drawn], np.full(SAMPLED_PAIRS, 1 / SAMPLED_PAIRS)
        matrices = [x.block(rows, rows), y.block(cols, cols)]
        rows = cols = np.arange(len(mass))
    n, m = (each.shape[0] for each in matrices)
    if n * m <= FEW_CELLS:
        coupling = Plan(rows, cols, mass).dense(n, m)
    else:
        coupling = csr_array((mass, (rows, cols)), shape=(n, m))
    p, q = coupling.sum(axis=1), coupling.sum(axis=0)
    a, a_mean, a_deviation = _standardised(matrices[0], p, p)
    b, b_mean, b_deviation = _standardised(matrices[1], q, q)
    covariance = ((a @ coupling) * (coupling @ b)).sum() - (p @ a @ p) * (q @ b @ q)
    correlation = float(np.clip(covariance, -1, 1))
    return Moments(correlation, (a_mean, b_mean), (a_deviation, b_deviation))


def _has_slow_rows(weights: Weights) -> bool:
    return len(weights) > MOST_NODES and weights.stored() is None and weights.euclidean() is None


def _moments_of_a_few_rows(x: Weights, y: Weights, plan: Plan) -> Moments:
    rng, counts = np.random.default_rng(0), (SEARCHED_ROWS, THEIR_COLUMNS)
    starts, ends = (rng.choice(len(plan.mass), count, p=plan.mass) for count in counts)
    p, q = (np.full(count, 1 / count) for count in counts)
    a, a_mean, a_deviation = _standardised(x.block(plan.rows[starts], plan.rows[ends]), p, q)
    b, b_mean, b_deviation = _standardised(y.block(plan.cols[starts], plan.cols[ends]), p, q)
    correlation = float(np.clip(np.mean(a * b), -1, 1))
    return Moments(correlation, (a_mean, b_mean), (a_deviation, b_deviation))


def _at_hand(weights: Weights) -> Any:
    matrix = weights.stored()
    return None if isinstance(matrix, np.ndarray) and len(weights) > MOST_NODES else matrix


def _standardised(matrix: Any, row_mass: Array, column_mass: Array) -> tuple[Any, float, float]:
    """At unit variance, and centred unless it is sparse; with its mean and deviation before."""
    unit = float(abs(matrix).max()) or 1.0  # so that no square overflows
    matrix = matrix / unit
    mean = float(row_mass @ matrix @ column_mass)
    if isinstance(matrix, np.ndarray):
        matrix -= mean
    variance = row_mass @ (matrix * matrix) @ column_mass - (row_mass @ matrix @ column_mass) ** 2
    deviation = math.sqrt(variance) if variance > 1e-28 else 0.0
    return matrix / (deviation or math.inf), unit * mean, unit * deviation
