"""Other answers to a problem that has been solved, for the checks `stability` and `rivals`."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..solver.agreement import ALIKE, DIFFERENT, agreement, displacement, margin, unlikeness
from ..solver.dispatch import rivals
from ..solver.dispatch.door import solve
from ..solver.plan import LIGHT, Plan
from ..solver.problem import Problem
from .copies import disturbed
from .fitness import fitness

RERUNS = 3
# A rerun need only come near, so it gets less effort than the result had.
EFFORT_OF_RERUNS = {"fast": "fast", "balanced": LIGHT, "thorough": "balanced"}
MOST_RIVALS = 4
SETTLING_PAIRS = 3


class Rival(NamedTuple):
    """A plainly different coupling, its agreement with the result, and its misfit over that's."""

    plan: Plan
    agreement: float
    misfit_ratio: float


class Rerun(NamedTuple):
    """Where a search ended; and after a descent on the true weights, with the misfit there."""

    plan: Plan
    polished: Plan
    misfit: float


def searched_again(
    problem: Problem, correlation: float, effort: str, rng: np.random.Generator
) -> Plan:
    """With another seed, a little noise, and the nodes shuffled so that ties fall at random."""
    rows, cols = rng.permutation(len(problem.x)), rng.permutation(len(problem.y))
    x, y = (disturbed(space, correlation, rng) for space in (problem.x, problem.y))
    other = problem.between(x.in_order(rows), y.in_order(cols))
    return solve(other, effort, int(rng.integers(2**30))).plan.renumbered(rows, cols)


class SecondOpinions:
    """What further searches make of a problem. Each kind is run when it is first needed."""

    def __init__(self, problem: Problem, plan: Plan, effort: str, seed: int) -> None:
        self._problem, self._plan, self._seed = problem, plan, seed
        self._effort = EFFORT_OF_RERUNS[effort]
        self._finished: dict[int, Rerun] = {}
        self._fitness = own = fitness(problem, plan)
        self._most = own.misfit + margin(own.misfit, own.lead) + 1e-9 * abs(own.lead)

    @property
    def correlation(self) -> float:
        return self._fitness.correlation

    def is_near(self, plan: Plan) -> bool:
        """Whether it is nearly as good as the result, or better."""
        return self._misfit(plan) <= self._most

    @cached_property
    def agreements(self) -> list[float]:
        """With each rerun that came near. One that ended far behind only shows a hard search."""
        return [self._agreement(self._plan, plan) for plan in self._near_plans]

    def agreements_allowing(self, rival: Rival) -> list[float]:
        """The same, where each rerun may agree with this rival instead."""
        with_rival = [self._agreement(rival.plan, plan) for plan in self._near_plans]
        return list(map(max, self.agreements, with_rival))

    @property
    def _near_plans(self) -> list[Plan]:
        return [rerun.plan for rerun in self._reruns if rerun.misfit <= self._most]

    @cached_property
    def rivals(self) -> list[Rival]:
        """Those that are nearly as good or better, the best first. They differ from each other."""
        images = rivals.images(self._problem, self._plan, self._seed)
        plans = [rerun.polished for rerun in self._reruns] + images
        misfits = [rerun.misfit for rerun in self._reruns] + list(map(self._misfit, images))
        found: list[Rival] = []
        for k in np.argsort(misfits, kind="stable"):
            if misfits[k] > self._most or len(found) == MOST_RIVALS:
                break
            shares = [
                self._agreement(old, plans[k]) for old in (self._plan, *(r.plan for r in found))
            ]
            if max(shares) < DIFFERENT:
                is_exact = self._fitness.misfit <= 1e-9 * abs(self._fitness.lead)
                ratio = 1.0 if is_exact else misfits[k] / self._fitness.misfit
                found.append(Rival(plans[k], shares[0], ratio))
        return found

    def rerun(self, run: int) -> Rerun:
        if run not in self._finished:
            rng = np.random.default_rng([self._seed, run, 1])
            plan = searched_again(self._problem, self._fitness.correlation, self._effort, rng)
            polished = rivals.polished(self._problem, plan)
            self._finished[run] = Rerun(plan, polished, self._misfit(polished))
        return self._finished[run]

    @property
    def _reruns(self) -> list[Rerun]:
        return [self.rerun(run) for run in range(RERUNS)]

    def _misfit(self, plan: Plan) -> float:
        return fitness(self._problem, plan).misfit

    def _agreement(self, plan: Plan, other: Plan) -> float:
        return agreement(self._problem.x.weights, self._problem.y.weights, plan, other)


def settling_entries(problem: Problem, plan: Plan, others: list[Plan]) -> list[int]:
    """A few entries that the other couplings move far, and whose nodes are unlike each other."""
    x, y = problem.x.weights, problem.y.weights
    moves = np.array([displacement(x, y, plan, other) for other in others])
    worth, chosen = (moves > ALIKE).sum(axis=0) + np.tanh(moves).mean(axis=0), list[int]()
    is_open = (moves > ALIKE).any(axis=0)
    while len(chosen) < SETTLING_PAIRS and is_open.any():
        chosen.append(int(np.where(is_open, worth, -1).argmax()))
        last = np.full(len(worth), plan.rows[chosen[-1]])
        is_open &= unlikeness(x, plan.rows, last) > 4 * ALIKE
        is_open &= plan.cols != plan.cols[chosen[-1]]
    return chosen
