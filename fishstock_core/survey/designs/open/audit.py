"""The audit of the model that gives an open population's series."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.special import expit

from fishstock_core.errors import none_if_refused, result_or_raise
from fishstock_core.estimate import Array, Estimate, normal_deviate
from fishstock_core.messages import capitalised, listed
from fishstock_core.methods.open.unusual_years import PRIOR_CHANCE
from fishstock_core.methods.open.yearly_likelihood import UNUSUAL
from fishstock_core.methods.open.yearly_model import BENEFIT_OF_THE_DOUBT, Yearly, YearlyFit
from fishstock_core.survey.audit import Audit, CaptureProfile, Coefficient, Rung
from fishstock_core.survey.designs.open import audit_parts
from fishstock_core.survey.designs.open.likelihood_fits import OpenFits
from fishstock_core.survey.designs.open.period_tallies import FollowedFish
from fishstock_core.survey.designs.open.periods import names_of
from fishstock_core.survey.designs.open.series_findings import headline_period, prior_check

Pick = Callable[[Yearly], Estimate | None]
# What a reader calls each term, in the order of the ladder, after the two means.
_TERMS = {
    "mean survival": "mean survival",
    "mean capture": "mean capture",
    "capture by catch": "capture by the size of the catch",
    "trend in capture": "a trend in capture",
    "capture by year": "capture by {period}",
    "capture by length": "capture by length",
    "capture by group": "capture by {group}",
    "survival by length": "survival by length",
    "survival by group": "survival by {group}",
    "survival by year": "survival by {period}",
    UNUSUAL: "unusual {period}s of survival",
}
_OF_THE_OCCASION = ("capture by catch", "trend in capture", "capture by year")
_OF_THE_FISH = ("capture by length", "capture by group", "survival by length", "survival by group")
_MOST_CHANCES_NAMED = 5


def audit_of_series(fits: OpenFits, in_force: Yearly) -> Audit | None:
    """The workings of the `series` of these fits. None if it gives neither an abundance nor a survival."""
    workings = _Workings(fits, result_or_raise(fits.series))
    quantity, pick = workings.followed_quantity()
    if (estimate := pick(in_force)) is None:
        return None
    fitted_capture = tuple(workings.capture())
    capture = fitted_capture + audit_parts.observed_capture(fits, [profile.by for profile in fitted_capture])
    counts, fit_tests = audit_parts.m_array_fit(
        workings.names,
        fits.followed.released.sum(axis=0),
        fits.followed.m_array.sum(axis=0),
        workings.expected_m_array(),
        workings.parameters_by_occasion(),
        fits.fit,
    )
    return Audit(
        model="Open-population model",
        quantity=quantity,
        coefficients=tuple(workings.coefficients()),
        capture=capture,
        counts=counts,
        fit_tests=fit_tests,
        ladder=tuple(workings.ladder(pick, estimate)),
        priors=prior_check(workings.fit, estimate, pick),
        data=(audit_parts.for_mark(fits, fits.series_grouping, "Live Recaptures (CJS)"),),
        notes=(*workings.notes(), *audit_parts.observed_notes(capture)),
    )


class _Workings:
    """A fit, with the names that its study gives to periods, groups and terms."""

    def __init__(self, fits: OpenFits, fit: YearlyFit) -> None:
        self.fits, self.fit, self.terms = fits, fit, fit.model.terms
        self.names = names_of(fits.periods.events)
        self.intervals = [f"{start} to {end}" for start, end in pairwise(self.names)]
        self.period = "year" if fits.periods.yearly else "event"
        source = fits.source
        self.groups = source.groups(fits.series_grouping)[0] if isinstance(source, FollowedFish) else ()
        sizes = {term.name: term.size for term in self.terms if term.name not in fit.rivalry.left_out}
        self.titles = {
            name: title.format(period=self.period, group=fits.series_grouping)
            for name, title in _TERMS.items()
            if sizes.get(name)
        }

    def followed_quantity(self) -> tuple[str, Pick]:
        """The abundance of the headline. Where the last year's own survey gives that, a survival instead."""
        estimates = self.fit.estimates
        latest = headline_period(estimates, self.fits.periods)
        if latest is not None and self.fits.last_abundance is None:
            when = "in" if self.fits.periods.yearly else "at"
            return f"Abundance {when} {self.names[latest]}", lambda series: series.abundance[latest]
        estimated = [period for period, rate in enumerate(estimates.survival) if rate]
        interval = max(self.fit.standing_out() or estimated, default=0)
        return f"Survival from {self.intervals[interval]}", lambda series: series.survival[interval]

    def ladder(self, pick: Pick, in_force: Estimate) -> Iterator[Rung]:
        """From the two means alone, with one term more on each rung. A fit that fails is left out."""
        added = list(self.titles)[2:]
        steps = ["Constant survival and capture", *(f"Adding {self.titles[name]}" for name in added)]
        for rung, step in enumerate(steps[:-1]):
            simpler = none_if_refused(partial(self.fit.refitted, added[rung:]))
            if simpler and (estimate := pick(simpler.estimates)):
                yield Rung(step, estimate)
        yield Rung(steps[-1], in_force)

    def coefficients(self) -> Iterator[Coefficient]:
        """Averaged over the rivals. No fish bears on the first capture, so its year's effect is left out."""
        levels: dict[str, Sequence[str]] = {
            "capture by year": self.names,
            "survival by year": self.intervals,
            UNUSUAL: self.intervals,
            "capture by length": ("Slope", "Bend"),
            "capture by group": self.groups,
            "survival by group": self.groups,
        }
        fit, learned = self.fit, {term.name for term in self.terms if term.learned}
        used_sd = fit.weights @ np.array([rival.prior_sd for rival in fit.rivals])
        columns = np.array([fit.coefficients, np.sqrt(np.diag(fit.covariance)), self.terms.prior_sd, used_sd])
        for name, title in self.titles.items():
            rows = list(zip(levels.get(name, [""]), self.terms.split(columns)[name].T.tolist()))
            for level, (estimate, se, prior_sd, learned_sd) in (
                rows[1:] if name == "capture by year" else rows
            ):
                yield Coefficient(
                    capitalised(title), level, estimate, se, prior_sd, learned_sd if name in learned else None
                )

    def capture(self) -> Iterator[CaptureProfile]:
        """By period, length and group, each with the other terms at their average over the fish caught."""
        fish = self.fits.followed
        occasions = np.arange(len(self.names))
        is_known = (occasions > 0) & fish.caught.any(axis=0)
        is_known[-1] &= self.fits.last_abundance is not None
        if is_known.any():
            levels = tuple(self.names[occasion] for occasion in occasions[is_known])
            cells = [occasions == occasion for occasion in occasions[is_known]]
            by: Literal["year", "occasion"] = "year" if self.fits.periods.yearly else "occasion"
            yield CaptureProfile(
                by, "A fish of average length", levels, *self._chances(_OF_THE_OCCASION, cells)
            )
        if fish.length is not None:
            lengths = np.unique(fish.length)
            cells = [fish.length[:, None] == length for length in lengths]
            yield CaptureProfile(
                "length", f"An average {self.period}", lengths, *self._chances(["capture by length"], cells)
            )
        if "capture by group" in self.titles:
            cells = [fish.group[:, None] == group for group in range(len(self.groups))]
            chances = self._chances(["capture by group"], cells)
            yield CaptureProfile(
                audit_parts.profile_by(self.fits.series_grouping),
                f"An average {self.period}",
                self.groups,
                *chances,
            )

    def _chances(self, varied: Sequence[str], cells_by_level: Sequence[Array]) -> Array:
        """Capture and its limits, with the terms `varied` as in each level's cells: [kind, occasion]."""
        design, caught = self.fit.model.kind_capture, self.fits.followed.caught + 1e-9
        is_varied = self.terms.vector(dict.fromkeys(varied, 1)) > 0

        def average(weights: Array) -> Array:
            return np.tensordot(weights / weights.sum(), design)

        after_the_first = average(caught * (np.arange(len(self.names)) > 0))
        rows = np.array(
            [np.where(is_varied, average(caught * cells), after_the_first) for cells in cells_by_level]
        )
        logit = rows @ self.fit.coefficients
        margin = normal_deviate(0.95) * np.sqrt((rows @ self.fit.covariance * rows).sum(axis=1))
        return expit([logit, logit - margin, logit + margin])

    def expected_m_array(self) -> Array:
        model, expected = self.fit.model, np.zeros((len(self.names),) * 2)
        for rival in self.fit.rivals:
            _, _, chance_next = model.chances(rival.coefficients)
            np.add.at(expected[:, 1:], model.release, rival.weight * model.released[:, None] * chance_next)
        return expected

    def parameters_by_occasion(self) -> float:
        """The effective number of parameters that can fit the m-array: Σ 1 - posterior / prior variance."""
        counted = self.terms.vector(dict.fromkeys(_OF_THE_FISH, 1)) == 0
        effective = 0.0
        for rival in self.fit.rivals:
            kept = rival.kept & counted
            effective += (
                rival.weight * (1 - np.diag(rival.covariance)[kept] / rival.prior_sd[kept] ** 2).sum()
            )
        return effective

    def notes(self) -> Iterator[str]:
        fits = self.fits
        if UNUSUAL in self.titles:
            chances = self.fit.chance_unusual
            likeliest = sorted(np.argsort(-chances)[:_MOST_CHANCES_NAMED])
            named = listed(
                f"{chances[interval]:.0%} for {self.intervals[interval]}" for interval in likeliest
            )
            yield (
                f"Before the data are seen, each survival has a {PRIOR_CHANCE:.0%} chance of "
                f"being unusual. After them, the greatest are {named}. Estimates and terms "
                "are averaged over these. For the limits of a survival, its odds of being unusual are "
                f"multiplied by {BENEFIT_OF_THE_DOUBT:g}."
            )
        yield "The priors of the two means are never halved or doubled."
        if fits.overdispersion > 1:
            yield f"The log likelihood is divided by ĉ = {fits.overdispersion:.2f}, for lack of fit."
        if fits.retention:
            yield (
                f"Every rung allows for {1 - fits.retention.value:.0%} of tags shed in an interval. MARK "
                "will count those as deaths."
            )
        if fits.last_abundance:
            yield (
                "The last year's own survey gives its abundance, and has its own audit. Every rung here uses "
                "it to tell the last survival from the last capture."
            )
        yield "MARK has no priors, so its yearly estimates will scatter more widely than these."
