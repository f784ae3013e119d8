"""A coupling of all the mass, as a score to raise."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._types import Array
from .. import agreement
from ..distortion.dense import row_costs
from ..frank_wolfe import descent
from ..frank_wolfe.descent import MAX_STEPS, Found
from ..frank_wolfe.kernels.beginnings import Beginning
from ..frank_wolfe.kernels.state import Budget, Objective
from ..normalising.normalised import Normalised
from ..plan import Plan
from ..problem import LEAST_STRUCTURE, NO_SEEDS, Problem
from ..space import feature_costs
from ..swaps.search import MOSTLY_ZERO

# `Budget` explains these. More of either finds a little more, and takes longer.
PATIENCE, REHEAT_ROUNDS = 10.0, 12
# So many of a search's results are kept, to see whether one is a rival of the best.
REMEMBERED = 6
# A search with fewer results ran its starts in one compiled call, which keeps only the best.
FEWEST_TO_COMPARE = 4

NO_LINEAR_TERM = np.empty((0, 0))


class Relaxation:
    """Raise the score <XC, CY> + 2 <linear, C> over couplings C of two normalised networks.

    Shifting or scaling either matrix changes no coupling's rank, so every tolerance is relative.
    A cost on pairs of nodes goes in ``linear``; a further quadratic term is one more part of ``x``
    and ``y``.

    Args:
        seeds: the rows and columns of pairs that must carry the smaller of their two masses. They
            get a bonus that no other use of their mass can match, so every transport step fills
            them, while all the search still sees the whole networks.

    Attributes:
        x, y, p, q, tolerance: as in `Objective`.
        row_mass: that of a typical row.
        perfect: the score if the two networks were perfectly correlated.
        constant: whether every coupling ties.
        permutations: whether the vertices are permutations.
        alike: whether the moments agree, as they must for relabelled copies.
        enough: a score at which a search may stop.
    """

    enough = math.inf
    _met: Sequence[Found] = ()

    def __init__(
        self, a: Normalised, b: Normalised, linear: Array = NO_LINEAR_TERM, seeds: Array = NO_SEEDS
    ) -> None:
        n, m = len(a), len(b)
        self.networks, self.cells = (a, b), n * m
        self.p, self.q, self.row_mass = a.measure, b.measure, 1 / n
        self.x, self.y = symmetric_parts(a.matrix, b.matrix, a.symmetric, b.symmetric)
        flat = a.span == 0 or b.span == 0
        self.constant = (flat and not linear.size and not seeds.size) or n == 1 or m == 1
        self.permutations = n == m and a.uniform and b.uniform
        gap = abs(a.mean - b.mean) + abs(a.square - b.square) + abs(a.row_square - b.row_square)
        self.alike = gap < 1e-8 and not flat

        self.size = math.sqrt(a.square * b.square)
        spread = math.sqrt(abs((a.square - a.mean**2) * (b.square - b.mean**2))) + 1e-300
        self.perfect = a.mean * b.mean + spread
        ceiling = min(a.mean, b.mean, self.perfect)  # Hölder, Cauchy-Schwarz
        unit = 1 / (n * m) if a.uniform and b.uniform else 1.0
        self._aim(linear, seeds, ceiling, spread, unit, a.filled < MOSTLY_ZERO)

    @staticmethod
    def of(problem: Problem, a: Normalised, b: Normalised) -> Relaxation:
        """Between the problem's spaces, normalised. Their features become the linear term."""
        linear = NO_LINEAR_TERM
        if problem.is_fused:
            # What a whole row or column shares, every coupling pays.
            costs = feature_costs(problem.x, problem.y)
            costs -= costs.min(axis=1, keepdims=True)
            costs -= costs.min(axis=0)
            if dearest := costs.max():
                scale = max(4 * problem.x.alpha * a.span * b.span, LEAST_STRUCTURE * dearest)
                linear = costs.take(a.order, axis=0).take(b.order, axis=1) / -scale
        return Relaxation(a, b, linear, seeds_between(problem, a, b))

    def _aim(
        self,
        linear: Array,
        seeds: Array,
        ceiling: float,
        spread: float,
        unit: float,
        mostly_zero: bool,
        steepest: float = 1.0,
    ) -> None:
        """Complete the objective. ``steepest`` bounds the range of the quadratic's gradient."""
        n, m = len(self.p), len(self.q)
        # Beyond a point, the further nodes of the larger network act as copies of others.
        resolution = math.sqrt(min(n * m, 2 * n * n, 2 * m * m))
        if linear.size:
            most = 2 * min(self.p @ linear.max(axis=1), self.q @ linear.max(axis=0))
            ceiling, self.perfect = ceiling + most, self.perfect + most
            self.size += np.abs(linear).max()
            spread += linear.std()
        self.tolerance, self.seeds = 1e-11 * spread + 1e-13 * self.size, seeds
        if seeds.size:
            rows, cols = seeds
            linear = linear.copy() if linear.size else np.zeros((n, m))
            bonus = 3 * (steepest + np.ptp(linear))
            linear[rows, cols] += bonus
            most = 2 * bonus * np.minimum(self.p[rows], self.q[cols]).sum()
            ceiling, self.perfect = ceiling + most, self.perfect + most
            self.tolerance += 1e-12 * bonus
        self.objective = Objective(
            self.x,
            self.y,
            linear,
            self.p,
            self.q,
            unit,
            ceiling,
            self.tolerance,
            resolution / max(spread, 1e-100),
            mostly_zero,
        )

    def descend(
        self,
        beginnings: Sequence[Beginning] | Array,
        seed: int = 0,
        given: Plan | None = None,
        *,
        gains: Array | None = None,
        rival: float = -math.inf,
        patience: float = PATIENCE,
        steps: int = MAX_STEPS,
        reheat: int = REHEAT_ROUNDS,
    ) -> Found:
        """The best of several descents. `Budget` explains the last four arguments."""
        budget = Budget(steps, float(rival), float(patience), reheat)
        return descent.descend(self.objective, beginnings, seed, budget, given, gains)

    def towards(
        self,
        gains: Array,
        rival: float = -math.inf,
        patience: float = PATIENCE,
        steps: int = MAX_STEPS,
    ) -> Found:
        """Descend from the coupling with the largest total gain, whatever the gains' scale."""
        gains = np.subtract(gains, gains.min(), dtype=float)
        gains *= self.size / (gains.max() or 1.0)
        return self.descend(
            [Beginning.GAINS], gains=gains, rival=rival, patience=patience, steps=steps
        )

    def vertex(self, gains: Array) -> Found:
        """The transport step alone: the coupling with the largest total gain."""
        return self.towards(gains, steps=1)

    def gradient(self, coupling: Array) -> Array:
        return descent.gradient_at(self.objective, coupling)

    def score(self, plan: Plan) -> float:
        a, b = self.networks
        residual = float(plan.mass @ row_costs(a.matrix, b.matrix, plan, 1.0))
        return (a.square + b.square - residual) / 2 + 2 * self.linear_part(plan)

    def linear_part(self, plan: Plan) -> float:
        """<linear, C>: what the score has beyond <gradient, C>."""
        return descent.linear_part(self.objective, plan)

    def better(self, a: Found, b: Found) -> Found:
        """The higher score; between equal ones the sparser coupling, and then the first."""
        if abs(a.score - b.score) > self.tolerance:
            return a if a.score > b.score else b
        return a if len(a.plan.mass) <= len(b.plan.mass) else b

    def remember(self, results: Sequence[Found]) -> None:
        """Keep the best few that the search has met."""
        self._met = sorted([*self._met, *results], key=lambda found: -found.score)[:REMEMBERED]

    def margin(self, found: Found) -> float:
        """How much lower a score is still nearly as good."""
        x, y, linear, p, q, *_ = self.objective
        chance = sum((p @ ours @ p) * (q @ theirs @ q) for ours, theirs in zip(x, y, strict=True))
        chance += 2 * p @ linear @ q if linear.size else 0.0
        lead = found.score - float(chance)
        return agreement.margin(self.perfect - found.score, lead) + 1e3 * self.tolerance

    def met_rival(self, best: Found) -> bool:
        """Whether the search met a plainly different coupling that is nearly as good."""
        if len(self._met) < FEWEST_TO_COMPARE:
            return False
        (a, b), least = self.networks, best.score - self.margin(best)
        return any(
            agreement.may_differ(b.matrix, best.plan, found.plan)
            and agreement.agreement(a.weights, b.weights, best.plan, found.plan)
            < agreement.DIFFERENT
            for found in self._met
            if found.score >= least and found is not best
        )

    def holds(self, plan: Plan) -> bool:
        """Whether every seed has all the mass that it can carry."""
        if not self.seeds.size:
            return True
        rows, cols = self.seeds
        full = Plan(rows, cols, np.minimum(self.p[rows], self.q[cols]))
        return plan.shared_mass(full) >= full.mass.sum() - 1e-13

    def with_seeds(self, found: Found) -> Found:
        """A descent that stops between two vertices may leave a little of a seed's mass astray."""
        if self.holds(found.plan):
            return found
        vertex = self.vertex(self.gradient(found.plan.dense(len(self.p), len(self.q))))
        return vertex._replace(rested=False)

    def settled(self, found: Found) -> bool:
        """Whether the ceiling shows that nothing is better, or the caller wants no better."""
        sparse = len(found.plan.mass) < len(self.p) + len(self.q)
        return sparse and found.score >= min(self.enough, self.objective.ceiling - self.tolerance)

    def inward(self, plan: Plan) -> Plan:
        """A coupling of the caller's nodes, in the normalised order."""
        return plan.renumbered(*(network.order.argsort() for network in self.networks))

    def outward(self, plan: Plan) -> Plan:
        return plan.renumbered(*(network.order for network in self.networks))


def seeds_between(problem: Problem, a: Normalised, b: Normalised) -> Array:
    """The problem's seeds, in the normalised order."""
    if not (seeds := problem.seeds).size:
        return seeds
    return np.array([a.order.argsort()[seeds[0]], b.order.argsort()[seeds[1]]])


def symmetric_parts(
    x: Array, y: Array, x_symmetric: bool, y_symmetric: bool
) -> tuple[Array, Array]:
    """Stacks with (X C Yᵀ + Xᵀ C Y) / 2 = Σ x[s] C y[s]. One symmetric matrix saves a part."""
    if not (x_symmetric or y_symmetric):
        return np.array([x, x.T]), np.array([y.T, y]) / 2
    x, y = x if x_symmetric else (x + x.T) / 2, y if y_symmetric else (y + y.T) / 2
    return np.ascontiguousarray(x)[None], np.ascontiguousarray(y)[None]
