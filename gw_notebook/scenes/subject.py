"""The result to draw and how: checked once, for figures, widgets and exports alike."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..errors import GWError, check_choice, check_integer, check_number
from ..geometry import checks
from ..geometry.alignment import Alignment
from ..geometry.convert import argument, as_networks
from ..geometry.geodesic import Geodesic
from ..geometry.network import Network, with_matrix
from ..geometry.tangent import TangentVector
from ..stats.clustering import Clustering
from ..stats.compression import Compression
from ..stats.mean import FrechetMean
from ..stats.pca import TangentPCA
from .pair_scene import pair_scene
from .scene import VIEWS, network_scene
from .summary_scenes import DistanceTable

DRAWN = (
    Network
    | Alignment
    | Geodesic
    | FrechetMean
    | Compression
    | TangentPCA
    | Clustering
    | DistanceTable
)


class Subject(NamedTuple):
    result: Any
    view: str
    t: float | None
    steps: int | None
    threshold: float
    text: str


def subject_of(
    result: Any,
    view: str | None = None,
    t: float | None = None,
    steps: int | None = None,
    threshold: float = 0.0,
    networks: Any = None,
    search: dict[str, Any] | None = None,
) -> Subject:
    text = repr(result) if isinstance(result, TangentVector) else ""
    if networks is not None:
        result = _table(result, as_networks(networks), search or {})
    elif isinstance(result, TangentVector):
        result, view = with_matrix(result.base, result.matrix, "tangent vector"), view or "matrix"
    elif not isinstance(result, DRAWN):
        result = argument("result", result)
    return Subject(
        result,
        pick_view(result, view),
        None if t is None else check_number("t", t, 0, 1),
        None if steps is None else check_integer("steps", steps, minimum=2),
        check_number("threshold", threshold, 0, 1),
        text or repr(result),
    )


def pick_view(result: Any, view: str | None) -> str:
    """The view asked for, if this result has it, or the one that suits the data."""
    if isinstance(result, Geodesic):
        return pair_scene(result.alignment).pick_view(view)
    if isinstance(result, Alignment):
        return pair_scene(result).pick_view(view, "coupling")
    if isinstance(result, FrechetMean):
        return network_scene(result.network).pick_view(view, ("spread",))
    if isinstance(result, Compression):
        return network_scene(result.network).pick_view(view or "matrix")
    if isinstance(result, TangentPCA):
        return network_scene(result.mean).pick_view(view)
    if isinstance(result, Network):
        return network_scene(result).pick_view(view)
    first = result.centers[0] if isinstance(result, Clustering) else result.networks[0]
    return (
        network_scene(first).pick_view(None) if view is None else check_choice("view", view, VIEWS)
    )


def _table(distances: Any, networks: list[Network], search: dict[str, Any]) -> DistanceTable:
    matrix = checks.real_array(distances, "result")
    if matrix.shape != (len(networks),) * 2:
        raise GWError(
            f"with networks=, result must be their {len(networks)}×{len(networks)} matrix of "
            f"distances; got shape {matrix.shape}."
        )
    checks.check_finite(matrix)
    return DistanceTable(matrix, networks, search)
