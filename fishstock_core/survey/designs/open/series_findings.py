"""What must be said of single estimates in a series: a year that stands out, and priors that matter."""

from collections.abc import Callable
from dataclasses import replace

from fishstock_core.errors import none_if_refused
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Caution
from fishstock_core.methods.open.yearly_model import Yearly, YearlyFit
from fishstock_core.survey.audit import HALF, TWICE, PriorCheck, is_material
from fishstock_core.survey.designs.open.periods import Periods

# The model is refitted with other priors only if this many times a rough guess at the change would matter.
_MARGIN = 2.0
# With less chance than this of being unusual, a year is said only to seem so.
_CLEAR = 0.8


def with_findings(fit: YearlyFit, periods: Periods) -> Yearly:
    """The fit's estimates, with the cautions that belong to one of them alone."""
    abundance, survival = list(fit.estimates.abundance), list(fit.estimates.survival)
    for period, usual in fit.standing_out().items():
        if periods.yearly and (rate := survival[period]):
            survival[period] = rate.cautioned(
                _unusual_year(periods, period, rate.value, usual, fit.chance_unusual[period])
            )
    latest = headline_period(fit.estimates, periods)
    if latest is not None and (fish := abundance[latest]) and _priors_may_matter(fit, latest, fish):
        check = prior_check(fit, fish, lambda series: series.abundance[latest])
        abundance[latest] = fish.cautioned(*check.cautions())
    return replace(fit.estimates, abundance=tuple(abundance), survival=tuple(survival))


def headline_period(series: Yearly, periods: Periods) -> int | None:
    """The last period that has an abundance. Over years, it must be the first of its year."""
    years = [event.year for event in periods.events]
    estimated = [
        period
        for period, fish in enumerate(series.abundance)
        if fish and not (periods.yearly and years[period] in years[:period])
    ]
    return max(estimated, default=None)


def prior_check(fit: YearlyFit, stated: Estimate, pick: Callable[[Yearly], Estimate | None]) -> PriorCheck:
    """The estimate that `pick` takes from a series, with the priors half and twice as wide."""

    def scaled(prior_scale: float) -> Estimate | None:
        return none_if_refused(lambda: pick(fit.refitted(prior_scale=prior_scale).estimates))

    return PriorCheck(stated, scaled(HALF), scaled(TWICE))


def _priors_may_matter(fit: YearlyFit, period: int, fish: Estimate) -> bool:
    changes = (fit.rough_abundance(prior_scale)[period] - 1 for prior_scale in (HALF, TWICE))
    return any(is_material(fish, fish.value * (1 + _MARGIN * change)) for change in changes)


def _unusual_year(periods: Periods, period: int, rate: float, usual: float, chance: float) -> Caution:
    start, end = periods.events[period], periods.events[period + 1]
    when = f"from {start.year} to {end.year}" if start.year != end.year else f"within {start.year}"
    verb = "stands out as" if chance >= _CLEAR else "seems to have been unusually"
    if rate < usual:
        verdict, meaning = "low", "That suggests a die-off, unless many fish left or lost their tags."
    else:
        verdict, meaning = "high", "Do not count on such a year again."
    return Caution(
        "unusual_year",
        f"Survival {when} {verb} {verdict}: about {rate:.0%} a year, against {usual:.0%} in other years. "
        f"{meaning} Averages and projections that include it are too {verdict} for a usual year.",
    )
