"""Many networks: cores, growth in time and memory, what a cluster would carry, and interrupts."""

from __future__ import annotations

import itertools
import pickle
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import ot
import realdata
from kernel import running_kernel
from threadpoolctl import threadpool_limits

import gw_notebook as gw
from gw_notebook.geometry.alignment import plan_of

from .harness import Rows, duration, in_new_process, main, timed


def some_shapes(count: int, seed: int) -> list[np.ndarray]:
    return realdata.shapes(np.random.default_rng(seed).choice(1300, count, replace=False), seed)


def cores(seed: int) -> Rows:
    """Two workers beside one (the mean: median of 5). The last row is what the machine can give."""
    shapes = some_shapes(100, seed)
    yield "Task", "One", "Two", "Gain"
    for name, function in (
        ("Mean of 100 shapes", gw.frechet_mean),
        ("All pairs of 100 shapes", gw.pairwise_distances),
    ):
        runs = range(5 if function is gw.frechet_mean else 1)
        times = [
            [timed(function, shapes, n_jobs=n, progress=False)[1] for n in (1, 2)] for _ in runs
        ]
        one, two = np.median(times, axis=0)
        yield name, duration(one), duration(two), f"{one / two:.2f}×"

    code = (
        "import realdata; s = realdata.shapes(range(0, 1200, 30)); gw.distance(s[0], s[1])\n"
        "start = time.perf_counter(); gw.pairwise_distances(s, n_jobs=1, progress=False)\n"
        "print(time.perf_counter() - start)"
    )
    one = 2 * in_new_process(code)[0]
    with ThreadPoolExecutor(2) as pool:
        two = max(result[0] for result in pool.map(in_new_process, [code, code]))
    yield "Two separate processes", duration(one), duration(two), f"{one / two:.2f}×"


def all_pairs(seed: int) -> Rows:
    """All pairs at balanced effort, on all cores, beside a loop over 2,000 of them in POT."""
    yield "Networks", "Ours", "POT", "Speed over POT"
    graphs, shapes = realdata.tu("MUTAG")[0], some_shapes(100, seed)
    for name, networks in (("188 MUTAG graphs", graphs), ("100 shapes", shapes)):
        ours = timed(gw.pairwise_distances, networks, progress=False)[1]
        pairs = list(itertools.combinations(networks, 2))
        sample = np.random.default_rng(seed).choice(len(pairs), 2000, replace=False)
        with threadpool_limits(1):
            pot = len(pairs) * np.mean(
                [timed(ot.gromov.gromov_wasserstein, *pairs[k])[1] for k in sample]
            )
        yield name, duration(ours), duration(pot), f"{pot / ours:.1f}×"


def many(seed: int) -> Rows:
    """The mean of many shapes, each in a new process. Memory counts the inputs themselves."""
    yield "Shapes", "Time", "Passes", "Peak memory over the interpreter's", "Over the inputs' size"
    start = "import realdata; gw.frechet_mean(realdata.shapes(range(8)), progress=False)\n"
    (interpreter,) = in_new_process(start)
    for count in (100, 1000):
        seconds, passes, peak = in_new_process(
            f"{start}shapes = "
            f"realdata.shapes(np.random.default_rng({seed}).permutation(1300)[:{count}])\n"
            "start = time.perf_counter(); mean = gw.frechet_mean(shapes, progress=False)\n"
            "print(time.perf_counter() - start, len(mean.history))"
        )
        extra = peak - interpreter
        yield (
            count,
            duration(seconds),
            int(passes),
            f"{extra:.0f} MB",
            f"{extra / (0.08 * count):.1f}×",
        )


def costs(seed: int) -> Rows:
    """What one network of 100 nodes costs a cluster, on one thread."""
    shapes = [gw.Network(shape) for shape in some_shapes(100, seed)]
    mean = gw.frechet_mean(shapes, size=100, progress=False)
    with threadpool_limits(1):
        fresh = np.mean([timed(gw.align, mean, y)[1] for y in shapes])
        warm = np.mean(
            [timed(gw.align, mean, a.target, effort="fast", init=a)[1] for a in mean.alignments]
        )
    yield "Item", "Cost"
    yield "A search from scratch", duration(fresh)
    yield "A warm step", duration(warm)
    yield (
        "The network, sent once; the mean and a sum, with each task",
        f"{len(pickle.dumps(shapes[0])) / 1000:.0f} kB each",
    )
    yield "A coupling, each way", f"{len(pickle.dumps(plan_of(mean.alignments[0]))) / 1000:.1f} kB"


def interrupts(seed: int) -> Rows:
    """From the stop button to the kernel's reply; the slowest of several moments."""
    yield "Cell", "Time to stop"
    with running_kernel() as kernel:
        kernel.run(
            "%load_ext gw_notebook\nimport numpy as np, realdata, gw_notebook as gw\n"
            f"noise = np.random.default_rng({seed}).normal(size=(2, 3000, 3000))\n"
            "shapes = realdata.shapes(range(1000)); gw.precompile()\n"
            "points = np.random.default_rng(0).random((2, 10**6, 3))\n"
            "scans = list(map(gw.Network.from_points, points))"
        )
        for code in (
            "%gw_distance noise[0] noise[1]",
            "%gw_distance scans[0] scans[1]",
            "%gw_mean shapes",
            "%gw_distances shapes",
            "%gw_cluster shapes --k 5",
        ):
            waits = []
            for delay in (0.5, 2, 5) + (12, 20) * ("scans" in code):
                kernel.client.execute(code)
                time.sleep(delay)
                kernel.manager.interrupt_kernel()
                waits.append(timed(kernel.client.get_shell_msg, timeout=60)[1])
                time.sleep(1)
            yield f"`{code}`", duration(max(waits))


if __name__ == "__main__":
    main(cores, all_pairs, many, costs, interrupts, threads=None)
