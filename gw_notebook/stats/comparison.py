"""Do groups of networks differ, and where?"""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .._types import Array, NetworkLike
from ..docstrings.parameters import TEST
from ..errors import GWError, brief, warn
from ..geometry.posing import with_features
from ..inference.design import Design
from ..inference.equal_size import before_cutting
from ..inference.method import Method
from ..inference.variables import Variable, Variables
from ..network.fusion import alpha_note
from ..network.network import Network, with_matrix
from ..options import Options, WorkOptions, takes
from ..runtime.archive import PathLike
from ..runtime.progress import keeping
from ..runtime.threads import serial_blas
from ..trust.methods import listed
from ..trust.summary import Summary
from .findings import Estimate, Findings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison(Findings):
    """Whether groups of networks differ, and in which entries and nodes.

    `compare_groups` makes it. ``effect_size`` says how much they differ, ``aspects`` in what way,
    and ``to_frame()``, ``node_frame()`` and ``subnetworks`` where. ``means`` has each group's mean,
    and ``summary()`` checks the test.

    Attributes:
        mean: the pooled mean, which never saw the groups.
        p_value: of the test of the whole networks.
        entry_p_values: a matrix on the nodes of ``mean``, corrected for all entries and attributes.
        node_p_values: for each node's weights and attributes together, corrected for all nodes.
        permutations: how many arrangements were tried.
        enumerated: whether those were all that there are.
        groups: each network's group.

    Examples:
        >>> import numpy as np
        >>> rng = np.random.default_rng(0)
        >>> networks = [rng.normal(level, 1, (4, 4)) for level in [0] * 8 + [2] * 8]
        >>> result = gw.compare_groups(networks, ["a"] * 8 + ["b"] * 8, known="order")
        >>> print(result.aspects.p_value["level"] < 0.05)
        True

    See Also:
        `compare_groups`, `Regression`
    """

    groups: tuple[Hashable, ...]
    _levels: tuple[Hashable, ...]
    _means: tuple[Network, ...]
    _post_hoc: Array | None = None

    @property
    def effect_size(self) -> float:
        """The groups' share of the variance that covariates and strata leave, a partial R²."""
        return self._explained

    @property
    def means(self) -> dict[Hashable, Network]:
        """Each group's mean, on the nodes of ``mean``, adjusted for covariates and strata.

        An entry that a group lacks is as in the pooled mean.
        """
        return dict(zip(self._levels, self._means, strict=True))

    @property
    def post_hoc(self) -> pd.DataFrame | None:
        """Among three groups or more, the whole test of each two, ``first`` and ``second``.

        Each has its ``effect_size``, an ``uncorrected`` p-value, and a ``p_value`` that is
        corrected for all the pairs.
        """
        import pandas as pd

        if self._post_hoc is None:
            return None
        pairs = pd.DataFrame(itertools.combinations(self._levels, 2), columns=["first", "second"])
        return pairs.join(
            pd.DataFrame(self._post_hoc, columns=["effect_size", "uncorrected", "p_value"])
        )

    @property
    def _has_a_direction(self) -> bool:
        return len(self._levels) == 2

    def _estimates(self) -> list[Estimate]:
        def change(values: list[Any]) -> Any:
            if len(values) == 2:
                return values[1] - values[0]
            are_several = np.sum(~np.isnan(values), axis=0) > 1
            return np.where(are_several, np.fmax.reduce(values) - np.fmin.reduce(values), np.nan)

        fusion = self._fusion
        means = [
            Estimate(f"mean {level}", mean.matrix, fusion.features(mean) if fusion else None)
            for level, mean in self.means.items()
        ]
        means = [self._masked(number, mean) for number, mean in enumerate(means)]
        features = change([mean.features for mean in means]) if fusion else None
        return [*means, Estimate("difference", change([mean.matrix for mean in means]), features)]

    def _summarised(self) -> Summary:
        groups = listed([f"{level} (n = {self.groups.count(level)})" for level in self._levels])
        return self._summary_as(
            f"Comparison of {len(self.groups):,} networks in {len(self._levels)} groups",
            f"effect size {self.effect_size:.2g}",
            f"compared the groups {groups} in a linear model",
            Variable(None, list(self.groups), list(self._levels)),
            as_groups=True,
        )

    def __repr__(self) -> str:
        return (
            f"<GroupComparison of {len(self.groups):,} networks in {len(self._levels)} groups: "
            f"p = {self.p_value:.3g}, effect size {self.effect_size:.2g}, "
            f"{self._entries_note()}{alpha_note(self._fusion)}>"
        )


