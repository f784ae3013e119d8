"""Make networks, and lists of them, from whatever users have."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._limits import check_nodes
from .._types import Array, NetworkLike
from ..errors import GWError, brief, check_choice, did_you_mean, named
from . import checks, relations
from .adapters import graph_edges, graph_positions, is_graph, node_attribute
from .network import Network, assemble, node_names, with_name


def as_network(
    obj: NetworkLike,
    *,
    relation: str = "adjacency",
    measure: Any = None,
    weight: str | None = "weight",
) -> Network:
    """Make a Network. Every function that takes a network calls this on it.

    Args:
        obj: a Network, a square array or nested list, a scipy sparse matrix, a DataFrame (columns
            are matched to rows by name), any networkx graph (parallel edges add up), a pair
            ``(matrix, measure)``, or a result that has a ``network``, such as a mean.
        relation: ``adjacency`` keeps the matrix. ``shortest_path`` reads weights as lengths,
            ``laplacian`` is D - A, and ``heat`` is exp(-(D - A)).
        measure: ``uniform``, ``degree`` (absolute weight in and out), the name of a node
            attribute, a vector, or a mapping from label to mass. By default the input's own
            masses, or else uniform.
        weight: the edge attribute that holds a graph's weights; None makes every edge 1.
    """
    if relation != "adjacency":
        check_choice("relation", relation, relations.RELATIONS)
    elif measure is None:
        if type(obj) is Network:
            return obj
        if type(obj) is np.ndarray:
            return Network(obj)
    if _is_pair(obj):
        obj, measure = obj[0], obj[1] if measure is None else measure
    graph = obj if is_graph(obj) else None
    plain = _plain_network(obj) if graph is None else _graph_network(graph, weight)
    if relation == "adjacency" and measure is None:
        return plain

    masses = _masses(plain, measure, graph)
    matrix = plain.matrix
    if relation == "shortest_path":
        lengths = _edge_lengths(plain, graph, weight)
        matrix = relations.shortest_paths(lengths, masses > 0, node_names(plain))
    elif relation != "adjacency":
        matrix = relations.heat(matrix) if relation == "heat" else relations.laplacian(matrix)
    return Network(matrix, masses, labels=plain.labels, positions=plain.positions, name=plain.name)


def argument(
    name: str,
    obj: NetworkLike,
    relation: str = "adjacency",
    measure: Any = None,
    weight: str | None = "weight",
) -> Network:
    """`as_network`, with errors that name the argument."""
    try:
        return as_network(obj, relation=relation, measure=measure, weight=weight)
    except GWError as error:
        raise named(error, name) from None


def as_networks(
    collection: Any,
    name: str = "networks",
    relation: str = "adjacency",
    measure: Any = None,
    weight: str | None = "weight",
) -> list[Network]:
    """The networks of a list, dict, generator or 3-D array. A dict's keys become their names."""
    if not is_collection(collection):
        raise GWError(
            f"{name} must be a collection of networks (a list, dict, generator or 3-D array), "
            f"not one {type(collection).__name__}. "
            + ("Read files with read_many." if _is_path(collection) else "Put it in a list.")
        )
    keyed = isinstance(collection, Mapping)
    if isinstance(collection, np.ndarray) and collection.dtype == object and collection.ndim == 2:
        collection = collection.ravel()  # a MATLAB cell array
    if isinstance(collection, np.ndarray) and collection.ndim == 3:
        first, second, third = collection.shape
        if first == second != third:
            raise GWError(
                f"{name} has shape {collection.shape}, but the first axis must count the "
                "networks. Use np.moveaxis(stack, -1, 0)."
            )
    networks = []
    for key, item in collection.items() if keyed else enumerate(collection):
        network = argument(f"{name}[{key!r}]", item, relation, measure, weight)
        networks.append(with_name(network, str(key)) if keyed else network)
    if not networks:
        raise GWError(f"{name} is empty. Give at least one network.")
    return networks


