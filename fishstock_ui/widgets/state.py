"""The open study of one browser tab, autosaved under the id in the page address."""

import contextlib
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.memo import Memo
from fishstock_core.store.draft import Draft
from fishstock_core.store.merge import merged
from fishstock_core.store.studies import Store
from fishstock_core.study.arrivals import Arrival
from fishstock_core.study.model import Study, changed
from fishstock_core.survey.surveys import Surveys
from fishstock_ui import bundle
from fishstock_ui.exhibits.blocks import Note
from fishstock_ui.exhibits.units import Ruler, inches

_OPEN, _SEEN = "tab", "study seen"
# Where the session keeps the address of the person who signed in.
ADDRESS = "address"
LENGTHS, AS_TYPED = "lengths", "lengths as typed"
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def store() -> Store:
    """The saved studies, as the person in this browser tab may use them."""
    return Store(st.session_state.get(ADDRESS, ""))


@dataclass
class Tab(Draft):
    """The open study of one browser tab, and what the user is doing with it.

    `example` names an example that is still unedited. `survey` is the one being looked at.
    `notices` wait to be shown once. `adding_year` is true from "Add another year" until its data arrive.
    `stand_in_name` is the name that Fishstock gave the study after its first file, for want of a better one.
    `describing` is the file and sheet on the page Describe a file. `refused` files wait to be described.

    The rest are questions that wait for an answer: `arrival`, which survey some files belong to;
    `introducing`, what stock the first files are of; and `next`, whether to leave an unsaved study for it.
    """

    store: Store = field(default_factory=store)
    example: str | None = None
    memo: Memo = field(default_factory=Memo)
    assessment: Assessment | None = None
    notices: list[Note] = field(default_factory=list)
    survey: str | None = None
    adding_year: bool = False
    stand_in_name: str | None = None
    arrival: Arrival | None = None
    introducing: Arrival | None = None
    next: "Tab | None" = None
    describing: tuple[str, str | None] | None = None
    refused: list[tuple[str, bytes]] = field(default_factory=list)


def tab() -> Tab:
    """The state of this browser tab, which starts with an empty study."""
    if _OPEN not in st.session_state:
        st.session_state[_OPEN] = Tab()
    open_tab: Tab = st.session_state[_OPEN]
    return open_tab


def study() -> Study:
    return tab().study


def assessment() -> Assessment:
    """The assessment of the open study, made afresh only when the study has changed."""
    open_tab = tab()
    latest = open_tab.assessment
    if latest is None or latest.surveys.saved is not open_tab.study:
        latest = open_tab.assessment = Assessment(open_tab.study, open_tab.memo)
    return latest


def ruler() -> Ruler:
    """The reader's choice of unit. It is no part of the study, so switching changes no saved file."""
    if st.session_state.get(LENGTHS) != "inches" or st.session_state.get(AS_TYPED):
        return Ruler()
    return tab().memo.get(
        "ruler", assessment(), lambda: none_if_refused(partial(inches, assessment())) or Ruler()
    )


def is_shared() -> bool:
    """True when other people can reach this server, directly or through a proxy."""
    forwarded = any(
        name.lower().startswith(("x-forwarded", "forwarded", "x-real-ip")) for name in st.context.headers
    )
    return (
        st.get_option("server.address") not in _LOOPBACK
        or forwarded
        or bool(os.environ.get("FISHSTOCK_SHARED"))
    )


def restore() -> None:
    """In a new browser tab, open the study that the address names. After that the address follows it."""
    if _OPEN not in st.session_state:
        survey = st.query_params.get("survey")
        try:
            if study_id := st.query_params.get("study"):
                open_saved(study_id)
            elif example := st.query_params.get("example"):
                open_example(example)
        except InputError as error:
            notify_refusal(error)
        tab().survey = survey
    _catch_up()
    _show_address()


def reopen(study_id: str | None, version: int | None, example: str | None) -> None:
    """Open what a page from an earlier session showed, though later versions may have been saved."""
    if study_id:
        switch(Tab.opened(store(), study_id, version))
    elif example:
        open_example(example)


def _catch_up() -> None:
    """Show what others have saved. If the store cannot be read, the study stays as it is."""
    with contextlib.suppress(InputError):
        tab().catch_up()


