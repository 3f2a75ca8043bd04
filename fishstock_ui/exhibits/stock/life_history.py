"""Growth, the spread of lengths, weight at length, and the age-length key."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fishstock_core.errors import InputError, NoResult, result_or_raise
from fishstock_core.estimate import Array
from fishstock_core.messages import ByUnit, Phrase, joined, length_title, sentences
from fishstock_core.methods.life_history.growth import Growth
from fishstock_core.stock.life_history import LifeHistory
from fishstock_core.study.model import Study
from fishstock_core.survey.composition import table_composition
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import (
    Exhibit,
    Figure,
    Note,
    Panel,
    Table,
    Text,
    Trace,
    cautions,
    from_origin,
    lead,
)
from fishstock_ui.exhibits.survey.length_curves import cumulative

_LENGTH = length_title("Length")
_FROM_TAGS = "From tags (Fabens)"


def answer(life: LifeHistory) -> Exhibit:
    """The length that fish grow toward, and the age and length at which half are mature, where known."""
    findings = []
    curve = next((fit for fit in (life.growth, life.tag_growth) if isinstance(fit, Growth)), None)
    if curve:
        asymptote = words.with_interval(curve.asymptote, life.study.settings, "mm")
        findings.append(Phrase("Fish grow toward a length of about ", asymptote, "."))
    half_mature_at = []
    if (age := _half_mature(life, "age")) is not None:
        half_mature_at.append(f"age {age:.1f}")
    if (length := _half_mature(life, "length")) is not None:
        half_mature_at.append(words.in_sentence(length, "mm"))
    if half_mature_at:
        findings.append(Phrase("Half are mature at ", joined(", or ", half_mature_at), "."))
    return [lead(sentences(*findings))] if findings else []


def _half_mature(life: LifeHistory, by: str) -> float | None:
    """The "age" or "length" at which half the fish are mature, or None with no curve."""
    maturity = life.maturity(by)
    if maturity is None or isinstance(maturity.curve, NoResult):
        return None
    return maturity.curve.point(0.5)


def growth(life: LifeHistory) -> Exhibit:
    """The von Bertalanffy curves from ages and from tags, with the reason for any that cannot be fitted."""
    length_at_age = life.length_at_age
    from_ages: dict[str, Growth | NoResult] = {}
    if len(length_at_age):
        from_ages["From ages, with t₀"] = life.growth_curve(with_t0=True)
        from_ages["From ages, through the origin"] = life.growth_curve(with_t0=False)
    fits = dict(from_ages)
    if len(life.increments) and (not from_ages or isinstance(life.tag_growth, Growth)):
        fits[_FROM_TAGS] = life.tag_growth
    if not fits:
        result_or_raise(life.growth)
    curves = _fitted(fits)
    refusals = dict.fromkeys(fit.reason for fit in fits.values() if isinstance(fit, NoResult))
    exhibit: Exhibit = [
        *map(Note, refusals),
        *cautions(caution for curve in curves.values() for caution in curve.asymptote.cautions),
    ]
    if life.is_keyed and not life.study.rows("length_at_age"):
        weighted = "Fish were chosen for ageing by length, so each is weighted by an age-length key."
        exhibit.append(Note(weighted, "info"))
    panels = []
    if from_ages:
        panels.append(_length_at_age_panel(length_at_age, _fitted(from_ages)))
    if _FROM_TAGS in curves:
        panels.append(_tag_growth_panel(life.increments, curves[_FROM_TAGS]))
    if panels:
        exhibit.append(Figure("growth-curve", "Growth", panels, across=len(panels)))
    if curves:
        exhibit.append(_curves_table(curves))
    if from_ages:
        exhibit.append(_length_at_age_table(length_at_age))
    return from_origin(exhibit, life.origin("length_at_age"))


def _fitted(fits: Mapping[str, Growth | NoResult]) -> dict[str, Growth]:
    """The curves that were not refused."""
    return {name: fit for name, fit in fits.items() if isinstance(fit, Growth)}


def _length_at_age_panel(length_at_age: pd.DataFrame, curves: Mapping[str, Growth]) -> Panel:
    """The mean length at each age, with the named curves through the means."""
    ages = length_at_age.index.to_numpy()
    means, sd = length_at_age["mean"].to_numpy(), length_at_age.sd.to_numpy(dtype=float)
    points_name = "Mean length, ± 1 SD" if np.isfinite(sd).any() else "Mean length"
    curve_ages = np.linspace(ages.min(), ages.max(), 60)
    traces = [
        Trace("points", ages, means, points_name, means - sd, means + sd),
        *(Trace("line", curve_ages, curve.length_at(curve_ages), name) for name, curve in curves.items()),
    ]
    return Panel(traces, "Age", _LENGTH, x_form="year", y_form="length")


def _tag_growth_panel(increments: Array, curve: Growth) -> Panel:
    """Yearly growth against length at tagging, for fish at large half a year, with the curve's line."""
    before, after, years = increments[:1500].T
    length_range = np.array([before.min(), before.max()])
    expected = (curve.asymptote.value - length_range) * -math.expm1(-curve.rate.value)
    shown = years >= 0.5
    traces = [
        Trace("points", before[shown], ((after - before) / years)[shown], "Tagged fish", style_index=3),
        Trace("line", length_range, expected, _FROM_TAGS, style_index=4),
    ]
    x_label, y_label = length_title("Length at tagging"), length_title("Growth in a year")
    return Panel(traces, x_label, y_label, x_form="length", y_form="length")


