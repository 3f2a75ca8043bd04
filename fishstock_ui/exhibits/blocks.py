"""What pages and exports are made of. All text is plain text, never markup."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.messages import Caution, Phrase, Reader, length_title, merged, render, sentences
from fishstock_core.study.model import Study
from fishstock_ui.exhibits import words

# For records that are not from the field: the label on their tables and figures, and a note about them.
ORIGINS = {
    "reconstructed": (
        "reconstructed records",
        "The fish records here are reconstructed to agree with a report's printed "
        "counts. They are not field data.",
    ),
    "made-up": (
        "made-up records",
        "The fish records here are made up, to show how Fishstock works. They are not field data.",
    ),
}
GREY = 6  # a `style_index`
NOTE_LABELS = {"info": "Note", "warning": "Caution", "serious": "Serious caution", "error": "Problem"}
# The column that puts each test of a table into plain words. A terminal has no room for it.
QUESTION_COLUMN = ("Question", "text")
_SD_OF_LENGTH = length_title("SD")
# Each term that a table's footnote explains, with the exact column titles that call for it.
_TERMS: dict[str, set[str]] = {
    "SE: standard error, the typical size of an estimate's error.": {"SE", "Bootstrap SE"},
    "SD: standard deviation, the spread that a prior allows.": {"Prior SD", "Learned SD"},
    "SD: the spread of single fish about the mean.": {
        "SD",
        _SD_OF_LENGTH,
        render(_SD_OF_LENGTH, Reader(per_inch=25.4)),
    },
    "CV: the standard error as a share of the estimate.": {"CV"},
    "p: the chance of so large a difference if none were real.": {"p"},
    "df: degrees of freedom.": {"df"},
    "D: the largest gap between two cumulative curves.": {"D"},
    "AIC: fit less a penalty for complexity; lower is better.": {"AIC above the best"},
    "QAICc: fit less a penalty for complexity; lower is better.": {"QAICc above the best"},
}


@dataclass(frozen=True)
class Text:
    """A paragraph or a heading. The style "blank" stands where the user has still to write."""

    text: str
    style: Literal["lead", "answer", "body", "small", "heading", "label", "blank", "code"] = "body"


@dataclass(frozen=True)
class Note:
    """A boxed note or caution. `kind` is that of the caution shown, so a page can add where to act on it."""

    text: str
    level: Literal["info", "warning", "serious", "error"] = "warning"
    kind: str = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True)
class Metrics:
    """Each item is a label, a value and a line of explanation."""

    items: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Card:
    """One figure with its meaning, under a title."""

    title: str
    subtitle: str
    figure: str
    meaning: str
    detail: str


@dataclass(frozen=True)
class Equation:
    latex: str
    source: str = ""


@dataclass(frozen=True)
class Value:
    """A cell whose format differs from its column's."""

    number: float | None
    form: str


@dataclass(frozen=True)
class Table:
    """`columns` pairs each title with a format from `words.FORMS`. Rows hold unrounded values."""

    title: str
    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    origin: str = "field"
    bold: Sequence[int] = ()

    @property
    def caption(self) -> str:
        return labelled(self.title, self.origin)

    @property
    def footnote(self) -> str:
        """The note, then the meaning of each statistical term that heads a column."""
        # A column of p-values is known by its form, whatever its title.
        titles = {"p" if form == "p" else title for title, form in self.columns}
        return sentences(self.note, *(meaning for meaning, headed in _TERMS.items() if titles & headed))

    def cells(self, most: int | None = None) -> list[list[tuple[Any, str]]]:
        """The value and form of each cell, in the first `most` rows or in all."""
        forms = [form for _, form in self.columns]
        return [
            [
                (cell.number, cell.form) if isinstance(cell, Value) else (cell, form)
                for cell, form in zip(row, forms, strict=True)
            ]
            for row in self.rows[:most]
        ]

    def without_empty_columns(self) -> "Table":
        kept = [i for i in range(len(self.columns)) if any(row[i] is not None for row in self.rows)]
        return replace(
            self, columns=[self.columns[i] for i in kept], rows=[[row[i] for i in kept] for row in self.rows]
        )

    def shown(self, most: int | None = None) -> list[list[str]]:
        """The text of each cell, in the first `most` rows or in all."""
        return [[words.show(value, form) for value, form in row] for row in self.cells(most)]


