"""MATLAB files."""

from __future__ import annotations

from ..source import Contents, Source
from . import array_files


def recognises(source: Source) -> bool:
    return (source.suffix == ".mat" and b"\0" in source.data[:200]) or source.data.startswith(
        (b"MATLAB 5", b"MATLAB 7")
    )


def contents(source: Source) -> Contents:
    return array_files.mat_contents(source)
