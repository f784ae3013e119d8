"""Known pairs, as a key for each node: nodes of equal keys are held together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .._types import Array
from ..errors import GWError, brief, did_you_mean
from ..solver.space import NO_KEY
from .columns import in_order
from .fusion import Named, called
from .network import Network, node_names


def pair_keys(known: Any, pair: Named) -> list[Array] | None:
    """The keys of two networks, of which the pairs name the first's node and then the second's."""
    if isinstance(known, str):
        return collection_keys(known, pair)
    pairs = in_order(known_pairs(known))
    if not pairs:
        return None
    keys = []
    for (title, network), labels in zip(pair, zip(*pairs, strict=True), strict=False):
        for label, times in Counter(labels).items():
            if times > 1:
                raise GWError(f"known: {label!r} of {title} has {times} partners. Keep one.")
        keys.append(_keys(title, network, labels, True))
    return keys


def collection_keys(known: Any, inputs: Named) -> list[Array] | None:
    """The keys of any number of networks, in which a held node has the same label in all."""
    if isinstance(known, str):
        for title, network in inputs:
            if network.labels is None:
                raise GWError(
                    f"known is 'labels', but {called(title, network)} has none. Give it labels."
                )
        counts = Counter(label for _, x in inputs for label in set(node_names(x)))
        if len(inputs) > 1 and max(counts.values()) < 2:
            raise GWError("known is 'labels', but the networks share no label. Check their names.")
        labels = in_order(counts)
        return [_keys(title, network, labels, False) for title, network in inputs]
    pairs = known_pairs(known)
    for first, second in pairs:
        if first != second:
            raise GWError(
                f"known: among many networks a held node has one label, but {first!r} is paired "
                f"with {second!r}. Rename one of them."
            )
    labels = in_order(label for label, _ in pairs)
    return [_keys(title, network, labels, True) for title, network in inputs] if labels else None


def label_count(networks: Iterable[Network]) -> int:
    """The nodes of a mean in which all labels are held."""
    return len({label for network in networks for label in node_names(network)})


def known_pairs(known: Any) -> list[tuple[Hashable, Hashable]]:
    if hasattr(known, "columns"):
        known = known.iloc[:, :2].itertuples(index=False)
    given = known.items() if hasattr(known, "items") else known
    pairs = []
    for pair in given if isinstance(given, Iterable) else [given]:
        try:
            first, second = [pair] if isinstance(pair, str) else list(pair)
            pairs.append((_plain(first), _plain(second)))
            hash(pairs[-1])
        except (TypeError, ValueError):
            raise GWError(
                f"known must be 'labels', a mapping or pairs of labels; {brief(pair)} is no pair."
            ) from None
    return pairs


def _plain(label: Any) -> Hashable:
    return label.item() if isinstance(label, np.generic) else label


def _keys(title: str, network: Network, labels: Sequence[Hashable], all_there: bool) -> Array:
    nodes, key_of = node_names(network), {label: key for key, label in enumerate(labels)}
    counts = Counter(nodes)
    for label in labels if all_there else counts:
        if counts[label] == 0:
            raise GWError(
                f"known: {called(title, network)} has no node {label!r}."
                + (did_you_mean(label, nodes) or f" Its first is {nodes[0]!r}.")
            )
        if counts[label] > 1:
            raise GWError(
                f"known: {called(title, network)} has {counts[label]} nodes named {label!r}. "
                "A held node needs a label of its own."
            )
    return np.array([key_of.get(node, NO_KEY) for node in nodes], np.int64)
