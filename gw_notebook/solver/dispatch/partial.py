"""The searches that leave mass out: for a partial coupling, and for a one-to-one matching."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

import numpy as np

from ...runtime.limits import check_memory
from ...runtime.threads import serial_blas
from ..distortion.dense import solution_of
from ..frank_wolfe.descent import Found
from ..normalising.normalised import Normalised, comes_after
from ..plan import LIGHT, Plan, Solution
from ..problem import Problem
from ..relaxation.injection import Injection
from ..relaxation.partial import PartialRelaxation
from ..starts.given import FromCoupling, FromGains
from ..starts.race import race
from .dense import couple, finished
from .schedules import for_part, for_partial
from .thresholds import SMALL, between_graphs, may_be_a_part


def couple_partly(problem: Problem, effort: str, seed: int, init: Plan | None) -> Solution:
    """The best coupling found whose masses sum to the problem's share."""
    _check_room(problem)
    x, y, share = problem.x, problem.y, problem.share
    if comes_after(Normalised(x), Normalised(y)):
        return couple_partly(
            problem.swapped(), effort, seed, init and init.transposed()
        ).transposed()
    relaxation, searches = PartialRelaxation(problem), init is None or effort != "fast"
    with serial_blas:
        plans = [] if init is None else [init]
        if searches:  # POT's start
            plans.append(
                Plan.from_dense(share * np.outer(x.measure, y.measure), x.measure, y.measure)
            )
        if effort != "fast":
            whole = couple(Problem(x, y), LIGHT, seed, None).plan
            plans.append(whole._replace(mass=share * whole.mass))
        best = race(relaxation, [FromCoupling(relaxation.inward(plan)) for plan in plans])
        if searches:
            best = for_partial(relaxation, effort, seed, best)
        best = relaxation.with_seeds(finished(relaxation, best))
    solution = solution_of(problem, relaxation.outward(best.plan))
    return solution._replace(converged=best.rested, met_rival=relaxation.met_rival(best))


def match_one_to_one(problem: Problem, effort: str, seed: int) -> Solution:
    """A partner for each node of the smaller space."""
    _check_room(problem)
    problem = problem.with_equal_masses()
    x, y = problem.x, problem.y
    if len(x) > len(y) or (len(x) == len(y) and comes_after(Normalised(x), Normalised(y))):
        return match_one_to_one(problem.swapped(), effort, seed).transposed()
    relaxation, found, whole_has_rival = Injection(problem), [], False
    with serial_blas:
        if may_be_a_part(problem, relaxation):
            found.append(for_part(relaxation, effort, seed))
        if not any(map(relaxation.settled, found)):
            whole = _whole_coupling(problem, relaxation, effort, seed)
            found.append(_all_at_once(relaxation, whole, effort, seed))
            whole_has_rival = whole is not None and whole.met_rival and len(x) == len(y)
    best = reduce(relaxation.better, found)
    met_rival = effort not in ("fast", LIGHT) and (whole_has_rival or relaxation.met_rival(best))
    return solution_of(problem, relaxation.outward(best.plan))._replace(met_rival=met_rival)


def _whole_coupling(
    problem: Problem, relaxation: Injection, effort: str, seed: int
) -> Solution | None:
    """A coupling of all the mass to begin from. Between graphs of unequal sizes it misleads."""
    same_size = len(problem.x) == len(problem.y)
    if not same_size and between_graphs(relaxation):
        return None
    x, y = (replace(z, measure=z.measure / z.measure.sum()) for z in (problem.x, problem.y))
    return couple(Problem(x, y), effort if same_size or effort == "fast" else LIGHT, seed, None)


def _all_at_once(relaxation: Injection, whole: Solution | None, effort: str, seed: int) -> Found:
    """The searches that move all nodes together, and so can follow a part that has bent."""
    if whole is None:
        return for_partial(relaxation, effort, seed, None)
    a, b = relaxation.networks
    gains = whole.plan.dense(len(a), len(b))[np.ix_(a.order, b.order)]
    best = race(relaxation, [FromGains(gains)])
    is_permutation = len(whole.plan.mass) == relaxation.real[0].sum() == relaxation.real[1].sum()
    if is_permutation and (relaxation.cells > SMALL or effort == "fast"):
        return best
    return for_partial(relaxation, effort, seed, best)


def _check_room(problem: Problem) -> None:
    n, m = len(problem.x), len(problem.y)
    what = f"matching {n:,} with {m:,} nodes"
    check_memory(8 * (10 * n * m + 8 * n * n + 8 * m * m), what, "Sample the networks first.")
