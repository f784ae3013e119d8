"""Gather the networks that a magic's arguments, or the lines of its cell, name."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import GWError, blame, check_number
from ..geometry.convert import as_network, as_networks, is_collection
from ..geometry.network import Network, with_name
from .evaluate import evaluate, option_value
from .options import separate
from .words import is_option, split


class Inputs:
    """Networks and their weights, each converted where it is read so that errors say where."""

    def __init__(self, namespace: dict[str, Any], conversion: dict[str, Any]) -> None:
        self.namespace, self.conversion = namespace, conversion
        self.networks: list[Network] = []
        self.weights: list[float] = []

    def one(self, text: str) -> Network:
        return self._network(evaluate(text, self.namespace), text)

    def add(self, text: str, weight: Any = 1) -> None:
        with blame(text):
            value = evaluate(text, self.namespace)
        if is_collection(value):
            found = as_networks(value, text, **self.conversion)
            prefix = text if len(text) <= 20 else f"{text[:19]}…"
            found = [with_name(n, n.name or f"{prefix}[{i}]") for i, n in enumerate(found)]
        else:
            with blame(text):
                found = [self._network(value, text)]
        weights = list(weight) if np.iterable(weight) else [weight] * len(found)
        if len(weights) != len(found):
            raise GWError(
                f"--weight has {len(weights)} values for {len(found)} networks. "
                "Give one, or one each."
            )
        self.weights += [check_number("--weight", each, low=0) for each in weights]
        self.networks += found

    def add_cell(self, cell: str, allowed: tuple[str, ...]) -> None:
        for number, line in _logical_lines(cell):
            with blame(f"line {number}"):
                words = split(line).words
                if not words:
                    continue
                for word in filter(is_option, words):
                    if word.partition("=")[0][2:].replace("-", "_") in (
                        "size",
                        "max_size",
                        "init",
                        "effort",
                        "seed",
                    ):
                        raise GWError(f"{word} belongs on the first line, after the magic's name.")
                rest, texts = separate(words, allowed)
                if not rest:
                    raise GWError("options must follow a network on the same line.")
                options = {
                    key: option_value(key, text, self.namespace) for key, text in texts.items()
                }
                self.add(" ".join(rest), **options)

    def as_start(self, value: Any) -> Any:
        """A raw network is converted as the inputs are; an earlier result already was."""
        earlier = type(value).__module__.startswith("gw_notebook") and not isinstance(
            value, Network
        )
        return value if earlier or value is None else as_network(value, **self.conversion)

    def _network(self, value: Any, text: str) -> Network:
        network = as_network(value, **self.conversion)
        return network if network.name else with_name(network, text)


def _logical_lines(cell: str) -> Iterator[tuple[int, str]]:
    """Lines, numbered as the editor shows them; one goes on while a bracket is open."""
    first, pending = 0, ""
    for number, line in enumerate(cell.splitlines(), start=2):
        first, pending = (first, f"{pending}\n{line}") if pending else (number, line)
        try:
            split(pending)
        except GWError:
            continue
        yield first, pending
        pending = ""
    if pending:
        yield first, pending.splitlines()[0]
