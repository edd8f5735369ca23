import pytest
from playwright.sync_api import sync_playwright

from testbed.browser import Dashboard, chromium_path, serving
from tests.reference import unavailable


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        unavailable("The browser tests need Chromium or Chrome on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path())


@pytest.fixture(scope="session")
def address(browser):
    with serving() as (address, _):
        yield address


@pytest.fixture
def app(browser, address):
    dashboard = Dashboard(browser, address)
    yield dashboard
    dashboard.close()
