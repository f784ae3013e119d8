"""The widgets that are open in this kernel, ours and everyone else's."""

from __future__ import annotations

from typing import Any

from ipywidgets.widgets import widget


def open_widgets() -> list[Any]:
    # ipywidgets deprecated `Widget.widgets` and gave it no public successor.
    instances = widget._instances if hasattr(widget, "_instances") else widget.Widget.widgets
    return list(instances.values())
