"""Age composition by year, and what follows from abundance at age. FDS 91-11, eq. 10-25."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from fishstock_core.errors import none_if_refused, result_or_none
from fishstock_core.estimate import Estimate, difference, product, proportion, share
from fishstock_core.messages import Caution, merged
from fishstock_core.methods.life_history.mortality import survival_from_abundance
from fishstock_core.methods.open.jolly_seber import NEGATIVE_RECRUITMENT
from fishstock_core.records import cells
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.stock.section_total import section_total_of
from fishstock_core.study.switches import switches_of
from fishstock_core.survey.composition.classes import Composition
from fishstock_core.survey.composition.keyed_ages import KEY_NOT_USED, KEY_USED
from fishstock_core.survey.composition.keyed_samples import aged_by_length, keyed_shares
from fishstock_core.survey.composition.table_composition import of_sample
from fishstock_core.survey.interface import Survey
from fishstock_core.survey.surveys import Surveys

OLDEST = 999


@dataclass(frozen=True)
class AgeSample:
    """The share of fish at each age in one year.

    `counts` is kept only for a simple random sample, in which shares are counts over their total.
    """

    shares: dict[int, Estimate]
    counts: dict[int, int] | None = None
    origin: str = "field"
    cautions: tuple[Caution, ...] = ()

    @classmethod
    def of(cls, counts: Mapping[int, int], origin: str = "field") -> "AgeSample":
        """A simple random sample, from the number of fish at each age."""
        sampled = sum(counts.values())
        shares = {age: proportion(fish, sampled) for age, fish in sorted(counts.items())} if sampled else {}
        return cls(shares, dict(counts), origin)

    def share(self, youngest: int, oldest: int = OLDEST) -> Estimate:
        """The share in a range of ages, taken as one class so that the ages share the error in the total."""
        if self.counts:
            return proportion(
                sum(fish for age, fish in self.counts.items() if youngest <= age <= oldest),
                sum(self.counts.values()),
            )
        inside = [age_share for age, age_share in self.shares.items() if youngest <= age <= oldest]
        outside = [age_share for age, age_share in self.shares.items() if not youngest <= age <= oldest]
        # A share and its complement have one variance, so the smaller of the two sums is taken.
        variance = min(sum(age_share.variance for age_share in side) for side in (inside, outside))
        in_range = min(sum(age_share.value for age_share in inside), 1.0)
        return share(in_range, variance).cautioned(*self.cautions)

    def from_age(self, youngest: int) -> "AgeSample":
        """The sample without the fish under `youngest`, with shares that again add to 1."""
        if self.counts is not None:
            return AgeSample.of(
                {age: fish for age, fish in self.counts.items() if age >= youngest}, self.origin
            )
        kept = {age: age_share for age, age_share in self.shares.items() if age >= youngest}
        kept_share = sum(age_share.value for age_share in kept.values())
        rescaled = {
            age: share(age_share.value / kept_share, age_share.variance / kept_share**2)
            for age, age_share in kept.items()
            if kept_share
        }
        return AgeSample(rescaled, None, self.origin, self.cautions)

    @property
    def effective_size(self) -> float:
        """The size of a simple random sample that would be as precise: Σ p(1 - p) / Σ V(p).

        It is at least 10, and is taken to be 100 if the shares have no SEs.
        """
        if self.counts:
            return sum(self.counts.values())
        variance = sum(p.variance for p in self.shares.values())
        if variance > 0:
            return max(sum(p.value * (1 - p.value) for p in self.shares.values()) / variance, 10)
        return 100


@dataclass(frozen=True)
class RecruitmentGroup:
    """Partly or fully recruited fish in one year; survival and recruits run to the next."""

    abundance: Estimate
    survival: Estimate | None
    recruits: Estimate | None


def whole_age(label: str) -> int | None:
    """An age in whole years, or None for any other, such as a salmon's 1.3."""
    return int(age) if (age := cells.age(label)).isdigit() else None


def from_composition(composition: Composition, source: str = "") -> AgeSample:
    """The whole ages of an age composition. `source` names the year or survey in its cautions."""
    shares = {
        age: age_class.proportion
        for label, age_class in composition.by_label().items()
        if (age := whole_age(label)) is not None
    }
    cautions = merged(caution.of(source) for age_share in shares.values() for caution in age_share.cautions)
    return AgeSample(shares, None, composition.origin, cautions).from_age(0)


