import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.plugins.web.planner import Planner
from tests.plugins.web.server import PATIENCE, Server
from tests.tools import required


# Playwright keeps an event loop running in this thread, which must not outlast the module.
@pytest.fixture(scope="module")
def browser():
    chromium = required(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    expect.set_options(timeout=1000 * PATIENCE)
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[offline, "--disable-gpu"])


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("web") / "scenarios") as running:
        yield running


@pytest.fixture(scope="module")
def window(browser):
    """One window for a module's tests, since opening one costs more than most of them."""
    context = browser.new_context(viewport={"width": 1366, "height": 700})
    context.set_default_timeout(1000 * PATIENCE)
    context.new_page()
    return context


@pytest.fixture
def planner(window):
    """A user without a cookie. Any console message or outside request, in any tab, fails the test."""
    complaints, addresses = [], []
    listeners = {
        "console": lambda message: complaints.append(message.text),
        "weberror": lambda error: complaints.append(str(error.error)),
        "request": lambda request: addresses.append(request.url),
    }
    for event, listener in listeners.items():
        window.on(event, listener)
    window.clear_cookies()
    yield Planner(window.new_page())
    for tab in window.pages[1:]:
        tab.close()
    for event, listener in listeners.items():
        window.remove_listener(event, listener)
    assert complaints == []
    assert addresses
    assert [address for address in addresses if not address.startswith(("http://127.0.0.1:", "data:"))] == []
