"""Doubts about a two-event survey's data, which hold whichever estimate is chosen."""

from collections.abc import Iterator

import numpy as np

from fishstock_core.errors import NoResult
from fishstock_core.estimate import Array
from fishstock_core.messages import Caution, Length, Phrase
from fishstock_core.records.captures import Records
from fishstock_core.records.matching.events import SEASON_GAP_DAYS
from fishstock_core.survey.designs.two_event.double_tagging import DoubleTags
from fishstock_core.survey.designs.two_event.model_estimate import Modelled
from fishstock_core.survey.designs.two_event.sample import TwoEventSample
from fishstock_core.survey.fish.model_strata import runs_for_weeks
from fishstock_core.survey.fish.sampled_fish import Fish, labels_in

_TIME_TO_GROW_DAYS = 30
# Median lengths that differ by this factor suggest two units. It is a little under the cm in an inch.
_UNLIKE_UNITS = 2.2
_ENOUGH_LENGTHS = 5


def about_data(sample: TwoEventSample, model: Modelled | None) -> Iterator[Caution]:
    """Every doubt about the sample. The `model` shows whether there were lengths enough to fit."""
    yield from sample.prepared.cautions
    if sample.records:
        yield from _events_far_apart(sample.records, sample.events)
        yield from _lengths_in_unlike_units(sample.measured)
        yield from _small_fish_untagged(sample)
        yield from _weeks_untested(sample.fish)
    yield from _growth_uncorrected(sample)
    if sample.double_tags:
        yield from _tags_lost(sample.double_tags, sample.fish, is_corrected=sample.still_marked is not None)
    if sample.lost_marks:
        yield from sample.lost_marks.cautions(sample.fish.counts)
    yield from _size_untested(sample, model)
    yield from _gears_not_allowed_for(sample, model)


def _events_far_apart(records: Records, events: tuple[int, int]) -> Iterator[Caution]:
    first, second = (records.events[index] for index in events)
    undated_in_other_years = np.isnan(first.middle) and first.year != second.year
    if second.middle - first.middle > SEASON_GAP_DAYS or undated_in_other_years:
        yield Caution(
            "not_closed",
            "The events are more than a season apart. Deaths and new fish between them would make the "
            "estimate too high.",
        )


def _lengths_in_unlike_units(measured: Fish) -> Iterator[Caution]:
    first_lengths, second_lengths = _known(measured.length1), _known(measured.length2)
    if min(len(first_lengths), len(second_lengths)) < _ENOUGH_LENGTHS:
        return
    first_median, second_median = float(np.median(first_lengths)), float(np.median(second_lengths))
    if max(first_median, second_median) > _UNLIKE_UNITS * min(first_median, second_median):
        finding = Phrase(
            "Lengths are around ",
            Length(first_median),
            " in the first event and ",
            Length(second_median),
            " in the second, as if in different units. Nothing that uses length is right until they are in "
            "one unit.",
        )
        yield Caution("lengths_unlike", finding, "serious", remedy="Put them in one unit.")


def _small_fish_untagged(sample: TwoEventSample) -> Iterator[Caution]:
    if length := sample.tagging_minimum:
        finding = Phrase(
            "Fish under ",
            Length(length),
            f" seem not to have been tagged, yet they are {sample.share_examined_under(length):.0%} of those "
            "examined. No recapture shows how many of them were missed, so the estimate is likely too low "
            "for the whole stock, and it is too high for the sizes that were tagged.",
        )
        remedy = Phrase("Set the minimum length to ", Length(length), ".")
        yield Caution("small_fish_untagged", finding, "serious", remedy=remedy)


def _weeks_untested(fish: Fish) -> Iterator[Caution]:
    batch_marks_only = fish.lost.any() and not fish.matched.any()
    if batch_marks_only and runs_for_weeks(fish):
        yield Caution(
            "weeks_untested",
            "The events ran for weeks, and the marks do not say when a fish was marked. If fish were passing "
            "through and capture changed from week to week, the estimate may be biased.",
        )


def _growth_uncorrected(sample: TwoEventSample) -> Iterator[Caution]:
    is_uncorrected = sample.as_at_marking.correction is None
    if is_uncorrected and sample.choices.growth_correction:
        yield Caution(
            "growth", "Growth could not be corrected for: it needs three or more recaptures measured twice."
        )
    elif is_uncorrected and sample.grew and sample.trimmed:
        yield Caution(
            "growth",
            "Fish grew between events, so some crossed the minimum length and inflate the estimate.",
            remedy="Turn on the growth correction.",
        )
    elif sample.growth is None and sample.trimmed and _had_time_to_grow(sample.fish):
        yield Caution(
            "growth",
            "The events are over a month apart, and too few fish were measured twice to show growth. Any "
            "that grew past the minimum length inflate the estimate.",
        )


def _had_time_to_grow(fish: Fish) -> bool:
    first_days, second_days = _known(fish.day1), _known(fish.day2)
    if not len(first_days) or not len(second_days):
        return False
    return bool(np.median(second_days) - np.median(first_days) > _TIME_TO_GROW_DAYS)


def _tags_lost(double_tags: DoubleTags, fish: Fish, is_corrected: bool) -> Iterator[Caution]:
    """Doubts about tag loss. `is_corrected` says whether the estimate was lowered for it."""
    loss = double_tags.loss
    if isinstance(loss, NoResult):
        if double_tags.with_both + double_tags.with_one:
            consequence = "Any marked fish that lost every tag make the estimate too high."
            yield Caution("tags_lost", loss.message.extended(after=consequence))
    elif is_corrected:
        yield from double_tags.cautions
    else:
        expected_tagless = fish.matched.sum() * (1 / loss.still_marked.value - 1)
        recorded_tagless = fish.lost.sum()
        if expected_tagless > 2 * recorded_tagless + 2:
            yield Caution(
                "tags_lost",
                f"Double-tagged fish suggest that about {expected_tagless:.0f} recaptures had lost every "
                f"tag, but {recorded_tagless} were recorded as such. Any that were missed make the estimate "
                "too high.",
            )


def _size_untested(sample: TwoEventSample, model: Modelled | None) -> Iterator[Caution]:
    if not sample.records or not sample.fish.counts.recaptured or labels_in(sample.fish.group):
        return
    if sample.size is None or (model is not None and "length" not in model.inputs.terms):
        yield Caution("size_untested", "Size selectivity could not be tested, because lengths are missing.")


def _gears_not_allowed_for(sample: TwoEventSample, model: Modelled | None) -> Iterator[Caution]:
    if sample.gears_differ and not (model and "gear" in model.inputs.terms):
        remedy = "Describe the file with its gear column as the area."
        if model and not model.shrunk:
            remedy = "Turn from the models of version 1.1.0 to today's, which allow for gear."
        yield Caution(
            "unequal_capture",
            "The gears reached different fish in both events, and no estimate here allows for that, so this "
            "one is probably low.",
            remedy=remedy,
        )


def _known(measurements: Array) -> Array:
    return measurements[np.isfinite(measurements)]
