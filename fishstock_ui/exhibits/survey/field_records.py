"""What was read from the field files, and what was done with each row."""

from collections import Counter
from typing import Any

import numpy as np

from fishstock_core.errors import NoResult
from fishstock_core.messages import Count, Phrase, length_title, sentences
from fishstock_core.messages.catalogue import FINDING_KINDS
from fishstock_core.records import cells
from fishstock_core.records.captures import Records
from fishstock_core.records.findings import Finding, place
from fishstock_core.records.suggest.header_names import ROLES
from fishstock_core.study.model import Study
from fishstock_core.survey.interface import SeasonSurvey, Survey
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Exhibit, Table, lead
from fishstock_ui.exhibits.survey.registry import exhibits_of

# The catalogue's title for each kind of finding.
FINDINGS = {name: kind.title for name, kind in FINDING_KINDS.items()}
_LEFT_OUT = {
    "excluded": "Excluded by you",
    "other_species": "Other species",
    "repeat": "Already handled in the event",
    "untagged": "Released without a tag",
    "mort": "Died before release",
    "doubtful": "Doubtful",
}
_STATUS = _LEFT_OUT | {
    "no_event": "No event",
    "new": "Newly tagged",
    "recaptured": "Recaptured",
    "lost_tag": "Recaptured, no tag number",
    "clipped": "Marked, no tag number",
    "unmarked": "Unmarked",
}
_MOST_EVENTS_ACROSS = 8
_MOST_NAMES_LISTED = 6


def event_name(label: str) -> str:
    """Such as "Event 2" for a mere number. A year or a name stands by itself."""
    return f"Event {label}" if label.isdigit() and len(label) < 4 else label


def answer(
    records: Records, findings: list[Finding], survey: Survey | NoResult | None, title: str = ""
) -> Exhibit:
    """In two sentences: how many rows were read, and how many findings there are to look at."""
    files = Count(len({layout.grid.file for layout in records.layouts}), "file")
    rows_read = Phrase(
        Count(len(records.captures)),
        " fish rows were read from ",
        files,
        f", in {len(records.events)} events",
    )
    if isinstance(survey, Survey) and (counts := exhibits_of(survey).counts_read()):
        rows_read = Phrase(rows_read, ": ", counts)
    if title:
        rows_read = Phrase(title, ": ", rows_read)
    if not findings and isinstance(survey, SeasonSurvey) and survey.tagging_minimum:
        return [lead(rows_read + ".")]  # a caution follows, so it cannot be said that nothing looked wrong
    return [lead(sentences(rows_read + ".", _findings_to_see(findings)))]


def _findings_to_see(findings: list[Finding]) -> str:
    """How many findings there are, leaving aside the crew's comments."""
    number = sum(finding.kind != "comment" for finding in findings)
    if not number:
        return "Nothing looked wrong."
    return f"{words.counted(number, 'finding')} {'is' if number == 1 else 'are'} listed by file and row."


def understood(records: Records) -> Exhibit:
    """The rows, events and areas of each sheet; and the dates of the events, if any are known."""
    rows = []
    for sheet_index, layout in enumerate(records.layouts):
        captures = records.captures[records.captures.sheet_index == sheet_index]
        occasions = sorted(set(captures.occasion[captures.occasion >= 0]))
        events = [event_name(records.events[occasion].label) for occasion in occasions]
        areas = sorted(set(captures.area.unique()) - {""}, key=cells.natural_order)
        rows.append((layout.grid.at(), len(captures), _in_brief(events), _in_brief(areas)))
    areas_from = f"Areas come from {records.areas_from}." if records.areas_from else "No areas were found."
    note = f"Events come from {records.events_from}. {areas_from}"
    columns = [("File", "text"), ("Fish rows", "count"), ("Event", "text"), ("Area", "text")]
    exhibit: Exhibit = [Table("What was understood", columns, rows, note)]
    if np.isfinite([event.start for event in records.events]).any():
        exhibit.append(_event_dates(records))
    return exhibit


def _event_dates(records: Records) -> Table:
    columns = [("Event", "text"), ("First day", "text"), ("Last day", "text")]
    rows = [(event_name(event.label), _date(event.start), _date(event.end)) for event in records.events]
    return Table("Dates of the events", columns, rows)


def _date(day_number: float) -> str:
    """Such as "2023-07-08", or nothing if the day is not known."""
    return cells.as_date(day_number).isoformat() if np.isfinite(day_number) else ""


def _in_brief(names: list[str]) -> str:
    """All the names if they are few; else the first, the last and their number."""
    if len(names) <= _MOST_NAMES_LISTED:
        return ", ".join(names)
    return f"{names[0]} to {names[-1]} ({len(names)})"


def tally(records: Records, survey: Survey | NoResult | None) -> Exhibit:
    """From rows read to fish counted, with a column for each event; or a row for each, if they are many."""
    steps, bold = _tally_steps(records, survey)
    events = [event_name(event.label) for event in records.events]
    title, note = "From rows to fish", _rows_not_tallied(records)
    if len(events) > _MOST_EVENTS_ACROSS:
        columns = [("Event", "text"), *((step[0], "count") for step in steps)]
        return [Table(title, columns, list(zip(events, *(step[1:] for step in steps))), note)]
    columns = [("Step", "text"), *((event, "count") for event in events)]
    return [Table(title, columns, steps, note, bold=bold)]


