"""The inputs of the what-if model, taken from the study where it has them and assumed where it does not."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from fishstock_core.caution import Caution, merged
from fishstock_core.errors import InputError, known, possible
from fishstock_core.estimate import Array, Estimate
from fishstock_core.methods.growth import Growth
from fishstock_core.methods.maturity import Probit
from fishstock_core.stock import ages_by_year
from fishstock_core.stock.ages_by_year import AgeSample
from fishstock_core.stock.headlines import headline
from fishstock_core.stock.life_history import life_history_of
from fishstock_core.stock.salmon import spawns_once
from fishstock_core.stock.section_total import section_total_of
from fishstock_core.stock.yearly_series import ENTERED, Series, series_of
from fishstock_core.survey.composition import Composition
from fishstock_core.survey.surveys import Surveys

Source = Literal["estimated", "entered", "assumed"]

# The least and greatest value that each input may be given.
RANGES = {
    "abundance": (1, 1e9),
    "abundance_se": (0, 1e9),
    "harvest": (0, 1e9),
    "harvest_share": (0, 1),
    "natural_mortality": (0.01, 3),
    "natural_mortality_se": (0, 2),
    "recruits": (0, 1e9),
    "recruits_cv": (0, 3),
    "asymptote": (10, 5000),
    "growth_rate": (0.01, 3),
    "t0": (-10, 5),
    "length_cv": (0.01, 0.5),
    "maturity_age": (0, 60),
    "smallest_length": (0, 5000),
    "large_length": (1, 5000),
    "fork_per_total": (0.5, 1),
    "keep_share": (0.01, 1),
    "creel_limit": (1, 100),
    "kept_per_angler": (0.01, 20),
    "keeps_going": (0, 0.95),
}
# A harvest from longer ago than this is of another fishery.
RECENT_YEARS = 5


@dataclass(frozen=True)
class Input:
    value: float
    source: Source
    basis: str


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the study knows, before any assumption. `lengths` are class midpoints and their shares."""

    abundance: Estimate
    abundance_source: Source
    year: int | None
    series: Series
    ages: AgeSample | None
    lengths: tuple[Array, Array] | None
    growth: Growth | None
    length_cv: float | None
    maturity: Probit | None
    harvest: tuple[int, int] | None
    creel: Array | None
    total_length: bool
    origin: str
    cautions: tuple[Caution, ...]

    @cached_property
    def arrivals(self) -> dict[int, float]:
        """Where recruits have entered: fish at each age beyond last year's survivors, summed over years."""
        at_age = ages_by_year.abundance_at_age(self.series.of("recruited"), self.series.ages)
        gains: dict[int, float] = {}
        for year, survival in self.series.of("survival").items():
            for age, now in at_age[year + 1].items() if year in at_age and year + 1 in at_age else ():
                before = at_age[year][age - 1].value if age - 1 in at_age[year] else 0.0
                gains[age] = gains.get(age, 0.0) + now.value - survival.value * before
        return {age: gain for age, gain in gains.items() if gain > 0}

    @property
    def mortality_years(self) -> dict[int, tuple[float, float, float]]:
        """Z, F for the whole harvest, and V(Z), in each year that has them."""
        rates = {year: row.mortality for year, row in self.series.years.items() if row.mortality}
        return {year: (m.total.value, m.fishing.value, m.total.variance) for year, m in rates.items()}


@dataclass
class Inputs:
    entered: Mapping[str, float]
    values: dict[str, Input] = field(default_factory=dict)

    def __getitem__(self, name: str) -> float:
        return self.values[name].value

    def settle(self, name: str, value: float, source: Source, basis: str) -> float:
        """The user's own value comes before the study's."""
        if name in self.entered:
            low, high = RANGES[name]
            if not low <= self.entered[name] <= high:
                raise InputError(
                    f"The value entered for {name.replace('_', ' ')} must lie between "
                    f"{low:g} and {high:,.0f}."
                )
            value, source, basis = self.entered[name], "entered", "Your value"
        self.values[name] = Input(float(value), source, basis)
        return float(value)


