"""von Bertalanffy growth, and weight at length. All assume independent errors of constant variance."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution
from fishstock_core.methods.fitting.convergence import NewtonStep, check_converged, newton_step
from fishstock_core.methods.regression import Line, fit_line, student

# The range of K that is searched.
_SLOWEST, _FASTEST = 1e-4, 10.0
# A curve through every length has no error to judge its search by, so it is given this share of the longest.
_LEAST_ERROR = 1e-3
_NO_ASYMPTOTE = (
    "Growth shows no asymptote: length keeps rising about as fast in the oldest fish, so a von Bertalanffy "
    "curve cannot be estimated. Older fish are needed."
)
_EXTRAPOLATED = Caution(
    "growth_extrapolated",
    "The growth curve levels off far beyond the longest fish, so it holds only within the lengths measured.",
    "note",
)


@dataclass(frozen=True)
class Growth:
    """A von Bertalanffy curve, fitted to this many `points`. `correlation` is between L∞ and the rate K.

    `t0` is None where the curve goes through the origin, or ages are unknown (Fabens).
    """

    asymptote: Estimate
    rate: Estimate
    t0: Estimate | None
    correlation: float
    residual_sd: float
    points: int

    def length_at(self, age: Any) -> Any:
        return length_at_age(age, self.asymptote.value, self.rate.value, self.t0.value if self.t0 else 0.0)


@dataclass(frozen=True, eq=False)
class _Parameter:
    """A parameter's least-squares value, and the `slope` of each fitted length with respect to it."""

    value: float
    slope: Array


def length_at_age(age: Any, asymptote: float, rate: float, t0: float) -> Any:
    """L = L∞(1 - exp(-K(t - t0)))."""
    return -asymptote * np.expm1(-rate * (age - t0))


def von_bertalanffy(
    ages: Array, lengths: Array, weights: Array | None = None, with_t0: bool = True, by_design: bool = False
) -> Growth:
    """L = L∞(1 - exp(-K(t - t0))) by least squares (Ricker 1975, ch. 9; FDS 91-11, Appendix C7).

    `weights` are those of the squared residuals. Without `with_t0`, the curve goes through the origin.
    With `by_design`, they are the fish that each stands for, and the variances are by the sandwich formula.
    """
    weights = np.ones(len(ages)) if weights is None else weights
    needed = 3 if with_t0 else 2
    if len(np.unique(ages)) < needed or len(ages) <= needed:
        raise InputError(f"A growth curve needs more than {needed} lengths, over at least {needed} ages.")
    # The search runs on one mean an age, which gives the same curve as every fish would.
    distinct_ages, age_index = np.unique(ages, return_inverse=True)
    age_weight = np.bincount(age_index, weights)
    root_weight = np.sqrt(age_weight)
    weighted_means = np.bincount(age_index, weights * lengths) / age_weight * root_weight

    def regression(rate: float) -> tuple[Array, float]:
        """Given K: L∞ and, with t0, the length at age 0; and the sum of squares."""
        columns = [-np.expm1(-rate * distinct_ages)]
        if with_t0:
            columns.append(np.exp(-rate * distinct_ages))
        design = np.column_stack(columns) * root_weight[:, None]
        coefficients = np.linalg.lstsq(design, weighted_means)[0]
        return coefficients, float(((design @ coefficients - weighted_means) ** 2).sum())

    def sum_of_squares(rate: float) -> float:
        return regression(rate)[1]

    rate = _best_rate(sum_of_squares)
    coefficients = regression(rate)[0].tolist()
    asymptote, length_at_zero = coefficients if with_t0 else (*coefficients, 0.0)
    if asymptote <= 0 or length_at_zero >= asymptote:
        raise InputError("Length does not rise with age in these fish, so no growth curve can be fitted.")
    t0 = math.log1p(-length_at_zero / asymptote) / rate if with_t0 else 0.0
    still_to_grow = np.exp(-rate * (ages - t0))
    parameters = {
        "asymptote": _Parameter(asymptote, 1 - still_to_grow),
        "rate": _Parameter(rate, asymptote * (ages - t0) * still_to_grow),
    }
    if with_t0:
        parameters["t0"] = _Parameter(t0, -asymptote * rate * still_to_grow)
    residuals = lengths - asymptote * (1 - still_to_grow)
    return _checked_curve(parameters, residuals, weights, float(lengths.max()), by_design)