def _tally_steps(
    records: Records, survey: Survey | NoResult | None
) -> tuple[list[tuple[Any, ...]], list[int]]:
    """Each step's title followed by its count in each event; and which steps are results, to show in bold."""
    captures = records.captures

    def by_event(rows: Any) -> list[int]:
        occasions = captures.occasion[rows & (captures.occasion >= 0)]
        return [int(count) for count in np.bincount(occasions, minlength=len(records.events))]

    steps: list[tuple[Any, ...]] = [("Fish rows read", *by_event(True))]
    for status, title in _LEFT_OUT.items():
        left_out = by_event(captures.status == status)
        if any(left_out):
            steps.append((f"Less: {title.lower()}", *left_out))
    if isinstance(survey, Survey) and (of_design := exhibits_of(survey).tally_rows()):
        last_steps, bold_among_them = of_design
        return [*steps, *last_steps], [len(steps) + index for index in bold_among_them]
    counted = ("Fish counted", *by_event(captures.counted))
    recaptured = ("Of those, recaptured", *by_event(captures.status.isin(["recaptured", "lost_tag"])))
    return [*steps, counted, recaptured], [len(steps)]


def _rows_not_tallied(records: Records) -> str:
    """How many rows held no fish, and how many fish fitted no event. Nothing if there were none."""
    notes = []
    if skipped := records.skipped_rows:
        were = "was" if skipped == 1 else "were"
        notes.append(f"{words.counted(skipped, 'row')} of filler, notes or totals {were} skipped.")
    if unplaced := int((records.captures.occasion < 0).sum()):
        notes.append(f"{words.counted(unplaced, 'more fish row')} fitted no event.")
    return sentences(*notes)


def finding_counts(findings: list[Finding]) -> Exhibit:
    """How many findings there are of each kind, the commonest first."""
    if not findings:
        return []
    counts = Counter(finding.kind for finding in findings)
    rows = [(FINDINGS[kind], count) for kind, count in counts.most_common()]
    return [Table("Findings by kind", [("Finding", "text"), ("Rows", "count")], rows)]


def finding_list(findings: list[Finding]) -> Exhibit:
    """Every finding with its place: the serious ones first, and the crew's comments last."""
    if not findings:
        return []
    ordered = sorted(findings, key=lambda finding: (not finding.serious, finding.kind == "comment"))
    rows = [
        (place(finding.file, finding.sheet), finding.row or None, FINDINGS[finding.kind], finding.text)
        for finding in ordered
    ]
    columns = [("File", "text"), ("Row", "year"), ("Finding", "text"), ("What was done", "text")]
    note = "Rows are numbered as a spreadsheet shows them. The files themselves are never changed."
    return [Table("Findings", columns, rows, note)]


def corrections(study: Study) -> Exhibit:
    """The changes that the user made to the records, each with its reason."""
    if not study.corrections:
        return []
    rows = [
        (place(fix.file, fix.sheet), fix.row, change(fix.field, fix.value), fix.reason)
        for fix in study.corrections
    ]
    columns = [("File", "text"), ("Row", "year"), ("Change", "text"), ("Reason", "text")]
    return [Table("Corrections to the records", columns, rows)]


def change(field: str | None, value: str) -> str:
    """A correction in words, such as "Length set to 312". One with no `field` excludes its row."""
    if field is None:
        return "Row excluded"
    title = ROLES[field][0] if field in ROLES else field
    return f"{title} set to {value or 'blank'}"


def cleaned(records: Records, origin: str) -> Table:
    """Every fish row as it was read, less the columns that are wholly blank."""
    captures = records.captures
    event_labels = {occasion: event.label for occasion, event in enumerate(records.events)}
    dates = {day: _date(day) for day in captures.day.dropna().unique()}
    columns = {
        ("File", "text"): captures.file,
        ("Sheet", "text"): captures.sheet,
        ("Row", "year"): captures.row,
        ("Event", "text"): captures.occasion.map(event_labels).fillna(""),
        ("Date", "text"): captures.day.map(dates).astype(object).fillna(""),
        ("Area", "text"): captures.area,
        ("Tag", "text"): captures.tag,
        ("Tag color", "text"): captures.colour,
        (length_title("Length"), "mm plain"): captures.length,
        ("Weight (g)", "plain"): captures.weight,
        ("Sex", "text"): captures.sex,
        ("Age", "text"): captures.age,
        ("Gear", "text"): captures.gear,
        ("Latitude", "plain"): captures.latitude,
        ("Longitude", "plain"): captures.longitude,
        ("River km", "plain"): captures.river_km,
        ("Read as", "text"): captures.status.map(_STATUS),
        ("Counted", "text"): captures.counted.map({True: "Yes", False: "No"}),
        ("Comments", "text"): captures.comment,
    }
    filled = {
        column: values.tolist()
        for column, values in columns.items()
        if (values.notna() & (values != "")).any()
    }
    return Table("Cleaned records", list(filled), list(zip(*filled.values())), origin=origin)
