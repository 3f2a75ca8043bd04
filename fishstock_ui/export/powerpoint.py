"""A document as slides: a section to a slide, with tables and charts that can be edited."""

import io
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import pptx
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from fishstock_ui.exhibits.blocks import NOTE_LABELS, Block, Bullets, Figure, Metrics, Note, Table, Text
from fishstock_ui.exhibits.documents.outline import Document, Section
from fishstock_ui.export.powerpoint_charts import FONT, add_chart
from fishstock_ui.export.xml_text import printable

# In inches.
_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 13.333, 7.5, 0.6, 1.15, 7.2
_ACROSS = _WIDTH - 2 * _LEFT
_TITLE_SLIDE, _TITLE_AND_BODY, _TITLE_ONLY = 0, 1, 5
_BLUE, _PALE = RGBColor(0x0B, 0x4F, 0x7A), RGBColor(0xEE, 0xF3, 0xF7)
_SIZES = {"lead": 20, "small": 12}


def to_powerpoint(document: Document, progress: Callable[[float], object]) -> bytes:
    deck: Any = pptx.Presentation()
    _widen(deck)
    properties = deck.core_properties
    properties.title = printable(document.title)[:250]
    properties.author = printable(document.author)[:250] or "Fishstock"
    properties.last_modified_by = properties.comments = ""
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_SLIDE])
    _write(slide.shapes.title, [document.title], 40 if len(document.title) < 90 else 24, True, _BLUE)
    _write(
        slide.placeholders[1],
        list(filter(None, (document.subtitle, document.byline, document.stamp))),
        22,
        colour=_BLUE,
    )
    for done, section in enumerate(document.sections, 1):
        _add_slide(deck, section, document.stamp)
        progress(done / len(document.sections))
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _widen(deck: Any) -> None:
    """The library's template is 4:3. Its layouts are stretched too, so that a slide added later fits."""
    stretch = Inches(_WIDTH) / deck.slide_width
    boxes = [
        (shape, shape.left, shape.top, shape.width, shape.height)
        for part in (deck.slide_master, *deck.slide_layouts)
        for shape in part.placeholders
    ]
    for shape, left, top, width, height in boxes:
        shape.left, shape.width = int(left * stretch), int(width * stretch)
        shape.top, shape.height = top, height
    deck.slide_width, deck.slide_height = Inches(_WIDTH), Inches(_HEIGHT)


def _add_slide(deck: Any, section: Section, stamp: str) -> None:
    has_bullets = isinstance(section.blocks[0], Bullets)
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_AND_BODY if has_bullets else _TITLE_ONLY])
    _place(slide.shapes.title, 0.3, 0.8)
    _write(slide.shapes.title, [section.title], 30, True, _BLUE, PP_ALIGN.LEFT)
    heights = [_height(block) for block in section.blocks]
    left_over, top = _BOTTOM - _TOP - sum(heights), _TOP
    for block, height in zip(section.blocks, heights):
        height = height or max(left_over, 1.5)
        box = Inches(_LEFT), Inches(top), Inches(_ACROSS), Inches(height)
        if isinstance(block, Figure):
            _add_figure(slide, block, top, height)
        elif isinstance(block, Table):
            _add_table(slide, block, top, height)
        elif isinstance(block, Metrics):
            _add_key_figures(slide, block, top, height - 0.1)
        elif isinstance(block, Bullets):
            _place(slide.placeholders[1], top, height)
            fitting = (
                size for size in (22, 20, 18, 16, 15, 14) if _text_height(block.items, size, 0.4) <= height
            )
            _write(slide.placeholders[1], block.items, next(fitting, 12))
        elif isinstance(block, Note | Text):
            text, size = _text_and_size(block)
            _write(
                slide.shapes.add_textbox(*box), [text], size, isinstance(block, Note) or block.style == "lead"
            )
        top += height
    footer = slide.shapes.add_textbox(*map(Inches, (_LEFT, _BOTTOM, _ACROSS, 0.28)))
    _write(footer, [stamp], 10, align=PP_ALIGN.RIGHT)


def _text_and_size(block: Note | Text) -> tuple[str, int]:
    if isinstance(block, Note):
        return f"{NOTE_LABELS[block.level]}. {block.text}", 14
    return block.text, _SIZES.get(block.style, 18 if len(block.text) < 330 else 14)


