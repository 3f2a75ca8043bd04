"""How many fish to handle for a stated precision, and whether a study reached it, by one rule."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate, normal_deviate
from fishstock_core.methods.two_event.petersen import chapman_value

# One study in a hundred has recaptures that fall this many SDs short of those expected.
_BAD_LUCK = 2.33
# However loose the objective, luck excuses no CV of more than this many times the planned one.
_MOST_EXCUSED = 1.25
_WIDEST = 0.999


@dataclass(frozen=True)
class Precision:
    """How near the truth such an estimate comes, at some confidence, as a share of the truth.

    `margin` is None if that is over 100%. The objective `is_met` if the margin is within it, or if it is
    beyond it `by_luck`: by no more than the recaptures of a study of the planned size fall short by chance.
    """

    margin: float | None
    is_met: bool
    by_luck: bool = False


def precision_of(estimate: Estimate, objective: float, confidence: float) -> Precision:
    """An estimate's precision, by the rule that sizes a study (Robson and Regier 1964).

    Its CV is taken from its interval where that is wider than its SE implies. A CV goes as 1 / √recaptures,
    so the log of a planned study's CV has an SD of about half that CV.
    """
    low, high = estimate.interval(confidence)
    log_width = math.log(high / low) if low > 0 else math.inf
    cv = max(estimate.cv, log_width / (2 * normal_deviate(confidence)), 1e-9)
    if not math.isfinite(cv) or _chance_of_margin(_WIDEST, cv) < confidence:
        return Precision(None, is_met=False)
    margin = float(brentq(lambda trial: _chance_of_margin(trial, cv) - confidence, 0, _WIDEST))
    if round(margin, 2) <= objective:
        return Precision(margin, is_met=True)
    planned_cv = _robson_regier_d(objective, confidence) ** -0.5
    by_luck = cv <= planned_cv * min(math.exp(_BAD_LUCK * planned_cv / 2), _MOST_EXCUSED)
    return Precision(margin, is_met=by_luck, by_luck=by_luck)


def fish_to_examine(abundance: float, marked: Array, precision: float, confidence: float) -> Array:
    """The second sample that puts the estimate within ±`precision` of N (Robson and Regier 1964).

    n2 = N / (1 + n1(N - 1) / (D(N - n1))), where D solves Φ(A√D / (1 - A)) - Φ(-A√D / (1 + A)) = confidence.
    Assumes a closed population, equal catchability and a near-normal number of recaptures.
    """
    if (marked < 1).any() or (marked >= abundance).any():
        raise InputError("The number to mark must be at least 1 and less than the expected abundance.")
    d = _robson_regier_d(precision, confidence)
    return np.ceil(abundance / (1 + marked * (abundance - 1) / (d * (abundance - marked))))


def equal_samples(abundance: float, precision: float, confidence: float) -> int:
    """The number to handle in each event when both are equal, which is the least handling in all.

    n = N / (1 + √((N - 1) / D)) (Robson and Regier 1964). D and the assumptions are those of
    `fish_to_examine`.
    """
    return math.ceil(abundance / (1 + math.sqrt((abundance - 1) / _robson_regier_d(precision, confidence))))


def chance_within(
    abundance: int, marked: int, examined: int, precision: float, draws: int, seed: int
) -> float:
    """The share of simulated experiments whose Chapman estimate lands within ±`precision` of the truth.

    Recaptures are hypergeometric, which assumes a closed population and equal catchability.
    """
    recaptured = np.random.default_rng(seed).hypergeometric(marked, abundance - marked, examined, draws)
    return float((np.abs(chapman_value(marked, examined, recaptured) / abundance - 1) <= precision).mean())


def fish_for_composition(precision: float, confidence: float, unreadable: float = 0.0) -> int:
    """The sample that puts every proportion within ±`precision` at once (Thompson 1987).

    n = max over m of z²(1/m)(1 - 1/m) / d², with z at α / 2m: the worst case is m equal classes. It is then
    raised for scales that cannot be read. Assumes a random sample from a large population.
    """
    normal_deviate(confidence)  # refuses a level that is not between 0 and 1
    if not 0 < precision < 1 or not 0 <= unreadable < 1:
        raise InputError("The precision and the share of unreadable scales must lie between 0 and 100%.")
    m = np.arange(2, 20)
    worst = (ndtri(1 - (1 - confidence) / (2 * m)) ** 2 * (1 - 1 / m) / m).max()
    return math.ceil(math.ceil(worst / precision**2) / (1 - unreadable))


def _robson_regier_d(precision: float, confidence: float) -> float:
    """The D that solves Φ(A√D / (1 - A)) - Φ(-A√D / (1 + A)) = confidence, where A is the `precision`."""
    z = normal_deviate(confidence)
    if not 0 < precision < 1:
        raise InputError("The precision must lie between 0 and 100% of the abundance.")
    root_d = brentq(lambda root: _chance_of_margin(precision, 1 / root) - confidence, 1e-9, 3 * z / precision)
    return float(root_d**2)


def _chance_of_margin(margin: float, cv: float) -> float:
    """The chance that an estimate is within ±`margin` of the truth, if its reciprocal is normal."""
    return float(ndtr(margin / (1 - margin) / cv) - ndtr(-margin / (1 + margin) / cv))
