"""One estimate from those of rival fits, with the limits of their mixture."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from fishstock_core.estimate import Array, Estimate, Interval

# Each rival's distribution is traced through its limits at these normal deviates.
_DEVIATES = np.linspace(0.2, 5, 25)


def mixed(estimates: Sequence[Estimate], weights: Array, for_limits: Array | None = None) -> Estimate:
    """θ = Σ w θ_i and V = Σ w (V_i + (θ_i - θ)²). The limits are quantiles of the mixed distributions.

    So a rival with little weight and a distant estimate stretches only its own side of the interval. Other
    weights may be given `for_limits`.
    """
    if len(estimates) == 1:
        return estimates[0]
    values, variances = np.array([(estimate.value, estimate.variance) for estimate in estimates]).T
    limit_weights = weights if for_limits is None else for_limits / for_limits.sum()
    mean = float(weights @ values)

    def limits(level: float) -> Interval:
        traces = [_quantiles(estimate) for estimate in estimates]
        points, deviates = np.unique(traces), np.concatenate([-_DEVIATES[::-1], _DEVIATES])
        below = limit_weights @ ndtr([np.interp(points, trace, deviates) for trace in traces])
        low, high = np.interp([(1 - level) / 2, (1 + level) / 2], below, points)
        return min(low, mean), max(high, mean)

    variance = float(weights @ (variances + (values - mean) ** 2))
    return replace(estimates[0], value=mean, variance=variance, limits=limits)


def _quantiles(estimate: Estimate) -> Array:
    """Its limits at each of `_DEVIATES` below and above, in order."""
    return np.sort([estimate.interval(level) for level in 2 * ndtr(_DEVIATES) - 1], axis=None)
