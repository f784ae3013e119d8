"""The JavaScript and CSS, as text."""

from __future__ import annotations

import functools
import re
from importlib.resources import files

IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def read(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


@functools.cache
def script() -> str:
    """All modules joined into one, since a widget's module cannot import its neighbours."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in sources:
            source = read(name)
            for needed in IMPORT.findall(source):
                add(needed)
            sources[name] = re.sub(r"^export (?!default)", "", IMPORT.sub("", source), flags=re.M)

    add("main.js")
    return "\n".join(sources.values())
