"""The terms and likelihood of the Cormack-Jolly-Seber model that `yearly_model` fits.

    logit φ = a mean + the year + length + group + an unusual year
    logit p = a mean + the year's catch + a trend + the year + a curve of length + group

A fish that is not caught is given the length that the growth of the recaptures predicts. Each fish caught
stands for 1 / p fish (McDonald and Amstrup 2001).
"""

from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from fishstock_core.estimate import Array, Estimate
from fishstock_core.methods.fitting.likelihood import Derivatives
from fishstock_core.methods.fitting.terms import Term, Terms
from fishstock_core.methods.two_event.capture_terms import length_curve

# Prior SDs, on the logit.
MEAN_SURVIVAL_SD, MEAN_CAPTURE_SD = 1.5, 5.0
SURVIVAL_YEAR_SD, UNUSUAL_SD, CAPTURE_YEAR_SD = 0.15, 2.0, 0.25
# Version 1.1.0 had no unusual years, and one prior for all.
EARLIER_SURVIVAL_YEAR_SD = 0.35
SURVIVAL_SLOPE_SD = 0.25
CURVE_SD = (0.7, 0.2)
GROUP_SD = 0.5
TREND_SD = 0.5
CATCH_SD = 1.6
UNUSUAL = "unusual survival"
MEANS = ("mean survival", "mean capture")


@dataclass(frozen=True, eq=False)
class Followed:
    """Counts by kind of fish and occasion; `m_array` is [kind at release, release, next capture].

    A kind has a `group`, and a `length` where fish were measured. `growth` is (a, b) in dL/dt = a - bL.
    """

    caught: Array
    released: Array
    died: Array
    m_array: Array
    intervals: Array
    group: Array
    length: Array | None = None
    growth: tuple[float, float] = (0.0, 0.0)

    @property
    def times(self) -> Array:
        """The time of each occasion since the first."""
        return np.append(0, np.cumsum(self.intervals))


def growth_of(before: Array, after: Array, years: Array) -> tuple[float, float]:
    """(a, b) in dL/dt = a - bL, by least squares on the fish that were at large the shortest time.

    The arguments are each fish's two lengths, and the years between them. With under ten fish b is 0, and
    with under three so is a.
    """
    if len(years) < 3:
        return 0.0, 0.0
    soonest = years <= 1.5 * years.min()
    if soonest.sum() >= 10:
        before, after, years = before[soonest], after[soonest], years[soonest]
    growth_per_year = (after - before) / years
    slowing = 0.0
    if len(years) >= 10 and before.var():
        slowing = max(-np.cov(before, growth_per_year)[0, 1] / before.var(ddof=1), 0)
    return float(growth_per_year.mean() + slowing * before.mean()), float(min(slowing, 0.9))


