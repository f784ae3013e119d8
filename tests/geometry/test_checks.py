import pickle

import networkx as nx
import numpy as np
import planted
import pytest
import scipy.sparse
from pytest import approx
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

import gw_notebook as gw
from gw_notebook.network.weights import PathWeights
from gw_notebook.solver.space import Space
from gw_notebook.trust.copies import randomised


def passed(result):
    return result.summary().checks.passed.to_dict()


def blob(rng, size=70, mirrored=False):
    points = rng.random((size, 2)) ** [1, 2] * [2, 1]
    return np.vstack([points[::2], points[::2] * [-1, 1]]) if mirrored else points


def noisy_shapes(points, rng, noise=0.01):
    a, b = points + noise * rng.normal(size=(2, *points.shape))
    return planted.shuffled(cdist(a, a), cdist(b, b), rng)


@pytest.mark.parametrize("options", [{}, {"partial": 0.7}])
def test_the_correlation_is_that_of_the_blow_ups(options):
    rng = np.random.default_rng(0)
    x, y = gw.Network(1e6 + rng.random((7, 7)), rng.random(7)), rng.normal(size=(9, 9))
    a = gw.align(x, y, **options)
    pairs = [z.matrix.ravel() for z in (a.source_blowup, a.target_blowup)]
    covariance = np.cov(pairs, aweights=np.outer(a.mass, a.mass).ravel())
    assert a.correlation == approx(covariance[0, 1] / np.sqrt(covariance.diagonal().prod()))


def test_the_correlation_of_matchings_sparse_graphs_and_flat_networks():
    x, y = (nx.to_scipy_sparse_array(nx.gnm_random_graph(1100, 3000, seed)) for seed in (0, 1))
    m = gw.match(x, y, effort="fast")
    met = y.toarray()[np.ix_(m.target_index, m.target_index)]
    assert m.correlation == approx(np.corrcoef(x.toarray().ravel(), met.ravel())[0, 1])
    assert gw.align(np.ones((4, 4)), np.eye(3)).correlation == 0


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_rewiring_keeps_degrees_and_weights_and_few_edges(directed, sparse):
    graph = nx.to_numpy_array(nx.gnm_random_graph(1010, 4000, 0, directed))
    network = gw.Network(scipy.sparse.csr_array(graph) if sparse else graph)
    space = Space(network._weights, network.measure)
    copy = randomised(space, np.random.default_rng(0)).matrix
    assert (copy.sum(axis=0) == graph.sum(axis=0)).all() and set(copy.ravel()) == {0, 1}
    assert (copy.sum(axis=1) == graph.sum(axis=1)).all() and not copy.diagonal().any()
    assert (copy * graph).sum() < 0.05 * graph.sum() and (copy == copy.T).all() != directed


@pytest.mark.parametrize("kind", ["graphs", "matrices"])
def test_unrelated_pairs_fail(kind):
    rng = np.random.default_rng(0)
    results = []
    for seed in range(12):
        graphs = [nx.gnp_random_graph(30, 0.2, 2 * seed + k) for k in (0, 1)]
        x, y = graphs if kind == "graphs" else rng.normal(size=(2, 25, 25))
        results.append(passed(gw.align(x, y)))
    assert sum(each["chance"] for each in results) <= 1
    assert not any(each["stability"] for each in results)


@pytest.mark.parametrize("search", [gw.align, gw.match, gw.geodesic])
def test_noisy_copies_pass_and_have_no_alternative(search):
    rng = np.random.default_rng(0)
    graphs = planted.noisy_pair(nx.watts_strogatz_graph(60, 6, 0.2, 0), 0.04, rng)
    for pair in (graphs, noisy_shapes(blob(rng), rng), planted.factor_pair(rng, 60)):
        found = search(pair.x, pair.y)
        assert all(passed(found).values()) and found.alternatives == ()


@pytest.mark.parametrize("search", [gw.align, gw.match])
@pytest.mark.parametrize("kind", ["shape", "body"])
def test_a_mirror_image_is_found_and_known_pairs_settle_it(search, kind):
    rng = np.random.default_rng(0)
    half = nx.to_numpy_array(nx.gnm_random_graph(30, 100, seed=2))
    body = np.kron(np.eye(2), half) + np.kron(1 - np.eye(2), np.eye(30))
    pair = planted.shuffled(planted.thinned(body, 0.05, rng), body, rng)
    pair = noisy_shapes(blob(rng, mirrored=True), rng) if kind == "shape" else pair
    found = search(pair.x, pair.y)
    (other,) = found.alternatives
    rights = sorted(np.mean(each.target_index == pair.partner) for each in (found, other))
    assert type(other) is type(found) and rights[0] < 0.2 and rights[1] > 0.85
    met = pair.y[np.ix_(other.target_index, other.target_index)]
    assert other.distance == approx(np.sqrt(np.mean((pair.x - met) ** 2)) / 2)
    nodes = found.source_index[found._settling_entries]
    assert not passed(found)["rivals"]
    assert f"{nodes[0]} (here" in found.summary().checks.advice["rivals"]
    settled = search(pair.x, pair.y, known={int(i): int(pair.partner[i]) for i in nodes})
    assert np.mean(settled.target_index == pair.partner) > 0.85 and passed(settled)["rivals"]


