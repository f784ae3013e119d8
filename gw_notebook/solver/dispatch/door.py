"""The ways into the solver."""

from __future__ import annotations

from ...runtime.jit import load
from ..distortion.dense import solution_of
from ..distortion.dense_kernel import row_residuals
from ..frank_wolfe.kernels.explore import explore
from ..normalising.prepare_kernel import prepare
from ..plan import Plan, Solution
from ..problem import Problem
from ..relaxation.relax import relax
from ..swaps.moves_kernel import best_swaps, try_moves
from .dense import couple, nearby_vertex
from .large import couple_large
from .partial import couple_partly, match_one_to_one
from .shapes import couple_shapes, match_shapes
from .small_part import match_small_part
from .sparse import couple_sparse
from .thresholds import (
    are_sparse_graphs,
    goes_from_coarse_to_fine,
    is_small_part,
    needs_large_solver,
)


def solve(problem: Problem, effort: str, seed: int, init: Plan | None = None) -> Solution:
    """The best coupling found. With ``init`` it is no worse, and ``fast`` starts only there."""
    if needs_large_solver(problem, init=init is not None, partial=problem.share < 1):
        search = match_small_part if is_small_part(problem) else couple_large
        return search(problem, effort, seed)
    if (init is None or effort != "fast") and are_sparse_graphs(problem):
        return couple_sparse(problem, effort, seed, init)
    if effort == "balanced" and init is None and goes_from_coarse_to_fine(problem):
        return (match_shapes if problem.one_to_one else couple_shapes)(problem, effort, seed)
    if problem.one_to_one:
        return match_one_to_one(problem, effort, seed)
    if problem.share < 1:
        return couple_partly(problem, effort, seed, init)
    return couple(problem, effort, seed, init)


def refine(problem: Problem, plan: Plan) -> Solution:
    """Descend from a coupling of networks like these."""
    return solve(problem, "fast", 0, plan)


def sparsify(problem: Problem, plan: Plan) -> Solution:
    """A good coupling of fewer than n + m entries near this one."""
    vertex = nearby_vertex(relax(problem, reorder=False), plan)
    return solution_of(problem, vertex)._replace(converged=False)


def load_kernels() -> None:
    """Those that most searches need. Call it before threads or a progress bar start."""
    load(prepare, explore, row_residuals, try_moves, best_swaps)