class _Covariates:
    """What survival and capture depend on: the occasion, and a fish's group and length."""

    def __init__(self, fish: Followed, survival_year_sd: float) -> None:
        self.fish, self.survival_year_sd = fish, survival_year_sd
        groups = fish.group.max() + 1
        self.group_columns = np.eye(groups) if groups > 1 else np.zeros((1, 0))
        self.lengths, self.curve = np.zeros(1), np.zeros((1, 0))
        if fish.length is not None:
            self.lengths, length_index = np.unique(fish.length, return_inverse=True)
            caught_at_length = np.bincount(length_index, fish.caught.sum(axis=1))
            self.curve = length_curve(self.lengths, caught_at_length)[:, : len(CURVE_SD)]
        # Twice the catch is more often twice the effort than twice the fish.
        log_catch, times = np.log(np.maximum(fish.caught.sum(axis=0), 1)), fish.times
        self.catch = (log_catch - log_catch[1:].mean())[:, None]
        self.trend = ((times - times[1:].mean()) / times.std())[:, None]

    def terms(self, kind: Array, time_grown: Array) -> Terms:
        """The terms for cohorts of these kinds, which by each occasion have grown for `time_grown`.

        The predictors, "survival" and "capture", are [cohort, occasion] as `time_grown` is.
        """
        year = np.eye(time_grown.shape[1])
        group = self.group_columns[self.fish.group[kind], None]
        curve = self._curve_after_growth(kind, time_grown)
        return Terms(
            [
                Term.with_columns("mean survival", MEAN_SURVIVAL_SD, survival=np.ones(1)),
                Term.with_columns("mean capture", MEAN_CAPTURE_SD, capture=np.ones(1)),
                Term.with_columns("survival by year", self.survival_year_sd, learned=True, survival=year),
                Term.with_columns("survival by length", SURVIVAL_SLOPE_SD, survival=curve[..., :1]),
                Term.with_columns("survival by group", GROUP_SD, survival=group),
                Term.with_columns("capture by catch", CATCH_SD, capture=self.catch),
                Term.with_columns("trend in capture", TREND_SD, capture=self.trend),
                Term.with_columns("capture by year", CAPTURE_YEAR_SD, learned=True, capture=year),
                Term.with_columns("capture by length", CURVE_SD[: curve.shape[2]], capture=curve),
                Term.with_columns("capture by group", GROUP_SD, capture=group),
                Term.with_columns(UNUSUAL, UNUSUAL_SD, survival=year[:, :-1]),
            ]
        )

    def _curve_after_growth(self, kind: Array, time_grown: Array) -> Array:
        """The curve of length at each cohort's predicted length: [cohort, occasion, column]."""
        if self.fish.length is None or not self.curve.size:
            return np.zeros((*time_grown.shape, 0))
        a, b = self.fish.growth
        at_release = self.fish.length[kind, None]
        years_at_first_rate = (1 - (1 - b) ** time_grown) / b if b else time_grown
        length = at_release + np.maximum(a - b * at_release, 0) * years_at_first_rate
        return np.stack([np.interp(length, self.lengths, column) for column in self.curve.T], axis=2)


