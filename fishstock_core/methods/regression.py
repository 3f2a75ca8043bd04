"""Straight lines and paired differences."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate


def student(value: float, variance: float, df: int) -> Estimate:
    """An estimate with a Student's t interval."""

    def limits(level: float) -> tuple[float, float]:
        half = float(stdtrit(df, 0.5 + level / 2)) * math.sqrt(variance)
        return value - half, value + half

    return Estimate(float(value), float(variance), floor=-math.inf, limits=limits)


@dataclass(frozen=True)
class Line:
    intercept: Estimate
    slope: Estimate
    points: int

    def at(self, x: Array) -> Array:
        return self.intercept.value + self.slope.value * x


def fit_line(x: Array, y: Array, weights: Array | None = None) -> Line:
    """y = a + bx by (weighted) least squares. Assumes independent errors with variance ∝ 1 / weight."""
    w = np.ones(len(x)) if weights is None else weights
    x, y, w = x[w > 0], y[w > 0], w[w > 0]
    if len(x) < 3 or np.ptp(x) == 0:
        raise InputError("A line needs at least three points that are not all at the same place.")
    centre, level = np.average(x, weights=w), np.average(y, weights=w)
    spread = w @ (x - centre) ** 2
    slope = w @ ((x - centre) * (y - level)) / spread
    df = len(x) - 2
    residual = float(w @ (y - level - slope * (x - centre)) ** 2 / df)
    intercept = student(level - slope * centre, residual * (1 / w.sum() + centre**2 / spread), df)
    return Line(intercept, student(slope, residual / spread, df), len(x))


@dataclass(frozen=True)
class PairedTest:
    change: Estimate
    p: float
    pairs: int


def paired_test(before: Array, after: Array) -> PairedTest | None:
    """t = mean(d) / (s / √n), two-sided. Assumes roughly normal differences; None with under three pairs."""
    change = after - before
    if len(change) < 3:
        return None
    mean, variance = float(change.mean()), float(change.var(ddof=1) / len(change))
    p = 2 * float(stdtr(len(change) - 1, -abs(mean) / math.sqrt(variance))) if variance else float(mean == 0)
    return PairedTest(student(mean, variance, len(change) - 1), p, len(change))
