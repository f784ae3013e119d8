"""The linear model: what is tested, what is adjusted for, and what may be exchanged."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._types import Array
from ..errors import GWError
from ..geometry.network import count
from .variables import Variable, indicators

# A direction of a standardised design that is this short is rounding.
RANK_TOLERANCE = 1e-8


class Design:
    """The model of one test. Its rows are units, which are what is exchanged.

    A unit is a network. But where ``tested`` is the same throughout each stratum, as a treatment
    of whole litters is, a unit is the average of a stratum.

    Args:
        argument: what the caller calls ``tested``.
        tested: (networks, r) columns.

    Attributes:
        strata: for each unit, a number. Units are exchanged only where it is equal.
        kinds: the same for units whose exchange changes nothing.
        covariates: an orthonormal basis of what they add to the strata.
        effect: one of what ``tested`` adds to both.
    """

    def __init__(
        self, argument: str, tested: Array, covariates: Sequence[Variable], strata: Variable | None
    ) -> None:
        self._unit_of = np.arange(len(tested))
        self.strata = np.zeros(len(tested), int) if strata is None else strata.codes()
        if len(np.unique(np.c_[self.strata, tested], axis=0)) == self.strata.max() + 1:
            self._unit_of, self.strata = self.strata, np.zeros(self.strata.max() + 1, int)

        others = np.hstack([tested[:, :0], *(each.columns() for each in covariates)])
        self._centre, self._spread = self.of_units(tested).mean(axis=0), np.ptp(tested, axis=0)
        tested = self.of_units(_standardised(tested))
        others = self.of_units(_standardised(others))
        rows = np.c_[self.strata, tested, others].round(12)
        self.kinds = np.unique(rows, axis=0, return_inverse=True)[1].ravel()
        self.covariates = _basis(self._within_strata(others))
        self._tested = self.adjusted(tested)
        self.effect = _basis(self._tested)
        self._check(argument, tested.shape[1])

    def _check(self, argument: str, wanted: int) -> None:
        units, terms = len(self.strata), self.strata.max() + 1 + self.covariates.shape[1] + wanted
        if units <= terms:
            noun = "network" if units == len(self._unit_of) else "whole stratum"
            what = count(units, noun).replace("stratums", "strata")
            raise GWError(
                f"{argument}: with any covariates and strata the model has {terms} terms, which "
                f"fit {what} exactly. Give more networks, or fewer terms."
            )
        if self.effect.shape[1] < wanted:
            raise GWError(
                f"{argument} cannot be told apart from the covariates or strata, which determine "
                "all or part of it. Leave out the one that does."
            )

    def of_units(self, values: Array) -> Array:
        """From a row for each network to a row for each unit."""
        if np.array_equal(self._unit_of, np.arange(len(values))):
            return values
        return _averaging(self._unit_of) @ values

    def adjusted(self, values: Array) -> Array:
        """What the strata and covariates leave of the units' values."""
        left = self._within_strata(values)
        if self.covariates.size:
            left -= self.covariates @ (self.covariates.T @ left)
        return left

    def _within_strata(self, values: Array) -> Array:
        return values - (_averaging(self.strata) @ values)[self.strata]

    def slope_weights(self) -> Array:
        """(r, networks): the sums of the networks that are the coefficients of ``tested``."""
        of_units = np.linalg.pinv(self._tested) / self._spread[:, None]
        return of_units @ _averaging(self._unit_of)

    def fitted_weights(self, tested: Array) -> Array:
        """The sums of the networks that are the fits at these rows, with average covariates."""
        average = _averaging(self._unit_of).mean(axis=0)
        weights = average + (tested - self._centre) @ self.slope_weights()
        # An edge that a group lacks must be exactly 0 in its mean.
        return np.where(np.abs(weights) < 1e-12, 0.0, weights)


def _averaging(codes: Array) -> Array:
    members = indicators(codes).T
    return members / members.sum(axis=1, keepdims=True)


def _standardised(columns: Array) -> Array:
    return (columns - columns.min(axis=0)) / np.ptp(columns, axis=0)


def _basis(columns: Array) -> Array:
    directions, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return directions[:, lengths > RANK_TOLERANCE]