class YearlyLikelihood:
    """The likelihood of the cohorts. A cohort is the fish of one kind that were released on one occasion.

    The design matrices `cohort_survival` and `cohort_capture` are [cohort, interval, coefficient], with
    capture at the interval's end. `kind_survival` [kind, interval, coefficient] and `kind_capture` [kind,
    occasion, coefficient] are for fish at the length at which they were caught.
    """

    def __init__(
        self,
        fish: Followed,
        retention: Estimate | None,
        last: Estimate | None,
        inflation: float,
        survival_year_sd: float,
    ) -> None:
        self.fish, self.last, self.inflation = fish, last, inflation
        self.log_retention = np.log(retention.value) if retention else 0.0
        kinds, occasions = fish.caught.shape
        kind, release = np.nonzero(fish.released[:, :-1])
        self.release = release
        self.at_large = np.arange(occasions - 1) >= release[:, None]
        self.released = fish.released[kind, release]
        self.next_caught = fish.m_array[kind, release, 1:]
        self.not_seen_again = self.released - self.next_caught.sum(axis=1)

        covariates = _Covariates(fish, survival_year_sd)
        time_grown = np.maximum(fish.times - fish.times[release, None], 0)
        self.terms = covariates.terms(kind, time_grown)
        self.cohort_survival = self.terms.design_matrix("survival", time_grown.shape)[:, :-1]
        self.cohort_capture = self.terms.design_matrix("capture", time_grown.shape)[:, 1:]
        when_caught = covariates.terms(np.arange(kinds), np.zeros((kinds, occasions)))
        self.kind_survival = when_caught.design_matrix("survival", (kinds, occasions))[:, :-1]
        self.kind_capture = when_caught.design_matrix("capture", (kinds, occasions))
        self.start = self.terms.vector(
            {"mean capture": np.log((self.next_caught.sum() + 1) / self.released.sum())}
        )

    def only(self, kept: Array) -> "YearlyLikelihood":
        """The same likelihood with just the coefficients that the mask `kept` marks. The rest are 0."""
        part = copy(self)
        part.terms, part.start = terms_within(self.terms, kept), self.start[kept]
        part.cohort_survival = self.cohort_survival.compress(kept, axis=2)
        part.cohort_capture = self.cohort_capture.compress(kept, axis=2)
        part.kind_survival = self.kind_survival.compress(kept, axis=2)
        part.kind_capture = self.kind_capture.compress(kept, axis=2)
        return part

    def chances(self, coefficients: Array) -> tuple[Array, Array, Array]:
        """Each cohort's chances by interval: of surviving, of capture, and of the next capture at its end."""
        phi, p = expit(self.cohort_survival @ coefficients), expit(self.cohort_capture @ coefficients)
        log_lives = (np.log(phi) + self.log_retention) * self.fish.intervals
        log_lives_unseen = self.at_large * (log_lives + np.log1p(-p))
        return phi, p, self.at_large * np.exp(log_lives_unseen.cumsum(axis=1)) * p / (1 - p)

    def surface(self, coefficients: Array) -> tuple[float, Derivatives]:
        """The multinomial log likelihood of each cohort's next captures over ĉ, and that of `last`."""
        intervals, at_large, next_caught = self.fish.intervals, self.at_large, self.next_caught
        phi, p, chance_next = self.chances(coefficients)
        chance_never = 1 - chance_next.sum(axis=1)
        miss, miss_gradient = self._miss_of_last_abundance(coefficients)
        of_recaptures = next_caught[next_caught > 0] @ np.log(chance_next[next_caught > 0])
        log_likelihood = of_recaptures + self.not_seen_again @ np.log(chance_never)

        def derivatives() -> tuple[Array, Array]:
            # Each `of_` is the gradient of the log of a chance.
            of_living = ((1 - phi) * intervals)[..., None] * self.cohort_survival
            of_interval = of_living - p[..., None] * self.cohort_capture
            of_next = (of_interval * at_large[..., None]).cumsum(axis=1) + self.cohort_capture
            of_never = -(chance_next[:, None] @ of_next)[:, 0] / chance_never[:, None]
            expected = self.released[:, None] * chance_next
            weighted = (of_next * np.sqrt(expected)[..., None]).reshape(-1, len(coefficients))
            information = weighted.T @ weighted + (of_never.T * (self.released * chance_never)) @ of_never
            score = np.tensordot(next_caught, of_next) + self.not_seen_again @ of_never
            return (
                score / self.inflation - miss * miss_gradient,
                information / self.inflation + np.outer(miss_gradient, miss_gradient),
            )

        return float(log_likelihood) / self.inflation - miss**2 / 2, derivatives

    def stock(self, coefficients: Array) -> dict[str, Array]:
        """The whole stock's "abundance", "survival" and "recruits", for a batch of coefficients."""
        fish = self.fish
        phi = 1 / (1 + np.exp(-np.moveaxis(self.kind_survival @ coefficients.T, 2, 0)))
        p = 1 / (1 + np.exp(-np.moveaxis(self.kind_capture @ coefficients.T, 2, 0)))
        present = fish.caught / p
        alive = (present - fish.died)[..., :-1]
        survivors = (alive * phi**fish.intervals).sum(axis=1)
        with np.errstate(invalid="ignore"):  # an occasion with no catch has no survival
            survival = (survivors / alive.sum(axis=1)) ** (1 / fish.intervals)
        return {
            "abundance": present.sum(axis=1),
            "survival": survival,
            "recruits": present.sum(axis=1)[:, 1:] - survivors,
        }

    def _miss_of_last_abundance(self, coefficients: Array) -> tuple[float, Array]:
        """How many SEs the last abundance lies from the closed estimate, and the gradient of that."""
        if self.last is None:
            return 0.0, np.zeros(len(coefficients))
        caught, design = self.fish.caught[:, -1], self.kind_capture[:, -1]
        unseen = caught * np.exp(-design @ coefficients)
        abundance = unseen.sum() + caught.sum()
        miss = float(np.log(abundance / self.last.value) / self.last.cv)
        return miss, -unseen @ design / abundance / self.last.cv


def terms_within(terms: Terms, kept: Array, prior_scale: float = 1.0) -> Terms:
    """The terms with only the coefficients `kept`. Their prior SDs, but for the means', are scaled."""
    is_kept, prior_sd = terms.split(kept), terms.split(terms.prior_sd)
    return Terms(
        Term(
            term.name,
            int(is_kept[term.name].sum()),
            prior_sd[term.name][is_kept[term.name]] * (1 if term.name in MEANS else prior_scale),
            term.learned,
        )
        for term in terms
    )
