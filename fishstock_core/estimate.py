"""A value with its variance, interval and cautions, and arithmetic that keeps all three."""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import NormalDist
from typing import Any

from numpy.typing import NDArray

from fishstock_core.errors import InputError
from fishstock_core.messages import Caution

Array = NDArray[Any]
Interval = tuple[float, float]


def normal_deviate(level: float) -> float:
    """The z that puts `level` of a normal distribution within ±z."""
    if not 0 < level < 1:
        raise InputError(f"The confidence level must lie between 0 and 1, such as 0.95; got {level}.")
    return NormalDist().inv_cdf(0.5 + level / 2)


@dataclass(frozen=True)
class Estimate:
    """A value, its variance, and anything doubtful about it.

    `floor` and `ceiling` are the values it cannot pass, such as the number of fish seen.
    `limits` gives a method's own interval for a confidence level.
    The variance is NaN only for a figure that was entered without a standard error.
    With `open_above` the data give only a lower bound, and with `open_below` only an upper one; `value` and
    `variance` are then what the formula gave, and mean nothing. `warnings` are the texts of the `cautions`.
    """

    value: float
    variance: float
    floor: float = 0.0
    ceiling: float = math.inf
    warnings: tuple[str, ...] = ()
    limits: Callable[[float], Interval] | None = field(default=None, compare=False, repr=False)
    open_above: bool = field(default=False, kw_only=True, repr=False)
    open_below: bool = field(default=False, kw_only=True, repr=False)
    cautions: tuple[Caution, ...] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        # Programs written for version 1.0.0 give plain `warnings`; the two must never disagree.
        by_text: dict[str, Caution] = {caution.text: caution for caution in self.cautions}
        kept = tuple(by_text.get(text) or Caution("other", text) for text in self.warnings)
        object.__setattr__(self, "cautions", kept)

    @property
    def is_bound(self) -> bool:
        """Whether the data give only a lower or an upper bound, and no value."""
        return self.open_above or self.open_below

    @property
    def se(self) -> float:
        return math.sqrt(self.variance)

    @property
    def cv(self) -> float:
        return self.se / abs(self.value) if self.value else math.nan

    def interval(self, level: float = 0.95) -> Interval:
        """Confidence limits; an upper limit that the data cannot set is `math.inf`.

        A method's own limits are used where it has them. Otherwise the interval is log-normal above
        the floor (Chao 1987), logit-normal between a floor and a ceiling, or normal where there is neither.
        """
        if level not in self._intervals:
            low, high = self._limits(level)
            self._intervals[level] = (
                self.floor if self.open_below else low,
                self.ceiling if self.open_above else high,
            )
        return self._intervals[level]

    @cached_property
    def _intervals(self) -> dict[float, Interval]:
        """The intervals worked out so far, by confidence level."""
        return {}

    def _limits(self, level: float) -> Interval:
        """The limits as `interval` describes them, before any open end is allowed for."""
        z = normal_deviate(level)
        if self.limits is not None:
            low, high = self.limits(level)
        elif math.isnan(self.variance):
            return math.nan, math.nan
        elif self.floor == -math.inf or not self.floor < self.value < self.ceiling:
            low, high = self.value - z * self.se, self.value + z * self.se
        elif self.ceiling == math.inf:
            excess = self.value - self.floor
            factor = math.exp(z * math.sqrt(math.log1p(self.variance / excess**2)))
            low, high = self.floor + excess / factor, self.floor + excess * factor
        else:
            span = self.ceiling - self.floor
            share = (self.value - self.floor) / span
            factor = math.exp(min(z * self.se / span / (share * (1 - share)), 50))
            low = self.floor + span * share / (share + (1 - share) * factor)
            high = self.floor + span * share / (share + (1 - share) * (1 / factor))
        return float(max(low, self.floor)), float(max(min(high, self.ceiling), self.floor))

    def relative_precision(self, level: float = 0.95) -> float:
        """Half the width of the normal interval as a share of the value, as operational plans state it."""
        return normal_deviate(level) * self.cv

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The value, standard error, limits and warnings, as the JSON gives them."""
        low, high = self.interval(level)
        fields = {
            "value": self.value,
            "se": self.se,
            "low": low,
            "high": high,
            "warnings": list(self.warnings),
        }
        return fields | ({"lower_bound_only": True} if self.open_above else {})

    def with_cautions(self, cautions: Iterable[Caution]) -> "Estimate":
        """The same number with these cautions in place of its own."""
        distinct = {caution.render(): caution for caution in cautions}
        return replace(self, warnings=tuple(distinct), cautions=tuple(distinct.values()))

    def cautioned(self, *cautions: Caution) -> "Estimate":
        """The same number with these cautions added to its own."""
        return self.with_cautions(self.cautions + cautions) if cautions else self

    def warned(self, *warnings: str) -> "Estimate":
        """The same number with these texts added as cautions of the kind "other"."""
        return self.cautioned(*(Caution("other", text) for text in warnings if text not in self.warnings))

    def inheriting(self, *sources: "Estimate") -> "Estimate":
        """The same number with the cautions of those that it was worked out from."""
        return self.cautioned(*(caution for source in sources for caution in source.cautions))

    def widened(self, cv: float) -> "Estimate":
        """The same value with a further, independent error whose coefficient of variation is `cv`.

        V = V + (cv·value)². On the log scale, z·cv is added in quadrature to the distance to each limit.
        """
        if not cv or self.value <= 0 or math.isnan(self.variance):
            return self

        def limits(level: float) -> Interval:
            low, high = self.interval(level)
            log_margin = normal_deviate(level) * cv
            log_below = math.hypot(math.log(self.value / low), log_margin) if low > 0 else math.inf
            log_above = math.hypot(math.log(high / self.value), log_margin)
            return self.value / math.exp(log_below), self.value * math.exp(log_above)

        return replace(self, variance=self.variance + (cv * self.value) ** 2, limits=limits)

    def spanning(self, other: "Estimate") -> "Estimate":
        """The same value, with the greater of the two variances and an interval that takes in both."""

        def limits(level: float) -> Interval:
            (low, high), (other_low, other_high) = self.interval(level), other.interval(level)
            return min(low, other_low), max(high, other_high)

        return replace(self, variance=max(self.variance, other.variance), limits=limits)

    def held_within(self, floor: float, ceiling: float = math.inf) -> "Estimate":
        """The estimate with its value and limits clipped to this range. Its variance is unchanged."""

        def held(value: float) -> float:
            return value if math.isnan(value) else min(max(value, floor), ceiling)

        def limits(level: float) -> Interval:
            low, high = self.interval(level)
            return held(low), held(high)

        return replace(self, value=held(self.value), floor=floor, ceiling=ceiling, limits=limits)

    def reach(self, level: float = 0.95) -> Interval:
        """How far the interval runs below and above the value, as shares of it."""
        low, high = self.interval(level)
        return 1 - low / self.value, high / self.value - 1

    def scaled(self, factor: float) -> "Estimate":
        """The estimate times a known constant. A negative one swaps its ends."""

        def limits(level: float) -> Interval:
            low, high = sorted(_times(end, factor) for end in self.interval(level))
            return low, high

        floor, ceiling = sorted(_times(end, factor) for end in (self.floor, self.ceiling))
        open_above, open_below = _open_ends(self, swapped=factor < 0)
        value, variance = self.value * factor, self.variance * factor**2
        return Estimate(
            value, variance, floor, ceiling, limits=limits, open_above=open_above, open_below=open_below
        ).inheriting(self)


def signed(value: float, variance: float) -> Estimate:
    """An estimate that may fall on either side of zero."""
    return Estimate(float(value), float(variance), floor=-math.inf)


def entered(value: float, se: float | None) -> Estimate:
    """A figure from a report, whose standard error may not have been printed."""
    return Estimate(float(value), math.nan if se is None else se**2, floor=0.0 if value >= 0 else -math.inf)


def share(value: float, variance: float) -> Estimate:
    """An estimate that must lie between 0 and 1."""
    return Estimate(float(value), float(variance), ceiling=1.0)


def proportion(count: float, sampled: float) -> Estimate:
    """p = count / n, V(p) = p(1 - p) / (n - 1) (Cochran 1977), with Wilson's score interval."""
    if sampled <= 0 or not 0 <= count <= sampled:
        raise InputError(f"{count:g} out of {sampled:g} is not a proportion.", remedy="Check both counts.")
    p = float(count / sampled)

    def wilson(level: float) -> Interval:
        k = normal_deviate(level) ** 2 / sampled
        margin = math.sqrt(k * p * (1 - p) + k**2 / 4)
        return (p + k / 2 - margin) / (1 + k), (p + k / 2 + margin) / (1 + k)

    variance = p * (1 - p) / (sampled - 1) if sampled > 1 else 0.25
    return Estimate(p, float(variance), ceiling=1.0, limits=wilson)


