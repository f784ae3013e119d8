"""A part is found in its whole."""

import networkx as nx
import numpy as np
import pandas as pd
import planted
import pytest
from scipy.spatial.distance import cdist

import gw_notebook as gw


def partners(x, y, **options):
    found = gw.match(x, y, **options)
    return found.target_index[found.source_index.argsort()]


@pytest.mark.parametrize("seed", range(3))
def test_the_opening_of_a_novel_is_found_exactly(seed):
    novel = nx.to_numpy_array(nx.les_miserables_graph())
    x, y, _ = planted.shuffled(novel[:30, :30], novel, np.random.default_rng(seed))
    found = partners(x, y, seed=seed)
    assert np.array_equal(x, y[np.ix_(found, found)])


@pytest.mark.parametrize(
    ("size", "metric"), [(200, "euclidean"), (2501, "euclidean"), (2501, "cityblock")]
)
def test_scattered_points_are_found_from_either_side(size, metric):
    rng = np.random.default_rng(size)
    points, nodes = rng.normal(size=(size, 3)), rng.choice(size, 50, replace=False)
    part, whole = (gw.Network.from_points(p, metric=metric) for p in (5 - points[nodes], points))
    assert np.array_equal(partners(part, whole), nodes)
    assert gw.match(whole, part).pairs == {node: k for k, node in enumerate(nodes)}


def test_a_large_whole_needs_no_matrix():
    rng = np.random.default_rng(0)
    points = rng.random((gw.limits.max_nodes + 1, 2))
    nodes = cdist(points[:1], points)[0].argsort()[:40]
    part = gw.Network.from_points(points[nodes] + rng.normal(0, 1e-5, (40, 2)))
    assert np.array_equal(partners(part, gw.Network.from_points(points)), nodes)


def test_only_the_directions_tell_the_nodes_apart():
    rng = np.random.default_rng(0)
    flows = rng.normal(size=(150, 150))
    whole, nodes = flows - flows.T, rng.choice(150, 20, replace=False)
    part = whole[np.ix_(nodes, nodes)] + rng.normal(0, 0.02, (20, 20))
    assert np.array_equal(partners(part, whole), nodes)


@pytest.mark.parametrize("size", [100, 1300])
@pytest.mark.parametrize("copy", [0, 1])
def test_attributes_and_known_pairs_choose_between_two_copies(size, copy):
    rng = np.random.default_rng(0)
    points, nodes = rng.random((size, 2)), rng.choice(size, 25, replace=False)
    sides, wanted = np.repeat(["near", "far"], size), nodes + copy * size
    whole = gw.Network.from_points(np.r_[points, points + 3], attributes={"side": sides})
    part = gw.Network.from_points(points[nodes], attributes={"side": sides[wanted]})
    assert np.array_equal(partners(part, whole, attributes="side"), wanted)
    assert np.array_equal(partners(part, whole, known={7: int(wanted[7])}), wanted)


@pytest.mark.parametrize("size", [1, 2, 30])
def test_coincident_points_get_partners_of_their_own(size):
    whole = gw.Network.from_points(np.repeat(np.eye(3), 900, axis=0))
    found = gw.match(np.zeros((size, size)), whole)
    assert len(set(found.target_index)) == size
    assert found.distance == 0


@pytest.mark.parametrize("nodes", [np.arange(187), np.arange(280, 374)])
def test_a_piece_of_a_protein_is_found_in_another_chain(nodes, data):
    chain, other = (
        pd.read_csv(data.ROOT / "proteins" / f"3o21_{name}.csv", index_col=0).to_numpy()
        for name in "AC"
    )
    piece, rng = chain[nodes], np.random.default_rng(0)
    pair = planted.shuffled(cdist(piece, piece), cdist(other, other), rng, nodes)
    assert np.mean(partners(pair.x, pair.y) == pair.partner) > 0.9


@pytest.mark.parametrize("kept", [720, 640])
@pytest.mark.parametrize("noise", [0, 0.002])
def test_most_of_a_large_surface_is_found_from_either_side(kept, noise):
    rng = np.random.default_rng(0)
    u, v = rng.random((2, 720))
    sheet = np.c_[3 * u, v * (1 + u), np.sin(4 * u) * v]
    nodes = rng.permutation(u.argsort()[:kept])
    moved = sheet[nodes] + rng.normal(0, noise, (kept, 3))
    part, whole = map(gw.Network.from_points, (moved, sheet))
    found, back = gw.match(part, whole), gw.match(whole, part)
    assert np.mean(nodes[found.source_index] == found.target_index) > 0.97
    assert np.mean(nodes[back.target_index] == back.source_index) > 0.97
    ours, theirs = moved[found.source_index], sheet[found.target_index]
    gaps = cdist(ours, ours) - cdist(theirs, theirs)
    assert found.distance == pytest.approx(np.sqrt(np.mean(gaps**2)) / 2, abs=1e-9)
    assert found.distance <= noise + 1e-9


@pytest.mark.parametrize("kept", [720, 640])
def test_a_wrong_known_pair_is_kept_between_large_surfaces(kept):
    points = np.random.default_rng(0).random((720, 2)) * [3, 1]
    part, whole = map(gw.Network.from_points, (points[:kept], points))
    found = partners(part, whole, known={0: 700})
    assert found[0] == 700
    assert len(set(found)) == kept
