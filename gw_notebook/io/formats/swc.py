"""SWC neurons."""

from __future__ import annotations

from ...errors import GWError
from ..source import Contents, Source


def recognises(source: Source) -> bool:
    return source.suffix == ".swc"


def contents(source: Source) -> Contents:
    raise GWError("this format cannot be read. Export it as CSV or GraphML.")
