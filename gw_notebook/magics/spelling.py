"""The core's messages name Python arguments. Under a magic they are spelt as its flags."""

from __future__ import annotations

import re

from .commands import COMMANDS, FILE, INFO
from .options import OPTIONS, flag

NAMED_STEP = re.compile(r"\bthe (relation|covariate) '([\w,]+)'(?: or '(\w+)')?")
ARGUMENT = re.compile(
    r"""
    (?<=[ .]) (\w+) = (?: '([\w.,]+)' | (\w+) )? (?![\w'"])
    (?! [^(]* \) )        # not among a call's arguments
    (?! \S* \.[A-Za-z] )  # nor in a file's name, such as "run.seed=1.csv"
    """,
    re.VERBOSE,
)


def in_flags(message: str, command: str) -> str:
    """For example, ``missing=0`` becomes ``--missing 0``."""
    own = COMMANDS[command].options
    message = message.replace("geodesic(..., sparse=True)", "%gw_geodesic --sparse")
    message = message.replace("join= (--join)", "--join")
    message = re.sub(r"\bjoin=(?='[^']*\{|'')", "--join ", message)  # a pattern keeps its quotes
    message = message.replace("read them all with read_many", "give the file to a cell magic")
    message = re.sub(r" \(in a magic, [^)]*\)", "", message)
    message = NAMED_STEP.sub(_step_as_flag, message)
    message = ARGUMENT.sub(lambda found: _argument_as_flag(found, {*FILE, *INFO, *own}), message)
    first = re.match(r"\w+(?=[ :])", message)
    return flag(first[0]) + message[first.end() :] if first and first[0] in own else message


def _argument_as_flag(argument: re.Match[str], options: set[str]) -> str:
    name, value = argument[1], argument[2] or argument[3] or ""
    if name not in options:
        return argument[0]
    if not OPTIONS[name].value:  # a switch, which is off unless it is given
        return f"no {flag(name)}" if value == "False" else flag(name)
    return f"{flag(name)} {value}".rstrip()


def _step_as_flag(phrase: re.Match[str]) -> str:
    name, *values = filter(None, phrase.groups())
    option = flag("covariates" if name == "covariate" else name)
    return " or ".join(f"{option} {value}" for value in values)