def _curves_table(curves: Mapping[str, Growth]) -> Table:
    rows = [
        (
            name,
            *words.with_se(curve.asymptote),
            *words.with_se(curve.rate),
            *words.with_se(curve.t0),
            curve.correlation,
            curve.points,
        )
        for name, curve in curves.items()
    ]
    columns = [
        ("Curve", "text"),
        (length_title("L∞"), "mm"),
        ("SE", "mm"),
        ("K", "3"),
        ("SE", "3"),
        ("t₀", "2"),
        ("SE", "2"),
        ("Correlation of L∞ and K", "2"),
        ("Points", "count"),
    ]
    note = (
        "L∞ is the length that old fish approach, K how fast, and t₀ the age at which the curve starts from "
        "zero."
    )
    return Table("von Bertalanffy growth", columns, rows, note)


def _length_at_age_table(length_at_age: pd.DataFrame) -> Table:
    columns = [("Age", "plain"), ("Sampled", "count"), (length_title("Mean length"), "mm")]
    fields = ["sampled", "mean"]
    if length_at_age.sd.notna().any():
        columns.append((length_title("SD"), "mm"))
        fields.append("sd")
    rows = [(age, *figures) for age, figures in zip(length_at_age.index, length_at_age[fields].to_numpy())]
    return Table("Mean length at age", columns, rows)


def length_spread(life: LifeHistory) -> Exhibit:
    """Normal curves of length at age, and cumulative lengths by year."""
    exhibit = _normal_curves(life) + _cumulative_lengths(life)
    if not exhibit:
        raise InputError("This needs the spread of length at each age, or lengths from two or more years.")
    return exhibit


def _normal_curves(life: LifeHistory) -> Exhibit:
    """A normal curve of length for each age with ten fish or more, up to twelve ages."""
    table = life.length_at_age.query("sd > 0 and sampled >= 10")
    if table.empty:
        return []
    shortest, longest = (table["mean"] - 3 * table.sd).min(), (table["mean"] + 3 * table.sd).max()
    lengths = np.linspace(max(shortest, 0), longest, 200)
    traces = []
    for age, mean, sd in zip(table.index[:12], table["mean"], table.sd):
        density = np.exp(-(((lengths - mean) / sd) ** 2) / 2) / (sd * math.sqrt(2 * math.pi))
        traces.append(Trace("line", lengths, density, f"Age {age:g}"))
    panel = Panel(traces, _LENGTH, "Relative frequency", x_form="length")
    note = "An age is fully recruited once its whole curve lies above the smallest length assessed."
    origin = life.origin("length_at_age")
    return [Figure("length-curves", "Normal curves of length at age", [panel], note, origin)]


