"""One model of capture in two events: length, sex, strata and movement together.

It joins the conditional likelihood of Huggins (1989) and Alho (1990) to the strata of Darroch (1961). A fish
of kind x is in stratum a at marking with chance π, moves to stratum b with chance ψ, and is caught in the
two events with chances p1 and p2:

    seen both times    π p1 ψ p2
    marked only        π p1 (1 - Σ_b ψ p2)
    examined only      Σ_a π (1 - p1) ψ p2

With p* their sum, the fit maximises Σ log(chance / p*) plus normal log priors, and a fish seen stands for
1 / p* fish. Each effect on capture is then shrunk by how little the data support it (fitting/shrinkage.py).
Assumes closure, that marks are recognised, that marking changes neither capture nor movement,
and that fish of one kind in one stratum are equally catchable.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, logit

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array
from fishstock_core.methods.fitting.likelihood import Derivatives, Maximum, maximise, with_learned_priors
from fishstock_core.methods.fitting.shrinkage import shrinking_precision, under_other_priors
from fishstock_core.methods.fitting.terms import Terms

FIRST_INTERCEPT, SECOND_INTERCEPT = "intercept, event 1", "intercept, event 2"
# The fit that only shows what to shrink may end this many standard errors from its maximum.
_NEAR_ENOUGH = 0.1


@dataclass(frozen=True, eq=False)
class Tallies:
    """Fish by kind x: `both` is [x, a, b], `marked_only` [x, a], and `examined_only` [x, b]."""

    both: Array
    marked_only: Array
    examined_only: Array

    @property
    def seen(self) -> Array:
        marked_only, examined_only, recaptured = self.by_history
        return recaptured + marked_only + examined_only

    @property
    def by_history(self) -> tuple[Array, Array, Array]:
        """The fish of each kind that were only marked, only examined, and recaptured."""
        return self.marked_only.sum(axis=1), self.examined_only.sum(axis=1), self.both.sum(axis=(1, 2))


@dataclass(frozen=True, eq=False)
class CaptureDesign:
    """The model's terms, and what each of their coefficients adds to each logit.

    `capture_terms` act on p1, p2 and π, and `movement_terms` on ψ. There are this many `kinds` of fish, and
    `reachable` says which moves [a, b] they can make.
    """

    capture_terms: Terms
    movement_terms: Terms
    kinds: int
    reachable: Array

    @cached_property
    def terms(self) -> Terms:
        """Every term, in the order of the fit's coefficients."""
        return Terms([*self.capture_terms, *self.movement_terms])

    @property
    def prior_sd(self) -> Array:
        return self.terms.prior_sd

    @cached_property
    def effects_on_capture(self) -> dict[str, float]:
        """The prior odds of each term that makes some fish easier to catch than others, by its name."""
        return {
            term.name: term.odds
            for term in self.capture_terms
            if term.size
            and "place" not in term.columns
            and term.name not in (FIRST_INTERCEPT, SECOND_INTERCEPT)
        }

    @cached_property
    def capture_positions(self) -> slice:
        return self.terms.positions(*(term.name for term in self.capture_terms))

    @cached_property
    def movement_positions(self) -> slice:
        return self.terms.positions(*(term.name for term in self.movement_terms))

    @cached_property
    def first(self) -> Array:
        """The design matrix of p1: [x, a, capture coefficient]."""
        return self.capture_terms.design_matrix("first", (self.kinds, self.reachable.shape[0]))

    @cached_property
    def second(self) -> Array:
        """The design matrix of p2: [x, b, capture coefficient]."""
        return self.capture_terms.design_matrix("second", (self.kinds, self.reachable.shape[1]))

    @cached_property
    def place(self) -> Array:
        """The design matrix of π: [x, a, capture coefficient]."""
        return self.capture_terms.design_matrix("place", (self.kinds, self.reachable.shape[0]))

    @cached_property
    def movement(self) -> Array:
        """The design matrix of ψ: [a, b, movement coefficient]."""
        return self.movement_terms.design_matrix("movement", self.reachable.shape)


@dataclass(frozen=True, eq=False)
class CaptureFit:
    """The fitted chances: p* as `chance_seen` by kind, and p1, p2, π and ψ by kind and stratum.

    `slope` is the gradient of `chance_seen` in the coefficients. `unshrunk` is the fit before any shrinking.
    """

    maximum: Maximum
    unshrunk: Maximum
    chance_seen: Array
    slope: Array
    first: Array
    second: Array
    place: Array
    movement: Array

    @property
    def covariance(self) -> Array:
        """That of the unshrunk fit, because to shrink an effect is not to know it any better."""
        return self.unshrunk.covariance


