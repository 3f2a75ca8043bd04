"""`assess`, and the `Assessment` that gives all of a study's results. Nothing in the core imports this."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal

import pandas as pd

from fishstock_core.advice.what_if import Comparison, what_if_of
from fishstock_core.errors import InputError, NoResult, none_if_refused, result_or_none
from fishstock_core.estimate import Estimate
from fishstock_core.memo import Memo
from fishstock_core.messages import Caution, Count, Length, Message, Phrase, about, joined, merged
from fishstock_core.output.as_dict import as_dict, question_dicts, survey_dicts
from fishstock_core.output.as_frames import as_frames
from fishstock_core.output.audits import audit_frames
from fishstock_core.output.cautions import problems, stock_cautions, study_cautions
from fishstock_core.records.inputs import DateOrder, LengthUnit
from fishstock_core.stock.harvest_record import HarvestRecord, record_of
from fishstock_core.stock.headlines import Headline, headline
from fishstock_core.stock.keeping_headlines import opened_and_checked
from fishstock_core.stock.life_history import LifeHistory, life_history_of
from fishstock_core.stock.movement import movements
from fishstock_core.stock.section_total import StockTotal, section_total_of
from fishstock_core.stock.yearly_series import Series, series_of
from fishstock_core.stock.yield_standing import yield_of
from fishstock_core.study.intake import answered, with_holdings
from fishstock_core.study.loading import Inputs, PathLike, load, load_recipe, with_proposals_from
from fishstock_core.study.model import LossRate, Study, changed
from fishstock_core.study.separation import separate_years
from fishstock_core.survey.composition import fish_composition
from fishstock_core.survey.entered_losses import Loss, checked_losses, with_losses
from fishstock_core.survey.surveys import Surveys

_MOST_REFUSALS = 5


class Assessment:
    """The results of one study.

    Each is worked out when first asked for, and remembered in `memo` until its inputs change.
    `abundance`, `year`, `cautions`, `tables`, `to_dict` and `audit` are public; the rest serves the pages.
    """

    def __init__(self, study: Study, memo: Memo | None = None) -> None:
        self.surveys = Surveys(study, memo)

    @property
    def study(self) -> Study:
        """The study with its files' rows in its tables. The one to edit or save is `surveys.saved`."""
        return self.surveys.study

    @property
    def abundance(self) -> Estimate | None:
        """The latest year's abundance. None if the study has no one figure, as when it is of movement."""
        return self.headline.estimate if self.headline else None

    @property
    def year(self) -> int | None:
        """The year that `abundance` is for, if it is known."""
        return self.headline.year if self.headline else None

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """Every caution that the summary shows, the gravest first."""
        return study_cautions(self.surveys)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The results as tables, by name. docs/command-line.md lists them."""
        return as_frames(self.to_dict(), survey_dicts(self.surveys))

    def to_dict(self) -> dict[str, Any]:
        """What `fishstock assess --json` prints."""
        return as_dict(self.surveys)

    def audit(self) -> dict[str, pd.DataFrame]:
        """The workings of each survey's model, as tables by name. It fits them again; see docs/audit.md."""
        return audit_frames(self.surveys)

    @cached_property
    def headline(self) -> Headline | None:
        return headline(self.surveys)

    @property
    def stock_cautions(self) -> tuple[Caution, ...]:
        """The cautions about abundance, without those about composition, growth or proposals."""
        return merged(stock_cautions(self.surveys))

    @property
    def problems(self) -> list[str]:
        """Why parts of the study could not be assessed, each as the text of a message."""
        return [problem.text for problem in problems(self.surveys)]

    @property
    def section_total(self) -> StockTotal | NoResult | None:
        return section_total_of(self.surveys)

    @property
    def series(self) -> Series:
        return series_of(self.surveys)

    @cached_property
    def record(self) -> HarvestRecord:
        return record_of(self.study)

    @property
    def life_history(self) -> LifeHistory:
        return life_history_of(self.surveys)

    def what_if(self) -> Comparison:
        return what_if_of(self.surveys)

    def __repr__(self) -> str:
        origin = "" if self.surveys.origin == "field" else f" ({self.surveys.origin} records)"
        lines = [f"Assessment of {self.study.name}{origin}", *self._abundance_lines()]
        if not self.headline and (current := self.record.current):
            lines.append(
                f"  Harvest in {current.named_years}: about {about(current.harvest.value)} fish a year"
            )
        lines += [f"  No estimate. {problem}" for problem in self.problems]
        for caution in self.cautions:
            text = f"{caution.severity.capitalize()}: {caution.render()}"
            lines.append(textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="    "))
        return "\n".join(lines)

    def _abundance_lines(self) -> list[str]:
        """The headline and each year's abundance; or with no headline, each survey's."""
        level = self.study.settings.level
        lines: list[str] = []
        if leading := self.headline:
            when = f" in {leading.year}" if leading.year else ""
            sizes = Phrase(", ", Length(leading.shortest), " and over") if leading.shortest else ""
            abundance = _abundance_in_words(leading.estimate, level)
            lines.append(Phrase("  Abundance", when, sizes, ": ", abundance, "; ", leading.method))
            by_label = {str(year): estimate for year, estimate in self.series.of("abundance").items()}
        else:
            by_label = {
                self.surveys.title(name): survey.abundance for name, survey in self.surveys.seasonal.items()
            }
        if len(by_label) > 1:
            lines += [
                f"    {label}: {_abundance_in_words(estimate, level)}" for label, estimate in by_label.items()
            ]
        return lines


