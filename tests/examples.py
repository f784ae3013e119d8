"""One small result of every type."""

import functools

import networkx as nx
import numpy as np

import gw_notebook as gw
from gw_notebook._kinds import KINDS

HOSTILE = "</script><img src=x onerror=\"document.title='run'\"> $a^$"


@functools.cache
def results():
    x = gw.Network(
        [[0, 2, -1], [1, 0, 0], [0.5, 3, 1]],
        [1, 2, 5],
        labels=[HOSTILE, ("é", 1), 7],
        positions=[[0, 0], [1, 0], [0, 1]],
        name=HOSTILE,
    )
    graphs = [gw.as_network(f(n)) for f in (nx.path_graph, nx.star_graph) for n in (3, 4)]
    return {
        "Network": x,
        "Alignment": gw.align(x, graphs[1]),
        "Geodesic": gw.geodesic(x, graphs[1]),
        "TangentVector": gw.log_map(x, graphs[1]),
        "FrechetMean": gw.frechet_mean([x, *graphs]),
        "Compression": gw.compress(np.kron(x.matrix, np.ones((2, 2))), 3),
        "TangentPCA": gw.tangent_pca([x, *graphs], 2),
        "Clustering": gw.kmeans([x, *graphs], 2),
    }


NAMES = list(KINDS)
