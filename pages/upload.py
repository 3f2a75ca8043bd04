"""Drop field files, see how they were read, and overrule or correct that reading."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fishstock_core.errors import NoResult, result_or_none
from fishstock_core.messages import Length, Phrase
from fishstock_core.records.captures import Records
from fishstock_core.records.findings import Finding
from fishstock_core.survey.fish.preparation import shortest_tagged
from fishstock_core.survey.interface import SeasonSurvey, Survey
from fishstock_core.survey.shared_checks import as_cautions
from fishstock_ui import bundle
from fishstock_ui.exhibits.blocks import Note, cautions, origin_note
from fishstock_ui.exhibits.survey import field_records, sheets
from fishstock_ui.widgets import controls, layout, state, stock_controls
from fishstock_ui.widgets.describe import offers
from fishstock_ui.widgets.display import problem, say, show, tabs
from fishstock_ui.widgets.files import arrivals, reading, sheet_view, uploads

layout.title("upload")
assessment = state.assessment()
tab = state.tab()
surveys = assessment.surveys
if tab.arrival:
    arrivals.ask(tab.arrival)
    raise layout.PageDone
if tab.adding_year:
    arrivals.another_year(uploads.field_files)
    raise layout.PageDone
answer = st.container()
contents = surveys.contents
if tab.introducing and not assessment.study.is_empty and not contents.questions:
    stock_controls.introduction(tab.introducing)
uploads.refused_files()
uploads.field_files()
# For each survey, the name that its files are stored under. One set of files may give a survey for each lake.
files_of = {name: catch.files for name, catch in contents.catches.items()}
files_of |= {name: name for name in contents.sources if name not in files_of.values()}
if not files_of:
    say(
        "Fishstock finds the header, the columns, the events and the areas, and shows you what it "
        "understood. Where it cannot tell, it asks. Your files are never changed."
    )
    with st.container(horizontal=True):
        st.button("Try a made-up sample", on_click=state.open_example, args=(bundle.SAMPLE,))
        layout.templates(field_file=True)
    if assessment.study.tables:
        say("This study has count tables but no fish records.")
        layout.links("counts", "summary")
    raise layout.PageDone


def choose_survey(asking: bool) -> str:
    """The name of the survey to show: by default the one that a question is about, or else the last."""
    asked_file = contents.questions[0].file if asking else None
    asked_about = [source.survey for source in tab.study.sources if source.name == asked_file]
    last = [*files_of, *contents.catches][-1]
    default = next((name for name, stored_name in files_of.items() if stored_name in asked_about), last)
    return layout.choose("Survey", list(files_of), default)


def offer_minimum_length(records: Records, survey: Survey | NoResult | None) -> None:
    """If small fish went untagged and are still counted, warn of it and offer to leave them out."""
    if isinstance(survey, SeasonSurvey) and survey.tagging_minimum:
        show(cautions(caution for caution in survey.cautions if caution.kind == "small_fish_untagged"))
        return
    # Only a survey of two events raises that caution, so any other is judged by its untagged fish.
    length = shortest_tagged(records)
    if length and (assessment.study.settings.min_length or 0) < length:
        warning = Phrase(
            "Fish under ",
            Length(length),
            " seem not to have been tagged. Unless they are left out of every event, the estimate is "
            "too high for the sizes that were.",
        )
        show([Note(warning)])
        controls.button(
            Phrase("Set the minimum length to ", Length(length)),
            lambda: state.study().with_settings(min_length=length),
        )


def first_refusal(name: str) -> NoResult | None:
    """Why the named survey has no estimate. For count tables, why the first refused one has none."""
    if name in contents.catches:
        outcomes = [surveys.all.get(name)]
    else:
        outcomes = [survey for other, survey in surveys.all.items() if other not in contents.catches]
    return next((outcome for outcome in outcomes if isinstance(outcome, NoResult)), None)


def next_pages(name: str) -> tuple[str, ...]:
    """The pages that have most to say about the named survey."""
    if name in surveys.seasonal:
        return "diagnostics", "abundance", "composition"
    if name in surveys.records:
        return "survival", "movement"
    return ("counts",)


with answer:
    offered = st.container()
    asking = sheet_view.questions(sheet_view.open_study())
    name = choose_survey(asking)
    stored_name = files_of[name]
    with offered:
        offers.for_undescribed_files(stored_name)
    survey = surveys.all.get(name)
    origin = surveys.origin_of(stored_name)
    records = surveys.records.get(name)
    read_sheets = result_or_none(contents.sheets[stored_name])
    findings = list(read_sheets.findings) if read_sheets else []
    show(origin_note(origin))
    if records:
        findings += records.findings
        title = surveys.title(name) if len(files_of) > 1 else ""
        show(field_records.answer(records, findings, survey, title))
        show(cautions(caution for caution in as_cautions(findings) if caution.severity == "serious"))
        stock_controls.remedies()
        offer_minimum_length(records, survey)
    elif read_sheets and name not in contents.catches:
        show(sheets.without_captures(surveys, stored_name))
    files = [source.name for source in contents.sources[stored_name]]
    doubts = contents.reading_cautions(files)
    if not asking:
        if refusal := first_refusal(name):
            problem(refusal.message.text)
            offers.describe_button(
                next((file for file in files if file in refusal.reason), files[0]), type="primary"
            )
        else:
            show(cautions(doubts))
            with st.container(horizontal=True, vertical_alignment="center"):
                for page in ("summary", *next_pages(name)):
                    layout.link(page)
                if not doubts:
                    offers.describe_button(files[0])


def sheets_tab() -> None:
    show(sheets.how_read(surveys, [stored_name]), origin)
    sheet_view.answers()


def tally_tab(records: Records) -> None:
    show(field_records.understood(records) + field_records.tally(records, survey), origin)


def findings_tab(findings: list[Finding]) -> None:
    if not findings:
        say("Nothing looked wrong.")
        return
    kind_by_title = {field_records.FINDINGS[finding.kind]: finding.kind for finding in findings}
    if kind := kind_by_title.get(st.selectbox("Show", ["All findings", *sorted(kind_by_title)], width=320)):
        findings = [finding for finding in findings if finding.kind == kind]
    show(field_records.finding_list(findings), origin)


def files_tab() -> None:
    uploads.file_list()
    layout.templates(field_file=True)


views: dict[str, Callable[[], None]] = {"Sheets and columns": sheets_tab}
if records:
    views["From rows to fish"] = partial(tally_tab, records)
if read_sheets:
    views["Findings"] = partial(findings_tab, findings)
if name in contents.catches or (read_sheets and read_sheets.sample is not None):
    views["Reading rules"] = partial(reading.reading_rules, stored_name)
    views["Correct a record"] = partial(reading.corrections, stored_name)
views["Files"] = files_tab
tabs(views)
