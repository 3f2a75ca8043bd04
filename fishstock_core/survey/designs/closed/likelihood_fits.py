"""The likelihood models of one stratum of a closed population, and their average."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishstock_core.errors import NoResult, catch_refusal, none_if_refused, result_or_none, result_or_raise
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution
from fishstock_core.methods.closed.closed_average import FORM_BY_NAME, ClosedAverage, average_of, fit_all
from fishstock_core.methods.closed.closed_likelihood import response_to_capture
from fishstock_core.methods.closed.closed_models import ClosedModels
from fishstock_core.methods.closed.closure import ClosureTest, closure_given_catchability
from fishstock_core.methods.closed.departures import SimpleFirst, corrected
from fishstock_core.methods.closed.heterogeneity import (
    CURVE_SD,
    ClosedCounts,
    Heterogeneous,
    chao_bound,
    closed_counts,
    fit_closed,
)
from fishstock_core.methods.two_event.capture_terms import length_curve
from fishstock_core.survey.fish.capture_histories import Histories
from fishstock_core.survey.fish.model_inputs import length_classes
from fishstock_core.survey.fish.sampled_fish import Fish

_LENGTH_CLASSES = 12
# With more of the recaptures untraceable than this, only the totals by occasion can be trusted.
_MOST_LOST = 0.2
_DIFFERENCES_UNSEEN = Caution(
    "heterogeneity",
    "Without each fish's own history, differences between fish cannot be seen. Any would make the estimate "
    "low.",
    "note",
)
_NOT_CLOSED = Caution(
    "not_closed",
    "The captures of a fish lie closer together in time than they would in a closed population. Fish may "
    "have entered or left during sampling, which makes the estimate too high; fish that grow wary or bold "
    "can look the same.",
)


@dataclass(frozen=True, eq=False)
class WeightedByLength:
    """Each fish with the number that it stands for, by its length. See `interface.Weighted`.

    `kind` is each fish's length class. `seen` and `stands_for` are by class. `leading` is the model with the
    most weight, whose covariance stands for the average's.
    """

    fish: Fish
    kind: Array
    seen: Array
    stands_for: Array
    leading: Heterogeneous

    @property
    def length_class(self) -> Array:
        return self.kind

    @cached_property
    def weights(self) -> Array:
        """The fish present for each entry. One that lost its tag was counted at its first capture."""
        return self.stands_for[self.kind] * self.fish.count * ~self.fish.lost

    @cached_property
    def abundance(self) -> Estimate:
        """N = Σ n w and V = g'H⁻¹g + Σ n w (w - 1), for n fish seen that stand for w each (Huggins 1989)."""
        variance = self.variance_of_fit(self.seen) + self.seen @ (self.stands_for * (self.stands_for - 1))
        return Estimate(float(self.seen @ self.stands_for), float(variance))

    def variance_of_fit(self, fish: Array) -> float:
        gradient = self.leading.slopes @ fish
        return float(gradient @ self.leading.fit.covariance @ gradient)


