"""MATLAB files before version 7.3."""

import io
import struct

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_array_equal

import gw_notebook as gw


def saved(**variables):
    scipy.io.savemat(data := io.BytesIO(), variables)
    return data.getvalue()


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def an_object(name, kind):
    """As MATLAB saves a table or a string: its class, and a reference to what only MATLAB reads."""
    texts = b"".join(element(1, text) for text in (name, b"MCOS", kind))
    reference = saved(r=np.ones((6, 1), np.uint32))[128:]
    return element(14, element(6, struct.pack("<II", 17, 0)) + texts + reference)


def test_objects_beside_a_matrix_are_named(read):
    network = read(saved(A=np.eye(3)) + an_object(b"regions", b"string"), "a.mat")
    assert_array_equal(network.matrix, np.eye(3))
    assert "'string' objects" in read.said


def test_a_file_of_objects_says_how_to_convert_them(read):
    with pytest.raises(gw.GWError, match=r"only MATLAB's 'table' objects.*table2array"):
        read(saved() + an_object(b"T", b"table"), "a.mat")


@pytest.mark.parametrize("axis", [0, 2])
def test_as_many_symmetric_matrices_as_nodes(read, axis):
    stack = np.random.default_rng(0).random((4, 4, 4))
    stack += stack.swapaxes(1, 2)
    networks = read(saved(A=np.moveaxis(stack, 0, axis)), "a.mat", many=True)
    assert_array_equal([network.matrix for network in networks], stack)
