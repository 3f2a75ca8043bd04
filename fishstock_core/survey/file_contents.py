"""The captures, count tables and samples read from a study's files. None is copied into the saved study."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import pandas as pd

from fishstock_core.errors import NoResult, catch_refusal, result_or_none
from fishstock_core.memo import Memo
from fishstock_core.messages import Caution
from fishstock_core.records.captures import Records, read_catches, records_of
from fishstock_core.records.doubts.plainness import assumptions_by_file, doubts_about
from fishstock_core.records.findings import Finding
from fishstock_core.records.layout import HARVEST, SAMPLE, Layout
from fishstock_core.records.matching.waters import by_water
from fishstock_core.records.matching.years import year_in_name
from fishstock_core.records.questions import OpenQuestion, Question
from fishstock_core.records.rows.samples import sample_rows, sample_years
from fishstock_core.records.sheets import Sheets, read_sheets
from fishstock_core.records.source import Source
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.records.tables.table_specs import SURVEY_TABLES
from fishstock_core.study.model import Study, changed
from fishstock_core.study.recipes import layouts_in
from fishstock_core.study.survey_edits import describes_a_survey
from fishstock_core.study.switches import switches_of
from fishstock_core.survey.composition.keyed_ages import KEY_NOT_USED, KEY_USED
from fishstock_core.survey.composition.keyed_samples import aged_by_length, keyed_tables
from fishstock_core.survey.shared_checks import reading_unconfirmed
from fishstock_core.survey.undated_closure import closure_doubts

Tables = dict[str, list[Row]]


@dataclass(frozen=True, eq=False)
class Catch:
    """One water's captures. `files` is the name of the survey that its files are in."""

    files: str
    water: str
    records: Records | NoResult


