"""What the pictures of a PCA, a comparison and a trend show of graphs and drawings."""

import networkx as nx
import numpy as np
import pytest
from drawn import words
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from rings import rewired_rings

import gw_notebook as gw
from gw_notebook.scenes.findings_scene import findings_scene
from gw_notebook.scenes.summary_scenes import pca_scene


@pytest.mark.parametrize("width", [2, 3])
def test_nodes_move_where_positions_were_matched_on(width):
    heights = np.repeat([1.0, 2.0], 4)
    path = nx.to_numpy_array(nx.path_graph(3))
    places = [np.array([[0, 0, 0], [9, 0, 0], [9, h, 0]])[:, :width] for h in heights]
    drawings = [gw.Network(path, positions=each) for each in places]
    options = {"attributes": "position", "alpha": 0.5}

    def shortest_stroke(points):
        return np.sort(np.linalg.norm(points[:, None] - points, axis=2).ravel())[3]

    scene = findings_scene(gw.compare_groups(drawings, heights, **options))
    assert_allclose([shortest_stroke(scene.points(x)) for x in np.eye(2)], [1, 2])
    scene = pca_scene(gw.tangent_pca(drawings, 1, **options))
    strokes = sorted(shortest_stroke(scene.points([1, sigmas])) for sigmas in (-1, 1))
    assert_allclose(strokes, [1, 2], atol=0.05)


def rings_with_chords():
    """Each has a chord of its own, so their mean has many faint edges."""
    rings = [nx.to_numpy_array(nx.cycle_graph(12)) for _ in range(20)]
    for k, ring in enumerate(rings):
        start, end = k % 12, (k + 3 + k // 12) % 12
        ring[start, end] = ring[end, start] = 1
    return [gw.Network(ring, labels=list("abcdefghijkl")) for ring in rings]


def strokes(result, **options):
    ax = Figure().subplots()
    gw.plot(result, ax=ax, **options)
    lines = [x for x in ax.collections if isinstance(x, LineCollection) and not x.get_gid()]
    return sum(len(each.get_segments()) for each in lines)


def test_the_faint_edges_of_sparse_graphs_are_hidden_until_asked_for():
    rings = rings_with_chords()
    found = gw.regress(rings, np.arange(20) % 2, known="labels")
    assert strokes(found, t=0.5, edge_threshold=0.2) == 12
    assert strokes(found, t=0.5, edge_threshold=0) == 32
    assert findings_scene(found).scale.power == 1
    pca = gw.tangent_pca(rings, 2, known="labels")
    for widget in map(gw.show, (found, pca)):
        assert widget.view == "graph" and 0 < widget.edge_threshold <= 0.3
    assert gw.show(gw.tangent_pca([1 + x.matrix for x in rings[:3]], 1)).edge_threshold == 0


def test_a_large_graph_colours_and_names_its_significant_edges_alone():
    ax = Figure().subplots()
    gw.plot(rewired_rings(), t=0, ax=ax)
    assert {x for x in words(ax.figure) if x[0] == "n"} == {"n0", "n25", "n10", "n35"}
    assert {"more in after", "more in before"} <= set(words(ax.figure))


def test_small_changes_are_lifted_only_in_a_large_matrix():
    small = findings_scene(gw.regress(rings_with_chords(), range(20), known="labels"))
    for scene, is_lifted in ((small, False), (findings_scene(rewired_rings()), True)):
        change = 0.01 + np.eye(len(scene.mass))
        assert (scene.scale_of_change(change).power < 1) == is_lifted
