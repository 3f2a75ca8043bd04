"""A report, a briefing or staff comments as a Word document, fit for black-and-white print."""

import io
from collections.abc import Callable
from typing import Any

import docx
import mathml2omml
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Pt, RGBColor
from latex2mathml.converter import convert

from fishstock_core.messages import uncapitalised
from fishstock_ui.charts.printed import WIDTH_INCHES, to_png
from fishstock_ui.exhibits.blocks import (
    NOTE_LABELS,
    Block,
    Bullets,
    Equation,
    Figure,
    Metrics,
    Note,
    Table,
    Text,
)
from fishstock_ui.exhibits.documents.outline import Document
from fishstock_ui.export.word_tables import add_key_figures, add_table
from fishstock_ui.export.xml_text import printable

_FONT = "Times New Roman"
BRIEF_MARGIN = 0.8


def to_word(document: Document, progress: Callable[[float], object]) -> bytes:
    writer = _Writer(document)
    all_blocks = sum(len(section.blocks) for section in document.sections)
    done = 0
    for index, section in enumerate(document.sections):
        title = writer.file.add_heading(printable(section.title), section.level)
        title.paragraph_format.page_break_before = section.new_page
        if index and section.level < document.sections[index - 1].level:
            title.paragraph_format.space_before = Pt(24)
        for block in section.blocks:
            writer.add(block)
            done += 1
            progress(done / all_blocks)
    file = io.BytesIO()
    writer.file.save(file)
    return file.getvalue()


class _Writer:
    """A Word file in the making, which counts its tables and figures so as to number them."""

    def __init__(self, document: Document) -> None:
        self.file: Any = docx.Document()
        self.brief, self.body_size = document.brief, document.body_size
        self.tables = self.figures = 0
        self._set_styles()
        page = self.file.sections[0]
        page.page_width, page.page_height = Inches(8.5), Inches(11)
        page.left_margin = page.right_margin = Inches(1)
        page.top_margin = page.bottom_margin = Inches(BRIEF_MARGIN if self.brief else 1)
        page.footer_distance = Inches(0.4)
        footer = page.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
        footer.add_run(printable(f"{document.stamp} · Page "))
        footer._p.append(
            parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
        )
        properties = self.file.core_properties
        properties.title = printable(document.title)[:250]
        properties.author = printable(document.author)[:250] or "Fishstock"
        properties.comments = ""
        self.file.add_paragraph(printable(document.title), "Title")
        self.file.add_paragraph(
            printable("\n".join(filter(None, (document.stamped_subtitle, document.byline)))), "Subtitle"
        )

    def _set_styles(self) -> None:
        body = self.body_size
        # Each style's size, and the space before and after it, in points.
        looks = {
            "Normal": (body, 0, 6),
            "Title": (20, 0, 4),
            "Subtitle": (12, 0, 8),
            "Heading 1": (13, 8 if self.brief else 16, 4),
            "Heading 2": (11, 8, 2) if self.brief else (12, 12, 4),
            "Heading 3": (11, 8, 2),
            "Caption": (10, 6, 4),
            "List Bullet": (body, 0, 3),
        }
        for name, (size, before, after) in looks.items():
            style = self.file.styles[name]
            style.font.name, style.font.size, style.font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
            style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
            style.paragraph_format.line_spacing = 1
            for theme in ("asciiTheme", "hAnsiTheme", "eastAsiaTheme", "cstheme"):
                style.element.rPr.rFonts.attrib.pop(qn(f"w:{theme}"), None)
            for unwanted in style.element.xpath(".//w:pBdr | .//w:contextualSpacing"):
                unwanted.getparent().remove(unwanted)
        self.file.styles["Caption"].font.bold = False

    def add(self, block: Block) -> None:
        if isinstance(block, Table):
            self.tables += 1
            add_table(self.file, block, "" if self.brief else f"Table {self.tables}.–")
        elif isinstance(block, Figure):
            self._figure(block)
        elif isinstance(block, Equation):
            self._equation(block)
        elif isinstance(block, Bullets):
            self._bullets(block)
        elif isinstance(block, Metrics):
            self._metrics(block)
        elif isinstance(block, Note):
            paragraph = self.file.add_paragraph()
            paragraph.add_run(f"{NOTE_LABELS[block.level]}. ").bold = True
            paragraph.add_run(printable(block.text))
        else:
            self._text(block)

    def _bullets(self, bullets: Bullets) -> None:
        for number, text in enumerate(bullets.items, 1):
            if bullets.numbered:
                layout = self.file.add_paragraph(f"{number}.\t{printable(text)}").paragraph_format
                layout.left_indent, layout.first_line_indent = Inches(0.3), Inches(-0.3)
                layout.space_after = Pt(3)
            else:
                self.file.add_paragraph(printable(text), "List Bullet")

    def _metrics(self, metrics: Metrics) -> None:
        """A briefing sets the figures side by side. A report makes a sentence of them, led by the method."""
        if self.brief:
            add_key_figures(self.file, metrics)
            return
        (_, estimate, method), *others = metrics.items
        details = "; ".join(
            f"{label if label.isupper() else uncapitalised(label)} {figure}" for label, figure, _ in others
        )
        _, _, last_explanation = others[-1]
        self.file.add_paragraph(printable(f"{method}: {estimate}; {details}. {last_explanation}."))

    def _text(self, block: Text) -> None:
        if block.style == "heading":
            self.file.add_heading(printable(block.text), 3)
            return
        run = self.file.add_paragraph().add_run(printable(block.text))
        if block.style == "code":
            run.font.name, run.font.size = "Courier New", Pt(9)
            return
        run.bold = self.brief and block.style == "lead"
        run.font.size = Pt(self.body_size - 1) if block.style == "small" else None
        run.font.highlight_color = WD_COLOR_INDEX.YELLOW if block.style == "blank" else None

    def _figure(self, figure: Figure) -> None:
        self.figures += 1
        paragraph = self.file.add_paragraph()
        paragraph.paragraph_format.keep_with_next, paragraph.paragraph_format.space_after = True, Pt(0)
        paragraph.paragraph_format.space_before = Pt(4)
        picture = paragraph.add_run().add_picture(io.BytesIO(to_png(figure)), width=Inches(WIDTH_INCHES))
        for side in ("distL", "distR"):
            picture._inline.set(side, "0")
        picture._inline.docPr.set("descr", printable(figure.caption))
        number = "" if self.brief else f"Figure {self.figures}.–"
        self.file.add_paragraph(
            printable(f"{number}{figure.caption}. {figure.note}"), "Caption"
        ).paragraph_format.space_after = Pt(10)

    def _equation(self, equation: Equation) -> None:
        paragraph = self.file.add_paragraph()
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        math = mathml2omml.convert(convert(equation.latex, display="block"))
        paragraph._p.append(parse_xml(f"<m:oMathPara {nsdecls('m', 'w')}>{math}</m:oMathPara>"))
        if equation.source:
            paragraph.paragraph_format.keep_with_next = True
            self.file.add_paragraph(equation.source)
