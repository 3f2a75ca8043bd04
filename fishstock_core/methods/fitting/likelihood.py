"""The search for the maximum of a likelihood, under normal priors."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishstock_core.estimate import Array
from fishstock_core.methods.fitting.convergence import (
    NO_MAXIMUM,
    TOLERANCE,
    NotConverged,
    check_converged,
    newton_step,
)
from fishstock_core.methods.fitting.terms import Terms

__all__ = ["Derivatives", "Maximum", "NotConverged", "Surface", "maximise", "with_learned_priors"]

# Gives the score and the information, which cost more than the log likelihood and are not always needed.
Derivatives = Callable[[], tuple[Array, Array]]
# From the coefficients to the log likelihood and its derivatives.
Surface = Callable[[Array], tuple[float, Derivatives]]

_MOST_STEPS = 200
_MOST_HALVINGS = 25
_LONGEST_STEP = 2.0
# A prior SD that is learned counts as this many effects already seen, so that a few cannot argue it away.
PRIOR_WEIGHT = 3.0
_LEARNING_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Maximum:
    """A converged fit. `covariance` is the inverse of the information, priors included.

    `log_likelihood` leaves the priors out. `prior_precision` is what the fit used, after any learning.
    """

    coefficients: Array
    covariance: Array
    log_likelihood: float
    prior_precision: Array


def maximise(surface: Surface, start: Array, precision: Array, within: float = TOLERANCE) -> Maximum:
    """Fisher scoring with step halving, under independent normal priors of mean 0 and this `precision`.

    The search ends when the next step is under `within` standard errors, and is refused if it never is.
    """
    with np.errstate(all="ignore"):
        coefficients = start
        log_likelihood, derivatives = surface(coefficients)
        for _ in range(_MOST_STEPS):
            score, information = derivatives()
            score, information = score - precision * coefficients, information + np.diag(precision)
            step = newton_step(score, information) if math.isfinite(log_likelihood) else NO_MAXIMUM
            if not within <= step.length < math.inf:
                break
            higher = _climb(surface, precision, coefficients, log_likelihood, score, step.change)
            if higher is None:
                break
            coefficients, log_likelihood, derivatives = higher
        check_converged(step, within=within)
        return Maximum(coefficients, np.linalg.inv(information), log_likelihood, precision)


def _climb(
    surface: Surface, precision: Array, start: Array, log_likelihood: float, score: Array, change: Array
) -> tuple[Array, float, Derivatives] | None:
    """The coefficients after a `change` that is halved until it gains, and the surface there; or None."""
    change = change * min(1.0, _LONGEST_STEP / np.abs(change).max())
    before = log_likelihood - precision @ start**2 / 2 - 1e-12 * abs(log_likelihood)
    for _ in range(_MOST_HALVINGS):
        trial = start + change
        trial_log_likelihood, derivatives = surface(trial)
        # A step must gain a fair part of what its slope promises, or the search can swing for ever.
        if trial_log_likelihood - precision @ trial**2 / 2 >= before + 0.2 * score @ change:
            return trial, trial_log_likelihood, derivatives
        change /= 2
    return None


def with_learned_priors(surface: Surface, start: Array, terms: Terms, within: float = TOLERANCE) -> Maximum:
    """The maximum, with the prior SD σ of each learned term estimated from its coefficients u (Schall 1991).

    σ² = (Σ u² + ν σ0²) / (the effective number of u + ν), where σ0 is the SD that the term states and ν is
    `PRIOR_WEIGHT`.
    """
    prior_sd, precision = terms.prior_sd, terms.prior_precision
    # Learned terms are numbered from 1. The coefficients of all the others have 0.
    numbers = {term.name: number for number, term in enumerate(terms, 1) if term.learned}
    term_number = terms.vector(numbers).astype(int)
    for _ in range(_LEARNING_ROUNDS if term_number.any() else 0):
        rough = maximise(surface, start, precision, within=0.5)
        squares = np.bincount(term_number, (rough.coefficients / prior_sd) ** 2)
        effective = np.bincount(term_number, 1 - precision * np.diag(rough.covariance))
        variance_ratio = (squares + PRIOR_WEIGHT) / (effective + PRIOR_WEIGHT)
        variance_ratio[0] = 1
        start, precision = rough.coefficients, 1 / (prior_sd**2 * variance_ratio[term_number])
    return maximise(surface, start, precision, within)
