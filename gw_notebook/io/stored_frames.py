"""A DataFrame as values that a stored file can hold, and back."""

from __future__ import annotations

from typing import Any

import numpy as np


def frame_parts(frame: Any) -> tuple[list[Any], list[Any], list[Any]]:
    """The index, the columns' names, and each column."""
    columns = [_column(frame.iloc[:, k]) for k in range(frame.shape[1])]
    return frame.index.tolist(), frame.columns.tolist(), columns


def _column(series: Any) -> Any:
    """An array of numbers or times; or else the values, their type, and any categories."""
    if isinstance(series.dtype, np.dtype) and not series.dtype.hasobject:
        return series.to_numpy()
    values = series.astype(object).where(series.notna(), None).tolist()
    if series.dtype.name == "category":
        return values, "category", series.cat.categories.tolist(), bool(series.cat.ordered)
    return values, series.dtype.name


def frame_from(index: list[Any], names: list[Any], columns: list[Any]) -> Any:
    import pandas as pd

    def series(column: Any) -> Any:
        if isinstance(column, np.ndarray):
            return pd.Series(column)
        values, kind, *categories = column
        # Before pandas 3, "str" would turn a missing value into the word None.
        kind = None if kind == "str" else pd.CategoricalDtype(*categories) if categories else kind
        return pd.Series(values, dtype=kind)

    frame = pd.DataFrame(dict(enumerate(map(series, columns))), index=range(len(index)))
    return frame.set_axis(index).set_axis(names, axis=1)
