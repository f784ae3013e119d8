"""Check what `load` has restored. Kernels trust shapes and indices, so nothing unchecked may pass.

Each check gets an object whose parts have passed theirs, and raises ValueError with the cause.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..geometry.alignment import Alignment
from ..geometry.matching import OBJECTIVES
from ..inference.details import ASPECTS, Details
from ..inference.method import DIRECTIONS
from ..network.attributes import columns_of
from ..network.fusion import Fusion
from ..network.holding import HELD_METRICS
from ..network.network import Network, is_dense, weights_of
from ..network.weights import SparseWeights, Weights
from ..options import EFFORTS
from ..runtime.stored_arrays import ANY, check_array, check_indices, check_plan, require


def check_stored(kind: str, stored: Any) -> None:
    try:
        _CHECKS[kind](stored)
        fusion = vars(stored).get("_fusion")
        require(fusion is None or isinstance(fusion, Fusion), "its fusion is no Fusion")
        if call := dict(vars(stored).get("_call", ())):
            _are(str, "its function or version", call.get("function"), call.get("version"))
            require(call.get("effort") in EFFORTS, "its effort is unknown")
            _number("its seed", call.get("seed"))
    except ValueError as error:
        raise ValueError(f"in a {kind}, {error}") from None


def _are(kind: type, name: str, *values: Any) -> None:
    require(all(isinstance(value, kind) for value in values), f"{name} is no {kind.__name__}")


def _number(name: str, value: Any, low: float = 0.0, high: float = np.inf) -> None:
    is_number = type(value) in (int, float) and np.isfinite(value)
    require(is_number and low <= value <= high, f"{name} is {value!r}")


def _names(name: str, names: Any, kind: type, shape: tuple[int, ...]) -> None:
    """None, or a different name for each number of a vector of this shape."""
    if names is not None:
        _are(tuple, name, names)
        _are(kind, f"one of {name}", *names)
        require((len(names),) == (len(set(names)),) == shape, f"{name} do not fit")


def _masses(name: str, masses: Any, size: int | None, total: float = 1.0) -> None:
    check_array(name, masses, (size,), low=0)
    require(abs(masses.sum() - total) < 1e-6, f"{name} sums to {masses.sum():g}")


def _dense(weights: Any) -> None:
    check_array("the matrix", weights.matrix, (len(weights.matrix),) * 2)


def _sparse(weights: Any) -> None:
    check_array("the weights", weights.data, (ANY,))
    check_indices("the rows' starts", weights.indptr, (ANY,), len(weights.data) + 1)
    check_indices("the columns", weights.indices, weights.data.shape, len(weights))
    starts = weights.indptr
    in_order = starts[0] == 0 and starts[-1] == len(weights.data) and (np.diff(starts) >= 0).all()
    require(in_order, "the rows' starts are out of order")


def _points(weights: Any) -> None:
    check_array("the points", weights.points, (ANY, ANY))
    require(weights.metric in HELD_METRICS, f"the metric is {weights.metric!r}")


def _paths(weights: Any) -> None:
    _are(SparseWeights, "the graph", weights.edges)
    check_array("the lengths", weights.edges.data, (ANY,), low=0)


def _copied(weights: Any) -> None:
    _are(Weights, "the original", weights.original)
    check_indices("the copies", weights.index, (ANY,), len(weights.original))


def _mixed(weights: Any) -> None:
    _are(Weights, "a part", *weights.parts)
    require(len(set(map(len, weights.parts))) == 1, "the parts differ in size")
    check_array("the factors", np.array(weights.factors, float), (len(weights.parts),))
    require(weights.step in ("", "log", "sqrt"), f"the step is {weights.step!r}")


def _network(x: Network) -> None:
    if is_dense(x):
        _dense(weights_of(x))
    size = len(weights_of(x))
    _masses("the measure", x.measure, size)
    require(size > 0 and x.measure.min() > 0, "a node has no mass")
    has_labels = isinstance(x.labels, tuple) and len(x.labels) == size
    require(x.labels is None or has_labels, f"the labels are not {size}")
    hash(x.labels)
    _are(str, "the name, or a step", x.name or "", *x._preparation.steps)
    if x.positions is not None:
        check_array("the positions", x.positions, (size, ANY))
    if x._edges is not None:
        check_array("the edges", x._edges, (ANY, 3), low=0)
    for name, column in columns_of(x.attributes).items():
        what = f"the attribute {name!r}"
        _names(f"the columns of {name!r}", column.fields, str, column.values.shape[1:])
        if column.is_coded:  # -1 is missing
            check_indices(what, column.values + 1, (size,), len(column.categories or ()) + 1)
        else:
            width = (len(column.categories),) if column.categories else column.values.shape[1:2]
            check_array(what, column.values, (size, *width), finite=False)


def _fusion(fusion: Fusion) -> None:
    fields = fusion.fields or (None,) * len(fusion.names)
    parts = fusion.names, fusion.shapes, fusion.categories, fusion.scales, fields
    require(len(set(map(len, parts))) == 1, "the attributes are not all described")
    _are(str, "an attribute's name", *fusion.names)
    for name, shape, categories, _, columns in zip(*parts, strict=True):
        is_shape = len(shape) < 2 and all(type(width) is int and width > 0 for width in shape)
        require(is_shape, f"{name!r} has shape {shape}")
        _names(f"the categories of {name!r}", categories, object, shape)
        _names(f"the columns of {name!r}", columns, str, shape)
    check_array("the scales", np.array(fusion.scales, float), (ANY,), low=0)
    _number("alpha", fusion.alpha, high=1)
    _number("beta", fusion.beta, high=1)


def _pairs(pair: Any, mass: Any) -> None:
    _are(Network, "an end", pair.source, pair.target)
    sizes = len(pair.source), len(pair.target)
    check_plan(pair.source_index, pair.target_index, mass, *sizes)
    _number("the distance", pair.distance)
    _number("its error", pair.distance_error)
    if pair._held is not None:
        check_indices("the known pairs", pair._held, (2, ANY), max(sizes))
        require((sizes > pair._held.T).all(), "the known pairs are out of range")


def _alignment(a: Alignment) -> None:
    _pairs(a, a.mass)
    _are(bool, "a flag", a.converged, a._whole)
    _number("the share", a.partial, 1e-300, 1)
    _masses("the coupling", a.mass, ANY, a.partial)
    for end, nodes in ((a.source, a.source_index), (a.target, a.target_index)):
        if a._whole:
            require(len(np.unique(nodes)) == len(nodes), "a node has two partners")
        else:
            excess = np.bincount(nodes, a.mass, len(end)) - end.measure
            require(excess.max() < 1e-6, "the coupling does not fit the masses")


def _matching(matching: Any) -> None:
    pairs = min(len(matching.source), len(matching.target))
    _pairs(matching, np.ones(pairs))
    require(matching.objective in OBJECTIVES, f"the objective is {matching.objective!r}")
    for nodes in (matching.source_index, matching.target_index):
        require(len(np.unique(nodes)) == pairs, "a node has two partners")


def _features(name: str, features: Any, fusion: Fusion, *shape: int) -> None:
    if fusion or features is not None:
        check_array(name, features, (*shape, fusion.width))


def _vector(v: Any) -> None:
    _are(Network, "the origin", v.origin)
    check_indices("the nodes", v.index, (ANY,), len(v.origin))
    _masses("the masses", v.mass, len(v.index))
    check_array("the matrix", v.matrix, (len(v.index),) * 2)
    _features("the attributes", v._features, v._fusion, len(v.index))


def _collection(result: Any, sources: list[Network]) -> None:
    _are(Alignment, "an alignment", *result.alignments)
    sizes = [len(a.source) for a in result.alignments]
    require(sizes == list(map(len, sources)) != [], "the alignments are of other networks")
    check_array("the history", result.history, (ANY,), low=0)
    require(len(result.history) > 0, "there is no loss")
    _facts(result, len(sources))


def _facts(result: Any, count: int) -> None:
    require(all(len(values) == count for _, values in result._facts), "the info lacks rows")


def _mean(mean: Any) -> None:
    _are(Network, "the mean", mean.network)
    _masses("the weights", mean.weights, ANY)
    _collection(mean, [mean.network] * len(mean.weights))


def _clustering(found: Any) -> None:
    _are(Network, "a centre", *found.centers)
    check_indices("the labels", found.labels, (ANY,), len(found.centers))
    _collection(found, [found.centers[label] for label in found.labels])


def _pca(pca: Any) -> None:
    _are(Network, "a network", pca.mean, *pca.networks)
    size = len(pca.mean)
    check_array("the components", pca.components, (ANY, size, size))
    count = len(pca.components)
    for variances in (pca.explained_variance, pca.explained_variance_ratio):
        check_array("the variances", variances, (count,), low=0)
    check_array("the scores", pca.scores, (len(pca.networks), count))
    _features("the attributes", pca._features, pca._fusion, count, size)
    for shares, shape in ((pca._entry_presence, (size, size)), (pca._label_agreement, (size,))):
        if shares is not None:
            check_array("the shares", shares, shape, low=0, high=1 + 1e-6)
    _facts(pca, len(pca.networks))
    _are(Alignment, "an alignment", *pca._alignments)
    _are(float, "a weight", *pca._weights)
    for kept in (pca._alignments, pca._weights):  # files before version 3 have none
        require(len(kept) in (0, len(pca.networks)), "it has other inputs than networks")


def _findings(found: Any, networks: list[Network], estimates: int) -> int:
    """Returns the number of inputs."""
    require(type(found.mean).__name__ == "FrechetMean", "the mean is no mean")
    size, count = len(found.mean.network), len(found.mean.alignments)
    _are(Network, "a fit", *networks)
    require(all(len(x) == size for x in networks), "a fit has other nodes than the mean")
    _number("the p-value", found.p_value, high=1)
    _number("the effect size", found._explained, high=1)
    check_array("the entries' p-values", found.entry_p_values, (size, size), low=0, high=1)
    check_array("the nodes' p-values", found.node_p_values, (size,), low=0, high=1)
    check_array("the scores", found._scores, (count, 2))
    _features("the attributes' p-values", found._feature_p_values, found._fusion, size)
    entries = len(found._flat(found.entry_p_values, found._feature_p_values))
    if found._estimable is not None:
        require(found._estimable.shape == (estimates, entries), "the estimates lack entries")
    if (details := found._details) is not None:
        _are(Details, "the record of the test", details)
        check_array("the statistics", details.statistic, (entries,), finite=False)
    return count


def _details(details: Details) -> None:
    _are(bool, "an option", details.equal_var, details.equal_size, details.guarded)
    require(details.alternative in DIRECTIONS, f"the alternative is {details.alternative!r}")
    _are(str, "a sentence", *details.cautions, *details.out_of_reach, details.exchanged or "")
    shape = details.statistic.shape
    check_array("the intervals", details.margin, shape, finite=False)
    for p_values in (details.uncorrected, details.q_value):
        check_array("the entries' p-values", p_values, shape, low=0, high=1)
    check_array("the sets' p-values", details.subnetwork_p_values, (ANY,), low=0, high=1)
    if details.cluster_threshold is not None:  # -1 is none
        _number("the threshold", details.cluster_threshold, high=1)
        check_indices(
            "the sets", details.subnetwork_of + 1, shape, len(details.subnetwork_p_values) + 1
        )
    check_array("the aspects", details.aspect_changes, (len(ASPECTS),), finite=False)
    check_array("their p-values", details.aspect_p_values, (len(ASPECTS),), low=0, high=1)


def _comparison(found: Any) -> None:
    groups = len(found._levels)
    count = _findings(found, list(found._means), groups)
    is_whole = len(found.groups) == count and len(found._means) == groups > 1
    require(is_whole and set(found.groups) == set(found._levels), "the groups do not fit")
    if found._post_hoc is not None:
        check_array("the pairs", found._post_hoc, (groups * (groups - 1) // 2, 3), finite=False)


def _regression(found: Any) -> None:
    count = _findings(found, [found._at_average, found._own_means or found._at_average], 2)
    check_array("the numbers", found.values, (count,))
    check_array("the slope", found.slope, found.entry_p_values.shape)
    _features("the attributes' slope", found._feature_slope, found._fusion, len(found.slope))


def _of_an_alignment(result: Any) -> None:
    _are(Alignment, "the alignment", result.alignment)


def _geodesic(path: Any) -> None:
    _of_an_alignment(path)
    _number("the cost of rounding", path.rounding_cost, low=-np.inf)


def _summary(summary: Any) -> None:
    _are(str, "its text", summary.title, summary.outcome, summary.methods)
    kinds = {tuple(map(type, row)) for row in summary._checks}
    require(kinds == {(str, float, bool, str)}, "its checks are no table")


_CHECKS: dict[str, Callable[[Any], None]] = {
    "DenseWeights": _dense,
    "SparseWeights": _sparse,
    "PointWeights": _points,
    "PathWeights": _paths,
    "CopiedWeights": _copied,
    "MixedWeights": _mixed,
    "Network": _network,
    "Fusion": _fusion,
    "Alignment": _alignment,
    "Geodesic": _geodesic,
    "Compression": _of_an_alignment,
    "Matching": _matching,
    "TangentVector": _vector,
    "FrechetMean": _mean,
    "Clustering": _clustering,
    "TangentPCA": _pca,
    "Details": _details,
    "Summary": _summary,
    "GroupComparison": _comparison,
    "Regression": _regression,
}
