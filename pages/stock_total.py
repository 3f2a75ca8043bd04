from functools import partial

import streamlit as st

from fishstock_core.assessment.stock_total import StockTotal
from fishstock_ui.exhibits import equations, stock
from fishstock_ui.exhibits.blocks import origin_note
from fishstock_ui.widgets import layout, state
from fishstock_ui.widgets.display import show, tabs

layout.title("stock_total")
assessment = state.assessment()
total, settings = assessment.stock, assessment.study.settings
if not isinstance(total, StockTotal):
    text = (
        "A stock total adds up several sections, or expands sample areas to a whole river. It needs the "
        "count table of sections and sample areas."
    )
    layout.needs(text, ("sample_areas",), "chena-grayling-1990")


def make_up(whole: StockTotal, kind: str) -> None:
    sections = {"The whole stock": None} | {name: name for name in whole.sections}
    section = sections[st.selectbox("Section", list(sections), width=320)]
    show(
        lambda: (
            stock.stock_composition(whole, settings, kind, section)
            + stock.between_areas(whole, settings, kind)
        )
    )


show(origin_note(assessment.origin) + stock.answer(total, settings))
tabs(
    "stock",
    {
        "Sections": partial(show, stock.sections(total, settings, assessment.origin) + equations.EXPANSION),
        "Age": partial(make_up, total, "age"),
        "Relative Stock Density": partial(make_up, total, "size"),
        "Length": partial(make_up, total, "length"),
        "Size selectivity by area": partial(show, partial(stock.area_selectivity, assessment, total)),
    },
)
