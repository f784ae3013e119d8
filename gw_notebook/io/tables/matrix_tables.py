"""Matrices in tables: with or without names, whole or as one triangle."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._limits import check_nodes
from ..._types import Array
from ...errors import GWError
from ...geometry.frames import check_unrelated_names, match_columns
from ...geometry.network import Network
from ...geometry.weights import is_symmetric
from ..source import Source
from .cells import as_labels, counts_up, is_missing, is_number, is_text, plain_name
from .grid import Grid, Row

TOTALS: tuple[str, ...] = ("total", "totals", "sum", "grandtotal")


class Layout(NamedTuple):
    """Where a matrix lies: its rows, whether they begin with a name, and its columns' names."""

    rows: list[Row]
    named: bool
    header: list[str] | None


def find_matrix(grid: Grid) -> Layout | None:
    """The square table in the grid, below any title and above any footnote."""
    rows = grid.rows = _names_first(grid)
    if phylip := _phylip(rows):
        return phylip
    numeric = [k for k, row in enumerate(rows) if _holds_numbers(row)]
    if not numeric:
        return None
    # A title can look like a row of numbers ("Year, 2020"), but is narrower than the table.
    for first in numeric[:4]:
        if layout := _layout(grid, first, numeric[-1] + 1):
            return layout
        if sum(map(bool, rows[first].cells)) > len(rows[numeric[-1]].cells) / 2 or not any(
            map(is_text, rows[first].cells)
        ):
            break
    return None


def _names_first(grid: Grid) -> list[Row]:
    """The rows with their names in one cell at the front, if the header shows where those are."""
    rows = grid.rows
    texts = [k for k, cell in enumerate(rows[-1].cells) if is_text(cell)]
    size = len(rows[-1].cells) - len(texts)
    if not 2 < size < len(rows):
        return rows
    title, header, body = rows[: -size - 1], rows[-size - 1], rows[-size:]
    if grid.delimiter == " ":  # names with spaces, and no quotes
        names = [" ".join(row.cells[:-size]) for row in body]
        if any(" " in name for name in names) and " ".join(header.cells).endswith(" ".join(names)):
            merged = [
                Row(r.line, [name, *r.cells[-size:]]) for name, r in zip(names, body, strict=True)
            ]
            return [*title, Row(header.line, names), *merged]
    for column in texts if texts != [0] else []:
        kept = [column, *(k for k in range(len(rows[-1].cells)) if k not in texts)]
        shared = {row.cell(column) for row in body} & {header.cell(k) for k in kept[1:]}
        if len(shared) >= max(3, size - 1):
            return [
                *title,
                *(Row(row.line, [row.cell(k) for k in kept]) for row in (header, *body)),
            ]
    return rows


def _holds_numbers(row: Row) -> bool:
    cells = [cell for cell in row.cells[1:60] + row.cells[60:][-20:] if not is_missing(cell)]
    if not cells:
        return is_number(row.cells[0]) or (len(row.cells) > 1 and is_missing(row.cells[-1]))
    # Near misses count too, so that the error can point at the cell.
    return (
        sum(is_number(c) or bool(re.match(r"[-−(<>$€£]*\d+[.,]\d", c)) for c in cells)
        >= len(cells) / 2
    )


def _phylip(rows: list[Row]) -> Layout | None:
    """A line with the number of nodes, then their rows, which may be wrapped."""
    at = next(
        (k for k, row in enumerate(rows[:4]) if len(row.cells) == 1 and row.cells[0].isdigit()),
        None,
    )
    if at is None or not rows[at + 1 :]:
        return None
    size, body = int(rows[at].cells[0]), list[Row]()
    wrapped = len(rows) - at - 1 > size and is_text(rows[at + 1].cells[0])
    for row in rows[at + 1 :]:
        if wrapped and is_number(row.cells[0]):
            body[-1] = Row(body[-1].line, body[-1].cells + row.cells)
        else:
            body.append(row)
    widths = [len(row.cells) for row in body]
    if len(body) != size or (widths[0] == 2 and is_number(body[0].cells[0]) and size > 2):
        return None
    named = (
        is_text(body[0].cells[0])
        or max(widths) > size
        or (widths[0] == 1 and body[0].cells != ["0"])
    )
    return Layout(body, named, None) if max(widths) in (size, size + 1) else None


