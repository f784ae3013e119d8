import os

import numpy as np
import pytest
import realdata
from hypothesis import HealthCheck, settings

import gw_notebook as gw

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_sessionstart():
    os.environ["TQDM_DISABLE"] = "1"  # a slow machine must not add a bar to a notebook's output
    # Compile once here, so that no notebook's output holds the notice.
    gw.align(gw.Network([[0, 1], [2, 0]], [1, 2]), np.eye(3)).lower_bound  # noqa: B018
    gw.align([[0, 1, 4], [2, 0, 1], [0, 0, 3]], np.tri(3), effort="thorough")


@pytest.fixture(scope="session")
def data():
    if not realdata.ROOT.is_dir():
        pytest.skip("the real data sets are absent; set GW_NOTEBOOK_DATA to their folder")
    return realdata


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("GW_NOTEBOOK_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"skipped, which CI forbids: {report.longrepr}"
    return report