@dataclass(frozen=True, eq=False)
class ClosedFits:
    """The likelihood models of a stratum. `caught` and `recaptured` are by occasion.

    With no usable `histories`, the average is of the three `classical` models that need only totals.
    With `plain_average`, the estimate is that of version 1.1.0. `prior_scale` multiplies every prior SD.
    """

    classical: ClosedModels
    histories: Histories | None
    caught: Array
    recaptured: Array
    plain_average: bool = False
    prior_scale: float = 1.0

    @property
    def seen(self) -> float:
        """The number of different fish caught."""
        return float((self.caught - self.recaptured).sum())

    @cached_property
    def traced_share(self) -> float:
        """The share of the recaptures whose tags were read."""
        if self.histories is None:
            return 0.0
        _, traced, _ = self.histories.totals(with_lost=False)
        _, recaptured, _ = self.histories.totals()
        return float(traced.sum() / recaptured.sum())

    @cached_property
    def _usable_histories(self) -> Histories | None:
        """The histories without occasions that caught nothing, or None if too many tags were lost.

        They are put in an order that does not depend on that of the rows.
        """
        histories = self.histories
        if histories is None or self.traced_share < 1 - _MOST_LOST:
            return None
        order = histories.fish.shuffle
        fished = histories.seen[~histories.fish.lost].any(axis=0)
        return Histories(
            histories.fish.take(order), histories.seen[order][:, fished], histories.removed[order]
        )

    @cached_property
    def class_lengths(self) -> Array | None:
        """The mean length of each class of the models' curve, if they have one."""
        return self._length_classes[1] if self._length_classes else None

    @cached_property
    def _length_classes(self) -> tuple[Array, Array] | None:
        """Each fish's length class, and each class's length. None if too few were measured."""
        histories = self._usable_histories
        return length_classes(histories.fish, _LENGTH_CLASSES) if histories else None

    @cached_property
    def counts(self) -> ClosedCounts | None:
        """What the models are fitted to. None without usable histories."""
        histories = self._usable_histories
        if histories is None:
            return None
        seen, fish, _ = histories.known()
        if self._length_classes is None:
            return closed_counts(seen, fish)
        classes, lengths = self._length_classes
        curve = length_curve(lengths, np.bincount(classes, histories.fish.count))[:, : len(CURVE_SD)]
        return closed_counts(seen, fish, classes[~histories.fish.lost], curve)

    @property
    def by_length(self) -> bool:
        """True if the models let the chance of capture depend on length."""
        return self._length_classes is not None

    @cached_property
    def models(self) -> dict[str, Heterogeneous | NoResult]:
        """The fit of each model to the histories, by its name."""
        return fit_all(self.counts, self.prior_scale) if self.counts else {}

    @cached_property
    def average(self) -> ClosedAverage | NoResult:
        if self.counts is None:
            candidates = {
                name: (model.abundance, model.aic)
                for name, model in self.classical.items()
                if model.abundance and model.aic is not None
            }
        else:
            candidates = {
                name: (self._allowing_for_lost_tags(model.abundance), model.aic)
                for name, model in self.models.items()
                if not isinstance(model, NoResult)
            }
        return catch_refusal(lambda: average_of(candidates, self.seen))

    @cached_property
    def simple_first(self) -> SimpleFirst | None:
        """The simple estimate and the departures from it. None where the plain average is used instead."""
        average, by_time = result_or_none(self.average), self.classical["Mt"].abundance
        if self.plain_average or not (average and by_time and "Mt" in average.candidates):
            return None
        if not math.isfinite(by_time.variance):
            return None
        simple = corrected(by_time, float(self.recaptured.sum()))
        return SimpleFirst(simple, average, self._responses(), self._without_length(), self.prior_scale)

    def _responses(self) -> dict[str, float]:
        """What an earlier capture adds to the logit, in each model that has that term."""
        if self.counts is not None:
            fitted = [model for model in self.models.values() if not isinstance(model, NoResult)]
            return {
                model.form.name: float(model.by_term["behaviour"][0])
                for model in fitted
                if model.form.behaviour
            }
        by_behaviour = self.classical["Mb"].abundance
        if by_behaviour is None:
            return {}
        return {"Mb": response_to_capture(self.caught, self.recaptured, by_behaviour.value)}

    def _without_length(self) -> tuple[Estimate, float] | None:
        """The estimate and AIC of Mt with no curve, by the likelihood of the models that have one."""
        if self.counts is None or self.counts.curve is None:
            return None
        pooled = ClosedCounts(
            self.counts.fish.sum(axis=0, keepdims=True), self.counts.caught, np.zeros((1, 0))
        )
        plain = none_if_refused(lambda: fit_closed(pooled, FORM_BY_NAME["Mt"]))
        return (self._allowing_for_lost_tags(plain.abundance), plain.aic) if plain else None

    @property
    def abundance(self) -> Estimate:
        """The estimate from all the models. Raises InputError if none could be fitted."""
        return (self.simple_first or result_or_raise(self.average)).abundance

    @cached_property
    def estimates(self) -> dict[str, Estimate | NoResult]:
        """The average and, with histories, the estimates for fish that differ, by method."""
        average, counts = self.average, self.counts
        if isinstance(average, NoResult):
            return {"average": average}
        if counts is None:
            return {"average": self.abundance}
        return {
            "average": self.abundance,
            "chao": catch_refusal(lambda: self._allowing_for_lost_tags(chao_bound(counts))),
            "logit_normal": _best_with_differences(average, "normal"),
            "mixture": _best_with_differences(average, "mixture"),
        }

    @cached_property
    def weighted(self) -> WeightedByLength | None:
        """The fish weighted by the average of the models, if those allow for length."""
        average, histories = result_or_none(self.average), self._usable_histories
        if not (average and histories and self._length_classes and self.counts):
            return None
        models = {name: model for name in average.weights if (model := result_or_none(self.models[name]))}
        stands_for = sum(
            (average.weights[name] * model.stands_for for name, model in models.items()), np.zeros(1)
        )
        leading = models[max(models, key=average.weights.__getitem__)]
        classes, _ = self._length_classes
        return WeightedByLength(histories.fish, classes, self.counts.seen, stands_for, leading)

    @cached_property
    def closure(self) -> ClosureTest | None:
        """The test of whether fish entered or left. None if the histories do not allow it."""
        if self._usable_histories is None:
            return None
        seen, fish, removed = self._usable_histories.known()
        return closure_given_catchability(seen[~removed], fish[~removed])

    def with_priors(self, scale: float) -> Estimate | None:
        """The estimate with every prior SD times this `scale`; None if no model can then be fitted."""
        if scale not in self._by_prior_scale:
            self._by_prior_scale[scale] = none_if_refused(lambda: replace(self, prior_scale=scale).abundance)
        return self._by_prior_scale[scale]

    @cached_property
    def _by_prior_scale(self) -> dict[float, Estimate | None]:
        return {}

    def cautions(self, alpha: float) -> list[Caution]:
        """Doubts about the average."""
        if self.counts is None:
            return [_DIFFERENCES_UNSEEN]
        if self.closure and self.closure.p < alpha:
            return [_NOT_CLOSED]
        return []

    def _allowing_for_lost_tags(self, estimate: Estimate) -> Estimate:
        """The estimate with its unseen fish scaled down by the `traced_share`.

        The histories lack the recaptures that had lost their tags, and the number of unseen fish goes
        inversely with the recaptures.
        """
        value = self.seen + (estimate.value - self.seen) * self.traced_share
        return replace(estimate, value=value, variance=estimate.variance * self.traced_share**2)


def _best_with_differences(average: ClosedAverage, differences: str) -> Estimate | NoResult:
    """The estimate of lowest AIC among the models in which fish differ in this way."""
    aic_of = {
        name: aic
        for name, (_, aic) in average.candidates.items()
        if FORM_BY_NAME[name].differences == differences
    }
    if not aic_of:
        return NoResult.because("These catches cannot support it.")
    estimate, _ = average.candidates[min(aic_of, key=aic_of.__getitem__)]
    return estimate
