import streamlit as st

from fishstock_ui.exhibits.blocks import origin_note
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.widgets import layout, sheet_view, state, stock_controls
from fishstock_ui.widgets.display import say, show

layout.title("summary")
assessment = state.assessment()
if sheet_view.questions(sheet_view.open_study()) and not assessment.surveys.seasonal:
    layout.link("upload", "See the sheet and its columns")
    raise layout.PageDone
overview = summary.overview(assessment)
if not overview:
    if assessment.surveys.over_years:
        layout.link("survival")
    layout.needs(
        "The summary needs a study with results. Add field files or count tables, or open an example.",
        example="delta-grayling-2008",
    )

study = assessment.study
show(origin_note(assessment.surveys.origin))
if study.stock:
    say(study.stock, "small")
show(overview)
wanted = {
    "abundance": assessment.surveys.seasonal,
    "composition": assessment.surveys.samples,
    "surveys": len(assessment.series.years) > 1,
    "stock_total": assessment.section_total,
    "salmon": study.rows("aerial"),
    "survival": assessment.surveys.open_populations or study.rows("yearly"),
    "movement": study.rows("recoveries"),
    "what_if": study.what_if.proposals,
    "report": True,
}
with st.container(horizontal=True, vertical_alignment="center"):
    stock_controls.remedies()
    stock_controls.add_year_button()
    for name in (name for name, has in wanted.items() if has):
        layout.link(name)
show(summary.against_report(assessment))
if study.description or study.citation:
    say(f"{study.name}. {study.description} {study.citation and 'Source: ' + study.citation}", "small")
