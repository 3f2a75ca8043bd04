"""Shrink each term of a fit by how little the data support it.

A term is taken to be either absent or drawn from its prior, at stated odds (Mitchell and Beauchamp 1988).
With estimates u, their covariance S and a prior covariance D, the data multiply those odds by the
Savage-Dickey ratio (Verdinelli and Wasserman 1995), which assumes that the posterior is near normal:

    log ratio = u' S⁻¹ u / 2 + log(det S / det D) / 2

Averaged over the two, the estimates are w u, where w is the chance that the term is present.
"""

from collections.abc import Mapping

import numpy as np
from scipy.special import expit

from fishstock_core.estimate import Array
from fishstock_core.methods.fitting.likelihood import Maximum
from fishstock_core.methods.fitting.terms import Terms

# No term is held quite to 0, which would need an infinite precision.
_LEAST_SUPPORT = 0.02


def support_for(maximum: Maximum, positions: slice, prior_odds: float = 1.0) -> float:
    """w, the chance that the term with these coefficients is present."""
    estimates, covariance = maximum.coefficients[positions], maximum.covariance[positions, positions]
    distance = estimates @ np.linalg.solve(covariance, estimates)
    narrowing = np.linalg.slogdet(covariance).logabsdet + np.log(maximum.prior_precision[positions]).sum()
    return max(float(expit((distance + narrowing) / 2 + np.log(prior_odds))), _LEAST_SUPPORT)


def shrinking_precision(maximum: Maximum, terms: Terms, prior_odds: Mapping[str, float]) -> Array:
    """The prior precision under which each term that has `prior_odds` comes out at w times its estimates.

    Where the data's share of a term's precision is k, its prior precision rises by (1 - w k) / (w - w k).
    """
    precision = maximum.prior_precision.copy()
    data_shares = 1 - maximum.prior_precision * np.diag(maximum.covariance)
    for name, odds in prior_odds.items():
        positions = terms.positions(name)
        support, shares = support_for(maximum, positions, odds), data_shares[positions]
        # Weighted by itself, so that coefficients about which the data say nothing do not count.
        data_share = min(shares @ shares / max(shares.sum(), 1e-6), 1 - 1e-9)
        precision[positions] *= (1 - support * data_share) / (support * (1 - data_share))
    return precision


def under_other_priors(maximum: Maximum, precision: Array) -> Maximum:
    """The fit under another prior `precision`, with no new search, as if the likelihood were normal."""
    information = np.linalg.inv(maximum.covariance)
    covariance = np.linalg.inv(information + np.diag(precision - maximum.prior_precision))
    return Maximum(covariance @ information @ maximum.coefficients, covariance, np.nan, precision)
