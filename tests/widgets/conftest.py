import pytest
from browser import CHROMIUM, chromium


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("no Chromium or Chrome is on the PATH")
    with chromium() as browser:
        yield browser
