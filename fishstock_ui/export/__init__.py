"""Exhibits as files. Each format's library is slow to import, so it is loaded when asked for."""

import io
import re
import zipfile
from collections.abc import Callable

from fishstock_core.assessment import Assessment
from fishstock_core.output.as_recipe import as_recipe
from fishstock_core.output.audits import audits_of
from fishstock_core.records.recipe.toml_text import recipe_text
from fishstock_core.stock.keeping_headlines import saved_with_headline
from fishstock_ui.exhibits.documents import report
from fishstock_ui.exhibits.documents.briefing import briefing
from fishstock_ui.exhibits.documents.comments import staff_comments
from fishstock_ui.exhibits.documents.outline import Document
from fishstock_ui.exhibits.documents.slides import slides
from fishstock_ui.exhibits.documents.standing import Standing
from fishstock_ui.exhibits.survey import field_records
from fishstock_ui.exhibits.survey.audit.views import audit_sheets
from fishstock_ui.exhibits.units import Ruler, inches
from fishstock_ui.export.audit_files import audit_files

Progress = Callable[[float], object]
# Each kind of file: the last word of its name, and its ending.
KINDS = {
    "briefing": ("briefing", "docx"),
    "comments": ("staff-comments", "docx"),
    "slides": ("slides", "pptx"),
    "docx": ("report", "docx"),
    "xlsx": ("tables", "xlsx"),
    "html": ("report", "html"),
    "study": ("study", "fishstock"),
    "recipe": ("recipe", "toml"),
    "pack": ("board-pack", "zip"),
    "audit": ("audit", "zip"),
}
_FOR_THE_BOARD = {"briefing": briefing, "comments": staff_comments, "slides": slides}


def document(
    assessment: Assessment, kind: str, ruler: Ruler | None = None, standing: Standing | None = None
) -> Document:
    """The document behind a file of this `kind`. With no `standing` it is a draft.

    The Board's documents are always in inches. The report follows the `ruler`.
    """
    standing = standing or Standing()
    if kind not in _FOR_THE_BOARD:
        return standing.marked(report.full_report(assessment, ruler), ruler or Ruler())
    contents = standing.marked(_FOR_THE_BOARD[kind](assessment), inches(assessment))
    if kind == "briefing":
        from fishstock_ui.export.page_fit import fitted

        return fitted(contents)
    return contents


def export(
    assessment: Assessment,
    kind: str,
    progress: Progress = float,
    ruler: Ruler | None = None,
    standing: Standing | None = None,
) -> bytes:
    """The file of one of the `KINDS`. `progress` is called with the share done."""
    if kind == "study":
        return saved_with_headline(assessment.surveys.settled, assessment.surveys.memo)
    if kind == "recipe":
        return recipe_text(as_recipe(assessment.surveys)).encode()
    if kind == "pack":
        files = pack_files(assessment, progress, ruler, standing)
        return zipped({name_of(assessment, part): content for part, content in files.items()})
    if kind == "audit":
        return zipped(audit_files(assessment))
    contents = document(assessment, kind, ruler, standing)
    if kind == "html":
        from fishstock_ui.export.web_page import to_html

        return to_html(contents, progress)
    if kind == "xlsx":
        from fishstock_ui.export.excel import to_excel

        surveys = assessment.surveys
        cleaned = {
            name: field_records.cleaned(records, surveys.origin_of(name))
            for name, records in surveys.records.items()
        }
        return to_excel(contents, audit_sheets(audits_of(surveys)), cleaned, progress)
    if kind == "slides":
        from fishstock_ui.export.powerpoint import to_powerpoint

        return to_powerpoint(contents, progress)
    from fishstock_ui.export.word import to_word

    return to_word(contents, progress)


def file_name(title: str, ending: str) -> str:
    """A name that is safe on any system, made from the title."""
    return f"{re.sub(r'[^a-z0-9]+', '-', title.lower()).strip('-')[:60] or 'fishstock'}.{ending}"


def name_of(assessment: Assessment, kind: str) -> str:
    """The name of the study's file of this `kind`."""
    word, ending = KINDS[kind]
    return file_name(f"{assessment.study.name[:44]} {word}", ending)


def pack_files(
    assessment: Assessment, progress: Progress, ruler: Ruler | None, standing: Standing | None
) -> dict[str, bytes]:
    """By kind: the Board's documents, the report, its tables and the saved study."""
    kinds = ["briefing", "comments", "slides", "docx", "xlsx", "study"]
    if not assessment.study.what_if.proposals:
        kinds.remove("comments")
    files = {}
    for done, kind in enumerate(kinds):

        def pack_progress(share: float, done: int = done) -> object:
            return progress((done + share) / len(kinds))

        files[kind] = export(assessment, kind, pack_progress, ruler, standing)
    return files


def zipped(files: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()