def fabens(marked: Array, recaptured: Array, years: Array) -> Growth:
    """L2 = L1 + (L∞ - L1)(1 - exp(-K·Δt)), from tagged fish measured twice (Fabens 1965).

    The arguments are each fish's two lengths, and the years between them. Variation in L∞ among fish biases
    the estimate; compare with the curve from ages where there is one.
    """
    if len(years) < 5 or (years <= 0).any():
        raise InputError("Growth from tags needs five or more fish, measured on two different dates.")

    def regression(rate: float) -> tuple[float, Array]:
        """Given K: L∞, and the residuals."""
        share_grown = -np.expm1(-rate * years)
        response = recaptured - marked * (1 - share_grown)
        asymptote = float(share_grown @ response / (share_grown @ share_grown))
        return asymptote, response - asymptote * share_grown

    rate = _best_rate(lambda rate: float((regression(rate)[1] ** 2).sum()))
    asymptote, residuals = regression(rate)
    parameters = {
        "asymptote": _Parameter(asymptote, -np.expm1(-rate * years)),
        "rate": _Parameter(rate, (asymptote - marked) * years * np.exp(-rate * years)),
    }
    return _checked_curve(parameters, residuals, np.ones(len(years)), float(recaptured.max()))


def length_weight(lengths: Array, weights: Array) -> Line:
    """W = a·L^b, fitted as ln W = ln a + b ln L (Ricker 1975, p. 210)."""
    return fit_line(np.log(lengths), np.log(weights))


def _best_rate(sum_of_squares: Callable[[float], float]) -> float:
    """The K with the least sum of squares. Given K the curve is linear, so no starting values are needed."""
    grid = np.geomspace(_SLOWEST, _FASTEST, 40)
    best = int(np.argmin([sum_of_squares(rate) for rate in grid]))
    if best == 0:
        raise InputError(_NO_ASYMPTOTE)
    if best == len(grid) - 1:
        raise InputError("Length hardly changes with age in these fish, so no growth curve can be fitted.")
    bracket = grid[best - 1], grid[best + 1]
    return float(
        minimize_scalar(sum_of_squares, bounds=bracket, method="bounded", options={"xatol": 1e-10}).x
    )


def _checked_curve(
    parameters: Mapping[str, _Parameter],
    residuals: Array,
    weights: Array,
    longest: float,
    by_design: bool = False,
) -> Growth:
    """The curve with its standard errors, refused if it has no asymptote or has not converged."""
    df = len(residuals) - len(parameters)
    residual_variance = float(weights @ residuals**2 / df)
    slopes = np.column_stack([parameter.slope for parameter in parameters.values()])
    scale = np.maximum(np.abs(slopes).max(axis=0), 1e-300)
    slopes = slopes / scale
    inverse = np.linalg.pinv(slopes.T * weights @ slopes)
    covariance = residual_variance * inverse
    if by_design:
        covariance = (
            inverse @ (slopes.T * (weights * residuals) ** 2 @ slopes) @ inverse * len(residuals) / df
        )
    covariance = covariance / np.outer(scale, scale)
    estimates = {
        name: student(parameter.value, variance, df)
        for (name, parameter), variance in zip(parameters.items(), np.diag(covariance))
    }
    asymptote, rate = estimates["asymptote"], estimates["rate"]
    if asymptote.value > 5 * longest or asymptote.se > abs(asymptote.value):
        raise InputError(_NO_ASYMPTOTE)
    error_variance = max(residual_variance, (_LEAST_ERROR * longest) ** 2 * weights.mean())
    check_converged(_gauss_newton_step(slopes, residuals, weights / error_variance), "The growth curve")
    if asymptote.value > 1.5 * longest:
        asymptote = asymptote.cautioned(_EXTRAPOLATED)
    correlation = float(covariance[0, 1] / (asymptote.se * rate.se)) if residual_variance else 0.0
    return Growth(
        asymptote, rate, estimates.get("t0"), correlation, math.sqrt(residual_variance), len(residuals)
    )


def _gauss_newton_step(slopes: Array, residuals: Array, precision: Array) -> NewtonStep:
    """The step left to a least-squares fit, whose `slopes` are [length, parameter]."""
    weighted_slopes = slopes.T * precision
    return newton_step(weighted_slopes @ residuals, weighted_slopes @ slopes)