def _height(block: Block) -> float:
    """The block's height in inches, or 0 for the one block that takes the room left over."""
    if isinstance(block, Note | Text):
        text, size = _text_and_size(block)
        return _text_height([text], size) + 0.08
    return 1.4 if isinstance(block, Metrics) else 0


def _text_height(texts: Sequence[str], size: float, indent: float = 0, across: float = _ACROSS) -> float:
    """The height in inches of these paragraphs, in type of `size` points and a box `across` inches wide."""
    letters_a_line = max(int((across - 0.2 - indent) * 72 / 0.51 / size), 4)
    lines = sum(len(textwrap.wrap(text, letters_a_line)) or 1 for text in texts)
    return (1.2 * lines + 0.25 * len(texts)) * size / 72


def _place(shape: Any, top: float, height: float) -> None:
    """Set the shape across the slide, at this `top` and `height` in inches."""
    shape.left, shape.top, shape.width, shape.height = map(Inches, (_LEFT, top, _ACROSS, height))


def _write(
    shape: Any, texts: Sequence[str], size: float, bold: bool = False, colour: Any = None, align: Any = None
) -> None:
    """Add each text to the shape as a paragraph, in type of `size` points."""
    frame = shape.text_frame
    frame.word_wrap = True
    for text in texts:
        paragraph = frame.add_paragraph() if frame.paragraphs[0].runs else frame.paragraphs[0]
        paragraph.alignment = align
        run = paragraph.add_run()
        run.text, run.font.size, run.font.bold = printable(text), Pt(size), bold
        run.font.name = FONT
        if colour is not None:
            run.font.color.rgb = colour


def _add_key_figures(slide: Any, metrics: Metrics, top: float, height: float) -> None:
    width = _ACROSS / len(metrics.items)
    for index, (label, value, note) in enumerate(metrics.items):
        box = slide.shapes.add_textbox(*map(Inches, (_LEFT + 0.1 + index * width, top, width - 0.2, height)))
        box.fill.solid()
        box.fill.fore_color.rgb = _PALE
        _write(box, [label], 13, align=PP_ALIGN.CENTER)
        _write(box, [value], 26, bold=True, colour=_BLUE, align=PP_ALIGN.CENTER)
        _write(box, [note], 12, align=PP_ALIGN.CENTER)


def _add_figure(slide: Any, figure: Figure, top: float, height: float) -> None:
    width = _ACROSS / len(figure.panels)
    for index, panel in enumerate(figure.panels):
        frame = add_chart(slide, panel, [*map(Inches, (_LEFT + index * width, top, width, height - 0.3))])
        frame._element.nvGraphicFramePr.cNvPr.set("descr", printable(figure.caption))
    box = slide.shapes.add_textbox(*map(Inches, (_LEFT, top + height - 0.3, _ACROSS, 0.3)))
    _write(box, [f"{figure.caption}. {figure.note}"], 12)


def _add_table(slide: Any, table: Table, top: float, height: float) -> None:
    rows = [[title for title, _ in table.columns], *table.shown()]
    wanted = [
        min(max(len(rows[0][i]) * 0.6, *(len(row[i]) for row in rows[1:]), 10), 44) + 3
        for i in range(len(rows[0]))
    ]
    widths = [_ACROSS * letters / sum(wanted) for letters in wanted]

    def heights(size: float) -> list[float]:
        return [
            max(_text_height([text], size, 0, width) for text, width in zip(row, widths)) + 0.07
            for row in rows
        ]

    size = next((points for points in (16, 14, 12, 11, 10) if sum(heights(points)) <= height - 0.4), 9)
    grid = slide.shapes.add_table(len(rows), len(widths), *map(Inches, (_LEFT, top, _ACROSS, 1))).table
    for column, width in zip(grid.columns, widths):
        column.width = Inches(width)
    for index, (row, texts, tall) in enumerate(zip(grid.rows, rows, heights(size))):
        row.height = Inches(tall)
        is_header = index == 0
        stripe = _PALE if index % 2 else RGBColor(255, 255, 255)
        for cell, text, (_, form) in zip(row.cells, texts, table.columns):
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.fill.solid()
            cell.fill.fore_color.rgb = _BLUE if is_header else stripe
            _write(cell, [text], size, is_header, align=PP_ALIGN.LEFT if form == "text" else PP_ALIGN.RIGHT)
    box = slide.shapes.add_textbox(*map(Inches, (_LEFT, top + height - 0.3, _ACROSS, 0.3)))
    _write(box, [f"{table.caption}. {table.footnote}"], 12)