def capture_model(tallies: Tallies, design: CaptureDesign, shrinks: bool = True) -> CaptureFit:
    """Fits the model of this module, starting from the pooled capture rates of the two events."""
    recaptured = tallies.both.sum()
    marked, examined = recaptured + tallies.marked_only.sum(), recaptured + tallies.examined_only.sum()
    if not 0 < recaptured < min(marked, examined):
        raise InputError("The model needs recaptures, and fish that were seen only once in each event.")
    start = design.terms.vector(
        {
            FIRST_INTERCEPT: logit(recaptured / examined),
            SECOND_INTERCEPT: logit(recaptured / marked),
            **design.movement_terms.split(_start_of_movement(tallies, design)),
        }
    )

    def surface(coefficients: Array) -> tuple[float, Derivatives]:
        chances = Chances(tallies, design, coefficients)
        return chances.log_likelihood(), chances.score_and_information

    if shrinks and design.effects_on_capture:
        unshrunk = with_learned_priors(surface, start, design.terms, within=_NEAR_ENOUGH)
        guess = _roughly_shrunk(unshrunk, design)
        maximum = maximise(surface, guess.coefficients, guess.prior_precision)
    else:
        maximum = unshrunk = with_learned_priors(surface, start, design.terms)
    fitted = Chances(tallies, design, maximum.coefficients)
    slope = fitted.gradient_of_seen(fitted.log_gradients())
    return CaptureFit(maximum, unshrunk, fitted.seen, slope, fitted.p1, fitted.p2, fitted.place, fitted.move)


def _roughly_shrunk(unshrunk: Maximum, design: CaptureDesign) -> Maximum:
    return under_other_priors(
        unshrunk, shrinking_precision(unshrunk, design.terms, design.effects_on_capture)
    )


def rough_chance_seen(tallies: Tallies, design: CaptureDesign, fit: CaptureFit, prior_scale: float) -> Array:
    """About what p* would be with every prior SD multiplied by `prior_scale`. It takes no new search."""
    unshrunk = under_other_priors(fit.unshrunk, fit.unshrunk.prior_precision / prior_scale**2)
    return Chances(tallies, design, _roughly_shrunk(unshrunk, design).coefficients).seen


def _start_of_movement(tallies: Tallies, design: CaptureDesign) -> Array:
    """Movement coefficients by ridge regression on the log recaptures, which saves most of the search."""
    a, b, size = design.movement.shape
    recaptures = tallies.both.sum(axis=0) + 0.3 / b
    weights = np.sqrt(recaptures + 0.3).ravel()
    log_shares = np.log(recaptures / recaptures.sum(axis=1, keepdims=True))
    response = (log_shares - log_shares.mean(axis=1, keepdims=True)).ravel()
    centred = design.movement - design.movement.mean(axis=1, keepdims=True)
    columns = centred.reshape(a * b, size) * weights[:, None]
    ridge = np.diag(design.movement_terms.prior_precision)
    return np.linalg.solve(columns.T @ columns + ridge, columns.T @ (response * weights))


def _softmax(logits: Array) -> Array:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def _cross(left: Array, right: Array) -> Array:
    """Σ left' right over the first two axes."""
    rows = left.shape[0] * left.shape[1]
    return left.reshape(rows, -1).T @ right.reshape(rows, -1)


@dataclass(frozen=True, eq=False)
class _LogGradients:
    """The gradients of the logs of the model's chances, with the coefficients on the last axis.

    `marked` is of π p1 and `caught` of p2, in the capture coefficients, and `moved` is of ψ, in the movement
    coefficients. That of a recapture is the sum of these three, which is too large to hold. `once` is of
    `Chances.once`, in all the coefficients.
    """

    marked: Array
    caught: Array
    moved: Array
    once: Array


