"""What one browser tab's controls hold, from run to run, and how a page that outlived its session goes on."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_ui.widgets import state
from fishstock_ui.widgets.binding import inbox, stamp
from fishstock_ui.widgets.binding.stamp import Stamp, digest

_PAGE = "page of controls"


@dataclass(eq=False)
class Box:
    """A widget in the browser, and the value that it `holds` until a person changes it.

    The server never changes a widget's value, since a message already on its way would bring the old one
    back as an edit. Another value takes another box, with a new `widget_key`. `run` is the last to draw it.
    """

    widget_key: str
    holds: Any
    run: int = 0

    @property
    def entered(self) -> Any:
        return st.session_state.get(self.widget_key, self.holds)


@dataclass
class Refusal:
    """Why a change was not made. One that `lasts` is shown for as long as its place is drawn."""

    text: str
    lasts: bool = False
    run_shown: int | None = None


@dataclass
class Page:
    """The `boxes` and `refusals` by the key of their control, and what is `opened`, such as an editor.

    `outlived` is the stamp of a page from an earlier session, while that page is drawn again. The edits that
    a person had made on it are gathered in `late_edits`.
    """

    run: int = 0
    boxes: dict[str, Box] = field(default_factory=dict)
    keys_used: set[str] = field(default_factory=set)
    refusals: dict[str, Refusal] = field(default_factory=dict)
    opened: dict[str, int] = field(default_factory=dict)
    outlived: Stamp | None = None
    late_edits: dict[str, Callable[[], None]] = field(default_factory=dict)
    has_grid: bool = False

    def box(self, key: str, shown: Any) -> Box:
        """The box in which the control with this key shows this value in this run."""
        box = self.boxes.get(key)
        if box is None and self.outlived and key in self.outlived.controls:
            widget_key, held = self.outlived.controls[key]
            if held == digest(shown) or self.was_edited(key):
                box = Box(widget_key, shown)
        if box is None or box.holds != shown:
            is_fresh = key not in self.keys_used and key not in sent()
            box = Box(key if is_fresh else f"{key} #{secrets.token_hex(3)}", shown)
        box.run = self.run
        self.boxes[key] = box
        self.keys_used.add(key)
        return box

    def was_edited(self, key: str) -> bool:
        """Whether a person changed this control on the page that outlived its session."""
        if not self.outlived or key not in self.outlived.controls:
            return False
        widget_key, held = self.outlived.controls[key]
        return widget_key in sent() and digest(sent()[widget_key]) != held


def current() -> Page:
    if _PAGE not in st.session_state:
        st.session_state[_PAGE] = Page()
    page: Page = st.session_state[_PAGE]
    return page


def sent() -> dict[str, Any]:
    """The values of the widgets that the browser had when it asked for this run, by key."""
    messages = inbox.current()
    return messages.values if messages else {}


def begin() -> None:
    """Start a run, whose callbacks are done, with the study that it is to show."""
    page, messages = current(), inbox.current()
    page.run += 1
    if page.run == 1 and (outlived := stamp.latest(sent())):
        _take_over(page, outlived)
    if page.outlived:
        return
    state.restore()
    # A grid has no callback: its edits are read where it is drawn.
    if messages and not page.has_grid:
        messages.is_taken = True
    page.has_grid = False


def _take_over(page: Page, outlived: Stamp) -> None:
    """Open the study as the page showed it, so that an edit is merged with whatever was saved since."""
    try:
        if outlived.study and 0 < state.store().latest(outlived.study) < (outlived.version or 0):
            state.open_saved(outlived.study)
            return _say_not_taken(page, "The study was restored from a backup, and is shown as it was then.")
        state.reopen(outlived.study, outlived.version, outlived.example)
    except InputError as error:
        return state.notify_refusal(error)
    state.tab().survey = outlived.survey
    page.opened = dict(outlived.opened)
    if outlived.is_exact:
        page.outlived = outlived
    else:
        _say_not_taken(page, "The changes that had not been saved are gone.")


def _say_not_taken(page: Page, what: str) -> None:
    page.refusals[_PAGE] = Refusal(f"This page lost touch with Fishstock, as when it is restarted. {what}")


def finish() -> None:
    """End a run: stamp the page, and pass on any refusal whose control is no longer there to show it."""
    page = current()
    page.boxes = {key: box for key, box in page.boxes.items() if box.run == page.run}
    if inbox.current():
        _stamp(page).draw()
    if page.outlived:
        return _take_late_edits(page, page.outlived)
    for key, refusal in list(page.refusals.items()):
        if refusal.lasts and refusal.run_shown == page.run:
            continue
        if refusal.lasts or refusal.run_shown is None:
            state.notify(refusal.text, "error")
        del page.refusals[key]


def _take_late_edits(page: Page, outlived: Stamp) -> None:
    if any(page.was_edited(key) and key not in page.boxes for key in outlived.controls):
        _say_not_taken(page, "Your last change was not saved. Please make it again.")
    edits, page.late_edits, page.outlived = page.late_edits, {}, None
    for write_back in edits.values():
        write_back()


def _stamp(page: Page) -> Stamp:
    tab = state.tab()
    return Stamp(
        study=tab.id,
        example=tab.example,
        version=tab.saved.version if tab.saved else None,
        is_exact=not (tab.unsaved or tab.is_trial),
        survey=tab.survey,
        opened=page.opened,
        controls={key: (box.widget_key, digest(box.holds)) for key, box in page.boxes.items()},
    )


def has_refused_entries() -> bool:
    """Whether a form on the page still holds values that could not be saved."""
    return any(refusal.lasts for refusal in current().refusals.values())


def opened(name: str) -> int | None:
    """Which of several things, such as the proposals, is open. It stays open through a restart."""
    return current().opened.get(name)


def set_opened(name: str, number: int | None) -> None:
    if number is None:
        current().opened.pop(name, None)
    else:
        current().opened[name] = number
