"""A biometrician's look at a model, in a real browser."""

import io
import zipfile

from playwright.sync_api import expect

from tests.browser.driver import download, main, tab, visit


def test_from_the_estimate_to_the_files_that_repeat_it(page, server):
    visit(page, f"{server.url}/abundance?example=chena-chinook-1991")
    tab(page, "Audit")
    expect(main(page)).to_contain_text("The estimate, one step at a time")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    assert b"library(recapr)" in download(page, page.get_by_role("button", name="For recapr").first)
    files = zipfile.ZipFile(io.BytesIO(download(page, page.get_by_role("button", name="Study, script"))))
    assert {"study.fishstock", "audit.py", "ladder.csv"} <= set(files.namelist())
