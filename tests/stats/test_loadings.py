"""A PCA's loadings by name."""

import numpy as np
import pytest

import gw_notebook as gw

NAMES = list("abcdefgh")
AMOUNTS = np.linspace(-0.1, 0.1, 7)


def varying(symmetric=False, in_attribute=False):
    """Shuffled networks that differ only from b to e, or in the size of c."""
    rng = np.random.default_rng(0)
    base, networks = rng.random((8, 8)), []
    for amount in AMOUNTS:
        matrix, size, order = base.copy(), np.arange(8.0), rng.permutation(8)
        if in_attribute:
            size[2] += amount
        else:
            matrix[1, 4] += amount
        matrix = (matrix + symmetric * matrix.T)[np.ix_(order, order)]
        labels = [NAMES[i] for i in order]
        networks.append(gw.Network(matrix, labels=labels, attributes={"size": size[order]}))
    return networks


@pytest.mark.parametrize(("symmetric", "rows"), [(False, 64), (True, 36)])
def test_the_entry_that_varies_is_named(symmetric, rows):
    pca = gw.tangent_pca(varying(symmetric), 1)
    table = pca.loadings()
    top = table.iloc[0]
    assert len(table) == rows and top["share"] == pytest.approx(1)
    assert (top.source, top.target) in [("b", "e"), *[("e", "b")] * symmetric]
    assert top.loading == pytest.approx(AMOUNTS.std(ddof=1))
    nodes = pca.loadings(by="node").head(2)
    assert dict(zip(nodes.node, nodes.share, strict=True)) == pytest.approx({"b": 0.5, "e": 0.5})


def test_the_attribute_that_varies_is_named():
    pca = gw.tangent_pca(varying(in_attribute=True), 1, attributes="size")
    top = pca.loadings(by="attribute").iloc[0]
    assert (top.node, top.attribute) == ("c", "size") and top.share == pytest.approx(1)
    assert top.loading == pytest.approx(AMOUNTS.std(ddof=1))
    assert pca.loadings(by="node").node[0] == "c"
    assert gw.show(pca)._data["loadings"][0]["bars"]["Attributes"][0]["name"] == "c: size"


def test_the_figure_names_the_entry():
    figure = gw.plot(gw.tangent_pca(varying(), 1), view="loadings")
    assert "b → e" in [label.get_text() for ax in figure.axes for label in ax.get_yticklabels()]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"component": 1}, "component must be from 0 to 0"),
        ({"by": "nodes"}, "Did you mean 'node'"),
        ({"by": "attribute"}, "no attributes count"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(gw.GWError, match=message):
        gw.tangent_pca(varying(), 1).loadings(**options)
