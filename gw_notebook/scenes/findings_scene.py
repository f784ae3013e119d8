"""What to draw of a comparison of groups, or of a regression."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .._types import Array
from ..geometry.projection import superpose
from ..inference.entries import AlignedEntries
from ..network.network import Network
from ..stats.comparison import GroupComparison
from ..stats.findings import LEVEL, Findings
from ..stats.regression import Regression
from . import layout
from .colours import CATEGORIES
from .mean_scenes import mean_scene, node_captions
from .presence import ROUNDING, Presence, trend_span
from .scene import (
    MAX_NODES,
    Layer,
    Scene,
    Stressed,
    pick_view,
    pinched,
    points_of,
    remembered,
    short,
    usual_edge_threshold,
)
from .sparse_means import like_inputs, usual_threshold
from .subnetworks import significant_subnetwork
from .typical_scenes import of_sparse_graphs

Result: TypeAlias = GroupComparison | Regression

# All the layers together have at most this many cells.
MOST_CELLS = 600_000
MOST_STRESSED = 40
# Blue, red, yellow and violet mean nodes, changes and subnetworks here, so groups get those last.
GROUP_COLOURS = [CATEGORIES[k] for k in (15, 3, 12, 8, 7, 9, 14, 13, 11, 2, 4, 10, 0, 5, 1, 6)]


class ListedEntry(NamedTuple):
    """A row of ``to_frame()``, and each input's value there. What is absent is NaN."""

    name: str
    row: int
    column: int
    change: float
    p_value: float
    low: float
    high: float
    networks: int
    values: Array


def stops_of(result: Result) -> list[Network]:
    """The groups' means, or the two ends of the trend."""
    if isinstance(result, Regression):
        return [result._fitted(result.values.min()), result._fitted(result.values.max())]
    return list(result.means.values())


