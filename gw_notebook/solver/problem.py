"""Two networks made ready for the kernels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._types import Array
from . import reference
from .kernels.descent import FAILED, RESTED
from .kernels.explore import explore
from .kernels.measure import normalise
from .kernels.starts import ANCHOR, GAINS, GIVEN
from .kernels.workspace import BEST, COUPLING, GRADIENT, KEPT, Workspace, workspace
from .plan import Plan
from .threads import check_stop, stop_flag

MAX_STEPS = 200


class Found(NamedTuple):
    """Where a descent ended. A higher score is a lower distortion."""

    plan: Plan
    score: float
    rested: bool


class Problem:
    """Raise the score <XC, CY> over couplings C of p and q, with X and Y scaled to [0, 1].

    Shifting or scaling either matrix changes no coupling's rank, so every tolerance is relative.

    Attributes:
        x, y: stacks with (X C Yᵀ + Xᵀ C Y) / 2 = Σ x[s] C y[s].
        unit: the mass of a unit of flow. Equal masses are counted in whole units, exactly.
        ceiling: no score is higher.
        coldness: the inverse temperature that annealing is measured against.
        sparse: whether most weights are near the lowest, as in a graph.
        alike: whether the moments agree, as they must for relabelled copies.
    """

    def __init__(self, x: Array, y: Array, p: Array, q: Array) -> None:
        n, m = len(p), len(q)
        a, b = np.empty((1, n, n)), np.empty((1, m, m))
        span_a, mean_a, square_a, rows_a, symmetric_a, uniform_a = normalise(x, p, a[0])
        span_b, mean_b, square_b, rows_b, symmetric_b, uniform_b = normalise(y, q, b[0])
        if not (symmetric_a or symmetric_b):
            a, b = np.stack([a[0], a[0].T]), np.stack([b[0].T, b[0]]) / 2
        elif not symmetric_a:
            a = (a + a[0].T) / 2
        elif not symmetric_b:
            b = (b + b[0].T) / 2
        self.x, self.y, self.p, self.q = np.ascontiguousarray(a), np.ascontiguousarray(b), p, q
        self.originals = (x, p), (y, q)
        self.cells, self.span = n * m, max(span_a, span_b)
        self.constant = span_a == 0 or span_b == 0 or n == 1 or m == 1
        self.unit = 1 / (n * m) if uniform_a and uniform_b else 1.0
        self.size = math.sqrt(square_a * square_b)
        spread = math.sqrt(abs((square_a - mean_a**2) * (square_b - mean_b**2))) + 1e-300
        self.ceiling = min(mean_a, mean_b, mean_a * mean_b + spread)  # Hölder, Cauchy-Schwarz
        self.tolerance = 1e-11 * spread + 1e-13 * self.size
        # Beyond a point, the further nodes of the larger network act as copies of others.
        self.coldness = math.sqrt(min(n * m, 2 * n * n, 2 * m * m)) / max(spread, 1e-100)
        self.sparse = mean_a * mean_b < 0.06
        self.alike = abs(mean_a - mean_b) + abs(square_a - square_b) + abs(rows_a - rows_b) < 1e-8

    def descend(
        self,
        starts: Sequence[int] | Array,
        seed: int = 0,
        given: Plan | Array | None = None,
        rival: float = -1.0,
        patience: float = 10.0,
        steps: int = MAX_STEPS,
        reheat: int = 12,
    ) -> Found:
        """The best of several descents.

        Args:
            starts: kinds from `kernels.starts`.
            given: what the first start works from: gains for GAINS, otherwise a coupling.
            rival, patience: drop a descent that this many more steps would leave behind the rival.
            reheat: the rounds of cooling in a REHEAT.
        """
        check_stop()
        p, q, space = self.p, self.q, workspace(len(self.p), len(self.q))
        slot = GRADIENT if starts[0] == GAINS else COUPLING if starts[0] == GIVEN else BEST
        if isinstance(given, Plan):
            space.matrices[slot, given.rows, given.cols] = given.mass
        elif given is not None:
            space.matrices[slot] = given
        score, status = self._explore(space, starts, seed, steps, reheat, rival, patience)
        if status == FAILED:
            return self._descend_by_reference(starts[0], given, steps)
        coupling = space.matrices[BEST]
        return Found(Plan.from_dense(coupling, p, q, self.unit < 1), score, status == RESTED)

    def survey(self, gains: Array, anchors: int, seed: int) -> Array:
        """Where descents from each of these gains, and from anchors, end; the best first."""
        starts = [GAINS] * len(gains) + [ANCHOR] * anchors
        space = workspace(len(self.p), len(self.q), len(starts))
        couplings = space.matrices[KEPT:]
        couplings[: len(gains)] = gains
        if self._explore(space, starts, seed, MAX_STEPS, 0, -1.0, 0.0)[1] == FAILED:
            return np.outer(self.p, self.q)[None]
        scores = sum(
            np.einsum("kij,kij->k", x @ couplings @ y, couplings)
            for x, y in zip(self.x, self.y, strict=True)
        )
        return couplings[np.argsort(np.negative(scores), kind="stable")]

    def vertex(self, gains: Array) -> Found:
        """The transport step alone: the coupling with the largest total gain."""
        gains = gains - gains.min()
        return self.descend([GAINS], given=gains * (self.size / (gains.max() or 1.0)), steps=1)

    def gradient(self, coupling: Array) -> Array:
        total, scratch, part = np.zeros((3, *coupling.shape))
        for x, y in zip(self.x, self.y, strict=True):
            _product(coupling, y, scratch)
            total += _product(x, scratch, part)
        return total

    def better(self, a: Found, b: Found) -> Found:
        """The higher score; between equal ones the sparser coupling, and then the first."""
        if abs(a.score - b.score) > self.tolerance:
            return a if a.score > b.score else b
        return a if len(a.plan.mass) <= len(b.plan.mass) else b

    def settled(self, found: Found) -> bool:
        """Whether the ceiling shows that nothing is better."""
        sparse = len(found.plan.mass) < len(self.p) + len(self.q)
        return sparse and found.score >= self.ceiling - self.tolerance

    def _explore(
        self,
        space: Workspace,
        starts: Sequence[int] | Array,
        seed: int,
        steps: int,
        reheat: int,
        rival: float,
        patience: float,
    ) -> tuple[float, int]:
        outcome = explore(
            self.x, self.y, self.p, self.q, self.unit, self.ceiling, self.tolerance, self.coldness,
            np.asarray(starts, np.int64), seed % 2**31, steps, reheat, rival, patience,
            *space, stop_flag(),
        )  # fmt: skip
        check_stop()
        return outcome

    def _descend_by_reference(self, start: int, given: Plan | Array | None, steps: int) -> Found:
        p, q = self.p, self.q
        if isinstance(given, Plan):
            coupling = given.dense(len(p), len(q))
        elif given is None:
            coupling = np.outer(p, q)
        else:
            coupling = reference.transport(given, p, q) if start == GAINS else given
        coupling, score, rested = reference.descend(
            self.gradient, p, q, coupling, steps - (start == GAINS), self.tolerance
        )
        return Found(Plan.from_dense(coupling, p, q), score, rested)


def _product(left: Array, right: Array, out: Array) -> Array:
    """A matrix product in slices, between which a stop can take effect."""
    for first in range(0, len(left), 256):
        check_stop()
        np.matmul(left[first : first + 256], right, out[first : first + 256])
    return out