@dataclass(frozen=True, kw_only=True)
class Options:
    """The choices that a script or the command makes about a study. See docs/command-line.md.

    `settings` are fields of `Settings`: None leaves one as it is, and 0 clears it. `rules` are fields of
    `Rules`, set for every survey unless None. `year` is for surveys whose files give none. `answers` give an
    option for each question's key. `losses` are "fallback" and "handling_deaths" for every survey.
    """

    settings: Mapping[str, Any]
    rules: Mapping[str, str | None]
    design: str | None
    year: int | None
    answers: Mapping[str, str]
    losses: Mapping[str, LossRate | None] = field(default_factory=dict)


def assess(
    paths: Inputs,
    min_length: float | None = None,
    *,
    length_unit: LengthUnit | None = None,
    length_column: str | None = None,
    date_order: DateOrder | None = None,
    species: str | None = None,
    design: Literal["closed", "open"] | None = None,
    year: int | None = None,
    answers: Mapping[str, str] | None = None,
    at_or_above: float | None = None,
    estimate: Literal["automatic", "agency", "model"] | None = None,
    models: Literal["current", "1.1"] | None = None,
    fallback: Loss | None = None,
    handling_deaths: Loss | None = None,
    recipe: PathLike | Mapping[str, Any] | None = None,
    proposals: PathLike | Mapping[str, Any] | None = None,
) -> Assessment:
    """Assess field files, count tables, DataFrames or one saved study, as `fishstock assess` does.

    `recipe` says how they are read: the path of a TOML file, or a dict with its keys. `proposals` are
    given in the same way, and replace the rules, proposals and objectives of a saved study.
    Files of different years become separate surveys. The options are the command's, and are described in
    docs/command-line.md. Raises InputError if any part of the study cannot be assessed; if a question would
    settle it, its `questions` give the keys and options for `answers`. With a recipe, a survey that gives no
    estimate does not stop the others, and is named under "problems".
    """
    memo = Memo()
    study, folder_years = load(paths, memo.grids, load_recipe(recipe), partial(opened_and_checked, memo=memo))
    options = Options(
        settings={
            "min_length": min_length,
            "at_or_above": at_or_above,
            "estimate": estimate,
            "models": models,
        },
        rules={
            "length_unit": length_unit,
            "length_column": length_column,
            "date_order": date_order,
            "species": species,
        },
        design=design,
        year=year,
        answers=answers or {},
        losses=checked_losses({"fallback": fallback, "handling_deaths": handling_deaths}),
    )
    return assess_study(with_proposals_from(study, proposals), memo, folder_years, options)


def assess_study(
    study: Study, memo: Memo, folder_years: dict[str, int] | None, options: Options
) -> Assessment:
    """The assessment of a study under these options. Raises InputError unless all of it can be assessed.

    `folder_years` are as `load` gives them: None for a saved study, whose surveys stay as they were saved.
    """
    study = _with_options(study, options, memo)
    if folder_years is not None:
        study = separate_years(study, "", memo.grids, folder_years)
    study = _with_answers(study, options.answers, memo, folder_years)
    if options.year is not None:
        study = _with_undated_surveys_in(study, options.year, memo)
    study = with_losses(study, options.losses, memo)
    assessment = Assessment(study, memo)
    _check_complete(assessment)
    if length := options.settings.get("at_or_above"):
        _check_gives_number_at_or_above(assessment.surveys, length)
    return assessment


def _with_options(study: Study, options: Options, memo: Memo) -> Study:
    """The study with the options' settings, reading rules and design."""
    settings = {name: setting or None for name, setting in options.settings.items() if setting is not None}
    study = study.with_settings(**settings)
    if models := settings.get("models"):
        study = study.with_models(models)
    if models == "current":
        study = changed(study, moved_headlines=())
    if rules := {name: rule for name, rule in options.rules.items() if rule}:
        for survey in dict.fromkeys(source.survey for source in study.sources):
            study = study.with_rules(survey, **rules)
            if rules.keys() & {"length_column", "species"}:
                study = with_holdings(study, survey, memo.grids)
    if options.design:
        study = study.with_choices("", design=options.design)
    return study


