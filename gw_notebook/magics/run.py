"""Run one magic."""

from __future__ import annotations

import importlib
import keyword
from typing import Any, NamedTuple

from ..errors import GWError, blame
from .commands import DISPLAY, INPUT, Command
from .display import prepare_display
from .evaluate import option_value
from .inputs import Inputs


class Outcome(NamedTuple):
    result: Any
    name: str | None


def run(
    command: Command,
    words: list[str],
    texts: dict[str, str],
    cell: str | None,
    namespace: dict[str, Any],
    defaults: dict[str, Any],
) -> Outcome:
    options = {
        key: value
        for key, value in defaults.items()
        if key in command.options and value is not None
    }
    options |= {key: option_value(key, text, namespace) for key, text in texts.items()}
    display = {key: options.pop(key) for key in DISPLAY if key in options}
    inputs = Inputs(namespace, {key: options.pop(key) for key in INPUT if key in options})
    name = None
    arguments: list[Any] = []
    if command.arguments:
        if len(words) != len(command.arguments):
            raise GWError(_wrong_count(command, words))
        for letter, text in zip(command.arguments, words, strict=True):
            with blame(f"{letter} ({text})"):
                arguments.append(inputs.one(text))
    else:
        weight = options.pop("weight", 1)
        if cell is None:
            for text in words:
                inputs.add(text, weight)
        else:
            name = _result_name(words)
            if "weight" in texts:
                raise GWError("--weight belongs after an input, on that input's line.")
            inputs.add_cell(cell, ("weight",) if "weight" in command.options else ())
        if not inputs.networks:
            raise GWError("there are no networks. Give one expression a line, as in --help.")
        arguments.append(inputs.networks)
        if "weight" in command.options:
            options["weights"] = inputs.weights
        if "init" in texts:
            with blame(f"--init {texts['init']}"):
                options["init"] = inputs.as_start(options["init"])

    function = getattr(importlib.import_module(__package__.partition(".")[0]), command.function)
    result = function(*arguments, **options)
    prepare_display(result, display)
    return Outcome(result, name)


def _wrong_count(command: Command, words: list[str]) -> str:
    wanted = " and ".join(command.arguments)
    got = f"{len(words)}: {' | '.join(words)}" if words else "none"
    hint = (
        "Put an expression with spaces in parentheses."
        if len(words) > len(command.arguments)
        else "See --help."
    )
    number = "two networks" if len(command.arguments) == 2 else "one network"
    return f"needs {number}, {wanted}, but got {got}. {hint}"


def _result_name(words: list[str]) -> str | None:
    if not words:
        return None
    if len(words) > 1 or not words[0].isidentifier() or keyword.iskeyword(words[0]):
        raise GWError(
            f"NAME must be one variable name; got {' '.join(words)!r}. "
            "The networks go on the lines below."
        )
    return words[0]
