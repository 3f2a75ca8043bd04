"""Type, paste or upload count tables, and see the estimate that they give."""

import streamlit as st

from fishstock_core.records.tables.table_specs import TABLES
from fishstock_ui.exhibits.blocks import cautions, origin_note
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.widgets import layout, state
from fishstock_ui.widgets.display import problem, say, show
from fishstock_ui.widgets.files import reading, table_editor

layout.title("counts")
three_numbers = st.container()
answer = st.container()

say("Tables from a report or a spreadsheet", "heading")
filled_tables = state.assessment().study.tables
if filled_tables:
    say(f"This study has: {'; '.join(TABLES[kind].title.lower() for kind in filled_tables)}.", "small")
first = list(TABLES).index(next(iter(filled_tables), "mark_recapture"))
kind = st.selectbox(
    "Table", list(TABLES), first, format_func=lambda name: TABLES[name].title, key="count table", width=420
)
table_editor.editor(kind)
histories = state.assessment().study.rows("histories")
if kind == "histories" and histories and not state.assessment().surveys.contents.catches:
    with st.container(width=420):
        reading.population_design(histories[0].get("experiment", ""))

# Drawn after the grid, which may just have changed the study.
with three_numbers:
    if table_editor.is_simple(state.study()):
        say("Three numbers give an estimate.")
        table_editor.three_numbers()
with answer:
    assessment = state.assessment()
    for message in assessment.problems:
        problem(message)
    if status := summary.status(assessment):
        show([*origin_note(assessment.surveys.origin), *status, *cautions(assessment.stock_cautions)])
        layout.links("summary", "abundance")
    elif assessment.study.tables:
        layout.links("summary")
