"""Growth, maturity, sex ratio and weight, from count tables or else from the fish records."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishstock_core.errors import InputError, NoResult, catch_refusal
from fishstock_core.estimate import Array, Estimate, product, proportion, share
from fishstock_core.methods.life_history.age_length_key import apply_key
from fishstock_core.methods.life_history.growth import Growth, fabens, length_weight, von_bertalanffy
from fishstock_core.methods.life_history.maturity import Probit, probit
from fishstock_core.methods.regression import Line
from fishstock_core.records import cells
from fishstock_core.records.captures import Records
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.stock.ages_by_year import AgeSample, whole_age
from fishstock_core.stock.yearly_series import Series
from fishstock_core.study.switches import switches_of
from fishstock_core.survey.composition.keyed_samples import lengths_by_age, weights_of
from fishstock_core.survey.surveys import Surveys

# Over a shorter time at large, measuring error swamps growth.
SHORTEST_YEARS_AT_LARGE = 0.05
_DAYS_IN_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Maturity:
    """The fish `examined` and `mature` at each of `sizes`, which are ages or lengths, and their curve."""

    sizes: Array
    examined: Array
    mature: Array
    curve: Probit | NoResult
    origin: str


@dataclass(frozen=True)
class MatureFish:
    """One year's mature fish. The sexes are None in a study with no fish sexed."""

    total: Estimate
    males: Estimate | None
    females: Estimate | None


@dataclass(frozen=True, eq=False)
class AgeLengthKey:
    """`aged` counts the aged fish, with a row for each length class in `starts` and a column for each age.

    `shares` are those of each age among all measured fish, of which `unaged` had no age.
    """

    starts: Array
    ages: list[int]
    aged: Array
    unaged: int
    shares: list[Estimate]


def life_history_of(surveys: Surveys) -> "LifeHistory":
    """The study's life history, which is remembered with all that it has worked out."""
    return surveys.remembered("life history", lambda: LifeHistory(surveys))