class Chances:
    """The model at one set of coefficients. In a stratum that an event did not fish, its p is 0.

    `both` [x, a, b] is the chance of being seen twice, and `seen` is p*. `once` [x, a + b] is the chance of
    being marked only, in each stratum a, and then of being examined only, in each stratum b.
    """

    def __init__(self, tallies: Tallies, design: CaptureDesign, coefficients: Array) -> None:
        self.tallies, self.design = tallies, design
        of_capture = coefficients[design.capture_positions]
        of_movement = coefficients[design.movement_positions]
        recaptures = tallies.both.sum(axis=0)
        fished_first = recaptures.sum(axis=1) + tallies.marked_only.sum(axis=0) > 0
        fished_second = recaptures.sum(axis=0) + tallies.examined_only.sum(axis=0) > 0
        self.p1 = np.where(fished_first, expit(design.first @ of_capture), 0.0)
        self.p2 = np.where(fished_second, expit(design.second @ of_capture), 0.0)
        self.place = _softmax(design.place @ of_capture)
        self.move = _softmax(np.where(design.reachable, design.movement @ of_movement, -np.inf))
        self.marked = self.place * self.p1
        self.missed = self.place * (1 - self.p1)
        self.not_recaptured = 1 - self.p2 @ self.move.T
        self.arriving_unmarked = self.missed @ self.move
        self.both = self.marked[:, :, None] * self.move * self.p2[:, None, :]
        self.once = np.hstack([self.marked * self.not_recaptured, self.arriving_unmarked * self.p2])
        self.counted_once = np.hstack([tallies.marked_only, tallies.examined_only])
        self.seen = self.marked.sum(axis=1) + (self.arriving_unmarked * self.p2).sum(axis=1)

    def log_likelihood(self) -> float:
        cells = (
            (self.tallies.both, self.both),
            (self.counted_once, self.once),
            (-self.tallies.seen, self.seen),
        )
        return float(sum(fish[fish != 0] @ np.log(chance[fish != 0]) for fish, chance in cells))

    def expected(self) -> Tallies:
        """The counts to expect, given the number of each kind that were seen."""
        present = (self.tallies.seen / self.seen)[:, None]
        return Tallies(present[:, None] * self.both, *np.hsplit(present * self.once, [len(self.move)]))

    def log_gradients(self) -> _LogGradients:
        design, p1, p2 = self.design, self.p1[:, :, None], self.p2[:, :, None]
        capture, movement = design.capture_positions, design.movement_positions
        a, b = design.reachable.shape
        placed = design.place - self.place[:, None, :] @ design.place
        marked = placed + (1 - p1) * design.first
        caught = (1 - p2) * design.second
        moved = design.movement - self.move[:, None, :] @ design.movement
        flow = self.move[:, :, None] * moved

        once = np.empty((design.kinds, a + b, design.terms.size))
        marked_only, examined_only = once[:, :a], once[:, a:]
        not_recaptured, arriving = self.not_recaptured[:, :, None], self.arriving_unmarked[:, :, None]
        marked_only[..., capture] = marked - self.move @ (p2 * caught) / not_recaptured
        marked_only[..., movement] = -(self.p2 @ flow).transpose(1, 0, 2) / not_recaptured
        missed = self.missed[:, :, None] * (placed - p1 * design.first)
        examined_only[..., capture] = caught + self.move.T @ missed / arriving
        arrivals = (self.missed @ flow.reshape(a, -1)).reshape(design.kinds, b, design.movement_terms.size)
        examined_only[..., movement] = arrivals / arriving
        return _LogGradients(marked, caught, moved, once)

    def gradient_of_seen(self, gradients: _LogGradients) -> Array:
        """The gradient of p*, [x, coefficient]: that of being examined only, plus that of being marked."""
        a = len(self.move)
        slope = (self.once[:, None, a:] @ gradients.once[:, a:])[:, 0]
        slope[:, self.design.capture_positions] += (self.marked[:, None, :] @ gradients.marked)[:, 0]
        return slope

    def score_and_information(self) -> tuple[Array, Array]:
        """The score, Σ (observed - expected) g, and the expected information, Σ expected g g' less p*'s part.

        The sums are over histories, and g is the gradient of the log of a history's chance.
        """
        capture, movement = self.design.capture_positions, self.design.movement_positions
        gradients = self.log_gradients()
        marked, caught, moved, once = gradients.marked, gradients.caught, gradients.moved, gradients.once
        slope = self.gradient_of_seen(gradients)
        present = self.tallies.seen / self.seen
        expected_both, expected_once = present[:, None, None] * self.both, present[:, None] * self.once

        excess = self.tallies.both - expected_both
        score = np.tensordot(self.counted_once - expected_once, once)
        score[capture] += np.tensordot(excess.sum(axis=2), marked) + np.tensordot(excess.sum(axis=1), caught)
        score[movement] += np.tensordot(excess.sum(axis=0), moved)

        once *= np.sqrt(expected_once)[:, :, None]
        information = _cross(once, once) - (slope.T * (present / self.seen)) @ slope
        between_events = _cross(marked, expected_both @ caught)
        information[capture, capture] += between_events + between_events.T
        information[capture, capture] += _cross(marked, expected_both.sum(axis=2)[:, :, None] * marked)
        information[capture, capture] += _cross(caught, expected_both.sum(axis=1)[:, :, None] * caught)
        by_cell = expected_both.transpose(1, 2, 0) @ marked.transpose(1, 0, 2)
        by_cell += (expected_both.transpose(2, 1, 0) @ caught.transpose(1, 0, 2)).transpose(1, 0, 2)
        with_movement = _cross(by_cell, moved)
        information[capture, movement] += with_movement
        information[movement, capture] += with_movement.T
        information[movement, movement] += _cross(moved, expected_both.sum(axis=0)[:, :, None] * moved)
        return score, information
