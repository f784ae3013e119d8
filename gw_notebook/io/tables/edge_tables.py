"""Edge lists in tables: Gephi, SNAP, KONECT and plain ones."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..._limits import check_nodes
from ...errors import GWError
from ...geometry.network import Network
from ..edges import WEIGHT_NAMES, Edges, edge_network, weight_name
from .cells import as_labels, is_missing, is_number, is_whole, plain_name
from .grid import Grid, Row, listed

ONE_WAY = (
    ("from", "to"),
    ("pre", "post"),
    ("origin", "destination"),
    ("orig", "dest"),
    ("origin", "dest"),
    ("exporter", "importer"),
    ("donor", "recipient"),
    ("citing", "cited"),
    ("sender", "receiver"),
    ("presynaptic", "postsynaptic"),
)
EITHER_WAY = (
    ("source", "target"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("u", "v"),
    ("i", "j"),
    ("row", "col"),
    ("row", "column"),
)
FILLER = re.compile(r"node|vertex|neuron|name|id|label")
NOT_WEIGHTS = re.compile(
    r"|id|edgeid|key|index|unnamed0|label|type|year|date|time|timestamp|timeset"
)
DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}


def end_columns(header: Sequence[str]) -> tuple[int, int, bool] | None:
    """The columns of an edge's two ends, and whether their names suggest a direction."""
    plain = [plain_name(cell) for cell in header]
    for names in (plain, [FILLER.sub("", name) for name in plain]):
        for start, end in ONE_WAY + EITHER_WAY:
            if start in names and end in names:
                return names.index(start), names.index(end), (start, end) in ONE_WAY
    # Two columns such as node1 and node2, but not a longer series or an edge from n1 to n2.
    for k, name in enumerate(plain[:2]):
        stem, series = name[:-1], {"1": "23", "a": "bc"}.get(name[-1:])
        if (
            series
            and len(stem) > 1
            and plain[k + 1 : k + 2] == [stem + series[0]]
            and stem + series[1] not in plain
        ):
            return k, k + 1, False
    return None


def stated_direction(comments: Sequence[str]) -> bool | None:
    for comment in map(str.lower, comments):
        if konect := re.match(r"(asym|sym|bip)\b", comment):
            return konect[1] == "asym"
        if snap := re.match(r"(un)?directed\b", comment) or re.search(
            r"\b(un)?directed (graph|network)", comment
        ):
            return not snap[1]
    return None


def edge_table(grid: Grid, header: Sequence[str] | None, rows: Sequence[Row]) -> Network:
    start, end, suggested = (header and end_columns(header)) or (0, 1, False)
    if (
        header
        and len(header) > 1
        and not end_columns(header)
        and grid.source.options.directed is None
    ):
        grid.source.assume(f"Took the edges to run from {header[0]!r} to {header[1]!r}.")
    numbered = sum(is_whole(row.cell(start)) for row in rows) > len(rows) / 2
    for row in rows:
        for k in (start, end) if len(row.cells) > 1 else (start,):
            if not row.cell(k) or (numbered and is_missing(row.cell(k))):
                raise GWError(
                    f"{grid.place(row, k)}: a node is missing. Name it, or remove the row."
                )
    alone = [row.cell(start) for row in rows if not row.cell(end)]
    rows = [row for row in rows if row.cell(end)]
    if alone:
        grid.source.assume(f"Rows with one name became nodes without edges: {listed(alone)}.")
    pairs = [(row.cell(start), row.cell(end)) for row in rows]
    if any(comment.startswith("bip") for comment in grid.comments):
        pairs = [(f"left {a}", f"right {b}") for a, b in pairs]
    number_of, labels = _nodes([*(name for pair in pairs for name in pair), *alone], grid.comments)

    weights = None
    if (column := _weight_column(grid, header, rows, (start, end))) is not None:
        weights = grid.filled(grid.numbers(rows, [column]), rows, [column])[:, 0]
    ends = [(number_of[a], number_of[b]) for a, b in pairs]
    return edge_network(
        grid.source, Edges(labels, ends, weights, _directions(grid, header, rows), suggested)
    )


def _nodes(names: list[str], comments: Sequence[str]) -> tuple[dict[str, int], list[Any]]:
    """Each name's node number, and the labels. Numbered nodes are put in order."""
    unique = list(dict.fromkeys(names))
    labels: list[Any] = as_labels(unique)
    if any(not name.isdigit() for name in unique) and all(map(is_whole, unique)):
        labels = [int(float(name.replace(",", "."))) for name in unique]
    ordered = labels
    if all(isinstance(label, int) for label in labels):
        ordered = sorted(set(labels))
        # SNAP and KONECT count the nodes in a comment, those without edges too.
        for comment in comments:
            if counted := re.match(r"(?i)nodes: (\d+)|\d+ (\d+) \2$", comment):
                size, first = (
                    int(counted[1] or counted[2]),
                    int(counted[2] is not None or ordered[0] > 0),
                )
                if ordered[0] >= first and ordered[-1] < first + size:
                    check_nodes(size)
                    ordered = list(range(first, first + size))
    place = {label: k for k, label in enumerate(ordered)}
    return {name: place[label] for name, label in zip(unique, labels, strict=True)}, ordered


def _weight_column(
    grid: Grid, header: Sequence[str] | None, rows: Sequence[Row], ends: tuple[int, int]
) -> int | None:
    source, width = grid.source, max((len(row.cells) for row in rows), default=0)
    names = [*(header or ()), *(f"column {k + 1}" for k in range(len(header or ()), width))]

    def holds_numbers(k: int) -> bool:
        cells = [row.cell(k) for row in rows[:200] if not is_missing(row.cell(k))]
        return sum(map(is_number, cells)) > len(cells) / 2

    others = [k for k in range(len(names)) if k not in ends and holds_numbers(k)]
    numeric = [names[k] for k in others if not NOT_WEIGHTS.fullmatch(plain_name(names[k]))]
    known = any(plain_name(name) in WEIGHT_NAMES for name in names)
    if (
        source.options.weight == "auto"
        and not known
        and numeric
        and (header is None or len(numeric) == 1)
    ):
        konect = any(re.match(r"asym|sym|bip", comment) for comment in grid.comments)
        if header is not None or (len(numeric) > 1 and not konect):
            source.assume(f"Took {numeric[0]!r} as the weight; weight= picks another, or None.")
        return names.index(numeric[0])
    name = weight_name(source, names, numeric)
    return None if name is None else names.index(name)


def _directions(grid: Grid, header: Sequence[str] | None, rows: Sequence[Row]) -> Any:
    for k, name in enumerate(map(plain_name, header or ())):
        words = DIRECTIONS | (
            {"true": True, "false": False, "1": True, "0": False} if name == "directed" else {}
        )
        if name in ("type", "directed", "direction") and all(
            row.cell(k).lower() in words for row in rows
        ):
            return [words[row.cell(k).lower()] for row in rows]
    return stated_direction(grid.comments)
