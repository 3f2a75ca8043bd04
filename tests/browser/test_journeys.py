"""The main journeys, in a real browser. The fish are made up."""

import io
import re

import docx
import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.driver import (
    STREAMLIT_RUN,
    Server,
    click,
    download,
    file,
    fill,
    go,
    lead,
    main,
    settle,
    tab,
    upload,
    visit,
)
from tests.simulated_files import as_field_file
from tests.simulator import Truth, simulate
from tests.support import FIVE_YEARS, as_csv, fish_rows


def cells(page, caption):
    table = page.locator("[data-testid=stHtml]").filter(has_text=caption).locator("table").first
    return [row.locator("th, td").all_inner_texts() for row in table.locator("tr").all()]


def test_from_upload_to_composition(page, server):
    visit(page, server.url + "/upload")
    upload(page, file("creek.csv", as_csv(fish_rows(marked=59, unmarked=30, recaptured=29))))
    expect(lead(page)).to_contain_text("59 fish marked, 59 examined and 29 recaptured")
    go(page, "Diagnostics")
    expect(page.locator(".fs-checks tr")).to_have_count(8)
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    go(page, "Abundance")
    expect(page.get_by_role("row").filter(has_text="Chapman, all fish pooled")).to_contain_text("119")
    go(page, "Composition")
    expect(lead(page)).to_contain_text("commonest length class")


def test_a_setting_survives_changing_page(page, server):
    visit(page, server.url + "/abundance?example=delta-grayling-2008")
    expect(main(page)).to_contain_text("44,212")
    tab(page, "Settings and override")
    fill(page, "Minimum length (mm)", 270)
    for title in ("Diagnostics", "Composition", "Abundance"):
        go(page, title)
    expect(main(page)).to_contain_text("23,152")
    expect(page).to_have_url(re.compile(r"/abundance\?study=\S{20,}"))


def test_a_link_straight_to_a_page_works_on_a_cold_server(page, tmp_path):
    with Server(tmp_path, STREAMLIT_RUN) as cold:
        visit(page, cold.url + "/stock-total?example=chena-grayling-1990")
        expect(page.locator("h1")).to_have_text("Stock total")
        expect(main(page)).to_contain_text("12,754")


def test_five_years_of_tags_give_back_their_survival_and_movement(page, server):
    truth = Truth(4000, (-1.2,) * 5, (0,) * 5, (0, 0, 0), movement=0.2, survival=0.7)
    visit(page, server.url + "/upload")
    upload(page, file("five-years.csv", as_field_file(simulate(truth, 2), FIVE_YEARS)))
    go(page, "Survival and recruitment")
    tab(page, "Jolly-Seber")
    survival = [row[2:4] for row in cells(page, "Jolly-Seber estimates") if row[0].startswith("Survival")]
    assert len(survival) == 3
    assert all(abs(float(rate) - 0.7) < 3 * float(se) < 0.2 for rate, se in survival)
    go(page, "Movement")
    percents = np.char.strip([row[3:] for row in cells(page, "Movement after 1 year")[1:7]], "%").astype(
        float
    )
    shares, errors = percents[::2], percents[1::2]
    assert (abs(shares - (10 + 70 * np.eye(3))) < 3 * errors).all()


def test_brushing_lengths_filters_the_other_charts(page, server):
    visit(page, server.url + "/composition?example=chena-chinook-1991")
    tab(page, "Explore")
    chart = page.get_by_test_id("stVegaLiteChart")
    bars = chart.locator('[aria-roledescription="bar"][aria-label*="Sex"]')
    expect(bars.first).to_be_attached()

    def fish():
        labels = [bar.get_attribute("aria-label") for bar in bars.all()]
        return sum(int(re.search(r"fish: ([\d,]+)", label)[1].replace(",", "")) for label in labels)

    assert fish() == pytest.approx(3025, abs=2)
    box = chart.bounding_box()
    page.mouse.move(box["x"] + 120, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 80, steps=5)
    page.mouse.up()
    settle(page)
    assert 0 < fish() < 2500


def test_counts_typed_into_the_grid_are_used(page, server):
    visit(page, server.url + "/counts")
    for label, number in (
        ("Marked in the first event", 99),
        ("Examined in the second", 99),
        ("Of those, recaptured", 9),
    ):
        page.get_by_label(label).fill(str(number))
    click(page, "Estimate")
    expect(lead(page)).to_contain_text("about 999 fish")
    grid = page.get_by_test_id("stDataFrame").bounding_box()
    page.mouse.dblclick(grid["x"] + grid["width"] - 60, grid["y"] + 52, delay=50)
    page.locator("#portal input").fill("19")
    page.keyboard.press("Enter")
    expect(lead(page)).to_contain_text("about 499 fish")
    expect(page.get_by_label("Of those, recaptured")).to_have_value("19")
    settle(page)
    server.stop()
    expect(page.get_by_label("Of those, recaptured")).to_be_disabled()
    server.start()
    expect(page.get_by_label("Of those, recaptured")).to_be_enabled()
    page.mouse.dblclick(grid["x"] + grid["width"] - 60, grid["y"] + 52, delay=50)
    page.locator("#portal input").fill("39")
    page.keyboard.press("Enter")
    expect(lead(page)).to_contain_text("about 249 fish")


