import io

import examples
import networkx as nx
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial.distance import pdist

import gw_notebook as gw
from gw_notebook.scenes.pair_scene import pair_scene


def ink(figure):
    return (np.array(Image.open(io.BytesIO(figure._repr_png_())).convert("L")) < 200).mean()


@pytest.mark.parametrize("name", examples.NAMES)
def test_every_result_has_a_figure(name):
    assert ink(gw.plot(examples.results()[name])) > 0.005


@pytest.mark.parametrize(
    "matrix", [[[0]], np.zeros((3, 3)), -np.ones((2, 2)), 1e140 * np.tri(3), 1e8 + np.eye(3)]
)
def test_degenerate_networks_draw(matrix):
    for view in ("graph", "matrix", "coupling"):
        assert ink(gw.plot(gw.geodesic(matrix, matrix), view=view)) > 0


def test_split_nodes_start_and_end_superimposed():
    scene = pair_scene(gw.align(nx.karate_club_graph(), nx.florentine_families_graph())).path
    assert [len(np.unique(scene.points(end), axis=0)) for end in ((1, 0), (0, 1))] == [34, 15]


def test_shapes_are_true_to_the_matrix_and_do_not_jump():
    x, y = gw.datasets.outlines("C")[:2]
    scene = pair_scene(gw.align(x, y)).path
    assert scene.pick_view(None) == "shape"
    assert np.allclose(pdist(scene.shapes[0]), pdist(x.positions[scene.layers[0].rows]))
    assert np.abs(np.diff(scene.shapes, axis=0)).max() < 0.05


def test_a_geodesic_saves_as_a_gif(tmp_path):
    with Image.open(
        gw.export_gif(examples.results()["Geodesic"], tmp_path / "a.gif", steps=4)
    ) as gif:
        assert gif.n_frames == 6


def test_a_solid_drawn_flat_stays_upright():
    points = np.random.default_rng(0).random((40, 3)) * [1, 5, 0.01]
    for signs in ([1, 1, 1], [1, -1, 1], [-1, 1, 1]):
        figure = gw.plot(gw.Network.from_points(points * signs), view="shape")
        drawn = figure.axes[0].collections[0].get_offsets()
        assert np.allclose(drawn, ((points - points.mean(axis=0)) * signs)[:, :2], atol=0.01)


def test_light_nodes_can_be_seen():
    line = gw.Network.from_points(np.c_[range(60), [0] * 60], measure=[500] + [1] * 59)
    ax = Figure((3, 3), dpi=200).subplots()
    canvas = FigureCanvasAgg(gw.plot(line, view="shape", ax=ax))
    canvas.draw()
    is_inked = (np.asarray(canvas.buffer_rgba())[..., :3].min(axis=2) < 160).any(axis=0)
    assert (np.diff(1 * is_inked) == 1).sum() >= 55
