import functools
import hashlib
import http.server
import threading
import zipfile

import numpy as np
import pooch
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

import gw_notebook as gw
from gw_notebook.datasets import fetchers


@pytest.mark.parametrize("make", [gw.datasets.letters, gw.datasets.outlines, gw.datasets.digits])
def test_generators_follow_their_seed_and_their_classes_differ(make):
    first, again, other = (make(seed=seed)[::4] for seed in (0, 0, 1))
    assert all(np.array_equal(a.positions, b.positions) for a, b in zip(first, again, strict=True))
    assert not np.array_equal(first[0].positions, other[0].positions)
    distances, same = gw.pairwise_distances(first), first.classes[:, None] == first.classes
    assert distances[same & (distances > 0)].mean() < distances[~same].mean()


def test_the_block_model_has_its_means():
    x = gw.datasets.block_model([30, 10], [[0, 5], [9, 2]], noise=0.1)
    small = np.array([label.startswith("1.") for label in x.labels])
    assert_allclose(x.matrix[np.ix_(small, ~small)].mean(), 9, atol=0.05)


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves a TU set and three outlines on loopback, in place of the real addresses."""
    with zipfile.ZipFile(tmp_path / "TOY.zip", "w") as archive:
        for part, text in {
            "A": "1, 2\n2, 1",
            "graph_indicator": "1\n1\n2",
            "graph_labels": "5\n6",
        }.items():
            archive.writestr(f"TOY/TOY_{part}.txt", text)
    scipy.io.savemat(tmp_path / "shapes.mat", {"planarShapes": np.arange(40.0).reshape(2, 5, 4)})
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(fetchers, "TU_URL", address + "/{name}.zip")
        monkeypatch.setattr(fetchers, "MPEG7_URL", address + "/shapes.mat")
        monkeypatch.setattr(pooch, "os_cache", lambda name: tmp_path / "cache")
        monkeypatch.delenv("GW_NOTEBOOK_DATA", raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


def test_a_download_is_cached_and_being_offline_is_explained(server):
    assert_array_equal(gw.datasets.fetch_tu("TOY").classes, [5, 6])
    with pytest.raises(gw.GWError, match=r"404.*Check the name"):
        gw.datasets.fetch_tu("OTHER")
    server.shutdown()
    server.server_close()
    assert_array_equal(gw.datasets.fetch_tu("TOY")[0].matrix, [[0, 1], [1, 0]])
    with pytest.raises(gw.GWError, match=r"offline.*GW_NOTEBOOK_DATA"):
        gw.datasets.fetch_mpeg7()


def test_the_checksum_is_checked(server, tmp_path, monkeypatch):
    with pytest.raises(gw.GWError, match="checksum"):
        gw.datasets.fetch_mpeg7()
    digest = hashlib.sha256((tmp_path / "shapes.mat").read_bytes()).hexdigest()
    monkeypatch.setattr(fetchers, "MPEG7_SHA256", digest)
    assert list(map(len, gw.datasets.fetch_mpeg7())) == [5] * 4


def test_the_local_folder_comes_first(server, data, monkeypatch):
    monkeypatch.setenv("GW_NOTEBOOK_DATA", str(data.ROOT))
    assert len(gw.datasets.fetch_tu("MUTAG")) == 188
    assert_array_equal(gw.datasets.fetch_mpeg7()[100].positions, data.outlines()[100])
