"""The labels of a mean: what the inputs call the mass on each of its nodes."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .._types import Array
from ..errors import warn
from ..geometry.columns import in_order
from ..geometry.network import Network
from ..solver.plan import Plan

Labels = tuple[Hashable, ...]

# Labels mean something if two inputs agree on a node this often, beyond chance. Node numbers must
# do better, since files that list nodes in a similar order make them agree now and then.
NAMES_AGREE, NUMBERS_AGREE = 0.05, 0.5
# The labels of a start are in doubt if less of the inputs' mass than this carries them.
BORNE_OUT = 0.75


class Votes:
    """The labels that reach each node of a mean along its couplings to the inputs."""

    def __init__(
        self, measure: Array, inputs: Sequence[Network], plans: Sequence[Plan], weights: Array
    ) -> None:
        voters = [i for i, y in enumerate(inputs) if y.labels and weights[i] > 0]
        self.labels = in_order(label for i in voters for label in inputs[i].labels or ())
        self._place = {label: k for k, label in enumerate(self.labels)}
        self._measure, self._weights = measure, weights[voters]
        self._ballots = [self._ballot(inputs[i], plans[i]) for i in voters]

    def _ballot(self, y: Network, plan: Plan) -> Any:
        """(nodes, labels): the shares of each node's mass, by one input."""
        places = np.array([self._place[label] for label in y.labels or ()])
        shares = plan.mass / self._measure[plan.rows]
        shape = len(self._measure), len(self.labels)
        return csr_array((shares, (plan.rows, places[plan.cols])), shape=shape)

    @property
    def shares(self) -> Any:
        """The same by all inputs, as a sparse array."""
        total = csr_array((len(self._measure), len(self.labels)))
        for weight, ballot in zip(self._weights, self._ballots, strict=True):
            total = total + weight * ballot
        return total

    def commonest(self) -> Labels | None:
        """The label with most mass on each node; None if the labels mean nothing."""
        if self._weights.sum() <= 0.5:
            return None
        enough = NUMBERS_AGREE if are_numbers(self.labels) else NAMES_AGREE
        if len(self._ballots) > 1 and self._concord() < enough:
            return None
        shares = self.shares
        shares.data = shares.data.round(9)  # so that rounding breaks no ties
        return tuple(self.labels[k] for k in np.ravel(shares.argmax(axis=1)))

    def agreement(self, labels: Labels) -> Array:
        """The share of each node's mass that carries the label given for it."""
        found = np.zeros(len(labels))
        nodes = [i for i, label in enumerate(labels) if label in self._place]
        if nodes:
            found[nodes] = self.shares[nodes, [self._place[labels[i]] for i in nodes]]
        return np.minimum(found.round(12), 1.0)

    def _concord(self) -> float:
        """How often two different inputs give a node the same label: 0 by chance, 1 always."""
        mass, squares = self._measure, self._weights**2
        pairs = self._weights.sum() ** 2 - squares.sum()
        if pairs <= 0:  # one input has all the weight, up to rounding
            return 1.0

        def on_one_node(shares: Any) -> float:
            return float(mass @ shares.multiply(shares).sum(axis=1))

        def on_any_two(shares: Any) -> float:
            return float(np.square(mass @ shares).sum())

        same, chance = (
            (meet(self.shares) - squares @ [meet(ballot) for ballot in self._ballots]) / pairs
            for meet in (on_one_node, on_any_two)
        )
        return float((same - chance) / (1 - chance)) if chance < 1 - 1e-9 else 1.0


def are_numbers(labels: Sequence[Hashable]) -> bool:
    """Whether they differ only in their digits, as 0, 1, 2 and n0, n1, n2 do."""
    return len({re.sub(r"\d+", "0", str(label)) for label in labels}) == 1


def warn_of_start_labels(
    start: Network, mean: Network, inputs: Sequence[Network], plans: Sequence[Plan], weights: Array
) -> None:
    """Warn if the mean has labels from its start that the inputs put on other nodes."""
    if mean.labels is None or start.labels in (None, tuple(range(len(start)))):
        return
    # An input that is the start itself would only vouch for its own labels.
    witnesses = weights * [
        not set(mean.labels).isdisjoint(y.labels or ())
        and not (y.labels == start.labels and np.array_equal(y.matrix, start.matrix))
        for y in inputs
    ]
    if not witnesses.any():
        return
    votes = Votes(mean.measure, inputs, plans, witnesses / witnesses.sum())
    share = mean.measure @ votes.agreement(mean.labels)
    if share < BORNE_OUT:
        warn(
            f"The mean has the labels of init, but only {share:.0%} of the other networks' mass "
            "goes to the node of its own label; see label_agreement. If equal labels are the same "
            "node, use known='labels'."
        )
