"""Find the files that a path, a folder or a glob means."""

from __future__ import annotations

import glob
import re
from pathlib import Path
from typing import Any

from .._archive import as_path
from ..errors import GWError, did_you_mean

# In a folder, these lie beside the data.
NOT_DATA = re.compile(
    r"(?i)[.~_].*|(readme|licen[cs]e|citation|changelog)\b.*|thumbs\.db|desktop\.ini"
    r"|.*\.(md|rst|py|ipynb|r|rmd|m|sh|pdf|docx?|html?|png|jpe?g|gif|svg|log|bib|ya?ml|toml|bak)"
)


def existing(path: Path) -> Path:
    """The path, or the same with a Windows path's backslashes turned."""
    for candidate in spellings(path):
        if candidate.exists():
            return candidate
    if glob.has_magic(str(path)):
        raise GWError(f"{path}: there is no such file. For a glob, use read_many.")
    beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
    hint = did_you_mean(path.name, beside) or f" The working folder is {Path.cwd()}."
    raise GWError(f"{path}: there is no such file.{hint}")


def spellings(path: Path) -> tuple[Path, Path]:
    return path, as_path(str(path).replace("\\", "/"))


def data_files(given: Path) -> list[Path]:
    if glob.has_magic(str(given)) and not given.exists():
        patterns = map(str, spellings(given))
        names = next(filter(None, (glob.glob(each, recursive=True) for each in patterns)), [])  # noqa: PTH207
        paths = [path for path in map(Path, names) if not path.name.startswith("~$")]
        if given.name == "*":
            paths = [path for path in paths if not NOT_DATA.fullmatch(path.name)]
    elif (found := existing(given)).is_dir():
        paths = [path for path in found.iterdir() if not NOT_DATA.fullmatch(path.name)]
    else:
        return [found]
    if not (files := sorted(filter(Path.is_file, paths), key=_natural)):
        hint = f"{_folder_hint(given.parent)} The working folder is {Path.cwd()}."
        raise GWError(f"{given}: no data file is there.{hint}")
    return files


def _folder_hint(folder: Path) -> str:
    if folder.exists() or glob.has_magic(str(folder)) or not folder.parent.is_dir():
        return ""
    beside = [other.name for other in folder.parent.iterdir() if other.is_dir()]
    return f" There is no folder {folder.name!r}.{did_you_mean(folder.name, beside)}"


def _natural(path: Path) -> tuple[list[Any], str]:
    """Sorts a2 before a10."""
    parts = re.split(r"([0-9]+)", str(path).casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], str(path)
