"""The small files, other than tables, that stand for kinds of file once read wrongly."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gw_notebook as gw

FAULTS = Path(__file__).parent / "faults"
pytestmark = pytest.mark.filterwarnings("ignore::gw_notebook.errors.GWWarning")


def arcs(size, *links):
    """From ends that count from 1, and perhaps a weight."""
    matrix = np.zeros((size, size))
    for start, end, *weight in links:
        matrix[start - 1, end - 1] = weight[0] if weight else 1
    return matrix


def edges(size, *links):
    return arcs(size, *links) + arcs(size, *links).T


def path(*weights):
    return np.diag(weights, 1) + np.diag(weights, -1)


def distances(*points):
    return np.linalg.norm(np.array(points)[:, None] - np.array(points), axis=2)


READINGS = {
    "exponent.gml": [path(3e-5)],
    "nan_attribute.gml": [path(1)],
    "two_mode.net": [edges(5, (1, 3), (1, 5), (2, 4), (2, 5))],
    "partition_first.paj": [arcs(3, (1, 2, 5), (2, 3, 7))],
    "two_relations.net": [arcs(3, (1, 2)), arcs(3, (1, 2), (2, 3))],
    "relation_prefix.net": [arcs(3, (1, 2)), arcs(3, (2, 3))],
    "isolate.dl": [arcs(5, (1, 2), (2, 3), (3, 4), (4, 1), (1, 3), (2, 4))],
    "nodelist.dl": [arcs(4, (1, 2), (1, 3), (2, 3), (2, 4), (3, 1), (3, 4), (4, 1), (4, 2))],
    "two_matrices.dl": [path(1, 1), edges(3, (1, 3), (2, 3))],
    "chain.sif": [path(1, 1, 1, 1)],
    "graphology.json": [path(2, 5)],
    "key_without_name.graphml": [path(2, 5)],
    "datetime.gexf": [path(2, 5)],
    "type_short.gexf": [path(2, 5)],
    "default_weight.gexf": [path(2, 5)],
    "one_percent.mtx": [path(0.5, 0.25, 2, 1)],
    "no_banner.mtx": [path(1, 1, 1, 1, 1)],
    "fortran.mtx": [arcs(2, (2, 1, 150))],
    "nodes_and_edges": [path(1, 1)],
    "tetra.obj": [distances((0, 0, 0), *np.eye(3))],
    "neuron.swc": [distances((0, 0), (3, 0), (3, 4))],
}


@pytest.mark.parametrize("name", READINGS)
def test_the_right_reading(name):
    for network, matrix in zip(gw.read_many(FAULTS / name), READINGS[name], strict=True):
        assert_allclose(network.matrix, matrix)
    if len(READINGS[name]) == 1:
        assert_allclose(gw.read(FAULTS / name).matrix, READINGS[name][0])
    else:
        with pytest.raises(gw.GWError, match="key="):
            gw.read(FAULTS / name)
        assert_allclose(gw.read(FAULTS / name, key=1).matrix, READINGS[name][1])


@pytest.mark.parametrize(
    "name, size, links",
    [
        ("nested.graphml", 4, {"ab", "bc"}),
        ("yed_folder.graphml", 4, {"ab", "bc"}),
        ("pair.cyjs", 2, {"ab"}),
    ],
)
def test_nodes_and_links(name, size, links):
    x = gw.read(FAULTS / name)
    found = {"".join(sorted(x.labels[k] for k in ends)) for ends in np.argwhere(x.matrix)}
    assert (len(x), found) == (size, links)


def test_what_comes_with_the_networks():
    assert list(gw.read(FAULTS / "partition_first.paj").attributes["kinds"]) == [1, 1, 2]
    subjects = gw.read_many(FAULTS / "struct_array.mat")
    assert len(subjects) == 2 and subjects.info["age"].notna().all()
    assert gw.read(FAULTS / "level1.csv.bz2").matrix.sum() == 14


@pytest.mark.parametrize(
    "name, cause", [("nan_weight.net", "missing=0"), ("chain.dot", "DOT"), ("star.lgl", "LGL")]
)
def test_the_right_error(name, cause):
    with pytest.raises(gw.GWError, match=cause):
        gw.read(FAULTS / name)


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def test_node_and_edge_tables_in_a_zip_or_its_folder(read, tmp_path):
    files = {
        "edges.csv": "# source, target, weight\n0,1,2\n1,2,5\n",
        "nodes.csv": "# index, name, age\n0,a,30\n1,b,40\n2,c,50\n3,alone,60\n",
        "gprops.csv": '# prop_name, value\nname,toy\ndescription,"Two\nlines"\n',
    }
    networks = [read(zipped(files), "toy.csv.zip"), *gw.read_many(tmp_path / "toy.csv.zip")]
    zipfile.ZipFile(tmp_path / "toy.csv.zip").extractall(tmp_path / "toy")
    for network in [*networks, gw.read(tmp_path / "toy")]:
        assert_array_equal(network.matrix, path(2, 5, 0))
        assert network.labels == ("a", "b", "c", "alone")
        assert list(network.attributes["age"]) == [30, 40, 50, 60]
    two = {f"{folder}/{name}": text for folder in "xy" for name, text in files.items()}
    assert [len(x) for x in read(zipped(two), "two.zip", many=True)] == [4, 4]


def test_a_parser_that_fails_names_the_format_and_the_member(read):
    cut = (FAULTS / "struct_array.mat").read_bytes()[:200]
    with pytest.raises(gw.GWError, match=r"cut\.mat: it could not be read as a MATLAB file"):
        read(zipped({"cut.mat": cut}), "all.zip")


def test_json_lines(read):
    text = '{"source": "a", "target": "b", "weight": 2}\n{"source": "b", "target": "c"}\n'
    assert_array_equal(read(text, "g.jsonl").matrix, path(2, 1))


def test_info_is_found_beside_a_zip_of_neurons(tmp_path):
    neuron = (FAULTS / "neuron.swc").read_text()
    (tmp_path / "cells.zip").write_bytes(zipped({"17.swc": neuron, "4.swc": neuron}))
    (tmp_path / "labels.csv").write_text("specimen,layer\n17,deep\n4,upper\n")
    assert list(gw.read_many(tmp_path, info="labels.csv").info["layer"]) == ["upper", "deep"]
