"""How long the pages take after a control moves."""

import os
import tempfile
import time
from collections.abc import Iterator
from typing import Any
from unittest.mock import patch

import streamlit as st
from playwright.sync_api import sync_playwright

from fishstock_ui.bundle import EXAMPLES, open_example
from fishstock_ui.widgets.layout import TITLES
from fishstock_ui.widgets.state import Tab
from tests.browser import driver
from tests.ui.app import controls, go, nudge, open_tab, start, text

# Address, tab, label of the box, and the values typed into it.
_REDRAWS = (
    ("what-if?example=fielding-lake-1990", None, "Daily bag limit", (1, 3, 4, 2, 1)),
    (
        "abundance?example=delta-grayling-2008",
        "Settings and override",
        "Minimum length (mm)",
        range(250, 275, 5),
    ),
    ("composition?example=delta-grayling-2008", "Length", "Width of a class (mm)", range(15, 40, 5)),
    ("salmon?example=chena-chinook-1991", None, "Escapement goal", range(2500, 3000, 100)),
    ("planning?example=chena-grayling-1990", None, "Fish you can mark", range(1000, 6000, 1000)),
)


def page_code_ms() -> dict[str, float]:
    """Every control of every tab of every page is moved one step, once, in each example."""
    times: list[float] = []
    run = st.Page.run

    def timed(page: Any) -> None:
        begun = time.perf_counter()
        try:
            run(page)
        finally:
            times.append(1000 * (time.perf_counter() - begun))

    with (
        tempfile.TemporaryDirectory() as home,
        patch.dict(os.environ, FISHSTOCK_HOME=home),
        patch.object(st.Page, "run", timed),
    ):
        return {name: times[-1] for example in EXAMPLES for name in _moves(example)}


def _moves(example: str) -> Iterator[str]:
    app = start(study := open_example(example))
    for page in TITLES:
        for title in [tab.label for tab in go(app, page).tabs] or [""]:
            for index in range(len(controls(open_tab(app, title).run()))):
                found = controls(app)
                if index < len(found) and nudge(found[index]):
                    text(open_tab(app, title).run())
                    yield f"{example}, {page}, {title}: {found[index].label}"
                    app.session_state["tab"] = Tab(study, memo=app.session_state["tab"].memo)
                    open_tab(app, title).run()


def redraw_ms() -> list[float]:
    """From pressing Enter until the page's text has changed, the script has ended and a frame is painted."""
    times = []
    with (
        tempfile.TemporaryDirectory() as home,
        driver.Server(home) as server,
        sync_playwright() as playwright,
    ):
        page = driver.launch(playwright).new_context(viewport=driver.WINDOW).new_page()
        for address, tab, label, values in _REDRAWS:
            driver.visit(page, f"{server.url}/{address}")
            if tab:
                driver.tab(page, tab)
            for value in values:
                box = page.get_by_label(label, exact=True)
                box.fill(str(value))
                before, begun = driver.main(page).text_content(), time.perf_counter()
                box.press("Enter")
                page.wait_for_function(
                    """before => document.querySelector('[data-testid="stMain"]').textContent !== before
                        && document.querySelector('[data-testid="stApp"]').dataset.testScriptState === 'notRunning'""",
                    arg=before,
                )
                page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
                times.append(1000 * (time.perf_counter() - begun))
                driver.settle(page)
    return times
