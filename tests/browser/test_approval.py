"""A study is approved, and then edited. Its fish are made up."""

from playwright.sync_api import expect

from fishstock_core.study.archive import save_study
from tests.browser.driver import click, download, file, fill, go, main, settle, visit
from tests.store.releases import counted
from tests.ui.read_back import word_text


def briefing(page):
    return download(page, page.get_by_role("button", name="Briefing"))


def test_an_approved_briefing_is_kept_and_an_edit_makes_it_a_draft(page, server):
    visit(page, server.url + "/upload")
    page.locator("input[type=file]").first.set_input_files(file("lake.fishstock", save_study(counted())))
    settle(page)
    go(page, "Board pack and save")
    page.get_by_label("Your name").fill("Ann Lee")
    click(page, "Approve the study as it stands")
    expect(main(page)).to_contain_text("Approved by Ann Lee")
    approved = briefing(page)
    assert "Approved by Ann Lee" in word_text(approved)
    page.reload()
    settle(page)
    assert briefing(page) == approved
    fill(page, "Meeting", "Spring meeting")
    expect(main(page)).to_contain_text("This is a draft")
    assert "Draft for review" in word_text(briefing(page))