def samples(surveys: Surveys) -> dict[int, AgeSample]:
    """Each year's age sample, in order of year.

    Counts entered come first, then the study's own estimates, then proportions from earlier reports.
    """
    by_year = _from_entered_shares(surveys)
    for population in surveys.open_populations.values():
        by_year |= _from_open_population(population, surveys.study.settings.min_length)
    by_year |= _from_seasons(surveys)
    by_year |= _from_entered_counts(surveys)
    return {year: by_year[year] for year in sorted(by_year) if by_year[year].shares}


def _from_entered_shares(surveys: Surveys) -> dict[int, AgeSample]:
    by_year: dict[int, dict[int, Estimate]] = {}
    for row in surveys.study.rows("age_shares"):
        if (age := whole_age(row["age"])) is not None:
            by_year.setdefault(row["year"], {})[age] = share(row["proportion"], row.get("se", np.nan) ** 2)
    return {year: AgeSample(shares).from_age(0) for year, shares in by_year.items()}


def _from_open_population(population: Survey, min_length: float | None) -> dict[int, AgeSample]:
    """The ages in an open population's records, with each tagged fish counted once a year."""
    by_year = {}
    for year, captures in population.captures_by_year().items():
        counted = captures[~(captures.length < (min_length or 0))]
        aged = counted[counted.age != ""]
        if aged.empty:
            continue
        untagged = aged.fish_id < 0
        by_label = Counter(aged.age[untagged | ~aged.fish_id.duplicated()])
        counts = {age: fish for label, fish in by_label.items() if (age := whole_age(label)) is not None}
        by_year[year] = AgeSample.of(counts, population.origin)
        aged_first = pd.concat([aged, counted[counted.age == ""]], ignore_index=True)
        fish = aged_first[(aged_first.fish_id < 0) | ~aged_first.fish_id.duplicated()]
        if not aged_by_length(fish):
            continue
        if population.switches.earlier_models:
            by_year[year] = replace(by_year[year], cautions=(KEY_NOT_USED.of(str(year)),))
        else:
            shares = _of_whole_ages(keyed_shares(fish.length, fish.age))
            by_year[year] = AgeSample(shares, None, population.origin, (KEY_USED.of(str(year)),)).from_age(0)
    return by_year


def _of_whole_ages(by_label: Mapping[str, Estimate]) -> dict[int, Estimate]:
    """The shares of the ages in whole years, the youngest first."""
    by_age = {
        age: age_share for label, age_share in by_label.items() if (age := whole_age(label)) is not None
    }
    return {age: by_age[age] for age in sorted(by_age)}


def _from_seasons(surveys: Surveys) -> dict[int, AgeSample]:
    """The age composition of each year that has just one survey, or a total of sections."""
    stock_total = result_or_none(section_total_of(surveys))
    sources: list[tuple[int | None, Callable[[], Composition]]] = [
        (survey.year, partial(surveys.composition, name, "age"))
        for name, survey in surveys.seasonal.items()
        if not stock_total or (name not in stock_total.members and survey.year != stock_total.year)
    ]
    if stock_total:
        sources.append((stock_total.year, partial(stock_total.composition, "age")))
    sources_in_year = Counter(year for year, _ in sources)
    by_year = {}
    for year, make_composition in sources:
        if year and sources_in_year[year] == 1 and (composition := none_if_refused(make_composition)):
            by_year[year] = from_composition(composition, str(year))
    return by_year


def _from_entered_counts(surveys: Surveys) -> dict[int, AgeSample]:
    """The rows of the table of ages that give a year and name no survey."""
    by_year: dict[int, list[Row]] = {}
    for row in surveys.study.rows("age_counts"):
        if "year" in row and "experiment" not in row:
            by_year.setdefault(row["year"], []).append(row)
    by_rows = {year: from_rows(rows, surveys) for year, rows in by_year.items()}
    return {year: sample for year, sample in by_rows.items() if sample.shares}


