"""What to draw, as plain arrays. Matplotlib and the browser draw the same scenes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._types import Array
from ..errors import GWError, check_choice
from ..geometry.alignment import Alignment
from ..geometry.network import Network, assemble, blow_up, is_symmetric, node_names
from ..geometry.projection import superpose
from . import layout
from .colours import Scale

VIEWS = ("graph", "shape", "matrix")

# These keep one output under 5 MB and one frame under 16 ms.
MAX_NODES = 512
MAX_EDGES = 1200


class Layer(NamedTuple):
    """A matrix, the row of it that each drawn node reads, and each drawn node's position."""

    matrix: Array
    rows: Array
    points: Array

    def blown_up(self) -> Array:
        return self.matrix[np.ix_(self.rows, self.rows)]


@dataclass(frozen=True)
class Scene:
    """Nodes whose weights and positions are a weighted sum of layers.

    Attributes:
        extremes: blends of the layers that span all that will be shown.
        shapes: (frames, nodes, 2) embeddings, where the matrices are distances.
        note: what was left out, if anything.
    """

    layers: Sequence[Layer]
    mass: Array
    labels: Sequence[str]
    extremes: Array
    shapes: Array | None
    note: str

    def matrix(self, blend: Sequence[float] | Array) -> Array:
        total = np.zeros((len(self.mass), len(self.mass)))
        for share, layer in zip(blend, self.layers, strict=True):
            if share:
                total += share * layer.blown_up()
        return total

    def points(self, blend: Sequence[float] | Array) -> Array:
        return np.tensordot(blend, [layer.points for layer in self.layers], 1)

    @cached_property
    def scale(self) -> Scale:
        return Scale.of(*map(self.matrix, self.extremes))

    @cached_property
    def directed(self) -> bool:
        return not all(is_symmetric(layer.matrix) for layer in self.layers)

    @cached_property
    def edges(self) -> tuple[Array, int]:
        """The strongest edges as (from, to) rows, strongest last, and how many there are in all."""
        sizes = [np.abs(self.matrix(blend)) for blend in self.extremes]
        strength = np.max([size / (size.max() or 1.0) for size in sizes], axis=0)
        start, end = np.nonzero((strength if self.directed else np.triu(strength)) > 1e-9)
        # Many ties among equal weights go to the heavier nodes.
        order = np.lexsort((self.mass[start] * self.mass[end], strength[start, end]))
        return np.column_stack([start, end])[order[-MAX_EDGES:]], len(start)

    @property
    def views(self) -> tuple[str, ...]:
        return VIEWS if self.shapes is not None else ("graph", "matrix")

    def pick_view(self, view: str | None) -> str:
        """The view asked for, or the one that suits the data."""
        if view is not None:
            if check_choice("view", view, VIEWS) not in self.views:
                raise GWError(
                    "view: 'shape' needs distance matrices. Use graph or matrix, "
                    "or the relation 'shortest_path'."
                )
            return view
        ends = [np.abs(self.matrix(blend)) for blend in self.extremes]
        if self.shapes is not None and any(len(np.unique(end)) > 2 for end in ends):
            return "shape"
        sparse = all(
            (end > 0.2 * end.max()).mean() < 0.4 and np.median(end) <= 0.02 * end.max()
            for end in ends
        )
        tiny = all(len(layer.matrix) <= 10 for layer in self.layers)
        return "graph" if sparse or tiny else "matrix"


@dataclass(frozen=True)
class PairScene:
    """An alignment, cut down to what fits: the path between its ends, and each end alone."""

    path: Scene
    source: Scene
    target: Scene
    names: tuple[str, str]
    distance: float
    distortion: Array

    @property
    def rows(self) -> Array:
        return self.path.layers[0].rows

    @property
    def cols(self) -> Array:
        return self.path.layers[1].rows

    def matched_order(self) -> Array:
        """The target's nodes, sorted by the source node that gives each the most mass."""
        heaviest_last = self.path.mass.argsort(kind="stable")
        partner = np.zeros(len(self.target.mass))
        partner[self.cols[heaviest_last]] = self.rows[heaviest_last]
        return partner.argsort(kind="stable")


def network_scene(network: Network, max_nodes: int = MAX_NODES) -> Scene:
    kept = shown_nodes(network, max_nodes)
    part, note = part_of(network, kept), reduction_note(len(kept), len(network), "nodes")
    shape = embedding(part) if layout.is_distance_matrix(part.matrix) else None
    return _still(part, own_points(part, shape), shape, note)


