"""Small versions of the paper's experiments on support, diagonals and asymmetry."""

import numpy as np

import gw_notebook as gw


def test_the_support_is_linear_in_the_sizes():
    rng = np.random.default_rng(0)
    for n, m in ((10, 13), (20, 27), (40, 53)):
        found = gw.align(rng.normal(size=(n, n)), rng.normal(size=(m, m)))
        assert m <= len(found.mass) <= 1.25 * (n + m)


def test_the_loss_grows_with_the_diagonal_and_with_asymmetry():
    rng = np.random.default_rng(0)
    draws = [rng.random((n, n)) for n in (6, 7, 8)]
    plain = [(x + x.T) / 2 - np.diag(x.diagonal()) for x in draws]
    heavy = [p + 8 * np.diag(x.diagonal()) for p, x in zip(plain, draws, strict=True)]
    skew = [p + (x - x.T) / 2 for p, x in zip(plain, draws, strict=True)]
    least, *others = (gw.frechet_mean(each).loss for each in (plain, heavy, skew))
    assert min(others) > 1.5 * least
