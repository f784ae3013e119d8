"""Two networks in different units."""

import numpy as np
import pytest

import gw_notebook as gw


def clouds(factor, size=20):
    x, y = np.random.default_rng(0).normal(size=(2, size, 2))
    return [gw.Network.from_points(z, attributes={"v": z[:, 0]}) for z in (x, factor * y)]


@pytest.mark.parametrize(
    "compare",
    [
        gw.distance,
        gw.geodesic,
        gw.match,
        lambda *pair, **options: gw.pairwise_distances(pair, **options),
        lambda *pair, **options: gw.frechet_mean(pair, **options),
    ],
)
def test_a_scale_that_decides_is_warned_of_and_the_advice_works(compare):
    with pytest.warns(gw.GWWarning, match=r"differ \d,\d{3}-fold.*'unit'"):
        compare(*clouds(5000))
    compare(*clouds(5000), relation="unit")
    compare(*clouds(10))


def test_large_networks_are_warned_of_too():
    with pytest.warns(gw.GWWarning, match="decides the distance"):
        gw.distance(*clouds(5000, 2500), effort="fast")


def test_a_scale_that_plays_no_part_is_not():
    x, y = clouds(5000)
    assert gw.distance(x, y, attributes="v", alpha=0) > 0
    assert len(gw.match(x, y, objective="overlap").pairs) == 20
    assert gw.distance(x, np.zeros((20, 20))) > 0


def counts_and_part(factor):
    """Heavy-tailed counts, and most of their nodes with the weights divided by a factor."""
    rng = np.random.default_rng(0)
    strength = rng.lognormal(0, 0.7, 40)
    whole = rng.poisson(np.outer(strength, strength)) * (rng.random((40, 40)) < 0.4) * 1.0
    names = [f"cell {k}" for k in range(40)]
    return gw.Network(whole[:34, :34] / factor, labels=names[:34]), gw.Network(whole, labels=names)


@pytest.mark.parametrize("order, heavier", [(1, "second"), (-1, "first")])
def test_a_matching_that_drops_the_strongest_nodes_names_remedies_that_work(order, heavier):
    pair = counts_and_part(5)[::order]
    remedies = "'unit'.*objective='overlap'.*known='labels'"
    with pytest.warns(gw.GWWarning, match=f"{heavier} network.*unmatched.*{remedies}"):
        misled = gw.match(*pair)
    whole = max(pair, key=len)
    assert whole.labels[(whole.matrix**2).sum(axis=1).argmax()] in misled.unmatched
    for remedy in {"relation": ["log", "unit"]}, {"objective": "overlap"}, {"known": "labels"}:
        assert np.mean([a == b for a, b in gw.match(*pair, **remedy).pairs.items()]) > 0.8


def test_a_partial_coupling_is_warned_of_too_and_row_numbers_are_no_names():
    part, whole = (x.matrix for x in counts_and_part(5))
    with pytest.warns(gw.GWWarning, match="strongest nodes") as caught:
        gw.align(part, whole, partial=0.9)
    assert "known" not in str(caught[0].message)


def test_a_light_part_of_a_whole_in_the_same_units_is_not():
    whole = counts_and_part(1)[1].matrix
    weakest = (whole + whole.T).sum(axis=1).argsort()[:25]
    assert gw.match(whole[np.ix_(weakest, weakest)], whole).distance < 0.2
    rng = np.random.default_rng(0)
    points = rng.random((120, 2))
    patch = points[np.hypot(*points.T).argsort()[:20]] + 0.005 * rng.normal(size=(20, 2))
    assert gw.match(*map(gw.Network.from_points, (patch, points))).correlation > 0.99


def test_the_youngest_worm_against_an_adult(data):
    worms = data.worms()
    with pytest.warns(gw.GWWarning, match="strongest nodes.*known='labels'"):
        gw.match(worms[0], worms[7])