def pair_scene(alignment: Alignment, max_nodes: int = MAX_NODES) -> PairScene:
    kept = _shown_pairs(alignment, max_nodes)
    source_nodes, rows = np.unique(alignment.source_index[kept], return_inverse=True)
    target_nodes, cols = np.unique(alignment.target_index[kept], return_inverse=True)
    x, y = part_of(alignment.source, source_nodes), part_of(alignment.target, target_nodes)
    mass = alignment.mass[kept]
    share = mass / mass.sum()

    shapes = x_shape = y_shape = None
    if layout.is_distance_matrix(x.matrix) and layout.is_distance_matrix(y.matrix):
        shapes = _shapes_along(x, y, rows, cols, share)
        x_shape, y_shape = np.empty((len(x), 2)), np.empty((len(y), 2))
        x_shape[rows], y_shape[cols] = shapes[0], shapes[-1]
    if y.positions is not None and x.positions is None:
        y_points = own_points(y, y_shape)
        x_points = layout.layout_beside(_affinity(x, x_shape), rows, y_points[cols], share)
    else:
        x_points = own_points(x, x_shape)
        if y.positions is not None:
            y_points = own_points(y, y_shape)
        else:
            y_points = layout.layout_beside(_affinity(y, y_shape), cols, x_points[rows], share)

    source, target = _still(x, x_points, x_shape, ""), _still(y, y_points, y_shape, "")
    path = Scene(
        [Layer(x.matrix, rows, x_points[rows]), Layer(y.matrix, cols, y_points[cols])],
        mass,
        [f"{source.labels[i]} → {target.labels[j]}" for i, j in zip(rows, cols, strict=True)],
        np.eye(2),
        shapes,
        reduction_note(len(kept), len(alignment.mass), "matched pairs"),
    )
    names = (x.name or "source", y.name or "target")
    return PairScene(
        path, source, target, names, alignment.distance, alignment.node_distortion[kept]
    )


def shape_blend(t: float, frames: int) -> Array:
    """The weights that interpolate a path's embeddings at t."""
    return np.maximum(0, 1 - np.abs(np.arange(frames) - t * (frames - 1)))


def shown_nodes(network: Network, limit: int) -> Array:
    """All nodes if they fit; else the strongest of a sparse network, or an even sample."""
    size = len(network)
    if size <= limit:
        return np.arange(size)
    if np.count_nonzero(network.matrix) < 0.3 * size**2:
        return np.sort(np.argsort(-_node_strength(network), kind="stable")[:limit])
    return np.linspace(0, size - 1, limit).astype(np.int64)


def part_of(network: Network, nodes: Array) -> Network:
    """Some nodes of a network under their own names and masses, for drawing only."""
    named = assemble(
        network.matrix, network.measure, node_names(network), network.positions, network.name
    )
    return blow_up(named, nodes, network.measure[nodes])


def reduction_note(shown: int, total: int, what: str) -> str:
    return f"Reduced: showing {shown:,} of {total:,} {what}." if shown < total else ""


def embedding(network: Network) -> Array:
    """The MDS embedding, turned to face as the network's own positions do."""
    share = network.measure / network.measure.sum()
    points = layout.mds(network.matrix, share)
    if network.positions is None:
        return points
    facing = layout.planar(network.positions)
    return superpose(points, facing - share @ facing, share)


def own_points(network: Network, shape: Array | None) -> Array:
    if network.positions is not None:
        return layout.planar(network.positions)
    return layout.graph_layout(_affinity(network, shape))


def short(text: object, width: int = 60) -> str:
    words = " ".join(str(text).split())
    return words if len(words) <= width else words[: width - 1] + "…"


def _affinity(network: Network, shape: Array | None) -> Array:
    """Weights that are large between neighbours, which distances are not."""
    if shape is None:
        return network.matrix
    unit = network.matrix / network.matrix.max()
    return np.divide(1, unit**3, out=np.zeros_like(unit), where=unit > 1e-9)


def _still(network: Network, points: Array, shape: Array | None, note: str) -> Scene:
    layer = Layer(network.matrix, np.arange(len(network)), points)
    labels = [short(label) for label in node_names(network)]
    shapes = None if shape is None else shape[None]
    return Scene([layer], network.measure, labels, np.ones((1, 1)), shapes, note)


def _node_strength(network: Network) -> Array:
    size = np.abs(network.matrix)
    strength: Array = size.sum(axis=0) + size.sum(axis=1)
    return strength


def _shown_pairs(alignment: Alignment, max_nodes: int) -> Array:
    rows, cols = alignment.source_index, alignment.target_index
    kept = np.flatnonzero(np.isin(rows, shown_nodes(alignment.source, max_nodes)))
    if len(np.unique(cols[kept])) > max_nodes:
        received = np.bincount(cols[kept], alignment.mass[kept])
        kept = kept[np.isin(cols[kept], np.argsort(-received, kind="stable")[:max_nodes])]
    if len(kept) > 2 * max_nodes:
        # The shuffle spreads the choice among equal masses over all nodes.
        kept = np.random.default_rng(0).permutation(kept)
        heaviest = np.argsort(-alignment.mass[kept].round(14), kind="stable")[: 2 * max_nodes]
        kept = np.sort(kept[heaviest])
    return kept


def _shapes_along(x: Network, y: Network, rows: Array, cols: Array, share: Array) -> Array:
    start, end = x.matrix[np.ix_(rows, rows)], y.matrix[np.ix_(cols, cols)]
    frames = [embedding(blow_up(x, rows, share))]
    for t in np.linspace(0, 1, 9 if len(share) <= 400 else 5)[1:]:
        frames.append(superpose(layout.mds((1 - t) * start + t * end, share), frames[-1], share))
    return np.array(frames)
