"""The GW distance and a coupling that attains it (§2.1; Algorithm 1): `align` and `distance`."""

from __future__ import annotations

import numbers
from typing import Any, Unpack

import numpy as np

from .._types import NetworkLike
from ..docstrings.parameters import PAIR
from ..errors import GWError, brief
from ..network.advice import warn_of_diagonal, warn_of_pair_scale
from ..network.convert import argument
from ..options import Options, SearchOptions, takes
from ..runtime.progress import Reporter
from ..solver.dispatch.door import load_kernels, solve
from ..solver.dispatch.thresholds import SMALL, needs_large_solver
from ..solver.plan import Plan, Solution
from ..solver.problem import Problem
from .alignment import Alignment, alignment_from
from .given_coupling import starting_plan
from .posing import pose_as_held

# A smaller share is lost in the rounding of the masses that stay out.
LEAST_SHARE = 1e-9


@takes(SearchOptions, PAIR)
def align(
    x: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
    partial: float = 1.0,
    **shared: Unpack[SearchOptions],
) -> Alignment:
    """Search for the coupling C of least distortion.

        dis(C)² = Σ (X[i,k] − Y[j,l])² · C[i,j] · C[k,l],    distance = ½ · dis(C)

    With ``attributes``, dis² is alpha times that, plus (1 − alpha) · Σ ‖a_i − b_j‖² · C[i,j].
    The problem is not convex, so the distance is an upper bound (Chowdhury and Needham 2020, §2).

    Returns:
        An `Alignment`. Its ``distance`` says how far apart the networks are, its ``coupling`` is
        the (n, m) matrix of the mass that each node sends to each, and ``to_frame()`` lists who
        matches whom. ``summary()`` checks the result.

    Examples:
        >>> import networkx as nx
        >>> alignment = gw.align(nx.path_graph(3), nx.path_graph(6))
        >>> alignment.coupling.shape
        (3, 6)
        >>> gw.align(nx.star_graph(3), nx.star_graph("abcd")).distance
        0.0

    See Also:
        `distance`, `match`, `geodesic`

    References:
        Chowdhury and Needham (2020), §2.
        Vayer, Chapel, Flamary, Tavenard and Courty (2019).
        Chapel, Alaya and Gasso (2020).
    """
    return aligned(x, y, init, Options(**shared), partial=partial)


def aligned(
    x: NetworkLike,
    y: NetworkLike,
    init: Any,
    options: Options,
    first: str = "x",
    partial: Any = 1.0,
) -> Alignment:
    found = _searched(x, y, init, options, first, _checked_share(partial))
    warn_of_pair_scale([found.source, found.target], found.distance, found.alpha)
    if found.partial < 1:
        found._warn_if_scale_chose([found.source, found.target], found.partial)
    return found


def _searched(
    x: NetworkLike, y: NetworkLike, init: Any, options: Options, first: str, share: float
) -> Alignment:
    source, target = argument(first, x, options), argument("y", y, options)
    (a, b), fusion = pose_as_held([(first, source), ("y", target)], options)
    problem = Problem(a, b, share)
    warn_of_diagonal([source, target])
    _check_seeds_fit(problem)
    start = None
    if init is not None:
        needs_large_solver(problem, init=True)  # before a dense coupling is made of it
        coupling = init.coupling if isinstance(init, Alignment) else init
        start = starting_plan(coupling, source.measure, target.measure, share)
    solution = solve_with_progress(problem, options, start)
    return alignment_from(source, target, solution, fusion, seeds=problem.seeds, share=share)


def solve_with_progress(problem: Problem, options: Options, init: Plan | None = None) -> Solution:
    is_over_at_once = len(problem.x) * len(problem.y) < SMALL and options.effort != "thorough"
    if options.progress is True and is_over_at_once:
        return solve(problem, options.effort, options.seed, init)
    load_kernels()
    title = "Matching" if problem.one_to_one else "Coupling"
    with Reporter(options.progress, title, "starts", counts_pulses=True) as reporter:
        solution = solve(problem, options.effort, options.seed, init)
        reporter.advance(loss=solution.distortion**2 / 4)
    return solution


@takes(SearchOptions, PAIR)
def distance(
    x: NetworkLike,
    y: NetworkLike,
    *,
    init: Any = None,
    partial: float = 1.0,
    **shared: Unpack[SearchOptions],
) -> float:
    """The Gromov-Wasserstein distance between two networks, as far as a search can tell.

    It is that of the coupling that `align` finds: ½ · dis, where POT's ``gw_dist`` is dis².

    Returns:
        A number, in the units of the weights. It is an upper bound on the true distance.

    Examples:
        >>> round(gw.distance([[0, 1], [1, 0]], [[0, 3], [3, 0]]), 2)
        0.71

    See Also:
        `align`, `pairwise_distances`

    References:
        Chowdhury and Needham (2020), §2.
    """
    return aligned(x, y, init, Options(**shared), partial=partial).distance


def _checked_share(partial: Any) -> float:
    if partial is None:
        return 1.0
    if isinstance(partial, bool) or not (
        isinstance(partial, numbers.Real) and 0 < float(partial) <= 1
    ):
        raise GWError(
            "partial must be the share of the mass to match, above 0 and at most 1, such as 0.8; "
            f"got {brief(partial)}."
        )
    if float(partial) < LEAST_SHARE:
        raise GWError(
            f"partial is {partial}, which is lost in rounding. Match {LEAST_SHARE} or more."
        )
    return 1.0 if float(partial) > 1 - 1e-11 else float(partial)


def _check_seeds_fit(problem: Problem) -> None:
    (rows, cols), share = problem.seeds, problem.share
    needed = np.minimum(problem.x.measure[rows], problem.y.measure[cols]).sum()
    if needed > share + 1e-12:
        raise GWError(
            f"known: these pairs carry {needed:.6g} of the mass, which does not fit in "
            f"partial={share:g}. Raise partial, or hold fewer pairs."
        )
