"""The strata of the capture model: areas and gears as recorded, and weeks where the events ran long."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fishstock_core.estimate import Array
from fishstock_core.methods.two_event.capture_terms import Axis
from fishstock_core.records.cells import as_date, natural_order
from fishstock_core.survey.fish.entered_names import are_in_sequence
from fishstock_core.survey.fish.sampled_fish import Fish, codes_of, labels_in

WEEK = 7
# Weeks are joined until an event has no more strata than this, which bounds the time that a fit takes.
_MOST_STRATA = 26
_FEWEST_DATES = 5
# A gear with less of an event's catch than this share, or this number, joins the event's main gear.
_LEAST_GEAR_SHARE, _LEAST_GEAR_CATCH = 0.02, 5


@dataclass(frozen=True, eq=False)
class ModelStrata:
    """`first` and `second` give each entry's stratum in each event, or -1 where it was not caught.

    The `axes` are named "area", "gear" and "week".
    `period_days` is the length of a "week", which may be several; 0 if the strata are not by week.
    """

    axes: tuple[Axis, ...]
    first: Array
    second: Array
    fish_move: bool
    period_days: int = 0

    @property
    def names(self) -> dict[str, Mapping[int, str]]:
        """The labels of the first event's levels, by the name of their axis."""
        return {axis.name: axis.first_labels for axis in self.axes}


@dataclass(frozen=True, eq=False)
class _Labels:
    """The `names` of each event's areas or gears, and each entry's position among them in each event.

    `shared` events have names in common, and so one list of them. If they are not `used`, all codes are 0.
    """

    names: tuple[tuple[str, ...], tuple[str, ...]]
    codes: list[Array]
    shared: bool
    used: bool


@dataclass(frozen=True, eq=False)
class _Periods:
    """Each entry's period in each event. Periods last `days`, or 0 if not used, from the day `start`."""

    codes: list[Array]
    days: int = 0
    start: float = 0.0


@dataclass(frozen=True, eq=False)
class _EventStrata:
    """Each entry's stratum in one event, or -1; and the area, gear and period of each stratum."""

    codes: Array
    areas: Array
    gears: Array
    periods: Array


def runs_for_weeks(fish: Fish) -> bool:
    """Whether one event lasted two weeks or more, and the other at least one."""
    durations = [_duration(days) for days in _days(fish)]
    return min(durations) >= WEEK and max(durations) >= 2 * WEEK


def strata_of(fish: Fish, movement_known: bool, by_week: bool, by_gear: bool = True) -> ModelStrata:
    """The strata of each event: by area, by gear and, if `by_week` and the events ran long, by period.

    Where movement is not known, as with batch marks, fish are taken to have stayed in their strata.
    """
    fish_move = movement_known and bool(fish.matched.any())
    areas = _areas(fish, fish_move)
    gears = _gears(fish, areas, fish_move) if by_gear else _unused(fish)
    periods = _one_period(fish)
    if by_week and fish_move and runs_for_weeks(fish):
        periods = _periods(fish, areas, gears)
    first = _event_strata(0, fish.first, areas, gears, periods)
    second = _event_strata(1, fish.second, areas, gears, periods)
    axes = []
    if areas.used:
        in_sequence = are_in_sequence((*areas.names[0], *areas.names[1]))
        labels = [dict(enumerate(names)) for names in areas.names]
        axes.append(Axis("area", first.areas, second.areas, areas.shared, in_sequence, labels[0], labels[1]))
    if gears.used:
        labels = [
            {int(gear): names[gear] for gear in np.unique(strata.gears)}
            for names, strata in zip(gears.names, (first, second))
        ]
        axes.append(
            Axis(
                "gear",
                first.gears,
                second.gears,
                gears.shared,
                False,
                labels[0],
                labels[1],
                selects_sizes=True,
            )
        )
    if periods.days:
        labels = [
            {int(period): _period_name(periods, period) for period in np.unique(strata.periods)}
            for strata in (first, second)
        ]
        axes.append(Axis("week", first.periods, second.periods, False, True, labels[0], labels[1]))
    return ModelStrata(tuple(axes), first.codes, second.codes, fish_move or not axes, periods.days)


def _areas(fish: Fish, fish_move: bool) -> _Labels:
    """Areas are used if the first event has several, and they can be linked to those of the second."""
    areas = _coded(fish, fish.area1, fish.area2)
    marked_in, examined_in = areas.names
    is_usable = len(marked_in) > 1 and (areas.shared or (fish_move and len(examined_in) > 1))
    return areas if is_usable else _unused(fish)


def _gears(fish: Fish, areas: _Labels, fish_move: bool) -> _Labels:
    """Gears are strata if each event had several: the fish within reach of one may be out of another's.

    With one gear in an event, nothing shows what that gear missed. Fish that are taken to stay in their
    strata need the same strata in both events.
    """
    first, second = _main_gears(fish, fish.gear1, fish.first), _main_gears(fish, fish.gear2, fish.second)
    if min(len(labels_in(first)), len(labels_in(second))) < 2:
        return _unused(fish)
    gears = _coded(fish, first, second)
    marked_in, examined_in = (
        set(zip(area[caught], gear[caught]))
        for area, gear, caught in zip(areas.codes, gears.codes, (fish.first, fish.second))
    )
    too_many = max(len(marked_in), len(examined_in)) > _MOST_STRATA
    if too_many or not (fish_move or (gears.shared and marked_in == examined_in)):
        return _unused(fish)
    return gears


