"""The audits of the open models that have no priors: POPAN, and the classical Jolly-Seber estimates."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise, product

import numpy as np

from fishstock_core.errors import none_if_refused, result_or_raise
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Phrase, capitalised
from fishstock_core.methods.open.goodness_of_fit import OpenFit
from fishstock_core.methods.open.jolly_seber import JollySeber
from fishstock_core.methods.open.model_ranking import MOST_OCCASIONS
from fishstock_core.methods.open.open_counts import OpenCounts
from fishstock_core.methods.open.open_likelihood import NONE, TIED, CormackJollySeber, Popan
from fishstock_core.methods.open.open_models import Series, fit_popan, fit_survival, fitted
from fishstock_core.records.matching.events import Event
from fishstock_core.survey.audit import Audit, CaptureProfile, Coefficient, Rung
from fishstock_core.survey.designs.open import audit_parts
from fishstock_core.survey.designs.open.likelihood_fits import OpenFits
from fishstock_core.survey.designs.open.periods import names_of

_FORMS = {
    "constant": "constant",
    "time": "by event",
    TIED: "by event, with the ends tied",
    "group": "by group",
    "group+time": "by group and event",
}
_WITH_NONE = {"survival": "With no fish leaving", "entry": "With no new fish"}
_TITLES = {"entry": "Entry (log odds against the start)", "log_unseen": "Fish never seen (log)"}
# A coefficient is confounded if this much of it lies along directions that the likelihood cannot see.
_FREE_TO_MOVE = 0.01
_NO_PRIORS = "These models have no priors. A term that the data cannot tell from another is left out."


def of_popan(fits: OpenFits, total: Estimate) -> Audit:
    """The `total` is an average. The terms, capture and counts are those of the leading model."""
    ranked, counts = result_or_raise(fits.popan_models), fits.counts
    best, names = ranked.models[0], names_of(fits.periods.events)
    model = _PlainFit(Popan(counts, *best.forms), best.forms, names, fits.overdispersion)
    fitted_counts, fit_tests = audit_parts.m_array_fit(*model.m_array(), fits.fit)
    capture = (*_by_event(best.capture, counts.groups, names), *audit_parts.observed_capture(fits, ()))
    leading = (
        f"The terms, fitted capture and expected counts are those of the leading model, which has "
        f"{ranked.weights[0]:.0%} of the weight. Variances of terms and totals are multiplied by "
        f"ĉ = {fits.overdispersion:.2f}."
    )
    return Audit(
        model="POPAN model",
        quantity="Fish present at any event",
        coefficients=tuple(model.coefficients()),
        capture=capture,
        counts=fitted_counts,
        fit_tests=fit_tests,
        ladder=(*_popan_ladder(fits, best.forms), Rung(f"Averaged over {len(ranked.models)} models", total)),
        priors=None,
        data=(audit_parts.for_mark(fits, fits.grouping, "POPAN"),),
        notes=(leading, _NO_PRIORS, *audit_parts.observed_notes(capture)),
    )


def _popan_ladder(fits: OpenFits, leading: Sequence[str]) -> Iterator[Rung]:
    """From constant rates to the `leading` forms, one at a time. A rung that hides the total is left out."""
    forms = dict.fromkeys(("survival", "capture", "entry"), "constant")
    steps = {"Constant survival, capture and entry": forms}
    for name, form in zip(tuple(forms), leading):
        if form != "constant":
            forms = forms | {name: form}
            steps[_WITH_NONE[name] if form == NONE else f"With {name} {_FORMS[form]}"] = forms
    for step, forms in steps.items():
        model = none_if_refused(partial(fit_popan, fits.counts, **forms))
        if model and (total := model.total):
            yield Rung(step, Estimate(total.value, total.variance * fits.overdispersion, total.floor))


def of_jolly_seber(
    fits: OpenFits, events: Sequence[Event], by_event: Sequence[Array], classical: JollySeber, fit: OpenFit
) -> Audit | None:
    """`by_event` holds the fish caught, released and lost, and the m-array. None if no abundance is known."""
    estimated = {occasion: fish for occasion, fish in enumerate(classical.abundance) if fish}
    if not estimated or len(events) > MOST_OCCASIONS:
        return None
    caught, released, lost, m_array = (tally[None] for tally in by_event)
    counts = OpenCounts(("",), caught, released, lost, m_array, np.ones(len(events) - 1))
    latest, names, forms = max(estimated), names_of(events), ("time", "time")
    model = _PlainFit(CormackJollySeber(counts, *forms), forms, names, 1.0)
    fitted_counts, fit_tests = audit_parts.m_array_fit(*model.m_array(), fit)
    by_occasion = _by_event(fit_survival(counts, *forms).capture, counts.groups, names[1:])
    capture = (*by_occasion, *audit_parts.observed_capture(fits, ()))
    likelihood = (
        "The terms, fitted capture and expected counts are those of the Cormack-Jolly-Seber model with "
        "survival and capture by event. Jolly and Seber's formulas solve it, but let survival pass 100%."
    )
    return Audit(
        model="Jolly-Seber model",
        quantity=f"Abundance at {names[latest]}",
        coefficients=tuple(model.coefficients()),
        capture=capture,
        counts=fitted_counts,
        fit_tests=fit_tests,
        ladder=(*_classical_ladder(counts, latest), Rung("Adding survival by event", estimated[latest])),
        priors=None,
        data=(audit_parts.for_mark(fits, None, "Live Recaptures (CJS)"),),
        notes=(likelihood, _NO_PRIORS, *audit_parts.observed_notes(capture)),
    )


def _classical_ladder(counts: OpenCounts, occasion: int) -> Iterator[Rung]:
    """N = n / p on the `occasion`, with constant survival."""
    caught = float(counts.caught[0, occasion])
    for step, form in (("Constant survival and capture", "constant"), ("Adding capture by event", "time")):
        model = none_if_refused(partial(fit_survival, counts, "constant", form))
        if model and (chance := model.capture[occasion - 1]):
            fish = caught / chance.value
            yield Rung(step, Estimate(fish, fish**2 * (chance.cv**2 + (1 - chance.value) / caught), caught))


def _by_event(capture: Series, groups: Sequence[str], names: Sequence[str]) -> Iterator[CaptureProfile]:
    """A profile for each group, of the chances that are not confounded."""
    for number, group in enumerate(groups):
        known = {name: chance for name, chance in zip(names, capture[number * len(names) :]) if chance}
        if known:
            chances = audit_parts.chances_and_limits(list(known.values()))
            yield CaptureProfile("occasion", group or "All fish", tuple(known), *chances)


class _PlainFit:
    """One `model` with these `forms`, by maximum likelihood. `names` are those of its occasions."""

    def __init__(
        self,
        model: CormackJollySeber | Popan,
        forms: Sequence[str],
        names: Sequence[str],
        overdispersion: float,
    ) -> None:
        self.model, self.forms, self.names, self.overdispersion = model, forms, names, overdispersion
        self.fit = fitted(model)

    def coefficients(self) -> Iterator[Coefficient]:
        """Those that are not confounded. A rate that has run to 0 or 1 has no SE, and is left out too."""
        fit = self.fit
        is_free = np.linalg.norm(fit.flat_directions, axis=1) > _FREE_TO_MOVE
        if fit.ridge:
            is_free |= np.linalg.norm(fit.ridge.directions, axis=1) > _FREE_TO_MOVE
        by_term = self.model.terms.split(np.array([fit.coefficients, np.diag(fit.covariance), is_free]))
        for term, form in zip(self.model.terms, (*self.forms, "group")):
            title = _TITLES.get(term.name, capitalised(term.name))
            for level, (estimate, variance, confounded) in zip(
                self._levels(term.name, form), by_term[term.name].T
            ):
                if not confounded:
                    yield Coefficient(
                        title, level, float(estimate), math.sqrt(variance * self.overdispersion)
                    )

    def _levels(self, term: str, form: str) -> Sequence[str]:
        groups, times = self.model.counts.groups, [f"{start} to {end}" for start, end in pairwise(self.names)]
        if term == "capture":
            times = list(self.names if isinstance(self.model, Popan) else self.names[1:])
        if form == TIED:
            return [f"To {times[1]}", *times[2:-2], f"From {times[-2]}"] if len(times) > 3 else [""]
        added = [Phrase("Added for ", group) for group in groups[1:]]
        by_form: dict[str, Sequence[str]] = {"time": times, "group": groups, "group+time": [*times, *added]}
        return by_form.get(form, [""])

    def m_array(self) -> tuple[Sequence[str], Array, Array, Array, int]:
        """The names, the releases, the observed and expected m-arrays, and the parameters that fit them."""
        counts, intervals = self.model.counts, len(self.names) - 1
        chances = self.model.probabilities(self.fit.coefficients[None])
        lives, caught = chances["survival"][0] ** counts.intervals, chances["capture"][0, :, -intervals:]
        expected = np.zeros(counts.m_array.shape)
        for group, release in product(range(len(counts.groups)), range(intervals)):
            missed_before = np.append(1, np.cumprod(1 - caught[group, release:-1]))
            chance_next = np.cumprod(lives[group, release:]) * missed_before * caught[group, release:]
            expected[group, release, release + 1 :] = counts.released[group, release] * chance_next
        # The m-array of all groups together can show a rate for each interval, less one if both vary.
        free = [intervals if "time" in form else int(form != NONE) for form in self.forms[:2]]
        parameters = min(sum(free), 2 * intervals - 1)
        return (
            self.names,
            counts.released.sum(axis=0),
            counts.m_array.sum(axis=0),
            expected.sum(axis=0),
            parameters,
        )
