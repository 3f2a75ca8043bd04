"""Draw exhibits. Text goes through our own escaped HTML, as Streamlit would read it as Markdown."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Literal

import streamlit as st

from fishstock_core.messages import joined, sentences
from fishstock_ui.charts.screen import CONFIG, to_plotly
from fishstock_ui.exhibits.blocks import (
    Block,
    Equation,
    Exhibit,
    Figure,
    Note,
    Table,
    Text,
    exhibit_or_reason,
    from_origin,
    with_numbers,
)
from fishstock_ui.exhibits.documents.outline import Document
from fishstock_ui.export import file_name, markup
from fishstock_ui.export.delimited import to_csv
from fishstock_ui.widgets import state

# Where on the dashboard to act on a caution of each kind. These are remedies, so no document shows them.
_WAYS_OUT = {
    **dict.fromkeys(("no_year", "year_conflict", "years_joint", "places_differ"), "See Stock and surveys."),
    "years_pooled": "See Stock and surveys, or Files under Upload field files.",
    "several_surveys": "That table is under Count tables.",
    "methods_disagree": "See The capture model, under Abundance.",
    "growth": "See Growth and minimum length, under Diagnostics.",
    "sizes_differ": "The minimum length is under Abundance, Settings and override.",
    "sizes_kept_assumed": "Their mean length goes under Creel and more, on the What-if page.",
    "inputs_assumed": "Add ages or more years, or enter your own figures under Inputs on the What-if page.",
}
# By kind of caution, what draws the buttons that settle it. The shell fills this in.
BUTTONS_UNDER: dict[str, Callable[[], None]] = {}


def show(exhibit: Exhibit | Callable[[], Exhibit], origin: str | None = None, downloads: bool = True) -> None:
    """Draw an exhibit in the reader's unit. Given a function that refuses, draw a note of what it needs.

    `origin` labels the tables and figures with where their records came from.
    `downloads` puts a download button under each of them.
    """
    blocks = exhibit_or_reason(exhibit) if callable(exhibit) else exhibit
    if origin:
        blocks = from_origin(blocks, origin)
    _draw(state.ruler().show([_with_way_out(block) for block in blocks]), downloads, BUTTONS_UNDER)


def preview(document: Document) -> None:
    """Draw a document, with a frame around each page or slide.

    It has been rendered for its own reader, so its lengths are not converted and no remedy is added.
    """
    frame = st.container(border=True, gap="xsmall")
    with frame:
        subtitle = joined(" · ", (document.stamped_subtitle, document.byline))
        _draw([Text(document.title, "lead"), Text(subtitle, "small")], downloads=False)
    for section in document.sections:
        if section.new_page:
            frame = st.container(border=True, gap="xsmall")
        with frame:
            title = Text(section.title, "heading" if section.level == 1 else "label")
            _draw([title, *section.blocks], downloads=False)


def say(text: str, style: str = "body") -> None:
    """Draw one paragraph, in one of the styles of `Text`."""
    show([Text(text, style)])  # type: ignore[arg-type]


def problem(text: str) -> None:
    """Draw an error. Pass a refusal as `message.text`, so that its lengths are converted."""
    show([Note(text, "error")])


def tabs(views: Mapping[str, Callable[[], object]], key: str = "view") -> None:
    """Draw a tab for each view, by title. Only the open one is worked out.

    Its title stands in the page address under `key`, so that it stays open after a refresh.
    """
    for container, view in zip(st.tabs(list(views), key=key, bind="query-params"), views.values()):
        if container.open:
            with container:
                view()


def expander(title: str, key: str | None = None, expanded: bool = False) -> Iterator[None]:
    """Draw an expander, and loop once inside it if it is open, so that what is folded away costs nothing."""
    container = st.expander(title, expanded, key=f"expander {key or title}", on_change="rerun")
    if container.open:
        with container:
            yield


def popover(title: str, key: str, kind: Literal["secondary", "tertiary"] = "secondary") -> Iterator[None]:
    """Draw a popover, and loop once inside it if it is open."""
    container = st.popover(title, type=kind, key=f"popover {key}", on_change="rerun")
    if container.open:
        with container, st.container(width=620):
            yield


def literal(text: str) -> str:
    """A user's text, made safe for a widget's label, which Streamlit reads as Markdown."""
    if re.fullmatch(r"[\w .,'“”()%±-]*", text) and not re.search(r"(?i)www\.|--|\b_|_\b", text):
        return text
    return "`" + " ".join(text.replace("`", "'").split()) + "`"


def reset_keys() -> None:
    """Start the numbering of charts and download buttons afresh, at the top of each run."""
    st.session_state["drawn"] = {}


def _with_way_out(block: Block) -> Block:
    """A caution's note, followed by where to act on it."""
    if isinstance(block, Note) and block.kind in _WAYS_OUT:
        return replace(block, text=sentences(block.text, _WAYS_OUT[block.kind]))
    return block


def _draw(exhibit: Exhibit, downloads: bool, buttons: Mapping[str, Callable[[], None]] | None = None) -> None:
    """Draw an exhibit that has been rendered already."""
    for block in with_numbers(exhibit, state.study()):
        if isinstance(block, Figure):
            _draw_figure(block, downloads)
        elif isinstance(block, Table):
            with st.container(gap=None):
                st.html(markup.fragment(block))
                if downloads:
                    _download("Download CSV", partial(to_csv, block), block.title, "csv", "text/csv")
        elif isinstance(block, Equation):
            st.latex(block.latex)
            if block.source:
                st.html(markup.fragment(Text(block.source, "small")))
        else:
            st.html(markup.fragment(block))
            if buttons and isinstance(block, Note) and block.kind in buttons:
                buttons[block.kind]()


def _draw_figure(figure: Figure, downloads: bool) -> None:
    with st.container(gap=None):
        st.html(markup.caption(figure.caption))
        key = unique_key(f"chart {figure.key}")
        st.plotly_chart(to_plotly(figure), config=CONFIG, key=key, alt=figure.caption)
        if figure.note:
            st.html(markup.fragment(Text(figure.note, "small")))
        if downloads:
            _download("Download image", partial(_picture, figure), figure.title, "png", "image/png")


def unique_key(name: str) -> str:
    """The name with a running number, as one page may draw the same chart or button twice."""
    times_drawn = st.session_state.setdefault("drawn", {})
    times_drawn[name] = times_drawn.get(name, 0) + 1
    return f"{name} {times_drawn[name]}"


def _download(label: str, make: Callable[[], bytes], title: str, ending: str, mime: str) -> None:
    """Draw a button that saves the bytes from `make`, in a file named for `title`."""
    st.download_button(
        label,
        make,
        file_name(title, ending),
        mime,
        key=unique_key(f"download {ending}"),
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _picture(figure: Figure) -> bytes:
    """The figure as a PNG file. The drawing library is slow to load, so it waits until one is asked for."""
    from fishstock_ui.charts.printed import to_png

    return to_png(figure, colour=True, titled=True)
