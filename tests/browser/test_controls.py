"""A value is written only when a person changed it, and a control shows what is stored."""

from playwright.sync_api import expect

from fishstock_core.store import backup
from fishstock_core.store.draft import Draft
from fishstock_core.store.studies import Store
from fishstock_core.study.model import Regulation, changed
from tests.browser.driver import fill, main, settle, visit
from tests.browser.editor import MORE_RULES, SEASONS, SLOT, START, Editor, study_of


def save_elsewhere(editor, **plan):
    other = Draft.opened(editor.store, editor.id)
    other.change("edit in another tab", lambda: other.study.with_what_if(**plan))
    editor.saves += 1


def test_the_first_edit_after_a_restart_is_saved_and_untouched_values_overwrite_nothing(page, server):
    editor = Editor(page, server)
    fill(page, "Bag limit now", 4)
    editor.note("Bag limit now", 4)
    editor.open_editor()
    editor.restart()
    save_elsewhere(editor, entered={"harvest": 1234})
    editor.done[-1] |= {"Fish kept a year": 1234}
    fill(page, "Daily bag limit", 3)
    editor.note("Daily bag limit", 3)
    editor.check()


def test_the_first_click_after_a_restart_counts_even_in_an_unedited_example(page, server):
    visit(page, server.url + "/what-if?example=fielding-lake-1990")
    cards = page.locator(".fs-card")
    count = cards.count()
    server.stop()
    add = page.get_by_role("button", name="Add a proposal")
    expect(add).to_be_disabled()
    server.start()
    add.click()
    expect(cards).to_have_count(count + 1)
    settle(page)
    saved = Store(folder=server.home).load(page.url.partition("study=")[2][:32]).study
    assert len(saved.what_if.proposals) == count


def test_double_clicks_on_a_popover_write_nothing(page, server):
    editor = Editor(page, server)
    for title in (SEASONS, MORE_RULES):
        for gap_ms in (0, 30, 60, 100):
            editor.open_popover(title, "Gear, effort")
            editor.wait()
            editor.double_click(title, gap_ms)
            editor.wait()
            editor.close_popover()
            editor.check()
    editor.open_popover(MORE_RULES)
    editor.shows(editor.box("Maximum (in)", editor.popover), 24)


def test_saved_values_show_on_coming_from_another_page(page, server):
    editor = Editor(page, server)
    visit(page, f"{server.url}/summary?study={editor.id}")
    editor.menu("What-if")
    editor.check()


def test_escape_keeps_a_typed_value_and_clears_none(page, server):
    editor = Editor(page, server)
    editor.box("Bag limit now").press("Escape")
    editor.open_popover(MORE_RULES)
    editor.box("Maximum (in)", editor.popover).fill("26")
    expect(page.get_by_text("Saved automatically")).to_be_hidden()
    editor.close_popover()
    editor.note("maximum now", 26)
    editor.check()


def test_a_slot_moves_in_the_natural_order_or_not_at_all(page, server):
    editor = Editor(page, server)
    editor.open_editor()

    def enter(*ends):
        for label, end in zip(SLOT, ends):
            fill(page, label, end)
        editor.button("Apply").click()

    enter(20, 16)
    expect(page.locator(".fs-error")).to_contain_text("A slot runs from a shorter length to a longer one")
    expect(page.get_by_text("Saved automatically")).to_have_count(0)
    assert editor.saved.what_if == study_of(START).what_if
    enter(16, 20)
    editor.note("slot", (16, 20))
    editor.check()


def test_a_named_proposals_card_shows_its_rules(page, server):
    Editor(page, server).open_editor()
    fill(page, "Daily bag limit", 4)
    expect(page.locator(".fs-card", has_text="Two fish")).to_contain_text("4 a day")


def test_an_edit_goes_to_the_proposal_on_screen_though_another_tab_moved_it(page, server):
    editor = Editor(page, server)
    editor.open_editor()
    first, (mine,) = Regulation(name="First", bag_limit=1), editor.saved.what_if.proposals
    save_elsewhere(editor, proposals=(first, mine))
    fill(page, "Daily bag limit", 3)
    fill(page, "Name", "Three fish")
    expect(main(page)).to_contain_text("B: Three fish")
    assert editor.saved.what_if.proposals == (first, changed(mine, bag_limit=3, name="Three fish"))


def test_a_value_typed_just_before_a_click_on_the_menu_is_saved(page, server):
    editor = Editor(page, server)
    # Holding back the page's timers lets the click arrive before the value is sent, as on a busy computer.
    page.evaluate("const later = setTimeout; window.setTimeout = (act, ms) => later(act, (ms || 0) + 200); 0")
    editor.box("Bag limit now").fill("7")
    editor.away_and_back()
    editor.note("Bag limit now", 7)
    editor.check()


def test_a_page_that_is_ahead_of_a_restored_backup_shows_the_restored_study(page, server, tmp_path):
    editor = Editor(page, server)
    backup.back_up(server.home, tmp_path / "b.zip")
    fill(page, "Bag limit now", 7)
    server.stop()
    backup.restore(tmp_path / "b.zip", server.home)
    server.start()
    expect(editor.box("Bag limit now")).to_be_enabled()
    fill(page, "Fish kept a year", 700)
    expect(main(page)).to_contain_text("restored from a backup")
    editor.shows(editor.box("Bag limit now"), 5)
