"""Tabu search over permutations (Taillard 1991), for networks of equal size and equal masses."""

from __future__ import annotations

from ..._types import Array
from .jit import INT, MATRIX, OUT_INDEX, OUT_MATRIX, kernel
from .starts import draw


@kernel(MATRIX, MATRIX, OUT_INDEX, OUT_INDEX, OUT_MATRIX, OUT_MATRIX, OUT_MATRIX, INT, INT)
def swap_search(
    x: Array,
    y: Array,
    match: Array,
    best: Array,
    field: Array,
    banned: Array,
    spare: Array,
    moves: int,
    seed: int,
) -> None:
    """Swap partners in ``match`` to raise Σ x[i,k] · y[match[i], match[k]]; keep the ``best``.

    Args:
        field: x @ y[:, match].T + x.T @ y[match], which prices every swap in constant time.
        banned: zeros; the move until which node i may not return to partner j.
    """
    n = len(match)
    score = record = 0.0
    for move in range(1, moves + 1):
        top, r, s = -1e300, 0, 1
        for i in range(n):
            a = match[i]
            for k in range(i + 1, n):
                b = match[k]
                gain = field[i, b] + field[k, a] - field[i, a] - field[k, b]
                bend = x[i, i] + x[k, k] - x[i, k] - x[k, i]
                gain += bend * (y[a, a] + y[b, b] - y[a, b] - y[b, a])
                if gain > top:
                    free = banned[i, b] < move or banned[k, a] < move
                    if free or score + gain > record + 1e-9:
                        top, r, s = gain, i, k
        if top == -1e300:
            continue
        a, b = match[r], match[s]
        match[r], match[s], score = b, a, score + top
        # Mostly short bans, and now and then a long one.
        banned[r, a] = move + 2 + 4 * n * draw((seed << 32) + 2 * move) ** 3
        banned[s, b] = move + 2 + 4 * n * draw((seed << 32) + 2 * move + 1) ** 3
        for j in range(n):
            spare[0, j], spare[1, j] = y[j, b] - y[j, a], y[b, j] - y[a, j]
        for i in range(n):
            out, back = x[i, r] - x[i, s], x[r, i] - x[s, i]
            for j in range(n):
                field[i, j] += out * spare[0, j] + back * spare[1, j]
        if score > record + 1e-9:
            record = score
            for i in range(n):
                best[i] = match[i]
