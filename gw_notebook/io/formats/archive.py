"""A zip of files that can be read."""

from __future__ import annotations

from collections.abc import Callable

from ...errors import GWError
from ..source import Contents, Source


def recognises(source: Source) -> bool:
    return bool(source.members)


def contents(source: Source, read_member: Callable[[Source], Contents]) -> Contents:
    raise GWError("it is an archive of other files. Unpack it, or export it as CSV or xlsx.")
