"""The outline of a document, and which results a study has to put in one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from fishstock_core.advice.what_if import Comparison
from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.messages import render, sentences
from fishstock_ui.exhibits.blocks import Exhibit, Text
from fishstock_ui.exhibits.rendering import rendered
from fishstock_ui.exhibits.units import Ruler

DRAFT = "Draft for review"


@dataclass(frozen=True)
class Section:
    """A heading and its blocks. One of level 1 may be a bare heading over those of level 2 that follow.

    An `optional` section is left out of a document of fixed length that has no room for it.
    """

    title: str
    blocks: Exhibit
    level: int = 1
    new_page: bool = False
    optional: bool = False


@dataclass(frozen=True)
class Document:
    """A whole document, in plain text and ready to be written in any format.

    A `brief` document is for the Board: closely set, with no numbers on its tables and figures.
    `body_size` is in points. The `stamp` says whether it is a draft or approved; see `standing.py`.
    """

    title: str
    subtitle: str
    sections: list[Section]
    brief: bool = False
    author: str = ""
    byline: str = ""
    body_size: float = 11
    stamp: str = DRAFT

    @property
    def stamped_subtitle(self) -> str:
        return f"{self.subtitle} · {self.stamp}"


def rendered_sections(sections: Iterable[Section], ruler: Ruler) -> list[Section]:
    """The sections in plain text for a document's reader: in the ruler's unit, and with no remedies."""
    reader = ruler.document_reader
    return [
        replace(section, title=render(section.title, reader), blocks=rendered(section.blocks, reader))
        for section in sections
    ]


def not_empty(sections: Iterable[Section]) -> list[Section]:
    return [section for section in sections if section.blocks]


def no_results(assessment: Assessment) -> InputError:
    """The refusal to make a document of a study that has nothing to report."""
    if assessment.problems:
        return InputError(sentences(*assessment.problems))
    return InputError("The study has no results yet.", remedy="Add field files or count tables first.")


def stand_in_name(file_name: str) -> str:
    """The name that an untitled study is given when this is its first file."""
    return f"Study of {file_name}"[:200]


def comparison_of(assessment: Assessment) -> Comparison | None:
    """The proposals compared. None if there are none, or if the what-if is refused."""
    return none_if_refused(assessment.what_if) if assessment.study.what_if.proposals else None


def paragraphs(text: str) -> Exhibit:
    """The user's own writing, with a paragraph for each line that is not blank."""
    return [Text(line.strip()) for line in text.splitlines() if line.strip()]
