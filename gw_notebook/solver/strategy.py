"""Which starts to try, by the size of the problem and the effort."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce

import numpy as np

from .._types import Array
from ..progress import pulse
from .coarse import Coarse, coarsen
from .kernels.starts import ANCHOR, ANNEAL, GAINS, IN_ORDER, JOLT, PRODUCT, REHEAT
from .problem import Found, Problem
from .threads import SHARED_CELLS, run_beside

# Sizes are in cells of the coupling, n·m.
TINY, SMALL, LARGE, HUGE, VAST = 64, 2_000, 30_000, 500_000, 4_000_000

# Annealing finds the way in sparse graphs; in dense networks, many cheap starts do better.
SPARSE_STARTS = np.array([PRODUCT, IN_ORDER, *[ANNEAL] * 10, *[REHEAT, JOLT] * 3])
_KICKS = [*[JOLT] * 5, REHEAT]
DENSE_STARTS = np.array(
    [PRODUCT, *[JOLT] * 3, IN_ORDER, *[ANNEAL] * 5, *[ANCHOR] * 20, *_KICKS * 3]
)
TINY_STARTS = np.array([PRODUCT, IN_ORDER, *[ANNEAL] * 3, *[ANCHOR] * 7, *_KICKS])

Task = Callable[[], Found]


def best_of(problem: Problem, tasks: Sequence[Task], *known: Found) -> Found:
    """Run descents that know nothing of each other, so the number of threads cannot matter."""
    if problem.cells < LARGE:
        found = [task() for task in tasks]
        pulse(len(tasks))
    else:
        found = run_beside(tasks, max(1, SHARED_CELLS // problem.cells))
    return reduce(problem.better, [*known, *found])


def fast(problem: Problem, seed: int) -> Found:
    return best_of(problem, [partial(problem.descend, [PRODUCT])])


def balanced(problem: Problem, seed: int) -> Found:
    cells, descend = problem.cells, problem.descend
    if cells <= TINY:
        return descend(TINY_STARTS, seed)
    if cells <= SMALL and problem.sparse:
        return descend(SPARSE_STARTS, seed, patience=3.0)
    if cells <= SMALL:
        return descend(DENSE_STARTS, seed)
    product = partial(descend, [PRODUCT])
    coarse = coarsen(problem, 24 if cells < LARGE else 40 if cells < HUGE else 80)
    others: list[Callable[..., Found]]
    if coarse is None:
        count = 6 if cells < LARGE else 3 if cells < HUGE else 1
        others = [partial(descend, [ANNEAL], seed * 64 + k) for k in range(count)]
        others += [partial(descend, [ANCHOR] * 2 * count, seed)] * (cells < HUGE)
        kicks, reheat, patience = [JOLT, REHEAT, JOLT] * (count // 3), 12, 10.0
    else:
        count = 4 if cells < HUGE else 2
        others = lifted_starts(problem, coarse, 16 if cells < LARGE else 40, count, seed)
        kicks, reheat, patience = [REHEAT] * (2 if cells < HUGE else 0), 4, 1.0
        if cells >= VAST:  # the product start alone would take longer than all the others
            return best_of(problem, others)
    best = best_of(problem, [product, others[0]])
    if problem.settled(best):
        return best
    # Users' networks often list their nodes in corresponding order.
    others.append(partial(descend, [IN_ORDER]))
    raced = [partial(task, rival=best.score, patience=patience) for task in others[1:]]
    return kicked(problem, best_of(problem, raced, best), kicks, seed, reheat)


def light(problem: Problem, seed: int, known: Found | None) -> Found:
    """Half of `balanced`, for a pair that will be searched again, as those of a mean are."""
    coarse = coarsen(problem, 24) if SMALL < problem.cells < LARGE else None
    if coarse is None:
        return balanced(problem, seed)
    lifts = lifted_starts(problem, coarse, 16, 3, seed)
    best = known or lifts.pop(0)()
    best = best_of(problem, [partial(lift, rival=best.score, patience=1.0) for lift in lifts], best)
    return kicked(problem, best, [REHEAT] * (known is not None), seed, 4)


def kicked(problem: Problem, best: Found, kicks: list[int], seed: int, reheat: int = 12) -> Found:
    """Local search: shake the best coupling and descend again."""
    if not kicks or problem.settled(best):
        return best
    task = partial(problem.descend, kicks, seed, best.plan, best.score, 3.0, reheat=reheat)
    return best_of(problem, [task], best)


def lifted_starts(
    problem: Problem, coarse: Coarse, tries: int, count: int, seed: int
) -> list[Callable[..., Found]]:
    """Descents from the best different couplings between the coarse copies."""
    couplings = coarse.problem.survey(coarse.axis_gains(2 if tries < 30 else 3), tries, seed)
    chosen: list[Array] = []
    while len(couplings) and len(chosen) < count:
        chosen.append(couplings[0])
        couplings = couplings[np.minimum(couplings, couplings[0]).sum(axis=(1, 2)) < 0.7]

    def lift(start: Array, rival: float = -1.0, patience: float = 10.0) -> Found:
        return problem.descend([GAINS], seed, coarse.gains(start), rival, patience)

    return [partial(lift, each) for each in chosen]
