"""Put a study to the stock model, and decline if the model cannot reproduce it.

A `Figure` is a value and its error, which for most is an SD on the log scale.
"""

import math
from dataclasses import replace

import numpy as np

from fishstock_core.advice.evidence import PROJECTION_NEEDS, SurveyedYear
from fishstock_core.advice.inputs import USUAL_ABUNDANCE_CV
from fishstock_core.advice.today import RELEASE_SD, Today, keep_share_prior, log_sd
from fishstock_core.advice.years_ahead import fishing_effort
from fishstock_core.advice.years_ahead.fished_years import FishedYears
from fishstock_core.errors import InputError
from fishstock_core.estimate import Array
from fishstock_core.messages import Message
from fishstock_core.methods.fishery import stock_model
from fishstock_core.methods.fishery.measured import (
    NAMES,
    YEAR_CLASS_SD,
    ClassShares,
    Figure,
    Measured,
    MeasuredYear,
)
from fishstock_core.methods.fishery.stock_model import StockFit, scatter
from fishstock_core.stock.life_history import LifeHistory
from fishstock_core.study.species import Sourced

# The quantiles of the stock's lengths at which the model's length classes start, after the first.
_CLASS_STARTS = (0.12, 0.27, 0.44, 0.6, 0.74, 0.85, 0.93, 0.98)
# The log SD of a figure that the user enters, where it has none of its own.
_ENTERED_SDS = {"asymptote": 0.015, "growth_rate": 0.04, "length_cv": 0.08, "natural_mortality": 0.08}
# A stock is never exactly as a model has it, however well it is measured.
_MODEL_ERROR, _GROWTH_ERROR = 0.05, 0.012
# The typical miss, in SEs, beyond which there is no projection. Ages are often misread, so they may
# miss more.
_WORST_SCATTER = {
    "abundance": 2.2,
    "harvest": 2.2,
    "lengths": 2.2,
    "ages": 4.5,
    "survival": 3.0,
    "growth": 3.0,
}
# The most SDs by which a fitted parameter may lie from its prior.
_WORST_INPUT = 4.0
# What a reader calls each kind of data that the model is fitted to.
DATA_NOUNS = {
    "abundance": "yearly abundance",
    "harvest": "harvest",
    "lengths": "lengths",
    "ages": "ages",
    "survival": "survival",
    "growth": "growth",
}


def fitted(fished: FishedYears, life: LifeHistory) -> StockFit:
    """The stock model fitted to the study. It needs an abundance, a harvest that fits it, and lengths."""
    today = fished.today
    today.abundance()  # refuses a study that has none
    fished.check()
    if today.lengths is None or today.lengths.sampled < 20:
        finding = "The years ahead need the lengths of 20 or more fish from the latest survey."
        remedy = "Add field files with a length column, or a table of length counts."
        raise InputError(Message(PROJECTION_NEEDS, finding, remedy))
    return stock_model.fit(_data_to_fit(fished, life), today.seed)


def misfit(fit: StockFit) -> Message | None:
    """Why the model cannot be believed for this stock. None if it can."""
    residuals = fit.closest.residuals()
    missed = [
        noun
        for kind, noun in DATA_NOUNS.items()
        if kind in residuals and scatter(residuals[kind][0]) > _WORST_SCATTER[kind]
    ]
    years_inside, years = years_fitted(fit)
    if years > 2 and years_inside < 0.6 * years:
        missed = list(dict.fromkeys([DATA_NOUNS["abundance"], *missed]))
    named = fit.best.values[0, : len(NAMES)]
    strained = np.abs(named).max() > _WORST_INPUT or fit.best.measured.year_class_sd > 1.25
    if not missed and not strained:
        return None
    subject = " or ".join(missed) or "lengths and history with any likely growth, mortality and year classes"
    return Message(
        "refusal",
        f"The model cannot reproduce this stock's own {subject}, so it makes no projection.",
        "Check the current rules, the harvest and its share, the species, and any growth or mortality that "
        "you entered.",
    )


def years_fitted(fit: StockFit) -> tuple[int, int]:
    """In how many years the model lies within the survey's 95% interval, and of how many."""
    residuals = fit.best.residuals()["abundance"][0]
    return int((np.abs(residuals) < 1.96).sum()), len(residuals)


