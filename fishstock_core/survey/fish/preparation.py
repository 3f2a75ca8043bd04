"""What is done to the fish before any test: growth correction, the minimum length, and areas."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from fishstock_core import limits
from fishstock_core.errors import InputError
from fishstock_core.estimate import Array
from fishstock_core.messages import Caution, Length, Phrase
from fishstock_core.records import cells
from fishstock_core.records.captures import Records
from fishstock_core.records.checks.odd_values import stray
from fishstock_core.study.model import Choices
from fishstock_core.survey.fish.entered_names import length_range
from fishstock_core.survey.fish.growth_correction import PLAIN_GROWTH_MM, GrowthCorrection
from fishstock_core.survey.fish.sampled_fish import Fish, codes_of, labels_in
from fishstock_core.survey.interface import ODD_FISH

WHOLE_AREA = "All areas"
_MOST_WITHOUT_AREA = 0.2
_EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True, eq=False)
class Prepared:
    """`fish` are those analysed, from the length `cut` up, with the `correction` made to their lengths."""

    fish: Fish
    cut: float | None
    correction: GrowthCorrection | None
    cautions: tuple[Caution, ...]


def prepare(
    measured: Fish,
    records: Records | None,
    choices: Choices,
    min_length: float | None,
    correction: GrowthCorrection | None = None,
) -> Prepared:
    """The fish as `measured`, corrected for growth, cut at the minimum length and placed in their areas.

    Where growth is corrected without the user's asking, fish that grew into the catch are left out too.
    """
    fish = _with_placing_length(correction.applied(measured) if correction else measured, choices)
    cut = min_length
    if correction and choices.growth_correction is None:
        crews_limit = _crews_limit(measured, fish)
        if crews_limit and crews_limit > (min_length or 0):
            fish, cut = fish.take(fish.first | ~(fish.length < crews_limit)), crews_limit
    fish, cautions = _with_areas(at_least(fish, min_length), records, choices)
    return Prepared(fish, cut, correction, tuple(cautions))


def _with_placing_length(fish: Fish, choices: Choices) -> Fish:
    """With `length` from the event chosen to place recaptures, or from the other where that has none."""
    if choices.straddlers == "first":
        chosen, other = fish.length1, fish.length2
    else:
        chosen, other = fish.length2, fish.length1
    return replace(fish, length=np.where(np.isnan(chosen), other, chosen))


def _crews_limit(measured: Fish, corrected: Fish) -> float | None:
    """The length at which both catches begin, if many of the second had grown past it since the first."""
    marked_lengths = measured.length1[np.isfinite(measured.length1)]
    limit = float(np.quantile(marked_lengths, ODD_FISH, method="lower"))
    if np.nanmean(measured.length2 - corrected.length2) < PLAIN_GROWTH_MM:
        return None
    a_few = 0.01 * measured.counts.examined
    under_when_caught, under_at_marking = (measured.length2 < limit).sum(), (corrected.length2 < limit).sum()
    return limit if under_when_caught < a_few < under_at_marking / 2 else None


def at_least(fish: Fish, min_length: float | None) -> Fish:
    """The fish of this length and over, with any that were not measured. Refused if none is so long."""
    if min_length is None:
        return fish
    measured = np.isfinite(fish.length)
    if measured.any():
        keep = ~(fish.length < min_length)
        any_long_enough = (keep & measured).any()
    else:
        keep = _in_strata_from(fish, min_length)
        any_long_enough = keep.any()
    if not any_long_enough:
        raise InputError(
            Phrase("No fish is ", Length(min_length), " or longer."), remedy="Lower the minimum length."
        )
    return fish.take(keep)


def _in_strata_from(fish: Fish, min_length: float) -> Array:
    """Which fish of a count table are in strata named for this length and over.

    Refused unless all the strata are named for their lengths, and the minimum falls between them.
    """
    strata_kept = []
    for stratum in pd.unique(fish.group):
        span = length_range(stratum)
        if span is None or span[0] < min_length < span[1]:
            finding = Phrase(
                "A minimum length of ",
                Length(min_length),
                " cannot be applied, because these fish have no lengths and it does not fall between strata.",
            )
            raise InputError(finding, remedy="Clear the minimum length.")
        if span[0] >= min_length:
            strata_kept.append(stratum)
    return np.isin(fish.group, strata_kept)


def straddlers(fish: Fish, cuts: Array) -> Array:
    """Whether each entry is a recapture whose two lengths fall on different sides of a cut."""
    first_class = np.searchsorted(cuts, fish.length1, side="right")
    second_class = np.searchsorted(cuts, fish.length2, side="right")
    return np.isfinite(fish.length1 + fish.length2) & (first_class != second_class)


def shortest_tagged(records: Records) -> float | None:
    """The length of the shortest tagged fish, if many smaller ones went untagged in the first event."""
    captures = records.captures
    untagged = captures.length[captures.status == "untagged"].dropna()
    tagged = captures.length[(captures.status == "new") & (captures.occasion == 0)].dropna()
    if len(untagged) < 5 or not len(tagged):
        return None
    shortest = float(tagged.quantile(0.01, interpolation="lower"))
    return shortest if (untagged < shortest).mean() >= 0.8 else None


def positions(records: Records, name: str) -> Array:
    """Every record's "river_km", "latitude" or "longitude". A stray latitude or longitude is blanked."""
    values = records.captures[name]
    return (values if name == "river_km" else values.mask(stray(values))).to_numpy()