def _layout(grid: Grid, first: int, last: int) -> Layout | None:
    rows = grid.rows
    named = any(is_text(row.cells[0]) for row in rows[first + 1 : last] or rows[first:last])
    widths = [len(row.cells) for row in rows[first:last]]
    # In a triangle without its diagonal, the first or the last row is only a name.
    if (
        named
        and first
        and len(rows[first - 1].cells) == 1
        and widths[:2] == [2, 3][: len(widths)]
        and widths[-1] == len(widths) + 1
    ):
        if not _is_own_similarity(rows[first:last]):
            first -= 1
    elif (
        named
        and last < len(rows)
        and len(rows[last].cells) == 1
        and (widths[-1] == 2 < widths[0] or widths[0] == len(widths) + 2)
    ):
        last += 1
    body = rows[first:last]
    above = rows[first - 1].cells if first and len(rows[first - 1].cells) > 1 else None
    if len(body) > 1 and all(is_text(row.cell(1)) for row in body):
        return None  # the second node of each edge
    body, above = _without_totals(grid, body, above)
    if grid.source.options.header and above is None and len(body) > 1:
        body, above = body[1:], body[0].cells
        named = named or len(above) > len(body)
    top, height = body[0].cells, len(body)
    width = max(len(row.cells) for row in body)
    starts = [row.cells[0] for row in body]

    if (
        grid.source.options.header is not False
        and height > 1
        and _is_numbered_header(body, named, above)
    ):
        with_names = width == height and (
            named or len(top) < width or not is_number(top[0]) or starts[1:] == top[1:]
        )
        return Layout(body[1:], with_names, top[-(height - 1) :])
    if not named and (above is None or len(above) in (height, height + 1)):
        numbered = (counts_up(starts) and (height > 2 or above is not None)) or (
            above is not None and (len(above) == height or above[0] == "" or above[1:] == starts)
        )
        named = (
            numbered
            and len(set(starts)) == height
            and (width == height + 1 or (above is not None and len(above) == height + 1))
        )
    if above is not None and not height <= len(above) <= height + named:
        above = None  # a title
    columns = width - named
    if columns == height or (
        columns == height - 1 and named and (above or min(widths) < max(widths) or height == 2)
    ):
        return Layout(body, named, above and above[-height:])
    return None


def _is_own_similarity(body: Sequence[Row]) -> bool:
    """Whether a lower triangle's rows all end in one value, as a diagonal does."""
    return len({row.cells[-1] for row in body}) == 1 and len(body) > 1


def _is_numbered_header(body: list[Row], named: bool, above: list[str] | None) -> bool:
    """Whether the first row of numbers names the columns."""
    top, size = body[0].cells, len(body) - 1
    width, names = max(len(row.cells) for row in body[1:]), [row.cells[0] for row in body[1:]]
    if len(top) not in (size, size + 1) or len(set(top[-size:])) < size or width > size + 1:
        return False
    if len(top) == size:  # no corner cell: R's header, or no row names at all
        if named or width > size:
            return counts_up(top) or set(top) == set(names)
        return counts_up(top) and width == size > 1 and (above is None or size > 3)
    if named:
        return not top[0] or counts_up(top[1:]) or set(top[1:]) == set(names)
    if is_number(top[0]):
        return False
    blank_diagonal = all(is_missing(row.cell(k)) for k, row in enumerate(body))
    return counts_up(top[1:]) or (not blank_diagonal and set(top[1:]) == set(names))


def _without_totals(
    grid: Grid, body: list[Row], above: list[str] | None
) -> tuple[list[Row], list[str] | None]:
    names = TOTALS
    if plain_name(body[-1].cells[0]) == "all":  # pandas' margins, unless it is a node's name
        column = grid.numbers(body, [len(body[-1].cells) - 1])[:, 0]
        names += ("all",) * bool(np.isclose(np.nansum(column[:-1]), column[-1]))
    rows = body[:-1] if len(body) > 2 and plain_name(body[-1].cells[0]) in names else body
    if above and plain_name(above[-1]) in names:
        rows, above = [Row(line, cells[: len(rows) + 1]) for line, cells in rows], above[:-1]
    if rows is not body:
        grid.source.assume("Left out the totals; rename that row or column to keep it as a node.")
    return rows, above


def _doubt_bare_matrix(source: Source, matrix: Array) -> None:
    """Say so if a square of bare numbers may be something else."""
    ids, corner = matrix[0, 1:], matrix[0, 0]
    if source.options.kind or source.options.header is not None or len(matrix) < 3:
        return
    rising = corner == 0 < ids[0] and (ids % 1 == 0).all() and (np.diff(ids) > 0).all()
    on_a_line = np.array_equal(matrix[1:, 1], ids - ids[0])  # distances from one end look like ids
    plausible = len(matrix) > 4 or ids[0] > matrix[1:, 1:].max()
    if rising and plausible and np.array_equal(ids, matrix[1:, 0]) and not on_a_line:
        source.assume("Read the first row as weights; header=True reads it as node numbers.")
    elif (
        len(matrix) == 3
        and (matrix[:, :2] % 1 == 0).all()
        and matrix.diagonal().any()
        and not is_symmetric(matrix)
    ):
        source.assume("Read the three rows as a matrix; kind='edgelist' gives the other reading.")


