"""Survival, abundance and recruits over the years from one Cormack-Jolly-Seber model, with nothing selected.

Priors draw the years toward their mean by as much as their own spread allows, so a study with few recaptures
gets nearly constant survival, and a rich one gets each year's own. A year that is unlike the rest, such as
that of a die-off, is let go by as much as the data say so: see `unusual_years`. `yearly_likelihood` has the
terms. Assumes that sampling is brief, and that fish which leave do not return.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate, share, signed
from fishstock_core.methods.fitting.numerical_fit import Joined, with_gradients
from fishstock_core.methods.open.mixture import mixed
from fishstock_core.methods.open.unusual_years import Rival, Rivalry
from fishstock_core.methods.open.yearly_likelihood import (
    EARLIER_SURVIVAL_YEAR_SD,
    MEANS,
    SURVIVAL_YEAR_SD,
    UNUSUAL,
    Followed,
    YearlyLikelihood,
)

# The unseen fish are divided by 1 + this × CV², which takes out most of the small-sample bias.
BIAS_PER_SQUARED_CV = 0.3
# For the limits of a year's survival, the odds that it is unusual are multiplied by this. With the plain odds
# the limits hold on average over the years, but too seldom in the one year that a manager most needs.
BENEFIT_OF_THE_DOUBT = 6.0
# A year stands out if it is this likely to be unusual, and its survival is this far from the others' median.
_LIKELY, _FAR = 0.5, 0.15


@dataclass(frozen=True)
class Yearly:
    """One Estimate or None an occasion. `survival` is for one unit of time, to the next occasion."""

    abundance: tuple[Estimate | None, ...]
    survival: tuple[Estimate | None, ...]
    recruits: tuple[Estimate | None, ...]


@dataclass(frozen=True, eq=False)
class YearlyFit:
    """The `rivals` that a `rivalry` gave, and their averages. `shedding_cv` is that of tag retention."""

    rivalry: Rivalry
    rivals: tuple[Rival, ...]
    shedding_cv: float

    @property
    def model(self) -> YearlyLikelihood:
        return self.rivalry.model

    @property
    def weights(self) -> Array:
        return np.array([rival.weight for rival in self.rivals])

    @cached_property
    def estimates(self) -> Yearly:
        by_rival = [_estimates(self.model, rival, self.shedding_cv) for rival in self.rivals]
        return Yearly(
            self._averaged([yearly.abundance for yearly in by_rival]),
            self._averaged_survival([yearly.survival for yearly in by_rival]),
            self._averaged([yearly.recruits for yearly in by_rival]),
        )

    @cached_property
    def chance_unusual(self) -> Array:
        """For each interval, the weight of the rivals in which its survival is unusual."""
        return self.weights @ np.array([self.model.terms.split(rival.kept)[UNUSUAL] for rival in self.rivals])

    def standing_out(self) -> dict[int, float]:
        """For each interval whose survival stands out, the median survival of the others."""
        rates = {year: rate.value for year, rate in enumerate(self.estimates.survival) if rate}
        usual_rates = {}
        for year, rate in rates.items():
            others = [rates[other] for other in rates if other != year]
            if others and self.chance_unusual[year] >= _LIKELY and abs(rate - np.median(others)) >= _FAR:
                usual_rates[year] = float(np.median(others))
        return usual_rates

    @cached_property
    def coefficients(self) -> Array:
        return self.weights @ np.array([rival.coefficients for rival in self.rivals])

    @cached_property
    def covariance(self) -> Array:
        """That of the averaged `coefficients`, within the rivals and between them."""
        apart = np.array([rival.coefficients for rival in self.rivals]) - self.coefficients
        within = np.tensordot(self.weights, [rival.covariance for rival in self.rivals], axes=1)
        return within + (apart.T * self.weights) @ apart

    def refitted(self, left_out: Collection[str] = (), prior_scale: float = 1.0) -> "YearlyFit":
        """The fit without some more terms, or with its prior SDs scaled."""
        rivalry = Rivalry(self.model, {*self.rivalry.left_out, *left_out}, prior_scale)
        return YearlyFit(rivalry, rivalry.rivals(), self.shedding_cv)

    def rough_abundance(self, prior_scale: float) -> Array:
        """Each occasion's abundance with the prior SDs scaled, as a share of the fitted, with no new fit.

        It takes one Newton step from the leading rival.
        """
        leader = self.rivals[0]
        kept, coefficients = leader.kept, leader.coefficients[leader.kept]
        is_mean = self.model.terms.vector(dict.fromkeys(MEANS, 1))[kept]
        added = (1 - is_mean) * (prior_scale**-2 - 1) / leader.prior_sd[kept] ** 2
        information = np.linalg.inv(leader.covariance[np.ix_(kept, kept)]) + np.diag(added)
        both = np.tile(leader.coefficients, (2, 1))
        both[1, kept] -= np.linalg.solve(information, added * coefficients)
        with np.errstate(all="ignore"):  # an occasion with no catch has no abundance
            fitted, moved = self.model.stock(both)["abundance"]
            return moved / fitted

    def _averaged(self, by_rival: Sequence[Sequence[Estimate | None]]) -> tuple[Estimate | None, ...]:
        return tuple(mixed(estimates, self.weights) if estimates[0] else None for estimates in zip(*by_rival))

    def _averaged_survival(
        self, by_rival: Sequence[Sequence[Estimate | None]]
    ) -> tuple[Estimate | None, ...]:
        """A year's limits must hold in a die-off too, so they give that year more chance of being unusual."""
        averages = []
        for year, estimates in enumerate(zip(*by_rival)):
            favour = np.where([year in rival.unusual for rival in self.rivals], BENEFIT_OF_THE_DOUBT, 1)
            averages.append(mixed(estimates, self.weights, favour * self.weights) if estimates[0] else None)
        return tuple(averages)


