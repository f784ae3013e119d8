"""Gromov-Wasserstein statistics on networks of different sizes, for Jupyter.

In a notebook, start with ``%load_ext gw_notebook`` and ``%gw_geodesic --help``.
"""

from __future__ import annotations

import importlib
import sys
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Public names load on first use, which keeps `%load_ext` instant.
_HOMES = {
    "errors": ("ConvergenceWarning", "GWError", "GWWarning"),
    "geometry.network": ("Network",),
    "geometry.convert": ("as_network",),
    "geometry.alignment": ("Alignment", "align", "distance"),
    "geometry.geodesic": ("Geodesic", "geodesic"),
    "geometry.tangent": ("TangentVector", "exp_map", "injectivity_radius", "inner", "log_map"),
    "stats.frechet": ("frechet_gradient", "frechet_loss"),
    "stats.mean": ("FrechetMean", "frechet_mean"),
    "stats.compression": ("Compression", "compress"),
    "stats.tangent_space": ("TangentSpace",),
    "stats.pca": ("TangentPCA", "tangent_pca"),
    "stats.pairwise": ("pairwise_distances",),
    "stats.clustering": ("Clustering", "kmeans"),
    "progress": ("Progress", "partial_result"),
    "_limits": ("limits",),
    "plots.figures": ("plot",),
    "plots.animation": ("export_gif",),
    "widgets.results": ("show",),
    "widgets.export": ("export_html",),
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = sorted(_HOME_OF)

if TYPE_CHECKING:
    from .errors import ConvergenceWarning as ConvergenceWarning
else:

    def __getattr__(name: str) -> Any:
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = getattr(importlib.import_module(f".{_HOME_OF[name]}", __name__), name)
        globals()[name] = value
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def load_ipython_extension(shell: Any) -> None:
    """Register the magics, their completion and the display of results."""
    from .magics.extension import load

    load(shell)


def _display_results_in_running_shell() -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None:
        from .magics.display import register_formatters

        register_formatters(shell)


_display_results_in_running_shell()
