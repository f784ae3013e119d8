"""The doubt about each pair, given the solution as a whole: how many further searches keep it.

Searches begin afresh, on weights with a little noise, and with the nodes shuffled so that ties fall
at random. Those that end far behind, or in one of the whole rivals, are set aside. If too few are
left, searches that begin from the solution itself make up the number.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._types import Array
from ..runtime.threads import SHARED_CELLS, run_beside
from ..solver.agreement import DIFFERENT, agreement, displacement, main_partners
from ..solver.dispatch import rivals
from ..solver.dispatch.thresholds import (
    are_large_shapes,
    are_sparse_graphs,
    goes_from_coarse_to_fine,
    needs_large_solver,
)
from ..solver.frank_wolfe.descent import Found
from ..solver.plan import Plan
from ..solver.problem import Problem
from ..solver.relaxation.relax import relax
from ..solver.space import NO_KEY
from .copies import disturbed
from .searching import SecondOpinions, searched_again

# The searches that begin afresh, and those that should count. More give finer shares.
SEARCHES, ENOUGH = 14, 10
# The same for large networks, where each costs nearly as much as the result. The first few show
# whether it pays to go on afresh.
FIRST_LARGE, ENOUGH_LARGE, THREADS_IF_LARGE = 3, 9, 3
# There, a search begins from the solution by taking this share of its pairs as known.
HELD = 0.05
# On a large shape, points are neighbours up to this unlikeness: about a fifteenth of its width.
NEIGHBOURS = 0.01

Search = Callable[[int], Plan | None]


class PartnerVotes(NamedTuple):
    """For each entry: the share that agrees, and the other column chosen most often, or -1."""

    confidence: Array
    runners_up: Array


def votes(problem: Problem, plan: Plan, opinions: SecondOpinions, seed: int) -> PartnerVotes:
    """The solution itself has a vote too."""
    are_shapes, poll = are_large_shapes(problem), _Poll(problem, plan, opinions, seed)
    if needs_large_solver(problem, partial=problem.share < 1) or are_sparse_graphs(problem):
        plans = [plan, *poll.large("fast")]
    elif goes_from_coarse_to_fine(problem):
        plans = [plan, *poll.large("balanced")]
    else:
        plans = [plan, *poll.dense()]
    kept = np.array([_kept(problem, plan, other, are_shapes) for other in plans])
    instead = [
        np.where(share < 0.5, other_partners(plan, other, len(problem.x)), -1)
        for other, share in zip(plans, kept, strict=True)
    ]
    return PartnerVotes(kept.mean(axis=0).round(9), _most_chosen(np.array(instead)))


def other_partners(plan: Plan, other: Plan, size: int) -> Array:
    """For each entry that ``other`` does not keep, its row's main partner there; else -1."""
    partners = main_partners(other, size)[plan.rows]
    is_moved = other.mass_at(plan.rows, plan.cols) < plan.mass / 2
    return np.where(is_moved & (partners != plan.cols), partners, -1)


def _kept(problem: Problem, plan: Plan, other: Plan, are_shapes: bool) -> Array:
    """The share of each entry's mass that stays. On shapes a neighbour will do, but no twin."""
    share = np.minimum(other.mass_at(plan.rows, plan.cols) / plan.mass, 1.0)
    if not are_shapes:
        return share
    moves = displacement(problem.x.weights, problem.y.weights, plan, other)
    return np.where(moves > 0, moves <= NEIGHBOURS, share >= 0.5).astype(float)


def _most_chosen(choices: Array) -> Array:
    """The commonest value of each column, apart from -1."""
    counts = np.array([(choices == row).sum(axis=0) for row in choices])
    best = np.where(choices < 0, 0, counts).argmax(axis=0)
    return choices[best, np.arange(len(best))]


