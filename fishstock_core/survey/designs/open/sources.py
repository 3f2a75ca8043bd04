"""Build an open population from records, capture histories or an m-array."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array
from fishstock_core.methods.open import goodness_of_fit
from fishstock_core.methods.open.jolly_seber import checked
from fishstock_core.methods.open.open_counts import OpenCounts
from fishstock_core.records.captures import Records
from fishstock_core.records.matching.events import Event
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.survey.designs.open import period_tallies
from fishstock_core.survey.designs.open.likelihood_fits import OpenFits
from fishstock_core.survey.designs.open.period_tallies import FollowedFish
from fishstock_core.survey.designs.open.periods import Periods, periods_of
from fishstock_core.survey.designs.open.survey import Open
from fishstock_core.survey.fish import capture_histories
from fishstock_core.survey.fish.capture_histories import Histories, counted_from
from fishstock_core.survey.survey_data import SurveyData

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def from_records(data: SurveyData, records: Records) -> Open:
    events, min_length = _a_year_apart(records.events, data.choices.year), data.settings.min_length
    occasions, periods = range(len(events)), periods_of(events, data.pools_seasons)
    followed = period_tallies.from_records(records, periods.of_event, periods.intervals, min_length)
    histories = capture_histories.from_records(records, occasions, min_length)
    population = _population(data, histories, events, periods, followed)
    if data.switches.joins_years:
        return population
    # Fish put back with no tag are not deaths.
    dead = counted_from(records, occasions, min_length).query("died and status != 'lost_tag'")
    not_released = population.caught - population.released
    died = np.minimum(np.bincount(dead.occasion, minlength=len(events)), not_released)
    return replace(population, died=died)


def from_histories(data: SurveyData, histories: Histories) -> Open:
    years = data.rows[0].get("occasion_years", "").split()
    events = _a_year_apart(_events_of_histories(years, histories.seen.shape[1]), data.choices.year)
    periods = periods_of(events, data.pools_seasons)
    if len(periods.events) < 3:  # two seasons alone give neither survival nor abundance
        periods = periods_of(events, pooled=False)
    followed = period_tallies.from_histories(histories, periods.of_event, periods.intervals)
    return _population(data, histories, events, periods, followed)


def from_tables(data: SurveyData) -> Open:
    """From the table of events and the m-array, with the table of fit cells if there is one."""
    occasion_of = {row["event"].casefold(): occasion for occasion, row in enumerate(data.rows)}
    m_array = _m_array(data.other_tables["m_array"], occasion_of, len(data.rows))
    fit_tables = _entered_fit_tables(data.other_tables["fit_cells"], occasion_of)
    fit_tables = fit_tables or goodness_of_fit.tables_from_m_array(m_array)
    caught, released = np.array([(row["caught"], row["released"]) for row in data.rows]).T
    events = _a_year_apart([_event_of_row(row) for row in data.rows], data.choices.year)
    checked(caught, released, m_array)
    periods = periods_of(events, pooled=False)
    as_one_group = OpenCounts(
        ("",), caught[None], released[None], (caught - released)[None], m_array[None], periods.intervals
    )
    return Open(
        **data.basis,
        events=events,
        caught=caught,
        released=released,
        m_array=m_array,
        fit_tables=fit_tables,
        fits=OpenFits(
            periods,
            as_one_group,
            shedding=data.other_tables["tag_loss"],
            fit_tables=fit_tables,
            earlier_model=data.switches.earlier_models,
        ),
    )


def _population(
    data: SurveyData,
    histories: Histories,
    events: tuple[Event, ...],
    periods: Periods,
    followed: FollowedFish,
) -> Open:
    """The `histories` by event give the classical estimates, and the fish `followed` by period the models."""
    caught, _, released = histories.totals(with_lost=False)
    shedding = data.other_tables["tag_loss"]
    return Open(
        **data.basis,
        events=events,
        caught=caught,
        released=released,
        m_array=histories.m_array(),
        fit_tables=goodness_of_fit.tables_from_histories(*histories.known()),
        fits=OpenFits(
            periods,
            followed,
            data.choices.open_groups,
            data.closed_estimate,
            shedding,
            earlier_model=data.switches.earlier_models,
        ),
        lost_tags=int(histories.fish.lost.sum()),
    )


def _m_array(rows: Sequence[Row], occasion_of: Mapping[str, int], occasions: int) -> Array:
    """The recaptures, by the occasion of the last capture and that of the recapture."""
    if not rows:
        raise InputError(
            "Jolly-Seber estimates need the m-array as well as the table of events.",
            remedy="Add it under Count tables.",
        )
    m_array = np.zeros((occasions, occasions), dtype=np.int64)
    for row in rows:
        last_caught = _occasion_named(row["last_capture_event"], occasion_of, "m-array")
        recaptured_on = _occasion_named(row["recapture_event"], occasion_of, "m-array")
        m_array[last_caught, recaptured_on] = row["recaptured"]
    return m_array


def _entered_fit_tables(rows: Sequence[Row], occasion_of: Mapping[str, int]) -> dict[tuple[int, int], Array]:
    """The contingency tables of the test of fit, by component and occasion."""
    cells_by_table: dict[tuple[int, int], dict[tuple[str, str], int]] = {}
    for row in rows:
        occasion = _occasion_named(row["event"], occasion_of, "table of fit cells")
        cells = cells_by_table.setdefault((row["component"], occasion), {})
        cells[row["row"], row["column"]] = row["count"]
    return {table: _contingency_table(cells) for table, cells in cells_by_table.items()}


def _contingency_table(cells: Mapping[tuple[str, str], int]) -> Array:
    """Counts by (row, column) as an array, in the order entered. A cell that was left out is 0."""
    rows = dict.fromkeys(row for row, _ in cells)
    columns = dict.fromkeys(column for _, column in cells)
    return np.array([[cells.get((row, column), 0) for column in columns] for row in rows])


def _occasion_named(label: str, occasion_of: Mapping[str, int], table: str) -> int:
    """The index of the event that a row of another `table` names, in capitals or not."""
    if label.casefold() not in occasion_of:
        raise InputError(
            f"The {table} names the event '{label}', which is not in the table of events.",
            remedy="Use the same labels in both.",
        )
    return occasion_of[label.casefold()]


def _events_of_histories(years: list[str], occasions: int) -> list[Event]:
    """Each is labelled by its year, with its number too where a year has several; else by its number."""
    if not years:
        return [_undated_event(str(number), None) for number in range(1, occasions + 1)]
    if len(set(years)) == occasions:
        return [_undated_event(year, _year_in(year)) for year in years]
    return [_undated_event(f"{year} event {number}", _year_in(year)) for number, year in enumerate(years, 1)]


def _event_of_row(row: Row) -> Event:
    if "date" not in row:
        return _undated_event(row["event"], _year_in(row["event"]))
    date = datetime.date.fromisoformat(row["date"])
    return Event(row["event"], date.year, date.toordinal(), date.toordinal(), date.toordinal())


def _undated_event(label: str, year: int | None) -> Event:
    return Event(label, year, np.nan, np.nan, np.nan)


def _year_in(users_label: str) -> int | None:
    """The year in a label that the user wrote, such as "June 1988"."""
    year = _YEAR.search(users_label)
    return int(year[0]) if year else None


def _a_year_apart(events: Sequence[Event], first_year: int | None) -> tuple[Event, ...]:
    """Events that name no year are taken to be yearly, from the year that the user gave."""
    if first_year is None or any(event.year for event in events):
        return tuple(events)
    return tuple(replace(event, year=year) for year, event in enumerate(events, first_year))
