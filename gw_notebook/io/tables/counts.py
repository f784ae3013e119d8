"""The numbers of nodes and edges, which many programs write above a list of edges."""

from __future__ import annotations

from .grid import Grid
from .headers import without_footnotes

# Above fewer edges than this, the first edge may count the others by chance.
FEWEST_TO_BE_SURE = 10


def take_counts(grid: Grid) -> bool:
    """Move "n", "n m" or "n n m" from the top rows to the comments, if it fits the edges below."""
    source, rows = grid.source, grid.rows
    lines = 2 if len(rows) > 1 and len(rows[0].cells) == len(rows[1].cells) == 1 else 1
    counts = [cell for row in rows[:lines] for cell in row.cells]
    edges = without_footnotes(rows[lines:])
    if len(edges) < 3 or source.options.header is False or not all(map(_is_count, counts)):
        return False
    if len(counts) > 1 and (int(counts[-1]) != len(edges) or counts[1:-1] not in ([], counts[:1])):
        return False
    if max(len(row.cells) for row in edges) > 3:  # such as two matrices under their size
        return False
    ends = {row.cell(k) for row in edges for k in (0, 1)}
    size = int(counts[0])
    if not all(map(_is_count, ends)) or max(map(int, ends)) > size:
        return False
    if {"0", str(size)} <= ends:  # one node too many, from whichever end they are numbered
        return False
    # A lone number may as well count the rows, or be a year.
    if len(counts) == 1 and (size == len(edges) or size > 2 * len(ends)):
        return False
    is_like_edge = len(rows[0].cells) == len(edges[0].cells) == 2
    if is_like_edge and len(edges) <= min(size, FEWEST_TO_BE_SURE) and not source.options.header:
        source.assume(
            f"Took row {rows[0].line} as an edge; header=True takes it as the numbers of nodes "
            "and edges."
        )
        return False
    if not source.options.header:
        what = "numbers of nodes and edges" if len(counts) > 1 else "number of nodes"
        other = "; header=False reads an edge" if len(rows[0].cells) > 1 else ""
        source.assume(f"Took {' '.join(counts)!r} at the top as the {what}{other}.")
    grid.rows = rows[lines:]
    grid.comments.append(f"Nodes: {size}")
    return True


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 10
