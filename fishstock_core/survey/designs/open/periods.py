"""The periods of an open population: the events, or seasons of events, that survival runs between."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishstock_core.estimate import Array
from fishstock_core.records.matching.events import SEASON_GAP_DAYS, Event

DAYS_IN_YEAR = 365.25
# Undated events of one year are taken to be two weeks apart.
_SHORTEST_INTERVAL = 14 / DAYS_IN_YEAR


@dataclass(frozen=True, eq=False)
class Periods:
    """`events` holds the first event of each period, and `of_event` the period of every event.

    The `intervals` between periods are in years if `yearly`, else in units of the mean interval.
    """

    events: tuple[Event, ...]
    of_event: tuple[int, ...]
    intervals: Array
    yearly: bool


def periods_of(events: Sequence[Event], pooled: bool = True) -> Periods:
    """Over years, the events of one season are one period, in which the stock is closed (Pollock 1982).

    Within a single season, or if not `pooled`, each event is a period.
    """
    days = np.array([event.middle for event in events])
    years = np.array([event.year or math.nan for event in events])
    dated = bool(np.isfinite(days).all() and (np.diff(days) > 0).all())
    yearly = bool(np.ptp(days) > SEASON_GAP_DAYS if dated else np.ptp(years) > 0)
    if not yearly:
        intervals = np.diff(days) / np.diff(days).mean() if dated else np.ones(len(events) - 1)
        return Periods(tuple(events), tuple(range(len(events))), intervals, yearly=False)
    opens_period = np.append(True, np.diff(years) != 0) | (not pooled)
    if dated:
        opens_period[1:] |= np.diff(days) > SEASON_GAP_DAYS
    first_events = [event for event, opens in zip(events, opens_period) if opens]
    if len({event.year for event in first_events}) == len(first_events):
        first_events = [replace(event, label=str(event.year)) for event in first_events]
    times = days / DAYS_IN_YEAR if dated else years
    intervals = np.maximum(np.diff(times[opens_period]), _SHORTEST_INTERVAL)
    return Periods(tuple(first_events), tuple(np.cumsum(opens_period) - 1), intervals, yearly=True)


def names_of(events: Sequence[Event]) -> list[str]:
    """A year or a name stands by itself, and a mere number is "event 2"."""
    return [
        f"event {event.label}" if event.label.isdigit() and event.label != str(event.year) else event.label
        for event in events
    ]