def test_a_proposal_is_redrawn_as_its_control_moves_and_the_explorer_makes_another(page, server):
    visit(page, server.url + "/what-if?example=fielding-lake-1990")
    cards = page.locator(".fs-card")
    click(page, "Edit")
    fill(page, "Daily bag limit", 3)
    # Of 256 anglers, 14 kept four fish and 7 kept five: 28 of the 219 fish.
    expect(cards.nth(1)).to_contain_text(re.compile("3 a day.*−13%"))
    tab(page, "Explorer")
    page.locator(".st-key-cell-2-1 button").click()
    expect(cards.nth(4)).to_contain_text("2 a day, 10-inch minimum")


def test_tables_charts_and_documents_download(page, new_page, server, tmp_path):
    visit(page, server.url + "/abundance?example=chena-chinook-1991")
    assert b"3025" in download(page, page.get_by_role("button", name="Download CSV").first)
    tab(page, "Bootstrap")
    assert download(page, page.get_by_role("button", name="Download image").first).startswith(b"\x89PNG")
    go(page, "Board pack and save")
    briefing = download(page, page.get_by_role("button", name="Briefing"))
    assert "about 3,030" in " ".join(
        paragraph.text for paragraph in docx.Document(io.BytesIO(briefing)).paragraphs
    )
    (tmp_path / "report.html").write_bytes(download(page, page.get_by_role("button", name="Web page")))
    offline = new_page()
    offline.context.set_offline(True)
    offline.goto((tmp_path / "report.html").as_uri())
    expect(offline.locator(".js-plotly-plot .main-svg").first).to_be_visible()


def test_markup_in_names_stays_text(page, server):
    odd = "<b>x</b> ![a](b) **y**"
    rows = [
        (event, tag, length, odd if length % 2 else "=1+1") for event, tag, length in fish_rows(60, 60, 30)
    ]
    visit(page, server.url + "/upload")
    upload(page, file("![a](b) <i>.csv", as_csv([*rows, (2, "<u>7", 300, odd)], "Event,Tag,Length,Area")))
    go(page, "What-if")
    click(page, "Add a proposal")
    fill(page, "Name", odd)
    shown = {
        "What-if": None,
        "Upload field files": "Findings",
        "Diagnostics": "Areas and mixing",
        "Composition": "Explore",
        "Start": None,
    }
    for title, view in shown.items():
        go(page, title)
        if view:
            tab(page, view)
        expect(main(page)).to_contain_text("![a](b)")
        expect(
            page.locator('img[src="b"], u, i:text-is(".csv"), b:text-is("x"), strong:text-is("y")')
        ).to_have_count(0)


def test_a_narrow_window_the_keyboard_and_a_refresh(page, server):
    def press(control, key="Enter"):
        for _ in range(60):
            if control.evaluate("control => control === document.activeElement"):
                page.keyboard.press(key)
                return settle(page)
            page.keyboard.press("Tab")
        raise AssertionError("The keyboard cannot reach it")

    page.set_viewport_size({"width": 820, "height": 900})
    visit(page, server.url)
    press(page.get_by_role("button", name="Delta River grayling"))
    expect(lead(page)).to_contain_text("240 mm and over")
    assert main(page).evaluate("main => main.scrollWidth <= main.clientWidth")
    press(page.get_by_role("radio", name="mm"), "ArrowRight")
    page.keyboard.press("Space")
    expect(lead(page)).to_contain_text("10.9 inches and over")
    press(page.get_by_test_id("stSidebarNav").get_by_role("link", name="Abundance"))
    press(page.get_by_role("tab", name="The estimate"), "ArrowRight")
    expect(page).to_have_url(re.compile("view=At"))
    page.reload()
    expect(page.get_by_role("tab", selected=True)).to_have_text("At or above a length")
    expect(lead(page)).to_contain_text("10.9 inches and over")


def test_a_missing_table_is_typed_in_place_and_opens_its_page(page, server):
    visit(page, server.url + "/survival")
    menu = page.get_by_test_id("stSidebarNav").get_by_role("link", name="Survival and recruitment")
    expect(menu).to_have_count(0)
    click(page, "Enter: abundance by year")
    page.get_by_label("Or paste the table").fill("Year,Abundance\n2030,900\n2031,1200")
    click(page, "Use the pasted table")
    expect(lead(page)).to_contain_text("from about 900 in 2030 to about 1,200 in 2031")
    expect(menu).to_be_visible()
    go(page, "Harvest record")
    page.get_by_test_id("stDataFrame").first.scroll_into_view_if_needed()
    grid = page.get_by_test_id("stDataFrame").first.bounding_box()
    page.mouse.click(grid["x"] + 120, grid["y"] + 52)
    settle(page)
    for across, typed in ((0.12, "2030"), (0.32, "90")):
        page.mouse.dblclick(grid["x"] + across * grid["width"], grid["y"] + 52, delay=50)
        page.locator("#portal input").fill(typed)
        page.keyboard.press("Enter")
        settle(page)
    expect(lead(page)).to_contain_text("90 fish")
    expect(lead(page)).to_contain_text("2030")