def distance_moved(fish: Fish, records: Records) -> tuple[Array, bool]:
    """The km between each recaptured fish's two captures, and whether those are along the river.

    Distances along the river have a sign. Without river km, they are in a straight line.
    """
    before, after = fish.row1[fish.matched], fish.row2[fish.matched]
    river_km = positions(records, "river_km")
    along_river = river_km[after] - river_km[before]
    if np.isfinite(along_river).any():
        return along_river[np.isfinite(along_river)], True
    north, east = np.radians(positions(records, "latitude")), np.radians(positions(records, "longitude"))
    straight = _EARTH_RADIUS_KM * np.hypot(
        north[after] - north[before], (east[after] - east[before]) * np.cos(north[before])
    )
    return straight[np.isfinite(straight)], False


def record_areas(records: Records, choices: Choices) -> Array:
    """Each record's area, after the user's cuts and merges."""
    if choices.areas_from == "none":
        return _no_areas(len(records.captures))
    if choices.areas_from == "week":
        areas = _weeks_as_areas(records.captures)
    elif choices.areas_from != "area" and choices.area_cuts:
        areas = _areas_between(choices.area_cuts, positions(records, choices.areas_from))
    else:
        areas = records.captures.area.to_numpy()
    return _merged(areas, choices)


def _weeks_as_areas(captures: pd.DataFrame) -> Array:
    """Such as "Event 1 week 2" for each capture with a date, counting from its event's first day."""
    weeks = (captures.day - captures.day.groupby(captures.occasion).transform("min")) // 7 + 1
    names = [
        f"Event {event} week {week:.0f}" if np.isfinite(week) else ""
        for event, week in zip(captures.occasion + 1, weeks)
    ]
    return np.array(names, dtype=object)


def _areas_between(area_cuts: Sequence[float], position: Array) -> Array:
    """Such as "Area 2 (10 to 20)" for each known position, by the cuts that it lies between."""
    cuts = sorted(set(area_cuts))
    spans = [
        f"under {cuts[0]:g}",
        *(f"{start:g} to {end:g}" for start, end in pairwise(cuts)),
        f"{cuts[-1]:g} and over",
    ]
    names = np.array([f"Area {number} ({span})" for number, span in enumerate(spans, 1)], dtype=object)
    return np.where(np.isfinite(position), names[np.searchsorted(cuts, position, side="right")], "")


def _merged(areas: Array, choices: Choices) -> Array:
    """The areas under the names that the user merged them into."""
    if not choices.area_merges:
        return areas
    return cells.parse_column(areas, lambda area: choices.area_merges.get(area, area))


def _no_areas(size: int) -> Array:
    return np.full(size, "", dtype=object)


def _with_areas(fish: Fish, records: Records | None, choices: Choices) -> tuple[Fish, list[Caution]]:
    """The fish with an area for every capture, or for none; and cautions if areas cannot be compared."""
    area1, area2 = _chosen_areas(fish, records, choices)
    marked_in, examined_in = labels_in(area1), labels_in(area2)
    most_areas = max(len(marked_in), len(examined_in))
    if most_areas == 0:
        return replace(fish, area1=area1, area2=area2), []
    if most_areas > limits.STRATA:
        finding = f"There are more than {limits.STRATA} areas, too many to test, so areas were ignored."
        too_many = Caution("areas_untested", finding, remedy="Merge them, or cut them from a position.")
        blank = _no_areas(len(fish.count))
        return replace(fish, area1=blank, area2=blank), [too_many]
    if marked_in == examined_in:
        # A recapture with only one of its areas recorded is taken to have stayed there.
        area1, area2 = (
            np.where(fish.first & (area1 == ""), area2, area1),
            np.where(fish.second & (area2 == ""), area1, area2),
        )
    cautions = []
    for event, area, caught in ((1, area1, fish.first), (2, area2, fish.second)):
        if most_areas > 1 and _too_few_placed(area, caught):
            finding = (
                f"Too many fish of event {event} have no area, so capture could not be compared between "
                "areas."
            )
            cautions.append(Caution("areas_untested", finding))
    area1 = _filled_areas(fish, area1, fish.first, marked_in)
    area2 = _filled_areas(fish, area2, fish.second, examined_in)
    return replace(fish, area1=area1, area2=area2), cautions


def _chosen_areas(fish: Fish, records: Records | None, choices: Choices) -> tuple[Array, Array]:
    """Each entry's area in each event, after the user's choices; "" where it has none."""
    if records is not None:
        areas = record_areas(records, choices)
        return np.where(fish.row1 >= 0, areas[fish.row1], ""), np.where(fish.row2 >= 0, areas[fish.row2], "")
    if choices.areas_from == "none":
        return _no_areas(len(fish.count)), _no_areas(len(fish.count))
    return _merged(fish.area1, choices), _merged(fish.area2, choices)


def _too_few_placed(area: Array, caught: Array) -> bool:
    """Whether so many of the fish `caught` in an event have no area that they cannot be shared out."""
    return bool((caught & (area == "")).sum() > _MOST_WITHOUT_AREA * caught.sum())


def _filled_areas(fish: Fish, area: Array, caught: Array, names: Sequence[str]) -> Array:
    """One event's areas, with the fish that have none shared out. If those are many, all are in one area."""
    if not (caught & (area == "")).any():
        return area
    filled = area.copy()
    if _too_few_placed(area, caught):
        filled[caught] = WHOLE_AREA
    else:
        codes = fish.take(caught).filled(codes_of(area[caught], names), len(names))
        filled[caught] = np.array(names, dtype=object)[codes]
    return filled
