"""The caution on an estimate that today's models have moved from that of version 1.1.0."""

import math
from collections.abc import Callable
from dataclasses import replace

from fishstock_core.errors import none_if_refused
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


def models_changed(survey: Survey, data: SurveyData, build: Callable[[SurveyData], Survey]) -> Caution | None:
    """A caution if the `survey` that was built from these `data` gave other numbers in version 1.1.0."""
    if survey.design not in _WHAT_CHANGED or data.switches.earlier_models:
        return None
    before = build(replace(data, switches=replace(data.switches, earlier_models=True)))
    old, new = none_if_refused(lambda: _figures(before)), _figures(survey)
    if old is None or (len(old) == len(new) and all(map(_is_unmoved, old, new))):
        return None
    finding = Phrase(
        "The estimate has changed since version 1.1.0 saved this study. ",
        _WHAT_CHANGED[survey.design],
        " That version's models give ",
        _in_brief(before),
        ".",
    )
    remedy = "Accept the new estimate, or pin the models to those of version 1.1.0 to keep the old one."
    return Caution("methods_changed", finding, remedy=remedy)


def _in_brief(survey: Survey) -> str:
    """A survey of several years gives its latest abundance."""
    by_year = {year: result.abundance for year, result in survey.by_year().items() if result.abundance}
    if isinstance(survey, SeasonSurvey) or not by_year:
        return survey.in_brief()
    return f"about {about(by_year[max(by_year)].value)} fish in {max(by_year)}"


def _figures(survey: Survey) -> list[float]:
    estimates = [*survey.abundances, *(year.survival for year in survey.by_year().values())]
    return [estimate.value for estimate in estimates if estimate]


def _is_unmoved(old: float, new: float) -> bool:
    return math.isclose(old, new, rel_tol=_UNMOVED)
