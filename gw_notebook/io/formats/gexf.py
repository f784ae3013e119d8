"""GEXF."""

from __future__ import annotations

from ..source import Contents, Source
from . import graph_files


def recognises(source: Source) -> bool:
    return source.start.startswith("<gexf")


def contents(source: Source) -> Contents:
    return graph_files.xml_contents(source)
