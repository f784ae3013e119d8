"""Choose a graph's edges greedily, within rules on its shape."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._types import Array


class Rules(NamedTuple):
    """``girth`` is the length of the shortest cycle allowed."""

    connected: bool
    most_neighbours: int | None = None
    girth: int = 3


def choose_edges(gains: Array, count: int, symmetric: bool, rules: Rules) -> Array:
    """A mask of ``count`` edges of high gain, or of as many as the rules allow. It has no loops."""
    size = len(gains)
    allowed = ~np.tri(size, dtype=bool) if symmetric else ~np.eye(size, dtype=bool)
    if count >= allowed.sum():
        return allowed | allowed.T
    pairs = np.argwhere(allowed)[np.argsort(-gains[allowed], kind="stable")]
    graph = _Graph(size, rules)
    if rules.connected:
        graph.span(pairs)
    graph.fill(pairs, count)
    return graph.chosen | graph.chosen.T if symmetric else graph.chosen


class _Graph:
    """Its methods take the pairs of nodes from best to worst."""

    def __init__(self, size: int, rules: Rules) -> None:
        self.size, self.rules, self.edges = size, rules, 0
        self.chosen = np.zeros((size, size), dtype=bool)
        self.neighbours: list[set[int]] = [set() for _ in range(size)]

    def span(self, pairs: Array) -> None:
        """Kruskal's tree. Every part has a leaf, so a limit on neighbours never stops it."""
        part = np.arange(self.size)
        for first in range(0, len(pairs), self.size):
            batch = pairs[first : first + self.size]
            for i, k in batch[part[batch[:, 0]] != part[batch[:, 1]]].tolist():
                if part[i] != part[k] and self._have_room(i, k):
                    part[part == part[k]] = part[i]
                    self._add(i, k)
            if self.edges == self.size - 1:
                return

    def fill(self, pairs: Array, count: int) -> None:
        unused = pairs[~self.chosen[pairs[:, 0], pairs[:, 1]]]
        for first in range(0, len(unused), self.size):
            for i, k in unused[first : first + self.size].tolist():
                if self.edges >= count:
                    return
                if self._have_room(i, k) and not self._close_short_cycle(i, k):
                    self._add(i, k)

    def _add(self, i: int, k: int) -> None:
        self.chosen[i, k] = True
        self.neighbours[i].add(k)
        self.neighbours[k].add(i)
        self.edges += 1

    def _have_room(self, i: int, k: int) -> bool:
        most = self.rules.most_neighbours
        return most is None or max(len(self.neighbours[i]), len(self.neighbours[k])) < most

    def _close_short_cycle(self, i: int, k: int) -> bool:
        if self.rules.girth <= 3:
            return False
        near = {i}
        for _ in range(self.rules.girth - 2):
            near = near.union(*(self.neighbours[node] for node in near))
        return k in near
