"""Changes to a count table, row by row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from fishstock_core.records.tables.count_tables import Row
from fishstock_core.records.tables.table_specs import TABLES, ColumnSpec, TableSpec
from fishstock_core.store.merge import followed
from fishstock_core.store.wording import values
from fishstock_core.store.wording.shapes import (
    ABSENT,
    Change,
    Fields,
    Shape,
    Whole,
    Within,
    differing_stretch,
)

# Beyond this many, the changed rows of a table are counted and not named.
_MOST_ROWS = 12
_MOST_COMPARED = 2000


def table_shape(kind: str) -> Fields:
    fields = {
        "rows": _Rows(TABLES[kind]),
        "note": Whole("Note"),
        "reconstructed": Whole("Worked back from a report"),
    }
    return Fields(f"Table {values.quoted(TABLES[kind].title)}", fields)


@dataclass(frozen=True)
class _Rows(Shape):
    spec: TableSpec

    def changes(self, before: Any, after: Any, within: Within) -> Iterator[Change]:
        start, old, new = differing_stretch(before, after)
        pairs = self._paired(old, new)
        if pairs is None or len(pairs) > _MOST_ROWS:
            yield from Whole("", _extent).changes(before, after, within)
            return
        if not pairs:
            yield Change(within.titled("Order of the rows"), "as it was", "rearranged")
        for position, old_row, new_row in pairs:
            row = within.entering(self._title(new_row or old_row, start + position + 1))
            if old_row and new_row:
                for column in self.spec.columns:
                    cells = old_row.get(column.name), new_row.get(column.name)
                    if cells[0] != cells[1]:
                        yield from _cell(column).changes(*cells, row)
            else:
                yield Change(row.title, self._described(old_row), self._described(new_row))

    def _paired(self, old: Sequence[Row], new: Sequence[Row]) -> list[tuple[int, Row, Row]] | None:
        """Each changed row's position, and the row before and after. None if they are too many to follow."""
        if abs(len(old) - len(new)) > _MOST_ROWS or len(old) > _MOST_COMPARED:
            return None
        if self.spec.identity:
            positions = {self._identity(row): position for position, row in enumerate(old)}
            now = {positions.get(self._identity(row), self._identity(row)): row for row in new}
        elif len(old) == len(new):
            now = dict(enumerate(new))
        elif len(old) <= 4 * _MOST_ROWS:
            now = dict(followed(old, new))
        else:
            return None
        pairs: list[tuple[int, Row, Row]] = [
            (position, row, {}) for position, row in enumerate(old) if position not in now
        ]
        for position, (origin, row) in enumerate(now.items()):
            old_row = old[origin] if isinstance(origin, int) else {}
            if old_row != row:
                pairs.append((position, old_row, row))
        return pairs

    def _identity(self, row: Row) -> Any:
        return tuple(map(row.get, self.spec.identity))

    def _title(self, row: Row, number: int) -> str:
        """Such as "2019", "2019, age “4”" or "Row 3"."""
        names = [
            str(row["year"]) if column.name == "year" else _cell(column).summary(row[column.name], "")
            for column in self.spec.columns
            if column.name in self.spec.identity and not values.is_blank(row.get(column.name))
        ]
        return ", ".join(names) or f"Row {number:,}"

    def _described(self, row: Row) -> str:
        cells = [
            _cell(column).summary(row[column.name], "")
            for column in self.spec.columns
            if column.name not in self.spec.identity and not values.is_blank(row.get(column.name))
        ]
        return (", ".join(cells) or "no figures") if row else ABSENT


def _cell(column: ColumnSpec) -> Whole:
    return Whole(column.title, str if column.kind in ("year", "date") else values.plain)


def _extent(rows: Sequence[Row]) -> str:
    """Such as "24 rows (1998–2021)"."""
    counted = f"{len(rows):,} rows" if len(rows) > 1 else "1 row"
    years = {row.get("year") or 0 for row in rows} - {0}
    if not years:
        return counted
    return f"{counted} ({'–'.join(map(str, sorted({min(years), max(years)})))})"
