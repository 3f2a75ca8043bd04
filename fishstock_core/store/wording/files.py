"""The wording of files, of how they are read, and of corrections to them."""

from fishstock_core.messages import uncapitalised
from fishstock_core.records.inputs import Correction, Reading
from fishstock_core.records.recipe.model import TableRecipe
from fishstock_core.records.recipe.roles import TITLES
from fishstock_core.records.source import Source
from fishstock_core.records.tables.table_specs import TABLES
from fishstock_core.store.wording.shapes import Entries, Fields, Keyed, Shape, Whole
from fishstock_core.store.wording.values import chosen, file_size, plain, quoted, several, spaced

_WORKED_OUT = "worked out"
_KIND = chosen({kind: spec.title for kind, spec in TABLES.items()})
_LENGTH_UNIT = Whole("Length unit", chosen({"in": "inches"}), _WORKED_OUT)
_BARE_ROWS = Whole("Rows with no tag or length", chosen({"filler": "not fish"}), _WORKED_OUT)
_DESIGN = Whole("Kind of study", spaced, _WORKED_OUT)
_EVENTS = Whole("An event is", spaced, _WORKED_OUT)


def _role(role: str) -> str:
    """What a column means, such as "tag number"."""
    return str(uncapitalised(TITLES.get(role) or spaced(role)))


READING_RULES = {
    "count_untagged_as_marked": Whole("Count untagged first-event fish as marked"),
    "count_lost_tags": Whole("Count recaptures that have no tag number"),
    "count_first_event_morts": Whole("Count first-event morts as marked"),
    "doubtful": Whole(
        "Doubtful recaptures",
        chosen(
            {"exclude": "left out", "recaptured": "counted as recaptured", "unmarked": "counted as unmarked"}
        ),
    ),
    "repeat_length": Whole(
        "A fish handled twice in one event takes",
        chosen({"first": "its first length", "mean": "its mean length"}),
    ),
    "no_tag_words": Whole("Other words that mean no tag"),
    "batch_marks": Whole("Batch marks"),
    "species": Whole("Species to read"),
    "length_unit": _LENGTH_UNIT,
    "length_column": Whole("Column of lengths"),
    "date_order": Whole(
        "Order of dates", chosen({"month-first": "month first", "day-first": "day first"}), _WORKED_OUT
    ),
    "event_starts": Whole("Dates on which later events start"),
    "each_day_is_an_event": Whole("Each day is an event"),
    "flagged_without_tag": Whole(
        "Recaptures with no tag are",
        chosen(
            {
                "lost": "fish that lost a tag",
                "repeat": "repeats within the event",
                "unmarked": "unmarked fish",
            }
        ),
    ),
    "tags_by_digits": Whole("Match tags by their digits alone"),
    "waters": Whole(
        "Several waters are", chosen({"separate": "separate stocks", "areas": "areas of one stock"})
    ),
    "confirmed": Whole("Doubts confirmed as right", lambda doubts: plain(len(doubts))),
}
_ANSWERS_ABOUT_SHEET = {
    "use": Whole("Use it", blank=_WORKED_OUT),
    "kind": Whole("It holds", _KIND, _WORKED_OUT),
    "roles": Keyed(lambda column: Whole(f"Column {column + 1}", _role, "no meaning given")),
    "bare_rows": _BARE_ROWS,
    "header_row": Whole("Header row", blank=_WORKED_OUT),
    "columns": Keyed(lambda role: Whole(f"Column for {_role(role)}", lambda column: plain(column + 1))),
    "event": Whole("Event"),
    "area": Whole("Area"),
    "length_unit": _LENGTH_UNIT,
    "picks": Keyed(
        lambda column: Whole(f"Name picked under {quoted(column)}" if column else "Column picked")
    ),
}
_SHEET = {
    "file": Whole("Files described"),
    "sheet": Whole("Sheets described"),
    "holds": Whole("It holds", spaced, _WORKED_OUT),
    "design": _DESIGN,
    "events": _EVENTS,
    "counts": Whole("Count table", _KIND),
    "why": Whole("Reason"),
    "block": Whole("Block of columns"),
    "turned": Whole("Turned on its side"),
    "header": Whole("Header rows"),
    "join": Whole("Columns added from other sheets"),
    "fill_down": Whole("Columns filled down"),
    "keep": Keyed(lambda column: Whole(f"Rows kept, by {quoted(column)}")),
    "drop": Keyed(lambda column: Whole(f"Rows left out, by {quoted(column)}")),
    "columns": Keyed(lambda role: Whole(f"Column for {_role(role)}")),
    "set": Keyed(lambda role: Whole(f"Every row's {_role(role)}")),
    "gather": Whole("Columns gathered into rows"),
    "codes": Keyed(lambda role: Keyed(lambda code: Whole(f"Meaning of {quoted(code)} as {_role(role)}"))),
    "dates": Whole("Form of dates", blank=_WORKED_OUT),
    "length_unit": _LENGTH_UNIT,
    "once": Whole("Given once for each fish", several(_role)),
    "bare_rows": _BARE_ROWS,
    "headers": Whole("Headers"),
}


