"""Values in words. Each function takes a value that is not blank."""

import calendar
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

LONGEST_TEXT = 60
_LONGEST_LIST = 12
_LEAD_IN = 15

Words = Callable[[Any], str]


def number(value: float) -> str:
    """To six significant figures or to the unit, and never with an exponent."""
    rounded = round(value) if abs(value) >= 1e5 else Decimal(f"{value + 0.0:.6g}")
    return f"{Decimal(rounded):,f}".replace("-", "−")


def percent(share: float) -> str:
    return f"{number(100 * share)}%"


def with_unit(unit: str) -> Words:
    return lambda value: f"{number(value)} {unit}"


def in_both_units(unit: str, us_unit: str, scale: float, zero: float = 0) -> Words:
    """For a metric figure that may have been typed in US units: "2 kg (4.41 lb)"."""
    return lambda value: f"{number(value)} {unit} ({number(round(value * scale + zero, 2))} {us_unit})"


def chosen(titles: Mapping[Any, str]) -> Words:
    """For one of several options, each with its title."""
    return lambda option: titles.get(option) or spaced(option)


def spaced(name: object) -> str:
    """For a name of ours that is made of plain words."""
    return str(name).replace("_", " ")


def quoted(text: str) -> str:
    """The user's text on one line, shortened if it is long."""
    line = " ".join(text.split())
    return f"“{line[:LONGEST_TEXT].rstrip()}…”" if len(line) > LONGEST_TEXT else f"“{line}”"


def from_first_difference(before: str, after: str) -> tuple[str, str]:
    """Two long texts without the start that they share, so that shortening does not hide the change."""
    shorter = min(len(before), len(after))
    shared = next((index for index in range(shorter) if before[index] != after[index]), shorter)
    if shared <= _LEAD_IN or max(len(before), len(after)) <= LONGEST_TEXT:
        return before, after
    start = before.rfind(" ", max(0, shared - 2 * _LEAD_IN), shared - _LEAD_IN) + 1 or shared - _LEAD_IN
    return f"…{before[start:]}", f"…{after[start:]}"


def month_and_day(date: tuple[int, int]) -> str:
    return f"{calendar.month_name[date[0]]} {date[1]}"


def file_size(data: bytes) -> str:
    if len(data) < 1e4:
        return f"{len(data):,} bytes"
    return f"{len(data) / 1e3:,.0f} kB"


def ordinal(position: int) -> str:
    """Such as "1st" or "12th"."""
    ending = "th" if 10 <= position % 100 < 20 else {1: "st", 2: "nd", 3: "rd"}.get(position % 10, "th")
    return f"{position}{ending}"


def several(words: Words) -> Words:
    """For a list of values, shortened if it is long."""

    def in_words(values: tuple[Any, ...]) -> str:
        shown = ", ".join(map(words, values[:_LONGEST_LIST]))
        return f"{shown} and {len(values) - _LONGEST_LIST:,} more" if len(values) > _LONGEST_LIST else shown

    return in_words


def is_blank(value: Any) -> bool:
    return value is None or value in ("", (), {})


def plain(value: Any) -> str:
    """For a text, a number with no unit, a date, a yes or no, or several of those."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return number(value)
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, BaseModel):
        return plain(tuple(part for _, part in value if not is_blank(part)))
    if isinstance(value, dict):
        return several(lambda key: f"{plain(key)} as {plain(value[key])}")(tuple(value))
    return several(plain)(value) if isinstance(value, tuple) else str(value)
