"""Put an answer into a study, as the readings and rules that it stands for, and take it out again."""

from collections.abc import Mapping
from typing import Any

from fishstock_core.records.inputs import Reading, Rules
from fishstock_core.records.questions import Option, Question
from fishstock_core.study.model import Answer, Study, changed

_CUMULATIVE = ("confirmed", "no_tag_words", "batch_marks")


def with_answer(study: Study, question: Question, option: Option) -> Study:
    for file, sheet, changes in option.readings:
        study = with_reading(study, file, sheet, changes)
    if option.rules:
        survey = survey_of(study, question.file)
        now = study.choices(survey).rules
        study = study.with_rules(
            survey, **{k: (*getattr(now, k), *v) if k in _CUMULATIVE else v for k, v in option.rules.items()}
        )
    answer = Answer(
        key=question.key,
        file=question.file,
        question=question.text[:2000],
        option=option.value,
        meaning=option.label[:2000],
        sheets=tuple((file, sheet) for file, sheet, _ in option.readings),
        rules=tuple(option.rules),
    )
    return changed(study, answers=(*study.answers, answer))


def without_answer(study: Study, answer: Answer) -> Study:
    """So that it is asked again. Later answers about the same sheets or rules go with it."""
    gone = [
        own
        for own in study.answers
        if own == answer
        or {*own.sheets} & {*answer.sheets}
        or (own.file == answer.file and {*own.rules} & {*answer.rules})
    ]
    for file, sheet in answer.sheets:
        study = with_reading(study, file, sheet, None)
    study = study.with_rules(
        survey_of(study, answer.file), **{name: getattr(Rules(), name) for name in answer.rules}
    )
    return changed(study, answers=tuple(own for own in study.answers if own not in gone))


def answers_in_force(study: Study) -> list[Answer]:
    files = {source.name for source in study.sources}
    return [answer for answer in study.answers if answer.file in files]


def with_reading(study: Study, file: str, sheet: str, changes: Mapping[str, Any] | None) -> Study:
    """`roles` are added to those already chosen. None leaves the sheet to the reader again."""
    sources = []
    for source in study.sources:
        if source.name == file:
            now = source.readings.get(sheet, Reading())
            new = (
                Reading()
                if changes is None
                else changed(now, **{**changes, "roles": now.roles | changes.get("roles", {})})
            )
            source = changed(
                source, readings={s: r for s, r in (source.readings | {sheet: new}).items() if r != Reading()}
            )
        sources.append(source)
    return changed(study, sources=tuple(sources))


def survey_of(study: Study, file: str) -> str:
    return next(source.survey for source in study.sources if source.name == file)
