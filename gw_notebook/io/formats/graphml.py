"""GraphML."""

from __future__ import annotations

import re

from ..source import Contents, Source
from . import graph_files


def recognises(source: Source) -> bool:
    return bool(re.match(r"<(\?xml|!|graphml)", source.start))


def contents(source: Source) -> Contents:
    return graph_files.xml_contents(source)
