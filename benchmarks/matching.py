"""One-to-one matching, partial couplings and confidence, on shuffled nodes.

Set GRASPOLOGIC_PYTHON to the Python of an environment with graspologic to include that peer.
"""

from __future__ import annotations

import itertools
import os
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import ot
import pandas as pd
import planted
import realdata
from planted import Pair
from scipy.optimize import quadratic_assignment
from scipy.spatial.distance import cdist

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, main, timed

# Each gives the partner of every node of x, or -1, and the seconds that it took.
Matcher = Callable[[Pair], tuple[Array, float]]

GRASPOLOGIC = """
import sys, time, numpy as np
from graspologic.match import graph_match
with np.load(sys.argv[1]) as pair:
    x, y = pair["x"], pair["y"]
start = time.perf_counter()
rows, cols, *_ = graph_match(x, y, rng=0)
np.savez(sys.argv[1], rows=rows, cols=cols, seconds=time.perf_counter() - start)
"""


def partners(pair: Pair, rows: Array, cols: Array) -> Array:
    partner, real = np.full(len(pair.x), -1), (rows < len(pair.x)) & (cols < len(pair.y))
    partner[rows[real]] = cols[real]
    return partner


def by_us(objective: str, kinds: tuple[Array, Array] | None = None) -> Matcher:
    def run(pair: Pair) -> tuple[Array, float]:
        x, y, options = pair.x, pair.y, {}
        if kinds is not None:
            x, y = (
                gw.Network(matrix, attributes={"kind": own.astype(str)})
                for matrix, own in zip(pair[:2], kinds, strict=True)
            )
            options = {"attributes": "kind"}
        found, seconds = timed(gw.match, x, y, objective=objective, progress=False, **options)
        return partners(pair, found.source_index, found.target_index), seconds

    return run


def by_faq(pair: Pair) -> tuple[Array, float]:
    size = max(len(pair.x), len(pair.y))
    padded = (np.pad(matrix, (0, size - len(matrix))) for matrix in pair[:2])
    found, seconds = timed(quadratic_assignment, *padded, options={"maximize": True})
    return partners(pair, np.arange(size), found.col_ind), seconds


