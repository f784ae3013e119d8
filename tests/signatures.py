"""Compare two public surfaces, each a set of lines such as ``name`` or ``name(a, *, b=1)``."""

import ast
from inspect import Parameter

POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
STARRED = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def parse(lines):
    """Each name's parameters, with defaults as text; None for what has no signature."""
    parts = (line.partition("(") for line in lines)
    return {name: parameters(rest) if bracket else None for name, bracket, rest in parts}


def parameters(text):
    given = ast.parse(f"def f({text}: pass").body[0].args
    positional = [(a, Parameter.POSITIONAL_ONLY) for a in given.posonlyargs]
    positional += [(a, Parameter.POSITIONAL_OR_KEYWORD) for a in given.args]
    defaults = [None] * (len(positional) - len(given.defaults)) + given.defaults
    rows = [(*pair, default) for pair, default in zip(positional, defaults, strict=True)]
    rows.append((given.vararg, Parameter.VAR_POSITIONAL, None))
    keywords = zip(given.kwonlyargs, given.kw_defaults, strict=True)
    rows += [(a, Parameter.KEYWORD_ONLY, default) for a, default in keywords]
    rows.append((given.kwarg, Parameter.VAR_KEYWORD, None))
    stars = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}
    # Callers never see the name of a starred parameter.
    return {
        stars.get(kind, a.arg): (kind, default and ast.unparse(default))
        for a, kind, default in rows
        if a
    }


def breaks(released, present):
    """What a program written against the released lines could trip over."""
    new, found = parse(present), []
    for name, old in parse(released).items():
        if name not in new:
            found.append(f"{name} is gone")
        elif (old is None) != (new[name] is None):
            found.append(f"{name} {'must now' if old is None else 'can no longer'} be called")
        elif old is not None:
            found += [f"{name}: {fault}" for fault in faults(old, new[name])]
    return sorted(found)


def faults(old, new):
    for name, (kind, default) in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        if kind in POSITIONAL and place(name, old) != place(name, new):
            yield f"{name} has moved"
        if kind != new[name][0] == Parameter.POSITIONAL_ONLY:
            yield f"{name} is no longer a keyword"
        if default not in (None, new[name][1]):
            yield f"the default of {name} was {default}"
    for name, (kind, default) in new.items():
        if name not in old and default is None and kind not in STARRED:
            yield f"{name} is new and required"
        if "*" in old and kind in POSITIONAL and place(name, old) is None:
            yield f"{name} takes the place of a starred argument"


def place(name, signature):
    positional = [each for each, (kind, _) in signature.items() if kind in POSITIONAL]
    return positional.index(name) if name in positional else None


def additions(released, present):
    """A line for each new name or flag, and for each new or loosened parameter of an old name."""
    old, new, found = parse(released), parse(present), []
    for line in present:
        name = line.partition("(")[0]
        if name not in old:
            found.append(line)
        elif old[name] is not None and new[name] is not None:
            for parameter, (kind, default) in new[name].items():
                if old[name].get(parameter) != (kind, default):
                    value = "" if default is None else f"={default}"
                    position = place(parameter, new[name])
                    where = "" if position is None else f" at position {position}"
                    found.append(f"{name}: {parameter}{value}{where}")
    return sorted(found)
