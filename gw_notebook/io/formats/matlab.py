"""MATLAB files."""

from __future__ import annotations

import io

import numpy as np
import scipy.io

from ..source import Contents, Source
from .array_files import array_contents, check_header


def recognises(source: Source) -> bool:
    return (source.suffix == ".mat" and b"\0" in source.data[:200]) or source.data.startswith(
        (b"MATLAB 5", b"MATLAB 7")
    )


def contents(source: Source) -> Contents:
    if source.data.startswith(b"\x89HDF", 512) or source.data.startswith(b"MATLAB 7.3"):
        from .matlab_hdf5 import variables_of

        return array_contents(source, variables_of(source))
    for _, shape, kind in scipy.io.whosmat(io.BytesIO(source.data)):
        if kind != "sparse":
            check_header(shape, np.dtype(float))
    variables = scipy.io.loadmat(io.BytesIO(source.data))
    return array_contents(source, {k: v for k, v in variables.items() if not k.startswith("__")})
