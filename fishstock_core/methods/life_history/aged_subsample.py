"""Whether the aged fish are a random sample of those measured, and a key for when they are not."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from fishstock_core.estimate import Array, Estimate, share, signed

# A random subsample fails each of the two tests once in this many studies, and a key does it no harm.
_P_VALUE = 0.001
_FEWEST_TO_TEST = 10
_MOST_TEST_CLASSES = 8
_CLASS_MM = 10
# Neighbouring classes are joined into a band until it has this many aged fish.
_FEWEST_IN_BAND = 4


def chosen_by_length(lengths: Array, is_aged: Array) -> bool:
    """Whether the chance of being aged depended on length. Fish with no length are left out.

    Being aged is tested against a curve in length, which finds a quota for each class or a preference for
    large fish, and against classes that hold equal numbers of fish, which finds any other pattern.
    """
    measured = np.isfinite(lengths)
    lengths, is_aged = lengths[measured], is_aged[measured]
    fewer = min(int(is_aged.sum()), int((~is_aged).sum()))
    if fewer < _FEWEST_TO_TEST or lengths.min() == lengths.max():
        return False
    # Clipped, so that one mistyped length cannot decide the test.
    centred = np.clip(lengths, *np.quantile(lengths, [0.02, 0.98])) - lengths.mean()
    class_count = min(fewer // 5, _MOST_TEST_CLASSES)
    length_class = np.searchsorted(np.quantile(lengths, np.arange(1, class_count) / class_count), lengths)
    designs = np.column_stack([centred, centred**2]), length_class[:, None] == np.arange(1, class_count)
    return any(_p_of_no_effect(design, is_aged) < _P_VALUE for design in designs)


def _p_of_no_effect(columns: Array, is_aged: Array) -> float:
    """By the score test: n R² is chi-square, where R² is of the regression of being aged on the columns."""
    outcome = is_aged - is_aged.mean()
    design = columns - columns.mean(axis=0)
    coefficients, _, rank, _ = np.linalg.lstsq(design, outcome)
    explained = outcome @ design @ coefficients / (outcome @ outcome)
    return float(chdtrc(rank, len(outcome) * max(explained, 0))) if rank else 1.0


@dataclass(frozen=True, eq=False)
class Key:
    """An age-length key, from the `lengths` of the aged fish, their class `codes` and their `weights`.

    A class is an age, or a sex and age. The weights allow for unequal capture, and count only within a band
    of lengths. Assumes that the aged fish are a random sample within each band.
    """

    lengths: Array
    codes: Array
    weights: Array
    class_count: int

    @cached_property
    def _bands(self) -> tuple[Array, Array]:
        """The length classes that have aged fish, and the band of each."""
        classes, aged = np.unique(self.lengths // _CLASS_MM, return_counts=True)
        bands, band, in_band = np.zeros(len(classes), dtype=int), 0, 0
        for position, count in enumerate(aged):
            if in_band >= _FEWEST_IN_BAND and aged[position:].sum() >= _FEWEST_IN_BAND:
                band, in_band = band + 1, 0
            bands[position], in_band = band, in_band + count
        return classes, bands

    def band_of(self, lengths: Array) -> Array:
        """The band of each length. A class with no aged fish goes with the nearest that has some."""
        classes, bands = self._bands
        midway = (classes[:-1] + classes[1:] + 1) / 2 * _CLASS_MM
        return bands[np.searchsorted(midway, lengths, side="right")]

    def band_shares(self, lengths: Array, weights: Array | None = None) -> Array:
        """The share of these measured fish that is in each band."""
        in_band = np.bincount(self.band_of(lengths), weights, len(self._band_weights))
        return in_band / in_band.sum()

    @cached_property
    def _band_weights(self) -> Array:
        return np.bincount(self.band_of(self.lengths), self.weights)

    @cached_property
    def table(self) -> Array:
        """q: the share of each band's aged fish (rows) that is in each class (columns)."""
        table = np.zeros((len(self._band_weights), self.class_count))
        np.add.at(table, (self.band_of(self.lengths), self.codes), self.weights)
        return table / self._band_weights[:, None]

    def variance_of_lengths(self, band_shares: Array, measured: int) -> Array:
        """The variance of each class's share that comes of which fish were measured: Σ l (q - p)² / L."""
        return band_shares @ (self.table - band_shares @ self.table) ** 2 / max(measured - 1, 1)

    def variance_of_key(self, band_shares: Array) -> Array:
        """The variance of each class's share that comes of which were aged: Σ l² q(1 - q) / (n - 1)."""
        effective = self._band_weights**2 / np.bincount(self.band_of(self.lengths), self.weights**2)
        return band_shares**2 / np.maximum(effective - 1, 1) @ (self.table * (1 - self.table))

    def shares(self, lengths: Array) -> list[Estimate]:
        """Each class's share of these measured fish, p = Σ l q (Quinn and Deriso 1999, ch. 8)."""
        band_shares = self.band_shares(lengths)
        variances = self.variance_of_key(band_shares) + self.variance_of_lengths(band_shares, len(lengths))
        return [share(min(p, 1), variance) for p, variance in zip(band_shares @ self.table, variances)]

    def stands_for(self, band_shares: Array) -> Array:
        """The share of the stock that each aged fish stands for."""
        return self.weights * (band_shares / self._band_weights)[self.band_of(self.lengths)]

    def mean_lengths(self, band_shares: Array) -> list[Estimate | None]:
        """The mean length of each class in the stock; None for a class that the stock does not have."""
        stands_for, means = self.stands_for(band_shares), list[Estimate | None]()
        for code in range(self.class_count):
            in_class = (self.codes == code) & (stands_for > 0)
            means.append(_mean(self.lengths[in_class], stands_for[in_class]) if in_class.any() else None)
        return means


def _mean(lengths: Array, weights: Array) -> Estimate:
    """The weighted mean, with V = n / (n - 1) Σ w² (L - mean)² / (Σ w)². One fish gives no variance."""
    mean, count = float(np.average(lengths, weights=weights)), len(lengths)
    influence = weights * (lengths - mean) / weights.sum()
    return signed(mean, influence @ influence * count / (count - 1) if count > 1 else np.nan)


def key_weights(lengths: Array, is_aged: Array) -> Array:
    """A weight for each fish that makes the aged ones stand for all those measured.

    The weights of aged fish average 1, and all are 1 if they are a random sample.
    """
    weights = np.ones(len(lengths))
    if chosen_by_length(lengths, is_aged):
        measured = np.isfinite(lengths)
        aged = is_aged & measured
        key = Key(lengths[aged], np.zeros(aged.sum(), dtype=int), weights[aged], 1)
        weights[aged] = key.stands_for(key.band_shares(lengths[measured])) * aged.sum()
    return weights
