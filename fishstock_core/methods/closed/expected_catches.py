"""What a fitted closed model expects: its chances of capture, and the counts that should follow from them."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from fishstock_core.estimate import Array, normal_deviate
from fishstock_core.methods.closed.heterogeneity import Heterogeneous
from fishstock_core.methods.contingency import ChiSquare
from fishstock_core.methods.fitting.numerical_fit import Batch, log_expit

# Cells are joined until each expects this many fish.
_FEWEST_EXPECTED = 3.0


class ExpectedCatches(NamedTuple):
    """`new` and `recaptured` fish are by occasion. `by_times` are those caught once, twice, and so on."""

    new: Array
    recaptured: Array
    by_times: Array


def expected_catches(fitted: Heterogeneous) -> ExpectedCatches:
    """Follows the model's fish through the occasions, by the number of times that each has been caught."""
    by_term = fitted.model.terms.split(fitted.fit.coefficients[None])
    (of_occasion,), (of_fish,), (weights,) = fitted.model.logits(by_term)
    response = by_term["behaviour"][0, 0] if fitted.form.behaviour else 0.0
    caught_before = np.arange(len(of_occasion) + 1) > 0
    fish = np.zeros((*of_fish.shape, len(caught_before)))  # [length class, effect, times caught]
    fish[..., 0] = np.outer(fitted.model.counts.seen * fitted.stands_for, weights)
    new, recaptured = [], []
    for occasion in of_occasion:
        caught = fish * expit(occasion + of_fish[..., None] + response * caught_before)
        new.append(caught[..., 0].sum())
        recaptured.append(caught[..., 1:].sum())
        fish += np.roll(caught, 1, axis=2) - caught
    return ExpectedCatches(np.array(new), np.array(recaptured), fish.sum(axis=(0, 1))[1:])


def chance_by_occasion(fitted: Heterogeneous) -> tuple[Array, Array, Array]:
    """The chance of a first capture on each occasion, over all the fish, with its 95% limits."""
    present = fitted.model.counts.seen * fitted.stands_for

    def chances(coefficients: Array) -> Array:
        return (_first_capture(fitted, coefficients) * present[:, None]).sum(axis=1) / present.sum()

    return _with_limits(fitted, chances)


def chance_by_length(fitted: Heterogeneous) -> tuple[Array, Array, Array]:
    """The chance of a first capture on an average occasion in each length class, with its 95% limits."""
    return _with_limits(fitted, lambda coefficients: _first_capture(fitted, coefficients).mean(axis=2))


def pearson(observed: Array, expected: Array, variance: Array, fitted_parameters: int) -> ChiSquare | None:
    """Σ (O - E)² / V, with small cells joined to their neighbours. None if no degree of freedom is left."""
    cells, joined = [], np.zeros(3)
    for cell in np.column_stack([observed, expected, variance]):
        joined = joined + cell
        if joined[1] >= _FEWEST_EXPECTED and joined[2] > 0:
            cells.append(joined)
            joined = np.zeros(3)
    if len(cells) <= fitted_parameters:
        return None
    cells[-1] = cells[-1] + joined
    observed, expected, variance = np.transpose(cells)
    return ChiSquare(float(((observed - expected) ** 2 / variance).sum()), len(cells) - fitted_parameters)


def _first_capture(fitted: Heterogeneous, coefficients: Array) -> Array:
    """The chance of capture, averaged over the fish's effect: [set, length class, occasion]."""
    of_occasion, of_fish, weights = fitted.model.logits(fitted.model.terms.split(coefficients))
    chances = np.exp(log_expit(of_fish[..., None] + of_occasion[:, None, None, :]))
    return (chances * weights[:, None, :, None]).sum(axis=2)


def _with_limits(fitted: Heterogeneous, chances: Batch) -> tuple[Array, Array, Array]:
    chance, variance, _ = fitted.fit.derived(chances)
    chance = np.clip(chance, 1e-9, 1 - 1e-9)
    reach = normal_deviate(0.95) * np.sqrt(variance) / (chance * (1 - chance))
    return chance, expit(logit(chance) - reach), expit(logit(chance) + reach)
