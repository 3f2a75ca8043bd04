"""The Audit tab, which is the same for every design."""

from functools import partial

import streamlit as st

from fishstock_core.errors import NoResult, catch_refusal
from fishstock_core.output.audits import Audited, audited
from fishstock_core.survey.interface import Survey
from fishstock_ui.exhibits.blocks import Note, heading
from fishstock_ui.exhibits.survey.audit import tables, views
from fishstock_ui.export.audit_files import data_files
from fishstock_ui.widgets import downloads, state
from fishstock_ui.widgets.display import expander, say, show

_CUT_SHORT = {
    views.FIT: ("Every count", tables.furthest_counts, tables.counts),
    views.TERMS: ("Every coefficient", tables.main_terms, tables.terms),
}
_FILE_KINDS = {"inp": "For MARK (.inp)", "csv": "Counts (.csv)", "R": "For recapr (.R)"}


def draw(survey: Survey) -> None:
    """Draw the audit of the survey's model, or a note of why it has none."""
    with st.spinner("Fitting the model again, term by term and with other priors…"):
        checked = catch_refusal(partial(audited, state.assessment().surveys, survey))
    if isinstance(checked, NoResult):
        show([Note(checked.message.text, "info")])
        return
    show(views.opening(checked))
    for title, exhibit in views.parts(checked).items():
        show([heading(title), *exhibit], survey.origin)
        _whole_table(checked, title)
    _files(checked)


def _whole_table(checked: Audited, part: str) -> None:
    """Draw, folded away, the whole of a table that this part of the audit has cut short."""
    if part not in _CUT_SHORT:
        return
    title, in_brief, in_full = _CUT_SHORT[part]
    whole = in_full(checked)
    if len(in_brief(checked).rows) < len(whole.rows):
        for _ in expander(title):
            show(views.filled(whole), checked.survey.origin)


def _files(checked: Audited) -> None:
    """Draw a download for each file of reduced data, for the script, and for all of them with the study."""
    show([heading("Check it yourself")])
    for data, files in zip(checked.audit.data, data_files(checked), strict=True):
        with st.container(gap="xsmall"):
            say(data.title, "label")
            say(data.use, "small")
            with st.container(horizontal=True):
                for name, content in files.items():
                    _download(_FILE_KINDS[name.rpartition(".")[2]], name, content)
    show(views.script())
    with st.container(horizontal=True):
        _download("The script (.py)", views.SCRIPT_FILE, views.SCRIPT.encode())
        downloads.button("audit", "Study, script, tables and data (.zip)")


def _download(label: str, name: str, content: bytes) -> None:
    st.download_button(
        label, content, name, key=f"audit {name}", on_click="ignore", icon=":material/download:"
    )
