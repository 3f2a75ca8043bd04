"""Whether the open study is approved, the numbers that have moved since, and a reviewer's way to approve."""

from functools import partial

import streamlit as st

from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.store import people
from fishstock_core.store.approvals import Approval, Approvals
from fishstock_core.store.people import Role
from fishstock_ui.exhibits.blocks import Note
from fishstock_ui.exhibits.documents.standing import MOST_MOVES, Standing, approved_by
from fishstock_ui.export import approving
from fishstock_ui.widgets import state
from fishstock_ui.widgets.display import expander, problem, say, show

# Where the session keeps the study and version that were on the screen with the button to approve.
_SEEN = "version shown for approval"
_KEPT_DOWNLOADS = {"pack": "Board pack", "html": "Web page", "results": "Results as JSON"}


def approvals() -> Approvals:
    """Those of the open study. One that is not saved has none."""
    return Approvals(state.store(), state.tab().id or "")


def standing() -> Standing:
    """How the open study stands to its latest approval. If the store cannot be read, it is a draft."""
    return none_if_refused(_read_standing) or Standing()


def _read_standing() -> Standing:
    tab, assessment = state.tab(), state.assessment()
    if not tab.id:
        return Standing()
    inputs = (assessment, tab.saved and tab.saved.version)
    return tab.memo.get("standing", inputs, partial(approving.standing_of, approvals(), assessment))


def on_summary() -> None:
    """For a study that has an approval, say whether it still holds, and show the numbers that have moved."""
    current = standing()
    if current.moves:
        show([Note(_in_words(current))])
        _show_moves(current)
    elif current.approval:
        say(_in_words(current), "small")


def section() -> None:
    """Draw the study's standing, the form to approve it, and each approval with its kept documents."""
    try:
        current, tab = _read_standing(), state.tab()
    except InputError as error:
        problem(error.message.text)
        return
    with st.container(border=True, gap="xsmall"):
        say("Approval", "label")
        say(_in_words(current))
        _show_moves(current)
        may_approve = state.store().role >= Role.REVIEWER
        if may_approve and tab.is_saved and not current.is_approved:
            _form()
        elif may_approve and not current.is_approved:
            say(
                "Only a saved study can be approved. An example is saved as a copy when you edit it.", "small"
            )
        if current.approval:
            for _ in expander("Approved versions, with their documents as they were"):
                for approval in reversed(approvals().all()):
                    _kept(approval)


def _show_moves(current: Standing) -> None:
    show(current.moves_table(MOST_MOVES), downloads=False)
    if len(current.moves) > MOST_MOVES:
        for _ in expander("Every number that has moved"):
            show(current.moves_table())


def _in_words(current: Standing) -> str:
    if current.approval is None:
        return "No reviewer has approved this study, so its documents are marked as drafts."
    if current.is_approved:
        return f"{current.stamp}."
    cause = "Fishstock's methods have" if current.has_same_inputs else "The study has"
    effect = "the numbers below have moved" if current.moves else "none of its main numbers has moved"
    if state.tab().is_trial:
        return f"This is a trial. Against version {current.approval.version}, which was approved, {effect}."
    return (
        f"This is a draft. {cause} changed since {current.approval.reviewer} approved version "
        f"{current.approval.version}, and {effect}."
    )


def _form() -> None:
    """A form does not redraw the page as it is filled in, so no change can slip in before the click."""
    tab, name = state.tab(), ""
    assert tab.saved
    with (
        st.form("approval", border=False, enter_to_submit=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        if not people.has_sign_in(tab.store.folder):
            name = st.text_input("Your name", max_chars=80, key="name of reviewer", width=240)
        remark = st.text_input("Remark, if any", max_chars=500, key="remark of reviewer")
        is_pressed = st.form_submit_button("Approve the study as it stands", key="approve")
    seen_id, seen_version = st.session_state.get(_SEEN, (None, 0))
    st.session_state[_SEEN] = tab.id, tab.saved.version
    if is_pressed:
        _approve(seen_version if seen_id == tab.id else 0, name, remark)


def _approve(version: int, name: str, remark: str) -> None:
    slot = st.empty()
    progress = partial(slot.progress, text="Making the documents that will be kept…")
    try:
        approval = approvals().begin(version, name, remark)
        progress(0.0)
        approving.approve(approvals(), approval, state.assessment(), progress, state.ruler())
    except InputError as error:
        with slot.container():
            problem(error.message.text)
    else:
        st.rerun()


def _kept(approval: Approval) -> None:
    """One approval, with a button for each of its downloads."""
    kept = approvals()
    names = kept.names(approval.version)
    say(f"Version {approval.version}. {approved_by(approval)}, with Fishstock {approval.software}.")
    if approval.remark:
        say(approval.remark, "small")
    with st.container(horizontal=True, gap="xsmall"):
        for kind, label in _KEPT_DOWNLOADS.items():
            st.download_button(
                f"{label}, version {approval.version}",
                partial(kept.document, approval.version, kind),
                f"version-{approval.version}-{names[kind]}",
                key=f"approved {kind} {approval.version}",
                on_click="ignore",
                icon=":material/download:",
            )