def total(parts: Iterable[Estimate]) -> Estimate:
    """The sum of independent estimates.

    Variances add. The distances from each part to its own limits add in quadrature (Zou and Donner 2008),
    so the sum keeps the skew of a part with few recaptures.
    """
    terms = tuple(parts)
    if len(terms) == 1:
        return terms[0]
    value = float(sum(term.value for term in terms))

    def limits(level: float) -> Interval:
        ranges = [(term.value, *_interval_or_value(term, level)) for term in terms]
        below = math.hypot(*(max(middle - low, 0) for middle, low, _ in ranges))
        above = math.hypot(*(high - middle for middle, _, high in ranges))
        return value - below, value + above

    variance = float(sum(term.variance for term in terms))
    floor = float(sum(term.floor for term in terms))
    open_above = any(term.open_above for term in terms)
    open_below = any(term.open_below for term in terms)
    has_limits = open_above or open_below or not math.isnan(variance)
    return Estimate(
        value,
        variance,
        floor,
        limits=limits if has_limits else None,
        open_above=open_above,
        open_below=open_below,
    ).inheriting(*terms)


def product(x: Estimate, y: Estimate) -> Estimate:
    """The product of independent estimates: V = x²V(y) + y²V(x) - V(x)V(y) (Goodman 1960).

    That unbiased form turns negative when both factors are very uncertain; the last term is then left off.
    """
    first_order = x.value**2 * y.variance + y.value**2 * x.variance
    unbiased = first_order - x.variance * y.variance
    value = x.value * y.value
    variance = unbiased if unbiased > 0 else first_order
    plain = Estimate(value, variance) if value >= 0 else signed(value, variance)
    return _derived(plain, _times, x, y, rises_with_y=True)


