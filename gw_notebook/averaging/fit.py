"""A candidate mean, and the pass that aligns every input to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from ..geometry.network import Network, assemble
from ..geometry.projection import project
from ..solver import solve
from ..solver.plan import Plan, Solution
from ..work.workers import Workers


class Fit(NamedTuple):
    """A network and its couplings to the inputs.

    Attributes:
        target: the mean of the aligned inputs, where a full step lands.
    """

    network: Network
    solutions: list[Solution]
    target: Array
    loss: float

    @property
    def plans(self) -> list[Plan]:
        return [solution.plan for solution in self.solutions]

    def arrays(self) -> dict[str, Array]:
        rows, cols, mass = map(np.concatenate, zip(*self.plans, strict=True))
        return {
            "matrix": self.network.matrix,
            "measure": self.network.measure,
            "target": self.target,
            "loss": np.array(self.loss),
            "rows": rows,
            "cols": cols,
            "mass": mass,
            "ends": np.cumsum([len(plan.mass) for plan in self.plans]),
            "distortions": np.array([solution.distortion for solution in self.solutions]),
            "converged": np.array([solution.converged for solution in self.solutions]),
        }

    @classmethod
    def from_arrays(cls, saved: Mapping[str, Array]) -> Fit:
        parts = (np.split(saved[name], saved["ends"][:-1]) for name in ("rows", "cols", "mass"))
        plans = map(Plan, *parts)
        solutions = map(Solution, plans, saved["distortions"].tolist(), saved["converged"].tolist())
        network = assemble(saved["matrix"], saved["measure"])
        return cls(network, list(solutions), saved["target"], float(saved["loss"]))


class Inputs(NamedTuple):
    """Some of the workers' networks, by number in rising order, and their weights."""

    workers: Workers
    members: Sequence[int]
    weights: Array
    projection: str

    @property
    def networks(self) -> list[Network]:
        return [self.workers.networks[i] for i in self.members]

    def fit(
        self, z: Network, plans: Sequence[Plan] | None, effort: str = "fast", seed: int = 0
    ) -> Fit:
        """Align every input to z, from the given couplings if there are any."""
        z = assemble(z.matrix, z.measure)
        starts: Sequence[Plan | None] = plans or [None] * len(self.members)
        items = dict(zip(self.members, zip(self.weights, starts, strict=True), strict=True))
        solutions, target = [], np.zeros_like(z.matrix)
        for found, part in self.workers.each(_align, items, z, effort, seed, self.projection):
            solutions += found
            target += part
        loss = float(self.weights @ np.square([found.distortion / 2 for found in solutions]))
        return Fit(z, solutions, target, loss)

    def among(self, chosen: Array) -> Inputs:
        """The members at these places, with their weights scaled to sum to 1."""
        weights = self.weights[chosen]
        members = [self.members[place] for place in chosen]
        return self._replace(members=members, weights=weights / (weights.sum() or 1.0))

    def average(self, plans: Sequence[Plan], measure: Array) -> Network:
        """The mean of the inputs, aligned by these couplings."""
        items = dict(zip(self.members, zip(self.weights, plans, strict=True), strict=True))
        total: Any = sum(self.workers.each(_project, items, len(measure), self.projection))
        return assemble(total, measure)


def _align(
    items: list[tuple[Network, tuple[float, Plan | None]]],
    z: Network,
    effort: str,
    seed: int,
    projection: str,
) -> tuple[list[Solution], Array]:
    solutions = [solve(z, y, effort, seed, plan) for y, (_, plan) in items]
    aligned = [(y, (w, s.plan)) for (y, (w, _)), s in zip(items, solutions, strict=True)]
    return solutions, _project(aligned, len(z), projection)


def _project(items: list[tuple[Network, tuple[float, Plan]]], size: int, projection: str) -> Array:
    total = np.zeros((size, size))
    for y, (weight, plan) in items:
        total += weight * project(y.matrix, plan, size, projection)
    return total
