"""The results as plain data: the command's JSON. Its keys are a promise; see docs/command-line.md."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fishstock_core.advice.what_if import what_if_of
from fishstock_core.errors import none_if_refused
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Message, render
from fishstock_core.output.cautions import problems, study_cautions
from fishstock_core.output.lake_yield_dict import lake_yield_keys
from fishstock_core.output.what_if_dict import what_if_dict
from fishstock_core.records.matching.events import Event
from fishstock_core.records.questions import Question
from fishstock_core.stock.harvest_record import record_of
from fishstock_core.stock.headlines import headline
from fishstock_core.stock.movement import movements
from fishstock_core.stock.salmon import spawns_once
from fishstock_core.stock.section_total import StockTotal, section_total_of
from fishstock_core.stock.yearly_series import series_of
from fishstock_core.study.answers import answers_in_force
from fishstock_core.survey.composition.classes import KINDS, Composition
from fishstock_core.survey.composition.fish_composition import at_or_above
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_core.survey.interview import answer_effects
from fishstock_core.survey.surveys import Surveys
from fishstock_core.version import __version__

Json = dict[str, Any]
_OF_A_HARVEST = ("year", "harvest", "harvest_se", "catch", "angler_days", "responses", "deaths", "grade")
_POOLED_REASON = "There is nothing to stratify by, so all fish are pooled."


def as_dict(surveys: Surveys) -> Json:
    """All the study's results, as `fishstock assess --json` prints them. A part that it lacks has no key."""
    study = surveys.study
    results: Json = {
        "version": __version__,
        "study": study.name,
        "water": study.water or None,
        "species": study.species.name if study.species else None,
        "records": surveys.origin,
        "level": study.settings.level,
    }
    for keys_of in (_abundance_keys, _section_keys, _year_keys, _open_keys, _movement_keys, _sample_keys):
        results |= keys_of(surveys)
    if record := record_of(study).years:
        results["harvest"] = [{key: getattr(year, key) for key in _OF_A_HARVEST} for year in record]
    results |= lake_yield_keys(surveys)
    has_what_if = study.what_if.proposals or not spawns_once(surveys)
    if has_what_if and (comparison := none_if_refused(partial(what_if_of, surveys))):
        results["what_if"] = what_if_dict(comparison)
    results["cautions"] = [caution.to_dict() for caution in study_cautions(surveys)]
    results["problems"] = problems(surveys)
    results["findings"] = [finding.to_dict() for finding in surveys.findings]
    results["answers"] = [
        {"key": answer.key, "text": answer.question, "option": answer.option, "meaning": answer.meaning}
        for answer in answers_in_force(surveys.saved)
    ]
    return dict(json_safe(results))


def question_dicts(surveys: Surveys) -> list[Json]:
    """The open questions, each with its options, what they mean, and what each would give."""
    return [json_safe(_question(surveys, question)) for question in surveys.contents.questions]


def survey_dicts(surveys: Surveys) -> dict[str, Json]:
    """By name, the results of each survey within one season."""
    return {name: json_safe(_survey(surveys, survey)) for name, survey in surveys.seasonal.items()}


def _abundance_keys(surveys: Surveys) -> Json:
    """The headline abundance with its survey's results. If there are other surveys, "experiments" has all."""
    leading = headline(surveys)
    by_survey = survey_dicts(surveys)
    if leading is None:
        return {"experiments": by_survey} if by_survey else {}
    level = surveys.study.settings.level
    keys: Json = {"abundance": _abundance(leading.estimate, level, leading.method, leading.reasons)}
    if leading.survey:
        keys = by_survey[leading.survey.name] | keys
        has_other_surveys = len(by_survey) > 1
    else:
        has_other_surveys = bool(by_survey)
    keys |= {"year": leading.year, "from_length": leading.shortest, "from_age": leading.from_age}
    if has_other_surveys:
        keys["experiments"] = by_survey
    return keys


def _section_keys(surveys: Surveys) -> Json:
    """The abundance in each section, if the study adds sections into one stock."""
    stock_total = section_total_of(surveys)
    if not isinstance(stock_total, StockTotal):
        return {}
    level = surveys.study.settings.level
    return {
        "sections": {name: _estimate(abundance, level) for name, abundance in stock_total.sections.items()}
    }


def _year_keys(surveys: Surveys) -> Json:
    """Each year's estimates and where they come from, if the study has two or more years."""
    series = series_of(surveys)
    if len(series.years) < 2:
        return {}
    level = surveys.study.settings.level
    years = [
        {
            "year": year,
            "abundance": _estimate(estimates.abundance, level),
            "recruited": _estimate(estimates.recruited, level),
            "survival": _estimate(estimates.survival, level),
            "recruits": _estimate(estimates.recruits, level),
            "sources": {
                "abundance": estimates.source if estimates.abundance else None,
                "survival": estimates.survival_source if estimates.survival else None,
                "recruits": estimates.recruits_source if estimates.recruits else None,
            },
        }
        for year, estimates in series.years.items()
    ]
    return {"years": years, "recruit_age": series.recruit_age}


