"""Bind a cell magic's result to its NAME without losing the cell's inputs."""

from __future__ import annotations

import ast
import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import warn
from .inputs import logical_lines
from .paths import path_in
from .words import is_option, split


def bind(
    name: str, result: Any, cell: str, namespace: Mapping[str, Any], user_ns: dict[str, Any]
) -> None:
    """Set the user's variable. If the cell read it, its old value moves to an unused name."""
    # A local of the same name hides the variable from the cell.
    visible = name in user_ns and name in namespace and namespace[name] is user_ns[name]
    if visible and name in _names_read(cell, namespace):
        # Numbered, so that running the cell again does not replace what was kept.
        spares = (f"{name}_before{k if k > 1 else ''}" for k in itertools.count(1))
        spare = next(each for each in spares if user_ns.get(each, user_ns[name]) is user_ns[name])
        user_ns[spare] = user_ns[name]
        warn(
            f"the result replaces {name}, which is an input of this cell. Its old value is now in "
            f"{spare}. Give the result another name to avoid this."
        )
    user_ns[name] = result


def _names_read(cell: str, namespace: Mapping[str, Any]) -> Iterator[str]:
    for _, line in logical_lines(cell):
        for word in split(line).words:
            text = word.partition("=")[2] if is_option(word) else word
            try:
                tree = ast.parse(text, mode="eval")
            except (SyntaxError, ValueError):
                continue
            if path_in(text, namespace) is None:
                yield from _free_names(tree)


def _free_names(node: ast.AST) -> set[str]:
    """The names that an expression takes from outside its comprehensions and lambdas."""
    if isinstance(node, ast.Name):
        return {node.id}
    names = {name for child in ast.iter_child_nodes(node) for name in _free_names(child)}
    if isinstance(node, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
        own = {name for loop in node.generators for name in _free_names(loop.target)}
        return (names - own) | _free_names(node.generators[0].iter)
    if isinstance(node, ast.Lambda):
        own = {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
        return (names - own) | _free_names(node.args)
    return names
