import re

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import PATIENCE_MS, WINDOW, Server, find_chrome, launch

_ELSEWHERE = re.compile(r"^(?!(http|ws)://127\.0\.0\.1[:/]|file:|data:|blob:)")


@pytest.fixture(scope="session")
def browser():
    if not find_chrome():
        pytest.skip("no Chrome or Chromium was found; install one, or name it in FISHSTOCK_CHROME")
    with sync_playwright() as playwright:
        chrome = launch(playwright)
        yield chrome
        chrome.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def new_page(browser):
    """Opens a separate browser each time. A request to any other host is stopped, and fails the test."""
    contexts, strays = [], []

    def stop(route):
        strays.append(route.request.url)
        route.abort()

    def open_one():
        contexts.append(context := browser.new_context(viewport=WINDOW))
        context.set_default_timeout(PATIENCE_MS)
        context.route(_ELSEWHERE, stop)
        context.route_web_socket(_ELSEWHERE, lambda socket: strays.append(socket.url))
        return context.new_page()

    yield open_one
    for context in contexts:
        context.close()
    assert not strays


@pytest.fixture
def page(new_page):
    return new_page()
