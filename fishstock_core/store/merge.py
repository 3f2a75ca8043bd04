"""Join two people's changes to one study, field by field."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from pydantic import BaseModel

from fishstock_core.errors import InputError
from fishstock_core.records.source import Source
from fishstock_core.study.model import Choices, Study, changed

_ABSENT = object()
# These mean something only as a whole, so two changes to one of them clash.
_WHOLE_FIELDS = ("species", "override", "recipe", "former", "data", "start", "end")
# A rule's lengths are in its unit, so a change of unit cannot be joined to another change.
_UNIT = "unit"


@dataclass(frozen=True)
class Merged:
    """Both changes together. Where they clash, `theirs` has the saved values, and `mine` the new ones."""

    theirs: Study
    mine: Study

    @property
    def clashes(self) -> bool:
        return self.theirs != self.mine


def merged(base: Study, mine: Study, theirs: Study) -> Merged:
    """My change from `base` to `mine`, made to a study that has meanwhile become `theirs`.

    Changes that are each sound but cannot stand together, such as two rules for one year, clash.
    """
    return Merged(*(_Merger(mine_wins).study(base, mine, theirs) for mine_wins in (False, True)))


@dataclass(frozen=True)
class _Merger:
    mine_wins: bool

    def study(self, base: Study, mine: Study, theirs: Study) -> Study:
        if base != theirs:
            # A survey with no entry has the usual choices, so two people's first choices need not clash.
            first_chosen = dict.fromkeys(mine.surveys.keys() & theirs.surveys.keys(), Choices())
            base = changed(base, surveys=first_chosen | base.surveys)
        study: Study = self.value(base, mine, theirs)
        for kind, table in study.tables.items():
            if table not in (mine.tables.get(kind), theirs.tables.get(kind)):
                try:
                    study = study.with_table(kind, table.rows)
                except InputError:
                    study = changed(
                        study, tables=study.tables | {kind: self.winner(mine, theirs).tables[kind]}
                    )
        return study

    def winner(self, mine: Any, theirs: Any) -> Any:
        return mine if self.mine_wins else theirs

    def value(self, base: Any, mine: Any, theirs: Any, is_whole: bool = False) -> Any:
        if mine in (base, theirs):
            return theirs
        if theirs == base:
            return mine
        if not is_whole and type(base) is type(mine) is type(theirs):
            if isinstance(base, BaseModel):
                return self.part(base, mine, theirs)
            if isinstance(base, dict):
                return self.mapping(base, mine, theirs)
            if isinstance(base, tuple) and all(
                isinstance(entry, BaseModel | dict) for entry in (*base, *mine, *theirs)
            ):
                return self.sequence(base, mine, theirs)
        return self.winner(mine, theirs)

    def part(self, base: Any, mine: Any, theirs: Any) -> Any:
        if getattr(mine, _UNIT, None) != getattr(theirs, _UNIT, None):
            return self.winner(mine, theirs)
        fields = {
            name: self.value(
                getattr(base, name), getattr(mine, name), getattr(theirs, name), name in _WHOLE_FIELDS
            )
            for name in type(base).model_fields
        }
        try:
            return changed(theirs, **fields)
        except InputError:
            return self.winner(mine, theirs)

    def mapping(self, base: dict[Any, Any], mine: dict[Any, Any], theirs: dict[Any, Any]) -> dict[Any, Any]:
        values = {
            key: self.value(base.get(key, _ABSENT), mine.get(key, _ABSENT), theirs.get(key, _ABSENT))
            for key in theirs | mine
        }
        return {key: value for key, value in values.items() if value is not _ABSENT}

    def sequence(
        self, base: tuple[Any, ...], mine: tuple[Any, ...], theirs: tuple[Any, ...]
    ) -> tuple[Any, ...]:
        """Entries are followed from `base`, so that one side's removal does not shift the other's edit."""
        mine_by_key, theirs_by_key = followed(base, mine), followed(base, theirs)
        values = self.mapping(dict(enumerate(base)), mine_by_key, theirs_by_key)
        order = list(theirs_by_key)
        position = 0
        for key in mine_by_key:
            if key in order:
                position = order.index(key) + 1
            else:
                # What they added at the same place came first.
                while position < len(order) and not isinstance(order[position], int):
                    position += 1
                order.insert(position, key)
                position += 1
        return tuple(values[key] for key in order if key in values)


def followed(base: Sequence[Any], edited: Sequence[Any]) -> dict[Hashable, Any]:
    """The edited entries, each under its position in `base`. A new one is under what it is."""
    identity: Callable[[Any], str] = repr
    if any(isinstance(entry, Source) for entry in (*base, *edited)):
        identity = _name_of
    matcher = SequenceMatcher(None, list(map(identity, base)), list(map(identity, edited)), autojunk=False)
    origins: dict[int, int] = {}
    for change, start, end, edited_start, edited_end in matcher.get_opcodes():
        if change == "equal":
            origins |= zip(range(edited_start, edited_end), range(start, end))
        elif change == "replace" and identity is repr:
            origins |= _likest(base, range(start, end), edited, range(edited_start, edited_end))
    keyed: dict[Hashable, Any] = {}
    for position, entry in enumerate(edited):
        key: Hashable = origins.get(position, identity(entry))
        while key in keyed:
            key = (key, "again")
        keyed[key] = entry
    return keyed


def _likest(base: Sequence[Any], old: range, edited: Sequence[Any], new: range) -> dict[int, int]:
    """Which of the `old` entries each of the `new` is an edit of: in order, or by the fields they share."""
    if len(old) == len(new):
        return dict(zip(new, old))

    def fields_shared(pair: tuple[int, int]) -> int:
        after, before = dict(edited[pair[0]]), dict(base[pair[1]])
        return sum(after.get(name) == value for name, value in before.items())

    origins: dict[int, int] = {}
    for after, before in sorted(
        ((after, before) for after in new for before in old), key=fields_shared, reverse=True
    ):
        if after not in origins and before not in origins.values():
            origins[after] = before
    return origins


def _name_of(source: Source) -> str:
    return source.name
