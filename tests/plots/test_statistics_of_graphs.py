"""What the pictures of a PCA, a comparison and a trend show of graphs and drawings."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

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