def _main_gears(fish: Fish, gear: Array, caught: Array) -> Array:
    """The gear of each fish `caught` in one event. Blanks are shared out, and rare gears join the main."""
    names = labels_in(gear[caught])
    catches = fish.tally(gear, caught, names)
    if len(names) < 2 or catches.sum() < fish.count[caught].sum() / 2:
        return np.full(len(gear), "", dtype=object)
    is_rare = catches < max(_LEAST_GEAR_SHARE * catches.sum(), _LEAST_GEAR_CATCH)
    kept_as = np.where(is_rare, catches.argmax(), np.arange(len(names)))
    codes = fish.take(caught).filled(codes_of(gear[caught], names), len(names))
    main_gears = np.full(len(gear), "", dtype=object)
    main_gears[caught] = np.array(names, dtype=object)[kept_as[codes]]
    return main_gears


def _coded(fish: Fish, first: Array, second: Array) -> _Labels:
    """The labels of the `first` event and of the `second`, as codes."""
    first_names, second_names = labels_in(first[fish.first]), labels_in(second[fish.second])
    shared = bool(set(first_names) & set(second_names))
    if shared:
        first_names = second_names = tuple(sorted({*first_names, *second_names}, key=natural_order))
    codes = [codes_of(first, first_names), codes_of(second, second_names)]
    return _Labels((first_names, second_names), codes, shared, used=True)


def _unused(fish: Fish) -> _Labels:
    return _Labels(((), ()), _all_zero(fish), shared=False, used=False)


def _event_strata(
    event: int, caught: Array, areas: _Labels, gears: _Labels, periods: _Periods
) -> _EventStrata:
    """The strata of event 0 or 1: each area, gear and period in which, together, it `caught` fish."""
    area, gear, period = areas.codes[event], gears.codes[event], periods.codes[event]
    gear_count, period_count = (1 + max(int(codes.max()) for codes in of.codes) for of in (gears, periods))
    key_of_fish = (area * gear_count + gear) * period_count + period
    # An area that this event did not fish still holds fish. It gets the main gear and the middle period.
    unfished = np.setdiff1d(np.arange(len(areas.names[event])), area[caught])
    main_gear, middle_period = np.bincount(gear[caught]).argmax(), int(np.median(period[caught]))
    keys = np.union1d(key_of_fish[caught], (unfished * gear_count + main_gear) * period_count + middle_period)
    codes = np.where(caught, np.searchsorted(keys, key_of_fish), -1)
    area_and_gear, period_of_stratum = np.divmod(keys, period_count)
    area_of_stratum, gear_of_stratum = np.divmod(area_and_gear, gear_count)
    return _EventStrata(codes, area_of_stratum, gear_of_stratum, period_of_stratum)


def _periods(fish: Fish, areas: _Labels, gears: _Labels) -> _Periods:
    """The shortest periods of whole weeks that leave neither event too many strata; else just one period."""
    days, caught = _days(fish), (fish.first, fish.second)
    start = float(np.nanmin(days))
    for period_days in range(WEEK, int(np.nanmax(days) - start) // 2 + WEEK, WEEK):
        codes = [_period_codes(fish, rows, day - start, period_days) for day, rows in zip(days, caught)]
        strata = [
            len(set(zip(area[rows], gear[rows], period[rows])))
            for area, gear, period, rows in zip(areas.codes, gears.codes, codes, caught)
        ]
        if max(strata) <= _MOST_STRATA:
            return _Periods(codes, period_days, start)
    return _one_period(fish)


def _period_codes(fish: Fish, caught: Array, days_elapsed: Array, period_days: int) -> Array:
    """Each entry's period in one event. Fish `caught` with no date are shared out, and the rest get 0."""
    period = np.where(np.isfinite(days_elapsed), days_elapsed // period_days, -1).astype(int)
    period[caught] = fish.take(caught).filled(period[caught], period.max() + 1)
    return np.maximum(period, 0)


def _one_period(fish: Fish) -> _Periods:
    return _Periods(_all_zero(fish))


def _all_zero(fish: Fish) -> list[Array]:
    """The code 0 for every entry, in each of the two events."""
    return [np.zeros(len(fish.count), dtype=int)] * 2


def _period_name(periods: _Periods, period: int) -> str:
    """Such as "From July 8"."""
    first_day = as_date(periods.start + period * periods.days)
    return f"From {first_day:%B} {first_day.day}"


def _days(fish: Fish) -> list[Array]:
    """Each entry's day in each event; all NaN for an event with too few dates.

    The earliest and latest 1% of dates, which hold any that were mistyped, are drawn in to the rest.
    """
    days_by_event = []
    for day, caught in ((fish.day1, fish.first), (fish.day2, fish.second)):
        dated = np.sort(day[np.isfinite(day)])
        if len(dated) < caught.sum() / 2 or len(dated) < _FEWEST_DATES:
            days_by_event.append(np.full(len(day), np.nan))
        else:
            extremes = max(len(dated) // 100, 1)
            days_by_event.append(np.clip(day, dated[extremes], dated[-1 - extremes]))
    return days_by_event


def _duration(days: Array) -> float:
    """The days from the first to the last, both included; 0 if none is known."""
    dated = days[np.isfinite(days)]
    return np.ptp(dated) + 1 if len(dated) else 0
