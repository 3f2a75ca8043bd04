"""Closed models in which capture depends on the occasion, on length, on an earlier capture, and on the fish.

logit p = occasion + curve(length) + behaviour × caught before + the fish's effect. That effect is none,
normal (Coull and Agresti 1999), or one of two values (Pledger 2000). With no lengths the likelihood is the
full one of Otis et al. (1978). With lengths it is conditional on capture, and each fish seen stands for
1 / p* fish (Huggins 1989). All assume closure, and that no mark is lost.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import loggamma, logit

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution
from fishstock_core.methods.closed.closed_models import NO_RECAPTURES, checked_histories
from fishstock_core.methods.fitting import numerical_fit
from fishstock_core.methods.fitting.numerical_fit import LikelihoodFit, log_expit, with_gradients
from fishstock_core.methods.fitting.terms import Term, Terms

# Prior SDs, on the logit. Without one, a response to capture can give almost any number of fish.
CURVE_SD = (0.7, 0.3)
BEHAVIOUR_SD = 2.0
# Past this many occasions, one coefficient scales the catch of each, in place of one for each occasion.
MOST_FREE_OCCASIONS = 8
# Gauss-Hermite quadrature over a normal effect.
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(21)


@dataclass(frozen=True)
class Form:
    """What capture depends on in one model. `differences` between fish are "", "normal" or "mixture"."""

    time: bool = False
    behaviour: bool = False
    differences: str = ""

    @property
    def name(self) -> str:
        """The model's usual name, such as "Mtb" or "Mh (logit-normal)"."""
        effects = {"t": self.time, "b": self.behaviour, "h": self.differences}
        letters = "".join(letter for letter, present in effects.items() if present)
        kind = {"normal": " (logit-normal)", "mixture": " (two-point mixture)"}.get(self.differences, "")
        return f"M{letters or 0}{kind}"

    @property
    def meaning(self) -> str:
        """What the model supposes, as a clause that can follow "if"."""
        if self.differences == "mixture":
            return "some fish are always harder to catch (of two kinds)"
        if self.differences:
            return "some fish are always harder to catch"
        if self.behaviour and self.time:
            return "being caught changes a fish's chance of capture and occasions differ too"
        if self.behaviour:
            return "being caught changes a fish's chance of capture"
        if self.time:
            return "all fish are equally easy to catch on any one occasion"
        return "all fish are equally easy to catch"


@dataclass(frozen=True, eq=False)
class ClosedCounts:
    """All that these models need of the capture histories.

    `fish` is [length class, occasion of first capture, times caught - 1]. `caught` is by occasion.
    `curve` has a row for each length class, and is None where there are no lengths.
    """

    fish: Array
    caught: Array
    curve: Array | None = None

    @cached_property
    def seen(self) -> Array:
        """The number of different fish caught in each length class."""
        return self.fish.sum(axis=(1, 2))


def closed_counts(
    seen: Array, fish: Array, length_class: Array | None = None, curve: Array | None = None
) -> ClosedCounts:
    """Tallies the histories `seen` [history, occasion], each with its number of `fish` and `length_class`."""
    occasions = seen.shape[1]
    counts = np.zeros((1 if curve is None else len(curve), occasions, occasions))
    if length_class is None:
        length_class = np.zeros(len(seen), dtype=int)
    np.add.at(counts, (length_class, seen.argmax(axis=1), seen.sum(axis=1) - 1), fish)
    return ClosedCounts(counts, fish @ seen, curve)


@dataclass(frozen=True, eq=False)
class Heterogeneous:
    """One fitted model. `stands_for` is the fish present for each fish seen, by length class.

    `slopes` are its gradients, with a row for each coefficient.
    """

    form: Form
    fit: LikelihoodFit
    abundance: Estimate
    parameters: int
    stands_for: Array
    slopes: Array
    model: "HeterogeneityLikelihood"

    @property
    def by_term(self) -> dict[str, Array]:
        """The fitted coefficients of each term."""
        return self.model.terms.split(self.fit.coefficients)

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.fit.log_likelihood


