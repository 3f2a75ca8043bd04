"""Nothing is lost, and no one sees another's study. The fish are made up."""

import pytest
from playwright.sync_api import expect

from fishstock_core.store.database import FILE
from fishstock_core.store.studies import Store
from tests.browser.driver import Server, click, download, file, fill, go, main, settle, tab, upload, visit
from tests.support import as_csv, fish_rows


@pytest.fixture
def emptied(server):
    """The running dashboard with no studies, which saves starting another."""
    (server.home / FILE).unlink(missing_ok=True)
    return server


def test_files_a_correction_and_a_proposal_outlive_a_restart(page, new_page, tmp_path):
    def finds_everything(page):
        go(page, "Upload field files")
        tab(page, "Correct a record")
        expect(main(page)).to_contain_text("Typed twice")
        expect(main(page)).to_contain_text("59 fish marked")
        go(page, "What-if")
        expect(main(page)).to_contain_text("One a day")

    with Server(tmp_path) as server:
        visit(page, server.url + "/upload")
        upload(page, file("creek.csv", as_csv(fish_rows(60, 60, 30))))
        tab(page, "Correct a record")
        fill(page, "Row", 50)
        page.get_by_label("Reason").fill("Typed twice")
        click(page, "Apply the correction")
        go(page, "What-if")
        click(page, "Add a proposal")
        fill(page, "Name", "One a day")
        address = page.url
        server.stop()
        server.start()
        visit(later := new_page(), address)
        finds_everything(later)

        go(later, "Board pack and save")
        saved = download(later, later.get_by_role("button", name="Download the study"))
        go(later, "Upload field files")
        upload(later, file("creek.fishstock", saved))
        expect(main(later)).to_contain_text("Opened creek.fishstock")
        expect(main(later)).to_contain_text("59 fish marked")


def test_two_tabs_choose_between_their_values_and_recent_studies_can_be_managed(new_page, emptied):
    first, second = new_page(), new_page()
    visit(first, emptied.url + "/report?example=delta-grayling-2008")
    fill(first, "Name of the study", "Original")
    visit(second, first.url)
    fill(first, "Name of the study", "Mine")
    fill(second, "Name of the study", "Yours")
    expect(main(second)).to_contain_text("Two browser tabs changed the same thing")
    click(second, "Use “Yours”")
    go(first, "Start")
    expect(main(first)).to_contain_text("Yours ·")
    expect(main(first).get_by_role("button", name="Duplicate")).to_have_count(1)
    click(first, "Duplicate")
    click(first, "Rename")
    fill(first, "New name", "Third")
    expect(main(first)).to_contain_text("Third ·")
    first.keyboard.press("Escape")
    click(first, "Delete")
    expect(main(first).get_by_role("button", name="Duplicate")).to_have_count(1)
    expect(main(first)).not_to_contain_text("Third ·")
    click(first, "Undo: delete Third")
    expect(main(first)).to_contain_text("Third ·")
    fill(first, "Search your studies", "yours")
    expect(main(first).get_by_role("button", name="Duplicate")).to_have_count(1)


def test_one_tab_never_clashes_with_itself_however_fast_the_clicks(page, emptied):
    visit(page, emptied.url + "/upload")
    # A large file makes each save slow, so that the next click arrives during it.
    upload(page, file("creek.csv", as_csv(fish_rows(60, 60, 30)) + "\n" * 10 + " " * 2_000_000))
    go(page, "Abundance")
    tab(page, "Bootstrap")
    plus = (
        page.get_by_test_id("stNumberInput")
        .filter(has_text="Random seed")
        .get_by_test_id("stNumberInputStepUp")
    )
    plus.scroll_into_view_if_needed()
    plus.evaluate(
        """async button => {
            for (let i = 0; i < 30; i++) { button.click(); await new Promise(r => setTimeout(r, 4 * i)); }
        }"""
    )
    store = Store(folder=emptied.home)
    for _ in range(300):
        if 31 in (seeds := [store.load(saved.id)[0].settings.seed for saved in store.studies()]):
            break
        page.wait_for_timeout(100)
    assert seeds == [31]
    expect(main(page)).not_to_contain_text("changed the same thing")


def test_removing_a_file_is_undone_by_name_and_a_failed_save_mends_itself(page, emptied):
    visit(page, emptied.url + "/upload")
    upload(page, file("mark_hike.csv", as_csv(fish_rows())))
    tab(page, "Files")
    click(page, "Remove")
    expect(main(page)).not_to_contain_text("20 fish marked")
    # A journal that cannot be made makes every save fail.
    journal = emptied.home / f"{FILE}-journal"
    journal.symlink_to(emptied.home / "nowhere" / "journal")
    click(page, "Undo: remove mark_hike.csv")
    expect(main(page)).to_contain_text("20 fish marked")
    expect(main(page)).to_contain_text("could not be autosaved")
    journal.unlink()
    expect(main(page)).not_to_contain_text("could not be autosaved")
    visit(page, page.url)
    expect(main(page)).to_contain_text("20 fish marked")


def test_several_browsers_at_once_see_only_their_own_studies(new_page, tmp_path):
    pages = [new_page() for _ in range(3)]
    with Server(tmp_path, FISHSTOCK_SHARED="1") as server:
        for page in pages:
            page.goto(server.url + "/upload")
        for i, page in enumerate(pages):
            page.locator("input[type=file]").set_input_files(
                file("fish.csv", as_csv(fish_rows(40 + i, 30, 10)))
            )
        for i, page in enumerate(pages):
            expect(main(page)).to_contain_text(f"{40 + i} fish marked")
            page.get_by_test_id("stSidebarNav").get_by_role("link", name="Summary").click()
        for i, page in enumerate(pages):
            settle(page)
            expect(main(page)).to_contain_text(f"{(41 + i) * 41 / 11 - 1:.0f}")
            expect(page.locator(".fs-error, [data-testid=stException]")).to_have_count(0)
        assert len({page.url for page in pages}) == len(pages)
        go(pages[0], "Start")
        expect(main(pages[0])).to_contain_text("lists no one's studies")
        expect(main(pages[0])).not_to_contain_text("Study of fish.csv")
