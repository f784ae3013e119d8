"""The JavaScript and CSS, as text."""

from __future__ import annotations

import functools
from importlib.resources import files

from .joining import join_modules


def read(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


@functools.cache
def script() -> str:
    """All modules joined into one, since a widget's module cannot import its neighbours."""
    return join_modules("main.js", read)
