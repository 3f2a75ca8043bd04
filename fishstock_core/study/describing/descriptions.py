"""Descriptions to use again: those of a study's files, and the sheets that a description fits."""

import difflib
import glob
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fishstock_core.records.files.grids import Grid
from fishstock_core.records.recipe.model import Join, Recipe, TableRecipe
from fishstock_core.records.source import Grids
from fishstock_core.study.answers import survey_of
from fishstock_core.study.describing.parts import NOT_DESCRIBED, for_sheet, headers_of, under_header
from fishstock_core.study.intake import reread
from fishstock_core.study.model import Study, changed
from fishstock_core.study.recipes import recipe_of, with_stated

# The share of a described sheet's headers that another must have, to be offered its description.
_HEADERS_SHARED = 0.6
_OF_ONE_YEAR = ("year", "date")
_ASIDES = ("comment", "weight", "age", "sex", "gear", "latitude", "longitude", "river_km", "fish_number")


@dataclass(frozen=True, eq=False)
class Match:
    """A sheet, and the `tables` of a description that were written for one like it."""

    grid: Grid
    tables: Sequence[TableRecipe]

    @property
    def new_columns(self) -> list[str]:
        table = self.tables[0]
        return [header for header in headers_of(table, self.grid) if header not in table.headers]

    @property
    def lost_columns(self) -> list[str]:
        present = headers_of(self.tables[0], self.grid)
        return [header for header in self.tables[0].headers if header not in present]


def description_of(study: Study, survey: str) -> Recipe:
    """The stated recipes of one survey's files as one. Unless it has a name, it takes the first file's."""
    files = [source for source in study.sources if source.survey == survey and source.stated]
    recipe = recipe_of(study, files)
    return changed(recipe, name=recipe.name or files[0].name) if files else recipe


def descriptions_in(study: Study) -> list[Recipe]:
    """A description for each of the study's surveys that has one, latest first."""
    surveys = dict.fromkeys(source.survey for source in reversed(study.sources) if source.stated)
    return [description_of(study, survey) for survey in surveys]


def named(study: Study, survey: str, name: str) -> Study:
    """The study with this name on the stated recipes of one survey's files."""
    sources = (
        changed(source, recipe=changed(source.recipe, name=name))
        if source.survey == survey and source.stated and source.recipe
        else source
        for source in study.sources
    )
    return changed(study, sources=tuple(sources))


def matches(description: Recipe, sheets: Sequence[Grid]) -> list[Match]:
    """The sheets that are like one that was described, each with the tables of the likest.

    There are none unless some sheet would be read. A typed year or date is last year's, and is left out.
    """
    by_place: dict[tuple[str, str], list[TableRecipe]] = {}
    for table in description.tables:
        constants = {
            role: text for role, text in table.set.items() if role not in _OF_ONE_YEAR or "{" in text
        }
        by_place.setdefault((table.file, table.sheet), []).append(changed(table, set=constants))
    matched = []
    for grid in sheets:
        fitting = [tables for tables in by_place.values() if grid.rows and _fits(tables[0], grid)]
        if fitting and not grid.hidden:
            tables = max(fitting, key=lambda tables: _likeness(tables[0], grid))
            matched.append(
                Match(
                    grid,
                    [_with_joins_among(_without_lost_asides(table, grid), grid, sheets) for table in tables],
                )
            )
    return matched if any(match.tables[0].holds != "nothing" for match in matched) else []


def reused(study: Study, description: Recipe, files: Collection[str], grids: Grids) -> Study:
    """The study with a description stated for those of these files that have a sheet which it fits."""
    sources = [source for source in study.sources if source.name in files]
    sheets = [grid for source in sources for grid in grids(source)]
    tables_of = {match.grid: match.tables for match in matches(description, sheets)}
    rules = description.rules.model_dump(exclude_defaults=True, exclude={"event_starts", "confirmed"})
    aside = [TableRecipe(holds="nothing", why=NOT_DESCRIBED)]
    described = [source for source in sources if any(grid in tables_of for grid in grids(source))]
    for source in described:
        tables = [for_sheet(table, grid) for grid in grids(source) for table in tables_of.get(grid, aside)]
        study = with_stated(study, source.name, Recipe(name=description.name, table=tuple(tables)))
        if rules:
            study = study.with_rules(survey_of(study, source.name), **rules)
    for source in described:
        study = reread(study, source.name, grids)
    return study


def _fits(table: TableRecipe, grid: Grid) -> bool:
    """Whether a sheet has most of the described one's headers; or, with no header, just its columns."""
    if table.headers:
        shared = set(table.headers) & set(headers_of(table, grid))
        return len(shared) >= _HEADERS_SHARED * len(set(table.headers))
    sheet = under_header(table, grid)
    is_bare = not sheet.header_row and not any(cell.strip().isalpha() for cell in grid.rows[0])
    return is_bare and 0 < len(table.column_names) == len(sheet.columns)


def _likeness(table: TableRecipe, grid: Grid) -> tuple[int, float]:
    """How like the described sheet this one is: first by its headers, and then by its name."""
    differing = set(table.headers) ^ set(headers_of(table, grid))
    names = (f"{table.file} {table.sheet}".casefold(), f"{grid.file} {grid.sheet}".casefold())
    return -len(differing), difflib.SequenceMatcher(None, *names).ratio()


def _without_lost_asides(table: TableRecipe, grid: Grid) -> TableRecipe:
    """The table less the roles that no count rests on, where the sheet no longer has their columns."""
    lost = set(table.headers) - set(headers_of(table, grid))
    columns = {
        role: names for role, names in table.columns.items() if role not in _ASIDES or lost.isdisjoint(names)
    }
    return changed(
        table,
        columns=columns,
        codes={
            role: table.codes[role] for role in table.codes if role in columns or role not in table.columns
        },
    )


def _with_joins_among(table: TableRecipe, grid: Grid, sheets: Sequence[Grid]) -> TableRecipe:
    """The table with each join turned to the new sheet that is most like the one that it named."""

    def turned(join: Join) -> Join:
        keys = join.to or join.on
        start = TableRecipe(header=join.header, fill_down=keys)
        having_keys = {
            f"{other.file} {other.sheet}": other
            for other in sheets
            if other is not grid and all(map(under_header(start, other).matches, keys))
        }
        closest = difflib.get_close_matches(f"{join.file} {join.sheet}", having_keys, 1, cutoff=0)
        return join_to(grid, having_keys[closest[0]], join) if closest else join

    return changed(table, join=tuple(map(turned, table.join)))


def join_to(grid: Grid, other: Grid, join: Join) -> Join:
    """The join, naming the `other` sheet. In the same file, it does not name the file."""
    file = "*" if other.file == grid.file else glob.escape(other.file)
    return changed(join, file=file, sheet=other.sheet if other.hidden else glob.escape(other.sheet) or "*")
