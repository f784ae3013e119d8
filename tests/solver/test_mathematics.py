import numpy as np
import ot
from hypothesis import given
from oracles import fourfold, networks
from pytest import approx

import gw_notebook as gw
from gw_notebook.solver.bound import lower_bound, row_distances
from gw_notebook.solver.plan import Plan
from gw_notebook.solver.problem import Problem


@given(networks, networks)
def test_the_gradient_matches_finite_differences(x, y):
    coupling = np.outer(x.measure, y.measure)
    direction = Plan.in_order(x.measure, y.measure).dense(len(x), len(y)) - coupling
    ahead, behind = (fourfold(x.matrix, y.matrix, coupling + h * direction) for h in (1e-4, -1e-4))
    gradient = Problem(x.matrix, y.matrix, x.measure, y.measure).gradient(coupling)
    slope = -4 * np.vdot(gradient, direction) * np.ptp(x.matrix) * np.ptp(y.matrix)
    assert slope == approx((ahead - behind) / 2e-4, abs=1e-8)


@given(networks, networks)
def test_the_lower_bound_is_below_the_distance(x, y):
    assert 0 <= lower_bound(x, y) / 2 <= gw.distance(x, y) + 1e-12


@given(networks, networks)
def test_row_distances_are_wasserstein_distances(x, y):
    expected = [
        [ot.wasserstein_1d(u, v, x.measure, y.measure, p=2) for v in y.matrix] for u in x.matrix
    ]
    assert row_distances(x.matrix, y.matrix, x.measure, y.measure) == approx(
        np.array(expected), abs=1e-9
    )
