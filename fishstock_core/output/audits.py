"""The audits of a study's models, as plain data and as pandas tables. See docs/audit.md."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.estimate import Estimate
from fishstock_core.output.as_dict import Json, json_safe
from fishstock_core.survey.audit import Audit, CaptureProfile
from fishstock_core.survey.interface import Survey
from fishstock_core.survey.surveys import Surveys

_ESTIMATE = ["value", "se", "low", "high"]
_COLUMNS = {
    "models": ["model", "quantity", *_ESTIMATE, "priors_matter", "notes"],
    "ladder": ["step", *_ESTIMATE],
    "priors": ["priors", *_ESTIMATE],
    "fit": ["test", "chi_square", "df", "p"],
    "counts": ["table", "label", "observed", "expected"],
    "terms": ["term", "level", "estimate", "se", "prior_sd", "learned_sd"],
    "capture": ["by", "series", "level", "chance", "low", "high"],
}


class Audited(NamedTuple):
    """A survey with the audit of its model. `title` is what a reader calls the survey."""

    title: str
    survey: Survey
    audit: Audit


def audited(surveys: Surveys, survey: Survey) -> Audited:
    """One survey's audit. Raises InputError if it has no model, or the model could not be fitted."""
    if survey.audit is None:
        raise InputError("No model of capture was fitted to this survey, so there is none to audit.")
    is_named = survey.name or survey in surveys.seasonal.values()
    return Audited(
        surveys.title(survey.name) if is_named else "Tags followed over time", survey, survey.audit
    )


def audits_of(surveys: Surveys) -> list[Audited]:
    """The audit of each survey that has one: those within a season, then those followed over time."""
    every_survey = (*surveys.seasonal.values(), *surveys.open_populations.values())
    audits = (none_if_refused(partial(audited, surveys, survey)) for survey in every_survey)
    return [audit for audit in audits if audit]


def audit_dict(surveys: Surveys) -> Json:
    """The rows of each table by its name, for the JSON."""
    return dict(json_safe(_rows_by_table(surveys)))


def audit_frames(surveys: Surveys) -> dict[str, pd.DataFrame]:
    """The tables by name. Every one is there, with its columns, even when it has no rows."""
    return {
        name: pd.DataFrame(rows, columns=["survey", *_COLUMNS[name]])
        for name, rows in _rows_by_table(surveys).items()
    }


def capture_rows(profile: CaptureProfile) -> Iterator[tuple[Any, ...]]:
    """Each level of the profile, with its chance of capture and its limits, which may be NaN."""
    no_limits = [math.nan] * len(profile.chance)
    low = no_limits if profile.low is None else profile.low
    high = no_limits if profile.high is None else profile.high
    return zip(profile.levels, profile.chance, low, high, strict=True)


def _rows_by_table(surveys: Surveys) -> dict[str, list[Json]]:
    tables: dict[str, list[Json]] = {name: [] for name in _COLUMNS}
    for _, survey, audit in audits_of(surveys):
        for name, rows in _rows(audit, survey.settings.level).items():
            tables[name] += [
                {"survey": survey.name, **dict(zip(_COLUMNS[name], row, strict=True))} for row in rows
            ]
    return tables


def _rows(audit: Audit, level: float) -> dict[str, list[tuple[Any, ...]]]:
    """The cells of each table, in the order of its columns."""
    in_force = _cells(audit.ladder[-1].estimate if audit.ladder else None, level)
    priors_matter = audit.priors is not None and audit.priors.matters
    by_width = audit.priors.by_width if audit.priors else {}
    return {
        "models": [(audit.model, audit.quantity, *in_force, priors_matter, " ".join(audit.notes))],
        "ladder": [(rung.step, *_cells(rung.estimate, level)) for rung in audit.ladder],
        "priors": [(width, *_cells(estimate, level)) for width, estimate in by_width.items()],
        "fit": list(audit.fit_tests),
        "counts": list(audit.counts),
        "terms": list(audit.coefficients),
        "capture": [
            (profile.by, profile.series, *row) for profile in audit.capture for row in capture_rows(profile)
        ],
    }


def _cells(estimate: Estimate | None, level: float) -> tuple[float, ...]:
    """The value, SE and limits. One that is only a bound has no value, so that it is not summed or drawn."""
    if estimate is None:
        return (math.nan,) * 4
    if estimate.is_bound:
        return (math.nan, math.nan, *estimate.interval(level))
    return (estimate.value, estimate.se, *estimate.interval(level))
