"""Networks to and from networkx graphs and pandas frames."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._limits import check_nodes
from .._types import Array
from ..errors import GWError, brief, check_number, did_you_mean, warn
from . import checks
from .network import Network, is_symmetric, node_names

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


def is_graph(obj: object) -> bool:
    return "networkx" in sys.modules and isinstance(obj, sys.modules["networkx"].Graph)


def graph_edges(graph: nx.Graph, weight: str | None) -> tuple[Array, Array, Array]:
    """Row, column and weight of every edge, both ways round if the graph is undirected."""
    index = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    if edges and weight not in (None, "weight") and not any(weight in data for *_, data in edges):
        known = {key for *_, data in edges for key in data}
        raise GWError(
            f"weight: no edge has an attribute {weight!r}.{did_you_mean(weight, known)} "
            "Use weight=None for an unweighted graph."
        )
    entries = []
    for u, v, data in edges:
        value = 1.0 if weight is None else data.get(weight, 1.0)
        if not isinstance(value, numbers.Real | np.bool_):
            raise GWError(
                f"edge {u!r} to {v!r} has {weight} {brief(value)}, which is not a real number. "
                "Convert it, or use weight=None."
            )
        entries.append((index[u], index[v], float(value)))
        if u != v and not graph.is_directed():
            entries.append((index[v], index[u], float(value)))
    rows, cols, values = np.array(entries).reshape(-1, 3).T
    return rows.astype(np.int64), cols.astype(np.int64), values


def graph_positions(graph: nx.Graph) -> Array | None:
    """Coordinates from ``pos``, or from ``x`` and ``y``, if every node has usable ones."""
    nodes = [data for _, data in graph.nodes(data=True)]
    for take in (lambda data: data["pos"], lambda data: (data["x"], data["y"])):
        try:
            return checks.coordinates([take(data) for data in nodes], "positions")
        except (KeyError, GWError):
            continue
    return None


def node_attribute(graph: nx.Graph, name: str) -> list[Any]:
    nodes = dict(graph.nodes(data=True))
    for node, data in nodes.items():
        if name not in data:
            raise GWError(
                f"measure: node {node!r} has no attribute {name!r}."
                f"{did_you_mean(name, ['uniform', 'degree', *data])} "
                "Use uniform, degree, or an attribute that every node has."
            )
    return [data[name] for data in nodes.values()]


def to_graph(network: Network, threshold: float) -> nx.Graph:
    import networkx as nx

    shown = np.abs(network.matrix) > check_number("threshold", threshold, low=0)
    symmetric = is_symmetric(network.matrix)
    graph = nx.Graph() if symmetric else nx.DiGraph()
    if network.name:
        graph.name = network.name
    nodes = checks.distinct(node_names(network))
    for i, node in enumerate(nodes):
        graph.add_node(node, mass=float(network.measure[i]))
        if network.positions is not None:
            graph.nodes[node]["pos"] = tuple(network.positions[i].tolist())
    graph.add_weighted_edges_from(
        (nodes[i], nodes[k], float(network.matrix[i, k]))
        for i, k in np.argwhere(np.triu(shown) if symmetric else shown)
    )
    return graph


def frame_contents(frame: pd.DataFrame) -> tuple[Any, list[Hashable] | None]:
    """A frame's values, with the columns put in the order of the rows, and its labels."""
    check_nodes(min(frame.shape))
    values, rows, cols = frame.to_numpy(), list(frame.index), list(frame.columns)
    if len(cols) == len(rows) + 1 and isinstance(values[:1, 0].tolist()[0] if rows else 0, str):
        raise GWError(
            f"the frame's first column, {cols[0]!r}, holds names. "
            "Make it the index with set_index, or read the file with index_col=0."
        )
    numbered, names = list(range(len(rows))), {str(col).lower() for col in cols}
    if any(ends <= names for ends in ({"source", "target"}, {"from", "to"})) and set(rows) != set(
        cols
    ):
        raise GWError("the frame is an edge list. Make it a graph with nx.from_pandas_edgelist.")
    if len(rows) != len(cols) or rows == cols == numbered:
        return values, None
    order = match_columns([str(row) for row in rows], [str(col) for col in cols])
    if order is not None:
        return values[:, order], rows
    if numbered in (rows, cols):
        return values, cols if rows == numbered else rows
    check_unrelated_names([str(row) for row in rows], [str(col) for col in cols])
    warn("The frame's rows and columns have different names; took them to be in the same order.")
    return values, rows


def match_columns(rows: list[str], cols: list[str]) -> list[int] | None:
    """Where each row's column is, or None if the two lists do not hold the same names."""
    if rows == cols:
        return list(range(len(rows)))
    place = {name: k for k, name in enumerate(cols)}
    if len(place) == len(rows) and set(rows) == set(place):
        return [place[name] for name in rows]
    return None


def check_unrelated_names(rows: list[str], cols: list[str]) -> None:
    """Refuse names that half agree: reading such columns by position would mix nodes up."""
    place = {name: k for k, name in enumerate(cols)}
    if any(place.get(name, i) != i for i, name in enumerate(rows)):
        odd = next((name for name in rows if name not in place), None)
        cause = f"row {odd!r} has no column" if odd is not None else "some names repeat"
        raise GWError(
            f"the rows and columns name different nodes: {cause}. Give both the same names."
        )
