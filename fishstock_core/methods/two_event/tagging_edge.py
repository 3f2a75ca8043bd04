"""A length under which fish were not tagged, seen only as a sharp edge in the lengths of the marked fish."""

import numpy as np
from scipy.special import expit, ndtr

from fishstock_core.estimate import Array

# Under the edge, fish are still tagged at this share of the rate above it.
_ODD_FISH = 0.02
# The SDs of measuring error that are tried, as shares of the length.
_BLURS = np.array([0.001, 0.008, 0.02])
# The gain in log-likelihood that an edge must give over a smooth trend.
_EVIDENCE = 8.0
# Edges within this much log-likelihood of the best are as good, and the roundest of them is taken.
_AS_GOOD = 2.0
_ROUND_MM = (50, 10, 5, 1)
_FEWEST_MARKED = 30
_FEWEST_UNDER = 10
_MOST_EDGES = 60
# Well under the edge, the marked fish may be at most this share of those that the trend would give.
_MOST_TAGGED = 0.1


def tagging_edge(marked: Array, examined: Array) -> float | None:
    """The length in mm under which hardly a fish was marked though many were examined; None if there is none.

    Among the smaller fish of both events, the log odds that one is from the first is a line in log length,
    as gears that select by size would make it. An edge multiplies the odds by a step, blurred by measuring
    error. The line and the step are fitted by maximum likelihood.
    """
    if len(marked) < _FEWEST_MARKED or not _has_small_fish_unmarked(marked, examined):
        return None
    edges = _edges_to_try(marked, examined)
    shortest, longest = np.quantile(examined, 0.005), np.quantile(marked, 0.6)
    lengths, from_first, caught = _tallied(marked, examined, shortest, longest)
    if len(lengths) < 3 or not len(edges):
        return None
    steps = ndtr((lengths - edges[:, None, None] + 0.5) / (edges[:, None, None] * _BLURS[:, None]))
    offsets = np.log(_ODD_FISH + (1 - _ODD_FISH) * steps).reshape(-1, len(lengths))
    fits, trends = _fitted(np.vstack([np.zeros(len(lengths)), offsets]), lengths, from_first, caught)
    gains = (fits[1:] - fits[0]).reshape(len(edges), -1).max(axis=1)
    if gains.max() < _EVIDENCE:
        return None
    edge = _roundest(edges, gains)
    well_under = lengths < edge * (1 - _BLURS[-1])
    expected = ((caught - from_first) * np.exp(trends[1 + fits[1:].argmax()]))[well_under].sum()
    return edge if from_first[well_under].sum() <= _MOST_TAGGED * expected else None


def _has_small_fish_unmarked(marked: Array, examined: Array) -> bool:
    """A quick screen: whether well over 5% of the examined are as small as the smallest 5% of the marked."""
    under = int((examined < np.quantile(marked, 0.05)).sum())
    return under >= max(_FEWEST_UNDER, 0.07 * len(examined))


def _edges_to_try(marked: Array, examined: Array) -> Array:
    """Whole mm among the smallest marked fish, from where enough examined fish lie under them."""
    lowest = max(marked.min() * 0.97, np.sort(examined)[_FEWEST_UNDER - 1])
    edges = np.arange(np.ceil(lowest), np.quantile(marked, 0.15) + 1)
    nearest = np.argsort(np.abs(edges - np.quantile(marked, 0.03)), kind="stable")
    return np.union1d(edges[nearest[:_MOST_EDGES]], edges[edges % 5 == 0])


def _tallied(marked: Array, examined: Array, shortest: float, longest: float) -> tuple[Array, Array, Array]:
    """Each whole length in this range, the fish marked at it, and the fish caught at it in both events."""
    both = np.round(np.concatenate([marked, examined]))
    in_range = (both >= np.floor(shortest)) & (both <= longest)
    lengths, position = np.unique(both[in_range], return_inverse=True)
    is_marked = np.arange(len(both)) < len(marked)
    return lengths, np.bincount(position, is_marked[in_range]), np.bincount(position)


def _fitted(offsets: Array, lengths: Array, from_first: Array, caught: Array) -> tuple[Array, Array]:
    """For each row of offsets, the log-likelihood of the logistic regression, and its line at each length."""
    log_length = np.log(lengths)
    design = np.column_stack([np.ones(len(lengths)), (log_length - log_length.mean()) / log_length.std()])
    coefficients = np.zeros((len(offsets), 2))
    for _ in range(12):
        chance = expit(coefficients @ design.T + offsets)
        information = design.T * (caught * chance * (1 - chance))[:, None, :] @ design + 1e-6 * np.eye(2)
        step = np.linalg.solve(information, ((from_first - caught * chance) @ design)[..., None])[..., 0]
        coefficients += np.clip(step, -1, 1)
    lines = coefficients @ design.T
    log_odds = lines + offsets
    return (from_first * log_odds - caught * np.logaddexp(0, log_odds)).sum(axis=1), lines


def _roundest(edges: Array, gains: Array) -> float:
    """Of the edges that fit about as well as the best, the one that a crew is likeliest to have set."""
    as_good = gains >= gains.max() - _AS_GOOD
    round_edges = next(chosen for unit in _ROUND_MM if (chosen := as_good & (edges % unit == 0)).any())
    return float(edges[round_edges][gains[round_edges].argmax()])
