"""From networks and a design to a pooled mean and its tests."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from ..averaging.coarsening import coarsened
from ..averaging.size import unsplit_size
from ..errors import GWError, check_integer, warn
from ..inference.arrangements import Batch, Permutations
from ..inference.aspects import aspects_of
from ..inference.cautions import pairing_caution, size_caution, spread_caution
from ..inference.design import Design
from ..inference.details import LEVEL, WHOLE, Details
from ..inference.each_entry import entry_tests
from ..inference.entries import AlignedEntries
from ..inference.equal_size import at_equal_size
from ..inference.families import Sums
from ..inference.method import Method
from ..inference.permutation import ROUGHLY, Family
from ..inference.post_hoc import pairs_of_groups
from ..inference.reach import (
    ENOUGH_ARRANGEMENTS,
    FamilyOutcome,
    guard_caution,
    least_p_value,
    out_of_reach,
    reach_caution,
)
from ..inference.subnetworks import Subnetworks
from ..inference.table import Table
from ..inference.variables import N_NODES, Variables
from ..network.convert import after_preparing
from ..network.identity.facts import facts_of
from ..network.network import Network
from ..options import Options
from ..runtime.limits import check_tangent, limits
from ..runtime.progress import keeping
from ..runtime.threads import serial_blas
from .mean import FrechetMean, frechet_mean

# The tests hold about this many arrays as large as the tangent vectors.
WORKING_COPIES = 4


class Tested(NamedTuple):
    """The aligned networks, and the fields of a `Findings`."""

    entries: AlignedEntries
    table: Table
    fields: dict[str, Any]


def run_tests(
    collection: Any,
    inputs: list[Network],
    design: Design,
    method: Method,
    equal_size: bool,
    **of_mean: Any,
) -> Tested:
    """``inputs`` are the networks of the ``collection`` as `before_cutting` gives them."""
    options, (tested, covariates, _) = method.options, design.variables
    least = _checked_reach(design, method)
    subject = "the groups" if design.classes.any() else tested.name or "the number"
    cautions: list[str] = []
    if equal_size:
        inputs = at_equal_size(inputs, options)
    elif not options.names_all_nodes and N_NODES not in [v.name for v in (tested, *covariates)]:
        cautions += filter(None, [size_caution(list(map(len, inputs)), design, subject)])
    for caution in cautions:  # before the long work
        warn(caution)
    cautions += filter(None, [pairing_caution(Variables(collection, inputs), design, subject)])

    mean = replace(_pooled_mean(inputs, options, of_mean), _facts=facts_of(collection))
    with keeping(lambda: mean), serial_blas:
        entries = AlignedEntries(mean.alignments)
        table = Table(entries.values, design, not method.equal_var, entries.sizes())
        outcomes, subnetwork_of = _corrected(entries, table, method, least)
        aligned = [a.target for a in mean.alignments]
        aspects = aspects_of(aligned, list(map(len, inputs)), entries, table, method)
        outcomes = {"aspect": aspects.outcome} | outcomes
        of_pairs = {}
        if design.tested.shape[1] > 1:
            of_pairs["_post_hoc"], outcomes["pair of groups"] = pairs_of_groups(
                entries, design, method
            )
        cautions += filter(None, [reach_caution(outcomes, design), guard_caution(outcomes, design)])
        if of_spread := spread_caution(table, subject):
            cautions.append(of_spread)
            if not method.equal_var:  # or else the caller has chosen to assume it
                warn(of_spread)
        details = Details(
            bool(method.equal_var),
            method.alternative,
            None if method.cluster_threshold is None else float(method.cluster_threshold),
            bool(equal_size),
            *entry_tests(table, method.direction),
            subnetwork_of,
            outcomes["subnetwork"].p_values,
            aspects.changes,
            aspects.outcome.p_values,
            tuple(cautions),
            _exchanged(design, len(inputs)),
            bool(method.has_guards(design)),
            tuple(out_of_reach(outcomes)),
        )
        explained, scores = table.explained_share(entries.metric), entries.scores()
    of_weights, of_features = entries.unflattened(outcomes["entry"].p_values)
    arrangements = method.arrangements(design)
    fields = {
        "mean": mean,
        "p_value": outcomes[WHOLE].p_values.item(),
        "entry_p_values": of_weights,
        "node_p_values": outcomes["node"].p_values,
        "permutations": arrangements.count,
        "enumerated": arrangements.are_all,
        "_explained": explained,
        "_feature_p_values": of_features,
        "_scores": scores,
        "_adjusted_for": tuple(each.name for each in covariates),
        "_details": details,
    }
    return Tested(entries, table, fields | of_pairs)


def _exchanged(design: Design, networks: int) -> str:
    if design.variables[2] is None:
        return ""
    return "within strata" if len(design.strata) == networks else "as whole strata"


def _pooled_mean(inputs: list[Network], options: Options, of_mean: dict[str, Any]) -> FrechetMean:
    """The design must stay out of this: that is what makes the test exact."""
    inputs = coarsened(inputs, of_mean["size"] or of_mean["max_size"], options)
    if of_mean["size"] is None and of_mean["max_size"] is None:
        of_mean["max_size"] = _default_size(inputs, of_mean["init"], options)
    limit = "max_size" if of_mean["size"] is None else "size"
    check_tangent(len(inputs), check_integer(limit, of_mean[limit]))
    return frechet_mean(inputs, **of_mean, **vars(after_preparing(options)))


def _corrected(
    entries: AlignedEntries, table: Table, method: Method, least: float
) -> tuple[dict[str, FamilyOutcome], Array]:
    """The outcomes of the whole, the entries, the nodes and the sets; and each entry's set."""
    subnetworks = None
    if method.cluster_threshold is not None:
        subnetworks = Subnetworks(table, entries.nodes, method.cluster_threshold, method.direction)
    sums = Sums(
        table, entries.sets(), method.direction, subnetworks.least_ratio if subnetworks else np.inf
    )
    observed = sums.observed()
    numbers = subnetworks.numbered(observed.listed) if subnetworks else np.empty(0, int)
    # Among few networks with tied weights, such as counts, many arrangements fit some entry
    # perfectly. The p-value of a perfect entry, whose statistic is 1, shows how many.
    families = [
        Family(observed.sets[0]),
        Family(np.r_[sums.observed_entries(), 1.0], ROUGHLY),
        Family(observed.sets[1:, 0], ROUGHLY),
        Family(np.bincount(numbers[numbers >= 0])),
    ]

    def maxima(batch: Batch) -> list[Array]:
        found, count = sums.statistics(batch), len(batch.orders)
        sizes = subnetworks.largest(found.listed, count) if subnetworks else np.zeros(count)
        return [found.sets[0], found.largest_entry, found.sets[1:].max(axis=0), sizes]

    unguarded = method.permuted(table, families, maxima)
    guarded = method.guarded(table, families, maxima, unguarded)
    outcomes = {
        WHOLE: FamilyOutcome(guarded[0], unguarded[0], least),
        "entry": FamilyOutcome(guarded[1][:-1], unguarded[1][:-1], max(least, unguarded[1][-1])),
        "node": FamilyOutcome(guarded[2], unguarded[2], least),
        "subnetwork": FamilyOutcome(guarded[3], unguarded[3], least),
    }
    return outcomes, numbers


def _checked_reach(design: Design, method: Method) -> float:
    """The least p-value that the design allows."""
    if method.direction and design.tested.shape[1] > 1:
        raise GWError(
            f"alternative is {method.alternative!r}, but among more than two groups there is no "
            "one direction. Compare two of them, or leave it out."
        )
    if (least := least_p_value(design, method.direction)) > LEVEL:
        ways = Permutations(design, ENOUGH_ARRANGEMENTS, 0).count
        warn(
            f"These networks can be arranged in only {ways} ways, so no p-value can be "
            f"below {least:.2g}, however large the effect. Reaching {LEVEL} takes more networks."
        )
    return least


def _default_size(inputs: list[Network], init: Any, options: Options) -> int:
    """That of the largest input, since split nodes would only multiply the tests."""
    wanted = unsplit_size(inputs, options, init)
    if init is not None:
        return wanted
    room = max(1, math.isqrt(limits.max_tangent_bytes // (8 * WORKING_COPIES * len(inputs))))
    if room < wanted:
        warn(
            f"The mean is held to {room:,} nodes rather than {wanted:,}, so that the tests fit in "
            "memory. Give size=, or raise gw_notebook.limits.max_tangent_bytes."
        )
    return min(room, wanted)
