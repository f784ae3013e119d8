"""Apply a relation and a measure, leaving out whatever a network has had already."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._types import Array
from ..errors import GWError, blame, did_you_mean
from . import checks, relations, skeleton
from .attributes import columns_of
from .graphs import graph_edges, node_attribute
from .parts import Parts, Preparation
from .steps import steps_of


def prepared(
    plain: Parts, relation: Any, measure: Any, graph: Any = None, weight: str | None = None
) -> Parts:
    """The parts themselves if nothing is left to do. Some of the new masses may be 0.

    Args:
        graph, weight: the networkx graph that the parts came from, if any.
    """
    had, measure_name = plain.preparation, _name_of_measure(measure)
    steps = [step for step in steps_of(relation) if step.name not in had.steps]
    weighed = measure is None or measure_name == had.measure
    if weighed and not steps:
        return plain
    masses = plain.measure if weighed else _masses(plain, measure, graph)
    matrix, edges = plain.matrix, plain.edges
    for step in steps:
        if step.name == "shortest_path" and edges is not None:
            matrix = skeleton.paths_along(edges, matrix, masses > 0, plain)
        elif step.name == "shortest_path":
            lengths = _edge_lengths(matrix, graph if matrix is plain.matrix else None, weight)
            matrix = relations.shortest_paths(lengths, masses > 0, plain.nodes)
        else:
            before, matrix = matrix, step.apply(matrix, masses)
            edges = None if edges is None else skeleton.after(step.name, edges, before, matrix)
        with blame(f"relation {step.name.partition(' ')[0]}"):
            checks.check_finite(matrix, plain.labels)
    has = Preparation(had.steps + tuple(step.name for step in steps), measure_name or had.measure)
    return plain._replace(matrix=matrix, measure=masses, preparation=has, edges=edges)


def _name_of_measure(measure: Any) -> str | None:
    if measure is None or isinstance(measure, str):
        return measure
    import joblib

    return f"values {joblib.hash(measure)}"


def _edge_lengths(matrix: Array, graph: Any, weight: str | None) -> Array:
    if graph is None:
        return np.where(matrix == 0, np.inf, matrix)
    # A graph can say what a matrix cannot: an edge of length 0, or the shorter of two edges.
    rows, cols, values = graph_edges(graph, weight)
    lengths = np.full(matrix.shape, np.inf)
    np.minimum.at(lengths, (rows, cols), values)
    return lengths


def _masses(plain: Parts, measure: Any, graph: Any) -> Array:
    if isinstance(measure, str):
        if measure == "uniform":
            return checks.uniform(len(plain.measure))
        if measure == "degree":
            if not plain.matrix.any():
                raise GWError("measure: no node has an edge, so no degree. Use 'uniform'.")
            measure = np.abs(plain.matrix).sum(axis=0) + np.abs(plain.matrix).sum(axis=1)
        elif graph is not None:
            measure = node_attribute(graph, measure)
        elif measure in plain.attributes:
            measure = columns_of(plain.attributes)[measure].by_node()
        else:
            known = ["uniform", "degree", *plain.attributes]
            raise GWError(
                "measure must be uniform, degree, an attribute, a vector or a mapping; got "
                f"{measure!r}.{did_you_mean(measure, known)}"
            )
    values = checks.by_node(measure, plain.labels, len(plain.measure), "measure")
    return checks.probabilities(values, len(plain.measure), "measure", "node")
