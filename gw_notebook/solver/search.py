"""One whole search: the shortcuts, the starts, the finish and the distortion."""

from __future__ import annotations

import math
from contextlib import nullcontext
from functools import partial

import numpy as np

from .._limits import check_memory
from .._types import Array
from . import strategy
from .isomorphism import find_isomorphism
from .kernels.measure import residual_square
from .kernels.starts import GIVEN
from .plan import LIGHT, Plan, Solution, Space
from .polish import polish
from .problem import Found, Problem
from .strategy import SMALL, best_of
from .thorough import thorough
from .threads import check_stop, serial_blas

STRATEGIES = {"fast": strategy.fast, "balanced": strategy.balanced, "thorough": thorough}


def search(x: Space, y: Space, effort: str, seed: int, init: Plan | None) -> Solution:
    if _comes_after(x, y):
        found = search(y, x, effort, seed, init and init.transposed())
        return Solution(found.plan.transposed(), found.distortion, found.converged)
    n, m = len(x.measure), len(y.measure)
    if m > 1000:
        what = f"aligning {n:,} with {m:,} nodes"
        check_memory(8 * (6 * n * m + 2 * n * n + 2 * m * m), what, "Compress the networks first.")
    problem = Problem(x.matrix, y.matrix, x.measure, y.measure)
    if problem.constant:  # every coupling ties
        plan, rested = init or Plan.in_order(x.measure, y.measure), True
    else:
        with serial_blas if m > 40 else nullcontext():
            plan, _, rested = _search(problem, x, y, effort, int(seed), init)
    return Solution(plan, distortion(x, y, plan, problem.span), rested)


def nearby_vertex(x: Space, y: Space, plan: Plan) -> Plan:
    problem = Problem(x.matrix, y.matrix, x.measure, y.measure)
    if problem.constant:
        return Plan.in_order(x.measure, y.measure)

    def hop(gains: Array) -> Found:
        best = found = problem.vertex(gains)
        for _ in range(8):
            found = problem.vertex(problem.gradient(found.plan.dense(*gains.shape)))
            best = problem.better(best, found)
        return best

    coupling = plan.dense(len(x.measure), len(y.measure))
    with serial_blas:
        return best_of(
            problem, [partial(hop, g) for g in (coupling, problem.gradient(coupling))]
        ).plan


def distortion(x: Space, y: Space, plan: Plan, span: float) -> float:
    """From the residual, because the expanded formula cancels near zero.

    Args:
        span: about the size of the differences; it keeps their squares within range.
    """
    size = len(plan.mass)
    scale = max(span, abs(float(x.matrix[0, 0] - y.matrix[0, 0])), 1e-300)
    if plan.is_dense(len(x.measure), len(y.measure)):
        square = _expanded_square(x, y, plan, scale)
        if square > 1e-6:
            return scale * math.sqrt(square)
    square, step = 0.0, 1 + 10**7 // size
    for first in range(0, size, step):
        check_stop()
        last = min(size, first + step)
        square += residual_square(x.matrix, y.matrix, *plan, 1 / scale, first, last)
    return scale * math.sqrt(square)


def _search(
    problem: Problem, x: Space, y: Space, effort: str, seed: int, init: Plan | None
) -> Found:
    # A small search usually finds the isomorphism itself, and sooner.
    recognise, small = problem.alike and effort != "fast", problem.cells <= SMALL
    if recognise and not small and (plan := find_isomorphism(x, y)):
        return Found(plan, problem.ceiling, True)
    found = [] if init is None else [best_of(problem, [partial(problem.descend, [GIVEN], 0, init)])]
    if effort == LIGHT:
        found.append(strategy.light(problem, seed, found[0] if found else None))
    elif not found or (effort != "fast" and not problem.settled(found[0])):
        found.append(STRATEGIES[effort](problem, seed))
    best = problem.better(found[0], found[-1])
    if recognise and small:
        exact = problem.settled(best) and len(best.plan.mass) == len(y.measure)
        if not exact and (plan := find_isomorphism(x, y)):
            return Found(plan, problem.ceiling, True)
    if not best.rested:
        best = best_of(problem, [partial(problem.descend, [GIVEN], 0, best.plan, steps=20)])
    return best if best.rested else best_of(problem, [partial(polish, problem, best)])


def _expanded_square(x: Space, y: Space, plan: Plan, scale: float) -> float:
    p, q = x.measure, y.measure
    centre = p @ x.matrix @ p
    a, b = (x.matrix - centre) / scale, (y.matrix - centre) / scale
    coupling = plan.dense(len(p), len(q))
    return float(p @ a**2 @ p + q @ b**2 @ q - 2 * np.vdot(a @ coupling, coupling @ b))


def _comes_after(x: Space, y: Space) -> bool:
    """A fixed order on networks, so that swapping the arguments poses the same problem."""
    if len(x.measure) != len(y.measure):
        return len(x.measure) > len(y.measure)
    for a, b in ((x.matrix.ravel(), y.matrix.ravel()), (x.measure, y.measure)):
        first = (a != b).argmax()
        if a[first] != b[first]:
            return bool(a[first] > b[first])
    return False