def _with_answers(
    study: Study, answers: Mapping[str, str], memo: Memo, folder_years: dict[str, int] | None
) -> Study:
    """The study with these answers, given in the order that their questions arise: one may raise another."""
    already_given = {(answer.key, answer.option) for answer in study.answers}
    pending = {key: choice for key, choice in answers.items() if (key, choice) not in already_given}
    while pending:
        surveys = Surveys(study, memo)
        question = next((question for question in surveys.answerable() if question.key in pending), None)
        if question is None and surveys.contents.questions:
            break  # the answers left may be for questions that come after these
        if question is None:
            raise InputError(
                f"No question has the key '{next(iter(pending))}'.", remedy="Leave that answer out."
            )
        choice = pending.pop(question.key)
        options = {option.value: option for option in question.options}
        if choice not in options:
            raise InputError(
                f"'{choice}' is not an answer to {question.key}.",
                remedy=f"Choose from: {', '.join(options)}.",
            )
        study = answered(study, question, options[choice], memo.grids)
        if folder_years:
            study = separate_years(study, "", memo.grids, folder_years)
    return study


def _with_undated_surveys_in(study: Study, year: int, memo: Memo) -> Study:
    """The study with this year given to each survey that has none."""
    for name, survey in Surveys(study, memo).all.items():
        if not isinstance(survey, NoResult) and not survey.by_year():
            study = study.with_choices(name, year=year)
    return study


def _check_complete(assessment: Assessment) -> None:
    """Refuse a study that has open questions, a part that cannot be assessed, or no result at all."""
    if questions := question_dicts(assessment.surveys):
        error = InputError("\n".join(map(_question_in_words, questions)))
        error.questions = questions
        raise error
    if (refusals := problems(assessment.surveys)) and not _some_surveys_stand(assessment.surveys):
        raise InputError(_as_one_refusal(refusals))
    if not _has_results(assessment):
        raise InputError(
            "These tables give no estimate on their own.",
            remedy="Add field files, or the counts marked, examined and recaptured.",
        )


def _as_one_refusal(refusals: list[Message]) -> Message | Phrase:
    if len(refusals) == 1:
        return refusals[0]
    unlisted = len(refusals) - _MOST_REFUSALS
    more = [Phrase("And ", Count(unlisted, "more survey gives", "more surveys give"), " no estimate.")]
    return joined("\n", [*refusals[:_MOST_REFUSALS], *more] if unlisted > 1 else refusals)


def _some_surveys_stand(surveys: Surveys) -> bool:
    """Whether a person described the files, and some of their surveys give an estimate.

    The others are then known to be thin or faulty, and not misread. They are named among the `problems`.
    """
    files = surveys.saved.sources
    is_described = bool(files) and all(source.stated for source in files)
    is_read = not surveys.contents.clashes and all(map(result_or_none, surveys.contents.sheets.values()))
    return is_described and is_read and any(map(result_or_none, surveys.all.values()))


def _check_gives_number_at_or_above(surveys: Surveys, length: float) -> None:
    """Refuse a study in which no survey can give the number of fish of this length in mm and over."""
    for survey in surveys.seasonal.values():
        if none_if_refused(partial(fish_composition.at_or_above, survey, length)):
            return
    raise InputError(
        Phrase(
            "The number at or above ",
            Length(length),
            " needs a survey within one season, with the length of each fish.",
        ),
        remedy="Add lengths to the files, or leave that option out.",
    )


def _has_results(assessment: Assessment) -> bool:
    """Whether the study gives anything, such as a survey, a sample, a harvest, a yield or a curve."""
    surveys, life_history = assessment.surveys, assessment.life_history
    if surveys.all or surveys.samples or assessment.headline or none_if_refused(lambda: movements(surveys)):
        return True
    if none_if_refused(partial(yield_of, surveys.study)):
        return True
    if surveys.study.rows("harvest") or (surveys.study.what_if.proposals and surveys.study.rows("bag")):
        return True
    maturities = (life_history.maturity("age"), life_history.maturity("length"))
    curves = (life_history.growth, *(maturity.curve for maturity in maturities if maturity))
    return any(map(result_or_none, curves))


def _question_in_words(question: Mapping[str, Any]) -> str:
    """A question from the JSON as lines of text, with each option as KEY=OPTION and what it would give."""
    lines = [question["text"]]
    for option, meaning in question["meanings"].items():
        lines.append(f"  {question['key']}={option}")
        lines.append(f"      {meaning}. {question['gives'][option]}".rstrip())
    return "\n".join(lines)


def _abundance_in_words(estimate: Estimate, level: float) -> str:
    """Such as "1,250 fish (95% interval 980 to 1,640)"."""
    low, high = estimate.interval(level)
    if estimate.is_bound:
        return f"at least {about(low)} fish (a lower bound only)"
    limits = f"{about(low)} or more" if math.isinf(high) else f"{about(low)} to {about(high)}"
    precision = "precision not known" if math.isnan(low) else f"{100 * level:g}% interval {limits}"
    return f"{about(estimate.value)} fish ({precision})"
