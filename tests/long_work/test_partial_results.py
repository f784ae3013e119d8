"""A partial result belongs to the job that made it."""

import numpy as np
import pytest

import gw_notebook as gw

SHAPES = gw.datasets.outlines("CS", points=20)


def interrupt(*_):
    raise KeyboardInterrupt


def interrupted_early():
    yield SHAPES[0]
    interrupt()


def test_an_early_interrupt_leaves_no_earlier_result():
    with pytest.raises(KeyboardInterrupt):
        gw.frechet_mean(SHAPES, progress=interrupt)
    earlier = gw.partial_result()
    with pytest.raises(KeyboardInterrupt):
        gw.frechet_mean(interrupted_early(), init=earlier)
    assert gw.partial_result() is earlier
    with pytest.raises(KeyboardInterrupt):
        gw.kmeans(interrupted_early(), 2)
    with pytest.raises(gw.GWError, match="no partial result"):
        gw.partial_result()


def test_the_magic_says_so_in_one_line(shell):
    shell.user_ns.update(gw_partial="of another job", networks=interrupted_early())
    error = shell.run_cell("%gw_mean networks").error_in_exec
    assert error._render_traceback_() == ["Interrupted. There is no result yet."]
    assert "gw_partial" not in shell.user_ns


@pytest.mark.parametrize("kind", ["shapes", "molecules"])
def test_a_matrix_of_other_networks_is_refused(data, kind):
    inputs = list(SHAPES) if kind == "shapes" else data.tu("MUTAG")[0]
    ours, others = inputs[:8], inputs[8:16]
    for effort in ("fast", "balanced"):
        old = gw.pairwise_distances(ours, effort=effort)
        assert np.array_equal(gw.pairwise_distances(ours, init=old), old)
        for wrong in (others, ours[::-1]):
            with pytest.raises(gw.GWError, match="init belongs to other networks"):
                gw.pairwise_distances(wrong, init=old)