@takes(WorkOptions, TEST)
def compare_groups(
    networks: Any,
    groups: Any,
    *,
    covariates: Any = None,
    strata: Any = None,
    permutations: int = 9999,
    equal_var: bool = False,
    alternative: str = "two-sided",
    cluster_threshold: float | None = 0.01,
    equal_size: bool = False,
    size: int | None = None,
    max_size: int | None = None,
    init: NetworkLike = None,
    one_to_one: bool = False,
    checkpoint: PathLike | None = None,
    **shared: Unpack[WorkOptions],
) -> GroupComparison:
    """Test whether two or more groups of networks differ, by permutation at their pooled mean.

    Args:
        groups: each network's group: a list, a mapping or Series by name, or the name of a column
            of `Dataset.info`.
        strata: each network's pair, litter or site. Groups are exchanged only within a stratum; if
            every stratum lies in one group, whole strata are exchanged.
        equal_var: assume that the groups vary alike. That is more powerful in small groups, and
            gives false alarms if the smaller group varies more.
        alternative: ``two-sided``; ``greater`` if the second group is expected above the first; or
            ``less``. Choose it before you see the data.

    Returns:
        A `GroupComparison`. Its ``p_value`` and ``effect_size`` are for the whole networks.
        ``aspects`` says what differs, ``to_frame()`` in which entries, and ``summary()`` how far to
        trust it.

    Examples:
        >>> import numpy as np
        >>> rng = np.random.default_rng(0)
        >>> networks = [rng.normal(level, 1, (4, 4)) for level in [0] * 8 + [2] * 8]
        >>> result = gw.compare_groups(networks, ["a"] * 8 + ["b"] * 8, known="order")
        >>> result.p_value < 0.01
        True

    See Also:
        `regress`, `frechet_mean`, `read_many`

    References:
        Chowdhury and Needham (2020).
        Westfall and Young (1993).
        Freedman and Lane (1983).
        Zalesky, Fornito and Bullmore (2010).
        Benjamini and Hochberg (1995).
    """
    from .testing import run_tests  # compiles a kernel, which a stored result does not need

    options = Options(**shared)
    method = Method(permutations, equal_var, alternative, cluster_threshold, options)
    inputs = before_cutting(networks, options, equal_size)
    variables = Variables(networks, inputs)
    grouping = variables.one("groups", groups)
    _check_groups(grouping)
    others, levels = variables.covariates(covariates), grouping.levels()
    blocks = None if strata is None else variables.one("strata", strata)
    design = Design("groups", grouping, True, others, blocks)
    of_mean = {"size": size, "max_size": max_size, "init": init, "checkpoint": checkpoint}
    entries, table, fields = run_tests(
        networks, inputs, design, method, equal_size, one_to_one=one_to_one, **of_mean
    )

    with keeping(lambda: fields["mean"]), serial_blas:
        each_group = np.eye(len(levels))[:, 1:]
        fitted = table.summed(lambda model: model.fitted_weights(each_group), len(levels))
    estimable = ~np.isnan(fitted)
    fields["_estimable"] = None if estimable.all() else estimable
    pooled, means = fields["mean"], []
    for level, row in zip(levels, np.where(estimable, fitted, entries.at_mean), strict=True):
        matrix, features = entries.unflattened(row)
        name = level if isinstance(level, str) else f"group {level}"
        network = with_matrix(pooled.network, matrix, name)
        means.append(with_features(network, pooled.alignments[0]._fusion, features))
    return GroupComparison(
        **fields, groups=tuple(grouping.values), _levels=tuple(levels), _means=tuple(means)
    )


def _check_groups(grouping: Variable) -> None:
    levels, sizes = grouping.levels(), np.bincount(grouping.codes())
    if len(levels) == 1:
        raise GWError(f"groups: every network is in {brief(levels[0])}. Give two groups or more.")
    _warn_of_spellings(levels)
    if sizes.min() == 1:
        hint = " For a trend along a number, use regress." if grouping.is_numeric else ""
        raise GWError(
            f"groups: {brief(levels[sizes.argmin()])} has only one network, and a group needs two "
            f"or more. Leave it out, or merge it with another group.{hint}"
        )


def _warn_of_spellings(levels: list[Hashable]) -> None:
    first_spelling: dict[str, str] = {}
    for level in levels:
        # Short codes, such as the genotypes Aa and aa, differ in case on purpose.
        if isinstance(level, str) and len(level) > 2:
            first = first_spelling.setdefault(level.strip().casefold(), level)
            if first != level:
                warn(
                    f"groups: {brief(first)} and {brief(level)} count as different groups. If "
                    "they are one, spell them alike."
                )
