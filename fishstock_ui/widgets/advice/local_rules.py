"""The lists of seasons and of special rules in the rule editor.

Each `part` holds a regulation. `latest` gives it as it is when a change is made, after others of its form.
"""

import calendar
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import streamlit as st

from fishstock_core.advice.rules.controls import SeasonsControl, SpecialRulesControl
from fishstock_core.advice.rules.gear import GEAR_TITLES
from fishstock_core.advice.rules.local import RULE_NAMES
from fishstock_core.advice.rules.seasons import DAYS_IN_MONTH, date_name
from fishstock_core.methods.fishery.anglers import NO_LIMIT
from fishstock_core.study.model import LocalRule, Regulation, Season, SpecialRule, Study, changed
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.controls import FieldControls
from fishstock_ui.widgets.display import say

_DATE_NAMES = {
    (month, day): date_name(month, day)
    for month, days in enumerate(DAYS_IN_MONTH, 1)
    for day in range(1, days + 1)
}
_RULE_TITLES = {rule: name.capitalize() for rule, name in RULE_NAMES.items()}
_LENGTH_LABELS = {"min_length": "Minimum", "max_length": "Maximum", "one_over": "Large from"}
_USUAL = "As usual"


def seasons(part: FieldControls, control: SeasonsControl, latest: Callable[[], Regulation]) -> None:
    """Draw each season, a button to add one, and the effort by month if any season needs it."""
    for season, first, second in _rows(part, control, latest, Season(), "season"):
        with first:
            season.choice("start", "From", _DATE_NAMES)
        with second:
            season.choice("end", "Through", _DATE_NAMES)
    if part.values.seasons or state.study().what_if.status_quo.seasons:
        _effort_by_month(part.key)


def special_rules(
    part: FieldControls, control: SpecialRulesControl, latest: Callable[[], Regulation]
) -> None:
    """Draw each special rule, and a button to add one."""
    say("A rule for one reach, some days or hours, or some anglers.", "small")
    for special, first, second in _rows(part, control, latest, SpecialRule(), "special rule"):
        with first:
            special.text("applies_to", "For", placeholder="anglers under 16")
        with second:
            hint = "Of a closure, the share that it would have if it were open."
            typed_percent(special, "share", "Effort (%)", 0.1, 100, help=hint)


def typed_percent(
    part: FieldControls, field: str, label: str, low: float, high: float, **options: Any
) -> None:
    """Draw a box for a share that may not be known, as a percentage."""
    share = getattr(part.values, field)
    shown = None if share is None else round(100.0 * share, 6)
    controls.bound(
        st.number_input,
        label,
        f"{part.key} {field}",
        shown,
        lambda typed: part.write(**{field: None if typed is None else typed / 100}),
        group=part.key,
        value=None,
        min_value=float(low),
        max_value=float(high),
        step=5.0,
        format="%g",
        placeholder="Not known",
        **options,
    )


def _rows(
    part: FieldControls,
    control: SeasonsControl | SpecialRulesControl,
    latest: Callable[[], Regulation],
    new: LocalRule,
    noun: str,
) -> Iterator[tuple[FieldControls, Any, Any]]:
    """Draw a list of rules. For each, give its controls and two columns in which to say what it covers."""
    listed = getattr(part.values, control.field)

    def replaced(position: int, *replacement: LocalRule) -> Study:
        """The study with this rule replaced, or removed if given nothing."""
        now = getattr(latest(), control.field)
        return part.write(**{control.field: (*now[:position], *replacement, *now[position + 1 :])})

    def writer(position: int) -> Callable[..., Study]:
        return lambda **edits: replaced(
            position, changed(getattr(latest(), control.field)[position], **edits)
        )

    for position, local in enumerate(listed):
        row = FieldControls(f"{part.key} {noun} {position}", local, writer(position))
        rule, first, second, remove = st.columns([6, 5, 5, 2.2], vertical_alignment="bottom", gap="xsmall")
        with rule:
            row.choice("rule", noun.capitalize(), _RULE_TITLES)
        yield row, first, second
        with remove:
            without = partial(replaced, position)
            controls.button("Remove", without, f"{row.key} remove", f"remove a {noun}", type="tertiary")
        if local.rule == "limits":
            _limits(row, part.values.unit)
    if len(listed) < control.most:
        add = partial(replaced, len(listed), new)
        controls.button(control.label, add, f"{part.key} add {noun}", icon=":material/add:")


def _limits(row: FieldControls, unit: str) -> None:
    """Draw the limits that take the place of the general ones."""
    bag, *lengths, gear = st.columns([3, 4, 4, 4, 6], gap="xsmall", vertical_alignment="bottom")
    with bag:
        row.number("bag_limit", "Bag limit", blank=_USUAL, min_value=0, max_value=NO_LIMIT)
    for column, (field, label) in zip(lengths, _LENGTH_LABELS.items()):
        with column:
            row.number(field, f"{label} ({unit})", 0.5 if unit == "in" else 5.0, _USUAL)
    with gear:
        row.choice("gear", "Bait and hooks", {None: _USUAL, **GEAR_TITLES})
    say(
        "A length of 0 lifts the usual rule. Large fish are limited to one a day, or the number under Bags.",
        "small",
    )


def _effort_by_month(key: str) -> None:
    def by_month() -> list[float]:
        return [*state.study().what_if.effort_by_month, *[0.0] * 12][:12]

    def with_effort(month: int, typed: float | None) -> Study:
        effort = by_month()
        return state.study().with_what_if(effort_by_month=(*effort[:month], typed or 0, *effort[month + 1 :]))

    say(
        "Today's effort in each month, as angler-days or percentages. It is the same for every proposal.",
        "small",
    )
    for month, column in enumerate([*st.columns(6), *st.columns(6)]):
        with column:
            controls.bound(
                st.number_input,
                calendar.month_abbr[month + 1],
                f"{key} effort {month}",
                by_month()[month] or None,
                partial(with_effort, month),
                "change the effort by month",
                group="effort by month",
                value=None,
                min_value=0.0,
                format="%g",
                placeholder="0",
            )
