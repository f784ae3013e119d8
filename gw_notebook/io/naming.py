"""The names of columns, sheets and networks: comparing them, picking one and listing them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import Any

from ..errors import GWError, brief, did_you_mean


def plain_name(cell: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", cell).lower()


def are_alike(first: str, second: str) -> bool:
    """Whether two names may be one, misspelt or cut short."""
    short, long = sorted(map(plain_name, (first, second)), key=len)
    return long.startswith(short) or SequenceMatcher(None, short, long).ratio() > 0.6


def pick(option: str, wanted: Any, names: Sequence[str]) -> str:
    """The name that an option gives, as it is, in any case, or by its place from 0."""
    for same in (str, str.lower):
        for name in names:
            if isinstance(wanted, str) and same(name) == same(wanted.strip()):
                return name
    if hasattr(wanted, "__index__") and 0 <= wanted < len(names):
        return names[wanted]
    raise GWError(
        f"{option}: there is no {wanted!r}.{did_you_mean(wanted, names)} It has "
        f"{listed(names) or 'none'}."
    )


def listed(names: Iterable[str]) -> str:
    first = list(itertools.islice(names, 7))
    return ", ".join(brief(name, 24) for name in first[:6]) + ", …" * (len(first) > 6)
