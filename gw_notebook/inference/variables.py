"""Groups, numbers and covariates, however they are given, as one value for each network."""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._types import Array
from ..errors import GWError, blame, brief, did_you_mean, warn
from ..network.columns import strays_among_numbers
from ..network.identity.by_network import by_network, is_keyed
from ..network.network import Network, count, network_names

# The count of nodes is a variable of every collection.
N_NODES = "n_nodes"


class Variable(NamedTuple):
    """A value for each network.

    Attributes:
        name: that of its column, if it has one.
        order: its categories, if it came as a pandas Categorical.
    """

    name: str | None
    values: list[Any]
    order: list[Hashable] | None = None

    @property
    def is_numeric(self) -> bool:
        return self.order is None and all(isinstance(v, numbers.Real) for v in self.values)

    def levels(self) -> list[Hashable]:
        """The different values: in the order of their categories, sorted, or as they come."""
        met = dict.fromkeys(self.values)
        if self.order is not None:
            return [level for level in self.order if level in met]
        try:
            return sorted(met)
        except TypeError:
            return list(met)

    def codes(self) -> Array:
        code_of = {level: code for code, level in enumerate(self.levels())}
        return np.array([code_of[value] for value in self.values])

    def columns(self) -> Array:
        """Its part of a design: the numbers, or an indicator for each level but the first."""
        if self.is_numeric:
            return np.array(self.values, dtype=float)[:, None]
        return indicators(self.codes())[:, 1:]


def indicators(codes: Array) -> Array:
    return (codes[:, None] == np.arange(codes.max() + 1)).astype(float)


class Variables:
    """Reads variables for these networks. ``collection`` is what they came in, for its info."""

    def __init__(self, collection: Any, networks: Sequence[Network]) -> None:
        self._names = network_names(networks)
        self._networks = networks
        self._columns: dict[Hashable, Any] = {}
        self._sizes = list(map(len, networks))
        if getattr(collection, "classes", None) is not None:
            self._columns["classes"] = collection.classes
        if isinstance(info := getattr(collection, "info", None), pd.DataFrame):
            self._columns |= {name: column.array for name, column in info.items()}

    def one(self, argument: str, given: Any) -> Variable:
        with blame(argument):
            return self._read(given)

    def covariates(self, given: Any) -> list[Variable]:
        found: list[Variable] = []
        for name, column in self._split(given):
            with blame("covariates" if name is None else f"covariates[{name!r}]"):
                variable = self._read(column)
                if len(set(variable.values)) == 1:
                    raise GWError(
                        f"{variable.name or 'it'} is {brief(variable.values[0])} for every "
                        "network, so there is nothing to adjust for. Leave it out."
                    )
            fallback = name if isinstance(name, str) else f"covariate {len(found)}"
            found.append(variable._replace(name=variable.name or fallback))
            is_text = variable.order is None and not variable.is_numeric
            if is_text and (strays := strays_among_numbers(variable.values)):
                warn(
                    f"covariates: {found[-1].name} counts as categories, not numbers, because of "
                    f"{strays[0]!r}. Correct that value, or give a pandas Categorical."
                )
        return found

    def pairing_column(self, tested: Variable, covariates: Sequence[Variable]) -> str | None:
        """The first unused column whose every value occurs once at each level of ``tested``."""
        levels, used = tested.codes().tolist(), {each.name for each in (tested, *covariates)}
        for name in self._columns:
            if not isinstance(name, str) or name in used:
                continue
            try:
                values = self._read(name).values
            except GWError:  # such as a missing value, which strata may not have
                continue
            strata, cells = len(set(values)), len(set(zip(values, levels, strict=True)))
            if strata > 1 and cells == len(values) == strata * len(set(levels)):
                return name
        return None

    def _split(self, given: Any) -> list[tuple[Hashable, Any]]:
        """Each covariate, and what to call it in a message."""
        if given is None:
            return []
        if isinstance(given, pd.DataFrame):
            return list(given.items())
        if isinstance(given, np.ndarray) and given.ndim == 2:
            return list(enumerate(given.T))
        if isinstance(given, Mapping) and all(map(_is_many, given.values())):
            return list(given.items())
        if isinstance(given, list | tuple):
            one_each = len(given) == len(self._names)
            if one_each and all(map(_is_many, given)) and len(given[0]) != len(given):
                if len(set(map(len, given))) > 1:
                    raise GWError("covariates: the rows differ in length. Give each every value.")
                return list(enumerate(zip(*given, strict=True)))
            are_columns = all(isinstance(each, str) or _is_many(each) for each in given)
            if are_columns and not one_each:
                return list(enumerate(given))
        return [(None, given)]

    def _read(self, given: Any) -> Variable:
        name = given if isinstance(given, str) else getattr(given, "name", None)
        if isinstance(given, str):
            given = self._column(given)
        dtype = getattr(given, "dtype", None)
        order = dtype.categories.tolist() if isinstance(dtype, pd.CategoricalDtype) else None
        values = [v.item() if isinstance(v, np.generic) else v for v in self._in_order(given)]
        if len(values) != len(self._names):
            raise GWError(
                f"there are {count(len(values), 'value')} for {count(len(self._names), 'network')}."
                " Give one each, in order, or a mapping by name."
            )
        for network, value in zip(self._names, values, strict=True):
            _check_value(network, value)
        return Variable(None if name is None else str(name), values, order)

    def _column(self, name: str) -> Any:
        if name in self._columns:
            return self._columns[name]
        if name == N_NODES:
            return self._sizes
        if not self._columns:
            raise GWError(
                f"{name!r} would be a column of the networks' info, but they have none. Give a "
                "value for each network, or read them with a table: info= or --info."
            )
        known = ", ".join(map(repr, list(self._columns)[:12]))
        hint = did_you_mean(name, self._columns) or f" It has {known}."
        raise GWError(f"the networks' info has no column {name!r}.{hint}")

    def _in_order(self, given: Any) -> Iterable[Any]:
        if is_keyed(given):
            return by_network(given, self._networks)
        if not _is_many(given) or isinstance(given, set | frozenset | pd.DataFrame):
            raise GWError(
                "it must be a list, a mapping or Series by name, or the name of a column of the "
                f"networks' info; got {brief(given)}."
            )
        return given


def _is_many(value: Any) -> bool:
    return np.iterable(value) and not isinstance(value, str | bytes)


def _check_value(network: str, value: Any) -> None:
    if not isinstance(value, Hashable):
        raise GWError(f"{network!r} has {brief(value)}. Give each network one number or category.")
    is_infinite = isinstance(value, float) and math.isinf(value)
    is_blank = isinstance(value, str) and not value.strip()
    if is_infinite or is_blank or pd.isna(value) is True:
        raise GWError(
            f"the value for {network!r} is missing ({brief(value)}). Fill it in, or leave that "
            "network out."
        )
