"""One file being read: its bytes, its text, the caller's options and what had to be assumed."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from .._limits import check_memory
from ..errors import GWError, brief, check_choice, check_number
from ..geometry.network import Network

KINDS = ("matrix", "edgelist", "points")
PACKED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh91": bz2, b"\xfd7zXZ": lzma}
PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# A file's networks by key, each built only when asked for. A lone network has the key "".
Contents: TypeAlias = dict[str, Callable[[], Network]]


@dataclass(frozen=True)
class Options:
    """See `read`."""

    kind: str | None = None
    directed: bool | None = None
    weight: str | int | None = "auto"
    key: str | int | None = None
    sheet: str | int | None = None
    missing: float | None = None
    header: bool | None = None
    diagonal: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    by: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (("kind", KINDS), ("decimal", (".", ","))):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        for name in ("directed", "header", "diagonal"):
            if getattr(self, name) not in (None, True, False):
                raise GWError(f"{name} must be True or False; got {brief(getattr(self, name))}.")
        if self.missing is not None:
            check_number("missing", self.missing)


@dataclass
class Source:
    """
    Attributes:
        as_collection: whether every sheet, or every group of points, is a network.
        lean_directed: take an edge list that states no direction as directed.
        guessed_directed: what was taken for such a list.
        info: what the file says of each network, such as its subject, by its key in `Contents`.
        format: the name of the format, once it is known.
        node_table: the file that lists the nodes of these edges.
    """

    path: Path
    options: Options
    as_collection: bool = False
    lean_directed: bool = False
    is_whole_collection: bool = False
    guessed_directed: bool | None = None
    notes: list[str] = field(default_factory=list)
    info: dict[str, dict[str, Any]] = field(default_factory=dict)
    format: str = ""
    node_table: Source | None = None

    @property
    def suffix(self) -> str:
        return unpacked(self.path).suffix.lower()

    @property
    def stem(self) -> str:
        return unpacked(self.path).stem

    def assume(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    @cached_property
    def data(self) -> bytes:
        try:
            check_memory(2 * self.path.stat().st_size, "reading it", "Split the file.")
            with self.path.open("rb") as file:
                start = file.read(6)
            packing = next((tool for mark, tool in PACKED.items() if start.startswith(mark)), None)
            if packing is None:
                return self.path.read_bytes()
            chunks: list[bytes] = []
            with packing.open(self.path) as file:
                while chunk := file.read(2**26):
                    chunks.append(chunk)
                    check_memory(2**27 * len(chunks), "unpacking it", "Split the file.")
            return b"".join(chunks)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            cause = getattr(error, "strerror", None) or error
            raise GWError(f"it cannot be read ({cause}). Check that the file is whole.") from None

    @cached_property
    def text(self) -> str:
        """Decoded, with every line ending in a line feed."""
        text = self._decoded().replace("\ufeff", "").rstrip("\0\x1a")
        if "\0" in text:
            raise GWError("this is not text, nor a format that read() knows. Export it as CSV.")
        return re.sub(r"\r*\n|\r", "\n", text)

    @property
    def start(self) -> str:
        """The first of the text, by which formats are recognised."""
        return self.text.lstrip()[:5000]

    @cached_property
    def members(self) -> list[str]:
        """The names in a zip archive; none if it is no such thing."""
        if not self.data.startswith(b"PK\x03\x04"):
            return []
        return zipfile.ZipFile(io.BytesIO(self.data)).namelist()

    def _decoded(self) -> str:
        data, encoding = self.data, self.options.encoding
        encoding = encoding or next((name for mark, name in MARKS if data.startswith(mark)), None)
        even, odd = data[:400:2].count(0), data[1:400:2].count(0)
        if encoding is None and abs(even - odd) > 0.3 * len(data[:400]):
            encoding = "utf-16-be" if even > odd else "utf-16-le"
        if encoding is None and (declared := re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", data)):
            encoding = None if declared[1].lower().startswith(b"utf") else declared[1].decode()
        try:
            return data.decode(encoding or "utf-8")
        except (UnicodeError, LookupError) as error:
            if encoding:
                raise GWError(
                    f"it is not {encoding} ({error}). Give the right encoding=."
                ) from None
        # Western text has accents one or two at a time; other alphabets come in runs.
        if re.search(rb"[\x80-\xff]{4}", data) and b"\0" not in data:
            from charset_normalizer import from_bytes

            if guess := from_bytes(data[:100_000]).best():
                self.assume(f"Took the text to be {guess.encoding}; encoding= overrides this.")
                return data.decode(guess.encoding, "replace")
        return data.decode("cp1252", "replace")


def unpacked(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() in PACKED_SUFFIXES else path
