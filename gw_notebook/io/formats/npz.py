"""NumPy archives."""

from __future__ import annotations

import io
import zipfile

from ..source import Contents, Source
from . import array_files


def recognises(source: Source) -> bool:
    return bool(source.members) and all(name.endswith(".npy") for name in source.members)


def contents(source: Source) -> Contents:
    return array_files.npz_contents(source, zipfile.ZipFile(io.BytesIO(source.data)))
