"""Where marked fish were found in later years. FM 93-2, eq. 1-15.

The proportions describe fish that survived and stayed in the study section. They assume that, within an
area, marked and unmarked fish are equally catchable. Tables have a row for each release area and a column for
each recovery area, and hold NaN where there is no estimate.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array


@dataclass(frozen=True)
class Cells:
    value: Array
    variance: Array

    @property
    def se(self) -> Array:
        return np.sqrt(self.variance)


def marked_fraction(released: Array, abundance: Cells) -> Cells:
    """p = M / N, V(p) = M² V(N) / N⁴ (eq. 1-2)."""
    return Cells(
        _over(released, abundance.value), _over(released**2 * abundance.variance, abundance.value**4)
    )


def recovery_fraction(recovered: Array, examined: Array) -> Cells:
    """r = m / n, V(r) = r(1 - r) / (n - 1) (eq. 3-4)."""
    if (recovered.sum(axis=0) > examined).any():
        raise InputError("An area has more marked fish recovered than fish examined. Check its counts.")
    r = _over(recovered, examined)
    return Cells(r, r * (1 - r) / np.maximum(examined - 1, 1))


def contribution(recovery: Cells, marked: Cells) -> Cells:
    """c = r / p: the share of a recovery area's fish that came from a release area (eq. 5-6)."""
    p, variance = marked.value[:, None], marked.variance[:, None]
    c = _over(recovery.value, p)
    return Cells(c, _over(recovery.variance + c**2 * variance, p**2))


def proportions(recovery: Cells, abundance: Cells, weighted: bool = True) -> Cells:
    """P = M(a→b) / Σ_b M(a→b), with M = r·N by Goodman's product (eq. 7-12). Each row adds to 1.

    `weighted` takes N from the recovery area, as eq. 7 intends. Otherwise every area of a row counts alike,
    which is right only if all hold as many fish; that is what the report's tables show. The sum runs over
    recovery areas, as in those tables, not over release areas as eq. 9-11 print it.
    """
    n, v = (x[None, :] if weighted else x[:, None] for x in (abundance.value, abundance.variance))
    found = recovery.value * n
    spread = np.maximum(recovery.value**2 * v + n**2 * recovery.variance - v * recovery.variance, 0)
    whole, whole_spread = found.sum(axis=1, keepdims=True), spread.sum(axis=1, keepdims=True)
    p = _over(found, whole)
    return Cells(p, np.maximum(_over(spread * (1 - 2 * p) + p**2 * whole_spread, whole**2), 0))


def average(releases: Sequence[Cells]) -> Cells:
    """The mean over releases: V = Σ(P - mean)² / (R(R - 1)) + Σ V(P) / R² (eq. 13-14).

    A release area with no recoveries in some year says nothing about movement, and is left out of that mean.
    """
    values, variances = np.array([r.value for r in releases]), np.array([r.variance for r in releases])
    known = ~np.isnan(values)
    count = known.sum(axis=0)
    mean = _over(np.nansum(values, axis=0), count)
    between = np.nansum((values - mean) ** 2, axis=0) / np.maximum(count * (count - 1), 1)
    return Cells(mean, between + _over(np.where(known, variances, 0).sum(axis=0), count**2))


def arrivals(releases: Sequence[Cells]) -> Cells:
    """Column sums of the average (eq. 15): above 1 an area gained marked fish, below 1 it lost them.

    The variance is eq. 14 applied to each release's own column sums.
    """
    sums = [Cells(np.nansum(r.value, axis=0), np.nansum(r.variance, axis=0)) for r in releases]
    return Cells(np.nansum(average(releases).value, axis=0), average(sums).variance)


def _over(top: Array, bottom: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(bottom > 0, top / bottom, np.nan)
