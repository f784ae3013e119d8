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
SMALL, LARGE, HUGE, VAST = 2_000, 30_000, 500_000, 4_000_000

# Annealing finds the way in sparse graphs; in dense networks, many cheap starts do better.
SPARSE_STARTS = np.array([PRODUCT, IN_ORDER, *[ANNEAL] * 9, *[REHEAT, JOLT] * 2, ANCHOR, ANCHOR])
DENSE_STARTS = np.array(
    [
        PRODUCT,
        *[JOLT] * 3,
        IN_ORDER,
        *[ANNEAL] * 3,
        *[ANCHOR] * 12,
        *([JOLT] * 5 + [REHEAT]) * 2,
        JOLT,
        JOLT,
    ]
)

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
    if cells <= SMALL:
        return descend(SPARSE_STARTS if problem.sparse else DENSE_STARTS, seed)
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
    small = coarse.problem
    found = [
        small.descend([GAINS], given=gains) for gains in coarse.axis_gains(2 if tries < 30 else 3)
    ]
    found += [small.descend([ANCHOR], seed * 1024 + k) for k in range(tries)]
    chosen: list[Found] = []
    seen: list[Array] = []
    for each in sorted(found, key=lambda f: -f.score):
        coupling = each.plan.dense(len(small.p), len(small.q))
        if all(np.minimum(coupling, other).sum() < 0.7 for other in seen):
            seen.append(coupling)
            chosen.append(each)

    def lift(start: Found, rival: float = -1.0, patience: float = 10.0) -> Found:
        return problem.descend([GAINS], seed, coarse.gains(start.plan), rival, patience)

    return [partial(lift, each) for each in chosen[:count]]
