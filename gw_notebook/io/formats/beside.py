"""What the other arrays of a file say about its networks and their nodes."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

# `save` writes these for the network itself.
OWN_VARIABLES = ("measure", "positions", "labels")


def texts_of(value: Any) -> list[str]:
    """A list of names, from a string array or a cell array of strings."""
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "UO":
        return []
    cells = [np.asarray(cell) for cell in value.ravel()]
    are_texts = all(cell.dtype.kind == "U" and cell.size == 1 for cell in cells)
    return [str(cell.item()).strip() for cell in cells] if are_texts else []


class Beside:
    """
    Args:
        variables: the file's arrays, cell arrays and structs.
        arrays: the plain arrays in them, by names such as ``s[0].age``.
        sizes: the number of nodes of each network, by its key.
        places: the stack that a network is a slice of, and its place there.
    """

    def __init__(
        self,
        variables: Mapping[str, Any],
        arrays: Mapping[str, Any],
        sizes: Mapping[str, int],
        places: Mapping[str, tuple[str, int]],
    ) -> None:
        self._sizes, self._places = sizes, places
        # The vectors and scalars of each struct by field; the file's own are under "".
        self._fields: dict[str, dict[str, list[Any]]] = defaultdict(dict)
        cells: dict[str, list[Any]] = defaultdict(list)
        for name, array in arrays.items():
            if cell := re.fullmatch(r"(.*)\[\d+\]", name):
                cells[cell[1]].append(None if name in sizes else _vector(array))
            elif name not in sizes and name not in OWN_VARIABLES and (values := _vector(array)):
                self._add(name, values, name in variables)
        for name, items in cells.items():
            if name not in OWN_VARIABLES and all(v is not None and len(v) <= 1 for v in items):
                self._add(name, [v[0] if v else None for v in items], name in variables)

    def _add(self, name: str, values: list[Any], is_variable: bool) -> None:
        owner, _, field = ("", "", name) if is_variable else name.rpartition(".")
        self._fields[owner][field] = values

    def info(self) -> dict[str, dict[str, Any]]:
        """Scalars, and each network's entry of the vectors that are as long as its collection."""
        places = {key: self._place(key) for key in self._sizes}
        counts = Counter(series for series, _ in places.values())
        found = {}
        for key, (series, place) in places.items():
            # With as many networks as nodes, a vector could be about either.
            count = counts[series] if place < counts[series] != self._sizes[key] else 0
            row = {
                field: values[0 if len(values) == 1 else place]
                for field, values in self._around(key).items()
                if len(values) in (1, count)
            }
            if row:
                found[key] = row
        return found

    def node_attributes(self, key: str, labels: list[str] | None) -> dict[str, list[Any]]:
        """The vectors that have an entry for each node, other than the labels."""
        return {
            field: values
            for field, values in self._around(key).items()
            if len(values) == self._sizes[key] > 1
            and values != labels
            and len({isinstance(value, str) for value in values if value is not None}) == 1
            and not any(value in (np.inf, -np.inf) for value in values)
        }

    def _place(self, key: str) -> tuple[str, int]:
        if key in self._places:
            return self._places[key]
        found = re.fullmatch(r"(.*)\[(\d+)\](.*)", key)
        return (f"{found[1]}[]{found[3]}", int(found[2])) if found else (key, 0)

    def _around(self, key: str) -> dict[str, list[Any]]:
        """The fields of the file and of each struct that the network is in; the nearest wins."""
        path = self._places[key][0] if key in self._places else key
        owners = ["", *(path[: dot.start()] for dot in re.finditer(r"\.", path))]
        return {k: v for owner in owners for k, v in self._fields.get(owner, {}).items()}


def _vector(array: Any) -> list[Any] | None:
    """The plain values of a scalar, a row or a column."""
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "fiubUS":
        return None
    if array.size not in (0, 1, max(array.shape, default=1)) or array.size > 10**6:
        return None
    if array.dtype.kind == "S":
        array = np.char.decode(array, "utf-8", "replace")
    return [v.strip() if isinstance(v, str) else v for v in array.ravel().tolist()]
