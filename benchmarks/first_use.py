"""The wait for compiling: ``python -m benchmarks.first_use``, on a quiet machine."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

import numpy as np
import trimesh

from .harness import Rows, duration, in_new_process, main
from .released import unpacked

# With no known nodes, so that each has to search.
LINES = [
    "%gw_match small.csv big.csv --color confidence",
    "%gw_mean data/*.csv",
    "%gw_compare data/*.csv --info groups.csv --groups group",
    "%gw_regress data/*.csv --info groups.csv --on age",
    "%gw_geodesic cat.obj lion.obj --relation shortest_path,unit",
]


def write_inputs(folder: Path, seed: int) -> None:
    """Twelve noisy copies of a network of 30 nodes, a part of one, and two meshes of 642."""
    rng = np.random.default_rng(seed)
    typical, table = rng.random((30, 30)), ["name,group,age"]
    (folder / "data").mkdir()
    for number in range(12):
        weights = typical + 0.1 * rng.random(typical.shape)
        weights += weights.T
        np.savetxt(folder / f"data/p{number}.csv", weights, delimiter=",")
        table.append(f"p{number},{'ab'[number % 2]},{rng.integers(20, 80)}")
    (folder / "groups.csv").write_text("\n".join(table))
    np.savetxt(folder / "big.csv", weights, delimiter=",")
    np.savetxt(folder / "small.csv", weights[:15, :15], delimiter=",")
    for name in ("cat", "lion"):
        mesh = trimesh.creation.icosphere(3)
        mesh.vertices *= rng.uniform(1, 3, size=3)
        mesh.export(folder / f"{name}.obj")


def cold_seconds(setup: str, work: str) -> float:
    code = f"{setup}\nstart = time.perf_counter()\n{work}\nprint(time.perf_counter() - start)"
    with tempfile.TemporaryDirectory() as empty:
        variables = os.environ | {"NUMBA_CACHE_DIR": empty}
        variables.pop("OMP_NUM_THREADS", None)
        return in_new_process(code, env=variables)[0]


def cold_cache(seed: int) -> Rows:
    """Each in a new process with an empty cache, on all cores. A line follows %load_ext at once."""
    yield "Task", "Time", "Over the released `precompile()`"
    setup = f"import sys; sys.path.append({str(unpacked())!r}); import gw_release"
    released = cold_seconds(setup, "gw_release.precompile()")
    yield "The released `precompile()`", duration(released), "1.00"
    seconds = cold_seconds("", "gw.precompile()")
    yield "`precompile()`", duration(seconds), f"{seconds / released:.2f}"
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(Path(folder), seed)
        setup = (
            f"import os, IPython; os.chdir({folder!r})\n"
            "from IPython.utils.capture import capture_output\n"
            "shell = IPython.InteractiveShell.instance()"
        )
        for line in LINES:
            cell = f"%load_ext gw_notebook\n{line}"
            work = f"with capture_output(): shell.run_cell({cell!r}).raise_error()"
            seconds = cold_seconds(setup, work)
            yield f"`{line.split()[0]}`", duration(seconds), f"{seconds / released:.2f}"


if __name__ == "__main__":
    main(cold_cache, threads=None)
