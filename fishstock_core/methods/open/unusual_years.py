"""Rival fits of the yearly model, which differ in the years whose survival is unusual, and their weights.

Ordinary years are drawn toward their mean. Any year may instead be unusual, with a far wider prior: a
spike and slab (George and McCulloch 1993). Each rival is weighted by its prior chance times its marginal
likelihood, by Laplace's approximation (Kass and Raftery 1995).
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import softmax

from fishstock_core.errors import none_if_refused
from fishstock_core.estimate import Array
from fishstock_core.methods.fitting.likelihood import PRIOR_WEIGHT, Derivatives, Surface, with_learned_priors
from fishstock_core.methods.open.yearly_likelihood import UNUSUAL, YearlyLikelihood, terms_within

# The chance that a year is unusual, before the data are seen.
PRIOR_CHANCE = 0.25
_MOST_UNUSUAL = 3
# Rivals are first fitted to a quadratic likelihood. The leading ones are then fitted to the true one.
_MOST_REFITTED, _WEIGHT_WORTH_REFITTING = 4, 0.05
_NEGLIGIBLE_WEIGHT = 0.001


@dataclass(frozen=True, eq=False)
class Rival:
    """A fit in which the intervals `unusual` have the wide prior. Arrays run over every coefficient.

    One that is not `kept` is 0, with no variance. `prior_sd` is what the fit used, after any learning.
    """

    unusual: tuple[int, ...]
    kept: Array
    coefficients: Array
    covariance: Array
    prior_sd: Array
    log_evidence: float
    weight: float = 1.0


@dataclass(frozen=True, eq=False)
class Rivalry:
    """Fits the `model` without the terms `left_out`, and with its prior SDs times `prior_scale`."""

    model: YearlyLikelihood
    left_out: Collection[str] = ()
    prior_scale: float = 1.0

    def rivals(self) -> tuple[Rival, ...]:
        """The fits that have any weight, the heaviest first.

        Each year in turn is tried as unusual. If one does better so, each other is tried beside it.
        """
        best = self._fitted((), self.model.start)
        rivals = [best]
        for _ in range(0 if UNUSUAL in self.left_out else _MOST_UNUSUAL):
            rivals += self._with_another_year(best)
            leader = max(rivals, key=lambda rival: rival.log_evidence)
            if leader is best:
                break
            best = leader
        return _weighted([rival for rival in _weighted(rivals) if rival.weight > _NEGLIGIBLE_WEIGHT])

    def _with_another_year(self, base: Rival) -> list[Rival]:
        """The rivals that have one unusual year more than `base`. One that does not converge is left out."""
        quadratic = _Quadratic.near(self.model, base.coefficients)
        rough = [
            none_if_refused(partial(self._fitted, (*base.unusual, year), base.coefficients, quadratic))
            for year in range(len(self.model.fish.intervals))
            if year not in base.unusual
        ]
        ranked = [rival for rival in _weighted([base, *filter(None, rough)]) if rival.unusual != base.unusual]
        leading = [rival for rival in ranked[:_MOST_REFITTED] if rival.weight > _WEIGHT_WORTH_REFITTING]
        # The leader is always refitted, or a year that the quadratic underrates could be missed.
        leading = leading or ranked[:1]
        refitted = [
            none_if_refused(partial(self._fitted, rival.unusual, base.coefficients)) for rival in leading
        ]
        return [*filter(None, refitted), *ranked[len(leading) :]]

    def _fitted(self, unusual: tuple[int, ...], start: Array, quadratic: "_Quadratic | None" = None) -> Rival:
        every_term = self.model.terms
        is_unusual = np.isin(np.arange(len(self.model.fish.intervals)), unusual)
        in_use = {term.name: float(term.name not in self.left_out) for term in every_term}
        kept = every_term.vector({**in_use, UNUSUAL: is_unusual}) > 0
        terms = terms_within(every_term, kept, self.prior_scale)
        surface = quadratic.within(kept) if quadratic else self.model.only(kept).surface
        maximum = with_learned_priors(surface, start[kept], terms)

        precision = maximum.prior_precision
        log_volume = np.linalg.slogdet(maximum.covariance)[1] + np.log(precision).sum()
        log_evidence = maximum.log_likelihood + (log_volume - precision @ maximum.coefficients**2) / 2
        # A learned SD pays for straying from the stated one, by the prior that it was learned under.
        for ratio in terms.split(precision / terms.prior_precision).values():
            log_evidence += PRIOR_WEIGHT / 2 * (np.log(ratio[:1]) - ratio[:1] + 1).sum()
        log_evidence += len(unusual) * np.log(PRIOR_CHANCE / (1 - PRIOR_CHANCE))

        coefficients, prior_sd, covariance = (
            np.zeros(len(kept)),
            np.zeros(len(kept)),
            np.zeros((len(kept),) * 2),
        )
        coefficients[kept], prior_sd[kept] = maximum.coefficients, precision**-0.5
        covariance[np.ix_(kept, kept)] = maximum.covariance
        return Rival(unusual, kept, coefficients, covariance, prior_sd, float(log_evidence))


@dataclass(frozen=True, eq=False)
class _Quadratic:
    """The log likelihood to second order about a `centre`, which costs almost nothing to climb."""

    centre: Array
    height: float
    score: Array
    information: Array

    @classmethod
    def near(cls, model: YearlyLikelihood, centre: Array) -> "_Quadratic":
        with np.errstate(all="ignore"):
            height, derivatives = model.surface(centre)
            return cls(centre, height, *derivatives())

    def within(self, kept: Array) -> Surface:
        """Its surface over the coefficients `kept`, which include all that are not 0 at the centre."""
        centre, score, information = self.centre[kept], self.score[kept], self.information[np.ix_(kept, kept)]

        def surface(coefficients: Array) -> tuple[float, Derivatives]:
            move = coefficients - centre
            slope = score - information @ move
            return self.height + float((score + slope) @ move) / 2, lambda: (slope, information)

        return surface


def _weighted(rivals: Sequence[Rival]) -> tuple[Rival, ...]:
    """The rivals with weights that add to 1, the heaviest first."""
    ranked = sorted(rivals, key=lambda rival: -rival.log_evidence)
    weights = softmax([rival.log_evidence for rival in ranked])
    return tuple(replace(rival, weight=float(weight)) for rival, weight in zip(ranked, weights))
