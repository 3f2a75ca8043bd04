"""The change in abundance from one year to another."""

import math
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from fishstock_core.estimate import Estimate, Interval, difference, ratio


@dataclass(frozen=True)
class ChangeInFish:
    """A change in abundance: `fish` is after less before, and `times` is after over before."""

    fish: Estimate
    times: Estimate


def change(before: Estimate, after: Estimate) -> ChangeInFish:
    """after - before and after / before, with intervals that keep each estimate's own skew.

    The lower limit of a - R·b is a - R·b - √((a - l_a)² + R²(u_b - b)²), and the upper limit likewise (Zou
    and Donner 2008). R = 1 gives the difference. The ratio's limits are the R at which those reach zero, so
    the two always agree on whether there was a change. Assumes that the estimates are independent.
    """
    fish, times = difference(after, before), ratio(after, before)
    if fish.is_bound or math.isnan(fish.variance):
        return ChangeInFish(fish, times)
    a, b = after.value, before.value

    def gap_limits(scale: float, level: float) -> Interval:
        """The limits of after - `scale` × before."""
        (a_low, a_high), (b_low, b_high) = after.interval(level), before.interval(level)
        below = math.hypot(a - a_low, scale * (b_high - b) if scale else 0)
        above = math.hypot(a_high - a, scale * (b - b_low))
        return a - scale * b - below, a - scale * b + above

    def ratio_limits(level: float) -> Interval:
        def root(side: int, start: float, end: float, otherwise: float) -> float:
            """The R from `start` to `end` at which the gap's lower (0) or upper (1) limit is zero."""
            near, far = (gap_limits(scale, level)[side] for scale in (start, end))
            if not (math.isfinite(near + far) and near * far <= 0):
                return otherwise
            return float(brentq(lambda scale: gap_limits(scale, level)[side], start, end))

        if before.variance == after.variance == 0:
            return a / b, a / b
        return root(0, 0, a / b, 0.0), root(1, a / b, 1e6 * max(a / b, 1), math.inf)

    return ChangeInFish(
        replace(fish, limits=lambda level: gap_limits(1, level)), replace(times, limits=ratio_limits)
    )
