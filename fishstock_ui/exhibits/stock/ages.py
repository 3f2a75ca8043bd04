"""Age and size over the years: year classes, recruitment groups and catch curves."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.estimate import Estimate, proportion
from fishstock_core.messages import Caution
from fishstock_core.methods.life_history.catch_curve import catch_curve, chapman_robson
from fishstock_core.stock import ages_by_year
from fishstock_core.stock.ages_by_year import AgeSample
from fishstock_core.stock.yearly_series import Series
from fishstock_core.study.model import Study
from fishstock_core.survey.composition import table_composition
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Exhibit, Figure, Note, Panel, Table, Text, Trace, cautions

_NEEDS_AGES = (
    "This needs ages in whole years for two or more years: an age column in the field files, or the table "
    "of fish sampled by age."
)


def year_classes(assessment: Assessment) -> Exhibit:
    """The share of fish at each age in each year, as a heat map and a table."""
    samples = ages_by_year.samples(assessment.surveys)
    if len(samples) < 2:
        raise InputError(_NEEDS_AGES)
    ages = sorted({age for sample in samples.values() for age, p in sample.shares.items() if p.value})
    years = range(min(samples), max(samples) + 1)
    heat = Trace(
        "heat",
        [str(year) for year in years],
        [str(age) for age in ages],
        "Share of that year's fish",
        z=np.array([[_share_at(age, samples.get(year)) for year in years] for age in ages]),
    )
    origin = _origin_of(samples.values())
    rows = [(year, *(_share_at(age, sample) for age in ages)) for year, sample in samples.items()]
    return [
        Figure(
            "year-classes",
            "Age composition by year",
            [Panel([heat], "Year", "Age")],
            "A strong year class shows as a streak that climbs one age each year.",
            origin,
        ),
        Table(
            "Share of fish at each age",
            [("Year", "year"), *((f"Age {age}", "%") for age in ages)],
            rows,
            origin=origin,
        ),
    ]


def _share_at(age: int, sample: AgeSample | None) -> float:
    """The share of a year's sample at this age, or NaN for a year with no sample."""
    if sample is None:
        return np.nan
    return sample.shares[age].value if age in sample.shares else 0.0


def _origin_of(samples: Iterable[AgeSample], otherwise: str = "field") -> str:
    """The origin of the first sample that is not of field data."""
    return next((sample.origin for sample in samples if sample.origin != "field"), otherwise)


def sizes_by_year(assessment: Assessment) -> Exhibit:
    """The share of each size category in each year's entered sample; nothing if there is no such table."""
    counts = _size_counts(assessment.study)
    if not counts:
        return []
    categories = list(dict.fromkeys(category for sample in counts.values() for category in sample))
    shares = {
        year: {category: proportion(sample[category], sample.total()) for category in categories}
        for year, sample in counts.items()
    }
    traces = [
        Trace("connected", list(shares), [shares[year][category].value for year in shares], category)
        for category in categories
    ]
    rows = [(year, counts[year].total(), *_each_with_se(shares[year].values())) for year in shares]
    columns = [("Year", "year"), ("Sampled", "count")]
    for category in categories:
        columns += [(category, "%"), ("SE", "%1")]
    return [
        Figure(
            "sizes-by-year",
            "Relative Stock Density by year",
            [Panel(traces, "Year", "Share of the sample", x_form="year", y_form="percent")],
        ),
        Table(
            "Relative Stock Density by year",
            columns,
            rows,
            "Shares of the sample, not adjusted for selectivity.",
        ),
    ]


def _size_counts(study: Study) -> dict[int, Counter[str]]:
    """The fish sampled by year and size category, from the rows that give a year and name no survey."""
    rows = [row for row in study.rows("size_counts") if "year" in row and "experiment" not in row]
    counts: dict[int, Counter[str]] = {}
    for row in table_composition.labelled(rows, "size"):
        counts.setdefault(row["year"], Counter())[row["class"]] += row["sampled"]
    return {year: counts[year] for year in sorted(counts) if counts[year].total()}


