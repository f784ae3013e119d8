"""The formats, in the order in which they are tried. A new one is a module and a row."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...errors import GWError
from ...geometry.network import Network
from ..node_tables import with_nodes
from ..source import Contents, Source
from . import (
    archive,
    dl,
    gexf,
    gml,
    graph6,
    graphml,
    json_graphs,
    market,
    matlab,
    mesh,
    npy,
    npz,
    pajek,
    phylip,
    refused,
    sif,
    stored,
    swc,
    text_table,
    xlsx,
)


class Format(NamedTuple):
    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source], Contents]


def contents_of(source: Source) -> Contents:
    if refusal := refused.refusal(source):
        raise GWError(refusal)
    found = next(each for each in FORMATS if each.recognises(source))
    source.format = found.name
    contents, nodes = found.read(source), source.node_table
    if nodes is None:
        return contents
    return {key: partial(_joined, build, nodes, source) for key, build in contents.items()}


def _joined(build: Callable[[], Network], nodes: Source, edges: Source) -> Network:
    return with_nodes(build(), nodes, edges)


FORMATS = (
    Format("a NumPy array", npy.recognises, npy.contents),
    Format("a MATLAB file", matlab.recognises, matlab.contents),
    Format("a file of save", stored.recognises, stored.contents),
    Format("a NumPy archive", npz.recognises, npz.contents),
    Format("a workbook", xlsx.recognises, xlsx.contents),
    Format(
        "a zip archive", archive.recognises, lambda source: archive.contents(source, contents_of)
    ),
    Format("a mesh", mesh.recognises, mesh.contents),
    Format("SWC", swc.recognises, swc.contents),
    Format("GEXF", gexf.recognises, gexf.contents),
    Format("GraphML", graphml.recognises, graphml.contents),
    Format("JSON", json_graphs.recognises, json_graphs.contents),
    Format("Matrix Market", market.recognises, market.contents),
    Format("Pajek", pajek.recognises, pajek.contents),
    Format("UCINET DL", dl.recognises, dl.contents),
    Format("GML", gml.recognises, gml.contents),
    Format("SIF", sif.recognises, sif.contents),
    Format("graph6", graph6.recognises, graph6.contents),
    Format("PHYLIP", phylip.recognises, phylip.contents),
    Format("a table", text_table.recognises, text_table.contents),
)
