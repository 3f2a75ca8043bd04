"""Draws the controls that the kinds of rule declare: for earlier rules, the current ones or a proposal."""

from functools import partial
from typing import Any

import streamlit as st

from fishstock_core import limits
from fishstock_core.advice.rules.controls import (
    ChoiceControl,
    Control,
    CountControl,
    LengthControl,
    OpenedEffortControl,
    PercentControl,
    Place,
    SeasonsControl,
    SpecialRulesControl,
    SwitchControl,
    TextControl,
)
from fishstock_core.advice.rules.registry import controls_at
from fishstock_core.advice.rules.seasons import opens_dates
from fishstock_core.advice.what_if import Comparison
from fishstock_core.study.model import Regulation
from fishstock_ui.exhibits.advice import what_if
from fishstock_ui.exhibits.advice.trigger import trigger_record
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.advice import local_rules, rule_edits
from fishstock_ui.widgets.binding import page
from fishstock_ui.widgets.display import say

_TABS = {
    "Seasons": (Place.DATES,),
    "Reach, days, anglers": (Place.PARTS,),
    "Bags": (Place.BAGS,),
    "Gear, effort": (Place.LEFT, Place.RIGHT),
    "Trigger": (Place.TRIGGER,),
    "In words": (Place.WORDS,),
}


class RuleControls:
    """One regulation's controls. `index` 0 is the current rules, after earlier ones and before proposals."""

    def __init__(self, comparison: Comparison, index: int) -> None:
        self.comparison = comparison
        self.is_current, self.is_proposal = index == 0, index > 0
        self._latest = lambda: rule_edits.editable()[index]
        self.rules = self._latest()
        self.part = controls.FieldControls(
            f"scenario {index}", self.rules, partial(rule_edits.with_edits, comparison, index)
        )

    def stack(self, place: Place) -> None:
        """Draw the controls of one place, one after another."""
        for control in controls_at(place):
            self._draw(control)

    def grid(self, *places: Place, across: int, **column_options: Any) -> None:
        """Draw the controls of these places in rows."""
        placed = [control for place in places for control in controls_at(place)]
        for start in range(0, len(placed), across):
            for column, control in zip(st.columns(across, **column_options), placed[start:]):
                with column:
                    self._draw(control)

    def folded_panel(self) -> None:
        """Draw the rarer rules and the suppositions in tabs. The current rules have one for their history."""
        titles = [*_TABS, "History"] if self.is_current else list(_TABS)
        for title, tab in zip(titles, st.tabs(titles)):
            with tab:
                if title in _TABS:
                    self._tab(*_TABS[title])
                else:
                    history(self.comparison)

    def _tab(self, *places: Place) -> None:
        if places[0] in (Place.BAGS, Place.TRIGGER):
            self.grid(*places, across=3, gap="xsmall", vertical_alignment="bottom")
        else:
            for column, place in zip(st.columns(len(places)), places):
                with column:
                    self.stack(place)
        if Place.TRIGGER in places and (firings := trigger_record(self.comparison, self.rules)):
            say(firings)

    def conversions(self) -> None:
        """Say what each length comes to in the other unit."""
        if text := what_if.in_both_units(self.comparison, self.rules):
            say(f"{text}.", "small")

    def _draw(self, control: Control) -> None:
        field, label, hint = control.field, control.label, control.help
        if self.is_current and control.current_label:
            label = control.current_label
        match control:
            case CountControl():
                blank = (self.is_current and control.current_blank) or control.blank
                self.part.number(
                    field, label, blank=blank, min_value=control.low, max_value=control.high, help=hint
                )
            case LengthControl():
                self._length(control, label)
            case PercentControl():
                self.part.percent(field, label, control.low, control.high, help=hint)
            case OpenedEffortControl():
                self._opened_effort(control)
            case ChoiceControl():
                self.part.choice(field, label, control.choices, help=hint)
            case TextControl():
                self.part.text(field, label, placeholder=f"Such as “{control.example}”", help=hint)
            case SwitchControl():
                controls.bound(
                    st.checkbox,
                    label,
                    f"{self.part.key} {control.key}",
                    getattr(self.rules, field) == 1,
                    lambda ticked: self.part.write(**{field: float(ticked)}),
                    help=hint,
                    group=self.part.key,
                )
            case SeasonsControl():
                local_rules.seasons(self.part, control, self._latest)
            case SpecialRulesControl():
                local_rules.special_rules(self.part, control, self._latest)
            case _:
                raise TypeError(f"The rule editor cannot draw a {type(control).__name__}.")

    def _length(self, control: LengthControl, label: str) -> None:
        if control.counted_by and (count := getattr(self.rules, control.counted_by)) > 1:
            label = control.counted_label.format(count)
        step = 0.5 if self.rules.unit == "in" else 5.0
        self.part.number(
            control.field, f"{label} ({self.rules.unit})", step, control.blank, help=control.help
        )

    def _opened_effort(self, control: Control) -> None:
        opens = self.is_proposal and opens_dates(rule_edits.scenarios()[0], self.rules)
        if opens or getattr(self.rules, control.field) is not None:
            local_rules.typed_percent(self.part, control.field, control.label, 0, 1000)


