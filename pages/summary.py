"""The study at a glance: the answer, its cautions, and the most useful next step."""

from collections.abc import Iterable

import streamlit as st

from fishstock_core.messages import Caution, Phrase, Severity, sentences
from fishstock_ui.exhibits.advice import status
from fishstock_ui.exhibits.blocks import ORIGINS, Bullets, Exhibit, Note, cautions, heading
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.exhibits.stock import harvest_record, movement
from fishstock_ui.widgets import approval, layout, missing, state, stock_controls
from fishstock_ui.widgets.advice import what_if_inputs
from fishstock_ui.widgets.describe import offers
from fishstock_ui.widgets.display import say, show
from fishstock_ui.widgets.files import sheet_view

assessment = state.assessment()
study = assessment.study


def small_print() -> str:
    """The line under the answer: the stock, the precision, and whether the records are field data."""
    stock = f"{study.stock}." if study.stock else ""
    _, origin_sentence = ORIGINS.get(assessment.surveys.origin, ("", ""))
    return sentences(stock, summary.precision(assessment), origin_sentence)


def record_chart() -> Exhibit:
    return [harvest_record.chart(assessment)] if assessment.record.years else []


def chart_without_abundance() -> Exhibit:
    """The main exhibit of a study with no estimate of abundance: its movement, or else its harvest."""
    return movement.each_net(assessment)[:1] or record_chart()


def show_cautions(all_cautions: Iterable[Caution], severity: Severity) -> None:
    show(cautions(caution for caution in all_cautions if caution.severity == severity))


top = st.container(horizontal=True, vertical_alignment="center")
with top:
    layout.title("summary")
if sheet_view.questions(sheet_view.open_study()) and not assessment.surveys.seasonal:
    raise layout.PageDone
with st.spinner("Assessing the stock…"):
    standing = status.of(assessment)
    findings = summary.findings(assessment)
    study_cautions = assessment.cautions
answer = summary.status(assessment)[:1]
if not answer and not findings:
    if assessment.surveys.over_years:
        layout.link("survival")
    missing.stop("summary")

step, step_page = summary.next_step(assessment, standing)
with top:
    if step_page:
        layout.link(step_page, Phrase("Next step: ", step))
    else:
        with st.container(width="content"):
            say(Phrase("Next step: ", step))
    stock_controls.add_year_button()
with st.container(gap="xsmall"):
    show([Note(text, "error") for text in assessment.problems])
    offers.after_refusal()
    with st.container(gap=None):
        if answer:
            show(answer)
        else:
            say(findings.pop(0), "lead")
        say(small_print(), "small")
    show_cautions(study_cautions, "serious")
    approval.on_summary()
    stock_controls.remedies()
    show(status.figures(assessment, standing))
    glance = status.chart(assessment, standing, state.ruler().per_inch)
    with st.container(key="glance"):
        show(glance, downloads=False)
    if not assessment.headline:
        show(chart_without_abundance())
    with st.container(key="doubts", gap="xxsmall"):
        show_cautions(study_cautions, "warning")
    if standing and assessment.headline:
        what_if_inputs.ask_first(standing.comparison)

if findings:
    show([heading("What else the study shows"), Bullets(findings)])
if assessment.headline and not harvest_record.is_charted_in(glance):
    show(record_chart())
show_cautions(study_cautions, "note")
show(summary.against_report(assessment))
if study.description or study.citation:
    source = f"Source: {study.citation}" if study.citation else ""
    say(sentences(f"{study.name}.", study.description, source), "small")
