"""Networks as vectors of one length, for scikit-learn."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._limits import check_tangent
from .._types import Array
from ..averaging.seeds import resized
from ..errors import GWError, check_choice, check_integer
from ..geometry import checks
from ..geometry.convert import argument, as_networks
from ..geometry.network import Network, assemble, with_matrix
from ..geometry.projection import PROJECTIONS
from ..options import Options, WorkOptions
from ..progress import ProgressOption, Reporter
from ..solver import solve
from ..work.workers import Workers
from .mean import frechet_mean
from .pca import flat_log, metric


class TangentSpace(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns networks of any size into vectors, by the compressed log map at a base of k nodes.

    A vector has k² entries, scaled so that dot products are the tangent inner product
    (Chowdhury and Needham 2020, §4).

    Args:
        base: ``"mean"`` for the mean of the training networks, or a network, taken as it is.
        size: the base's number of nodes. By default a mean has at most as many as the largest
            training network.
        projection, relation, measure, effort, seed, n_jobs, progress: as in `frechet_mean`.

    Attributes:
        base_: the base, after `fit`.
    """

    def __init__(
        self,
        base: Any = "mean",
        *,
        size: int | None = None,
        projection: str = "weighted",
        relation: str = "adjacency",
        measure: Any = None,
        effort: str = "balanced",
        seed: int = 0,
        n_jobs: int | None = None,
        progress: ProgressOption = True,
    ) -> None:
        self.base, self.size, self.projection = base, size, projection
        self.relation, self.measure, self.effort, self.seed = relation, measure, effort, seed
        self.n_jobs, self.progress = n_jobs, progress

    def _options(self) -> Options:
        return Options(**{name: getattr(self, name) for name in WorkOptions.__annotations__})

    def fit(self, X: Any, y: Any = None) -> TangentSpace:
        """Choose the base from a collection of networks. ``y`` is ignored."""
        options = self._options()
        check_choice("projection", self.projection, PROJECTIONS)
        size = None if self.size is None else check_integer("size", self.size)
        if not isinstance(self.base, str):
            base = argument("base", self.base)
            self.base_ = base if size is None else resized(base, checks.uniform(size), options.seed)
            return self
        if self.base != "mean":
            raise GWError(f"base must be 'mean' or a network; got {self.base!r}.")
        inputs = as_networks(X, "X", options)
        largest = size or max(map(len, inputs))
        check_tangent(len(inputs), largest)
        self.base_ = frechet_mean(
            inputs,
            size=size,
            max_size=largest,
            projection=self.projection,
            **vars(options),
        ).network
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Array:
        """`fit`, then `transform`."""
        networks = list(X) if hasattr(X, "__next__") else X  # a generator can be read only once
        return self.fit(networks).transform(networks)

    def transform(self, X: Any) -> Array:
        """One row of k² numbers for each network."""
        check_is_fitted(self)
        options = self._options()
        inputs = as_networks(X, "X", options)
        base = assemble(self.base_.matrix, self.base_.measure)
        check_tangent(len(inputs), len(base))
        vectors, done = np.empty((len(inputs), base.matrix.size)), 0
        items = dict.fromkeys(range(len(inputs)))
        reporter = Reporter(options.progress, "Tangent vectors", "networks", len(inputs))
        with reporter, Workers(inputs, options.n_jobs) as workers:
            for rows in workers.each(
                _logs, items, base, options.effort, options.seed, self.projection
            ):
                vectors[done : done + len(rows)], done = rows, done + len(rows)
                reporter.advance(len(rows))
        return vectors

    def inverse_transform(self, X: Any) -> list[Network]:
        """The network, on the base's nodes, that each row points to."""
        check_is_fitted(self)
        base, vectors = self.base_, np.atleast_2d(checks.real_array(X, "X"))
        if vectors.shape[1:] != (base.matrix.size,) or not np.isfinite(vectors).all():
            raise GWError(
                f"X must have finite rows of {base.matrix.size} numbers, as transform gives; "
                f"got shape {vectors.shape}."
            )
        changes = vectors.reshape(-1, *base.matrix.shape) / metric(base)
        return [with_matrix(base, base.matrix + change) for change in changes]

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """``w3_5`` is the change in the weight from the base's node 3 to its node 5."""
        check_is_fitted(self)
        return np.array([f"w{i}_{k}" for i, k in np.ndindex(self.base_.matrix.shape)], dtype=object)


def _logs(
    items: list[tuple[Network, None]], base: Network, effort: str, seed: int, projection: str
) -> list[Array]:
    return [flat_log(base, y, solve(base, y, effort, seed).plan, projection) for y, _ in items]