class Contents:
    """What the files of the `given` study hold, each part read when first asked for.

    `sources` are the files, by the name of the survey that they were added to. `catches` are by the name of
    the survey that they give, which differs where one file holds several waters. `moved` has, by file, the
    caution on a number that has changed since an older version saved the study.
    """

    def __init__(self, given: Study, memo: Memo, moved: Mapping[str, Caution] | None = None) -> None:
        self.given, self.memo, self.moved = given, memo, moved or {}
        self.sources: dict[str, list[Source]] = {}
        for source in given.sources:
            if source.holds != "record":
                self.sources.setdefault(source.survey, []).append(source)

    def layouts(self, name: str) -> list[Layout]:
        """How each sheet of this survey's files is read."""
        rules = self.given.choices(name).rules
        inputs = (self._files_key(name), rules.length_column, rules.date_order, rules.waters)
        return self.memo.get(
            ("layouts", name),
            inputs,
            lambda: layouts_in(self.given, self.sources[name], rules, self.memo.grids),
        )

    @cached_property
    def sheets(self) -> dict[str, Sheets | NoResult]:
        def read(name: str) -> Sheets:
            return read_sheets(self.layouts(name), self.given.corrections, self.given.choices(name).rules)

        return {
            name: self.memo.get(
                ("sheets", name), self._reading_key(name), partial(catch_refusal, partial(read, name))
            )
            for name in self.sources
        }

    @cached_property
    def catches(self) -> dict[str, Catch]:
        catches: dict[str, Catch] = {}
        for name, sheets in self.sheets.items():
            if isinstance(sheets, NoResult):
                catches[name] = Catch(name, "", sheets)
            elif sheets.catches:
                catches |= self.memo.get(
                    ("records", name), self._reading_key(name), partial(self._read_by_water, name, sheets)
                )
        return catches

    @cached_property
    def questions(self) -> list[Question]:
        """The first open question about each survey's files. Its answer may raise another."""
        questions = {}
        for catch in self.catches.values():
            if isinstance(catch.records, NoResult) and isinstance(catch.records.error, OpenQuestion):
                questions[catch.records.error.question.key] = catch.records.error.question
        return list(questions.values())

    @cached_property
    def unconfirmed(self) -> dict[str, tuple[str, ...]]:
        """By file, sentences that say what its proposed reading assumed. A plain or stated one has none."""
        by_file = dict(self._doubted_copies)
        for name, sheets in self.sheets.items():
            if not isinstance(sheets, NoResult) and not all(source.stated for source in self.sources[name]):
                has_design = bool(self.given.choices(name).design or self.given.choices("").design)
                judge = partial(self._assumptions, name, sheets, has_design)
                by_file |= self.memo.get(("unconfirmed", name), (self._reading_key(name), has_design), judge)
        return by_file

    @property
    def is_closure_doubted(self) -> bool:
        """Whether undated histories were taken to be of a closed population, though they look open."""
        of_tables = [sheets for sheets in map(result_or_none, self.sheets.values()) if sheets]
        return not self.given.choices("").design and any(
            any(closure_doubts(sheets, ())) for sheets in of_tables
        )

    @property
    def _doubted_copies(self) -> dict[str, tuple[str, ...]]:
        """The doubts about files that version 1.0.0 copied into tables, while the study has a table."""
        copied = [source for source in self.given.sources if source.holds == "record" and self.given.tables]
        return {source.name: source.assumed for source in copied if source.assumed and not source.stated}

    def _assumptions(self, name: str, sheets: Sheets, has_design: bool) -> dict[str, tuple[str, ...]]:
        """What was assumed about one survey's files. Closure is not assumed if the user chose a design."""
        of_files = (result_or_none(catch.records) for catch in self.catches.values() if catch.files == name)
        layouts, surveys = self.layouts(name), list(filter(None, of_files))
        doubts = list(doubts_about(layouts, sheets, surveys, self.given.choices(name).rules))
        return assumptions_by_file(
            layouts, doubts if has_design else [*doubts, *closure_doubts(sheets, surveys)]
        )

    def files_behind(self, layouts: Iterable[Layout]) -> list[str]:
        """The files of these sheets, and those beside them that were taken to be mere samples.

        A survey with no sheets is from the study's own tables, which may be copies of files.
        """
        files = dict.fromkeys([layout.grid.file for layout in layouts] or self._doubted_copies)
        for name, sheets in self.sheets.items():
            if not isinstance(sheets, NoResult) and any(
                source.name in files for source in self.sources[name]
            ):
                files |= {layout.grid.file: None for layout in self.layouts(name) if layout.kind == SAMPLE}
        return list(files)

    def reading_cautions(self, files: Iterable[str]) -> tuple[Caution, ...]:
        """The cautions on a number from these files, if any one's reading is unconfirmed or corrected."""
        files = list(files)
        assumed = dict.fromkeys(sentence for file in files for sentence in self.unconfirmed.get(file, ()))
        moved = dict.fromkeys(self.moved[file] for file in files if file in self.moved)
        return (*reading_unconfirmed(list(assumed)), *moved)

    def sample_fish(self, name: str) -> pd.DataFrame:
        """The fish of the sample of this name."""
        return self._sampled[name][0]

    def sample_cautions(self, name: str) -> tuple[Caution, ...]:
        """The `reading_cautions` of the sample of this name."""
        return self.reading_cautions(self.sample_fish(name).file.unique())

    def findings_on(self, layouts: Iterable[Layout]) -> list[Finding]:
        """The findings about these sheets of counts."""
        places = {(layout.grid.file, layout.grid.sheet) for layout in layouts}
        return [
            finding
            for sheets in map(result_or_none, self.sheets.values())
            for finding in (sheets.findings if sheets else ())
            if (finding.file, finding.sheet) in places
        ]

    def sheets_behind(self, kind: str, label: str) -> list[Layout]:
        """The sheets that give rows of this count table to the survey with this label.

        A sheet whose rows were added to another's has none left, and goes with every label.
        """
        return [
            layout
            for layout, labels in self._labels_by_sheet
            if layout.kind == kind and (not labels or label.casefold() in labels)
        ]

    @property
    def harvest_sheets(self) -> list[Layout]:
        return [layout for layout, _ in self._labels_by_sheet if layout.kind == HARVEST]

    @cached_property
    def _labels_by_sheet(self) -> list[tuple[Layout, set[str]]]:
        return [
            (layout, {row.get("experiment", name).casefold() for row in rows})
            for name, sheets in self.sheets.items()
            if not isinstance(sheets, NoResult)
            for layout, rows in sheets.tables
        ]

    @property
    def study(self) -> Study:
        """The given study, with its files' rows in its tables."""
        return self._merged[0]

    @property
    def clashes(self) -> dict[str, NoResult]:
        """By sheet, why its rows could not join their table."""
        return self._merged[1]

    @cached_property
    def samples(self) -> dict[str, Tables]:
        """Fish with no marks, as composition tables: by the survey that they describe, else by their year."""
        return {name: self._sample_rows(name, by_year=False) for name in self._sampled}

    @property
    def sample_tables(self) -> list[tuple[str, str, list[Row]]]:
        """File, kind and rows. A sample beside a survey gives the stock only its lengths at age."""
        return [
            (fish.file.iloc[0], kind, rows)
            for name, (fish, beside) in self._sampled.items()
            for kind, rows in self._sample_rows(name, by_year=not beside).items()
            if not beside or kind == "length_at_age"
        ]

    @cached_property
    def key_cautions(self) -> dict[str, Caution]:
        """For each sample whose aged fish were chosen by length, whether an age-length key allows for it."""
        caution = KEY_NOT_USED if switches_of(self.given).earlier_models else KEY_USED
        return {name: caution for name, (fish, _) in self._sampled.items() if aged_by_length(fish)}

    def _sample_rows(self, name: str, by_year: bool) -> Tables:
        fish = self.sample_fish(name)
        tables = sample_rows(fish, by_year)
        return keyed_tables(tables, fish) if self.key_cautions.get(name) is KEY_USED else tables

    @cached_property
    def _sampled(self) -> dict[str, tuple[pd.DataFrame, bool]]:
        """By name, the fish of each sample, and whether the sample describes a survey of the same year."""
        samples: dict[str, tuple[pd.DataFrame, bool]] = {}
        for name, sheets in self.sheets.items():
            if isinstance(sheets, NoResult) or sheets.sample is None:
                continue
            survey_years, fish_years = self._survey_years(name, sheets), sample_years(sheets.sample)
            for year_or_nan, fish in sheets.sample.groupby(fish_years, dropna=False):
                year = None if pd.isna(year_or_nan) else int(year_or_nan)
                beside = _describes_survey(year, survey_years, fish_years.nunique())
                label = name if beside or year is None else f"{name} {year}".strip()
                if not beside and label in self.catches:
                    label += " sample"
                if label in samples:
                    fish = pd.concat([samples[label][0], fish])
                samples[label] = fish, beside
        return samples

    def _survey_years(self, name: str, sheets: Sheets) -> set[int] | None:
        """The years of the survey that these sheets are part of: empty if undated, None if there is none."""
        catches = [catch for catch in self.catches.values() if catch.files == name]
        records = result_or_none(catches[0].records) if len(catches) == 1 else None
        has_table = any(layout.kind in SURVEY_TABLES for layout, _ in sheets.tables)
        if not (records or has_table or any(map(self.given.rows, SURVEY_TABLES))):
            return None
        if records and (dated := {event.year for event in records.events if event.year}):
            return dated
        stated = self.given.choices(name).year or year_in_name(name)
        return {stated} if stated else set()

    @cached_property
    def _merged(self) -> tuple[Study, dict[str, NoResult]]:
        """The study with its files' rows and each water's choices, and the sheets that could not join it."""
        study = self.given
        inputs = (
            tuple(self.sheets.items()),
            repr(study.tables),
            tuple(study.choices(name).year for name in self.sources),
            switches_of(study).earlier_models,
        )
        with_rows, clashes = self.memo.get("tables", inputs, self._tables)
        if with_rows is not None:
            study = study.model_copy(update={"tables": with_rows.tables})
        for name, catch in self.catches.items():
            if catch.water:
                of_files, of_water = study.choices(catch.files), study.choices(name)
                study = study.with_choices(
                    name,
                    rules=of_files.rules,
                    place=of_water.place or _without_year(catch.water),
                    year=of_water.year or of_files.year or self._named_year(catch),
                    design=of_water.design or of_files.design,
                )
        return study, clashes

    def _tables(self) -> tuple[Study | None, dict[str, NoResult]]:
        """A study of the tables alone, with the files' rows added (None if none are), and the clashes."""
        added = [
            (layout.grid.at(), layout.kind, [_of_survey(name, layout.kind, row) for row in rows])
            for name, sheets in self.sheets.items()
            if not isinstance(sheets, NoResult)
            for layout, rows in sheets.tables
            if rows
        ]
        added += self.sample_tables
        study, clashes = changed(Study(), tables=self.given.tables), {}
        for where, kind, rows in added:
            joined = catch_refusal(partial(_with_rows, study, kind, rows))
            if isinstance(joined, NoResult):
                clashes[where] = NoResult(
                    joined.message.extended(
                        before="Its rows cannot join those that the study has.", remedy="Or remove the file."
                    )
                )
            else:
                study = joined
        return study if added else None, clashes

    def _read_by_water(self, name: str, sheets: Sheets) -> dict[str, Catch]:
        rules, corrections = self.given.choices(name).rules, self.given.corrections
        waters = catch_refusal(lambda: by_water(read_catches(sheets.catches, corrections, rules), rules))
        if isinstance(waters, NoResult):
            return {name: Catch(name, "", waters)}
        return {
            f"{name} {water}".strip(): Catch(
                name, water, catch_refusal(partial(records_of, of_water, rules, sheets.totals))
            )
            for water, of_water in waters.items()
        }

    @staticmethod
    def _named_year(catch: Catch) -> int | None:
        """The year in a water's name, if its fish have none."""
        records = result_or_none(catch.records)
        return (
            year_in_name(catch.water) if records and not any(event.year for event in records.events) else None
        )

    def _files_key(self, name: str) -> Hashable:
        files = self.sources[name]
        joins = any(table.join for source in files if source.recipe for table in source.recipe.table)
        joinable = tuple((source.name, source.digest) for source in self.given.sources) if joins else ()
        return tuple((source.digest, source.model_dump_json()) for source in files), joinable

    def _reading_key(self, name: str) -> Hashable:
        return self._files_key(name), self.given.corrections, self.given.choices(name).rules