def by_graspologic(pair: Pair) -> tuple[Array, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pair.npz"
        np.savez(path, x=pair.x, y=pair.y)
        command = [os.environ["GRASPOLOGIC_PYTHON"], "-W", "ignore", "-c", GRASPOLOGIC, str(path)]
        subprocess.run(command, check=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
        with np.load(path) as found:
            return partners(pair, found["rows"], found["cols"]), float(found["seconds"])


def overlap(pair: Pair, partner: Array) -> float:
    rows = np.flatnonzero(partner >= 0)
    return np.vdot(pair.x[np.ix_(rows, rows)], pair.y[np.ix_(partner[rows], partner[rows])])


def right(pair: Pair, partner: Array) -> float:
    return np.mean((partner == pair.partner)[pair.partner >= 0])


def scores(pairs: list[Pair], matcher: Matcher) -> tuple[str, str, str]:
    figures = []
    for pair in pairs:
        partner, seconds = matcher(pair)
        kept = overlap(pair, partner) / overlap(pair, pair.partner)
        figures.append((kept, right(pair, partner), seconds))
    kept, share, seconds = np.mean(figures, axis=0)
    return f"{kept:.3f}", f"{share:.0%}", duration(seconds)


def peers(seed: int) -> Rows:
    """Overlap over the true matching's, nodes right, and time."""
    rng, edges = np.random.default_rng(seed), realdata.edge_list
    families = {
        f"Yeast, {more}% more edges": [
            planted.shuffled(edges("yeast_0"), edges(f"yeast_{more}"), rng)
        ]
        for more in (5, 25)
    }
    school = planted.shuffled(edges("highschool_100"), edges("highschool_80", 327), rng)
    families["High school"] = [school]
    pairs = itertools.combinations(range(8), 2)
    families["The worms, 28 pairs"] = [planted.worm_pair(*pair, rng) for pair in pairs]
    families["Power-law clusters, 240 of 300 nodes (not tuned on)"] = [
        _part_of(nx.to_numpy_array(nx.powerlaw_cluster_graph(300, 4, 0.4, k)), 240, rng, 0.05)
        for k in range(5)
    ]
    matchers = {"Ours": by_us("distortion"), "Ours, overlap": by_us("overlap"), "FAQ": by_faq}
    if "GRASPOLOGIC_PYTHON" in os.environ:
        matchers["graspologic"] = by_graspologic
    yield "Pairs", "Solver", "Overlap", "Right", "Time"
    for (name, family), solver in itertools.product(families.items(), matchers):
        yield name, solver, *scores(family, matchers[solver])


def _part_of(whole: Array, size: int, rng: np.random.Generator, lost: float = 0.0) -> Pair:
    """The nodes that a breadth-first walk from a well-connected one meets first."""
    root = int(rng.choice(whole.sum(axis=1).argsort()[-10:]))
    nodes = np.array(list(nx.bfs_tree(nx.from_numpy_array(whole), root))[:size])
    return planted.shuffled(
        planted.thinned(whole[np.ix_(nodes, nodes)], lost, rng), whole, rng, nodes
    )


def inside(seed: int) -> Rows:
    """The same for a small network in a large one. FAQ sees no attributes."""
    rng = np.random.default_rng(seed)
    yield "Pair", "Solver", "Overlap", "Right", "Time"
    whole = realdata.edge_list("netscience")
    pair, kind = _part_of(whole, 150, rng), rng.integers(12, size=len(whole))
    ours = by_us("distortion", (kind[pair.partner], kind))
    for solver, matcher in {"Ours": ours, "FAQ": by_faq}.items():
        yield "150 nodes of netscience, 12 categories", solver, *scores([pair], matcher)
    (x, x_place), (y, y_place), partner = realdata.douban()
    a, b = rng.permutation(len(x)), rng.permutation(len(y))
    pair = Pair(x[np.ix_(a, a)], y[np.ix_(b, b)], b.argsort()[partner[a]])
    ours = by_us("overlap", (x_place[a], y_place[b]))
    for solver, matcher in {"Ours, overlap": ours, "FAQ": by_faq}.items():
        yield "Douban, with places", solver, *scores([pair], matcher)


def parts(seed: int) -> Rows:
    """A part in its whole: the means of nodes right, distance and time."""
    rng = np.random.default_rng(seed)
    chain, other = (
        pd.read_csv(realdata.ROOT / "proteins" / f"3o21_{name}.csv", index_col=0).to_numpy()
        for name in "AC"
    )
    # Each case has the part's points, the whole's, and the true partners.
    families = {
        f"{name} of a protein's chain, in another chain": [
            (chain[nodes], other, nodes) for nodes in np.array_split(np.arange(len(chain)), count)
        ]
        for name, count in (("Halves", 2), ("Quarters", 4))
    }
    for size, count in ((200, 10), (2_501, 5), (100_000, 2)):
        drawn = [(rng.random((size, 3)), rng.choice(size, 50, replace=False)) for _ in range(count)]
        families[f"Any 50 of {size:,} points"] = [(y[nodes], y, nodes) for y, nodes in drawn]
    families["Noisy patches of 100 in 3,000 points of a scan (not tuned on)"] = [
        _patch_of_scan(100, 3_000, rng) for _ in range(5)
    ]
    yield "Part", "Right", "Distance", "True matching's", "Time"
    for name, cases in families.items():
        share, found, true, seconds = np.mean([_placed(*case, rng) for case in cases], axis=0)
        yield name, f"{share:.1%}", f"{found:.2g}", f"{true:.2g}", duration(seconds)


def _patch_of_scan(size: int, among: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """The noise is a tenth of the distance between neighbours."""
    lines = (realdata.ROOT / "scans" / "stanford-bunny.obj").read_text().splitlines()
    vertices = np.array([line.split()[1:] for line in lines if line.startswith("v ")], float)
    whole = rng.choice(vertices, among, replace=False)
    nodes = cdist(whole[:1], whole)[0].argsort()[:size]
    spacing = np.sort(cdist(whole[nodes], whole))[:, 1].mean()
    return whole[nodes] + rng.normal(0, spacing / 10, (size, 3)), whole, nodes


def _placed(part: Array, whole: Array, nodes: Array, rng: np.random.Generator) -> list[float]:
    a, b = rng.permutation(len(part)), rng.permutation(len(whole))
    x, y = gw.Network.from_points(part[a]), gw.Network.from_points(whole[b])
    found, seconds = timed(gw.match, x, y, progress=False)
    gaps = cdist(part, part) - cdist(whole[nodes], whole[nodes])
    share = np.mean(b[found.target_index] == nodes[a[found.source_index]])
    return [share, found.distance, np.sqrt(np.mean(gaps**2)) / 2, seconds]


def clutter(seed: int) -> Rows:
    """MPEG-7 shapes and noisy copies at partial=0.8: within 1.05× the planted dis², and time."""
    rng = np.random.default_rng(seed)
    solvers = {
        "Ours": lambda x, y: 4 * gw.distance(x, y, partial=0.8, progress=False) ** 2,
        "POT": lambda x, y: ot.gromov.partial_gromov_wasserstein2(x, y, m=0.8),
    }
    yield "25 points of clutter in", "Solver", "Solved, of 20", "Time"
    for name, both in (("the copy", False), ("both", True)):
        shapes = rng.choice(realdata.outlines(), 20, replace=False)
        cases = [planted.cluttered(points, rng, both=both) for points in shapes]
        for solver, solve in solvers.items():
            squares, seconds = np.transpose([timed(solve, *pair[:2]) for pair, _ in cases])
            solved = np.sum(squares <= 1.05 * np.array([square for _, square in cases]))
            yield name, solver, solved, duration(seconds.mean())


def confidence(seed: int) -> Rows:
    """Pairs of a matching with a confidence of 0.9 or more."""
    rng, edges = np.random.default_rng(seed), realdata.edge_list
    unrelated = [nx.to_numpy_array(nx.gnm_random_graph(200, 800, seed + k)) for k in (0, 1)]
    pairs = {
        "Yeast, 15% more edges": planted.shuffled(edges("yeast_0"), edges("yeast_15"), rng),
        "High school": planted.shuffled(edges("highschool_100"), edges("highschool_80", 327), rng),
        "netscience less 10%": planted.shuffled(
            edges("netscience"), planted.thinned(edges("netscience"), 0.1, rng), rng
        ),
        "The two adult worms": planted.worm_pair(6, 7, rng),
        "Unrelated random graphs": planted.shuffled(*unrelated, rng),
        "Human PPI less 20%": planted.thinned_interactome(rng),
    }
    yield (
        "Pair",
        "Mean confidence",
        "Such pairs",
        "Right of those",
        "Of the rest",
        "Time over the match's",
    )
    for name, pair in pairs.items():
        found, seconds = timed(gw.match, pair.x, pair.y, progress=False)
        values, more = timed(getattr, found, "confidence")
        sure, correct = values >= 0.9, pair.partner[found.source_index] == found.target_index
        shares = (f"{correct[some].mean():.1%}" if some.any() else "–" for some in (sure, ~sure))
        yield name, f"{values.mean():.2f}", f"{sure.mean():.0%}", *shares, f"{more / seconds:.1f}×"


if __name__ == "__main__":
    main(peers, inside, parts, clutter, confidence)
