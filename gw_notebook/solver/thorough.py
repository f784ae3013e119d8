"""The thorough effort: many more starts, annealing from POT's entropic solver, local search."""

from __future__ import annotations

from functools import partial

import numpy as np

from .._types import Array
from .coarse import coarsen
from .kernels.starts import ANCHOR, ANNEAL, GAINS, GIVEN, JOLT, REHEAT
from .plan import Plan
from .problem import Found, Problem
from .strategy import HUGE, LARGE, SMALL, Task, balanced, best_of, kicked, lifted_starts
from .threads import check_stop


def thorough(problem: Problem, seed: int) -> Found:
    best, cells = balanced(problem, seed), problem.cells
    if problem.settled(best):
        return best
    rounds = 16 if cells < LARGE else 4 if cells < HUGE else 1
    coarse = coarsen(problem, 32 if cells < LARGE else 80) if cells > SMALL else None
    starts = [ANNEAL, ANCHOR, ANCHOR, ANCHOR, JOLT, JOLT]
    if coarse is None:
        starts += [ANNEAL, ANNEAL, REHEAT, REHEAT, JOLT]
    seeds = [seed * 64 + k + 1 for k in range(rounds)]
    tasks: list[Task] = [partial(problem.descend, starts, each) for each in seeds]
    if coarse is not None:
        lifts = lifted_starts(problem, coarse, 100, max(4, rounds), seed + 1)
        tasks += [partial(lift, rival=best.score) for lift in lifts]
    if cells < HUGE:
        tasks.append(partial(_from_entropic, problem))
    best = best_of(problem, tasks, best)
    if coarse is None and cells < LARGE and not problem.settled(best):
        best = best_of(problem, [partial(_from_paths, problem, seed)], best)
        if problem.unit < 1 and len(problem.p) == len(problem.q):
            best = _swapped(problem, best, seed)
    for each in seeds:
        best = kicked(problem, best, [JOLT, JOLT, REHEAT], each)
    return best


def _from_entropic(problem: Problem) -> Found:
    """Follow the entropic coupling as it cools, then descend from the nearest vertex."""
    import ot

    p, q = problem.p, problem.q
    gradient = problem.gradient(np.outer(p, q))
    for coldness in problem.coldness * np.geomspace(0.02, 4, 30):
        check_stop()
        cost = gradient.max(axis=1, keepdims=True) - gradient
        cost = np.minimum(coldness * (cost - cost.min(axis=0)), 40)  # exp cannot underflow
        gradient = problem.gradient(ot.sinkhorn(p, q, cost, 1.0, numItermax=20, warn=False))
    return problem.descend([GAINS], given=gradient)


def _from_paths(problem: Problem, seed: int) -> Found:
    """Match graphs by closeness along paths first: it sees further than adjacency does."""
    from scipy.sparse.csgraph import shortest_path

    def closeness(matrix: Array) -> Array:
        linked = matrix > np.median(matrix)
        hops = shortest_path(linked * 1.0, directed=False, unweighted=True)
        return np.where(hops > 0, 0.5**hops, 0.0)

    wide = Problem(closeness(problem.x[0]), closeness(problem.y[-1]), problem.p, problem.q)
    best = problem.descend([ANNEAL], seed)
    for k in range(0 if wide.constant else 16):
        start = wide.descend([ANNEAL], seed * 64 + k).plan
        best = problem.better(best, problem.descend([GIVEN, REHEAT], k, start))
        if problem.settled(best):
            break
    return best


def _swapped(problem: Problem, best: Found, seed: int) -> Found:
    """Tabu search from the best permutation, and from ever wilder shuffles of it."""
    from .kernels.tabu import swap_search

    n, x, y = len(problem.p), problem.x[0], problem.y[-1]
    rng = np.random.default_rng(seed)
    for shuffled in [0.0, 1.0, 0.3, 1.0, 0.5, 0.3] * 5:
        vertex = problem.vertex(best.plan.dense(n, n)).plan
        match = vertex.cols.copy()
        moved = rng.permutation(n)[: int(shuffled * n)]
        match[moved] = match[np.sort(moved)]
        field, kept = x @ y[:, match].T + x.T @ y[match], match.copy()
        moves, spare = min(10 * n**2, 5 * 10**7 // n**2), np.empty((2, n))
        swap_search(
            x, y, match, kept, field, np.zeros((n, n)), spare, moves, int(rng.integers(2**30))
        )
        found = problem.descend([GIVEN], given=Plan(np.arange(n), kept, problem.p))
        best = problem.better(best, found)
        if problem.settled(best):
            break
    return best
