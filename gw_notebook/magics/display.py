"""Attach pictures to the result types, so that they show wherever IPython displays them."""

from __future__ import annotations

import weakref
from typing import Any

# By name, so that registering imports nothing.
RESULT_TYPES = (
    ("geometry.network", "Network"),
    ("geometry.alignment", "Alignment"),
    ("geometry.geodesic", "Geodesic"),
    ("stats.mean", "FrechetMean"),
)

# How a magic was asked to show the result that it returned.
_display_options: weakref.WeakKeyDictionary[Any, dict[str, Any]] = weakref.WeakKeyDictionary()


def register_formatters(shell: Any) -> None:
    def bundle(result: Any) -> dict[str, Any]:
        if "image/png" not in shell.display_formatter.active_types:
            return {}  # a terminal
        from ..plots.figures import plot

        figure: Any = plot(result, **_display_options.get(result, {}))
        return {"image/png": figure._repr_png_(), "text/plain": repr(result)}

    for module, name in RESULT_TYPES:
        formatter = shell.display_formatter.mimebundle_formatter
        formatter.for_type_by_name(f"gw_notebook.{module}", name, bundle)


def prepare_display(result: Any, options: dict[str, Any]) -> None:
    """Check the options now, while a mistake can still be the magic's error."""
    if options:
        from ..plots.figures import check_options

        check_options(result, **options)
        _display_options[result] = options
