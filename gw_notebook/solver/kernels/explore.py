"""One call that descends from many starts, so that tiny problems never wait for Python."""

from __future__ import annotations

import numpy as np

from ..._types import Array
from .descent import FAILED, RESTED, descend
from .gradient import blend, multiply
from .jit import FLAG, FLOAT, INDEX, INT, OUT_MATRIX, OUT_STACK, TREE, VECTOR, kernel
from .simplex import staircase
from .starts import ANCHOR, ANNEAL, GAINS, GIVEN, IN_ORDER, JOLT, PRODUCT, REHEAT, draw, soften
from .workspace import BEST, COUPLING, GRADIENT, KEPT, SCRATCH, SPARE_MATRIX

# Annealing begins just below the temperature at which a sparse graph's coupling takes shape.
FIRST_COLDNESS, COOLING, DAMPING = 0.2, 1.06, 0.4
ROUNDS = 25

# Starts other than the product are raced: short, with rough transport steps, dropped if behind.
RACE_STEPS, LOOSENESS = 12, 0.1


@kernel(
    OUT_STACK, OUT_STACK, VECTOR, VECTOR, FLOAT, FLOAT, FLOAT, FLOAT, INDEX, INT, INT, INT, FLOAT,
    FLOAT, OUT_STACK, TREE, OUT_MATRIX, OUT_MATRIX, FLAG,
)  # fmt: skip
def explore(
    x: Array,
    y: Array,
    p: Array,
    q: Array,
    unit: float,
    ceiling: float,
    tolerance: float,
    coldness: float,
    starts: Array,
    seed: int,
    steps: int,
    reheat: int,
    rival: float,
    patience: float,
    work: Array,
    tree: Array,
    values: Array,
    buffer: Array,
    stop: Array,
) -> tuple[float, int]:
    """Leave the best coupling in BEST, and return its score and how its descent ended.

    If ``work`` has a matrix from KEPT on for each start, every result goes there instead.

    See `Problem` for the first eight arguments, and `descend` for ``rival`` and ``patience``.
    """
    n, m = len(p), len(q)
    gradient, coupling = work[GRADIENT], work[COUPLING]
    kept = len(work) > KEPT
    best, best_size, best_status = -1.0, 0, RESTED
    for i in range(n):
        values[2, i] = p[i] if unit == 1 else m
    for j in range(m):
        values[2, n + j] = q[j] if unit == 1 else n

    for trial in range(len(starts)):
        start, salt = starts[trial], (seed * 4099 + trial) << 30
        a, b = np.int64(draw(salt - 1) * n), np.int64(draw(salt - 2) * m)
        for i in range(n):
            for j in range(m):
                values[3, j] = 0.0
                if start == GAINS and kept:
                    gradient[i, j] = work[KEPT + trial, i, j]
                elif start == IN_ORDER:
                    gradient[i, j] = i * j / (n * m)
                elif start == ANCHOR:
                    gradient[i, j] = (x[0, a, i] + 1e-3) * (y[0, b, j] + 1e-3)
                elif start == PRODUCT:
                    coupling[i, j] = p[i] * q[j]
                elif start == JOLT:
                    coupling[i, j] = work[BEST, i, j] * (4 * draw(salt + i * m + j) - 1)
                elif start >= ANNEAL:
                    coupling[i, j] = p[i] * q[j] * 2 * draw(salt + i * m + j)
                    coupling[i, j] += 0.15 * work[BEST, i, j] if start == REHEAT else 0.0
        cold = coldness * FIRST_COLDNESS * (1 + draw(salt - 3))
        rounds = ROUNDS if start == ANNEAL else reheat if start == REHEAT else 1
        for turn in range(rounds if start >= JOLT else 0):
            if stop[0]:
                return best, FAILED
            keep = 0.0
            if turn:
                soften(gradient, cold, p, q, coupling, values)
                cold, keep = cold * COOLING, DAMPING
            for part in range(len(x)):
                multiply(coupling, y[part], work[SCRATCH], stop)
                multiply(x[part], work[SCRATCH], work[SPARE_MATRIX], stop)
                blend(gradient, 1.0 if part else keep, work[SPARE_MATRIX], 1 - keep)

        # A first basis: rows by their total gain, and columns beside their partners so far.
        for node in range(n + m):
            values[4, node] = 0.0
        for i in range(n):
            for j in range(m):
                values[4, i] += gradient[i, j] * q[j]
            for j in range(m):
                partner = coupling[i, j] * values[4, i] / q[j] if start >= GIVEN else 0.0
                values[4, n + j] += 1e-3 * gradient[i, j] * p[i] + partner
        staircase(n, values[2], values[4], tree, values[0])

        exact = GIVEN <= start <= PRODUCT
        score, status = descend(
            x, y, unit, work, tree, values, buffer, not exact,
            steps if exact or start == GAINS else RACE_STEPS, tolerance,
            0.0 if start == PRODUCT else LOOSENESS,
            -1.0 if exact else rival if rival > best else best, patience, stop,
        )  # fmt: skip
        if status == FAILED:
            return best, FAILED
        if kept:
            blend(work[KEPT + trial], 0.0, coupling, 1.0)
        if score < best - tolerance or kept:
            continue
        size = 0
        for i in range(n):
            for j in range(m):
                size += coupling[i, j] > 0
        if score > best + tolerance or size < best_size:
            best, best_size, best_status = score, size, status
            blend(work[BEST], 0.0, coupling, 1.0)
            if best >= ceiling - tolerance and size < n + m:
                break
    return best, best_status
