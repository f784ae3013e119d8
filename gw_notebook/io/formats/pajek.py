"""Pajek .net files. networkx's reader drops list sections and mixed arcs and edges."""

from __future__ import annotations

import re
from functools import partial

from ..._limits import check_nodes
from ...errors import GWError
from ..edges import Edges, edge_network
from ..source import Contents, Source
from ..tables.cells import as_labels, is_number
from ..tables.grid import split_line

SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def recognises(source: Source) -> bool:
    return bool(re.search(r"(?im)^\s*\*vertices\b", source.start))


def contents(source: Source) -> Contents:
    names: list[str] = []
    positions: dict[int, list[float]] = {}
    edges: list[tuple[int, int, float, bool]] = []
    section, matrix_cells = "", 0

    def node(word: str) -> int:
        if not 1 <= int(word) <= len(names):
            raise ValueError(f"there is no vertex {word}")
        return int(word) - 1

    def number(word: str) -> float:
        return float(word.replace(",", "."))

    for line, text in enumerate(source.text.split("\n"), start=1):
        words = split_line(text, " ")
        if not words or words[0].startswith(("%", "#")):
            continue
        try:
            if words[0].startswith("*"):
                section, matrix_cells = words[0].lower(), 0
                if section == "*vertices" and names:
                    source.assume("Read only the first network of the project file.")
                    break
                if section == "*vertices":
                    check_nodes(int(words[1]))
                    names = [str(k + 1) for k in range(int(words[1]))]
            elif section == "*vertices":
                names[node(words[0])] = words[1] if len(words) > 1 else words[0]
                if len(words) > 3 and is_number(words[2]) and is_number(words[3]):
                    positions[node(words[0])] = [
                        number(words[2]),
                        -number(words[3]),
                    ]  # y points down
            elif section == "*matrix":
                for cell, word in enumerate(words, start=matrix_cells):
                    edges.append(
                        (node(str(cell // len(names) + 1)), cell % len(names), number(word), True)
                    )
                matrix_cells += len(words)
            elif section in SECTIONS:
                listing, arcs = section.endswith("list"), section.startswith("*arcs")
                weighted = not listing and len(words) > 2 and is_number(words[2])
                weight = number(words[2]) if weighted else 1.0
                edges += [
                    (node(words[0]), node(end), weight, arcs)
                    for end in (words[1:] if listing else [words[1]])
                ]
        except GWError:
            raise
        except (ValueError, IndexError) as error:
            raise GWError(
                f"row {line} is not valid under {section} ({error}). Correct it."
            ) from None
    weights = [
        edge[2] if source.options.weight is not None else float(edge[2] != 0) for edge in edges
    ]
    placed = [positions[i] for i in range(len(names))] if len(positions) == len(names) else None
    if placed and len(set(map(tuple, placed))) == 1:  # networkx writes zeros for no position
        placed = None
    found = Edges(
        as_labels(names),
        [edge[:2] for edge in edges],
        weights,
        [edge[3] for edge in edges],
        False,
        placed,
    )
    return {"": partial(edge_network, source, found)}
