import gzip
import io
import json
import pickle
import warnings

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_array_equal
from pytest import approx

import gw_notebook as gw

MATRIX = np.array([[0, 2, 0, 0], [0, 1, -3.5, 0], [4, 0, 0, 0], [0, 0, 0, 0]])
LABELS = ("a", "b c", "é", "alone")


def written(write, *arguments, **options):
    buffer = io.BytesIO()
    write(buffer, *arguments, **options)
    return buffer.getvalue()


GRAPH_WRITERS = {
    "graphml": lambda g: "\n".join(nx.generate_graphml(g)),
    "gml": lambda g: "\n".join(nx.generate_gml(g)),
    "gexf": lambda g: "\n".join(nx.generate_gexf(g)),
    "1.3.gexf": lambda g: "\n".join(nx.generate_gexf(g)).replace(
        "www.gexf.net/1.2draft", "gexf.net/1.3"
    ),
    "net": lambda g: "\n".join(nx.generate_pajek(g)),
    "json": lambda g: json.dumps(nx.node_link_data(g, edges="edges")),
    "links.json": lambda g: json.dumps(nx.node_link_data(g, edges="links")),
}


@pytest.mark.parametrize("suffix", GRAPH_WRITERS)
@pytest.mark.parametrize("matrix", [MATRIX, MATRIX + MATRIX.T], ids=["directed", "undirected"])
def test_graph_formats(read, suffix, matrix):
    text = GRAPH_WRITERS[suffix](gw.Network(matrix, labels=LABELS).to_graph().copy())
    for name, data in (
        (f"g.{suffix}", text),
        (f"g.{suffix}.gz", gzip.compress(text.encode("utf-16"))),
    ):
        network = read(data, name)
        assert_array_equal(network.matrix, matrix)
        assert network.labels == LABELS and not read.said


def test_mixed_and_parallel_edges(read):
    expected = [[0, 2, 0], [0, 0, 1], [0, 1, 0]]
    graphml = (
        '<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>'
        '<edge source="a" target="b"/><edge source="a" target="b"/>'
        '<edge source="b" target="c" directed="false"/></graph></graphml>'
    )
    assert_array_equal(read(graphml, "g.xml").matrix, expected)
    assert_array_equal(read("*Vertices 3\n*Arcslist\n1 2 2\n*Edges\n3 2", "g.net").matrix, expected)
    assert_array_equal(read("*Vertices 3\n*Matrix\n0 2 0\n0 0 1\n0 1 0", "g.net").matrix, expected)


def test_array_formats(read):
    sparse = scipy.sparse.csr_array(MATRIX)
    files = {
        "a.npy": written(np.save, MATRIX),
        "a.npz": written(np.savez, A=MATRIX, n=4),
        "sparse.npz": written(scipy.sparse.save_npz, sparse),
        "a.mtx": written(scipy.io.mmwrite, sparse),
        "dense.mtx": written(scipy.io.mmwrite, MATRIX),
        "a.mat": written(scipy.io.savemat, {"W": sparse, "n": 4}),
        "struct.mat": written(scipy.io.savemat, {"s": {"W": MATRIX}}),
    }
    for name, data in files.items():
        assert_array_equal(read(data, name).matrix, MATRIX)
        assert_array_equal(read(gzip.compress(data), f"{name}.gz").matrix, MATRIX)
        with pytest.raises(gw.GWError, match=name):
            read(data[: len(data) - 12], name)


def test_stacks_and_cells_are_collections(read):
    stack, cells = np.array([MATRIX, 2 * MATRIX, 3 * MATRIX]), np.empty(2, object)
    cells[:] = [np.eye(2), MATRIX]
    data = written(scipy.io.savemat, {"stack": np.moveaxis(stack, 0, -1), "cells": cells})
    assert_array_equal([n.matrix for n in read(data, "a.mat", many=True, key="stack")], stack)
    assert list(map(len, read(data, "a.mat", many=True, key="cells"))) == [2, 4]
    assert_array_equal(read(written(np.save, stack), "a.npy", key=1).matrix, stack[1])
    with pytest.raises(gw.GWError, match=r"5 networks.*key="):
        read(data, "a.mat")


def test_nothing_is_unpickled_or_resolved(read, tmp_path):
    (tmp_path / "secret").write_text("hidden")
    entity = f'<!DOCTYPE g [<!ENTITY e SYSTEM "file://{tmp_path}/secret">]><graphml>&e;</graphml>'
    objects = np.array([{}, []], dtype=object)
    for name, data, message in (
        ("a.graphml", entity, "entities"),
        ("a.dat", pickle.dumps(MATRIX), "pickle"),
        ("a.npy", written(np.save, objects), "pickled"),
        ("a.npz", written(np.savez, objects), "pickled"),
    ):
        with pytest.raises(gw.GWError, match=message):
            read(data, name)


@pytest.mark.parametrize(
    "text",
    [
        "%%MatrixMarket matrix coordinate pattern general\n200000 200000 1\n1 2",
        "*Vertices 200000\n*Edges\n1 2",
        "# Nodes: 200000 Edges: 1\n# Directed graph\n0 1",
        "".join(f"{k} {k + 1}\n" for k in range(20_000)),
    ],
    ids=["market", "pajek", "snap", "edges"],
)
def test_a_file_past_the_limit_is_refused(read, text, monkeypatch):
    monkeypatch.setattr(gw.limits, "max_large_nodes", 15_000)
    with pytest.raises(gw.GWError, match="max_large_nodes"):
        read(text, "big.txt")


def test_folders_and_globs_sort_naturally(tmp_path):
    for name in ("s10.csv", "S2.csv", "s1.csv", "README.md", ".hidden", "~$s1.xlsx"):
        (tmp_path / name).write_text("0,1\n1,0")
    for given in (tmp_path, f"{tmp_path}/*.csv", f"{tmp_path}\\*.csv"):
        assert [n.name for n in gw.read_many(given)] == ["s1", "S2", "s10"]
    with pytest.raises(gw.GWError, match=r"Did you mean 's10\.csv'"):
        gw.read(tmp_path / "s10.cvs")
    with pytest.raises(gw.GWError, match="no data file"):
        gw.read_many(tmp_path / "*.txt")


def test_edge_lists_read_together_are_read_alike(tmp_path):
    (tmp_path / "a.csv").write_text("source,target\na,b\nb,c")
    (tmp_path / "b.csv").write_text("source,target\na,b\nb,a\nb,c")
    with pytest.warns(gw.GWWarning, match=r"a\.csv and 1 more.* as directed"):
        assert [n.matrix.sum() for n in gw.read_many(tmp_path)] == [2, 3]


def test_tu_folders(data):
    for name in ("Letter-med", "IMDB-BINARY"):
        found, (matrices, classes, points) = gw.read_many(data.ROOT / "tu" / name), data.tu(name)
        assert all(np.array_equal(n.matrix, m) for n, m in zip(found, matrices, strict=True))
        assert_array_equal(found.classes, classes)
        assert_array_equal(found[5].positions, points and points[5])


def test_real_files_match_their_expected_readings(data):
    folder = data.ROOT / "files"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                matrix = gw.read(folder / name).matrix
            except gw.GWError as error:
                assert expected["ambiguous"] and "key=" in str(error)
                matrix = gw.read(folder / name, key=0).matrix
            else:
                assert caught or not expected["ambiguous"], name
        found = len(matrix), np.count_nonzero(matrix), matrix.sum()
        assert found == approx((expected["nodes"], expected["nonzeros"], expected["total"])), name
        assert np.allclose(matrix, matrix.T) == expected["symmetric"], name
