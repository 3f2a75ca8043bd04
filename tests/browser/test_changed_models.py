"""A study that version 1.1.0 saved, whose estimate today's models move. Its fish are made up."""

from playwright.sync_api import expect

from tests.browser.driver import click, go, lead, main, settle, visit
from tests.support import RELEASED

CHANGED = "has changed since version 1.1.0 saved this study"


def test_the_old_estimate_can_be_kept_or_the_new_accepted(page, server):
    visit(page, server.url + "/upload")
    page.locator("input[type=file]").first.set_input_files(RELEASED / "1.1.0" / "salmon-age-sex.fishstock")
    settle(page)
    go(page, "Summary")
    expect(main(page)).to_contain_text(CHANGED)
    settle(page)
    new_answer = lead(page).inner_text()
    click(page, "Keep the old estimate")
    expect(main(page)).not_to_contain_text(CHANGED)
    expect(lead(page)).not_to_have_text(new_answer)
    click(page, "Undo: pin the models")
    click(page, "Accept the new estimate")
    go(page, "Summary")
    expect(main(page)).not_to_contain_text(CHANGED)
    expect(lead(page)).to_have_text(new_answer)
