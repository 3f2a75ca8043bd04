"""The files that a biometrician takes away: the reduced data for MARK or recapr, and the script."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any

from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError
from fishstock_core.output.audits import Audited, audits_of
from fishstock_core.stock.keeping_headlines import saved_with_headline
from fishstock_core.survey.audit import ReducedData
from fishstock_ui.exhibits.blocks import labelled
from fishstock_ui.exhibits.survey.audit import tables, views
from fishstock_ui.export.delimited import to_csv

_COMMENT_WIDTH = 90


def audit_files(assessment: Assessment) -> dict[str, bytes]:
    """By file name: the study, the script, the audit's tables, and each survey's reduced data."""
    audits = audits_of(assessment.surveys)
    if not audits:
        raise InputError("No model of capture was fitted in this study, so there is none to audit.")
    files = {
        views.STUDY_FILE: saved_with_headline(assessment.surveys.settled, assessment.surveys.memo),
        views.SCRIPT_FILE: views.SCRIPT.encode(),
    }
    files |= {f"{name}.csv": to_csv(table) for name, table in views.whole_tables(audits).items()}
    for number, audited in enumerate(audits, 1):
        # The number keeps apart two surveys whose names differ only in signs that a file's name lacks.
        prefix = f"{number}-{_slug(audited.title)}-" if len(audits) > 1 else ""
        for files_of_table in data_files(audited, prefix):
            files |= files_of_table
    return files


def data_files(audited: Audited, prefix: str = "") -> list[dict[str, bytes]]:
    """For each table of the audit's `data`, its files by name."""
    every_table = []
    for number, data in enumerate(audited.audit.data, 1):
        stem = f"{prefix}data-{number}-{_slug(data.title)}"
        title = labelled(f"{audited.title}: {data.title}", audited.survey.origin)
        if data.program == "MARK":
            every_table.append({f"{stem}.inp": to_inp(data, title)})
        else:
            csv_name = f"{stem}.csv"
            every_table.append(
                {csv_name: to_csv(tables.reduced(data)), f"{stem}.R": to_r(data, title, csv_name)}
            )
    return every_table


def to_inp(data: ReducedData, title: str) -> bytes:
    """The histories as MARK reads them. Columns of text make its groups, and those of numbers covariates."""
    others = range(2, len(data.columns))
    labels = [column for column in others if any(isinstance(row[column], str) for row in data.rows)]
    means = {column: _mean(data.rows, column) for column in others if column not in labels}
    group_of_row = [tuple(row[column] for column in labels) for row in data.rows]
    groups = list(dict.fromkeys(group_of_row))
    comments = [line for text in (title, data.use) for line in textwrap.wrap(text, _COMMENT_WIDTH)]
    lines = [_comment(text) for text in comments + _key(data, labels, groups, means)]
    for row, group_of_fish in zip(data.rows, group_of_row):
        lines.append(_record(row, [group == group_of_fish for group in groups], means))
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")


def _key(
    data: ReducedData, labels: list[int], groups: list[tuple[Any, ...]], means: dict[int, float]
) -> list[str]:
    """What MARK asks on opening the file. `labels` are the columns that make the `groups`."""
    occasions = len(str(data.rows[0][0])) if data.rows else 0
    key = [f"Occasions: {occasions}. Groups: {len(groups)}. Covariates: {len(means)}."]
    for number, group in enumerate(groups if labels else (), 1):
        named = (f"{data.columns[column]} {label or 'not recorded'}" for column, label in zip(labels, group))
        key.append(f"Group {number}: {', '.join(named)}")
    for number, (column, mean) in enumerate(means.items(), 1):
        has_gaps = not all(_is_number(row[column]) for row in data.rows)
        gaps = f", with the mean of {mean:.6g} where it was not recorded" if has_gaps else ""
        key.append(f"Covariate {number}: {data.columns[column]}{gaps}")
    return key


def _record(row: Sequence[Any], is_in_group: list[bool], means: dict[int, float]) -> str:
    """The history, its fish in each group, and its covariates. MARK allows none of those to be missing."""
    fish = [row[1] if is_in else 0 for is_in in is_in_group]
    covariates = [row[column] if _is_number(row[column]) else mean for column, mean in means.items()]
    return f"{row[0]} {' '.join(f'{number:.12g}' for number in fish + covariates)};"


def to_r(data: ReducedData, title: str, csv_name: str) -> bytes:
    """The lines of R that read the CSV file and give it to recapr."""
    comments = [line for text in (title, data.use) for line in textwrap.wrap(_plain(text), _COMMENT_WIDTH)]
    lines = [
        *(f"# {comment}" for comment in comments),
        "library(recapr)",
        f'counts <- read.csv("{csv_name}", fileEncoding = "UTF-8-BOM", check.names = FALSE)',
        *data.r_lines,
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def _is_number(cell: Any) -> bool:
    return cell is not None and math.isfinite(cell)


def _mean(rows: Sequence[Sequence[Any]], column: int) -> float:
    """The mean of a covariate over the fish for which it was recorded."""
    recorded = [(abs(row[1]), row[column]) for row in rows if _is_number(row[column])]
    all_fish = sum(fish for fish, _ in recorded)
    return sum(fish * covariate for fish, covariate in recorded) / all_fish if all_fish else 0.0


def _plain(text: str) -> str:
    """The text on one line of ASCII, with its accents dropped."""
    spelled = text.translate({ord("–"): "-", ord("−"): "-", ord("’"): "'", ord("≥"): ">=", ord("×"): "x"})
    letters = (sign for sign in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(sign))
    return re.sub("[^ -~]", "?", " ".join("".join(letters).split()))


def _comment(text: str) -> str:
    """A comment for MARK, in which nothing can close the comment, open another, or end a record."""
    kept_apart = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)", " ", _plain(text))
    return f"/* {kept_apart.replace(';', ',')} */"


def _slug(title: str) -> str:
    return re.sub("[^a-z0-9]+", "-", _plain(title).lower())[:40].strip("-") or "survey"