def test_twins_are_no_rivals():
    graph = nx.gnm_random_graph(12, 30, seed=1)
    graph.add_edges_from((k % 3, 12 + k) for k in range(30))
    assert all(passed(gw.match(graph, graph)).values())


def test_large_shapes_are_checked_without_their_matrices():
    rng = np.random.default_rng(0)
    points = blob(rng, 2600, mirrored=True)
    x, y = (gw.Network.from_points(p) for p in points + 0.003 * rng.normal(size=(2, 2600, 2)))
    found = gw.geodesic(x, y)
    assert passed(found) == {
        "chance": True,
        "stability": passed(found)["stability"],
        "rivals": False,
    }
    gaps = [
        np.abs(points[g.alignment.target_index] - points[g.alignment.source_index]).mean()
        for g in (found, found.alternatives[0])
    ]
    assert min(gaps) < 0.02 and max(gaps) > 0.5
    assert "_whole" not in vars(x._weights)


def test_the_methods_survive_saving_and_say_what_was_done(tmp_path):
    x, y = (
        gw.Network(m, name=f"<b>{k}")
        for k, m in enumerate(planted.factor_pair(np.random.default_rng(0), 20)[:2])
    )
    found = gw.align(x, y, relation=["rank", "unit"], partial=0.9, seed=7, effort="thorough")
    summary = found.summary()
    for words in (
        "20 and 20 nodes",
        "rank, then unit",
        "partial=0.9",
        "seed=7",
        "'thorough'",
        "Chapel",
    ):
        assert words in summary.methods
    assert gw.__version__ in summary.methods and "<b>0" not in summary._repr_html_()
    for copy in (gw.load(gw.save(found, tmp_path / "a.npz")), pickle.loads(pickle.dumps(found))):
        assert repr(copy.summary()) == repr(summary) and copy.summary().methods == summary.methods
    assert gw.load(gw.save(summary, tmp_path / "s.npz")).checks.equals(summary.checks)
    assert "chance" in gw.save(summary, tmp_path / "s.csv").read_text()


def test_progress_is_reported_and_an_interrupt_loses_nothing():
    pair = planted.factor_pair(np.random.default_rng(0), 50)
    found = gw.align(pair.x, pair.y)

    def interrupt(progress):
        assert progress.task == "Checks"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        found.summary(progress=interrupt)
    assert repr(found.summary()) == repr(gw.align(pair.x, pair.y).summary())


@pytest.mark.parametrize("search", [gw.align, gw.match])
@pytest.mark.parametrize(
    "pair", [([[1]], [[2]]), (np.zeros((4, 4)), np.zeros((6, 6))), (np.eye(2), np.eye(5))]
)
def test_trivial_networks_are_no_better_than_chance(search, pair):
    checks = search(*pair).summary().checks
    assert np.isfinite(checks.value).all() and not checks.passed["chance"]


def test_instability_that_is_only_a_flip_is_called_one(data):
    worms = data.worms()
    stability = gw.match(worms[6], worms[7]).summary().checks.loc["stability"]
    assert not stability.passed and "flip as a whole" in stability.advice
    assert "to_frame(confidence=True)" in stability.advice


@pytest.mark.parametrize("seed", range(4))
def test_searches_that_each_end_elsewhere_are_no_flip(seed):
    x, y = (nx.gnp_random_graph(30, 0.2, seed=2 * seed + k) for k in (0, 1))
    stability = gw.match(x, y).summary().checks.loc["stability"]
    assert not stability.passed and "flip" not in stability.advice
    assert "to_frame(confidence=True)" in stability.advice


def test_the_correlation_of_long_paths_comes_from_few_rows(monkeypatch):
    rng, grid = np.random.default_rng(0), nx.to_scipy_sparse_array(nx.grid_2d_graph(40, 65))
    stretched = scipy.sparse.triu(grid).astype(float)
    stretched.data *= rng.lognormal(0, 1.5, stretched.nnz)
    graphs = grid, (stretched + stretched.T).tocsr()
    found = gw.align(*graphs, relation=["shortest_path", "unit"], known="order")
    asked, rows = [], PathWeights.rows
    monkeypatch.setattr(PathWeights, "rows", lambda x, nodes: asked.extend(nodes) or rows(x, nodes))
    exact = np.corrcoef([shortest_path(graph).ravel() for graph in graphs])[0, 1]
    assert found.correlation == approx(exact, abs=0.01) and exact < 0.99
    assert 0 < len(asked) < 300


@pytest.mark.parametrize("search", [gw.align, gw.match, gw.geodesic])
def test_the_checks_count_up_to_a_total(search):
    seen = []
    search(nx.path_graph(12), nx.ladder_graph(7)).summary(progress=seen.append)
    assert [(step.done, step.total) for step in seen] == [(done, 5) for done in range(1, 6)]