def _data_to_fit(fished: FishedYears, life: LifeHistory) -> Measured:
    """The study's surveys, harvests, growth and priors, as the stock model takes them."""
    today = fished.today
    inputs, lengths = today.inputs, today.lengths
    assert lengths
    smallest = max(inputs["smallest_length"], 1)
    starts = np.unique(
        [smallest, *(max(round(lengths.quantile(share)), smallest) for share in _CLASS_STARTS)]
    )
    surveyed = today.evidence.history | {0: today.evidence.now}
    priors = _priors(today, life) | {"fishing": (fishing_effort.rough_rate(fished), 1.5)}
    youngest, oldest = _age_range(surveyed, priors, smallest)
    years = [
        replace(
            _measured_year(surveyed.get(fished.survey_year - year), starts, youngest, oldest),
            harvest=fished.harvests.get(year),
            catch=fished.catches.get(year),
        )
        for year in fished.years
    ]
    latest = fished.years.index(fished.survey_year)
    years[latest] = replace(
        years[latest], abundance=(today.abundance(), max(log_sd(inputs.cv("abundance")), 0.02))
    )
    recruits_cv = inputs.get("recruits_cv")
    return Measured(
        years=tuple(years),
        ages=np.arange(youngest, oldest + 1),
        smallest=smallest,
        pivot=max(lengths.quantile(0.5), smallest),
        surveyed=latest,
        regimes=tuple(map(fished.regime, fished.years)),
        past_regime=fished.regime(fished.years[0] - 1),
        effort=fishing_effort.yearly_prior(fished),
        past_fishing_sd=fishing_effort.past_sd(fished),
        priors=priors,
        length_at_age=_length_at_age(life, smallest, youngest, oldest),
        increments=_increments(life, smallest),
        year_class_sd=YEAR_CLASS_SD if recruits_cv is None else max(log_sd(recruits_cv), 0.05),
        learns_year_class_sd=recruits_cv is None,
        ties_mortality_to_growth="natural_mortality" not in inputs.entered,
    )


def _age_range(
    surveyed: dict[int, SurveyedYear], priors: dict[str, Figure], smallest: float
) -> tuple[int, int]:
    """The model's youngest and oldest ages. `surveyed` is by years before the starting year."""
    aged_years = [year for year in surveyed.values() if year.ages]
    ages_seen = [
        age for year in aged_years if year.ages for age, share in year.ages.shares.items() if share.value > 0
    ]
    latest_has_every_age = surveyed[0].ages and not surveyed[0].ages_from
    young_left_out = any(year.ages_from for year in aged_years) and not latest_has_every_age
    youngest = 1 if young_left_out or not ages_seen else min(ages_seen)
    if len(surveyed) < 3 and youngest > 1:
        youngest -= 1  # so few years may have missed a weak youngest class
    old_age = max(ages_seen) + 5 if ages_seen else _old_age(priors, smallest)
    return youngest, int(np.clip(old_age, youngest + 14, youngest + 40))


def _old_age(priors: dict[str, Figure], smallest: float) -> float:
    """An age that few fish reach, even in a stock that grows and dies one SD more slowly than expected."""
    growth_rate, natural_mortality = (
        priors[name][0] * math.exp(-priors[name][1]) for name in ("growth_rate", "natural_mortality")
    )
    age_at_smallest = -math.log1p(-min(smallest / priors["asymptote"][0], 0.85)) / growth_rate
    return age_at_smallest + 2.5 / natural_mortality


def _measured_year(year: SurveyedYear | None, starts: Array, youngest: int, oldest: int) -> MeasuredYear:
    """One year's surveys in the model's length classes (`starts`) and ages, with its error added."""
    if year is None:
        return MeasuredYear()
    abundance = survival = ages = None
    if year.abundance:
        cv = year.abundance.cv if math.isfinite(year.abundance.cv) else USUAL_ABUNDANCE_CV
        abundance = year.abundance.value, math.hypot(log_sd(cv), _MODEL_ERROR)
    if year.survival:
        se = year.survival.se if math.isfinite(year.survival.se) else 0.1
        survival = year.survival.value, math.hypot(se, _MODEL_ERROR)
    if year.ages:
        first_age = min(max(year.ages_from, youngest), oldest)
        age_class = np.clip(list(year.ages.shares), first_age, oldest) - first_age
        shares = np.bincount(age_class, [share.value for share in year.ages.shares.values()])
        # Old fish are hard to age, so the oldest few are one class.
        last_class = int(np.argmax(shares.cumsum() > 0.96))
        shares = np.append(shares[:last_class], shares[last_class:].sum())
        ages = ClassShares(first_age + np.arange(last_class + 1), shares, year.ages.effective_size)
    lengths = year.lengths.sample(starts) if year.lengths else None
    return MeasuredYear(abundance, year.from_age, lengths, ages, survival=survival)


