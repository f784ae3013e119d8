import gzip
import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import gw_notebook as gw

FLOWS = np.array([[0, 1.5, 2, 7], [3, 0, 4.25, 0], [5, 6, 0, 1], [0, 9, 8, 0]])
GAPS = np.array([[0, 2, 3], [2, 0, 4], [3, 4, 0]])
NAMES = ["São Paulo", "B, the town", "NA", "#4"]


def saved_as_people_do(rows, delimiter, comma, ending, encoding, title, gaps, padded, packed):
    def cell(value):
        text = str(value).replace(".", ",") if comma and not isinstance(value, str) else str(value)
        quoted = (
            delimiter in text
            or ("," in text and isinstance(value, str))
            or (delimiter == " " and not text)
        )
        return f'"{text}"' if quoted else f" {text} " if padded else text

    lines = [delimiter.join(map(cell, row)) for row in rows]
    lines = (
        [title, ""] * bool(title) + lines[:2] + ["", delimiter * 2] * gaps + lines[2:] + [""] * gaps
    )
    data = ending.join(lines).encode(encoding)
    return gzip.compress(data) if packed else data


habits = st.tuples(
    st.sampled_from(",;\t| "),
    st.booleans(),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(
        ["", "Flows", "Table 2: flows, by town", "Exported 2024-01-05", "# made by me"]
    ),
    *[st.booleans()] * 3,
)
ORDER = [2, 0, 3, 1]
EDGES = [(NAMES[i], NAMES[k], FLOWS[i, k]) for i, k in np.argwhere(FLOWS)]
LAYOUTS = {
    "bare": (FLOWS.tolist(), None),
    "both names": ([["", *NAMES], *([n, *r] for n, r in zip(NAMES, FLOWS, strict=True))], NAMES),
    "R": ([NAMES, *([n, *r] for n, r in zip(NAMES, FLOWS, strict=True))], NAMES),
    "header only": ([NAMES, *FLOWS], NAMES),
    "row names only": ([[n, *r] for n, r in zip(NAMES, FLOWS, strict=True)], NAMES),
    "numbered": ([["", 0, 1, 2, 3], *([i, *r] for i, r in enumerate(FLOWS))], range(4)),
    "numbered columns": ([[0, 1, 2, 3], *FLOWS], range(4)),
    "ids": (
        [["id", 12, 7, 30, 4], *([i, *r] for i, r in zip([12, 7, 30, 4], FLOWS, strict=True))],
        [12, 7, 30, 4],
    ),
    "shuffled columns": (
        [
            ["town", *(NAMES[k] for k in ORDER)],
            *([n, *r[ORDER]] for n, r in zip(NAMES, FLOWS, strict=True)),
        ],
        NAMES,
    ),
    "blank diagonal": (
        [
            ["", *NAMES],
            *(
                [NAMES[i], *("" if k == i else v for k, v in enumerate(r))]
                for i, r in enumerate(FLOWS)
            ),
        ],
        NAMES,
    ),
    "edges": (
        [
            ["SOURCE", "Target", "Type", "Weight", "year"],
            *((a, b, "Directed", w, 1999) for a, b, w in EDGES),
        ],
        NAMES,
    ),
    "edges, weight first": ([["weight", "to", "from"], *((w, b, a) for a, b, w in EDGES)], NAMES),
    "bare edges": ([(i, k, FLOWS[i, k]) for i, k in np.argwhere(FLOWS)], range(4)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(habits)
def test_a_table_reads_the_same_however_it_was_saved(read, layout, habit):
    rows, labels = LAYOUTS[layout]
    network = read(saved_as_people_do(rows, *habit))
    assert_array_equal(network.matrix, FLOWS)
    assert network.labels == (labels and tuple(labels))
    # A title of as many words as there are columns may be a header, which is said.
    assert "edges" in layout or (habit[0] == " " and habit[4]) or not read.said


@pytest.mark.parametrize(
    "text",
    [
        "3\na\nb 2\nc 3 4",
        "3\na 0 2 3\nb 2 0\n 4\nc 3 4 0",
        "a\nb,2\nc,3,4",
        "a,0\nb,2,0\nc,3,4,0",
        ",a,b,c\na,,2,3\nb,,,4\nc,,,",
        ",a,b,c\na,,,\nb,2,,\nc,3,4,",
        ",a,b,c\na,0,NA,NA\nb,2,0,NA\nc,3,4,0",
        ",a,b,c\na,-,2,3\nb,2,-,4\nc,3,4,-",
        "a b\nb 2\nc 3 4",
        "0\n2 0\n3 4 0",
        "0 2 3\n0 4\n0",
        ",2,3\n2,,4\n3,4,",
        "sep=;\n0;2;3\n2;0;4\n3;4;0\nSource: our survey",
        '"","V1","V2","V3"\n"1",0,2,3\n"2",2,0,4\n"3",3,4,0',
        '"","X1.a","b.c","d"\n"1 a",0,2,3\n"b-c",2,0,4\n"d",3,4,0',
        "New York Rome San Jose\nNew York 0 2 3\nRome 2 0 4\nSan Jose 3 4 0",
        "c,a,b,name\n3,0,2,a\n4,2,0,b\n0,3,4,c",
        ",x,y,z\nx,0,2,3\ny,2,0,4\nz,3,4,0",
        ",source,target,c\nsource,0,2,3\ntarget,2,0,4\nc,3,4,0",
        ",,,\n,0,2,3\n,2,0,4\n,3,4,0",
        "% sym posweighted\n% 3 3 3\n1 2 2 1100\n1 3\t3 1200\n2 3 4 1300",
        "# Undirected graph\n0 1 2\n1 0 2\n0 2 3\n2 0 3\n1 2 4\n2 1 4",
    ],
)
def test_matrices_that_leave_no_doubt(read, text):
    assert_array_equal(read(text).matrix, GAPS)
    assert not read.said


@pytest.mark.parametrize(
    ("text", "option", "settled"),
    [
        ("2,\n3,4", "diagonal", {"diagonal": False}),
        ("a,b,2\na,c,3\nb,c,4", "directed", {"directed": False}),
        (
            "a b {'weight': 2}\na c {'weight': 3}\nb c {'weight': 4}",
            "directed",
            {"directed": False},
        ),
        ("source,target,km\na,b,2\na,c,3\nb,c,4", "weight", {"weight": "km", "directed": False}),
        (",a,b,c,Total\na,0,2,3,5\nb,2,0,4,6\nc,3,4,0,7\nTotal,5,6,7,18", "totals", None),
        (",a,b,c,All\na,0,2,3,5\nb,2,0,4,6\nc,3,4,0,7\nAll,5,6,7,18", "totals", None),
    ],
)
def test_a_doubt_is_said_in_one_line_and_an_option_settles_it(read, text, option, settled):
    assert_array_equal(read(text).matrix, GAPS)
    assert option in read.said and "\n" not in read.said
    if settled:
        assert_array_equal(read(text, **settled).matrix, GAPS)
        assert not read.said


@pytest.mark.parametrize(
    ("cells", "values", "doubt"),
    [
        ("1.234,5;2", [1234.5, 2], False),
        ("1,234.5;2", [1234.5, 2], False),
        ("1 234,5;−2", [1234.5, -2], False),
        ("0,125;1,250", [0.125, 1.25], False),
        ("50%;TRUE", [0.5, 1], False),
        ("1,234;2", [1.234, 2], True),
        ("1.234;20", [1234, 20], True),
    ],
)
def test_numbers(read, cells, values, doubt):
    assert_allclose(read(f"a;{cells}\nb;0;0").matrix[0], values)
    assert ("decimal=" in read.said) == doubt


def test_tiny_tables_are_not_misread_in_silence(read):
    assert len(read("0 1 2.5\n1 2 4")) == 3
    assert len(read("0 1 2\n1 2 4\n2 3 1")) == 3 and "kind='edgelist'" in read.said
    assert len(read("0 1 2\n1 2 4\n2 3 1", "g.edgelist")) == 4
    assert read("buyer,seller,value\na,b,2\nb,c,5\nc,d,1").matrix.max() == 5
    assert "from 'buyer' to 'seller'" in read.said
    assert read("dest,origin,flow\na,b,2").to_frame().loc["b", "a"] == 2
    ids = "0,101,102\n101,0,3\n102,4,0"
    assert len(read(ids)) == 3 and "header=True" in read.said
    assert read(ids, header=True).labels == (101, 102)
    assert len(read(",a,b,ALL\na,0,1,1\nb,1,0,1\nALL,1,1,0")) == 3


def test_points(read):
    assert read("name,y,x\na,0,0\nb,4,3").matrix[0, 1] == 5 and not read.said
    assert_array_equal(read("0.5 0\n3.5 4\n0.5 1").positions[1], [3.5, 4])
    assert "kind='edgelist'" in read.said
    assert len(read("0 0\n3 4\n0 1\n5 5", kind="points")) == 4
    groups = "set,x,y\n" + "".join(f"{name},{k},1\n" for name in "pq" for k in range(4))
    assert [n.name for n in read(groups, many=True)] == ["net/p", "net/q"]
    assert len(read(groups, key="q")) == 4


def test_edge_lists_keep_isolated_nodes_and_mixed_directions(read):
    assert read("# Directed graph\n# Nodes: 4 Edges: 1\n0\t2").labels == (0, 1, 2, 3)
    mixed = read("Source,Target,Type\na,b,Directed\nb,c,Undirected\nc,c,Undirected")
    assert_array_equal(mixed.matrix, [[0, 1, 0], [0, 0, 1], [0, 1, 1]])
    assert len(read("% bip unweighted\n1 1\n1 2")) == 3
    karate = nx.karate_club_graph()
    listed = read("\n".join(nx.generate_edgelist(karate)), directed=False, kind="edgelist")
    assert_array_equal(listed.matrix, nx.to_numpy_array(karate))


def test_workbooks(read):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as book:
        pd.DataFrame(["Some notes"]).to_excel(book, sheet_name="notes", header=False, index=False)
        pd.DataFrame(FLOWS, NAMES, NAMES).to_excel(book, sheet_name="flows", startrow=2, startcol=1)
        pd.DataFrame(GAPS).to_excel(book, sheet_name="gaps")
    assert_array_equal(read(buffer.getvalue(), "a.xlsx").matrix, FLOWS)
    assert "sheet=" in read.said
    assert_array_equal(read(buffer.getvalue(), "a.xlsx", sheet="Gaps").matrix, GAPS)
    assert len(read(buffer.getvalue(), "a.xlsx", many=True)) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no data"),
        (",a,b,c\na,0,1,2\n\nb,1,0,x\nc,1,1,0", "row 4, column 4: 'x' is not a finite"),
        (",a,b,c\na,0,1,2\nb,1,0,NA\nc,1,1,0", "row 3, column 4: .*missing=0"),
        ("0,1,2,3\n1,0,2\n1,1,0,4\n1,1,1,0", "row 2"),
        ("0,1,2,3,4\n1,0,2,3,4\n1,1,0,4,4", "not a square matrix"),
        (",a,b,c\na,0,1,2\nb,1,0,2", "not a square matrix"),
        (",a,b,c,d\nb,0,1,2,1\nx,1,0,2,1\ny,1,1,0,1\na,1,1,1,0", "name different nodes"),
        ("source,target,weight\na,b,1\nb,,2", "row 3, column 2"),
        ("source,target,weight\na,b,1\nb,c,inf", "row 3, column 3"),
        (",a,b,c\n", "."),
    ],
)
def test_errors_name_the_file_and_the_place(read, text, message):
    with pytest.raises(gw.GWError, match=rf"net\.csv: .*{message}"):
        read(text)


def test_missing_values_can_be_filled(read):
    assert read("0,,2\n1,0,2\n1,1,0", missing=7).matrix[0, 1] == 7
