"""A change is listed, and an earlier version is downloaded and restored."""

from playwright.sync_api import expect

from fishstock_core.study.archive import open_study
from tests.browser.driver import click, download, fill, go, main, tab, visit


def test_a_change_is_listed_and_the_earlier_version_comes_back(page, server):
    visit(page, server.url + "/what-if?example=delta-grayling-2008")
    fill(page, "Bag limit now", 4)
    go(page, "History")
    expect(main(page)).to_contain_text("Bag limit now: 5 to 4")

    visit(page, page.url)
    tab(page, "Compare and restore")
    saved = download(page, page.get_by_role("button", name="Download version 1"))
    assert open_study("saved.fishstock", saved).what_if.status_quo.bag_limit == 5
    click(page, "Restore version 1")
    expect(main(page)).to_contain_text("Bag limit now: 4 to 5")
    expect(page.get_by_role("button", name="Undo: restore version 1")).to_be_visible()
