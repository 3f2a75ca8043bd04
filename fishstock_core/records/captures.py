"""Reading a survey's sheets of fish into one table of captures, under the reading rules."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from fishstock_core import limits
from fishstock_core.errors import InputError, NoResult, catch_refusal
from fishstock_core.estimate import Array
from fishstock_core.records import cells
from fishstock_core.records.checks.misread_recaptures import ask_about_misreadings, each_day_question
from fishstock_core.records.checks.odd_values import check_captures, check_overlap
from fishstock_core.records.findings import Finding
from fishstock_core.records.inputs import Correction, Rules
from fishstock_core.records.layout import Layout, raise_open_question
from fishstock_core.records.matching.areas import assign_areas, one_spelling
from fishstock_core.records.matching.events import Event
from fishstock_core.records.matching.gears import gear_key
from fishstock_core.records.matching.occasions import EventsFrom, assign_events
from fishstock_core.records.matching.recaptures import match_tags
from fishstock_core.records.matching.tag_links import check_pooled_surveys, check_reused_tags
from fishstock_core.records.matching.unlisted_fish import with_unlisted_fish
from fishstock_core.records.questions import OpenQuestion, Question, rule
from fishstock_core.records.rows.like_rows import SheetCounts
from fishstock_core.records.rows.sheet_rows import SheetRows, only_rows, read_rows

# The words by which a header names each way of measuring. Where it has two, the later one here holds.
_LENGTH_KINDS = {
    "fork": {"fork", "fl"},
    "total": {"total", "tl"},
    "mid-eye to fork": {"mef", "metf", "mid", "mefl", "meft"},
    "standard": {"standard", "sl"},
}


@dataclass(frozen=True, eq=False)
class Records:
    """A survey's field records. `captures` has a row for every fish read; its `status` says what it was.

    Statuses that count: new, recaptured, lost_tag (a recapture with no number), clipped (marked with no
    number), unmarked. Those that do not: repeat, untagged, mort, doubtful, excluded, other_species, no_event.
    A capture's `occasion` is an index into `events`, its `sheet_index` one into `layouts`, and its `line` one
    into that layout's rows.
    `events_from` and `areas_from` say in words what told the events and the areas apart.
    """

    captures: pd.DataFrame
    events: list[Event]
    findings: list[Finding]
    layouts: list[Layout]
    skipped_rows: int
    events_from: str
    areas_from: str
    length_kind: str

    @property
    def counted(self) -> pd.DataFrame:
        """The captures whose status counts."""
        return self.captures[self.captures.counted]


def read_records(layouts: Sequence[Layout], corrections: Sequence[Correction], rules: Rules) -> Records:
    """The records of one survey from its sheets. Raises `OpenQuestion` where the user must settle a doubt."""
    return records_of(read_catches(layouts, corrections, rules), rules)


def read_catches(
    layouts: Sequence[Layout], corrections: Sequence[Correction], rules: Rules
) -> list[SheetRows]:
    """The fish of each sheet of captures."""
    raise_open_question(layouts)
    sheets = [read_rows(layout, corrections, rules) for layout in layouts if layout.used]
    if all(sheet.fish.empty for sheet in sheets):
        files = ", ".join(dict.fromkeys(layout.grid.file for layout in layouts))
        if any(layout.table.keep or layout.table.drop for layout in layouts):
            raise InputError(f"{files}: no row that is kept is a fish.", remedy="Check the values kept.")
        raise InputError(
            f"{files}: there are no fish under the header row.", remedy="Check that the data were saved."
        )
    if sum(len(sheet.fish) for sheet in sheets) > limits.FISH:
        raise InputError(
            f"The files hold more than {limits.FISH:,} fish, the limit for a study.",
            remedy="Split them by year or stock.",
        )
    return sheets


def records_of(sheets: Sequence[SheetRows], rules: Rules, totals: SheetCounts | None = None) -> Records:
    """The records of one water's fish. `totals` count its marked or examined fish, listed or not."""
    files = [sheet.layout.grid.file for sheet in sheets]
    records = _matched_records(*_without_copies(list(sheets)), rules, files)
    if totals is None:
        return records
    layout, rows = totals
    water = (sheets[0].layout.only or "").casefold()
    rows_of_water = [row for row in rows if not water or row.get("experiment", "").casefold() == water]
    return replace(records, captures=with_unlisted_fish(records.captures, layout, rows_of_water))


