"""Find the surveys in a study, and build each with the design that its data have."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fishstock_core import limits
from fishstock_core.errors import NoResult, catch_refusal, result_or_none
from fishstock_core.messages import Caution
from fishstock_core.methods.counts import at_most
from fishstock_core.records.captures import Records, read_years
from fishstock_core.records.layout import Layout
from fishstock_core.records.matching.events import SEASON_GAP_DAYS
from fishstock_core.records.matching.tag_links import tags_link_years
from fishstock_core.records.matching.years import year_in_name
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.study.model import changed
from fishstock_core.study.survey_edits import stored_names
from fishstock_core.study.switches import switches_of
from fishstock_core.survey import shared_checks
from fishstock_core.survey.changed_models import kept_or_cautioned
from fishstock_core.survey.designs import registry
from fishstock_core.survey.file_contents import Contents
from fishstock_core.survey.interface import SeasonSurvey, Survey
from fishstock_core.survey.linked_years import LINKED, linked_records
from fishstock_core.survey.survey_data import SurveyData, SurveyTable


class Discovery:
    """`cautions` are about records that no survey could use, and `sheets_of` has each survey's sheets.

    Both are known once `all` has run.
    """

    def __init__(self, contents: Contents) -> None:
        self.contents, self.study, self.memo = contents, contents.study, contents.memo
        self.switches = switches_of(self.study)
        self.cautions: list[Caution] = []
        self.sheets_of: dict[str, Sequence[Layout]] = {}

    def all(self) -> dict[str, Survey | NoResult]:
        """Every survey by name, or the reason that it gives no estimate."""
        surveys: dict[str, Survey | NoResult] = dict(self.contents.clashes)
        self.cautions = []
        for name, catch in self.contents.catches.items():
            if isinstance(catch.records, NoResult):
                surveys[name] = catch.records
            else:
                surveys |= self._from_records(name, catch.records)
        for design in registry.DESIGNS:
            for table in design.tables:
                self._add_from_table(table, surveys)
        too_many = catch_refusal(partial(at_most, len(surveys), limits.FILES, "surveys"))
        if isinstance(too_many, NoResult):
            self.sheets_of = {"": [layout for layouts in self.sheets_of.values() for layout in layouts]}
            return {"": too_many}
        return surveys

    def linked(self, surveys: Mapping[str, Survey | NoResult]) -> dict[str, Survey | NoResult]:
        """The tags of yearly surveys that were added apart, followed as one if they join up in one place."""
        recorded = [survey for survey in map(result_or_none, surveys.values()) if survey and survey.records]
        by_year = {
            survey.year: survey.records
            for survey in recorded
            if isinstance(survey, SeasonSurvey) and survey.year and survey.records
        }
        places = {survey.choices.place.casefold() for survey in recorded} - {""}
        one_a_year = 1 < len(by_year) == len(recorded)
        if self.switches.joins_years or not one_a_year or len(places) > 1 or LINKED in surveys:
            return {}
        years, rules = tuple(sorted(by_year.items())), recorded[-1].choices.rules
        records = self.memo.get(LINKED, years, lambda: linked_records(years, rules))
        if records is None:
            return {}
        origin = origin_of(survey.origin for survey in recorded)
        return {LINKED: self._over_years(LINKED, records, origin, recorded)}

    def _data(self, name: str, **parts: Any) -> SurveyData:
        """The survey's data, with what the whole study gives every survey."""
        parts.setdefault("choices", self.study.choices(name))
        parts["other_tables"] = {"tag_loss": self.study.rows("tag_loss"), **parts.get("other_tables", {})}
        return SurveyData(name=name, settings=self.study.settings, switches=self.switches, **parts)

    def _survey(
        self, name: str, inputs: Hashable, data: Callable[[], SurveyData], sheets: Sequence[Layout]
    ) -> Survey | NoResult:
        """Built and checked, or remembered if neither its `inputs` nor the study's choices have changed.

        It inherits the doubts about the `sheets` that it was read from.
        """
        self.sheets_of[name] = sheets
        files = self.contents.files_behind(sheets)
        doubts = (
            *self.contents.reading_cautions(files),
            *shared_checks.as_cautions(self.contents.findings_on(sheets)),
        )

        saved_files = self.study.files_of_1_1
        may_have_moved = saved_files is not None and set(files) <= set(saved_files)

        def checked() -> Survey:
            given = data()
            given = replace(given, inherited=(*doubts, *given.inherited))
            survey = registry.build_survey(given)
            survey.check()
            return kept_or_cautioned(survey, given, registry.build_survey) if may_have_moved else survey

        key = (
            inputs,
            doubts,
            may_have_moved,
            self.switches.joins_years,
            repr(self.study.rows("tag_loss")),
            self.study.choices(name).model_dump_json(),
            self.study.settings.model_dump_json(),
        )
        return self.memo.get(("survey", name), key, lambda: catch_refusal(checked))

    def _add_from_table(self, table: SurveyTable, surveys: dict[str, Survey | NoResult]) -> None:
        """A survey for each name and year in the table."""
        for label in dict.fromkeys(row.get("experiment", "") for row in self.study.rows(table.kind)):
            labelled = self._rows(table.kind, label)
            years = list(dict.fromkeys(row.get("year") for row in labelled))
            sheets = self.contents.sheets_behind(table.kind, label)
            described = _design_of(sheets)
            for year in years:
                name = f"{label} {year}".strip() if year and len(years) > 1 else label
                name = _unused_name(name, table, surveys)
                rows = [row for row in labelled if row.get("year") == year]
                companions = {
                    kind: [row for row in self._rows(kind, label) if row.get("year", year) == year]
                    for kind in table.companions
                }
                inputs = repr((rows, companions, self.study.choices("").design, described))
                data = partial(self._table_data, name, table, rows, companions, described)
                surveys[name] = self._survey(name, inputs, data, sheets)

    def _rows(self, kind: str, label: str) -> list[Row]:
        return [
            row for row in self.study.rows(kind) if row.get("experiment", "").casefold() == label.casefold()
        ]

    def _table_data(
        self,
        name: str,
        table: SurveyTable,
        rows: list[Row],
        companions: dict[str, list[Row]],
        described: str | None,
    ) -> SurveyData:
        """`described` is the design that the rows' recipe gives, if any."""
        choices, first_row = self.study.choices(name), rows[0]
        year = choices.year or first_row.get("year")
        if not year and not self.switches.joins_years:
            year = year_in_name(name)
        stated_design = choices.design or self.study.choices("").design or described
        has_years = bool(first_row.get("occasion_years", "").split())
        saved_table = self.study.tables.get(table.origin_table or table.kind)
        return self._data(
            name,
            choices=changed(
                choices,
                year=year,
                place=choices.place or first_row.get("place", ""),
                design=choices.design or described,
            ),
            origin="reconstructed" if saved_table and saved_table.reconstructed else "field",
            table=table.kind,
            rows=rows,
            other_tables=companions,
            is_open=stated_design == "open" if stated_design else has_years,
            pools_seasons=described != "open",
        )

    def _from_records(self, name: str, records: Records) -> dict[str, Survey | NoResult]:
        """One survey within a season; or, over years, the tags followed and each year's own survey."""
        sources = self.contents.sources[self.contents.catches[name].files]
        origin = origin_of(source.origin for source in sources)
        stated_design = self.study.choices(name).design or _design_of_records(records)
        is_open = stated_design == "open" if stated_design else _spans_years(records)
        if not is_open or len(records.events) == 2:

            def data() -> SurveyData:
                indices = tuple(range(len(records.events)))
                cautions = shared_checks.unknown_tags(records)
                choices = changed(self.study.choices(name), design=stated_design)
                return self._data(
                    name,
                    choices=choices,
                    origin=origin,
                    records=records,
                    event_indices=indices,
                    inherited=cautions,
                )

            return {name: self._survey(name, records, data, records.layouts)}

        if stated_design == "open" and not self.study.choices(name).design:
            return {name: self._over_years(name, records, origin, (), pools_seasons=False)}
        seasons = self._seasons(name, records, origin)
        must_follow = self.switches.joins_years or stated_design
        if seasons and not must_follow and not self._tags_link_years(name, records):
            self._note_unlinked_years(name, records)
            return seasons
        return {name: self._over_years(name, records, origin, seasons.values())} | seasons

    def _over_years(
        self,
        name: str,
        records: Records,
        origin: str,
        seasons: Iterable[Survey | NoResult],
        pools_seasons: bool = True,
    ) -> Survey | NoResult:
        """The tags followed through all the events, with the last year's own estimate if it has one."""
        last_year = records.events[-1].year
        closed_estimate = next(
            (
                season.abundance
                for season in seasons
                if isinstance(season, SeasonSurvey) and season.year == last_year
            ),
            None,
        )
        if closed_estimate and (closed_estimate.is_bound or not closed_estimate.cv > 0):
            closed_estimate = None
        data = partial(
            self._data,
            name,
            origin=origin,
            records=records,
            event_indices=tuple(range(len(records.events))),
            is_open=True,
            pools_seasons=pools_seasons,
            closed_estimate=closed_estimate,
        )
        return self._survey(name, (records, closed_estimate), data, records.layouts)

    def _tags_link_years(self, name: str, records: Records) -> bool:
        return self.memo.get(
            ("linked", name), records, lambda: tags_link_years(records.captures, records.events)
        )

    def _seasons(self, name: str, records: Records, origin: str) -> dict[str, Survey | NoResult]:
        """A survey for each year of the records that has two or more events."""
        parent, event_years = self.study.choices(name), [event.year for event in records.events]
        read_alone = {}
        if not self.switches.joins_years:
            read = partial(read_years, records, self.study.corrections, parent.rules)
            read_alone = self.memo.get(("years", name), records, read)
        seasons: dict[str, Survey | NoResult] = {}
        for year in dict.fromkeys(event_years):
            if not year or not 1 < event_years.count(year) < len(event_years):
                continue
            label = f"{name} {year}".strip()
            choices = self.study.choices(label)
            choices = changed(choices, year=choices.year or year, place=choices.place or parent.place)
            if label in stored_names(self.study):
                label += " (of several years)"
            year_records = read_alone.get(year, records)
            if isinstance(year_records, NoResult):
                seasons[label] = year_records
                continue
            if year_records is records:
                indices = tuple(index for index, event_year in enumerate(event_years) if event_year == year)
                cautions: tuple[Caution, ...] = ()
            else:
                indices = tuple(range(len(year_records.events)))
                may_have_older_tags = event_years[0] != year and self._tags_link_years(name, records)
                cautions = _older_tags(year_records) if may_have_older_tags else ()
            data = partial(
                self._data,
                label,
                choices=choices,
                origin=origin,
                records=year_records,
                event_indices=indices,
                inherited=cautions,
            )
            inputs = (year_records, choices.model_dump_json())
            seasons[label] = self._survey(label, inputs, data, year_records.layouts)
        return seasons

    def _note_unlinked_years(self, name: str, records: Records) -> None:
        finding = (
            "No tagged fish can be followed from one year to the next: none was seen again, or the same tag "
            "numbers were used afresh. So each year is estimated on its own, and tags give no survival."
        )
        self.cautions.append(Caution("years_not_linked", finding, "note").of(name))
        one_event = Caution(
            "one_event",
            "Its fish all fall in one event, so it has no estimate.",
            remedy="Add its other event.",
        )
        event_years = [event.year for event in records.events]
        self.cautions += [
            one_event.of(str(year)) for year in event_years if year and event_years.count(year) == 1
        ]