@dataclass(frozen=True, eq=False)
class Trace:
    """One series in a chart.

    `low` and `high` are error bars, or the edges of a band.
    `style_index` picks a colour, dash and marker from the lists of them; None takes the next.
    "heat" and "contour" take `z`, with a row for each y. "across" and "span" are points and bars that run
    sideways, with names in `y`. `goal_bars` are the positions of any bars that show a goal, not an estimate.
    """

    kind: Literal["line", "step", "points", "connected", "bars", "band", "heat", "contour", "across", "span"]
    x: Any
    y: Any = None
    name: str = ""
    low: Any = None
    high: Any = None
    z: Any = None
    style_index: int | None = None
    opacity: float = 1.0
    labels: Sequence[str] = ()
    marker: Literal["ring", "dot", "cross"] | None = None
    goal_bars: Sequence[int] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Mark:
    """A labelled reference line: upright at `x`, level at `y`, or upright from `y` to `to`."""

    label: str = ""
    x: float | None = None
    y: float | None = None
    to: float | None = None
    left: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class Panel:
    """One chart. `aspect` fixes the length of a unit of y against one of x, as on a map."""

    traces: Sequence[Trace]
    x_label: str
    y_label: str
    title: str = ""
    marks: Sequence[Mark] = ()
    x_form: Literal["number", "year", "percent", "length"] = "number"
    y_form: Literal["number", "percent", "length"] = "number"
    from_zero: bool = True
    stacked: bool = False
    aspect: float | None = None


@dataclass(frozen=True)
class Figure:
    """A grid of panels, `across` to a row, under one caption.

    `key` is stable, so that a study can give the figure's number in a published report, as `printed_as`.
    `height` is in inches on paper, where a page sets it.
    """

    key: str
    title: str
    panels: Sequence[Panel]
    note: str = ""
    origin: str = "field"
    across: int = 1
    same_y: bool = False
    same_x: bool = False
    compact: bool = False
    height: float | None = None
    printed_as: str = field(default="", compare=False)

    @property
    def caption(self) -> str:
        caption = labelled(self.title, self.origin)
        return Phrase(caption, ". Compare ", self.printed_as) if self.printed_as else caption


Block = Text | Note | Bullets | Metrics | Equation | Table | Figure
Exhibit = list[Block]


def labelled(title: str, origin: str) -> str:
    """The title, with a label if its records are not field data."""
    return Phrase(title, f" ({ORIGINS[origin][0]})") if origin in ORIGINS else title


def origin_note(origin: str) -> Exhibit:
    """A note that the records are not field data, or nothing if they are."""
    return [Note(ORIGINS[origin][1], "info")] if origin in ORIGINS else []


def lead(text: str) -> Text:
    return Text(text, "lead")


def heading(text: str) -> Text:
    return Text(text, "heading")


def cautions(raised: Iterable[Caution]) -> Exhibit:
    """A note for each distinct caution, with the gravest first."""
    return [
        Note(caution.text, "info" if caution.severity == "note" else caution.severity, caution.kind)
        for caution in merged(raised)
    ]


def from_origin(exhibit: Exhibit, origin: str) -> Exhibit:
    """Label every table and figure with where its records came from."""
    return [
        replace(block, origin=origin) if isinstance(block, Table | Figure) else block for block in exhibit
    ]


def with_numbers(exhibit: Exhibit, study: Study) -> Exhibit:
    """Give each figure the number that it has in the study's published report."""
    return [
        replace(block, printed_as=study.figure_numbers.get(block.key, ""))
        if isinstance(block, Figure)
        else block
        for block in exhibit
    ]


def exhibit_or_reason(make: Callable[[], Exhibit]) -> Exhibit:
    """The exhibit, or a note of why it was refused."""
    try:
        return make()
    except InputError as error:
        return [Note(error.message.text, "info")]


def figures_in(exhibit: Exhibit) -> Exhibit:
    return [block for block in exhibit if isinstance(block, Figure)]


def tables_in(exhibit: Exhibit) -> Exhibit:
    return [block for block in exhibit if isinstance(block, Table)]


def paragraphs_in(exhibit: Exhibit) -> list[str]:
    """The text of each `Text` block."""
    return [block.text for block in exhibit if isinstance(block, Text)]


def skip_refused(*makers: Callable[[], Exhibit]) -> Exhibit:
    """The exhibits that this study's data allow."""
    return [block for make in makers for block in none_if_refused(make) or ()]
