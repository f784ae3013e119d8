"""What a comparison or a regression found, and how, in plain words."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from .._types import Array
from ..inference.details import ASPECTS, LEVEL, WHOLE, Details
from ..network.network import count
from ..stats.findings import ON_THE_MATCHING
from ..stats.regression import Regression
from .findings_scene import Result
from .scene import short
from .subnetworks import Subnetwork, subnetworks_of

MEANINGS = {
    "size": "the count of nodes",
    "level": "the mean weight",
    "scale": "the weights' standard deviation",
    "pattern": "which entries are heavy",
    "spread": "how far networks stray from the usual one",
}
OF_THE_SET = "A subnetwork's p-value belongs to the set, not to its entries."
MOST_NAMED, NAME_WIDTH = 3, 24


class Verdict(NamedTuple):
    """The answer in one sentence, the findings behind it, and what makes them doubtful."""

    answer: str
    findings: list[str]
    cautions: list[str]


class Aspect(NamedTuple):
    name: str
    change: float
    p_value: float


class Pair(NamedTuple):
    name: str
    effect_size: float
    p_value: float


def verdict_of(result: Result) -> Verdict:
    aspects = [each for each in aspects_of(result) if each.p_value <= LEVEL]
    subnetworks = [each for each in subnetworks_of(result) if each.p_value <= LEVEL]
    is_significant = result._flat(result.entry_p_values, result._feature_p_values) <= LEVEL
    entries = int(is_significant.sum())
    nodes = int((result.node_p_values <= LEVEL).sum())
    places = [
        *([count(len(subnetworks), "subnetwork")] if subnetworks else []),
        *([count_of_entries(entries)] if entries else []),
        *([count(nodes, "node")] if nodes else []),
    ]
    pairs = [each for each in pairs_of(result) if each.p_value <= LEVEL]
    cautions = [] if result._details is None else list(result._details.cautions)
    cautions = list(filter(None, [matching_caution(result), *cautions]))
    no_place = _joined(["subnetwork"] * _has_subnetworks(result) + ["entry", "node"], "or")
    if is_out_of_reach(result, WHOLE) and not (aspects or places or pairs):
        return Verdict("Too few networks to tell.", [], cautions)
    if not (aspects or places or pairs or result.p_value <= LEVEL):
        no_aspect = "aspect, " if aspects_of(result) else ""
        why = (
            f"Neither the whole test nor any {no_aspect}{no_place} is significant. That does not "
            "rule out an effect too small for these data to show."
        )
        return Verdict("Nothing found.", [why], cautions)

    findings = [_about_aspect(result, each) for each in aspects]
    findings += [about_subnetwork(result, each) for each in subnetworks[:MOST_NAMED]]
    if subnetworks:
        none_singly = not (entries or is_out_of_reach(result, "entry"))
        findings.append(OF_THE_SET + " No entry is significant by itself." * none_singly)
    elif entries:
        _, weights, features = result._estimates()[-1]
        ways = _ways(result, result._flat(weights, features)[is_significant])
        findings.append(f"Significant singly: {count_of_entries(entries)}{ways}.")
    if not places:
        findings.append(f"No single place stands out: no {no_place} is significant.")
    if pairs_of(result) and not is_out_of_reach(result, "pair of groups"):
        findings.append(_about_pairs(pairs))
    if result.p_value > LEVEL:
        findings.append(f"The whole test is not significant (p = {result.p_value:.2g}).")
    return Verdict(_answer(result, aspects, places), findings, cautions)


def matching_caution(result: Result) -> str:
    if not result._rests_on_matching:
        return ""
    if failed := [name for name in result._failed_checks() if name in ("chance", "stability")]:
        checks = f"{'check' if len(failed) == 1 else 'checks'} of {_joined(failed)}"
        return f"{ON_THE_MATCHING} It failed the {checks} in summary(), so do not interpret them."
    return f"{ON_THE_MATCHING} Interpret them only if it passes the checks of summary()."


def is_out_of_reach(result: Result, family: str) -> bool:
    return result._details is not None and family in result._details.out_of_reach


def none_significant(result: Result, family: str) -> str:
    """The heading of a family, such as "aspect", that has no finding."""
    if is_out_of_reach(result, family):
        return f"Too few networks\nto test any {family}"
    return f"No significant {family}"


def _answer(result: Result, aspects: list[Aspect], places: list[str]) -> str:
    if isinstance(result, Regression):
        differ = f"The networks change with {short(result._name, NAME_WIDTH)}"
    else:
        differ = "The groups differ"
    ways = [f"in {_joined([each.name for each in aspects])}"] if aspects else []
    proviso = " if the matching is right" * result._rests_on_matching
    ways += [f"at {_joined(places)}{proviso}"] if places else []
    if ways:
        return f"{differ} {', and '.join(ways)}."
    return f"{differ} as a whole." if result.p_value <= LEVEL else "Some pairs of groups differ."


def _directions(result: Result) -> tuple[str, str] | None:
    """The words for a negative and a positive change. Among more groups it has no sign."""
    if isinstance(result, Regression):
        name = short(result._name, NAME_WIDTH)
        return f"falling with {name}", f"rising with {name}"
    if len(result.means) > 2:
        return None
    first, second = _group_names(result)
    return f"higher in {first}", f"higher in {second}"


def _group_names(result: Result) -> list[str]:
    means = [] if isinstance(result, Regression) else list(result.means.values())
    names = [short(mean.name, NAME_WIDTH) for mean in means]
    are_distinct = len(set(names)) == len(names)
    return names if are_distinct else [f"{name} ({k + 1})" for k, name in enumerate(names)]


def _about_aspect(result: Result, aspect: Aspect) -> str:
    directions = _directions(result)
    if directions and aspect.name != "pattern":
        way = f"is {directions[aspect.change > 0]}"
    else:
        way = "changes" if isinstance(result, Regression) else "differs"
    return f"{aspect.name.capitalize()} ({MEANINGS[aspect.name]}) {way}, p = {aspect.p_value:.2g}."


def _ways(result: Result, changes: Array) -> str:
    """Which way these changes go, to follow their count."""
    if not (directions := _directions(result)):
        return ""
    counts = zip(np.bincount(changes > 0, minlength=2).tolist(), directions, strict=True)
    return "".join(
        f", {words}" if own == len(changes) else f", {own:,} {words}"
        for own, words in counts
        if own
    )


def about_subnetwork(result: Result, subnetwork: Subnetwork) -> str:
    way = _ways(result, result._estimates()[-1].matrix[tuple(subnetwork.ends.T)])
    return (
        f"Subnetwork {subnetwork.number}: {count_of_entries(len(subnetwork.ends))} on "
        f"{count(len(subnetwork.nodes), 'node')}{way}, p = {subnetwork.p_value:.2g}."
    )


def _about_pairs(significant: list[Pair]) -> str:
    if not significant:
        return "No pair of groups differs significantly by itself."
    named = [f"{pair.name} (p = {pair.p_value:.2g})" for pair in significant[:MOST_NAMED]]
    more = [f"{len(significant) - MOST_NAMED:,} more"] if len(significant) > MOST_NAMED else []
    return f"Pairs that differ: {'; '.join(named + more)}."


def aspects_of(result: Result) -> list[Aspect]:
    if (details := result._details) is None:
        return []
    columns = ASPECTS, details.aspect_changes.tolist(), details.aspect_p_values.tolist()
    return [Aspect(*row) for row in zip(*columns, strict=True)]


def pairs_of(result: Result) -> list[Pair]:
    """The rows of ``post_hoc``, the most significant first."""
    if isinstance(result, Regression) or result._post_hoc is None:
        return []
    names = map(" and ".join, itertools.combinations(_group_names(result), 2))
    rows = zip(names, result._post_hoc.tolist(), strict=True)
    pairs = [Pair(name, effect_size, p_value) for name, (effect_size, _, p_value) in rows]
    return sorted(pairs, key=lambda pair: pair.p_value)


def headline(result: Result) -> str:
    if isinstance(result, Regression):
        return (
            f"Trend of {count(len(result.values), 'network')} along {short(result._name, 30)}: "
            f"p = {result.p_value:.2g}, R² = {result.r_squared:.2g}"
        )
    return (
        f"{count(len(result.groups), 'network')} in {len(result.means)} groups: "
        f"p = {result.p_value:.2g}, effect size (R²) = {result.effect_size:.2g}"
    )


def method_note(result: Result) -> str:
    details = result._details
    tried = (
        f"all {result.permutations:,} arrangements"
        if result.enumerated
        else count(result.permutations, "permutation")
    )
    if details is None or details.equal_var:
        notes = [f"Equal variances are assumed; {tried}."]
    else:
        guards = ". Rescaled residuals and sign flips guard against unequal spread"
        notes = [f"{_statistic(result, details)}; {tried}{guards * details.guarded}."]
    if details and details.alternative != "two-sided" and (directions := _directions(result)):
        sought = directions[details.alternative == "greater"]
        notes.append(f"One-sided, for weights {sought}; the aspects are two-sided.")
    if details and details.equal_size:
        notes.append("Each network was cut to the size of the smallest.")
    if result._adjusted_for:
        notes.append(f"Adjusted for {short(', '.join(result._adjusted_for))}.")
    if details and details.cluster_threshold is not None:
        notes.append(
            f"Subnetworks join entries whose own p is under {details.cluster_threshold:g}."
        )
    return " ".join([*notes, f"Significant: p ≤ {LEVEL}, corrected within each kind of finding."])


def _statistic(result: Result, details: Details) -> str:
    """That of an entry, where variances may differ."""
    is_within_strata = details.exchanged == "within strata"
    if not isinstance(result, Regression) and len(result.means) > 2:
        is_plain = not (result._adjusted_for or is_within_strata)
        return "Brown and Forsythe's F" if is_plain else "F for unequal variances"
    if isinstance(result, Regression) or result._adjusted_for:
        return "The t with HC2 standard errors"
    if is_within_strata:
        return "The t with HC2 standard errors" if details.guarded else "The paired t"
    return "Welch's t"


def count_of_entries(number: int) -> str:
    return f"{number:,} {'entry' if number == 1 else 'entries'}"


def _has_subnetworks(result: Result) -> bool:
    return result._details is not None and result._details.cluster_threshold is not None


def _joined(words: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
