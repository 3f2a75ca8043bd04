"""An audit put together: for the page, for the report's appendix, and for the workbook."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fishstock_core.messages import Phrase, sentences
from fishstock_core.output.audits import Audited
from fishstock_core.survey.discovery import origin_of
from fishstock_ui.exhibits.blocks import Bullets, Exhibit, Table, Text, from_origin, heading
from fishstock_ui.exhibits.survey.audit import figures, tables
from fishstock_ui.exhibits.survey.audit.findings import findings

FIT, TERMS = "How well the model fits", "Priors and terms"
STUDY_FILE, SCRIPT_FILE = "study.fishstock", "audit.py"
# It holds nothing of the study's, so no label can become code.
SCRIPT = f'''\
"""Print the audit of a saved study: python {SCRIPT_FILE} [STUDY.fishstock]"""

import sys

import fishstock_core as fs

result = fs.assess(sys.argv[1] if len(sys.argv) > 1 else "{STUDY_FILE}")
print(result)
audit = result.audit()
for name in ("ladder", "priors", "fit"):
    print()
    print(name.capitalize())
    print(audit[name].round(4).to_string(index=False))
'''
_WHOLE_TABLES: dict[str, Callable[[Audited], Table]] = {
    "ladder": tables.ladder,
    "priors": tables.priors,
    "fit": tables.fit,
    "counts": tables.counts,
    "terms": tables.terms,
    "capture": tables.capture,
}


def opening(audited: Audited) -> Exhibit:
    """The findings, and then the model's name."""
    model = Phrase("Audited: ", audited.audit.model, ".")
    if audited.survey.origin == "reconstructed":
        model += " The records are reconstructed, so a good or a poor fit says nothing of the real survey."
    return [*findings(audited.audit, audited.survey.settings), Text(model, "small")]


def parts(audited: Audited) -> dict[str, Exhibit]:
    """The workings by title, without the parts that the model lacks."""
    notes = audited.audit.notes
    by_title: dict[str, Exhibit] = {
        "What moved the estimate": figures.ladder(audited) + filled(tables.ladder(audited)),
        "Chance of capture": figures.capture(audited),
        FIT: filled(tables.fit(audited)) + figures.counts(audited) + filled(tables.furthest_counts(audited)),
        TERMS: filled(tables.priors(audited)) + filled(tables.main_terms(audited)),
        "Notes on the model": [Bullets(notes)] if notes else [],
    }
    return {title: exhibit for title, exhibit in by_title.items() if exhibit}


def filled(table: Table) -> Exhibit:
    """The table without its empty columns, or nothing if it has no rows."""
    return [table.without_empty_columns()] if table.rows else []


def script() -> Exhibit:
    says = "With Fishstock installed, this Python script prints the same numbers from the saved study."
    return [Text(says), Text(SCRIPT, "code")]


def appendix(audits: Sequence[Audited], in_full: Sequence[Audited]) -> Exhibit:
    """A row for each of several `audits`, the workings of those `in_full`, and the script."""
    if not audits:
        return []
    exhibit: Exhibit = []
    if len(audits) > 1:
        exhibit.append(replace(tables.overview(audits), origin=_origin(audits)))
    for audited in in_full:
        if len(audits) > 1:
            exhibit.append(heading(Phrase("In full: ", audited.title)))
        paragraph = sentences(*(block.text for block in opening(audited) if isinstance(block, Text)))
        workings = [block for part in parts(audited).values() for block in part]
        exhibit += [Text(paragraph), *from_origin(workings, audited.survey.origin)]
    in_workbook = "The workbook has every survey's terms, counts and reduced data in full."
    return [*exhibit, Text(in_workbook), *script()]


def whole_tables(audits: Sequence[Audited]) -> dict[str, Table]:
    """Every number of the audits, in one table of each kind, by a word for that kind."""
    if not audits:
        return {}
    joined = {name: tables.across_surveys(audits, table_of) for name, table_of in _WHOLE_TABLES.items()}
    return {name: replace(table, origin=_origin(audits)) for name, table in joined.items() if table.rows}


def audit_sheets(audits: Sequence[Audited]) -> dict[str, Table]:
    """The workbook's sheets by name: the whole tables, and then each survey's reduced data."""
    sheets = {f"Audit {name}": table for name, table in whole_tables(audits).items()}
    reduced = [(audited, data) for audited in audits for data in audited.audit.data]
    for number, (audited, data) in enumerate(reduced, 1):
        title = Phrase(audited.title, ": ", data.title) if len(audits) > 1 else data.title
        table = replace(tables.reduced(data), title=title, note=data.use, origin=audited.survey.origin)
        sheets[f"Data {number} for {data.program}"] = table
    return sheets


def _origin(audits: Sequence[Audited]) -> str:
    return origin_of(audited.survey.origin for audited in audits)