def _cumulative_lengths(life: LifeHistory) -> Exhibit:
    """The cumulative lengths of the last eight years, from the count table or else the records."""
    curves = _cumulative_from_table(life.study)
    if not curves:
        measured = life.fish.dropna(subset=["length", "event_year"])
        curves = [
            cumulative(lengths.to_numpy(), f"{year:.0f}")
            for year, lengths in measured.length.groupby(measured.event_year)
        ]
    if len(curves) < 2:
        return []
    panel = Panel(curves[-8:], _LENGTH, "Share of fish up to this length", x_form="length", y_form="percent")
    note = "A curve further to the right means larger fish in that year's sample."
    origin = life.origin("length_counts")
    return [Figure("lengths-by-year", "Cumulative lengths by year", [panel], note, origin)]


def _cumulative_from_table(study: Study) -> list[Trace]:
    """A line for each year in the table of lengths, which rises evenly across each length class."""
    dated_rows = [row for row in study.rows("length_counts") if "year" in row]
    class_ends: dict[int, list[tuple[float, int]]] = {}
    for row in table_composition.labelled(dated_rows, "length"):
        lower: float = row["min_length_mm"]
        upper: float = row.get("max_length_mm", lower)
        class_ends.setdefault(row["year"], []).extend([(lower, 0), (upper, row["sampled"])])
    curves = []
    for year, ends in sorted(class_ends.items()):
        lengths, counts = zip(*sorted(ends))
        if sum(counts):
            curves.append(Trace("line", lengths, np.cumsum(counts) / sum(counts), str(year)))
    return curves


def weight(life: LifeHistory) -> Exhibit:
    """Weight against length, with the fitted power curve and its coefficients."""
    line, fish = life.length_weight(), life.weighed.iloc[:2000]
    lengths = np.linspace(fish.length.min(), fish.length.max(), 60)
    weights = np.exp(line.at(np.log(lengths)))
    middle = len(lengths) // 2
    text = Phrase(
        "A fish of ",
        words.in_sentence(lengths[middle], "mm"),
        f" typically weighs {weights[middle]:,.0f} g. Weight rises with length to the power "
        f"{line.slope.value:.2f}, from {line.points:,} fish.",
    )
    traces = [
        Trace("points", fish.length.to_numpy(), fish.weight.to_numpy(), "Fish"),
        Trace("line", lengths, weights, "Fitted"),
    ]
    rows = [("Natural log of a", *words.with_se(line.intercept)), ("Exponent b", *words.with_se(line.slope))]
    note = Phrase(
        "Weights are in grams unless the column's header names another unit.",
        ByUnit(mm="", inches=" The term a is for lengths in mm, as measured."),
    )
    columns = [("Term", "text"), ("Estimate", "3"), ("SE", "3")]
    exhibit: Exhibit = [
        Text(text),
        Figure("weight", "Weight at length", [Panel(traces, _LENGTH, "Weight (g)", x_form="length")]),
        Table("Weight = a × length to the power b", columns, rows, note),
    ]
    return from_origin(exhibit, life.surveys.origin)


def age_length_key(life: LifeHistory, year: int | None) -> Exhibit:
    """The ages that one year's key gives to all its measured fish, and the key itself."""
    key = life.age_length_key(year)
    has_ages = key.aged.sum(axis=1) > 0
    key_rows = [
        (start, aged.sum(), *(aged / aged.sum()))
        for start, aged in zip(key.starts[has_ages], key.aged[has_ages])
    ]
    age_rows = [(age, n, *words.with_se(p)) for age, n, p in zip(key.ages, key.aged.sum(axis=0), key.shares)]
    exhibit: Exhibit = [
        Text(f"The {key.aged.sum():,} aged fish give ages to {key.unaged:,} more that were only measured.")
    ]
    if not has_ages.all():
        note = "Some length classes have no aged fish, and borrow the ages of the nearest class that has."
        exhibit.append(Note(note, "info"))
    key_columns = [
        (length_title("From length"), "mm"),
        ("Fish aged", "count"),
        *((f"Age {age}", "%") for age in key.ages),
    ]
    exhibit += [
        Table(
            "Ages of all measured fish, by the key",
            [("Age", "count"), ("Fish aged", "count"), ("Share", "%1"), ("SE", "%1")],
            age_rows,
            "Shares of the sample, not adjusted for selectivity.",
        ),
        Table("Age-length key", key_columns, key_rows),
    ]
    return from_origin(exhibit, life.surveys.origin)
