"""Fill each page of a briefing: put off or drop what is optional, then size the figures.

Word lays out the page, so heights are reckoned here from the usual width of its letters, with some to spare.
"""

import math
from dataclasses import replace

from fishstock_ui.charts.printed import WIDTH_INCHES, height_of
from fishstock_ui.exhibits.blocks import Block, Bullets, Equation, Figure, Metrics, Note, Table
from fishstock_ui.exhibits.documents.outline import Document, Section
from fishstock_ui.export.word import BRIEF_MARGIN
from fishstock_ui.export.word_tables import points_high

# All in points.
_PAGE, _ACROSS, _HEADING = 72 * (11 - 2 * BRIEF_MARGIN) - 18, 72 * WIDTH_INCHES, 27
_LETTER, _LEADING = 0.415, 1.15  # the width of a letter and the height of a line, in font sizes
_SHRINK, _STRETCH = 0.8, 1.9  # how far a figure's height may be scaled


def fitted(document: Document) -> Document:
    """The document in the largest type that fits, with each page filled.

    An optional section that does not fit is tried once on the next page. Cautions are never dropped, so a
    study with very many runs on.
    """
    starts = [index for index, section in enumerate(document.sections) if section.new_page]
    pages = [document.sections[start:end] for start, end in zip([0, *starts], [*starts, None])]
    title_height = (
        _text_height(document.title, 22)
        + _text_height(document.stamped_subtitle, 12)
        + _text_height(document.byline, 13)
        + 12
    )
    rooms = [_PAGE - title_height, *[_PAGE] * len(starts)]
    needed = [[section for section in page if not section.optional] for page in pages]
    for size in (document.body_size, 10, 9.5, 9):
        if all(_spare_room(page, room, size) >= 0 for page, room in zip(needed, rooms)):
            break
    sections: list[Section] = []
    waiting: list[Section] = []
    for page, room in zip(pages, rooms):
        offered = page + waiting
        chosen = _those_that_fit(offered, room, size)
        sections += _with_figures_scaled([offered[index] for index in chosen], room, size)
        waiting = [section for index, section in enumerate(page) if index not in chosen]
    return replace(document, sections=sections, body_size=size)


def _those_that_fit(page: list[Section], room: float, size: float) -> list[int]:
    """The indices of the page's required sections, and of the optional ones for which there is `room`."""
    chosen = {index for index, section in enumerate(page) if not section.optional}
    for candidate in range(len(page)):
        if _spare_room([page[index] for index in {*chosen, candidate}], room, size, 0.95) >= 0:
            chosen.add(candidate)
    return sorted(chosen)


def _with_figures_scaled(page: list[Section], room: float, size: float) -> list[Section]:
    """The page with its figures stretched or shrunk to fill its `room`."""
    figures_height = sum(
        72 * height_of(block) for section in page for block in section.blocks if isinstance(block, Figure)
    )
    if not figures_height:
        return page
    scale = min(max(1 + _spare_room(page, room, size, 1) / figures_height, _SHRINK), _STRETCH)

    def scaled(block: Block) -> Block:
        return replace(block, height=scale * height_of(block)) if isinstance(block, Figure) else block

    return [replace(section, blocks=[scaled(block) for block in section.blocks]) for section in page]


def _spare_room(sections: list[Section], room: float, size: float, scale: float = _SHRINK) -> float:
    """The points of `room` that the sections leave, with type of this `size` and figures at this `scale`."""
    return room - sum(
        _HEADING + sum(_block_height(block, size, scale) for block in section.blocks) for section in sections
    )


def _block_height(block: Block, size: float, scale: float) -> float:
    if isinstance(block, Figure):
        return 72 * scale * height_of(block) + _text_height(f"{block.caption}. {block.note}", 10) + 19
    if isinstance(block, Table):
        return (
            _text_height(block.caption, 10)
            + points_high(block)
            + max(_text_height(block.footnote, 8.5), 12)
            + 18
        )
    if isinstance(block, Bullets):
        return sum(_text_height(bullet, size, _ACROSS - 18) + 3.6 for bullet in block.items)
    if isinstance(block, Metrics):
        across = _ACROSS / len(block.items) - 12
        return 24 + max(
            _text_height(label, 8.5, across) + _text_height(note, 8.5, across)
            for label, _, note in block.items
        )
    assert not isinstance(block, Equation)
    if isinstance(block, Note):
        return _text_height(f"Serious caution. {block.text}", size) + 6
    if block.style == "lead":
        return _text_height(block.text, size, _ACROSS / 1.07) + 6  # bold letters are wider
    return _text_height(block.text, size - 1 if block.style == "small" else size) + 6


def _text_height(text: str, size: float, across: float = _ACROSS) -> float:
    """The height in points of the text, in this `size` of type and wrapped to a width of `across` points."""
    return math.ceil(len(text) * _LETTER * size / across) * _LEADING * size
