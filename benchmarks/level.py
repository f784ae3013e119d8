"""False alarms where the means agree and much else does not, and what avoiding them costs."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial

import nulls
import numpy as np
import realdata

import gw_notebook as gw

from .harness import Rows, duration, main, timed

RUNS = 400
HEADER = (*nulls.FAMILIES, "warned")


def _shares(study: Callable[..., nulls.Null], seed: object, **options: object) -> list[str]:
    found, warned = nulls.rates(study, RUNS, seed, **options)
    return [f"{share:.2%}" for share in (*found.mean(axis=0), warned.mean())]


def _crossed(seed: int, absent: bool) -> Rows:
    yield "groups", "first's spread", "weights", *HEADER
    cases = itertools.product([(10, 30), (5, 12), (15, 15)], [1, 1.3, 1 / 1.3], nulls.WEIGHTS)
    for number, (sizes, spread, weights) in enumerate(cases):
        if sizes[0] < sizes[1] or spread >= 1 or absent:  # else it mirrors another case
            study = partial(
                nulls.two_groups, sizes=sizes, spread=spread, weights=weights, absent=absent
            )
            shares = _shares(study, [seed, number])
            yield f"{sizes[0]} and {sizes[1]}", f"{spread:.2g}", weights, *shares


def spread(seed: int) -> Rows:
    """Equal means: the share of 400 runs that find something at 0.05."""
    return _crossed(seed, absent=False)


def absence(seed: int) -> Rows:
    """The same, where the first group lacks nodes."""
    return _crossed(seed, absent=True)


def designs(seed: int) -> Rows:
    """The same in other designs, where the few vary 1.3 times as much."""
    yield "study", *HEADER
    unequal = partial(nulls.two_groups, sizes=(10, 30), spread=1.3)
    yield "a covariate", *_shares(nulls.with_covariate, seed)
    yield "four sites, as strata", *_shares(nulls.with_sites, seed)
    yield "groups of 6, 12 and 22", *_shares(nulls.three_groups, seed)
    yield "a regression", *_shares(nulls.fanning_trend, seed)
    yield "one-sided", *_shares(unequal, seed, alternative="greater")
    yield "`equal_var=True`, which must fail", *_shares(unequal, seed, equal_var=True)


def size(seed: int) -> Rows:
    """Random parts of the same ant colonies, ten in each group, with no names."""
    yield "nodes", "remedy", *HEADER
    colonies = [x.matrix for x in gw.read_many(realdata.ROOT / "studies" / "ants")]
    apart, overlapping = ((12, 12), (16, 16)), ((10, 15), (13, 18))
    for name, sizes, options in [
        ("12 and 16", apart, {"equal_size": True}),
        ("10 to 15, and 13 to 18", overlapping, {"covariates": "n_nodes"}),
        ("12 and 16", apart, {}),
    ]:
        study = partial(nulls.parts_of_colonies, colonies=colonies, sizes=sizes, **options)
        remedy = "".join(f"`{option}={value!r}`" for option, value in options.items())
        yield name, remedy or "none, which must fail", *_shares(study, seed)


def power(seed: int) -> Rows:
    """Equal spread: the share of 400 runs that find an effect, by default and with equal_var."""
    yield "groups", "effect", "test", "default", "`equal_var=True`"
    everywhere = nulls.mirrored(np.random.default_rng(seed).normal(size=(nulls.NODES,) * 2))
    one_entry = np.zeros_like(everywhere)
    one_entry[1, 4] = one_entry[4, 1] = 1
    for sizes in [(10, 30), (5, 12), (15, 15)]:
        error = np.sqrt(1 / sizes[0] + 1 / sizes[1])
        effects = {"whole": 0.5 * error * everywhere, "entry": 4.2 * error * one_entry}
        for test, effect in effects.items():
            study, place = partial(nulls.two_groups, sizes=sizes, effect=effect), HEADER.index(test)
            shares = [_shares(study, seed, equal_var=assumed)[place] for assumed in (False, True)]
            where = "in all entries" if test == "whole" else "in one"
            yield f"{sizes[0]} and {sizes[1]}", where, test, *shares


def speed(seed: int) -> Rows:
    """9,999 permutations of 50 networks of 100 nodes, with subnetworks and aspects."""
    yield "networks", "default", "`equal_var=True`"
    rng = np.random.default_rng(seed)
    directed, groups = rng.normal(size=(50, 100, 100)), np.arange(50) % 2
    undirected = nulls.mirrored(directed)
    has = [np.flatnonzero(rng.random(100) > 0.02) for _ in undirected]
    lacking = [
        gw.Network(x[np.ix_(own, own)], labels=own) for x, own in zip(undirected, has, strict=True)
    ]
    for name, networks, options in [
        ("undirected", undirected, {}),
        ("directed", directed, {}),
        ("undirected, two covariates", undirected, {"covariates": rng.normal(size=(50, 2))}),
        ("undirected, each lacking 2% of the nodes", lacking, {"known": "labels"}),
    ]:
        test = partial(
            gw.compare_groups, networks, groups, progress=False, **{"known": "order"} | options
        )
        yield name, *(duration(timed(test, equal_var=assumed)[1]) for assumed in (False, True))


if __name__ == "__main__":
    main(spread, absence, designs, size, power, speed, threads=None)
