"""The widgets of a comparison of groups, and of a regression."""

from __future__ import annotations

from typing import Any

import numpy as np
import traitlets

from .._types import Array
from ..geometry.posing import moved
from ..network.network import Network, count, with_name
from ..scenes.findings_scene import (
    ListedEntry,
    captions_of,
    change_name,
    change_of,
    findings_scene,
    group_colour,
    group_numbers,
    listed_entries,
    overshoot_note,
    stops_of,
    stressed_note,
)
from ..scenes.scene import Scene, evenly, reduction_note, short
from ..scenes.subnetworks import member_cells, significant_subnetwork, subnetworks_of
from ..scenes.summary_scenes import input_names
from ..scenes.verdict import (
    MEANINGS,
    OF_THE_SET,
    about_subnetwork,
    aspects_of,
    headline,
    method_note,
    pairs_of,
    verdict_of,
)
from ..stats.findings import LEVEL
from .base import ResultWidget
from .encoding import Json, pack, scale_json

MOST_LISTED, CLOSEST_LISTED, MOST_INPUTS = 200, 10, 500
# The bits of a cell's mark. One matrix holds both, which keeps outputs small.
SIGNIFICANT, IN_SUBNETWORK = 1, 2


def _number(value: float) -> float | None:
    """JSON has no NaN and no infinity."""
    return float(value) if np.isfinite(value) else None


def _row(name: str, change: float, p_value: float) -> Json:
    return {
        "name": name,
        "change": _number(change),
        "p_value": p_value,
        "significant": p_value <= LEVEL,
    }


def _entry_json(entry: ListedEntry, shown: Array) -> Json:
    values = entry.values[shown]
    absent = np.isnan(values)
    # A filler among the values costs them no precision.
    values = np.where(absent, 0 if absent.all() else np.nanmin(values), values)
    numbers = {name: _number(getattr(entry, name)) for name in ("change", "low", "high")}
    return entry._asdict() | numbers | {"values": pack(values), "absent": pack(absent)}


class _FindingsWidget(ResultWidget):
    """``selection`` holds rows of ``to_frame()``, among those that are listed.

    ``subnetwork`` is the row of ``subnetworks`` that lights up, or None.
    """

    subnetwork = traitlets.CInt(None, allow_none=True).tag(sync=True)

    @traitlets.validate("subnetwork")
    def _check_subnetwork(self, proposal: Any) -> int | None:
        number, listed = proposal["value"], len(subnetworks_of(self.result, MOST_LISTED))
        if number is not None and not 0 <= number < listed:
            others = f" or a number from 0 to {listed - 1}" if listed else ": this result has none"
            raise traitlets.TraitError(f"subnetwork takes None{others}.")
        return number

    def _own_traits(self) -> dict[str, Any]:
        found = significant_subnetwork(self.result)
        return {"subnetwork": None if found is None else found.number}

    def _selectable(self) -> int:
        return len(self._data["entries"]["rows"])

    def _describe(self) -> Json:
        result, scene = self.result, findings_scene(self.result)
        networks = [a.target for a in result.mean.alignments]
        shown, names = evenly(len(networks), MOST_INPUTS), input_names(networks)
        entries, significant = listed_entries(result, MOST_LISTED, CLOSEST_LISTED)
        rows = [_entry_json(entry, shown) for entry in entries]
        change, pairs = change_of(result, scene), pairs_of(result)
        # Of more groups, the browser shows any two, and each of those says what it lacks.
        is_untested = np.isnan(change) & (len(scene.layers) == 2)
        if len(scene.layers) > 2:
            means = np.array(scene.extreme_matrices())
            change = np.fmax.reduce(means) - np.fmin.reduce(means)
        return {
            "kind": "findings",
            "verdict": verdict_of(result)._asdict(),
            "aspects": {
                "rows": [
                    _row(*each) | {"about": MEANINGS[each.name]} for each in aspects_of(result)
                ],
                "note": f"{change_name(result)}; the pattern's change has no sign.",
            },
            "subnetworks": self._subnetworks(scene),
            "pairs": {
                "rows": [_row(*pair) for pair in pairs[:MOST_LISTED]],
                "note": reduction_note(MOST_LISTED, len(pairs), "pairs"),
            },
            "title": headline(result),
            "method": f"{method_note(result)} {overshoot_note(result)}".strip(),
            "stressedNote": stressed_note(result),
            "scene": self._scene_json(scene, *stops_of(result), rough_from=len(scene.layers)),
            "stops": [short(stop.name, 30) for stop in stops_of(result)],
            "span": self._span(),
            "changeName": change_name(result),
            "changeScale": scale_json(scene.scale_of_change(change)),
            "untested": pack(is_untested) if is_untested.any() else None,
            "marks": pack(self._marks(scene)),
            "entries": {"rows": rows, "significant": significant},
            "nodes": self._nodes(),
            "inputs": {
                "numbers": shown.tolist(),
                "names": [names[i] for i in shown],
                "scores": [pack(column) for column in result._scores[shown].T],
                "note": reduction_note(len(shown), len(networks), "networks"),
            },
        } | self._design(shown)

    def _marks(self, scene: Scene) -> Array:
        significant = self.result.entry_p_values[np.ix_(scene.nodes, scene.nodes)] <= LEVEL
        members = member_cells(self.result, scene, subnetworks_of(self.result, MOST_LISTED))
        return SIGNIFICANT * significant + IN_SUBNETWORK * members

    def _subnetworks(self, scene: Scene) -> Json:
        rows = [
            _row(f"{each.number}: {count(len(each.nodes), 'node')}", len(each.ends), each.p_value)
            | {
                "about": about_subnetwork(self.result, each),
                "litNote": each.lit_note(scene),
                "nodes": np.unique(each.places(scene)).tolist(),
                "edges": pack(each.edges(scene)),
            }
            for each in subnetworks_of(self.result, MOST_LISTED)
        ]
        # The verdict says whose the p-value is, if any is significant.
        note = "" if significant_subnetwork(self.result) else f"None is significant. {OF_THE_SET} "
        return {"rows": rows, "note": note}

    def _nodes(self) -> Json:
        frame, names = self.result.node_frame(), captions_of(self.result)
        significant = int((frame["p_value"] <= LEVEL).sum())
        listed = frame.head(min(MOST_LISTED, significant) or CLOSEST_LISTED)
        sizes = listed[self.result._estimates()[-1].name]
        rows = [
            _row(names[node], size, p_value) | {"row": node}
            for node, size, p_value in zip(
                listed.index.tolist(), sizes, listed["p_value"], strict=True
            )
        ]
        return {"rows": rows, "significant": significant}

    def _span(self) -> float:
        """What the difference between two stops is divided by."""
        return 1.0

    def _design(self, shown: Any) -> Json:
        """The groups, or the numbers, of these inputs."""
        raise NotImplementedError