def gather(surveys: Surveys) -> Evidence:
    if spawns_once(surveys):
        raise InputError(
            "This model is not for salmon, which die after spawning, so there is no stock of older fish to "
            "carry forward. Compare escapement with its goal instead."
        )
    study, series, life = surveys.study, series_of(surveys), life_history_of(surveys)
    found, stock = headline(surveys), known(section_total_of(surveys))
    if found is None:
        raise InputError(
            "What-if answers need one abundance estimate for the whole stock. Add field files or count "
            "tables first, or say how the latest surveys add up."
        )
    year, row = found.year, series.years.get(found.year or 0)
    abundance = row.recruited if row and row.recruited else found.estimate
    single = found.survey or next((e for e in surveys.seasonal.values() if year and e.year == year), None)
    if single is None and len(surveys.seasonal) == 1:
        (single,) = surveys.seasonal.values()

    def composition(kind: str) -> Composition | None:
        if stock and not found.survey:
            return possible(lambda: stock.composition(kind))
        return possible(lambda: surveys.composition(single.name, kind)) if single else None

    if abundance.value <= 0 or abundance.interval()[1] == math.inf:
        raise InputError(
            "The abundance estimate is only a lower bound, so the stock cannot be projected from it."
        )
    ages = series.ages.get(year) if year else None
    if ages is None and (aged := composition("age")):
        ages = ages_by_year.from_composition(aged)

    lengths = None
    if (measured := composition("length")) and measured.starts:
        starts = np.array(measured.starts)
        lengths = (
            starts + (np.diff(starts).min() if len(starts) > 1 else 10) / 2,
            np.array([c.proportion.value for c in measured.classes[: len(starts)]]),
        )
    elif life.fish.length.notna().any():
        sample = (
            life.fish.length[life.fish.length >= (study.settings.min_length or 0)]
            .round(-1)
            .value_counts(normalize=True)
            .sort_index()
        )
        lengths = sample.index.to_numpy(), sample.to_numpy()
    growth = known(life.growth) or known(life.tag_growth)
    spread = (life.length_at_age.sd / life.length_at_age["mean"]).dropna()
    maturity = known(life.maturity_at_age.curve) if life.maturity_at_age else None
    harvests = [(row["year"], row["harvest"]) for row in study.rows("harvest")]
    stale = [own for own in harvests if year and own[0] < year - RECENT_YEARS]
    harvests = [own for own in harvests if own not in stale]
    bag = study.rows("bag")
    if any(row["fish_kept"] > 100 for row in bag):
        raise InputError(
            "The creel table has an angler who kept more than 100 fish. Check that its "
            "columns are not swapped."
        )
    # Earlier years matter only through their rates, so a doubt about one that gave none stays with it.
    used = [abundance, *series.of("survival").values(), *series.of("recruits").values()]
    used += [growth.asymptote] if growth else []
    cautions = [
        *(caution for estimate in used for caution in estimate.cautions),
        *(ages.cautions if ages else measured.cautions if measured else ()),
    ]
    if stale and not harvests:
        message = f"The last harvest entered is that of {max(stale)[0]}, too long before {year} to be used."
        cautions.append(Caution("old_harvest", message))
    origins = [
        series.origin if year else surveys.origin,
        ages.origin if ages else surveys.origin,
        life.origin("length_at_age"),
    ]
    return Evidence(
        abundance,
        "entered" if row and row.source == ENTERED else "estimated",
        year,
        series,
        ages if ages and ages.shares else None,
        lengths,
        growth,
        float(spread.median()) if len(spread) and spread.median() > 0.01 else None,
        maturity,
        max(harvests, default=None),
        np.bincount([row["fish_kept"] for row in bag], [row["anglers"] for row in bag]) if bag else None,
        any(records.length_kind == "total" for records in surveys.records.values()),
        next((origin for origin in origins if origin != "field"), "field"),
        merged(cautions),
    )


