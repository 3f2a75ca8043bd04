"""The report as one HTML file whose charts work offline."""

import json
from collections.abc import Callable
from html import escape

from latex2mathml.converter import convert
from plotly.offline import get_plotlyjs

from fishstock_ui.charts.screen import CONFIG, to_plotly
from fishstock_ui.exhibits.blocks import Equation, Figure, Table, Text
from fishstock_ui.exhibits.documents.outline import Document
from fishstock_ui.export import markup

_PAGE_CSS = """
body {font-family:system-ui,sans-serif; color:#1d2430; max-width:64rem; margin:2rem auto; padding:0 1rem}
section > div {margin:.9rem 0} h2 {border-bottom:1px solid #ccc; margin-top:2.2rem} h3 {margin-top:1.8rem}
nav a {color:#0b6aa2; margin-right:.9rem; white-space:nowrap} nav {line-height:1.8}
math {font-size:1.15rem; margin:.5rem 0}
@media print {.fs-tall {max-height:none}}
"""
# Nothing may be fetched: the file must work offline, and must not tell anyone that it was opened.
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_DRAW = """const figures = JSON.parse(document.getElementById("figures").textContent);
for (const [id, figure] of Object.entries(figures))
  Plotly.newPlot(id, figure.data, figure.layout, %s);"""


def to_html(document: Document, progress: Callable[[float], object]) -> bytes:
    parts = []
    table_number = 0
    figures: dict[str, object] = {}
    for index, section in enumerate(document.sections):
        parts.append(
            f'<section id="s{index}"><h{section.level + 1}>{escape(section.title)}</h{section.level + 1}>'
        )
        for block in section.blocks:
            if isinstance(block, Figure):
                name = f"figure{len(figures) + 1}"
                figures[name] = to_plotly(block)
                inner = (
                    markup.caption(f"Figure {len(figures)}. {block.caption}")
                    + f'<div id="{name}"></div>'
                    + markup.fragment(Text(block.note, "small"))
                )
            elif isinstance(block, Equation):
                inner = convert(block.latex, display="block") + markup.fragment(Text(block.source, "small"))
            else:
                if isinstance(block, Table):
                    table_number += 1
                inner = markup.fragment(block, f"Table {table_number}. ")
            parts.append(f"<div>{inner}</div>")
        parts.append("</section>")
        progress((index + 1) / len(document.sections))
    contents = " ".join(
        f'<a href="#s{index}">{escape(section.title)}</a>' for index, section in enumerate(document.sections)
    )
    figures_json = json.dumps(figures, default=float).replace("<", "\\u003c")
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(document.title)}</title>"
        f"<style>{markup.CSS}{_PAGE_CSS}</style></head><body>"
        f"<h1>{escape(document.title)}</h1><p>{escape(document.subtitle)} · <b>{escape(document.stamp)}</b>"
        f"<br>{escape(document.byline)}</p>"
        f"<nav>{contents}</nav>{''.join(parts)}"
        f'<script type="application/json" id="figures">{figures_json}</script>'
        f"<script>{get_plotlyjs()}</script><script>{_DRAW % json.dumps(CONFIG)}</script></body></html>"
    ).encode()
