"""The surveys of one study. Each result is worked out when first asked for."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

import pandas as pd

from fishstock_core.errors import InputError, NoResult, catch_refusal, result_or_none, result_or_raise
from fishstock_core.estimate import Estimate
from fishstock_core.memo import Memo
from fishstock_core.messages import Caution
from fishstock_core.records.captures import Records
from fishstock_core.records.findings import Finding
from fishstock_core.records.questions import Question
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.study.model import Study, changed
from fishstock_core.study.recipes import with_recipes_from
from fishstock_core.study.released.trial import with_answer_taken
from fishstock_core.study.switches import Switches, switches_of
from fishstock_core.survey.composition import fish_composition, table_composition
from fishstock_core.survey.composition.classes import KINDS, Composition, in_force, rescaled
from fishstock_core.survey.composition.keyed_ages import BY_AGE, KEY_NOT_USED, KEY_USED
from fishstock_core.survey.composition.keyed_beside import is_unlike_survey, keyed_to_survey
from fishstock_core.survey.composition.model_composition import weighting_of
from fishstock_core.survey.designs.open.survey import Open
from fishstock_core.survey.discovery import Discovery, origin_of
from fishstock_core.survey.file_contents import Contents
from fishstock_core.survey.interface import SeasonSurvey, Survey
from fishstock_core.survey.interview import Passed, passed_over
from fishstock_core.survey.moved_numbers import moved_numbers

T = TypeVar("T")
_SEPARATE_SAMPLE = Caution(
    "separate_sample",
    "Part of the composition comes from a separate sample, which is taken to be of the same fish as the "
    "estimate, with no selection by size or sex.",
    "note",
)


class Surveys:
    """`saved` is the study to edit and save. `study` is the one to read: it has its files' rows too."""

    def __init__(self, study: Study, memo: Memo | None = None) -> None:
        self.saved, self.memo = study, memo or Memo()

    @cached_property
    def passed(self) -> list[Passed]:
        """The questions about the files that need not be put, each with the answer taken."""
        return self.remembered("passed over", lambda: passed_over(self.saved, self.memo))

    @cached_property
    def contents(self) -> Contents:
        study = self.saved
        for passed in self.passed:
            study = with_answer_taken(study, passed.question, passed.option)
        return Contents(study, self.memo, self.remembered("moved", partial(moved_numbers, study, self.memo)))

    def answerable(self) -> Iterator[Question]:
        """Every question that can be answered: passed over, open, or behind a recipe that nobody stated."""
        yield from (passed.question for passed in self.passed)
        yield from self.contents.questions
        if any(source.recipe and not source.stated for source in self.saved.sources):
            sources = (
                source if source.stated else changed(source, recipe=None, former=None)
                for source in self.saved.sources
            )
            yield from Surveys(changed(self.saved, sources=tuple(sources)), Memo(self.memo)).answerable()

    @cached_property
    def settled(self) -> Study:
        """The study to save, in which a file has its recipe even if a question about it was passed over."""
        if not self.passed and all(
            source.recipe or source.holds == "record" for source in self.saved.sources
        ):
            return self.saved
        pinned = answered = with_recipes_from(self.saved, self.contents.given, self.memo.grids)
        # A question that the rows raise outlasts the recipe. To try its answers would be to guess again.
        for passed in passed_over(pinned, self.memo) if self.passed else ():
            if passed.option.readings and not passed.assumed:
                answered = with_answer_taken(answered, passed.question, passed.option)
        return with_recipes_from(changed(pinned, sources=answered.sources), answered, self.memo.grids)

    @cached_property
    def finder(self) -> Discovery:
        return Discovery(self.contents)

    @property
    def study(self) -> Study:
        return self.contents.study

    @cached_property
    def all(self) -> dict[str, Survey | NoResult]:
        return self.finder.all()

    @cached_property
    def seasonal(self) -> dict[str, SeasonSurvey]:
        """The surveys that give one abundance estimate."""
        return {name: survey for name, survey in self.all.items() if isinstance(survey, SeasonSurvey)}

    @cached_property
    def over_years(self) -> dict[str, Open]:
        """The surveys that are themselves of an open population."""
        return _open_among(self.all)

    @cached_property
    def open_populations(self) -> dict[str, Open]:
        """The surveys of an open population, or else the yearly surveys' tags followed as one."""
        return self.over_years or _open_among(self.finder.linked(self.all))

    @cached_property
    def problems(self) -> dict[str, str]:
        """Why each survey that gives no estimate was refused."""
        return {name: survey.reason for name, survey in self.all.items() if isinstance(survey, NoResult)}

    @cached_property
    def records(self) -> dict[str, Records]:
        """The field records of each survey whose files could be read."""
        catches = self.contents.catches
        return {name: catch.records for name, catch in catches.items() if isinstance(catch.records, Records)}

    @cached_property
    def sheet_findings(self) -> list[Finding]:
        """The findings about whole sheets, count tables and samples."""
        every = map(result_or_none, self.contents.sheets.values())
        return [finding for sheets in every if sheets for finding in sheets.findings]

    @property
    def findings(self) -> list[Finding]:
        about_rows = [finding for records in self.records.values() for finding in records.findings]
        return self.sheet_findings + about_rows

    @cached_property
    def samples(self) -> dict[str, dict[str, Composition]]:
        """The make-up of each sample that has no abundance to share out, by its name and by kind."""
        return {
            name: {
                kind: composition.cautioned(
                    *self.contents.sample_cautions(name), *self._key_cautions(name, kind)
                )
                for kind in KINDS
                if (composition := table_composition.of_sample(tables, kind, self.origin))
            }
            for name, tables in self.contents.samples.items()
            if name not in self.all
        }

    def _key_cautions(self, sample: str, kind: str) -> list[Caution]:
        """What is to be said of an age-length key, for this kind of composition of a sample with no marks."""
        caution = self.contents.key_cautions.get(sample)
        return [caution] if caution and kind in BY_AGE else []

    def origin_of(self, name: str) -> str:
        """Whether one survey's files are "field", "reconstructed" or "made-up" records."""
        files = self.contents.catches[name].files if name in self.contents.catches else name
        return origin_of(source.origin for source in self.contents.sources.get(files, ()))

    @cached_property
    def origin(self) -> str:
        tables = ["reconstructed" for table in self.study.tables.values() if table.reconstructed]
        return origin_of([*(source.origin for source in self.study.sources), *tables])

    def title(self, name: str) -> str:
        """What to call a survey: its name, else its year."""
        survey = self.seasonal.get(name)
        return name or str((survey and survey.year) or self.study.choices(name).year or "Main survey")

    @cached_property
    def switches(self) -> Switches:
        return switches_of(self.saved)

    @cached_property
    def captures(self) -> pd.DataFrame | None:
        """Every counted capture in the study, with its `survey` and its event's `event_year`."""
        frames = []
        for name, records in self.records.items():
            years = {index: event.year for index, event in enumerate(records.events)}
            stated_year = self.study.choices(name).year
            if stated_year and len(set(years.values())) <= 1:
                years = dict.fromkeys(years, stated_year)
            frames.append(
                records.counted.assign(
                    survey=name, event_year=records.counted.occasion.map(years).astype(float)
                )
            )
        return pd.concat(frames, ignore_index=True) if frames else None

    @cached_property
    def _data_key(self) -> Hashable:
        return self.saved.model_dump_json(
            exclude={"what_if", "name", "water", "description", "documents", "printed"}
        ), tuple(source.digest for source in self.saved.sources)

    def remembered(self, slot: Hashable, work: Callable[[], T]) -> T:
        """A result that depends on the study's data and settings but not on its proposals."""
        return self.memo.get(("study", slot), self._data_key, work)

    def composition(self, name: str, kind: str, abundance: Estimate | None = None) -> Composition:
        """A count table is used before the fish records, unless the minimum length has left it out of date.

        `abundance` is an estimate entered for a sample area, to apportion in place of the survey's own.
        """

        def work() -> Composition:
            composition = self._composition(name, kind, abundance)
            return composition.of_total(abundance or self.seasonal[name].abundance)

        slot = ("composition", name, kind, abundance is None)
        return result_or_raise(self.remembered(slot, partial(catch_refusal, work)))

    def _composition(self, name: str, kind: str, abundance: Estimate | None) -> Composition:
        """From a count table, else from the survey's own fish, else from a sample beside the survey."""
        survey, table = self.seasonal.get(name), table_composition.TABLE_OF[kind]
        if rows := self._table_rows(name, kind):
            origin = "reconstructed" if self.study.tables[table].reconstructed else "field"
            if abundance is not None:
                return table_composition.from_rows(rows, kind, abundance, None, origin)
            if survey:
                return _from_counts(survey, rows, kind, origin)
        if survey is None:
            raise InputError("It has no sample for this composition.", remedy="Add its count table.")
        from_fish = catch_refusal(lambda: fish_composition.from_fish(survey, kind))
        if not isinstance(from_fish, NoResult):
            return from_fish if abundance is None else rescaled(from_fish, abundance)
        sample_rows = table_composition.labelled(self.contents.samples.get(name, {}).get(table, ()), kind)
        if not sample_rows:
            raise InputError(from_fish.message)
        from_sample = self._from_sample(survey, sample_rows, kind, abundance)
        return replace(from_sample, cautions=(*from_sample.cautions, _SEPARATE_SAMPLE))

    def _from_sample(
        self, survey: SeasonSurvey, rows: list[Row], kind: str, abundance: Estimate | None
    ) -> Composition:
        """From the `rows` of the sample beside a survey, by an age-length key if they need one."""
        fish, key_cautions = self.contents.sample_fish(survey.name), self._key_cautions(survey.name, kind)
        if not key_cautions and is_unlike_survey(survey, fish, kind):
            if not survey.switches.earlier_models:
                return keyed_to_survey(survey, fish, kind, abundance or survey.abundance).cautioned(KEY_USED)
            key_cautions = [KEY_NOT_USED]
        if abundance:
            composition = table_composition.from_rows(rows, kind, abundance, None, survey.origin)
        else:
            composition = _from_counts(survey, rows, kind, survey.origin)
        return (
            replace(composition, basis="abundance").cautioned(*key_cautions) if key_cautions else composition
        )

    def _table_rows(self, name: str, kind: str) -> list[Row]:
        """The survey's rows of the count table for this composition, less any that no longer apply."""
        survey, year = self.seasonal.get(name), None
        if survey and not survey.records:
            that_year = [other for other in self.seasonal.values() if other.year == survey.year]
            year = survey.year if len(that_year) == 1 else None
        rows = table_composition.class_rows(self.study, kind, name, len(self.seasonal) == 1, year)
        if not (survey and survey.trimmed):
            return rows
        if survey.records:
            return []  # the table counts fish that the minimum length has left out
        return [row for row in rows if row.get("min_length_mm", -1) >= (self.study.settings.min_length or 0)]


def _open_among(surveys: dict[str, Survey | NoResult]) -> dict[str, Open]:
    return {name: survey for name, survey in surveys.items() if isinstance(survey, Open)}


def _from_counts(survey: SeasonSurvey, rows: list[Row], kind: str, origin: str) -> Composition:
    """A count table's rows, weighted by the survey's strata and scaled to its estimate in force."""
    weighting = weighting_of(survey)
    composition = table_composition.from_rows(rows, kind, survey.abundance, weighting, origin)
    return (
        in_force(composition, weighting, survey.solution) if composition.basis == "abundance" else composition
    )
