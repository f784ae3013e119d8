"""GML."""

from __future__ import annotations

import re

from ..source import Contents, Source
from . import graph_files


def recognises(source: Source) -> bool:
    return source.suffix == ".gml" or bool(re.search(r"(?m)^\s*graph\s*\[", source.start))


def contents(source: Source) -> Contents:
    return graph_files.gml_contents(source)
