"""What a comparison of groups and a regression share: their tests, and their tables."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._types import Array
from ..geometry.frozen import Frozen
from ..geometry.fusion import Fusion
from ..geometry.network import node_names
from ..inference.entries import are_symmetric, entry_indices
from .mean import FrechetMean

if TYPE_CHECKING:
    import pandas as pd

LEVEL = 0.05


class Estimate(NamedTuple):
    """A column of the tables: a number for each weight, and for each feature if any count."""

    name: str
    matrix: Array
    features: Array | None


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Frozen):
    """The fields that `GroupComparison` and `Regression` both have and describe."""

    mean: FrechetMean
    p_value: float
    entry_p_values: Array
    node_p_values: Array
    permutations: int
    enumerated: bool
    _explained: float
    _feature_p_values: Array | None
    _scores: Array
    _adjusted_for: tuple[str, ...]

    @property
    def alpha(self) -> float:
        """The weight of the structure beside the attributes; 1 if none count."""
        return self.mean.alpha

    @property
    def _fusion(self) -> Fusion | None:
        return self.mean.alignments[0]._fusion

    def _estimates(self) -> list[Estimate]:
        """The last is the change that was tested."""
        raise NotImplementedError

    def _flat(self, matrix: Array, features: Array | None) -> Array:
        weights = matrix[self._indices]
        return weights if features is None else np.r_[weights, features.ravel()]

    @cached_property
    def _indices(self) -> tuple[Array, Array]:
        return entry_indices(len(self.mean.network), are_symmetric(self.mean.alignments))

    def _in_own_units(self, features: Array | None) -> Array | None:
        if self._fusion is None or features is None:
            return None
        return np.column_stack([column.values for column in self._fusion.decode(features).values()])

    def to_frame(self) -> pd.DataFrame:
        """A row for each entry of the mean, by rising p-value and then by falling size.

        ``source`` and ``target`` are labels, and ``row`` and ``column`` their places. Symmetric
        networks have each pair once. An attribute's row has its name under ``attribute``, no
        target, and -1 as its column. The p-values are corrected for all rows.
        """
        return self._ranked_entries().reset_index(drop=True)

    def _ranked_entries(self) -> pd.DataFrame:
        """Its index is the column of `Entries`."""
        import pandas as pd

        rows, columns = self._indices
        names = self._fusion.feature_names() if self._fusion else []
        size, attributes = len(self.mean.network), [""] * len(rows)
        rows = np.r_[rows, np.arange(size).repeat(len(names))]
        columns = np.r_[columns, np.full(size * len(names), -1)]
        labels = pd.Series([*node_names(self.mean.network), ""], dtype=object).to_numpy()
        table = {"source": labels[rows], "target": labels[columns]}
        if names:
            table["attribute"] = attributes + names * size
        for name, matrix, features in self._estimates():
            table[name] = change = self._flat(matrix, self._in_own_units(features))
        table["p_value"] = self._flat(self.entry_p_values, self._feature_p_values)
        frame = pd.DataFrame(table | {"row": rows, "column": columns})
        return frame.iloc[np.lexsort((-np.abs(change), table["p_value"]))]

    def node_frame(self) -> pd.DataFrame:
        """A row for each node of the mean: the significant ones first, and then by falling size.

        The size is the root mean square change of the node's weights, out and in. The p-values
        are corrected for all nodes. The index is the node's place.
        """
        import pandas as pd

        (name, change, _), mass = self._estimates()[-1], self.mean.network.measure
        size = np.sqrt((change**2 @ mass + mass @ change**2) / 2)
        labels = list(node_names(self.mean.network))
        frame = pd.DataFrame({"node": labels, name: size, "p_value": self.node_p_values})
        return frame.iloc[np.lexsort((-size, self.node_p_values > LEVEL))]

    def _table(self) -> pd.DataFrame:
        return self.to_frame()

    def _entries_note(self) -> str:
        found = int((self._flat(self.entry_p_values, self._feature_p_values) <= LEVEL).sum())
        return f"{found:,} significant {'entry' if found == 1 else 'entries'}"