def settle_inputs(surveys: Surveys, evidence: Evidence, entered: Mapping[str, float]) -> Inputs:
    """Everything but `recruits`, whose default depends on the model that these make."""
    study, inputs = surveys.study, Inputs(entered)
    settle, settings, species = inputs.settle, study.settings, study.species
    usual = f"The middle of the range for {species.name}" if species else ""
    when = f" for {evidence.year}" if evidence.year else ""
    abundance = settle(
        "abundance", evidence.abundance.value, evidence.abundance_source, f"The study's estimate{when}"
    )
    if math.isnan(evidence.abundance.variance):
        settle("abundance_se", 0.25 * abundance, "assumed", "A quarter of the abundance, as none was entered")
    else:
        settle(
            "abundance_se",
            evidence.abundance.cv * abundance,
            evidence.abundance_source,
            f"The study's estimate{when}",
        )
    if evidence.harvest:
        settle("harvest", evidence.harvest[1], "entered", f"The harvest of {evidence.harvest[0]}")
    else:
        settle(
            "harvest",
            round(0.1 * abundance),
            "assumed",
            "A tenth of the stock, as the study has no recent harvest",
        )
    share = settle("harvest_share", 1, "assumed", "All of the harvest comes from the assessed fish")

    lengths, curve = evidence.lengths, evidence.growth
    if curve:
        basis = "The growth curve on the Life history page"
        settle("asymptote", curve.asymptote.value, "estimated", basis)
        settle("growth_rate", curve.rate.value, "estimated", basis)
        settle("t0", curve.t0.value if curve.t0 else 0, "estimated", basis)
    elif lengths or "asymptote" in entered:
        longest = np.interp(0.99, np.cumsum(lengths[1]), lengths[0]) if lengths else 0
        settle("asymptote", round(longest / 0.95), "assumed", "A little above the longest fish measured")
        if species and species.growth_rate:
            settle("growth_rate", _middle(species.growth_rate.value), "assumed", usual)
        else:
            settle("growth_rate", 0.2, "assumed", "A middling rate for a freshwater sport fish")
        settle("t0", 0, "assumed", "Length zero at age zero")
    else:
        raise InputError(
            "What-if answers need fish lengths: field files with a length column, or a table of length "
            "counts or mean length at age."
        )
    if evidence.length_cv:
        settle("length_cv", evidence.length_cv, "estimated", "The median over ages")
    else:
        settle("length_cv", 0.1, "assumed", "A usual spread")

    rates = np.array(list(evidence.mortality_years.values())).reshape(-1, 3)
    if len(rates):
        natural = rates[:, 0] - share * rates[:, 1]
        between = natural.var(ddof=1) / len(natural) if len(natural) > 1 else 0
        spread = math.sqrt(max(between, np.nansum(rates[:, 2]) / len(rates) ** 2)) or 0.3 * abs(
            natural.mean()
        )
        settle(
            "natural_mortality",
            natural.mean(),
            "estimated",
            f"Total less fishing mortality, averaged over {len(rates)} years",
        )
        settle("natural_mortality_se", spread, "estimated", "The standard error of that average")
    elif species and species.natural_mortality and not curve:
        low, high = species.natural_mortality.value
        natural_mortality = settle("natural_mortality", _middle((low, high)), "assumed", usual)
        settle(
            "natural_mortality_se",
            natural_mortality * math.log(high / low) / 4,
            "assumed",
            "A quarter of that range",
        )
    else:
        natural_mortality = settle(
            "natural_mortality",
            1.5 * inputs["growth_rate"],
            "assumed",
            "1.5 times the growth rate (Jensen 1996)",
        )
        settle("natural_mortality_se", 0.3 * natural_mortality, "assumed", "30% of natural mortality")

    if evidence.maturity:
        settle(
            "maturity_age",
            evidence.maturity.point(0.5),
            "estimated",
            "The maturity curve on the Life history page",
        )
    elif settings.maturity_age is not None:
        settle("maturity_age", settings.maturity_age, "entered", "The study's age at maturity")
    else:
        settle(
            "maturity_age",
            round(inputs["t0"] + math.log(3) / inputs["growth_rate"]),
            "assumed",
            "The age at two thirds of full length (Jensen 1996)",
        )
    if settings.min_length:
        settle("smallest_length", settings.min_length, "entered", "The study's minimum length")
    else:
        settle(
            "smallest_length",
            lengths[0][np.argmax(np.cumsum(lengths[1]) > 0.01)] - 5 if lengths else 0,
            "assumed",
            "About the smallest fish measured",
        )
    categories = sorted(settings.size_categories.items(), key=lambda item: item[1])
    if len(categories) > 2:
        settle(
            "large_length",
            categories[2][1],
            "entered",
            f"The start of the {categories[2][0].lower()} size category",
        )
    else:
        settle("large_length", round(0.8 * inputs["asymptote"], -1), "assumed", "Four fifths of full length")
    if evidence.total_length:
        settle("fork_per_total", 1, "estimated", "The fish were measured in total length")
    elif species and species.fork_per_total:
        settle("fork_per_total", species.fork_per_total.value, "assumed", f"The preset for {species.name}")
    else:
        settle("fork_per_total", 0.92, "assumed", "A usual ratio; it differs by species")
    settle("keep_share", 0.5, "assumed", "Anglers release half of the fish that they could keep")

    if evidence.creel is not None:
        settle(
            "creel_limit",
            max(len(evidence.creel) - 1, 1),
            "assumed",
            "The most fish that any angler in the creel kept",
        )
    else:
        settle(
            "creel_limit",
            study.what_if.status_quo.bag_limit or 5,
            "assumed",
            "The status quo's limit, or else five",
        )
        settle("kept_per_angler", 1, "assumed", "One fish a day on average, as the study has no creel table")
    settle("keeps_going", 0.6, "assumed", "Used only to raise a bag limit above the creel's")
    return inputs


def _middle(span: tuple[float, float]) -> float:
    """Rates vary by factors, so the middle is the geometric one."""
    return round(math.sqrt(span[0] * span[1]), 2)