def read_years(
    joint: Records, corrections: Sequence[Correction], rules: Rules
) -> dict[int, Records | NoResult]:
    """The records of each year that has two or more events, read as if the other years' rows were not there.

    `joint` holds the records of all the years together.
    """
    event_years = [event.year for event in joint.events]
    years = [
        year for year in dict.fromkeys(event_years) if year and 1 < event_years.count(year) < len(event_years)
    ]
    if not years:
        return {}
    sheets = [read_rows(layout, corrections, rules) for layout in joint.layouts]
    sheet_index = joint.captures.sheet_index
    year_of_row = joint.captures.occasion.map(dict(enumerate(event_years))).astype(float)
    # A row that fits no event goes with its neighbours, so that its year's survey still reports it.
    year_of_row = year_of_row.groupby(sheet_index).transform(lambda of_sheet: of_sheet.ffill().bfill())
    records_by_year = {}
    for year in years:
        sheets_of_year = []
        for index, sheet in enumerate(sheets):
            in_year = (year_of_row[sheet_index == index] == year).to_numpy()
            if in_year.any():
                sheets_of_year.append(only_rows(sheet, in_year))
        files = [sheet.layout.grid.file for sheet in sheets_of_year]
        records_by_year[year] = catch_refusal(partial(_matched_records, sheets_of_year, [], rules, files))
    return records_by_year


def _matched_records(
    sheets: list[SheetRows], earlier_findings: list[Finding], rules: Rules, files: list[str]
) -> Records:
    """The sheets' fish placed in events and areas, and their tags matched. Findings go in `files` order."""
    layouts = [sheet.layout for sheet in sheets]
    fish = pd.concat(
        [sheet.fish.assign(sheet_index=index) for index, sheet in enumerate(sheets)], ignore_index=True
    )
    findings = earlier_findings + [finding for sheet in sheets for finding in sheet.findings]

    other_species = other_species_in(fish, rules)
    excluded = fish.excluded.to_numpy()
    fish["excluded"] = excluded | other_species
    events, events_from, event_findings = assign_events(fish, layouts, rules)
    from_dates = events_from is EventsFrom.DATE_GAPS
    if len(events) < 2:
        raise _single_event_error(fish, layouts[0], rules, from_dates)
    areas_from = assign_areas(fish, layouts)
    fish["stratum"] = pd.Series(one_spelling(fish.stratum.to_numpy()), dtype=object)
    fish["gear"] = pd.Series(one_spelling(fish.gear.to_numpy(), gear_key), dtype=object)
    why_left_out = np.select(
        [excluded, other_species, fish.occasion < 0], ["excluded", "other_species", "no_event"], ""
    )
    fish["status"] = pd.Series(why_left_out, dtype=object)
    findings += event_findings + match_tags(fish, len(events), rules, layouts)

    check_overlap(fish, layouts, rules)
    ask_about_misreadings(fish, layouts, rules, from_dates)
    findings += check_captures(fish, events)
    findings += check_pooled_surveys(fish, layouts)
    findings += check_reused_tags(fish, events)
    file_order = {file: index for index, file in enumerate(files)}
    findings.sort(key=lambda finding: (file_order[finding.file], finding.sheet, finding.row))
    return Records(
        captures=fish,
        events=events,
        findings=findings,
        layouts=layouts,
        skipped_rows=sum(sheet.skipped for sheet in sheets),
        events_from=events_from.value,
        areas_from=areas_from,
        length_kind=_length_kind(layouts),
    )


def _single_event_error(fish: pd.DataFrame, layout: Layout, rules: Rules, from_dates: bool) -> InputError:
    """The refusal of fish that all fall in one event; or a question, if each day may have been an event."""
    tags_on_later_days = fish[fish.tag != ""].drop_duplicates(["tag", "day"]).tag.duplicated().sum()
    recaptures = tags_on_later_days + (fish.recap == 1).sum()
    days = fish.day.nunique()
    if from_dates and recaptures >= 3 and days > 1 and "events" not in rules.confirmed:
        text = "its dates have no gap to show where one event ends. What are the events?"
        return each_day_question(layout, days, text, "They are all one event")
    return InputError(
        f"{layout.grid.file}: all the fish fall in one event, and mark-recapture needs two.",
        remedy="Add the other event's file, or, in the dashboard, give the date on which the second event "
        "starts.",
    )


