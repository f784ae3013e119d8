"""Excel workbooks."""

from __future__ import annotations

from ..source import Contents, Source
from ..tables.formulas import check_calculated
from ..tables.grid import sheet_grids
from ..tables.guess import table_contents


def recognises(source: Source) -> bool:
    return "[Content_Types].xml" in source.members


def contents(source: Source) -> Contents:
    grids = sheet_grids(source)
    check_calculated(source, grids)
    found: Contents = {}
    info = {}
    for sheet, grid in grids.items():
        for key, build in table_contents(grid).items():
            name = f"{sheet}/{key}".strip("/") if len(grids) > 1 else key
            found[name] = build
            if key in source.info:
                info[name] = source.info.pop(key)
    source.info.update(info)
    return found
