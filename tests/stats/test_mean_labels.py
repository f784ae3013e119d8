"""The labels of a mean."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gw_notebook as gw

NAMES = list("abcdefghijkl")
BASE = np.random.default_rng(0).random((12, 12))


def copies(names=NAMES, count=5, mislabelled=()):
    """Noisy, shuffled copies of one network. Labels follow their nodes, unless mislabelled."""
    rng, networks = np.random.default_rng(1), []
    for number in range(count):
        order = rng.permutation(12)
        matrix = (BASE + rng.normal(scale=0.02, size=BASE.shape))[np.ix_(order, order)]
        labels = names if number in mislabelled else [names[i] for i in order]
        networks.append(gw.Network(matrix, labels=labels))
    return networks


@pytest.mark.parametrize("names", [NAMES, list(range(12))])
def test_nodes_take_the_labels_that_the_inputs_agree_on(names):
    mean = gw.frechet_mean(copies(names))
    assert_allclose(mean.network.to_frame().loc[names, names], BASE, atol=0.05)
    assert_allclose(mean.label_agreement, 1)


def test_agreement_is_the_weighted_share_of_mass():
    mean = gw.frechet_mean(copies(mislabelled=[0, 1]), [1, 2, 3, 4, 5], size=9)
    tallies = [Counter() for _ in range(9)]
    for weight, a in zip(mean.weights, mean.alignments, strict=True):
        for (i, j), mass in np.ndenumerate(a.coupling):
            tallies[i][a.target.labels[j]] += 9 * weight * mass
    own = [tally[label] for tally, label in zip(tallies, mean.network.labels, strict=True)]
    assert_allclose(mean.label_agreement, own)
    assert_allclose(own, [max(tally.values()) for tally in tallies])


@pytest.mark.parametrize("count", [2, 6])
@pytest.mark.parametrize("names", [list(range(12)), [f"n{i}" for i in range(12)]])
def test_numbers_that_do_not_agree_are_no_labels(names, count):
    mean = gw.frechet_mean(copies(names, count, mislabelled=range(count)))
    assert mean.network.labels is None and mean.label_agreement is None


def test_names_that_no_two_inputs_share_are_no_labels():
    inputs = [
        gw.Network(x.matrix, labels=[f"{name}{'!' * k}" for name in x.labels])
        for k, x in enumerate(copies())
    ]
    assert gw.frechet_mean(inputs).network.labels is None


def test_cluster_centres_have_labels():
    assert sorted(gw.kmeans(copies(), 1).centers[0].labels) == NAMES


def test_labels_of_a_start_get_a_warning_only_if_the_inputs_dispute_them():
    inputs = copies(mislabelled=[0])
    with pytest.warns(gw.GWWarning, match=r"labels of init, but only \d+%"):
        mean = gw.frechet_mean(inputs, init=inputs[0])
    assert mean.network.labels == tuple(NAMES) and mean.label_agreement.mean() < 0.5
    assert gw.frechet_mean(inputs, init=inputs[1]).label_agreement.min() >= 0.8
    assert gw.frechet_mean(inputs, init=nx.path_graph("xyz"), size=3).network.labels == tuple("xyz")


def test_worms_do_not_bear_out_the_first_one(data):
    worms = data.worms()[:4]
    with pytest.warns(gw.GWWarning, match="labels of init"):
        gw.frechet_mean(worms, init=worms[0], size=187, effort="fast")
