"""From a harvest survey of several waters to a Summary, in a real browser."""

from playwright.sync_api import expect

from tests.browser.driver import click, go, lead, main, select, tab, visit

PASTED = """Year\tSite\tRespondents\tEffort\tHarvest\tCatch
2021\tLong Lake\t31\t1,369\t40\t240
2021\tRound Lake\t50\t2,000\t900\t1,500
2022\tLong Lake\t14\t871\t20\t220
2022\tRound Lake\t48\t1,900\t800\t1,400
"""


def test_a_pasted_survey_of_two_lakes_gives_one_lakes_summary(new_page, server):
    page = new_page()
    visit(page, server.url)
    click(page, "New study from a harvest record")
    select(page, "Species", "Lake trout")
    page.get_by_label("Or paste the table, with its header row").fill(PASTED)
    click(page, "Use the pasted table")
    select(page, "Water or species", "Long Lake (2021 to 2022)")
    expect(lead(page)).to_contain_text("In 2021 and 2022, anglers kept about 30 fish a year")
    expect(main(page)).to_contain_text("Harvest, 12 to 29 responses")
    tab(page, "By year")
    expect(main(page)).to_contain_text("Trend only")
    go(page, "Summary")
    # 30 fish kept, and 10% of the 200 released.
    expect(lead(page)).to_contain_text("fishing killed about 50 fish a year")


def test_a_proposal_to_loosen_is_answered_by_its_limits_and_the_room(new_page, server):
    page = new_page()
    visit(page, server.url + "/what-if?example=fielding-lake-trout-2022")
    answer = page.locator(".fs-answer").first
    expect(answer).to_contain_text("would have to rise sixfold")
    expect(main(page)).to_contain_text("Limits, not a forecast")
    click(page, "Add a proposal")
    expect(main(page)).to_contain_text("room for about 164 fishing deaths a year")