def yearly_fit(
    fish: Followed,
    retention: Estimate | None = None,
    last: Estimate | None = None,
    inflation: float = 1.0,
    unusual_years: bool = True,
) -> YearlyFit:
    """Fits the model of this module. Without `unusual_years`, it is the model of version 1.1.0.

    `retention` is the chance that a tag stays on for a unit of time. `inflation` is ĉ.
    `last` is a closed estimate of abundance on the last occasion. It gives that occasion's p, without which
    the last survival cannot be told from it (Pollock 1982). The first abundance is never known.
    """
    if not fish.m_array.any():
        raise InputError("No marked fish was seen on a later occasion, so survival cannot be estimated.")
    year_sd = SURVIVAL_YEAR_SD if unusual_years else EARLIER_SURVIVAL_YEAR_SD
    rivalry = Rivalry(
        YearlyLikelihood(fish, retention, last, inflation, year_sd), () if unusual_years else (UNUSUAL,)
    )
    return YearlyFit(rivalry, rivalry.rivals(), retention.cv if retention else 0.0)


def yearly_model(
    fish: Followed, retention: Estimate | None = None, last: Estimate | None = None, inflation: float = 1.0
) -> Yearly:
    """Each occasion's abundance, survival and recruits, from `yearly_fit`."""
    return yearly_fit(fish, retention, last, inflation).estimates


def _estimates(model: YearlyLikelihood, rival: Rival, shedding_cv: float) -> Yearly:
    """The estimates that the data allow. Their variances add chance and tag loss to the error of the fit."""
    model, coefficients = model.only(rival.kept), rival.coefficients[rival.kept]
    covariance = rival.covariance[np.ix_(rival.kept, rival.kept)]
    fish, stock = model.fish, Joined(model.stock)
    values, gradients = with_gradients(stock, coefficients)
    fitted = stock.split(values)
    fit_variance = stock.split(((covariance @ gradients) * gradients).sum(axis=0))
    present, rate = fitted["abundance"], fitted["survival"]
    p, caught = expit(model.kind_capture @ coefficients), fish.caught.sum(axis=0)
    catch_variance = (fish.caught * (1 - p) / p**2).sum(axis=0)
    # 1 / p is convex, so an uncertain p makes it too large on average.
    with np.errstate(invalid="ignore"):  # an occasion with no catch has no estimate
        bias = BIAS_PER_SQUARED_CV * fit_variance["abundance"] / present**2
    corrected = caught + (present - caught) / (1 + bias)

    occasions = len(caught)
    abundance: list[Estimate | None] = [None] * occasions
    survival: list[Estimate | None] = [None] * occasions
    recruits: list[Estimate | None] = [None] * occasions
    for t in range(occasions - 1):
        if fish.m_array[:, :, t].any():
            variance = fit_variance["abundance"][t] + catch_variance[t]
            abundance[t] = Estimate(float(corrected[t]), float(variance), floor=float(caught[t]))
    for t in range(occasions - 1):
        if t < occasions - 2 or model.last:
            # The share that did survive differs by chance from the chance of surviving.
            binomial_cv_squared = (1 - rate[t]) / max(rate[t] * present[t], 1)
            added = rate[t] ** 2 * (shedding_cv**2 + binomial_cv_squared)
            survival[t] = share(rate[t], fit_variance["survival"][t] + added)
        if abundance[t] and abundance[t + 1]:
            of_survivors = rate[t] ** 2 * (catch_variance[t] + shedding_cv**2 * present[t] ** 2)
            recruits[t] = signed(
                fitted["recruits"][t] * corrected[t + 1] / present[t + 1],
                fit_variance["recruits"][t] + catch_variance[t + 1] + of_survivors,
            )
    return Yearly(tuple(abundance), tuple(survival), tuple(recruits))
