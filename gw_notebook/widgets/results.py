"""A widget for each kind of result, and `show`, which picks it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import traitlets

from .._types import Array
from ..errors import GWError
from ..geometry.alignment import Alignment, align
from ..geometry.geodesic import Geodesic
from ..geometry.matching import Matching
from ..geometry.network import Network, with_name
from ..scenes.colours import Scale
from ..scenes.pair_scene import alignment_of, confidence_of, pair_scene
from ..scenes.scene import MAX_NODES, evenly, network_scene, reduction_note, short
from ..scenes.subject import Subject, subject_of
from ..scenes.summary_scenes import (
    MAX_COMPONENTS,
    DistanceTable,
    block_order,
    input_names,
    map_points,
    pca_scene,
)
from ..stats.clustering import Clustering
from ..stats.comparison import GroupComparison
from ..stats.compression import Compression
from ..stats.mean import FrechetMean
from ..stats.pca import TangentPCA, along_components
from ..stats.regression import Regression
from .base import ResultWidget
from .encoding import Json, glyphs_json, pack, pair_json, scale_json, scene_json
from .findings import ComparisonWidget, RegressionWidget

# What a selection opens shares the output's 5 MB with the rest of the widget.
DETAIL_NODES, MAX_LISTED, MAX_POINTS, MAX_CENTRES = 300, 300, 5000, 24


class NetworkWidget(ResultWidget):
    @property
    def network(self) -> Network:
        return self.result

    def _selectable(self) -> int:
        return len(self.result)

    def _describe(self) -> Json:
        scene = scene_json(network_scene(self.result))
        return {"kind": "network", "scene": scene, "name": short(self.result.name or "")}


class GeodesicWidget(ResultWidget):
    _confidence = traitlets.Dict().tag(sync=True)

    @traitlets.observe("color")
    def _send_confidence(self, _: Any) -> None:
        if self.color == "confidence" and not self._confidence:
            self._confidence = pack(confidence_of(self.result))

    @property
    def _alignment(self) -> Alignment:
        return alignment_of(self.result)

    @property
    def network(self) -> Network:
        return Geodesic(self._alignment)(self.t)

    def _selectable(self) -> int:
        return len(self._alignment.mass)

    def _describe(self) -> Json:
        pair = pair_json(pair_scene(self._alignment))
        return {"kind": "pair", "pair": pair | {"oneToOne": isinstance(self.result, Matching)}}


class _OpensGeodesics(ResultWidget):
    """Selecting an input opens the geodesic from its mean to it."""

    def _selectable(self) -> int:
        return len(self.result.alignments)

    def _on_selected_geodesic(self) -> Network:
        return Geodesic(self.result.alignments[self.selection[0]])(self.t)

    def _describe_selection(self, selection: list[int]) -> Json:
        pair = pair_json(pair_scene(self.result.alignments[selection[0]], DETAIL_NODES))
        pair["names"][1] = self._names()[selection[0]]
        return {"of": selection, "pair": pair}

    def _selections_to_export(self) -> Iterable[list[int]]:
        return ([i] for i in range(self._selectable()))

    def _names(self) -> list[str]:
        return input_names([a.target for a in self.result.alignments])

    def _listed(self, members: Array) -> Json:
        """Inputs and their distances; the farthest, if there are too many."""
        distances, names = self.result.distances, self._names()
        shown = members
        if len(members) > MAX_LISTED:
            shown = members[np.argsort(-distances[members], kind="stable")[:MAX_LISTED]]
        rows = [[int(i), names[i], float(distances[i])] for i in shown]
        return {"rows": rows, "total": len(members), "farthest": float(distances.max())}


class MeanWidget(_OpensGeodesics):
    @property
    def network(self) -> Network:
        return self._on_selected_geodesic() if self.selection else self.result.network

    def _describe(self) -> Json:
        mean, scene = self.result, network_scene(self.result.network)
        spread = mean.spread[np.ix_(scene.nodes, scene.nodes)]
        return {
            "kind": "mean",
            "scene": scene_json(scene),
            "size": len(mean.network),
            "spread": pack(spread, rough=True),
            "spreadScale": scale_json(Scale.of(spread)),
            "history": mean.history.tolist(),
            "converged": mean.converged,
            "inputs": self._listed(np.arange(len(mean.alignments))),
        }


class ClusteringWidget(_OpensGeodesics):
    @property
    def network(self) -> Network:
        return self._on_selected_geodesic() if self.selection else self.result.centers[0]

    def _describe(self) -> Json:
        found, centres = self.result, self.result.centers[:MAX_CENTRES]
        nodes = int(350 / len(centres) ** 0.5)
        clusters = [
            {
                "scene": scene_json(network_scene(centre, nodes)),
                "inputs": self._listed(np.flatnonzero(found.labels == number)),
            }
            for number, centre in enumerate(centres)
        ]
        note = reduction_note(len(centres), len(found.centers), "clusters")
        return {"kind": "clustering", "clusters": clusters, "loss": found.loss, "note": note}


class CompressionWidget(ResultWidget):
    @property
    def network(self) -> Network:
        return self.result.network

    def _selectable(self) -> int:
        return len(self.result.network)

    def _describe(self) -> Json:
        found, original = self.result, self.result.alignment.source
        order, note = block_order(found)
        matrix = original.matrix[np.ix_(order, order)]
        labels = original.labels or range(len(original))
        return {
            "kind": "compression",
            "scene": scene_json(network_scene(found.network)),
            "matrix": pack(matrix),
            "scale": scale_json(Scale.of(matrix)),
            "blocks": pack(found.blocks[order]),
            "labels": [short(labels[i]) for i in order],
            "name": short(original.name or "Original"),
            "size": len(original),
            "distance": found.alignment.distance,
            "note": note,
        }


class PCAWidget(ResultWidget):
    """Also has ``sigmas``: the sliders' places, in standard deviations."""

    sigmas = traitlets.List(traitlets.CFloat()).tag(sync=True)

    @property
    def network(self) -> Network:
        pca, count = self.result, len(self.sigmas)
        lengths = self.sigmas * np.sqrt(pca.explained_variance[:count])
        return along_components(pca, lengths)

    @traitlets.validate("sigmas")
    def _check_sigmas(self, proposal: Any) -> list[float]:
        count = min(MAX_COMPONENTS, len(self.result.components))
        if len(proposal["value"]) != count or not np.isfinite(proposal["value"]).all():
            raise traitlets.TraitError(f"sigmas takes {count} finite numbers, one for each slider.")
        return proposal["value"]

    def _own_traits(self) -> dict[str, Any]:
        return {"sigmas": [0.0] * min(MAX_COMPONENTS, len(self.result.components))}

    def _selectable(self) -> int:
        return len(self.result.networks)

    def _describe(self) -> Json:
        pca, scene = self.result, pca_scene(self.result)
        shown, count = evenly(len(pca.networks), MAX_POINTS), len(scene.layers) - 1
        return {
            "kind": "pca",
            "scene": scene_json(scene, rough_from=1) | {"suits": self._subject.view},
            "ratios": pca.explained_variance_ratio[:count].tolist(),
            "deviations": np.sqrt(pca.explained_variance[:count]).tolist(),
            "scores": [pack(column) for column in pca.scores[shown, :count].T],
            "items": _items(pca.networks, shown, self._subject.view),
        }

    def _describe_selection(self, selection: list[int]) -> Json:
        scene = network_scene(self.result.networks[selection[0]], DETAIL_NODES)
        return {"of": selection, "scene": scene_json(scene)}

    def _selections_to_export(self) -> Iterable[list[int]]:
        return ([i] for i in range(self._selectable()))


