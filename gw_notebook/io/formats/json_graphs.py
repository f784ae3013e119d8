"""Graphs and matrices in JSON."""

from __future__ import annotations

import re

from ..source import Contents, Source
from . import graph_files


def recognises(source: Source) -> bool:
    return source.suffix == ".json" or bool(re.match(r'\{\s*"|\[\s*\[', source.start))


def contents(source: Source) -> Contents:
    return graph_files.json_contents(source)