def _without_year(name: str) -> str:
    """The place in a survey's name: "Long Lake 2024" is in the same one as "Long Lake 2025"."""
    return " ".join(word for word in name.split() if not year_in_name(word))


def _describes_survey(year: int | None, survey_years: set[int] | None, years_sampled: int) -> bool:
    """True if the fish sampled in this `year` can be taken to be those of the survey beside them."""
    if survey_years is None:
        return False
    return year is None or survey_years == {year} or (not survey_years and years_sampled == 1)


def _of_survey(name: str, kind: str, row: Row) -> Row:
    """The row with its survey's name, if it is a row about one survey and names none itself."""
    if name and (kind in SURVEY_TABLES or describes_a_survey(kind, row)):
        return {"experiment": name} | row
    return row


def _with_rows(study: Study, kind: str, rows: list[Row]) -> Study:
    """The study with these rows added to a table, unless the table has them all already."""
    added, present = Study().with_table(kind, rows).rows(kind), study.rows(kind)
    if kind == HARVEST:
        return study.with_table(kind, _merged_by_year(present, added))
    present_cells = {tuple(row.items()) for row in present}
    if all(tuple(row.items()) in present_cells for row in added):
        return study
    return study.with_table(kind, present + added)


def _merged_by_year(present: Iterable[Row], added: Iterable[Row]) -> list[Row]:
    """The rows of a harvest table, with one for each year. Two that disagree both stay, to be refused."""
    by_year, disagreeing = {row["year"]: row for row in present}, []
    for row in added:
        earlier = by_year.get(row["year"], {})
        if earlier | row == row | earlier:
            by_year[row["year"]] = earlier | row
        else:
            disagreeing.append(row)
    return [*by_year.values(), *disagreeing]
