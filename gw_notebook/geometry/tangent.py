"""Tangent vectors, and the log and exp maps (Chowdhury and Needham 2020, §3.2 to 3.4)."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Unpack

import numpy as np

from .._limits import check_blowup
from .._types import Array, NetworkLike
from ..errors import GWError, check_number
from ..options import Options, SearchOptions, takes
from . import checks
from .alignment import ROUNDING_REMEDY, Alignment, align
from .convert import argument
from .frozen import Frozen
from .network import Network, blow_up, count, weights_of, with_matrix
from .refinement import common_refinement


@dataclass(frozen=True, eq=False, repr=False, init=False)
class TangentVector(Frozen):
    """A change to the weights of a blow-up of a network.

    ``TangentVector(x, matrix)`` makes one on x itself. Vectors at the same network can be added,
    subtracted and scaled, even where they live on different blow-ups of it.

    Attributes:
        origin: the network that the vector is attached to.
        index: for each node of ``base``, the node of ``origin`` that it copies.
        mass: the masses of the nodes of ``base``.
        matrix: the change to the weights of ``base``.
    """

    origin: Network
    index: Array
    mass: Array
    matrix: Array

    # Makes `np.float64(2) * v` call __rmul__ rather than build an object array.
    __array_ufunc__ = None

    def __init__(self, base: NetworkLike, matrix: Any) -> None:
        origin, matrix = argument("base", base), checks.square_matrix(matrix)
        checks.check_finite(matrix)
        if len(matrix) != len(origin):
            raise GWError(f"matrix must have the base's shape, {origin.matrix.shape}.")
        self.__setstate__(_state(origin, np.arange(len(origin)), origin.measure, matrix))

    @cached_property
    def base(self) -> Network:
        """The blow-up of ``origin`` that ``matrix`` lives on."""
        return blow_up(self.origin, self.index, self.mass)

    @property
    def norm(self) -> float:
        """The L² norm under the masses. For a log map it is twice the distance."""
        scale = float(np.abs(self.matrix).max()) or 1.0
        return scale * math.sqrt(self.mass @ (self.matrix / scale) ** 2 @ self.mass)

    def __add__(self, other: TangentVector) -> TangentVector:
        if not isinstance(other, TangentVector):
            return NotImplemented
        return combine([self, other], [1.0, 1.0])

    def __sub__(self, other: TangentVector) -> TangentVector:
        if not isinstance(other, TangentVector):
            return NotImplemented
        return combine([self, other], [1.0, -1.0])

    def __mul__(self, factor: float) -> TangentVector:
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        matrix = check_number("the factor", factor) * self.matrix
        checks.check_finite(matrix)
        return _vector(self.origin, self.index, self.mass, matrix)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> TangentVector:
        return self * (1 / float(divisor))

    def __neg__(self) -> TangentVector:
        return self * -1.0

    def __repr__(self) -> str:
        return (
            f"<TangentVector: {count(len(self.origin), 'node')} blown up to {len(self.mass)}, "
            f"norm {self.norm:.4g}>"
        )


@takes(SearchOptions)
def log_map(
    base: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
    **shared: Unpack[SearchOptions],
) -> TangentVector:
    """The vector at ``base`` that points to y: the aligned y less the blown-up base."""
    origin = argument("base", base, Options(**shared))
    return log_along(align(origin, y, init=init, **shared))


def exp_map(v: TangentVector) -> Network:
    """The network that v points to: its base plus its matrix."""
    _check_vectors(v=v)
    return with_matrix(v.base, v.base.matrix + v.matrix)


def inner(u: TangentVector, v: TangentVector) -> float:
    """The L² inner product of two vectors at one network, on their common refinement."""
    _check_vectors(u=u, v=v)
    _, mass, (a, b) = _refine([u, v])
    return float(mass @ (u.matrix[np.ix_(a, a)] * v.matrix[np.ix_(b, b)]) @ mass)


def injectivity_radius(x: NetworkLike) -> float:
    """The paper's ε: half the smallest gap between two different weights of x.

    A vector whose entries are all below ε in absolute value points along a geodesic; below ε / 2,
    exp is injective. It is infinite for a constant matrix.
    """
    weights = np.unique(argument("x", x).matrix)
    return float(np.diff(weights).min()) / 2 if len(weights) > 1 else math.inf


def log_along(a: Alignment) -> TangentVector:
    check_blowup(len(a.mass), ROUNDING_REMEDY)
    rows, cols = a.source_index, a.target_index
    matrix = weights_of(a.target).block(cols, cols) - weights_of(a.source).block(rows, rows)
    return _vector(a.source, rows, a.mass, matrix)


def combine(vectors: Sequence[TangentVector], factors: Sequence[float] | Array) -> TangentVector:
    """A linear combination. Copies of a node that come out identical are merged."""
    index, mass, pieces = _refine(vectors)
    total = np.zeros((len(mass), len(mass)))
    for vector, factor, piece in zip(vectors, factors, pieces, strict=True):
        total += factor * vector.matrix[np.ix_(piece, piece)]
    if all(_same_blowup(vectors[0], vector) for vector in vectors):
        return _vector(vectors[0].origin, index, mass, total)
    # Only neighbours merge: moving a piece along its interval would change inner products.
    rounding = 1e-13 * max(
        abs(f) * np.abs(v.matrix).max() for v, f in zip(vectors, factors, strict=True)
    )
    differs = np.diff(index) != 0
    for matrix in (total, total.T):
        differs |= np.abs(np.diff(matrix, axis=0)).max(axis=1) > rounding
    kept = np.flatnonzero(np.r_[True, differs])
    merged = total[np.ix_(kept, kept)]
    return _vector(vectors[0].origin, index[kept], np.add.reduceat(mass, kept), merged)


def _refine(vectors: Sequence[TangentVector]) -> tuple[Array, Array, list[Array]]:
    first = vectors[0]
    vectors = [_at_origin_of(first, vector) for vector in vectors]
    if all(_same_blowup(first, vector) for vector in vectors):
        return first.index, first.mass, [np.arange(len(first.mass))] * len(vectors)
    refined = common_refinement([(v.index, v.mass) for v in vectors], len(first.origin))
    check_blowup(len(refined[1]), "TangentSpace keeps vectors at the base's own size.")
    return refined


def _at_origin_of(u: TangentVector, v: TangentVector) -> TangentVector:
    if _same_network(u.origin, v.origin):
        return v
    # One of the two may have been built on the other's base, as in TangentVector(v.base, f).
    if _same_network(u.base, v.base):
        return _vector(u.origin, u.index, u.mass, v.matrix)
    raise GWError(
        "the vectors are attached to different networks. Take every log map at the same base."
    )


def _same_network(x: Network, y: Network) -> bool:
    return x is y or (
        np.array_equal(x.matrix, y.matrix) and np.allclose(x.measure, y.measure, 1e-12, 0)
    )


def _same_blowup(u: TangentVector, v: TangentVector) -> bool:
    return np.array_equal(u.index, v.index) and np.array_equal(u.mass, v.mass)


def _check_vectors(**arguments: object) -> None:
    for name, value in arguments.items():
        if not isinstance(value, TangentVector):
            raise GWError(
                f"{name} must be a TangentVector, not {type(value).__name__}. "
                "Make one with log_map(base, y) or TangentVector(base, matrix)."
            )


def _state(origin: Network, index: Array, mass: Array, matrix: Array) -> dict[str, Any]:
    return {"origin": origin, "index": index, "mass": mass, "matrix": matrix}


def _vector(origin: Network, index: Array, mass: Array, matrix: Array) -> TangentVector:
    vector = object.__new__(TangentVector)
    vector.__setstate__(_state(origin, index, mass, matrix))
    return vector
