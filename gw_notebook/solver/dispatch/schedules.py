"""Which starts each effort runs, by the size and the kind of the problem.

A schedule is a `Start` with a seed. Counts are what the benchmarks' time allows at each size.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ..frank_wolfe.descent import Found
from ..frank_wolfe.kernels.beginnings import Beginning
from ..local_search.tabu import TabuSearch
from ..plan import LIGHT
from ..relaxation.injection import Injection
from ..relaxation.partial import NO_MASS, PartialRelaxation
from ..relaxation.whole import Relaxation
from ..starts.coarsening import Coarse, coarsen
from ..starts.consensus import Consensus
from ..starts.entropic import from_entropic
from ..starts.given import FromGains
from ..starts.graphs.start import WITNESSES, BetweenGraphs
from ..starts.multistart import Multistart, Perturbation
from ..starts.part_in_whole import PartInWhole
from ..starts.product import RacedProduct, from_product
from ..starts.race import Start, improve, race, results_of
from ..starts.whitened import Whitened
from .thresholds import (
    HUGE,
    LARGE,
    LARGER,
    SMALL,
    TABU_NODES,
    TINY,
    are_trees,
    between_graphs,
    graph_budget,
    has_many_axes,
    is_hard_to_place,
    is_sparse,
)

PRODUCT, ANCHOR, GRADUATED = Beginning.PRODUCT, Beginning.ANCHOR, Beginning.GRADUATED
PERTURBED, REHEATED = Beginning.PERTURBED, Beginning.REHEATED

# Graduated assignment finds the way in sparse graphs. In dense ones, many cheap starts do better.
_KICKS = [*[PERTURBED] * 5, REHEATED]
FOR_TINY = np.array([PRODUCT, *[GRADUATED] * 3, *[ANCHOR] * 7, *_KICKS])
FOR_SPARSE = np.array([PRODUCT, *[GRADUATED] * 10, *[REHEATED, PERTURBED] * 3])
FOR_DENSE = np.array([PRODUCT, *[PERTURBED] * 3, *[GRADUATED] * 5, *[ANCHOR] * 20, *_KICKS * 3])
# A coarse start is near its end already, so a short reheating and little patience do.
SHORT_REHEAT, LITTLE_PATIENCE, SOME_PATIENCE = 4, 1.0, 3.0
# Between graphs, the light effort spends this share of the default, and thorough this many times.
LIGHT_SHARE, THOROUGH_FACTOR = 1 / 4, 11
# Separate starts that share this much mass have most likely both found the best coupling.
CONFIRMING = 0.6
# How much each effort tries on a partial problem, beside the default.
BREADTH = {"fast": 0.1, LIGHT: 0.3, "balanced": 1.0, "thorough": 6.0}
# The root of a part may lie where it differs from its whole, so the default tries so many more.
FURTHER_ROOTS = 3


def fast(relaxation: Relaxation, seed: int, best: Found | None) -> Found:
    return race(relaxation, [from_product])


def balanced(relaxation: Relaxation, seed: int, best: Found | None) -> Found:
    if between_graphs(relaxation):
        return _graphs(relaxation, seed)(relaxation, best)
    cells = relaxation.cells
    most = _by_size(cells, 5, 4, 3) if cells > SMALL else 3
    if cells <= SMALL:
        return _or_whitened(relaxation, seed, most, _small(relaxation, seed))[0]
    if coarse := coarsen(relaxation, _by_size(cells, 24, 40, 80)):
        return _or_whitened(relaxation, seed, most, _from_coarse(relaxation, coarse, seed))[0]
    found, confirmed = _or_whitened(relaxation, seed, most, race(relaxation, [from_product]))
    if confirmed:
        return found
    count = 6 if cells < LARGE else 3 if cells < LARGER else 1
    starts: list[Start] = [Multistart([GRADUATED], _own_seed(seed, k)) for k in range(count)]
    starts += [Multistart([ANCHOR] * 2 * count, seed)] * (cells < HUGE)
    kicks = Perturbation([PERTURBED, REHEATED, PERTURBED] * (count // 3), seed)
    return improve(relaxation, [kicks], improve(relaxation, starts, found))


def _from_coarse(relaxation: Relaxation, coarse: Coarse, seed: int) -> Found:
    """The dearest starts drop out one by one, so that no size takes much longer than the next."""
    cells = relaxation.cells
    tries, count = _by_size(cells, 16, 40, 40), _by_size(cells, 4, 4, 2)
    starts = coarse.starts(tries, count, seed, LITTLE_PATIENCE)
    if cells >= HUGE:
        return race(relaxation, starts)
    if cells >= LARGER:
        return improve(relaxation, [RacedProduct(SOME_PATIENCE)], race(relaxation, starts))
    found = race(relaxation, [from_product, starts[0]])  # these set the pace for the others
    found = improve(relaxation, starts[1:], found)
    # Between permutations, the swaps that follow do the second one's work.
    kicks = [REHEATED] * (2 if cells < LARGER // 2 and not relaxation.permutations else 1)
    return improve(relaxation, [Perturbation(kicks, seed, SHORT_REHEAT)], found)


def light(relaxation: Relaxation, seed: int, best: Found | None) -> Found:
    """Half of `balanced`, for a pair that will be searched again, as those of a mean are."""
    if between_graphs(relaxation):
        return _graphs(relaxation, seed, LIGHT_SHARE)(relaxation, best)
    coarse = coarsen(relaxation, 24) if SMALL < relaxation.cells < LARGE else None
    if coarse is None:
        return balanced(relaxation, seed, best)
    starts = coarse.starts(16, 3, seed, LITTLE_PATIENCE)
    if best is None:
        found = race(relaxation, starts[1:], starts[0](relaxation, None))
    else:
        found = race(relaxation, starts, best)
        found = improve(relaxation, [Perturbation([REHEATED], seed, SHORT_REHEAT)], found)
    return _or_whitened(relaxation, seed, 2, found)[0]


def thorough(relaxation: Relaxation, seed: int, best: Found | None) -> Found:
    if between_graphs(relaxation):
        return _graphs(relaxation, seed)._replace(prolonged=THOROUGH_FACTOR)(relaxation, best)
    found, cells = balanced(relaxation, seed, best), relaxation.cells
    if relaxation.settled(found):
        return found
    seeds = [_own_seed(seed, k + 1) for k in range(_by_size(cells, 16, 4, 1))]
    coarse = coarsen(relaxation, _by_size(cells, 32, 80, 80)) if cells > SMALL else None
    beginnings = [GRADUATED, *[ANCHOR] * 3, PERTURBED, PERTURBED]
    beginnings += [] if coarse else [GRADUATED, GRADUATED, REHEATED, REHEATED, PERTURBED]
    starts: list[Start] = [Multistart(beginnings, each, alone=True) for each in seeds]
    starts += coarse.starts(100, max(4, len(seeds)), seed + 1) if coarse else []
    starts += [from_entropic] * (cells < HUGE)
    if whitened := _whitened(relaxation, seed + 1, len(seeds) + 4):
        starts += whitened if are_trees(relaxation) else whitened[2:]  # the others have run
    found = race(relaxation, starts, found)
    if coarse is None and cells < LARGE and relaxation.permutations:
        moves = min(10 * cells, 4_000_000 // cells)  # a move takes a pass over the cells
        found = TabuSearch(seed, runs=30, moves=moves)(relaxation, found)
    for each in seeds:
        found = improve(relaxation, [Perturbation([PERTURBED, PERTURBED, REHEATED], each)], found)
    return found


SCHEDULES = {"fast": fast, LIGHT: light, "balanced": balanced, "thorough": thorough}


def for_partial(relaxation: PartialRelaxation, effort: str, seed: int, best: Found | None) -> Found:
    """The better of the best so far and a search that outliers cannot lead astray."""
    breadth, cells = BREADTH[effort], relaxation.cells
    if best and relaxation.settled(best):
        return best
    if between_graphs(relaxation):
        budget = 0.0 if effort == "fast" else breadth * graph_budget(relaxation)
        return BetweenGraphs(seed, budget, witnesses=WITNESSES)(relaxation, best)
    count = math.ceil(breadth * _by_size(cells, 10, 5, 2))
    tries = math.ceil(breadth * min(400, 4 * cells))
    starts: list[Start] = [*Consensus(relaxation, seed).starts(tries, count)]
    if cells <= SMALL:
        beginnings = [GRADUATED, PERTURBED, REHEATED, PERTURBED]
        starts += [
            Multistart(beginnings, _own_seed(seed, k), alone=True) for k in range(count // 2)
        ]
        shape = 2 * count if cells <= TINY else count, len(relaxation.p), len(relaxation.q)
        starts += map(FromGains, np.random.default_rng(seed).random(shape))
    found = race(relaxation, starts, best)
    kicks = [REHEATED, PERTURBED] * int(breadth * _by_size(cells, 2, 1, 0))
    return improve(relaxation, [Perturbation(kicks, seed, SHORT_REHEAT)], found)


def for_part(relaxation: Injection, effort: str, seed: int) -> Found:
    """Beam searches from one root after another, until one is exact or confirms the best so far."""
    breadth = BREADTH[effort]
    best = PartInWhole(breadth)(relaxation, None)
    if effort != "thorough" and not is_hard_to_place(relaxation):
        return best
    for k in range(int(FURTHER_ROOTS * min(breadth, 2))):
        if relaxation.settled(best):
            break
        found = PartInWhole(breadth, _own_seed(seed, k))(relaxation, best)
        confirms = found.plan.shared_mass(best.plan) > 1 - NO_MASS
        best = relaxation.better(best, found)
        if confirms:
            break
    return best


def _small(relaxation: Relaxation, seed: int) -> Found:
    if relaxation.cells <= TINY:
        start = Multistart(FOR_TINY, seed)
    elif is_sparse(relaxation):
        start = Multistart(FOR_SPARSE, seed, SOME_PATIENCE)
    else:
        start = Multistart(FOR_DENSE, seed)
    found = start(relaxation, None)
    if relaxation.permutations and len(relaxation.p) in TABU_NODES:
        return TabuSearch(seed, runs=1, moves=3 * relaxation.cells)(relaxation, found)
    return found


def _or_whitened(relaxation: Relaxation, seed: int, most: int, best: Found) -> tuple[Found, bool]:
    """One start after another until one confirms the best so far, and whether one did."""
    starts = _whitened(relaxation, seed, most)
    if starts and are_trees(relaxation):  # on neurons they take five times as long, to gain 1%
        return best, False
    for start in starts:
        if relaxation.settled(best):
            return best, True
        (found,) = results_of(relaxation, [start], best)
        confirms = found.plan.shared_mass(best.plan) > CONFIRMING
        best = relaxation.better(best, found)
        if confirms:
            return best, True
    return best, False


def _whitened(relaxation: Relaxation, seed: int, count: int) -> list[Start]:
    """Two that suit most correlation matrices, a slow one, and then others at random."""
    if not has_many_axes(relaxation):
        return []
    starts: list[Start] = [Whitened(0.6, 3.0), Whitened(0.5, 0.5), Whitened(0.7, 1.0, slow=True)]
    for k in range(3, count):
        power = (0.6, 0.45, 0.75)[k % 3]
        starts.append(Whitened(power, 1.0, noise=2.0, seed=_own_seed(seed, k)))
    return starts[:count]


def _graphs(relaxation: Relaxation, seed: int, share: float = 1.0) -> BetweenGraphs:
    in_doubt = partial(_if_no_graphs_at_heart, relaxation, seed)
    return BetweenGraphs(seed, share * graph_budget(relaxation), in_doubt)


def _if_no_graphs_at_heart(relaxation: Relaxation, seed: int) -> list[Start]:
    """Weights that only look like graphs, and graphs that are unrelated, need the usual starts."""
    coarse = coarsen(relaxation, _by_size(relaxation.cells, 24, 40, 40))
    starts: list[Start] = [*coarse.starts(16, 2, seed, SOME_PATIENCE)] if coarse else []
    if relaxation.cells < HUGE:
        starts += [Multistart([GRADUATED], seed, SOME_PATIENCE), RacedProduct()]
    return starts


def _by_size(cells: int, below_large: int, below_huge: int, beyond: int) -> int:
    return below_large if cells < LARGE else below_huge if cells < HUGE else beyond


def _own_seed(seed: int, number: int) -> int:
    """Different for each of up to 64 starts, and for each seed."""
    return seed * 64 + number
