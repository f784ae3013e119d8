"""Programs written against public_surface.txt must keep working.

Add to that file as the surface grows (``python tests/test_public_surface.py`` prints the present
one). A line may go only if the new one accepts all that it did.
"""

import dataclasses
import functools
import inspect
from pathlib import Path

import gw_notebook as gw
from gw_notebook.magics.commands import COMMANDS
from gw_notebook.magics.extension import GWMagics
from gw_notebook.magics.options import OPTIONS, flag
from gw_notebook.widgets import base, results

# Results come from functions; how they are constructed is not public.
CONSTRUCTED = ("Network", "TangentVector", "TangentSpace", "Dataset")
OPERATORS = ("__call__", "__len__", "__getitem__", "__add__", "__sub__", "__mul__", "__neg__")


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def members(name, kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    yield from (f"{name}.{field}" for field in [*fields, *getattr(kind, "_fields", ())])
    for member, value in vars(kind).items():
        if isinstance(value, property | functools.cached_property) and member[0] != "_":
            yield f"{name}.{member}"
        elif (
            (member[0] != "_" or member in OPERATORS)
            and inspect.isroutine(value)
            and "request" not in member
        ):
            yield f"{name}.{member}{signature(getattr(kind, member))}"


def surface():
    public = {name: getattr(gw, name) for name in gw.__all__}
    public |= {f"datasets.{name}": getattr(gw.datasets, name) for name in gw.datasets.__all__}
    for name, value in public.items():
        yield name + (signature(value) if inspect.isfunction(value) or name in CONSTRUCTED else "")
        if inspect.isclass(value):
            yield from members(name, value)
    yield from members("limits", type(gw.limits))
    for kind in (base.ResultWidget, results.PCAWidget):
        yield from (f"widget.{name}" for name in vars(kind) if name[0] != "_")
    for name, command in COMMANDS.items():
        yield f"%{name} {' '.join(command.arguments) or 'NETWORKS'}"
        yield from (f"%{name} {flag(option)}" for option in command.options)
    yield from (f"{flag(name)} {word}" for name, option in OPTIONS.items() for word in option.words)
    yield from (f"%config GWMagics.{name}" for name in GWMagics.class_trait_names(config=True))


def test_the_public_surface_is_the_pinned_one():
    pinned = Path(__file__).with_name("public_surface.txt").read_text(encoding="utf-8")
    assert set(surface()) == set(pinned.splitlines())


if __name__ == "__main__":
    print("\n".join(sorted(set(surface()))))