class LifeHistory:
    """What all the study's surveys together show of growth, maturity, sex and weight."""

    def __init__(self, surveys: Surveys) -> None:
        self.surveys, self.study = surveys, surveys.study

    @cached_property
    def fish(self) -> pd.DataFrame:
        """Each fish once a year, with `years` its age in whole years.

        Where a year's aged fish were chosen by length, their `key_weight` makes them stand for all its fish.
        """
        captures = self.surveys.captures
        if captures is None:
            return pd.DataFrame(
                {
                    name: pd.Series(dtype=float)
                    for name in ("length", "years", "mature", "weight", "event_year", "sex", "key_weight")
                }
            )
        # Of a fish's captures in one year, one that has an age is kept.
        aged_first = captures.sort_values("age", ascending=False)
        repeated = aged_first.duplicated(["survey", "fish_id", "event_year"]).sort_index()
        once = (captures.fish_id < 0) | ~repeated
        fish = captures[once & (captures.status != "lost_tag")]
        years = cells.parse_column(fish.age.to_numpy(), _whole_age_or_nan, float)
        return fish.assign(years=years, key_weight=self._key_weights(fish))

    def _key_weights(self, fish: pd.DataFrame) -> Array:
        weights = np.ones(len(fish))
        if switches_of(self.study).earlier_models or self.surveys.origin == "reconstructed":
            return weights
        if (fish.age != "").any():
            for rows in fish.groupby(["survey", "event_year"], dropna=False).indices.values():
                weights[rows] = weights_of(fish.iloc[rows])
        return weights

    @property
    def is_keyed(self) -> bool:
        """Whether aged fish of the records are weighted by an age-length key."""
        return bool((self.fish.key_weight != 1).any())

    def recorded_length_at_age(self, shortest: float = 0) -> pd.DataFrame:
        """By age, of the records' fish from this length up: as `lengths_by_age` gives it."""
        aged = self.fish[self.fish.length >= shortest].dropna(subset="years")
        return lengths_by_age(aged.years, aged.length, aged.key_weight)

    def origin(self, table: str) -> str:
        """The origin of this count table if the study has it, or else that of the fish records."""
        if table in self.study.tables:
            return "reconstructed" if self.study.tables[table].reconstructed else "field"
        return self.surveys.origin

    @cached_property
    def length_at_age(self) -> pd.DataFrame:
        """By age: fish `sampled`, and the `mean` and `sd` of their lengths."""
        rows = self.study.rows("length_at_age")
        if not rows:
            return self.recorded_length_at_age()[["sampled", "mean", "sd"]]
        table = pd.DataFrame(rows).reindex(columns=["age", "sampled", "mean_length_mm", "sd_mm"])
        sampled = table.sampled.fillna(1).clip(lower=1)
        totals = pd.DataFrame({"sampled": sampled, "sum": sampled * table.mean_length_mm, "sd": table.sd_mm})
        by_age = totals.groupby(table.age)
        return pd.DataFrame(
            {
                "sampled": by_age.sampled.sum(),
                "mean": by_age["sum"].sum() / by_age.sampled.sum(),
                "sd": by_age.sd.mean(),
            }
        )

    def growth_curve(self, with_t0: bool) -> Growth | NoResult:
        """The von Bertalanffy curve of the table of mean length at age, or else of the aged fish.

        The table's means are weighted by 1 / SE if every row has an SE, and otherwise by the fish sampled.
        """
        rows = self.study.rows("length_at_age")
        if rows:
            ages, lengths = np.array([(row["age"], row["mean_length_mm"]) for row in rows]).T
            all_have_se = all(row.get("se_mm") for row in rows)
            weights = np.array(
                [1 / row["se_mm"] if all_have_se else max(row.get("sampled", 1), 1) for row in rows],
                dtype=float,
            )
            return catch_refusal(lambda: von_bertalanffy(ages, lengths, weights, with_t0))
        aged = self.fish.dropna(subset=["years", "length"])
        if aged.empty:
            return NoResult.because(
                "Growth needs fish with a length and an age in whole years, or a table of mean length at age."
            )
        ages, lengths, weights = (aged[column].to_numpy() for column in ("years", "length", "key_weight"))
        return catch_refusal(lambda: von_bertalanffy(ages, lengths, weights, with_t0, self.is_keyed))

    @cached_property
    def growth(self) -> Growth | NoResult:
        """The curve from ages that the study's settings choose: with t₀, or through the origin."""
        return self.growth_curve(not self.study.settings.growth_through_origin)

    @cached_property
    def increments(self) -> Array:
        """Length at release, length at recapture and years between, a row for each recapture."""
        by_survey = [_increments(records) for records in self.surveys.records.values()]
        pairs = np.vstack([np.empty((0, 3)), *by_survey])
        return pairs[np.isfinite(pairs).all(axis=1) & (pairs[:, 2] >= SHORTEST_YEARS_AT_LARGE)]

    @cached_property
    def tag_growth(self) -> Growth | NoResult:
        """The curve from the growth of tagged fish, by Fabens's method."""
        if not (self.increments[:, 2] >= 0.5).any():
            return NoResult.because(
                "Growth from tags needs fish recaptured at least half a year after they were tagged."
            )
        return catch_refusal(lambda: fabens(*self.increments.T))

    def maturity(self, by: str) -> Maturity | None:
        """Maturity by "age" or by "length", or None with no data. A length class is taken at its midpoint."""
        rows = self.study.rows(f"maturity_at_{by}")
        if rows:
            sizes = [row["age"] if by == "age" else class_midpoint(row) for row in rows]
            table = pd.DataFrame(
                {"examined": [row["examined"] for row in rows], "mature": [row["mature"] for row in rows]},
                index=sizes,
            ).sort_index()
        else:
            width = self.study.settings.length_class_mm
            size = self.fish.years if by == "age" else self.fish.length // width * width + (width - 1) / 2
            table = self.fish.mature.groupby(size).agg(examined="count", mature="sum").query("examined > 0")
            if by == "age" and self.is_keyed:
                weights = self.fish.key_weight.where(self.fish.mature.notna())
                share_mature = (weights * self.fish.mature).groupby(size).sum() / weights.groupby(size).sum()
                table = table.assign(mature=table.examined * share_mature)
        if table.empty:
            return None
        counts = (
            table.index.to_numpy(dtype=float),
            table.examined.to_numpy(dtype=float),
            table.mature.to_numpy(dtype=float),
        )
        return Maturity(*counts, catch_refusal(lambda: probit(*counts)), self.origin(f"maturity_at_{by}"))

    @cached_property
    def maturity_at_age(self) -> Maturity | None:
        return self.maturity("age")

    def mature_share(self, age: int) -> Estimate | None:
        """The share observed at that age, else the curve's, else all or none by the age at maturity."""
        observed, maturity_age = self.maturity_at_age, self.study.settings.maturity_age
        if observed is None:
            return None if maturity_age is None else share(age >= maturity_age, 0)
        usable = (observed.sizes == age) & (observed.examined > 1) & (observed.mature <= observed.examined)
        if usable.any():
            return proportion(observed.mature[usable][0], observed.examined[usable][0])
        if isinstance(observed.curve, NoResult) or age <= 0:
            observed_shares = np.minimum(observed.mature / np.maximum(observed.examined, 1), 1)
            return share(np.interp(age, observed.sizes, observed_shares), 0)
        return share(observed.curve.mature_at(age), 0)

    @cached_property
    def sexes(self) -> dict[int | None, tuple[int, int]]:
        """Males and females by year, from the count table, or else of the fish not recorded as immature."""
        entered = {
            row.get("year"): (row["males"], row["females"])
            for row in self.study.rows("sex_counts")
            if "experiment" not in row
        }
        fish = self.fish[self.fish.mature != 0]
        recorded = {
            int(year) if np.isfinite(year) else None: ((sex == "Male").sum(), (sex == "Female").sum())
            for year, sex in fish.sex.groupby(fish.event_year, dropna=False)
        }
        return {
            year: (int(males), int(females))
            for year, (males, females) in (entered or recorded).items()
            if males + females
        }

    def mature_fish(self, series: Series) -> dict[int, MatureFish]:
        """N × Σ p(age)·q(age) × sex ratio (FDS 91-11, eq. 25). A year with no sex sample uses all years'."""
        by_year = {}
        for year, abundance in series.of("recruited").items():
            fraction = self._mature_fraction(series.ages[year]) if year in series.ages else None
            if fraction is None:
                continue
            mature = product(fraction, abundance)
            males = females = None
            if self.sexes:
                counts = self.sexes.get(year) or np.mean(list(self.sexes.values()), axis=0).tolist()
                males, females = (product(proportion(n, sum(counts)), mature) for n in counts)
            by_year[year] = MatureFish(mature, males, females)
        return by_year

    def _mature_fraction(self, sample: AgeSample) -> Estimate | None:
        """Σ p·q, where p is the share of the sample at an age and q the share of that age that is mature."""
        pairs = [
            (p.value, q) for age, p in sample.shares.items() if (q := self.mature_share(age)) is not None
        ]
        if not pairs:
            return None
        fraction = sum(p * q.value for p, q in pairs)
        between_ages = sum(p * (q.value - fraction) ** 2 for p, q in pairs)
        variance_of_ages = between_ages / max(sample.effective_size - 1, 1)
        variance_of_maturity = sum(p**2 * q.variance for p, q in pairs)
        return share(fraction, variance_of_ages + variance_of_maturity).cautioned(*sample.cautions)

    @cached_property
    def weighed(self) -> pd.DataFrame:
        """The fish that have both a weight and a length."""
        return self.fish[(self.fish.weight > 0) & (self.fish.length > 0)]

    def length_weight(self) -> Line:
        """The regression of log weight on log length."""
        if len(self.weighed) < 3:
            raise InputError("Weight at length needs a weight column in the field files.")
        return length_weight(self.weighed.length.to_numpy(), self.weighed.weight.to_numpy())

    def age_length_key(self, year: int | None) -> AgeLengthKey:
        """The key of one year's fish, or of all fish if `year` is None.

        Years are kept apart, since a key carries the strength of its year's age classes.
        """
        fish = self.fish[self.fish.length.notna()]
        if year:
            fish = fish[fish.event_year == year]
        aged = fish[fish.years.notna()]
        if aged.empty:
            raise InputError(
                "An age-length key needs fish records with both a length and an age in whole years."
            )
        width = self.study.settings.length_class_mm
        measured = (fish.length // width).value_counts().sort_index()
        table = pd.crosstab(aged.length // width, aged.years).reindex(measured.index, fill_value=0)
        shares = apply_key(measured.to_numpy(), table.to_numpy())
        return AgeLengthKey(
            measured.index.to_numpy() * width,
            [int(age) for age in table.columns],
            table.to_numpy(),
            len(fish) - len(aged),
            shares,
        )


def class_midpoint(row: Row) -> float:
    """The middle of a count table's length class, or its lower end if it has no upper one."""
    midpoint: float = (row["min_length_mm"] + row.get("max_length_mm", row["min_length_mm"])) / 2
    return midpoint


def _whole_age_or_nan(label: str) -> float:
    age = whole_age(label)
    return np.nan if age is None else age


def _increments(records: Records) -> Array:
    """Length at release, length at recapture and years between, for each recapture in one survey's records.

    A capture with no date takes the middle of its event, or else its event's year.
    """
    recaptures = records.counted[records.counted.previous >= 0]
    releases = records.captures.iloc[recaptures.previous]
    event_days = np.array([event.middle for event in records.events], dtype=float)
    event_years = np.array([event.year or np.nan for event in records.events], dtype=float)
    event_days = np.where(np.isfinite(event_days), event_days, event_years * _DAYS_IN_YEAR)
    release_day, recapture_day = (
        np.where(np.isfinite(captures.day), captures.day, event_days[captures.occasion])
        for captures in (releases, recaptures)
    )
    years_at_large = (recapture_day - release_day) / _DAYS_IN_YEAR
    return np.column_stack([releases.length, recaptures.length, years_at_large])