def matrix_table(grid: Grid, layout: Layout) -> Network:
    rows, named, header = layout
    size, source = len(rows), grid.source
    check_nodes(size)
    names = [row.cells[0] for row in rows] if named else header
    columns = range(named, named + size)
    matrix = grid.numbers(rows, columns)
    counts = [len(row.cells) - named for row in rows]
    if size > 2 and counts == list(
        range(counts[0], counts[0] - size, -1)
    ):  # an upper triangle, set flush left
        matrix = np.array(
            [np.roll(row, size - count) for row, count in zip(matrix, counts, strict=True)]
        )
    if named and header and size > 1 and header[1:] == names[:-1] and header[0] not in names:  # type: ignore[index,operator]
        # As R prints distances: the first node has no row, and the last no column.
        matrix, names = _with_diagonal(matrix), [*header, rows[-1].cells[0]]
    elif named and header:
        names, order = _column_order(source, [row.cells[0] for row in rows], header)
        matrix = matrix[:, order]
    elif names is None and _lacks_diagonal(source, matrix):
        matrix = _with_diagonal(matrix)

    absent, off = np.isnan(matrix), ~np.eye(len(matrix), dtype=bool)
    if _is_triangle(matrix):
        matrix = np.where(absent, 0.0 if source.options.directed else matrix.T, matrix)
    if absent.diagonal().all():
        matrix[~off] = source.options.missing or 0.0
    matrix = oriented(
        source, grid.filled(matrix, [*rows, rows[-1]], range(named, named + size + 1))
    )
    if names is None:
        _doubt_bare_matrix(source, matrix)
    return Network(matrix, labels=names and as_labels(names))


def oriented(source: Source, matrix: Array) -> Array:
    """With ``directed=False``, a triangle of zeros is filled from the other."""
    if source.options.directed is not False or is_symmetric(matrix):
        return matrix
    if np.triu(matrix, 1).any() and np.tril(matrix, -1).any():
        raise GWError("directed is False, but the two triangles differ. Leave the option out.")
    return matrix + matrix.T - np.diag(matrix.diagonal())


def _is_triangle(matrix: Array) -> bool:
    present = ~np.isnan(matrix)
    return len(matrix) > 1 and np.triu(present, 1).any() != np.tril(present, -1).any()


def _lacks_diagonal(source: Source, matrix: Array) -> bool:
    """A bare triangle of n rows may be of n nodes, or of n + 1 without their diagonal."""
    if not _is_triangle(matrix) or np.isnan(matrix.diagonal()).all():
        return False
    if source.options.diagonal is not None:
        return not source.options.diagonal
    if set(matrix.diagonal()) in ({0}, {1}):
        return False
    size = len(matrix)
    source.assume(
        f"Read a triangle of {size + 1} nodes without its diagonal; diagonal=True reads {size} "
        "nodes with it."
    )
    return True


def _with_diagonal(triangle: Array) -> Array:
    lower = np.isnan(triangle[0, -1])
    return np.pad(triangle, ((1, 0), (0, 1)) if lower else ((0, 1), (1, 0)), constant_values=np.nan)


def _column_order(
    source: Source, rows: list[str], header: list[str]
) -> tuple[list[str], list[int]]:
    """The nodes' names and each row's column, seeing through case and R's make.names."""
    for tidy in (str, plain_name, lambda name: re.sub(r"^x(?=\d)", "", plain_name(name))):
        if order := match_columns(list(map(tidy, rows)), list(map(tidy, header))):
            return rows, order
    same, odd = list(range(len(rows))), [name for name in rows if name not in header]
    # One name spelt two ways is found by elimination.
    respelt = [name if name in rows else odd[0] for name in header] if len(odd) == 1 else header
    if len(rows) > 2 and (order := match_columns(rows, respelt)):
        return rows, order
    if counts_up(rows):
        return header, same
    if not counts_up([re.sub(r"^[VvXx]", "", name) for name in header]):
        check_unrelated_names(rows, header)
        source.assume("Rows and columns have different names; took them to be in one order.")
    return rows, same
