"""What every page shows of the open study: its name, undo and redo, and any trouble or clash in saving it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.messages import Message, Phrase
from fishstock_core.stock.keeping_headlines import saved_with_headline
from fishstock_core.store.clashes import Clash
from fishstock_core.store.people import Role
from fishstock_ui.exhibits.blocks import Note, Table, Text
from fishstock_ui.export import file_name, markup
from fishstock_ui.widgets import display, state
from fishstock_ui.widgets.binding import page

_RETRY_SECONDS = 5
_LONGEST_CHOICES = 60


def sidebar() -> None:
    """Draw the study's name, whether it is saved, and the buttons to undo and redo."""
    tab = state.tab()
    status = _save_status(tab)
    name = tab.study.name if status else "No study is open"
    st.html(markup.caption(name) + markup.fragment(Text(status, "small")))
    for verb, steps, take_step in (("undo", tab.done, tab.undo), ("redo", tab.undone, tab.redo)):
        if steps:
            label = f"{verb.title()}: {display.literal(state.ruler().text(steps[-1].name))}"
            st.button(
                label,
                key=verb,
                on_click=_attempt,
                args=(take_step,),
                icon=f":material/{verb}:",
                width="stretch",
            )


def _save_status(tab: state.Tab) -> str:
    """A word or two on whether the open study is saved. It is empty if no study is open."""
    if tab.example:
        return "Example"
    if tab.is_trial:
        return "Trying out: not saved"
    if tab.save_failure:
        return "Not saved"
    if page.has_refused_entries():
        return "Some entries are not saved"
    if tab.is_saved and tab.store.role < Role.EDITOR:
        return "Read only"
    return "Saved automatically" if tab.is_saved else ""


def _attempt(action: Callable[[], None]) -> None:
    try:
        action()
    except InputError as error:
        state.notify_refusal(error)


def notices() -> None:
    """Show the waiting notices once, and a warning for as long as the study cannot be saved."""
    tab = state.tab()
    display.show(list(tab.notices))
    tab.notices.clear()
    if tab.save_failure:
        _warn_unsaved(tab.save_failure)
    elif tab.is_trial:
        _say_trial()
    elif tab.id:
        for clash in none_if_refused(partial(tab.store.clashes, tab.id, tab.study)) or ():
            _ask(clash)


def _say_trial() -> None:
    tab = state.tab()
    display.show(
        [Note("You may read studies, but not change them, so what you try here is not saved.", "info")]
    )
    with st.container(horizontal=True):
        if tab.id:
            st.button("Back to the saved study", on_click=_attempt, args=(partial(state.open_saved, tab.id),))
        download_study("trial")


def _ask(clash: Clash) -> None:
    """Show both values of a clash, and let an editor choose."""
    tab = state.tab()
    is_mine = clash.author == tab.store.address
    if clash.author == clash.other_author:
        who, saved_by, wanted_by = "Two browser tabs", "Entered first", "Entered second"
    else:
        saved_by, wanted_by = clash.other_author, "You" if is_mine else clash.author
        who = f"{wanted_by} and {saved_by}"
    rows = [(change.title, change.before, change.after) for change in clash.changes]
    columns = [("What", "text"), (f"{saved_by} (in use)", "text"), (wanted_by, "text")]
    with st.container(border=True, gap="xsmall"):
        question = Note(f"{who} changed the same thing at the same time. Which is right?")
        display.show([question, Table("", columns, rows)], downloads=False)
        if tab.store.role < Role.EDITOR:
            return
        with st.container(horizontal=True):
            for takes_new_value, label in zip((False, True), _choices(clash)):
                settle = partial(tab.settle, clash.id, takes_new_value)
                st.button(
                    display.literal(label),
                    f"settle {clash.id} {takes_new_value}",
                    on_click=_attempt,
                    args=(settle,),
                )


def _choices(clash: Clash) -> tuple[str, str]:
    """The labels for keeping the saved values, and for taking the new ones."""
    if len(clash.changes) == 1 and len(clash.changes[0].before + clash.changes[0].after) < _LONGEST_CHOICES:
        return f"Keep {clash.changes[0].before}", f"Use {clash.changes[0].after}"
    return "Keep the values in use", "Change to the other values"


def download_study(key: str) -> None:
    study = state.study()
    name = file_name(study.name, "fishstock")
    st.download_button(
        "Download the study",
        partial(saved_with_headline, study, state.tab().memo),
        name,
        "application/zip",
        key=f"save {key}",
        on_click="ignore",
    )


def _warn_unsaved(cause: Message) -> None:
    """Say that autosave failed, offer a download, and ask before another study is opened."""
    tab = state.tab()
    failure = Phrase("This study could not be autosaved: ", cause, " Fishstock keeps trying.")
    if tab.next is None:
        display.show([Note(failure + " Download the study before you close or refresh this tab.")])
    else:
        question = " Opening another study would lose its latest changes. Open it anyway?"
        display.show([Note(failure + question, "serious")])
    with st.container(horizontal=True):
        download_study("unsaved")
        if tab.next is not None:
            st.button("Stay with this study", on_click=setattr, args=(tab, "next", None), type="primary")
            st.button("Open the other anyway", on_click=state.switch, args=(tab.next, True))
    _keep_trying()


@st.fragment(run_every=_RETRY_SECONDS)
def _keep_trying() -> None:
    """Try to save again every few seconds, and redraw the page once that works."""
    tab = state.tab()
    tab.save()
    if not tab.save_failure:
        tab.next = None
        st.rerun()
