"""What a comparison of groups and a regression share: their tests, and their tables."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._types import Array
from ..geometry.alignment import plan_of
from ..geometry.projection import node_presence
from ..inference.details import ASPECTS, LEVEL as LEVEL, Details
from ..inference.entries import are_symmetric, entry_indices
from ..network.fusion import Fusion
from ..network.identity.node_names import agreement_columns, distinct_names
from ..network.network import count
from ..trust.searched import Searched
from ..trust.summary import Summary
from .checks.pool import Pool
from .checks.summaries import summary_at_mean
from .mean import FrechetMean

if TYPE_CHECKING:
    import pandas as pd

    from ..inference.variables import Variable


ON_THE_MATCHING = "Findings at entries and nodes rest on a search's matching of the nodes."


class Estimate(NamedTuple):
    """A column of the tables: a number for each weight, and for each feature if any count."""

    name: str
    matrix: Array
    features: Array | None


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Searched):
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
    # For each estimate and entry, whether the networks that have it can tell; None if all can.
    _estimable: Array | None = field(default=None, kw_only=True)
    _details: Details | None = field(default=None, kw_only=True)  # files before version 3 have none

    @property
    def aspects(self) -> pd.DataFrame | None:
        """What differs, as a ``change`` and a ``p_value`` for each aspect, corrected together.

        ``size`` is the count of nodes, ``level`` the mean weight and ``scale`` their standard
        deviation. ``pattern`` is what is left when both are taken out; its change is a root mean
        square, in standard deviations. ``spread`` is the distance from the group's own mean, or
        from the trend. These tests are two-sided.
        """
        import pandas as pd

        if (details := self._details) is None:
            return None
        table = {"change": details.aspect_changes, "p_value": details.aspect_p_values}
        return pd.DataFrame(table, pd.Index(ASPECTS, name="aspect"))

    @property
    def subnetworks(self) -> pd.DataFrame | None:
        """Connected sets of entries that pass ``cluster_threshold``, the largest first.

        Each has its count of ``entries`` and of ``nodes``, and a ``p_value`` that is corrected for
        all sets. That belongs to the set: it says that there is an effect somewhere in it, and not
        that any one entry has one. `to_frame` says which entries are in which.
        """
        import pandas as pd

        if (details := self._details) is None or details.cluster_threshold is None:
            return None
        numbers, ends = details.subnetwork_of[: len(self._indices[0])], np.array(self._indices)
        members = [numbers == number for number in range(len(details.subnetwork_p_values))]
        table = {
            "entries": np.array([own.sum() for own in members], int),
            "nodes": np.array([len(np.unique(ends[:, own])) for own in members], int),
            "p_value": details.subnetwork_p_values,
        }
        return pd.DataFrame(table).rename_axis("subnetwork")

    @property
    def _fusion(self) -> Fusion:
        return self.mean._fusion

    @cached_property
    def _has(self) -> Array:
        """(networks, nodes): which network has which node of the mean."""
        return node_presence(list(map(plan_of, self.mean.alignments)), len(self.mean.network))

    @cached_property
    def _rests_on_matching(self) -> bool:
        """Whether an entry, node or subnetwork is significant among nodes that a search matched."""
        p_values = [self._flat(self.entry_p_values, self._feature_p_values), self.node_p_values]
        p_values += [self._details.subnetwork_p_values] if self._details else []
        names_a_place = bool((np.concatenate(p_values) <= LEVEL).any())
        return names_a_place and not self._pool().kind.named

    def _pool(self) -> Pool:
        return Pool.of(self, self.mean.alignments, self.mean.weights)

    def _estimates(self) -> list[Estimate]:
        """The last is the change that was tested. They are NaN where the networks cannot tell."""
        raise NotImplementedError

    def _masked(self, number: int, estimate: Estimate) -> Estimate:
        if self._estimable is None:
            return estimate
        name, matrix, features = estimate
        (rows, columns), estimable = self._indices, self._estimable[number]
        known = np.ones(matrix.shape, bool)
        known[columns, rows] = estimable[: len(rows)]  # stays only if symmetric
        known[rows, columns] = estimable[: len(rows)]
        if features is not None:
            features = np.where(estimable[len(rows) :].reshape(features.shape), features, np.nan)
        return Estimate(name, np.where(known, matrix, np.nan), features)

    def _names(self) -> list[Hashable]:
        return distinct_names(self.mean.network.labels, len(self.mean.network))

    def _flat(self, matrix: Array, features: Array | None) -> Array:
        weights = matrix[self._indices]
        return weights if features is None else np.r_[weights, features.ravel()]

    @cached_property
    def _indices(self) -> tuple[Array, Array]:
        return entry_indices(len(self.mean.network), are_symmetric(self.mean.alignments))

    def _in_own_units(self, features: Array | None) -> Array | None:
        if not self._fusion or features is None:
            return None
        return np.column_stack([column.values for column in self._fusion.decode(features).values()])

    def to_frame(self) -> pd.DataFrame:
        """A row for each entry of the mean, by rising p-value and then by falling size.

        ``source`` and ``target`` are labels, and ``row`` and ``column`` their places. Symmetric
        networks have each pair once. An attribute's row has its name under ``attribute``, no
        target, and -1 as its column. The p-values are corrected for all rows. What the networks
        that have an entry cannot tell, such as the mean of a group that lacks it, is NaN.

        The later columns are about one entry alone. ``statistic`` is t, or F among more than two
        groups, and ``uncorrected`` its p-value by that distribution. ``q_value`` is the false
        discovery rate. ``low`` and ``high`` bound a difference of two groups or a slope, at 95%.
        ``count`` networks have the entry, and ``subnetwork`` is its row in `subnetworks`.
        """
        return self._ranked_entries().reset_index(drop=True)

    def _ranked_entries(self) -> pd.DataFrame:
        """Its index is the column of `AlignedEntries`."""
        import pandas as pd

        rows, columns = self._indices
        names = self._fusion.feature_names()
        size, attributes = len(self.mean.network), [""] * len(rows)
        rows = np.r_[rows, np.arange(size).repeat(len(names))]
        columns = np.r_[columns, np.full(size * len(names), -1)]
        labels = pd.Series([*self._names(), ""], dtype=object).to_numpy()
        table = {"source": labels[rows], "target": labels[columns]}
        if names:
            table["attribute"] = attributes + names * size
        for name, matrix, features in self._estimates():
            table[name] = change = self._flat(matrix, self._in_own_units(features))
        table["p_value"] = self._flat(self.entry_p_values, self._feature_p_values)
        partners = columns + (columns < 0) * (rows + 1)  # an attribute has its own node only
        agreement = self.mean.label_agreement
        purity = agreement_columns(agreement, source_agreement=rows, target_agreement=partners)
        table |= {"row": rows, "column": columns} | self._own_tests(change)
        table["count"] = (1.0 * self._has.T @ self._has)[rows, partners].astype(int)
        if self._details is not None and self._details.cluster_threshold is not None:
            numbers = self._details.subnetwork_of
            table["subnetwork"] = pd.arrays.IntegerArray(numbers.copy(), numbers < 0)
        frame = pd.DataFrame(table | purity)
        return frame.iloc[np.lexsort((-np.abs(change), table["p_value"]))]

    def _own_tests(self, change: Array) -> dict[str, Array]:
        if (details := self._details) is None:
            return {}
        table = {name: getattr(details, name) for name in ("statistic", "uncorrected", "q_value")}
        if self._has_a_direction:
            weights, features = np.split(details.margin, [len(self._indices[0])])
            in_units = self._in_own_units(features.reshape(len(self.mean.network), -1))
            margin = weights if in_units is None else np.r_[weights, in_units.ravel()]
            table |= {"low": change - margin, "high": change + margin}
        return table

    @property
    def _has_a_direction(self) -> bool:
        """Whether the change is one signed number, and not a range over several groups."""
        return True

    def node_frame(self) -> pd.DataFrame:
        """A row for each node of the mean: the significant ones first, and then by falling size.

        The size is the root mean square change of the node's weights, out and in. The p-values
        are corrected for all nodes. The index is the node's place.
        """
        import pandas as pd

        (name, change, _), mass = self._estimates()[-1], self.mean.network.measure
        squares, known = np.nan_to_num(change) ** 2, ~np.isnan(change)
        with np.errstate(invalid="ignore"):
            size = np.sqrt((squares @ mass + mass @ squares) / (known @ mass + mass @ known))
        table = {"node": self._names(), name: size, "p_value": self.node_p_values}
        purity = agreement_columns(self.mean.label_agreement, label_agreement=np.arange(len(size)))
        frame = pd.DataFrame(table | purity)
        return frame.iloc[np.lexsort((-size, self.node_p_values > LEVEL))]

    def _table(self) -> pd.DataFrame:
        return self.to_frame()

    def _summary_as(
        self, title: str, effect: str, model: str, tested: Variable, as_groups: bool
    ) -> Summary:
        from .checks import of_tests  # compiles a kernel, which a stored result does not need

        pool, details = self._pool(), self._details
        cautions = (
            details.cautions
            if details
            else of_tests.cautions_again(pool, tested, as_groups, self._adjusted_for)
        )
        parts = tested.codes() if as_groups else 1 * (tested.values > np.mean(tested.values))
        how, cited = of_tests.told(details, self.permutations, self.enumerated, self._adjusted_for)
        outcome = (
            f"p = {self.p_value:.3g} for the whole networks, {effect}; {self._entries_note()}."
        )
        outcome = " ".join(
            [outcome, *[ON_THE_MATCHING] * self._rests_on_matching, *of_tests.unchecked(cautions)]
        )
        done = f"On the nodes of that mean, which never saw the design, we {model}. {how}"
        checks = of_tests.size_and_spread(pool, cautions, parts)
        return summary_at_mean(pool, title, outcome, done, cited, checks)

    def _entries_note(self) -> str:
        found = int((self._flat(self.entry_p_values, self._feature_p_values) <= LEVEL).sum())
        note = f"{found:,} significant {'entry' if found == 1 else 'entries'}"
        if (details := self._details) is None:
            return note
        if sets := int((details.subnetwork_p_values <= LEVEL).sum()):
            note += f" and {count(sets, 'subnetwork')}"
        if differ := [ASPECTS[k] for k in np.flatnonzero(details.aspect_p_values <= LEVEL)]:
            note += f"; {', '.join(differ)} {'differs' if len(differ) == 1 else 'differ'}"
        return note + (f"; {count(len(details.cautions), 'caution')}" if details.cautions else "")