def _sheet_title(table: TableRecipe, position: int) -> str:
    if table.sheet not in ("", "*"):
        return f"Sheet {quoted(table.sheet)}"
    return f"Part {position}"


def _file_in_words(source: Source) -> str:
    size = file_size(source.data)
    return f"{size}, for the survey {quoted(source.survey)}" if source.survey else size


def _correction_in_words(correction: Correction) -> str:
    reason = f"({quoted(correction.reason)})"
    if correction.field is None:
        return f"row left out {reason}"
    value = quoted(correction.value) if correction.value else "blank"
    return f"{_role(correction.field)} set to {value} {reason}"


def _correction_title(correction: Correction, _: int) -> str:
    sheet = f", sheet {quoted(correction.sheet)}" if correction.sheet else ""
    return f"Correction to row {correction.row} of {quoted(correction.file)}{sheet}"


_DESCRIPTION = {
    "name": Whole("Name"),
    "design": _DESIGN,
    "events": _EVENTS,
    "rules": Fields("", READING_RULES),
    "table": Entries("part", _SHEET, _sheet_title, in_title=("file", "sheet", "headers")),
}
_HOLDS = {
    "survey": "a survey's catch",
    "sample": "a sample of a survey",
    "stock": "tables of the whole stock",
    "record": "a record that is not read",
}
_FILE: dict[str, Shape] = {
    "name": Whole("Name"),
    "data": Whole("Contents replaced", file_size),
    "survey": Whole("Survey"),
    "holds": Whole("It holds", chosen(_HOLDS)),
    "unasked": Whole("Read without questions, as by version 1.0.0"),
    "origin": Whole("Its records are", chosen({"field": "from the field", "made-up": "made up"})),
    "readings": Keyed(
        lambda sheet: Fields(
            f"Answers about sheet {quoted(sheet)}" if sheet else "Answers", _ANSWERS_ABOUT_SHEET
        ),
        Reading(),
    ),
    "recipe": Fields("Description", _DESCRIPTION),
    "stated": Whole(
        "How it is read", chosen({True: "described or accepted by a person", False: "as Fishstock proposed"})
    ),
    "assumed": Whole("Taken for granted"),
    "former": Whole("Earlier reading kept", lambda former: f"that of version {former.version}"),
}
_CORRECTION = {
    "file": Whole("File"),
    "sheet": Whole("Sheet"),
    "row": Whole("Row", str),
    "field": Whole("What is corrected", _role, "the whole row"),
    "value": Whole("New value"),
    "reason": Whole("Reason"),
}
_ANSWER = {
    "key": Whole("Subject", lambda _: "a question about the file"),
    "file": Whole("File"),
    "question": Whole("Question"),
    "option": Whole("Option", lambda option: quoted(spaced(option))),
    "meaning": Whole("Meaning"),
    "sheets": Whole("Sheets concerned"),
    "rules": Whole("Ways of counting concerned", several(lambda name: READING_RULES[name].title)),
}
FILES = {
    "sources": Entries("file", _FILE, lambda source, _: f"File {quoted(source.name)}", words=_file_in_words),
    "corrections": Entries("correction", _CORRECTION, _correction_title, words=_correction_in_words),
    "answers": Entries(
        "answer",
        _ANSWER,
        lambda answer, _: f"Answer about {quoted(answer.file)}",
        words=lambda answer: quoted(answer.meaning),
    ),
    "set_aside": Whole("Removed files whose corrections are kept", lambda files: plain(len(files))),
    "files_of_1_1": Whole("Files awaiting a choice between today's models and those of version 1.1.0"),
}
