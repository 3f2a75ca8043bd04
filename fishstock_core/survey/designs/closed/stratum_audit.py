"""The terms, chances of capture and fit of one stratum of a closed survey."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logit

from fishstock_core.errors import result_or_none
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Phrase
from fishstock_core.methods.closed import expected_catches as expected
from fishstock_core.methods.closed.heterogeneity import Heterogeneous
from fishstock_core.methods.contingency import ChiSquare
from fishstock_core.survey.audit import CaptureProfile, Coefficient, FittedCount, FitTest
from fishstock_core.survey.designs.closed.stratum import ClosedStratum

_TERM_TITLES = {
    "occasion": "Occasion",
    "length": "Length",
    "behaviour": "Earlier capture",
    "sd_among_fish": "SD among fish",
    "second_kind_effect": "Second kind of fish",
    "second_kind_logit": "Share of the second kind",
}
# The model that stands for a method. The methods that have no likelihood suppose what Mt does, or more.
_MODEL_OF = {"M0": "M0", "Mb": "Mb"}
_DIFFERENCES_OF = {"logit_normal": "normal", "mixture": "mixture"}


@dataclass(frozen=True, eq=False)
class StratumAudit:
    """A stratum that is estimated by `method`. `labels` name the occasions; `is_one_of_several` strata."""

    stratum: ClosedStratum
    method: str
    labels: Sequence[str]
    is_one_of_several: bool

    @cached_property
    def fitted(self) -> dict[str, Heterogeneous]:
        """The models that could be fitted to the histories. None is if many fish were not put back."""
        if self.stratum.many_removed and self.method == "schnabel":
            return {}
        models = self.stratum.fits.models
        return {name: model for name in models if (model := result_or_none(models[name]))}

    @cached_property
    def model(self) -> Heterogeneous | None:
        """The model nearest to the estimate in force. None if there are only totals to go by."""
        if kind := _DIFFERENCES_OF.get(self.method):
            of_kind = [model for model in self.fitted.values() if model.form.differences == kind]
            return min(of_kind, key=lambda model: model.aic, default=None)
        fits = self.stratum.fits
        if self.method != "average":
            return self.fitted.get(_MODEL_OF.get(self.method, "Mt"))
        if fits.simple_first:
            return self.fitted.get(fits.simple_first.leading_model)
        weights = average.weights if (average := result_or_none(fits.average)) else {}
        return self.fitted.get(max(weights, key=weights.__getitem__, default=""))

    @property
    def model_name(self) -> str:
        return self.model.form.name if self.model else "Mt"

    def titled(self, title: str) -> str:
        return Phrase(title, ": ", self.stratum.part.label) if self.is_one_of_several else title

    def coefficients(self) -> Iterator[Coefficient]:
        """Those of the `model`, and then the further terms of each model that was weighed against it."""
        if self.model is None:
            chance, se = self._chance_from_totals()
            for label, logit_chance, logit_se in zip(self._occasions, logit(chance), se):
                yield Coefficient(self.titled("Occasion (Mt)"), label, float(logit_chance), float(logit_se))
            return
        yield from self._coefficients_of(self.model, list(_TERM_TITLES))
        weighed = self.stratum.fits.simple_first
        if weighed and self.method == "average":
            for departure in weighed.departures:
                if departure.cause != "length" and departure.model != self.model_name:
                    yield from self._coefficients_of(self.fitted[departure.model], list(_TERM_TITLES)[2:])

    def capture(self) -> Iterator[CaptureProfile]:
        series = self.titled(f"Model {self.model_name}")
        if self.model is None:
            yield CaptureProfile("occasion", series, self._occasions, self._chance_from_totals()[0])
            return
        yield CaptureProfile("occasion", series, self._occasions, *expected.chance_by_occasion(self.model))
        if (lengths := self.stratum.fits.class_lengths) is not None:
            yield CaptureProfile("length", series, lengths, *expected.chance_by_length(self.model))

    def counts(self) -> Iterator[FittedCount]:
        caught, recaptured, expected_recaptures = self._recaptures
        for table, observed, fitted, first in (
            ("New fish by occasion", caught - recaptured, caught - expected_recaptures, 0),
            ("Recaptures by occasion", recaptured, expected_recaptures, 1),
        ):
            for label, fish, expected_fish in list(zip(self._occasions, observed, fitted))[first:]:
                yield FittedCount(self.titled(table), label, float(fish), float(expected_fish))
        if self.model:
            observed, fitted = self._by_times_caught(self.model)
            for times in np.flatnonzero((observed > 0) | (fitted >= 0.05)):
                table = self.titled("Fish by times caught")
                yield FittedCount(table, str(times + 1), float(observed[times]), float(fitted[times]))

    def fit_tests(self) -> Iterator[FitTest]:
        caught, recaptured, fitted = (counts[1:] for counts in self._recaptures)
        form = self.model.form if self.model else None
        variance = fitted * (1 - fitted / caught)
        tests: dict[str, ChiSquare | None] = {
            "Recaptures by occasion": expected.pearson(
                recaptured, fitted, variance, 2 if form and form.behaviour else 1
            )
        }
        if self.model:
            observed, fitted = self._by_times_caught(self.model)
            parameters = 2 + {"": 0, "normal": 1, "mixture": 2}[self.model.form.differences]
            tests["Fish by times caught"] = expected.pearson(observed, fitted, fitted, parameters)
        for name, test in tests.items():
            if test:
                yield FitTest(self.titled(name), test.statistic, test.df, test.p)

    @cached_property
    def _fished(self) -> Array:
        """The occasions that the `model` has: those with a catch, not counting fish with no number."""
        histories = self.stratum.fits.histories
        if self.model and histories:
            return histories.seen[~histories.fish.lost].sum(axis=0) > 0
        return self.stratum.caught > 0

    @cached_property
    def _occasions(self) -> tuple[str, ...]:
        labels = self.labels or [str(number + 1) for number in range(len(self._fished))]
        return tuple(label for label, fished in zip(labels, self._fished) if fished)

    @cached_property
    def _recaptures(self) -> tuple[Array, Array, Array]:
        """By occasion: the catch, its recaptures, and the recaptures that are expected in such a catch."""
        stratum = self.stratum
        if self.model:
            counts, catches = self.model.model.counts, expected.expected_catches(self.model)
            marked_share = catches.recaptured / (catches.recaptured + catches.new)
            return counts.caught, counts.caught - counts.fish.sum(axis=(0, 2)), counts.caught * marked_share
        marked = stratum.released - stratum.recaptured
        chances = stratum.caught * (np.cumsum(marked) - marked)
        fitted = np.minimum(chances * stratum.recaptured.sum() / chances.sum(), stratum.caught)
        return stratum.caught[self._fished], stratum.recaptured[self._fished], fitted[self._fished]

    def _by_times_caught(self, model: Heterogeneous) -> tuple[Array, Array]:
        return model.model.counts.fish.sum(axis=(0, 1)), expected.expected_catches(model).by_times

    def _chance_from_totals(self) -> tuple[Array, Array]:
        """Each occasion's catch over Mt's estimate, or Schnabel's, and the SE of the logit of that."""
        classical = self.stratum.classical
        by_time = None if self.stratum.many_removed else result_or_none(classical["Mt"])
        abundance = by_time or result_or_none(classical["schnabel"]) or Estimate(self.stratum.fits.seen, 0.0)
        caught = self.stratum.caught[self._fished]
        chance = np.minimum(caught / abundance.value, 0.999)
        return chance, np.sqrt((1 - chance) / caught + abundance.cv**2) / (1 - chance)

    def _coefficients_of(self, fitted: Heterogeneous, names: Sequence[str]) -> Iterator[Coefficient]:
        terms = fitted.model.terms
        ses, prior_sds = terms.split(np.sqrt(np.diag(fitted.fit.covariance))), terms.split(terms.prior_sd)
        for name, values in fitted.by_term.items():
            if name not in names:
                continue
            title = self.titled(f"{_TERM_TITLES[name]}, in {fitted.form.name}")
            # The likelihood is the same for either sign of an SD.
            estimates = np.abs(values) if name == "sd_among_fish" else values
            for level, *numbers in zip(
                self._levels(name, len(values)), estimates, ses[name], prior_sds[name]
            ):
                estimate, se, prior_sd = map(float, numbers)
                yield Coefficient(title, level, estimate, se, prior_sd)

    def _levels(self, term: str, size: int) -> Sequence[str]:
        if term == "length":
            return "Slope", "Bend"
        if term != "occasion":
            return ("",)
        if size == 1:
            return ("All",)
        return self._occasions if size == len(self._occasions) else ("Mean", "Slope on the catch")
