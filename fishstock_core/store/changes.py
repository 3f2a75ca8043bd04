"""How two versions of a study differ, in words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fishstock_core.messages import capitalised
from fishstock_core.study.model import Study


class Change(NamedTuple):
    """One thing that differs: its `title` as the pages have it, and its values `before` and `after`."""

    title: str
    before: str
    after: str

    @property
    def text(self) -> str:
        """Such as "Bag limit now: 5 to 4"."""
        return f"{self.title}: {self.before} to {self.after}"


def changes_between(before: Study, after: Study) -> list[Change]:
    return list(_differences("", before.model_dump(), after.model_dump()))


def _differences(title: str, before: Any, after: Any) -> Iterator[Change]:
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            yield from _differences(key, before.get(key), after.get(key))
    elif before != after:
        yield Change(capitalised(title.replace("_", " ")), str(before)[:80], str(after)[:80])
