"""One estimate of a closed population from all the models that could describe it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from fishstock_core.errors import InputError, NoResult, catch_refusal
from fishstock_core.estimate import Array, Estimate, Interval
from fishstock_core.messages import Caution, about
from fishstock_core.methods.closed.heterogeneity import (
    MOST_FREE_OCCASIONS,
    ClosedCounts,
    Form,
    Heterogeneous,
    fit_closed,
)
from fishstock_core.methods.fitting.model_average import akaike_weights

FORMS = (
    Form(),
    Form(time=True),
    Form(behaviour=True),
    Form(time=True, behaviour=True),
    *(Form(time, differences=kind) for kind in ("normal", "mixture") for time in (False, True)),
)
FORM_BY_NAME = {form.name: form for form in FORMS}
# A model within this much AIC of the best is plausible.
PLAUSIBLE = 4.0
# A model whose unseen fish have a greater CV than this, and than twice the steadiest's, tells nothing.
WILD_CV = 1.0
# Mb reads any fall in the catch as depletion, though less effort gives one too. So Mt stays plausible longer.
PLAUSIBLE_BESIDE_MB = 10.0
# Plausible models disagree if the highest estimate is over this many times the lowest.
DISAGREE = 1.3
# Above any finite log SD. It stands for the infinite one of a model whose variance overflowed.
_WIDEST_LOG_SD = 27.0


@dataclass(frozen=True, eq=False)
class ClosedAverage:
    """An average over `candidates`: each model's estimate and AIC, by its name. `seen` fish were caught."""

    candidates: Mapping[str, tuple[Estimate, float]]
    seen: float

    @cached_property
    def unseen_cv(self) -> dict[str, float]:
        """The CV of the fish that each model supposes were never caught."""
        return {
            name: estimate.se / max(estimate.value - self.seen, 3)
            for name, (estimate, _) in self.candidates.items()
        }

    @cached_property
    def weights(self) -> dict[str, float]:
        """Akaike weights, among the models that are steady enough to give a number."""
        best_aic = min(aic for _, aic in self.candidates.values())
        unseen_cv = self.unseen_cv
        steadiest = min(
            unseen_cv[name] for name, (_, aic) in self.candidates.items() if aic <= best_aic + 2 * PLAUSIBLE
        )
        kept = {
            name: aic
            for name, (_, aic) in self.candidates.items()
            if unseen_cv[name] <= max(WILD_CV, 2 * steadiest)
        }
        return dict(zip(kept, akaike_weights(list(kept.values())).tolist()))

    @cached_property
    def plausible(self) -> dict[str, Estimate]:
        """The estimates of the models whose AIC is near the best."""
        best = max(self.weights, key=self.weights.__getitem__)
        aic_margins = {"Mt": PLAUSIBLE_BESIDE_MB} if best == "Mb" else {}
        return {
            name: self.candidates[name][0]
            for name, weight in self.weights.items()
            if weight >= self.weights[best] * math.exp(-aic_margins.get(name, PLAUSIBLE) / 2)
        }

    @cached_property
    def abundance(self) -> Estimate:
        """The weighted mean of the log of N, with V = Σ w (V_i + (N_i - N)²) (Burnham and Anderson 2002).

        The limits average the models' tail areas (Fletcher and Turek 2012), and are then moved out to take in
        every plausible model's estimate. A model too unsteady to weigh still shows how few fish there could
        be, so it counts toward the lower limit.
        """
        weights = np.array(list(self.weights.values()))
        kept = [self.candidates[name][0] for name in self.weights]
        values, variances = np.array([(estimate.value, estimate.variance) for estimate in kept]).T
        mean = float(np.exp(weights @ np.log(values)))
        all_estimates, criteria = zip(*self.candidates.values())
        spanned = [mean, *(estimate.value for estimate in self.plausible.values())]

        @cache
        def limits(level: float) -> Interval:
            tail = 0.5 - level / 2
            low = min(
                _quantile(kept, weights, tail), _quantile(all_estimates, akaike_weights(criteria), tail)
            )
            return min(math.floor(low), *spanned), max(_quantile(kept, weights, 1 - tail), *spanned)

        variance = float(weights @ (variances + (values - mean) ** 2))
        estimate = Estimate(mean, variance, self.seen, limits=limits)
        if not self.disagreement:
            return estimate
        return estimate.cautioned(Caution("rival_model", f"{self.disagreement} The interval spans both."))

    @cached_property
    def disagreement(self) -> str:
        """What to say if the plausible models' estimates lie far apart, and else nothing."""
        by_size = sorted(self.plausible, key=lambda name: self.plausible[name].value)
        lowest, highest = by_size[0], by_size[-1]
        low, high = self.plausible[lowest].value, self.plausible[highest].value
        if high <= DISAGREE * low:
            return ""
        return (
            f"Models that fit about equally well disagree: {about(low)} fish if "
            f"{FORM_BY_NAME[lowest].meaning}, and {about(high)} if {FORM_BY_NAME[highest].meaning}. The "
            "catches cannot settle which is right."
        )


def fit_all(counts: ClosedCounts, prior_scale: float = 1.0) -> dict[str, Heterogeneous | NoResult]:
    """The fit of each model that this many occasions can support, by its name."""
    forms = [form for form in FORMS if _can_be_fitted(form, occasions=len(counts.caught))]
    return {form.name: catch_refusal(partial(fit_closed, counts, form, prior_scale)) for form in forms}


def average_of(candidates: Mapping[str, tuple[Estimate, float]], seen: float) -> ClosedAverage:
    """The `ClosedAverage` of these models, refused if there are none."""
    if not candidates:
        raise InputError("None of the likelihood models could be fitted to these catches.")
    return ClosedAverage(candidates, seen)


def _can_be_fitted(form: Form, occasions: int) -> bool:
    if form.differences == "mixture":
        return occasions > 3
    if form.differences == "normal":
        return occasions > 2
    if form.time and form.behaviour:
        return 2 < occasions <= MOST_FREE_OCCASIONS
    return True


def _quantile(estimates: Sequence[Estimate], weights: Array, share: float) -> float:
    """The N below which this `share` lies, in a mixture where each model's unseen fish are log-normal."""
    seen, values, variances = np.array(
        [(estimate.floor, estimate.value, estimate.variance) for estimate in estimates]
    ).T
    unseen = np.maximum(values - seen, 0.5)
    log_medians, log_sds = np.log(unseen), np.sqrt(np.log1p((variances + 1) / unseen**2))
    log_sds = np.minimum(log_sds, _WIDEST_LOG_SD)
    reach = 10 * log_sds.max() + 1
    log_unseen = brentq(
        lambda trial: weights @ ndtr((trial - log_medians) / log_sds) - share,
        log_medians.min() - reach,
        log_medians.max() + reach,
    )
    return float(seen.min() + math.exp(log_unseen))