def from_rows(rows: Sequence[Row], surveys: Surveys) -> AgeSample:
    """The whole ages in rows of the table of ages: as counted, or as adjusted if every row is."""
    is_adjusted = all("adjusted_abundance" in row for row in rows) and any(row["sampled"] for row in rows)
    if is_adjusted and not switches_of(surveys.study).earlier_models:
        composition = of_sample({"age_counts": rows}, "age", "field")
        if composition:
            return from_composition(composition)
    counts: Counter[int] = Counter()
    for row in rows:
        if (age := whole_age(row["age"])) is not None:
            counts[age] += row["sampled"]
    return AgeSample.of(counts)


def commonest_age(ages: Mapping[int, AgeSample]) -> int:
    """The age with the largest share, with every year counting alike."""
    totals: dict[int, float] = {}
    for sample in ages.values():
        for age, age_share in sample.shares.items():
            totals[age] = totals.get(age, 0) + age_share.value
    return max(totals, key=totals.__getitem__)


def abundance_at_age(
    abundance: Mapping[int, Estimate], ages: Mapping[int, AgeSample]
) -> dict[int, dict[int, Estimate]]:
    """N(a, t) = p(a, t) × N(t), by year and then age, for the years with ages and more than a bound."""
    at_age = {}
    for year in _years_with_ages(abundance, ages):
        sample = ages[year]
        at_age[year] = {
            age: product(age_share, abundance[year]).cautioned(*sample.cautions)
            for age, age_share in sample.shares.items()
        }
    return at_age


def _years_with_ages(abundance: Mapping[int, Estimate], ages: Mapping[int, AgeSample]) -> list[int]:
    """The years that have an age sample, and an abundance that is more than a bound."""
    return [year for year, fish in abundance.items() if year in ages and not fish.is_bound]


def survival_at_age(at_age: Mapping[int, Mapping[int, Estimate]]) -> dict[int, dict[int, float]]:
    """N(a + 1, t + 1) / N(a, t). Above 1, fish of that age were still growing into the assessed group."""
    survival = {}
    for year, by_age in at_age.items():
        if year + 1 in at_age:
            next_year = {age: fish.value for age, fish in at_age[year + 1].items()}
            survival[year] = {
                age: next_year.get(age + 1, 0.0) / fish.value for age, fish in by_age.items() if fish.value
            }
    return survival


def full_recruitment_age(survival: Mapping[int, Mapping[int, float]]) -> int | None:
    """The youngest age whose year classes, on the geometric average, shrink from one year to the next."""
    for age in sorted({age for by_age in survival.values() for age in by_age}):
        rates = [by_age[age] for by_age in survival.values() if by_age.get(age)]
        if rates and np.log(rates).mean() <= 0:
            return age
    return None


def recruitment_groups(
    abundance: Mapping[int, Estimate],
    recruits: Mapping[int, Estimate],
    ages: Mapping[int, AgeSample],
    youngest: int,
    full_age: int,
) -> dict[int, tuple[RecruitmentGroup, RecruitmentGroup]]:
    """The partly and the fully recruited fish of each year (FDS 91-11, eq. 12-23).

    Fish are partly recruited from age `youngest`, and fully from `full_age`. `recruits` are the whole
    stock's, from each year to the next.
    """

    def fish_aged(year: int, first_age: int, last_age: int = OLDEST) -> Estimate:
        return product(ages[year].share(first_age, last_age), abundance[year])

    years = _years_with_ages(abundance, ages)
    groups = {}
    for year in years:
        partly = RecruitmentGroup(fish_aged(year, youngest, full_age - 1), None, None)
        fully = RecruitmentGroup(fish_aged(year, full_age), None, None)
        if year + 1 in years and fully.abundance.value:
            newly_full = fish_aged(year + 1, full_age, full_age)
            survival = survival_from_abundance(fully.abundance, fish_aged(year + 1, full_age + 1))
            fully = RecruitmentGroup(fully.abundance, survival, newly_full)
            if year in recruits and partly.abundance.value:
                too_young = fish_aged(year + 1, 0, youngest - 1)
                newly_partial = difference(difference(recruits[year], newly_full), too_young)
                survivors = difference(fish_aged(year + 1, youngest, full_age - 1), newly_partial)
                if newly_partial.value < 0:
                    newly_partial = newly_partial.cautioned(NEGATIVE_RECRUITMENT)
                survival = survival_from_abundance(partly.abundance, survivors)
                partly = RecruitmentGroup(partly.abundance, survival, newly_partial)
        groups[year] = partly, fully
    return groups
