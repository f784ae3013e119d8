"""Independent answers, and random networks to ask them about."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import ot
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import gw_notebook as gw


def fourfold(x, y, coupling):
    """The squared distortion, straight from its definition."""
    gaps = x[:, None, :, None] - y[None, :, None, :]
    return np.einsum("ijkl,ij,kl->", gaps**2, coupling, coupling)


def pot_distance(x, y):
    x, y = gw.as_network(x), gw.as_network(y)
    arrays = (x.matrix, y.matrix, x.measure, y.measure)
    return np.sqrt(max(0, ot.gromov.gromov_wasserstein2(*map(np.array, arrays)))) / 2


def random_network(rng, size, kind="signed", uniform=False):
    matrix = rng.normal(size=(size, size))
    if kind == "binary":
        matrix = np.triu(matrix > 0.3, 1) * 1.0
    if kind == "ties":
        matrix = matrix.round()
    elif kind != "signed":
        matrix = matrix + matrix.T
    return gw.Network(matrix, None if uniform else rng.uniform(0.1, 1, size))


def relabelled(network, rng):
    network = gw.as_network(network)
    order = rng.permutation(len(network))
    attributes = {name: values[order] for name, values in network.attributes.items()}
    matrix, measure = network.matrix[np.ix_(order, order)], network.measure[order]
    return gw.Network(matrix, measure, attributes=attributes)


networks = st.builds(
    random_network,
    st.integers(0, 2**32).map(np.random.default_rng),
    st.integers(1, 7),
    st.sampled_from(["signed", "symmetric", "binary", "ties"]),
    st.booleans(),
)


def assert_same(a, b):
    """Equal in type and in every part."""
    assert type(a) is type(b)
    if dataclasses.is_dataclass(a):
        for field in dataclasses.fields(a):
            assert_same(getattr(a, field.name), getattr(b, field.name))
    elif isinstance(a, np.ndarray):
        assert_array_equal(a, b, strict=True)
        assert a.flags.writeable == b.flags.writeable
    elif isinstance(a, tuple | list):
        for pair in zip(a, b, strict=True):
            assert_same(*pair)
    elif hasattr(a, "equals"):
        assert a.equals(b)
    elif isinstance(a, Mapping):
        assert_same(list(a.items()), list(b.items()))
    else:
        assert a == b


def with_attributes(network, rng):
    """With a number, a vector and a category on each node."""
    size = len(network)
    attributes = {
        "age": rng.normal(size=size),
        "place": rng.normal(size=(size, 2)),
        "kind": rng.choice(list("abc"), size),
    }
    return gw.Network(network.matrix, network.measure, attributes=attributes)


def attribute_costs(x, y):
    """‖a_i − b_j‖² for the attributes of `with_attributes`, straight from the definition."""
    a, b = x.attributes, y.attributes
    costs = (a["age"][:, None] - b["age"]) ** 2 + 2.0 * (a["kind"][:, None] != b["kind"])
    return costs + ((a["place"][:, None] - b["place"]) ** 2).sum(axis=2)


attributed = st.builds(with_attributes, networks, st.integers(0, 2**32).map(np.random.default_rng))
ALL = ["age", "place", "kind"]
