"""office.toml, and the roles that it gives."""

import traceback

import pytest

from fishstock_core.records.recipe.model import Recipe, TableRecipe
from fishstock_core.store import people
from fishstock_core.store.office import OfficeFault, read_office
from fishstock_core.store.people import NotAllowed, Role, role_of
from fishstock_core.store.shelf import Shelf
from fishstock_core.store.studies import Store
from tests.office import (
    CLIENT_SECRET,
    COOKIE_SECRET,
    EDITOR,
    PEOPLE,
    READER,
    REVIEWER,
    SIGN_IN,
    office_text,
    write_office,
)

GOOD = office_text()
# Each text, with the place that its refusal must name.
FAULTS = [
    ("", "[sign_in]"),
    (GOOD.partition("[people]")[0], "[people]"),
    (GOOD.replace(f'"{CLIENT_SECRET}"', CLIENT_SECRET), "line 5"),
    (GOOD.replace("[people]", f'"{CLIENT_SECRET}" = 1\n[people]'), "[sign_in]"),
    (GOOD + f'["{CLIENT_SECRET}"]\n' * 2, "line 12"),
    (GOOD + "[admins]\n", "admins"),
    (GOOD.replace("editors", "editor"), '"editor"'),
    (office_text(scope="openid"), "scope"),
    *((office_text(**{key: value}), key) for key in SIGN_IN for value in (None, " ", 7)),
    (office_text({"editors": EDITOR}), "editors"),
    (office_text({"editors": "*"}), "editors"),
    *(
        (office_text({"readers": [READER, entry]}), "entry 2 of readers")
        for entry in ("", 5, "example.org", "@example.org", f"{EDITOR}, {REVIEWER}", CLIENT_SECRET)
    ),
    (office_text(cookie_secret="change-me"), "cookie_secret"),
    *(
        (office_text(redirect_uri=address), "redirect_uri")
        for address in (
            "https://fish.example.org",
            "https://fish.example.org/?to=/oauth2callback",
            "http://fish.example.org/oauth2callback",
            "https://fish.example.org:port/oauth2callback",
            "fish.example.org/oauth2callback",
        )
    ),
    *(
        (office_text(server_metadata_url=address), "server_metadata_url")
        for address in (CLIENT_SECRET, "http://example.org/", "https://login.microsoftonline.com/common/v2.0")
    ),
]


@pytest.mark.parametrize(("text", "place"), FAULTS, ids=range(len(FAULTS)))
def test_a_faulty_file_names_the_place_quotes_no_secret_and_lets_nobody_in(tmp_path, text, place):
    (tmp_path / "office.toml").write_text(text)
    with pytest.raises(OfficeFault) as refusal:
        read_office(tmp_path)
    assert place in str(refusal.value)
    logged = "".join(traceback.format_exception(refusal.value))
    assert CLIENT_SECRET not in logged and COOKIE_SECRET not in logged
    assert role_of(tmp_path, REVIEWER) is Role.NOBODY


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.mkdir(),
        lambda path: path.symlink_to("nowhere"),
        lambda path: path.write_text(GOOD, encoding="utf-16"),
    ],
)
def test_a_file_that_cannot_be_read_lets_nobody_in(tmp_path, spoil):
    spoil(tmp_path / "office.toml")
    with pytest.raises(OfficeFault):
        read_office(tmp_path)
    assert role_of(tmp_path, REVIEWER) is Role.NOBODY


def test_a_file_from_notepad_is_read_and_its_secrets_are_not_printed(tmp_path):
    (tmp_path / "office.toml").write_text(GOOD, encoding="utf-8-sig", newline="\r\n")
    office = read_office(tmp_path)
    assert office.sign_in.client_secret == CLIENT_SECRET
    assert CLIENT_SECRET not in repr(office) and COOKIE_SECRET not in repr(office)


@pytest.mark.parametrize(
    ("pattern", "address", "is_listed"),
    [
        ("Kim@Example.org", "kIM@example.ORG", True),
        ("Åsa@example.org", "åsa@example.org", True),
        ("*@example.org", "kim@example.org", True),
        ("*@*.example.org", "kim@fish.example.org", True),
        ("kim+[1]?@example.org", "kim+[1]?@example.org", True),
        ("*", "kim@example.org", True),
        ("*", "", False),
        ("kim@example.org", "joakim@example.org", False),
        ("kim@example.org", "kim@example.org\n", False),
        ("kim@example.org", "kim@example-org", False),
        ("kim@example.org", "\N{KELVIN SIGN}im@example.org", False),
        ("ki?@example.org", "kim@example.org", False),
        ("[jk]im@example.org", "kim@example.org", False),
        ("*@example.org", "kim@example.org.example.net", False),
        ("*@example.org", "kim@notexample.org", False),
        ("*@example.org", "kim@fish.example.org", False),
        ("*@example.org", "kim@example.net@example.org", False),
    ],
)
def test_whole_addresses_match_in_any_case_and_only_a_star_is_wild(tmp_path, pattern, address, is_listed):
    write_office(tmp_path, {"editors": [pattern]})
    assert role_of(tmp_path, address) is (Role.EDITOR if is_listed else Role.NOBODY)


def test_the_highest_role_holds_and_a_change_holds_at_once(tmp_path):
    assert role_of(tmp_path, "") is Role.REVIEWER
    write_office(tmp_path, PEOPLE | {"readers": ["*@example.org"]})
    assert [role_of(tmp_path, address) for address in ("", READER, EDITOR, REVIEWER)] == list(Role)
    write_office(tmp_path, {"readers": [EDITOR]})
    assert [role_of(tmp_path, address) for address in (EDITOR, REVIEWER)] == [Role.READER, Role.NOBODY]


def test_a_served_folder_stays_closed_if_its_file_vanishes(tmp_path):
    people.keep_closed(tmp_path)
    with pytest.raises(NotAllowed):
        Store(REVIEWER, tmp_path).studies()


def test_a_reader_may_use_the_shelf_but_not_change_it(tmp_path):
    write_office(tmp_path)
    editors, readers, strangers = (Shelf(Store(address, tmp_path)) for address in (EDITOR, READER, ""))
    editors.keep(Recipe(name="Boat sheets", table=(TableRecipe(holds="nothing"),)))
    for refused in (
        lambda: readers.keep(Recipe(name="Mine")),
        lambda: readers.forget("Boat sheets"),
        strangers.all,
    ):
        with pytest.raises(NotAllowed):
            refused()
    assert [recipe.name for recipe in readers.all()] == ["Boat sheets"]
