"""How do networks change along a number?"""

from __future__ import annotations

import numbers
import re
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from .._archive import PathLike
from .._types import Array, NetworkLike
from ..errors import GWError, brief, check_number, warn
from ..geometry.convert import as_networks
from ..geometry.facts import facts_of
from ..geometry.fusion import alpha_note
from ..geometry.network import Network, with_matrix, with_name
from ..geometry.spaces import moved, with_features
from ..inference.design import Design
from ..inference.variables import Variable, Variables
from ..options import Options, WorkOptions, takes
from ..solver.threads import serial_blas
from .findings import Estimate, Findings
from .testing import run_tests


@dataclass(frozen=True, eq=False, repr=False)
class Regression(Findings):
    """The straight trend of networks along a number, through their mean.

    Attributes:
        mean: the mean of the networks, which never saw the numbers.
        slope: a matrix on its nodes: the change in each weight for one unit of the number.
        p_value: of the test of the whole networks.
        entry_p_values: a matrix like ``slope``, corrected for all entries and attributes.
        node_p_values: for each node's weights and attributes together, corrected for all nodes.
        permutations: how many arrangements were tried.
        enumerated: whether those were all that there are.
        values: each network's number.
    """

    slope: Array
    values: Array
    _name: str
    _at_average: Network
    _feature_slope: Array | None

    @property
    def r_squared(self) -> float:
        """The trend's share of the variance that covariates and strata leave."""
        return self._explained

    def at(self, value: float) -> Network:
        """The fitted network, with average covariates. It warns outside the range of the data."""
        value, low, high = check_number("value", value), self.values.min(), self.values.max()
        if not low <= value <= high:
            warn(
                f"{self._name} = {value:g} is outside the data, which run from {low:g} to "
                f"{high:g}. The trend may not hold there."
            )
        step = value - self.values.mean()
        features = None if self._feature_slope is None else step * self._feature_slope
        network = moved(self._at_average, self._fusion, step * self.slope, features)
        return with_name(network, f"{self._name} = {value:g}")

    def _estimates(self) -> list[Estimate]:
        features = self._fusion.features(self._at_average) if self._fusion else None
        return [
            Estimate("mean", self._at_average.matrix, features),
            Estimate("slope", self.slope, self._feature_slope),
        ]

    def __repr__(self) -> str:
        return (
            f"<Regression of {len(self.values):,} networks on {brief(self._name)}: "
            f"p = {self.p_value:.3g}, R² {self.r_squared:.2g}, "
            f"{self._entries_note()}{alpha_note(self._fusion)}>"
        )


@takes(WorkOptions)
def regress(
    networks: Any,
    on: Any,
    *,
    covariates: Any = None,
    strata: Any = None,
    permutations: int = 9999,
    size: int | None = None,
    max_size: int | None = None,
    init: NetworkLike = None,
    checkpoint: PathLike | None = None,
    **shared: Unpack[WorkOptions],
) -> Regression:
    """Fit and test the trend of networks along a number, by least squares at their mean.

    Args:
        on: each network's number, such as its age: a list, a mapping or Series by name, or the
            name of a column of `Dataset.info`.
        strata: each network's subject or site; the trend is then the one within them.
        covariates, permutations, size, max_size, init, checkpoint: as in `compare_groups`.
    """
    options = Options(**shared)
    inputs = as_networks(networks, options=options)
    variables = Variables(networks, inputs)
    number = variables.one("on", on)
    values, others = _numbers(number), variables.covariates(covariates)
    blocks = None if strata is None else variables.one("strata", strata)
    design = Design("on", values[:, None], others, blocks)
    of_mean = {"size": size, "max_size": max_size, "init": init, "checkpoint": checkpoint}
    entries, fields = run_tests(
        inputs, facts_of(networks), design, others, permutations, options, **of_mean
    )

    with serial_blas:
        average = design.fitted_weights(np.array([values.mean()])) @ entries.values
        # From one of the rows, so that a constant entry has a slope of exactly 0.
        change = design.slope_weights()[0] @ (entries.values - entries.values[0])
    matrix, features = entries.unflattened(average)
    slope, feature_slope = entries.unflattened(change)
    mean = fields["mean"]
    centre = with_features(with_matrix(mean.network, matrix), mean.alignments[0]._fusion, features)
    return Regression(
        **fields,
        slope=slope,
        values=values,
        _name=number.name or "value",
        _at_average=centre,
        _feature_slope=feature_slope,
    )


def _numbers(variable: Variable) -> Array:
    if others := [value for value in variable.values if not isinstance(value, numbers.Real)]:
        # One word in a table's column turns its numbers into text too, and the word is to blame.
        words = [value for value in others if not _spells_a_number(value)]
        if not words:
            raise GWError(f"on: {brief(others[0])} is not a number but text. Convert it to one.")
        remedy = (
            "Correct it, or leave that network out."
            if len(words) < len(variable.values)
            else "Turn dates into days or years; for categories, use compare_groups."
        )
        raise GWError(f"on: {brief(words[0])} is not a number. {remedy}")
    values = np.array(variable.values, dtype=float)
    if not np.ptp(values):
        raise GWError(f"on is {values[0]:g} for every network. A trend needs numbers that differ.")
    return values


def _spells_a_number(value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch(r"[-+]?\d*[.,]?\d+", value.strip()) is not None