@remembered
def findings_scene(result: Result, max_nodes: int = MAX_NODES) -> Scene:
    """A layer for each stop, all in the layout of the pooled mean."""
    stops, pooled = stops_of(result), result.mean.network
    mean = mean_scene(result.mean, min(max_nodes, math.isqrt(MOST_CELLS // len(stops))))
    mean = like_inputs(mean, pooled, [a.target for a in result.mean.alignments])
    base, part = mean.layers[0], np.ix_(mean.nodes, mean.nodes)
    layers = [Layer(x.matrix[part], base.rows, points_of(x, pooled, mean)) for x in stops]
    shapes = None
    if mean.shapes is not None:
        share, still = mean.mass / mean.mass.sum(), mean.shapes[0]
        shapes = np.array([superpose(layout.mds(x.matrix, share), still, share) for x in layers])
    scene = replace(mean, layers=layers, extremes=np.eye(len(stops)), shapes=shapes)
    if mean.presence is not None:
        scene = replace(scene, presence=_presence_at_stops(result, mean.presence, mean.nodes))
    return replace(scene, stressed=_significant_edges(result, scene))


def _presence_at_stops(result: Result, pooled: Presence, nodes: Array) -> Presence:
    if isinstance(result, Regression):
        t = (result.values - result.values.min()) / np.ptp(result.values)
        return Presence(pooled.shares, span=trend_span(result._has[:, nodes], t))
    means = result._estimates()[:-1]
    return Presence(pooled.shares, [np.isnan(x.matrix[np.ix_(nodes, nodes)]) for x in means])


def change_of(result: Result, scene: Scene) -> Array:
    """What was tested, on the scene's nodes. NaN where too few networks have the entry."""
    return result._estimates()[-1].matrix[np.ix_(scene.nodes, scene.nodes)]


def captions_of(result: Findings) -> list[str]:
    return node_captions(result.mean.network, result.mean.label_agreement)


def _significant_edges(result: Result, scene: Scene) -> list[Stressed]:
    """The most significant ones, by the way in which they change."""
    p_values = result.entry_p_values[np.ix_(scene.nodes, scene.nodes)]
    significant = p_values <= LEVEL
    start, end = np.nonzero(significant if scene.directed else np.triu(significant))
    change = (scene.layers[-1].matrix - scene.layers[0].matrix)[start, end]
    first = np.lexsort((-np.abs(change), p_values[start, end]))[:MOST_STRESSED]
    edges, rises = np.column_stack([start, end])[first], change[first] > 0
    if isinstance(result, Regression):
        down, up = "falls", "rises"
    elif len(result.means) == 2:
        down, up = (f"more in {short(group, 10)}" for group in result.means)
        if down == up:
            down, up = "more in the first", "more in the second"
    else:
        return [Stressed("differs", "differs", edges)] if len(edges) else []
    both = [Stressed(up, "rise", edges[rises]), Stressed(down, "fall", edges[~rises])]
    return [each for each in both if len(each.edges)]


def stressed_note(result: Result) -> str:
    coloured = sum(len(each.edges) for each in findings_scene(result).stressed)
    which = f"The {coloured} most significant" if coloured == MOST_STRESSED else "Significant"
    return f"{which} edges always show, as hairlines where they weigh 0." if coloured else ""


@pick_view.register(GroupComparison)
@pick_view.register(Regression)
def _findings_view(result: Result, view: str | None) -> str:
    if view is None and of_sparse_graphs(result.mean.alignments):
        return "graph"
    suits = findings_scene(result).pick_view(view)
    # Only edges show how a subnetwork hangs together, and the change is a matrix anyway.
    if view is None and suits == "matrix" and significant_subnetwork(result):
        return subnetwork_view(result)
    return suits


def subnetwork_view(result: Result) -> str:
    """A dense network has no layout worth drawing, unless its nodes have positions."""
    is_dense = findings_scene(result).pick_view(None) == "matrix"
    is_free = result.mean.network.positions is None
    is_sparse = of_sparse_graphs(result.mean.alignments)
    return "circle" if is_dense and is_free and not is_sparse else "graph"


@usual_edge_threshold.register(GroupComparison)
@usual_edge_threshold.register(Regression)
def _findings_threshold(result: Result) -> float:
    return usual_threshold(findings_scene(result))


def group_numbers(result: GroupComparison) -> Array:
    number_of = {level: number for number, level in enumerate(result.means)}
    return np.array([number_of[group] for group in result.groups])


def group_colour(number: int) -> str:
    return GROUP_COLOURS[number % len(GROUP_COLOURS)]


def overshoot_note(result: Result) -> str:
    """A straight line through counts or distances can end below 0."""
    if not isinstance(result, Regression):
        return ""
    ends = np.nan_to_num(findings_scene(result).extreme_matrices())
    if ends.min() >= -ROUNDING * ends.max():
        return ""
    if any(a.target.matrix.min() < 0 for a in result.mean.alignments):
        return ""
    return "Weights are fitted straight lines. Some fall below 0, as no input does."


def change_name(result: Result) -> str:
    """What the last estimate of the tables is."""
    if isinstance(result, Regression):
        return f"change per unit of {short(result._name, 20)}"
    names = [short(mean.name, 20) for mean in result.means.values()]
    return f"{names[1]} − {names[0]}" if len(names) == 2 else "highest − lowest group"


def listed_entries(
    result: Findings, most: int, least: int, width: int = 28
) -> tuple[list[ListedEntry], int]:
    """The significant entries, or the ``least`` that come closest; and how many are significant.

    Args:
        width: the most characters in a node's name.
    """
    frame, entries = result._ranked_entries(), AlignedEntries(result.mean.alignments)
    significant = int((frame["p_value"] <= LEVEL).sum())
    frame = frame.head(min(most, significant) or least)
    weights, features = entries.unflattened(np.ones(entries.values.shape[1]))
    units = result._flat(weights, result._in_own_units(features))
    link = " – " if entries.symmetric else " → "
    change, listed = result._estimates()[-1].name, []
    names = [pinched(caption, width) for caption in captions_of(result)]
    for place, row in zip(frame.index, frame.to_dict("records"), strict=True):
        rest = (
            f": {short(row['attribute'], width)}"
            if row["column"] < 0
            else link + names[row["column"]]
        )
        name, values = names[row["row"]] + rest, entries.values[:, place]
        numbers = (row["row"], row["column"], row[change], row["p_value"])
        interval = row.get("low", np.nan), row.get("high", np.nan)
        listed.append(ListedEntry(name, *numbers, *interval, row["count"], values * units[place]))
    return listed, significant