def _each_with_se(estimates: Iterable[Estimate | None]) -> list[Any]:
    """The cells of several estimates in one row, each followed by its SE."""
    return [cell for estimate in estimates for cell in words.with_se(estimate)]


def recruitment_groups(assessment: Assessment) -> Exhibit:
    """Survival and abundance at age, and then the partly and fully recruited fish if there are both."""
    series, settings = assessment.series, assessment.study.settings
    at_age = ages_by_year.abundance_at_age(series.of("recruited"), series.ages)
    survival = ages_by_year.survival_at_age(at_age)
    if not survival:
        raise InputError("This needs abundance and ages in whole years for two consecutive years.")
    ages = sorted({age for by_age in at_age.values() for age, n in by_age.items() if n.value})
    apparent_full_age = ages_by_year.full_recruitment_age(survival)
    origin = _origin_of((sample for year, sample in series.ages.items() if year in at_age), series.origin)
    exhibit: Exhibit = [
        Text(_full_recruitment_sentence(apparent_full_age)),
        _survival_at_age_table(survival, ages, origin),
        _abundance_at_age_table(at_age, ages, origin),
    ]
    full_age = settings.full_recruitment_age or apparent_full_age
    youngest = settings.recruit_age if settings.recruit_age is not None else ages[0]
    if full_age is None or full_age <= youngest:
        abundances = (n for by_age in at_age.values() for n in by_age.values())
        return exhibit + cautions(caution for n in abundances for caution in n.cautions)
    return exhibit + _partly_and_fully_recruited(series, youngest, full_age, origin)


def _full_recruitment_sentence(age: int | None) -> str:
    if not age:
        return "Every year class grew in number, so no age of full recruitment shows."
    return (
        f"Year classes stop growing in number at age {age}, so that is when fish are fully recruited to the "
        "assessed stock."
    )


def _survival_at_age_table(
    survival: Mapping[int, Mapping[int, float]], ages: list[int], origin: str
) -> Table:
    return Table(
        "Survival at age",
        [("Age", "count"), *((f"{year} to {year + 1}", "2") for year in survival)],
        [(age, *(by_age.get(age) for by_age in survival.values())) for age in ages],
        "A value above 1 is not survival: fish of that age were still growing into the assessed stock, "
        "or it is sampling error.",
        origin,
    )


def _abundance_at_age_table(
    at_age: Mapping[int, Mapping[int, Estimate]], ages: list[int], origin: str
) -> Table:
    columns = [("Age", "count")]
    for year in at_age:
        columns += [(str(year), "count"), ("SE", "count")]
    rows = [(age, *_each_with_se(by_age.get(age) for by_age in at_age.values())) for age in ages]
    return Table("Abundance at age", columns, rows, origin=origin)


def _partly_and_fully_recruited(series: Series, youngest: int, full_age: int, origin: str) -> Exhibit:
    """The table of the two groups by year, with their cautions. Fish are fully recruited from `full_age`."""
    groups = ages_by_year.recruitment_groups(
        series.of("recruited"), series.of("recruits"), series.ages, youngest, full_age
    )
    partly_name = f"Partly recruited (ages {youngest} to {full_age - 1})"
    fully_name = f"Fully recruited (age {full_age} and over)"
    rows: dict[str, list[tuple[Any, ...]]] = {partly_name: [], fully_name: []}
    doubts: list[Caution] = []
    for year, (partly, fully) in groups.items():
        for name, group in ((partly_name, partly), (fully_name, fully)):
            estimates = (group.abundance, group.survival, group.recruits)
            rows[name].append((name, year, *_each_with_se(estimates)))
            for estimate in filter(None, estimates):
                doubts += [caution.of(f"{name}, {year}") for caution in estimate.cautions]
    columns = [
        ("Group", "text"),
        ("Year", "year"),
        ("Abundance", "count"),
        ("SE", "count"),
        ("Survival", "2"),
        ("SE", "2"),
        ("Recruits", "count"),
        ("SE", "count"),
    ]
    note = "The SEs allow for all ages sharing the error in the year's total."
    table = Table(
        "Partly and fully recruited fish", columns, rows[partly_name] + rows[fully_name], note, origin
    )
    return [table, *cautions(doubts)]