class _Poll:
    """Runs the searches, and gives the couplings that count."""

    def __init__(self, problem: Problem, plan: Plan, opinions: SecondOpinions, seed: int) -> None:
        self._problem, self._plan, self._opinions, self._seed = problem, plan, opinions, seed

    def dense(self) -> list[Plan]:
        threads = max(1, SHARED_CELLS // (len(self._problem.x) * len(self._problem.y)))
        plans = self._counted(partial(self._descended, True), range(SEARCHES), threads)
        more = range(SEARCHES, SEARCHES + ENOUGH - len(plans))
        return plans + self._counted(partial(self._descended, False), more, threads)

    def large(self, effort: str) -> list[Plan]:
        afresh, guided = partial(self._afresh, effort), partial(self._guided, effort)
        plans = self._counted(afresh, range(FIRST_LARGE), THREADS_IF_LARGE)
        if len(plans) == FIRST_LARGE:
            plans += self._counted(afresh, range(FIRST_LARGE, ENOUGH_LARGE), THREADS_IF_LARGE)
        more = range(ENOUGH_LARGE, 2 * ENOUGH_LARGE - len(plans))
        return plans + self._counted(guided, more, THREADS_IF_LARGE)

    def _counted(self, search: Search, runs: Iterable[int], threads: int) -> list[Plan]:
        found = run_beside([partial(search, run) for run in runs], threads)
        return [plan for plan in found if plan is not None and not self._is_in_a_rival(plan)]

    def _is_in_a_rival(self, plan: Plan) -> bool:
        agrees_with = partial(agreement, self._problem.x.weights, self._problem.y.weights, plan)
        if agrees_with(self._plan) >= DIFFERENT:
            return False
        return any(agrees_with(rival.plan) >= DIFFERENT for rival in self._opinions.rivals)

    def _rng(self, run: int) -> np.random.Generator:
        return np.random.default_rng([self._seed, run, 2])

    def _descended(self, afresh: bool, run: int) -> Plan | None:
        rng, problem = self._rng(run), self._problem
        x, y = (disturbed(z, self._opinions.correlation, rng) for z in (problem.x, problem.y))
        return _near_coupling(problem.between(x, y), self._plan, afresh, run, rng)

    def _afresh(self, effort: str, run: int) -> Plan | None:
        plan = searched_again(self._problem, self._opinions.correlation, effort, self._rng(run))
        return plan if self._opinions.is_near(plan) else None

    def _guided(self, effort: str, run: int) -> Plan:
        """It counts however it ends: a solution that its own pairs do not lead to is in doubt."""
        rng = self._rng(run)
        problem = _with_pairs_held(self._problem, self._plan, rng)
        return searched_again(problem, self._opinions.correlation, effort, rng)


def _with_pairs_held(problem: Problem, plan: Plan, rng: np.random.Generator) -> Problem:
    """With a few of the coupling's pairs as known, beside those that are."""
    x, y, known = problem.x, problem.y, problem.seeds
    rows = np.flatnonzero(rng.random(len(x)) < HELD)
    cols, first = np.unique(main_partners(plan, len(x))[rows], return_index=True)
    rows = rows[first]
    is_free = (cols >= 0) & ~np.isin(rows, known[0]) & ~np.isin(cols, known[1])
    held = np.hstack([known, [rows[is_free], cols[is_free]]])
    keys = [np.full(len(space), NO_KEY) for space in (x, y)]
    for own, nodes in zip(keys, held, strict=True):
        own[nodes] = np.arange(len(nodes))
    return problem.between(x.with_keys(keys[0]), y.with_keys(keys[1]))


def _near_coupling(
    problem: Problem, plan: Plan, afresh: bool, run: int, rng: np.random.Generator
) -> Plan | None:
    """Another coupling, if a short dense search finds one that is nearly as good."""
    if len(problem.x) > len(problem.y):
        other = _near_coupling(problem.swapped(), plan.transposed(), afresh, run, rng)
        return other and other.transposed()
    rows, cols = rng.permutation(len(problem.x)), rng.permutation(len(problem.y))
    shuffled = problem.between(problem.x.in_order(rows), problem.y.in_order(cols))
    relaxation = relax(shuffled, reorder=False)
    if relaxation.constant:
        return Plan.in_order(relaxation.p, relaxation.q).renumbered(rows, cols)
    given = relaxation.inward(plan.renumbered(rows.argsort(), cols.argsort()))
    own = Found(given, relaxation.score(given), True)
    least = own.score - relaxation.margin(own)
    # It need only be close. Polishing it further would cost more than finding it did.
    relaxation.enough = (own.score + least) / 2
    found = rivals.afresh(relaxation, run) if afresh else rivals.reheated(relaxation, own, rng)
    found = relaxation.with_seeds(found)
    return relaxation.outward(found.plan).renumbered(rows, cols) if found.score >= least else None