def open_saved(study_id: str) -> None:
    # The open study may be ahead of its saved copy, and has its steps to undo.
    if study_id != tab().id or tab().is_trial:
        switch(Tab.opened(store(), study_id))


def open_example(name: str) -> None:
    switch(Tab(bundle.open_example(name), example=name, first_action="copy the example"))


def start(new: Study | None = None) -> None:
    """Leave the open study where it is saved, and begin another."""
    switch(Tab(new or Study()))


def switch(new: Tab, discard: bool = False) -> None:
    """Open `new` in place of the open study.

    If the open study cannot be saved, it stays open, and `new` waits until the user says to `discard` it.
    """
    open_tab = tab()
    if open_tab.save_failure and not discard:
        open_tab.save()
        if open_tab.save_failure:
            open_tab.next = new
            return
    if not (new.id or new.example or new.study.is_empty):
        new.save()
    st.session_state[_OPEN] = new
    _show_address()


@dataclass
class Seen:
    """The study that some controls were drawn from, with the edits made through them since.

    By the time that one is used the open study may differ, as when a proposal was removed in another tab.
    Its change is made to what the person saw, and then merged.
    """

    tab: Tab
    study: Study

    def edit(self, name: str, make: Callable[[], Study]) -> None:
        if self.tab is tab():
            self.study = update(name, make, self.study)

    def press(self, name: str, make: Callable[[], Study]) -> None:
        """As `edit`, but a second press before the page is redrawn does the same thing, and not a next."""
        if self.tab is tab():
            update(name, make, self.study)


def seen() -> Seen:
    """The open study, for a control that is being drawn."""
    latest: Seen | None = st.session_state.get(_SEEN)
    if latest is None or latest.study is not study() or latest.tab is not tab():
        latest = st.session_state[_SEEN] = Seen(tab(), study())
    return latest


@contextlib.contextmanager
def supposing(other: Study) -> Iterator[None]:
    """Have `study()` give another study for a moment."""
    open_tab = tab()
    with open_tab.lock:
        latest, open_tab.study = open_tab.study, other
        try:
            yield
        finally:
            open_tab.study = latest


def update(name: str, make: Callable[[], Study], start_from: Study | None = None) -> Study:
    """Replace the open study with the one that `make` returns. The first change to an example makes a copy.

    `name` is what the Undo button will show, such as "remove mark.csv". With `start_from`, the change is made
    to that study and merged into the open one. The result is what `make` returned.
    """
    open_tab = tab()
    with open_tab.lock:
        before = start_from or open_tab.study
        with supposing(before):
            made = make()
        if made == before:
            return before
        after = made
        if before is not open_tab.study:
            both = merged(before, made, open_tab.study)
            if both.clashes and open_tab.is_saved:
                # The store keeps both values, and asks.
                open_tab.study = before
            else:
                before, after = open_tab.study, both.mine
        after = Surveys(after, open_tab.memo).settled
        was_example = open_tab.example is not None
        if was_example:
            open_tab.example, open_tab.study = None, changed(before, name=copy_name(before))
            if after.name == before.name:
                after = changed(after, name=open_tab.study.name)
        open_tab.change(name, lambda: after)
    if was_example and open_tab.is_saved:
        st.toast("Examples stay as they are, so your changes are saved in a copy.")
    _show_address()
    return made


def notify(text: str, level: str = "info") -> None:
    """Keep a note for the top of the page, where it is shown once. `level` is that of a `Note`."""
    tab().notices.append(Note(text, level))  # type: ignore[arg-type]


def notify_refusal(error: InputError) -> None:
    notify(error.message.text, "error")


def copy_name(original: Study) -> str:
    """The name for a copy of a study."""
    return f"{original.name[:280]} (copy)"


def _show_address() -> None:
    """Put the open study or example, and the chosen survey, in the page address."""
    open_tab = tab()
    example = None if open_tab.id else open_tab.example
    for parameter, wanted in {"study": open_tab.id, "example": example, "survey": open_tab.survey}.items():
        if not wanted and parameter in st.query_params:
            del st.query_params[parameter]
        elif wanted and st.query_params.get(parameter) != wanted:
            st.query_params[parameter] = wanted
