"""The saved versions of the open study: the list of changes, and comparing, restoring and downloading."""

from collections.abc import Collection, Sequence
from functools import partial

import streamlit as st

from fishstock_core.memo import Memo
from fishstock_core.stock.keeping_headlines import headline_to_keep
from fishstock_core.store.people import Role
from fishstock_core.store.versions import Version
from fishstock_core.study.archive import save_study
from fishstock_core.study.kept_headline import KeptHeadline
from fishstock_core.study.model import Study
from fishstock_core.survey.surveys import Surveys
from fishstock_ui.exhibits.stock import history
from fishstock_ui.export import file_name
from fishstock_ui.export.delimited import to_csv
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.display import say, show
from fishstock_ui.widgets.survey import kept_headline

_LINES_AT_ONCE = 100
_LATEST = 0


def change_list(versions: Sequence[Version], approved: Collection[int]) -> None:
    """Draw the changes, the latest first, a page at a time."""
    every_line = history.lines(versions, approved)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        search = st.text_input("Find a change", placeholder="A person, a date or an input", width=320)
        lines = [line for line in every_line if line.matches(search)]
        start = 0
        if len(lines) > _LINES_AT_ONCE:
            start = st.selectbox(
                "Changes shown, the latest first",
                range(0, len(lines), _LINES_AT_ONCE),
                format_func=lambda first: f"{first + 1:,} to {first + _LINES_AT_ONCE:,}",
                width=220,
            )
        st.download_button(
            "Download the list (CSV)",
            lambda: to_csv(history.table(every_line, repeats=True)),
            file_name(f"{state.study().name} history", "csv"),
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
            type="tertiary",
        )
    if lines:
        show([history.table(lines[start : start + _LINES_AT_ONCE])], downloads=False)
    else:
        say("No change has those words.")


def comparison(study_id: str, versions: Sequence[Version], approved: Collection[int]) -> None:
    """Draw two versions side by side, with buttons to restore and download the first."""
    by_number = {version.number: version for version in reversed(versions)}
    labels = {number: history.label(version, approved) for number, version in by_number.items()}
    latest = versions[-1].number
    left, right = st.columns(2)
    first_key = f"version {study_id}"
    st.session_state.setdefault(first_key, max(1, latest - 1))
    first_number = left.selectbox("Version", list(labels), format_func=labels.__getitem__, key=first_key)
    others = {_LATEST: "The latest version"} | labels
    second_number = right.selectbox(
        "Compared with", list(others), format_func=others.__getitem__, key=f"other version {study_id}"
    )
    first, second = (_side(study_id, by_number[number]) for number in (first_number, second_number or latest))
    _buttons(first)
    if first.version.number == second.version.number:
        say("Choose two different versions to see how they differ.")
    else:
        show([*history.estimates_compared(first, second), *history.inputs_compared(first, second)])


def _side(study_id: str, version: Version) -> history.Side:
    tab = state.tab()
    study = tab.store.load(study_id, version.number, like=tab.study).study
    headline = history.kept_headline(version) or tab.memo.get(
        ("headline of version", version.number), study_id, partial(_worked_out, study, version.number)
    )
    return history.Side(version, study, headline)


def _worked_out(study: Study, number: int) -> KeptHeadline | None:
    with st.spinner(f"Working out the estimate of version {number}…"):
        return headline_to_keep(Surveys(study, Memo(state.tab().memo)))


def _buttons(side: history.Side) -> None:
    number = side.version.number
    may_change = state.store().role >= Role.EDITOR
    with st.container(horizontal=True, vertical_alignment="center"):
        if may_change:
            controls.button(
                f"Restore version {number}",
                partial(kept_headline.restored, side.study, side.headline),
                icon=":material/history:",
                disabled=side.study == state.study(),
            )
        st.download_button(
            f"Download version {number}",
            partial(save_study, side.study, side.headline),
            file_name(f"{side.study.name} version {number}", "fishstock"),
            "application/zip",
            on_click="ignore",
            icon=":material/download:",
        )
        if side.study == state.study():
            say(f"The study now stands as it did in version {number}.", "small")
        elif may_change:
            say("Restoring adds a new version, so nothing is lost, and it can be undone.", "small")
        else:
            say("Only an editor can restore a version.", "small")