class ComparisonWidget(_FindingsWidget):
    """Also has ``between``: the two groups that ``t`` runs between, by their place in ``means``."""

    between = traitlets.List(traitlets.CInt()).tag(sync=True)

    @property
    def network(self) -> Network:
        start, end = (stops_of(self.result)[number] for number in self.between)
        fusion = self.result._fusion
        features = self.t * (fusion.features(end) - fusion.features(start))
        blend = moved(start, fusion, self.t * (end.matrix - start.matrix), features)
        return with_name(blend, f"{start.name} to {end.name}, t = {self.t:g}")

    @traitlets.validate("between")
    def _check_between(self, proposal: Any) -> list[int]:
        pair, groups = proposal["value"], len(self.result.means)
        if len(pair) != 2 or not all(0 <= number < groups for number in pair):
            raise traitlets.TraitError(f"between takes two numbers from 0 to {groups - 1}.")
        return pair

    def _own_traits(self) -> dict[str, Any]:
        return super()._own_traits() | {"between": [0, 1]}

    def _design(self, shown: Any) -> Json:
        return {
            "values": pack(group_numbers(self.result)[shown]),
            "colours": [group_colour(number) for number in range(len(self.result.means))],
        }


class RegressionWidget(_FindingsWidget):
    """``t`` runs over the range of the data. ``value`` is the same place in their own units."""

    @property
    def value(self) -> float:
        values = self.result.values
        return float(min(values.min() + self.t * self._span(), values.max()))

    @value.setter
    def value(self, value: float) -> None:
        low, high = self.result.values.min(), self.result.values.max()
        if not low <= value <= high:
            raise traitlets.TraitError(f"value takes a number from {low:g} to {high:g}.")
        self.t = float((value - low) / self._span())

    @property
    def network(self) -> Network:
        return self.result.at(self.value)

    def _span(self) -> float:
        return float(np.ptp(self.result.values))

    def _design(self, shown: Any) -> Json:
        values = self.result.values
        return {
            "values": pack(values[shown]),
            "number": {
                "name": short(self.result._name, 30),
                "scale": {"low": float(values.min()), "high": float(values.max())},
            },
        }
