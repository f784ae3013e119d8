"""Tell a bare path or glob from a Python expression."""

from __future__ import annotations

import ast
import builtins
import glob
import os
import re
from collections.abc import Mapping
from typing import Any

ENDS_AS_FILE = re.compile(
    r"(?i).*[\w*?\])]\.(csv|tsv|txt|xlsx|graphml|gml|gexf|net|mtx|json|npy|npz|mat|dist|edges|gz)"
)
STARTS_AS_PATH = re.compile(r"(~|\.{1,2})?[/\\]|[A-Za-z]:[/\\]")
QUOTED = re.compile(r"""(["'])((?:(?!\1).)*)\1""")
# \\server\share as Windows writes it. With every backslash doubled, it is Python's spelling.
STARTS_AS_UNC = re.compile(r"\\\\[^\\/]+(/|\\(?!\\))")


def path_in(text: str, namespace: Mapping[str, Any]) -> str | None:
    """The path that an argument spells. An expression whose names are all defined comes first."""
    if quoted := QUOTED.fullmatch(text):
        return _unescaped(quoted[2])
    if _is_expression(text, namespace):
        return None
    plain = not re.search(r"""["'(\[]""", text)
    looks_right = (
        STARTS_AS_PATH.match(text)
        or ENDS_AS_FILE.fullmatch(text)
        or (plain and re.search(r"\\|/\*|/$", text))
    )
    return text if looks_right or names_files(text) else None


def names_files(text: str) -> bool:
    path = os.path.expanduser(text.replace("\\", "/"))  # noqa: PTH111
    found = os.path.exists(path)  # noqa: PTH110  (unlike Path.exists, it never raises)
    return found or ("**" not in path and bool(re.search(r"[*?]", path)) and bool(glob.glob(path)))  # noqa: PTH207


def join_spaced_paths(words: list[str]) -> list[str]:
    """Put back together the words of a bare path with spaces in it."""
    joined, first = [], 0
    while first < len(words):
        runs = range(min(len(words), first + 8), first + 1, -1)
        last = next((k for k in runs if names_files(" ".join(words[first:k]))), first + 1)
        joined.append(" ".join(words[first:last]))
        first = last
    return joined


def _unescaped(path: str) -> str:
    r"""Doubled backslashes become single, and nothing else is an escape: C:\new has no newline."""
    kept = 2 if STARTS_AS_UNC.match(path) else 0
    return path[:kept] + path[kept:].replace("\\\\", "\\")


def _is_expression(text: str, namespace: Mapping[str, Any]) -> bool:
    try:
        tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError):
        return False
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    bound = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    if any(
        name.id not in namespace and name.id not in bound and not hasattr(builtins, name.id)
        for name in names
    ):
        # Calls and subscripts with a mistyped name are expressions all the same.
        return bool(re.search(r"""[(\[]""", text)) and not (
            ENDS_AS_FILE.fullmatch(text) or names_files(text)
        )
    # A.csv is a file even where A is a variable, unless A has such an attribute.
    if isinstance(top := tree.body, ast.Attribute) and isinstance(top.value, ast.Name):
        return hasattr(namespace.get(top.value.id), top.attr) or not ENDS_AS_FILE.fullmatch(text)
    return not ("/" in text and names_files(text))
