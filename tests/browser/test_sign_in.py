"""The real flow of sign-in, against a provider on loopback."""

import pytest
from playwright.sync_api import expect

from fishstock_core.store.studies import Store
from fishstock_ui.bundle import open_example
from tests.browser.driver import (
    PATIENCE_MS,
    STREAMLIT_RUN,
    WINDOW,
    Server,
    click,
    fill,
    main,
    settle,
    sign_in,
    visit,
)
from tests.office import EDITOR, PEOPLE, READER, REVIEWER, provider, turn_on

BOX = "Escapement goal"


@pytest.fixture(scope="module")
def office(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("office"), STREAMLIT_RUN)
    with provider() as server.provider_url:
        turn_on(server, server.provider_url)
        with server:
            yield server


@pytest.fixture
def study_id(office):
    turn_on(office, office.provider_url)
    return Store(EDITOR, office.home).add(open_example("chena-chinook-1991"))


@pytest.fixture
def page(browser):
    """With cookies of its own."""
    context = browser.new_context(viewport=WINDOW, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE_MS)
    yield context.new_page()
    context.close()


def authors(office, study_id):
    return [version.author for version in Store(REVIEWER, office.home).history(study_id)]


def test_an_editor_lands_on_the_page_asked_for_and_signs_out_of_every_tab(office, study_id, page):
    address = f"{office.url}/salmon?study={study_id}"
    visit(page, address)
    expect(page.locator("body")).not_to_contain_text("Chena")
    expect(page.get_by_role("dialog")).to_have_count(0)
    sign_in(page, "Ed@Example.org")
    assert page.url == address
    expect(page.locator(".st-key-account")).to_contain_text(f"{EDITOR} Editor", use_inner_text=True)
    fill(page, BOX, 2500)
    assert authors(office, study_id) == [EDITOR, EDITOR]

    other_tab = page.context.new_page()
    visit(other_tab, office.url)
    expect(main(other_tab)).to_contain_text(open_example("chena-chinook-1991").name)
    other_tab.get_by_role("button", name="Sign out").click()
    other_tab.wait_for_url(f"{office.provider_url}/**")
    fill(page, BOX, 2600)
    expect(page.locator("body")).not_to_contain_text("Chena")
    assert authors(office, study_id) == [EDITOR, EDITOR]
    sign_in(page, EDITOR)
    expect(page.get_by_label(BOX, exact=True)).to_have_value("2500")


def test_a_reader_tries_and_downloads_until_taken_off_the_list(office, study_id, page, stranger):
    visit(page, f"{office.url}/salmon?study={study_id}")
    sign_in(page, READER)
    fill(page, BOX, 2500)
    assert authors(office, study_id) == [EDITOR]
    download_button = page.get_by_role("button", name="Download the study")
    with page.expect_download() as download:
        download_button.click()
    assert page.request.get(download.value.url).status == 200
    assert stranger.get(download.value.url).status == 403

    turn_on(office, office.provider_url, PEOPLE | {"readers": []})
    assert page.request.get(download.value.url).status == 403
    download_button.click()
    expect(main(page)).to_contain_text(f"Ask {REVIEWER}")
    settle(page)
    expect(page.locator("body")).not_to_contain_text("Chena")

    (office.home / "office.toml").unlink()
    click(page, "Try again")
    expect(main(page)).to_contain_text("Nobody can be let in")
    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url(f"{office.provider_url}/**")


@pytest.fixture
def stranger(browser):
    context = browser.new_context()
    yield context.request
    context.close()