def history(comparison: Comparison) -> None:
    """Draw the year in which the current rules began, and the earlier rules, which can be edited here."""
    plan = state.study().what_if
    say(
        "Each year of the harvest record is read under the rules then in force. The oldest come first.",
        "small",
    )
    years = []
    for row, rules in enumerate(plan.all_rules):
        index = row - len(plan.past_rules)
        year = _history_row(comparison, index, rules)
        if index and page.opened(rule_edits.EARLIER_EDITED) == index:
            with st.container(border=True), controls.form("earlier rules", "change the earlier rules"):
                editor = RuleControls(comparison, index)
                editor.grid(Place.MAIN, Place.LIMITS, across=3, gap="xsmall")
                editor.stack(Place.SWITCHES)
                editor.folded_panel()
        years.append((year, row, index, rules.from_year))
    # A new year can move its row, so a form must write the years after the rules.
    for year, row, index, from_year in years:
        with year:
            _first_year(row, index, from_year)
    controls.button(
        "Add earlier rules",
        rule_edits.with_earlier_rules,
        disabled=len(plan.past_rules) >= limits.PAST_RULES,
        icon=":material/add:",
    )


def _history_row(comparison: Comparison, index: int, rules: Regulation) -> Any:
    """Draw one set of rules in words, with its buttons, and give the column for its first year."""
    # A refusal needs more room than the year's column has.
    controls.refusal(f"rules from {index}")
    year, wording, buttons = st.columns([4, 7, 4], vertical_alignment="bottom", gap="xsmall")
    with wording:
        say(what_if.rules(comparison, rules, supposed=False))
    if index:
        with buttons.container(horizontal=True):
            title, edited = (
                ("Done", None) if page.opened(rule_edits.EARLIER_EDITED) == index else ("Edit", index)
            )
            controls.view_button(
                title, f"edit rules {index}", partial(rule_edits.edit_earlier, edited), type="tertiary"
            )
            row = len(state.study().what_if.past_rules) + index
            remove = partial(rule_edits.without_earlier_rules, row, rules.from_year)
            controls.button(
                "Remove", remove, f"remove rules {index}", "remove earlier rules", type="tertiary"
            )
    return year


def _first_year(row: int, index: int, year: int | None) -> None:
    controls.bound(
        st.number_input,
        f"Row {row + 1}, from" if index else "Current rules, from",
        f"rules from {index}",
        year,
        partial(rule_edits.with_first_year, row, year),
        "change the year of the rules",
        group="years of the rules",
        value=None,
        step=1,
        placeholder="Not known",
    )
