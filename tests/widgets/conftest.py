import pytest
from browser import CHROMIUM, chromium, errors_of

import gw_notebook as gw


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("no Chromium or Chrome is on the PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture
def opened(browser, tmp_path):
    context = browser.new_context(
        offline=True, viewport={"width": 600, "height": 900}, device_scale_factor=2
    )
    page = context.new_page()
    errors, requests = errors_of(page), []
    page.on("request", lambda request: requests.append(request.url))

    def open_page(result, **options):
        page.goto(gw.export_html(result, tmp_path / "page.html", **options).as_uri())
        return page

    yield open_page
    assert errors == [] and all(url.startswith("file:") for url in requests)
    context.close()
