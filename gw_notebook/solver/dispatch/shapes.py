"""Shapes that fit in dense matrices, but that the multiscale descent couples sooner."""

from __future__ import annotations

import math
from operator import attrgetter

import numpy as np

from ...runtime.threads import serial_blas
from ..distortion.dense import solution_of
from ..plan import Plan, Solution
from ..problem import Problem
from ..sentinels import tamed_pairs
from .coarsest import coarse_couplings
from .dense import SUSPICIOUS, couple
from .partial import match_one_to_one
from .schedules import BREADTH
from .small_part import NEARBY_IN_ALL, grown_partners, polished


def couple_shapes(problem: Problem, effort: str, seed: int) -> Solution:
    """From coarse to fine, and on to the dense search only if that leaves a doubt."""
    found = _coarse_to_fine(problem, effort, seed)
    return couple(problem, effort, seed, found.plan) if _in_doubt(problem, found) else found


def match_shapes(problem: Problem, effort: str, seed: int) -> Solution:
    """The same for a one-to-one matching."""
    x, y = problem.x, problem.y
    if len(x) > len(y):
        return match_shapes(problem.swapped(), effort, seed).transposed()
    found = _coarse_to_fine(problem, effort, seed)
    if len(x) < len(y):
        return _or_as_a_part(problem.with_equal_masses(), effort, found)
    if _in_doubt(problem, found):
        return min(found, match_one_to_one(problem, effort, seed), key=attrgetter("distortion"))
    return found


def _coarse_to_fine(problem: Problem, effort: str, seed: int) -> Solution:
    from ..multiscale.descent import Multiscale  # takes a moment to import

    with serial_blas:
        descent = Multiscale(problem, effort, seed, coarse_couplings)
        plan = descent.coupling()
    weighed = problem.with_equal_masses() if problem.one_to_one else problem
    return solution_of(weighed, plan)._replace(met_rival=descent.met_rival)


def _or_as_a_part(problem: Problem, effort: str, spread: Solution) -> Solution:
    """Coarse clusters spread the smaller shape over all the larger, of which it may be a part."""
    x, y = problem.x, problem.y
    with serial_blas:
        partners, _ = grown_partners(problem, BREADTH[effort])
        grown = solution_of(problem, Plan(np.arange(len(x)), partners, x.measure))
        best = min(spread, grown, key=attrgetter("distortion"))
        if len(y) > NEARBY_IN_ALL:
            return best
        partners = best.plan.cols[best.plan.rows.argsort()]
        plan = polished(problem, partners, np.arange(len(y)))
    return solution_of(problem, plan)._replace(met_rival=best.met_rival)


def _in_doubt(problem: Problem, solution: Solution) -> bool:
    """The shapes may be exact copies, or a few huge weights may have hidden the rest."""
    x, y = problem.x, problem.y
    if solution.distortion == 0:
        return False
    ours, theirs = (z.measure @ z.matrix @ z.measure for z in (x, y))
    if math.isclose(ours, theirs, rel_tol=1e-9):
        return True
    span = max(np.ptp(x.matrix), np.ptp(y.matrix))
    return solution.distortion < SUSPICIOUS * span and bool(tamed_pairs(x, y))
