"""The magics' options: one table for parsing, help and completion."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import GWError, did_you_mean
from .words import is_option


class Option(NamedTuple):
    """One ``--option``.

    Attributes:
        value: its value's name in the help; empty for a switch.
        words: values that are taken as they stand. Others are Python expressions.
        open_ended: whether any other bare word that names no variable is taken as it stands too.
    """

    value: str
    help: str
    words: tuple[str, ...] = ()
    open_ended: bool = False


OPTIONS = {
    "t": Option("T", "where on the path to begin, from 0 to 1"),
    "steps": Option("N", "frames in the still picture"),
    "view": Option("V", "how to draw networks", ("graph", "shape", "matrix")),
    "size": Option("K", "exactly K nodes"),
    "max_size": Option("K", "at most K nodes"),
    "init": Option("X", "where the search begins"),
    "max_iter": Option("N", "give up after N iterations"),
    "tol": Option("T", "stop when the loss falls by less than this share"),
    "weight": Option("W", "after an input: the weight of each network in it"),
    "relation": Option("R", "the matrix", ("adjacency", "shortest_path", "laplacian", "heat")),
    "measure": Option(
        "M", "node masses; also an attribute or a vector", ("uniform", "degree"), True
    ),
    "effort": Option("E", "how hard to search", ("fast", "balanced", "thorough")),
    "seed": Option("S", "seed of the random starts"),
    "help": Option("", "show this text"),
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def separate(words: Sequence[str], allowed: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """The words that are not options, and the text of each option's value."""
    rest, values = [], {}
    queue = list(words)
    while queue:
        word = queue.pop(0)
        if not is_option(word):
            flags = [flag(name) for name in allowed]
            if f"-{word}" in flags and len(word) > 2:
                raise GWError(f"unknown option {word}. Did you mean '-{word}'?")
            rest.append(word)
            continue
        given, equals, value = ("--help" if word == "-h" else word).partition("=")
        name = given[2:].replace("-", "_")
        if name not in allowed:
            flags = [flag(name) for name in allowed]
            hint = did_you_mean(name, allowed).replace(" '", " '--").replace("_", "-")
            raise GWError(
                f"unknown option {given}.{hint or ' Here you can use ' + ', '.join(flags) + '.'}"
            )
        if name in values:
            raise GWError(f"{given} is given twice. Keep one.")
        option = OPTIONS[name]
        if option.value and not equals and queue and not is_option(queue[0]):
            value = queue.pop(0)
        if option.value and not value:
            raise GWError(f"{given} needs a value: {', '.join(option.words) or option.help}.")
        if equals and not option.value:
            raise GWError(f"{given} takes no value.")
        values[name] = value
    return rest, values


def describe(names: Sequence[str]) -> str:
    lines = []
    for name in names:
        option = OPTIONS[name]
        words = f" ({', '.join(option.words)})" if option.words else ""
        lines.append(f"  {f'{flag(name)} {option.value}':<18}{option.help}{words}")
    return "\n".join(lines)
