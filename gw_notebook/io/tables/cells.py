"""Numbers and names, as people write them in cells."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Sequence

from ..source import Source

MISSING = frozenset(
    ["", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", "--", "–", "—", ".", "?"]
)
TRUTH = {"true": 1.0, "false": 0.0}
NUMBER = re.compile(
    r"[-+−–]?(?:\d[\d.,]*(?:[ '’\xa0\u202f]\d{3}[\d.,]*)*|[.,]\d+)"  # digits, perhaps in groups
    r"(?:[eEdD][-+−]?\d+)? ?[%*†]*|[-+]?(?i:inf|infinity)"
)
GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[^\d{mark}].*)?") for mark in ".,"
}
TIDY = str.maketrans("−–dD", "--ee", " '’\xa0\u202f*†%")


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None or cell.lower() in TRUTH


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_text(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell))


def is_whole(cell: str) -> bool:
    """A node's number, also as NumPy and spreadsheets write it: 3.0 or 3.00E+00."""
    spelt = re.fullmatch(r"\d+([.,]\d+)?([eE]\+?\d\d?)?", cell)
    return spelt is not None and float(cell.replace(",", ".")).is_integer()


def counts_up(cells: Sequence[str]) -> bool:
    """Whether these are row numbers, from 0 or from 1."""
    return any(
        list(cells) == [str(k) for k in range(first, first + len(cells))] for first in (0, 1)
    )


def is_numbering(header: Sequence[str]) -> bool:
    """Whether these only number the columns, as pandas' 0, 1 and R's V1, V2 or X1, X2 do."""
    return counts_up([re.sub(r"^[VvXx]", "", name) for name in header])


def as_labels(names: Sequence[str]) -> list[Hashable]:
    """Whole numbers if all names are; and without the quote that keeps a formula text."""
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", name) for name in names):
        return [int(name) for name in names]
    return [re.sub(r"^'(?='*[=+\-@])", "", name) for name in names]


class Numbers:
    """Reads cells under the one decimal mark that all of them show."""

    def __init__(self, cells: Iterable[str], delimiter: str, source: Source) -> None:
        self._source, self._doubted = source, ""
        self.decimal = source.options.decimal or self._detect(cells, delimiter)

    def _detect(self, cells: Iterable[str], delimiter: str) -> str:
        """The first cell that leaves no doubt decides. 1,234 and 1.234 do leave doubt."""
        doubtful, whole = set(), False
        for cell in cells:
            place = max(cell.rfind("."), cell.rfind(","))
            if place < 0 or not is_number(cell):
                whole = whole or (cell.isdecimal() and int(cell) > 1)
                continue
            mark, other = (".", ",") if cell[place] == "." else (",", ".")
            if other in cell or not GROUPED[mark].fullmatch(cell.replace("−", "-")):
                self._doubted = (
                    "," if mark == "." and delimiter == ";" and other not in cell else ""
                )
                return mark
            if cell.count(mark) > 1:
                return other
            doubtful.add(mark)
        if "," in doubtful:
            self._doubted = ","
            return "," if delimiter == ";" or (delimiter != "," and not whole) else "."
        if doubtful and whole and delimiter == ";":
            self._doubted = "."
            return ","
        return "."

    def parse(self, cell: str) -> float:
        """NaN if the value is missing; ValueError if it is not a finite number."""
        if is_missing(cell):
            return math.nan
        if cell.lower() in TRUTH:
            return TRUTH[cell.lower()]
        text, thousands = cell.translate(TIDY), "," if self.decimal == "." else "."
        if not NUMBER.fullmatch(cell) or (
            thousands in text and not GROUPED[thousands].fullmatch(text)
        ):
            raise ValueError(cell)
        if cell[-1] in "*†":
            self._source.assume("Dropped the significance stars after numbers.")
        value = float(text.replace(thousands, "").replace(",", "."))
        if not math.isfinite(value):
            raise ValueError(cell)
        if self._doubted and self._doubted in cell:
            self._source.assume(f"Read {cell} as {value:g}; decimal='.' or ',' settles it.")
            self._doubted = ""
        return value / 100 if "%" in cell else value
