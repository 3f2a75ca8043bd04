"""Whether a study's documents are drafts or approved, and which approved numbers have moved since."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fishstock_core.messages import Count, Phrase, sentences
from fishstock_core.store.approvals import Approval
from fishstock_ui.exhibits.blocks import Exhibit, Table
from fishstock_ui.exhibits.documents.approved_numbers import Move
from fishstock_ui.exhibits.documents.outline import DRAFT, Document, Section, rendered_sections
from fishstock_ui.exhibits.units import Ruler

# What a slide, or the top of a page, has room for.
MOST_MOVES = 6


@dataclass(frozen=True)
class Standing:
    """How a study stands to its `approval`, if it has one.

    It `is_approved` while its inputs and numbers are the approved ones. `has_same_inputs` with `moves` is
    the work of a release.
    """

    approval: Approval | None = None
    has_same_inputs: bool = False
    moves: Sequence[Move] = ()

    @property
    def is_approved(self) -> bool:
        return self.approval is not None and self.has_same_inputs and not self.moves

    @property
    def stamp(self) -> str:
        """What every page of a document says."""
        return approved_by(self.approval) if self.approval and self.is_approved else DRAFT

    def moves_table(self, most: int | None = None) -> Exhibit:
        """The first `most` numbers that have moved, the old beside the new; nothing if none has."""
        if not (self.approval and self.moves):
            return []
        rows = self.moves[:most]
        note = "Intervals are in brackets."
        if unlisted := len(self.moves) - len(rows):
            more = Count(unlisted, "more number has", "more numbers have")
            note = sentences(note, Phrase(more, " moved; the technical report lists them all."))
        title = f"Numbers that have moved since the approval of {day(self.approval)}"
        return [Table(title, [("What", "text"), ("At approval", "text"), ("Now", "text")], rows, note)]

    def marked(self, document: Document, ruler: Ruler) -> Document:
        """The document with its stamp. Moved numbers follow a report's abstract, and end any other."""
        sections = list(document.sections)
        if table := self.moves_table(MOST_MOVES if document.brief else None):
            is_slides = all(section.new_page for section in sections)
            moved = Section("Changes since the last approval", table, new_page=is_slides)
            place = len(sections) if document.brief else 1
            sections[place:place] = rendered_sections([moved], ruler)
        return replace(document, sections=sections, stamp=self.stamp)


def approved_by(approval: Approval) -> str:
    return f"Approved by {approval.reviewer} on {day(approval)}"


def day(approval: Approval) -> str:
    """Such as "3 March 2031", by the server's clock."""
    date = datetime.datetime.fromtimestamp(approval.time).astimezone()
    return f"{date.day} {date:%B %Y}"
