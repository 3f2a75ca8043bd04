"""Cormack-Jolly-Seber and POPAN models of an open population, by maximum likelihood.

Both assume that the fish of one group share one chance of capture and of survival on an occasion, that marks
are neither lost nor overlooked, that sampling is brief, and that fish which leave do not return.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fishstock_core.estimate import Estimate, share
from fishstock_core.messages import Caution
from fishstock_core.methods.fitting import numerical_fit
from fishstock_core.methods.fitting.numerical_fit import Joined, LikelihoodFit, flag_unidentifiable
from fishstock_core.methods.open.open_counts import OpenCounts, counts_of
from fishstock_core.methods.open.open_likelihood import NONE, TIED, CormackJollySeber, Popan

__all__ = ["NONE", "TIED", "OpenModel", "Series", "cormack_jolly_seber", "fit_popan", "fit_survival", "popan"]

Series = list[Estimate | None]
_AT_BOUND = Caution(
    "at_bound", "The estimate is at its bound, where its standard error and interval are not known."
)


@dataclass(frozen=True, eq=False)
class OpenModel:
    """One fitted model, whose `forms` are those of survival, capture and, in POPAN, entry.

    A confounded parameter is None, and is named in `confounded`. Lists run through each group in turn.
    `survival` is for one unit of each interval. `capture` starts at the second occasion in a
    Cormack-Jolly-Seber model. The rest is POPAN's: the share that enters before each occasion, the fish
    present at each, and `totals` of the fish present at any, by group. `gross_total` adds those that came
    and went between two occasions.
    """

    forms: tuple[str, ...]
    groups: tuple[str, ...]
    survival: Series
    capture: Series
    log_likelihood: float
    parameters: int
    sample_size: float
    confounded: tuple[str, ...]
    entry: Sequence[Estimate | None] = ()
    abundance: Sequence[Estimate | None] = ()
    totals: Sequence[Estimate | None] = ()
    total: Estimate | None = None
    gross_total: Estimate | None = None

    @property
    def aicc(self) -> float:
        return self.qaicc(1.0)

    def qaicc(self, overdispersion: float) -> float:
        """-2 log L / ĉ + 2K + 2K(K + 1) / (n - K - 1) (Burnham and Anderson 2002)."""
        k = self.parameters
        small_sample = 2 * k * (k + 1) / max(self.sample_size - k - 1, 1)
        return -2 * self.log_likelihood / overdispersion + 2 * k + small_sample


def cormack_jolly_seber(
    histories: Mapping[str, Any], survival: str = "constant", capture: str = "constant", intervals: Any = None
) -> OpenModel:
    """Survival φ and capture p from the fates of marked fish (Cormack 1964; Lebreton et al. 1992).

    log L = Σ a log φ + m log p + z log(1 - p) + v log χ over the occasions, where a fish were known to live
    through the interval, m were recaptured, z were missed but seen later, and v were never seen again, which
    has chance χ.

    `histories` are counts such as {"0110": 4}, or those by group; a negative count is of fish not released
    at their last capture. `survival` and `capture` are each "constant", "time", "group", "group+time" or
    "group*time". `intervals` are the times between occasions, 1 by default.
    """
    return fit_survival(counts_of(histories, intervals), survival, capture)


def popan(
    histories: Mapping[str, Any],
    survival: str = "constant",
    capture: str = "constant",
    entry: str = "time",
    intervals: Any = None,
) -> OpenModel:
    """The Jolly-Seber model with a total N that enters in shares b (Schwarz and Arnason 1996).

    To the Cormack-Jolly-Seber likelihood it adds that of the u fish first caught on each occasion:
    Σ u log(ψp) + (N - n) log(1 - Σ ψp) + log N! - log (N - n)! - Σ log u!, with ψ' = ψ(1 - p)φ + b'.

    Arguments are as for `cormack_jolly_seber`. With `survival` "none" no fish die or leave, and with `entry`
    "none" all are there from the start. Constant entry makes the later shares equal.
    """
    return fit_popan(counts_of(histories, intervals), survival, capture, entry)


def fit_survival(counts: OpenCounts, survival: str, capture: str) -> OpenModel:
    """The fit of `cormack_jolly_seber`, to histories that are already tallied."""
    model = CormackJollySeber(counts, survival, capture)
    fit, probabilities = fitted(model), Joined(model.probabilities)
    chances = _estimated_chances(fit, probabilities)
    groups = len(counts.groups)
    confounded = (
        *_confounded_names("survival after", chances["survival"], groups, first_occasion=1),
        *_confounded_names("capture on", chances["capture"], groups, first_occasion=2),
    )
    return OpenModel(
        forms=(survival, capture),
        groups=counts.groups,
        survival=chances["survival"],
        capture=chances["capture"],
        log_likelihood=fit.log_likelihood,
        parameters=fit.count_parameters(probabilities),
        sample_size=float(counts.released[:, :-1].sum()),
        confounded=confounded,
    )


def fit_popan(counts: OpenCounts, survival: str, capture: str, entry: str) -> OpenModel:
    """The fit of `popan`, to histories that are already tallied."""
    model = Popan(counts, survival, capture, entry)
    fit, probabilities = fitted(model), Joined(model.probabilities)
    chances, fish = _estimated_chances(fit, probabilities), _estimated_fish(fit, model)
    (total,), (gross_total,) = fish["total"], fish["gross_total"]
    groups = len(counts.groups)
    confounded = [
        *_confounded_names("survival after", chances["survival"], groups, first_occasion=1),
        *_confounded_names("capture on", chances["capture"], groups, first_occasion=1),
        *_confounded_names("entry before", chances["entry"], groups, first_occasion=1),
    ]
    if total is None:
        confounded.append("the total")
    return OpenModel(
        forms=(survival, capture, entry),
        groups=counts.groups,
        survival=chances["survival"],
        capture=chances["capture"],
        log_likelihood=fit.log_likelihood,
        parameters=fit.count_parameters(probabilities),
        sample_size=float(counts.caught.sum()),
        confounded=tuple(confounded),
        entry=chances["entry"],
        abundance=fish["abundance"],
        totals=fish["totals"],
        total=total,
        gross_total=gross_total,
    )


def fitted(model: CormackJollySeber | Popan) -> LikelihoodFit:
    """The maximum of the model's likelihood, with any ridge on which its parameters are confounded."""
    fit = numerical_fit.fit(model.log_likelihood, model.start, model.terms.prior_precision)
    return flag_unidentifiable(fit, model.observable, model.start)


