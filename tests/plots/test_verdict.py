"""The words and pictures of what a test found."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from drawn import faults, words
from matplotlib.collections import QuadMesh
from matplotlib.colors import rgb_to_hsv
from planted_path import PATH, compared, planted

import gw_notebook as gw
from gw_notebook.scenes.colours import LIGHT, rgb
from gw_notebook.scenes.findings_scene import findings_scene, group_colour
from gw_notebook.scenes.subnetworks import significant_subnetwork
from gw_notebook.scenes.verdict import method_note, verdict_of

STORED = Path(__file__).parents[1] / "io" / "stored" / "e06ef94"


def said(result):
    answer, findings, _ = verdict_of(result)
    return " ".join([answer, *findings])


def test_nothing_is_found_only_if_no_test_is_significant():
    none = compared(effect=0)
    assert said(none).startswith("Nothing found.") and "does not rule out" in said(none)
    assert "Nothing found." in gw.plot(none).get_suptitle()

    whole = said(replace(none, p_value=0.01))
    assert whole.startswith("The groups differ as a whole. No single place")
    small = np.r_[0.01, np.ones(len(none.node_p_values) - 1)]
    assert said(replace(none, node_p_values=small)).startswith("The groups differ at 1 node.")
    entries = said(replace(none, entry_p_values=np.where(np.diag(small < 1), 0.01, 1)))
    assert "at 1 entry" in entries and "whole test is not significant" in entries
    for field in ("aspect_p_values", "subnetwork_p_values"):
        details = replace(compared()._details, aspect_p_values=np.ones(5))
        details = replace(details, subnetwork_p_values=np.ones_like(details.subnetwork_p_values))
        details = replace(details, **{field: getattr(details, field) / 100})
        assert said(replace(none, _details=details)).startswith("The groups differ")


@pytest.mark.parametrize(
    ("effect", "higher", "trend"), [(5, "higher in b", "rising"), (-5, "higher in a", "falling")]
)
def test_the_verdict_says_which_way(effect, higher, trend):
    text = said(compared(effect))
    assert f"Level (the mean weight) is {higher}" in text
    assert f"Subnetwork 0: 4 entries on 5 nodes, {higher}" in text and "not to its entries" in text
    assert f"4 entries, {higher}" in said(compared(effect, cluster_threshold=None))
    along = gw.regress(planted(effect), np.arange(24) // 12, known="order", permutations=199)
    assert f"4 entries on 5 nodes, {trend} with value" in said(along)


def test_the_pairs_that_differ_are_named():
    groups = ["a", "b"] * 6 + ["c"] * 12
    text = said(gw.compare_groups(planted(9), groups, known="order", permutations=999))
    assert "a and c (p" in text and "b and c (p" in text and "a and b" not in text


def test_the_note_gives_the_method_that_was_used():
    assert "Welch" in method_note(compared()) and "One-sided" not in method_note(compared())
    note = method_note(compared(equal_var=True, alternative="less", covariates={"age": range(24)}))
    assert "Equal variances" in note and "Welch" not in note and "flips" not in note
    assert "One-sided, for weights higher in a" in note and "Adjusted for age" in note
    cut = gw.compare_groups(
        planted(0), [0, 1] * 12, equal_size=True, permutations=19, effort="fast"
    )
    assert "size of the smallest" in method_note(cut)


def test_the_note_names_the_statistic_of_the_design():
    options = {"known": "order", "permutations": 19}
    trend = method_note(gw.regress(planted(0), range(24), **options))
    assert "HC2" in trend and "Welch" not in trend and "sign flips" in trend
    paired = method_note(compared(strata=list(range(12)) * 2))
    assert paired.startswith("The paired t") and "flips" not in paired
    assert "HC2" in method_note(compared(strata=[0, 1] * 12))
    assert "Forsythe" in method_note(gw.compare_groups(planted(0), [0, 1, 2] * 8, **options))


@pytest.mark.parametrize("test", [gw.compare_groups, gw.regress])
def test_places_that_rest_on_a_search_say_so(test):
    design, quick = np.arange(24) // 12, {"permutations": 199, "effort": "fast"}
    # Unrelated networks, so that the matching means nothing.
    networks = list(np.random.default_rng(0).normal(0.5 * design[:, None, None], 1, (24, 8, 8)))
    found = test(networks, design, **quick)
    assert verdict_of(found).answer.endswith("if the matching is right.")
    for view in (None, "entries", "change", "subnetwork"):
        text = " ".join(" ".join(words(gw.plot(found, view=view))).split())
        assert text.count("only if it passes the checks of summary()") == 1
    assert not found._failed_checks()  # drawing has not run them

    assert not found.summary().checks["passed"][["chance", "stability"]].any()
    assert "rest on a search's matching" in found.summary().outcome
    assert "failed the checks of chance and stability" in verdict_of(found).cautions[0]

    known = verdict_of(test(networks, design, known="order", **quick))
    assert " at " in known.answer and "matching" not in str(known)
    assert "matching" not in str(verdict_of(test(networks, [0, 1] * 12, **quick)))


def test_cautions_are_in_the_figure():
    found = compared()
    figure = gw.plot(replace(found, _details=replace(found._details, cautions=("Mind $this$.",))))
    assert any(text.startswith("Caution: Mind") for text in words(figure)) and not faults(figure)


def test_the_subnetwork_lights_up_in_the_graph_and_the_change():
    found = compared()
    points = findings_scene(found).layers[0].points
    for figure in (gw.plot(found), gw.plot(found, view="subnetwork")):
        (lit,) = (x for x in figure.axes[0].collections if x.get_gid() == "subnetwork")
        assert sorted(x.tolist() for x in lit.get_segments()) == sorted(points[PATH].tolist())
        assert not faults(figure)
    change = gw.plot(found, view="change").axes[0]
    (veil,) = (x for x in change.collections if isinstance(x, QuadMesh))
    assert np.argwhere(np.triu(veil.get_array().mask)).tolist() == PATH


def test_of_a_large_subnetwork_the_largest_changes_are_lit():
    rng = np.random.default_rng(0)
    change = np.triu(rng.uniform(1, 9, (150, 150)), 1)
    upper = np.triu(rng.uniform(0, 0.1, (10, 150, 150)), 1)
    upper[:5] += change
    upper[5:] += 9 * (np.triu(rng.random((150, 150)), 1) > 0.5) * (change < 5)  # alike in scale
    networks = list(upper + upper.transpose(0, 2, 1))
    found = gw.compare_groups(networks, [0] * 5 + [1] * 5, known="order")
    strongest = found.to_frame().nsmallest(60, "difference")[["row", "column"]].to_numpy()
    assert significant_subnetwork(found).edges(findings_scene(found)).tolist() == strongest.tolist()

    figure = gw.plot(found)
    drawn = [x for ax in figure.axes for x in ax.collections]
    heavy, light = (x.get_linewidths() for x in drawn if x.get_gid() == "subnetwork")
    assert len(heavy) == 60 and min(heavy) > 3 * max(light)
    assert "only the 60 that change most" in " ".join(" ".join(words(figure)).split())


def test_no_group_has_the_hue_of_a_finding():
    meant = [LIGHT.subnetwork, LIGHT.rise, LIGHT.fall, LIGHT.plain]
    hues = rgb_to_hsv(rgb([group_colour(0), group_colour(1), *meant]))[:, 0]
    apart = np.abs(hues[:2, None] - hues[2:])
    assert np.minimum(apart, 1 - apart).min() > 0.1


def test_the_aspects_and_the_intervals_are_those_of_the_tables():
    found = compared()
    bars = gw.plot(found, view="aspects").axes[0].patches
    np.testing.assert_allclose([10 ** -bar.get_width() for bar in bars], found.aspects["p_value"])
    (lines,) = gw.plot(found, view="entries").axes[0].collections
    intervals = np.array(lines.get_segments())[:, :, 0]
    np.testing.assert_allclose(intervals, found.to_frame()[["low", "high"]][:4])


@pytest.mark.parametrize("kind", ["GroupComparison", "Regression"])
def test_a_stored_result_claims_no_test_that_it_lacks(kind):
    found = gw.load(STORED / f"{kind}-plain.npz")
    text = " ".join(words(gw.plot(found)))
    assert "Equal variances" in text and "aspect" not in text and "ubnetwork" not in text
    assert gw.show(found).subnetwork is None
    for view in ("aspects", "subnetwork"):
        with pytest.raises(gw.GWError, match=r"view: .*again"):
            gw.plot(found, view=view)
