"""GraphML, GEXF, GML and node-link JSON."""

from __future__ import annotations

import io
import json
import math
import re
import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any
from xml.etree import ElementTree

import networkx as nx

from ...errors import GWError, brief
from ...geometry.attributes import Attributes as NodeAttributes, from_records
from ...geometry.graphs import graph_positions
from ...geometry.network import Network, from_parts, parts_of
from ...geometry.parts import Preparation
from ..edges import Edges, edge_network, weight_name
from ..source import Contents, Source
from ..tables.cells import as_labels, plain_name

GRAPHML, GEXF = "http://graphml.graphdrawing.org/xmlns", "http://www.gexf.net/1.2draft"
# Marks the files of `save`, in which the nodes' "mass" is the measure.
MARK = "gw_notebook"
# In those files: the steps that the network has had, and the node attributes that are JSON text.
PREPARATION, AS_JSON = "gw_notebook_preparation", "gw_notebook_json"
NOT_WEIGHTS = ("id", "key", "edgeid", "label", "networkxkey", "start", "end", "r", "g", "b")

Attributes = dict[str, Any]


def xml_contents(source: Source) -> Contents:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        root = fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", source.text))
    except DefusedXmlException:
        raise GWError(
            "it declares XML entities, which are never resolved. Remove its DOCTYPE."
        ) from None
    kind = root.tag.rpartition("}")[2]
    if kind not in ("graphml", "gexf"):
        raise GWError(f"it is XML, but <{kind}> is neither GraphML nor GEXF. Export one of those.")
    # networkx knows one namespace of each format, and no graph that mixes kinds of edge.
    own = root.tag[: -len(kind)]
    space = f"{{{GRAPHML if kind == 'graphml' else GEXF}}}"
    for element in root.iter():
        name = element.tag.rpartition("}")[2]
        if element.tag == own + name:
            element.tag = space + name
        elif kind == "gexf" and name == "position":
            element.tag = f"{{{GEXF}/viz}}position"
    stated = [_state_directions(graph, space, kind) for graph in root.findall(f"{space}graph")]
    if not stated:
        raise GWError("it holds no <graph>. Check that it was saved whole.")
    data = io.BytesIO(ElementTree.tostring(root))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes with no declared type
        graphs = (
            list(nx.GraphMLReader(force_multigraph=True)(path=data))
            if kind == "graphml"
            else [nx.read_gexf(data)]
        )
    return {
        str(k) if len(graphs) > 1 else "": partial(_from_graph, source, graph, stated[k])
        for k, graph in enumerate(graphs)
    }


def _state_directions(graph: Any, space: str, kind: str) -> list[bool]:
    """Make every edge directed, with its number as its id, and return which really are."""
    default, own = ("edgedefault", "directed") if kind == "graphml" else ("defaultedgetype", "type")
    directed = []
    for number, edge in enumerate(graph.iter(f"{space}edge")):
        directed.append(edge.attrib.pop(own, graph.get(default)) in ("true", "1", "directed"))
        edge.set("id", str(number))
    for nested in graph.iter(f"{space}graph"):
        nested.set(default, "directed")
    return directed


def _from_graph(source: Source, graph: Any, stated: list[bool] | bool) -> Network:
    if graph.is_multigraph():
        edges = list(graph.edges(keys=True, data=True))
    else:
        edges = [(u, v, data["id"], data) for u, v, data in graph.edges(data=True)]
    directed = [stated[int(key)] for _, _, key, _ in edges] if isinstance(stated, list) else stated
    for data in graph.nodes.values():
        for holder in (data.get("graphics"), data.get("viz", {}).get("position")):
            if isinstance(holder, dict) and {"x", "y"} <= holder.keys():
                data["pos"] = (holder["x"], holder["y"])
    defaults = graph.graph.get("edge_default", {})
    return _network(source, graph, [(u, v, defaults | data) for u, v, _, data in edges], directed)


def gml_contents(source: Source) -> Contents:
    # networkx wants ASCII, and refuses parallel edges unless the file announces them.
    text = source.text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(r"(?m)^\s*multigraph\s+\d\s*$", "", text)
    graph = nx.parse_gml(
        re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1), label=None
    )
    return {"": partial(_from_graph, source, graph, graph.is_directed())}


