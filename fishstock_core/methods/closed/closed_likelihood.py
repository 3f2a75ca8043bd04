"""Models M0, Mt and Mb of Otis, Burnham, White and Anderson (1978), by the full multinomial likelihood.

log L = log N! - log (N - seen)! + Σ (k log p + (trials - k) log(1 - p)), summed over each capture
probability in the model, with N continuous as in programs CAPTURE and MARK. All assume a closed population,
no lost marks, and that every fish caught is released.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import betaln, gammaln, logit, xlog1py, xlogy

from fishstock_core.estimate import Array, Estimate, Interval, normal_deviate
from fishstock_core.methods.fitting.convergence import NewtonStep, check_converged, newton_step

_FARTHEST = 1e5  # times the number seen: a maximum or limit beyond this is taken as none
# In SEs. With millions of fish, rounding in the likelihood alone can exceed the usual tolerance.
_TOLERANCE = 0.05


@dataclass(frozen=True)
class ClosedModel:
    """One fitted model. `abundance` is None when it cannot be estimated, and `problem` then says why."""

    abundance: Estimate | None
    problem: str | None = None
    log_likelihood: float | None = None
    parameters: int | None = None

    @property
    def aic(self) -> float | None:
        """Akaike's criterion; None for the jackknife, which has no likelihood, or with no estimate."""
        if self.log_likelihood is None or self.parameters is None or self.abundance is None:
            return None
        return 2 * self.parameters - 2 * self.log_likelihood


def constant(caught: Array, recaptured: Array) -> ClosedModel:
    """M0: one capture probability for every fish and occasion. The arguments are totals by occasion."""
    occasions, seen = int((caught > 0).sum()), float((caught - recaptured).sum())
    return _fit(lambda abundance: _binomial(caught.sum(), occasions * abundance), seen, parameters=2)


def by_time(caught: Array, recaptured: Array) -> ClosedModel:
    """Mt: a capture probability for each occasion. The arguments are totals by occasion."""
    occasions, seen = int((caught > 0).sum()), float((caught - recaptured).sum())
    return _fit(lambda abundance: _binomial(caught, abundance), seen, parameters=1 + occasions)


def by_behaviour(caught: Array, recaptured: Array) -> ClosedModel:
    """Mb: one probability of first capture and another of recapture, so N rests on the fall in new fish."""
    new = (caught - recaptured)[caught > 0]
    return by_removal(new, _binomial(recaptured.sum(), (np.cumsum(new) - new).sum()))


def response_to_capture(caught: Array, recaptured: Array, abundance: float) -> float:
    """Mb's logit of recapture less its logit of first capture, if there were this many fish."""
    new = (caught - recaptured)[caught > 0]
    marked = (np.cumsum(new) - new).sum()
    chances = np.array([recaptured.sum() / marked, new.sum() / (len(new) * abundance - marked)])
    again, first = logit(np.clip(chances, 1e-6, 1 - 1e-6))
    return float(again - first)


def by_removal(new: Array, of_recaptures: float = 0.0) -> ClosedModel:
    """The model of first captures alone, which is that of a removal experiment (Moran 1951).

    `new` is the fish first caught on each occasion. `of_recaptures` is added to the log likelihood.
    """
    occasions, seen = len(new), float(new.sum())
    already_caught = float((np.cumsum(new) - new).sum())
    # Seber and Whale's (1970) condition for a finite maximum.
    catch_falls = new @ (occasions + 1 - 2 * np.arange(1, occasions + 1)) > 0
    model = _fit(
        lambda abundance: _binomial(seen, occasions * abundance - already_caught) + of_recaptures,
        seen,
        parameters=3,
        has_maximum=bool(catch_falls),
    )
    if model.abundance is not None:
        return model
    problem = "Mb cannot be estimated: it needs the catch of new fish to fall from one occasion to the next."
    return replace(model, problem=problem)


def _binomial(successes: Any, trials: Any) -> float:
    """The binomial log likelihood at its maximum, p = successes / trials, summed over any arrays."""
    p = successes / np.maximum(trials, 1e-12)
    return float(np.sum(xlogy(successes, p) + xlog1py(trials - successes, -p)))


def _fit(
    capture_part: Callable[[float], float], seen: float, parameters: int, has_maximum: bool = True
) -> ClosedModel:
    """Maximises the profile likelihood of N. `capture_part` gives the captures' log likelihood at each N.

    A model that is known not to have a maximum gets its likelihood but no abundance.
    """

    def profile(unseen: float) -> float:
        # The beta function keeps log N!/(N - seen)! exact where N is very large.
        return float(gammaln(seen) - betaln(unseen + 1, seen)) + capture_part(seen + unseen)

    farthest = _FARTHEST * seen
    search = minimize_scalar(
        lambda log_unseen: -profile(math.expm1(log_unseen)),
        bounds=(0, math.log(farthest)),
        method="bounded",
        options={"xatol": 1e-9},
    )
    if -search.fun > profile(0):
        unseen, peak = math.expm1(search.x), -float(search.fun)
    else:
        unseen, peak = 0.0, profile(0)
    if unseen > farthest / 10 or not has_maximum:
        problem = "There are too few recaptures for this model to be estimated."
        return ClosedModel(None, problem, peak, parameters)

    @cache
    def limits(level: float) -> Interval:
        """Profile-likelihood limits."""
        cut = peak - normal_deviate(level) ** 2 / 2

        def above_cut(fish: float) -> float:
            return profile(fish) - cut

        low = brentq(above_cut, 0, unseen) if above_cut(0) < 0 else 0.0
        high = brentq(above_cut, unseen, farthest) if above_cut(farthest) < 0 else math.inf
        return seen + low, seen + high

    step = 0.01 * (unseen + 1)
    curvature = 0.0
    if unseen > step:
        curvature = (2 * peak - profile(unseen - step) - profile(unseen + step)) / step**2
    if curvature > 0:
        variance = 1 / curvature
    else:
        variance = ((limits(0.95)[1] - seen - unseen) / normal_deviate(0.95)) ** 2  # no curvature at the edge
    check_converged(_step_left(profile, unseen, variance), within=_TOLERANCE)
    return ClosedModel(Estimate(seen + unseen, variance, floor=seen, limits=limits), None, peak, parameters)


def _step_left(profile: Callable[[float], float], unseen: float, variance: float) -> NewtonStep:
    """The Newton step from this many unseen fish. There is none if it would only lead below zero."""
    # Where there is no upper limit the variance is infinite, and the unseen fish set the scale instead.
    se = math.sqrt(variance) if math.isfinite(variance) else unseen + 1
    width = min(0.01 * (unseen + 1), 0.1 * se)
    low, high = max(unseen - width, 0.0), unseen + width
    score = (profile(high) - profile(low)) / (high - low)
    if unseen < width:
        score = max(score, 0.0)
    return newton_step(score, 1 / se**2)
