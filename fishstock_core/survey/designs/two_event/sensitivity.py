"""How the estimate moves under other defensible choices, and under what no test can detect."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from fishstock_core.errors import NoResult, none_if_refused
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Length, Phrase
from fishstock_core.methods.two_event.power import Power, area_power, size_power
from fishstock_core.records.captures import read_records
from fishstock_core.records.inputs import Correction, Rules
from fishstock_core.study.model import Override, changed
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_core.survey.fish import sampled_fish
from fishstock_core.survey.fish.diagnostics import size_selectivity

_BREAK_SHIFTS_MM = (-10, 10)
# One minimum length that is tried leaves out this share of the fish, and is rounded up to this step.
_SMALLEST_SHARE, _LENGTH_STEP_MM = 0.05, 5


class Topic(StrEnum):
    """The kind of choice that a variation changes. Its value is the name that readers see."""

    METHOD = "Method"
    ESTIMATOR = "Estimator"
    MINIMUM_LENGTH = "Minimum length"
    LENGTH_BREAKS = "Length breaks"
    GROWTH = "Growth"
    RECORDS = "Records"


@dataclass(frozen=True)
class Variation:
    """The estimate with one choice changed. `choice` says what was chosen instead, and may hold a length."""

    topic: Topic
    choice: str
    estimate: Estimate


class _Variant(NamedTuple):
    """The survey with one choice changed, not yet estimated."""

    topic: Topic
    choice: str
    survey: TwoEvent

    def total(self) -> Estimate | None:
        """Its estimate, or None if that cannot be made by the method that the user chose."""
        solution = none_if_refused(lambda: self.survey.solution)
        if solution is None or (self.survey.choices.override and not self.survey.overridden):
            return None
        return solution.total


def variations(survey: TwoEvent, corrections: tuple[Correction, ...]) -> list[Variation]:
    """The estimates with one choice changed at a time. Those that the diagnostics reject are left out."""
    candidates = _other_methods(survey)
    for variant in _variants(survey, corrections):
        if estimate := variant.total():
            candidates.append(Variation(variant.topic, variant.choice, estimate))
    return _without_repeats(candidates)


def unseen_bias(estimate: Estimate, tag_loss: float, handling_deaths: float, immigration: float) -> Estimate:
    """Abundance at marking, if these shares of marks vanished and of examined fish were newcomers.

    Each one dilutes the marked fraction, so N is multiplied by (1 - loss)(1 - deaths)(1 - immigration).
    """
    return estimate.scaled((1 - tag_loss) * (1 - handling_deaths) * (1 - immigration))


def power_of_tests(survey: TwoEvent) -> dict[str, Power]:
    """The power of the tests of "size" and "area", for each that passed and so left those fish pooled."""
    if not survey.fish.counts.recaptured:
        return {}
    powers = {"size": _power_of_size_test(survey), "area": _power_of_area_test(survey)}
    return {test: power for test, power in powers.items() if power}


def _power_of_size_test(survey: TwoEvent) -> Power | None:
    # Where the fish are already split, the retest that matters most is the largest stratum's.
    largest = max(survey.procedure.strata, key=lambda stratum: stratum.estimate.value)
    fish, settings = largest.part.fish, survey.settings
    retest = size_selectivity(fish, settings)
    if retest is None or retest.case.numeral == "IV":
        return None
    lengths, counts = fish.length[np.isfinite(fish.length)], fish.counts
    return size_power(
        lengths, largest.estimate.value, counts.marked, counts.examined, settings.alpha, settings.seed
    )


def _power_of_area_test(survey: TwoEvent) -> Power | None:
    mixing, counts, settings = survey.fish.mixing, survey.fish.counts, survey.settings
    if mixing is None or len(mixing.examined) < 2:
        return None
    if survey.areas is None or not survey.areas.allows_pooling(settings.alpha):
        return None
    abundance = survey.procedure.total.value
    return area_power(
        mixing.examined, abundance, counts.marked, counts.examined, settings.alpha, settings.seed
    )


def _other_methods(survey: TwoEvent) -> list[Variation]:
    """The alternatives that the tests allow, the agency's estimate and the model's: each name once."""
    totals_by_name = {}
    name_in_use = survey.solution.method
    for alternative in survey.alternatives:
        solution = alternative.result
        if isinstance(solution, NoResult) or alternative.objection or solution.method == name_in_use:
            continue
        totals_by_name[alternative.name] = solution.total
    main_solutions = [] if survey.gears_bias_agency else [survey.agency]
    if not isinstance(survey.by_model, NoResult) and not survey.standing.invented:
        main_solutions.append(survey.by_model)
    for solution in main_solutions:
        if solution.method != name_in_use:
            totals_by_name.setdefault(solution.method, solution.total)
    return [Variation(Topic.METHOD, name, total) for name, total in totals_by_name.items()]


def _without_repeats(candidates: list[Variation]) -> list[Variation]:
    """Leaves out any whose estimate is that of an earlier method, unless it reads the records anew."""
    distinct, values_of_methods = [], set()
    for variation in candidates:
        if variation.topic is Topic.RECORDS or variation.estimate.value not in values_of_methods:
            distinct.append(variation)
        if variation.topic is Topic.METHOD:
            values_of_methods.add(variation.estimate.value)
    return distinct


def _variants(survey: TwoEvent, corrections: tuple[Correction, ...]) -> Iterator[_Variant]:
    yield from _other_formula(survey)
    if survey.overridden:
        yield _Variant(Topic.METHOD, "The automatic recommendation", _with_choices(survey, override=None))
    yield from _other_minimum_lengths(survey)
    yield from _moved_breaks(survey)
    yield from _other_growth_choice(survey)
    yield from _other_readings(survey, corrections)


def _other_formula(survey: TwoEvent) -> Iterator[_Variant]:
    if survey.uses_model or survey.solution.uses_darroch:
        return
    formula = "bailey" if survey.choices.estimator == "chapman" else "chapman"
    choice = f"{formula.capitalize()}'s formula"
    yield _Variant(Topic.ESTIMATOR, choice, _with_choices(survey, estimator=formula))


def _other_minimum_lengths(survey: TwoEvent) -> Iterator[_Variant]:
    """Past the smallest few fish, at the smallest recapture, and none at all."""
    fish, lengths = survey.fish, survey.lengths
    if not len(lengths):
        return
    past_smallest = np.ceil(np.quantile(lengths, _SMALLEST_SHARE) / _LENGTH_STEP_MM) * _LENGTH_STEP_MM
    smallest_recapture = np.nanmin(np.where(fish.recaptured, fish.length, np.inf))
    for minimum in sorted({float(past_smallest), float(smallest_recapture)}):
        if lengths.min() < minimum < np.inf:
            choice = Phrase(Length(minimum), " (leaves out smaller fish)")
            yield _Variant(Topic.MINIMUM_LENGTH, choice, _with_minimum_length(survey, minimum))
    if survey.trimmed:
        yield _Variant(Topic.MINIMUM_LENGTH, "None (adds smaller fish)", _with_minimum_length(survey, None))


def _moved_breaks(survey: TwoEvent) -> Iterator[_Variant]:
    breaks = survey.solution.breaks
    if not breaks:
        return
    override = survey.choices.override or Override(method="by_tests")
    for shift in _BREAK_SHIFTS_MM:
        moved = tuple(length + shift for length in breaks if length + shift > 0)
        with_moved_breaks = _with_choices(survey, override=changed(override, length_breaks=moved))
        yield _Variant(Topic.LENGTH_BREAKS, Phrase("Moved ", Length(shift, "+g")), with_moved_breaks)


def _other_growth_choice(survey: TwoEvent) -> Iterator[_Variant]:
    """Only where there is a length break or a minimum length for fish to grow past."""
    if survey.growth and (survey.solution.breaks or survey.settings.min_length):
        is_corrected = survey.prepared.correction is not None
        choice = "Not corrected" if is_corrected else "Corrected"
        yield _Variant(Topic.GROWTH, choice, _with_choices(survey, growth_correction=not is_corrected))


def _other_readings(survey: TwoEvent, corrections: tuple[Correction, ...]) -> Iterator[_Variant]:
    """The records read again, with each reading rule reversed that some of them fall under."""
    records = survey.records
    if records is None or len(records.events) > 2:
        return
    finding_kinds = {finding.kind for finding in records.findings}
    for choice, rules in _reversed_rules(survey.choices.rules, finding_kinds):
        if reread := none_if_refused(partial(read_records, records.layouts, corrections, rules)):
            reread_survey = replace(survey, measured=sampled_fish.from_records(reread), records=reread)
            yield _Variant(Topic.RECORDS, choice, reread_survey)


def _reversed_rules(rules: Rules, finding_kinds: set[str]) -> Iterator[tuple[str, Rules]]:
    """For each of these kinds of finding that a rule decides: the other choice in words, and as rules."""
    if "doubtful" in finding_kinds:
        if rules.doubtful == "exclude":
            yield "Doubtful fish counted as recaptures", changed(rules, doubtful="recaptured")
        else:
            yield "Doubtful fish left out", changed(rules, doubtful="exclude")
    if "lost_tag" in finding_kinds:
        if rules.count_lost_tags:
            yield "Lost tags left out", changed(rules, count_lost_tags=False)
        else:
            yield "Lost tags counted", changed(rules, count_lost_tags=True)
    if "untagged_event_1" in finding_kinds:
        if rules.count_untagged_as_marked:
            yield "Untagged fish left out", changed(rules, count_untagged_as_marked=False)
        else:
            yield "Untagged fish counted as marked", changed(rules, count_untagged_as_marked=True)


def _with_choices(survey: TwoEvent, **changes: object) -> TwoEvent:
    return replace(survey, choices=changed(survey.choices, **changes))


def _with_minimum_length(survey: TwoEvent, min_length: float | None) -> TwoEvent:
    return replace(survey, settings=changed(survey.settings, min_length=min_length))
