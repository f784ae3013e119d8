"""Lists of edges, as programs and people write them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import gw_notebook as gw

RING = "0 1\n1 2\n2 3\n0 3"


@pytest.mark.parametrize("top", ["6", "6\n4", "6 6 4"])
def test_a_count_of_nodes_keeps_the_isolated_ones(read, top):
    network = read(f"{top}\n{RING}")
    assert (network.labels, network.matrix.sum()) == (tuple(range(6)), 8)
    assert "at the top" in read.said


def test_counts_above_weighted_edges(read):
    network = read("6 4\n1 2 2\n2 3 2\n3 4 5\n1 4 1")
    assert (network.labels, network.matrix.sum()) == (tuple(range(1, 7)), 20)


def test_counts_that_look_like_an_edge(read):
    path = "\n".join(f"{k} {k + 1}" for k in range(11))
    assert read(f"12 11\n{path}").matrix.sum() == 22
    assert read(f"12 11\n{path}", header=False).matrix.sum() == 24
    assert read(f"6 4\n{RING}").matrix.sum() == 10 and "header=True" in read.said
    assert_array_equal(read(f"6 4\n{RING}", header=True).matrix, read(f"6\n{RING}").matrix)


@pytest.mark.parametrize("top", ["2020", "2"])
def test_a_number_that_does_not_fit_adds_no_nodes(read, top):
    assert len(read(f"{top}\n{RING}")) == 4 and "Skipped row 1" in read.said


def test_a_count_above_the_names_of_a_matrix(read):
    network = read("3\na b c\n0 5 9\n5 0 7\n9 7 0")
    assert (network.labels, network.matrix.sum()) == (("a", "b", "c"), 42)


@pytest.mark.parametrize("row", ["({}, {})", "[{}, {}],", "('{}', '{}')", "[{} {}]", "{} {};"])
def test_brackets_are_no_part_of_a_name(read, row):
    text = "\n".join(row.format(*line.split()) for line in RING.split("\n"))
    network = read(text)
    assert (network.labels, network.matrix.sum()) == ((0, 1, 2, 3), 8)


def test_brackets_within_names_stay(read):
    assert read("(a) x,b (y)\n(c) z,b (y)").labels == ("(a) x", "b (y)", "(c) z")


def test_a_printed_matrix(read):
    matrix = np.array([[0, 1.5, 2], [1, 0, 3], [-2, 3, 0]])
    assert_array_equal(read(str(matrix)).matrix, matrix)


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3 4\n2 1\n3 1 4\n4 1 3\n5",
        "1: 2 3 4\n2: 1\n3: 1 4\n4: 1 3\n5:",
        "1: 2, 3, 4\n2: 1\n3: 1, 4\n4: 1, 3\n5:",
        "id,friend1,friend2,friend3\n1,3,2,4\n2,1,NA,NA\n3,1,4,NA\n4,1,3,NA\n5,NA,NA,NA",
        "a;b;c;d\nb;a\nc;a;d\nd;a;c\ne",
    ],
)
def test_adjacency_lists(read, text):
    assert_array_equal(read(text).matrix.sum(axis=1), [3, 1, 2, 2, 0])
    assert "its neighbours" in read.said


def test_a_remark_on_some_edges_is_no_neighbour(read):
    assert len(read("a,b,old\nb,c\nc,d,new\nd,e\ne,f\nf,a")) == 6


EDGES = [("a", "b"), ("b", "c"), ("c", "d"), ("a", "d"), ("a", "c")]


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("columns", [None, ["parent", "child"], ["Wer", "Wen"]])
def test_a_header_above_names_is_no_edge(read, columns, index):
    network = read(pd.DataFrame(EDGES, columns=columns).to_csv(index=index))
    assert (network.labels, network.matrix.sum()) == (tuple("abcd"), 10)


def test_a_separate_first_pair_may_be_an_edge(read):
    text = pd.DataFrame(EDGES, columns=["p", "q"]).to_csv(index=False)
    assert len(read(text, header=False)) == 6
    assert len(read(f"{text}r,s")) == 8 and "header=True" in read.said


@pytest.mark.parametrize(
    "text",
    [
        '"V1" "V2"\n"1" 0 1\n"2" 1 2\n"3" 2 3\n"4" 0 3',
        ",0,1\n0,0,1\n1,1,2\n2,2,3\n3,0,3",
        "road,start,end\nr1,0,1\nr2,1,2\nr3,2,3\nr4,0,3",
        "id,origen,destino\n7,0,1\n9,1,2\n12,2,3\n13,0,3",
    ],
)
def test_the_ends_after_a_column_that_names_the_rows(read, text):
    assert_array_equal(read(text).matrix, read(RING).matrix)


@pytest.mark.parametrize("header", ["", "head\trelation\ttail\n"])
def test_the_kind_of_an_edge_between_its_nodes(read, header):
    rows = [f"{a}\t{'binds' if a == 'a' else 'blocks'}\t{b}" for a, b in [*EDGES, ("b", "d")]]
    assert_array_equal(read(header + "\n".join(rows)).matrix, 1 - np.eye(4))


@pytest.mark.parametrize("name", ["Interaction ID", "pubmed_id", "roadId"])
def test_an_id_is_no_weight(read, name):
    assert read(f"{name},source,target\n103,a,b\n117,b,c").matrix.sum() == 4


@pytest.mark.parametrize("name", ["Ann.", "\uff21nn"])
def test_a_name_typed_two_ways_is_reported(read, name):
    assert len(read(f"source,target\nAnn,b\nb,{name}")) == 3 and "how they are typed" in read.said


def test_a_count_does_not_make_edges_of_wide_rows(read):
    with pytest.raises(gw.GWError, match="not a square matrix"):
        read("4\n" + "0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n" * 2)


def test_tails_and_heads_go_by_their_order_and_are_no_lengths(read):
    assert read("tail,head\n1,2\n2,3\n3,4", directed=True).matrix[0, 1] == 1
    assert read("head,tail\n0.5,0\n3.5,4\n1,1").matrix[0, 1] == 5
