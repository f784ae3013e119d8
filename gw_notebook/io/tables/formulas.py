"""Formulas in a workbook that no spreadsheet program has calculated."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Collection

from ...errors import GWError
from ..source import Source


def check_calculated(source: Source, titles: Collection[str]) -> None:
    """Refuse them in these sheets, or in any if none is named: they would pass for empty cells."""
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(source.data))
    parts = (archive.read(name) for name in source.members if "worksheets/" in name)
    if not any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts):
        return
    # XlsxWriter stores 0 as every result, and asks for the workbook to be calculated on opening.
    is_stale = "xl/workbook.xml" in source.members and (
        b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        written, stored = (
            load_workbook(io.BytesIO(source.data), read_only=True, data_only=only)
            for only in (False, True)
        )
        for title in titles or [sheet.title for sheet in written.worksheets]:
            written[title].reset_dimensions()
            stored[title].reset_dimensions()
            results = [
                (formula.coordinate, result)
                for rows in zip(written[title].iter_rows(), stored[title].iter_rows(), strict=True)
                for formula, result in zip(*rows, strict=True)
                if formula.data_type == "f"
            ]
            lacking = [at for at, cell in results if cell.value is None and cell.data_type == "n"]
            if is_stale and all(cell.value == 0 for _, cell in results):
                lacking = [at for at, _ in results]
            if lacking:
                raise GWError(
                    f"sheet {title!r}, cell {lacking[0]}: the formula was never calculated. "
                    "Open the workbook in a spreadsheet program, recalculate it and save it."
                )
