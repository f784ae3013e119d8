"""Where GW helps to classify networks, and where something simpler does better."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import realdata
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, main

MOST_NETWORKS, MOST_CLASSES = 150, 5


def five_summaries(matrix: Array) -> list[float]:
    """The nodes, mean weight, spread of the weights and of the strengths, and clustering."""
    weights = np.abs(matrix) * (1 - np.eye(len(matrix)))
    paths = weights @ weights
    clustering = np.vdot(paths, weights) / (paths.sum() - paths.trace() or 1.0)
    return [len(matrix), matrix.mean(), matrix.std(), matrix.mean(axis=1).std(), clustering]


def _accuracy(vectors: Any, classes: Array, seed: int, each_column: bool) -> str:
    """Summaries have different units, so each is scaled. Entries share theirs."""
    vectors = np.asarray(vectors, float)
    scalers = [StandardScaler()] if each_column else []
    if not each_column:
        vectors = (vectors - vectors.mean(axis=0)) / np.sqrt(vectors.var(axis=0).sum() / 25)
    model = make_pipeline(*scalers, LogisticRegression(max_iter=1000))
    folds = RepeatedStratifiedKFold(n_splits=5, n_repeats=3, random_state=seed)
    return f"{cross_val_score(model, vectors, classes, cv=folds).mean():.0%}"


def _row(matrices: Sequence[Array], classes: Array, seed: int, named: bool = False) -> list[str]:
    rng = np.random.default_rng(seed)
    orders = [rng.permutation(len(matrix)) for matrix in matrices]
    shuffled = [
        matrix[np.ix_(order, order)] for matrix, order in zip(matrices, orders, strict=True)
    ]
    with warnings.catch_warnings(action="ignore"):  # that names or scale matter is the point
        vectors = gw.TangentSpace(seed=seed, progress=False).fit_transform(shuffled)
    edges = [matrix.ravel() for matrix in matrices]
    return [
        _accuracy(vectors, classes, seed, each_column=False),
        _accuracy(edges, classes, seed, each_column=False) if named else "–",
        _accuracy(list(map(five_summaries, matrices)), classes, seed, each_column=True),
        f"{np.unique(classes, return_counts=True)[1].max() / len(classes):.0%}",
    ]


def classification(seed: int) -> Rows:
    """Cross-validated accuracy of one logistic regression. The base sees all networks, no class."""
    yield "Networks", "`TangentSpace`", "Edges by name", "Five summaries", "Largest class"
    matrices, is_control = realdata.schizophrenia()
    yield "Schizophrenia, 27", *_row(matrices, is_control, seed, named=True)
    yield "Mice by genotype, 32", *_row(*realdata.mice(), seed, named=True)
    folder = realdata.ROOT / "studies" / "baboons"
    baboons = gw.read_many(folder / "*.graphml", info=folder / "groups.csv", progress=False)
    behaviour = baboons.info["behaviour"].to_numpy(str)
    yield "Baboons, 56", *_row([x.matrix for x in baboons], behaviour, seed)
    for name in ("MUTAG", "PTC_MR", "BZR", "IMDB-BINARY", "Letter-med", "Cuneiform"):
        graphs, classes, _ = realdata.tu(name)
        kept = np.flatnonzero(np.isin(classes, np.unique(classes)[:MOST_CLASSES]))
        kept = np.random.default_rng(seed).permutation(kept)[:MOST_NETWORKS]
        some = [graphs[k] for k in kept]
        yield f"{name}, {len(kept)}", *_row(some, classes[kept], seed)
    shapes = [matrix / matrix.mean() for matrix in realdata.shapes(range(160), seed)]
    yield "MPEG-7, 160 of one scale", *_row(shapes, np.arange(160) // 20, seed)


if __name__ == "__main__":
    main(classification)
