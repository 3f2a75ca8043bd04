"""One number format and one phrasing for the whole product."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from fishstock_core.estimate import Estimate
from fishstock_core.study.model import Settings

# Form: (Python format, spreadsheet format).
FORMS = {
    "text": ("", "@"),
    "count": (",.0f", "#,##0"),
    "year": (".0f", "0"),
    "plain": (",.8g", "General"),
    "1": (",.1f", "#,##0.0"),
    "2": (",.2f", "#,##0.00"),
    "3": (",.3f", "#,##0.000"),
    "4": (",.4f", "#,##0.0000"),
    "p": (".4f", "0.0000"),
    "%": (".0%", "0%"),
    "%1": (".1%", "0.0%"),
    "+%": ("+.0%", "+0%;-0%;0%"),
    "chance": (".0%", "0%"),
}
MISSING = "–"


def show(value: Any, form: str = "count") -> str:
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "" if form == "text" else MISSING
    if math.isinf(value):
        return "no limit"
    if form == "p" and value < 0.0001:
        return "< 0.0001"
    if form == "chance" and not 0.005 <= value <= 0.995:
        return "under 1%" if value < 0.5 else "over 99%"
    text = format(float(value), FORMS[form][0] or "g")
    return text.replace("-", "−") if any(digit in text for digit in "123456789") else text.lstrip("+-")


def about(value: float) -> str:
    """Three significant figures: more would claim a precision that no estimate has."""
    return show(float(f"{value:.3g}") if math.isfinite(value) and abs(value) >= 1000 else value)


def percent(value: float) -> str:
    return show(value, "%")


def chance(value: float) -> str:
    return show(value, "chance")


def level(settings: Settings) -> str:
    return f"{100 * settings.level:g}%"


def p_value(p: float) -> str:
    return f"p {'' if p < 0.0001 else '= '}{show(p, 'p')}"


def interval(estimate: Estimate, settings: Settings, form: str = "about") -> str:
    low, high = (about(x) if form == "about" else show(x, form) for x in estimate.interval(settings.level))
    if low == MISSING:
        return "not known"
    return f"{low} or more" if high == "no limit" else f"{low} to {high}"


def with_interval(estimate: Estimate, settings: Settings, form: str = "about", unit: str = "") -> str:
    value = about(estimate.value) if form == "about" else show(estimate.value, form)
    spread = (
        "precision not known"
        if math.isnan(estimate.variance)
        else f"{level(settings)} interval {interval(estimate, settings, form)}"
    )
    return f"{value}{' ' + unit if unit else ''} ({spread})"


def fish_of(settings: Settings) -> str:
    return f"fish of {settings.min_length:g} mm and over" if settings.min_length else "fish"


def listed(items: Iterable[str]) -> str:
    *first, last = list(items) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def counted(number: float, thing: str, things: str = "") -> str:
    return f"{show(number)} {thing if number == 1 else things or thing + 's'}"


def named(name: str) -> str:
    return name or "Main experiment"


def estimate_columns(title: str, settings: Settings, form: str = "count") -> list[tuple[str, str]]:
    return [
        (title, form),
        ("SE", form),
        (f"Lower {level(settings)}", form),
        (f"Upper {level(settings)}", form),
    ]


def estimate_cells(estimate: Estimate | None, settings: Settings) -> list[float | None]:
    """An estimate with no upper limit is only a lower bound, so its value and SE are not shown."""
    if estimate is None:
        return [None] * 4
    low, high = estimate.interval(settings.level)
    return [estimate.value, estimate.se, low, high] if not is_bound(estimate) else [None, None, low, high]


def is_bound(estimate: Estimate) -> bool:
    return any("only a lower bound" in warning for warning in estimate.warnings)


def with_se(estimate: Estimate | None) -> list[float | None]:
    return [None, None] if estimate is None else [estimate.value, estimate.se]


def error_bars(estimates: Sequence[Estimate], settings: Settings) -> dict[str, Any]:
    limits = [estimate.interval(settings.level) for estimate in estimates]
    return {"low": [low for low, _ in limits], "high": [high for _, high in limits]}
