import functools

import examples
import networkx as nx
import numpy as np
import pytest
from drawn import faults, words
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

import gw_notebook as gw

FAST = {"effort": "fast", "known": "labels"}


def flows(nodes, number):
    rng = np.random.default_rng(number)
    return gw.Network(
        1e5 * rng.lognormal(size=(nodes, nodes)) * (rng.random((nodes, nodes)) < 0.8),
        labels=[f"Province {k} of the Western Mountains"[: 12 + 4 * k] for k in range(nodes)],
        name=f"{number} household survey with a long name {number}",
        attributes={"coast": [f"a long category {k % 3}" for k in range(nodes)]},
    )


@functools.cache
def collection(count):
    nodes = 17 if count < 100 else 4
    classes = [f"a long name of class {k % 3}" for k in range(count)]
    return gw.Dataset([flows(nodes, k) for k in range(count)], classes, info={"age": range(count)})


@functools.cache
def summary(kind, count):
    inputs = collection(count)
    if kind == "distances":
        points = np.random.default_rng(0).standard_t(3, size=(count, 3))
        return cdist(points, points)
    return {
        "mean": lambda: gw.frechet_mean(inputs, **FAST),
        "pca": lambda: gw.tangent_pca(inputs, **FAST),
        "clusters": lambda: gw.kmeans(inputs, min(count - 1, 5), **FAST),
        "groups": lambda: gw.compare_groups(
            inputs, [f"long group {k % 2}" for k in range(count)], permutations=99, **FAST
        ),
        "trend": lambda: gw.regress(inputs, "age", permutations=99, **FAST),
    }[kind]()


def test_overprinting_is_noticed():
    figure = Figure()
    for x, text in ((0.5, "one"), (0.51, "other"), (0.1, "apart"), (0.99, "cut")):
        figure.text(x, 0.5, text)
    assert faults(figure) == ["cut", ("one", "other")]


@pytest.mark.parametrize("name", examples.NAMES)
def test_no_text_overprints_in_any_kind_of_figure(name):
    assert not faults(gw.plot(examples.results()[name]))


@pytest.mark.filterwarnings("ignore::gw_notebook.GWWarning")
@pytest.mark.parametrize("count", [3, 24, 300])
@pytest.mark.parametrize(
    ("kind", "view"),
    [
        *[(kind, None) for kind in ("distances", "mean", "pca", "clusters", "groups", "trend")],
        ("pca", "loadings"),
    ],
)
def test_no_text_overprints_from_few_inputs_to_many(kind, view, count):
    count = max(count, 4) if kind in ("groups", "trend") else count
    networks = collection(count) if kind == "distances" else None
    assert not faults(gw.plot(summary(kind, count), view=view, networks=networks))


@pytest.mark.parametrize(
    "options",
    [
        {"view": "coupling"},
        {"view": "coupling", "color": "coast", "find": "Province 1"},
        {"view": "matrix", "steps": 9},
        {"view": "graph", "t": 0.4, "color": "coast", "find": "Province 3"},
    ],
)
def test_no_text_overprints_in_a_pair(options):
    assert not faults(gw.plot(gw.align(flows(16, 0), flows(17, 1), effort="fast"), **options))


def test_no_text_overprints_in_a_matching():
    assert not faults(gw.plot(gw.match(nx.path_graph(13), nx.cycle_graph(28), effort="fast")))


@pytest.mark.parametrize("view", ["graph", "matrix"])
def test_names_show_as_room_allows(view):
    graph = nx.relabel_nodes(nx.cycle_graph(17), "node {}".format)
    figure = gw.plot(graph, view=view)
    assert set(graph) <= set(words(figure))
    figure.set_size_inches(2, 1.8)
    assert 0 < len(set(graph) & set(words(figure))) < 17 and not faults(figure)


def test_long_names_keep_what_tells_them_apart():
    labels = [f"the same long start {k} and the same long end" for k in range(5)]
    assert "…3…" in words(gw.plot(gw.Network(np.eye(5), labels=labels), view="matrix"))


def test_names_that_differ_only_in_the_middle_stay_different():
    labels = ["S DejaVuSans-BoldOblique", "S DejaVuSansMono-BoldOblique", "S STIXGeneral"]
    shown = words(gw.plot(gw.Network(np.eye(3), labels=labels), view="matrix"))
    assert len({word for word in shown if word.endswith("Oblique")}) == 2


def test_a_map_names_its_outliers():
    points = np.random.default_rng(0).normal(size=(60, 2))
    points[41] = 30
    shown = words(gw.plot(cdist(points, points), networks=[[[0]]] * 60, view="map"))
    assert "#41" in shown and sum(text.startswith("#") for text in shown) <= 10


def test_a_significant_entry_keeps_both_its_names():
    labels = ["Right Hippocampus", "Left Hippocampus"]
    networks = [gw.Network([[0, k], [k, 0]], labels=labels) for k in range(1, 13)]
    figure = gw.plot(gw.compare_groups(networks, np.arange(12) // 6, **FAST))
    (entry,) = [text for text in words(figure) if " – " in text]
    assert all(label in entry for label in labels) and faults(figure) == []
