"""What the what-if asks first (the current rules, the harvest and the objectives), and its other inputs."""

from typing import Any

import streamlit as st

from fishstock_core.advice.inputs import RANGES
from fishstock_core.advice.rules.controls import Place
from fishstock_core.advice.what_if import Comparison
from fishstock_core.study.model import Study
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.advice.model_checks import FORMS
from fishstock_ui.widgets import controls, layout, state
from fishstock_ui.widgets.advice import objective_inputs
from fishstock_ui.widgets.advice.rule_editor import RuleControls
from fishstock_ui.widgets.display import popover, say

_HARVEST_LABELS = {
    "harvest": "Fish kept a year",
    "harvest_se": "Its standard error",
    "catch": "Caught in all",
}
_FOLDED_HARVEST_ROWS = (("harvest_share", "kept_per_angler", "creel_limit"), ("smallest_kept", "kept_length"))
_HARVEST_INPUTS = (*_HARVEST_LABELS, *(name for row in _FOLDED_HARVEST_ROWS for name in row))


def ask_first(comparison: Comparison) -> None:
    """Draw boxes for the current rules, the harvest and the objective. Each one's `head` has a popover."""
    with st.container(key="ask"):
        columns = st.columns([9, 12, 10], gap="xsmall", border=True)
    for column, title, draw_box in zip(
        columns, ("Current rules", "Harvest", "Objective"), (_rules_box, _harvest_box, objective_inputs.box)
    ):
        with column.container(gap=None):
            head = st.container(
                horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
            )
            with head:
                say(title, "label")
            draw_box(comparison, head)


def _rules_box(comparison: Comparison, head: Any) -> None:
    editor = RuleControls(comparison, 0)
    editor.grid(Place.MAIN, across=2, gap="xsmall")
    with head:
        for _ in popover("More rules", "current rules", "tertiary"):
            say("The rules under which the harvest was measured. A bag limit of 100 means none.", "small")
            with controls.form("current rules", "change the current rules"):
                editor.grid(Place.LIMITS, across=4)
                editor.conversions()
                editor.stack(Place.SWITCHES)
                editor.folded_panel()


def _harvest_box(comparison: Comparison, head: Any) -> None:
    for column, (name, label) in zip(st.columns(3, gap="xsmall"), _HARVEST_LABELS.items()):
        with column:
            _input(name, comparison, label, "Enter" if name == "harvest" else "If known")
    with head:
        layout.link("harvest", _source_of_harvest(comparison))
        for _ in popover("Creel and more", "creel", "tertiary"):
            _creel(comparison)
            for row in _FOLDED_HARVEST_ROWS:
                for column, name in zip(st.columns(len(row), vertical_alignment="bottom"), row):
                    with column:
                        _input(name, comparison)


def _source_of_harvest(comparison: Comparison) -> str:
    """The words on the link to the record: the years that the harvest comes from, if it was not typed."""
    record = comparison.record
    if not record.years:
        return "Add a record"
    if record.current is None or "harvest" in comparison.plan.entered:
        return "See the record"
    years = record.current
    return f"Mean of {years.span}" if len(years.years) > 1 else f"Record of {years.span}"


def _creel(comparison: Comparison) -> None:
    creel, table_rows = comparison.evidence.creel, state.study().rows("bag")

    def apply(text: str) -> Study:
        rows = [
            {"fish_kept": kept, "anglers": anglers} for kept, anglers in enumerate(controls.number_list(text))
        ]
        return state.study().with_table("bag", rows)

    controls.bound(
        st.text_input,
        "Anglers in the creel who kept 0, 1, 2 and more fish",
        "creel counts",
        "" if creel is None else controls.list_text(tuple(creel)),
        apply,
        "change the creel",
        placeholder="Such as 158, 39, 25, 13, 14, 7",
        # Typing over a table by year, or one read from a file, would lose its rows.
        disabled=creel is not None and (not table_rows or any("year" in row for row in table_rows)),
        help="A creel by year, or from a file, is changed under Count tables.",
    )


def share_of_harvest(comparison: Comparison) -> None:
    """Ask what share of the harvest comes from the assessed fish."""
    with st.container(width=420):
        _input("harvest_share", comparison, key="asked", blank="Enter a percentage")


def _input(
    name: str, comparison: Comparison, label: str = "", blank: str = "Not known", key: str = "input"
) -> None:
    """Draw the box for one input. Left blank, the study's own figure or the assumption is used.

    A box with its own `label` shows a figure from the study's tables as if it had been typed. Any other
    shows the figure in use as its placeholder, unless it has its own `key`.
    """
    allowed, entered = RANGES[name], state.study().what_if.entered
    in_use = comparison.inputs.values.get(name)
    form, ruler = FORMS.get(name, "count"), state.ruler()
    title = label or ruler.text(allowed.title)
    # The number in the box is the input times this.
    scale: float = 1
    if form == "%":
        scale, title = 100, f"{title} (%)"
    elif allowed.is_length and ruler.per_inch:
        scale, form = 1 / ruler.per_inch, "1"

    def with_input(typed: float | None) -> Study:
        figures = {other: figure for other, figure in state.study().what_if.entered.items() if other != name}
        if typed is not None:
            figures[name] = typed / scale
        study = state.study().with_what_if(entered=figures)
        comparison.inputs.check(study)
        return study

    shown = None
    if in_use and name in entered:
        shown = round(scale * in_use.value, 8 if scale >= 1 else 2)
    elif in_use and label and in_use.source != "assumed":
        shown = float(round(in_use.value, 1 if in_use.value < 100 else 0))
    if in_use and not label and key == "input":
        blank = words.show(in_use.value if form == "%" else scale * in_use.value, form)
    controls.bound(
        st.number_input,
        title,
        f"{key} {name}",
        shown,
        with_input,
        min_value=float(scale * allowed.low),
        max_value=float(scale * allowed.high),
        step=1.0 if form in ("%", "count", "mm") else 0.05,
        format="%.10g",
        placeholder=blank,
        value=None,
    )


def model_inputs(comparison: Comparison) -> None:
    """Draw the projection's settings, and a box for each input that is not about the harvest."""
    plan = controls.section("what_if")
    years, pattern, spawners, forecasts = st.columns(4, vertical_alignment="bottom")
    with years:
        plan.number("years", "Years ahead")
    with pattern:
        levels = {"resampled": "As in past years", "low": "Low", "high": "High", "typed": "My forecasts"}
        plan.choice(
            "recruitment",
            "Future recruitment",
            levels,
            help="Low and high are the poorer and better half of years.",
        )
    with forecasts:
        if comparison.plan.recruitment == "typed":
            plan.numbers(
                "recruit_forecasts", "Recruits in each coming year", placeholder="Such as 6500, 9500"
            )
    with spawners:
        plan.number(
            "steepness",
            "Link recruits to spawners (steepness)",
            0.05,
            "No link",
            help="Recruitment left when spawners fall to a fifth of today's, from 0.21 to 1.",
        )
    say("Type over any input to use your own value; clear it to go back.", "small")
    names = [name for name in RANGES if name not in _HARVEST_INPUTS]
    for start in range(0, len(names), 4):
        for column, name in zip(st.columns(4, vertical_alignment="bottom"), names[start : start + 4]):
            with column:
                _input(name, comparison, blank="From the study")
    entered = comparison.plan.entered
    if entered.keys() - {*_HARVEST_INPUTS}:
        kept = {name: figure for name, figure in entered.items() if name in _HARVEST_INPUTS}
        controls.button("Clear these inputs", lambda: state.study().with_what_if(entered=kept))
