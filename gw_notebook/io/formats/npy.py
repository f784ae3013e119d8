"""NumPy arrays."""

from __future__ import annotations

from ..source import Contents, Source
from . import array_files


def recognises(source: Source) -> bool:
    return source.data.startswith(b"\x93NUMPY")


def contents(source: Source) -> Contents:
    return array_files.npy_contents(source)
