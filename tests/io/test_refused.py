"""Known formats that are not read are refused by name, and tables like them are not."""

import io
import re
import tarfile

import h5py
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_array_equal

import gw_notebook as gw

LGL = "# a\nb 2\n# b\nc 5\n"
LEDA = "LEDA.GRAPH\nstring\nint\n-2\n3\n|{a}|\n|{b}|\n|{c}|\n2\n1 2 0 |{2}|\n2 3 0 |{5}|\n"
SAMPLES = {
    "DOT": "// by hand\nstrict digraph {\n 1 -> 2\n}",
    "LGL": LGL,
    "LEDA": LEDA,
    "XGMML": '<?xml version="1.0"?>\n<graph label="g" xmlns="http://www.cs.rpi.edu/XGMML"/>',
    "SDF": "water\n  program\n\n  1  0  0  0  0  0  0  0  0  0999 V2000\n 0.0 0.0 0.0 O\nM  END\n",
    "TPS": "LM=3\n0 0\n1 0\n0 1\nID=1\n",
    "RDS": b"X\n\0\0\0\3\0\4\3\1",
    "GDF": "nodedef>name VARCHAR\na\nb\nedgedef>node1,node2\na,b\n",
    "VNA": "*node data\nID\na\nb\n*tie data\nfrom to\na b\n",
    "DIMACS": "c a path\np edge 3 2\ne 1 2\ne 2 3\n",
    "Newick": "((a:1,b:2):1,c:3);\n",
    "NEXUS": "#NEXUS\nbegin taxa;\n",
    "Trivial Graph": "1 Ann\n2 Bob\n#\n1 2\n",
    "VTK": "# vtk DataFile Version 3.0\nx\nASCII\nDATASET POLYDATA\nPOINTS 1 float\n0 0 0\n",
    "PCD": "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z\n",
    "Gmsh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n",
    "TSPLIB": "NAME: x\nTYPE : TSP\nNODE_COORD_SECTION\n1 0 0\n2 3 0\nEOF\n",
    "ARFF": "% a comment\n@relation x\n@attribute a numeric\n@data\n1\n",
    "HTML": "<!DOCTYPE html>\n<html></html>",
    "LFS": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 12\n",
    "Parquet": b"PAR1\x15\0\0",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_format_is_named_whatever_its_suffix(read, name):
    with pytest.raises(gw.GWError, match=f"it is .*{name}.*, which is not read"):
        read(SAMPLES[name], "data.txt")


@pytest.mark.parametrize(
    "name, text, cause",
    [
        ("g.graph", "% a comment\n4 4\n2 3\n1 3\n1 2 4\n3\n", "METIS"),
        ("g.gxl", '<gxl>\n<graph id="g">\n<node id="a"/>\n</graph>\n</gxl>\n', "XML, but <gxl>"),
    ],
)
def test_formats_with_no_mark_are_not_taken_for_tables(read, name, text, cause):
    with pytest.raises(gw.GWError, match=cause):
        read(text, name)


def test_the_conversion_of_harwell_boeing_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scipy.io.hb_write("g.rua", scipy.sparse.csc_matrix(np.tri(3)))
    with pytest.raises(gw.GWError, match="Harwell-Boeing") as caught:
        gw.read("g.rua")
    exec(re.search("`(.*?)`", str(caught.value))[1], {"scipy": scipy, "path": "g.rua"})
    assert_array_equal(gw.read("out.mtx", directed=True).matrix, np.tri(3))


def test_a_tar_archive_is_named(read):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    with pytest.raises(gw.GWError, match="a tar archive"):
        read(buffer.getvalue(), "data.tgz")


@pytest.mark.parametrize(
    "name, text, options, total",
    [
        ("g.lgl", LGL, {}, 14),
        ("g.gw", LEDA, {"weight": "label"}, 14),
        ("g.adjlist", "a b c\nb c\n", {}, 6),
    ],
)
def test_the_conversion_works(read, tmp_path, monkeypatch, name, text, options, total):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(gw.GWError) as caught:
        read(text, name)
    exec(re.search("`(.*?)`", str(caught.value))[1], {"nx": nx, "igraph": igraph, "path": name})
    network = gw.read("out.graphml", **options)
    assert (network.labels, network.matrix.sum()) == (("a", "b", "c"), total)


def test_the_conversion_of_hdf5_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with h5py.File("g.h5", "w") as file:
        file["A"] = np.tri(3)
    with pytest.raises(gw.GWError, match="HDF5") as caught:
        gw.read("g.h5")
    names = {"np": np, "h5py": h5py, "path": "g.h5", "name": "A"}
    exec(re.search("`(.*?)`", str(caught.value))[1], names)
    assert_array_equal(np.load("out.npy"), np.tri(3))


@pytest.mark.parametrize(
    "name, text",
    [
        ("g.txt", "# edges\na b\nb c\n"),
        ("g.txt", "graph tree\ntree leaf\n"),
        ("g.txt", "# friends\na b\n# foes\nb c\n"),
        ("g.graph", "1 2\n2 3\n3 1\n1 3\n"),
        ("g.adj", "0 1 0\n1 0 1\n0 1 0\n"),
    ],
)
def test_tables_are_not_mistaken_for_them(read, name, text):
    assert len(read(text, name)) == 3


def test_the_conversion_of_arff_keeps_the_names(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(gw.GWError, match="ARFF") as caught:
        read("@relation g\n@attribute from {a,b}\n@attribute to {a,b}\n@data\na,b\nb,a\n", "g.arff")
    exec(re.search("`(.*?)`", str(caught.value))[1], {"scipy": scipy, "pd": pd, "path": "g.arff"})
    assert gw.read("out.csv").labels == ("a", "b")


def test_of_octave_s_text_only_one_plain_matrix_is_read(read):
    plain = "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 0 2\n 2 0\n\n"
    sparse = "# name: S\n# type: sparse matrix\n# nnz: 1\n# rows: 3\n# columns: 3\n1 2 5\n"
    assert read(plain, "a.mat").matrix.sum() == 4
    for contents in (plain * 2, sparse, b"Octave-1-L\0\1\0\0\0A"):
        with pytest.raises(gw.GWError, match="save -v7"):
            read(contents, "a.mat")
