"""Lloyd's iteration, with means as centres, from a greedy k-means++ start."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._types import Array
from ..geometry import checks
from ..solver import solve
from ..solver.plan import Solution
from ..solver.space import Space
from ..work.workers import Workers
from .fit import Fit, Inputs
from .iteration import Settings, begin, iterate
from .seeds import central_inputs, resized


class Partition(NamedTuple):
    centres: list[Space]
    labels: Array
    solutions: list[Solution]

    @property
    def squares(self) -> Array:
        return np.square([solution.distortion / 2 for solution in self.solutions])


class Run(NamedTuple):
    state: Partition
    history: tuple[float, ...]
    converged: bool


class Lloyd(NamedTuple):
    workers: Workers
    size: int | None
    effort: str
    seed: int

    def sized(self, network: Space) -> Space:
        if self.size in (None, len(network)):
            return network
        return resized(network, checks.uniform(self.size), self.seed)

    def reach(self, centre: Space, members: Iterable[int]) -> list[Solution]:
        found = self.workers.each(_solve, dict.fromkeys(members), centre, self.effort, self.seed)
        return [solution for block in found for solution in block]

    def offer(self, state: Partition, cluster: int) -> Partition:
        """Move to one cluster every network that is closer to its centre."""
        labels, solutions = state.labels.copy(), state.solutions.copy()
        others = np.flatnonzero(labels != cluster).tolist()
        for i, found in zip(others, self.reach(state.centres[cluster], others), strict=True):
            if found.distortion < (1 - 1e-9) * solutions[i].distortion:
                labels[i], solutions[i] = cluster, found
        return Partition(state.centres, labels, solutions)

    def assign(self, centres: list[Space], state: Partition | None = None) -> Partition:
        everyone = range(len(self.workers.networks))
        if state is None:
            state = Partition(
                centres, np.zeros(len(everyone), int), self.reach(centres[0], everyone)
            )
        for cluster in range(len(centres)):
            state = self.offer(state, cluster)
        for cluster in set(range(len(centres))) - set(state.labels.tolist()):
            # An empty cluster takes the worst-fitting network that another can spare.
            spare = np.bincount(state.labels)[state.labels] > 1
            worst = int(np.where(spare, state.squares, -1).argmax())
            state.centres[cluster] = state.centres[state.labels[worst]]
            state.labels[worst] = cluster
        return state

    def iterate(self, state: Partition, most: int) -> Iterator[Run]:
        run = Run(state, (float(state.squares.mean()),), False)
        yield run
        while not run.converged and len(run.history) <= most:
            moved = self.update(run.state)
            state = self.assign(moved.centres, moved)
            loss = min(run.history[-1], float(state.squares.mean()))
            run = Run(state, (*run.history, loss), np.array_equal(state.labels, moved.labels))
            yield run

    def spread_out(self, k: int, rng: np.random.Generator) -> Partition:
        networks = self.workers.networks
        state = self.assign([self.sized(networks[int(rng.integers(len(networks)))])])
        for cluster in range(1, k):
            odds = state.squares + 1e-300
            tried = np.unique(rng.choice(len(odds), 3 + int(np.log(k)), p=odds / odds.sum()))
            grown = (
                state._replace(centres=[*state.centres, self.sized(networks[i])]) for i in tried
            )
            state = min(
                (self.offer(each, cluster) for each in grown), key=lambda s: s.squares.sum()
            )
        return state if len(set(state.labels.tolist())) == k else self.assign(state.centres, state)

    def settle(self, fit: Fit, group: Inputs) -> Fit:
        settings = Settings(len(fit.network), "full", self.effort, self.seed, 1e-4)
        return deque(iterate(begin(fit, settings), group, settings), maxlen=1)[0].fit

    def update(self, state: Partition) -> Partition:
        """Move every centre to the mean of its cluster."""
        centres, solutions = state.centres.copy(), state.solutions.copy()
        for cluster, centre in enumerate(state.centres):
            members = np.flatnonzero(state.labels == cluster).tolist()
            group = Inputs(self.workers, members, checks.uniform(len(members)), "weighted")
            fits = [group.fit(centre, [solutions[i].plan for i in members])]
            typical = self.sized(central_inputs(group.networks, group.weights)[0])
            if len(typical) != len(centre):  # the members have changed, and so may the best size
                fits.append(group.fit(typical, None, self.effort, self.seed))
            fit = min((self.settle(each, group) for each in fits), key=lambda each: each.loss)
            centres[cluster] = fit.network
            for i, solution in zip(members, fit.solutions, strict=True):
                solutions[i] = solution
        return Partition(centres, state.labels, solutions)


def _solve(
    items: list[tuple[Space, None]], centre: Space, effort: str, seed: int
) -> list[Solution]:
    return [solve(centre, y, effort, seed) for y, _ in items]
