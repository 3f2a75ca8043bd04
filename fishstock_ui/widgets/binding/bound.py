"""Controls that show what the study holds, and write to it only what a person changed.

A label, a help text or a placeholder may be a `Phrase`. Each is rendered in the reader's unit as it is drawn.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.messages import Phrase, listed, render, uncapitalised
from fishstock_core.study.model import Study
from fishstock_ui.widgets import state
from fishstock_ui.widgets.binding import page
from fishstock_ui.widgets.binding.page import Box, Refusal
from fishstock_ui.widgets.display import problem

_TEXT_OPTIONS = ("help", "placeholder")


@dataclass(frozen=True, eq=False)
class _Control:
    """A control in a form. Those of one `group` are about one thing, such as one set of rules."""

    label: str
    box: Box
    apply: Callable[[Any], Study]
    step_name: str
    group: str


@dataclass
class _Form:
    """Controls whose changes are made together, or not at all."""

    key: str
    step_name: str
    seen: state.Seen
    controls: list[_Control] = field(default_factory=list)

    @property
    def entered(self) -> dict[_Control, Any]:
        """The values that the browser has sent and the study does not have."""
        values = {control: control.box.entered for control in self.controls}
        return {control: value for control, value in values.items() if value != control.box.holds}

    def submit(self, then: Callable[[], None] | None = None) -> None:
        """Write what was changed. If that is refused, it stays in the boxes, and `then` is not done."""
        page.current().refusals.pop(self.key, None)
        if entered := self.entered:
            name = next(iter(entered)).step_name if len(entered) == 1 else self.step_name
            try:
                self.seen.edit(name, partial(_with_all, entered))
            except InputError as error:
                return self._refuse(error.message.text)
        for control, value in entered.items():
            control.box.holds = value
        if then:
            then()

    def show_refusal(self) -> None:
        """Say so for as long as a box holds something else than the study does."""
        refusals = page.current().refusals
        if not self.entered:
            refusals.pop(self.key, None)
        elif self.key not in refusals and not page.current().outlived:
            self._refuse("Press Apply to try again.")
        refusal(self.key)

    def _refuse(self, reason: str) -> None:
        labels = listed(Phrase("“", control.label, "”") for control in self.entered)
        page.current().refusals[self.key] = Refusal(Phrase("Not saved: ", labels, ". ", reason), lasts=True)


_OPEN_FORM: ContextVar[_Form | None] = ContextVar("open form", default=None)


def _with_all(entered: Mapping[_Control, Any]) -> Study:
    """The open study with all of these changes.

    One that is refused is tried again after the next of its group, as a slot's lower end may have to wait
    for its upper end.
    """
    study = state.study()
    for group in dict.fromkeys(control.group for control in entered):
        waiting = [control for control in entered if control.group == group]
        refusals: list[InputError] = []
        while waiting:
            tried = waiting[len(refusals)]
            try:
                with state.supposing(study):
                    study = tried.apply(entered[tried])
            except InputError as error:
                refusals.append(error)
                if len(refusals) == len(waiting):
                    raise refusals[0] from None
            else:
                waiting.remove(tried)
                refusals.clear()
    return study


@contextmanager
def form(key: str, undo: str) -> Iterator[None]:
    """Gather the controls drawn inside under one Apply button. Within a form, they join that one.

    `undo` names a change to several of them. Leaving the form applies it too: see leaving.js.
    """
    if _OPEN_FORM.get():
        yield
        return
    together = _Form(f"form {key}", undo, state.seen())
    with st.container(key=f"together {key}", gap="xsmall"):
        with st.form(together.key, border=False):
            # Enter presses a form's first button. The style sheet puts this one last.
            st.form_submit_button("Apply", key=f"apply {key}", on_click=together.submit, type="primary")
            token = _OPEN_FORM.set(together)
            try:
                yield
            finally:
                _OPEN_FORM.reset(token)
        together.show_refusal()


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    shown: Any,
    apply: Callable[[Any], Study],
    /,
    undo: str = "",
    group: str = "",
    **options: Any,
) -> None:
    """Draw a Streamlit `widget` that holds `shown`. `apply` gives the open study with what the user enters.

    `undo` names the change on the Undo button; by default it is "change" and the label. In a form, the
    changes of one `group` may be made in any order. Pass `value=None` or `index=None` if it may be cleared.
    """
    step_name, seen, this_page = undo or Phrase("change ", uncapitalised(label)), state.seen(), page.current()
    box = this_page.box(key, shown)

    def write_back() -> None:
        if (entered := box.entered) != box.holds:
            box.holds = entered
            _attempt(key, partial(seen.edit, step_name, partial(apply, entered)))

    options = _starting_at(widget, box, _rendered(options))
    if together := _OPEN_FORM.get():
        together.controls.append(_Control(label, box, apply, step_name, group or key))
    else:
        options["on_change"] = write_back
        if this_page.was_edited(key):
            this_page.late_edits[key] = write_back
    widget(state.ruler().text(label), key=box.widget_key, **options)
    refusal(key)


def _starting_at(widget: Callable[..., Any], box: Box, options: dict[str, Any]) -> dict[str, Any]:
    """The widget's options, such that it starts at the stored value however late the browser draws it."""
    shown, parameters = box.holds, inspect.signature(widget).parameters
    default = next(name for name in ("index", "default", "value") if name in parameters)
    # Streamlit would put its default in place of a value that is out of range.
    for limit, widest in (("min_value", min), ("max_value", max)):
        if shown is not None and options.get(limit) is not None:
            options[limit] = type(options[limit])(widest(options[limit], shown))
    if default in options and options[default] is None:
        # Only a widget with no default can be cleared, so it is sent its value until the browser has it.
        if shown is not None and box.widget_key not in page.sent() and box.entered == shown:
            st.session_state[box.widget_key] = shown
    elif default == "index":
        choices = list(options["options"])
        options["index"] = choices.index(shown) if shown in choices else None
    else:
        options[default] = shown
    return options


