"""The caution on an estimate that today's models have moved from that of version 1.1.0."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fishstock_core.errors import none_if_refused
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Caution, Phrase, about
from fishstock_core.survey.interface import SeasonSurvey, Survey
from fishstock_core.survey.survey_data import SurveyData

# A smaller change is no more than the error of the search for a maximum.
_UNMOVED = 1e-4
_WHAT_CHANGED = {
    "two_event": "The capture model now allows for gear, and shrinks effects that the data do not support.",
    "closed": "The simple estimate now stands unless the data are against it.",
    "open": "A year's survival may now stand apart from the others', as after a die-off.",
}


def kept_or_cautioned(survey: Survey, data: SurveyData, build: Callable[[SurveyData], Survey]) -> Survey:
    """The `survey` of these `data`, under a caution if version 1.1.0 gave other estimates.

    Where only their errors would differ, it stays as that version had it, so that nothing changes unsaid.
    """
    if survey.design not in _WHAT_CHANGED or data.switches.earlier_models:
        return survey
    before = build(replace(data, switches=replace(data.switches, earlier_models=True)))
    old, new = none_if_refused(lambda: _estimates(before)), _estimates(survey)
    if old is None:
        return survey
    if not _are_alike([estimate.value for estimate in old], [estimate.value for estimate in new]):
        return build(replace(data, inherited=(*data.inherited, _methods_changed(before))))
    return (
        survey if _are_alike([estimate.se for estimate in old], [estimate.se for estimate in new]) else before
    )


def _methods_changed(before: Survey) -> Caution:
    finding = Phrase(
        "The estimate has changed since version 1.1.0 saved this study. ",
        _WHAT_CHANGED[before.design],
        " That version's models give ",
        _in_brief(before),
        ".",
    )
    remedy = "Accept the new estimate, or pin the models to those of version 1.1.0 to keep the old one."
    return Caution("methods_changed", finding, remedy=remedy)


def _in_brief(survey: Survey) -> str:
    """Its one abundance, or its latest year's."""
    by_year = {year: result.abundance for year, result in survey.by_year().items() if result.abundance}
    if isinstance(survey, SeasonSurvey):
        abundance, when = survey.abundance, ""
    elif by_year:
        abundance, when = by_year[max(by_year)], f" in {max(by_year)}"
    else:
        return survey.in_brief()
    low, high = abundance.interval()
    if not math.isfinite(high):
        return survey.in_brief()
    return f"about {about(abundance.value)} fish{when} (95% interval {about(low)} to {about(high)})"


def _estimates(survey: Survey) -> list[Estimate]:
    estimates = [*survey.abundances, *(year.survival for year in survey.by_year().values())]
    return [estimate for estimate in estimates if estimate]


def _are_alike(old: list[float], new: list[float]) -> bool:
    return len(old) == len(new) and np.allclose(old, new, rtol=_UNMOVED, equal_nan=True)
