"""Known pairs, as a key for each node: nodes of equal keys are held together."""

from __future__ import annotations

import heapq
import itertools
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from ..._types import Array
from ...errors import GWError, brief, did_you_mean, warn
from ..columns import in_order
from ..fusion import Named, called
from ..network import Network, node_names
from .node_names import Labels, are_numbers, are_row_numbers, natural_key

# The key of a node that is known to be no other network's.
NO_KEY = -1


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
        if known == "none":
            return None
        return _keys_by_order(inputs) if known == "order" else _keys_by_label(inputs)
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


def labels_in_files_order(networks: Iterable[Network]) -> Labels:
    """All labels, in an order that keeps every network's own if there is one.

    If there is none, numbered labels are in natural order, and others as they first appear.
    """
    orders = list(dict.fromkeys(tuple(dict.fromkeys(node_names(x))) for x in networks))
    as_they_come = tuple(dict.fromkeys(itertools.chain(*orders)))
    natural = tuple(sorted(as_they_come, key=natural_key))
    place = {label: k for k, label in enumerate(natural)}
    if all(place[a] < place[b] for order in orders for a, b in itertools.pairwise(order)):
        return natural
    try:
        return _merged(orders, as_they_come)
    except CycleError:
        return natural if are_numbers(natural) else as_they_come


def labels_by_order(networks: Sequence[Network]) -> Labels:
    """The labels of nodes held by their place: those that the networks agree on, or numbers."""
    given = dict.fromkeys(x.labels for x in networks if x.labels is not None)
    return next(iter(given)) if len(given) == 1 else tuple(range(len(networks[0])))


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
                f"known must be 'labels', 'order', 'none', a mapping or pairs of labels; "
                f"{brief(pair)} is no pair."
            ) from None
    return pairs


def _merged(orders: Sequence[Labels], labels: Labels) -> Labels:
    """A topological sort that keeps all these orders, and that of ``labels`` where it can."""
    place = {label: k for k, label in enumerate(labels)}
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(labels)), ()))
    for order in orders:
        for earlier, later in itertools.pairwise(order):
            sorter.add(place[later], place[earlier])
    sorter.prepare()
    ready: list[int] = []
    merged = []
    while sorter.is_active():
        for k in sorter.get_ready():
            heapq.heappush(ready, k)
        first = heapq.heappop(ready)
        merged.append(labels[first])
        sorter.done(first)
    return tuple(merged)


def _keys_by_label(inputs: Named) -> list[Array]:
    for title, network in inputs:
        if network.labels is None:
            raise GWError(
                f"known is 'labels', but {called(title, network)} has none. If node i is the same "
                "in every network, use known='order'. Otherwise name the nodes with labels=, in "
                "read, read_many or Network."
            )
    counts = Counter(label for _, x in inputs for label in set(node_names(x)))
    spellings = _two_spellings(inputs)
    if len(inputs) > 1 and max(counts.values()) < 2:
        raise GWError(
            "known is 'labels', but the networks share no label. Check their names"
            + (f": {spellings}" if spellings else ", or use known='order' if node i is the same.")
        )
    if len({node_names(x) for _, x in inputs}) == 1 and len(counts) < len(inputs[0][1]):
        remedy = "All networks have the same labels in the same order, so use known='order'."
        raise _repeated(*inputs[0], Counter(node_names(inputs[0][1])).most_common(1)[0][0], remedy)
    labels = in_order(counts)
    keys = [_keys(title, network, labels, False) for title, network in inputs]
    if spellings:
        warn(f"known is 'labels', so each spelling is a node of its own: {spellings}")
    return keys


def _two_spellings(inputs: Named) -> str:
    """Sentences on labels that differ only in case, spaces or type; nothing if there are none."""
    owners: dict[Hashable, list[int]] = {}
    for k, (_, network) in enumerate(inputs):
        for label in dict.fromkeys(node_names(network)):
            owners.setdefault(label, []).append(k)
    alike: dict[str, list[Hashable]] = {}
    for label in owners:
        whole = int(label) if isinstance(label, float) and label.is_integer() else label
        alike.setdefault("".join(str(whole).casefold().split()), []).append(label)
    # A network that has both spellings shows that they are two nodes.
    doubtful = [
        (first, second)
        for first, *others in alike.values()
        for second in others
        if set(owners[first]).isdisjoint(owners[second])
    ]
    if not doubtful:
        return ""
    first, second = (f"{called(*inputs[owners[each][0]])} has {each!r}" for each in doubtful[0])
    more = f" (and {len(doubtful) - 1} more like it)" if len(doubtful) > 1 else ""
    return f"{first} where {second}{more}. If they are one node, spell them alike."


def _keys_by_order(inputs: Named) -> list[Array]:
    size = len(inputs[0][1])
    for title, network in inputs:
        if len(network) != size:
            raise GWError(
                f"known is 'order', but {called(*inputs[0])} has {size} nodes and "
                f"{called(title, network)} has {len(network)}, so the order cannot say which are "
                "the same. Name the nodes and use known='labels', or leave known out."
            )
    _warn_of_other_orders([(title, x) for title, x in inputs if x.labels is not None])
    return [np.arange(size, dtype=np.int64) for _ in inputs]


def _warn_of_other_orders(labelled: Named) -> None:
    """Warn if a label has different places in two networks, other than by counting from 0 or 1."""
    for reference, other in itertools.product(labelled[:1], labelled[1:]):
        ours, theirs = node_names(reference[1]), node_names(other[1])
        if ours == theirs or (are_row_numbers(ours) and are_row_numbers(theirs)):
            continue
        shared = set(ours) & set(theirs)
        for node, (our, their) in enumerate(zip(ours, theirs, strict=True)):
            if our != their and our in shared and their in shared:
                warn(
                    f"known is 'order', but the labels are in different orders: node {node} is "
                    f"{our!r} in {called(*reference)} and {their!r} in {called(*other)}. If equal "
                    "labels are the same node, use known='labels'."
                )
                return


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
            raise _repeated(title, network, label, "Give each of them a name of its own.")
    return np.array([key_of.get(node, NO_KEY) for node in nodes], np.int64)


def _repeated(title: str, network: Network, label: Hashable, remedy: str) -> GWError:
    return GWError(
        f"known: {called(title, network)} has {node_names(network).count(label)} nodes named "
        f"{label!r}, so that name cannot say which is which. {remedy}"
    )
