"""Conditional gradient with an exact line search, raising the score <XC, CY>."""

from __future__ import annotations

from ..._types import Array
from .gradient import blend, follow_basis
from .jit import helper, inlined
from .simplex import PARENT, maximise
from .workspace import COUPLING, GRADIENT, SCRATCH, VERTEX_GRADIENT

RESTED, UNFINISHED, DROPPED, FAILED = range(4)
PIVOTS_PER_NODE = 2000


@helper
def touch(matrix: Array, tree: Array, flow: Array, add: float) -> float:
    """The inner product of a matrix and the basis; then add that multiple of the basis to it."""
    n, total = len(matrix), 0.0
    for node in range(len(flow)):
        i, j = (node, tree[PARENT, node] - n) if node < n else (tree[PARENT, node] + 0, node - n)
        total += flow[node] * matrix[i, j]
        matrix[i, j] += add * flow[node]
    return total


@inlined
def descend(
    x: Array,
    y: Array,
    unit: float,
    work: Array,
    tree: Array,
    values: Array,
    buffer: Array,
    forced: bool,
    steps: int,
    tolerance: float,
    looseness: float,
    rival: float,
    patience: float,
    stop: Array,
) -> tuple[float, int]:
    """Descend from COUPLING, whose gradient is in GRADIENT. Returns the score and a status.

    Args:
        unit: the mass of one unit of flow.
        forced: begin at the best vertex for GRADIENT instead, whatever COUPLING holds.
        looseness: a transport step may miss this share of the last step's gain.
        rival, patience: give up if this many more steps like the last would not reach the rival.
    """
    gradient, coupling, at_vertex = work[GRADIENT], work[COUPLING], work[VERTEX_GRADIENT]
    flow, floor = values[0], tolerance / 100
    score, status, gain = blend(gradient, 1.0, coupling, 0.0), UNFINISHED, 0.0
    for step in range(steps):
        slack = floor + looseness * gain
        if not maximise(gradient, tree, flow, values[3], slack, PIVOTS_PER_NODE * len(flow), stop):
            status = FAILED
            break
        follow_basis(x, y, tree, values, unit, at_vertex, work[SCRATCH], buffer, stop)
        own = unit * touch(at_vertex, tree, flow, 0.0)
        slope = unit * touch(gradient, tree, flow, 0.0) - score
        curve, length = own - score - 2 * slope, 1.0
        if slope + curve < -floor and not (forced and step == 0):  # a tie goes to the vertex
            length = -slope / curve if slope > 0 else 0.0
        gain = length * (2 * slope + length * curve)
        score += gain
        blend(gradient, 1 - length, at_vertex, length)
        blend(coupling, 1 - length, at_vertex, 0.0)
        touch(coupling, tree, flow, length * unit)
        if step == 0 and forced:
            gain = 1e9 * tolerance
        elif gain > tolerance:
            if score + patience * gain < rival:
                status = DROPPED
                break
        elif slack <= tolerance and (step > 0 or length < 1 or -floor <= curve <= floor):
            status = RESTED
            break
    return score, status
