"""Arrays in, coupling out: starts, descent, transport step and lower bound."""

from __future__ import annotations

import functools
import importlib
import pkgutil
from collections.abc import Callable

import numpy as np

from .plan import Plan, Solution
from .space import Space


def solve(x: Space, y: Space, effort: str, seed: int, init: Plan | None = None) -> Solution:
    """The best coupling found. With ``init`` it is no worse, and ``fast`` starts only there."""
    return load_kernels()(x, y, effort, seed, init)


def refine(x: Space, y: Space, plan: Plan) -> Solution:
    """Descend from a coupling of networks like these."""
    return solve(x, y, "fast", 0, plan)


def solution_of(x: Space, y: Space, plan: Plan) -> Solution:
    """A coupling as it is, with its distortion."""
    from .search import distortion

    span = max(float(np.ptp(x.matrix)), float(np.ptp(y.matrix)))
    return Solution(plan, distortion(x, y, plan, span), True)


def as_graphs(x: Space, y: Space) -> bool:
    """Whether these two get the search for graphs, which either succeeds or plainly fails."""
    from .problem import Problem
    from .side import side_of
    from .strategy import between_graphs

    return between_graphs(Problem(side_of(x), side_of(y)))


def sparsify(x: Space, y: Space, plan: Plan) -> Solution:
    """A good coupling of fewer than n + m entries near this one."""
    from .search import nearby_vertex

    return solution_of(x, y, nearby_vertex(x, y, plan))._replace(converged=False)


@functools.cache
def load_kernels() -> Callable[..., Solution]:
    """Numba is imported, and the kernels loaded or compiled, only when first needed."""
    from .search import search

    return search


def precompile() -> None:
    """Compile every kernel now, as when building an image, rather than on first use."""
    from . import kernels

    for module in pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}."):
        importlib.import_module(module.name)
    load_kernels()
