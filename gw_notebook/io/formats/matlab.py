"""MATLAB files."""

from __future__ import annotations

import io
import struct

import numpy as np
import scipy.io

from ...errors import GWError
from ..source import Contents, Source
from .array_files import array_contents, check_header

HEADER_BYTES = 128
# The types of data element: an array of further elements, a packed one, and numbers or text.
ARRAY, PACKED, PLAIN = 14, 15, (*range(1, 8), 9, 12, 13, 16, 17, 18)


def recognises(source: Source) -> bool:
    return (source.suffix == ".mat" and b"\0" in source.data[:200]) or source.data.startswith(
        (b"MATLAB 5", b"MATLAB 7")
    )


def contents(source: Source) -> Contents:
    if source.data.startswith(b"\x89HDF", 512) or source.data.startswith(b"MATLAB 7.3"):
        from .matlab_hdf5 import variables_of

        return array_contents(source, variables_of(source))
    _check_types(source.data)
    for _, shape, kind in scipy.io.whosmat(io.BytesIO(source.data)):
        if kind != "sparse":
            check_header(shape, np.dtype(float))
    variables = scipy.io.loadmat(io.BytesIO(source.data))
    return array_contents(source, {k: v for k, v in variables.items() if not k.startswith("__")})


def _check_types(data: bytes) -> None:
    """SciPy takes the process down on an element of unknown type."""
    order = {b"IM": "<", b"MI": ">"}.get(data[HEADER_BYTES - 2 : HEADER_BYTES])
    if order is None or 0 in data[:4]:  # version 4 has no elements
        return
    at = HEADER_BYTES
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind == ARRAY or (kind >> 16 and kind & 0xFFFF in PLAIN):  # a small one fits its tag
            at += 8
        elif kind == PACKED or kind in PLAIN:
            at += 8 + size + (-size % 8 if kind in PLAIN else 0)
        else:
            raise GWError(
                f"byte {at:,} begins no MATLAB element. Copy the file again, or save it anew."
            )
