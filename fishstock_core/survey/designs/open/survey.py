"""A population followed over time: its series, and the classical Jolly-Seber estimates beside it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pandas as pd

from fishstock_core.errors import NoResult, result_or_none
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution
from fishstock_core.methods.life_history.mortality import no_fewer_than_none, per_year
from fishstock_core.methods.open import goodness_of_fit
from fishstock_core.methods.open.jolly_seber import (
    SURVIVAL_ABOVE_ONE,
    JollySeber,
    PointEstimates,
    bootstrap,
    jolly_seber,
)
from fishstock_core.methods.open.yearly_model import Yearly
from fishstock_core.records.matching.events import Event
from fishstock_core.survey.audit import Audit
from fishstock_core.survey.designs.open import plain_audits
from fishstock_core.survey.designs.open.audit import audit_of_series
from fishstock_core.survey.designs.open.likelihood_fits import OpenFits
from fishstock_core.survey.designs.open.periods import DAYS_IN_YEAR
from fishstock_core.survey.designs.open.series_findings import with_findings
from fishstock_core.survey.interface import Survey, YearResult

JOLLY_SEBER = "Jolly-Seber"
OPEN_MODEL = "Open-population model"
POPAN = "POPAN: all fish present at any event"
# Survival over a shorter time than this says little about a year.
SHORTEST_ANNUALISED = 0.25
_NO_YEARS = Caution(
    "no_year",
    "The events have no years, so survival is from one event to the next and there is no trend by year.",
    "note",
    remedy="Give the year of the first event, if they are a year apart.",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Open(Survey):
    """A population with deaths and recruits. Its series comes from a likelihood model among its `fits`.

    The classical estimates are the series if that model fails, or if the study joins its years as the reports
    do. They are made from the counts by event held here, which leave out the recaptures with `lost_tags`.
    """

    design = "open"

    events: tuple[Event, ...]
    caught: Array
    released: Array
    m_array: Array
    fit_tables: dict[tuple[int, int], Array]
    fits: OpenFits
    lost_tags: int = 0
    died: Array | None = None

    @property
    def fish_handled(self) -> int:
        return int(self.caught.sum())

    def in_brief(self) -> str:
        return "an open population, with an estimate for each event"

    @cached_property
    def result(self) -> JollySeber:
        """The classical Jolly-Seber estimates, with their cautions."""
        estimates = jolly_seber(
            self.caught, self.released, self.m_array, self.settings.bias_corrected, died=self.died
        )
        return replace(
            estimates,
            abundance=_all_cautioned(estimates.abundance, self.classical_cautions),
            survival=_all_cautioned(estimates.survival, self.classical_cautions),
            recruits=_all_cautioned(estimates.recruits, self.classical_cautions),
        )

    @cached_property
    def model(self) -> Yearly | None:
        """The model's estimates by period. None if the classical estimates are the series."""
        if self.switches.joins_years or (fit := result_or_none(self.fits.series)) is None:
            return None
        series = with_findings(fit, self.fits.periods)
        recruits = [estimate and no_fewer_than_none(estimate) for estimate in series.recruits]
        return Yearly(
            _all_cautioned(series.abundance, self.cautions),
            _all_cautioned(series.survival, self.cautions),
            _all_cautioned(recruits, self.cautions),
        )

    @cached_property
    def audit(self) -> Audit | None:
        """The workings of whichever model gives the headline."""
        if self.model is None:
            by_event = (self.caught, self.released, self.caught - self.released, self.m_array)
            return plain_audits.of_jolly_seber(self.fits, self.events, by_event, self.result, self.fit)
        if self.total and self.events[0].year:
            return plain_audits.of_popan(self.fits, self.total)
        return audit_of_series(self.fits, self.model)

    @cached_property
    def total(self) -> Estimate | None:
        """For events within one season: all the fish that were present at any of them."""
        models = None if self.fits.periods.yearly else result_or_none(self.fits.popan_models)
        total = models and models.total()
        return total.cautioned(*self.cautions) if total else None

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """Doubts about the whole series. Each of its estimates carries these and its own."""
        if self.switches.joins_years:
            return self.classical_cautions
        if isinstance(refusal := self.fits.series, NoResult):
            message = refusal.message.extended(after="So the classical Jolly-Seber estimates are shown.")
            return (Caution("model_failed", message), *self.classical_cautions)
        return (*self._data_cautions, *self.fits.cautions(self.settings.alpha))

    @cached_property
    def classical_cautions(self) -> tuple[Caution, ...]:
        """Doubts about all the classical estimates."""
        cautions = list(self._data_cautions)
        if (test := self.fit.total()) and test.p < self.settings.alpha:
            p_value = "p < 0.0001" if test.p < 0.0001 else f"p = {test.p:.4f}"
            finding = (
                f"The data fit the Jolly-Seber model poorly ({p_value}), so its estimates may be biased."
            )
            cautions.append(Caution("poor_fit", finding))
        if self.lost_tags:
            finding = (
                f"{self.lost_tags:,} recaptures had lost their tags and are left out of the Jolly-Seber "
                "estimates, which makes survival look lower than it was."
            )
            cautions.append(Caution("tags_lost", finding))
        return tuple(cautions)

    @property
    def _data_cautions(self) -> tuple[Caution, ...]:
        """Doubts that hold whichever method is used."""
        if any(event.year for event in self.events):
            return self.shared_cautions
        return (*self.shared_cautions, _NO_YEARS)

    @cached_property
    def draws(self) -> PointEstimates:
        """The classical estimates from each bootstrap resample."""
        settings = self.settings
        return bootstrap(
            self.caught, self.released, self.m_array, settings.bias_corrected, settings.draws, settings.seed
        )

    @cached_property
    def fit(self) -> goodness_of_fit.OpenFit:
        """The test of the Jolly-Seber model's fit, by event."""
        return goodness_of_fit.goodness_of_fit(self.fit_tables)

    def check(self) -> None:
        _ = self.result

    @property
    def method(self) -> str:
        return OPEN_MODEL if self.model else JOLLY_SEBER

    def by_event(self) -> tuple[Sequence[Event], Yearly | JollySeber]:
        """The series in force: its events, and the estimates for them."""
        return (self.fits.periods.events, self.model) if self.model else (self.events, self.result)

    def latest(self) -> tuple[str, Estimate] | None:
        """The last event that has an abundance, and that abundance."""
        events, estimates = self.by_event()
        estimated = [(event.label, fish) for event, fish in zip(events, estimates.abundance) if fish]
        return estimated[-1] if estimated else None

    def captures_by_year(self) -> dict[int, pd.DataFrame]:
        if self.records is None:
            return {}
        captures = self.records.counted
        years = captures.occasion.map({occasion: event.year for occasion, event in enumerate(self.events)})
        return {int(year): of_year for year, of_year in captures.groupby(years)}

    def by_year(self) -> dict[int, YearResult]:
        """A year's abundance is that at its first event; for a single season, it is the season's total."""
        events, estimates = self.by_event()
        if self.model and not self.fits.periods.yearly:
            return {events[0].year: YearResult(self.total, POPAN)} if events[0].year and self.total else {}
        first_occasions: dict[int, int] = {}
        for occasion, event in enumerate(events):
            if event.year:
                first_occasions.setdefault(event.year, occasion)
        results = {}
        for (year, start), end in zip_longest(first_occasions.items(), list(first_occasions.values())[1:]):
            next_event_is_next_year = end == start + 1 and events[end].year == year + 1
            results[year] = YearResult(
                estimates.abundance[start],
                self.method,
                survival=None if end is None else self._yearly_survival(start, end),
                recruits=estimates.recruits[start] if next_event_is_next_year else None,
            )
        return results

    def _yearly_survival(self, start: int, end: int) -> Estimate | None:
        """Survival a year between two occasions of the series in force.

        The model's rates are already for a year, so that of the longest interval stands for the rest.
        """
        if self.model is None:
            return self.annual_survival(start, end)
        return self.model.survival[start + int(self.fits.periods.intervals[start:end].argmax())]

    def years_between(self, start: int, end: int) -> float | None:
        """The time between two events, from their dates or else their years. None if they have neither."""
        earlier, later = self.events[start], self.events[end]
        if np.isfinite(days := later.middle - earlier.middle):
            return days / DAYS_IN_YEAR
        return None if earlier.year is None or later.year is None else float(later.year - earlier.year)

    def annual_survival(self, start: int, end: int) -> Estimate | None:
        """The classical estimate of survival from one event to a later one, as a rate a year."""
        by_interval, years = self.result.survival[start:end], self.years_between(start, end)
        known = [survival for survival in by_interval if survival is not None]
        if len(known) < len(by_interval) or years is None or years < SHORTEST_ANNUALISED:
            return None
        if len(known) == 1:
            return per_year(known[0], years)
        return per_year(_survival_through(known, self.draws.survival[:, start:end]), years)


def _survival_through(by_interval: Sequence[Estimate], draws: Array) -> Estimate:
    """The product of the survivals over successive intervals.

    They are correlated, so its variance is that among the bootstrap `draws`, which are [draw, interval].
    """
    product = float(np.prod([survival.value for survival in by_interval]))
    drawn = draws.prod(axis=1)
    drawn = drawn[np.isfinite(drawn)]
    variance = float(np.var(drawn, ddof=1)) if len(drawn) > 1 else np.nan
    cautions = [SURVIVAL_ABOVE_ONE] if product > 1 else []
    for survival in by_interval:
        cautions += [caution for caution in survival.cautions if caution != SURVIVAL_ABOVE_ONE]
    return Estimate(product, variance).cautioned(*cautions)


def _all_cautioned(
    estimates: Iterable[Estimate | None], cautions: Sequence[Caution]
) -> tuple[Estimate | None, ...]:
    return tuple(estimate and estimate.cautioned(*cautions) for estimate in estimates)
