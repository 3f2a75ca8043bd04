"""Who is let in, what the others see, and how the server starts."""

import subprocess
import time

import pytest
from streamlit.testing.v1 import AppTest

from fishstock_core.store.office import OfficeFault
from fishstock_core.store.studies import Store
from fishstock_core.study.data_folder import data_folder
from fishstock_core.study.model import Study
from fishstock_ui.serving import accounts
from fishstock_ui.serving.door import Admission, admission_of, sign_in_at_start
from fishstock_ui.widgets.layout import TITLES
from tests.browser.driver import FISHSTOCK, STREAMLIT_RUN, Server
from tests.office import CLIENT_SECRET, EDITOR, READER, REVIEWER, claims_of, write_office
from tests.support import ROOT
from tests.ui.app import go, text

MICROSOFT = "https://login.microsoftonline.com/00000000-0000-0000-0000-000000000000/v2.0"
HOUR = 3600


@pytest.fixture
def study_id():
    write_office(data_folder())
    return Store(EDITOR).add(Study(name="Secret Creek"))


def opened_by(claims, **query):
    app = AppTest.from_file(str(ROOT / "fishstock_ui" / "shell.py"), default_timeout=120)
    app.user = claims
    app.query_params.update(query)
    return app.run()


@pytest.mark.parametrize(
    ("claims", "admission"),
    [
        ({}, Admission.LET_IN),
        ({"is_logged_in": False}, Admission.VISITOR),
        *(({"email_verified": mark}, Admission.LET_IN) for mark in (True, "true", "True")),
        *(({"email_verified": mark}, Admission.UNVERIFIED) for mark in (False, "false", "False", 0, None)),
        ({"xms_edov": False}, Admission.UNVERIFIED),
        ({"email": "kim@example.org"}, Admission.UNLISTED),
        ({"email": [EDITOR]}, Admission.NO_ADDRESS),
        ({"email": None, "preferred_username": EDITOR}, Admission.NO_ADDRESS),
        ({"email": None, "preferred_username": EDITOR, "iss": MICROSOFT}, Admission.LET_IN),
        ({"email": "kim@example.org", "preferred_username": EDITOR, "iss": MICROSOFT}, Admission.UNLISTED),
        ({"iat": time.time() - 11 * HOUR, "exp": time.time() - 10 * HOUR}, Admission.LET_IN),
        ({"iat": time.time() - 13 * HOUR}, Admission.ENDED),
    ],
)
def test_the_admission_of_an_account(claims, admission):
    write_office(data_folder())
    assert admission_of(claims_of(EDITOR) | claims) is admission


def test_signing_out_ends_that_sign_in_and_no_other(study_id):
    at_work, at_home = claims_of(EDITOR), claims_of(EDITOR, nonce="another")
    accounts.end(at_work)
    assert [admission_of(at_work), admission_of(at_home)] == [Admission.ENDED, Admission.LET_IN]


def test_a_file_that_appears_changes_or_vanishes_while_serving_lets_nobody_in():
    folder, editor = data_folder(), claims_of(EDITOR)
    assert sign_in_at_start() is None and admission_of({}) is Admission.LET_IN
    write_office(folder)
    assert admission_of(editor) is Admission.RESTART_NEEDED
    assert sign_in_at_start() and admission_of(editor) is Admission.LET_IN
    write_office(folder, cookie_secret="another-secret-that-is-long-enough")
    assert admission_of(editor) is Admission.RESTART_NEEDED
    (folder / "office.toml").unlink()
    assert admission_of(editor) is admission_of({}) is Admission.FAULTY_FILE
    write_office(folder)
    assert admission_of(editor) is Admission.LET_IN


@pytest.mark.parametrize("name", ["office.toml.txt", "Office.toml", "office.txt"])
def test_a_misnamed_file_does_not_start_the_server_open(name):
    write_office(data_folder())
    (data_folder() / "office.toml").rename(data_folder() / name)
    with pytest.raises(OfficeFault):
        sign_in_at_start()


@pytest.mark.parametrize("command", [FISHSTOCK, STREAMLIT_RUN], ids=["fishstock", "streamlit"])
def test_a_faulty_file_stops_either_command_with_its_cause(command):
    write_office(data_folder(), client_id="")
    arguments = [*command, str(Server(data_folder()).port)]
    stopped = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert stopped.returncode == 2
    assert "client_id" in stopped.stderr and "Traceback" not in stopped.stderr
    assert CLIENT_SECRET not in stopped.stdout + stopped.stderr


def test_a_visitor_sees_only_sign_in_at_every_page(study_id):
    for query in ({"study": study_id}, {"example": "fielding-lake-1990"}):
        app = opened_by({}, **query)
        first_page = text(app)
        for page in TITLES:
            assert text(go(app, page)) == first_page
            assert [button.label for button in app.button] == ["Sign in"]
        assert "Secret Creek" not in first_page and "tab" not in app.session_state


def test_an_unlisted_account_is_told_whom_to_ask(study_id):
    app = opened_by(claims_of("kim@example.org"), study=study_id)
    assert REVIEWER in text(app) and "kim@example.org" in text(app) and "Secret Creek" not in text(app)
    assert "Sign out" in [button.label for button in app.button]


def test_the_office_s_studies_are_listed_until_a_person_is_taken_off_the_list(study_id, monkeypatch):
    monkeypatch.setenv("FISHSTOCK_SHARED", "1")
    app = opened_by(claims_of(READER), study=study_id)
    assert app.button(f"open {study_id}") and READER in text(app)
    write_office(data_folder(), {"editors": [EDITOR]})
    assert "Secret Creek" not in text(app.run()) and EDITOR in text(app)