def ratio(x: Estimate, y: Estimate, covariance: float = 0.0) -> Estimate:
    """r = x / y, V(r) = (V(x) + r²V(y) - 2r·cov) / y², by the delta method (Seber 1982)."""
    if y.value == 0:
        raise InputError("A ratio cannot be estimated when the quantity below the line is zero.")
    value = x.value / y.value
    variance = max((x.variance + value**2 * y.variance - 2 * value * covariance) / y.value**2, 0.0)
    plain = Estimate(value, variance) if value >= 0 else signed(value, variance)
    return _derived(plain, _over, x, y, rises_with_y=False)


def difference(x: Estimate, y: Estimate) -> Estimate:
    """The difference x - y of independent estimates, whose variances add."""
    plain = signed(x.value - y.value, x.variance + y.variance)
    return _derived(plain, operator.sub, x, y, rises_with_y=False)


def _derived(
    plain: Estimate, combine: Callable[[float, float], float], x: Estimate, y: Estimate, rises_with_y: bool
) -> Estimate:
    """`plain`, which is `combine(x, y)`, with the cautions of x and y and any end that they leave open.

    A variance says nothing of an open end, so the limits are then the extremes that their limits allow.
    """
    opened_above_by_y, opened_below_by_y = _open_ends(y, swapped=not rises_with_y)
    open_above = x.open_above or opened_above_by_y
    open_below = x.open_below or opened_below_by_y

    def limits(level: float) -> Interval:
        x_limits, y_limits = _interval_or_value(x, level), _interval_or_value(y, level)
        if not (open_above or open_below) and math.isfinite(sum(x_limits) + sum(y_limits)):
            return plain.interval(level)
        corners = [combine(x_limit, y_limit) for x_limit in x_limits for y_limit in y_limits]
        defined = [corner for corner in corners if not math.isnan(corner)]
        return min(defined), max(defined)

    return replace(plain, limits=limits, open_above=open_above, open_below=open_below).inheriting(x, y)


def _open_ends(estimate: Estimate, swapped: bool) -> tuple[bool, bool]:
    """Whether it is open above, and whether below; `swapped` for a quantity that falls as it rises."""
    if swapped:
        return estimate.open_below, estimate.open_above
    return estimate.open_above, estimate.open_below


def _interval_or_value(estimate: Estimate, level: float) -> Interval:
    """The interval. A figure with no standard error has none, so its value stands for both ends."""
    low, high = estimate.interval(level)
    return (estimate.value, estimate.value) if math.isnan(low) else (low, high)


def _times(left: float, right: float) -> float:
    """The product, taking zero times infinity as zero."""
    return left * right if left and right else 0.0


def _over(numerator: float, denominator: float) -> float:
    """The quotient, taking 0 / 0 as zero and any other number over zero as infinite."""
    if denominator:
        return numerator / denominator
    return math.copysign(math.inf, numerator) if numerator else 0.0
