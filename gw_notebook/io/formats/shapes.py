"""Points that are joined by edges, as meshes and neurons are."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._types import Array
from ...errors import GWError
from ...geometry import skeleton
from ...geometry.network import Network, from_parts, parts_of
from ..source import Source


def shape(
    points: Array,
    pairs: Any,
    attributes: Mapping[str, Any],
    labels: Sequence[Hashable] | None = None,
) -> Network:
    """The Euclidean distances, with ``pairs`` of rows kept for shortest paths to follow."""
    if not len(points):
        raise GWError("it holds no vertices. Check that it was saved whole.")
    ends = np.unique(np.sort(np.asarray(pairs, np.int64).reshape(-1, 2), axis=1), axis=0)
    if len(ends) and (ends.min() < 0 or ends.max() >= len(points)):
        raise GWError(
            f"a face or edge has a vertex that is not among its {len(points)}. Correct it."
        )
    if not len(ends):
        return Network.from_points(points, labels=labels, attributes=dict(attributes) or None)
    piece = skeleton.pieces(ends, len(points))
    if piece.any():
        largest = piece == np.bincount(piece).argmax()
        attributes = {**attributes, skeleton.LARGEST_PIECE: largest.astype(float)}
    network = Network.from_points(points, labels=labels, attributes=dict(attributes) or None)
    edges = np.column_stack([ends, np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)])
    return from_parts(parts_of(network)._replace(edges=edges))


def numbered_words(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and words, without comments. A last backslash continues a line."""
    words: list[str] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        content = line.partition("#")[0].rstrip()
        words += content.removesuffix("\\").split()
        if words and not content.endswith("\\"):
            yield number, words
            words = []