def button(
    label: str, make: Callable[[], Study], key: str | None = None, undo: str = "", **options: Any
) -> None:
    """Draw a button that replaces the open study with the one that `make` returns.

    Without a `key`, it takes its label in mm as one, whatever the reader's unit.
    """
    key = key or render(label)
    change = partial(state.seen().press, undo or uncapitalised(label), make)
    view_button(label, key, partial(_attempt, key, change), **options)
    refusal(key)


def view_button(label: str, key: str, on_click: Callable[[], None], **options: Any) -> None:
    """Draw a button that does something else than change the study. In a form, it first applies the form."""
    label, options = state.ruler().text(label), _rendered(options)
    if together := _OPEN_FORM.get():
        st.form_submit_button(label, key=key, on_click=together.submit, args=(on_click,), **options)
    else:
        st.button(label, key=key, on_click=on_click, **options)


def act(key: str, make: Callable[[], Study], undo: str) -> None:
    """Replace the open study with the one that `make` returns, as a step that `undo` names.

    If the change is refused, the message is kept for `refusal` to show beside the control with this key.
    """
    _attempt(key, partial(state.update, undo, make))


def _attempt(key: str, change: Callable[[], object]) -> None:
    try:
        change()
    except InputError as error:
        page.current().refusals[key] = Refusal(error.message.text)


def refusal(key: str) -> None:
    """Show why the last change through the control with this key was refused."""
    this_page = page.current()
    if (refused := this_page.refusals.get(key)) and refused.run_shown != this_page.run:
        problem(refused.text)
        refused.run_shown = this_page.run


def _rendered(options: Mapping[str, Any]) -> dict[str, Any]:
    """A widget's options, with its texts in the reader's unit."""
    texts = {name: state.ruler().text(options[name]) for name in _TEXT_OPTIONS if options.get(name)}
    return {**options, **texts}
