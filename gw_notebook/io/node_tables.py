"""A table of nodes beside a table of edges, as Gephi and Netzschleuder write them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from .._limits import check_large_nodes
from ..errors import GWError, blame
from ..geometry.holding import from_entries
from ..geometry.network import Network, node_names, weights_of
from .naming import listed, plain_name
from .source import Options, Source
from .tables.cells import as_labels, is_missing, is_number
from .tables.grid import Grid, Row, split_line, text_grid

EDGES = re.compile(r"(?i)(edge|link|arc|tie)(s|[ _-]?list)?")
NODES = re.compile(r"(?i)(node|vertex)(s|[ _-]?list)?|vertices")
TABLE = re.compile(r"(?i).*\.(csv|tsv|txt)(\.(gz|bz2|xz))?")
DESCRIPTION = "gprops.csv"  # Netzschleuder's title, citation and tags
# In order of preference.
IDS, LABELS = ("id", "index", "nodeid", "node", "name", "label"), ("label", "name")


def with_node_tables(sources: Sequence[Source]) -> list[Source]:
    """The files that hold networks: each node table is handed to its edge table, and left out."""
    pairs = _partners([source.path for source in sources])
    for edges, nodes in pairs.items():
        sources[edges].node_table = sources[nodes]
    used = {sources[nodes].path for nodes in pairs.values()}
    used |= {path.with_name(DESCRIPTION) for path in used}
    return [source for source in sources if source.path not in used]


def _partners(paths: Sequence[PurePath]) -> dict[int, int]:
    """For each edge table, the place of the node table whose name differs only in that word."""

    def by_rest(word: re.Pattern[str]) -> dict[tuple[PurePath, str, str], int]:
        return {
            (path.parent, path.name[: found.start()], path.name[found.end() :]): k
            for k, path in enumerate(paths)
            if TABLE.fullmatch(path.name)
            for found in word.finditer(path.name)
        }

    nodes = by_rest(NODES)
    return {k: nodes[rest] for rest, k in by_rest(EDGES).items() if rest in nodes}


def with_nodes(network: Network, table: Source, edges: Source) -> Network:
    """The network on the table's nodes, in its order, with its labels and attributes."""
    with blame(table.path.name), table.explaining():
        table.options = Options(encoding=edges.options.encoding, decimal=edges.options.decimal)
        grid = text_grid(table)
        header, rows = _header_and_rows(grid)
        rows = list({tuple(row.cells): row for row in rows}.values())  # a repeat adds nothing
        names = [plain_name(cell) for cell in header]
        key = next((names.index(name) for name in IDS if name in names), 0)
        ids = [row.cell(key) for row in rows]
        place = {str(label): k for k, label in enumerate(as_labels(ids))}
        if len(place) < len(ids) or "" in place:
            raise GWError(f"the column {header[key]!r} must name each node once. Correct it.")
        columns = {name: _values(grid, rows, k) for k, name in enumerate(header) if k != key}
    strays = [str(node) for node in node_names(network) if str(node) not in place]
    if len(strays) == len(network):
        raise GWError(
            f"none of its nodes ({listed(strays)}) is in the column {header[key]!r} of "
            f"{table.path.name}. Correct that, or read the edges alone with read."
        )
    if strays:
        edges.assume(f"These nodes are not in {table.path.name}: {listed(strays)}.")
    for note in table.notes:
        edges.assume(note)
    place |= {stray: len(ids) + k for k, stray in enumerate(strays)}
    check_large_nodes(len(place))
    at = np.array([place[str(node)] for node in node_names(network)])
    stored = weights_of(network).stored()
    entries = coo_array(network.matrix if stored is None else stored)
    matrix = from_entries(at[entries.row], at[entries.col], entries.data, len(place))
    labels = ids + strays
    for name in (header[names.index(wanted)] for wanted in LABELS if wanted in names):
        texts = [row.cell(header.index(name)) for row in rows] + strays
        if name in columns and all(texts) and len(set(texts)) == len(texts):
            labels = texts
            del columns[name]
            break
    columns = {name: [*values, *[None] * len(strays)] for name, values in columns.items() if name}
    return Network(
        matrix, labels=as_labels(labels), positions=_positions(columns), attributes=columns
    )


def _header_and_rows(grid: Grid) -> tuple[list[str], list[Row]]:
    for comment in grid.comments:  # Netzschleuder's header is a comment
        header = [cell.strip() for cell in split_line(comment, grid.delimiter)]
        if plain_name(header[0]) == "index":
            return header, grid.rows
    if not grid.rows:
        raise GWError("it lists no nodes. Remove it, or read the edges alone with read.")
    first, *rest = grid.rows
    if {plain_name(cell) for cell in first.cells}.isdisjoint(IDS) and is_number(first.cell(0)):
        return ["id", "label", *(f"column {k + 1}" for k in range(2, len(first.cells)))], grid.rows
    return first.cells, rest


def _values(grid: Grid, rows: Sequence[Row], column: int) -> list[Any]:
    cells = [row.cell(column) for row in rows]
    if all(is_number(cell) or is_missing(cell) for cell in cells):
        return grid.numbers(rows, [column])[:, 0].tolist()
    arrays = [re.fullmatch(r"array\(\[([-+.,\de\s]+)\]\)", cell) for cell in cells]
    if all(arrays):
        return [tuple(map(float, found[1].split(","))) for found in arrays if found]
    return [cell or None for cell in cells]


def _positions(columns: dict[str, list[Any]]) -> Any:
    by_name = {plain_name(name): values for name, values in columns.items()}
    axes = [by_name[axis] for axis in "xyz" if axis in by_name]
    points = list(zip(*axes, strict=True)) if len(axes) > 1 else by_name.get("pos")
    try:
        return None if points is None or not np.isfinite(np.array(points, float)).all() else points
    except (TypeError, ValueError):
        return None