def is_collection(obj: Any) -> bool:
    """Whether ``obj`` is meant as several networks rather than one."""
    if isinstance(obj, np.ndarray):
        if obj.dtype == object and obj.ndim in (1, 2):
            return obj.size == 0 or not np.isscalar(obj.flat[0])
        return obj.ndim == 3
    if isinstance(obj, list | tuple):
        return not obj or not (_is_pair(obj) or _is_flat(obj[0]))
    single = _is_path(obj) or is_graph(obj) or hasattr(obj, "tocsr") or hasattr(obj, "columns")
    return isinstance(obj, Iterable) and not single


def _is_path(obj: object) -> bool:
    return isinstance(obj, str | bytes | os.PathLike)


def _is_flat(obj: Any) -> bool:
    """A number, or a row of numbers."""
    if isinstance(obj, list | tuple):
        return not obj or obj[0] is None or (np.isscalar(obj[0]) and not _is_path(obj[0]))
    return not _is_path(obj) and (np.isscalar(obj) or getattr(obj, "ndim", 2) < 2)


def _is_pair(obj: Any) -> bool:
    if not (isinstance(obj, tuple) and len(obj) == 2) or _is_flat(obj[0]) or _is_path(obj[0]):
        return False
    masses = obj[1]
    shape = getattr(masses, "shape", ())
    column = len(shape) == 2 and 1 in shape and shape != (1, 1)
    return masses is None or isinstance(masses, str | Mapping) or column or _is_flat(masses)


def _plain_network(obj: Any) -> Network:
    if isinstance(obj, Network):
        return obj
    if _is_path(obj):
        raise GWError(f"{brief(obj)} is text, not a network. Read a file with read(path).")
    if hasattr(obj, "__array__") or hasattr(obj, "tocsr") or isinstance(obj, list | tuple):
        if isinstance(obj, list | tuple) and obj and is_collection(obj):
            raise GWError(f"this is a collection of {len(obj)}, not one network. Pick one.")
        return Network(obj)
    if isinstance(inner := getattr(obj, "network", None), Network):
        return inner
    raise GWError(
        f"cannot make a network from {type(obj).__name__}. "
        "Give a square matrix, a DataFrame, a networkx graph or a Network."
    )


def _graph_network(graph: Any, weight: str | None) -> Network:
    size = len(graph)
    if size == 0:
        raise GWError("the graph is empty. A network needs at least one node.")
    check_nodes(size)
    rows, cols, values = graph_edges(graph, weight)
    matrix = np.zeros((size, size))
    np.add.at(matrix, (rows, cols), values)
    labels = checks.node_labels(graph.nodes, size)
    checks.check_finite(matrix, labels)
    name = str(graph.name) if graph.name else None
    return assemble(matrix, checks.uniform(size), labels, graph_positions(graph), name)


def _edge_lengths(plain: Network, graph: Any, weight: str | None) -> Array:
    if graph is None:
        return np.where(plain.matrix == 0, np.inf, plain.matrix)
    # A graph can say what a matrix cannot: an edge of length 0, or the shorter of two edges.
    rows, cols, values = graph_edges(graph, weight)
    lengths = np.full(plain.matrix.shape, np.inf)
    np.minimum.at(lengths, (rows, cols), values)
    return lengths


def _masses(plain: Network, measure: Any, graph: Any) -> Array:
    if measure is None:
        return plain.measure
    if isinstance(measure, str):
        if measure == "uniform":
            return checks.uniform(len(plain))
        if measure == "degree":
            if not plain.matrix.any():
                raise GWError("measure: no node has an edge, so no degree. Use 'uniform'.")
            measure = np.abs(plain.matrix).sum(axis=0) + np.abs(plain.matrix).sum(axis=1)
        elif graph is not None:
            measure = node_attribute(graph, measure)
        else:
            raise GWError(
                f"measure must be uniform, degree, a vector or a mapping; got {measure!r}, and "
                f"only graphs have node attributes.{did_you_mean(measure, ['uniform', 'degree'])}"
            )
    values = checks.by_node(measure, plain.labels, len(plain), "measure")
    return checks.probabilities(values, len(plain), "measure", "node")
