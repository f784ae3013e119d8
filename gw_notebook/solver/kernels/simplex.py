"""The transport step: a network simplex that keeps its basis when the gains change.

Nodes 0..n-1 are rows and n..n+m-1 columns. The basis is a spanning tree; each node holds the flow
on the arc to its parent. The tree is stored in preorder, so a subtree is one slice. Arcs of zero
flow always hang a row below a column (the tree is strongly feasible), which rules out cycling.
"""

from __future__ import annotations

import numpy as np
from numpy import uint64 as u  # unsigned indices skip the check for negative ones

from ..._types import Array
from .jit import helper

# The rows of a tree.
PARENT, ORDER, PLACE, SIZE, SPARE, LAST_PARENT = range(6)

ROWS_PRICED = 2
COLUMN_BITS = 2**20 - 1


@helper
def staircase(n: int, supply: Array, key: Array, tree: Array, flow: Array) -> None:
    """The basis that matches rows to columns in the order of their keys (north-west corner)."""
    m, rank = len(supply) - n, tree[SPARE]
    for node in range(n + m):
        at = node
        while at != 0 and at != n and key[rank[at - 1]] > key[node]:
            rank[at] = rank[at - 1]
            at -= 1
        rank[at] = node
    a, b = 0, n
    left_p, left_q = supply[rank[a]], supply[rank[b]]
    tree[ORDER, 0], tree[PARENT, rank[a]], flow[rank[a]] = rank[a], n, 0.0
    node, parent = rank[b], rank[a]
    for at in range(1, n + m):
        # At the far edge rounding may leave too little; every node must still get its mass.
        mass = left_p if left_p < left_q else left_q
        mass = left_q if a == n - 1 and left_q > mass else mass
        mass = left_p if b == n + m - 1 and left_p > mass else mass
        tree[ORDER, at], tree[PARENT, node], flow[node] = node, parent, mass
        left_p, left_q = left_p - mass, left_q - mass
        if a < n - 1 and (left_p <= 0 or b == n + m - 1):
            a += 1
            node, parent, left_p = rank[a], rank[b], supply[rank[a]]
        elif b < n + m - 1:
            b += 1
            node, parent, left_q = rank[b], rank[a], supply[rank[b]]
    for at in range(n + m):
        tree[PLACE, tree[ORDER, at]], tree[SIZE, at] = at, 1
    for at in range(n + m - 1, 0, -1):
        tree[SIZE, tree[PARENT, tree[ORDER, at]]] += tree[SIZE, tree[ORDER, at]]


@helper
def maximise(
    gain: Array, tree: Array, flow: Array, potential: Array, slack: float, budget: int, stop: Array
) -> bool:
    """Pivot until no cell gains more than ``slack`` a unit. False if out of pivots, or stopped."""
    n, m = gain.shape
    parent, order, place, size, spare = tree[0], tree[1], tree[2], tree[3], tree[4]
    price = potential[n:]
    potential[order[0]] = 0.0
    for at in range(1, n + m):
        node = order[at]
        up = parent[node]
        if node < n:
            potential[node] = potential[up] - gain[node, up - n]
        else:
            potential[node] = potential[up] + gain[up, node - n]

    cursor = 0
    for _ in range(budget):
        # Positive floats sort as their bits do. With the column in the lowest bits, one integer
        # maximum finds the best cell of a row, and compiles to SIMD where a float one does not.
        best, row = np.int64(COLUMN_BITS), -1
        for scanned in range(n):
            cursor = cursor + 1 if cursor + 1 < n else 0
            offset, top = potential[cursor] - slack, np.int64(0)
            for j in range(m):
                bits = np.float64(gain[u(cursor), j] - price[j] + offset).view(np.int64)
                bits = (bits & ~COLUMN_BITS) | j
                top = bits if bits > top else top
            if top > best:
                best, row = top, cursor
            if row >= 0 and scanned + 1 >= ROWS_PRICED:
                break
        if row < 0 or stop[0]:
            return stop[0] == 0
        col = n + (best & COLUMN_BITS)
        profit = gain[row, col - n] - potential[col] + potential[row]

        # The cycle runs up from both ends of the new arc; the last blocking arc leaves.
        amount, leaving, row_side = 1e300, 0, True
        apex, goal = row, place[col]
        while not place[apex] <= goal < place[apex] + size[apex]:
            if apex < n and flow[apex] < amount:
                amount, leaving = flow[apex], apex
            apex = parent[apex]
        node = col
        while node != apex:
            if node >= n and flow[node] <= amount:
                amount, leaving, row_side = flow[node], node, False
            node = parent[node]
        if amount > 0:
            for side in range(2):
                node, change = (col, -amount) if side else (row, -amount)
                while node != apex:
                    flow[node] += change
                    node, change = parent[node], -change

        # Cut off the subtree below the leaving arc, and hang it from the new arc.
        inside, outside, shift = (row, col, -profit) if row_side else (col, row, profit)
        moved, old_place = size[leaving] + 0, place[leaving] + 0
        node = parent[leaving] + 0
        while node != apex:
            size[node] -= moved
            node = parent[node]
        node = outside
        while node != apex:
            size[node] += moved
            node = parent[node]
        node, above, carried, done, hole = inside, outside, amount, 0, place[inside] + 0
        while True:
            first, count = place[node] + 0, size[node] + 0
            for at in range(hole - first):
                spare[u(done + at)] = order[u(first + at)]
            for at in range(count - done - (hole - first)):
                spare[u(done + hole - first + at)] = order[u(hole + done + at)]
            following, held = parent[node] + 0, flow[node]
            parent[node], flow[node], size[node] = above, carried, moved - done
            if node == leaving:
                break
            node, above, carried, done, hole = following, node, held, count, first
        new_place = place[outside] + 1
        if new_place <= old_place:
            for at in range(old_place - 1, new_place - 1, -1):
                node = order[u(at)]
                order[u(at + moved)], place[node] = node, at + moved
        else:
            new_place -= moved
            for at in range(old_place, new_place):
                node = order[u(at + moved)]
                order[u(at)], place[node] = node, at
        for at in range(moved):
            node = spare[at]
            order[u(new_place + at)], place[node] = node, new_place + at
            potential[node] += shift
    return False