def fit_closed(counts: ClosedCounts, form: Form, prior_scale: float = 1.0) -> Heterogeneous:
    """Fits one model of this module, which is refused if the catches leave its abundance undetermined."""
    model = HeterogeneityLikelihood(counts, form, prior_scale)
    fit = numerical_fit.fit(model.log_likelihood, model.start, model.terms.prior_precision)
    (abundance,), (variance,), (confounded,) = fit.derived(model.abundance)
    if confounded:
        raise InputError("These catches cannot tell this model's parameters apart.")
    stands_for, slopes = with_gradients(model.stands_for, fit.coefficients)
    if model.is_conditional:
        variance += counts.seen @ (stands_for * (stands_for - 1))
    parameters = model.terms.size
    if form.time:
        # Occasions that are scaled by their catch still cost a parameter each.
        occasions, coefficients = model.occasion_columns.shape
        parameters += occasions - coefficients
    estimate = Estimate(float(abundance), float(variance), floor=float(counts.seen.sum()))
    return Heterogeneous(form, fit, estimate, parameters, stands_for, slopes, model)


class HeterogeneityLikelihood:
    """The terms and likelihood of one form. Its methods take a batch of coefficients, with a set a row."""

    def __init__(self, counts: ClosedCounts, form: Form, prior_scale: float = 1.0) -> None:
        self.counts, self.form = counts, form
        self.is_conditional = counts.curve is not None
        self.curve = np.zeros((1, 0)) if counts.curve is None else counts.curve
        self.seen = counts.seen.sum()
        rough_abundance = _rough_abundance(counts.caught, self.seen)
        rough_logits = logit(np.maximum(counts.caught, 0.5) / rough_abundance)
        self.occasion_columns = _occasion_columns(form, rough_logits)

        starts = {"occasion": np.linalg.lstsq(self.occasion_columns, rough_logits)[0]}
        terms = [
            Term("occasion", self.occasion_columns.shape[1]),
            Term("length", self.curve.shape[1], prior_scale * np.array(CURVE_SD[: self.curve.shape[1]])),
        ]
        if form.behaviour:
            terms.append(Term("behaviour", 1, prior_scale * BEHAVIOUR_SD))
        if form.differences == "normal":
            terms.append(Term("sd_among_fish", 1))
            starts["sd_among_fish"] = 0.5
        if form.differences == "mixture":
            terms += [Term("second_kind_effect", 1), Term("second_kind_logit", 1)]
            starts |= {"second_kind_effect": 1.5, "second_kind_logit": -1.0}
        if not self.is_conditional:
            terms.append(Term("log_unseen", 1))
            starts["log_unseen"] = np.log(rough_abundance - self.seen)
        self.terms = Terms(terms)
        self.start = self.terms.vector(starts)

        # Only an earlier capture makes the occasion of the first one matter.
        tallies = counts.fish if form.behaviour else counts.fish.sum(axis=1, keepdims=True)
        self.cells = np.nonzero(tallies)
        self.fish_in_cell = tallies[self.cells]

    def log_likelihood(self, coefficients: Array) -> Array:
        by_term = self.terms.split(coefficients)
        of_histories, never_seen = self._chances(by_term)
        if self.is_conditional:
            return of_histories - np.log(1 - never_seen) @ self.counts.seen
        unseen = np.exp(by_term["log_unseen"][:, 0])
        of_all_fish = of_histories + unseen * np.log(never_seen[:, 0])
        return of_all_fish + loggamma(self.seen + unseen + 1) - loggamma(unseen + 1)

    def stands_for(self, coefficients: Array) -> Array:
        """The fish present for each fish seen: [set, length class]."""
        by_term = self.terms.split(coefficients)
        if self.is_conditional:
            return 1 / (1 - self._chances(by_term)[1])
        return 1 + np.exp(by_term["log_unseen"]) / self.seen

    def abundance(self, coefficients: Array) -> Array:
        return self.stands_for(coefficients) @ self.counts.seen[:, None]

    def logits(self, by_term: Mapping[str, Array]) -> tuple[Array, Array, Array]:
        """The logit's parts, [set, occasion] and [set, length class, effect], and each effect's chance."""
        effects, weights = self._fish_effects(by_term)
        of_fish = (by_term["length"] @ self.curve.T)[:, :, None] + effects[:, None, :]
        return by_term["occasion"] @ self.occasion_columns.T, of_fish, weights

    def _chances(self, by_term: Mapping[str, Array]) -> tuple[Array, Array]:
        """The log likelihood of the histories seen, and each length class's chance of never being seen."""
        length_class, first_capture, recaptures = self.cells
        of_occasion, of_fish, weights = self.logits(by_term)
        logits = of_fish[..., None] + of_occasion[:, None, None, :]  # [set, length class, effect, occasion]
        log_missed = log_expit(-logits)
        log_never = log_missed.sum(axis=3)
        # [set, cell, effect], less the occasions' part of each capture, which is added up at the end.
        log_chance = log_never[:, length_class] + (recaptures + 1)[:, None] * of_fish[:, length_class]
        if self.form.behaviour:
            response = by_term["behaviour"]
            change = (log_expit(-logits - response[:, :, None, None]) - log_missed)[:, :, 0]
            later_change = change.sum(axis=2, keepdims=True) - change.cumsum(axis=2)
            of_response = later_change[:, length_class, first_capture] + recaptures * response
            log_chance = log_chance + of_response[..., None]
        greatest = log_chance.real.max(axis=2)
        of_cell = greatest + np.log(
            (np.exp(log_chance - greatest[..., None]) * weights[:, None, :]).sum(axis=2)
        )
        of_histories = of_cell @ self.fish_in_cell + of_occasion @ self.counts.caught
        return of_histories, (np.exp(log_never) * weights[:, None, :]).sum(axis=2)

    def _fish_effects(self, by_term: Mapping[str, Array]) -> tuple[Array, Array]:
        """The values that a fish's effect can take, and their chances, each as [set, effect]."""
        if self.form.differences == "normal":
            return by_term["sd_among_fish"] * _NODES, _NODE_WEIGHTS[None] / _NODE_WEIGHTS.sum()
        if self.form.differences == "mixture":
            shares = np.exp(log_expit(by_term["second_kind_logit"] * [-1, 1]))
            return by_term["second_kind_effect"] * [0, 1], shares
        return np.zeros((1, 1)), np.ones((1, 1))


