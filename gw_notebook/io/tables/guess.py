"""Tell what a table holds: a matrix, an edge list or points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial

from ...errors import GWError
from ...geometry.network import Network
from ..source import Contents
from .cells import as_labels, is_missing, is_number, is_text, is_whole, plain_name
from .edge_tables import edge_table, end_columns, stated_direction
from .grid import Grid, Row, split_line
from .matrix_tables import TOTALS, find_matrix, matrix_table

AXES = (("x", "y", "z"), ("lon", "lat"), ("long", "lat"), ("lng", "lat"), ("longitude", "latitude"))
MOST_TITLE_ROWS = 12


def table_contents(grid: Grid) -> Contents:
    source, kind = grid.source, grid.source.options.kind
    kind = kind or ("edgelist" if source.suffix in (".edges", ".edgelist") else None)
    layout = find_matrix(grid) if kind in (None, "matrix") else None
    header, rows = _known_header(grid)
    if kind is None and header is not None and not (layout and _names_its_rows(header, rows)):
        kind = "edgelist" if end_columns(header) else "points"
    if (
        kind is None
        and stated_direction(grid.comments) is not None
        and len(grid.rows[-1].cells) <= 4
    ):
        kind = "edgelist"
    if layout and kind in (None, "matrix"):
        return {"": partial(matrix_table, grid, layout)}
    if kind == "matrix":
        raise GWError(_not_square(grid))
    if header is None:
        header, rows = _any_header(grid)
    if kind is None:
        kind = _guess_kind(grid, header, rows)
        if any(map(is_number, rows[0].cells[:2])):
            reading, other = (
                ("an edge list", "points") if kind == "edgelist" else ("points", "edgelist")
            )
            source.assume(f"Read the columns as {reading}; kind={other!r} gives the other reading.")
    rows = _without_footnotes(rows)
    if not rows:
        raise GWError("it has a header but no data. Check that it was saved whole.")
    if kind == "edgelist":
        return {"": partial(edge_table, grid, header, rows)}
    return _point_clouds(grid, header, rows)


def _axis_columns(header: Sequence[str]) -> list[int]:
    names = [plain_name(cell) for cell in header]
    for axes in AXES:
        if axes[0] in names and axes[1] in names:
            return [names.index(axis) for axis in axes if axis in names]
    return []


def _known_header(grid: Grid) -> tuple[list[str] | None, list[Row]]:
    """A row, or a last comment, that names an edge's ends or a point's axes; and the rows below."""
    if grid.source.options.header is False:
        return None, grid.rows
    for k, row in enumerate(grid.rows[:MOST_TITLE_ROWS]):
        below = grid.rows[k + 1 :]
        named = end_columns(row.cells) or _axis_columns(row.cells)
        if named and not any(map(is_number, row.cells[2:])):
            # Nodes may have such names too, but then they come up again.
            ends = {cell for other in below for cell in other.cells[:2]}
            if (
                not ends & set(row.cells[:2])
                or _names_its_rows(row.cells, below)
                or row.cells in (r.cells for r in below)
            ):
                header = row.cells
                if below and all(len(other.cells) == len(header) + 1 for other in below[:50]):
                    header = ["", *header]  # R's row names have no heading
                return header, [other for other in below if other.cells != row.cells]
        if (
            len(row.cells) > 1
            and (named or all(map(is_number, row.cells[1:])))
            and k + 1 < len(grid.rows)
            and len(row.cells) == len(grid.rows[k + 1].cells) == len(grid.rows[-1].cells)
        ):
            break
    for comment in grid.comments[::-1]:
        for cells in (split_line(comment, grid.delimiter) if comment else [], comment.split()):
            if len(cells) == len(grid.rows[-1].cells) and (
                end_columns(cells) or _axis_columns(cells)
            ):
                return cells, _any_header(grid)[1]
    return None, grid.rows


def _names_its_rows(header: Sequence[str], rows: Sequence[Row]) -> bool:
    return (
        len(rows) > 1
        and set(header[-len(rows) :]) == {row.cells[0] for row in rows}
        and len(header) >= len(rows)
        and all(not is_text(cell) for cell in rows[0].cells[1:])
    )


def _any_header(grid: Grid) -> tuple[list[str] | None, list[Row]]:
    """Skip titles, and take a row of words above columns of numbers as the header."""
    rows, wanted = grid.rows, grid.source.options.header
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    typical = [row for row in rows if len(row.cells) == width][-50:]
    numeric = [
        k
        for k in range(width)
        if sum(is_number(row.cells[k]) for row in typical) >= len(typical) / 2
    ]
    first = 0
    while first < min(MOST_TITLE_ROWS, len(rows) - 1):
        cells = rows[first].cells
        recurs = len(cells) > 1 and any(
            cell in row.cells[:2] for row in rows[first + 1 :] for cell in cells[:2]
        )
        if not any(is_text(rows[first].cell(k)) for k in numeric) and (
            len(cells) == width or recurs
        ):
            break
        first += 1
    if wanted and not (first and len(rows[first - 1].cells) == width):
        first += 1
    header = rows[first - 1].cells if first and len(rows[first - 1].cells) == width else None
    if wanted is False and header:
        return None, rows[first - 1 :]
    if (
        wanted is None
        and header is None
        and not numeric
        and not any(set(rows[first].cells) & set(row.cells) for row in rows[first + 1 :])
    ):
        grid.source.assume(
            f"Took row {rows[first].line} as data; header=True takes it as the header."
        )
    if skipped := [row.line for row in rows[:first] if all(map(is_number, row.cells))]:
        grid.source.assume(
            f"Skipped row {skipped[0]}, which has another number of cells than the rest."
        )
    return header, rows[first:]


def _without_footnotes(rows: list[Row]) -> list[Row]:
    """Drop sentences and totals below the table. A single word may be a node."""
    last = len(rows)
    while last and _is_footnote(rows[last - 1].cells):
        last -= 1
    return rows[:last]


def _is_footnote(cells: list[str]) -> bool:
    if plain_name(cells[0]) in TOTALS:
        return len(cells) == 1 or not cells[1]
    return len(cells) == 1 and (" " in cells[0] or not plain_name(cells[0]))


def _guess_kind(grid: Grid, header: Sequence[str] | None, rows: Sequence[Row]) -> str:
    if len(rows) == 1 and header is None and sum(map(is_text, rows[0].cells)) > 2:
        raise GWError("it has a header but no data. Check that it was saved whole.")
    sample = _without_footnotes(list(rows[:200])) or rows
    width = max(len(row.cells) for row in sample)
    named = [sum(is_text(row.cell(k)) for row in sample) > len(sample) / 2 for k in (0, 1)]
    # A matrix with something wrong in it must not pass for a wide edge list.
    if named[1] and (width <= 4 or len(rows) > width + 2):
        return "edgelist"
    starts = {row.cells[0] for row in rows}
    regular = 1 < width <= 3 + named[0] and not set(header or ()) & starts
    if not regular or (
        any(len(row.cells) < width for row in sample[1:]) and len(rows) <= width + 1
    ):
        raise GWError(_not_square(grid))
    if all(is_whole(cell) for row in sample for cell in row.cells[:2]) or (named[0] and width == 2):
        return "edgelist"
    return "points"


def _not_square(grid: Grid) -> str:
    widths = Counter(len(row.cells) for row in grid.rows)
    usual = widths.most_common(1)[0][0]
    odd = next((row for row in grid.rows[1:] if len(row.cells) != usual), None)
    shape = f"it has {len(grid.rows)} rows of {usual} cells"
    cause = f"row {odd.line} has {len(odd.cells)} cells where most have {usual}" if odd else shape
    return (
        f"it is not a square matrix: {cause}. Correct it, or give kind='edgelist' or kind='points'."
    )


def _point_clouds(grid: Grid, header: Sequence[str] | None, rows: list[Row]) -> Contents:
    width = max(len(row.cells) for row in rows)
    texts = [k for k in range(width) if sum(is_text(row.cell(k)) for row in rows) > len(rows) / 2]
    indexes = [0] if header and plain_name(header[0]) in ("", "id", "index") else []
    columns = _axis_columns(header or ()) or [k for k in range(width) if k not in texts + indexes]
    if not columns:
        raise GWError("it has no column of numbers to take as coordinates. Check kind=.")
    values = {k: [row.cell(k) for row in rows] for k in range(width) if k not in columns}
    names = next(
        (values[k] for k in texts + indexes if len(set(values.get(k, ()))) == len(rows)), None
    )
    groups = next(
        (values[k] for k in texts if 1 < len(set(values.get(k, ()))) <= len(rows) / 3), None
    )
    unused = [k for k in values if k not in texts + indexes and not all(map(is_missing, values[k]))]
    if unused and header:
        used = ", ".join(header[k] for k in columns)
        grid.source.assume(f"Took {used} as coordinates and left out the other columns of numbers.")
    points = grid.filled(grid.numbers(rows, columns), rows, columns)

    def cloud(members: list[int]) -> Network:
        return Network.from_points(
            points[members], labels=names and as_labels([names[i] for i in members])
        )

    members: dict[str, list[int]] = {}
    whole = groups is None or (
        grid.source.options.kind == "points"
        and grid.source.options.key is None
        and not grid.source.as_collection
    )
    for i in range(len(rows)):
        members.setdefault("" if whole or groups is None else groups[i], []).append(i)
    return {name: partial(cloud, own) for name, own in members.items()}