def _unused_name(name: str, table: SurveyTable, taken: Collection[str]) -> str:
    """A table's survey is also named for its table, where it could be mistaken for another."""
    if table.whole_study:
        return table.title if taken else name
    if name not in taken:
        return name
    return f"{name} ({table.title})" if name else table.title.capitalize()


def _design_of(layouts: Iterable[Layout]) -> str | None:
    """The design that the stated recipe of any of these sheets gives, if it is "closed" or "open"."""
    designs = (layout.table.design for layout in layouts if layout.stated)
    return next((design for design in designs if design in ("closed", "open")), None)


def _design_of_records(records: Records) -> str | None:
    """As `_design_of`. But years that each have their own events are closed one by one, not as a whole."""
    design = _design_of(records.layouts)
    events_in_year = Counter(event.year for event in records.events)
    is_yearly = _spans_years(records) and len(events_in_year) > 1 and max(events_in_year.values()) > 1
    return None if design == "closed" and is_yearly else design


def _spans_years(records: Records) -> bool:
    """True if the events are more than a season apart, or are undated and name different years."""
    first, last = records.events[0], records.events[-1]
    if math.isnan(first.middle):
        return len({event.year for event in records.events}) > 1
    return last.middle - first.middle > SEASON_GAP_DAYS


def origin_of(origins: Iterable[str]) -> str:
    """A whole is labelled "field" only if every part of it is."""
    present = set(origins)
    return next((label for label in ("made-up", "reconstructed") if label in present), "field")


def _older_tags(year_records: Records) -> tuple[Caution, ...]:
    """For one year of a longer study, in which a fish with only a clip may be of an earlier year."""
    captures = year_records.captures
    if not ((captures.status == "lost_tag") & (captures.occasion > 0)).any():
        return ()
    finding = (
        "Fish that had lost a tag count as recaptures, but some may have been tagged in an earlier year. If "
        "so, the estimate is too low."
    )
    return (Caution("tags_lost", finding),)
