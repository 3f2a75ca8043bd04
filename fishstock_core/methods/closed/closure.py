"""A test of closure that holds however fish and occasions differ in catchability.

If logit p = fish + occasion, the number of times that a fish was caught says all that there is to say of its
catchability (Rasch 1960; Darroch et al. 1993). Given that number, its captures fall among the occasions as
any other fish's do. Fish that leave have their last captures too early, and fish that enter have their first
too late. This is the score test of those two, with the occasions' effects estimated.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from fishstock_core.estimate import Array

# Every possible history is listed, so more occasions than this are pooled with their neighbours.
_MOST_OCCASIONS = 12
_MOST_STEPS = 50
_NEGLIGIBLE = 1e-6


class ClosureTest(NamedTuple):
    """The score statistic for fish that leave or enter, and its p."""

    statistic: float
    p: float


def closure_given_catchability(seen: Array, fish: Array) -> ClosureTest | None:
    """The test on the histories `seen` [history, occasion], each with its number of `fish`, all put back.

    None if the histories can say nothing of closure, as with two occasions.
    """
    seen = _pooled(seen[:, fish @ seen > 0])
    occasions = seen.shape[1]
    if occasions < 3:
        return None
    histories = np.arange(1, 2**occasions)[:, None] >> np.arange(occasions) & 1
    observed = np.bincount(seen @ 2 ** np.arange(occasions), fish, 2**occasions)[1:]
    expected = _expected(histories, observed)
    missed_at_ends = np.column_stack([histories[:, ::-1].argmax(axis=1), histories.argmax(axis=1)])
    # Only the part that the occasions and the times caught do not explain can speak of closure.
    explaining = np.hstack([histories, _by_times_caught(histories)])
    root = np.sqrt(expected)[:, None]
    explained = explaining @ np.linalg.lstsq(root * explaining, root * missed_at_ends, rcond=_NEGLIGIBLE)[0]
    unexplained = missed_at_ends - explained
    covariance = (root * unexplained).T @ (root * unexplained)
    sds = np.sqrt(np.diag(covariance))
    if sds.min() < math.sqrt(_NEGLIGIBLE) * 100:
        return None
    return _one_sided((observed - expected) @ unexplained / sds, covariance[0, 1] / sds.prod())


def _pooled(seen: Array) -> Array:
    if seen.shape[1] <= _MOST_OCCASIONS:
        return seen
    blocks = np.array_split(seen, _MOST_OCCASIONS, axis=1)
    return np.column_stack([block.any(axis=1) for block in blocks])


def _by_times_caught(histories: Array) -> Array:
    """Whether each history has one capture, two, and so on: [history, times caught - 1]."""
    return np.eye(histories.shape[1])[histories.sum(axis=1) - 1]


def _expected(histories: Array, observed: Array) -> Array:
    """The fish expected with each history, by iterative proportional fitting to the occasions and times."""
    times = histories.sum(axis=1) - 1
    expected = np.ones(len(histories))
    for _ in range(_MOST_STEPS):
        before = expected
        for margin in (times, *histories.T):
            ratio = np.bincount(margin, observed) / np.maximum(np.bincount(margin, expected), 1e-300)
            expected = expected * ratio[margin]
        if np.abs(expected - before).sum() < _NEGLIGIBLE * observed.sum():
            break
    return expected


def _one_sided(scores: Array, correlation: float) -> ClosureTest:
    """The test of two standard scores whose rates cannot be negative: a mixture of chi-squares.

    Its weights are ½ on 1 df, and arccos(correlation) / 2π on 2 df (Self and Liang 1987).
    """
    correlation = float(np.clip(correlation, _NEGLIGIBLE - 1, 1 - _NEGLIGIBLE))
    rates = np.linalg.solve([[1, correlation], [correlation, 1]], scores)
    statistic = float(rates @ scores if rates.min() > 0 else max(scores.max(), 0) ** 2)
    if statistic == 0:
        return ClosureTest(0.0, 1.0)
    on_two = math.acos(correlation) / (2 * math.pi)
    return ClosureTest(statistic, float(chdtrc(1, statistic) / 2 + on_two * chdtrc(2, statistic)))