def _priors(today: Today, life: LifeHistory) -> dict[str, Figure]:
    """The middle and the SD of each parameter before the fit. What the user entered is held closely."""
    inputs, species, lengths = today.inputs, life.study.species, today.lengths
    assert lengths
    priors = {
        "asymptote": (1.02 * lengths.quantile(0.99), 0.17),
        "growth_rate": _species_prior(species.growth_rate if species else None, (0.2, 0.55)),
        "natural_mortality": _species_prior(species.natural_mortality if species else None, (0.28, 0.6)),
        "length_cv": _length_cv_prior(life, inputs["smallest_length"]),
        "t0": (inputs["t0"], 0.1) if "t0" in inputs.entered else (-0.3, 0.6),
        "natural_slope": (0.0, 0.05 if "natural_mortality" in inputs.entered else 0.2),
        **today.sizes_kept.priors,
        "ramp": (0.008 * max(inputs["smallest_length"], 50), 1.3),
        "release_error": (1.0, RELEASE_SD),
        "keep_share": keep_share_prior(inputs),
        "abundance": (today.abundance(), 1.5),
    }
    priors |= {name: (inputs[name], sd) for name, sd in _ENTERED_SDS.items() if name in inputs.entered}
    if se := inputs.get("natural_mortality_se"):
        natural_mortality, _ = priors["natural_mortality"]
        priors["natural_mortality"] = natural_mortality, log_sd(se / natural_mortality)
    return priors


def _species_prior(usual_range: Sourced[tuple[float, float]] | None, otherwise: Figure) -> Figure:
    """A lognormal prior that puts nine stocks in ten within the species' usual range."""
    if usual_range is None:
        return otherwise
    low, high = usual_range.value
    return math.sqrt(low * high), max(abs(math.log(high / low)) / 3.3, 0.1)


def _length_cv_prior(life: LifeHistory, smallest: float) -> Figure:
    """The spread of length within an age, from ages that are well sampled and wholly above `smallest`."""
    at_age = life.length_at_age.dropna().query(f"sampled >= 10 and mean - 2 * sd > {smallest}")
    if len(at_age) < 2:
        return 0.085, 0.3
    cv = np.average(at_age.sd / at_age["mean"], weights=at_age.sampled)
    return float(np.clip(cv, 0.03, 0.3)), 0.15


def _length_at_age(life: LifeHistory, smallest: float, youngest: int, oldest: int) -> Array:
    """Rows of age, mean length, its SE, and whether fish under `smallest` were sampled too."""
    if life.study.rows("length_at_age"):
        at_age = life.length_at_age
        every_size = (at_age["mean"] < 1.2 * smallest) & (at_age["mean"].min() < smallest)
        # A table's errors in ageing and between years are not known, and are larger than one survey's.
        least_error = _GROWTH_ERROR * 3
    else:
        at_age = life.recorded_length_at_age(smallest)
        at_age = at_age.assign(sampled=at_age.effective)
        every_size = np.zeros(len(at_age), dtype=bool)
        least_error = _GROWTH_ERROR
    se = at_age["mean"] * np.sqrt(0.09**2 / at_age.sampled + least_error**2)
    rows = np.column_stack([at_age.index, at_age["mean"], se, every_size]).astype(float)
    age = rows[:, 0]
    return rows[(age >= youngest) & (age < oldest) & (age % 1 == 0)]


def _increments(life: LifeHistory, smallest: float) -> Array:
    """For the smaller and the larger half of tagged fish: from and to length, yearly growth and its SE."""
    at_release, _, years_at_large = life.increments.T[:3]
    tagged = life.increments[(years_at_large >= 0.75) & (years_at_large <= 1.5) & (at_release >= smallest)]
    if len(tagged) < 10:
        return np.empty((0, 4))
    rows = []
    for half in np.array_split(tagged[tagged[:, 0].argsort()], 2):
        at_release, at_recapture, years_at_large = half.T[:3]
        growth = (at_recapture - at_release) / years_at_large
        se = math.hypot(growth.std() / math.sqrt(len(half)), 0.15 * growth.mean(), 1.5)
        rows.append((at_release[0], at_release[-1] + 1, growth.mean(), se))
    return np.array(rows)
