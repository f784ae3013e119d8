import base64
import io

import numpy as np
import pytest
from kernel import running_kernel
from PIL import Image


@pytest.fixture(scope="module")
def kernel(data):
    with running_kernel() as kernel:
        kernel.run("%load_ext gw_notebook\nimport realdata, gw_notebook as gw")
        yield kernel


def assert_picture(bundle):
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).convert("L"))
    assert (pixels < 200).mean() > 0.005


def test_geodesic_between_two_worms(kernel):
    bundle = kernel.shown("worms = realdata.worms()\n%gw_geodesic worms[0] worms[7]")
    assert bundle["text/plain"].startswith("<Geodesic: 187 to 219 nodes")
    assert_picture(bundle)


@pytest.mark.parametrize(
    "inputs",
    ["realdata.shapes(range(100, 120))", "realdata.tu('Letter-med')[0][:300:15]"],
    ids=["apples", "letters"],
)
def test_mean_of_twenty(kernel, inputs):
    bundle = kernel.shown(f"%%gw_mean avg\n{inputs}")
    assert bundle["text/plain"].startswith("<FrechetMean of 20 networks")
    assert_picture(bundle)
    kernel.run("assert avg.converged and avg.loss < avg.history[0]")


def test_a_distance_matrix_shows_as_a_widget_but_other_arrays_do_not(kernel):
    assert_picture(kernel.shown("%%gw_distances D\ngw.datasets.letters(count=2)"))
    assert list(kernel.shown("D + 1")) == ["text/plain"]
