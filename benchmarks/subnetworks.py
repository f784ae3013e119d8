"""Subnetworks beside bctpy's network-based statistic, and beside single entries.

bctpy is under the GPL, and runs in an environment of its own. A temporary one is made with pip,
unless BCTPY_PYTHON names the interpreter of one that has it.
"""

from __future__ import annotations

import itertools
import os
import subprocess
import tempfile
import time
import venv
from pathlib import Path

import numpy as np
import realdata
import scipy.stats

import gw_notebook as gw

from .harness import Rows, duration, main

LEVEL, LEAST_T = 0.05, 3.1
# bctpy takes about a tenth of a second for each.
PERMUTATIONS, BCTPY_PERMUTATIONS = 5000, 500
QUIET = {"known": "order", "progress": False, "n_jobs": 1}
IN_BCTPY = """
import sys, time, bct, numpy as np
study, start = np.load("study.npz"), time.process_time()
p_values, numbers, _ = bct.nbs_bct(
    study["higher"].T, study["lower"].T, float(sys.argv[1]), int(sys.argv[2]), "right",
    seed=int(sys.argv[3]),
)
np.savez("found.npz", p_values=p_values, numbers=numbers, seconds=time.process_time() - start)
"""


def _python_with_bctpy(folder: Path) -> str:
    if given := os.environ.get("BCTPY_PYTHON"):
        return os.path.abspath(given)  # noqa: PTH100 - a link must not be followed out of its venv
    venv.create(folder / "venv", with_pip=True)
    python = str(folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python")
    subprocess.run([python, "-m", "pip", "install", "--quiet", "bctpy==0.6.1"], check=True)
    return python


def _by_bctpy(higher: np.ndarray, lower: np.ndarray, seed: int) -> tuple[dict, float]:
    """The p-value of each set of edges, and the processor's seconds."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savez(folder / "study.npz", higher=higher, lower=lower)
        command = [_python_with_bctpy(folder), "-c", IN_BCTPY, LEAST_T, BCTPY_PERMUTATIONS, seed]
        subprocess.run(list(map(str, command)), cwd=folder, check=True, stdout=subprocess.DEVNULL)
        with np.load(folder / "found.npz") as found:
            numbers, p_values, seconds = found["numbers"], found["p_values"], found["seconds"]
    sets = [np.argwhere(np.triu(numbers) == k + 1).tolist() for k in range(len(p_values))]
    edges = [frozenset(map(tuple, own)) for own in sets]
    return dict(zip(edges, p_values, strict=True)), float(seconds)


def _by_us(matrices: np.ndarray, groups: np.ndarray, seed: int) -> tuple[dict, float]:
    """The same. The time includes the mean and all other tests."""
    method = {"equal_var": True, "alternative": "greater", "seed": seed} | QUIET
    method["cluster_threshold"] = scipy.stats.t.sf(LEAST_T, len(groups) - 2)
    gw.compare_groups(matrices, groups, permutations=99, **method)  # loads the kernels
    start = time.process_time()
    found = gw.compare_groups(matrices, groups, permutations=PERMUTATIONS, **method)
    seconds = time.process_time() - start
    sets = found.to_frame().groupby("subnetwork")
    edges = [frozenset(zip(own["row"], own["column"], strict=True)) for _, own in sets]
    return dict(zip(edges, found.subnetworks["p_value"], strict=True)), seconds


def bctpy(seed: int) -> Rows:
    """The schizophrenia study's largest set, with controls above patients at t > 3.1."""
    matrices, is_control = realdata.schizophrenia()
    ours, our_seconds = _by_us(matrices, is_control, seed)
    theirs, their_seconds = _by_bctpy(matrices[is_control], matrices[~is_control], seed)

    yield "Solver", "Edges", "Regions", "In both", "p", f"Time for {PERMUTATIONS:,} permutations"
    their_seconds *= PERMUTATIONS / BCTPY_PERMUTATIONS
    for name, found, seconds in [("Ours", ours, our_seconds), ("bctpy", theirs, their_seconds)]:
        edges = max(found, key=len)
        regions, shared = (
            set(itertools.chain(*edges)),
            edges & max(ours, key=len) & max(theirs, key=len),
        )
        yield name, len(edges), len(regions), len(shared), f"{found[edges]:.3f}", duration(seconds)


def _shares_found(rng: np.random.Generator, edges: list, effect: float) -> list:
    """Of the planted edges by single entries and by subnetworks; and the others in those."""
    groups, upper = np.arange(40) % 2, np.triu(rng.normal(size=(40, 60, 60)), 1)
    is_planted = np.zeros((60, 60), bool)
    is_planted[*np.transpose(edges)] = True
    upper[groups == 1] += effect * is_planted
    matrices = upper + upper.transpose(0, 2, 1)
    found = gw.compare_groups(matrices, groups, permutations=499, **QUIET)
    frame, sets = found.to_frame(), found.subnetworks.query(f"p_value <= {LEVEL}")
    planted = is_planted[frame["row"], frame["column"]]
    alone, in_a_set = frame["p_value"] <= LEVEL, frame["subnetwork"].isin(sets.index)
    return [alone[planted].mean(), in_a_set[planted].mean(), in_a_set[~planted].sum()]


def planted(seed: int) -> Rows:
    """21 planted edges among 60 nodes, 20 networks against 20: the share found, over 40 studies."""
    shapes = {
        "clique": list(itertools.combinations(range(7), 2)),
        "star": [(0, k) for k in range(1, 22)],
        "path": list(itertools.pairwise(range(22))),
    }
    yield "Shape", "Effect, in σ", "Single entries", "Subnetworks", "Other edges in them"
    for (shape, edges), effect in itertools.product(shapes.items(), (1.0, 1.1)):
        rng = np.random.default_rng(seed)
        alone, in_sets, others = np.mean([_shares_found(rng, edges, effect) for _ in range(40)], 0)
        yield shape, effect, f"{alone:.0%}", f"{in_sets:.0%}", f"{others:.1f}"


if __name__ == "__main__":
    main(bctpy, planted)
