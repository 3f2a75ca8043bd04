"""The wording of fishing rules, objectives and the what-if's inputs. A rule's title is its control's."""

from dataclasses import replace

from fishstock_core.advice.inputs import RANGES
from fishstock_core.advice.rules import controls
from fishstock_core.advice.rules.gear import GEAR_TITLES
from fishstock_core.advice.rules.registry import KINDS, UNIT_CONTROL
from fishstock_core.store.wording.shapes import Entries, Fields, Keyed, RuleLength, Shape, Whole
from fishstock_core.store.wording.values import (
    chosen,
    month_and_day,
    number,
    ordinal,
    percent,
    quoted,
    spaced,
    with_unit,
)
from fishstock_core.study.model import Regulation

_CONTROLS = [UNIT_CONTROL, *(control for kind in KINDS for control in kind.controls)]
# These controls' labels mean little away from their neighbours.
_FULLER_TITLES = {
    "trigger_counts": "Trigger counts the yearly",
    "trigger_above": "Trigger is over (fish)",
    "trigger_years": "Trigger's years running",
    "trigger_bag": "Daily bag once triggered",
    "trigger_fishery": "Trigger counted in another fishery",
    "catch_and_release": "Effort under catch-and-release",
    "opened_effort": "Effort on the dates that it opens",
    "harvest": "Fish kept a year",
    "catch": "Caught in all",
}
_SHARES = ("harvest_share", "keep_share", "keeps_going")
_USUAL = "as usual"


def _of_control(control: controls.Control) -> Whole:
    title = _FULLER_TITLES.get(control.field, control.label)
    if isinstance(control, controls.LengthControl):
        return RuleLength(title)
    if isinstance(control, controls.PercentControl | controls.OpenedEffortControl):
        return Whole(title, percent)
    if isinstance(control, controls.ChoiceControl):
        return Whole(title, chosen(control.choices))
    return Whole(title)


def _proposal_title(rules: Regulation, position: int) -> str:
    names = [rules.number[:20], quoted(rules.name) if rules.name else ""]
    return " ".join(["Proposal", *filter(None, names)]) if any(names) else f"{ordinal(position)} proposal"


def _input(name: str) -> Whole:
    if name not in RANGES:
        return Whole(spaced(name).capitalize())
    title = _FULLER_TITLES.get(name) or str(RANGES[name].title)
    return Whole(title, percent if name in _SHARES else number)


_LOCAL_RULE: dict[str, Shape] = {
    "rule": Whole("Rule", chosen({"release": "catch-and-release", "limits": "its own limits"})),
    "bag_limit": Whole("Bag limit", blank=_USUAL),
    "min_length": RuleLength("Minimum", blank=_USUAL),
    "max_length": RuleLength("Maximum", blank=_USUAL),
    "one_over": RuleLength("Large from", blank=_USUAL),
    "gear": Whole("Bait and hooks", chosen(GEAR_TITLES), _USUAL),
}
_RULES: dict[str, Shape] = {control.field: _of_control(control) for control in _CONTROLS} | {
    "name": Whole("Name"),
    "number": Whole("Proposal number"),
    "proposer": Whole("Proposed by"),
    "citation": Whole("Regulation"),
    "position": Whole("The department's position"),
    "cost": Whole("Cost analysis"),
    "from_year": Whole("First year", str),
    "holds_to": Whole("Rules that stay its own", lambda fields: ", ".join(map(spaced, fields))),
    "seasons": Entries(
        "season",
        _LOCAL_RULE | {"start": Whole("From", month_and_day), "end": Whole("Through", month_and_day)},
        lambda season, _: f"Season of {month_and_day(season.start)} through {month_and_day(season.end)}",
        in_title=("start", "end"),
        always_said=("rule",),
    ),
    "special_rules": Entries(
        "special rule",
        _LOCAL_RULE | {"applies_to": Whole("For"), "share": Whole("Share of the effort", percent)},
        lambda rule, position: (
            f"Special rule for {quoted(rule.applies_to)}" if rule.applies_to else f"Special rule {position}"
        ),
        in_title=("applies_to",),
        always_said=("rule",),
    ),
}
_RULES_NOW = _RULES | {
    control.field: replace(_of_control(control), title=control.current_label, stands_alone=True)
    for control in _CONTROLS
    if control.current_label
}
_MEASURES = {
    "length": "fish above a length",
    "age": "fish above an age",
    "mature": "mature fish",
    "exploitation": "a cap on the share killed by fishing",
    "deaths": "a cap on fishing deaths",
    "yield": "the lake's yield",
}
_OBJECTIVE = {
    "measure": Whole("Measure", chosen(_MEASURES)),
    "number": Whole("Number", with_unit("fish")),
    "length_in": Whole("From length", with_unit("inches")),
    "length_mm": Whole("From length as measured", with_unit("mm")),
    "age": Whole("From age"),
    "ceiling": Whole("Deaths at most", percent),
    "chance": Whole("Chance of meeting it that you want", percent),
}
WHAT_IF = {
    "status_quo": Fields("Current rules", _RULES_NOW),
    "past_rules": Entries(
        "set of earlier rules",
        _RULES,
        lambda rules, _: f"Rules from {rules.from_year}" if rules.from_year else "Earliest rules",
        in_title=("from_year",),
        plural="sets of earlier rules",
    ),
    "first_year": Whole("First year of the proposals", str),
    "proposals": Entries(
        "proposal",
        _RULES | {"bag_limit": Whole("Daily bag limit", blank="as now")},
        _proposal_title,
        in_title=("name", "number"),
    ),
    "objectives": Entries(
        "objective", _OBJECTIVE, lambda _, position: f"Objective {position}", always_said=("measure",)
    ),
    "effort_by_month": Whole("Effort by month, from January"),
    "years": Whole("Years ahead"),
    "draws": Whole("Simulated futures"),
    "recruitment": Whole(
        "Future recruitment", chosen({"resampled": "as in the past", "typed": "as entered"})
    ),
    "recruit_forecasts": Whole("Recruits forecast, year by year"),
    "steepness": Whole("Link of recruits to spawners (steepness)"),
    "entered": Keyed(_input),
}
