"""Files for other programs."""

from __future__ import annotations

import csv
import numbers
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from .._archive import replacing
from ..errors import warn
from ..geometry import checks
from ..geometry.convert import argument
from ..geometry.frozen import Frozen
from ..geometry.network import node_names
from .graph_files import MARK


def write_csv(result: Any, path: Path) -> None:
    rows: Iterable[Iterable[object]]
    if isinstance(result, Frozen) and (table := result._table()) is not None:
        rows = [table.columns, *(list(map(_inert, row)) for row in table.itertuples(index=False))]
    else:
        network = argument("result", result)
        if np.ptp(network.measure) > 1e-12:
            warn(
                f"{path.name}: CSV has no place for the node masses. Use .npz, .graphml or .mat "
                "to keep them."
            )
        names = [_inert(name) for name in node_names(network)]
        body = ([name, *row.tolist()] for name, row in zip(names, network.matrix, strict=True))
        rows = [["", *names], *body]
    # The byte-order mark makes Excel read UTF-8; plain ASCII needs none.
    plain = all(str(cell).isascii() for row in rows for cell in row if isinstance(cell, str))
    with (
        replacing(path) as draft,
        draft.open("w", encoding="ascii" if plain else "utf-8-sig", newline="") as file,
    ):
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)


def write_graphml(result: Any, path: Path) -> None:
    import networkx as nx

    graph = argument("result", result).to_graph()
    graph.graph[MARK] = 1
    for data in graph.nodes.values():
        data.update(zip("xyz", data.pop("pos", ()), strict=False))
    # XML cannot hold control characters, and 1 and "1" must stay two nodes.
    texts = [re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", str(node)) for node in graph]
    graph = nx.relabel_nodes(graph, dict(zip(graph, map(str, checks.distinct(texts)), strict=True)))
    with replacing(path) as draft:
        nx.write_graphml(graph, draft)


def write_mat(result: Any, path: Path) -> None:
    from scipy.io import savemat

    network = argument("result", result)
    variables = {"matrix": network.matrix, "measure": network.measure}
    if network.labels is not None:
        variables["labels"] = np.array([str(label) for label in network.labels], dtype=object)
    if network.positions is not None:
        variables["positions"] = network.positions
    with replacing(path) as draft, draft.open("wb") as file:
        savemat(file, variables, oned_as="column")


def _inert(label: object) -> object:
    """A label that a spreadsheet will not run as a formula."""
    if isinstance(label, numbers.Real):
        return label
    text = str(label)
    return f"'{text}" if re.match(r"[\t\r]|['\s]*[=+\-@]", text) else text


WRITERS = {".csv": write_csv, ".graphml": write_graphml, ".mat": write_mat}
