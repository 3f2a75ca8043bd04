"""The estimate of a closed population: the simple one, moved only as far as the catches give cause.

The simple estimate is Mt's, corrected for few recaptures. Each richer model is a departure from it, with a
lead: the AIC by which it beats the simple models. One with no lead counts for nothing. The others are
weighted by e^(lead / 2) - 1, against 1 for the simple estimate. Each is followed by the share
lead τ² / (lead τ² + s²) of its distance on the log scale, where s² is what it adds to the squared CV. So a
model that fits better, but cannot say how many fish there are, moves the estimate little.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Literal, NamedTuple

import numpy as np

from fishstock_core.estimate import Estimate, Interval, normal_deviate
from fishstock_core.messages import Caution, about
from fishstock_core.methods.closed.closed_average import DISAGREE, FORM_BY_NAME, WILD_CV, ClosedAverage
from fishstock_core.methods.fitting.model_average import akaike_weights

Cause = Literal["length", "differences", "response", "response_and_time"]
# τ: the change in log N that a departure is expected to make, for each unit of its lead.
EXPECTED_CHANGE: Mapping[Cause, float] = {
    "length": 0.06,
    "differences": 0.06,
    "response": 0.12,
    "response_and_time": 0.5,
}
# A response of b on the logit costs (b / SD)², in place of the 2 that AIC asks. Changing effort mimics a
# large response, and so does chance when recaptures are few.
RESPONSE_SD = {"Mb": 1.2, "Mtb": 0.5}
# Mb must beat Mt by this much more, and a curve of length must beat none by this much.
_MARGIN_OVER_MT, _MARGIN_FOR_LENGTH = 1.0, 2.0
# Differences between fish cannot be negative, so they fit by chance half as often, and pay half of AIC's 2.
_REBATE_FOR_DIFFERENCES = 1.0
# The simple estimate stands unless it would move by this many SEs, or by this share.
_LEAST_SES, _LEAST_SHARE = 0.5, 0.05
# Models that disagree are warned of once they have moved the estimate by this share, and this many SEs.
_FAR_SHARE, _FAR_SES = 0.15, 1.5
# A discounted model is warned of if it beats the simple ones by this much AIC.
_CLEAR_LEAD = 6.0
# The most that the way to a departure's own estimate adds to the CV.
_FARTHEST_COUNTED = 0.25
# Fish that differ often go unnoticed, so the upper limit reaches this much farther than the simple model's
# own, on the log of the unseen fish: as a share of that reach, and at most.
_FARTHER_SHARE, _FARTHER_AT_MOST = 0.8, 0.25
# But it stops at this many times the unseen fish of that limit, or this many times the estimate if more.
_MOST_UNSEEN, _ALWAYS_ALLOWED = 2.0, 1.5
_OVERWHELMING_LEAD = 600.0


class Departure(NamedTuple):
    """One way in which capture may not be simple, and the best `model` of it.

    That model would add `change` to log N, and `added_variance` to its variance. `lead` is 0 or more.
    """

    cause: Cause
    model: str
    lead: float
    change: float
    added_variance: float

    def followed(self, prior_scale: float) -> float:
        """The share of its change that the catches bear out."""
        expected = self.lead * (prior_scale * EXPECTED_CHANGE[self.cause]) ** 2
        return expected / (expected + max(self.added_variance, 1e-6))


@dataclass(frozen=True, eq=False)
class SimpleFirst:
    """The `simple` estimate, and the models of the `average` as departures from it.

    `responses` are those of Mb and Mtb, on the logit. If the models have a curve of length, `without_length`
    is the estimate and AIC of Mt without it. `prior_scale` multiplies each SD that is supposed beforehand.
    """

    simple: Estimate
    average: ClosedAverage
    responses: Mapping[str, float] = field(default_factory=dict)
    without_length: tuple[Estimate, float] | None = None
    prior_scale: float = 1.0

    @cached_property
    def departures(self) -> tuple[Departure, ...]:
        """Each departure that could be fitted, whether it leads or not."""
        fitted = (
            self._by_length(),
            self._by_differences(),
            self._by_response("Mb"),
            self._by_response("Mtb"),
        )
        return tuple(departure for departure in fitted if departure)

    @cached_property
    def weights(self) -> dict[Cause, float]:
        """Each departure's weight. Length goes with any of the others, so it does not compete with them."""
        odds = {departure.cause: math.expm1(departure.lead / 2) for departure in self.departures}
        rivals = sum(odds[cause] for cause in odds if cause != "length")
        return {cause: odds[cause] / (1 + (odds[cause] if cause == "length" else rivals)) for cause in odds}

    @cached_property
    def moves(self) -> dict[Departure, float]:
        """What each departure adds to log N. Empty if the simple estimate stands."""
        moves = {
            departure: self.weights[departure.cause] * departure.followed(self.prior_scale) * departure.change
            for departure in self.departures
            if departure.lead
        }
        least = min(_LEAST_SES * self.simple.cv, _LEAST_SHARE)
        return moves if abs(math.expm1(sum(moves.values()))) >= least else {}

    @property
    def value(self) -> float:
        """The estimate's value alone, which is quicker than its interval and cautions."""
        return self.after(self.moves).value

    @property
    def leading_model(self) -> str:
        """Of Mt and the models that have moved the estimate, the one whose own estimate is nearest to it."""
        of_rivals = {departure: move for departure, move in self.moves.items() if departure.cause != "length"}
        changes = {"Mt": 0.0} | {departure.model: departure.change for departure in of_rivals}
        return min(changes, key=lambda model: abs(changes[model] - sum(of_rivals.values())))

    @cached_property
    def discounted(self) -> str | None:
        """The model that fits best, if it is a richer one and the estimate has stayed far from it."""
        best = max(self.average.weights, key=self.average.weights.__getitem__)
        ratio = self.average.candidates[best][0].value / self.value
        return None if best in ("M0", "Mt") or 1 / DISAGREE <= ratio <= DISAGREE else best

    def after(self, moves: Mapping[Departure, float]) -> Estimate:
        """The simple estimate after these moves, with their errors and the doubt about how far to go."""
        if not moves:
            return self.simple
        of_rivals = sum(move for departure, move in moves.items() if departure.cause != "length")
        squared_cv = self.simple.cv**2
        for departure, move in moves.items():
            weight = self.weights[departure.cause]
            untravelled = departure.change - (move if departure.cause == "length" else of_rivals)
            squared_cv += weight * departure.followed(self.prior_scale) * departure.added_variance
            squared_cv += weight * min(abs(untravelled), _FARTHEST_COUNTED) ** 2 + (1 - weight) * move**2
        value = max(self.simple.value * math.exp(sum(moves.values())), self.average.seen)
        return Estimate(value, squared_cv * value**2, floor=self.average.seen)

    @cached_property
    def abundance(self) -> Estimate:
        """The estimate, with an interval that allows for the departures that the catches cannot rule out.

        That is the interval of the average of all the models, with its upper limit kept within reason.
        """
        estimate, seen = self.after(self.moves), self.average.seen
        highest = max(estimate.value, self.simple.value)
        simple_sd, own_sd = _log_sd_of_unseen(self.simple), _log_sd_of_unseen(estimate)

        @cache
        def limits(level: float) -> Interval:
            low, high = self.average.abundance.interval(level)
            z = normal_deviate(level)
            most = seen + (highest - seen) * _MOST_UNSEEN * math.exp(z * simple_sd)
            reach = z * min(simple_sd, own_sd)
            reach += min(_FARTHER_SHARE * reach, _FARTHER_AT_MOST)
            least = seen + (estimate.value - seen) * math.exp(reach)
            high = max(min(high, max(most, _ALWAYS_ALLOWED * highest)), least)
            simple_low, simple_high = self.simple.scaled(estimate.value / self.simple.value).interval(level)
            return min(low, simple_low, estimate.value), max(high, simple_high)

        return replace(estimate, limits=limits).cautioned(*self._disagreement())

    @cached_property
    def moved_far(self) -> bool:
        """Whether the estimate rests more on the richer models than on the simple one."""
        return abs(math.expm1(sum(self.moves.values()))) > max(_FAR_SHARE, _FAR_SES * self.simple.cv)

    def _disagreement(self) -> list[Caution]:
        """A caution if models that disagree have moved the estimate far, or if the best was discounted."""
        if self.moved_far and self.average.disagreement:
            return [Caution("rival_model", f"{self.average.disagreement} The interval allows for that.")]
        if self.discounted is None:
            return []
        rival, aic = self.average.candidates[self.discounted]
        finding = (
            f"The models disagree: there would be {about(rival.value)} fish if "
            f"{FORM_BY_NAME[self.discounted].meaning}. That fits the catches best, but they give too little "
            "ground for so large a change."
        )
        fits_far_better = aic < min(self._aic("M0"), self._aic("Mt")) - _CLEAR_LEAD
        return [Caution("rival_model", finding, "warning" if fits_far_better or self.moved_far else "note")]

    def _aic(self, name: str) -> float:
        return self.average.candidates[name][1] if name in self.average.candidates else math.inf

    def _departure(self, cause: Cause, model: str, lead: float, log_value: float, cv: float) -> Departure:
        by_time, _ = self.average.candidates["Mt"]
        added_variance = max(cv**2 - by_time.cv**2, 0.0)
        return Departure(cause, model, _bounded(lead), log_value - math.log(by_time.value), added_variance)

    def _by_length(self) -> Departure | None:
        if self.without_length is None:
            return None
        (plain, plain_aic), (curved, aic) = self.without_length, self.average.candidates["Mt"]
        lead, added_variance = plain_aic - aic - _MARGIN_FOR_LENGTH, max(curved.cv**2 - plain.cv**2, 0.0)
        return Departure("length", "Mt", _bounded(lead), math.log(curved.value / plain.value), added_variance)

    def _by_differences(self) -> Departure | None:
        """The steady models in which fish differ, averaged by AIC."""
        estimates = {
            name: estimate
            for name, (estimate, _) in self.average.candidates.items()
            if FORM_BY_NAME[name].differences and math.isfinite(estimate.variance)
        }
        if not estimates:
            return None
        unseen_cv = {name: self.average.unseen_cv[name] for name in estimates}
        steady = [name for name in estimates if unseen_cv[name] <= max(WILD_CV, min(unseen_cv.values()))]
        weights = akaike_weights([self._aic(name) for name in steady])
        log_value = float(weights @ np.log([estimates[name].value for name in steady]))
        cv = math.sqrt(weights @ [estimates[name].cv ** 2 for name in steady])
        best = min(steady, key=self._aic)
        lead = min(self._aic("M0"), self._aic("Mt")) - self._aic(best) + _REBATE_FOR_DIFFERENCES
        return self._departure("differences", best, lead, log_value, cv)

    def _by_response(self, model: str) -> Departure | None:
        if model not in self.responses or model not in self.average.candidates:
            return None
        estimate, aic = self.average.candidates[model]
        if not math.isfinite(estimate.variance):
            return None
        cost = (self.responses[model] / (self.prior_scale * RESPONSE_SD[model])) ** 2 - 2
        to_beat = min(self._aic("M0"), self._aic("Mt") - (_MARGIN_OVER_MT if model == "Mb" else 0))
        cause: Cause = "response" if model == "Mb" else "response_and_time"
        return self._departure(cause, model, to_beat - aic - cost, math.log(estimate.value), estimate.cv)


def corrected(by_time: Estimate, recaptures: float) -> Estimate:
    """Mt's estimate with its unseen fish times m / (m + 1), for m recaptures. It keeps Mt's interval.

    On two occasions this is Chapman's correction.
    """
    factor = recaptures / (recaptures + 1)
    value = by_time.floor + (by_time.value - by_time.floor) * factor
    return replace(by_time, value=value, variance=by_time.variance * factor**2)


def _log_sd_of_unseen(estimate: Estimate) -> float:
    return math.sqrt(math.log1p((estimate.variance + 1) / max(estimate.value - estimate.floor, 0.5) ** 2))


def _bounded(lead: float) -> float:
    return min(max(lead, 0.0), _OVERWHELMING_LEAD)