def _open_keys(surveys: Surveys) -> Json:
    """Each open population's estimates: by Jolly-Seber, and by the method that is reported."""
    populations = surveys.open_populations
    if not populations:
        return {}
    level = surveys.study.settings.level
    return {
        "jolly_seber": {
            name: _by_event(population.events, population.result, level)
            for name, population in populations.items()
        },
        "open_populations": {
            name: {
                "method": population.method,
                "events": _by_event(*population.by_event(), level),
                "total": _estimate(population.total, level),
            }
            for name, population in populations.items()
        },
    }


def _movement_keys(surveys: Surveys) -> Json:
    """By river, the average shares of tagged fish that moved among areas, by years at large."""
    movement_by_river = none_if_refused(partial(movements, surveys))
    if not movement_by_river:
        return {}
    return {
        "movement": {
            river: [
                {
                    "years_at_large": years_at_large,
                    "areas": movement.areas,
                    "proportions": movement.average(years_at_large).value,
                    "se": movement.average(years_at_large).se,
                }
                for years_at_large in movement.by_years_at_large
            ]
            for river, movement in movement_by_river.items()
        }
    }


def _sample_keys(surveys: Surveys) -> Json:
    """The make-up of each sample that has no abundance. With no survey, a lone one is "composition" too."""
    if not surveys.samples:
        return {}
    samples = {
        name: {kind: _classes(composition) for kind, composition in compositions.items()}
        for name, compositions in surveys.samples.items()
    }
    if len(samples) == 1 and not surveys.seasonal:
        return {"samples": samples, "composition": next(iter(samples.values()))}
    return {"samples": samples}


def _question(surveys: Surveys, question: Question) -> Json:
    effects = answer_effects(surveys.contents.given, question, surveys.memo)
    return {
        "key": question.key,
        "text": question.text,
        "options": [option.value for option in question.options],
        "meanings": {option.value: option.label for option in question.options},
        "gives": {option.value: effect.gives for option, effect in zip(question.options, effects)},
    }


def _survey(surveys: Surveys, survey: SeasonSurvey) -> Json:
    """One survey's keys: its design's details, its abundance and its compositions."""
    level, solution = survey.settings.level, survey.solution
    keys: Json = {
        "year": survey.year,
        "place": survey.choices.place or None,
        "from_length": survey.shortest,
    } | survey.details()
    keys["abundance"] = _abundance(survey.abundance, level, solution.method, solution.reasons)
    if survey.overridden:
        automatic = survey.recommended
        keys["automatic"] = _abundance(automatic.total, level, automatic.method, automatic.reasons)
    if length := survey.settings.at_or_above:
        keys["at_or_above"] = _at_or_above(survey, length)
    compositions = {kind: none_if_refused(partial(surveys.composition, survey.name, kind)) for kind in KINDS}
    keys["composition"] = {
        kind: _classes(composition) for kind, composition in compositions.items() if composition
    }
    return keys


def _at_or_above(survey: SeasonSurvey, length: float) -> Json | None:
    """The number and share of fish of this length in mm and over; None if the survey cannot give them."""
    long_fish = none_if_refused(partial(at_or_above, survey, length))
    if long_fish is None:
        return None
    return {
        "length": length,
        "abundance": long_fish.abundance.to_dict(survey.settings.level),
        "proportion": long_fish.proportion.to_dict(survey.settings.level),
    }


def _by_event(events: Sequence[Event], estimates: Any, level: float) -> list[Json]:
    """A row for each event. `estimates` lists abundance, survival and recruits in the events' order."""
    return [
        {
            "event": event.label,
            "abundance": _estimate(estimates.abundance[index], level),
            "survival": _estimate(estimates.survival[index], level),
            "recruits": _estimate(estimates.recruits[index], level),
        }
        for index, event in enumerate(events)
    ]


def _classes(composition: Composition) -> list[Json]:
    return [
        {
            "class": label,
            "sampled": fish_class.sampled,
            "proportion": fish_class.proportion.value,
            "proportion_se": fish_class.proportion.se,
            "abundance": fish_class.abundance.value,
            "abundance_se": fish_class.abundance.se,
        }
        for label, fish_class in composition.by_label().items()
    ]


def _estimate(estimate: Estimate | None, level: float) -> Json | None:
    return estimate.to_dict(level) if estimate else None


def _abundance(estimate: Estimate, level: float, method: str, reasons: Sequence[str | Message]) -> Json:
    """An abundance with its method and the reasons for it, led by why it is only a lower bound if it is."""
    why_bound = [caution for caution in estimate.cautions if caution.kind == "lower_bound"]
    return estimate.to_dict(level) | {
        "lower_bound_only": estimate.is_bound,
        "method": method + " (lower bound only)" if estimate.is_bound else method,
        "reasons": [*why_bound, *reasons] or [_POOLED_REASON],
    }


def json_safe(content: Any) -> Any:
    """The content in JSON's own types: messages and phrases as plain text, and infinity and NaN as None."""
    if isinstance(content, dict):
        return {json_safe(key): json_safe(part) for key, part in content.items()}
    if isinstance(content, list | tuple | np.ndarray):
        return [json_safe(part) for part in content]
    if isinstance(content, Message):
        content = content.text
    if isinstance(content, str):
        return str(render(content))
    if isinstance(content, np.generic):
        content = content.item()
    return None if isinstance(content, float) and not math.isfinite(content) else content
