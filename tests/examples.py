"""One small result of every type."""

import functools

import networkx as nx
import numpy as np
from oracles import ALL, random_network, with_attributes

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
        attributes={"kind": [HOSTILE, "b", "b"], "age": [1, 2, 4]},
    )
    graphs = [gw.as_network(f(n)) for f in (nx.path_graph, nx.star_graph) for n in (3, 4)]
    eight = [x, x, *graphs, *graphs[:2]]
    return {
        "Network": x,
        "Alignment": gw.align(x, graphs[1]),
        "Geodesic": gw.geodesic(x, graphs[1]),
        "Matching": gw.match(graphs[1], x),
        "TangentVector": gw.log_map(x, graphs[1]),
        "FrechetMean": gw.frechet_mean([x, *graphs]),
        "Compression": gw.compress(np.kron(x.matrix, np.ones((2, 2))), 3),
        "TangentPCA": gw.tangent_pca([x, *graphs], 2),
        "Clustering": gw.kmeans([x, *graphs], 2),
        "GroupComparison": gw.compare_groups(eight, [HOSTILE] * 3 + ["b"] * 3 + [7] * 2),
        "Regression": gw.regress(gw.Dataset(eight, info={HOSTILE: range(8)}), HOSTILE),
    }


@functools.cache
def fused_results():
    """The same kinds, with attributes and a relation."""
    rng = np.random.default_rng(0)
    inputs = [with_attributes(random_network(rng, size), rng) for size in (3, 4, 4)]
    options = {"attributes": ALL, "relation": ["sqrt", "unit"]}
    return {
        "Network": gw.as_network(inputs[0], relation="unit", measure="degree"),
        "Alignment": gw.align(*inputs[:2], known={0: 1}, **options),
        "Geodesic": gw.geodesic(*inputs[:2], partial=0.6, **options),
        "Matching": gw.match(*inputs[:2], known={0: 1}, objective="overlap", **options),
        "TangentVector": gw.log_map(*inputs[:2], **options),
        "FrechetMean": gw.frechet_mean(inputs, **options),
        "Compression": gw.compress(inputs[1], 2, **options),
        "TangentPCA": gw.tangent_pca(inputs, **options),
        "Clustering": gw.kmeans(inputs, 2, **options),
        "GroupComparison": gw.compare_groups(inputs * 3, [0] * 4 + [1] * 5, **options),
        "Regression": gw.regress(inputs * 2, range(6), covariates=list("aaabbb"), **options),
    }


NAMES = list(KINDS)