def _without_copies(sheets: list[SheetRows]) -> tuple[list[SheetRows], list[Finding]]:
    """The sheets that have fish, less any that copy another, and a finding for each copy.

    The same fish uploaded twice, under any name or format, would double the unmarked count.
    """
    kept: list[SheetRows] = []
    findings = []
    for sheet in sheets:
        if sheet.fish.empty:
            continue
        original = next((earlier for earlier in kept if _same_fish(sheet, earlier)), None)
        if original is None:
            kept.append(sheet)
        else:
            finding = f"Holds the same fish as {original.layout.grid.at()}, so it is read only once."
            findings.append(sheet.layout.finding("duplicate_file", finding))
    return kept, findings


def _same_fish(first: SheetRows, second: SheetRows) -> bool:
    """Whether two sheets have the same events, tags and lengths, in any order.

    Few or unmeasured fish could agree by chance, so then every cell must be the same too.
    """
    if len(first.fish) != len(second.fish) or first.layout.grid is second.layout.grid:
        return False
    could_be_chance = len(first.fish) < 5 or first.fish.length.isna().all()
    if could_be_chance and first.layout.grid.rows != second.layout.grid.rows:
        return False
    compared = ["event", "tag", "length"]
    first_fish, second_fish = (
        sheet.fish[compared].sort_values(compared, ignore_index=True) for sheet in (first, second)
    )
    return bool(first_fish.equals(second_fish))


def other_species_in(fish: pd.DataFrame, rules: Rules) -> np.ndarray:
    """For each fish, whether it is of a species other than the study's. Asks which that is, if need be."""
    species = one_spelling(fish.species.to_numpy())
    names = sorted(set(species[~fish.excluded.to_numpy()]) - {""})
    chosen = [name for name in names if cells.label_key(name) == cells.label_key(rules.species or "")]
    if names and not chosen and (len(names) > 1 or rules.species):
        raise _species_question(fish, species, names)
    if len(names) > 1 and (species == "").mean() > 0.1:
        raise InputError(
            f"{fish.file[species == ''].iloc[0]} has several species, and many rows name none.",
            remedy="Fill that column on every row.",
        )
    if not chosen:
        return np.zeros(len(fish), dtype=bool)
    # Among several species, a row with no species, tag or length is a net that caught nothing.
    is_empty = (species == "") & (fish.tag_kind == "none") & fish.length.isna() & (len(names) > 1)
    return np.asarray(is_empty | ((species != "") & (species != chosen[0])))


def _species_question(fish: pd.DataFrame, species: Array, names: list[str]) -> OpenQuestion:
    """Asks which of the `names` the study is of. `species` has the name on each row of `fish`."""
    file = fish.file[species != ""].iloc[0]
    text = (
        f"{file} holds {'several species' if len(names) > 1 else 'one species'} ({', '.join(names[:10])}), "
        "and a study is of one stock. Which is it of?"
    )
    commonest = Counter(species[species != ""]).most_common(30)
    options = tuple(rule(name, name, species=name) for name, _ in commonest)
    return OpenQuestion(Question("species", file, text, options))


def _length_kind(layouts: Sequence[Layout]) -> str:
    """How the headers say that fish were measured, such as "fork", or "". Two ways are refused."""
    sheet_by_kind = {}
    for layout in layouts:
        header_words = set(cells.words(layout.header("length")).split())
        if kinds := [kind for kind, words in _LENGTH_KINDS.items() if header_words & words]:
            sheet_by_kind[kinds[-1]] = layout.grid.at()
    if len(sheet_by_kind) > 1:
        contrast = " but ".join(f"{sheet} has {kind} length" for kind, sheet in sheet_by_kind.items())
        raise InputError(
            f"{contrast}. Lengths must be of one kind to be compared.",
            remedy="Convert one, or correct its header.",
        )
    return next(iter(sheet_by_kind), "")
