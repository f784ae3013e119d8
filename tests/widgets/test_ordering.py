import networkx as nx
import numpy as np
import pytest

import gw_notebook as gw
from gw_notebook.scenes.ordering import structure_order
from gw_notebook.scenes.pair_scene import pair_scene


def runs(values):
    return 1 + np.count_nonzero(np.diff(values))


@pytest.mark.parametrize(("inside", "between"), [(0.7, 0.01), (0.98, 0.3)], ids=["sparse", "dense"])
def test_shuffled_blocks_come_together_and_so_do_copies(inside, between):
    rng, graphs, blocks = np.random.default_rng(0), [], []
    for size in (16, 13):
        graph = nx.planted_partition_graph(3, size, inside, between, seed=size)
        shuffle = rng.permutation(3 * size)
        graphs.append(nx.to_numpy_array(graph)[np.ix_(shuffle, shuffle)])
        blocks.append(shuffle // size)
    pair = pair_scene(gw.align(*graphs))
    order = structure_order(pair)
    assert sorted(order) == list(range(len(pair.rows)))
    assert runs(blocks[0][pair.rows[order]]) == 3
    assert runs(pair.rows[order]) == 48


@pytest.mark.parametrize("x", [[[1.0]], np.zeros((4, 4)), np.ones((3, 3))])
def test_networks_without_structure_have_an_order_too(x):
    pair = pair_scene(gw.align(x, np.eye(2)))
    assert sorted(structure_order(pair)) == list(range(len(pair.rows)))
