"""The steps of a relation, and the names that a network remembers them by."""

from __future__ import annotations

import hashlib
import types
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from ..errors import GWError, brief, check_choice
from ..options import RELATIONS
from . import checks, relations

# Each takes the matrix and the masses. Shortest paths need more, and `preparation` supplies it.
_BY_NAME: dict[str, Callable[[Array, Array], Array]] = {
    "laplacian": lambda matrix, _: relations.laplacian(matrix),
    "heat": lambda matrix, _: relations.heat(matrix),
    "binary": lambda matrix, _: (matrix != 0) * 1.0,
    "log": lambda matrix, _: np.sign(matrix) * np.log1p(np.abs(matrix)),
    "sqrt": lambda matrix, _: np.sign(matrix) * np.sqrt(np.abs(matrix)),
    "rank": lambda matrix, _: relations.ranks(matrix),
    "symmetric": lambda matrix, _: (matrix + matrix.T) / 2,
    "inverse": lambda matrix, _: relations.inverse(matrix),
    "unit": relations.unit,
    "no_diagonal": lambda matrix, _: relations.no_diagonal(matrix),
}


class Step(NamedTuple):
    name: str
    function: Callable[[Array], Any] | None = None

    def apply(self, matrix: Array, mass: Array) -> Array:
        if self.function is None:
            return _BY_NAME[self.name](matrix, mass)
        result = self.function(matrix.copy())  # a copy, which the function may change
        what = f"relation: the result of {self.name.partition(' ')[0]}"
        if result is None:
            raise GWError(f"{what} is None. Return the new matrix.")
        result = checks.real_array(result.toarray() if hasattr(result, "tocsr") else result, what)
        if result.shape != matrix.shape:
            raise GWError(f"{what} has shape {result.shape}. It must keep {matrix.shape}.")
        return result


def steps_of(relation: Any) -> list[Step]:
    """From a name, names with commas between, a function, or a list of those."""
    if isinstance(relation, str):
        names = [check_choice("relation", name.strip(), RELATIONS) for name in relation.split(",")]
        return [Step(name) for name in names if name != "adjacency"]
    if callable(relation):
        name = getattr(relation, "__name__", type(relation).__name__)
        return [Step(f"{name} {_fingerprint(relation)}", relation)]
    if isinstance(relation, list | tuple):
        return [step for part in relation for step in steps_of(part)]
    raise GWError(f"relation must be a name, a function, or a list of them; got {brief(relation)}.")


def _fingerprint(value: Any, depth: int = 0) -> str:
    """The same for the same code and captured values, also in another process."""
    parts: list[Any]
    if isinstance(value, types.FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        parts = [value.__code__, value.__defaults__, value.__kwdefaults__, *cells]
    elif isinstance(value, types.CodeType):
        parts = [value.co_code, value.co_names, *value.co_consts]
    else:
        import joblib

        try:
            return str(joblib.hash(value))[:12]
        except Exception:  # each object has its own way of refusing to be pickled
            return hashlib.sha256(repr(value).encode()).hexdigest()[:12]
    inner = [_fingerprint(part, depth + 1) for part in parts if depth < 4]  # closures may loop
    return hashlib.sha256(" ".join(inner).encode()).hexdigest()[:12]
