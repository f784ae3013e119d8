"""The solver's front door: the best coupling from several starts."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._types import Array
from . import reference
from .plan import Plan, Solution, Space

EFFORTS = ("fast", "balanced", "thorough")
ANCHORS = {"fast": 0, "balanced": 6, "thorough": 60}


def solve(x: Space, y: Space, effort: str, seed: int, init: Plan | None = None) -> Solution:
    if _comes_after(x, y):
        found = solve(y, x, effort, seed, init and init.transposed())
        return found._replace(plan=found.plan.transposed())
    a, b, p, q = _unit(x.matrix), _unit(y.matrix), x.measure, y.measure
    starts = [] if init is None else [init.dense(len(p), len(q))]
    if effort != "fast" or init is None:
        starts.extend(_starts(a, b, p, q, ANCHORS[effort], seed))
    found_all = [reference.descend(a, b, p, q, start) for start in starts]
    coupling, _, converged = max(found_all, key=lambda f: (round(f[1], 12), -(f[0] > 0).sum()))
    plan = Plan.from_dense(coupling)
    return Solution(plan, distortion(x, y, plan), converged)


def refine(x: Space, y: Space, plan: Plan) -> Solution:
    return solve(x, y, "fast", 0, plan)


def distortion(x: Space, y: Space, plan: Plan) -> float:
    rows, cols, mass = plan
    residual = x.matrix[np.ix_(rows, rows)] - y.matrix[np.ix_(cols, cols)]
    return float(np.sqrt(mass @ residual**2 @ mass))


def _comes_after(x: Space, y: Space) -> bool:
    """A fixed order on networks, so that swapping the arguments poses the same problem."""
    if len(x.measure) != len(y.measure):
        return len(x.measure) > len(y.measure)
    for a, b in ((x.matrix.ravel(), y.matrix.ravel()), (x.measure, y.measure)):
        first = (a != b).argmax()
        if a[first] != b[first]:
            return bool(a[first] > b[first])
    return False


def _unit(matrix: Array) -> Array:
    unit: Array = np.round((matrix - matrix.min()) / (np.ptp(matrix) or 1.0) * 2**32) / 2**32
    return unit


def _starts(x: Array, y: Array, p: Array, q: Array, anchors: int, seed: int) -> Iterator[Array]:
    yield np.outer(p, q)
    if anchors:
        yield Plan.in_order(p, q).dense(len(p), len(q))
    rng = np.random.default_rng(seed)
    for i, j in rng.integers([len(p), len(q)], size=(anchors, 2)):
        yield reference.transport(np.outer(x[i], y[j]) + np.outer(x[:, i], y[:, j]), p, q)
