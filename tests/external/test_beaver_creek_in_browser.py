"""The main journey, on real field files."""

import re

from playwright.sync_api import expect

from tests.browser.driver import click, go, lead, main, upload, visit
from tests.support import BEAVER_CREEK


def test_beaver_creek_from_upload_to_composition(page, server):
    visit(page, server.url)
    click(page, "New study from field files")
    upload(page, sorted(BEAVER_CREEK.glob("*.csv")))
    expect(main(page)).to_contain_text(re.compile(r"961.*1,744.*137", re.DOTALL))
    go(page, "Diagnostics")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    go(page, "Abundance")
    expect(lead(page)).to_contain_text("about 17,600 fish")
    (pooled,) = page.get_by_role("row").filter(has_text="12,163").all_inner_texts()
    assert "Rejected" in pooled
    go(page, "Composition")
    expect(page.locator(".js-plotly-plot .errorbar").first).to_be_attached()
