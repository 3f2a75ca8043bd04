"""The controls of each kind of field, bound to the study so that nothing lives only in a widget."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.messages import length_title
from fishstock_core.records import cells
from fishstock_core.study.model import Study, changed
from fishstock_ui.widgets import state
from fishstock_ui.widgets.binding.bound import act as act
from fishstock_ui.widgets.binding.bound import bound as bound
from fishstock_ui.widgets.binding.bound import button as button
from fishstock_ui.widgets.binding.bound import form as form
from fishstock_ui.widgets.binding.bound import refusal as refusal
from fishstock_ui.widgets.binding.bound import view_button as view_button


def year_input(place: Any, label: str, key: str, year: int | None) -> int | None:
    """Ask for a year that is not yet part of the study. `place` is the container to draw it in."""
    st.session_state.setdefault(key, year)
    typed: int | None = place.number_input(label, 1800, 2200, None, key=key, placeholder="Not known")
    return typed


def number_list(text: str) -> tuple[float, ...]:
    """The numbers in a typed list, which commas, semicolons or spaces separate."""
    numbers = [cells.number(part) for part in cells.tidy(text).replace(",", " ").replace(";", " ").split()]
    if not all(map(math.isfinite, numbers)):
        raise InputError(
            "That is not a list of numbers.",
            remedy="Enter numbers with commas between them, and no thousands separators.",
        )
    return tuple(numbers)


def list_text(numbers: tuple[float, ...]) -> str:
    return ", ".join(f"{number:.10g}" for number in numbers)


def lengths_text(lengths: Iterable[float]) -> str:
    """Lengths in mm, written as a list in the reader's unit."""
    return list_text(tuple(map(state.ruler().shown, lengths)))


def length_list(text: str, now: Iterable[float]) -> tuple[float, ...]:
    """The lengths in a list typed in the reader's unit, in mm.

    `now` holds the lengths before the edit. One that was left as it was shown keeps its exact value.
    """
    ruler = state.ruler()
    exact = {ruler.shown(length): length for length in now}
    return tuple(exact.get(typed) or ruler.measured(typed) for typed in number_list(text))


@dataclass(frozen=True)
class FieldControls:
    """Controls for the fields of one part of the study. Each method takes a field's name and its label.

    `key` starts the key of every widget, `values` is that part of the study, and `write` takes new values
    by field name and returns the study with them.
    """

    key: str
    values: Any
    write: Callable[..., Study]

    def _bind(
        self,
        widget: Callable[..., Any],
        name: str,
        label: str,
        shown: Any,
        read: Callable[[Any], Any],
        **options: Any,
    ) -> None:
        """Draw the widget for a field. `read` turns what the user enters into the field's value."""
        bound(
            widget,
            label,
            f"{self.key} {name}",
            shown,
            lambda entered: self.write(**{name: read(entered)}),
            group=self.key,
            **options,
        )

    def toggle(self, name: str, label: str, **options: Any) -> None:
        self._bind(st.checkbox, name, label, getattr(self.values, name), bool, **options)

    def choice(self, name: str, label: str, choices: Mapping[Any, str], **options: Any) -> None:
        """Draw a menu. `choices` gives the title of each value that the field can take."""
        titles = {choice: state.ruler().text(title) for choice, title in choices.items()}
        by_title = {title: choice for choice, title in titles.items()}
        shown = titles.get(getattr(self.values, name), next(iter(by_title)))
        self._bind(st.selectbox, name, label, shown, by_title.__getitem__, options=list(by_title), **options)

    def text(self, name: str, label: str, widget: Callable[..., Any] = st.text_input, **options: Any) -> None:
        self._bind(widget, name, label, getattr(self.values, name) or "", str.strip, **options)

    def number(
        self, name: str, label: str, step: float = 1, blank: str | None = None, **options: Any
    ) -> None:
        """Draw a box for a number, which must be whole if `step` is an `int`.

        With `blank`, the box may be left empty, and that text says what empty means.
        """
        number, number_type = getattr(self.values, name), type(step)
        if blank:
            options |= {"value": None, "placeholder": blank}
        if number_type is float:
            options["format"] = "%g"
        shown = None if number is None else number_type(number)
        self._bind(st.number_input, name, label, shown, lambda typed: typed, step=step, **options)

    def length(self, name: str, label: str, blank: str, **options: Any) -> None:
        """Draw a box for a length that is kept in mm and shown in the reader's unit.

        `label` comes from `length_title`, and `blank` says what an empty box means.
        """
        ruler, length = state.ruler(), getattr(self.values, name)
        options |= {
            "value": None,
            "placeholder": blank,
            "format": "%g",
            "step": 0.5 if ruler.per_inch else 5.0,
        }

        def in_mm(typed: float | None) -> float | None:
            return None if typed is None else ruler.measured(typed)

        shown = None if length is None else float(ruler.shown(length))
        self._bind(st.number_input, name, label, shown, in_mm, **options)

    def percent(self, name: str, label: str, low: int = 0, high: int = 100, **options: Any) -> None:
        """Draw a slider in whole percent for a proportion. Its range widens to hold the present value."""
        shown = round(100 * getattr(self.values, name))
        self._bind(
            st.slider,
            name,
            label,
            shown,
            lambda percent: percent / 100,
            min_value=low,
            max_value=high,
            format="%d%%",
            **options,
        )

    def numbers(self, name: str, label: str, **options: Any) -> None:
        """Draw a box for a list of numbers."""
        self._bind(st.text_input, name, label, list_text(getattr(self.values, name)), number_list, **options)


def whole_study() -> FieldControls:
    """Controls for the study's top-level fields, such as its name."""
    return FieldControls("study", state.study(), lambda **changes: changed(state.study(), **changes))


def section(name: str) -> FieldControls:
    """Controls for one section of the study: "settings", "salmon", "what_if" or "documents"."""
    return FieldControls(
        name,
        getattr(state.study(), name),
        lambda **changes: changed(state.study(), **{name: changed(getattr(state.study(), name), **changes)}),
    )


def choices(survey: str) -> FieldControls:
    """Controls for the user's choices about the survey of this name."""
    return FieldControls(
        f"choices {survey}",
        state.study().choices(survey),
        lambda **changes: state.study().with_choices(survey, **changes),
    )


def rules(survey: str) -> FieldControls:
    """Controls for the rules by which this survey's field files are read."""
    return FieldControls(
        f"rules {survey}",
        state.study().choices(survey).rules,
        lambda **changes: state.study().with_rules(survey, **changes),
    )


def minimum_length() -> None:
    section("settings").length(
        "min_length",
        length_title("Minimum length"),
        "All fish",
        help="Shorter fish are left out of the whole study.",
        undo="change minimum length",
    )
