"""The frame of a page: its place in the menu, its title, and the ways to other pages."""

import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.messages import uncapitalised
from fishstock_core.records.tables.table_specs import TABLES
from fishstock_core.study.intake import template
from fishstock_ui import shipped
from fishstock_ui.export import file_name
from fishstock_ui.widgets import display, state

# Each page's title, by the name of its script. With hyphens, that name is its address, a public promise.
MENU = {
    "Study": {
        "start": "Start",
        "summary": "Summary",
        "surveys": "Stock and surveys",
        "upload": "Upload field files",
        "describe": "Describe a file",
        "counts": "Count tables",
    },
    "Survey": {
        "diagnostics": "Diagnostics",
        "abundance": "Abundance",
        "composition": "Composition",
        "trust": "How far to trust it",
    },
    "Stock": {
        "harvest": "Harvest record",
        "stock_total": "Stock total",
        "survival": "Survival and recruitment",
        "life_history": "Life history",
        "movement": "Movement",
        "salmon": "Salmon",
    },
    "Advice and documents": {
        "what_if": "What-if",
        "lake_yield": "Lake trout yield",
        "planning": "Plan the next study",
        "report": "Board pack and save",
        "history": "History",
        "more": "More, with more data",
    },
}
TITLES = {name: title for group in MENU.values() for name, title in group.items()}
_OF_THE_FISHERY = ("harvest", "lake_yield")
UNEXPECTED = (
    "Fishstock met something it did not expect on this page. Your study is unharmed. Undo your last "
    "change, or save the study under Board pack and save and send it to the developers."
)


class PageDone(Exception):
    """The page has said what it needs, and has nothing more to draw."""


@contextmanager
def guarded() -> Iterator[None]:
    """Show a refusal or an unexpected error as a message, so that the user never sees a traceback."""
    try:
        yield
    except PageDone:
        pass
    except InputError as error:
        display.problem(error.message.text)
    except Exception:
        logging.getLogger("fishstock").exception("A page failed")
        display.problem(UNEXPECTED)


def address(name: str) -> str:
    """The path in the address of the page whose script has this name."""
    return name.replace("_", "-")


def script(name: str) -> Path:
    """The script of the page of this name. Those about the fishery have a folder of their own."""
    folder = shipped.ROOT / "pages"
    return (folder / "fishery" if name in _OF_THE_FISHERY else folder) / f"{name}.py"


def page(name: str, hidden: bool = False) -> Any:
    """The Streamlit page for the script of this name. A `hidden` one is left out of the menu."""
    return st.Page(
        script(name),
        title=TITLES[name],
        url_path=address(name),
        default=name == "start",
        visibility="hidden" if hidden else "visible",
    )


def pages(closed: Collection[str]) -> dict[str, list[Any]]:
    """The menu, by group. The `closed` pages are hidden, but keep their addresses.

    The page "more" lists the closed ones, so it is hidden when there are none.
    """
    hidden = closed or ("more",)
    return {group: [page(name, name in hidden) for name in names] for group, names in MENU.items()}


def unit_switch() -> None:
    st.segmented_control(
        "Lengths in",
        ("mm", "inches"),
        default="mm",
        required=True,
        key=state.LENGTHS,
        bind="query-params",
        label_visibility="collapsed",
        width="stretch",
    )


def title(name: str) -> None:
    st.title(TITLES[name], anchor=False)


def link(name: str, label: str | None = None) -> None:
    st.page_link(page(name), label=label or TITLES[name], icon=":material/arrow_forward:")


def go(name: str, opener: Callable[[], None]) -> None:
    """Open another study with `opener` and turn to the named page, unless that is refused or must wait."""
    try:
        opener()
    except InputError as error:
        return state.notify_refusal(error)
    if state.tab().next is None:
        st.switch_page(page(name))


def links(*names: str) -> None:
    with st.container(horizontal=True):
        for name in names:
            link(name)


def templates(*tables: str, field_file: bool = False) -> None:
    """Draw a download button for the template of each kind of count table, and of a field file if asked."""
    kinds = (None, *tables) if field_file else tables
    with st.container(horizontal=True):
        for kind in kinds:
            name = TABLES[kind].title if kind else "Field file"
            file = file_name(f"{name} template", "csv")
            st.download_button(
                f"Template: {uncapitalised(name)}",
                template(kind),
                file,
                "text/csv",
                on_click="ignore",
                icon=":material/download:",
            )


def choose(label: str, names: list[str], default: str) -> str:
    """Offer a menu of surveys if there are several, and return the name of the chosen one.

    It stays chosen from page to page.
    """
    tab = state.tab()
    chosen = tab.survey if tab.survey in names else default
    if len(names) > 1:
        st.session_state["survey"] = chosen
        st.selectbox(
            label,
            names,
            format_func=state.assessment().surveys.title,
            key="survey",
            width=320,
            on_change=lambda: setattr(tab, "survey", st.session_state["survey"]),
        )
    return chosen
