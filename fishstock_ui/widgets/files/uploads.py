"""The drop zone for files, and the list of those in the study."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from fishstock_core import limits
from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.memo import Memo
from fishstock_core.records.source import Source
from fishstock_core.stock.keeping_headlines import opened_and_checked
from fishstock_core.study import archive
from fishstock_core.study.arrivals import Arrival
from fishstock_core.study.file_edits import remove_file
from fishstock_core.study.intake import add_files, reread
from fishstock_core.study.model import Study
from fishstock_core.study.survey_edits import free_name, stored_names, with_files_in
from fishstock_ui.exhibits.blocks import Note
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.display import say
from fishstock_ui.widgets.files import arrivals

Files = list[tuple[str, bytes]]
_NEW_SURVEY = "A new survey"


def drop_zone(label: str, name: str, receive: Callable[[Files], None], **options: Any) -> None:
    """Draw a box to drop files on. `receive` gets the name and the bytes of each.

    The box is then emptied by giving it a new key, which starts with `name`, as the study holds the files.
    """
    drops = f"{name} round"
    key = f"{name} {st.session_state.get(drops, 0)}"

    def take() -> None:
        dropped = st.session_state[key]
        st.session_state[drops] = st.session_state.get(drops, 0) + 1
        if not dropped:
            return
        files = dropped if isinstance(dropped, list) else [dropped]
        try:
            receive([(file.name, file.getvalue()) for file in files])
        except InputError as error:
            state.notify_refusal(error)

    st.file_uploader(label, key=key, on_change=take, **options)


def open_study(files: Files) -> None:
    """Open a saved study from its file. One that is refused leaves the open study as it was."""
    for name, content in files:
        memo = Memo()
        new_tab = state.Tab(opened_and_checked(name, content, memo), memo=memo)
        new_tab.notices.append(Note(f"Opened {name}.", "info"))
        state.switch(new_tab)


def receive(files: Files) -> None:
    """Open a saved study, or take dropped files along with any that are already waiting."""
    if not any(archive.is_study(*file) for file in files):
        _take_readable(files)
    elif len(files) == 1:
        open_study(files)
    else:
        raise InputError(
            "A saved study is opened on its own.", remedy="Open it first, then add the other files."
        )


def _take_readable(files: Files) -> None:
    """Take each file that can be read, even if another cannot, and say why the others were refused."""
    tab = state.tab()
    readable, refusals, to_describe = [], [], []
    for file in files:
        try:
            add_files(Study(), [file], grids=tab.memo.grids)
            readable.append(file)
        except InputError as error:
            refusals.append(error.message.extended(after="That file was not added."))
            if _has_rows(file):
                to_describe.append(file)
    if readable:
        new_names = {name for name, _ in readable}
        waiting = tab.arrival.files if tab.arrival else []
        still_waiting = [(name, content) for name, content in waiting if name not in new_names]
        arrivals.take(Arrival([*still_waiting, *readable], tab.memo.grids))
    # Taking the files may open another study, whose notices these must join.
    for refusal in refusals:
        state.notify(refusal.text, "error")
    state.tab().refused = to_describe


def _has_rows(file: tuple[str, bytes]) -> bool:
    sheets = none_if_refused(lambda: state.tab().memo.grids(Source(name=file[0][:250], data=file[1])))
    return any(grid.rows for grid in sheets or ())


def refused_files() -> None:
    """Offer to describe the files that were refused as they arrived, though their sheets can be opened."""
    tab = state.tab()
    if tab.refused and st.button("Add it anyway, and describe the file", type="primary"):
        arrival = Arrival(tab.refused, tab.memo.grids, unread=True)
        tab.refused = []
        arrivals.add_to_describe(arrival)


def field_files() -> None:
    """Draw the drop zone for field files."""
    which = "the new year's files" if state.tab().adding_year else "the files of both events"
    drop_zone(
        f"Drop {which} together: CSV, TSV, xlsx, xls or ods, as the crews typed them",
        "files",
        receive,
        accept_multiple_files=True,
        max_upload_size=limits.UPLOAD_BYTES // limits.MEGABYTE,
    )


def file_list() -> None:
    """List the study's files, each with a menu of the survey that it belongs to and a button to remove it."""
    study, title_of = state.study(), state.assessment().surveys.title
    say("The files of one survey are read together. A file that you remove keeps its corrections.", "small")
    sampled = [source.survey for source in study.sources if source.holds == "sample"]
    survey_by_title = {title_of(name): name for name in (*stored_names(study), *sampled)} | {
        _NEW_SURVEY: None
    }

    def with_file_moved(file: str, title: str) -> Study:
        survey = survey_by_title[title]
        if survey is None:
            survey = free_name(state.study(), "New survey")
        return reread(with_files_in(state.study(), [file], survey), file, state.tab().memo.grids)

    for source in study.sources:
        name_column, survey_column, remove_column = st.columns([3, 2, 1], vertical_alignment="center")
        with name_column:
            if source.holds == "record":
                say(f"{source.name} (its rows were copied into the count tables)")
            else:
                say(source.name)
        with survey_column:
            if source.holds in ("survey", "sample"):
                controls.bound(
                    st.selectbox,
                    "Survey",
                    f"file {source.name}",
                    title_of(source.survey),
                    partial(with_file_moved, source.name),
                    undo=f"move {source.name}",
                    options=list(survey_by_title),
                    label_visibility="collapsed",
                )
        with remove_column:
            controls.button(
                "Remove",
                partial(_without_file, source.name),
                f"remove {source.name}",
                undo=f"remove {source.name}",
            )


def _without_file(name: str) -> Study:
    return remove_file(state.study(), name)