class DistancesWidget(ResultWidget):
    _last: tuple[list[int], Alignment] | None = None

    @property
    def network(self) -> Network:
        if len(self.selection) != 2:
            raise GWError("network: no pair is selected. Click one, or set selection = [i, j].")
        return Geodesic(self._align(self.selection))(self.t)

    def _selectable(self) -> int:
        return len(self.result.networks)

    def _describe(self) -> Json:
        table, shown = self.result, self.result.shown()
        return {
            "kind": "distances",
            "matrix": pack(table.distances[np.ix_(shown, shown)]),
            "scale": scale_json(Scale(0, table.distances.max() or 1, 1, False)),
            "map": [pack(column) for column in map_points(table).T],
            "items": _items(table.networks, shown, self._subject.view),
        }

    def _align(self, pair: list[int]) -> Alignment:
        if self._last is None or self._last[0] != pair:
            table, names = self.result, input_names(self.result.networks)
            x, y = (with_name(table.networks[i], names[i]) for i in pair)
            self._last = (list(pair), align(x, y, progress=False, **table.pair_options))
        return self._last[1]

    def _describe_selection(self, selection: list[int]) -> Json:
        if len(selection) != 2:
            return {}
        return {
            "of": selection,
            "pair": pair_json(pair_scene(self._align(selection), DETAIL_NODES)),
        }

    def _selections_to_export(self) -> Iterable[list[int]]:
        return map(list, itertools.combinations(range(min(self._selectable(), MAX_NODES)), 2))


def _items(networks: Sequence[Network], shown: Array, view: str) -> Json:
    names = input_names(networks)
    return {
        "numbers": shown.tolist(),
        "names": [names[i] for i in shown],
        "glyphs": glyphs_json([networks[i] for i in shown], view),
        "note": reduction_note(len(shown), len(networks), "networks"),
    }


WIDGETS: dict[type, type[ResultWidget]] = {
    Network: NetworkWidget,
    Alignment: GeodesicWidget,
    Geodesic: GeodesicWidget,
    Matching: GeodesicWidget,
    FrechetMean: MeanWidget,
    Compression: CompressionWidget,
    TangentPCA: PCAWidget,
    Clustering: ClusteringWidget,
    DistanceTable: DistancesWidget,
    GroupComparison: ComparisonWidget,
    Regression: RegressionWidget,
}


def widget_of(subject: Subject) -> ResultWidget:
    return next(widget for kind, widget in WIDGETS.items() if isinstance(subject.result, kind))(
        subject
    )


def show(
    result: Any,
    *,
    view: str | None = None,
    t: float | None = None,
    threshold: float = 0.0,
    networks: Any = None,
    color: str | None = None,
) -> ResultWidget:
    """The widget of a network or a result.

    Args:
        view: ``graph``, ``shape`` (for distance matrices) or ``matrix``; by default the one that
            suits the data. A geodesic also has ``coupling`` and ``blowup``, a mean ``spread``.
        t: where on a geodesic to begin.
        threshold: fade nodes lighter than this share of the heaviest.
        networks: with a matrix from `pairwise_distances` as the result, the networks it is of.
        color: ``confidence`` colours a coupling by it.
    """
    return widget_of(subject_of(result, view, t, None, threshold, networks, color=color))