def _estimated_chances(fit: LikelihoodFit, probabilities: Joined) -> dict[str, Series]:
    """The estimates of each kind of probability, with None for those that are confounded."""
    values, variances, confounded = map(probabilities.split, fit.derived(probabilities))
    return {name: list(map(_chance, values[name], variances[name], confounded[name])) for name in values}


def _chance(probability: float, variance: float, confounded: bool) -> Estimate | None:
    if confounded:
        return None
    if 1e-4 < probability < 1 - 1e-4:
        return share(probability, variance)
    at_bound = Estimate(float(probability), float(variance), ceiling=1.0, limits=lambda level: (0.0, 1.0))
    return at_bound.cautioned(_AT_BOUND)


def _estimated_fish(fit: LikelihoodFit, model: Popan) -> dict[str, Series]:
    """The estimates of `model.numbers_of_fish`, with None for those that are confounded."""
    numbers = Joined(model.numbers_of_fish)
    values, variances, confounded = map(numbers.split, fit.derived(numbers))
    seen = {
        "abundance": model.counts.caught.sum(axis=0),
        "totals": model.seen,
        "total": [model.seen.sum()],
        "gross_total": [model.seen.sum()],
    }
    return {
        name: list(map(_fish, values[name], variances[name], confounded[name], seen[name])) for name in values
    }


def _fish(number: float, variance: float, confounded: bool, seen: float) -> Estimate | None:
    return None if confounded else Estimate(float(number), float(variance), floor=min(float(seen), number))


def _confounded_names(parameter: str, estimates: Series, groups: int, first_occasion: int) -> list[str]:
    """A name such as "capture on occasion 5" for each occasion on which some group has no estimate."""
    per_group = len(estimates) // groups
    occasions = [
        index % per_group + first_occasion for index, estimate in enumerate(estimates) if estimate is None
    ]
    return [f"{parameter} occasion {occasion}" for occasion in dict.fromkeys(occasions)]
