"""The Board pack: download each document, write the user's parts of it, and preview it."""

from functools import partial

import streamlit as st

from fishstock_core.errors import NoResult, catch_refusal
from fishstock_ui.exhibits.blocks import Note
from fishstock_ui.exhibits.documents.outline import comparison_of
from fishstock_ui.export import document
from fishstock_ui.widgets import (
    approval,
    controls,
    document_fields,
    downloads,
    layout,
    missing,
    saving,
    state,
)
from fishstock_ui.widgets.display import expander, preview, say, show, tabs

layout.title("report")
missing.require("report")
assessment = state.assessment()
proposals = assessment.study.what_if.proposals
with st.container(gap="xsmall"):
    comments = "staff comments, " if proposals else ""
    say(
        f"The pack holds a briefing, {comments}slides, the technical report, its tables and the study.",
        "answer",
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        downloads.button("pack", "The whole pack", "primary")
        downloads.button("briefing", "Briefing")
        if proposals:
            downloads.button("comments", "Staff comments")
        downloads.button("slides", "Slides")
        downloads.button("docx", "Technical report")
        downloads.button("xlsx", "Excel")
        downloads.button("html", "Web page")
        saving.download_study("report")
    if unwritten := sum(not (proposal.position and proposal.cost) for proposal in proposals):
        which = "every proposal" if unwritten == len(proposals) else f"{unwritten} of the proposals"
        say(f"The position or the cost of {which} is still yours to write, under Staff comments.", "small")
    name_column, byline_column = st.container(key="wide").columns([2, 5])
    with name_column:
        controls.whole_study().text("name", "Name of the study", max_chars=200)
    with byline_column:
        document_fields.byline()
approval.section()


def preview_document(kind: str) -> None:
    """Preview the document of this kind, or say why the study cannot give it."""
    with st.spinner("Putting it together…"):
        built = catch_refusal(partial(document, assessment, kind, state.ruler(), approval.standing()))
    if isinstance(built, NoResult):
        show([Note(built.message.text, "info")])
        if not proposals and kind == "comments":
            layout.link("what_if")
    else:
        preview(built)


def comments_tab() -> None:
    if comparison_of(assessment):
        document_fields.proposals()
    preview_document("comments")


def report_tab() -> None:
    say(
        "It has the methods, every table and every correction. These parts are yours to write; an empty "
        "one is left out."
    )
    document_fields.report()
    for _ in expander("Preview the report"):
        preview_document("docx")


tabs(
    {
        "Briefing": partial(preview_document, "briefing"),
        "Staff comments": comments_tab,
        "Slides": partial(preview_document, "slides"),
        "Technical report": report_tab,
    }
)
