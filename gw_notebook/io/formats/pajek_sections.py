"""A Pajek file as its objects (networks, partitions, vectors), each a list of sections."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...errors import GWError
from ..source import Source
from ..tables.grid import split_line

OBJECTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")
HEADING = re.compile(r"\*\s*([A-Za-z]+)(.*)")


class Section(NamedTuple):
    """A line that begins with a star, and the numbered rows of words under it."""

    keyword: str
    rest: str
    line: int
    rows: list[tuple[int, list[str]]]


class Item(NamedTuple):
    kind: str
    name: str
    sections: list[Section]


def items_of(source: Source) -> list[Item]:
    items: list[Item] = []
    for section in _sections(source):
        if section.keyword in OBJECTS:
            # Pajek adds the number of vertices to the names that it makes up.
            name = re.sub(r" \(\d+\)$", "", section.rest.strip('"'))
            items.append(Item(section.keyword, name, [section]))
            continue
        if not items or (
            section.keyword == "vertices"
            and any(other.keyword == "vertices" for other in items[-1].sections)
        ):
            items.append(Item("network", "", []))
        elif items[-1].kind != "network" and section.keyword.startswith(("arcs", "edges", "matr")):
            _resume_network(items, section)
        items[-1].sections.append(section)
    return items


def _resume_network(items: list[Item], section: Section) -> None:
    """Some writers put partitions between a network's vertices and its edges."""
    places = [k for k, item in enumerate(items) if item.kind == "network"]
    if not places:
        raise GWError(
            f"row {section.line}: these edges are in no network. Put *Network and *Vertices, with "
            "their number, above them."
        )
    items.append(items.pop(places[-1]))


def _sections(source: Source) -> list[Section]:
    sections: list[Section] = []
    for line, text in enumerate(map(str.strip, source.text.split("\n")), start=1):
        if not text or text.startswith(("%", "#", "/*", "//")):
            continue
        if heading := HEADING.match(text):
            sections.append(Section(heading[1].lower(), heading[2].strip(), line, []))
        elif sections:
            sections[-1].rows.append((line, split_line(text, " ")))
        else:
            source.assume("Left out the text above the first section.")
    return sections