def json_contents(source: Source) -> Contents:
    document = json.loads(source.text)
    if isinstance(document, list):
        return {"": partial(Network, document)}
    links = document.get("links", document.get("edges"))
    if not (isinstance(links, list) and isinstance(document.get("nodes", []), list)):
        raise GWError(
            "it is JSON, but has no list of 'links' or 'edges'. Export it as node-link data."
        )
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document.get("nodes", [])]
    ends = [
        tuple(
            _hashable(link[a] if a in link else link[b])
            for a, b in (("source", "from"), ("target", "to"))
        )
        for link in links
    ]
    used = {end for pair in ends for end in pair}
    # Links name nodes by id; failing that by name, or by their place in the list.
    choices: list[list[Any]] = [
        [_hashable(node.get(key)) for node in nodes] for key in ("id", "name", "label")
    ]
    choices = [ids for ids in choices if None not in ids and len(set(ids)) == len(nodes)]
    choices.append(
        list(range(len(nodes))) if nodes else list(dict.fromkeys(e for pair in ends for e in pair))
    )
    choices.append([str(k) for k in range(len(nodes))])
    ids = next((ids for ids in choices if used <= set(ids)), None)
    if ids is None:
        stray = next(end for pair in ends for end in pair if end not in choices[0])
        raise GWError(f"a link names the node {stray!r}, which is not among the nodes. Add it.")
    graph = nx.Graph()
    graph.add_nodes_from(zip(ids, nodes or [{}] * len(ids), strict=True))
    attributes = [
        {k: v for k, v in link.items() if k not in ("source", "target", "from", "to")}
        for link in links
    ]
    edges = [(u, v, data) for (u, v), data in zip(ends, attributes, strict=True)]
    return {"": partial(_network, source, graph, edges, document.get("directed"))}


def _hashable(value: Any) -> Any:
    if isinstance(value, dict):  # d3 replaces a link's ends by the nodes themselves
        return _hashable(value.get("id", value.get("name")))
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def _network(
    source: Source, graph: Any, edges: list[tuple[Any, Any, Attributes]], directed: Any
) -> Network:
    """The graph gives the nodes only."""
    nodes: list[Attributes] = list(graph.nodes.values())
    labels = list(graph)
    for key in ("label", "name", "Label"):
        names = [data.get(key) for data in nodes]
        if all(isinstance(name, str) and name for name in names) and len(set(names)) == len(names):
            labels = names
            break
    if all(isinstance(label, str) for label in labels):
        labels = as_labels(labels)
    keys = list(dict.fromkeys(key for *_, data in edges for key in data))
    textual = {
        key for *_, data in edges for key, v in data.items() if v is not None and _number(v) is None
    }
    numeric = [key for key in keys if key not in textual and plain_name(key) not in NOT_WEIGHTS]
    name, number_of = weight_name(source, keys, numeric), {node: i for i, node in enumerate(graph)}
    ends = [(number_of[u], number_of[v]) for u, v, _ in edges]
    measure = [data["mass"] for data in nodes] if MARK in graph.graph else None
    weights = None if name is None else list(_weights(source, edges, name))
    positions, attributes = graph_positions(graph), _node_attributes(graph)
    found = Edges(labels, ends, weights, directed, False, positions, measure, attributes)
    network = edge_network(source, found)
    if PREPARATION not in graph.graph:
        return network
    steps, masses = json.loads(graph.graph[PREPARATION])
    return from_parts(parts_of(network)._replace(preparation=Preparation(tuple(steps), masses)))


def _node_attributes(graph: Any) -> NodeAttributes:
    defaults = graph.graph.get("node_default", {})
    records = [defaults | data for data in graph.nodes.values()]
    as_json = json.loads(graph.graph.get(AS_JSON, "{}"))
    own = ("mass", "x", "y", "z") if MARK in graph.graph else ("id", "label", "pos")
    for record in records:
        for key, name in as_json.items():
            value = json.loads(record.pop(key, "null"))
            is_shares = isinstance(value, dict)
            record[name] = {_hashable(c): s for c, s in value["shares"]} if is_shares else value
    return from_records(records, [name for name in own if name not in as_json.values()])


def _weights(
    source: Source, edges: list[tuple[Any, Any, Attributes]], name: str
) -> Iterable[float]:
    missing = source.options.missing
    for u, v, data in edges:
        value = data.get(name, 1.0 if missing is None else missing)  # the formats' own default is 1
        weight = missing if value is None or value != value else _number(value)
        if weight is None or not math.isfinite(weight):
            raise GWError(
                f"the edge from {u!r} to {v!r} has {name} {brief(value)}, which is not a finite "
                "number. Correct it, or give missing= or weight=."
            )
        yield weight


def _number(value: Any) -> float | None:
    try:
        return None if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        return None
