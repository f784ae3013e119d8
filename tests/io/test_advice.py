"""Doing what an error says gives the right network."""

import pytest
from numpy.testing import assert_array_equal

import gw_notebook as gw

PATH = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
PROSE = "Ann knows Bob well\nBob met Cy\nThey are friends\nOthers live far away\n" * 2


@pytest.mark.parametrize(
    ("text", "advice", "mended"),
    [
        ("source,target\na,b\n,c", "row 3, column 1: a node is missing. Name it", "a,b\nb,c"),
        ("source,target\na,b\n,d\nb,c", "or remove the row", "source,target\na,b\nb,c"),
        ("0,1,0\n1,0,1,0\n0,1,0", "row 2 has 4 cells.*Correct that row", "0,1,0\n1,0,1\n0,1,0"),
        (PROSE, "under the header source,target", "source,target\nAnn,Bob\nBob,Cy"),
        ("p tw 3 2\n1 2\n2 3", "PACE.*Make it Pajek", "*Vertices 3\n*Edges\n1 2\n2 3"),
    ],
)
def test_mending_the_file(read, text, advice, mended):
    with pytest.raises(gw.GWError, match=advice):
        read(text)
    assert_array_equal(read(mended).matrix, PATH)


def test_giving_the_decimal_mark(read):
    text = ";a;b\na;0;1.500\nb;2,5;0"
    with pytest.raises(gw.GWError, match="give decimal="):
        read(text, decimal=".")
    assert_array_equal(read(text, decimal=",").matrix, [[0, 1500], [2.5, 0]])


def test_settling_a_doubtful_mark(read):
    text = "0\t1,500\n1,500\t0"
    read(text)
    assert "decimal=" in read.said
    assert [read(text, decimal=mark).matrix[0, 1] for mark in ".,"] == [1500, 1.5]
    assert not read.said


def test_counting_edges_whose_weights_are_all_zero(read):
    text = "source,target,weight\na,b,0\nb,c,0"
    with pytest.raises(gw.GWError, match="weight=None"):
        read(text)
    assert_array_equal(read(text, weight=None).matrix, PATH)


def test_replacing_the_infinite_lengths_of_absent_edges(read):
    text = "inf,2,inf\ninf,inf,3\ninf,inf,inf"
    with pytest.raises(gw.GWError, match=r"column 1: the value is infinite\. Give missing=0"):
        read(text)
    assert_array_equal(read(text, missing=0).matrix, [[0, 2, 0], [0, 0, 3], [0, 0, 0]])
