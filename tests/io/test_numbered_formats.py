"""Pajek, UCINET DL, graph6 and Matrix Market."""

import io

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import gw_notebook as gw

PATH = [[0, 2, 0], [2, 0, 5], [0, 5, 0]]


def random_matrices(directed, count=15, largest=12):
    """With loops, isolated nodes, and weights of both signs and many sizes."""
    rng = np.random.default_rng(7 + directed)
    for _ in range(count):
        shape = (rng.integers(2, largest),) * 2
        weights = rng.integers(-99, 99, shape) * 10.0 ** rng.integers(-7, 7, shape)
        matrix = weights * (rng.random(shape) < rng.random()) + 0.0
        yield matrix if directed else np.triu(matrix) + np.triu(matrix, 1).T


def as_graph(matrix, directed):
    return nx.from_numpy_array(matrix, create_using=nx.DiGraph if directed else nx.Graph)


@pytest.mark.parametrize("directed", [True, False])
def test_pajek_of_other_writers(read, tmp_path, directed):
    for matrix in random_matrices(directed):
        names = [f"né {k}" for k in range(len(matrix))]
        graph = nx.relabel_nodes(as_graph(matrix, directed), dict(enumerate(names)))
        other = igraph.Graph.Weighted_Adjacency(matrix, "directed" if directed else "upper")
        other.vs["id"] = other.vs["name"] = names
        other.write_pajek(str(tmp_path / "other.net"))
        for text in ("\n".join(nx.generate_pajek(graph)), (tmp_path / "other.net").read_bytes()):
            network = read(text, "g.net")
            assert_allclose(network.matrix, matrix, rtol=1e-12)
            assert network.labels == tuple(names) and not read.said


def test_pajek_two_modes_as_igraph_writes_them(read, tmp_path):
    graph = igraph.Graph.Biadjacency([[1, 0, 1], [0, 1, 1]])
    graph.write_pajek(str(tmp_path / "other.net"))
    network = read((tmp_path / "other.net").read_bytes(), "g.net")
    assert_array_equal(network.matrix, graph.get_adjacency().data)
    assert list(network.attributes["mode"]) == [1, 1, 2, 2, 2]


def test_pajek_project(read):
    project = (
        '*Network first\n*Vertices 3\n1 "a" 0.1 0.2 0.5 ic Red\n2 "b" 0.3 0.4 0.5 ic Blue\n'
        '3 "c" 0.5 0.6 0.5 ic Red\n*Arcs\n*Edges\n1 2 2 c Blue\n2 3 5\n\n'
        "*Partition side.clu\n*Vertices 3\n1\n2\n2\n*Vector size.vec\n*Vertices 3\n0.5\n1\n2\n"
        "*Network second\n*Vertices 2\n*Arcslist\n1 1 2\n*Permutation order\n*Vertices 2\n2\n1\n"
    )
    first, second = read(project, "p.paj", many=True)
    assert_array_equal(first.matrix, PATH)
    assert_array_equal(second.matrix, [[1, 1], [0, 0]])
    assert (first.name, first.labels) == ("p/first", ("a", "b", "c"))
    assert list(first.attributes["side"]) == [1, 2, 2]
    assert list(first.attributes["size"]) == [0.5, 1, 2]
    assert "order" in read.said
    assert len(read(project, "p.paj", key="second")) == 2


@pytest.mark.parametrize("directed", [True, False])
def test_dl_agrees_with_igraph(read, tmp_path, directed):
    for matrix in random_matrices(directed):
        rows = "".join(f"{i + 1} {j + 1} {matrix[i, j]}\n" for i, j in np.argwhere(matrix))
        network = read(f"DL n={len(matrix)}\nformat = edgelist1\ndata:\n{rows}", "g.dl")
        assert_array_equal(network.matrix, matrix)
        if rows:
            other = igraph.Graph.Read_DL(str(tmp_path / "g.dl"))
            assert_allclose(network.matrix, other.get_adjacency(attribute="weight").data)


@pytest.mark.parametrize(
    "text",
    [
        "dl n=3\nlabels:\na,b,c\ndata:\n0 2 0 2\n0 5 0 5 0",
        "DL N = 3 FORMAT = FULLMATRIX DIAGONAL ABSENT\nLABELS:\na\nb\nc\nDATA:\n2 0\n2 5\n0 5",
        "dl n=3 format=lowerhalf\nlabels:\na b c\ndata:\n0\n2 0\n0 5 0",
        "dl n=3 format=upperhalf diagonal=absent\nlabels:\na b c\ndata:\n2 0\n5",
        "dl n=3\nlabels embedded\ndata:\na b c\na 0 2 0\nb 2 0 5\nc 0 5 0",
        "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b 2\nb a 2\nb c 5\nc b 5",
        'DL\nN=3\nROW LABELS:\n"a"\n"b"\n"c"\nCOLUMN LABELS:\n"a"\n"b"\n"c"\nDATA:\n'
        "0 2 0\n2 0 5\n0 5 0",
    ],
)
def test_dl_layouts(read, text):
    network = read(text, "g.dat")
    assert_array_equal(network.matrix, PATH)
    assert network.labels == ("a", "b", "c") and not read.said


