"""Split a magic's line into Python expressions and options."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import GWError

CLOSERS = {"(": ")", "[": "]", "{": "}"}
OPTION = re.compile(r"--[A-Za-z][\w-]*(=|$)|-h$")
OPERATORS = frozenset(
    ["+", "-", "*", "/", "//", "%", "**", "@", "<", ">", "<=", ">=", "==", "!=", "&", "|", "^"]
) | {"if", "else", "and", "or"}


class Words(NamedTuple):
    words: list[str]
    silenced: bool


def split(line: str) -> Words:
    """Split at the spaces outside brackets and quotes, dropping a comment or a final semicolon."""
    words, word, quote, escaped = [], "", "", False
    expected: list[str] = []
    for char in line:
        if quote:
            quote = "" if char == quote and not escaped else quote
            escaped = char == "\\" and not escaped
        elif char == "#" and not word:
            break
        elif char.isspace() and not expected:
            words.append(word)
            word = ""
            continue
        elif char == '"' or (char == "'" and not _is_apostrophe(word)):
            quote = char
        elif char in CLOSERS:
            expected.append(CLOSERS[char])
        elif expected and char == expected[-1]:
            expected.pop()
        word += char
    if quote or expected:
        raise GWError(f"{word.strip()} lacks a closing {quote or expected[-1]}")
    words = [w for w in [*words, word] if w]
    silenced = bool(words) and words[-1].endswith(";")
    if silenced:
        words[-1] = words[-1].rstrip(";")
    return Words(_join_operators([w for w in words if w]), silenced)


def _is_apostrophe(word: str) -> bool:
    """Whether a quote after this much is part of a file's name, as in ``Anna's.csv``."""
    return re.search(r"\w$", word) is not None and not re.search(
        r"(?i)\b([rbfu]|r[bf]|[bf]r|in|if|else|and|or)$", word
    )


def is_option(word: str) -> bool:
    return OPTION.match(word) is not None


def _join_operators(words: list[str]) -> list[str]:
    """Keep ``A + A.T`` together: an operator that stands alone cannot be an argument."""
    joined: list[str] = []
    glue = False
    for word in words:
        if (
            joined
            and (glue or word in OPERATORS)
            and not (is_option(word) or is_option(joined[-1]))
        ):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
        glue = word in OPERATORS
    return joined