def age_samples(assessment: Assessment) -> dict[str, tuple[dict[int, int], str]]:
    """Every age sample that a catch curve could use, by name: the fish at each age, and their origin."""
    surveys = assessment.surveys
    samples = {str(year): sample for year, sample in ages_by_year.samples(surveys).items()}
    for name, survey in surveys.seasonal.items():
        if survey.year is None and (
            composition := none_if_refused(partial(surveys.composition, name, "age"))
        ):
            samples[words.named(name)] = ages_by_year.from_composition(composition)
    if not surveys.seasonal:
        undated = [row for row in assessment.study.rows("age_counts") if "year" not in row]
        samples["Ages entered"] = ages_by_year.from_rows(undated, surveys)
    return {name: (_fish_at_age(sample), sample.origin) for name, sample in samples.items() if sample.shares}


def _fish_at_age(sample: AgeSample) -> dict[int, int]:
    """The sample's counts, or those of a simple random sample with the same shares and precision."""
    if sample.shares and any(caution.kind == "age_length_key" for caution in sample.cautions):
        # A key knows the rare old ages well, and rounding each on its own would drop them.
        up_to_age = np.cumsum([p.value for p in sample.shares.values()]) * sample.effective_size
        return dict(zip(sample.shares, np.diff(np.round(up_to_age), prepend=0).astype(int).tolist()))
    return sample.counts or {age: round(p.value * sample.effective_size) for age, p in sample.shares.items()}


def catch_curves(assessment: Assessment, counts: Mapping[int, int], first_age: int, origin: str) -> Exhibit:
    """Total mortality from the fish sampled at each age from `first_age`, by three methods."""
    settings = assessment.study.settings
    sampled = {age: n for age, n in counts.items() if n}
    ages = np.arange(first_age, max([first_age, *sampled]) + 1)
    caught = [counts.get(int(age), 0) for age in ages]
    robson = chapman_robson(ages, caught)
    rows: list[tuple[Any, ...]] = [
        ("Chapman-Robson", *words.estimate_cells(robson.total_mortality, settings), robson.survival.value)
    ]
    traces = [Trace("points", list(sampled), np.log(list(sampled.values())), "Fish sampled")]
    doubts: list[Caution] = []
    for name, weighted in (("Regression", False), ("Weighted regression", True)):
        if curve := none_if_refused(partial(catch_curve, ages, caught, weighted)):
            mortality = curve.total_mortality
            rows.append((name, *words.estimate_cells(mortality, settings), np.exp(-mortality.value)))
            traces.append(Trace("line", ages, curve.line.at(ages), name))
            doubts += mortality.cautions
    exhibit: Exhibit = [
        Text(
            f"From age {first_age}, the fall in numbers implies that about "
            f"{words.percent(robson.survival.value)} of fish survive each year. This assumes steady "
            "recruitment; a strong or weak year class bends it."
        ),
        *cautions(doubts),
    ]
    if empty_ages := [str(age) for age, n in zip(ages, caught) if not n]:
        note = (
            f"No fish of age {words.listed(empty_ages)} were sampled. The regressions skip that; "
            "Chapman-Robson counts it."
        )
        exhibit.append(Note(note, "info"))
    panel = Panel(traces, "Age", "Natural log of fish sampled", x_form="year")
    columns = [
        ("Method", "text"),
        *words.estimate_columns("Total mortality (Z)", settings, "2"),
        ("Yearly survival", "%"),
    ]
    return [
        *exhibit,
        Figure("catch-curve", "Catch curve", [panel], origin=origin),
        Table("Total mortality from the catch curve", columns, rows, origin=origin),
    ]
