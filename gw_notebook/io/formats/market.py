"""Matrix Market."""

from __future__ import annotations

import io

import scipy.io

from ..._limits import check_memory, check_nodes
from ...errors import GWError
from ..source import Contents, Source
from .array_files import _contents


def recognises(source: Source) -> bool:
    return source.start.lower().startswith("%%matrixmarket")


def contents(source: Source) -> Contents:
    lines = [line.strip() for line in source.text.split("\n") if line.strip()]
    data = (
        "\n".join([lines[0].lower().replace("matrixmarket", "MatrixMarket"), *lines[1:]]) + "\n"
    ).encode()
    rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(data))
    if rows != columns:
        raise GWError(f"the matrix must be square, but has shape {(rows, columns)}.")
    check_nodes(rows)
    check_memory(24 * entries, "its entries", "Check the line that gives their number.")
    return _contents(source, {"": scipy.io.mmread(io.BytesIO(data))})
