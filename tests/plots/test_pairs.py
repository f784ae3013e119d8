"""The figures of two networks show how well they fit, and what lies between them."""

import networkx as nx
import numpy as np
from drawn import faults, words
from matplotlib.figure import Figure
from pytest import approx

import gw_notebook as gw


def dots(ax):
    return ax.collections[0].get_offsets()[:, 0].tolist()


def test_a_matching_shows_how_well_each_pair_fits():
    x, y = np.random.default_rng(0).random((2, 12, 12))
    assert dots(gw.plot(gw.match(x, x[::-1, ::-1])).axes[2]) == approx([1] * 12)
    poor = gw.match(x, y)
    met = y[np.ix_(poor.target_index, poor.target_index)]
    wanted = [np.corrcoef([*x[k], *x[:, k]], [*met[k], *met[:, k]])[0, 1] for k in range(12)]
    assert dots(gw.plot(poor).axes[2]) == approx(wanted, abs=1e-6)
    gw.plot(poor, ax=(ax := Figure().subplots()))
    assert dots(ax) == approx(wanted, abs=1e-6)


def test_few_pairs_are_named_and_of_many_the_found_ones():
    figure = gw.plot(gw.match(nx.path_graph("abc"), nx.path_graph(["x", "$y$", "z"])))
    assert r"b → \$y\$" in words(figure) and not faults(figure)
    many = nx.relabel_nodes(nx.path_graph(50), "node {}".format)
    figure = gw.plot(gw.match(many, many, known="labels"), find="node 17")
    assert [word for word in words(figure) if "→" in word] == ["node 17 → node 17"]


def test_a_geodesic_between_clouds_shows_its_middle():
    points = np.random.default_rng(0).random((30, 3))
    path = gw.geodesic(*(gw.Network.from_points(points * [1, 2, z]) for z in (3, 4)))
    figure = gw.plot(path, view="cloud")
    start, middle, end = (ax.collections[0].get_offsets().mean(axis=0) for ax in figure.axes)
    assert figure.axes[1].get_title() == "t = 0.5"
    assert middle.tolist() == approx(((start + end) / 2).tolist(), abs=1e-6)
    assert len(gw.plot(path.alignment, view="cloud").axes) == 2
