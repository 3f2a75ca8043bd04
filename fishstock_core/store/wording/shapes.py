"""The shapes of a study's fields. Each finds its own differences, and words them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fishstock_core.messages import Count, Phrase
from fishstock_core.store.merge import followed
from fishstock_core.store.wording import values
from fishstock_core.store.wording.values import Words, is_blank

ABSENT = "absent"
# Beyond this many, the changed entries of one list are counted and not named.
MOST_ENTRIES = 25
_MOST_IN_SUMMARY = 6


class Change(NamedTuple):
    """One thing that differs: its `title` as the pages have it, and its values `before` and `after`.

    A thing that was added or removed is `ABSENT` on one side. A remark has a title alone. A change that
    `is_declined` was wanted by one of two people who clashed, and was not taken.
    """

    title: str
    before: str
    after: str
    is_declined: bool = False

    @property
    def text(self) -> str:
        """Such as "Bag limit now: 5 to 4"."""
        if not (self.before or self.after):
            return self.title
        if ABSENT in (self.before, self.after):
            verb, described = ("added", self.after) if self.before == ABSENT else ("removed", self.before)
            return f"{self.title} {'not ' if self.is_declined else ''}{verb}: {described}"
        if self.is_declined:
            return f"{self.title} stays {self.before}, and not {self.after}"
        return f"{self.title}: {self.before} to {self.after}"


@dataclass(frozen=True)
class Within:
    """What a field is part of: the `title` of that, and its `units` of length before and after."""

    title: str = ""
    units: tuple[str, str] = ("mm", "mm")

    def titled(self, title: str) -> str:
        """Such as "Proposal 12, daily bag limit"."""
        if self.title and title:
            return f"{self.title}, {_in_sentence(title)}"
        return self.title or title

    def entering(self, title: str) -> "Within":
        return replace(self, title=self.titled(title))


class Shape(ABC):
    @abstractmethod
    def changes(self, before: Any, after: Any, within: Within) -> Iterator[Change]:
        """The changes between two values that differ."""

    def summary(self, value: Any, unit: str) -> str:
        """The value with its title, for an entry that is added or removed. It may go unsaid."""
        return ""


@dataclass(frozen=True)
class Whole(Shape):
    """A field that changes as a whole. A title that `stands_alone` needs no word of what it is part of."""

    title: str
    words: Words = values.plain
    blank: str = "none"
    stands_alone: bool = False

    def changes(self, before: Any, after: Any, within: Within) -> Iterator[Change]:
        if self.words is values.plain and isinstance(before, str) and isinstance(after, str):
            before, after = values.from_first_difference(before, after)
        old, new = self.shown(before, within.units[0]), self.shown(after, within.units[1])
        title = self.title if self.stands_alone else within.titled(self.title)
        yield Change(title, old, f"{new} (altered)" if new == old else new)

    def shown(self, value: Any, unit: str) -> str:
        return self.blank if is_blank(value) else self.words(value)

    def summary(self, value: Any, unit: str) -> str:
        return f"{_in_sentence(self.title)} {self.shown(value, unit)}"


class RuleLength(Whole):
    """A length in the unit of the rules that hold it."""

    def shown(self, value: Any, unit: str) -> str:
        if value is None:
            return self.blank
        return f"{values.number(value)} {'inches' if unit == 'in' else 'mm'}"


@dataclass(frozen=True)
class Fields(Shape):
    """A part of the study, with the shape of each of its `fields`. It may be missing on one side."""

    title: str
    fields: Mapping[str, Shape]

    def changes(self, before: Any, after: Any, within: Within) -> Iterator[Change]:
        within = within.entering(self.title)
        if before is None or after is None:
            old, new = (self.summary(part, "mm") if part else "none" for part in (before, after))
            yield Change(within.title, old, new)
            return
        if hasattr(before, "unit"):
            within = replace(within, units=(before.unit, after.unit))
        for name in type(before).model_fields:
            old, new = getattr(before, name), getattr(after, name)
            if old is not new and old != new:
                yield from self._shape_of(name).changes(old, new, within)

    def summary(
        self, value: Any, unit: str, unsaid: Sequence[str] = (), always_said: Sequence[str] = ()
    ) -> str:
        """The fields that are not as they start, less those `unsaid`, and with those `always_said`."""
        stated = [
            self._shape_of(name).summary(getattr(value, name), getattr(value, "unit", unit))
            for name, field in type(value).model_fields.items()
            if name in always_said
            or (name not in unsaid and getattr(value, name) != field.get_default(call_default_factory=True))
        ]
        stated = list(filter(None, stated))
        if len(stated) > _MOST_IN_SUMMARY:
            stated[_MOST_IN_SUMMARY:] = ["and more"]
        return ", ".join(stated) or "nothing entered"

    def _shape_of(self, name: str) -> Shape:
        # A field that lacks its wording fails a test, but must not stop a save.
        return self.fields.get(name) or Whole(values.spaced(name).capitalize())


@dataclass(frozen=True)
class Keyed(Shape):
    """Values by name. `shape_of` a name gives its shape, and a name that is missing has the `usual` value."""

    shape_of: Callable[[Any], Shape]
    usual: Any = None

    def changes(self, before: Any, after: Any, within: Within) -> Iterator[Change]:
        before, after = before or {}, after or {}
        for key in before | after:
            old, new = before.get(key, self.usual), after.get(key, self.usual)
            if old is not new and old != new:
                yield from self.shape_of(key).changes(old, new, within)

    def summary(self, value: Any, unit: str) -> str:
        shown = list(value)[:_MOST_IN_SUMMARY]
        return ", ".join(self.shape_of(key).summary(value[key], unit) for key in shown)


@dataclass(frozen=True)
class Entries(Shape):
    """A list of parts, such as proposals, each followed through additions and removals.

    `title_of` takes an entry and its position from 1, and says the fields `in_title`.
    An entry that is added or removed is told by its `words`, or else by the fields that were filled in and
    those `always_said`.
    """

    noun: str
    fields: Mapping[str, Shape]
    title_of: Callable[[Any, int], str]
    in_title: tuple[str, ...] = ()
    always_said: tuple[str, ...] = ()
    words: Words | None = None
    plural: str = ""

    def changes(self, before: Any, after: Any, within: Within) -> Iterator[Change]:
        start, old, new = differing_stretch(before, after)
        if len(old) * len(new) > MOST_ENTRIES**2 * 4 or abs(len(old) - len(new)) > MOST_ENTRIES:
            title = within.titled((self.plural or f"{self.noun}s").capitalize())
            yield from Whole(title, self._counted).changes(before, after, Within())
            return
        now = followed(old, new)
        for position, entry in enumerate(old):
            if position not in now:
                title = within.titled(self.title_of(entry, start + position + 1))
                yield Change(title, self._described(entry, within.units[0]), ABSENT)
        for position, (origin, entry) in enumerate(now.items(), start + 1):
            title = self.title_of(entry, position)
            if not isinstance(origin, int):
                yield Change(within.titled(title), ABSENT, self._described(entry, within.units[1]))
            elif old[origin] != entry:
                yield from Fields(title, self.fields).changes(old[origin], entry, within)

    def summary(self, value: Any, unit: str) -> str:
        return self._counted(value)

    def _counted(self, entries: Sequence[Any]) -> str:
        return str(Phrase(Count(len(entries), self.noun, self.plural)))

    def _described(self, entry: Any, unit: str) -> str:
        if self.words:
            return self.words(entry)
        return Fields("", self.fields).summary(entry, unit, self.in_title, self.always_said)


def differing_stretch(before: Sequence[Any], after: Sequence[Any]) -> tuple[int, Any, Any]:
    """How many entries two lists share at the start, and each without those and any shared at the end."""
    shorter = min(len(before), len(after))
    start = next((index for index in range(shorter) if before[index] != after[index]), shorter)
    rest = shorter - start
    end = next((index for index in range(rest) if before[-1 - index] != after[-1 - index]), rest)
    return start, before[start : len(before) - end], after[start : len(after) - end]


def _in_sentence(title: str) -> str:
    """With a small first letter, unless it starts with an abbreviation such as SE."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]
