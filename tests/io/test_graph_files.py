"""GraphML, GEXF, GML, JSON and SIF: against other libraries' writers, and case by case."""

import json
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gw_notebook as gw

FAULTS = Path(__file__).parent / "faults"
CHAIN = [[0, 2, 0], [2, 0, 5], [0, 5, 0]]
NESTED = [[0, 0, 1, 0], [0, 0, 0, 0], [1, 0, 0, 1], [0, 0, 1, 0]]


def random_graph(seed):
    rng = np.random.default_rng(seed)
    graph = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)[seed % 4]()
    size = int(rng.integers(1, 9))
    names = [f"Zoë & <{k}> [#]" for k in rng.permutation(size)]
    for name in names:
        graph.add_node(name, age=float(rng.normal()), side=str(rng.choice(["left", "right"])))
    for u, v in rng.integers(size, size=(rng.integers(2 * size), 2)):
        weight = float(rng.integers(-3, 9) * 10.0 ** rng.integers(-9, 20))
        graph.add_edge(names[u], names[v], **({"weight": weight} if seed % 3 else {}))
    return graph


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def by_igraph(method):
    def write(graph, path):
        copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        if "_nx_multiedge_key" in copy.es.attributes():
            del copy.es["_nx_multiedge_key"]
        getattr(copy, method)(str(path))

    return write


WRITERS = {
    "nx.graphml": nx.write_graphml,
    "nx.gml": nx.write_gml,
    "1.1.gexf": lambda graph, path: nx.write_gexf(graph, path, version="1.1draft"),
    "1.2.gexf": nx.write_gexf,
    "links.json": as_json(lambda graph: nx.node_link_data(graph, edges="links")),
    "adjacency.json": as_json(nx.adjacency_data),
    "nx.cyjs": as_json(nx.cytoscape_data),
    "igraph.graphml": by_igraph("write_graphml"),
    "igraph.gml": by_igraph("write_gml"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_random_graphs_come_back_equal(read, tmp_path, name):
    for seed in range(36):
        graph = random_graph(seed)
        WRITERS[name](graph, tmp_path / name)
        network = read((tmp_path / name).read_bytes(), name)
        assert_allclose(network.matrix, nx.to_numpy_array(graph), rtol=1e-12)
        assert list(network.labels) == list(graph)
        assert_allclose(network.attributes["age"], [age for _, age in graph.nodes(data="age")])
        assert list(network.attributes["side"]) == [side for _, side in graph.nodes(data="side")]
        assert not read.said


@pytest.mark.parametrize(
    ("name", "matrix"),
    [
        ("exponent.gml", [[0, 3e-5], [3e-5, 0]]),
        ("nan_attribute.gml", [[0, 1], [1, 0]]),
        ("pair.cyjs", [[0, 1], [1, 0]]),
        ("chain.sif", np.eye(5, k=1) + np.eye(5, k=-1)),
        ("graphology.json", CHAIN),
        ("key_without_name.graphml", CHAIN),
        ("datetime.gexf", CHAIN),
        ("type_short.gexf", CHAIN),
        ("default_weight.gexf", CHAIN),
        ("nested.graphml", NESTED),
        ("yed_folder.graphml", NESTED),
    ],
)
def test_small_files(read, name, matrix):
    assert_array_equal(read((FAULTS / name).read_bytes(), name).matrix, matrix)


def test_graphml_defaults_types_and_drawings(read):
    nodes = "".join(
        f'<node id="n{k}"><data key="v">{k}, 1</data><data key="d"><y:ShapeNode>'
        f'<y:Geometry x="{k}" y="2"/><y:NodeLabel>{name}</y:NodeLabel></y:ShapeNode></data></node>'
        for k, name in enumerate("abc")
    )
    network = read(
        '<graphml xmlns:y="urn:y"><key id="d" for="node" yfiles.type="nodegraphics"/>'
        '<key id="v" for="node" attr.type="vector_float"/>'
        '<key id="w" for="edge" attr.name="weight" attr.type="double"><default>5</default></key>'
        f'<graph>{nodes}<edge source="n0" target="n1"><data key="w">0x1p+1</data></edge>'
        '<edge source="n1" target="n2"/></graph></graphml>'
    )
    assert_array_equal(network.matrix, CHAIN)
    assert list(network.labels) == list("abc")
    assert_array_equal(network.positions, [[0, 2], [1, 2], [2, 2]])
    assert_array_equal(network.attributes["v"], [[0, 1], [1, 1], [2, 1]])


def test_gexf_weights_add_up_over_time(read):
    network = read(
        '<?xml version="1.0"?><!-- <graphml> --><gexf><graph><nodes><node id="a"/><node id="b"/>'
        '</nodes><edges><edge source="a" target="b" type="mutual"><attvalues>'
        '<attvalue for="weight" value="2" timestamp="1"/>'
        '<attvalue for="weight" value="3" timestamp="2"/></attvalues></edge></edges></graph></gexf>'
    )
    assert_array_equal(network.matrix, [[0, 5], [5, 0]])
    assert "over time" in read.said


@pytest.mark.parametrize(
    ("weight", "advice", "options", "expected"),
    [("NaN", "missing=", {"missing": 4}, 4), ("-Inf", "weight=None", {"weight": None}, 1)],
)
def test_advice_on_weights_works(read, weight, advice, options, expected):
    text = f"graph [ node [ id 0 age Inf ] edge [ source 0 target 0 weight {weight} ] ]"
    with pytest.raises(gw.GWError, match=advice):
        read(text)
    assert read(text, **options).matrix[0, 0] == expected


def test_gml_quotes_and_several_graphs(read):
    text = r'graph [ node [ id 1 label "a \"b\" 3" ] ] graph [ node [ id 1 ] node [ id 2 ] ]'
    first, second = read(text, many=True)
    assert (list(first.labels), list(second.labels)) == (['a "b" 3'], [1, 2])
    with pytest.raises(gw.GWError, match="line 2"):
        read("graph [\nnode [ id 1")


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"name": n} for n in "abc"], "links": [[0, 1, 2], [1, 2, 5]]},
        [{"from": "a", "to": "b", "value": 2}, {"from": "b", "to": "c", "value": 5}],
        [{"data": {"id": n}} for n in "abc"]
        + [{"data": {"source": u, "target": v, "weight": w}} for u, v, w in ("ab2", "bc5")],
        {
            "graph": {
                "nodes": {n: {} for n in "abc"},
                "edges": [
                    {"source": u, "target": v, "metadata": {"weight": w}}
                    for u, v, w in ("ab2", "bc5")
                ],
            }
        },
    ],
)
def test_json_dialects(read, document):
    network = read(json.dumps(document), directed=False)
    assert_array_equal(network.matrix, CHAIN)
    assert list(network.labels) == list("abc")


def test_sif_targets_repeats_lone_nodes_and_types(read):
    text = "a 1\tpp\tb\tc\nb\tpp\ta 1\nb\tpd\tc\nd\n"
    assert read(text, "n.sif", directed=False).matrix.sum() == 6
    assert "key=" in read.said
    network = read(text, "n.sif", key="pp")
    assert list(network.labels) == ["a 1", "b", "c", "d"]
    assert network.matrix.sum() == 4
    with pytest.raises(gw.GWError, match="line 1"):
        read("a b", "n.sif")


def test_the_first_json_graph_format_is_directed_too(read):
    edges = '"edges": [{"source": "a", "target": "b", "relation": "owns"}]'
    network = read('{"graph": {"nodes": [{"id": "a"}, {"id": "b"}], ' + edges + "}}", "g.json")
    assert network.matrix.tolist() == [[0, 1], [0, 0]]
