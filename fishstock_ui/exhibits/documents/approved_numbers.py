"""The numbers of record among a study's results, and which of them differ between two sets of results.

Both sets are read from the JSON, whose keys every release keeps.
"""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fishstock_core.messages import Length, Phrase
from fishstock_ui.exhibits import words

Json = Mapping[str, Any]
_NOT_GIVEN = "not given"
# A smaller change is rounding, or the error of a search on another machine.
_UNMOVED = 1e-3


@dataclass(frozen=True)
class _Number:
    """A value and its limits, in one of `words.FORMS`. `suffix` is what else defines it, such as its year."""

    label: str
    value: float | None
    low: float | None = None
    high: float | None = None
    form: str = "count"
    suffix: str = ""

    @property
    def text(self) -> str:
        value, low, high = (words.show(number, self.form) for number in (self.value, self.low, self.high))
        limits = f"{low} or more" if self.high is None else f"{low} to {high}"
        if self.value is None:
            return _NOT_GIVEN if self.low is None else limits
        return value + self.suffix + ("" if self.low is None else f" ({limits})")

    def agrees_with(self, other: "_Number") -> bool:
        pairs = zip((self.value, self.low, self.high), (other.value, other.low, other.high))
        is_close = all(
            old is new if old is None or new is None else math.isclose(old, new, rel_tol=_UNMOVED)
            for old, new in pairs
        )
        return self.text == other.text or (is_close and self.suffix == other.suffix)


class Move(NamedTuple):
    label: str
    old: str
    new: str


def moves(approved: Json, today: Json) -> list[Move]:
    """Each approved number that is now another or is no longer given. New numbers are no moves."""
    scenarios = _scenarios(approved)
    then, now = _numbers(approved, scenarios), _numbers(today, _paired(scenarios, _scenarios(today)))
    if approved.get("year") == today.get("year"):
        then.pop(f"Abundance in {today.get('year')}", None)  # the headline has it
    moved = []
    for key, old in then.items():
        new = now.get(key) or _Number(old.label, None)
        if old.text != _NOT_GIVEN and not old.agrees_with(new):
            label = old.label if new.label == old.label else Phrase(old.label, " (since renamed or changed)")
            moved.append(Move(label, old.text, new.text))
    return moved


def _numbers(results: Json, scenarios: Sequence[Json | None]) -> dict[Hashable, _Number]:
    """The most important first. A scenario's are known by its place, and the others by their labels."""
    numbers: dict[Hashable, _Number] = {number.label: number for number in _of_the_stock(results)}
    for place, scenario in enumerate(scenarios):
        if scenario:
            numbers |= {(place, index): number for index, number in enumerate(_of_a_scenario(scenario))}
    return numbers | {number.label: number for number in _of_years_and_parts(results)}


def _of_the_stock(results: Json) -> Iterator[_Number]:
    yield _estimate("Abundance", results.get("abundance"), suffix=_fish_in(results))
    yield from _at_or_above(results, "")
    yield _estimate("The lake's yield, in fish a year", results.get("lake_yield", {}).get("fish"))
    what_if = results.get("what_if", {})
    yield _estimate("Fish that the what-if counts, today", what_if.get("today"))
    yield _estimate("Fishing deaths a year", what_if.get("deaths"))
    yield _estimate("Fishing deaths a year that there is room for", what_if.get("room"))
    for number, objective in enumerate(what_if.get("objectives", ()), 1):
        label = f"Chance that objective {number} is met today"
        yield _Number(label, objective["chance_today"], form="chance")


def _of_years_and_parts(results: Json) -> Iterator[_Number]:
    """Those of each year, or else of each survey and event; then of sections, and the harvests."""
    years = results.get("years", ())
    for year in reversed(years):
        yield _estimate(f"Abundance in {year['year']}", year["abundance"])
        yield _estimate(f"Survival, {year['year']}", year["survival"], "%1")
    years_with_abundance = {year["year"] for year in years if year["abundance"]}
    for name, survey in results.get("experiments", {}).items():
        of_survey = f", {name or 'main survey'}"
        if survey["place"] or survey["year"] not in years_with_abundance:
            yield _estimate(f"Abundance{of_survey}", survey["abundance"])
        yield from _at_or_above(survey, of_survey)
    if not years:
        yield from _of_events(results)
    for name, abundance in results.get("sections", {}).items():
        yield _estimate(f"Abundance in section {name}", abundance)
    for year in reversed(results.get("harvest", ())):
        yield _Number(f"Harvest in {year['year']}", year["harvest"])


def _of_events(results: Json) -> Iterator[_Number]:
    for name, population in results.get("open_populations", {}).items():
        for event in population["events"]:
            when = ", ".join(filter(None, (name, event["event"])))
            yield _estimate(f"Abundance, {when}", event["abundance"])
            yield _estimate(f"Survival, {when}", event["survival"], "%1")


def _at_or_above(survey: Json, of_survey: str) -> Iterator[_Number]:
    if long_fish := survey.get("at_or_above"):
        label = Phrase("Fish of ", Length(long_fish["length"]), " and over", of_survey)
        yield _estimate(label, long_fish["abundance"], suffix=_fish_in(survey))


def _fish_in(results: Json) -> str:
    return f" fish in {results['year']}" if results.get("year") else " fish"


def _of_a_scenario(scenario: Json) -> list[_Number]:
    """Always the same list, with or without values."""
    name, season, projection = scenario["name"], scenario["next_season"] or {}, scenario["projection"] or {}
    return [
        _estimate(f"{name}: change in harvest", season.get("change") or scenario["limits"], "+%"),
        _estimate(f"{name}: harvest next season", season.get("harvest")),
        _estimate(f"{name}: fish in the last year projected", projection.get("measure")),
        _Number(f"{name}: chance of meeting the objectives", projection.get("chance"), form="chance"),
    ]


def _estimate(label: str, figures: Json | None, form: str = "count", suffix: str = "") -> _Number:
    """From an estimate, a band or a pair of limits."""
    figures = figures or {}
    value = figures.get("value", figures.get("median"))
    if figures.get("lower_bound_only"):
        suffix += ", a bound only"
    return _Number(label, value, figures.get("low"), figures.get("high"), form, suffix)


def _scenarios(results: Json) -> list[Json]:
    return list(results.get("what_if", {}).get("scenarios", ()))


def _paired(approved: Sequence[Json], today: Sequence[Json]) -> list[Json | None]:
    """For each approved scenario, today's of that name, or else one in its place that has a new name.

    A name that is made from the rules changes with them.
    """
    old_names = [scenario["name"] for scenario in approved]
    by_name = {scenario["name"]: scenario for scenario in today}
    renamed = {place: scenario for place, scenario in enumerate(today) if scenario["name"] not in old_names}
    return [by_name.get(name) or renamed.get(place) for place, name in enumerate(old_names)]
