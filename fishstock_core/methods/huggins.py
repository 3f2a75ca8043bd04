"""Capture probability as a smooth function of length (Huggins 1989; Alho 1990)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate, share


@dataclass(frozen=True)
class Huggins:
    """Rows of the arrays are groups of fish that share their covariates."""

    coefficients: Array
    covariance: Array
    log_likelihood: float
    fish: Array
    chance_seen: Array
    gradient: Array

    @property
    def aicc(self) -> float:
        k = len(self.coefficients)
        return float(-2 * self.log_likelihood + 2 * k + 2 * k * (k + 1) / max(self.fish.sum() - k - 1, 1))

    def abundance(self, member: Array | None = None) -> Estimate:
        """N = Σ 1 / p*, V = Σ (1 - p*) / p*² + g'Σg, over all fish or over `member` fish of each row."""
        fish = self.fish if member is None else member
        return Estimate(
            float(fish @ (1 / self.chance_seen)), self._variance(fish, fish), floor=float(fish.sum())
        )

    def proportion(self, member: Array, among: Array) -> Estimate:
        """The share that `member` fish make of `among` fish, by the delta method."""
        whole = float(among @ (1 / self.chance_seen))
        p = float(member @ (1 / self.chance_seen)) / whole
        return share(p, self._variance(member - p * among, member * (1 - 2 * p) + p**2 * among) / whole**2)

    def _variance(self, linear: Array, squared: Array) -> float:
        slope = linear @ self.gradient
        return float(
            squared @ ((1 - self.chance_seen) / self.chance_seen**2) + slope @ self.covariance @ slope
        )


def huggins(first: Array, second: Array, histories: Array) -> Huggins:
    """Fit logit p1 = `first`·β1 and logit p2 = `second`·β2 by the likelihood conditional on being seen.

    `histories` has three columns: fish seen in event 1 only, in event 2 only, and in both. Their odds are
    e^η1 : e^η2 : e^(η1 + η2), so the fit is a conditional logit with a single maximum. With
    p* = 1 - (1 - p1)(1 - p2), each fish seen stands for 1 / p* fish. Assumes closure, and that the covariates
    explain every difference in catchability.
    """
    split, fish = first.shape[1], histories.sum(axis=1)
    if histories.sum(axis=0).min() == 0:
        raise InputError("The length model needs recaptures, and fish seen only once in each event.")
    observed = np.concatenate(
        [first.T @ (histories[:, 0] + histories[:, 2]), second.T @ (histories[:, 1] + histories[:, 2])]
    )

    def state(beta: Array) -> tuple[float, Array, Array, Array]:
        odds1, odds2 = (
            np.exp(np.clip(first @ beta[:split], -40, 40)),
            np.exp(np.clip(second @ beta[split:], -40, 40)),
        )
        odds_seen = odds1 + odds2 + odds1 * odds2
        return float(observed @ beta - fish @ np.log(odds_seen)), odds1, odds2, odds_seen

    totals = histories.sum(axis=0)
    beta = np.zeros(len(observed))
    beta[0], beta[split] = np.log(totals[2] / totals[1]), np.log(totals[2] / totals[0])
    likelihood, odds1, odds2, odds_seen = state(beta)
    for _ in range(40):
        both = odds1 * odds2 / odds_seen
        in1, in2 = odds1 / odds_seen + both, odds2 / odds_seen + both
        cross = first.T * (fish * (both - in1 * in2)) @ second
        information = np.block(
            [
                [first.T * (fish * in1 * (1 - in1)) @ first, cross],
                [cross.T, second.T * (fish * in2 * (1 - in2)) @ second],
            ]
        )
        if np.linalg.cond(information) > 1e9:
            break
        step = np.linalg.solve(
            information, observed - np.concatenate([first.T @ (fish * in1), second.T @ (fish * in2)])
        )
        if np.abs(step).max() < 1e-7:
            gradient = -np.column_stack([first * in1[:, None], second * in2[:, None]]) / odds_seen[:, None]
            return Huggins(
                beta, np.linalg.inv(information), likelihood, fish, expit(np.log(odds_seen)), gradient
            )
        step *= min(1.0, 2 / np.abs(step).max())
        for _ in range(20):
            trial = state(beta + step)
            if trial[0] >= likelihood - 1e-9:
                break
            step /= 2
        beta = beta + step
        likelihood, odds1, odds2, odds_seen = trial
    raise InputError("This model cannot be estimated: some lengths or groups have no recaptures.")
