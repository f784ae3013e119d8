"""`read` and `read_many`: find the files, tell their formats, and say what was assumed."""

from __future__ import annotations

import glob
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._archive import PathLike, as_path
from ..errors import GWError, blame, did_you_mean, warn
from ..geometry.network import Network, with_name
from ..progress import ProgressOption, Reporter
from .dataset import Dataset
from .formats.table import contents_of
from .formats.tu import read_tu, tu_stem
from .source import Contents, Options, Source
from .tables.grid import listed, pick

# In a folder, these lie beside the data.
NOT_DATA = re.compile(
    r"(?i)[.~_].*|(readme|licen[cs]e|citation|changelog)\b.*|thumbs\.db|desktop\.ini"
    r"|.*\.(md|rst|py|ipynb|r|rmd|m|sh|pdf|docx?|html?|png|jpe?g|gif|svg|log|bib|ya?ml|toml|bak)"
)


def read(
    path: PathLike,
    *,
    kind: str | None = None,
    directed: bool | None = None,
    weight: str | int | None = "auto",
    key: str | int | None = None,
    sheet: str | int | None = None,
    missing: float | None = None,
    header: bool | None = None,
    diagonal: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read one network, named after its file. The format is told from the contents.

    No option is needed unless the file is ambiguous; a warning or an error then names it.

    Args:
        kind: ``matrix``, ``edgelist`` or ``points``.
        directed: whether edges have a direction, whatever the file says.
        weight: the column or attribute that holds the weights; None makes every edge 1.
        key: which network of a file that holds several, by name or by its place from 0.
        sheet: which sheet of a workbook, likewise.
        missing: the number that stands in for missing values.
        header: whether the first row names the columns.
        diagonal: whether a triangle with no names includes its diagonal.
        decimal: the decimal mark, ``.`` or ``,``.
        encoding: the text's encoding.
    """
    options = Options(
        kind, directed, weight, key, sheet, missing, header, diagonal, decimal, encoding
    )
    file = existing(as_path(path))
    if file.is_dir():
        raise GWError(f"{file} is a folder. Read its files with read_many.")
    source = Source(file, options)
    with _blamed(source):
        contents = _contents(source)
        if len(contents) > 1:
            raise GWError(
                f"it holds {len(contents)} networks ({listed(contents)}). "
                "Pick one with key=, or read them all with read_many."
            )
        (network,) = _built(source, contents)
    _warn_of([source])
    return network


def read_many(path_or_glob: Any, *, progress: ProgressOption = True, **options: Any) -> Dataset:
    """Read every network of a folder, a glob, a list of paths or one file, in natural order.

    Stacks, cell arrays, workbooks and TU data set folders give all the networks that they hold.
    The options are those of `read`.
    """
    known = [field.name for field in fields(Options)]
    for name in options.keys() - known:
        raise GWError(f"there is no option {name!r}.{did_you_mean(name, known)}")
    settings = Options(**options)
    if isinstance(path_or_glob, list | tuple) or hasattr(path_or_glob, "__next__"):
        paths = [existing(as_path(path, "path_or_glob")) for path in path_or_glob]
    else:
        given = as_path(path_or_glob, "path_or_glob")
        folder = next(filter(Path.is_dir, _spellings(given)), None)
        if folder and (stem := tu_stem(folder)):
            return read_tu(stem)
        paths = _files(given)
    sources = [Source(path, settings, as_collection=True) for path in paths]
    found = []
    with Reporter(progress, "Reading", "files", len(sources)) as reporter:
        for source in sources:
            found.append(_all_of(source))
            reporter.advance()
    if any(source.guessed_directed for source in sources):  # files read together are read alike
        for k, source in enumerate(sources):
            if source.guessed_directed is False:
                sources[k] = Source(source.path, settings, as_collection=True, lean_directed=True)
                found[k] = _all_of(sources[k])
    _warn_of(sources)
    return Dataset(network for networks in found for network in networks)


def read_one_of(path_or_glob: PathLike, **options: Any) -> Network:
    """`read`, but for a glob too if it matches one file."""
    given = as_path(path_or_glob)
    paths = _files(given) if glob.has_magic(str(given)) else [given]
    if len(paths) > 1:
        raise GWError(f"it matches {len(paths)} files ({listed(p.name for p in paths)}). Pick one.")
    return read(paths[0], **options)


def existing(path: Path) -> Path:
    """The path, or the same with a Windows path's backslashes turned."""
    for candidate in _spellings(path):
        if candidate.exists():
            return candidate
    if glob.has_magic(str(path)):
        raise GWError(f"{path}: there is no such file. For a glob, use read_many.")
    beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
    hint = did_you_mean(path.name, beside) or f" The working folder is {Path.cwd()}."
    raise GWError(f"{path}: there is no such file.{hint}")


def _spellings(path: Path) -> tuple[Path, Path]:
    return path, as_path(str(path).replace("\\", "/"))


def _files(given: Path) -> list[Path]:
    if glob.has_magic(str(given)) and not given.exists():
        patterns = map(str, _spellings(given))
        names = next(filter(None, (glob.glob(each, recursive=True) for each in patterns)), [])  # noqa: PTH207
        paths = [path for path in map(Path, names) if not path.name.startswith("~$")]
        if given.name == "*":
            paths = [path for path in paths if not NOT_DATA.fullmatch(path.name)]
    elif (found := existing(given)).is_dir():
        paths = [path for path in found.iterdir() if not NOT_DATA.fullmatch(path.name)]
    else:
        return [found]
    if not (files := sorted(filter(Path.is_file, paths), key=_natural)):
        raise GWError(f"{given}: no data file is there. The working folder is {Path.cwd()}.")
    return files


def _natural(path: Path) -> tuple[list[Any], str]:
    """Sorts a2 before a10."""
    parts = re.split(r"([0-9]+)", str(path).casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], str(path)


def _all_of(source: Source) -> list[Network]:
    with _blamed(source):
        networks = _built(source, _contents(source))
    for cached in ("data", "text"):
        source.__dict__.pop(cached, None)
    return networks


@contextmanager
def _blamed(source: Source) -> Iterator[None]:
    with blame(str(source.path)):
        try:
            yield
        except (GWError, MemoryError, Warning):
            raise
        except Exception as error:  # each library's parser has its own kinds of error
            cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
            raise GWError(
                f"it is damaged or not what it seems ({cause}). Export it again."
            ) from error


def _built(source: Source, contents: Contents) -> list[Network]:
    networks = []
    for key, build in contents.items():
        if len(contents) == 1:
            networks.append(with_name(build(), source.stem))
            continue
        with blame(key):
            networks.append(
                with_name(build(), f"{source.stem}{'' if key.startswith('[') else '/'}{key}")
            )
    return networks


def _contents(source: Source) -> Contents:
    contents, key = contents_of(source), source.options.key
    if not contents:
        raise GWError("it holds no data. Check that it was saved whole.")
    if key is None:
        return contents
    within = {name: build for name, build in contents.items() if name.startswith(f"{key}[")}
    return within or {(name := pick("key", key, list(contents))): contents[name]}


def _warn_of(sources: list[Source]) -> None:
    """One line for each set of assumptions, however many files it is about."""
    by_notes: dict[str, list[Path]] = {}
    for source in sources:
        if source.notes:
            by_notes.setdefault(" ".join(source.notes), []).append(source.path)
    for notes, paths in by_notes.items():
        more = f" and {len(paths) - 1} more" if len(paths) > 1 else ""
        warn(f"{paths[0].name}{more}: {notes}")
