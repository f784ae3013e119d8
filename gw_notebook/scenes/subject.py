"""The result to draw and how: checked once, for figures, widgets and exports alike."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..errors import GWError, check_choice, check_integer, check_number
from ..geometry import checks
from ..geometry.alignment import Alignment
from ..geometry.convert import argument, as_networks
from ..geometry.frozen import Frozen
from ..geometry.geodesic import Geodesic
from ..geometry.matching import Matching
from ..geometry.network import Network, with_matrix
from ..geometry.tangent import TangentVector
from . import findings_scene, pair_scene  # noqa: F401  (they register their kinds with pick_view)
from .scene import pick_view as pick_view
from .summary_scenes import DistanceTable


class Subject(NamedTuple):
    result: Any
    view: str
    t: float | None
    steps: int | None
    threshold: float
    text: str
    color: str | None = None


def subject_of(
    result: Any,
    view: str | None = None,
    t: float | None = None,
    steps: int | None = None,
    threshold: float = 0.0,
    networks: Any = None,
    search: dict[str, Any] | None = None,
    color: str | None = None,
) -> Subject:
    text = repr(result) if isinstance(result, TangentVector) else ""
    if networks is not None:
        result = _table(result, as_networks(networks), search or {})
    elif isinstance(result, TangentVector):
        result, view = with_matrix(result.base, result.matrix, "tangent vector"), view or "matrix"
    elif not isinstance(result, Frozen | DistanceTable):
        result = argument("result", result)
    return Subject(
        result,
        pick_view(result, view),
        None if t is None else check_number("t", t, 0, 1),
        None if steps is None else check_integer("steps", steps, minimum=2),
        check_number("threshold", threshold, 0, 1),
        text or repr(result),
        checked_color(result, color),
    )


def checked_color(result: Any, color: str | None) -> str | None:
    if color is None:
        return None
    if not isinstance(result, Alignment | Geodesic | Matching):
        raise GWError(f"color: a {type(result).__name__} has no colourings. Leave it out.")
    return check_choice("color", color, ("confidence",))


def _table(distances: Any, networks: list[Network], search: dict[str, Any]) -> DistanceTable:
    matrix = checks.real_array(distances, "result")
    if matrix.shape != (len(networks),) * 2:
        raise GWError(
            f"with networks=, result must be their {len(networks)}×{len(networks)} matrix of "
            f"distances; got shape {matrix.shape}."
        )
    checks.check_finite(matrix)
    return DistanceTable(matrix, networks, search)