def test_dl_two_modes(read):
    network = read("dl nr=1, nc=2\nrow labels:\nb\ncol labels:\na c\ndata:\n2 5", "g.dl")
    assert_array_equal(network.matrix, [[0, 2, 5], [2, 0, 0], [5, 0, 0]])
    assert network.labels == ("b", "a", "c") and "two-mode" in read.said


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_of_networkx(read, write, header):
    matrices = [np.triu(m != 0, 1) * 1.0 for m in random_matrices(False, largest=90)]
    matrices = [matrix + matrix.T for matrix in matrices]
    text = b"".join(write(as_graph(matrix, False), header=header) for matrix in matrices)
    for network, matrix in zip(read(text, "graphs.txt", many=True), matrices, strict=True):
        assert_array_equal(network.matrix, matrix)


def test_digraph6(read):
    assert np.argwhere(read("&DI?AO?\n", "g.d6").matrix).tolist() == [
        [0, 2],
        [0, 4],
        [3, 1],
        [3, 4],
    ]


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_matrix_market_of_scipy(read, form, symmetry):
    for matrix in random_matrices(symmetry != "symmetric"):
        matrix = matrix - matrix.T if symmetry == "skew-symmetric" else matrix
        scipy.io.mmwrite(buffer := io.BytesIO(), form(matrix), symmetry=symmetry)
        assert_allclose(read(buffer.getvalue(), "g.mtx").matrix, matrix, rtol=1e-14)


def test_matrix_market_with_its_size_in_a_comment(read):
    text = "%MatrixMarket matrix coordinate real symmetric\n% 3 3 2\n2 1 2\n3 2 5\n"
    assert_array_equal(read(text, "g.mtx").matrix, PATH)


BANNER = "%%MatrixMarket matrix coordinate real "


@pytest.mark.parametrize(
    "name, text, advice, options, total",
    [
        ("g.net", "*Vertices 2\n*Arcs\n1 2 NaN\n2 1 3", "missing=0", {"missing": 0}, 3),
        ("g.dl", "dl n=2\ndata:\n0 1E38\n3 0", "missing=0", {"missing": 0}, 3),
        ("g.mtx", BANNER + "general\n2 2 2\n1 2 nan\n2 1 3", "missing=0", {"missing": 0}, 3),
        ("g.mtx", BANNER + "general\n1 2 1\n1 2 3", "kind='edgelist'", {"kind": "edgelist"}, 6),
        ("g.mtx", BANNER + "general\n2 1 1\n2 1 3", "kind='points'", {"kind": "points"}, 6),
    ],
)
def test_advice_on_options_works(read, name, text, advice, options, total):
    with pytest.raises(gw.GWError, match=advice):
        read(text, name)
    assert read(text, name, **options).matrix.sum() == total


@pytest.mark.parametrize(
    "name, text, advice, old, new, total",
    [
        ("g.net", "*Vertices 2\n*Arcs\n1 3", r"count after \*Vertices", "s 2", "s 3", 1),
        ("g.net", "*Vertices 2\n*Edge\n1 2", r"Correct it to \*Arcs", "Edge", "Edges", 2),
        ("g.dl", "dl n=2 format=el1\ndata:\na b", "embedded", "\nd", "\nlabels embedded\nd", 1),
        ("g.dl", "dl n=3\ndata:\n0 1\n1 0", "correct the header", "n=3", "n=2", 2),
        ("g.mtx", BANNER + "general\n2 2 2\n1 2 3", "correct that line", "2 2 2", "2 2 1", 3),
        ("g.mtx", BANNER + "symmetric\n2 2 2\n1 2 3\n2 1 4", "general", "symmetric", "general", 7),
        ("g.g6", "A_\nD?\n", "row 2 .* delete it", "D?\n", "", 2),
    ],
)  # fmt: skip
def test_advice_on_editing_works(read, name, text, advice, old, new, total):
    with pytest.raises(gw.GWError, match=advice):
        read(text, name)
    assert read(text.replace(old, new), name).matrix.sum() == total


@pytest.mark.parametrize("headings", [("", ""), (" 1: likes", " 2: helps")])
def test_pajek_matrices_are_not_added_up(read, headings):
    vertices = '*Vertices 2\n1 "a" ic red 0.1 0.2 circle\n2 "b" ic red 0.3 0.4 circle\n'
    text = vertices + "*Matrix{}\n0 1\n0 0\n*Matrix{}\n0 2\n2 0".format(*headings)
    first, second = read(text, "a.paj", many=True)
    assert (first.matrix.sum(), second.matrix.sum(), read.said) == (1, 4, "")
    assert_allclose(first.positions, [[0.1, -0.2], [0.3, -0.4]])
