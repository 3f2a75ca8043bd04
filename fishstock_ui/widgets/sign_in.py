"""The page of a person who is not let in, and the name and role of one who is."""

from urllib.parse import urlencode, urlsplit

import streamlit as st

from fishstock_core.store import people
from fishstock_core.store.office import OFFICE_FILE, OfficeFault, read_office
from fishstock_core.study.data_folder import data_folder
from fishstock_ui.exhibits.blocks import Note, Text
from fishstock_ui.export import markup
from fishstock_ui.serving import accounts, door
from fishstock_ui.serving.door import Admission
from fishstock_ui.widgets import layout, state

_KEEPER = "whoever runs Fishstock in your office"
_MOST_PEOPLE_TO_ASK = 3
_REASONS = {
    Admission.VISITOR: "Use your work account to see your office's stock assessments.",
    Admission.ENDED: (
        f"You have signed out, or signed in over {accounts.HOURS_SIGNED_IN} hours ago. If you changed "
        "something just now, it was not saved: sign in and enter it again."
    ),
    Admission.NO_ADDRESS: (
        "Your account gives no email address, so Fishstock cannot tell who you are. Ask {keepers}."
    ),
    Admission.UNVERIFIED: (
        "Your account's address, {address}, has not been verified. Verify it with the provider of the "
        "account and sign in again, or ask {keepers}."
    ),
    Admission.UNLISTED: (
        "You are signed in as {address}, which is not on this office's list. Ask {keepers} to add you."
    ),
    Admission.FAULTY_FILE: (
        f"Nobody can be let in, as the server's {OFFICE_FILE} is missing or has a fault. Tell {_KEEPER}: "
        "the server's log gives the cause. The studies are unharmed."
    ),
    Admission.RESTART_NEEDED: (
        f"The sign-in settings in {OFFICE_FILE} are new, and nobody can be let in before a restart. Ask "
        f"{_KEEPER} to restart it. The studies are unharmed."
    ),
}


def is_on() -> bool:
    return people.has_sign_in(data_folder())


def lists_saved_work() -> bool:
    """False where strangers share a server with no sign-in: none may see another's studies."""
    return is_on() or not state.is_shared()


def admit_or_stop() -> None:
    """Note the address of a person who is let in. Anyone else is told why not, and the script ends."""
    if not is_on():
        return
    claims = st.user.to_dict()
    admission, address = door.admission_of(claims), accounts.address_of(claims)
    if admission is not Admission.LET_IN:
        _draw_door(admission, address)
        st.stop()
    if st.session_state.get(state.ADDRESS, address) != address:
        st.session_state.clear()
    st.session_state[state.ADDRESS] = address


def sidebar() -> None:
    """Draw who is signed in, their role, and the button to sign out."""
    if is_on():
        store = state.store()
        with st.container(key="account", gap=None):
            st.html(markup.fragment(Text(store.address, "small")))
            with st.container(horizontal=True, horizontal_alignment="distribute", gap=None):
                st.html(markup.fragment(Text(store.role.name.title(), "small")), width="content")
                if st.button("Sign out", door.SIGN_OUT, type="tertiary"):
                    st.logout()


def _draw_door(admission: Admission, address: str) -> None:
    # Every page is declared and none is run, so that the address which was asked for stays as it is.
    st.navigation(layout.pages(()), position="hidden")
    keepers = " or ".join(people.whom_to_ask(data_folder())[:_MOST_PEOPLE_TO_ASK]) or _KEEPER
    with st.container(horizontal_alignment="center"), st.container(width=520):
        st.space("large")
        st.title("Fishstock", anchor=False)
        st.html(markup.fragment(Text(_REASONS[admission].format(address=address, keepers=keepers))))
        if admission in (Admission.VISITOR, Admission.ENDED):
            _offer_sign_in()
            return
        with st.container(horizontal=True):
            st.button("Try again")
            if st.user.get("is_logged_in") and st.button("Sign out", door.SIGN_OUT):
                st.logout()


def _offer_sign_in() -> None:
    if door.FAILED_COOKIE in st.context.cookies:
        failure = f"The sign-in was not completed. Try again, and if that fails, tell {_KEEPER}."
        st.html(markup.fragment(Note(failure)))
    if elsewhere := _same_page_at_home():
        st.link_button("Sign in", elsewhere, type="primary")
    elif st.button("Sign in", door.SIGN_IN, type="primary"):
        st.login()


def _same_page_at_home() -> str | None:
    """This page at the office's address, if it was opened at another: a sign-in holds only there."""
    try:
        home = read_office(data_folder()).sign_in.home
    except OfficeFault:
        return None
    page = urlsplit(st.context.url or home.geturl())
    if (page.scheme, page.hostname) == (home.scheme, home.hostname):
        return None
    return home._replace(path=page.path, query=urlencode(st.query_params.to_dict())).geturl()
