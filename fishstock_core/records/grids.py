"""A file's bytes as grids of text, one for each sheet, numbered as a spreadsheet would show them."""

import codecs
import csv
import datetime
import io
import re
import unicodedata
import zipfile
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from fishstock_core import limits
from fishstock_core.errors import InputError
from fishstock_core.records.findings import place

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = ",\t;|"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>')
_WAY_OUT = "Save it from your spreadsheet as CSV or xlsx and try again."


@dataclass(frozen=True, eq=False)
class Grid:
    file: str
    sheet: str
    rows: list[list[str]]
    guessed_encoding: bool = False

    def at(self, row: int = 0) -> str:
        return place(self.file, self.sheet, row)


def read_grids(name: str, data: bytes) -> list[Grid]:
    """The format is told from the bytes, since a file's ending is often wrong."""
    check_size(name, len(data))
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook(name, data)
    text, guessed = decode(name, data)
    return [Grid(name, "", _delimited(name, text), guessed)]


def check_size(name: str, size: int) -> None:
    if size > limits.UPLOAD_BYTES:
        raise InputError(
            f"{name} is {size / limits.MEGABYTE:,.0f} MB; the limit is "
            f"{limits.UPLOAD_BYTES // limits.MEGABYTE} MB. Remove the sheets and columns that are not "
            "needed, or split the file."
        )


def decode(name: str, data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding had to be guessed."""
    encoding = next((label for mark, label in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    head = data[:2000]
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, guessed = data.decode(encoding), False
    except UnicodeDecodeError:
        # Damaged Unicode if some of it decodes; otherwise what Excel writes on English-language Windows.
        damaged = encoding != "utf-8" or not data.decode("utf-8", errors="ignore").isascii()
        text, guessed = data.decode(encoding if damaged else "cp1252", errors="replace"), True
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text:
        where = place(name, row=text.count("\n", 0, text.index("\x00")) + 1)
        raise InputError(f"{where} has a NUL character, so the file is damaged or is not a table. {_WAY_OUT}")
    if not text.strip():
        raise InputError(f"{name} is empty. Check that it was saved with its data.")
    return text if text.isascii() else unicodedata.normalize("NFC", text), guessed


def _delimited(name: str, text: str) -> list[list[str]]:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > limits.FISH:
        _check_rows(
            name,
            text.count("\n") + 1,
            sum(1 for line in io.StringIO(text) if line.strip(_SEPARATORS + ' "\n')),
        )
    if sum(text.count(separator) for separator in _SEPARATORS) > limits.CELLS:
        raise _too_many_cells(name)
    declared = re.match(r'"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() :]  # Excel hides this line, so it does not count as a row
    separator = (
        declared[1] if declared else max(_SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    )
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except (csv.Error, ValueError):
        raise _open_quote(name, len(rows) + 1) from None
    if reader.line_num > len(rows):
        # A quote that never closes swallows the rows after it into one cell.
        for number, row in enumerate(rows, 1):
            if any(
                "\n" in cell and cell.partition("\n")[2].count(separator) >= max(len(row) - 1, 2)
                for cell in row
            ):
                raise _open_quote(name, number)
    _check_width(name, rows)
    return rows


def _regularity(text: str, separator: str) -> tuple[bool, int, int]:
    """The right separator gives most lines the same number of cells."""
    try:
        lines = islice(
            csv.reader(io.StringIO(text[:100_000]), delimiter=separator, skipinitialspace=True), 200
        )
        widths = Counter(len(row) for row in lines if len(row) > 1)
    except csv.Error:
        return False, 0, 0
    width, alike = max(widths.items(), key=lambda item: item[1], default=(0, 0))
    return bool(widths), widths.total() + alike, width


def _workbook(name: str, data: bytes) -> list[Grid]:
    try:
        if data.startswith(_ZIP):
            _check_archive(name, data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids, cells = [], 0
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (-1, -1)
            cells += (last_row + 1) * (last_column + 1)
            if cells > limits.CELLS or last_column >= limits.COLUMNS:
                raise _too_many_cells(name)
            rows = sheet.to_python(skip_empty_area=False) if last_row >= 0 else []
            grids.append(
                Grid(name, about.name, [[x if type(x) is str else _text(x) for x in row] for row in rows])
            )
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the workbook library is in Rust, and its panics are not Exceptions
        raise InputError(
            f"{name} could not be opened: it is damaged, has a password, or is no workbook. {_WAY_OUT}"
        ) from None
    return grids


def _check_archive(name: str, data: bytes) -> None:
    """Refuse an oversized workbook before it is laid out in memory, where even empty cells take room."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to more than {limits.UNPACKED_BYTES // limits.MEGABYTE} "
                "MB. Save the fish sheet as CSV."
            )
        for member in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                continue
            xml = archive.read(member)
            if xml.count(b"</row>") > limits.FISH + 1:
                raise _too_many_fish(name)
            last = re.match(rb'<row r="(\d+)"', xml[xml.rfind(b'<row r="') :])
            wide = (
                16_384
                if re.search(rb'<c r="[A-Z]{3}', xml)
                else 702
                if re.search(rb'<c r="[A-Z]{2}', xml)
                else 26
            )
            if last and int(last[1]) * wide > limits.CELLS:
                height = width = 0
                for cell in _FILLED_CELL.finditer(xml):
                    column = sum((letter - 64) * 26**i for i, letter in enumerate(cell[1][::-1]))
                    height, width = max(height, int(cell[2])), max(width, column)
                    if height * width > limits.CELLS:
                        raise _too_many_cells(name)


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        # A spreadsheet keeps 15 digits, so a longer number has been rounded; the exponent lets that be seen.
        return f"{cell:.14E}" if abs(cell) >= 1e15 else f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell)


def _check_rows(name: str, lines: int, filled: int) -> None:
    if filled > limits.FISH + 1:
        raise _too_many_fish(name)
    if lines > 4 * limits.FISH:
        raise InputError(
            f"{name} has {lines:,} lines, nearly all empty. Delete the empty rows and try again."
        )


def _check_width(name: str, rows: list[list[str]]) -> None:
    width = max(map(len, rows), default=0)
    if width > limits.COLUMNS or width * len(rows) > limits.CELLS:
        raise _too_many_cells(name)


def _too_many_fish(name: str) -> InputError:
    return InputError(
        f"{name} has more than {limits.FISH:,} rows, the limit for a study. Split it by year or stock."
    )


def _too_many_cells(name: str) -> InputError:
    return InputError(
        f"{name} spans more than {limits.CELLS:,} cells or {limits.COLUMNS:,} columns. Delete the columns "
        "that are not needed, and any stray cell far from the data."
    )


def _open_quote(name: str, row: int) -> InputError:
    return InputError(
        f'{place(name, row=row)}: a quotation mark (") opens and never closes, so the rows after it '
        "cannot be told apart. Remove the mark and try again."
    )
