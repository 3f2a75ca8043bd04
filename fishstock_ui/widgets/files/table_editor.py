"""Type, paste or upload a count table."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from fishstock_core.errors import NoResult, catch_refusal
from fishstock_core.messages import listed
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.records.tables.table_specs import TABLES
from fishstock_core.study.model import Study
from fishstock_core.survey.table_edits import as_typed, sheets_of, without_table
from fishstock_ui.exhibits.blocks import Note, origin_note
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.binding import page
from fishstock_ui.widgets.display import say, show
from fishstock_ui.widgets.files import pasting
from fishstock_ui.widgets.files.arrivals import COUNTS, typed_counts

_GRID, _GRID_VERSION = "grid", "version that the grid began with"
_NUMBER_FORMATS = {"count": "%d", "year": "%d", "number": "%g", "signed": "%g"}


@dataclass
class _GridStart:
    """What the editable grid on screen began with.

    The grid keeps its edits apart from the `rows` that it started with, so those must stay put while it is
    on screen. `saved` are the rows that it last put in the study. Each new grid has another `number`.
    """

    kind: str
    rows: Sequence[Row]
    saved: Sequence[Row]
    number: int

    @property
    def key(self) -> str:
        return f"{_GRID} {self.number}"


def three_numbers() -> None:
    """Draw the form for the numbers marked, examined and recaptured.

    Offer it only while `is_simple` holds, so that it cannot overwrite a fuller table.
    """
    rows = state.study().rows("mark_recapture")
    # New keys refill the boxes whenever the saved numbers change, as by Undo.
    key = " ".join(["typed", *(str(row.get(name)) for row in rows for name in COUNTS)])
    with st.form("three numbers", border=False):
        *boxes, button_column = st.columns(4, vertical_alignment="bottom")
        for box, (name, label) in zip(boxes, COUNTS.items()):
            box.number_input(
                label,
                0,
                value=rows[0].get(name) if rows else None,
                key=f"{key} {name}",
                placeholder="Number of fish",
            )
        button_column.form_submit_button(
            "Estimate",
            type="primary",
            on_click=controls.act,
            args=("three numbers", partial(_with_three_numbers, key), "enter the three counts"),
        )
    controls.refusal("three numbers")


def is_simple(study: Study) -> bool:
    """True if the study holds no data beyond one row of the numbers marked, examined and recaptured."""
    rows = study.rows("mark_recapture")
    return (
        not study.sources
        and len(rows) <= 1
        and set(study.tables) <= {"mark_recapture"}
        and all(set(row) <= set(COUNTS) for row in rows)
    )


def editor(kind: str) -> None:
    """Draw a count table, with the ways to edit, replace or remove it. Rows from a file are read-only."""
    if pasting.ask_for_stock(kind):
        return
    spec, table = TABLES[kind], state.study().tables.get(kind)
    say(f"{spec.purpose} Columns marked * are required.")
    if table and table.note:
        say(table.note, "small")
    if table and table.reconstructed:
        show(origin_note("reconstructed"))
    surveys = state.assessment().surveys
    if sheets := sheets_of(surveys, kind):
        say(
            f"Read from {listed(layout.grid.at() for layout in sheets)}. The rows follow the file.",
            "small",
        )
        st.dataframe(
            _frame(kind, surveys.study.rows(kind)),
            column_config=_column_config(kind),
            hide_index=True,
            placeholder="",
        )
        controls.button("Edit these rows by hand", lambda: as_typed(state.assessment().surveys, kind))
    else:
        _grid(kind)
    pasting.offer(kind)
    if sheets or state.study().rows(kind):
        with st.popover("Remove this table"):
            controls.button(
                "Remove it from the study",
                lambda: without_table(state.assessment().surveys, kind),
                undo=f"remove {spec.title.lower()}",
            )


def _frame(kind: str, rows: Sequence[Row]) -> pd.DataFrame:
    """The rows of a count table as a data frame, with every column that its kind can have."""
    dtypes = {
        column.name: float if column.kind in _NUMBER_FORMATS else "string" for column in TABLES[kind].columns
    }
    return pd.DataFrame(list(rows), columns=list(dtypes)).astype(dtypes)


def _column_config(kind: str) -> dict[str, Any]:
    """Streamlit's title and format for each column. A count table is in mm, whatever the reader's unit."""
    config = {}
    for column in TABLES[kind].columns:
        title = f"{column.title} *" if column.required else column.title
        if column.kind in _NUMBER_FORMATS:
            config[column.name] = st.column_config.NumberColumn(title, format=_NUMBER_FORMATS[column.kind])
        else:
            config[column.name] = st.column_config.TextColumn(title)
    return config


def _grid(kind: str) -> None:
    """Draw a table as an editable grid, and save its rows to the study whenever they are valid."""
    rows = state.study().rows(kind)
    start = _grid_start(kind, rows)
    page.current().has_grid = True
    edited = st.data_editor(
        _frame(kind, start.rows),
        num_rows="dynamic",
        column_config=_column_config(kind),
        hide_index=True,
        key=start.key,
        placeholder="",
    )
    edited_rows = edited.astype(object).where(edited.notna(), None).to_dict("records")
    edited_study = catch_refusal(lambda: state.study().with_table(kind, edited_rows))
    if isinstance(edited_study, NoResult):
        show([Note(edited_study.message.extended(before="Not saved yet.").text)])
    elif edited_study.rows(kind) != rows:
        state.update(f"edit {TABLES[kind].title.lower()}", lambda: edited_study)
        start.saved = state.study().rows(kind)


def _grid_start(kind: str, rows: Sequence[Row]) -> _GridStart:
    """The start of the grid on screen, or of a new one if that has gone or the rows changed elsewhere."""
    start: _GridStart | None = st.session_state.get("grid start")
    if start and start.kind == kind and start.saved == rows and start.key in st.session_state:
        return start
    tab, number = state.tab(), page.opened(f"{_GRID} {kind}")
    if page.current().outlived and number and f"{_GRID} {number}" in page.sent():
        # The browser sends all the edits since its grid began, so they need the rows that it began with.
        began = tab.store.load(tab.id, page.opened(_GRID_VERSION)).study if tab.id else tab.study
        new_start = _GridStart(kind, began.rows(kind), saved=rows, number=number)
    else:
        new_start = _GridStart(kind, rows, saved=rows, number=time.time_ns())
        page.set_opened(f"{_GRID} {kind}", new_start.number)
        page.set_opened(_GRID_VERSION, tab.saved.version if tab.saved else 1)
    st.session_state["grid start"] = new_start
    return new_start


def _with_three_numbers(key: str) -> Study:
    return state.study().with_table("mark_recapture", [typed_counts(key)])
