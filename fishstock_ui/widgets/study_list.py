"""The studies saved on this computer: find, open, rename, duplicate, delete and restore."""

import datetime
from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.store.people import Role
from fishstock_core.store.studies import DAYS_KEPT_DELETED, Edit, Saved, Store
from fishstock_core.study.model import changed
from fishstock_ui.widgets import layout, state
from fishstock_ui.widgets.display import expander, literal, say

# Each row has several controls, and hundreds of rows take seconds to draw.
_ROWS_AT_FIRST = 60


def draw() -> None:
    """Draw the list of saved studies with a search box, and those lately deleted."""
    store = state.store()
    may_edit = store.role >= Role.EDITOR
    studies, deleted = store.studies(), store.deleted() if may_edit else []
    if not studies and not deleted:
        return
    heading, box = st.columns([3, 2], vertical_alignment="bottom")
    with heading:
        whose = "The office's" if store.address else "Your"
        say(f"{whose} studies ({len(studies):,})", "heading")
    search = box.text_input(
        "Search your studies",
        key="study search",
        placeholder="Search by name, water or species",
        label_visibility="collapsed",
        icon=":material/search:",
    )
    for saved in deleted:
        if saved.id == st.session_state.get("just deleted"):
            st.button(
                f"Undo: delete {literal(saved.name)}",
                key="undo delete",
                on_click=_manage,
                args=(store.restore, saved.id),
                icon=":material/undo:",
            )
    matching = [saved for saved in studies if saved.matches(search)]
    if studies and not matching:
        say("No study matches that search.")
    _rows(matching, may_edit)
    if deleted:
        _deleted_rows(store, deleted)


def _rows(studies: Sequence[Saved], may_edit: bool) -> None:
    """Draw the first rows of a long list, with a button to show them all."""
    shown = studies if st.session_state.get("all studies") else studies[:_ROWS_AT_FIRST]
    for saved in shown:
        _row(saved, may_edit)
    if len(shown) < len(studies):
        st.button(f"Show all {len(studies)}", on_click=st.session_state.update, args=({"all studies": True},))


def _deleted_rows(store: Store, deleted: Sequence[Saved]) -> None:
    for _ in expander(f"Deleted in the last {DAYS_KEPT_DELETED} days"):
        for saved in deleted:
            label_column, button_column = st.columns([3, 2], vertical_alignment="center")
            with label_column:
                say(_label(saved))
            button_column.button(
                "Restore", key=f"restore {saved.id}", on_click=_manage, args=(store.restore, saved.id)
            )


def _label(saved: Saved) -> str:
    """A saved study's name, its stock unless the name says it, and when it was last changed."""
    stock = saved.stock if saved.stock not in saved.name else ""
    when = f"{datetime.datetime.fromtimestamp(saved.modified):%Y-%m-%d %H:%M}"
    return " · ".join(filter(None, (saved.name, stock, when)))


def _row(saved: Saved, may_edit: bool) -> None:
    label, buttons = st.columns([3, 2], vertical_alignment="center")
    with label:
        say(_label(saved))
    with buttons.container(horizontal=True, gap="xsmall"):
        if st.button("Open", key=f"open {saved.id}"):
            layout.go("summary", partial(state.open_saved, saved.id))
        if not may_edit:
            return
        with st.popover("Rename", key=f"rename {saved.id}"):
            st.text_input(
                "New name",
                saved.name,
                max_chars=200,
                key=f"name {saved.id}",
                on_change=_manage,
                args=(_rename, saved.id),
            )
        st.button("Duplicate", key=f"duplicate {saved.id}", on_click=_manage, args=(_duplicate, saved.id))
        st.button("Delete", key=f"delete {saved.id}", on_click=_manage, args=(_delete, saved.id))


def _manage(action: Callable[[str], None], study_id: str) -> None:
    """Apply an action to a saved study, and turn any failure into a notice."""
    try:
        action(study_id)
    except InputError as error:
        state.notify_refusal(error)


def _rename(study_id: str) -> None:
    """Give a saved study the name typed in its box. For the open study, that is a step to undo."""
    if not (name := st.session_state[f"name {study_id}"].strip()):
        return
    if state.tab().id == study_id:
        state.update("rename the study", lambda: changed(state.study(), name=name))
    else:
        study = state.store().load(study_id).study
        state.store().change(study_id, Edit("rename the study", study, changed(study, name=name)))


def _duplicate(study_id: str) -> None:
    study = state.study() if state.tab().id == study_id else state.store().load(study_id).study
    store = state.store()
    copy_id = store.add(changed(study, name=state.copy_name(study)), f"duplicate {study.name}")
    original = store.load(study_id, like=study)
    if original.study == study and (headline := store.version(study_id, original.version).headline):
        store.keep_headline(copy_id, 1, headline)


def _delete(study_id: str) -> None:
    """Delete a saved study. The open one is closed first, and is kept if it could not be closed."""
    if state.tab().id == study_id:
        state.start()
    if state.tab().id != study_id:
        state.store().delete(study_id)
        st.session_state["just deleted"] = study_id
