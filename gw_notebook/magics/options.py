"""The magics' options: one table for parsing, help and completion."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import GWError, did_you_mean
from ..options import ABOUT
from .words import is_option

TRUTH = ("True", "False")


class Option(NamedTuple):
    """One ``--option``.

    Attributes:
        value: its value's name in the help; empty for a switch.
        words: values that are taken as they stand. Others are Python expressions.
        open_ended: whether any other bare word that names no variable is taken as it stands too.
    """

    value: str
    help: str
    words: tuple[str, ...] = ()
    open_ended: bool = False


# The shared options. A magic says --quiet for progress=False.
_SHARED = {
    name: Option(name[0].upper(), *about) for name, about in ABOUT.items() if name != "progress"
}
OPTIONS = _SHARED | {
    "t": Option("T", "where on the path to begin, from 0 to 1"),
    "steps": Option("N", "frames in the still picture"),
    "view": Option(
        "V",
        "what to show",
        (
            "graph",
            "shape",
            "cloud",
            "matrix",
            "circle",
            "coupling",
            "blowup",
            "spread",
            "typical",
            "loadings",
        ),
    ),
    "threshold": Option("T", "fade nodes lighter than this share of the heaviest"),
    "color": Option("C", "an attribute or a column to colour by", ("confidence", "none"), True),
    "edge_threshold": Option("T", "hide edges weaker than this share of the strongest"),
    "find": Option("NAME", "light up this node", open_ended=True),
    "partial": Option("S", "match only this share of the mass"),
    "objective": Option("O", "what a matching aims at", ("distortion", "overlap")),
    "sample": Option("K", "use K well-spread nodes of each network"),
    "sparse": Option("", "round a dense coupling to a sparse one"),
    "size": Option("K", "exactly K nodes"),
    "max_size": Option("K", "at most K nodes"),
    "one_to_one": Option("", "keep nodes whole; a network may lack some of the mean's"),
    "k": Option("K", "the number of clusters"),
    "n_components": Option("N", "the number of components"),
    "groups": Option("G", "each network's group: a column of their info, or an expression"),
    "on": Option("X", "each network's number: a column of their info, or an expression"),
    "covariates": Option("C", "what to adjust for, with commas between; also n_nodes"),
    "strata": Option("S", "each network's pair, litter or site"),
    "permutations": Option("N", "how many permutations to draw"),
    "equal_var": Option("", "assume that all networks vary alike"),
    "alternative": Option("A", "the direction that is tested", ("two-sided", "greater", "less")),
    "cluster_threshold": Option("P", "entries below this p-value form subnetworks; or None"),
    "equal_size": Option("", "cut every network to a random part of the smallest's size"),
    "info": Option("PATH", "a table with a row for each network, joined by name", open_ended=True),
    "join": Option(
        "C", "the column of --info that names the networks; several; or sub-{id}", (), True
    ),
    "init": Option("X", "where the search begins, or an earlier result to continue"),
    "step": Option("S", "the step rule", ("full", "armijo", "momentum")),
    "projection": Option("P", "how partners are averaged", ("weighted", "uniform")),
    "max_iter": Option("N", "give up after N iterations"),
    "tol": Option("T", "stop when the loss falls by less than this share"),
    "checkpoint": Option(
        "PATH", "keep the state in this file, and resume from it", open_ended=True
    ),
    "client": Option("C", "run on this Dask client"),
    "quiet": Option("", "show no progress bar"),
    "help": Option("", "show this text"),
    "weight": Option(
        "W",
        "a name: the edges' weights; a number after an input: its weight in a mean",
        open_ended=True,
    ),
    "kind": Option(
        "K", "what a table holds", ("matrix", "edgelist", "points", "timeseries", "two_mode")
    ),
    "labels": Option("L", "the nodes' names: a file, or a list", open_ended=True),
    "metric": Option(
        "M",
        "the distance between points; any of SciPy's",
        ("euclidean", "cosine", "correlation", "cityblock"),
        open_ended=True,
    ),
    "directed": Option("[B]", "whether edges have a direction", TRUTH),
    "key": Option("K", "which network of a file", open_ended=True),
    "sheet": Option("S", "which sheet of a workbook", open_ended=True),
    "missing": Option("N", "the number for missing values"),
    "header": Option("[B]", "whether the first row names the columns", TRUTH),
    "diagonal": Option("[B]", "whether a bare triangle has its diagonal", TRUTH),
    "decimal": Option("D", "the decimal mark", (".", ",")),
    "by": Option("C", "the column that splits a long table into networks", open_ended=True),
    "encoding": Option("E", "the text's encoding", open_ended=True),
}
# Options have their Python names; these have a shorter one too, which the help shows.
SHORT = {"n_jobs": "jobs", "n_components": "components"}
# What people try in place of --strata.
FOR_STRATA = {"pair", "pairs", "paired", "block", "blocks", "subject", "subjects", "within"}


def flag(name: str) -> str:
    return "--" + SHORT.get(name, name).replace("_", "-")


def separate(words: Sequence[str], allowed: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """The words that are not options, and the text of each option's value."""
    rest, values = [], {}
    queue = list(words)
    while queue:
        word = queue.pop(0)
        if not is_option(word):
            flags = [flag(name) for name in allowed]
            if f"-{word}" in flags and len(word) > 2:
                raise GWError(f"unknown option {word}. Did you mean '-{word}'?")
            rest.append(word)
            continue
        given, equals, value = ("--help" if word == "-h" else word).partition("=")
        name = given[2:].replace("-", "_")
        name = next((full for full, short in SHORT.items() if short == name), name)
        if name not in allowed:
            if name in FOR_STRATA and "strata" in allowed:
                raise GWError(
                    f"unknown option {given}. Use --strata, with the column that names each "
                    "network's pair or subject."
                )
            flags = [flag(name) for name in allowed]
            hint = did_you_mean(given[2:], [each[2:] for each in flags]).replace(" '", " '--")
            raise GWError(f"unknown option {given}.{hint or ' See --help.'}")
        if name in values:
            raise GWError(f"{given} is given twice. Keep one.")
        option = OPTIONS[name]
        if option.words == TRUTH and not equals:
            value = (
                queue.pop(0) if queue and queue[0].capitalize() in (*TRUTH, "0", "1") else "True"
            )
        elif option.value and not equals and queue and not is_option(queue[0]):
            value = queue.pop(0)
        if option.value and not value:
            raise GWError(f"{given} needs a value: {', '.join(option.words) or option.help}.")
        if equals and not option.value:
            raise GWError(f"{given} takes no value.")
        values[name] = value
    return rest, values


def describe(names: Sequence[str], views: Sequence[str]) -> str:
    lines = []
    for name in names:
        option = OPTIONS[name]
        choices = views if name == "view" else option.words
        words = f" ({', '.join(choices)})" if choices else ""
        lines.append(f"  {f'{flag(name)} {option.value}':<23}{option.help}{words}")
    return "\n".join(lines)
