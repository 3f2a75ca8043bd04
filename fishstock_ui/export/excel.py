"""Every table of the report on a sheet of its own, as real numbers, with the cleaned records."""

import io
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Note, Table, Text
from fishstock_ui.exhibits.documents.outline import Document
from fishstock_ui.export.excel_rows import with_rows

_HEADER_ROW = 3


@dataclass(frozen=True)
class _Sheet:
    """A table, the `name` of its sheet, and the `source` that the contents give: a section or a survey."""

    name: str
    source: str
    table: Table


class _Formats:
    """The workbook's formats. `cells` are by form and boldness, and `headers` by the side they align to."""

    def __init__(self, workbook: Any) -> None:
        self.cells = {
            (form, bold): workbook.add_format(
                {"num_format": code, "bold": bold, "valign": "top", "text_wrap": form == "text"}
            )
            for form, (_, code) in words.FORMS.items()
            for bold in (False, True)
        }
        self.title = workbook.add_format({"bold": True, "font_size": 13})
        self.headers = {
            side: workbook.add_format({"bold": True, "bottom": 1, "text_wrap": True, "align": side})
            for side in ("left", "right")
        }


def to_excel(
    document: Document,
    audit: Mapping[str, Table],
    cleaned: Mapping[str, Table],
    progress: Callable[[float], object],
) -> bytes:
    """A workbook of the document's tables, numbered as in Word.

    The `audit` follows, by the names of its sheets, and then each survey's `cleaned` records.
    """
    report_sheets = _report_sheets(document) + [_Sheet(name, "Audit", table) for name, table in audit.items()]
    sheets = report_sheets + [
        _Sheet(_sheet_name(f"Records {number if len(cleaned) > 1 else ''} {survey}"), survey, records)
        for number, (survey, records) in enumerate(cleaned.items(), 1)
    ]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        formats = _Formats(workbook)
        _write_contents(workbook.add_worksheet("Contents"), document, sheets, formats)
        for index, sheet in enumerate(sheets):
            worksheet = workbook.add_worksheet(sheet.name)
            _write_heading(worksheet, sheet.table, formats)
            worksheet.write_string(_HEADER_ROW - 1, 0, document.stamp)
            if index < len(report_sheets):
                _write_rows(worksheet, sheet.table, formats)
            progress(0.2 * (index + 1) / len(sheets))
    # The records' rows go in afterwards, by a faster way. Their sheets follow the contents and the report's.
    records_by_part = {
        f"xl/worksheets/sheet{number}.xml": records
        for number, records in enumerate(cleaned.values(), len(report_sheets) + 2)
    }
    return with_rows(
        file.getvalue(), records_by_part, _HEADER_ROW + 2, lambda share: progress(0.2 + 0.8 * share)
    )


def _report_sheets(document: Document) -> list[_Sheet]:
    sheets: list[_Sheet] = []
    for section in document.sections:
        for block in section.blocks:
            if isinstance(block, Table):
                sheets.append(_Sheet(_sheet_name(f"{len(sheets) + 1} {block.title}"), section.title, block))
    return sheets


def _sheet_name(title: str) -> str:
    """The title, cut to Excel's 31 letters and without the signs that Excel forbids."""
    return " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split())[:31].strip()


def _write_contents(worksheet: Any, document: Document, sheets: list[_Sheet], formats: _Formats) -> None:
    """The document's opening words, then a link to each sheet."""
    worksheet.set_column(0, 0, 34)
    worksheet.set_column(1, 2, 60)
    worksheet.write_string(0, 0, document.title, formats.title)
    opening = [block.text for block in document.sections[0].blocks if isinstance(block, Note | Text)]
    opening.append(document.stamp)
    for row, text in enumerate(opening, 1):
        worksheet.set_row(row, 15 * (len(text) // 150 + 1))
        worksheet.merge_range(row, 0, row, 2, "", formats.cells["text", False])
        worksheet.write_string(row, 0, text, formats.cells["text", False])
    for row, sheet in enumerate(sheets, len(opening) + 2):
        worksheet.write_url(row, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
        worksheet.write_string(row, 1, sheet.table.caption)
        worksheet.write_string(row, 2, sheet.source)


def _write_heading(worksheet: Any, table: Table, formats: _Formats) -> None:
    """The table's caption, footnote and column titles, with each column made wide enough."""
    worksheet.write_string(0, 0, table.caption, formats.title)
    worksheet.write_string(1, 0, table.footnote)
    sample = table.shown(200)
    for column, (title, form) in enumerate(table.columns):
        longest = max([len(row[column]) for row in sample] + [min(len(title), 18), 8])
        worksheet.set_column(column, column, min(longest + 2, 70))
        worksheet.write_string(
            _HEADER_ROW, column, title, formats.headers["left" if form == "text" else "right"]
        )
    worksheet.freeze_panes(_HEADER_ROW + 1, 0)


def _write_rows(worksheet: Any, table: Table, formats: _Formats) -> None:
    """Text is always written as a string, so that nothing a user typed can become a formula or a link."""
    for index, cells in enumerate(table.cells()):
        row, bold = _HEADER_ROW + 1 + index, index in table.bold
        for column, (value, form) in enumerate(cells):
            if isinstance(value, str) or (value is not None and math.isinf(value)):
                worksheet.write_string(row, column, words.show(value), formats.cells["text", bold])
            elif value is not None and not math.isnan(value):
                worksheet.write_number(row, column, float(value), formats.cells[form, bold])
