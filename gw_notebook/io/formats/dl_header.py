"""The header of a UCINET DL file: all that comes before DATA:."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ...errors import GWError, brief
from ..source import Source

WORD = re.compile(r""""([^"\n]*)"|'([^'\n]*)'(?![^\s,])|([^\s,]+)""")
SHORT_FORMATS = {
    "fm": "fullmatrix", "full": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf",
    "el": "edgelist1", "el1": "edgelist1", "el2": "edgelist2", "edgelist": "edgelist1",
    "nl": "nodelist1", "nl1": "nodelist1", "nl2": "nodelist2", "nodelist": "nodelist1",
    "nl1b": "nodelist1b",
}  # fmt: skip
SIDE = r"(?:(?P<{}>row|col(?:umn)?|matrix|level)\s+)?"
# A quoted label is matched only so that no keyword is found within it.
STATEMENT = re.compile(
    r'"[^"\n]*"|(?<![^\s,])(?:'
    r"(?P<count>n[rcm]?)(?:\s*=\s*|[ \t]+)(?P<number>\d{1,18})\b"
    r"|format\b\s*+[=:]?\s*+(?P<format>\w+)"
    r"|diag(?:onal)?\b\s*+[=:]?\s*+(?P<diagonal>present|absent|yes|no)\b"
    rf"|{SIDE.format('inner')}(?:lab(?:els?)?\s*+[=:]?\s*+)?(?P<embedded>embedded)\b:?"
    rf"|{SIDE.format('side')}(?P<labels>lab(?:els?)?)(?:\s*:|[ \t]*$)"
    r"|(?P<data>data)(?:\s*:|[ \t]*$))",
    re.IGNORECASE | re.MULTILINE,
)
SIDES = {"": ("row", "col"), "row": ("row",), "col": ("col",), "mat": ("mat",), "lev": ("mat",)}


@dataclass
class Header:
    """
    Attributes:
        counts: n, nr, nc and nm, where given.
        label_texts, embedded: by side, which is row, col or mat.
        end: where the data begin in the text.
    """

    counts: dict[str, int] = field(default_factory=dict)
    format: str = "fullmatrix"
    diagonal: bool | None = None
    label_texts: dict[str, str] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)
    end: int = 0

    @property
    def rows(self) -> int:
        return self.counts.get("nr", self.counts.get("n", 0))

    @property
    def columns(self) -> int:
        return self.counts.get("nc", self.counts.get("n", 0))

    def labels(self, side: str, count: int) -> list[str]:
        """Spaces part labels too, unless only commas and line ends give the right number."""
        text = self.label_texts.get(side, "")
        words = words_of(text)
        for parting in (r"[,\n]", r"\n"):
            phrases = [part.strip().strip('"') for part in re.split(parting, text) if part.strip()]
            if len(words) != count == len(phrases):
                return phrases
        if len(words) > count:
            raise GWError(
                f"it lists {len(words)} labels where it counts {count}. Put quotes round labels "
                "with spaces, or correct the count."
            )
        return words


def words_of(text: str) -> list[str]:
    return ["".join(groups).strip() for groups in WORD.findall(text)]


def header_of(source: Source) -> Header:
    header, text = Header(), source.text
    opening = re.match(r"(?i)\s*dl\b:?", text)
    end = opening.end() if opening else 0
    sides: tuple[str, ...] = ()
    for found in STATEMENT.finditer(text, end):
        if found[0].startswith('"') or (sides and found["count"] and "=" not in found[0]):
            continue
        between, end = text[end : found.start()], found.end()
        header.label_texts.update(dict.fromkeys(sides, between))
        if not sides and words_of(between):
            source.assume(f"Left out {brief(between.strip())} in the header.")
        sides = SIDES[(found["side"] or "")[:3].lower()] if found["labels"] else ()
        if found["count"]:
            header.counts[found["count"].lower()] = int(found["number"])
        elif found["format"]:
            header.format = SHORT_FORMATS.get(found["format"].lower(), found["format"].lower())
        elif found["diagonal"]:
            header.diagonal = found["diagonal"].lower() in ("present", "yes")
        elif found["embedded"]:
            header.embedded.update(SIDES[(found["inner"] or "")[:3].lower()])
        elif found["data"]:
            header.end = end
            break
    if not header.end:
        raise GWError("the DL header has no end. Put a line 'data:' above the data.")
    if not (header.rows and header.columns):
        raise GWError("the DL header counts no nodes. Put n= and their number after 'dl'.")
    return header
