import os
import shutil
import sys

import pytest
from playwright.sync_api import sync_playwright

from macsim.paths import ROOT
from tests.browser.dashboard import Dashboard, free_port, serving

_CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def chromium():
    found = next(filter(None, map(shutil.which, _CHROMIUM_NAMES)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-gpu"])


@pytest.fixture(scope="session")
def address(chromium):
    port = free_port()
    command = [sys.executable, "-m", "macsim", "app", "--no-browser", "--port", str(port)]
    with serving(command, port, ROOT) as (served_at, _):
        yield served_at


@pytest.fixture
def new_user(chromium):
    """Opens a fresh browser. Afterwards, no page may have failed or asked another host."""
    users = []

    def open_browser(served_at, locale="en-US"):
        context = chromium.new_context(viewport={"width": 1366, "height": 768}, locale=locale)
        users.append(Dashboard(context.new_page(), served_at))
        return users[-1]

    yield open_browser
    for user in users:
        user.check_clean()
        user.page.context.close()


@pytest.fixture
def user(new_user, address):
    return new_user(address)
