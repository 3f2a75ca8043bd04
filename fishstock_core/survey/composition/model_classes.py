"""The share and the number of fish in each class, by a model of capture."""

from dataclasses import dataclass

import numpy as np

from fishstock_core.estimate import Array, Estimate, proportion, share, signed
from fishstock_core.methods.life_history.aged_subsample import Key
from fishstock_core.survey.interface import Weighted

_FEWEST_DONORS = 10


@dataclass(frozen=True, eq=False)
class _ClassTotals:
    """The `numbers` of fish of each of the model's kinds (rows) in each class (columns).

    For each class, `capture_variance` comes of which fish happened to be caught, and `classing_variance` of
    which of those happened to be classed.
    """

    numbers: Array
    capture_variance: Array
    classing_variance: Array


def classes_of(
    model: Weighted, codes: Array, size: int, key: Key | None = None
) -> list[tuple[Estimate, Estimate]]:
    """The share and the number of fish in each of `size` classes, with variances by the delta method.

    N_k = Σ 1 / p* over the fish of class k, where p* is a fish's chance of being caught; p = N_k / N.

    `codes` is -1 for a fish that was not classed, as when only some were aged. It is shared out like the
    classed fish of about its length, or, if it was not measured, of its history. That adds the variance of a
    second phase of sampling (Cochran 1977, ch. 12). A `key` gives narrower bands of length, for fish
    that were chosen by length.
    """
    fish, abundance = model.fish, model.abundance.value
    classed = (codes >= 0) & ~fish.lost
    totals = _class_totals(model, codes, classed, size, key)
    all_capture_variance = _capture_variances(model).sum()
    sampled, handled = int(fish.count[classed].sum()), np.bincount(codes[classed], fish.count[classed], size)
    classes = []
    for code, by_kind in enumerate(totals.numbers.T):
        capture, classing = totals.capture_variance[code], totals.classing_variance[code]
        p, seen = min(float(by_kind.sum()) / abundance, 1.0), by_kind / model.stands_for
        if 1e-12 < p < 1 - 1e-12:
            variance = model.variance_of_fit(seen - p * model.seen) + classing
            variance += capture * (1 - 2 * p) + p**2 * all_capture_variance
            class_share = share(p, max(variance, 0) / abundance**2)
        else:
            class_share = proportion(round(p) * sampled, sampled)
        number_variance = float(model.variance_of_fit(seen) + capture + classing)
        number = Estimate(p * abundance, number_variance, floor=min(handled[code], 0.999 * p * abundance))
        classes.append((class_share, number))
    return classes


def _capture_variances(model: Weighted) -> Array:
    """Each entry's part in the variance of a sum of weights: (1 - p*) / p*² for each of its fish."""
    return model.weights * np.maximum(model.weights / np.maximum(model.fish.count, 1) - 1, 0)


def _class_totals(model: Weighted, codes: Array, classed: Array, size: int, key: Key | None) -> _ClassTotals:
    """The weights of the `classed` fish added up by class, with those of the rest shared out."""
    weights, kind, kinds = model.weights, model.kind, len(model.stands_for)
    variances, squared_weights = _capture_variances(model), weights**2 / np.maximum(model.fish.count, 1)
    cell = kind[classed] * size + codes[classed]
    numbers = np.bincount(cell, weights[classed], kinds * size).reshape(kinds, size)
    capture_variance = np.bincount(codes[classed], variances[classed], size)
    classing_variance = np.zeros(size)
    for takers, donors in _pools(model, classed, key):
        shares = np.bincount(codes[donors], weights[donors], size) / weights[donors].sum()
        numbers += np.outer(np.bincount(kind[takers], weights[takers], kinds), shares)
        capture_variance += variances[takers].sum() * shares
        # The donors' effective sample size, less one.
        freedom = max(weights[donors].sum() ** 2 / squared_weights[donors].sum() - 1, 1)
        classing_variance += (
            shares * (1 - shares) * (weights[takers].sum() ** 2 / freedom + squared_weights[takers].sum())
        )
    if key:
        unmeasured = ~classed & ~np.isfinite(model.fish.length)
        shares, widening = numbers.sum(axis=0) / numbers.sum(), (weights.sum() / numbers.sum()) ** 2
        numbers += np.outer(np.bincount(kind[unmeasured], weights[unmeasured], kinds), shares)
        capture_variance, classing_variance = capture_variance * widening, classing_variance * widening
    return _ClassTotals(numbers, capture_variance, classing_variance)


def mean_length(model: Weighted, rows: Array) -> Estimate:
    """The weighted mean of these measured fish, with the error of the sample and of the weights."""
    weights, lengths, count = model.weights[rows], model.fish.length[rows], model.fish.count[rows]
    mean, measured = float(np.average(lengths, weights=weights)), count.sum()
    influence = weights * (lengths - mean) / weights.sum()
    by_kind = np.bincount(model.kind[rows], influence, len(model.stands_for)) / model.stands_for
    sampling_variance = (influence**2 / count).sum() * measured / (measured - 1) if measured > 1 else np.nan
    return signed(mean, sampling_variance + model.variance_of_fit(by_kind))


def beyond_the_sample(model: Weighted, codes: Array) -> float:
    """The share of the stock that is shorter or longer than any fish that was classed."""
    lengths = model.fish.length
    sampled = lengths[(codes >= 0) & np.isfinite(lengths)]
    if not len(sampled):
        return 0.0
    outside = (lengths < sampled.min()) | (lengths > sampled.max())
    return float(model.weights[outside].sum() / model.abundance.value)


def _pools(model: Weighted, classed: Array, key: Key | None) -> list[tuple[Array, Array]]:
    """Pairs of masks: takers, which were not classed, and the classed donors that they are shared out like.

    Measured takers follow donors of about their length, and the rest follow donors of their history.
    """
    fish = model.fish
    measured, unclassed = np.isfinite(fish.length), ~classed & ~fish.lost
    if not unclassed.any():
        return []
    if key:
        band_of_fish = key.band_of(fish.length)
    else:
        donors_by_class = np.bincount(model.length_class, np.where(classed & measured, fish.count, 0))
        band_of_fish = _length_bands(donors_by_class)[model.length_class]
    bands = [measured & (band_of_fish == band) for band in np.unique(band_of_fish)]
    pools = [(unclassed & band, classed & band) for band in bands]
    if key:
        # The classed fish are no sample of the unmeasured, who are spread over the bands like the measured.
        return [(takers, donors) for takers, donors in pools if takers.any()]
    pools += [(unclassed & ~measured & history, classed & history) for history in fish.histories]
    return [(takers, donors if donors.any() else classed) for takers, donors in pools if takers.any()]


def _length_bands(donors: Array) -> Array:
    """The band of each length class. Neighbouring classes are joined until a band has enough `donors`."""
    bands = np.zeros(len(donors), dtype=int)
    band, donors_in_band = 0, 0.0
    for length_class in range(1, len(donors)):
        donors_in_band += donors[length_class - 1]
        if donors_in_band >= _FEWEST_DONORS and donors[length_class:].sum() >= _FEWEST_DONORS:
            band, donors_in_band = band + 1, 0.0
        bands[length_class] = band
    return bands
