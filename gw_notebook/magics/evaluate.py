"""Evaluate the arguments of a magic in the user's namespace."""

from __future__ import annotations

import builtins
from typing import Any

from ..errors import GWError, blame, check_choice, did_you_mean
from .options import OPTIONS, flag


def evaluate(text: str, namespace: dict[str, Any]) -> Any:
    try:
        return eval(compile(text, "<argument>", "eval"), namespace)
    except SyntaxError as error:
        raise GWError(f"not a Python expression ({error.msg}).") from None
    except GWError:
        raise
    except NameError as error:
        known = [name for name in (*namespace, *dir(builtins)) if not name.startswith("_")]
        hint = did_you_mean(error.name, known) or " Define or import it first."
        raise GWError(f"name {error.name!r} is not defined.{hint}") from None
    except AttributeError as error:
        raise GWError(f"{error}.{did_you_mean(error.name, dir(error.obj))}") from None
    except Exception as error:
        raise GWError(f"{type(error).__name__}: {' '.join(str(error).split())}") from None


def option_value(name: str, text: str, namespace: dict[str, Any]) -> Any:
    option = OPTIONS[name]
    if not option.value:
        return True
    if text in option.words:
        return text
    if option.open_ended:
        # A variable of that name counts only if it could be the value, not a module or a function.
        known = text in namespace and not callable(namespace[text])
        if text.isidentifier() and not known:
            return text
    elif option.words and text.replace("-", "_").isidentifier() and text not in namespace:
        return check_choice(flag(name), text.replace("-", "_"), option.words)
    with blame(f"{flag(name)} {text}"):
        return evaluate(text, namespace)