def _rough_abundance(caught: Array, seen: float) -> float:
    """A starting value: the pairs of captures on different occasions, over the recaptures plus one."""
    pairs = (caught.sum() ** 2 - (caught**2).sum()) / 2
    return max(1.2 * seen, pairs / (caught.sum() - seen + 1))


def _occasion_columns(form: Form, rough_logits: Array) -> Array:
    """What each coefficient of the occasion term adds to the logit: [occasion, coefficient]."""
    occasions = len(rough_logits)
    if not form.time:
        return np.ones((occasions, 1))
    if occasions <= MOST_FREE_OCCASIONS:
        return np.eye(occasions)
    return np.column_stack([np.ones(occasions), rough_logits - rough_logits.mean()])


def chao(histories: Mapping[str, float]) -> Estimate:
    """Chao's (1987, 1989) lower bound when fish differ: N = n + (k - 1) / k × f1² / (2 f2).

    f1 and f2 fish were caught once and twice in k occasions. With r = f1 / f2 and c = (k - 1) / k,
    V = f2 (c r² / 2 + c² r³ + c² r⁴ / 4). Where f2 is 0, N = n + c f1 (f1 - 1) / 2. Assumes closure, and no
    response to capture. It estimates the least that abundance can be, and is right if fish are alike.
    """
    return chao_bound(closed_counts(*checked_histories(histories)))


def chao_bound(counts: ClosedCounts) -> Estimate:
    """The estimate of `chao`, from histories that are already tallied."""
    seen, k = float(counts.seen.sum()), len(counts.caught)
    if counts.caught.sum() == seen:
        raise InputError(NO_RECAPTURES)
    once, twice = map(float, counts.fish.sum(axis=(0, 1))[:2])
    c = (k - 1) / k
    if twice:
        r = once / twice
        variance = twice * (c * r**2 / 2 + c**2 * r**3 + c**2 * r**4 / 4)
        return Estimate(seen + c * once * r / 2, variance, floor=seen)
    unseen = c * once * max(once - 1, 0) / 2
    variance = unseen + c**2 * once * (2 * once - 1) ** 2 / 4 - c**2 * once**4 / 4 / (seen + unseen)
    abundance = Estimate(seen + unseen, max(variance, 0), floor=seen)
    if not once:
        return abundance
    return abundance.cautioned(
        Caution("few_recaptures", "No fish was caught exactly twice, so Chao's estimate is very uncertain.")
    )
