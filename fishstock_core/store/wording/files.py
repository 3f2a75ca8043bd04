"""The wording of files, of how they are read, and of corrections to them."""

from fishstock_core.messages import uncapitalised
from fishstock_core.records.inputs import Correction, Reading
from fishstock_core.records.recipe.model import TableRecipe
from fishstock_core.records.recipe.roles import TITLES
from fishstock_core.records.source import Source
from fishstock_core.records.tables.table_specs import TABLES
from fishstock_core.store.wording.shapes import Entries, Keyed, Part, Shape, Value
from fishstock_core.store.wording.values import chosen, file_size, plain, quoted, several, spaced

_WORKED_OUT = "worked out"
_KIND = chosen({kind: spec.title for kind, spec in TABLES.items()})
_LENGTH_UNIT = Value("Length unit", chosen({"in": "inches"}), _WORKED_OUT)
_BARE_ROWS = Value("Rows with no tag or length", chosen({"filler": "not fish"}), _WORKED_OUT)
_DESIGN = Value("Kind of study", spaced, _WORKED_OUT)
_EVENTS = Value("An event is", spaced, _WORKED_OUT)


def _role(role: str) -> str:
    """What a column means, such as "tag number"."""
    return str(uncapitalised(TITLES.get(role) or spaced(role)))


READING_RULES = {
    "count_untagged_as_marked": Value("Count untagged first-event fish as marked"),
    "count_lost_tags": Value("Count recaptures that have no tag number"),
    "count_first_event_morts": Value("Count first-event morts as marked"),
    "doubtful": Value(
        "Doubtful recaptures",
        chosen(
            {"exclude": "left out", "recaptured": "counted as recaptured", "unmarked": "counted as unmarked"}
        ),
    ),
    "repeat_length": Value(
        "A fish handled twice in one event takes",
        chosen({"first": "its first length", "mean": "its mean length"}),
    ),
    "no_tag_words": Value("Other words that mean no tag"),
    "batch_marks": Value("Batch marks"),
    "species": Value("Species to read"),
    "length_unit": _LENGTH_UNIT,
    "length_column": Value("Column of lengths"),
    "date_order": Value(
        "Order of dates", chosen({"month-first": "month first", "day-first": "day first"}), _WORKED_OUT
    ),
    "event_starts": Value("Dates on which later events start"),
    "each_day_is_an_event": Value("Each day is an event"),
    "flagged_without_tag": Value(
        "Recaptures with no tag are",
        chosen(
            {
                "lost": "fish that lost a tag",
                "repeat": "repeats within the event",
                "unmarked": "unmarked fish",
            }
        ),
    ),
    "tags_by_digits": Value("Match tags by their digits alone"),
    "waters": Value(
        "Several waters are", chosen({"separate": "separate stocks", "areas": "areas of one stock"})
    ),
    "confirmed": Value("Doubts confirmed as right", lambda doubts: plain(len(doubts))),
}
_ANSWERS_ABOUT_SHEET = {
    "use": Value("Use it", blank=_WORKED_OUT),
    "kind": Value("It holds", _KIND, _WORKED_OUT),
    "roles": Keyed(lambda column: Value(f"Column {column + 1}", _role, "no meaning given")),
    "bare_rows": _BARE_ROWS,
    "header_row": Value("Header row", blank=_WORKED_OUT),
    "columns": Keyed(lambda role: Value(f"Column for {_role(role)}", lambda column: plain(column + 1))),
    "event": Value("Event"),
    "area": Value("Area"),
    "length_unit": _LENGTH_UNIT,
    "picks": Keyed(
        lambda column: Value(f"Name picked under {quoted(column)}" if column else "Column picked")
    ),
}
_SHEET = {
    "file": Value("Files described"),
    "sheet": Value("Sheets described"),
    "holds": Value("It holds", spaced, _WORKED_OUT),
    "design": _DESIGN,
    "events": _EVENTS,
    "counts": Value("Count table", _KIND),
    "why": Value("Reason"),
    "block": Value("Block of columns"),
    "turned": Value("Turned on its side"),
    "header": Value("Header rows"),
    "join": Value("Columns added from other sheets"),
    "fill_down": Value("Columns filled down"),
    "keep": Keyed(lambda column: Value(f"Rows kept, by {quoted(column)}")),
    "drop": Keyed(lambda column: Value(f"Rows left out, by {quoted(column)}")),
    "columns": Keyed(lambda role: Value(f"Column for {_role(role)}")),
    "set": Keyed(lambda role: Value(f"Every row's {_role(role)}")),
    "gather": Value("Columns gathered into rows"),
    "codes": Keyed(lambda role: Keyed(lambda code: Value(f"Meaning of {quoted(code)} as {_role(role)}"))),
    "dates": Value("Form of dates", blank=_WORKED_OUT),
    "length_unit": _LENGTH_UNIT,
    "once": Value("Given once for each fish", several(_role)),
    "bare_rows": _BARE_ROWS,
    "headers": Value("Headers"),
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
    "name": Value("Name"),
    "design": _DESIGN,
    "events": _EVENTS,
    "rules": Part("", READING_RULES),
    "table": Entries("part", _SHEET, _sheet_title, in_title=("file", "sheet", "headers")),
}
_HOLDS = {
    "survey": "a survey's catch",
    "sample": "a sample of a survey",
    "stock": "tables of the whole stock",
    "record": "a record that is not read",
}
_FILE: dict[str, Shape] = {
    "name": Value("Name"),
    "data": Value("Contents replaced", file_size),
    "survey": Value("Survey"),
    "holds": Value("It holds", chosen(_HOLDS)),
    "unasked": Value("Read without questions, as by version 1.0.0"),
    "origin": Value("Its records are", chosen({"field": "from the field", "made-up": "made up"})),
    "readings": Keyed(
        lambda sheet: Part(
            f"Answers about sheet {quoted(sheet)}" if sheet else "Answers", _ANSWERS_ABOUT_SHEET
        ),
        Reading(),
    ),
    "recipe": Part("Description", _DESCRIPTION),
    "stated": Value(
        "How it is read", chosen({True: "described or accepted by a person", False: "as Fishstock proposed"})
    ),
    "assumed": Value("Taken for granted"),
    "former": Value("Earlier reading kept", lambda former: f"that of version {former.version}"),
}
_CORRECTION = {
    "file": Value("File"),
    "sheet": Value("Sheet"),
    "row": Value("Row", str),
    "field": Value("What is corrected", _role, "the whole row"),
    "value": Value("New value"),
    "reason": Value("Reason"),
}
_ANSWER = {
    "key": Value("Subject", lambda _: "a question about the file"),
    "file": Value("File"),
    "question": Value("Question"),
    "option": Value("Option", lambda option: quoted(spaced(option))),
    "meaning": Value("Meaning"),
    "sheets": Value("Sheets concerned"),
    "rules": Value("Ways of counting concerned", several(lambda name: READING_RULES[name].title)),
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
    "set_aside": Value("Removed files whose corrections are kept", lambda files: plain(len(files))),
    "files_of_1_1": Value("Files awaiting a choice between today's models and those of version 1.1.0"),
}
