"""Controls for overruling the diagnostics and the recommended estimate."""

import zlib
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fishstock_core.errors import InputError
from fishstock_core.messages import length_title, listed
from fishstock_core.study.model import Override, Study, changed
from fishstock_core.survey.composition.classes import Composition
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_ui.widgets import controls, state, stock_controls
from fishstock_ui.widgets.display import say, unique_key

_EXAMPLE_BREAKS_MM = (270, 300)
_SIZE_CATEGORIES = ("Stock", "Quality", "Preferred", "Memorable", "Trophy")


def overridden(survey: SeasonSurvey, **fields: Any) -> Study:
    """The study with an `Override` of these fields, refused if it gives no estimate or no reason."""
    choice = changed(Override(method="by_tests"), **fields)
    if not choice.reason.strip():
        raise InputError(
            "No reason was given.", remedy="Give a reason for your choice, so that the report can record it."
        )
    survey.solve(choice)  # raises if there is no estimate
    return state.study().with_choices(survey.name, override=choice)


def override(survey: SeasonSurvey, splits: Mapping[str, str] | None = None) -> None:
    """Draw the form for another estimate. `splits` label its tick boxes, by their names in `Override`."""
    if not survey.override_methods:
        return
    say("Fishstock recommends; you decide. The report records both, with your reason.", "small")
    _override_form(survey, splits or {})
    controls.refusal("override")
    if survey.choices.override:
        controls.button("Go back to the recommended estimate", lambda: _without_override(survey))


def _override_form(survey: SeasonSurvey, splits: Mapping[str, str]) -> None:
    method_titles = survey.override_methods
    methods = list(method_titles)
    current = survey.choices.override or changed(Override(method="by_tests"), method=methods[0])
    # A new key refills the form whenever the override or the unit of length changes.
    key = f"override {survey.name} {zlib.crc32(repr(current).encode())} {state.ruler().per_inch}"

    def submitted() -> Study:
        entered = {name: st.session_state[f"{key} {name}"] for name in ("method", "reason", *splits)}
        breaks = controls.length_list(st.session_state[f"{key} breaks"], current.length_breaks)
        return overridden(survey, length_breaks=breaks, **entered)

    with st.form("override", border=False):
        method_column, breaks_column = st.columns(2)
        method_column.selectbox(
            "Method",
            methods,
            index=methods.index(current.method) if current.method in methods else 0,
            format_func=method_titles.__getitem__,
            key=f"{key} method",
        )
        breaks_column.text_input(
            state.ruler().text(length_title("Length breaks")),
            controls.lengths_text(current.length_breaks),
            key=f"{key} breaks",
            placeholder=_example_breaks(),
        )
        with st.container(horizontal=True):
            for name, label in splits.items():
                st.checkbox(label, getattr(current, name), key=f"{key} {name}")
        st.text_area("Reason", current.reason, key=f"{key} reason", height=70, max_chars=2000)
        st.form_submit_button(
            "Use my choice",
            type="primary",
            on_click=controls.act,
            args=("override", submitted, "override the estimate"),
        )


def _without_override(survey: SeasonSurvey) -> Study:
    return state.study().with_choices(survey.name, override=None)


def _example_breaks() -> str:
    """The placeholder of a box for length breaks, in the reader's unit."""
    return f"Such as {controls.lengths_text(_EXAMPLE_BREAKS_MM)}"


def pin(usual: str = "As recommended") -> None:
    """Draw the menu for the estimate of record. `usual` says which it is when none is pinned."""
    controls.section("settings").choice(
        "estimate",
        "Estimate of record",
        {
            "automatic": usual,
            "agency": "Always the agency's",
            "model": "Always the model's",
        },
        help="For every survey of the study. Composition follows the same choice.",
        width=380,
    )
    if state.assessment().surveys.switches.earlier_models:
        controls.section("settings").choice(
            "models",
            "Models",
            {"1.1": "As in version 1.1.0", "current": "Today's"},
            help="The older ones keep the study's old numbers. Today's are sharper, and allow for gear.",
            width=380,
        )


def accept_or_keep_models() -> None:
    """Draw the two ways to settle an estimate that today's models have moved."""
    if state.study().files_of_1_1 is None:
        return
    with st.container(horizontal=True):
        for models, label, change in (
            ("current", "Accept the new estimate", "accept today's models"),
            ("1.1", "Keep the old estimate", "pin the models of version 1.1.0"),
        ):
            controls.button(label, partial(state.study().with_models, models), unique_key("models"), change)


def length_breaks(survey: SeasonSurvey) -> None:
    """Draw a box for the user's own length breaks, which keeps the rest of any override."""
    current = survey.choices.override or Override(method="by_tests")

    def with_breaks(text: str) -> Study:
        breaks = controls.length_list(text, current.length_breaks)
        if not breaks and current.method == "by_tests":
            return _without_override(survey)
        reason = current.reason or "The length breaks were set by the user."
        return overridden(survey, **current.model_dump() | {"length_breaks": breaks, "reason": reason})

    controls.bound(
        st.text_input,
        length_title("Set your own length breaks"),
        f"breaks {survey.name}",
        controls.lengths_text(current.length_breaks),
        with_breaks,
        placeholder=_example_breaks(),
        width=320,
        help="Each is the smallest length of the stratum above it. Give your reason on the Abundance page.",
    )


def size_categories() -> None:
    """Draw the choice of species, and a box for the lengths at which its size categories start."""
    current_starts = state.study().settings.size_categories.values()
    categories = listed(category.lower() for category in _SIZE_CATEGORIES)

    def with_starts(text: str) -> Study:
        starts = sorted(set(controls.length_list(text, current_starts)))
        if len(starts) > len(_SIZE_CATEGORIES):
            raise InputError(
                "There are more lengths than size categories.",
                remedy=f"Give up to five lengths, where these start: {categories}.",
            )
        return state.study().with_settings(size_categories=dict(zip(_SIZE_CATEGORIES, starts)))

    species_column, starts_column = st.columns(2)
    with species_column:
        stock_controls.species_box()
    with starts_column:
        controls.bound(
            st.text_input,
            length_title(f"Where {categories} start"),
            "size starts",
            controls.lengths_text(current_starts),
            with_starts,
            placeholder="Up to five lengths",
        )


def composition_columns() -> Sequence[DeltaGenerator]:
    """Four columns: for the choice of events, the weights, the width of a class, and counting captures."""
    return st.columns(4, vertical_alignment="bottom")


def class_width(composition: Composition) -> None:
    """Draw the box for the width of a length class. It takes mm, so a reader of inches does not get it."""
    if composition.kind == "length" and not state.ruler().per_inch:
        controls.section("settings").number("length_class_mm", "Width of a class (mm)", 5)
